"""Lines 15 and 16 of Algorithm 1: from any mappings to a safe extension."""

from curation.integration.exclusions import exclusions
from curation.integration.extension import Extension
from curation.integration.groups import settle_groups
from curation.integration.judgement import far_fetched
from curation.integration.mending import admit, mend, settle
from curation.integration.reattachment import reattach
from curation.integration.safety import Safety
from curation.logic import Reasoner
from curation.model import Direction
from curation.repairs.conflict import Conflict
from curation.violations import ViolationKind


def make_safe(extension: Extension, alone: Reasoner) -> Safety:
    """Give things up until the check that is returned finds nothing."""
    safety = Safety(extension, alone)

    def in_new_ontology() -> list[Conflict]:
        return safety.incoherence() or far_fetched(extension)

    def anywhere() -> list[Conflict]:
        return safety.conflicts() or far_fetched(extension)

    def lost_directions() -> list[Direction]:
        """What a group's plan gave up was never a matter of safety, and does not come back."""
        lost = extension.lost.items()
        return [item for item, why in lost if isinstance(item, Direction) and why.kind != ViolationKind.ONE_TO_MANY]

    settle_groups(extension)
    settle(extension, in_new_ontology)
    admit(extension, lost_directions(), in_new_ontology)
    if not extension.settings.exact:
        mend(extension, exclusions(extension, alone))
    settle(extension, anywhere)
    admit(extension, [*extension.dropped_axioms, *lost_directions()], anywhere)
    if extension.settings.reattach:
        reattach(extension, alone, safety.conflicts)
    return safety
