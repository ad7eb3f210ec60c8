"""Terms whose names share their rare words."""

import numpy as np

from curation.matching.arrays import Numbers, distinct
from curation.matching.proposals import Proposals
from curation.matching.registry import Step, register
from curation.matching.task import Task


@register("words", Step.COMPARE, chance=None, least_shown=0.15)
def similar_names(task: Task, pairs: Numbers) -> Proposals:
    # The rejected pairs show which differences matter.
    return task.similar.score(distinct(np.append(pairs, task.known.denied)))
