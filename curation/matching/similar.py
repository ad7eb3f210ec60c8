"""Names that share most of their words, each word counting by how rare it is."""

from concurrent.futures import Executor
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from curation.matching.arrays import Flags, Numbers, Scores, best, capped, cells, entries, matrix, pack, unpack
from curation.matching.chunks import run_chunks
from curation.matching.lexicon import Lexicon
from curation.matching.proposals import Proposals
from curation.matching.retrieval import nearest
from curation.matching.structure import Graph, related
from curation.matching.vocabulary import Vocabulary
from curation.model import Evidence, Ontology

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_NAMES_A_TERM = 10
_NEAREST = 4
_PAIRS_A_CHUNK = 4000


class _Names(NamedTuple):
    """One side of some pairs of names. Row for row: the words, what they can stand for, and the words around."""

    words: "csr_array"
    meant: "csr_array"
    around: "csr_array"
    name: Numbers
    """For each pair of names, its row of `words` and `meant`."""
    term: Numbers
    """For each pair of names, its row of `around`."""
    head: Numbers


class _Comparison(NamedTuple):
    source: _Names
    target: _Names
    weights: Scores
    optional: Scores
    spelling: Scores
    common: Scores


class _Side:
    def __init__(self, ontology: Ontology, words: "csr_array", heads: Numbers, likeness: "csr_array") -> None:
        self.lexicon = lexicon = ontology.derived(Lexicon)
        self.words, self._heads = words, heads
        self.meant = _best_product(words, likeness)
        rows, shape = np.arange(len(lexicon)), (len(ontology.iris), len(lexicon))
        self._named = matrix(lexicon.entity, rows, shape)
        first = lexicon.starts[lexicon.counts > 0]
        self._labels_above = capped(ontology.derived(Graph).near_above + ontology.derived(related)) @ matrix(lexicon.entity[first], first, shape)

    def names(self, rows: Numbers) -> _Names:
        unique, name = np.unique(rows, return_inverse=True)
        terms, term = np.unique(self.lexicon.entity[rows], return_inverse=True)
        around = capped((self._named[terms] + self._labels_above[terms]) @ self.meant)
        return _Names(self.words[unique], self.meant[unique], around, name, term, self._heads[rows])


class SimilarNames:
    def __init__(self, source: Ontology, target: Ontology, vocabulary: Vocabulary, executor: Executor | None) -> None:
        self._vocabulary, self._executor = vocabulary, executor
        self._sides = [
            _Side(ontology, names, heads, vocabulary.likeness)
            for ontology, names, heads in zip((source, target), vocabulary.names, vocabulary.heads, strict=True)
        ]

    def candidates(self, open_sources: Flags, open_targets: Flags) -> Numbers:
        """The pairs of each open term with the terms whose names are nearest."""
        forward, backward = self._nearest(*self._sides, open_sources), self._nearest(*self._sides[::-1], open_targets)
        return np.concatenate([pack(*forward), pack(*backward[::-1])])

    def score(self, pairs: Numbers) -> Proposals:
        """Each pair's likeness, by its best two names."""
        source, target = (side.lexicon for side in self._sides)
        subjects, objects = unpack(pairs)
        pairs = pairs[(source.counts[subjects] > 0) & (target.counts[objects] > 0)]
        starts = range(0, max(len(pairs), 1), _PAIRS_A_CHUNK)

        def name_pairs(start: int) -> tuple[Numbers, Numbers, Numbers]:
            subjects, objects = unpack(pairs[start : start + _PAIRS_A_CHUNK])
            places, left = source.rows_of(subjects, _NAMES_A_TERM)
            again, right = target.rows_of(objects[places], _NAMES_A_TERM)
            return places[again], left[again], right

        def chunk(start: int) -> _Comparison:
            _, left, right = name_pairs(start)
            weights, optional = self._vocabulary.weights, self._vocabulary.optional
            return _Comparison(self._sides[0].names(left), self._sides[1].names(right), weights, optional, self._vocabulary.spelling, self._vocabulary.common)

        found = []
        results = run_chunks(_compare, map(chunk, starts), len(starts), "Scoring candidates", self._executor)
        for start, measures in zip(starts, results, strict=True):
            places, left, right = name_pairs(start)
            trust = source.trust[left] * target.trust[right]
            kept = best(places, (measures[0] + measures[1]) * np.sqrt(trust))
            labels = np.flatnonzero(np.diff(places, prepend=-1))
            found.append((left[kept], right[kept], np.vstack([measures[:, kept], trust[kept], measures[1, labels]])))
        left, right, measures = (np.concatenate(column, axis=-1) for column in zip(*found, strict=True))
        names = ["plain", "lenient", "worst side", "best side", "unexplained", "swapped", "swapped raw", "head", "both heads", "other number", "number", "common", "shared", "named", "rare", "rare head", "modifier", "difference", "trust", "labels"]
        details = dict(zip(names, measures, strict=True))
        scores = details["lenient"] * np.sqrt(details["trust"])

        def explain(place: int) -> Evidence:
            text = self._in_words(int(left[place]), int(right[place]))
            return Evidence("words", text, round(float(scores[place]), 3), "LexicalSimilarityThresholdMatching")

        return Proposals(pairs, scores, explain, details)

    def _nearest(self, asking: _Side, asked: _Side, is_open: Flags) -> tuple[Numbers, Numbers]:
        weights = self._vocabulary.weights * (1 - self._vocabulary.optional / 2)

        def unit(words: "csr_array", meant: "csr_array") -> "csr_array":
            lengths = np.sqrt(words @ weights**2)
            rows, columns, values = entries(meant)
            return matrix(rows, columns, meant.shape, values * weights[columns] / lengths[rows])

        rows = np.flatnonzero(is_open[asking.lexicon.entity])
        queries, names = unit(asking.words[rows], asking.meant[rows]), unit(asked.words, asked.words)
        return nearest(queries, asking.lexicon.entity[rows], names, asked.lexicon.entity, _NEAREST, self._executor)

    def _in_words(self, left: int, right: int) -> str:
        source, target = self._sides
        spelled, likeness = self._vocabulary.words, self._vocabulary.likeness
        mine, theirs = _row(source.words, left), _row(target.words, right)
        only_mine, only_theirs = [w for w in mine if w not in theirs], [w for w in theirs if w not in mine]
        notes = []
        for word in list(only_mine):
            alike = _row(likeness, word)
            if (partner := next((other for other in only_theirs if other in alike), None)) is not None:
                notes.append(f"“{spelled[word]}” can stand for “{spelled[partner]}”")
                only_mine.remove(word)
                only_theirs.remove(partner)
        for side, rest in (("source", only_mine), ("target", only_theirs)):
            if rest:
                notes.append(f"only the {side} says “{' '.join(spelled[word] for word in rest)}”")
        names = f"{source.lexicon.describe(left)} is like {target.lexicon.describe(right)}"
        return f"{names}: {', '.join(notes)}" if notes else names


