"""The minimal plans for one violation."""

from collections.abc import Iterable

from curation.model import Mapping
from curation.model.errors import UsageError
from curation.model.progress import Progress, reporting
from curation.repairs.conflicts import Goal, Unmendable, incoherence
from curation.repairs.locks import LockedConflictError, locked_directions, naming_locks, search_among_unlocked
from curation.repairs.plan import Plan, Plans
from curation.repairs.strategies import DEFAULT_STRATEGY, strategy_named
from curation.violations import Entailment, Violation, ViolationKind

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
        if violation.kind == ViolationKind.ONE_TO_MANY:
            from curation.repairs.disambiguation import plans_for

            plans = [plan for plan in plans_for(violation) if kept.isdisjoint(plan.directions)]
            if not plans:
                blamed = [mapping for mapping in violation.mappings if not kept.isdisjoint(mapping.directions)]
                raise LockedConflictError(f"{violation.summary} Every plan changes a locked mapping.", blamed)
            return Plans(violation, plans[:limit], complete=len(plans) <= limit)
        is_clash = violation.kind == ViolationKind.UNSATISFIABLE
        search = search_among_unlocked(alignment, reasoner, incoherence if is_clash else lambda _: (), kept)
        local = search.narrowed(frozenset(), _goals(violation), lambda one: ranking.cost(search.cost(one)))
        found, complete = local.alternatives(max(limit, _FEWEST_RANKED))
        try:
            ranked = ranking.rank(found, search)
        except Unmendable:  # Locked mappings conflict elsewhere, which is no obstacle to these plans.
            ranked = ranking.rank(found, local)
    plans = [Plan(alignment, directions, reasoner=reasoner) for directions in ranked[:limit]]
    return Plans(violation, plans, complete=complete and len(found) <= limit)


def _goals(violation: Violation) -> list[Goal]:
    """What a plan must do: break at least one entailment of each of these groups."""
    if violation.kind == ViolationKind.UNSATISFIABLE:
        return [(Entailment(iri),) for iri in (*violation.terms, *violation.equivalents)]
    new = tuple(link for link in violation.links if not violation.reasoner.baseline.entails(*link))
    return [new] if violation.kind == ViolationKind.CYCLE else [(link,) for link in new]
