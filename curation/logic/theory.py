"""Any number of ontologies and any mappings between them, as Horn rules that each remember where they came from."""

from array import array
from bisect import bisect
from collections import deque
from itertools import accumulate
from threading import RLock
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from pyroaring import BitMap

from curation.logic.compiling import Runner
from curation.logic.concepts import ONE, SELF, SOME, TOP, Concepts
from curation.logic.families import family_sizes
from curation.logic.translation import UNIVERSAL_ROLES, Patterns, Rules, Translator
from curation.model import Axiom, Direction, Kind, Ontology
from curation.model.axioms import entities, map_entities
from curation.model.columns import Ints
from curation.model.garbage import collector_paused
from curation.model.progress import track

LOGIC = 0
"""The tag of rules that need no axiom."""
SOURCE, TARGET = 0, 1

HEAVY_FAMILY = 1000
"""For properties whose family is used more often, the rules whose cost can explode are left out."""
BOUNDED = "following it everywhere would take too long"
_PROPERTY = Kind.OBJECT_PROPERTY | Kind.DATA_PROPERTY
_WORK_A_RULE = 60
"""About what classifying costs the kernel for each rule."""


class Unused(NamedTuple):
    """An axiom that the reasoner uses only in part, or not at all."""

    axiom: Axiom
    side: int
    """The place of its ontology."""
    reason: str


