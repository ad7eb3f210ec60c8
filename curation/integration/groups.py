"""The first lines of Algorithms 2 and 3: settle the one-to-many groups."""

from collections.abc import Iterator
from functools import partial

from curation.integration.choices import Choice
from curation.integration.extension import Extension
from curation.logic import Reasoner
from curation.model import Direction
from curation.model.progress import track
from curation.repairs.conflict import Conflict, Item
from curation.repairs.disambiguation import groups_of, plan_by, plans_for
from curation.repairs.plan import Plan
from curation.repairs.ranking import Advice
from curation.violations import Violation


def settle_groups(extension: Extension) -> None:
    for side in ("target", "source"):
        protected = {way for way in extension.alignment.directions if extension.is_protected(way)}
        advice = Advice(extension.alignment, protected, threshold=extension.settings.label_threshold)
        plans = []
        for group in track(_groups(extension, side), "Settling one-to-many groups"):
            if not all(map(extension.is_kept, group.directions)):
                others = partial(group_plans, extension, group, advice)
                suggested = suggestion(extension, group, advice)
                plans.append((extension.ask(Choice(group.key, group, suggested, _conflict(group), others)), group))
        _apply(extension, plans)
    # Accepted or allowed, these would make two classes of the knowledge base equal.
    kept = set(filter(extension.is_kept, extension.alignment.directions))
    _apply(extension, [(plan_by("weaken", group, locked=kept), group) for group in _groups(extension, "target")])


def suggestion(extension: Extension, group: Violation, advice: Advice) -> Plan:
    settings = extension.settings
    policy = (settings.many_to_one or "weaken") if group.side == "target" else (settings.one_to_many or "best")
    return plan_by(policy, group, locked=_locked(extension, group), threshold=settings.label_threshold, advice=advice)


def group_plans(extension: Extension, group: Violation, advice: Advice) -> Iterator[Plan]:
    """Those that go against no other decision."""
    for plan in plans_for(group, advice, locked=_locked(extension, group)):
        if all(extension.barred.isdisjoint(mapping.directions) for mapping in plan.added):
            yield plan
    if group.side == "source":
        yield plan_by("allow", group)


def _locked(extension: Extension, group: Violation) -> set[Direction]:
    return {way for way in group.directions if extension.is_protected(way, but_for=group.key)}


def _groups(extension: Extension, side: str) -> list[Violation]:
    """Terms that are equal already, as an earlier integration leaves them, are one term and no group."""
    apart = Reasoner.between(extension.kb, extension.new)
    groups = (group for group in groups_of(extension.alignment, extension.reasoner) if group.side == side)
    return [
        group
        for group in groups
        if not all(apart.entails(group.terms[1], iri) and apart.entails(iri, group.terms[1]) for iri in group.terms[2:])
    ]


def _apply(extension: Extension, plans: list[tuple[Plan, Violation]]) -> None:
    gone: dict[Item, Conflict] = {way: _conflict(group) for plan, group in plans for way in sorted(plan.directions)}
    extension.advised.update(way for _, group in plans for way in group.directions)
    extension.edit(gone, added=(mapping for plan, _ in plans for mapping in plan.added))


def _conflict(group: Violation) -> Conflict:
    return Conflict(group.kind, group.terms, side=group.side)
