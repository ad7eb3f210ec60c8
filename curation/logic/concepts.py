"""Every class expression that reasoning meets, each under one integer: its atom.

A role is an integer too, and `role ^ 1` is its inverse. An atom's shape is the IRI of a named class, or a tuple that
starts with one of the constants below.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from curation.logic.datatypes import Value, value_of
from curation.logic.kernel import BOTTOM as BOTTOM
from curation.logic.kernel import TOP as TOP
from curation.model.axioms import Node
from curation.model.vocabulary import NOTHING, THING

AND = "ObjectIntersectionOf"  # members
OR = "ObjectUnionOf"  # members
NOT = "ObjectComplementOf"  # atom
SOME = "ObjectSomeValuesFrom"  # role, filler
ALL = "ObjectAllValuesFrom"  # role, filler
AT_LEAST = "ObjectMinCardinality"  # role, filler, number
AT_MOST = "ObjectMaxCardinality"  # role, filler, number
SELF = "ObjectHasSelf"  # role
ONE = "ObjectOneOf"  # IRI
DATA = "Data"  # tree over IRIs
OPAQUE = "Opaque"  # tree over IRIs
CASE = "Case"  # atom, the alternative assumed, how many splits deep

Shape = Any


class Concepts:
    """Only grows, so every snapshot of a reasoner can share it."""

    def __init__(self) -> None:
        self.shapes: list[Shape] = [NOTHING, THING]
        self.atoms: dict[Shape, int] = {NOTHING: BOTTOM, THING: TOP}
        self.role_names: list[Node] = []
        self.roles: dict[Node, int] = {}
        self.with_shape: defaultdict[str, list[int]] = defaultdict(list)
        """In the order of their numbers."""
        self.values: dict[Value, int] = {}
        """The atom of each data value, however it is spelled."""
        self.narrowed: set[int] = set()
        """The links that a universal restriction made. They are not narrowed again, as that would explode."""

    def named(self, iris: list[str]) -> list[int]:
        new = [iri for iri in iris if iri not in self.atoms]
        self.atoms.update(zip(new, range(len(self.shapes), len(self.shapes) + len(new)), strict=True))
        self.shapes += new
        return [self.atoms[iri] for iri in iris]

    def make(self, *shape: Any) -> int:
        atom = self.atoms.get(shape)
        if atom is None:
            atom = len(self.shapes)
            self.shapes.append(shape)
            self.with_shape[shape[0]].append(atom)
            self.atoms[shape] = atom
        return atom

    def data(self, node: Node) -> int:
        if (value := value_of(node)) is None:
            return self.make(DATA, node)
        return self.values.get(value) or self.values.setdefault(value, self.make(DATA, node))

    def conjunction(self, atoms: Iterable[int]) -> int:
        members = sorted({member for atom in atoms for member in self.conjuncts(atom)})
        return self.make(AND, *members) if len(members) > 1 else members[0] if members else TOP

    def conjuncts(self, atom: int) -> tuple[int, ...]:
        shape = self.shapes[atom]
        return shape[1:] if shape[0] == AND else () if atom == TOP else (atom,)

    def role(self, name: Node) -> int:
        if name not in self.roles:
            self.role_names.append(name)
            self.roles[name] = 2 * (len(self.role_names) - 1)
        return self.roles[name]

    def arrival(self, role: int) -> int:
        """The class of whatever a link of this role leads to."""
        return self.make(SOME, role ^ 1, TOP)

    def expression(self, atom: int) -> Node:
        """The atom as an IRI or as a tree over IRIs."""
        shape = self.shapes[atom]
        if isinstance(shape, str):
            return shape
        operator = shape[0]
        if operator in (DATA, OPAQUE):
            tree: Node = shape[1]
            return tree
        if operator == ONE:
            return ONE, shape[1]
        if operator == CASE:
            return AND, self.expression(shape[1]), self.expression(shape[2])
        if operator in (AND, OR, NOT):
            return operator, *map(self.expression, shape[1:])
        name = self.role_names[shape[1] // 2]
        role = ("ObjectInverseOf", name) if shape[1] % 2 else name
        return operator, *[("Number", str(number)) for number in shape[3:]], role, *map(self.expression, shape[2:3])
