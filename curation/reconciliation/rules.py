"""The five rules: compare two relations dimension by dimension, then take the first rule that holds."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from curation.model.columns import Codes
from curation.reconciliation.preorders import Members, Preorder


class Facet(NamedTuple):
    """What one relation says in one dimension."""

    components: tuple[tuple[int, Members], ...]
    """The specified components, by their numbers within the dimension."""
    aggregate: Members
    """All of their members, and the dependencies that belong here."""


class Thresholds(NamedTuple):
    specified: int
    similarity: float
    comparable: int


class Verdict(IntEnum):
    """What the first relation is to the second."""

    NONE = 0
    SAME = 1
    EQUIVALENT = 2
    MORE_SPECIFIC = 3
    MORE_GENERAL = 4
    COMPARABLE = 5
    RELATED = 6

    @property
    def words(self) -> str:
        return self.name.lower().replace("_", " ")

    @property
    def rule(self) -> int:
        return (0, 1, 2, 3, 3, 4, 5)[self]


CONVERSE: Codes = np.array([0, 1, 2, 4, 3, 5, 6], np.uint8)
"""For each verdict, what the second relation is to the first."""

# What holds of two facets. The first four are about every component, the others about the aggregates.
EQUAL, BELOW, ABOVE, COMPARABLE, SIMILAR, SHARED, NESTED = (1 << bit for bit in range(7))


def compare(ours: Facet, theirs: Facet, preorder: Preorder, min_similarity: float) -> int:
    aggregates = ours.aggregate, theirs.aggregate
    together = preorder.standing(*aggregates)
    found = SIMILAR * (together.similarity >= min_similarity)
    if all(aggregates):
        found |= SHARED | NESTED * (together.similarity == 1)
    if ours.components == theirs.components:
        return found | EQUAL | BELOW | ABOVE | COMPARABLE
    everywhere = BELOW | ABOVE | COMPARABLE
    for pair in dict.fromkeys(side_by_side(ours, theirs).values()):
        below, above, _ = together if pair == aggregates else preorder.standing(*pair)
        everywhere &= BELOW * below | ABOVE * above | COMPARABLE * ((below or above) and all(pair))
        if not everywhere:
            break
    return found | everywhere


def side_by_side(ours: Facet, theirs: Facet) -> dict[int, tuple[Members, Members]]:
    """Both sets of members, for each component that either facet specifies."""
    left, right = dict(ours.components), dict(theirs.components)
    return {number: (left.get(number, ()), right.get(number, ())) for number in left | right}


def decide(findings: Codes, thresholds: Thresholds) -> Codes:
    """The verdict on each pair. `findings` has a row a dimension and a column a pair, from `compare`."""
    everywhere = np.bitwise_and.reduce(findings, axis=0)
    related = everywhere & SIMILAR != 0
    if thresholds.comparable >= 0:
        related |= np.count_nonzero(findings & NESTED, axis=0) >= thresholds.comparable
    related &= np.count_nonzero(findings & SHARED, axis=0) >= thresholds.specified
    rules = {
        Verdict.SAME: everywhere & EQUAL != 0,
        Verdict.EQUIVALENT: everywhere & (BELOW | ABOVE) == BELOW | ABOVE,
        Verdict.MORE_SPECIFIC: everywhere & BELOW != 0,
        Verdict.MORE_GENERAL: everywhere & ABOVE != 0,
        Verdict.COMPARABLE: everywhere & COMPARABLE != 0,
        Verdict.RELATED: related,
    }
    return np.select(list(rules.values()), list(rules)).astype(np.uint8)
