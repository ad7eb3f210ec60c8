"""The minimal plans for one violation."""

from collections.abc import Iterable
from itertools import groupby

from curation.logic import Hierarchy
from curation.model import Mapping
from curation.model.chains import Allowed
from curation.model.errors import UsageError
from curation.model.progress import Progress, reporting
from curation.repairs import collisions
from curation.repairs.conflict import Conflict, unsatisfiable
from curation.repairs.disambiguation import plans_for
from curation.repairs.engine import Unmendable, incoherence
from curation.repairs.locks import LockedConflictError, locked_directions, naming_locks, search_among_unlocked
from curation.repairs.plan import Plan, Plans, has_equal_labels
from curation.repairs.strategy import DEFAULT_STRATEGY, strategy_named
from curation.violations import Violation, ViolationKind

_FEWEST_RANKED = 10
"""The cheapest plan need not rank first, so even a short list is cut from a longer one."""
_FEW_LINKS = 10
"""Added to each count, so that a handful of links never outweighs the labels."""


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
    if not isinstance(violation, Violation):
        raise UsageError(f"expected one violation, such as detect(alignment)[0], not {type(violation).__name__}")
    if not isinstance(limit, int) or limit < 1:
        raise UsageError(f"limit must be a whole number, 1 or more, not {limit!r}")
    ranking, kept = strategy_named(strategy, violation.alignment), locked_directions(locked)
    alignment, reasoner = violation.alignment, violation.reasoner
    with reporting(progress), naming_locks(alignment):
        if violation.kind == ViolationKind.COLLISION:
            return collisions.plans_for(violation, ranking, kept, limit, Allowed())
        if violation.kind == ViolationKind.ONE_TO_MANY:
            plans = [plan for plan in plans_for(violation) if kept.isdisjoint(plan.directions)]
            if not plans:
                blamed = [mapping for mapping in violation.mappings if not kept.isdisjoint(mapping.directions)]
                raise LockedConflictError(f"{violation.summary} Every plan changes a locked mapping.", blamed)
            return Plans(violation, plans[:limit], complete=len(plans) <= limit)
        is_clash = violation.kind == ViolationKind.UNSATISFIABLE
        search = search_among_unlocked(ranking, reasoner, incoherence if is_clash else lambda _: (), kept)
        local = search.narrowed(frozenset(), _goals(violation))
        best = local.settle(lambda conflicts: ranking.pick(conflicts, local).items)
        found, complete = local.alternatives(max(limit, _FEWEST_RANKED), best)
        try:
            merit = ranking.merit(found, search)
        except Unmendable:  # Locked mappings conflict elsewhere, which is no obstacle to these plans.
            merit = ranking.merit(found, local)
        plans = []
        for _, equals in groupby(sorted(found, key=merit), key=merit):
            if len(plans) < limit:
                tied = [Plan(alignment, one, reasoner=reasoner, _cost=ranking.cost(one)) for one in equals]
                plans += sorted(tied, key=_harm) if tied[1:] else tied
    return Plans(violation, plans[:limit], complete=complete and len(found) <= limit)


def _harm(plan: Plan) -> int:
    """Equally good plans go by the links that they lose. Those of a pair with equal labels count tenfold."""
    equal = any(has_equal_labels(plan.alignment, mapping) for mapping in (*plan.removed, *plan.weakened))
    return (_links_lost(plan) + _FEW_LINKS) * (10 if equal else 1)


def _links_lost(plan: Plan) -> int:
    if not plan.after.is_heavy:
        return sum(len(gone) for _, gone in plan._losses())

    def reach(iri: str, way: str) -> int:
        homes = (one for one in plan.after.theory.ontologies if iri in one)
        return sum(len(getattr(one.derived(Hierarchy), way)(one.numbers[iri])) for one in homes)

    # Counting would take seconds for each plan, so the links that pass through its directions stand in.
    return sum(reach(sub, "descendants") * reach(sup, "ancestors") for sub, sup in plan.directions)


def _goals(violation: Violation) -> list[Conflict]:
    """What a plan must end."""
    if violation.kind == ViolationKind.UNSATISFIABLE:
        return list(map(unsatisfiable, (*violation.terms, *violation.equivalents)))
    if violation.kind == ViolationKind.CYCLE:
        return [Conflict(violation.kind, violation.terms)]
    new = (link for link in violation.links if not violation.reasoner.baseline.entails(*link))
    return [Conflict(ViolationKind.NEW_SUBSUMPTION, link) for link in new]
