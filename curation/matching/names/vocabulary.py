"""The words of two ontologies: how telling each is, and which can stand for which.

The ontologies are their own thesaurus. Two names that differ in one word either belong to one term ("renal artery",
"kidney artery"), which says that the words mean the same, or to two terms ("left lung", "right lung"), which says that
they do not. A word is optional by the same count, as "bone" is in "hyoid bone".
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count, pairwise
from typing import TYPE_CHECKING, NamedTuple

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
    join,
    look_up,
    matrix,
    pack,
    repeats,
    totals,
    unpack,
)
from curation.matching.names.lexicon import Lexicon
from curation.model.progress import track
from curation.text.labels import STOP_WORDS, words
from curation.text.stems import cognates, respellings, stems

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_NO_WORD = 0
_SAME_STEM, _RESPELLED, _COGNATE = 0.9, 0.85, 1.0
_LEAST_LIKENESS = 0.2
_MOST_PAIRS_A_KEY = 400
_MOST_SIBLINGS, _FEWEST_FAMILIES = 4, 2
_MARK = 0.7
_AFTER_THE_HEAD = STOP_WORDS.union(words("with without except excluding other not unspecified NOS NEC"))


class Traits(NamedTuple):
    """What is known of each word."""

    weight: Scores
    """The rarer, the more."""
    optional: Scores
    """The chance that a name means the same without it."""
    dividing: Scores
    """The share of its names that are another term's name without it, as with "left"."""
    is_number: Scores
    initial: Scores
    """A code of the first letter. Those of several words add up to the `letters` of their abbreviation."""
    letters: Scores
    length: Scores


class Vocabulary:
    """`names[side]` has a row for each name of that lexicon, and a column for each of the `words`."""

    def __init__(self, source: Lexicon, target: Lexicon, teachers: Sequence[Lexicon] = ()) -> None:
        """The `teachers` only show which words can stand for which."""
        self.lexicons = lexicons = [source, target, *teachers]
        numbers: dict[str, int] = defaultdict(count(1).__next__, {"": _NO_WORD})
        flat = [_numbered(lexicon, numbers) for lexicon in lexicons]
        self.words = list(numbers)
        size = len(self.words)
        parts = _parts(numbers, (source, target))
        names = [
            capped(matrix(rows, columns, (len(lexicon), size)) @ parts)
            for (rows, columns), lexicon in zip(flat, lexicons, strict=True)
        ]
        self.names = names[:2]
        last_part = np.zeros(size, np.int32)
        last_part[entries(parts)[0]] = parts.indices
        self.heads = [
            last_part[[numbers[_head(words)] for words in track(lexicon.words, "Finding head words")]]
            for lexicon in (source, target)
        ]
        """For each name, the word that says what kind of thing it is."""
        self.uses = uses = [_uses(source, names[0]), _uses(target, names[1])]
        foreign = [_foreign(source, names[0]), _foreign(target, names[1])]
        frames = _Frames(lexicons, names, size)
        self.likeness, optional, dividing = _thesaurus(frames, *self._alike_in_form(uses, foreign), size)
        self._frames = frames
        terms = np.count_nonzero(source.counts) + np.count_nonzero(target.counts)
        weight = np.log(1 + terms / np.maximum(uses[0] + uses[1], 1))
        spelling = [(word.isdigit(), _code(word[:1]), _code(word[:6]), len(word)) for word in self.words]
        is_number, initial, letters, length = np.array(spelling, np.float32).T
        # Numbers and single letters are common, and yet tell terms apart.
        weight[(is_number > 0) | (length == 1)] = _MARK * weight.max()
        columns = weight, optional, dividing, is_number, initial, letters, length
        self.traits = Traits(*(np.ascontiguousarray(column, np.float32) for column in columns))

    def opposites(self, parents: Sequence["csr_array"]) -> set[tuple[str, str]]:
        """The words that alone tell siblings apart, more than once, and are never seen to stand for each other."""
        told = np.concatenate([self._frames.siblings(side, up) for side, up in enumerate(parents)])
        pairs = distinct(told[repeats(told) >= _FEWEST_FAMILIES])
        one, other = unpack(pairs[cells(self.likeness, *unpack(pairs)) == 0])
        return {(self.words[a], self.words[b]) for a, b in zip(one.tolist(), other.tolist(), strict=True)}

    def _alike_in_form(self, uses: list[Numbers], foreign: list[Flags]) -> tuple[Numbers, Scores]:
        """Words with one stem, and long words of which each ontology uses its own: respelt, or in another language."""
        used = np.flatnonzero(uses[0] + uses[1]).tolist()
        numbers: dict[str, int] = defaultdict(count().__next__)
        keyed = [(word, numbers[stem]) for word in track(used, "Finding stems") for stem in stems(self.words[word])]
        owners, keys = np.array(keyed, np.int64).reshape(-1, 2).T
        left, right = join(keys, keys, _MOST_PAIRS_A_KEY)
        own = [np.flatnonzero((uses[side] > 0) & (uses[1 - side] == 0)) for side in (0, 1)]
        spelt = [[self.words[word] for word in side.tolist()] for side in own]
        found = list(respellings(*spelt))
        respelt = len(found)
        if foreign[0].any() or foreign[1].any():
            found += [(a, b) for a, b in cognates(*spelt) if foreign[0][own[0][a]] or foreign[1][own[1][b]]]
        mine, theirs = np.array(found, np.int64).reshape(-1, 2).T
        one, other = np.concatenate([owners[left], own[0][mine]]), np.concatenate([owners[right], own[1][theirs]])
        scores = np.repeat([_SAME_STEM, _RESPELLED, _COGNATE], [len(left), respelt, len(found) - respelt])[one != other]
        pairs = pack(np.minimum(one, other), np.maximum(one, other))[one != other]
        kept = best(pairs, scores)
        return pairs[kept], scores[kept]


