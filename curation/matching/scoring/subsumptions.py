"""Broad and narrow mappings, for the classes that have no equal.

Of the candidates that `broader` finds, the likeliest is taken, or its residual class ("Other ...") if it has one.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from curation.matching.arrays import Flags, best, chances, totals, unpack
from curation.matching.known import turned
from curation.matching.names.exact import is_abbreviation
from curation.matching.scoring.broader import Arguments, Broader, Mapped, Reason, is_open
from curation.matching.scoring.weights import BROADER
from curation.matching.task import Task
from curation.model import Alignment, Evidence, Kind, Mapping, Ontology, Relation
from curation.model.progress import track
from curation.model.wording import quoted
from curation.text.judge import Meaning, is_residual, judge

_TRIED, _BY_RESIDUE = 3, 0.9
_SECOND = 0.2
"""From this chance of being just above the term, a candidate in another branch is given too."""


def with_subsumptions(task: Task, alignment: Alignment, relations: Collection[Relation]) -> Alignment:
    """The alignment, and those of the `relations` for each source class that neither it nor a known row maps."""
    if not {Relation.BROAD, Relation.NARROW}.intersection(relations) or not all(map(len, task.lexicons)):
        return alignment
    taken = {mapping.pair for mapping in alignment}
    found: dict[tuple[str, str], Mapping] = {}
    for mapping in _subsumptions(task, [*alignment, *(row for row in task.known.rows if row.directions)], relations):
        if mapping.pair not in taken and mapping.weight > getattr(found.get(mapping.pair), "weight", 0):
            found[mapping.pair] = mapping
    chosen = [found[pair] for pair in sorted(found) if found[pair].weight >= task.settings.threshold]
    taken |= {mapping.pair for mapping in chosen}
    runners_up = {mapping.pair: mapping for mapping in alignment.runners_up}
    if task.settings.runners_up:
        runners_up = found | runners_up
    rest = tuple(runners_up[pair] for pair in sorted(runners_up) if pair not in taken)
    return replace(alignment, mappings=(*alignment, *chosen), runners_up=rest)


def broader_classes(task: Task, side: int, given: Collection[Mapping]) -> tuple[Broader, Flags]:
    """For the classes of that side which no `given` row maps; and the other side's classes of that kind."""
    stated = [one for one in given if one.relation in (Relation.EXACT, (Relation.BROAD, Relation.NARROW)[side])]
    ends = np.array([(task.source.numbers[one.subject], task.target.numbers[one.object]) for one in stated], np.int64)
    ends = np.concatenate([ends.reshape(-1, 2), np.column_stack(unpack(task.shared_terms))]).T
    weights = np.concatenate([[one.weight for one in stated], np.ones(len(task.shared_terms))])
    free = [task.mappable[end] & (task.lexicons[end].sorts & Kind.CLASS > 0) for end in (0, 1)]
    free[0][ends[0]] = free[1][ends[1]] = False
    return Broader(task, side, Mapped(ends[side], ends[1 - side], weights), free[side]), free[1 - side]


def _subsumptions(task: Task, given: list[Mapping], relations: Collection[Relation]) -> Iterator[Mapping]:
    if Relation.BROAD in relations:
        yield from _closest(task, 0, broader_classes(task, 0, given)[0])
    if Relation.NARROW in relations:
        candidates, free = broader_classes(task, 1, given)
        found = [one for one in _closest(task, 1, candidates) if free[task.source.numbers[one.object]]]
        pairs = {one.pair for one in found}
        # Of the terms below one, only the topmost are news.
        for one in found:
            if all((up.iri, one.object) not in pairs for up in task.target[one.subject].parents):
                yield turned(one)


def _closest(task: Task, side: int, candidates: Broader) -> Iterator[Mapping]:
    mine, theirs = (task.target, task.source) if side else (task.source, task.target)
    found, lower, upper = candidates.best, candidates.lower, candidates.upper
    scores = BROADER["constant"] + np.sum(
        [BROADER[name] * values for name, values in candidates.measures.items()], axis=0
    )
    direct = chances(found.term, scores)
    # A class that is above the right one is broader too.
    broader = direct + totals(upper, direct[lower], len(direct))
    # F1 gains from a chance of one in five, which the root puts at the default threshold. Narrow mappings need more.
    confidences = np.maximum(found.chance, broader if side else np.sqrt(broader))
    are_nested, residuals = (
        {*zip(lower.tolist(), upper.tolist(), strict=True)},
        {} if side else theirs.derived(residual_classes),
    )
    chosen: dict[int, list[int]] = {}
    for at in track(best(found.term, direct, _TRIED).tolist(), "Finding broader terms"):
        term, other, chance = int(found.term[at]), int(found.other[at]), float(confidences[at])
        earlier = chosen.setdefault(term, [])
        if earlier and (
            direct[at] < _SECOND or any((at, one) in are_nested or (one, at) in are_nested for one in earlier)
        ):
            continue
        labels = judge(mine.label_at(term), theirs.label_at(other))
        if labels.is_opposed or labels.meaning is Meaning.BROADER or not (text := _why(task, side, found, at)):
            continue
        if labels.meaning is Meaning.SAME and is_abbreviation(mine.label_at(term)):
            continue  # "Bv" lost to "BV", and is no kind of it.
        earlier.append(at)
        if other in residuals and is_open(task, side, np.array([term]), np.array([residuals[other]]))[0]:
            other, chance = residuals[other], chance * _BY_RESIDUE
            text += f", of which only the residual class {quoted(theirs.label_at(other))} fits"
        chance = max(round(chance, 3), 0.001)
        evidence = Evidence("hierarchy", text, chance, "StructuralMatching")
        yield Mapping(mine.iris[term], theirs.iris[other], Relation.BROAD, chance, (evidence,))


def _why(task: Task, side: int, found: Arguments, at: int) -> str | None:
    """The argument in words; None if the two names that it rests on are opposed."""
    mine, theirs = (task.target, task.source) if side else (task.source, task.target)
    term, other, via = (int(column[at]) for column in (found.term, found.other, found.via))
    own, broader = quoted(mine.label_at(term)), quoted(theirs.label_at(other))
    if found.reason[at] == Reason.HEAD:
        return f"{own} has the head word of {quoted(theirs.label_at(via))}, which is under {broader}"
    if found.reason[at] == Reason.SIBLING:
        return f"{own} is beside {quoted(mine.label_at(via))}, which is mapped to a child of {broader}"
    text = f"is mapped to {broader}"
    if found.reason[at] == Reason.NAMED:
        name, held = task.lexicons[side].text[found.name[at]], task.lexicons[1 - side].text[found.held[at]]
        if judge(name, held).is_opposed:
            return None
        also = f"is also called {quoted(name)}, which " * (name != mine.label_at(via))
        text = f"{also}has all or most of the words of {quoted(held)}"
    return f"{own} {f'is under {quoted(mine.label_at(via))}, which ' * (via != term)}{text}"


def residual_classes(ontology: Ontology) -> dict[int, int]:
    """For each class that has just one, the child that takes whatever its other children do not."""
    found: dict[int, list[int]] = {}
    for entity in ontology.classes.tolist():
        if is_residual(ontology.label_at(entity)):
            for parent in ontology.parents[entity]:
                found.setdefault(parent, []).append(entity)
    return {parent: children[0] for parent, children in found.items() if len(children) == 1}
