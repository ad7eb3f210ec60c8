"""The rules beyond OWL 2 EL: universals, cardinalities, datatypes and unions. One function a rule.

Each looks at what one thing is known to be, and yields tautologies, so the saturation and the proof search share them.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from pyroaring import BitMap

from curation.logic.concepts import ALL, AND, AT_LEAST, AT_MOST, BOTTOM, CASE, DATA, ONE, OR, SOME, TOP
from curation.logic.datatypes import data_range, share_no_value
from curation.logic.roles import Roles, Tags
from curation.logic.theory import Theory

_data_range = lru_cache(maxsize=4096)(data_range)
# A longer list, such as an enumeration of countries, is only looked at as a whole.
_MOST_CASES = 12


class Inference(NamedTuple):
    rule: str
    premises: tuple[int, ...]
    conclusion: int
    tags: Tags


def inferences(theory: Theory, roles: Roles, known: BitMap, fresh: BitMap, singly: bool = False) -> Iterator[Inference]:
    """What follows, from some of `fresh`, for a thing that is all of `known`.

    `singly` adds weaker steps, which make shorter proofs.
    """
    concepts, links = theory.concepts, fresh & theory.stated_links
    for atom in fresh & concepts.unusual:
        if concepts.shapes[atom][0] != DATA:
            links |= known & roles.existentials_under(concepts.shapes[atom][1]) & theory.stated_links
    if fresh.intersect(concepts.with_shape[DATA]):
        yield from _data_clash(theory, known & concepts.with_shape[DATA])
    if links or fresh.intersect(concepts.with_shape[AT_LEAST]):
        for bound in known & concepts.with_shape[AT_MOST]:
            yield from _too_many(theory, roles, known, bound)
            yield from _only_link(theory, roles, links, bound)
        yield from _universals(theory, roles, known, links, singly)


def _data_clash(theory: Theory, atoms: BitMap) -> Iterator[Inference]:
    for group in (*combinations(atoms, 2), tuple(atoms)):
        if group and share_no_value(_data_range(theory.concepts.shapes[atom][1]) for atom in group):
            yield Inference("data", group, BOTTOM, ())
            return


def _too_many(theory: Theory, roles: Roles, known: BitMap, bound: int) -> Iterator[Inference]:
    shapes = theory.concepts.shapes
    _, role, filler, most = shapes[bound]
    for atom in known & theory.concepts.with_shape[AT_LEAST]:
        _, lower_role, lower_filler, least = shapes[atom]
        if least > most and filler in (TOP, lower_filler) and role in roles.above(lower_role):
            yield Inference("count", (atom, bound), BOTTOM, roles.above(lower_role)[role])


def _only_link(theory: Theory, roles: Roles, links: BitMap, bound: int) -> Iterator[Inference]:
    """With at most one link, what some link leads to is what all lead to."""
    concepts = theory.concepts
    _, role, counted, most = concepts.shapes[bound]
    if most > 1 or counted != TOP:
        return
    for link in links & roles.existentials_under(role):
        _, lower, filler = concepts.shapes[link]
        same_role = role in roles.above(lower) and lower in roles.above(role)
        for member in (*concepts.conjuncts(filler), *([] if same_role else [concepts.arrival(lower)])):
            yield Inference("count", (link, bound), concepts.make(ALL, role, member), roles.above(lower)[role])


def _universals(theory: Theory, roles: Roles, known: BitMap, links: BitMap, singly: bool) -> Iterator[Inference]:
    """A link leads to its filler and to all that the universal restrictions allow."""
    concepts = theory.concepts
    demands: dict[int, list[tuple[int, int, Tags]]] = {}
    for universal in known & concepts.with_shape[ALL]:
        _, role, allowed = concepts.shapes[universal]
        # Upper ontologies put these on "part of" for every class, which would double the time of a large theory.
        if role in roles.transitive and not theory.thorough:
            continue
        for link in links & roles.existentials_under(role):
            lower = concepts.shapes[link][1]
            found = demands.setdefault(link, [])
            found.append((universal, allowed, roles.above(lower)[role]))
            for transitive, tags in roles.transitive_between(lower, role):
                found.append((universal, concepts.make(ALL, transitive, allowed), tags))
    for link, found in demands.items():
        _, role, filler = concepts.shapes[link]
        own = set(concepts.conjuncts(filler))
        new = [demand for demand in found if not own.issuperset(concepts.conjuncts(demand[1]))]
        if not new or len(concepts.shapes) > theory.most_atoms:
            continue
        for group in [*([demand] for demand in new), new] if singly else [new]:
            narrower = concepts.make(SOME, role, concepts.conjunction([filler, *(demand[1] for demand in group)]))
            tags = tuple(tag for demand in group for tag in demand[2])
            yield Inference("only", (link, *dict.fromkeys(demand[0] for demand in group)), narrower, tags)


def may_split(theory: Theory, atom: int) -> bool:
    """Whether unions are split into cases for this atom. The others inherit the results."""
    shape = theory.concepts.shapes[atom]
    if isinstance(shape, str) or shape[0] in (OR, ONE):
        return True
    if shape[0] == CASE:
        return bool(theory.thorough and shape[3] < 2)
    return theory.thorough and (shape[0] == AND or (shape[0] == SOME and shape[2] == TOP))


def splits(theory: Theory, atom: int, known: BitMap) -> Iterator[tuple[int, list[int]]]:
    """Each open union of `atom`, with one atom for each case. What holds in every possible case holds for `atom`."""
    concepts = theory.concepts
    shape = concepts.shapes[atom]
    if shape[0] == OR:
        yield atom, list(shape[1:])
        return
    depth = shape[3] + 1 if shape[0] == CASE else 1
    for union in known & concepts.with_shape[OR]:
        members = concepts.shapes[union][1:]
        if len(members) <= _MOST_CASES and not any(member in known for member in members):
            yield union, [concepts.make(CASE, atom, member, depth) for member in members]
