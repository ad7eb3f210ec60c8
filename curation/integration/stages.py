"""Lines 15 and 16 of Algorithm 1: from any mappings to a safe extension."""

from curation.integration.exclusions import exclusions
from curation.integration.extension import Extension
from curation.integration.groups import settle_groups
from curation.integration.judgement import far_fetched
from curation.integration.reattachment import reattach
from curation.integration.safety import Safety
from curation.logic import Reasoner
from curation.model import Axiom, Direction
from curation.repairs.conflict import Conflict


def make_safe(extension: Extension, alone: Reasoner) -> Safety:
    """Give things up until the check that is returned finds nothing."""
    safety = Safety(extension, alone)

    def in_new_ontology() -> list[Conflict]:
        return safety.incoherence() or far_fetched(extension)

    settle_groups(extension)
    extension.settle(in_new_ontology)
    extension.admit(extension.picked(Direction), in_new_ontology)
    if not extension.settings.exact:
        extension.mend(exclusions(extension, alone))
    extension.settle(safety.conflicts)
    extension.admit(extension.picked(Axiom), safety.conflicts)
    if extension.settings.reattach:
        reattach(extension, alone, safety.conflicts)
    return safety
