"""Direct matching (DM) of Petrov et al.: the terms that share a name are synonyms."""

import numpy as np

from curation.matching.proposals import Proposals
from curation.matching.registry import register
from curation.matching.task import Task
from curation.model import Evidence

_DIRECT = 0.5


@register("dm", chance=(0.5, 1))
def direct_matches(task: Task) -> Proposals:
    kept = np.flatnonzero(task.exact.scores >= _DIRECT)

    def explain(place: int) -> Evidence:
        return Evidence("dm", task.exact.explain(int(kept[place])).text, 1.0, "LexicalMatching")

    return Proposals(task.exact.pairs[kept], np.ones(len(kept)), explain)
