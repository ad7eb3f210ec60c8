"""How the plans for one violation differ from each other."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from curation.model import Mapping
from curation.repairs import Plan
from curation.violations.wording import mapping_in_words, ontology_name


class Edit(NamedTuple):
    verb: str
    what: str
    mapping: Mapping | None = None
    """The one that it takes from."""


def contrast(plans: Sequence[Plan]) -> dict[Plan, list[Edit]]:
    """Each plan's edits, the rarest first. Where what it spares is rarer still, "Keep" comes before them."""
    found = {plan: _edits(plan) for plan in plans}
    plans_with = Counter(edit for edits in found.values() for edit in edits)
    for plan, edits in found.items():
        edits.sort(key=plans_with.__getitem__)
        touched = {None, *(edit.mapping for edit in edits)}
        spared = next((edit for edit, _ in plans_with.most_common() if edit.mapping not in touched), None)
        if edits and spared and not plan.title and len(plans) - plans_with[spared] < plans_with[edits[0]]:
            edits.insert(0, Edit("Keep", _said(plan, spared.mapping), spared.mapping))
    return found


def _edits(plan: Plan) -> list[Edit]:
    dropped = f"Drop from {ontology_name(plan.alignment, 'target')}"
    return [
        *(Edit("Remove", _said(plan, one), one) for one in plan.removed),
        *(Edit("Weaken to", _said(plan, one.without(plan.directions)), one) for one in plan.weakened),
        *(Edit(dropped, axiom.sentence(plan.alignment.label)) for axiom in plan.dropped_axioms),
        *(Edit("Add", _said(plan, one)) for one in plan.added),
    ]


def _said(plan: Plan, mapping: Mapping | None) -> str:
    return mapping_in_words(plan.alignment, mapping).replace(") is the same as ", ") = ") if mapping else ""
