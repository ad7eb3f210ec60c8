"""Find a term by a name or an identifier, however it was typed."""

from array import array
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from curation.matching.scope import Branches, mappable
from curation.model import Ontology, Term
from curation.model.columns import LAST_NAME_FIELD, Field, Kind
from curation.model.errors import UsageError
from curation.model.progress import track
from curation.model.vocabulary import local_name, short_id
from curation.model.wording import quoted
from curation.present.listing import Listing
from curation.text.labels import STOP_WORDS, bag, normalise, split, words
from curation.violations import Violation
from curation.workspace.decisions.catalogue import Flags, Floats, Places

_SHORTLIST = 300
_AFFECTED_SEARCHED = 100
_BEGUN = 0.8
"""What a word counts for when only its start was typed."""


@dataclass(frozen=True)
class Hit:
    """A term that a search found."""

    term: Term
    text: str
    """The name or identifier that matched."""
    score: float
    """From 0 to 1."""


class Hits(Listing[Hit]):
    """Terms, the best match first."""

    _noun = "term"
    _columns = ("term", "id", "matched", "score")

    def _cells(self, item: Hit) -> tuple[object, ...]:
        return item.term.label + " (obsolete)" * item.term.obsolete, item.term.id, item.text, item.score


def search(ontology: Ontology, text: str, *, limit: int = 10, under: Branches = None) -> Hits:
    """The terms whose labels, synonyms or identifiers are most like `text`, in any language and despite typing errors.

    An obsolete term is found by its identifier only. `under` confines the search to some terms and their descendants.

    >>> curation.search(curation.sample().source, "ventircle", under="MOUSE_0012")[0].term.label
    'left ventricle'
    """
    if not isinstance(text, str) or not isinstance(limit, int) or limit < 1:
        raise UsageError(f"search takes a text and a limit of 1 or more; got {text!r} and {limit!r}.")
    return search_among(ontology, text, limit, None if under is None else mappable(ontology, under))


def search_among(ontology: Ontology, text: str, limit: int, inside: Flags | None) -> Hits:
    if not (text := text.strip()):
        return Hits(())
    index = ontology.derived(Index)
    best: dict[int, Hit] = {}
    for hit in sorted([*index.identified(text), *index.named(text, limit, inside)], key=lambda hit: -hit.score):
        if inside is None or inside[hit.term.number]:
            best.setdefault(hit.term.number, hit)
    return Hits(list(best.values())[:limit])


def branch_named(ontologies: Sequence[Ontology], text: str) -> str | None:
    """The identifier of the term that someone typed, who may know only its label."""
    if not (text := text.strip()) or any(one.get(text) is not None for one in ontologies):
        return text or None
    hits = [hit for one in ontologies for hit in search(one, text)]
    named = {hit.term.iri for hit in hits if hit.term.label.casefold() == text.casefold()}
    if len(named) == 1:
        return named.pop()
    nearest = ", ".join(f"{quoted(hit.term.label)} is {hit.term.id}" for hit in hits[:3])
    fault = f"{'Several terms are' if named else 'No term is'} called {quoted(text)}. Give a label or an identifier"
    raise UsageError(f"{fault}: {nearest}." if hits else f"{fault}.")


def mentions(violation: Violation, text: str) -> bool:
    """Whether each word is in a label or an identifier of its terms, or of the first that it affects."""
    iris = (*violation.terms, *violation.affected[:_AFFECTED_SEARCHED])
    said = " ".join(f"{violation.alignment.label(iri)} {short_id(iri)}" for iri in iris).casefold()
    return all(word in said for word in text.casefold().split())


def homonyms(ontology: Ontology) -> set[str]:
    """The labels that several terms bear."""
    texts = ontology.texts
    rows = np.flatnonzero(texts.field == Field.LABEL)
    borne = set(zip(texts.entity[rows].tolist(), (texts.text[row] for row in rows.tolist()), strict=True))
    return {label for label, terms in Counter(label for _, label in borne).items() if terms > 1}


