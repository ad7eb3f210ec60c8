"""Runs of words within names, each with a hash of the rest, by which a join finds the names that differ in a run."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple, Self

import numpy as np

from curation.matching.arrays import Flags, Numbers, join, spread
from curation.matching.names.lexicon import Lexicon
from curation.text.labels import STOP_WORDS, spaced, words

_MOST_WORDS, _MOST_WORDS_INSIDE = 24, 10
"""To save time, a long name has only the runs at its ends, and a very long one none."""
_FEWEST_SHARED, _MOST_EXTENSIONS = 3, 8
_ELISION = re.compile(r"\b[a-z]['’](?=\w\w)")


class Runs(NamedTuple):
    """Joining words do not count."""

    row: Numbers
    start: Numbers
    end: Numbers
    position: Numbers
    """1 at the start of the name, 2 inside, and 3 at its end."""
    words: Numbers
    """Their hash."""
    frame: Numbers
    """That of the name's other words; 0 if they are only numbers and letters, or none."""

    @classmethod
    def empty(cls, lexicon: Lexicon) -> Self:
        """For each name, the run of no words."""
        zeros = np.zeros(len(lexicon), np.int8)
        return cls(np.arange(len(lexicon)), zeros, zeros, zeros, zeros, lexicon.bags.whole)

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cls._make(map(np.concatenate, zip(*parts, strict=True)))

    def where(self, kept: Flags | Numbers) -> Self:
        return type(self)(*(column[kept] for column in self))


def runs_of(lexicon: Lexicon, longest_at_an_end: int, longest_inside: int) -> Runs:
    """Those of the names that have no variant yet."""
    bags, found = lexicon.bags, []
    usable = ~lexicon.has_variant & (bags.sizes <= _MOST_WORDS)
    for size in range(1, longest_at_an_end + 1):
        rows = np.flatnonzero(usable & (bags.sizes >= size))
        spare = bags.sizes[rows] - size
        is_whole = (size <= longest_inside) & (bags.sizes[rows] <= _MOST_WORDS_INSIDE)
        places, starts = spread(0 * rows, np.where(is_whole, spare, np.minimum(spare, 1)) + 1)
        rows, starts = rows[places], np.where(is_whole[places], starts, starts * spare[places])
        first, sizes = bags.starts[rows], bags.sizes[rows]
        hashes, telling = (one[first + starts + size] - one[first + starts] for one in (bags.sums, bags.telling))
        frames = (bags.whole[rows] - hashes) * (bags.telling[first + sizes] - bags.telling[first] != telling)
        position = np.where(starts == 0, 1, 2 + (starts + size == sizes))
        small = (column.astype(np.int8) for column in (starts, starts + size, position))
        found.append(Runs._make([rows.astype(np.int32), *small, hashes, frames]))
    return Runs.joined(found)


def one_word_longer(lexicon: Lexicon, other: Lexicon) -> tuple[Numbers, Numbers]:
    """Pairs of terms, of which the first has a name that is a long one of the other's and one more word."""
    runs = runs_of(lexicon, 1, 1)
    runs = runs.where((runs.frame != 0) & (lexicon.bags.sizes[runs.row] > _FEWEST_SHARED))
    left, right = join(runs.frame, other.bags.whole, _MOST_EXTENSIONS)
    return lexicon.entity[runs.row[left]], other.entity[right]


def replaced(name: str, start: int, end: int, new: str) -> tuple[str, str]:
    """The name with `new` in the place of that run, and the run as it was written."""
    tokens = _ELISION.sub(r"\g<0> ", spaced(name)).split()
    edges = [0, *accumulate(map(_size, tokens))]
    if start not in edges or end not in edges:
        tokens = list(words(name))
        edges = [0, *accumulate(word not in STOP_WORDS for word in tokens)]
    first, last = len(edges) - 1 - edges[::-1].index(start), edges.index(end)
    said = " ".join(tokens[first:last]).strip(",;:")
    if not new:
        # The joining words go with it: "Structure of the liver".
        first, last = edges.index(start), len(edges) - 1 - edges[::-1].index(end) if not start else last
    return " ".join([*tokens[:first], *new.split(), *tokens[last:]]).strip(" ,;:-"), said


@lru_cache(maxsize=1 << 16)
def _size(token: str) -> int:
    return sum(word not in STOP_WORDS for word in words(token + " "))
