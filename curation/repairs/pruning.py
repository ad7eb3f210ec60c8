"""Making an alignment coherent: all at once by a strategy, or plan by plan."""

from collections.abc import Callable, Iterable, Sequence

from curation.logic import Reasoner
from curation.logic.negation import can_clash
from curation.model import Alignment, Direction, Mapping
from curation.model.errors import RepairError, UsageError
from curation.model.garbage import collector_paused
from curation.model.progress import Progress, reporting
from curation.repairs import collisions
from curation.repairs.conflict import Conflict, Item
from curation.repairs.engine import Search, incoherence
from curation.repairs.locks import locked_directions, locked_mappings, naming_locks, search_among_unlocked
from curation.repairs.plan import Plan, Plans
from curation.repairs.planning import repair_plans
from curation.repairs.put_back import put_back
from curation.repairs.result import Repair
from curation.repairs.strategy import DEFAULT_STRATEGY, Directions, Strategy, strategy_named
from curation.violations import ViolationKind, Violations
from curation.violations.collection import check_alignment
from curation.violations.multiplicity import is_obsolete

_PLANS_OFFERED = 10

Choose = Callable[[Plans], Plan | None]
"""Picks one of the plans for a violation; None leaves the choice to the strategy."""


def repair(
    alignment: Alignment,
    *,
    strategy: str = DEFAULT_STRATEGY,
    locked: Iterable[Mapping] = (),
    progress: Progress | None = None,
) -> Repair:
    """Remove or weaken mappings until they make no class or property unsatisfiable. Nothing goes that could stay.

    `strategy` is "intact", "optimal", "graph" (or, with its principles in another order, "graph:P3,P1") or "logmap".
    `locked` mappings stay as they are; if they conflict by themselves, a `RepairError` says which.
    In a network, mappings are also removed until no collision is left, but for those that locked mappings alone make.

    >>> repaired = curation.repair(curation.sample())
    >>> len(curation.detect(repaired.alignment).unsatisfiable)
    0
    """
    check_alignment(alignment)
    chosen, kept = strategy_named(strategy, alignment), locked_directions(locked)
    if not (alignment.can_collide or can_clash(alignment)):
        return Repair(Plan(alignment), _cheapest=True)
    with reporting(progress), naming_locks(alignment):
        return _repair(chosen, kept)


def _mended(strategy: Strategy, search: Search[Direction]) -> tuple[Directions, bool]:
    """What goes, and whether nothing cheaper would hit the conflicts that were found."""
    dropped, alignment = strategy.mend(search), strategy.alignment
    least = strategy.pick(search.conflicts, search)
    # An obsolete row goes before a live one, whatever they cost.
    by_cost = not any(is_obsolete(alignment, alignment.directions[way]) for way in dropped)
    return dropped, by_cost and least.optimal and strategy.cost(least.items) >= strategy.cost(dropped)


def _repair(strategy: Strategy, locked: Directions) -> Repair:
    """Collisions come first, since they need no reasoning and take many wrong mappings with them."""
    alignment, proven = strategy.alignment, True
    removed = dropped = frozenset[Direction]()
    with collector_paused():
        reasoner = Reasoner.of(alignment)
        if alignment.can_collide:
            chains = collisions.CollisionSearch(strategy, reasoner, locked, collisions.allowed_by(locked))
            removed, proven = _mended(strategy, chains)
    if can_clash(alignment):
        rest = search_among_unlocked(strategy, reasoner.changed(remove=collisions.whole(removed)), incoherence, locked)
        dropped, coherent_at_least_cost = _mended(strategy, rest)
        proven = proven and coherent_at_least_cost and not (removed and dropped)
    gone = collisions.whole(removed) | dropped
    if removed and dropped:  # That may have cut a chain too.

        def find(out: dict[Item, Conflict]) -> Sequence[Conflict]:
            fewer = dropped | gone.intersection(out)
            return chains.find(fewer) or incoherence(reasoner.changed(remove=fewer))

        surest_first = sorted(removed, key=lambda one: (-strategy.weight(one), one))
        known = (conflict for conflict in chains.conflicts.values() if dropped.isdisjoint(conflict.items))
        gone = dropped | gone.intersection(put_back((collisions.whole([one]) for one in surest_first), known, find))
    return Repair(Plan(alignment, gone, reasoner=reasoner, _cost=strategy.cost(gone)), _cheapest=proven)


