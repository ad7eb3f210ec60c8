"""Terms that cite each other, or the same code."""

from curation.matching.names.identifiers import cross_references
from curation.matching.proposals import Proposals
from curation.matching.registry import register
from curation.matching.task import Task


@register("xrefs", abstains=True, always_reviewed=True)
def citations(task: Task) -> Proposals:
    return cross_references(task.source, task.target, task.exact.pairs)
