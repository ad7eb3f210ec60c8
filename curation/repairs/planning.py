"""The minimal plans for one violation."""

from collections.abc import Iterable

from curation.model import Mapping
from curation.model.errors import UsageError
from curation.model.progress import Progress, reporting
from curation.repairs.conflicts import incoherence
from curation.repairs.locks import LockedConflictError, locked_directions, naming_locks, search_among_unlocked
from curation.repairs.plan import Plan, Plans
from curation.repairs.strategies import DEFAULT_STRATEGY, strategy_named
from curation.violations import Violation

_FEWEST_RANKED = 10
"""The cheapest plan need not rank first, so even a short list is cut from a longer one."""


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
    """
    if not isinstance(violation, Violation):
        raise UsageError(f"expected one violation, such as detect(alignment)[0], not {type(violation).__name__}")
    if not isinstance(limit, int) or limit < 1:
        raise UsageError(f"limit must be a whole number, 1 or more, not {limit!r}")
    ranking, kept = strategy_named(strategy, violation.alignment), locked_directions(locked)
    alignment, reasoner = violation.alignment, violation.reasoner
    with reporting(progress), naming_locks(alignment):
        if violation.kind == "one_to_many":
            from curation.repairs.disambiguation import plans_for

            plans = [plan for plan in plans_for(violation) if kept.isdisjoint(plan.directions)]
            if not plans:
                blamed = [mapping for mapping in violation.mappings if not kept.isdisjoint(mapping.directions)]
                raise LockedConflictError(f"{violation.summary} Every plan changes a locked mapping.", blamed)
            return Plans(violation, plans[:limit], complete=len(plans) <= limit)
        search = search_among_unlocked(alignment, reasoner, lambda _: violation.goals, kept)
        local = search.narrowed(frozenset(), violation.goals, lambda direction: ranking.cost(search.cost(direction)))
        found, complete = local.alternatives(max(limit, _FEWEST_RANKED))
        goals = incoherence if violation.kind == "unsatisfiable" else lambda _: ()
        ranked = ranking.rank(found, search_among_unlocked(alignment, reasoner, goals, frozenset()))
    plans = [Plan(alignment, directions, reasoner=reasoner) for directions in ranked[:limit]]
    return Plans(violation, plans, complete=complete and len(found) <= limit)
