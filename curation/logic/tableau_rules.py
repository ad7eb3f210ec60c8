"""OWL axioms as the rules of a tableau: those of `translation` in negation normal form, each tagged with a bit.

Individuals, self restrictions and data ranges are read as names of classes. That weakens an axiom and never
strengthens it. One that loses something is listed in `approximated`.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from itertools import product

from curation.logic.concepts import ALL, AND, AT_LEAST, AT_MOST, BOTTOM, DATA, NOT, ONE, OR, SOME, TOP, Concepts
from curation.logic.datatypes import FAMILIES, data_range, share_no_value
from curation.logic.translation import EMPTY_ROLES, UNIVERSAL_ROLES, Patterns, Translator
from curation.model.axioms import Node, Tree

Rule = tuple[int, int]
"""An atom or a role, and the bit of the axiom that calls for it."""

_RANKS = {NOT: -3, ALL: -2, AT_MOST: -1, AND: 1, OR: 2, AT_LEAST: 3}
"""Of a union, the members that add least to a model are tried first. A name has the rank 0."""
_EXACT = re.compile(
    "(Sub|Equivalent|Disjoint|Same|Different|Inverse|Functional|Symmetric|Asymmetric|Transitive).+|ClassAssertion|Number"
    "|(Object|Data)((Intersection|Union|Complement|Inverse)Of|.+ValuesFrom|.+Cardinality|Property(Domain|Range))"
)


class Rules:
    def __init__(self, tagged: Iterable[tuple[Tree, int]], data_properties: Iterable[str] = ()) -> None:
        self._concepts = concepts = Concepts()
        self.shapes, self.role, self.negation = concepts.shapes, concepts.role, cache(self._negate)
        self.data_roles = set(map(self.role, data_properties))
        self.everywhere: list[Rule] = []
        self.of_name: dict[int, list[Rule]] = defaultdict(list)
        self.domains: dict[int, list[Rule]] = defaultdict(list)
        self.super_roles: dict[int, list[Rule]] = defaultdict(list)
        self.disjoint_roles: dict[int, list[Rule]] = defaultdict(list)
        self.transitive: list[Rule] = []
        self.approximated: list[Tree] = []
        translator = Translator(concepts, Patterns())
        for axiom, bit in tagged:
            rules = translator.rules(axiom)
            for sub, sup in rules.classes:
                self._include(self._normal(sub), self._normal(sup), bit)
            for way in (0, 1):
                for lower, upper in rules.roles:
                    self.super_roles[lower ^ way].append((upper ^ way, bit))
                for one, other in (*rules.disjoint_roles, *(pair[::-1] for pair in rules.disjoint_roles)):
                    self.disjoint_roles[one ^ way].append((other ^ way, bit))
                self.transitive += [(chain[0] ^ way, bit) for chain in rules.chains if len(set(chain)) == 1]
            if not _is_exact(axiom):
                self.approximated.append(axiom)
        self._compare_data_ranges()

    def named(self, iri: str) -> int:
        return self._concepts.named([iri])[0]

    def individual(self, iri: str) -> int:
        return self._concepts.make(ONE, iri)

    def roles_above(self, role: int, ignored: int = 0) -> dict[int, int]:
        """Each role that `role` implies, with the bits of the axioms that say so."""
        found, order = {role: 0}, [role]
        for lower in order:
            for upper, bit in self.super_roles.get(lower, ()):
                if upper not in found and not bit & ignored:
                    found[upper] = found[lower] | bit
                    order.append(upper)
        return found

    def only(self, role: int, filler: int) -> int:
        return TOP if filler == TOP else self._concepts.make(ALL, role, filler)

    def at_least(self, number: int, role: int, filler: int = TOP) -> int:
        return self._concepts.make(AT_LEAST, role, filler, number)

    def _normal(self, atom: int) -> int:
        shape = self.shapes[atom]
        if shape[0] in (AND, OR):
            return self._joined(shape[0], map(self._normal, shape[1:]))
        if shape[0] == NOT:
            return self.negation(self._normal(shape[1]))
        if shape[0] == SOME:
            return self.at_least(1, shape[1], self._normal(shape[2]))
        if shape[0] in (ALL, AT_LEAST, AT_MOST):
            return self._concepts.make(*shape[:2], self._normal(shape[2]), *shape[3:])
        if shape[0] == DATA and shape[1][0] == "DataOneOf":
            return self._joined(OR, (self._concepts.data(("DataOneOf", literal)) for literal in shape[1][1:]))
        return atom

    def _negate(self, atom: int) -> int:
        shape = self.shapes[atom]
        if shape[0] in (AND, OR):
            return self._joined(OR if shape[0] == AND else AND, map(self.negation, shape[1:]))
        if shape[0] == NOT:
            return int(shape[1])
        if shape[0] == ALL:
            return self.at_least(1, shape[1], self.negation(shape[2]))
        if shape[0] == AT_MOST:
            return self.at_least(shape[3] + 1, *shape[1:3])
        if shape[0] == AT_LEAST and shape[3] > 1:
            return self._concepts.make(AT_MOST, *shape[1:3], shape[3] - 1)
        if shape[0] == AT_LEAST:
            return self.only(shape[1], self.negation(shape[2]))
        return BOTTOM if atom == TOP else TOP if atom == BOTTOM else self._concepts.make(NOT, atom)

    def _members(self, operator: str, atom: int) -> tuple[int, ...]:
        shape = self.shapes[atom]
        return shape[1:] if shape[0] == operator else () if atom == (TOP if operator == AND else BOTTOM) else (atom,)

    def _joined(self, operator: str, parts: Iterable[int]) -> int:
        members = {member for part in parts for member in self._members(operator, part)}
        if (absorbing := BOTTOM if operator == AND else TOP) in members:
            return absorbing
        ordered = sorted(members, key=lambda member: (_RANKS.get(self.shapes[member][0], 0), member))
        return self._concepts.make(operator, *ordered) if ordered[1:] else (*ordered, self.negation(absorbing))[0]

    def _include(self, sub: int, sup: int, bit: int) -> None:
        """Attach the inclusion to a name or a role where it can be, so that it costs nothing elsewhere."""
        for case in self._members(OR, sub):
            if (union := self._joined(OR, (self.negation(case), sup))) == TOP:
                continue
            first, *others = self._members(OR, union) or (BOTTOM,)
            if (shape := self.shapes[first])[0] == NOT:
                self.of_name[shape[1]].append((self._joined(OR, others), bit))
            elif shape[0] in (ALL, AT_MOST):
                self.domains[shape[1]].append((self._joined(OR, others) if shape[2:] == (BOTTOM,) else union, bit))
            else:
                self.everywhere.append((union, bit))

    def _compare_data_ranges(self) -> None:
        """There can be thousands of values, so those are told apart only by their datatypes."""
        concepts, values = self._concepts, set(self._concepts.values.values())
        for value in list(concepts.values):
            concepts.data(FAMILIES[value.family][0])
        ranges = {atom: data_range(self.shapes[atom][1]) for atom in concepts.with_shape[DATA]}
        for one, other in product(ranges, sorted(ranges.keys() - values)):
            if share_no_value((ranges[one], ranges[other])):
                self.of_name[one].append((self.negation(other), 0))
            elif ranges[other].holds(ranges[one]):
                self.of_name[one].append((other, 0))


def _is_exact(node: Node) -> bool:
    if not isinstance(node, tuple):
        return node not in (*UNIVERSAL_ROLES, *EMPTY_ROLES)
    return bool(_EXACT.fullmatch(node[0])) and all(map(_is_exact, node[1:]))
