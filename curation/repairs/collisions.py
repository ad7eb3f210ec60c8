"""Ending collisions, with the same search as any conflict.

A mapping on a colliding chain goes whole. Dropping one direction would do, but the chain gives no reason to believe
either half. So the search sees each equivalence as one direction, which stands for both.
"""

from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cache
from typing import Any

from curation.logic import Reasoner
from curation.model import Direction
from curation.model.chains import Allowed, Apart, Partners, directions_along, exact_partners, groups, path_to, reached
from curation.model.progress import track
from curation.repairs.conflict import Conflict, Item
from curation.repairs.engine import Search, Unmendable
from curation.repairs.locks import LockedConflictError, removable
from curation.repairs.plan import Plan, Plans
from curation.repairs.strategy import Directions, Strategy
from curation.violations import Violation, ViolationKind
from curation.violations.multiplicity import obsolete_terms

_CHAINS_A_CUT = 3
"""One would do, but with a few it soon shows that no other cut is cheaper."""


def find(
    terms: Iterable[str], partners: Partners, apart: Apart, allowed: Allowed, rank: Callable[[Direction], Any]
) -> list[Conflict]:
    """Colliding chains in the groups of these terms. Without the mappings that they suggest, no collision is left.

    The terms are joined anew, by one mapping at a time in the order of `rank`, unless that would make a collision.
    So one pass is enough, however large the groups have grown.
    """
    colliding = [iri for group in groups(terms, partners) if apart.within(group) for iri in group]
    links = sorted((Direction(iri, other) for iri in colliding for other in partners(iri) if iri < other), key=rank)
    joined: dict[str, list[str]] = {iri: [] for iri in colliding}
    by_mark = {iri: {mark: [iri] for mark in apart.marks(iri)} for iri in colliding}
    conflicts: list[Conflict] = []
    for link in track(links, "Following chains"):
        small, large = sorted((by_mark[iri] for iri in link), key=len)
        if small is not large:
            ends = ((one, other) for mark in small if mark in large for one in small[mark] for other in large[mark])
            if colliding_ends := [pair for pair in ends if not allowed.covers(pair)]:
                conflicts += _chains_through(link, colliding_ends, joined.__getitem__)
                continue
            for mark, members in small.items():
                large.setdefault(mark, []).extend(members)
                by_mark.update(dict.fromkeys(members, large))
        joined[link.sub].append(link.sup)
        joined[link.sup].append(link.sub)
    return conflicts


def _chains_through(link: Direction, ends: list[tuple[str, str]], partners: Partners) -> Iterator[Conflict]:
    came_from = reached(link.sub, partners) | reached(link.sup, partners)
    paths = ([*path_to(one, came_from)[::-1], *path_to(other, came_from)] for one, other in ends)
    for path in sorted(paths, key=len)[:_CHAINS_A_CUT]:
        yield Conflict(ViolationKind.COLLISION, tuple(path), directions_along(path), suggested=link)


class CollisionSearch(Search[Direction]):
    """In the groups of the terms `around`, or in all. It needs no reasoning."""

    def __init__(
        self,
        strategy: Strategy,
        reasoner: Reasoner,
        locked: Directions,
        allowed: Allowed,
        around: Collection[str] | None = None,
    ) -> None:
        def whole_mappings(items: Iterable[Item]) -> list[Direction]:
            ways = (item for item in items if isinstance(item, Direction) and item.sub < item.sup)
            return removable(strategy.alignment, self._locked, ways)

        super().__init__(reasoner, lambda _: (), whole_mappings, strategy.weight)
        self._alignment, self._locked, self._allowed = strategy.alignment, whole(locked), allowed
        self._stated = exact_partners(self._alignment.directions)
        self._neighbours = cache(lambda iri: set(self._stated[iri]))
        self._obsolete = frozenset[str]().union(*(one.derived(obsolete_terms) for one in self._alignment.ontologies))
        self._cuts: dict[Directions, set[Direction]] = {}
        self._last: tuple[Directions, Collection[str]] = frozenset(), self._stated if around is None else around
        """What was dropped at the last look, and terms of all the groups that collided then."""

    def find(self, dropped: Directions) -> list[Conflict]:
        """A group that had no collision at the last look has one only if a mapping has come back to it."""
        gone, (before, colliding) = whole(dropped), self._last

        def partners(iri: str) -> list[str]:
            return [other for other in self._stated.get(iri, ()) if (iri, other) not in gone]

        suspects = sorted({*colliding, *(way.sub for way in before - gone)})
        conflicts = find(suspects, partners, self._alignment.apart, self._allowed, self._rank)
        self._last = gone, {iri for conflict in conflicts for iri in conflict.terms}
        self._cuts[dropped] = {one.suggested for one in conflicts if isinstance(one.suggested, Direction)}
        return conflicts

    def extend(self, dropped: Directions, pick: object = None) -> Directions:
        self.look(dropped)
        return dropped.union(self._cuts[dropped])

    def _rank(self, link: Direction) -> tuple[bool, bool, float]:
        """A mapping that closes many triangles is seldom the one to cut."""
        triangles = len(self._neighbours(link.sub) & self._neighbours(link.sup))
        is_stale = not self._obsolete.isdisjoint(link)
        return link not in self._locked, is_stale, -self.cost(link) * (1 + triangles)


def allowed_by(locked: Directions) -> Allowed:
    """To lock all the mappings of a chain is to say that its terms are the same."""
    partners = exact_partners(locked)
    return Allowed(groups(partners, partners.__getitem__))


def whole(directions: Iterable[Direction]) -> Directions:
    return frozenset(way for sub, sup in directions for way in (Direction(sub, sup), Direction(sup, sub)))


def plans_for(violation: Violation, strategy: Strategy, locked: Directions, limit: int, allowed: Allowed) -> Plans:
    alignment = violation.alignment
    search = CollisionSearch(strategy, violation.reasoner, locked, allowed, violation.terms)
    try:
        found, complete = search.alternatives(limit, strategy.mend(search))
    except Unmendable as end:
        blamed = dict.fromkeys(alignment.directions[direction] for direction in sorted(end.conflict.directions))
        raise LockedConflictError(f"{violation.summary} Locked mappings alone do so.", blamed) from None
    plans = [Plan(alignment, whole(one), reasoner=violation.reasoner, _cost=strategy.cost(whole(one))) for one in found]
    return Plans(violation, sorted(plans, key=lambda plan: plan.cost), complete=complete)
