"""LogMap: anchors from the inverted indexes, then repair and discovery in turn until no context grows."""

from dataclasses import dataclass

import numpy as np

from curation.matching.arrays import as_tuples, pack, unpack
from curation.matching.matchers.isub import Pair, Scorer
from curation.matching.names.exact import same_stems
from curation.matching.proposals import Proposals, listed
from curation.matching.registry import register
from curation.matching.task import Task
from curation.model import Alignment, Evidence, Mapping, Ontology, Relation
from curation.model.progress import track
from curation.text.contradiction import contradiction

_ANCHOR, _VARIANT = 0.5, 0.8
_LARGEST_CONTEXT = 500


@dataclass
class _Context:
    """The classes around one anchor on each side, and those from which to look on."""

    members: tuple[set[int], set[int]]
    active: tuple[set[int], set[int]]


def anchors(task: Task) -> dict[Pair, Evidence]:
    """The pairs that share an entry of the indexes. The score is from 0.5, where no neighbours are alike, to 1."""
    scorer, found = Scorer(task), {}
    for pair, (text, strength) in track(_index_matches(task).items(), "Weighing anchors"):
        mine, theirs = _neighbours(task.source, [pair[0]]), _neighbours(task.target, [pair[1]])
        likeness: dict[int, float] = {}
        for (neighbour, _), score in scorer.alike(mine, theirs):
            if score >= task.settings.expansion_threshold:
                likeness[neighbour] = max(score, likeness.get(neighbour, 0))
        locality = min(1, sum(likeness.values()) / max(min(len(mine), len(theirs)), 1))
        text = f"{text}; {len(likeness)} of {len(mine)} neighbours have similar names"
        score = round(0.5 + 0.25 * locality + 0.25 * strength**2 * (1 + locality) / 2, 3)
        found[pair] = Evidence("logmap", text, score, "LexicalMatching")
    return found


def _index_matches(task: Task) -> dict[Pair, tuple[str, float]]:
    """Equal names, and for the terms that have none, names that are equal in a lexical variant of their words."""
    exact, (source, target) = task.exact, task.lexicons
    places = np.flatnonzero((exact.scores >= _ANCHOR) & task.allows(exact.pairs))
    found = {
        pair: (exact.explain(place).text, float(exact.scores[place]))
        for place, pair in zip(places.tolist(), as_tuples(exact.pairs[places]), strict=True)
    }
    subjects, objects = unpack(exact.pairs[places])
    left, right = same_stems(source, target)
    pairs = pack(source.entity[left], target.entity[right])
    kept = ~np.isin(source.entity[left], subjects) & ~np.isin(target.entity[right], objects) & task.allows(pairs)
    for pair, mine, theirs in zip(as_tuples(pairs[kept]), left[kept].tolist(), right[kept].tolist(), strict=True):
        if not contradiction(source.text[mine], target.text[theirs], languages=(source.tag(mine), target.tag(theirs))):
            found.setdefault(pair, (f"{source.describe(mine)} is a variant of {target.describe(theirs)}", _VARIANT))
    return found


@register("logmap", chance=(0.6, 2))
def logmap(task: Task) -> Proposals:
    """Mappings of earlier rounds are established, and only the newest can be given up in a repair."""
    scorer, active = Scorer(task), anchors(task)
    seen, kept, contexts = set(active), _repaired(task, [], active), []
    for one, other in (_numbers(task, mapping) for mapping in kept):
        contexts.append(_Context(({one}, {other}), ({one}, {other})))
    while contexts:
        relevant = [row for one in track(contexts, "Discovering mappings") for row in _expand(task, scorer, one, seen)]
        kept = _repaired(task, kept, _discovered(task, relevant, kept))
        contexts = [context for context in contexts if any(context.active)]
    equal = {_numbers(task, mapping): mapping.evidence[0] for mapping in kept if mapping.relation is Relation.EXACT}
    return listed(equal, (mapping for mapping in kept if mapping.relation is not Relation.EXACT))


def _discovered(task: Task, relevant: list[tuple[Pair, float]], kept: list[Mapping]) -> dict[Pair, Evidence]:
    """ISub hardly sees a digit, so a class that is mapped already gets no second partner, nor any its near twin."""
    found, (source, target) = {}, task.lexicons
    subjects, objects = ({_numbers(task, mapping)[side] for mapping in kept} for side in (0, 1))
    for (one, other), score in sorted(relevant, key=lambda row: -row[1]):
        if score < task.settings.mapping_threshold or one in subjects or other in objects:
            continue
        allowed = task.allows(pack(np.array([one]), np.array([other])))[0]
        if allowed and not contradiction(source.text[source.starts[one]], target.text[target.starts[other]]):
            subjects.add(one)
            objects.add(other)
            text = f"similar names (ISub {score:.2f}) near a mapped pair"
            found[one, other] = Evidence("logmap", text, round(0.55 * score, 3), "StructuralMatching")
    return found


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


def _repaired(task: Task, kept: list[Mapping], new: dict[Pair, Evidence]) -> list[Mapping]:
    """The established mappings, and what a repair leaves of the new ones: both directions, or one."""
    from curation.repairs import repair

    if not new:
        return kept
    source, target = task.source, task.target
    added = [
        Mapping(source.iris[one], target.iris[other], confidence=evidence.score, evidence=(evidence,))
        for (one, other), evidence in new.items()
    ]
    return list(repair(Alignment(source, target, (*kept, *added)), strategy="logmap", locked=kept).alignment)


def _numbers(task: Task, mapping: Mapping) -> Pair:
    return task.source.numbers[mapping.subject], task.target.numbers[mapping.object]


def _neighbours(ontology: Ontology, entities: list[int]) -> list[int]:
    found = [other for entity in entities for other in (*ontology.parents[entity], *ontology.children[entity])]
    return list(dict.fromkeys(found))[:_LARGEST_CONTEXT]
