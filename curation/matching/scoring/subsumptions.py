"""Broad and narrow mappings, for the classes that have no equal.

A class is below one of the other ontology if it, or an ancestor, is mapped to that class or has that class's name with
more words. Of all such classes the most telling is taken, or its residual class ("Other ...") if it has one.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from curation.logic.hierarchy import Hierarchy
from curation.matching.arrays import Flags, Numbers, Scores, best, entries, matrix, pack, unpack
from curation.matching.known import turned
from curation.matching.names.containment import containment
from curation.matching.task import Task
from curation.model import Alignment, Evidence, Kind, Mapping, Ontology, Relation
from curation.model.progress import track
from curation.model.wording import quoted
from curation.text.judge import is_residual, is_unspecified, judge

_MOST_STEPS, _TRIED = 5, 3
# The chance of each link of the argument: a name that holds another, a step up, and a residual class.
_BY_NAME, _BY_STEP, _BY_RESIDUE = 0.9, 0.9, 0.9
# What adds to the log of that chance, in the choice among the broader classes.
_MAPPED, _VAGUE, _GENERAL_ANCESTOR, _GENERAL_PARTNER = 0.3, -0.5, -0.15, -0.1


class _Links(NamedTuple):
    """Terms that are at or below a term of the other side."""

    own: Numbers
    other: Numbers
    chance: Scores
    name: Numbers
    """The row of the name that holds the other's; -1 where the two are mapped."""
    held: Numbers


def with_subsumptions(task: Task, alignment: Alignment, relations: Collection[Relation]) -> Alignment:
    """The alignment, and those of the `relations` for each source class that neither it nor a known row maps."""
    if not {Relation.BROAD, Relation.NARROW}.intersection(relations) or not all(map(len, task.lexicons)):
        return alignment
    taken = {mapping.pair for mapping in alignment}
    found: dict[tuple[str, str], Mapping] = {}
    for mapping in _subsumptions(task, [*alignment, *(row for row in task.known.rows if row.directions)], relations):
        if mapping.pair not in taken:
            found.setdefault(mapping.pair, mapping)
    chosen = [found[pair] for pair in sorted(found) if found[pair].weight >= task.settings.threshold]
    taken |= {mapping.pair for mapping in chosen}
    runners_up = {mapping.pair: mapping for mapping in alignment.runners_up}
    if task.settings.runners_up:
        runners_up = found | runners_up
    rest = tuple(runners_up[pair] for pair in sorted(runners_up) if pair not in taken)
    return replace(alignment, mappings=(*alignment, *chosen), runners_up=rest)


def _subsumptions(task: Task, given: list[Mapping], relations: Collection[Relation]) -> Iterator[Mapping]:
    source, target = task.source, task.target
    for side, relation in enumerate((Relation.BROAD, Relation.NARROW)):
        if relation not in relations:
            continue
        stated = [one for one in given if one.relation in (Relation.EXACT, relation)]
        ends = np.array([(source.numbers[one.subject], target.numbers[one.object]) for one in stated], np.int64)
        ends = np.concatenate([ends.reshape(-1, 2), np.column_stack(unpack(task.shared_terms))]).T
        chances = np.concatenate([[one.weight for one in stated], np.ones(len(task.shared_terms))])
        free = [task.mappable[end] & (task.lexicons[end].sorts & Kind.CLASS > 0) for end in (0, 1)]
        free[0][ends[0]] = free[1][ends[1]] = False
        found = list(_closest(task, side, _Links(ends[side], ends[1 - side], chances, *np.full(ends.shape, -1)), free))
        if side:
            # Of the terms below one, only the topmost are news.
            pairs = {one.pair for one in found}
            found = [
                one for one in found if all((up.iri, one.object) not in pairs for up in target[one.subject].parents)
            ]
        yield from map(turned, found) if side else found


