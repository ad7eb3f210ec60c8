"""Safety beyond the Horn reasoner, which is complete only for OWL 2 EL.

With unions, universals or cardinalities, finding no new subsumption does not show that there is none. The part of a
merge that is connected to such axioms is therefore checked by building models, if it is small. What cannot be checked
either way is left out, if it could bear on the knowledge base at all.
"""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import compress

import numpy as np

from curation.integration.conflicts import incoherent
from curation.integration.extension import Extension
from curation.integration.links import as_axiom
from curation.integration.relevance import bearing_on_kb
from curation.logic import TARGET
from curation.logic.tableau import Tableau
from curation.logic.tableau_rules import Rules
from curation.model import Axiom, Kind, Ontology
from curation.model.axioms import Node, Tree, entities, map_entities
from curation.model.errors import LimitError
from curation.model.progress import Stage
from curation.repairs.conflict import UNCHECKED, Conflict, Item
from curation.violations import ViolationKind
from curation.violations.cycles import JointHierarchy, components

SMALL_MERGE = 4000
"""Models are built for a part of up to this many axioms."""
_EL = re.compile(
    "(Sub|Equivalent|Disjoint)Class(Of|es)|Object(IntersectionOf|SomeValuesFrom|Property(Chain|Domain|Range))"
    "|(Sub|Equivalent|Transitive)ObjectPropert(y|yOf|ies)|ClassAssertion"
)
_FACTS = ("Assertion", "Individual", "Individuals")
_ROLE_HIERARCHY = re.compile("(Sub|Equivalent|Inverse|Symmetric)(Object|Data)Propert(y|yOf|ies)")


def new_subproperties(extension: Extension) -> list[Conflict]:
    """The knowledge base's hierarchy of properties must stay as it is, too."""
    kb, new = extension.kb, extension.new
    properties = [kb.iris[number] for number in kb.properties.tolist()]
    mappings = (mapping for iri in properties for mapping in extension.alignment.involving(iri))
    directions = dict.fromkeys(direction for mapping in mappings for direction in mapping.directions)
    theirs = [axiom for axiom in map(Axiom, new.derived(_role_hierarchy)) if axiom not in extension.lost]
    merge = _Merge(extension, kb.derived(_role_hierarchy), [*directions, *theirs])
    names = {merge.rules.role(iri): iri for iri in properties}
    conflicts = []
    for role, iri in names.items():
        own = merge.rules.roles_above(role, merge.everything)
        for upper, why in merge.rules.roles_above(role).items():
            if upper in names and upper not in own:
                conflicts.append(
                    Conflict(ViolationKind.NEW_SUBSUMPTION, (iri, names[upper]), merge.items_in(why), "source")
                )
    return conflicts


class ModelCheck:
    def __init__(self, extension: Extension) -> None:
        self._extension = extension
        self.only_el = all(is_el(tree) for side in (extension.kb, extension.new) for tree in side.axioms.others)
        self._part = frozenset[str]() if self.only_el else _part_to_model(extension)
        self._steps = extension.settings.model_steps if self._part else 0
        self.has_models = False
        """Whether the latest check built a model for every class."""
        self.gaps: list[Axiom] = []
        """The axioms of the merge that the latest check could not use in full."""

    def conflicts(self) -> list[Conflict]:
        extension, self.has_models = self._extension, False
        self.gaps = [unused.axiom for unused in extension.reasoner.unused]
        doubtful = [unused.axiom for unused in extension.reasoner.unused if unused.side == TARGET]
        if self._steps > 0:
            own, theirs = (_trees(side, self._part) for side in (extension.kb, extension.new))
            directions = [direction for direction in extension.alignment.directions if direction.sub in self._part]
            kept = [axiom for axiom in map(Axiom, theirs) if axiom not in extension.lost]
            merge = _Merge(extension, own, [*directions, *kept, *extension.added_axioms])
            with suppress(LimitError):
                if found := self._search(merge):
                    return found
                self.has_models = True
                self.gaps = [Axiom(tree) for tree in merge.rules.approximated]
                # What has no rule in the tableau, but is in OWL 2 EL, has been checked by the Horn reasoner.
                # So has a fact about an individual, unless that reasoner says otherwise.
                beyond = (axiom for axiom in self.gaps if axiom in merge.items and not is_el(axiom.tree))
                doubtful = [axiom for axiom in beyond if not axiom.kind.endswith(_FACTS) or axiom in doubtful]
        doubtful = [axiom for axiom in doubtful if extension.kb.axiom_number(axiom) is None]
        bearing = bearing_on_kb(extension.alignment, doubtful) if doubtful and extension.settings.cautious else []
        return [Conflict(UNCHECKED, (), (axiom,), suggested=axiom) for axiom in bearing]

    def _search(self, merge: "_Merge") -> list[Conflict]:
        with Stage("Building models") as stage:
            tableau = Tableau(merge.rules, len(merge.items), self._steps, stage)
            try:
                return list(merge.conflicts(tableau, self._part))
            finally:
                self._steps = tableau.budget


