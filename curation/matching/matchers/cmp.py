"""Child matching (CMP) of Petrov et al.: parents whose children match. `patterns.py` finds the instances."""

from dataclasses import replace

import numpy as np

from curation.matching.matchers.dm import direct_matches
from curation.matching.patterns import COLOURS, ChildMatches, Links, bridged_synonyms, hierarchies
from curation.matching.proposals import Proposals
from curation.matching.registry import register
from curation.matching.task import Task

_CHANCE, _SUPPORT = 0.05, 1.0


@register("cmp", abstains=True)
def child_matches(task: Task) -> Proposals:
    colours = [hierarchies(colour, task.source, task.target, task.bridges) for colour in COLOURS]
    found = ChildMatches(synonym_links(task), colours, task.settings.penalty).proposals()
    # The score is the best pattern's, as in the paper, but each further one makes the pair more likely.
    strength = np.log1p(found.details["patterns"])
    return replace(found, details={"chance": np.minimum(_CHANCE * strength, 0.3), "support": _SUPPORT * strength})


def synonym_links(task: Task) -> Links:
    direct = direct_matches(task)
    statements = [("DM", direct.pairs, direct.scores), *bridged_synonyms(task.bridges)]
    return Links("synonym", task.source, task.target, statements)