class Index:
    """For each word, the names that hold it. A term without a label goes by its local name."""

    def __init__(self, ontology: Ontology) -> None:
        from scipy.sparse import csr_array

        self._ontology, texts = ontology, ontology.texts
        live = ontology.kinds & (Kind.OBSOLETE | Kind.BUILT_IN) == 0
        rows = np.flatnonzero((texts.field <= LAST_NAME_FIELD) & live[texts.entity])
        unlabelled = np.setdiff1d(np.flatnonzero(live), texts.entity[texts.field == Field.LABEL])
        self._names = [texts.text[row] for row in rows.tolist()]
        self._names += [local_name(ontology.iris[number]) for number in unlabelled.tolist()]
        self._owners = np.concatenate([texts.entity[rows], unlabelled])
        self._is_label = np.append(texts.field[rows] == Field.LABEL, np.ones(len(unlabelled), bool))
        numbers: dict[str, int] = {}
        columns, starts = array("i"), array("i", [0])
        for name in track(self._names, f"Indexing {ontology.name}"):
            columns.extend([numbers.setdefault(word, len(numbers)) for word in dict.fromkeys(split(name))])
            starts.append(len(columns))
        self._words = sorted(numbers)
        shape = len(self._names), len(numbers)
        table = csr_array((np.ones(len(columns), np.int8), np.array(columns), np.array(starts)), shape)
        self._holders = table.T.tocsr()[np.array([numbers[word] for word in self._words], np.intp)]
        self._lengths = np.diff(np.array(starts))

    def identified(self, text: str) -> list[Hit]:
        ontology = self._ontology
        found = [Hit(term, term.id, 1.0)] if (term := ontology.get(text.strip("<>"))) is not None else []
        key = _identifier_key(text)
        return found + [Hit(Term(ontology, number), shown, score) for number, shown, score in self._ids.get(key, ())]

    def named(self, text: str, limit: int, inside: Flags | None) -> list[Hit]:
        from rapidfuzz import fuzz

        typed = list(dict.fromkeys(part for word in split(text) for part in self._unjoined(word)))
        typed = [word for word in typed if word not in STOP_WORDS] or typed
        if not typed:
            return []
        matched = np.sum([self._matching(word) for word in typed], axis=0)
        rough = matched / (len(typed) + 0.1 * np.abs(self._lengths - len(typed)))
        rows = np.flatnonzero(matched if inside is None else matched * inside[self._owners])
        rows = rows[np.argsort(-rough[rows], kind="stable")[: _SHORTLIST + 5 * limit]]
        wanted, wanted_bag, hits = normalise(text), " ".join(bag(words(text))), []
        for row in rows.tolist():
            name = self._names[row]
            found = normalise(name)
            alike = (fuzz.ratio(wanted, found) + 2 * fuzz.ratio(wanted_bag, " ".join(bag(words(name))))) / 300
            share = 1 if found == wanted else matched[row] / len(typed)
            score = (share + alike) / 2 * (1 if self._is_label[row] else 0.97)
            hits.append(Hit(Term(self._ontology, int(self._owners[row])), name, round(float(score), 3)))
        return hits

    def containing(self, text: str) -> Places:
        """The terms with a name that has all these words, or with this identifier."""
        matched = np.min([self._matching(word) for word in split(text)] or [np.zeros(len(self._names))], axis=0) > 0
        return np.union1d(self._owners[matched], [hit.term.number for hit in self.identified(text)]).astype(np.intp)

    def _unjoined(self, typed: str) -> tuple[str, ...]:
        """Two words, if the ontology only writes them apart: "gallbladder"."""

        def known(word: str) -> bool:
            return word in self._words[(place := bisect_left(self._words, word)) : place + 1]

        halves = ((typed[:cut], typed[cut:]) for cut in range(3, len(typed) - 2))
        return next((parts for parts in ((typed,), *halves) if all(map(known, parts))), (typed,))

    def _matching(self, typed: str) -> Floats:
        """For each name, how well its best word matches."""
        from rapidfuzz import process
        from rapidfuzz.distance import OSA

        known, starts, rows = self._words, self._holders.indptr, self._holders.indices
        scores = np.zeros(len(self._names))
        scores[rows[starts[bisect_left(known, typed)] : starts[bisect_left(known, typed + "\U0010ffff")]]] = _BEGUN
        errors = 0 if typed.isdigit() or len(typed) < 3 else 1 if len(typed) < 7 else 2
        for _, distance, place in process.extract(typed, known, scorer=OSA.distance, score_cutoff=errors, limit=None):
            holders = rows[starts[place] : starts[place + 1]]
            scores[holders] = np.maximum(scores[holders], 1 - distance / len(typed))
        return scores

    @cached_property
    def _ids(self) -> dict[str, list[tuple[int, str, float]]]:
        """Identifiers, their bare numbers, and cross-references."""
        ontology, texts = self._ontology, self._ontology.texts
        found: dict[str, list[tuple[int, str, float]]] = {}
        for number in np.flatnonzero(ontology.kinds & Kind.BUILT_IN == 0).tolist():
            name = local_name(ontology.iris[number])
            key = _identifier_key(name)
            found.setdefault(key, []).append((number, name, 0.99))
            if any(map(str.isdigit, bare := key.rpartition(":")[2])) and bare != key:
                found.setdefault(bare, []).append((number, name, 0.98))
        for row in np.flatnonzero(texts.field == Field.XREF).tolist():
            found.setdefault(_identifier_key(texts.text[row]), []).append(
                (int(texts.entity[row]), texts.text[row], 0.95)
            )
        return found


def _identifier_key(identifier: str) -> str:
    """Equal for UBERON:0002107, uberon_2107 and "Uberon 2107"."""
    prefix, separator, local = identifier.casefold().replace("_", ":").replace(" ", ":").rpartition(":")
    return prefix + separator + (local.lstrip("0") or local)
