"""A violation as a small graph: for an unsatisfiable class, the paths that set out from it and collide.

A node is an IRI, or the text of a class expression. It has a `label`; a `side`, "source", "target", "both" or None; and
a `role`, "start", "clash", "goal" or "". An edge has a `label`; a `kind`, "is_a", "mapping", "disjoint", "relation" or
"logic"; and the `direction` or the `axiom` that it stands for, if any. A term also has its `ontology`.
"""

from itertools import combinations

import networkx as nx

from curation.logic import Derivation, ProofStep
from curation.model import Alignment, Axiom, Direction
from curation.model.axioms import Node, entities
from curation.model.chains import reached
from curation.model.vocabulary import BUILT_IN, NOTHING, THING
from curation.model.wording import quoted, thing_in_words
from curation.violations.consequence import Consequence
from curation.violations.kinds import ViolationKind
from curation.violations.story import in_order
from curation.violations.wording import home_name

_LARGEST_GROUP_DRAWN = 8
_SOME, _AND = "ObjectSomeValuesFrom", "ObjectIntersectionOf"
_ABOUT_LINKS = {
    "ObjectPropertyDomain": "is only said of",
    "DataPropertyDomain": "is only said of",
    "ObjectPropertyRange": "only leads to",
    "SubObjectPropertyOf": "implies",
    "SubDataPropertyOf": "implies",
}


def graph_of(violation: Consequence) -> "nx.DiGraph[str]":
    drawing = _Drawing(violation.alignment)
    start = drawing.node(violation.terms[0])
    for derivation in violation.derivations:
        drawing.add_derivation(derivation)
    if violation.kind == ViolationKind.ONE_TO_MANY:
        for mapping in violation.mappings:
            drawing.add_mapping(min(mapping.directions, key=lambda direction: direction.sup != start))
    if violation.kind == ViolationKind.COLLISION:
        for direction in (*violation.directions[::2], *_detours(violation)):
            if not drawing.graph.has_edge(direction.sup, direction.sub):
                drawing.add_mapping(direction)
    is_drawn = drawing.graph.has_node if violation.kind == ViolationKind.COLLISION else None
    for iri in filter(is_drawn, violation.terms[1:]):
        drawing.graph.nodes[drawing.node(iri)]["role"] = "goal"
    drawing.graph.nodes[start]["role"] = "start"
    return drawing.simplified()


def _detours(violation: Consequence) -> list[Direction]:
    """The other exact matches of a small group: a plan must cut every way round, and should be seen to."""
    partners = violation.alignment.partners
    group = reached(violation.terms[0], partners)
    if len(group) > _LARGEST_GROUP_DRAWN:
        return []
    return [Direction(one, other) for one in group for other in partners(one)]


