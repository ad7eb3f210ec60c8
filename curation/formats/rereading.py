"""Everything that an ontology's source says, read again as a graph."""

from collections import Counter
from functools import partial

from curation.formats.io.streams import reading
from curation.formats.loading import reopen
from curation.formats.obo import names as obo_names
from curation.formats.obo.triples import add_obo
from curation.formats.owl.readers import OntologyReader
from curation.formats.rdf import names
from curation.formats.rdf.graph import Graph, Index, text
from curation.formats.rdf.owl_triples import add_axiom
from curation.formats.rdf.recipes import demote_header, graph_of_recipe, headers
from curation.formats.rdf.statement_triples import StatementTriples
from curation.formats.rdf.syntaxes import RDF_SYNTAXES
from curation.formats.rdf.verbatim import add_triples
from curation.formats.registry import registered
from curation.model.axioms import map_entities
from curation.model.columns import Field, Kind
from curation.model.ontology import Ontology, Recipe
from curation.model.origin import Document
from curation.model.progress import track
from curation.model.vocabulary import OWL, RDF, RDFS, XSD

_RESERVED = (OWL, RDF, RDFS, XSD, names.SWRL)
_FIELDS = {
    Field.LABEL: names.LABEL,
    **{Field[f"{scope}_SYNONYM"]: iri for scope, iri in obo_names.SYNONYMS.items()},
    Field.DEFINITION: names.DEFINITION,
    Field.XREF: names.XREF,
    Field.REPLACED_BY: names.REPLACED_BY,
    Field.CONSIDER: obo_names.PROPERTIES["consider"],
    Field.DEFINED_BY: RDFS + "isDefinedBy",
}


def graph_of(ontology: Ontology, left_out: Counter[str]) -> Graph:
    """`left_out` counts, by kind, what a graph cannot hold."""
    if isinstance(ontology.origin, Recipe):
        return graph_of_recipe(ontology.origin, partial(graph_of, left_out=left_out))
    if isinstance(ontology.origin, Document):
        return _document_graph(ontology, ontology.origin, left_out)
    return _model_graph(ontology)


def _document_graph(ontology: Ontology, document: Document, left_out: Counter[str]) -> Graph:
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
    if any(part.format not in RDF_SYNTAXES for part in (document, *document.imports)):
        _declare(graph, ontology)
    return graph


def _model_graph(ontology: Ontology) -> Graph:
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
    with reading(limits=source.limits):
        if statements := registered(OntologyReader)[document.format].statements:
            StatementTriples(graph, left_out, graph.blank()).add_all(statements(source), is_whole=True)
        else:
            (add_triples if document.format in RDF_SYNTAXES else add_obo)(source, graph, left_out)
    return graph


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
