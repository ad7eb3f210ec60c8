"""LogMap: anchors from the inverted indexes, then repair and discovery in turn until no context grows."""

from dataclasses import dataclass

import numpy as np

from curation.matching.arrays import as_tuples
from curation.matching.matchers.isub import Pair, Scorer
from curation.matching.proposals import Proposals, listed
from curation.matching.registry import register
from curation.matching.task import Task
from curation.model import Alignment, Evidence, Mapping, Ontology
from curation.model.progress import track

_ANCHOR = 0.5
_LARGEST_CONTEXT = 500


@dataclass
class _Context:
    """The classes around one anchor on each side, and those from which to look on."""

    members: tuple[set[int], set[int]]
    active: tuple[set[int], set[int]]


def anchors(task: Task) -> dict[Pair, Evidence]:
    """The pairs that share a name. The score is from 0.5, where no neighbours are alike, to 1, where all are."""
    scorer, found = Scorer(task), {}
    places = np.flatnonzero(task.exact.scores >= _ANCHOR)
    for place, pair in zip(
        track(places.tolist(), "Weighing anchors"), as_tuples(task.exact.pairs[places]), strict=True
    ):
        mine, theirs = _neighbours(task.source, [pair[0]]), _neighbours(task.target, [pair[1]])
        likeness: dict[int, float] = {}
        for (neighbour, _), score in scorer.alike(mine, theirs):
            if score >= task.settings.expansion_threshold:
                likeness[neighbour] = max(score, likeness.get(neighbour, 0))
        locality = min(1, sum(likeness.values()) / max(min(len(mine), len(theirs)), 1))
        text = f"{task.exact.explain(place).text}; {len(likeness)} of {len(mine)} neighbours have similar names"
        score = round(0.5 + 0.25 * locality + 0.25 * float(task.exact.scores[place]) ** 2 * (1 + locality) / 2, 3)
        found[pair] = Evidence("logmap", text, score, "LexicalMatching")
    return found


@register("logmap", chance=(0.6, 2))
def logmap(task: Task) -> Proposals:
    """Mappings of earlier rounds are established, and only the newest can be given up in a repair."""
    scorer, established = Scorer(task), dict[Pair, Evidence]()
    active = anchors(task)
    seen, kept = set(active), list[Mapping]()
    contexts = None
    while contexts is None or contexts or active:
        kept, survivors = _repaired(task, kept, active)
        established |= survivors
        if contexts is None:
            contexts = [_Context(({one}, {other}), ({one}, {other})) for one, other in survivors]
        active = {}
        for context in track(contexts, "Discovering mappings"):
            for pair, score in _expand(task, scorer, context, seen):
                if score >= task.settings.mapping_threshold:
                    text = f"similar names (ISub {score:.2f}) near a mapped pair"
                    active[pair] = Evidence("logmap", text, round(0.55 * score, 3), "StructuralMatching")
        contexts = [context for context in contexts if any(context.active)]
    return listed(established)


def _expand(task: Task, scorer: Scorer, context: _Context, seen: set[Pair]) -> list[tuple[Pair, float]]:
    """Add the neighbours of the active classes, and make those in a new, relevant pair the active ones."""
    for ontology, members, active in zip((task.source, task.target), context.members, context.active, strict=True):
        if len(members) < _LARGEST_CONTEXT:
            members.update(_neighbours(ontology, sorted(active)))
    relevant = [
        (pair, score)
        for pair, score in scorer.alike(*map(sorted, context.members))
        if pair not in seen and score >= task.settings.expansion_threshold
    ]
    seen.update(pair for pair, _ in relevant)
    context.active = {pair[0] for pair, _ in relevant}, {pair[1] for pair, _ in relevant}
    return relevant


def _repaired(task: Task, kept: list[Mapping], new: dict[Pair, Evidence]) -> tuple[list[Mapping], dict[Pair, Evidence]]:
    """The mappings after a repair, and the new pairs of which at least one direction is left."""
    from curation.repairs import repair

    if not new:
        return kept, {}
    source, target = task.source, task.target
    added = {pair: Mapping(source.iris[pair[0]], target.iris[pair[1]], confidence=new[pair].score) for pair in new}
    mended = repair(Alignment(source, target, (*kept, *added.values())), strategy="logmap", locked=kept).alignment
    left = {mapping.pair for mapping in mended}
    return list(mended), {pair: new[pair] for pair, mapping in added.items() if mapping.pair in left}


def _neighbours(ontology: Ontology, entities: list[int]) -> list[int]:
    found = [other for entity in entities for other in (*ontology.parents[entity], *ontology.children[entity])]
    return list(dict.fromkeys(found))[:_LARGEST_CONTEXT]
