"""OWL axioms as the rules of a tableau: numbered concepts in negation normal form, each rule tagged with a bit.

Individuals are read as classes, and datatypes as classes of values. What that reading, or the tableau, cannot hold in
full is weakened, never strengthened, and its axiom is listed in `approximated`.
"""

from collections import defaultdict
from collections.abc import Iterable
from enum import IntEnum
from itertools import combinations, permutations
from typing import Any, NamedTuple

from curation.logic.datatypes import data_range
from curation.model.axioms import Node, Tree
from curation.model.vocabulary import NOTHING, OWL, RDFS, THING, XSD


class Shape(IntEnum):
    """In the order in which the members of a union are tried: those that add least to a model first."""

    NOT = 0
    ALL = 1
    AT_MOST = 2
    NAME = 3
    AND = 4
    OR = 5
    AT_LEAST = 6


class Concept(NamedTuple):
    shape: Shape
    parts: tuple[int, ...] = ()
    """The members of AND and OR, the name under NOT, or the one filler of a restriction."""
    role: int = 0
    """Twice the property's number, plus one for its inverse."""
    number: int = 0
    name: str = ""


Rule = tuple[int, int]
"""A concept or a role, and the bit of the axiom that calls for it."""

TOP, BOTTOM = 0, 1
_ANY = (THING, RDFS + "Literal")


class _BeyondError(Exception):
    """The axiom has a part for which there is no rule."""


