"""Safety beyond the Horn reasoner, which is complete only for OWL 2 EL.

With unions, universals or cardinalities, finding no new subsumption does not show that there is none. A small merge is
therefore checked by building models. What cannot be checked either way is left out of it, if it could bear on the
knowledge base at all.
"""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

import numpy as np

from curation.integration.conflicts import UNCHECKED, Conflict, incoherent
from curation.integration.extension import Extension
from curation.integration.links import as_axiom
from curation.integration.relevance import bearing_on_kb
from curation.logic import TARGET
from curation.logic.tableau import Tableau
from curation.logic.tableau_rules import Rules
from curation.model import Axiom, Kind, Ontology
from curation.model.axioms import Node, Tree, map_entities
from curation.model.errors import LimitError
from curation.model.progress import Stage
from curation.repairs.engine import Item
from curation.violations import ViolationKind

SMALL_MERGE = 4000
"""Models are built for up to this many axioms."""
_EL = re.compile(
    "(Sub|Equivalent|Disjoint)Class(Of|es)|Object(IntersectionOf|SomeValuesFrom|Property(Chain|Domain|Range))"
    "|(Sub|Equivalent|Transitive)ObjectPropert(y|yOf|ies)|ClassAssertion"
)
_ROLE_HIERARCHY = re.compile("(Sub|Equivalent|Inverse|Symmetric)(Object|Data)Propert(y|yOf|ies)")


def new_subproperties(extension: Extension) -> list[Conflict]:
    """The knowledge base's hierarchy of properties must stay as it is, too."""
    kb, new = extension.kb, extension.new
    properties = [kb.iris[number] for number in kb.properties.tolist()]
    mappings = (mapping for iri in properties for mapping in extension.alignment.involving(iri))
    directions = dict.fromkeys(direction for mapping in mappings for direction in mapping.directions)
    theirs = [axiom for axiom in map(Axiom, _role_hierarchy(new)) if axiom not in extension.lost]
    merge = _Merge(extension, _role_hierarchy(kb), [*directions, *theirs])
    names = {merge.rules.role(iri): iri for iri in properties}
    conflicts = []
    for role, iri in names.items():
        own = merge.rules.roles_above(role, merge.everything)
        for upper, why in merge.rules.roles_above(role).items():
            if upper in names and upper not in own:
                conflicts.append(
                    Conflict(ViolationKind.NEW_SUBSUMPTION, (iri, names[upper]), "source", merge.items_in(why))
                )
    return conflicts


class ModelCheck:
    def __init__(self, extension: Extension) -> None:
        self._extension = extension
        self.only_el = all(is_el(tree) for side in (extension.kb, extension.new) for tree in side.axioms.others)
        self._is_small = len(extension.kb.axioms) + len(extension.new.axioms) <= SMALL_MERGE
        self._steps = extension.settings.model_steps if self._is_small and not self.only_el else 0
        self.has_models = False
        """Whether the latest check built a model for every class."""
        self.gaps: list[Axiom] = []
        """The axioms of the merge that the latest check could not use in full."""

    def conflicts(self) -> list[Conflict]:
        extension, self.has_models = self._extension, False
        self.gaps = [unused.axiom for unused in extension.reasoner.unused]
        doubtful = [unused.axiom for unused in extension.reasoner.unused if unused.side == TARGET]
        if self._steps > 0:
            kept = [axiom for axiom in map(Axiom, _trees(extension.new)) if axiom not in extension.lost]
            merge = _Merge(
                extension, _trees(extension.kb), [*extension.alignment.directions, *kept, *extension.added_axioms]
            )
            with suppress(LimitError):
                if found := self._search(merge):
                    return found
                self.has_models = True
                self.gaps = [Axiom(tree) for tree in merge.rules.approximated]
                # What has no rule in the tableau, but is in OWL 2 EL, has been checked by the Horn reasoner.
                doubtful = [axiom for axiom in self.gaps if axiom in merge.items and not is_el(axiom.tree)]
        doubtful = [axiom for axiom in doubtful if extension.kb.axiom_number(axiom) is None]
        cautious = extension.settings.cautious
        if not doubtful or not (self._is_small if cautious is None else cautious):
            return []
        bearing = bearing_on_kb(extension.alignment, doubtful)
        return [Conflict(UNCHECKED, (), None, (axiom,), suggested=axiom) for axiom in bearing]

    def _search(self, merge: "_Merge") -> list[Conflict]:
        with Stage("Building models") as stage:
            tableau = Tableau(merge.rules, len(merge.items), self._steps, stage)
            try:
                return list(merge.conflicts(tableau))
            finally:
                self._steps = tableau.budget


