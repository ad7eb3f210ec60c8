"""Child matching (CMP) of Petrov et al.: parents whose children match. `patterns.py` finds the instances."""

from curation.matching.matchers.dm import direct_matches
from curation.matching.patterns import COLOURS, ChildMatches, Links, bridged_synonyms, hierarchies
from curation.matching.proposals import Proposals
from curation.matching.registry import register
from curation.matching.task import Task


@register("cmp", chance=(0.05, 1), abstains=True)
def child_matches(task: Task) -> Proposals:
    colours = [hierarchies(colour, task.source, task.target, task.bridges) for colour in COLOURS]
    return ChildMatches(synonym_links(task), colours, task.settings.penalty).proposals()


def synonym_links(task: Task) -> Links:
    direct = direct_matches(task)
    statements = [("DM", direct.pairs, direct.scores), *bridged_synonyms(task.bridges)]
    return Links("synonym", task.source, task.target, statements)
