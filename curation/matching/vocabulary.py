"""The words of two ontologies: how telling each is, and which can stand for which.

The ontologies are their own thesaurus. Two names that differ in one word either belong to one term ("renal artery",
"kidney artery"), which says that the words mean the same, or to two terms ("left lung", "right lung"), which says that
they do not. A word is optional by the same count, as "bone" is in "hyoid bone".
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, count, pairwise
from typing import TYPE_CHECKING

import numpy as np

from curation.matching.arrays import Numbers, Scores, best, cells, distinct, entries, join, matrix, pack, unpack
from curation.matching.lexicon import Lexicon
from curation.model.progress import track
from curation.text.labels import STOP_WORDS
from curation.text.stems import respellings, stems

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_NO_WORD = 0
_SAME_STEM, _RESPELLED = 0.9, 0.85
_LEAST_LIKENESS = 0.2
_MOST_PAIRS_A_KEY = 400


class Vocabulary:
    """`names[side]` has a row for each name of that lexicon, and a column for each word."""

    def __init__(self, ontologies) -> None:
        """The first two lexicons are the source's and the target's; others only teach synonyms."""
        lexicons = [ontology.derived(Lexicon) for ontology in ontologies]
        self.ontologies = ontologies
        numbers: dict[str, int] = defaultdict(count().__next__)
        numbers[""]
        flat = [_numbered(lexicon, numbers) for lexicon in lexicons]
        self.words = list(numbers)
        size = len(self.words)
        parts = _parts(numbers, lexicons[:2])
        self.names = [
            matrix(*entries(matrix(rows, columns, (len(lexicon), size)) @ parts)[:2], (len(lexicon), size))
            for (rows, columns), lexicon in zip(flat, lexicons, strict=True)
        ]
        uses = [
            np.bincount(unpack(distinct(pack(lexicon.entity[entries(names)[0]], names.indices)))[1], minlength=size)
            for lexicon, names in zip(lexicons[:2], self.names, strict=False)
        ]
        terms = sum(np.count_nonzero(lexicon.counts) for lexicon in lexicons[:2])
        self.weights: Scores = np.log(1 + terms / np.maximum(uses[0] + uses[1], 1)).astype(np.float32)
        self.weights[[len(word) == 1 or word.isdigit() for word in self.words]] = self.weights.max() * 0.7
        self.common = np.minimum(np.maximum(*(use / max(np.count_nonzero(lexicon.counts), 1) for use, lexicon in zip(uses, lexicons))) * 8, 1)
        code = lambda word: sum((ord(letter) * 40503) ** 2 % 65521 for letter in word)
        self.spelling = np.array([(code(word[:1]), code(word[:5]), len(word), word.isdigit()) for word in self.words], np.float32).T
        single = [np.bincount(n[np.diff(n.indptr) == 1].indices, minlength=size) > 0 for n in self.names[:2]]
        cls = [np.bincount(n[(l.sorts[l.entity] & 1 > 0) & (np.arange(len(l)) == l.starts[l.entity])].indices, minlength=size) for n, l in zip(self.names[:2], lexicons)]
        self.spelling = np.vstack([self.spelling, single[0] & single[1], 1 / np.sqrt(np.maximum(cls[0] * cls[1], 1))])
        self.heads = [np.array([numbers[_head(words)] for words in lexicon.words], int) for lexicon in lexicons[:2]]
        """For each name, the word that says what kind of thing it is."""
        last_part = np.zeros(size, int)
        last_part[entries(parts)[0]] = parts.indices
        self.heads = [last_part[heads] for heads in self.heads]
        self.likeness, self.optional = self._thesaurus(lexicons, uses)
        del self.names[2:]

    def _thesaurus(self, lexicons: Sequence[Lexicon], uses: list[Numbers]) -> tuple["csr_array", Scores]:
        size = len(self.words)
        frames = _Frames(lexicons, self.names, size)
        taught, agreeing = frames.synonyms()
        formal, by_form = self._alike_in_form(uses)
        pairs = distinct(np.concatenate([taught, formal]))
        agree, prior = np.zeros(len(pairs)), np.zeros(len(pairs))
        agree[np.searchsorted(pairs, taught)] = agreeing
        prior[np.searchsorted(pairs, formal)] = by_form
        one, other = unpack(pairs)
        differ = np.maximum(frames.meetings(one, other) - agree, 0)
        likeness = (agree + 2 * prior) / (agree + differ + np.where(prior > 0, 2, 1))
        optional = np.zeros(size, np.float32)
        optional[other[one == _NO_WORD]] = likeness[one == _NO_WORD]
        kept = (one != _NO_WORD) & (likeness >= _LEAST_LIKENESS)
        one, other, likeness, same = one[kept], other[kept], likeness[kept], np.arange(size)
        rows, columns = np.concatenate([one, other, same]), np.concatenate([other, one, same])
        return matrix(rows, columns, (size, size), np.concatenate([likeness, likeness, np.ones(size)])), optional

    def _alike_in_form(self, uses: list[Numbers]) -> tuple[Numbers, Scores]:
        """Words with one stem, and long words, one letter apart, of which each ontology uses its own."""
        used = np.flatnonzero(uses[0] + uses[1]).tolist()
        numbers: dict[str, int] = defaultdict(count().__next__)
        keyed = [(word, numbers[stem]) for word in track(used, "Finding stems") for stem in stems(self.words[word])]
        owners, keys = np.array(keyed, np.int64).reshape(-1, 2).T
        left, right = join(keys, keys, _MOST_PAIRS_A_KEY)
        own = [np.flatnonzero((uses[side] > 0) & (uses[1 - side] == 0)) for side in (0, 1)]
        found = respellings(*([self.words[word] for word in side.tolist()] for side in own))
        mine, theirs = np.array(list(found), np.int64).reshape(-1, 2).T
        from curation.matching.structure import Graph
        import os
        ka, kb = [], []
        for o, names, heads in zip(self.ontologies, self.names, self.heads):
            lex = o.derived(Lexicon)
            up = matrix(o.is_a[:, 0], o.is_a[:, 1], (len(o.iris),) * 2)
            up = up + up @ up + up @ up @ up
            c, p, _ = entries(up)
            k = (lex.counts[c] > 0) & (lex.counts[p] > 0)
            c, p = lex.starts[c[k]], lex.starts[p[k]]
            k = (np.diff(names.indptr)[c] == 1) & (np.diff(names.indptr)[p] <= 2)
            ka.append(heads[c[k]]); kb.append(heads[p[k]])
        ka, kb = np.concatenate(ka), np.concatenate(kb)
        k = (uses[0][ka] * uses[1][kb] + uses[1][ka] * uses[0][kb] > 0) & bool(os.environ.get("KIN"))
        ka, kb = ka[k], kb[k]
        one, other = np.concatenate([owners[left], own[0][mine], ka]), np.concatenate([owners[right], own[1][theirs], kb])
        scores = np.repeat([_SAME_STEM, _RESPELLED, float(os.environ.get("KIN") or 0)], [len(left), len(mine), len(ka)])[one != other]
        pairs = pack(np.minimum(one, other), np.maximum(one, other))[one != other]
        kept = best(pairs, scores)
        return pairs[kept], scores[kept]


class _Frames:
    """Each name with each one of its words left blank, and with none; a frame is a hash of the words that remain."""

    def __init__(self, lexicons: Sequence[Lexicon], names: Sequence["csr_array"], size: int) -> None:
        codes = np.random.default_rng(0).integers(1 << 56, size=size + len(lexicons))
        frames, blanks, owners = [], [], []
        for place, (lexicon, held) in enumerate(zip(lexicons, names, strict=True)):
            rows, words, _ = entries(held)
            whole = np.full(len(lexicon), codes[size + place])
            np.add.at(whole, rows, codes[words])
            trusted = np.flatnonzero(lexicon.trust > 0.65)
            rows, words = rows[lexicon.trust[rows] > 0.65], words[lexicon.trust[rows] > 0.65]
            frames += [whole[rows] - codes[words], whole[trusted]]
            blanks += [words, np.full(len(trusted), _NO_WORD)]
            owners += [lexicon.entity[rows], lexicon.entity[trusted]]
        _, frame, counts = np.unique(np.concatenate(frames), return_inverse=True, return_counts=True)
        shared = counts[frame] > 1
        self._frame, self._blank = frame[shared], np.concatenate(blanks)[shared]
        self._owner = np.concatenate(owners)[shared]
        self._by_word = matrix(self._blank, self._frame, (size, len(counts)))

    def synonyms(self) -> tuple[Numbers, Scores]:
        """The pairs of words that fill one frame within one term, and for how many terms they do."""
        keys = pack(self._frame, self._owner)
        left, right = join(keys, keys, _MOST_PAIRS_A_KEY)
        ordered = self._blank[left] < self._blank[right]
        left, right = left[ordered], right[ordered]
        pairs, counts = np.unique(pack(self._blank[left], self._blank[right]), return_counts=True)
        return pairs, counts.astype(float)

    def meetings(self, one: Numbers, other: Numbers) -> Scores:
        """In how many frames both words stand, within one term or not."""
        sizes = np.diff(self._by_word.indptr)
        rarer = sizes[one] <= sizes[other]
        places, frames, _ = entries(self._by_word[np.where(rarer, one, other)])
        return np.bincount(places, cells(self._by_word, np.where(rarer, other, one)[places], frames), len(one))


def _head(words: tuple[str, ...]) -> str:
    head = words[0]
    for word in words[1:]:
        if word in STOP_WORDS:
            break
        if len(word) > 1 and not word.isdigit():
            head = word
    return head


def _numbered(lexicon: Lexicon, numbers: dict[str, int]) -> tuple[Numbers, Numbers]:
    sizes = np.fromiter(map(len, lexicon.words), np.int64, len(lexicon))
    words = chain.from_iterable(track(lexicon.words, "Indexing words"))
    return np.repeat(np.arange(len(lexicon)), sizes), np.fromiter(map(numbers.__getitem__, words), np.int32)


def _parts(numbers: dict[str, int], lexicons: Sequence[Lexicon]) -> "csr_array":
    """Each word as the words that count: none for "of", two for "hindbrain" if "hind brain" is written too."""
    compounds = dict(_compounds(numbers, lexicons))
    pairs = [
        (number, numbers[part])
        for word, number in numbers.items()
        if word not in STOP_WORDS
        for part in compounds.get(word, (word,))
    ]
    rows, columns = np.array(pairs).T
    return matrix(rows, columns, (len(numbers), len(numbers)))


def _compounds(known: dict[str, int], lexicons: Sequence[Lexicon]) -> Iterator[tuple[str, tuple[str, str]]]:
    for lexicon in lexicons:
        for words in track(lexicon.words, "Finding compounds"):
            for first, second in pairwise(words):
                if len(first) > 2 < len(second) and first + second in known and not first.isdigit():
                    yield first + second, (first, second)
