"""Everything that an ontology's source says, read again as a graph."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from pyoxigraph import BlankNode, Literal, NamedNode

from curation.formats.io.sniffing import RDF_FORMATS, Format
from curation.formats.io.streams import Source, from_bytes
from curation.formats.loading import reopen
from curation.formats.obo import names as obo_names
from curation.formats.obo.triples import OboTriples
from curation.formats.ontology_documents import statements_of
from curation.formats.owl.functional import functional_statements
from curation.formats.owl.statements import Statement, normalised, without_annotations
from curation.formats.rdf import names
from curation.formats.rdf.graph import Graph, Index, Term, text
from curation.formats.rdf.owl_triples import Annotation, add_axiom, add_rule, annotate, node_of
from curation.formats.rdf.triples import read_triples
from curation.formats.rdf.typed_strings import marked, unmarked
from curation.formats.writing.recipes import demote_header, headers
from curation.model.axioms import Tree, map_entities
from curation.model.columns import Field, Kind
from curation.model.errors import ReadError
from curation.model.ontology import Ontology
from curation.model.origin import Document
from curation.model.progress import track
from curation.model.signature import is_well_formed
from curation.model.vocabulary import OWL, RDF, RDFS, XSD

_RESERVED = (OWL, RDF, RDFS, XSD, names.SWRL)
_ABOUT_ANNOTATIONS = ("SubAnnotationPropertyOf", "AnnotationPropertyDomain", "AnnotationPropertyRange")
_DECLARED = {"DataProperty": OWL + "DatatypeProperty", "Datatype": RDFS + "Datatype"} | {
    kind: OWL + kind for kind in ("Class", "ObjectProperty", "AnnotationProperty", "NamedIndividual")
}
_FIELDS = {
    Field.LABEL: names.LABEL,
    **{Field[f"{scope}_SYNONYM"]: iri for scope, iri in obo_names.SYNONYMS.items()},
    Field.DEFINITION: names.DEFINITION,
    Field.XREF: names.XREF,
    Field.REPLACED_BY: names.REPLACED_BY,
    Field.CONSIDER: obo_names.PROPERTIES["consider"],
    Field.DEFINED_BY: RDFS + "isDefinedBy",
}


def document_graph(ontology: Ontology, document: Document, left_out: Counter[str]) -> Graph:
    """The imports that were read are taken in; those that were not found stay `owl:imports`."""
    graph = _read(document, left_out)
    if document.imports:
        own, graph = Index(graph), Graph()
        main = headers(own)
        for triple in list(own.having(names.IMPORTS)):
            own.remove(triple)
        graph.extend(own)
        for imported in document.imports:
            index = Index(_read(imported, left_out))
            demote_header(index, set(main))
            graph.extend(index)
        for header in headers(Index(graph))[:1] if ontology.reading.missing_imports else ():
            for iri in ontology.reading.missing_imports:
                graph.add(header, names.IMPORTS, iri)
    if any(part.format not in RDF_FORMATS for part in (document, *document.imports)):
        _declare(graph, ontology)
    return graph


def model_graph(ontology: Ontology) -> Graph:
    """For an ontology that was made in memory, whose model is all there is."""
    graph, iris, texts = Graph(), ontology.iris, ontology.texts
    graph.prefixes |= ontology.prefixes
    header = ontology.iri or graph.blank()
    graph.add(header, names.TYPE, names.ONTOLOGY)
    if ontology.version:
        graph.add(header, names.VERSION_INFO, text(ontology.version))
    rows = zip(texts.entity.tolist(), texts.field.tolist(), texts.text, texts.language, strict=True)
    for entity, field, value, language in rows:
        if field in _FIELDS:
            is_link = field > Field.XREF and ":" in value
            graph.add(iris[entity], _FIELDS[field], value if is_link else text(value, language))
    for tree in track(ontology.axioms, f"Reading {ontology.name}"):
        add_axiom(graph, map_entities(tree, iris.__getitem__))
    for number in (ontology.kinds & Kind.OBSOLETE).nonzero()[0].tolist():
        graph.add(iris[number], names.DEPRECATED, names.TRUE)
    _declare(graph, ontology)
    return graph


def _read(document: Document, left_out: Counter[str]) -> Graph:
    source, graph = reopen(document), Graph()
    if document.format in RDF_FORMATS:
        _add_triples(graph, source, left_out)
    elif document.format == Format.OBO:
        reader = OboTriples(source, graph, left_out)
        reader.read()
        for content in reader.owl_axioms:
            try:
                inner = from_bytes(content.encode(), source.name, limits=source.limits)
                statements = [found for found in functional_statements(inner) if found[1][0] != "Ontology"]
            except ReadError:
                left_out["owl-axioms that cannot be read"] += 1
            else:
                _Statements(graph, left_out, reader.header).add_all(statements)
    else:
        header = graph.blank()
        _Statements(graph, left_out, header).add_all(statements_of(source), is_whole=True)
    return graph


def _add_triples(graph: Graph, source: Source, left_out: Counter[str]) -> None:
    blanks: dict[str, int] = {}

    def term(node: Any) -> Term | None:
        kind = type(node)
        if kind is NamedNode:
            iri: str = node.value
            return iri
        if kind is Literal:
            return unmarked(node.value, node.datatype.value, node.language or "")
        if kind is not BlankNode:
            return None
        if node.value not in blanks:
            blanks[node.value] = graph.blank()
        return blanks[node.value]

    for quad in read_triples(marked(source), prefixes=graph.prefixes):
        subject, value = term(quad.subject), term(quad.object)
        if subject is None or value is None:
            left_out["statements about quoted triples"] += 1
        else:
            graph.add(subject, quad.predicate.value, value)


def _declare(graph: Graph, ontology: Ontology) -> None:
    """RDF needs the declarations that other syntaxes can do without, or its reader cannot tell what a triple means."""
    index = Index(graph)
    concepts = {iri for iri, _, _ in index.having(names.TYPE, names.CONCEPT)}
    for kind, declaration in names.DECLARATIONS.items():
        known = concepts.union(iri for iri, _, _ in index.having(names.TYPE, declaration))
        for iri in map(ontology.iris.__getitem__, (ontology.kinds & kind).nonzero()[0].tolist()):
            if iri not in known and not iri.startswith(_RESERVED):
                graph.add(iri, names.TYPE, declaration)
    for predicate in index.predicates():
        number = ontology.numbers.get(predicate)
        is_logical = number is not None and ontology.kinds[number] & (Kind.OBJECT_PROPERTY | Kind.DATA_PROPERTY)
        if not is_logical and not predicate.startswith(_RESERVED):
            graph.add(predicate, names.TYPE, names.ANNOTATION_PROPERTY)


class _Statements:
    """OWL's own statements, as `owl_statements` describes them."""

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
            case ("Declaration", (kind, str(iri))) if kind in _DECLARED:
                add_axiom(graph, ("ClassAssertion", _DECLARED[kind], iri), annotations)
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