def _row(sparse: "csr_array", row: int) -> list[int]:
    found: list[int] = sparse.indices[sparse.indptr[row] : sparse.indptr[row + 1]].tolist()
    return found


def _best_product(words: "csr_array", likeness: "csr_array") -> "csr_array":
    """For each name and word, how well the best of the name's words stands for it."""
    names, own, _ = entries(words)
    places, others, values = entries(likeness[own])
    kept = best(pack(names[places], others), values)
    return matrix(names[places[kept]], others[kept], words.shape, values[kept])


def _compare(chunk: _Comparison) -> Scores:
    """Rows of measures, with a column for each pair of names."""
    sides = []
    size = len(chunk.source.name)
    for mine, theirs in ((chunk.source, chunk.target), (chunk.target, chunk.source)):
        places, words, _ = entries(mine.words[mine.name])
        weights = chunk.weights[words]
        missing = 1 - cells(theirs.meant, theirs.name[places], words)
        around = cells(theirs.around, theirs.term[places], words)
        excused = np.maximum(chunk.optional[words], 0.7 * around)
        unexplained = missing * (1 - excused)
        gone = missing > 0.5
        spelling = chunk.spelling[:, words]
        sums = (weights, weights * missing, weights * unexplained, unexplained, missing, unexplained * (words == mine.head[places]),
           gone, gone * (words * 2654435761.0 % 1048573 + 1), gone * spelling[0], gone * spelling[1], gone * spelling[2], spelling[3] * (1-missing), spelling[3] * unexplained, unexplained * chunk.common[words], unexplained * spelling[4], (1 - missing) * spelling[5], (1 - missing) * (words == mine.head[places]) * spelling[5])
        sides.append([np.bincount(places, values, size) for values in sums])
    total, missing, unexplained, count, lacking, head, gone, code, initials, letters, length, numbers, lost, common, named, rare, rarehead = np.array(sides).transpose(1, 0, 2)
    short = (gone == 1) & (length == gone[::-1]) & (letters == initials[::-1]) & ((length > 1) | (numbers > 0))
    short = short.any(axis=0) & ((total - missing).min(axis=0) > 0)
    left = np.where(short, 0.15, 1)
    shared = (total - missing * left).sum(axis=0) / 2
    missing, unexplained, count, lacking, head = (x * left for x in (missing, unexplained, count, lacking, head))
    return np.array(
        [
            shared / np.maximum(shared + missing.sum(axis=0), 1e-6),
            shared / np.maximum(shared + unexplained.sum(axis=0), 1e-6),
            (1 - unexplained / np.maximum(total, 1e-6)).min(axis=0),
            (1 - unexplained / np.maximum(total, 1e-6)).max(axis=0),
            np.minimum(count.sum(axis=0), 3),
            np.minimum(count.min(axis=0), 1),
            np.minimum(lacking.min(axis=0), 1),
            head.max(axis=0),
            head.min(axis=0),
            np.minimum(lost.min(axis=0), 1),
            np.minimum(lost.max(axis=0), 1),
            common.sum(axis=0),
            np.log1p(shared),
            np.minimum(named.sum(axis=0), 1) * (lacking.min(axis=0) < 0.3),
            np.minimum(rare.min(axis=0), 1),
            rarehead.min(axis=0),
            (lacking.min(axis=0) < 0.3) * (head.max(axis=0) < 0.3) * (lacking.max(axis=0) > 0.3),
            code[0] * (1 << 26) + code[1],
        ]
    )