def _thesaurus(frames: "_Frames", formal: Numbers, by_form: Scores, size: int) -> tuple["csr_array", Scores, Scores]:
    """How well each word stands for each other, how optional it is, and how dividing."""
    taught, agreeing = frames.synonyms()
    same = np.arange(size)
    pairs = distinct(np.concatenate([taught, formal, pack(np.full(size, _NO_WORD), same)]))
    agree, prior = look_up(taught, agreeing, pairs), look_up(formal, by_form, pairs)
    one, other = unpack(pairs)
    differ = np.maximum(frames.meetings(one, other) - agree, 0)
    likeness = (agree + 2 * prior) / (agree + differ + np.where(prior > 0, 2, 1))
    optional, dividing = likeness[:size], differ[:size] / (frames.uses + 2)
    kept = (one != _NO_WORD) & (likeness >= _LEAST_LIKENESS)
    one, other, likeness = one[kept], other[kept], likeness[kept]
    rows, columns = np.concatenate([one, other, same]), np.concatenate([other, one, same])
    return matrix(rows, columns, (size, size), np.concatenate([likeness, likeness, np.ones(size)])), optional, dividing


def _uses(lexicon: Lexicon, names: "csr_array") -> Numbers:
    """For each word, the number of terms that have it."""
    rows, words, _ = entries(names)
    return np.bincount(unpack(distinct(pack(lexicon.entity[rows], words)))[1], minlength=names.shape[1])


def _foreign(lexicon: Lexicon, names: "csr_array") -> Flags:
    """The words of names in another language than English, which the rules for stems do not know."""
    rows, words, _ = entries(names)
    is_foreign = np.array([tag not in ("", "en") for tag in lexicon.languages])[lexicon.language[rows]]
    return np.bincount(words[is_foreign], minlength=names.shape[1]) > 0


def _code(letters: str) -> int:
    return sum([(ord(letter) * 40503) ** 2 % 65521 for letter in letters])