def prune(
    alignment: Alignment,
    plans: Sequence[Plan] | Plan | None = None,
    *,
    choose: Choose | None = None,
    strategy: str = DEFAULT_STRATEGY,
    locked: Iterable[Mapping] = (),
    progress: Progress | None = None,
) -> Repair:
    """Apply the one of `plans` that `choose` picks, by default the first.

    Without `plans`, go on until the alignment is coherent, asking `choose` about each root cause in turn;
    `plans.violation` tells it which. With neither, this is `repair`.

    >>> pruned = curation.prune(curation.sample(), choose=lambda plans: plans[-1])
    >>> len(curation.detect(pruned.alignment).unsatisfiable)
    0
    """
    check_alignment(alignment)
    if choose is not None and not callable(choose):
        raise UsageError("choose= takes a function that picks a plan, such as lambda plans: plans[0]")
    if plans is None and choose is None:
        return repair(alignment, strategy=strategy, locked=locked, progress=progress)
    locked = locked_mappings(locked)
    with reporting(progress):
        if plans is not None:
            return _result(alignment, [_picked(_allowed(plans, locked), choose)])
        picks = []
        current, reasoner = alignment, Reasoner.of(alignment)
        while offered := _next_plans(Violations(current, reasoner), locked, strategy):
            plan = _picked(offered, choose)
            picks.append(plan)
            current, reasoner = plan.apply(current), plan.after
        rest = repair(current, strategy=strategy, locked=locked).plan if reasoner.outside_owl_dl() else None
        return _result(alignment, [*picks, rest] if rest else picks)


def _next_plans(violations: Violations, locked: Sequence[Mapping], strategy: str) -> Plans | None:
    kept = locked_directions(locked)
    if violations.alignment.can_collide:
        allowed = collisions.allowed_by(kept)
        for one in violations.of_kind(ViolationKind.COLLISION):
            if not all(map(allowed.covers, one.alignment.apart.within(one.terms))):
                return collisions.plans_for(one, strategy_named(strategy, one.alignment), kept, _PLANS_OFFERED, allowed)
    causes = violations.of_kind(ViolationKind.UNSATISFIABLE)
    return repair_plans(causes[0], limit=_PLANS_OFFERED, locked=locked, strategy=strategy) if causes else None


def _allowed(plans: Sequence[Plan] | Plan, locked: Sequence[Mapping]) -> Plans:
    listed = list(plans) if isinstance(plans, Iterable) else [plans]
    if not all(isinstance(plan, Plan) for plan in listed):
        raise UsageError("plans must be what repair_plans(violation) gives, or some of them")
    kept = locked_directions(locked)
    allowed = [plan for plan in listed if kept.isdisjoint(plan.directions)]
    if not allowed:
        raise RepairError("every plan changes a locked mapping" if listed else "there is no plan to choose from")
    return Plans(allowed[0].violation, allowed, complete=getattr(plans, "complete", True))


def _picked(plans: Plans, choose: Choose | None) -> Plan:
    plan = choose(plans) if choose else None
    if plan is not None and plan not in plans:
        raise UsageError(f"choose must return one of the plans that it is given, or None, not {plan!r}")
    return plans[0] if plan is None else plan


def _result(alignment: Alignment, plans: Sequence[Plan]) -> Repair:
    whole = Plan(
        alignment,
        frozenset(direction for plan in plans for direction in plan.directions if direction in alignment.directions),
        tuple({axiom for plan in plans for axiom in plan.dropped_axioms}),
        tuple(mapping for plan in plans for mapping in plan.added),
        _cost=round(sum(plan.cost for plan in plans), 9),
    )
    return Repair(whole, picks=tuple(plans), _cheapest=not plans)