def _closest(task: Task, side: int, mapped: _Links, free: list[Flags]) -> Iterator[Mapping]:
    """For each free class of `side`, the closest broader one of the other side."""
    mine, theirs = (task.target, task.source) if side else (task.source, task.target)
    names, their_names = task.lexicons[side], task.lexicons[1 - side]
    name, held, scores, weights = containment(task.similar, side)
    named = names.entity[name], their_names.entity[held], _BY_NAME * scores, name, held
    links = _Links._make(map(np.concatenate, zip(mapped, named, strict=True)))
    terms, places, steps = _reached(mine, links.own, free[side])
    others = links.other[places]
    kept = _is_open(task, side, terms, others) & (links.chance[places] > 0)
    terms, places, others, chances = terms[kept], places[kept], others[kept], _BY_STEP ** steps[kept]
    chances = chances * links.chance[places]
    merits = _merits(mine, theirs, links) + np.log1p(np.append(weights, 0)[their_names.starts[links.other]])
    done, residuals = set(), {} if side else theirs.derived(_residuals)
    for at in track(best(terms, np.log(chances) + merits[places], _TRIED).tolist(), "Finding broader terms"):
        term, other, chance = int(terms[at]), int(others[at]), float(chances[at])
        via, row, their_row = (int(column[places[at]]) for column in (links.own, links.name, links.held))
        if term in done or judge(mine.label_at(term), theirs.label_at(other)).is_opposed:
            continue
        if row >= 0 and judge(names.text[row], their_names.text[their_row]).is_opposed:
            continue
        done.add(term)
        if side and not free[0][other]:
            continue
        text = f"is mapped to {quoted(theirs.label_at(other))}"
        if row >= 0:
            also = f"is also called {quoted(names.text[row])}, which " * (names.text[row] != mine.label_at(via))
            text = f"{also}has all or most of the words of {quoted(their_names.text[their_row])}"
        text = f"{quoted(mine.label_at(term))} {f'is under {quoted(mine.label_at(via))}, which ' * (via != term)}{text}"
        if other in residuals and _is_open(task, side, terms[at : at + 1], np.array([residuals[other]]))[0]:
            other, chance = residuals[other], chance * _BY_RESIDUE
            text += f", of which only the residual class {quoted(theirs.label_at(other))} fits"
        chance = max(round(chance, 3), 0.001)
        evidence = Evidence("hierarchy", text, chance, "StructuralMatching")
        yield Mapping(mine.iris[term], theirs.iris[other], Relation.BROAD, chance, (evidence,))


def _is_open(task: Task, side: int, terms: Numbers, others: Numbers) -> Flags:
    pairs = pack(others, terms) if side else pack(terms, others)
    return task.allows(pairs) & ~task.is_given(pairs)


def _merits(mine: Ontology, theirs: Ontology, links: _Links) -> Scores:
    vague = np.array([is_unspecified(theirs.label_at(other)) for other in links.other.tolist()], bool)
    sizes = [
        np.log([len(ontology.derived(Hierarchy).descendants(term)) for term in terms.tolist()])
        for ontology, terms in ((mine, links.own), (theirs, links.other))
    ]
    merits: Scores = _MAPPED * (links.name < 0) + _VAGUE * vague
    return np.asarray(merits + _GENERAL_ANCESTOR * sizes[0] + _GENERAL_PARTNER * sizes[1])


def _reached(ontology: Ontology, starts: Numbers, wanted: Flags) -> tuple[Numbers, Numbers, Numbers]:
    """Each wanted term at or below a start: the term, the start's place, and the steps between them."""
    size = len(ontology.iris)
    down = matrix(ontology.is_a[:, 1], ontology.is_a[:, 0], (size, size))
    level, found = matrix(np.arange(len(starts)), starts, (len(starts), size)), []
    for step in track(range(_MOST_STEPS + 1), "Following the hierarchy"):
        places, terms, _ = entries(level)
        found.append(np.array([terms, places, np.full(len(terms), step)])[:, wanted[terms]])
        level = level @ down
    terms, places, steps = np.hstack(found)
    nearest = best(pack(terms, places), -steps.astype(float))
    return terms[nearest], places[nearest], steps[nearest]


def _residuals(ontology: Ontology) -> dict[int, int]:
    """For each class that has just one, the child that takes whatever its other children do not."""
    found: dict[int, list[int]] = {}
    for entity in ontology.classes.tolist():
        if is_residual(ontology.label_at(entity)):
            for parent in ontology.parents[entity]:
                found.setdefault(parent, []).append(entity)
    return {parent: children[0] for parent, children in found.items() if len(children) == 1}
