"""The terms that each value may stand for, and what can be measured of each such pair."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from curation.matching.arrays import (
    Flags,
    Numbers,
    Scores,
    best,
    capped,
    cells,
    distinct,
    entries,
    find,
    highest,
    join,
    matrix,
    pack,
    totals,
    unpack,
)
from curation.matching.matchers.embeddings import SentenceModel
from curation.matching.names.exact import is_abbreviation
from curation.matching.names.glossary import Entries, Glossary
from curation.matching.names.lexicon import Lexicon, Scope
from curation.matching.names.retrieval import nearest
from curation.matching.names.similar import best_product
from curation.matching.names.vocabulary import Vocabulary
from curation.matching.structure import Graph, ancestry, nested
from curation.matching.values.readings import Reader, Reading
from curation.model import Field, Ontology
from curation.model.builder import from_axioms
from curation.model.progress import track
from curation.model.vocabulary import local_name
from curation.text.labels import bag, plain, split

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_A_READING, _A_VALUE = 12, 24
_NAMES_A_TERM, _POSTINGS = 40, 6000
_PAIRS_A_CHUNK = 5000
_DOUBT = 5
"""So many values' worth of votes go to no branch, so that a short column says little."""


class Candidates:
    """One row for each pair of a value and a term, sorted by value. `measures` has a column for each thing measured."""

    def __init__(
        self,
        values: Sequence[str],
        target: Ontology,
        offered: Flags,
        model: str | None = None,
        glossary: Entries = None,
    ) -> None:
        taught = Glossary.of(glossary)
        self.names = names = taught.applied(target.derived(Lexicon), target.derived(Lexicon))
        reader = target.derived(Reader)
        listed = [
            (place, one)
            for place, value in enumerate(track(values, "Reading the values"))
            for one in reader.readings(value, taught)
        ]
        self.readings: list[Reading] = [one for _, one in listed]
        self._owner = np.array([place for place, _ in listed], np.int64)
        # Each reading is a term of its own, so that it teaches the thesaurus nothing.
        labels = {f"urn:{number:09}": f"{one.text} " for number, one in enumerate(self.readings)}
        own = from_axioms("values", labels=labels).derived(Lexicon)
        self._row = own.starts[: len(listed)]
        self._own, self._target = own, target
        vocabulary = Vocabulary(own, names)
        self._weights = vocabulary.traits.weight
        self._lenient = self._weights * (1 - vocabulary.traits.optional)
        self._heads = vocabulary.heads
        self._words = vocabulary.names[0][self._row], vocabulary.names[1]
        self._meant = [best_product(words, vocabulary.likeness) for words in self._words]
        self._spelling = _spellings(vocabulary.words, self._words)
        self._verbatim = _verbatim(values, target.derived(_plain_names), offered)
        pairs = np.append(self._retrieved(offered), self._verbatim)
        graph = target.derived(Graph)
        places, parents, _ = entries(graph.up[unpack(pairs)[1]])
        pairs = distinct(np.concatenate([pairs, pack(unpack(pairs)[0][places], parents)[offered[parents]]]))
        self._compare(pairs[names.counts[unpack(pairs)[1]] > 0])
        self._add_context(graph)
        self.is_named: Flags = self.verbatim | (self.measures["same"] > 0)
        if model:
            texts = [[values[place] for place in self.value.tolist()], [names.text[row] for row in self.name.tolist()]]
            distinct_texts, places = np.unique(
                [" ".join(split(f"{text} ")) for side in texts for text in side], return_inverse=True
            )
            mine, theirs = np.split(places, 2)
            vectors = SentenceModel(model).embed(distinct_texts.tolist())
            self.measures["meaning"] = np.einsum("ij,ij->i", vectors[mine], vectors[theirs])

    def _retrieved(self, offered: Flags) -> Numbers:
        def unit(words: "csr_array", meant: "csr_array") -> "csr_array":
            lengths = np.sqrt(words @ self._weights**2)
            rows, columns, values = entries(meant)
            return matrix(rows, columns, meant.shape, values * self._weights[columns] / lengths[rows])

        answers = np.flatnonzero(offered[self.names.entity])
        askers, owners = np.arange(len(self.readings)), self.names.entity[answers]
        searches = (
            (self._spelling[0], self._spelling[1][answers]),
            (unit(self._words[0], self._meant[0]), unit(*[self._words[1][answers]] * 2)),
        )
        found = [
            nearest(asked, askers, names, owners, _A_READING, postings=_POSTINGS, shortlist=40)
            for asked, names in searches
        ]
        return distinct(np.concatenate([pack(self._owner[asker], term) for asker, term in found]))

    def _compare(self, pairs: Numbers) -> None:
        chunks = [
            self._best_names(pairs[start : start + _PAIRS_A_CHUNK])
            for start in track(range(0, max(len(pairs), 1), _PAIRS_A_CHUNK), "Scoring candidates")
        ]
        columns = {name: np.concatenate([chunk[name] for chunk in chunks]) for name in chunks[0]}
        value, term = unpack(pairs)
        verbatim = find(self._verbatim, pairs) >= 0
        kept = np.sort(best(value, columns["likeness"] + verbatim, _A_VALUE))
        self.verbatim: Flags = verbatim[kept]
        """Whether the value is, letter for letter, the term's label or an exact synonym."""
        self.value, self.term = value[kept], term[kept]
        self.reading, self.name = (columns.pop(name)[kept] for name in ("reading", "name"))
        self.measures: dict[str, Scores] = {name: column[kept].astype(float) for name, column in columns.items()}

    def _best_names(self, pairs: Numbers) -> dict[str, Scores]:
        """For each pair, the reading and the name that are most alike, and how alike they are."""
        from rapidfuzz import fuzz, process

        value, term = unpack(pairs)
        places, reading = join(value, self._owner)
        again, name = self.names.rows_of(term[places], _NAMES_A_TERM)
        places, reading = places[again], reading[again]
        whole = np.array([one.whole for one in self.readings])
        said, heard = self._covered(0, reading, name, self._weights), self._covered(1, name, reading, self._weights)
        trust = self.names.trust[name]
        spelt = np.asarray(self._spelling[0][reading].multiply(self._spelling[1][name]).sum(axis=1))
        likeness = (np.sqrt(said * heard) + 2 * spelt) / 3 * (0.8 + 0.2 * trust) * np.where(whole[reading], 1, 0.8)
        likeness = likeness.astype(np.float32)
        all_names = {
            "whole spelt": highest(places, spelt * whole[reading]),
            "label spelt": highest(places, spelt * whole[reading] * (name == self.names.starts[term[places]])),
            "whole meant": highest(places, said * heard * whole[reading]),
            "spelt": spelt,
        }
        kept = best(places, likeness)
        reading, name = reading[kept], name[kept]
        first = np.searchsorted(self._owner, value)
        bags = [
            [" ".join(bag(lexicon.words[row])) for row in rows.tolist()]
            for lexicon, rows in ((self._own, self._row[reading]), (self.names, name))
        ]
        letters = process.cpdist(*bags, scorer=fuzz.ratio) / 100 if len(pairs) else np.zeros(0)
        label = self.names.starts[term]
        same = letters == 1
        return {name: column[kept] for name, column in all_names.items()} | {
            "reading": reading,
            "name": name,
            "likeness": likeness[kept],
            "letters": letters,
            "same": same & whole[reading],
            "same part": same & ~whole[reading],
            "part": ~whole[reading],
            "first part": ~whole[reading] & (np.cumsum(~whole)[reading] - np.cumsum(~whole)[first] == 1),
            "said": said[kept],
            "heard": heard[kept],
            "all heard": self._covered(1, name, first, self._lenient) > 0.85,
            "said leniently": self._covered(0, reading, name, self._lenient),
            "heard leniently": self._covered(1, name, reading, self._lenient),
            "value said": self._covered(0, first, name, self._weights),
            "label said": self._covered(0, first, label, self._weights),
            "label heard": self._covered(1, label, first, self._lenient),
            "head said": cells(self._meant[1], name, self._heads[0][self._row[reading]]),
            "head heard": cells(self._meant[0], reading, self._heads[1][name]),
            "is label": self.names.scope[name] == Scope.LABEL,
            "trust": trust[kept],
            "second name": _second_highest(places, likeness, kept),
        }

    def _covered(self, side: int, mine: Numbers, theirs: Numbers, weights: Scores) -> Scores:
        """The share of my words' weight for which their name has a word."""
        places, words, _ = entries(self._words[side][mine])
        found = cells(self._meant[1 - side], theirs[places], words)
        return totals(places, found * weights[words], len(mine)) / np.maximum(
            totals(places, weights[words], len(mine)), 1e-6
        )

    def _add_context(self, graph: Graph) -> None:
        """A term is likelier if it is above other good candidates, and if its editors gave it many names."""
        likeness = self.measures["likeness"]
        shares = likeness**4 / totals(self.value, likeness**4 + 1e-9, self.value.max(initial=0) + 1)[self.value]
        under = ancestry(self._target, self.term)
        lower, upper = nested(self.value, self.term, under)
        self.measures |= {
            "above others": totals(upper, shares[lower], len(shares)),
            "below others": totals(lower, shares[upper], len(shares)),
            "behind": likeness - highest(self.value, likeness),
            "typical": self._typical(under, shares),
            "own": self._target.derived(_own_terms)[self.term] * 1.0,
            "names": np.log(self.names.counts[self.term]),
            "children": np.log1p(np.bincount(graph.up.indices, minlength=len(self._target.iris))[self.term]),
        }

    def _typical(self, under: "csr_array", shares: Scores) -> Scores:
        """How much of the column lies in each candidate's branches: a column of diagnoses seldom names a pathway."""
        votes = shares * self.measures["likeness"] ** 4
        held = under.T @ votes
        places, branches, _ = entries(under)
        others = np.maximum(held[branches] - votes[places], 0)
        share = others / (votes.sum() + _DOUBT)
        return np.log1p(totals(places, np.sqrt(share * (1 - share)), len(votes)))


