"""Terms that have a name in common."""

from curation.matching.proposals import Proposals
from curation.matching.registry import register
from curation.matching.task import Task


@register("exact", chance=None, always_reviewed=True)
def equal_names(task: Task) -> Proposals:
    return task.exact
