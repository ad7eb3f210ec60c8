"""The minimal plans for one violation."""

from collections.abc import Collection, Iterable

from curation.model import Direction, Mapping
from curation.model.chains import Allowed
from curation.model.errors import UsageError
from curation.model.progress import Progress, reporting
from curation.repairs import collisions, hitting
from curation.repairs.conflict import Conflict, unsatisfiable
from curation.repairs.disambiguation import plans_for
from curation.repairs.engine import Unmendable, incoherence
from curation.repairs.locks import LockedConflictError, locked_directions, naming_locks, search_among_unlocked
from curation.repairs.plan import Plan, Plans
from curation.repairs.ranking import Advice, harm
from curation.repairs.strategy import DEFAULT_STRATEGY, Directions, Strategy, strategy_named
from curation.violations import Violation, ViolationKind

_FEWEST_RANKED = 10
"""The cheapest plan need not rank first, so even a short list is cut from a longer one."""
_BY_ADVICE = 1000
"""So many times cheaper is what should go anyway, and dearer what should stay, in the search for a plan that agrees."""


def repair_plans(
    violation: Violation,
    *,
    limit: int = 10,
    locked: Iterable[Mapping] = (),
    strategy: str = DEFAULT_STRATEGY,
    progress: Progress | None = None,
) -> Plans:
    """Up to `limit` ways to end `violation`, best first by `strategy`. None holds an edit that it could do without.

    No plan touches a `locked` mapping; if that leaves none, a `RepairError` says which locked mappings conflict.

    >>> plans = curation.repair_plans(curation.detect(curation.sample())[0])
    >>> plans[0].summary
    'Remove the mapping that “brain ventricle” (mouse) is the same as “ventricle” (zebrafish).'
    """
    with reporting(progress):
        return ranked_plans(violation, limit, locked_directions(locked), strategy)


def ranked_plans(
    violation: Violation,
    limit: int,
    locked: Directions,
    strategy: str = DEFAULT_STRATEGY,
    set_aside: Directions = frozenset(),
    allowed: Allowed | None = None,
) -> Plans:
    """A workspace also knows what is `set_aside`, and which collisions are `allowed`."""
    if not isinstance(violation, Violation):
        raise UsageError(f"expected one violation, such as detect(alignment)[0], not {type(violation).__name__}")
    if not isinstance(limit, int) or limit < 1:
        raise UsageError(f"limit must be a whole number, 1 or more, not {limit!r}")
    ranking = strategy_named(strategy, violation.alignment)
    if violation.kind == ViolationKind.COLLISION:
        return collisions.plans_for(violation, ranking, locked, limit, allowed or Allowed())
    if violation.kind != ViolationKind.ONE_TO_MANY:
        with naming_locks(violation.alignment):
            return _minimal_plans(violation, limit, locked, ranking, set_aside)
    advice = Advice(violation.alignment, locked, set_aside)
    if not (plans := [plan for plan in plans_for(violation, advice) if locked.isdisjoint(plan.directions)]):
        blamed = [mapping for mapping in violation.mappings if not locked.isdisjoint(mapping.directions)]
        raise LockedConflictError(f"{violation.summary} Every plan changes a locked mapping.", blamed)
    return Plans(violation, plans[:limit], complete=len(plans) <= limit)


def _minimal_plans(
    violation: Violation, limit: int, locked: Directions, strategy: Strategy, set_aside: Directions
) -> Plans:
    alignment, reasoner = violation.alignment, violation.reasoner
    is_clash = violation.kind == ViolationKind.UNSATISFIABLE
    search = search_among_unlocked(strategy, reasoner, incoherence if is_clash else lambda _: (), locked)
    local = search.narrowed(frozenset(), _goals(violation))
    cheapest = local.settle(lambda conflicts: strategy.pick(conflicts, local).items)
    found, complete = local.alternatives(max(limit, _FEWEST_RANKED), cheapest)
    advice = Advice(alignment, locked, set_aside or (cheapest if is_clash else ()))

    def as_advised(conflicts: Collection[Directions]) -> Directions:
        def cost(one: Direction) -> float:
            return strategy.weight(one) * float(_BY_ADVICE) ** (advice.keeps(one) - advice.gives_up(one))

        return hitting.cheapest(conflicts, cost).items

    def agreement(plan: Directions) -> tuple[int, bool]:
        return advice.rank(plan) if strategy.takes_advice else (0, False)

    if not complete and any(agreement(plan)[0] for plan in found):
        found = list(dict.fromkeys([*found, local.settle(as_advised)]))
    try:
        merit = strategy.merit(found, search)
    except Unmendable:  # Locked mappings conflict elsewhere, which is no obstacle to these plans.
        merit = strategy.merit(found, local)
    found.sort(key=lambda plan: (agreement(plan), merit(plan), harm(alignment, plan)))
    plans = list(dict.fromkeys(Plan(alignment, one, reasoner=reasoner, _cost=strategy.cost(one)) for one in found))
    return Plans(violation, plans[:limit], complete=complete and len(plans) <= limit)


def _goals(violation: Violation) -> list[Conflict]:
    """What a plan must end."""
    if violation.kind == ViolationKind.UNSATISFIABLE:
        return list(map(unsatisfiable, (*violation.terms, *violation.equivalents)))
    if violation.kind == ViolationKind.CYCLE:
        return [Conflict(violation.kind, violation.terms)]
    new = (link for link in violation.links if not violation.reasoner.baseline.entails(*link))
    return [Conflict(ViolationKind.NEW_SUBSUMPTION, link) for link in new]