class _Drawing:
    def __init__(self, alignment: Alignment) -> None:
        self.graph: nx.DiGraph[str] = nx.DiGraph()
        self._alignment = alignment
        self._trees: dict[str, Node] = {}
        self._cases: dict[Node, Node] = {}
        self._clashes: list[tuple[tuple[Node, ...], Axiom | None]] = []

    def node(self, node: Node) -> str:
        node = self._cases.get(node, node)
        if isinstance(node, tuple) and node[0] == _SOME and node[2] == THING and isinstance(node[1], str):
            node = node[1]  # A property is drawn as whatever has such a link.
        name = node if isinstance(node, str) else str(Axiom(node)) if isinstance(node, tuple) else str(node)
        if name not in self.graph:
            label = self._words(node) if isinstance(node, str) else thing_in_words(node, self._quoted)
            self.graph.add_node(name, label=label, side=self._side(node), role="")
            if isinstance(node, str):
                self.graph.nodes[name]["ontology"] = home_name(self._alignment, node)
            self._trees[name] = node
        return name

    def add_derivation(self, derivation: Derivation) -> None:
        steps = list(in_order(derivation))
        for step, _ in steps:
            for case, _ in step.borrowed if step.rule == "cases" else ():
                if isinstance(case, tuple) and case[:2] == (_AND, step.subject):
                    self._cases[case] = case[2]
        for step, about_properties in steps:
            self._add_step(step, about_properties)

    def add_mapping(self, direction: Direction) -> None:
        mapping = self._alignment.directions.get(direction)
        label = "same as" if mapping is not None and len(mapping.directions) == 2 else "kind of"
        self.graph.add_edge(*map(self.node, direction), kind="mapping", label=label, direction=direction, axiom=None)

    def simplified(self) -> "nx.DiGraph[str]":
        """The graph with its clashes drawn, and each plain link as one edge in place of a node."""
        for members, axiom in self._clashes:
            self._add_clash(members, axiom)
        graph = self.graph
        for name, tree in self._trees.items():
            onward = list(graph.out_edges(name, data=True)) if name in graph else []
            if isinstance(tree, str) or graph.nodes.get(name, {}).get("role") or len(onward) != 1:
                continue
            _, end, link = onward[0]
            arriving = list(graph.in_edges(name, data=True))
            if link["kind"] == "relation" and not any(one == end or graph.has_edge(one, end) for one, _, _ in arriving):
                graph.add_edges_from((one, end, link | {"axiom": edge["axiom"]}) for one, _, edge in arriving)
                graph.remove_node(name)
        return graph

    def _add_step(self, step: ProofStep, about_properties: list[ProofStep]) -> None:
        if THING in step.premises:
            self._edge(step.subject, THING, "logic", "is a")
        if step.direction:
            return self.add_mapping(step.direction)
        premise = step.premises[0]
        if step.rule == "logic" and premise in self._cases:
            return None
        link = premise
        for other, fact in step.borrowed:
            if step.rule == "existential" and isinstance(link, tuple):
                self._edge(link, other, "relation", self._words(link[1]))
                link = fact
            else:
                self._edge(premise, other, "logic", "in one case" if step.rule == "cases" else "given")
        for statement in about_properties:
            if statement.direction:
                self._edge(premise, statement.direction.sub, "logic", "uses")
                self.add_mapping(statement.direction)
                premise = statement.direction.sup
        axiom = step.axiom or next((statement.axiom for statement in about_properties if statement.axiom), None)
        if step.conclusion != NOTHING:
            kind, label = ("is_a", "is a") if step.axiom else ("logic", "and" if step.rule == "conjunction" else "so")
            if step.axiom and (words := _ABOUT_LINKS.get(step.axiom.tree[0])):
                kind, label = "relation", words
            for one in (premise, *step.premises[1:]):
                self._edge(one, step.conclusion, kind, label, axiom)
        elif not step.borrowed:
            self._clashes.append((step.premises, axiom))
        return None

    def _add_clash(self, members: tuple[Node, ...], axiom: Axiom | None) -> None:
        """Join the things that exclude each other; one that is unsatisfiable by itself points to nothing."""
        graph, names = self.graph, [self.node(member) for member in members]
        if len(names) == 1 and isinstance(members[0], tuple) and not graph.out_degree(names[0]):
            parts = [one for one, edge in graph.pred[names[0]].items() if edge["label"] == "and"]
            if len(parts) == graph.in_degree(names[0]) == 2 and not all(map(graph.has_edge, parts, parts[::-1])):
                graph.remove_node(names[0])
                names = parts
        for name in names:
            graph.nodes[name]["role"] = graph.nodes[name]["role"] or "clash"
        for one, other in combinations(names, 2) if len(names) > 1 else [(names[0], self.node(NOTHING))]:
            ends = (other, one) if graph.has_edge(one, other) else (one, other)
            label = "nothing is both" if len(names) > 1 else "is impossible"
            graph.add_edge(*ends, kind="disjoint", label=label, direction=None, axiom=axiom)

    def _edge(self, lower: Node, upper: Node, kind: str, label: str, axiom: Axiom | None = None) -> None:
        ends = self.node(lower), self.node(upper)
        if ends[0] != ends[1] and not self.graph.has_edge(*ends):
            self.graph.add_edge(*ends, kind=kind, label=label, direction=None, axiom=axiom)

    def _quoted(self, iri: str) -> str:
        return quoted(self._alignment.label(iri))

    def _words(self, node: Node) -> str:
        return thing_in_words(node, self._alignment.label)

    def _side(self, node: Node) -> str | None:
        iris = [iri for iri in entities(node) if not iri.startswith(BUILT_IN)]
        *earlier, target = (any(iri in one for iri in iris) for one in self._alignment.ontologies)
        source = any(earlier)
        return "both" if source and target else "source" if source else "target" if target else None