class _Merge:
    """The tableau's rules for a merge. Each item that can be given up is tagged with its own bit."""

    def __init__(self, extension: Extension, own: Iterable[Tree], items: list[Item]) -> None:
        self._kb, self._new, self._reasoner = extension.kb, extension.new, extension.reasoner
        self.items, self.everything = items, (1 << len(items)) - 1
        trees = (item.tree if isinstance(item, Axiom) else as_axiom(item, self._kb, self._new) for item in items)
        tagged = [(tree, 1 << place) for place, tree in enumerate(trees) if tree]
        sides = self._kb, self._new
        data = (iri for side in sides for iri in compress(side.iris, side.kinds & Kind.DATA_PROPERTY))
        self.rules = Rules([*((tree, 0) for tree in own), *tagged], data)

    def items_in(self, bits: int) -> tuple[Item, ...]:
        return tuple(item for place, item in enumerate(self.items) if bits >> place & 1)

    def conflicts(self, tableau: Tableau, part: frozenset[str]) -> Iterator[Conflict]:
        """A class with a member in some model is satisfiable, and is no subclass of a class that this member lacks."""
        kb, rules = self._kb, self.rules
        classes = {rules.named(iri): iri for iri in _named(kb, Kind.CLASS, part)}
        possible: dict[int, set[int]] = {}
        known: list[int] = []

        def refutation(*goal: int) -> int | None:
            """The bits of a minimal set of items that rule `goal` out, unless it is known; 0 if none is needed."""
            found = tableau.search(goal)
            if not isinstance(found, int):
                for label in found:
                    for concept in label:
                        possible[concept] = possible.get(concept, classes.keys()) & label
                return None
            if any(bits & found == bits for bits in known):
                return None
            for bit in (1 << place for place in range(len(self.items))):
                if found & bit and isinstance(fewer := tableau.search(goal, self.everything ^ found | bit), int):
                    found = fewer
            known.extend([found] if found else [])
            return found

        for concept, iri in self._terms(part):
            bits = None if concept in possible else refutation(concept)
            if bits:
                yield Conflict(
                    ViolationKind.UNSATISFIABLE,
                    (iri,),
                    self.items_in(bits),
                    "source" if iri in kb.numbers else "target",
                )
            elif bits == 0 and concept in classes:
                raise incoherent(kb, [iri])
        for concept, iri in classes.items():
            derived = self._reasoner.ancestors(iri)
            for upper in sorted(possible.get(concept, ())):
                is_open = classes[upper] not in derived and upper in possible[concept]
                if is_open and (bits := refutation(concept, rules.negation(upper))):
                    yield Conflict(ViolationKind.NEW_SUBSUMPTION, (iri, classes[upper]), self.items_in(bits), "source")

    def _terms(self, part: frozenset[str]) -> Iterator[tuple[int, str]]:
        for side in (self._kb, self._new):
            yield from ((self.rules.named(iri), iri) for iri in _named(side, Kind.CLASS, part))
            yield from ((self.rules.individual(iri), iri) for iri in _named(side, Kind.INDIVIDUAL, part))
            for iri in _named(side, Kind.OBJECT_PROPERTY | Kind.DATA_PROPERTY, part):
                yield self.rules.at_least(1, self.rules.role(iri)), iri


def _part_to_model(extension: Extension) -> frozenset[str]:
    """The IRIs of a small merge; else those connected to an axiom beyond OWL 2 EL, unless that part too is large."""
    sides = extension.kb, extension.new
    iris = [iri for side in sides for iri in side.iris]
    if sum(len(side.axioms) for side in sides) <= SMALL_MERGE:
        return frozenset(iris)
    joint, beyond, ends = JointHierarchy(*sides), [], []
    edges = [joint.bridges(extension.alignment.directions)]
    for side, places in zip(sides, (np.arange(len(sides[0].iris), dtype=np.int32), joint.target_numbers), strict=True):
        axioms, is_own = side.axioms, side.kinds & Kind.BUILT_IN == 0
        rows = [axioms.subclasses, axioms.existentials[:, :2], axioms.existentials[:, ::2]]
        firsts = [*axioms.subclasses[:, 0].tolist(), *axioms.existentials[:, 0].tolist()]
        for tree in axioms.others:
            if own := [entity for entity in entities(tree) if is_own[entity]]:
                rows.append(np.array([(own[0], other) for other in own]))
                firsts.append(own[0])
                beyond += [] if is_el(tree) else [places[own[0]]]
        tied = np.concatenate(rows)
        edges.append(places[tied[is_own[tied].all(axis=1)]])
        ends.append(places[np.array(firsts, int)])
    tied = np.concatenate(edges)
    group = components(np.concatenate([tied, tied[:, ::-1]]), joint.size)
    inside = np.isin(group, group[np.array(beyond, int)])
    return frozenset(compress(iris, inside) if inside[np.concatenate(ends)].sum() <= SMALL_MERGE else ())


def _named(ontology: Ontology, kinds: Kind, part: frozenset[str]) -> list[str]:
    wanted = (ontology.kinds & kinds != 0) & (ontology.kinds & Kind.BUILT_IN == 0)
    return [iri for iri in compress(ontology.iris, wanted) if iri in part]


def _trees(ontology: Ontology, part: frozenset[str]) -> Iterator[Tree]:
    trees = (map_entities(tree, ontology.iris.__getitem__) for tree in ontology.axioms)
    return (tree for tree in trees if not part.isdisjoint(entities(tree)))


def _role_hierarchy(ontology: Ontology) -> list[Tree]:
    trees = (tree for tree in ontology.axioms.others if _ROLE_HIERARCHY.fullmatch(tree[0]))
    return [map_entities(tree, ontology.iris.__getitem__) for tree in trees]


def is_el(node: Node) -> bool:
    """Whether it is in the part of OWL 2 EL that the Horn reasoner uses in full."""
    return not isinstance(node, tuple) or (bool(_EL.fullmatch(node[0])) and all(map(is_el, node[1:])))
