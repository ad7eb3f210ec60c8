"""The terms that both ontologies have, as when both import a third."""

import numpy as np

from curation.matching.proposals import Proposals
from curation.matching.registry import register
from curation.matching.task import Task
from curation.model import Evidence


@register("iri", abstains=True)
def same_iris(task: Task) -> Proposals:
    evidence = Evidence("iri", "same identifier", 1.0, "LexicalMatching")
    return Proposals(task.shared_terms, np.ones(len(task.shared_terms)), lambda _: evidence)
