"""Source matching (SMP) of Petrov et al.: synonyms in a background source."""

import numpy as np

from curation.matching.arrays import distinct, find
from curation.matching.proposals import Proposals
from curation.matching.registry import register
from curation.matching.task import Task
from curation.model import Evidence
from curation.model.vocabulary import short_id


@register("smp", chance=None, abstains=True)
def shared_synonyms(task: Task) -> Proposals:
    """Terms that stand for one term of a source. Several sources add up by Disj."""
    crossings = [bridge.synonyms for bridge in task.bridges]
    pairs = distinct(np.concatenate([np.zeros(0, np.int64), *(crossing.pairs for crossing in crossings)]))
    doubt, cited = np.ones(len(pairs)), np.zeros(len(pairs))
    for bridge, crossing in zip(task.bridges, crossings, strict=True):
        places = find(pairs, crossing.pairs)
        doubt[places] *= 1 - bridge.reliability * crossing.scores
        cited[places] = np.maximum(cited[places], crossing.cited)

    def explain(place: int) -> Evidence:
        terms = []
        for bridge, crossing in zip(task.bridges, crossings, strict=True):
            if (at := find(crossing.pairs, pairs[place : place + 1])[0]) >= 0:
                third = int(crossing.third[at])
                terms.append(f"{short_id(bridge.ontology.iris[third])} “{bridge.ontology.label_at(third)}”")
        text = f"both are {'synonyms of' if not cited[place] else 'linked, with a cross-reference, to'} "
        score = round(float(1 - doubt[place]), 3)
        return Evidence("smp", text + " and of ".join(terms), score, "BackgroundKnowledgeBasedMatching")

    return Proposals(pairs, 1 - doubt, explain)
