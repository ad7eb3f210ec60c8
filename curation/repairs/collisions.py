"""Ending collisions, with the same search as any conflict.

A mapping on a colliding chain goes whole. Dropping one direction would do, but the chain gives no reason to believe
either half. So the search sees each equivalence as one direction, which stands for both.
"""

from collections.abc import Collection, Iterable, Iterator

from curation.logic import Reasoner
from curation.model import Alignment, Direction
from curation.model.chains import Allowed, colliding_paths, directions_along, exact_partners, groups
from curation.repairs.conflict import Conflict, Item
from curation.repairs.engine import Search, Unmendable
from curation.repairs.locks import LockedConflictError
from curation.repairs.plan import Plan, Plans
from curation.repairs.strategy import Directions, Strategy
from curation.violations import Violation, ViolationKind


def search_for_collisions(
    strategy: Strategy,
    reasoner: Reasoner,
    locked: Directions,
    allowed: Allowed,
    around: Collection[str] | None = None,
) -> Search[Direction]:
    """In the groups of the terms `around`, or in all."""
    apart, stated = strategy.alignment.apart, exact_partners(strategy.alignment.directions)
    chains = groups(stated if around is None else around, stated.__getitem__)
    terms = [iri for group in chains if apart.within(group) for iri in group]

    def unwanted(snapshot: Reasoner) -> list[Conflict]:
        held = {(one, other) for one in terms for other in stated[one] if snapshot.holds(Direction(one, other))}
        left = {one: [other for other in stated[one] if (one, other) in held and (other, one) in held] for one in terms}
        return list(map(conflict_along, colliding_paths(apart, terms, left.__getitem__, allowed)))

    def unlocked(items: Iterable[Item]) -> Iterator[Direction]:
        ways = (item for item in items if isinstance(item, Direction) and item.sub < item.sup)
        return (way for way in ways if locked.isdisjoint(whole([way])))

    return Search(reasoner, unwanted, unlocked, strategy.weight)


def conflict_along(path: list[str]) -> Conflict:
    return Conflict(ViolationKind.COLLISION, tuple(path), directions_along(path))


def allowed_by(locked: Directions) -> Allowed:
    """To lock all the mappings of a chain is to say that its terms are the same."""
    partners = exact_partners(locked)
    return Allowed(groups(partners, partners.__getitem__))


def whole(directions: Iterable[Direction]) -> Directions:
    return frozenset(way for sub, sup in directions for way in (Direction(sub, sup), Direction(sup, sub)))


def plans_for(violation: Violation, strategy: Strategy, locked: Directions, limit: int, allowed: Allowed) -> Plans:
    alignment: Alignment = violation.alignment
    search = search_for_collisions(strategy, violation.reasoner, locked, allowed, violation.terms)
    try:
        found, complete = search.alternatives(limit, strategy.mend(search))
    except Unmendable as end:
        blamed = dict.fromkeys(alignment.directions[direction] for direction in sorted(end.conflict.directions))
        raise LockedConflictError(f"{violation.summary} Locked mappings alone do so.", blamed) from None
    plans = [Plan(alignment, whole(one), reasoner=violation.reasoner, _cost=strategy.cost(whole(one))) for one in found]
    return Plans(violation, sorted(plans, key=lambda plan: plan.cost), complete=complete)
