"""The rules that depend on what exists: those for individuals, for keys, and for the universal property.

If a class lies within one individual and has a member, then that individual is in it. Individuals exist, and so does
all that their contexts draw on. Any other class may be empty, so what follows from its having a member is worked out in
a copy of the saturation, and is kept only for that class (Kazakov, Krötzsch and Simančík, "Practical reasoning with
nominals in the EL family of description logics").
"""

from collections import defaultdict
from collections.abc import Container, Iterator
from itertools import product

import numpy as np

from curation.logic.concepts import AND, BOTTOM, TOP
from curation.logic.derivation import Fact, Inference
from curation.logic.kernel import CASE, INHERIT
from curation.logic.proofs import Prover
from curation.logic.saturation import Saturation
from curation.logic.theory import as_array
from curation.model.progress import track

_MOST_WORK = 100_000_000
"""The trials in which classes are supposed to have a member, times the edges that each copies."""

_Conditional = tuple[int, int, Inference]
"""If the first atom has a member, the inference holds for the second."""


def applies(saturation: Saturation) -> bool:
    return bool(saturation.theory.individuals or saturation.tables.everywhere)


def work_out(saturation: Saturation) -> None:
    """Add what these rules give to a saturation that has been worked out for all terms."""
    theory, waiting = saturation.theory, _settle(saturation, [])
    if not (terms := _worth_supposing(saturation, waiting)):
        return
    existing = [atom for atom in (TOP, *theory.individuals) if not saturation.graph.clash[atom]]
    named, trials = as_array(theory.named), _MOST_WORK // len(saturation.edges()[0])
    # Mostly nothing follows, which one trial shows for many terms at once.
    for group in track(iter(groups := [terms]), "Reasoning about individuals"):
        if not (group := [term for term in group if not saturation.graph.clash[term]]):
            continue
        if (trials := trials - 1) < 0:
            saturation.is_bounded = True
            return
        trial, atoms = saturation.changed(saturation.active, whole=False), np.array(group, np.int32)
        _settle(trial, group)
        clashes = [(atom, BOTTOM) for atom in (*group, *existing) if trial.graph.clash[atom]]
        if not clashes and (trial.checksums(atoms, named) == saturation.checksums(atoms, named)).all():
            continue
        if group[1:]:
            groups += group[: len(group) // 2], group[len(group) // 2 :]
            continue
        gained = np.intersect1d(named, np.setdiff1d(trial.subsumers(group[0]), saturation.subsumers(group[0])))
        goals, prove = clashes[:1] or [(group[0], atom) for atom in gained.tolist()], Prover(trial).prove
        saturation.assume((group[0], Inference("supposed", (), goal[1], lemma=prove(goal))) for goal in goals)
        saturation.work_out(atoms)


def _settle(saturation: Saturation, supposed: list[int]) -> list[_Conditional]:
    """Apply the rules, given that the `supposed` atoms have members. Gives those that wait for others to have one."""
    existing = [*supposed, TOP, *saturation.theory.individuals]
    while True:
        saturation.work_out(np.array(existing, np.int32))
        found, waiting, ends, unneeded = list(_keys(saturation)), [], set(existing), set[int]()
        for condition, atom, inference in _conditionals(saturation):
            came_from = _dependants(saturation, condition, unneeded, ends)
            if (witness := next(reversed(came_from))) in ends:
                borrowed = (*_path(saturation, witness, came_from), *inference.borrowed)
                found.append((atom, inference._replace(borrowed=borrowed)))
            else:
                waiting.append((condition, atom, inference))
                unneeded.update(came_from)
        if not found:
            return waiting
        saturation.assume(found)


def _conditionals(saturation: Saturation) -> Iterator[_Conditional]:
    theory, graph = saturation.theory, saturation.graph
    for filler, atom, tags in saturation.tables.everywhere:
        if graph.entered[filler] and not graph.clash[filler] and atom not in saturation.facts(TOP):
            yield filler, TOP, Inference("exists", (), atom, tags)
    source, target, letter, _ = saturation.edges()
    source, target = source[is_told := letter == INHERIT], target[is_told]
    within, reached = saturation.mask([]), (individuals := saturation.mask(theory.individuals))
    while len(new := target[reached[source]]) and len(new := new[~within[new]]):
        within[new], reached = True, saturation.mask(new)
    atoms = np.flatnonzero(within[: len(graph.size)] & (graph.entered != 0) & (graph.clash == 0)).astype(np.int32)
    atoms, owners = saturation.all_subsumers(atoms, individuals)
    # The end of an asserted link is the individual and its range, and has no fact of its own but itself.
    is_end = saturation.mask(theory.concepts.with_shape[AND]) & ~saturation.mask([*theory.patterns.pairs])
    has_news = graph.size[atoms] > graph.size[owners] + is_end[atoms]
    for atom, owner in zip(atoms[has_news].tolist(), owners[has_news].tolist(), strict=True):
        if atom not in saturation.facts(owner):
            yield atom, owner, Inference("individual", (), atom, borrowed=((atom, owner),))


def _keys(saturation: Saturation) -> Iterator[tuple[int, Inference]]:
    theory, tables = saturation.theory, saturation.tables
    is_named = {atom: not theory.iri(atom).startswith("_:") for atom in theory.individuals} if tables.roles.keys else {}
    is_named |= dict.fromkeys(theory.concepts.values.values(), True) if is_named else {}
    for key, tag in tables.roles.keys:
        links = [
            saturation.mask([it for end, it in tables.fillers[role].items() if is_named.get(end)]) for role in key.roles
        ]
        first_with: dict[tuple[int, ...], int] = {}
        for atom in filter(is_named.get, theory.individuals):
            if key.atom not in (facts := saturation.facts(atom)) or saturation.graph.clash[atom]:
                continue
            for values in product(*(facts[mask[facts]].tolist() for mask in links)):
                if (other := first_with.setdefault(values, atom)) not in facts:
                    premises = (key.atom, *values)
                    yield atom, Inference("key", premises, other, (tag,), tuple((other, one) for one in premises))


def _dependants(saturation: Saturation, atom: int, known: Container[int], ends: Container[int] = ()) -> dict[int, int]:
    """The atoms that can have a member only if `atom` has, each with the edge that leads to it, up to one of `ends`."""
    graph, data_roles = saturation.graph, saturation.theory.data_roles
    came_from = {atom: -1}
    for lower in (queue := [] if atom in ends else [atom]):
        for edge in saturation.edges_from(lower):
            letter, other = graph.letter[edge], int(graph.target[edge])
            is_drawn_on = letter != CASE and letter not in data_roles and graph.entered[other]
            if is_drawn_on and not graph.clash[other] and other not in came_from and other not in known:
                came_from[other] = edge
                queue.append(other)
                if other in ends:
                    return came_from
    return came_from


def _path(saturation: Saturation, witness: int, came_from: dict[int, int]) -> Iterator[Fact]:
    """The facts by which the witness has a path of links to a member of the atom at which `came_from` starts."""
    subject = atom = witness
    while (edge := came_from[atom]) >= 0:
        lower = int(saturation.graph.source[edge])
        if saturation.graph.letter[edge] != INHERIT:
            yield subject, atom
            subject = lower
        atom = lower
    yield subject, atom


def _worth_supposing(saturation: Saturation, waiting: list[_Conditional]) -> list[int]:
    """The terms whose members would tell an individual something that another context can notice, the highest first."""
    theory, arrays = saturation.theory, saturation.tables.arrays
    travels = (arrays.first_goal < arrays.last_goal) | (arrays.state != 0) | saturation.mask(theory.individuals)
    once, twice = defaultdict[int, set[int]](set), set[int]()
    for condition, atom, _ in waiting:
        news = np.setdiff1d(saturation.facts(condition), saturation.facts(atom), assume_unique=True)
        is_noticed = atom == TOP or saturation.tables.roles.keys or travels[news].any()
        reached = _dependants(saturation, condition, twice).keys()
        twice |= reached if is_noticed else reached & once[atom]
        once[atom] |= reached
    terms = (term for term in twice if term in theory.named or term in theory.properties)
    return sorted(terms, key=lambda term: (saturation.graph.size[term], term))
