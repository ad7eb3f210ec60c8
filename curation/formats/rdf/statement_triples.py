"""OWL's own statements, as `owl.statements` describes them, added to a graph."""

from collections import Counter
from collections.abc import Iterable

from curation.formats.owl.statements import Statement, normalised, without_annotations
from curation.formats.rdf import names
from curation.formats.rdf.graph import Graph, Term
from curation.formats.rdf.owl_triples import Annotation, add_axiom, add_rule, annotate, node_of
from curation.model.axioms import Tree, map_entities
from curation.model.signature import is_well_formed

_ABOUT_ANNOTATIONS = ("SubAnnotationPropertyOf", "AnnotationPropertyDomain", "AnnotationPropertyRange")


class StatementTriples:
    def __init__(self, graph: Graph, left_out: Counter[str], header: Term) -> None:
        self._graph, self._left_out, self._header = graph, left_out, header
        self._individuals: dict[str, int] = {}

    def add_all(self, statements: Iterable[Statement], *, is_whole: bool = False) -> None:
        for _, statement in statements:
            try:
                self._add(statement)
            except _Malformed:
                self._left_out["statements that cannot be read"] += 1
        if is_whole:
            self._graph.add(self._header, names.TYPE, names.ONTOLOGY)

    def _add(self, statement: Tree) -> None:
        graph, tree = self._graph, without_annotations(statement)
        annotations = [self._annotation(part) for part in statement[1 : 1 + len(statement) - len(tree)]]
        match tree:
            case ("Prefix", str(prefix), str(iri)):
                graph.prefixes.setdefault(prefix, iri)
            case ("Ontology", *iris):
                self._header = iris[0] if iris else self._header
                for version in iris[1:2]:
                    graph.add(self._header, names.VERSION, version)
            case ("Import", str(iri)):
                graph.add(self._header, names.IMPORTS, iri)
            case ("Annotation", *_):
                annotate(graph, self._header, [self._annotation(statement)])
            case ("Declaration", (kind, str(iri))) if kind in names.ENTITY_TYPES:
                add_axiom(graph, ("ClassAssertion", names.ENTITY_TYPES[kind], iri), annotations)
            case ("AnnotationAssertion", str(role), str(subject), str() | ("Literal", _, _, _) as value):
                add_axiom(graph, (tree[0], role, self._leaf(subject), map_entities(value, self._leaf)), annotations)
            case (kind, str(), str()) if kind in _ABOUT_ANNOTATIONS:
                add_axiom(graph, tree, annotations)
            case ("DLSafeRule", ("Body", *_), ("Head", *_)):
                if not add_rule(graph, normalised(tree), annotations):
                    raise _Malformed
            case _:
                if not isinstance(axiom := normalised(tree), tuple) or not is_well_formed(axiom):
                    raise _Malformed
                add_axiom(graph, map_entities(axiom, self._leaf), annotations)

    def _annotation(self, tree: Tree) -> Annotation:
        match without_annotations(tree):
            case (_, str(role), str() | ("Literal", _, _, _) as value):
                inner = [self._annotation(part) for part in tree[1:-2]]
                return Annotation(role, node_of(self._graph, map_entities(value, self._leaf)), inner)
        raise _Malformed

    def _leaf(self, name: str) -> Term:
        if not name.startswith("_:"):
            return name
        if name not in self._individuals:
            self._individuals[name] = self._graph.blank()
        return self._individuals[name]


class _Malformed(Exception):
    pass
