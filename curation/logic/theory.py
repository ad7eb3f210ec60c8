"""Any number of ontologies and any mappings between them, as Horn rules that each remember where they came from."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterable
from itertools import accumulate
from threading import RLock
from typing import NamedTuple

import numpy as np
from pyroaring import BitMap

from curation.logic.concepts import BOTTOM, ONE, SOME, TOP, Concepts
from curation.logic.families import family_sizes
from curation.logic.translation import Patterns, Rules, Translator
from curation.model import Axiom, Direction, Kind, Ontology
from curation.model.axioms import entities, map_entities
from curation.model.garbage import collector_paused
from curation.model.progress import track

LOGIC = 0
"""The tag of rules that need no axiom."""
SOURCE, TARGET = 0, 1

HEAVY_FAMILY = 1000
"""For properties whose family is used more often, the rules whose cost can explode are left out."""
_BOUNDED = "following it everywhere would take too long"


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
        self.lock = RLock()
        self._family_sizes = family_sizes(ontologies)
        self.concepts, self.patterns = Concepts(), Patterns()
        self.told: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        """By atom: each (conclusion, tag)."""
        self.clashes: list[tuple[int, int]] = []
        """Each (atom, tag) of a rule that concludes BOTTOM."""
        self.role_rules: dict[int, Rules] = {}
        self.role_tags = BitMap()
        self.added_rules: list[tuple[int, int, int]] = []
        """The class rules that came after the ontologies' own, in order, each with its tag."""
        self.heirs: defaultdict[int, set[int]] = defaultdict(set)
        """By atom: those that took over its subsumers, in any snapshot."""
        self.watchers: defaultdict[int, set[int]] = defaultdict(set)
        """By atom: those that drew other conclusions from its subsumers, in any snapshot."""
        self._translator = Translator(self.concepts, self.patterns, self.is_heavy)
        *self._first_tags, end = accumulate((len(ontology.axioms) for ontology in ontologies), initial=1)
        self.stated = range(end)
        self.direction_tags = BitMap()
        self._later: list[Direction | Axiom] = []
        self._later_tags: dict[Direction | Axiom, int] = {}
        self._gaps: dict[int, str] = {}
        self._costly, self._bounded = BitMap(), BitMap()
        self.masking = BitMap()
        """The axioms that are off from the start, since an ontology clashes with itself through them."""
        self.masked: frozenset[str] = frozenset()
        """The classes that are unsatisfiable with those axioms, and with no mapping."""
        with collector_paused():
            self.classes = tuple(map(self._add_ontology, range(len(ontologies))))
        self.named = BitMap().union(*self.classes)
        self.properties = {
            self.concepts.make(SOME, self.concepts.role(iri), TOP): iri
            for ontology in self.ontologies
            for iri in map(ontology.iris.__getitem__, ontology.properties.tolist())
        }
        """The IRI of each property, by the atom of whatever has such a link."""
        self.stated_links = self.concepts.with_shape[SOME].copy()
        """Only these are narrowed by universal restrictions: narrowing derived links too would explode."""
        self.most_atoms = 3 * len(self.concepts.shapes) + 200_000
        """Universals and unions can combine in exponentially many ways; past this many atoms no new way is tried."""

    def atom(self, iri: str) -> int | None:
        """The atom of a class; of an individual; or, for a property, of whatever has such a link."""
        atoms, role = self.concepts.atoms, self.concepts.roles.get(iri)
        return atoms.get(iri, atoms.get((ONE, iri) if role is None else (SOME, role, TOP)))

    def iri(self, atom: int) -> str:
        """The reverse of `atom`."""
        shape = self.concepts.shapes[atom]
        return shape if isinstance(shape, str) else self.properties.get(atom) or str(shape[1])

    def readers(self, atoms: Iterable[int]) -> BitMap:
        """The heirs and the watchers of any of `atoms`."""
        found = (table[atom] for atom in atoms for table in (self.heirs, self.watchers) if atom in table)
        return BitMap(set[int]().union(*found))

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
        if isinstance(premise, Direction):
            self.direction_tags.add(tag)
        rules = self.rules(tag)
        self.added_rules += [(*rule, tag) for rule in rules.classes]
        self.added_rules += [(*rule, LOGIC) for rule in self.patterns.tautologies]
        self._add(rules, tag)
        self._later_tags[premise] = tag
        return tag

    def premise(self, tag: int) -> Direction | Axiom:
        if tag not in self.stated:
            return self._later[tag - len(self.stated)]
        side = self.side(tag)
        return self.ontologies[side].axiom(tag - self._first_tags[side])

    def side(self, tag: int) -> int:
        return max(bisect(self._first_tags, tag) - 1, 0)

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

    @property
    def is_exhausted(self) -> bool:
        return len(self.concepts.shapes) > self.most_atoms

    def bounded(self, tags: BitMap) -> BitMap:
        """Those of `tags` on which reasoning has met a bound on its effort."""
        return tags & (self._costly | BitMap(self._gaps) if self.is_exhausted else self._bounded)

    def unused(self, tags: BitMap) -> tuple[Unused, ...]:
        reasons = {tag: reason for tag, reason in self._gaps.items() if tag in tags}
        reasons |= dict.fromkeys(self.bounded(tags), _BOUNDED)
        reasons |= dict.fromkeys(self.masking - tags, "its ontology clashes with itself through it")
        return tuple(
            Unused(axiom, self.side(tag), reason)
            for tag, reason in sorted(reasons.items())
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
            self._tell(child, parent, tag)
            tag += 1
        ends = atoms[axioms.existentials[:, [0, 2]]].tolist()
        for (subject, filler), role in zip(ends, axioms.existentials[:, 1].tolist(), strict=True):
            told[subject].append((concepts.make(SOME, concepts.role(iris[role]), filler), tag))
            tag += 1
        for tree in track(axioms.others, f"Indexing the definitions of {ontology.name}"):
            self._add(self._translator.rules(map_entities(tree, iris.__getitem__)), tag)
            tag += 1
        return BitMap(atoms[classes[ontology.kinds[classes] & Kind.BUILT_IN == 0]].tolist())

    def _tell(self, sub: int, sup: int, tag: int) -> None:
        self.told[sub].append((sup, tag))
        if sup == BOTTOM:
            self.clashes.append((sub, tag))

    def _add(self, rules: Rules, tag: int) -> None:
        for sub, sup in rules.classes:
            self._tell(sub, sup, tag)
        while self.patterns.tautologies:
            self._tell(*self.patterns.tautologies.pop(), LOGIC)
        if rules.concern_roles:
            self.role_rules[tag] = rules
            self.role_tags.add(tag)
        if rules.costly:
            self._costly.add(tag)
            if any(map(self.is_heavy, rules.costly)):
                self._bounded.add(tag)
        if rules.gap:
            self._gaps[tag] = rules.gap