class Theory:
    """Every rule has a tag: the number of its axiom or mapping direction. A snapshot chooses which tags are on.

    Rules are only ever added, so all the snapshots of the same ontologies share one theory.
    """

    def __init__(self, *ontologies: Ontology) -> None:
        self.ontologies = ontologies
        self.lock, self.run = RLock(), Runner()
        self.idle_memory = deque[Ints](maxlen=1)
        self._family_sizes = family_sizes(ontologies)
        self.concepts, self.patterns = Concepts(), Patterns()
        self._told = array("i")
        """The rules between classes, as rows of (sub, sup, tag)."""
        self.role_rules: dict[int, Rules] = {}
        self.role_tags = BitMap()
        self._translator = Translator(self.concepts, self.patterns)
        *self._first_tags, end = accumulate((len(ontology.axioms) for ontology in ontologies), initial=1)
        self.stated = range(end)
        self.direction_tags = BitMap()
        self.twins: dict[int, int] = {}
        """The two directions between individuals. Only both together say that these are the same."""
        self._later: list[Direction | Axiom] = []
        self._later_tags: dict[Direction | Axiom, int] = {}
        self._axioms: dict[int, Axiom] = {}
        self._gaps: dict[int, str] = {}
        self._costly, self._bounded, self._counting = BitMap(), BitMap(), BitMap()
        self.masking = BitMap()
        """The axioms that are off from the start, since an ontology clashes with itself through them."""
        self.masked: frozenset[str] = frozenset()
        """The classes that are unsatisfiable with those axioms, and with no mapping."""
        with collector_paused():
            self.classes = tuple(map(self._add_ontology, range(len(ontologies))))
        self.named = BitMap().union(*self.classes)
        self.properties = {self.concepts.make(SOME, self.concepts.role(iri), TOP): iri for iri in self._iris(_PROPERTY)}
        """The IRI of each property, by the atom of whatever has such a link."""
        self.terms = self.named | BitMap(self.properties) | BitMap(self.individuals)
        self.data_roles = set(map(self.concepts.role, self._iris(Kind.DATA_PROPERTY)))
        self._translator.watch_individuals([it.key for it in self.role_rules.values() if it.key], self.data_roles)
        self._add(Rules(), LOGIC)
        self.most_atoms = 3 * len(self.concepts.shapes) + 200_000
        """Universals and unions can combine in exponentially many ways; past this many atoms no new way is tried."""
        self.run.expect(_WORK_A_RULE * len(self._told) // 3)

    @property
    def individuals(self) -> list[int]:
        return self.concepts.with_shape[ONE]

    def atom(self, iri: str) -> int | None:
        """The atom of a class; of an individual; or, for a property, of whatever has such a link."""
        atoms, role = self.concepts.atoms, self.concepts.roles.get(iri)
        return atoms.get(iri, atoms.get((ONE, iri) if role is None else (SOME, role, TOP)))

    def iri(self, atom: int) -> str:
        """The reverse of `atom`."""
        shape = self.concepts.shapes[atom]
        return shape if isinstance(shape, str) else self.properties.get(atom) or str(shape[1])

    def family_size(self, role: int) -> int:
        name = self.concepts.role_names[role // 2]
        return max((self._family_sizes.get(iri, 0) for iri in entities(name)), default=0)

    def is_heavy(self, role: int) -> bool:
        return self.family_size(role) > HEAVY_FAMILY

    def tag(self, premise: Direction | Axiom) -> int:
        """The tag of a direction or of an axiom of the last ontology, whose rules are added if it is new."""
        tag = self._later_tags.get(premise)
        if tag is not None:
            return tag
        if isinstance(premise, Axiom) and (number := self.ontologies[-1].axiom_number(premise)) is not None:
            return self._first_tags[-1] + number
        tag = len(self.stated) + len(self._later)
        self._later.append(premise)
        if isinstance(premise, Axiom):
            self._add(self._translator.rules(premise.tree), tag)
        else:
            self._add_direction(premise, tag)
        self._later_tags[premise] = tag
        return tag

    def premise(self, tag: int) -> Direction | Axiom:
        if tag not in self.stated:
            return self._later[tag - len(self.stated)]
        if tag not in self._axioms:
            self._axioms[tag] = self.ontologies[self.side(tag)].axiom(tag - self._first_tags[self.side(tag)])
        return self._axioms[tag]

    def side(self, tag: int) -> int:
        return max(bisect(self._first_tags, tag) - 1, 0)

    def in_force(self, active: BitMap) -> BitMap:
        return active - BitMap(tag for tag, twin in self.twins.items() if twin not in active)

    def told(self, tags: BitMap) -> Ints:
        """Rows of (sub, sup, tag). Those of mappings are sorted, so that the order of meeting them decides nothing."""
        wanted = np.zeros(len(self.stated) + len(self._later), bool)
        wanted[as_array(tags)] = True
        rows = np.frombuffer(self._told, np.int32).reshape(-1, 3)
        rows = rows.take(np.flatnonzero(wanted[rows[:, 2]]), axis=0)
        order = np.where(rows[:, 2] < len(self.stated), 0, rows[:, 0].astype(np.int64) << 32 | rows[:, 1])
        return rows.take(order.argsort(kind="stable"), axis=0)

    @property
    def about_existence(self) -> list[int]:
        """The tags of the class axioms that name an individual or the universal property."""
        named = {*map(self.iri, self.individuals), *UNIVERSAL_ROLES}
        axioms = ((tag, self.premise(tag)) for tag in self.stated[1:])
        return [tag for tag, it in axioms if isinstance(it, Axiom) and "Class" in it.kind and named & {*it.iris}]

    @property
    def is_exhausted(self) -> bool:
        return len(self.concepts.shapes) > self.most_atoms

    def unused(self, tags: BitMap, more: dict[int, str]) -> tuple[Unused, ...]:
        """The axioms among `tags` that are not used in full, given `more` reasons by tag."""
        if self.individuals or self.concepts.with_shape[SELF]:
            more = more | dict.fromkeys(
                self._counting, "links to individuals, or of a thing to itself, are not counted"
            )
        reasons = {tag: reason for tag, reason in (more | self._gaps).items() if tag in tags}
        reasons |= dict.fromkeys(tags & (self._costly if self.is_exhausted else self._bounded), BOUNDED)
        reasons |= dict.fromkeys(self.masking - tags, "its ontology clashes with itself through it")
        found = ((self.premise(tag), self.side(tag), reason) for tag, reason in sorted(reasons.items()))
        return tuple(Unused(axiom, side, reason) for axiom, side, reason in found if isinstance(axiom, Axiom))

    def _iris(self, kinds: int) -> list[str]:
        return [one.iris[n] for one in self.ontologies for n in np.flatnonzero(one.kinds & kinds).tolist()]

    def _kind(self, iri: str) -> int:
        return max(
            int(ontology.kinds[ontology.numbers[iri]]) if iri in ontology.numbers else 0 for ontology in self.ontologies
        )

    def _add_direction(self, direction: Direction, tag: int) -> None:
        concepts = self.concepts
        self.direction_tags.add(tag)
        sub, sup = concepts.atoms.get(direction.sub), concepts.atoms.get(direction.sup)
        if sub is not None and sup is not None:
            self._told.extend((sub, sup, tag))
        elif (kinds := self._kind(direction.sub) & self._kind(direction.sup)) & _PROPERTY:
            self._add(Rules(roles=[(concepts.role(direction.sub), concepts.role(direction.sup))]), tag)
        elif kinds & Kind.INDIVIDUAL:
            self._told.extend((concepts.atoms[ONE, direction.sub], concepts.atoms[ONE, direction.sup], tag))
            self._later_tags[direction] = tag
            self.twins[tag] = self.tag(Direction(direction.sup, direction.sub))

    def _add_ontology(self, side: int) -> BitMap:
        ontology, concepts = self.ontologies[side], self.concepts
        axioms, iris, first = ontology.axioms, ontology.iris, self._first_tags[side]
        classes = np.flatnonzero(ontology.kinds & Kind.CLASS)
        atoms = np.zeros(len(iris), np.int32)
        atoms[classes] = concepts.named([iris[number] for number in classes.tolist()])
        for number in np.flatnonzero(ontology.kinds & Kind.INDIVIDUAL).tolist():
            concepts.make(ONE, iris[number])
        subjects, roles, fillers = axioms.existentials.T
        keys, places = np.unique(roles.astype(np.int64) << 32 | atoms[fillers], return_inverse=True)
        ends = zip((keys >> 32).tolist(), keys.astype(np.int32).tolist(), strict=True)
        links = np.array([concepts.make(SOME, concepts.role(iris[role]), filler) for role, filler in ends], np.int32)
        rows = np.concatenate([atoms[axioms.subclasses], np.column_stack([atoms[subjects], links[places]])])
        self._told.frombytes(np.column_stack([rows, first + np.arange(len(rows), dtype=np.int32)]).tobytes())
        for tag, tree in enumerate(track(axioms.others, f"Indexing {ontology.name}"), first + len(rows)):
            self._add(self._translator.rules(map_entities(tree, iris.__getitem__)), tag)
        return BitMap(atoms[classes[ontology.kinds[classes] & Kind.BUILT_IN == 0]].tolist())

    def _add(self, rules: Rules, tag: int) -> None:
        for rule in rules.classes:
            self._told.extend((*rule, tag))
        while self.patterns.tautologies:
            self._told.extend((*self.patterns.tautologies.pop(), LOGIC))
        if rules.concern_roles:
            self.role_rules[tag] = rules
            self.role_tags.add(tag)
        if rules.costly:
            self._costly.add(tag)
            if any(map(self.is_heavy, rules.costly)):
                self._bounded.add(tag)
        if rules.counts:
            self._counting.add(tag)
        if rules.gap:
            self._gaps[tag] = rules.gap


def as_array(numbers: BitMap) -> Ints:
    return np.frombuffer(numbers.to_array(), np.int32)


def as_bitmap(numbers: NDArray[np.integer]) -> BitMap:
    return BitMap(array("I", numbers.astype(np.int32, copy=False).tobytes()))
