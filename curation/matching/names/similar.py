"""Names that share most of their words, each word counting by how rare it is."""

from collections.abc import Iterable
from functools import cached_property, partial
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
    matrix,
    pack,
    unpack,
)
from curation.matching.chunks import run_chunks
from curation.matching.names.comparison import Names, compare
from curation.matching.names.lexicon import Lexicon, language_trust
from curation.matching.names.retrieval import nearest
from curation.matching.names.vocabulary import Vocabulary
from curation.matching.proposals import Proposals, listed
from curation.matching.structure import Graph
from curation.model import Evidence, Kind, Ontology
from curation.text.labels import as_written

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_NAMES_A_TERM = 10
_NEAREST = 4
_PAIRS_A_CHUNK = 2000


class Side:
    """The names of one ontology as words: a row a name. `meant` also has the words that those can stand for."""

    def __init__(self, ontology: Ontology, vocabulary: Vocabulary, side: int) -> None:
        self.lexicon = lexicon = vocabulary.lexicons[side]
        words, heads, likeness = vocabulary.names[side], vocabulary.heads[side], vocabulary.likeness
        graph, rows = ontology.derived(Graph), np.arange(len(lexicon))
        self.words, self.meant, self.heads = words, best_product(words, likeness), heads
        self.up = graph.up
        self._rarity = _rarities(lexicon, graph, words)
        labels, shape = lexicon.starts[lexicon.counts > 0], (len(ontology.iris), len(lexicon))
        labels_above = (graph.near_above + graph.related) @ matrix(lexicon.entity[labels], labels, shape)
        self._names_around = matrix(lexicon.entity, rows, shape) + capped(labels_above)

    def names(self, rows: Numbers) -> Names:
        unique, name = np.unique(rows, return_inverse=True)
        terms, term = np.unique(self.lexicon.entity[rows], return_inverse=True)
        around = self._names_around[terms] @ self.meant
        np.minimum(around.data, 1, out=around.data)
        return Names(self._rarity[unique], self.meant[unique], around, name, term, self.heads[rows])


