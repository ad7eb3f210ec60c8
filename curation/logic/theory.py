"""Two ontologies and any mappings between them, as Horn rules that each remember where they came from."""

from collections import defaultdict
from threading import RLock
from typing import NamedTuple

import numpy as np
from pyroaring import BitMap

from curation.logic.concepts import AND, CASE, ONE, SOME, TOP, Concepts
from curation.logic.translation import Patterns, Rules, Translator
from curation.model import Axiom, Direction, Kind, Ontology
from curation.model.axioms import map_entities
from curation.model.garbage import collector_paused
from curation.model.progress import track

LOGIC = 0
"""The tag of rules that need no axiom."""
SOURCE, TARGET = 0, 1

THOROUGH_UP_TO_AXIOMS = 4000
"""Past this size, the rules whose cost can explode are left out: see docs/reasoner.md."""


class Unused(NamedTuple):
    """An axiom that the reasoner uses only in part, or not at all."""

    axiom: Axiom
    side: int
    reason: str


class Theory:
    """Every rule has a tag: the number of its axiom or mapping direction. A snapshot chooses which tags are on.

    Rules are only ever added, so all the snapshots of one pair of ontologies share one theory.
    """

    def __init__(self, source: Ontology, target: Ontology) -> None:
        self.ontologies = source, target
        self.lock = RLock()
        self.thorough = len(source.axioms) + len(target.axioms) <= THOROUGH_UP_TO_AXIOMS
        self.concepts, self.patterns = Concepts(), Patterns()
        self.told: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        """By atom: each (conclusion, tag)."""
        self.role_rules: dict[int, Rules] = {}
        self.added_rules: list[tuple[int, int]] = []
        """The class rules that came after the ontologies' own, in order."""
        self.heirs: defaultdict[int, BitMap] = defaultdict(BitMap)
        """By atom: those that took over its subsumers, in any snapshot."""
        self.watchers: defaultdict[int, BitMap] = defaultdict(BitMap)
        """By atom: those that drew other conclusions from its subsumers, in any snapshot."""
        self._translator = Translator(self.concepts, self.patterns, self.thorough)
        self._first_tags = 1, 1 + len(source.axioms)
        self.stated = range(1 + len(source.axioms) + len(target.axioms))
        self.direction_tags = BitMap()
        self._later: list[Direction | Axiom] = []
        self._later_tags: dict[Direction | Axiom, int] = {}
        self._gaps: dict[int, str] = {}
        self.masking = BitMap()
        """The axioms that are off from the start, since an ontology clashes with itself through them."""
        self.masked: frozenset[str] = frozenset()
        """The classes that are unsatisfiable with those axioms, and with no mapping."""
        with collector_paused():
            self.classes = self._add_ontology(SOURCE), self._add_ontology(TARGET)
        self.named = self.classes[SOURCE] | self.classes[TARGET]
        self.properties = {
            self.concepts.make(SOME, self.concepts.role(iri), TOP): iri
            for ontology in self.ontologies
            for iri in map(ontology.iris.__getitem__, ontology.properties.tolist())
        }
        """The IRI of each property, by the atom of whatever has such a link."""
        self.stated_links = self.concepts.with_shape[SOME].copy()
        """Only these are narrowed by universal restrictions: narrowing derived links too would explode."""
        self.most_atoms = 3 * len(self.concepts.shapes) + 200_000
        """Universal restrictions can combine in exponentially many ways; past this many atoms no new way is tried."""

    def atom(self, iri: str) -> int | None:
        """The atom of a class; of an individual; or, for a property, of whatever has such a link."""
        atoms, role = self.concepts.atoms, self.concepts.roles.get(iri)
        return atoms.get(iri, atoms.get((ONE, iri) if role is None else (SOME, role, TOP)))

    def iri(self, atom: int) -> str:
        """The reverse of `atom`."""
        shape = self.concepts.shapes[atom]
        return shape if isinstance(shape, str) else self.properties.get(atom) or str(shape[1])

    def consequences(self, atom: int) -> list[tuple[int, int]]:
        """Each (conclusion, tag) that follows from `atom` alone."""
        shape, told = self.concepts.shapes[atom], self.told.get(atom, [])
        operator = shape[0]
        if operator == AND:
            return [(member, LOGIC) for member in shape[1:]] + told
        if operator == CASE:
            return [(shape[1], LOGIC), (shape[2], LOGIC)]
        return told

    def tag(self, premise: Direction | Axiom) -> int:
        """The tag of a direction or of an axiom of the target, whose rules are added if it is new."""
        tag = self._later_tags.get(premise)
        if tag is not None:
            return tag
        if isinstance(premise, Axiom) and (number := self.ontologies[TARGET].axiom_number(premise)) is not None:
            return self._first_tags[TARGET] + number
        tag = len(self.stated) + len(self._later)
        self._later.append(premise)
        if isinstance(premise, Direction):
            self.direction_tags.add(tag)
        rules = self.rules(tag)
        self.added_rules += rules.classes + self.patterns.tautologies
        self._add(rules, tag)
        self._later_tags[premise] = tag
        return tag

    def premise(self, tag: int) -> Direction | Axiom:
        if tag not in self.stated:
            return self._later[tag - len(self.stated)]
        side = self.side(tag)
        return self.ontologies[side].axiom(tag - self._first_tags[side])

    def side(self, tag: int) -> int:
        return SOURCE if tag < self._first_tags[TARGET] else TARGET

    def is_direction(self, tag: int) -> bool:
        return tag in self.direction_tags

    def rules(self, tag: int) -> Rules:
        premise = self.premise(tag)
        if isinstance(premise, Axiom):
            return self._translator.rules(premise.tree)
        sub, sup = self.concepts.atoms.get(premise.sub), self.concepts.atoms.get(premise.sup)
        if sub is not None and sup is not None:
            return Rules(classes=[(sub, sup)])
        if self._kind(premise.sub) & self._kind(premise.sup) & (Kind.OBJECT_PROPERTY | Kind.DATA_PROPERTY):
            return Rules(roles=[(self.concepts.role(premise.sub), self.concepts.role(premise.sup))])
        return Rules()

    def unused(self, tags: BitMap) -> tuple[Unused, ...]:
        reasons = {tag: reason for tag, reason in self._gaps.items() if tag in tags}
        reasons |= dict.fromkeys(self.masking - tags, "its ontology clashes with itself through it")
        return tuple(
            Unused(axiom, self.side(tag), reason)
            for tag, reason in reasons.items()
            if isinstance(axiom := self.premise(tag), Axiom)
        )

    def _kind(self, iri: str) -> int:
        return max(int(ontology.kinds[ontology.numbers[iri]]) if iri in ontology else 0 for ontology in self.ontologies)

    def _add_ontology(self, side: int) -> BitMap:
        ontology, concepts, told = self.ontologies[side], self.concepts, self.told
        axioms, iris, tag = ontology.axioms, ontology.iris, self._first_tags[side]
        classes = np.flatnonzero(ontology.kinds & Kind.CLASS)
        atoms = np.zeros(len(iris), np.int64)
        atoms[classes] = concepts.named([iris[number] for number in classes.tolist()])
        for child, parent in track(atoms[axioms.subclasses].tolist(), f"Indexing {ontology.name}"):
            told[child].append((parent, tag))
            tag += 1
        ends = atoms[axioms.existentials[:, [0, 2]]].tolist()
        for (subject, filler), role in zip(ends, axioms.existentials[:, 1].tolist(), strict=True):
            told[subject].append((concepts.make(SOME, concepts.role(iris[role]), filler), tag))
            tag += 1
        for tree in track(axioms.others, f"Indexing the definitions of {ontology.name}"):
            self._add(self._translator.rules(map_entities(tree, iris.__getitem__)), tag)
            tag += 1
        return BitMap(atoms[classes[ontology.kinds[classes] & Kind.BUILT_IN == 0]].tolist())

    def _add(self, rules: Rules, tag: int) -> None:
        for sub, sup in rules.classes:
            self.told[sub].append((sup, tag))
        while self.patterns.tautologies:
            sub, sup = self.patterns.tautologies.pop()
            self.told[sub].append((sup, LOGIC))
        if rules.concern_roles:
            self.role_rules[tag] = rules
        if rules.gap:
            self._gaps[tag] = rules.gap
