"""Unsatisfiable classes and properties, as a few problems.

The reasoner traces each to the root in which a clash arises. One wrong mapping high up can clash with hundreds of right
ones below it, each time at another root, so roots whose conflicts share a mapping direction are grouped once more.
"""

from collections.abc import Iterable, Iterator
from heapq import heappop, heappush

from curation.logic import Reasoner
from curation.model import Alignment, Direction
from curation.model.progress import track
from curation.violations.kinds import ViolationKind
from curation.violations.violation import Violation
from curation.violations.wording import side_of

_MOST_EQUIVALENTS = 10
_BEYOND_COINCIDENCE = 3
"""So many clashes make a mapping suspect however confident it is; two may be two mistakes that meet under it."""


def with_equivalents(reasoner: Reasoner, roots: Iterable[str]) -> list[str]:
    """The terms in which clashes arise, each with some of the classes that are mapped as equal to it."""
    return list(dict.fromkeys(iri for root in roots for iri in reasoner.equivalents(root)[:_MOST_EQUIVALENTS]))


def find(alignment: Alignment, reasoner: Reasoner) -> Iterator[Violation]:
    if not reasoner.newly_unsatisfiable():
        return
    fresh, classes = reasoner.afresh, reasoner.unsatisfiable()
    roots = fresh.root_causes()
    conflicts = {
        root: {item for item in fresh.causes(root) or () if isinstance(item, Direction)}
        for root in track(roots, "Finding causes")
    }
    for shared, group in _sharing_a_direction(alignment, conflicts):
        affected = tuple(iri for root in group for iri in roots[root])
        yield Violation(
            ViolationKind.UNSATISFIABLE,
            alignment,
            fresh,
            (group[0],),
            side_of(alignment, group[0]),
            count=len(classes.intersection(affected)) or len(affected),
            affected=affected,
            equivalents=tuple(fresh.equivalents(group[0])[1:]),
            suspect=shared if len(group) > 1 else None,
        )


def _sharing_a_direction(
    alignment: Alignment, conflicts: dict[str, set[Direction]]
) -> Iterator[tuple[Direction, list[str]]]:
    """The roots in groups, each time those of the suspect direction that takes part in the most conflicts."""

    def weight(direction: Direction) -> float:
        return alignment.directions[direction].weight if direction in alignment.directions else 1.0

    least = {root: min(map(weight, conflict), default=0) for root, conflict in conflicts.items()}
    holders: dict[Direction, list[str]] = {}
    for root, conflict in conflicts.items():
        for direction in conflict:
            holders.setdefault(direction, []).append(root)

    def group_of(direction: Direction) -> list[str]:
        left = [root for root in holders[direction] if root in conflicts]
        weakest = (least[root] >= weight(direction) for root in left)
        return left if len(left) >= _BEYOND_COINCIDENCE or any(weakest) else []

    # Groups only shrink, so one whose size still stands at the head of the queue is the largest.
    queue = sorted((-len(group_of(direction)), weight(direction), direction) for direction in holders)
    while queue:
        size, _, direction = heappop(queue)
        group = group_of(direction)
        if group and len(group) < -size:
            heappush(queue, (-len(group), weight(direction), direction))
        elif group:
            yield direction, group
            for root in group:
                del conflicts[root]
