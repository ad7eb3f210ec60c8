"""The one ranking behind the suggestions for conflicts, one-to-many groups and merges.

`Advice` says once, of each mapping in a one-to-many group, what should become of it. A group's first plan does just
that, and every other ranking begins with how far a plan agrees. Of plans that cost the same, the least `harm` wins.
"""

from collections.abc import Collection, Iterable
from functools import cache

from curation.logic import Hierarchy
from curation.model import Alignment, Direction, Mapping
from curation.repairs.plan import has_equal_labels
from curation.text.isub import isub
from curation.violations.multiplicity import groups_at

THRESHOLD = 0.7
"""The least ISub, on its scale from -1 to 1, at which a label can be the best of its group."""

_CLEAR_LEAD = 0.1
"""By less, "left atrium" is nearer to "atrium" than "right atrium" is: that is no reason to suggest it."""
_FEW_LINKS = 10
"""Added to each count, so that a handful of links never outweighs the labels."""


class Advice:
    """A group's clear best stays, and its rivals go. With no clear best, each becomes narrower than the one term.

    No `locked` direction goes. What is `set_aside` for a conflict always does, and its mapping is never the best.
    """

    def __init__(
        self,
        alignment: Alignment,
        locked: Collection[Direction] = (),
        set_aside: Collection[Direction] = (),
        threshold: float = THRESHOLD,
    ) -> None:
        self._alignment, self._locked, self._set_aside, self._threshold = alignment, locked, set_aside, threshold
        self._groups, self._best = cache(self._find_groups), cache(self._find_best)
        self._winners, self._tied = cache(self._find_winners), cache(self._find_tied)

    def gives_up(self, direction: Direction) -> bool:
        """False for the directions of a mapping that is in no group."""
        if direction in self._locked or not self._is_contested(direction):
            return False
        sub, sup = direction
        if direction in self._set_aside or self._is_beaten(sub, sup):
            return True
        return sup in self._tied(sub, self._group(sub, sup))

    def keeps(self, direction: Direction) -> bool:
        """False for the directions of a mapping that is in no group."""
        return self._is_contested(direction) and not self.gives_up(direction)

    def rank(self, plan: Collection[Direction]) -> tuple[int, bool]:
        """Least for a plan that gives up only what should go anyway, and most for one that takes what should stay."""
        return sum(map(self.keeps, plan)), not all(map(self.gives_up, plan))

    def _is_contested(self, direction: Direction) -> bool:
        sub, sup = direction
        return bool(self._group(sub, sup) or self._group(sup, sub))

    def _group(self, one: str, member: str) -> frozenset[str]:
        return self._groups(one).get(member, frozenset())

    def _find_groups(self, one: str) -> dict[str, frozenset[str]]:
        """For each term that is one of several mapped to `one`, all of those."""
        groups = (frozenset(many) for _, many in groups_at(self._alignment, one))
        return {iri: many for many in groups for iri in many}

    def _find_best(self, one: str, many: frozenset[str]) -> frozenset[str]:
        """Those that are locked; else the clear leader in confidence or by label, unless those are two."""
        if locked := frozenset(iri for iri in many if all(way in self._locked for way in both_ways(one, iri))):
            return locked
        if not many:
            return many
        surest = _leader({iri: self._mapping(one, iri).weight for iri in many})
        leaders = frozenset(filter(None, (surest, most_alike(self._alignment, one, many, self._threshold))))
        return leaders if len(leaders) == 1 and not self._is_set_aside(one, *leaders) else frozenset()

    def _find_winners(self, one: str, many: frozenset[str]) -> frozenset[str]:
        """The best, unless it is not the best of its own group too."""
        rivals = ((iri, self._best(iri, self._group(iri, one))) for iri in self._best(one, many))
        return frozenset(iri for iri, best in rivals if not best or one in best)

    def _is_beaten(self, one: str, other: str) -> bool:
        ends = ((end, self._winners(start, self._group(start, end))) for start, end in both_ways(one, other))
        return any(winners and end not in winners for end, winners in ends)

    def _find_tied(self, one: str, many: frozenset[str]) -> frozenset[str]:
        """Those that are left, if several are. The groups of an object are settled before those of a subject."""
        left = frozenset(iri for iri in many if not self._is_set_aside(one, iri) and not self._is_beaten(one, iri))
        left -= {iri for iri in left if self._is_subject(one, iri) and one in self._tied(iri, self._group(iri, one))}
        return left if len(left) > 1 else frozenset()

    def _is_subject(self, one: str, other: str) -> bool:
        return self._mapping(one, other).subject == one

    def _is_set_aside(self, one: str, other: str) -> bool:
        return any(way in self._set_aside for way in both_ways(one, other))

    def _mapping(self, one: str, other: str) -> Mapping:
        """The same for both orders of the terms."""
        return self._alignment.directions[Direction(*sorted((one, other)))]


def both_ways(one: str, other: str) -> tuple[Direction, Direction]:
    return Direction(one, other), Direction(other, one)


def label_scores(alignment: Alignment, one: str, many: Iterable[str]) -> dict[str, float]:
    """The most alike first."""
    scores = {iri: isub(alignment.label(one), alignment.label(iri)) for iri in sorted(many)}
    return dict(sorted(scores.items(), key=lambda item: -item[1]))


def most_alike(alignment: Alignment, one: str, many: Iterable[str], threshold: float = THRESHOLD) -> str | None:
    """Of several terms, the one whose label is clearly the most like that of `one`, if there is one."""
    (best, first), (_, second), *_ = (scores := label_scores(alignment, one, many)).items()
    return best if first >= threshold and (first == 1 > second or _leader(scores)) else None


def _leader(scores: dict[str, float]) -> str | None:
    first, second, *_ = sorted(scores, key=lambda iri: -scores[iri])
    return first if round(scores[first] - scores[second], 9) >= _CLEAR_LEAD else None


def harm(alignment: Alignment, directions: Collection[Direction]) -> int:
    """The links that pass through these directions, tenfold if one is of a pair with equal labels."""

    def reach(iri: str, way: str) -> int:
        homes = (one for one in alignment.ontologies if iri in one.numbers)
        return sum(len(getattr(one.derived(Hierarchy), way)(one.numbers[iri])) for one in homes)

    links = sum(reach(sub, "descendants") * reach(sup, "ancestors") for sub, sup in directions)
    equal = any(has_equal_labels(alignment, alignment.directions[direction]) for direction in directions)
    return (links + _FEW_LINKS) * (10 if equal else 1)
