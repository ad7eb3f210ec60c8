"""Terms whose names share their rare words."""

from curation.matching.arrays import Numbers
from curation.matching.proposals import Proposals
from curation.matching.registry import Step, register
from curation.matching.task import Task


@register("words", Step.COMPARE, chance=None, least_shown=0.15)
def similar_names(task: Task, pairs: Numbers) -> Proposals:
    return task.similar.score(pairs)
