"""The first lines of Algorithms 2 and 3: settle the one-to-many groups."""

from collections.abc import Iterator
from functools import partial

from curation.integration.extension import Extension
from curation.logic import Reasoner
from curation.model.progress import track
from curation.repairs.conflict import Conflict
from curation.repairs.disambiguation import plan_by, plans_for
from curation.repairs.plan import Plan
from curation.violations import Violation, multiplicity


def settle_groups(extension: Extension) -> None:
    settings, locked = extension.settings, extension.locked
    for side, policy in (("target", settings.many_to_one or "weaken"), ("source", settings.one_to_many)):
        plans = []
        for group in track(_groups(extension, side), "Settling one-to-many groups"):
            suggested = plan_by(policy, group, locked=locked, threshold=settings.label_threshold)
            plan = extension.ask(group.key, group, suggested, partial(_other_plans, group, extension))
            plans.append((plan, _conflict(group)))
        extension.rewrite(plans)
    # Accepted or allowed, these would make two classes of the knowledge base equal.
    extension.rewrite((plan_by("weaken", group), _conflict(group)) for group in _groups(extension, "target"))


def _groups(extension: Extension, side: str) -> list[Violation]:
    """Terms that are equal already, as an earlier integration leaves them, are one term and no group."""
    apart = Reasoner.between(extension.kb, extension.new)
    groups = (group for group in multiplicity.find(extension.alignment, extension.reasoner) if group.side == side)
    return [
        group
        for group in groups
        if not all(apart.entails(group.terms[1], iri) and apart.entails(iri, group.terms[1]) for iri in group.terms[2:])
    ]


def _other_plans(group: Violation, extension: Extension) -> Iterator[Plan]:
    yield from plans_for(group, locked=extension.locked, threshold=extension.settings.label_threshold)
    if group.side == "source":
        yield plan_by("allow", group)


def _conflict(group: Violation) -> Conflict:
    return Conflict(group.kind, group.terms, side=group.side)