class _Merge:
    """The knowledge base's axioms, and items that each have a bit."""

    def __init__(self, extension: Extension, own: Iterable[Tree], items: list[Item]) -> None:
        self._kb, self._new, self._reasoner = extension.kb, extension.new, extension.reasoner
        self.items, self.everything = items, (1 << len(items)) - 1
        trees = (item.tree if isinstance(item, Axiom) else as_axiom(item, self._kb, self._new) for item in items)
        tagged = [(tree, 1 << place) for place, tree in enumerate(trees) if tree]
        self.rules = Rules([*((tree, 0) for tree in own), *tagged])

    def items_in(self, bits: int) -> tuple[Item, ...]:
        return tuple(item for place, item in enumerate(self.items) if bits >> place & 1)

    def conflicts(self, tableau: Tableau) -> Iterator[Conflict]:
        """Each model shows that all that is in it is satisfiable, and is below nothing that it is without."""
        kb, rules = self._kb, self.rules
        classes = {rules.named(iri): iri for iri in _named(kb, Kind.CLASS)}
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

        for concept, iri in self._terms():
            bits = None if concept in possible else refutation(concept)
            if bits:
                yield Conflict(
                    ViolationKind.UNSATISFIABLE, (iri,), "source" if iri in kb else "target", self.items_in(bits)
                )
            elif bits == 0 and concept in classes:
                raise incoherent(kb, [iri])
        for concept, iri in classes.items():
            derived = self._reasoner.ancestors(iri)
            for upper in sorted(possible.get(concept, ())):
                is_open = classes[upper] not in derived and upper in possible[concept]
                if is_open and (bits := refutation(concept, rules.negation(upper))):
                    yield Conflict(ViolationKind.NEW_SUBSUMPTION, (iri, classes[upper]), "source", self.items_in(bits))

    def _terms(self) -> Iterator[tuple[int, str]]:
        for side in (self._kb, self._new):
            yield from ((self.rules.named(iri), iri) for iri in _named(side, Kind.CLASS | Kind.INDIVIDUAL))
            for iri in _named(side, Kind.OBJECT_PROPERTY | Kind.DATA_PROPERTY):
                yield self.rules.at_least(1, self.rules.role(iri)), iri


def _named(ontology: Ontology, kinds: Kind) -> list[str]:
    wanted = (ontology.kinds & kinds != 0) & (ontology.kinds & Kind.BUILT_IN == 0)
    return [ontology.iris[number] for number in np.flatnonzero(wanted).tolist()]


def _trees(ontology: Ontology) -> Iterator[Tree]:
    return (map_entities(tree, ontology.iris.__getitem__) for tree in ontology.axioms)


def _role_hierarchy(ontology: Ontology) -> list[Tree]:
    return ontology.derived(_find_role_hierarchy)


def _find_role_hierarchy(ontology: Ontology) -> list[Tree]:
    trees = (tree for tree in ontology.axioms.others if _ROLE_HIERARCHY.fullmatch(tree[0]))
    return [map_entities(tree, ontology.iris.__getitem__) for tree in trees]


def is_el(node: Node) -> bool:
    """Whether it is in the part of OWL 2 EL that the Horn reasoner uses in full."""
    return not isinstance(node, tuple) or (bool(_EL.fullmatch(node[0])) and all(map(is_el, node[1:])))
