"""The rules for universal restrictions, bounds on the number of links, and data ranges; and the opening of cases.

They run between the kernel's sweeps, on the few facts that it points out. Each conclusion is one more edge.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from curation.logic.concepts import ALL, AT_LEAST, AT_MOST, BOTTOM, CASE, DATA, SOME, TOP, Concepts
from curation.logic.datatypes import data_range, share_no_value
from curation.logic.derivation import Inference
from curation.logic.roles import Chain, Roles, Tags
from curation.logic.tables import Tables

_DEEPEST_UNIVERSAL = 3


def inferences(tables: Tables, atoms: list[int]) -> Iterator[Inference]:
    """What follows for a thing that is all of `atoms`."""
    concepts, roles = tables.theory.concepts, tables.roles
    having: defaultdict[str, list[int]] = defaultdict(list)
    for atom in atoms:
        having[concepts.shapes[atom][0]].append(atom)
    if having[DATA]:
        yield from _data(tables, having[DATA])
    for bound in having[AT_MOST]:
        yield from _too_many(concepts, roles, having[AT_LEAST], bound)
        yield from _only_link(concepts, roles, having[SOME], bound)
    for link in having[SOME] if having[ALL] else ():
        yield from _narrowed(tables, link, having[ALL])


def cases(tables: Tables, atom: int, union: int) -> list[int]:
    """One atom for each member of a union that subsumes `atom`. What holds in every possible case holds for `atom`."""
    concepts = tables.theory.concepts
    shape, members = concepts.shapes[atom], concepts.shapes[union][1:]
    depth = shape[3] + 1 if shape[0] == CASE else 1
    if isinstance(shape, str) or not tables.theory.is_exhausted or (CASE, atom, members[-1], depth) in concepts.atoms:
        return [concepts.make(CASE, atom, member, depth) for member in members]
    return []


def _data(tables: Tables, atoms: list[int]) -> Iterator[Inference]:
    shapes = tables.theory.concepts.shapes
    ranges = {atom: data_range(shapes[atom][1]) for atom in atoms}
    if share_no_value(ranges.values()):
        groups = (*combinations(atoms, 1), *combinations(atoms, 2), tuple(atoms))
        yield Inference("data", next(one for one in groups if share_no_value(map(ranges.__getitem__, one))), BOTTOM)
        return
    for wider in tables.datatypes:
        within = (atom for atom in atoms if wider not in ranges and data_range(shapes[wider][1]).holds(ranges[atom]))
        if atom := next(within, None):
            yield Inference("data", (atom,), wider)


def _too_many(concepts: Concepts, roles: Roles, lower_bounds: list[int], bound: int) -> Iterator[Inference]:
    _, role, filler, most = concepts.shapes[bound]
    for atom in lower_bounds:
        _, lower_role, lower_filler, least = concepts.shapes[atom]
        if least > most and filler in (TOP, lower_filler) and role in roles.above(lower_role):
            yield Inference("count", (atom, bound), BOTTOM, roles.above(lower_role)[role])


def _only_link(concepts: Concepts, roles: Roles, links: list[int], bound: int) -> Iterator[Inference]:
    """With at most one link, what some link leads to is what all lead to."""
    _, role, counted, most = concepts.shapes[bound]
    for link in links if most == 1 and counted == TOP else ():
        _, lower, filler = concepts.shapes[link]
        if role in roles.above(lower):
            arrival = [] if lower in roles.above(role) else [concepts.arrival(lower)]
            for member in (*concepts.conjuncts(filler), *arrival):
                yield Inference("count", (link, bound), concepts.make(ALL, role, member), roles.above(lower)[role])


def _narrowed(tables: Tables, link: int, universals: list[int]) -> Iterator[Inference]:
    """A link leads to its filler and to all that the universal restrictions allow."""
    concepts = tables.theory.concepts
    _, role, filler = concepts.shapes[link]
    own = set(concepts.conjuncts(filler))
    demands = [
        (universal, allowed, tags)
        for universal in universals
        for allowed, tags in _demands(tables, role, concepts.shapes[universal][1], concepts.shapes[universal][2], ())
        if not own.issuperset(concepts.conjuncts(allowed))
    ]
    if demands:
        shape = SOME, role, concepts.conjunction([filler, *(allowed for _, allowed, _ in demands)])
        if shape not in concepts.atoms:
            if tables.theory.is_exhausted:
                return
            concepts.narrowed.add(concepts.make(*shape))
        premises, used = dict.fromkeys(one[0] for one in demands), (tag for one in demands for tag in one[2])
        yield Inference("only", (link, *premises), concepts.atoms[shape], tuple(dict.fromkeys(used)))


def _demands(tables: Tables, link: int, role: int, allowed: int, used: tuple[Chain, ...]) -> Iterator[tuple[int, Tags]]:
    """What the end of a link must be, if links of `role` lead only to `allowed`: it may be the start of a chain."""
    concepts, roles = tables.theory.concepts, tables.roles
    if role in roles.above(link):
        yield allowed, roles.above(link)[role]
    for chain in tables.followed_chains[role]:
        if chain not in used and _depth(concepts, allowed) < _DEEPEST_UNIVERSAL:
            rest, own = concepts.make(ALL, chain.second, allowed), (chain.tag, *roles.above(chain.whole)[role])
            # A transitive role passes its universal on from link to link, so it need not be unfolded again.
            if chain.first == chain.second == chain.whole and chain.first in roles.above(link):
                yield rest, (*own, *roles.above(link)[chain.first])
                continue
            for demand, tags in _demands(tables, link, chain.first, rest, (*used, chain)):
                yield demand, (*own, *tags)


def _depth(concepts: Concepts, atom: int) -> int:
    return 1 + _depth(concepts, concepts.shapes[atom][2]) if concepts.shapes[atom][0] == ALL else 0