class _Frames:
    """Each name with each one of its words left blank, and with none; a frame is a hash of the words that remain."""

    def __init__(self, lexicons: Sequence[Lexicon], names: Sequence["csr_array"], size: int) -> None:
        codes = np.random.default_rng(0).integers(1 << 56, size=size + len(lexicons))
        frames, blanks, owners, sides = [], [], [], []
        for place, (lexicon, held) in enumerate(zip(lexicons, names, strict=True)):
            rows, words, _ = entries(held)
            whole = np.full(len(lexicon), codes[size + place])
            # A translation is no synonym: the word may mean something else in the other language.
            whole += np.array([_code(tag) * (tag != "en") for tag in lexicon.languages])[lexicon.language]
            np.add.at(whole, rows, codes[words])
            trusted = np.flatnonzero(lexicon.trust > 0.65)
            rows, words = rows[lexicon.trust[rows] > 0.65], words[lexicon.trust[rows] > 0.65]
            frames += [whole[rows] - codes[words], whole[trusted]]
            blanks += [words, np.full(len(trusted), _NO_WORD)]
            owners += [lexicon.entity[rows], lexicon.entity[trusted]]
            sides.append(np.full(len(rows) + len(trusted), place, np.uint8))
        _, frame, counts = np.unique(np.concatenate(frames), return_inverse=True, return_counts=True)
        self.uses = np.bincount(np.concatenate(blanks), minlength=size)
        shared = counts[frame] > 1
        self._frame, self._blank = frame[shared], np.concatenate(blanks)[shared]
        self._owner, self._side = np.concatenate(owners)[shared], np.concatenate(sides)[shared]
        self._by_word = matrix(self._blank, self._frame, (size, len(counts)))

    def synonyms(self) -> tuple[Numbers, Scores]:
        """The pairs of words that fill one frame within one term, and for how many terms they do."""
        keys = pack(self._frame, self._owner)
        left, right = join(keys, keys, _MOST_PAIRS_A_KEY)
        ordered = self._blank[left] < self._blank[right]
        left, right = left[ordered], right[ordered]
        pairs, counts = np.unique(pack(self._blank[left], self._blank[right]), return_counts=True)
        return pairs, counts.astype(float)

    def siblings(self, side: int, up: "csr_array") -> Numbers:
        """The pairs of words that fill one frame for two children of one parent, both ways round."""
        rows = np.flatnonzero((self._side == side) & (self._blank != _NO_WORD))
        places, parents, _ = entries(up[self._owner[rows]])
        rows = rows[places]
        keys = pack(self._frame[rows], parents)
        left, right = (rows[end] for end in join(keys, keys, _MOST_SIBLINGS**2))
        apart = (self._owner[left] != self._owner[right]) & (self._blank[left] != self._blank[right])
        left, right = left[apart], right[apart]
        pairs = pack(self._blank[left], self._blank[right])
        # A family counts once, however many synonyms its members have.
        return np.unique(np.column_stack([pairs, self._owner[left]]), axis=0)[:, 0]

    def meetings(self, one: Numbers, other: Numbers) -> Scores:
        """In how many frames both words stand, within one term or not."""
        sizes = np.diff(self._by_word.indptr)
        rarer = sizes[one] <= sizes[other]
        places, frames, _ = entries(self._by_word[np.where(rarer, one, other)])
        return totals(places, cells(self._by_word, np.where(rarer, other, one)[places], frames), len(one))


def _head(words: tuple[str, ...]) -> str:
    head = words[0]
    for word in words[1:]:
        if word in _AFTER_THE_HEAD:
            break
        if len(word) > 1 and not word.isdigit() and word != "type":
            head = word
    return head


def _numbered(lexicon: Lexicon, numbers: dict[str, int]) -> tuple[Numbers, Numbers]:
    bags = lexicon.bags
    return bags.rows, np.array([numbers[word] for word in bags.words], np.int32)[bags.numbers]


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
        for name in track(lexicon.words, "Finding compounds"):
            for first, second in pairwise(name):
                if len(first) > 2 < len(second) and first + second in known and not first.isdigit():
                    yield first + second, (first, second)
