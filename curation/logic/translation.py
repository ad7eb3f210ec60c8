"""OWL axioms become Horn rules between atoms.

An expression on the right of a rule only needs its atom, since an atom's shape says what follows from it. One on the
left must also be *recognised*: `Patterns` lists what to look out for.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations, pairwise, product
from typing import NamedTuple

from curation.logic.concepts import (
    ALL,
    AT_LEAST,
    AT_MOST,
    BOTTOM,
    DATA,
    NOT,
    ONE,
    OPAQUE,
    OR,
    SELF,
    SOME,
    TOP,
    Concepts,
)
from curation.logic.datatypes import is_understood
from curation.model.axioms import Node, Tree
from curation.model.vocabulary import OWL, RDFS

# Up to this many disjoint classes are taken in pairs; more are halved, so that the rules grow as n log n.
_MOST_DISJOINT_IN_PAIRS = 16
UNIVERSAL_ROLES = OWL + "topObjectProperty", OWL + "topDataProperty"
EMPTY_ROLES = OWL + "bottomObjectProperty", OWL + "bottomDataProperty"
_PARTLY_A_CONDITION = "a negation, universal, cardinality or restricted datatype as a condition is only partly used"


class Patterns:
    """The expressions that stand on the left of some rule."""

    def __init__(self) -> None:
        self.known: set[int] = set()
        self.conditions: set[int] = set()
        """Those that are the whole left side of a rule."""
        self.pairs: dict[int, tuple[int, int]] = {}
        """The two parts of each intersection."""
        self.fillers: defaultdict[int, dict[int, int]] = defaultdict(dict)
        """By role: each filler, with the atom of its existential restriction."""
        self.tautologies: list[tuple[int, int]] = []
        """Rules that hold by logic alone, until the theory collects them."""
        self.unclear: set[int] = set()
        """Those that are recognised only where they are stated in the same words."""
        self.inverted: set[int] = set()
        """The inverse roles of which an axiom states a link."""
        self.restricted: set[int] = set()
        """The roles on which an axiom puts a universal restriction or an upper bound."""
        self.domains: defaultdict[int, set[int]] = defaultdict(set)
        """By role. A range is the domain of the inverse."""


class Key(NamedTuple):
    """Two named individuals in `atom` are the same if they share a value for each of `roles`."""

    atom: int
    roles: tuple[int, ...]


@dataclass
class Rules:
    """What one axiom or mapping direction says."""

    classes: list[tuple[int, int]] = field(default_factory=list)
    roles: list[tuple[int, int]] = field(default_factory=list)
    chains: list[tuple[int, int, int]] = field(default_factory=list)
    disjoint_roles: list[tuple[int, int]] = field(default_factory=list)
    key: Key | None = None
    counts: bool = False
    """Whether it bounds the number of links to objects."""
    gap: str | None = None
    """Why the rules say less than the axiom."""
    costly: list[int] = field(default_factory=list)
    """The roles that it inverts or puts a universal restriction on: the effort spent on those is bounded."""

    @property
    def concern_roles(self) -> bool:
        return bool(self.roles or self.chains or self.disjoint_roles or self.key)


def _each_once(operands: Sequence[Node]) -> Sequence[Node]:
    """They are a set, so one that a list repeats is not disjoint from itself, unless that is all that is said."""
    distinct = list(dict.fromkeys(operands))
    return distinct if len(distinct) > 1 else operands


class Translator:
    def __init__(self, concepts: Concepts, patterns: Patterns) -> None:
        self._concepts, self._patterns = concepts, patterns
        self._rules = Rules()

    def rules(self, axiom: Tree) -> Rules:
        """`axiom` is a tree over IRIs."""
        self._rules = Rules()
        kind, *operands = axiom
        kind = kind.replace("Object", "").replace("Data", "")
        if "Propert" in kind and "Assertion" not in kind:
            self._property_axiom(kind, operands, "Data" in axiom[0])
        else:
            self._class_axiom(kind, operands)
        return self._rules

    def watch_individuals(self, keys: Sequence[Key], data_roles: set[int]) -> None:
        """Look out for the links that keys compare, and for an individual's link to itself."""
        concepts, patterns = self._concepts, self._patterns
        individuals, values = concepts.with_shape[ONE].copy(), list(concepts.values.values())
        for role in sorted({role for key in keys for role in key.roles}):
            for value in values if role in data_roles else individuals:
                self._recognise(concepts.make(SOME, role, value))
        for loop, individual in product(
            [one for one in concepts.with_shape[SELF] if one in patterns.known], individuals
        ):
            link = concepts.make(SOME, concepts.shapes[loop][1], individual)
            self._tautology(concepts.conjunction([individual, link]), loop)

    def _class_axiom(self, kind: str, operands: list[Node]) -> None:
        individuals = [("ObjectOneOf", operand) for operand in operands]
        match kind:
            case "SubClassOf":
                self._include(self._atom(operands[0]), self._atom(operands[1]))
            case "EquivalentClasses" | "SameIndividual":
                self._equate([self._atom(one) for one in (operands if kind == "EquivalentClasses" else individuals)])
            case "DisjointClasses" | "DifferentIndividuals":
                self._separate([*map(self._atom, _each_once(operands if kind == "DisjointClasses" else individuals))])
            case "DisjointUnion":
                self._equate([self._atom(operands[0]), self._atom((OR, *operands[1:]))])
                self._separate([*map(self._atom, dict.fromkeys(operands[1:]))])
            case "ClassAssertion":
                self._include(self._atom(individuals[1]), self._atom(operands[0]))
            case "PropertyAssertion":
                subject, link = self._atom(individuals[1]), self._link_to(operands[0], operands[2])
                self._include(subject, link)
                if not isinstance(operands[2], tuple):
                    _, role, value = self._concepts.shapes[link]
                    self._include(value, self._concepts.make(SOME, role ^ 1, subject))
                    self._include(value, self._concepts.arrival(role))
            case "NegativePropertyAssertion":
                self._separate([self._atom(individuals[1]), self._link_to(operands[0], operands[2])])
            case "HasKey":
                roles = (self._role(role) for part in operands[1:] if isinstance(part, tuple) for role in part[1:])
                self._rules.key = Key(self._atom(operands[0]), tuple(roles))
                if not self._recognise(self._rules.key.atom):
                    self._rules.gap = _PARTLY_A_CONDITION
            case "typeDefinition":
                self._equate([self._data(one) for one in operands])
            case _:
                self._rules.gap = "this kind of axiom is not used"

    def _link_to(self, role: Node, value: Node) -> int:
        return self._atom(("DataHasValue" if isinstance(value, tuple) else "ObjectHasValue", role, value))

    def _property_axiom(self, kind: str, operands: list[Node], of_data: bool) -> None:
        make, rules = self._concepts.make, self._rules
        if isinstance(chain := operands[0], tuple) and chain[0] == "ObjectPropertyChain" and len(chain) > 2:
            rules.chains.append((self._role(chain[:-1]), self._role(chain[-1]), self._role(operands[1])))
            return
        role = self._role(operands[0])
        match kind:
            case "PropertyDomain" | "PropertyRange":
                role ^= kind.endswith("Range")
                domain = (self._data if of_data and kind.endswith("Range") else self._atom)(operands[1])
                self._patterns.domains[role].add(domain)
                self._include(make(SOME, role, TOP), domain)
            case "FunctionalProperty" | "InverseFunctionalProperty":
                role, rules.counts = role ^ kind.startswith("Inverse"), not of_data
                self._include(make(SOME, role, TOP), self._restriction(AT_MOST, role, TOP, 1))
            case "SubPropertyOf":
                if operands[1] not in UNIVERSAL_ROLES:
                    rules.roles.append((role, self._role(operands[1])))
            case "EquivalentProperties":
                rules.roles += pairwise(map(self._role, [*operands, operands[0]]))
            case "InverseProperties" | "SymmetricProperty":
                inverse = self._role(operands[-1]) ^ 1
                rules.roles += [(role, inverse), (inverse, role)]
                rules.costly.append(role)
            case "TransitiveProperty":
                rules.chains.append((role, role, role))
            case "DisjointProperties":
                rules.disjoint_roles += combinations(map(self._role, _each_once(operands)), 2)
                rules.gap = "it is used for one link that implies both properties, and not for two links"
            case "AsymmetricProperty":
                rules.disjoint_roles.append((role, role ^ 1))
                rules.gap = "it is used for one link that implies both directions, and not for two links"
            case "ReflexiveProperty":
                self._include(TOP, self._loop(role))
            case "IrreflexiveProperty":
                self._include(self._loop(role), BOTTOM)
            case _:
                rules.gap = "this kind of axiom is not used"

    def _role(self, node: Node) -> int:
        if not isinstance(node, tuple):
            return self._concepts.role(node)
        if node[0] == "ObjectInverseOf":
            return self._role(node[1]) ^ 1
        if len(node) == 2:
            return self._role(node[1])
        # The start of a long chain gets a role of its own.
        chain = self._concepts.role(node)
        self._rules.chains.append((self._role(node[:-1]), self._role(node[-1]), chain))
        return chain

    def _include(self, sub: int, sup: int) -> None:
        if not self._recognise(sub):
            self._rules.gap = _PARTLY_A_CONDITION
        if sub in self._patterns.known:
            self._patterns.conditions.add(sub)
        self._rules.classes.append((sub, sup))

    def _tautology(self, sub: int, sup: int) -> None:
        self._recognise(sub)
        self._patterns.conditions.add(sub)
        self._patterns.tautologies.append((sub, sup))

    def _loop(self, role: int) -> int:
        concepts, is_new = self._concepts, (SELF, role) not in self._concepts.atoms
        loop = concepts.make(SELF, role)
        self._patterns.tautologies += [(loop, concepts.arrival(way)) for way in (role, role ^ 1) if is_new]
        return loop

    def _equate(self, atoms: list[int]) -> None:
        for sub, sup in pairwise([*atoms, atoms[0]]):
            self._include(sub, sup)

    def _separate(self, atoms: Sequence[int]) -> None:
        if len(atoms) <= _MOST_DISJOINT_IN_PAIRS:
            for pair in combinations(atoms, 2):
                self._include(self._concepts.conjunction(pair), BOTTOM)
            return
        halves = atoms[: len(atoms) // 2], atoms[len(atoms) // 2 :]
        for half in halves:
            self._separate(half)
        # Opaque, so that no class is split into cases over a half.
        groups = [self._concepts.make(OPAQUE, (OR, *map(self._concepts.expression, half))) for half in halves]
        for half, group in zip(halves, groups, strict=True):
            self._patterns.known.add(group)
            for atom in half:
                self._include(atom, group)
        self._separate(groups)

    def _atom(self, node: Node) -> int:
        concepts = self._concepts
        if not isinstance(node, tuple):
            return concepts.atoms.get(node) or concepts.named([str(node)])[0]
        operator, *operands = node
        if operator == SELF:
            return self._loop(self._role(operands[0]))
        filler = self._data if operator.startswith("Data") else self._atom
        match operator.removeprefix("Object").removeprefix("Data"):
            case "IntersectionOf":
                return concepts.conjunction(map(self._atom, operands))
            case "UnionOf":
                return self._union(list(map(self._atom, operands)))
            case "OneOf":
                return self._union([concepts.make(ONE, individual) for individual in operands])
            case "ComplementOf":
                return self._complement(self._atom(operands[0]))
            case "SomeValuesFrom":
                return self._link(self._role(operands[0]), filler(operands[-1]))
            case "AllValuesFrom":
                self._rules.costly.append(role := self._role(operands[0]))
                if operands[0] in UNIVERSAL_ROLES:
                    self._rules.gap = "a universal restriction on the universal property is only partly used"
                return self._restriction(ALL, role, filler(operands[-1]))
            case "HasValue":
                value = filler((operator.replace("HasValue", "OneOf"), operands[1]))
                return self._link(self._role(operands[0]), value)
            case "MinCardinality" | "MaxCardinality" | "ExactCardinality" as kind:
                self._rules.counts = operator.startswith("Object")
                if operator.startswith("Data") and kind != "MaxCardinality" and int(operands[0][1]) > 1:
                    self._rules.gap = "a datatype's values are not counted"
                return self._cardinality(kind, int(operands[0][1]), self._role(operands[1]), filler(operands[2]))
        self._rules.gap = "this kind of expression is not used"
        return concepts.make(OPAQUE, node)

    def _link(self, role: int, filler: int) -> int:
        if role % 2:
            self._patterns.inverted.add(role)
        return self._concepts.make(SOME, role, filler)

    def _restriction(self, operator: str, role: int, *operands: int) -> int:
        self._patterns.restricted.add(role)
        return self._concepts.make(operator, role, *operands)

    def _data(self, node: Node) -> int:
        if isinstance(node, tuple) and node[0] == "DataIntersectionOf":
            return self._concepts.conjunction(map(self._data, node[1:]))
        if isinstance(node, tuple) and not is_understood(node):
            self._rules.gap = self._rules.gap or "this data range is compared with others only in part"
            if node[0] == "DataUnionOf":
                return self._union(list(map(self._data, node[1:])))
            if node[0] == "DataComplementOf":
                return self._complement(self._data(node[1]))
        return TOP if node == RDFS + "Literal" else self._concepts.data(node)

    def _union(self, members: list[int]) -> int:
        members = sorted(set(members))
        if len(members) < 2:
            return members[0] if members else BOTTOM
        self._rules.gap = self._rules.gap or "a union is split into cases only to a fixed depth"
        return self._concepts.make(OR, *members)

    def _complement(self, atom: int) -> int:
        is_new = (NOT, atom) not in self._concepts.atoms
        complement = self._concepts.make(NOT, atom)
        if is_new:
            self._tautology(self._concepts.conjunction([atom, complement]), BOTTOM)
        if atom in self._patterns.unclear:
            self._rules.gap = _PARTLY_A_CONDITION
        return complement

    def _cardinality(self, kind: str, number: int, role: int, filler: int) -> int:
        make, parts = self._concepts.make, []
        if kind != "MaxCardinality" and number:
            parts.append(self._link(role, filler))
            if number > 1:
                parts.append(make(AT_LEAST, role, filler, number))
        if kind != "MinCardinality":
            bound = AT_MOST, role, filler, number
            parts.append(self._restriction(*bound) if number else self._complement(make(SOME, role, filler)))
            if number > 1 or (number and filler != TOP):
                self._rules.gap = "an upper bound on links is compared only with stated lower bounds"
        return self._concepts.conjunction(parts)

    def _recognise(self, atom: int) -> bool:
        """Make sure that whatever has the parts of `atom` gets it too; False where that is beyond the rules."""
        concepts, patterns = self._concepts, self._patterns
        shape = concepts.shapes[atom]
        if isinstance(shape, str) or atom in patterns.known:
            return atom not in patterns.unclear
        patterns.known.add(atom)
        parts: Sequence[int] = ()
        clear = True
        if len(members := concepts.conjuncts(atom)) > 1:
            parts = patterns.pairs[atom] = concepts.conjunction(members[:-1]), members[-1]
        elif shape[0] == OR:
            parts = shape[1:]
            for part in parts:
                self._tautology(part, atom)
        elif shape[0] == SOME:
            _, role, filler = shape
            parts = (filler,)
            patterns.fillers[role][filler] = atom
        else:
            clear = shape[0] in (ONE, SELF) or (shape[0] == DATA and is_understood(shape[1], as_condition=True))
        if not all([clear, *map(self._recognise, parts)]):
            patterns.unclear.add(atom)
        return atom not in patterns.unclear
