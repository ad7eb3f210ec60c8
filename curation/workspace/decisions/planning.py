"""The plans that a workspace offers: those of `repairs`, held to what its curators have decided."""

from collections.abc import Sequence
from dataclasses import replace

from curation.logic import Reasoner
from curation.model import Alignment, Direction, Mapping
from curation.model.errors import RepairError
from curation.model.progress import track
from curation.repairs import Plan, Plans, revise
from curation.repairs.disambiguation import Policy, has_clear_best, plan_by
from curation.repairs.planning import ranked_plans
from curation.violations import Violation, ViolationKind
from curation.workspace.decisions import drafts
from curation.workspace.decisions.edition import directions_of
from curation.workspace.decisions.preview import Preview
from curation.workspace.decisions.state import State


def plans(state: State, violation: Violation, limit: int) -> Plans:
    def plans_sparing(locked: Sequence[Mapping]) -> Plans:
        aside = frozenset[Direction]().union(*state.aside.values())
        return ranked_plans(violation, limit, directions_of(locked), set_aside=aside, allowed=state.allowed)

    def harms(plan: Plan) -> tuple[bool, bool]:
        """Only a plan that adds a mapping can make a term unsatisfiable, or give it a new parent."""
        if not plan.added:
            return False, False
        preview = _preview(state, [plan])
        return preview.harmful, bool(preview.of_kind(ViolationKind.NEW_SUBSUMPTION)[0])

    try:
        found = plans_sparing(drafts.spared(state))
    except RepairError:
        found = plans_sparing(())
    return Plans(violation, sorted(found, key=harms), complete=found.complete)


def repair_plan(state: State) -> Plan:
    directions = frozenset().union(*state.aside.values())
    return Plan(state.proposals, directions, title="Confirm what is set aside", reasoner=state.reasoner)


def policy_plans(state: State, policy: Policy, sides: Sequence[str]) -> tuple[Plan, ...]:
    """A mapping can be in one group of each side, so each side is settled on what the one before has left."""
    found: list[Plan] = []
    for side in sides:
        now = _after(state, found)
        locked = directions_of(drafts.spared(now))
        promised = {one for plan in found if plan.violation for one in plan.violation.directions}
        groups = [group for group in now.violations.of_kind(ViolationKind.ONE_TO_MANY) if group.side == side]
        offered = [
            replace(plan_by(policy, group, locked=locked), violation=group)
            for group in track(groups, "Applying the policy")
            if policy != "best" or has_clear_best(group, locked=locked)
        ]
        found += _harmless(now, [plan for plan in offered if plan.directions and promised.isdisjoint(plan.directions)])
    return tuple(found)


def revisions(state: State) -> Alignment:
    alignment = state.alignment
    rejected = state.mappings(pair for pair in state.rulings if pair in state.edition.rows and not state.rows(pair))
    proposals = revise(replace(alignment, removed=(*alignment.removed, *rejected)))
    accepted = sorted(directions_of(drafts.accepted(state)))
    implied = Reasoner.between(*alignment.ontologies).changed(add=accepted) if accepted and proposals else None
    return proposals.with_mappings(
        one
        for one in proposals
        if one.pair not in state.rulings
        and not state.exported(one.pair)
        and not (
            implied
            and all(implied.entails(*way) and way.sub not in implied.newly_unsatisfiable() for way in one.directions)
        )
    )


def _harmless(state: State, offered: list[Plan]) -> list[Plan]:
    """The plans that, one after another, make no term unsatisfiable and put no accepted mappings in conflict."""
    if not offered:
        return []
    preview = _preview(state, offered)
    if not (preview.contested or preview.broken):
        return offered
    if len(offered) == 1:
        return []
    first = _harmless(state, offered[: len(offered) // 2])
    return first + _harmless(_after(state, first), offered[len(offered) // 2 :])


def _after(state: State, applied: Sequence[Plan]) -> State:
    return state.after([drafts.applying(state, applied, "").step(state, "", "", "")]) if applied else state


def _preview(state: State, applied: Sequence[Plan]) -> Preview:
    return Preview(state, _after(state, applied), None, (), lambda _: None)