def _plain_names(ontology: Ontology) -> dict[str, list[tuple[int, str]]]:
    """Each label and exact synonym, with its term. A lexicon would hold only one of a term's like names."""
    texts, found = ontology.texts, dict[str, list[tuple[int, str]]]()
    for row in np.flatnonzero(texts.field <= Field.EXACT_SYNONYM).tolist():
        found.setdefault(plain(texts.text[row]), []).append((int(texts.entity[row]), texts.text[row]))
    return found


def _verbatim(values: Sequence[str], names: dict[str, list[tuple[int, str]]], offered: Flags) -> Numbers:
    """The sorted pairs of a value and a term with that name. Case counts in an abbreviation that several terms have."""
    pairs = []
    for place, value in enumerate(values):
        found = [(term, name) for term, name in names.get(plain(value), ()) if offered[term]]
        if any(is_abbreviation(name) for _, name in found):
            found = [one for one in found if one[1] == value] or found
        pairs += [(place, term) for term, _ in found]
    return distinct(pack(*np.array(pairs, np.int64).reshape(-1, 2).T))


def _own_terms(ontology: Ontology) -> Flags:
    """Those whose identifiers start with the ontology's name, unlike the ones that it imports."""
    name = local_name((ontology.iri or ontology.name).rstrip("/#")).partition(".")[0].casefold()
    return np.array([local_name(iri).casefold().startswith(name) for iri in ontology.iris], bool)