class SimilarNames:
    """Finds the candidates of the `words` matcher, and scores any pairs."""

    def __init__(self, source: Ontology, target: Ontology, vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary
        self.sides = [Side(source, vocabulary, 0), Side(target, vocabulary, 1)]

    @cached_property
    def opposites(self) -> set[tuple[str, str]]:
        return self.vocabulary.opposites([side.up for side in self.sides])

    def __contains__(self, words: object) -> bool:
        """Whether the two words can stand for each other."""
        return words in self._synonyms

    @cached_property
    def _synonyms(self) -> set[tuple[str, str]]:
        spelled, (rows, columns, _) = self.vocabulary.words, entries(self.vocabulary.likeness)
        return {(spelled[a], spelled[b]) for a, b in zip(rows.tolist(), columns.tolist(), strict=True) if a != b}

    def candidates(self, asking: tuple[Flags, Flags], offered: tuple[Flags, Flags]) -> Numbers:
        """The pairs of each `asking` term with the `offered` terms of the other side whose names are nearest."""
        source, target = self.sides
        forward = self._nearest(source, target, asking[0], offered[1])
        backward = self._nearest(target, source, asking[1], offered[0])
        return distinct(np.concatenate([pack(*forward), pack(*backward[::-1])]))

    def score(self, pairs: Numbers) -> Proposals:
        """Each pair's likeness, by its best two names."""
        source, target = (side.lexicon for side in self.sides)
        subjects, objects = unpack(pairs)
        pairs = pairs[(source.counts[subjects] > 0) & (target.counts[objects] > 0)]
        if not len(pairs):
            return listed({})
        starts = range(0, len(pairs), _PAIRS_A_CHUNK)

        def compared(start: int) -> tuple[Numbers, Numbers, dict[str, Scores]]:
            subjects, objects = unpack(pairs[start : start + _PAIRS_A_CHUNK])
            places, left = source.rows_of(subjects, _NAMES_A_TERM)
            again, right = target.rows_of(objects[places], _NAMES_A_TERM)
            places, left = places[again], left[again]
            names = self.sides[0].names(left), self.sides[1].names(right)
            trust = source.trust[left] * target.trust[right] * language_trust(source, left, target, right)
            kept, measures = compare(*names, self.vocabulary.traits, places, trust)
            return left[kept], right[kept], measures

        rows, details = np.zeros((2, len(pairs)), np.int32), dict[str, Scores]()
        results = run_chunks(compared, starts, len(starts), "Scoring candidates")
        for start, (left, right, measures) in zip(starts, results, strict=True):
            rows[:, start : start + len(left)] = left, right
            for name, values in measures.items():
                if name not in details:
                    details[name] = np.zeros(len(pairs), np.float32)
                details[name][start : start + len(left)] = values
        scores, initials = details.pop("score"), details.pop("initials")

        def explain(place: int) -> Evidence:
            text = self._in_words(int(rows[0, place]), int(rows[1, place]), bool(initials[place]))
            return Evidence("words", text, round(float(scores[place]), 3), "LexicalSimilarityThresholdMatching")

        return Proposals(pairs, scores, explain, details | {"source name": rows[0], "target name": rows[1]})

    def own_words(self, left: Numbers, right: Numbers) -> tuple[Numbers, Numbers]:
        """The words of each name for which the other has none: the pair's place, and twice the word plus its side."""
        found = []
        for side, (mine, theirs) in enumerate(((left, right), (right, left))):
            places, words, _ = entries(self.sides[side].words[mine])
            spare = cells(self.sides[1 - side].meant, theirs[places], words) < 0.5
            found.append((places[spare], 2 * words[spare] + side))
        places, words = map(np.concatenate, zip(*found, strict=True))
        return places, words

    def spelt(self, side: int, row: int, numbers: Iterable[int]) -> str:
        """Those words as the name has them, in its order. A part of a compound stands for the whole."""
        written = as_written(self.sides[side].lexicon.text[row])
        wanted = {self.vocabulary.words[number] for number in numbers}
        parts = tuple(wanted.difference(word.form for word in written))
        found = (one for one in written if one.form in wanted or one.form.startswith(parts) or one.form.endswith(parts))
        return " ".join(dict.fromkeys(word.text for word in found))

    def _nearest(self, asking: Side, asked: Side, is_open: Flags, offered: Flags) -> tuple[Numbers, Numbers]:
        weights = self.vocabulary.traits.weight * (1 - self.vocabulary.traits.optional / 2)

        def unit(words: "csr_array", meant: "csr_array") -> "csr_array":
            lengths = np.sqrt(words @ weights**2)
            rows, columns, values = entries(meant)
            return matrix(rows, columns, meant.shape, values * weights[columns] / lengths[rows])

        rows = np.flatnonzero(is_open[asking.lexicon.entity])
        answers = np.flatnonzero(offered[asked.lexicon.entity])
        queries, names = unit(asking.words[rows], asking.meant[rows]), unit(*[asked.words[answers]] * 2)
        return nearest(queries, asking.lexicon.entity[rows], names, asked.lexicon.entity[answers], _NEAREST)

    def _in_words(self, left: int, right: int, initials: bool) -> str:
        source, target = self.sides
        likeness = self.vocabulary.likeness
        mine, theirs = _row(source.words, left), _row(target.words, right)
        only_mine, only_theirs = [w for w in mine if w not in theirs], [w for w in theirs if w not in mine]
        notes = [*source.lexicon.notes[left], *target.lexicon.notes[right]]
        said, answered = partial(self.spelt, 0, left), partial(self.spelt, 1, right)
        for word in list(only_mine):
            alike = _row(likeness, word)
            if (partner := next((other for other in only_theirs if other in alike), None)) is not None:
                notes.append(f"“{said([word])}” can stand for “{answered([partner])}”")
                only_mine.remove(word)
                only_theirs.remove(partner)
        for side, rest, written in (("source", only_mine, said), ("target", only_theirs, answered)):
            if rest and not initials:
                notes.append(f"only the {side} says “{written(rest)}”")
        if initials:
            notes.append("one has the other's initials")
        names = f"{source.lexicon.describe(left)} is like {target.lexicon.describe(right)}"
        return f"{names}: {', '.join(notes)}" if notes else names


def _row(sparse: "csr_array", row: int) -> list[int]:
    found: list[int] = sparse.indices[sparse.indptr[row] : sparse.indptr[row + 1]].tolist()
    return found


def best_product(words: "csr_array", likeness: "csr_array") -> "csr_array":
    """For each name and word, how well the best of the name's words stands for it."""
    names, own, _ = entries(words)
    places, others, values = entries(likeness[own])
    kept = best(pack(names[places], others), values)
    return matrix(names[places[kept]], others[kept], words.shape, values[kept])


def _rarities(lexicon: Lexicon, graph: Graph, words: "csr_array") -> "csr_array":
    """For each word of each name, one over the number of terms that it could point to.

    The most general term with a word answers for those below it: "event" singles out "conference event" if every other
    kind of event is under that. Classes and properties are counted apart.
    """
    rows, columns, _ = entries(words)
    terms = lexicon.entity[rows]
    keys = 2 * columns + (lexicon.sorts[terms] & Kind.CLASS == 0)
    shape = len(lexicon.sorts), 2 * words.shape[1]
    is_label = rows == lexicon.starts[terms]
    labels = matrix(terms[is_label], keys[is_label], shape)
    inherited = cells(graph.up @ labels, terms, keys) > 0
    uses, origins = (np.bincount(keys[is_label & kept], minlength=shape[1]) for kept in (True, ~inherited))
    return matrix(rows, columns, words.shape, 1 / np.maximum(np.where(inherited, uses[keys], origins[keys]), 1))