class Rules:
    def __init__(self, tagged: Iterable[tuple[Tree, int]]) -> None:
        self.concepts = [Concept(Shape.AND), Concept(Shape.OR)]
        self.everywhere: list[Rule] = []
        self.of_name: dict[int, list[Rule]] = defaultdict(list)
        self.domains: dict[int, list[Rule]] = defaultdict(list)
        self.super_roles: dict[int, list[Rule]] = defaultdict(list)
        self.disjoint_roles: dict[int, list[Rule]] = defaultdict(list)
        self.transitive: list[Rule] = []
        self.data_roles: set[int] = set()
        self.approximated: dict[Tree, None] = {}
        self._numbers = {concept: number for number, concept in enumerate(self.concepts)}
        self._negations: dict[int, int] = {}
        self._roles: dict[str, int] = {}
        self._spaces: dict[int, str] = {}
        for self._axiom, bit in tagged:
            try:
                self._add(self._axiom, bit)
            except _BeyondError:
                self.approximated[self._axiom] = None
        for (one, its_space), (other, space) in combinations(self._spaces.items(), 2):
            if its_space != space:
                self.of_name[one].append((self.negation(other), 0))

    def named(self, iri: str) -> int:
        return TOP if iri in _ANY else BOTTOM if iri == NOTHING else self._number(Concept(Shape.NAME, name=iri))

    def role(self, node: Node) -> int:
        if not isinstance(node, tuple) and not str(node).startswith(OWL):
            return self._roles.setdefault(str(node), 2 * len(self._roles))
        if isinstance(node, tuple) and node[0] == "ObjectInverseOf":
            return self.role(node[1]) ^ 1
        raise _BeyondError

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
        return TOP if filler == TOP else self._number(Concept(Shape.ALL, (filler,), role))

    def at_least(self, number: int, role: int, filler: int = TOP) -> int:
        return self._number(Concept(Shape.AT_LEAST, (filler,), role, number)) if number else TOP

    def negation(self, number: int) -> int:
        if number not in self._negations:
            self._negations[number] = self._negate(number)
        return self._negations[number]

    def _negate(self, number: int) -> int:
        shape, parts, role, count, _ = self.concepts[number]
        match shape:
            case Shape.NAME:
                return self._number(Concept(Shape.NOT, (number,)))
            case Shape.NOT:
                return parts[0]
            case Shape.AND | Shape.OR:
                return self._joined(Shape.OR if shape is Shape.AND else Shape.AND, map(self.negation, parts))
            case Shape.ALL:
                return self.at_least(1, role, self.negation(parts[0]))
            case Shape.AT_LEAST:
                return self._at_most(count - 1, role, parts[0])
        return self.at_least(count + 1, role, parts[0])

    def _at_most(self, number: int, role: int, filler: int = TOP) -> int:
        if number == 0:
            return self.only(role, self.negation(filler))
        return self._number(Concept(Shape.AT_MOST, (filler,), role, number))

    def _number(self, concept: Concept) -> int:
        if concept not in self._numbers:
            self._numbers[concept] = len(self.concepts)
            self.concepts.append(concept)
        return self._numbers[concept]

    def _members(self, shape: Shape, number: int) -> tuple[int, ...]:
        return self.concepts[number].parts if self.concepts[number].shape is shape else (number,)

    def _joined(self, shape: Shape, parts: Iterable[int]) -> int:
        members = {member for part in parts for member in self._members(shape, part)}
        if (absorbing := BOTTOM if shape is Shape.AND else TOP) in members:
            return absorbing
        ordered = tuple(sorted(members, key=lambda member: (self.concepts[member].shape, member)))
        return ordered[0] if len(ordered) == 1 else self._number(Concept(shape, ordered))

    def _concept(self, node: Any, data: bool = False) -> int:
        if not isinstance(node, tuple):
            if data and (space := data_range(node).family):
                self._spaces[self.named(node)] = space
            return self.named(node)
        operator, *operands = node
        if operator == "Literal":
            self.approximated[self._axiom] = None
            datatype = self._concept(operands[1] or XSD + "string", data=True)
            return self._joined(Shape.AND, (datatype, self.named(repr(node))))
        data = operator.startswith("Data")
        match operator.removeprefix("Object").removeprefix("Data"):
            case "IntersectionOf":
                return self._joined(Shape.AND, [self._concept(operand, data) for operand in operands])
            case "UnionOf" | "OneOf" as kind:
                if kind == "OneOf":
                    self.approximated[self._axiom] = None
                return self._joined(Shape.OR, [self._concept(operand, data) for operand in operands])
            case "ComplementOf":
                return self.negation(self._concept(operands[0], data))
            case "typeRestriction":
                self.approximated[self._axiom] = None
                return self._joined(Shape.AND, (self._concept(operands[0], data), self.named(repr(node))))
            case "SomeValuesFrom" | "HasValue" as kind:
                if kind == "HasValue":
                    self.approximated[self._axiom] = None
                return self.at_least(1, self._property(operands[0], data), self._concept(operands[1], data))
            case "AllValuesFrom":
                return self.only(self._property(operands[0], data), self._concept(operands[1], data))
            case "MinCardinality" | "MaxCardinality" | "ExactCardinality" as kind:
                bound = int(operands[0][1]), self._property(operands[1], data), self._concept(operands[2], data)
                lower = TOP if kind == "MaxCardinality" else self.at_least(*bound)
                return self._joined(Shape.AND, (lower, TOP if kind == "MinCardinality" else self._at_most(*bound)))
        raise _BeyondError

    def _property(self, node: Node, data: bool) -> int:
        role = self.role(node)
        if data:
            self.data_roles.add(role)
        return role

    def _include(self, sub: int, sup: int, bit: int) -> None:
        """Attach the inclusion to a name or a role where it can be, so that it costs nothing elsewhere."""
        for case in self._members(Shape.OR, sub):
            union = self._joined(Shape.OR, (self.negation(case), sup))
            members = self._members(Shape.OR, union)
            if union == TOP:
                continue
            first = self.concepts[members[0] if members else BOTTOM]
            if first.shape is Shape.NOT:
                self.of_name[first.parts[0]].append((self._joined(Shape.OR, members[1:]), bit))
            elif first.shape in (Shape.ALL, Shape.AT_MOST):
                self.domains[first.role].append((union, bit))
            else:
                self.everywhere.append((union, bit))

    def _include_role(self, sub: int, sup: int, bit: int) -> None:
        self.super_roles[sub].append((sup, bit))
        self.super_roles[sub ^ 1].append((sup ^ 1, bit))

    def _separate_roles(self, one: int, other: int, bit: int) -> None:
        for first, second in ((one, other), (other, one), (one ^ 1, other ^ 1), (other ^ 1, one ^ 1)):
            self.disjoint_roles[first].append((second, bit))

    def _add(self, tree: Tree, bit: int) -> None:
        operator, *operands = tree
        match operator:
            case "SubClassOf":
                self._include(self._concept(operands[0]), self._concept(operands[1]), bit)
            case "EquivalentClasses" | "SameIndividual":
                for one, other in permutations(map(self._concept, operands), 2):
                    self._include(one, other, bit)
            case "DisjointClasses" | "DifferentIndividuals":
                for one, other in combinations(map(self._concept, operands), 2):
                    self._include(one, self.negation(other), bit)
            case "DisjointUnion":
                self._add(("EquivalentClasses", operands[0], ("ObjectUnionOf", *operands[1:])), bit)
                self._add(("DisjointClasses", *operands[1:]), bit)
            case "ClassAssertion":
                self._include(self.named(operands[1]), self._concept(operands[0]), bit)
            case "ObjectPropertyAssertion":
                self._add(("SubClassOf", operands[1], ("ObjectHasValue", operands[0], operands[2])), bit)
                inverse = ("ObjectInverseOf", operands[0])
                self._add(("SubClassOf", operands[2], ("ObjectHasValue", inverse, operands[1])), bit)
            case "DataPropertyAssertion":
                self._add(("SubClassOf", operands[1], ("DataHasValue", operands[0], operands[2])), bit)
            case _ if "Propert" in operator and not operator.startswith("Negative"):
                self._add_about_properties(operator, operands, bit)
            case _:
                raise _BeyondError

    def _add_about_properties(self, operator: str, operands: list[Node], bit: int) -> None:
        data = "Data" in operator
        role = self._property(operands[0], data)
        match operator.replace("Object", "").replace("Data", ""):
            case "PropertyDomain":
                self.domains[role].append((self._concept(operands[1]), bit))
            case "PropertyRange":
                self.domains[role ^ 1].append((self._concept(operands[1], data), bit))
            case "SubPropertyOf":
                self._include_role(role, self._property(operands[1], data), bit)
            case "EquivalentProperties":
                for one, other in permutations([self._property(operand, data) for operand in operands], 2):
                    self._include_role(one, other, bit)
            case "InverseProperties" | "SymmetricProperty":
                inverse = self.role(operands[-1]) ^ 1
                self._include_role(role, inverse, bit)
                self._include_role(inverse, role, bit)
            case "DisjointProperties":
                for one, other in combinations([self._property(operand, data) for operand in operands], 2):
                    self._separate_roles(one, other, bit)
            case "AsymmetricProperty":
                self._separate_roles(role, role ^ 1, bit)
            case "FunctionalProperty":
                self.domains[role].append((self._at_most(1, role), bit))
            case "InverseFunctionalProperty":
                self.domains[role ^ 1].append((self._at_most(1, role ^ 1), bit))
            case "TransitiveProperty":
                self.transitive += [(role, bit), (role ^ 1, bit)]
            case _:
                raise _BeyondError