def _spellings(words: list[str], names: Sequence["csr_array"]) -> list["csr_array"]:
    """Each name as a unit vector over its words and their runs of three letters, the rarer the heavier."""
    from scipy.sparse import diags_array, hstack

    numbers: dict[str, int] = {}
    runs = [
        (number, numbers.setdefault(padded[start : start + 3], len(numbers)))
        for number, word in enumerate(words)
        for padded in [f" {word} "]
        for start in range(len(word))
    ]
    holders, held = np.array(runs, np.int64).reshape(-1, 2).T
    letters = matrix(holders, held, (len(words), len(numbers)))
    halves = []
    for tables in (names, [capped(table @ letters) for table in names]):
        uses = np.bincount(tables[1].indices, minlength=tables[1].shape[1])
        weights = np.log1p(tables[1].shape[0] / (uses + 1)).astype(np.float32)
        scales = (1 / np.sqrt(2 * (table @ weights**2) + 1e-6) for table in tables)
        halves.append(
            [diags_array(scale) @ table @ diags_array(weights) for scale, table in zip(scales, tables, strict=True)]
        )
    return [hstack(both, format="csr", dtype=np.float32) for both in zip(*halves, strict=True)]


def _second_highest(groups: Numbers, values: Scores, firsts: Numbers) -> Scores:
    rest = values.copy()
    rest[firsts] = 0
    return highest(groups, rest)[firsts]
