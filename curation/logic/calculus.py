"""The calculus, one function a rule. Saturating, retracting, tracing and proving all call these, and have no others.

The first three rules are OWL 2 EL. They run millions of times, so they give bare rows, from which a caller that wants
a reason makes an `Inference`. What a link carries back to its start depends on the property axioms: see `roles.py`.
"""

from collections.abc import Callable, Container, Iterable, Iterator
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from pyroaring import BitMap

from curation.logic.concepts import ALL, AND, AT_LEAST, AT_MOST, BOTTOM, CASE, DATA, ONE, OR, SOME, TOP
from curation.logic.datatypes import data_range, share_no_value
from curation.logic.roles import Roles, Tags, Transfer
from curation.logic.theory import LOGIC, Theory

_data_range = lru_cache(maxsize=4096)(data_range)
# A longer list, such as an enumeration of countries, is only looked at as a whole.
_MOST_CASES = 12
_FEW_FRESH = 4


Fact = tuple[int, int]
"""An atom and one of its subsumers."""


class Inference(NamedTuple):
    """Whatever is all of `premises` is `conclusion`, given the statements `tags` and some facts about other atoms."""

    rule: str
    premises: tuple[int, ...]
    conclusion: int
    tags: Tags = ()
    borrowed: tuple[Fact, ...] = ()


def stated(theory: Theory, active: BitMap, atom: int) -> list[tuple[int, int]]:
    """Each (conclusion, tag) that follows from `atom` alone: its parts, and what axioms and mappings say of it."""
    shape = theory.concepts.shapes[atom]
    told = [rule for rule in theory.told.get(atom, ()) if rule[1] in active]
    if shape[0] == AND:
        return [(member, LOGIC) for member in shape[1:]] + told
    return [(shape[1], LOGIC), (shape[2], LOGIC)] if shape[0] == CASE else told


def both(theory: Theory, known: BitMap, fresh: BitMap) -> list[tuple[int, int, int]]:
    """Each (intersection, one, other) that a rule looks out for, where both are known and one of them is fresh."""
    patterns = theory.patterns
    if not (fresh := fresh & patterns.conjuncts):
        return []
    partners, pairs = patterns.partners, patterns.pairs
    # Each pair has one of the genera, and links bring far more of the rest than a class has of those.
    if len(fresh) > _FEW_FRESH and len(genera := known & patterns.genera) < len(fresh):
        sought = [(one, known if one in fresh else fresh) for one in genera]
    else:
        sought = [(one, known) for one in fresh]
    return [
        (pairs[one, other], one, other)
        for one, among in sought
        if partners[one].intersect(among)
        for other in partners[one] & among
    ]


def link(theory: Theory, roles: Roles, existential: int, seen: BitMap) -> list[tuple[Transfer, BitMap]]:
    """What the start of a link gains from `seen` at its end: each way to carry something back, with its premises."""
    transfers = roles.transfers(theory.concepts.shapes[existential][1])
    return [(transfer, transfer.premises & seen) for transfer in transfers if transfer.premises.intersect(seen)]


def beyond_el(theory: Theory, roles: Roles, known: BitMap, fresh: BitMap, singly: bool = False) -> Iterator[Inference]:
    """What follows, from some of `fresh`, for a thing that is all of `known`.

    `singly` adds weaker steps, which make shorter proofs.
    """
    concepts, links = theory.concepts, fresh & theory.stated_links
    for atom in fresh & roles.unusual():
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
    for some in links & roles.existentials_under(role):
        _, lower, filler = concepts.shapes[some]
        same_role = role in roles.above(lower) and lower in roles.above(role)
        for member in (*concepts.conjuncts(filler), *([] if same_role else [concepts.arrival(lower)])):
            yield Inference("count", (some, bound), concepts.make(ALL, role, member), roles.above(lower)[role])


def _universals(theory: Theory, roles: Roles, known: BitMap, links: BitMap, singly: bool) -> Iterator[Inference]:
    """A link leads to its filler and to all that the universal restrictions allow."""
    concepts = theory.concepts
    demands: dict[int, list[tuple[int, int, Tags]]] = {}
    for universal in known & concepts.with_shape[ALL] & roles.unusual():
        _, role, allowed = concepts.shapes[universal]
        for some in links & roles.existentials_under(role):
            lower = concepts.shapes[some][1]
            found = demands.setdefault(some, [])
            found.append((universal, allowed, roles.above(lower)[role]))
            for transitive, tags in roles.transitive_between(lower, role):
                found.append((universal, concepts.make(ALL, transitive, allowed), tags))
    for some, found in demands.items():
        _, role, filler = concepts.shapes[some]
        own = set(concepts.conjuncts(filler))
        new = [demand for demand in found if not own.issuperset(concepts.conjuncts(demand[1]))]
        if not new:
            continue
        for group in [*([demand] for demand in new), new] if singly else [new]:
            shape = SOME, role, concepts.conjunction([filler, *(demand[1] for demand in group)])
            if theory.is_exhausted and shape not in concepts.atoms:
                continue
            narrower = concepts.make(*shape)
            tags = tuple(tag for demand in group for tag in demand[2])
            yield Inference("only", (some, *dict.fromkeys(demand[0] for demand in group)), narrower, tags)


def may_split(theory: Theory, atom: int) -> bool:
    """Whether unions are split into cases for this atom. The others inherit the results."""
    shape = theory.concepts.shapes[atom]
    if isinstance(shape, str) or shape[0] in (OR, ONE):
        return True
    if shape[0] == CASE:
        return bool(shape[3] < 2)
    return bool(shape[0] == AND or (shape[0] == SOME and shape[2] == TOP))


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
        is_allowed = (
            isinstance(shape, str) or not theory.is_exhausted or (CASE, atom, members[0], depth) in concepts.atoms
        )
        if is_allowed and len(members) <= _MOST_CASES and not any(member in known for member in members):
            yield union, [concepts.make(CASE, atom, member, depth) for member in members]


def cases(
    union: int, split: list[int], subsumers: Callable[[int], BitMap], heads: Iterable[int], barred: Container[Fact] = ()
) -> Iterator[Inference]:
    """Those of `heads` that each case of `split` reaches, unless it is impossible. No `barred` fact is used."""
    found = [(case, subsumers(case)) for case in split]
    for head in heads:
        ways = [
            [(case, end) for end in (head, BOTTOM) if end in its and (case, end) not in barred] for case, its in found
        ]
        if all(ways):
            yield Inference("cases", (union,), head, (), tuple(way[0] for way in ways))
