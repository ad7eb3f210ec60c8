"""Reads OBO Graphs JSON as OWL statements."""

import json
import re
from collections.abc import Iterator
from typing import Any

from curation.formats.identifiers import Identifiers
from curation.formats.io.nesting import read_json
from curation.formats.io.streams import Source
from curation.formats.owl.collector import literal
from curation.formats.owl.readers import OntologyReader, iris_in_header
from curation.formats.owl.statements import Statement
from curation.formats.owl.tokens import Unreadable
from curation.formats.registry import Fit, opening
from curation.model.axioms import Tree
from curation.model.errors import ReadError
from curation.model.progress import track
from curation.model.vocabulary import OBO, OBO_IN_OWL, OWL, RDF, RDFS, XSD

_KINDS = {
    "CLASS": "Class",
    "INDIVIDUAL": "NamedIndividual",
    "OBJECT": "ObjectProperty",
    "DATA": "DataProperty",
    "ANNOTATION": "AnnotationProperty",
}
_XREF = OBO_IN_OWL + "hasDbXref"
_VERBS = {
    RDFS + "subClassOf": "is_a",
    Identifiers().iri("subClassOf"): "is_a",
    RDFS + "subPropertyOf": "subPropertyOf",
    OWL + "inverseOf": "inverseOf",
    RDF + "type": "type",
}
_SURROGATE = re.compile("[\ud800-\udfff]")


def obo_graphs_statements(source: Source) -> Iterator[Statement]:
    graphs = read_json(source, strict=False).get("graphs")
    if not isinstance(graphs, list) or not all(isinstance(graph, dict) for graph in graphs):
        raise ReadError(f"{source.name} is not valid OBO Graphs JSON: “graphs” is not a list of graphs.")
    reader = _Reader()
    parts = {
        "nodes": reader.node,
        "edges": reader.edge,
        "equivalentNodesSets": reader.equivalents,
        "logicalDefinitionAxioms": reader.definition,
        "domainRangeAxioms": reader.domain_and_range,
        "propertyChainAxioms": reader.chain,
    }
    work: list[tuple[str, Any, Any]] = [("header", reader.header, graphs[:1])]
    work += [(part, read, graph.get(part) or []) for part, read in parts.items() for graph in graphs]
    for part, read, items in work:
        for place, item in enumerate(track(items if isinstance(items, list) else [None], f"Reading the {part}"), 1):
            try:
                if not isinstance(item, dict):
                    raise Unreadable("it is not a JSON object")
                for tree in read(item):
                    yield f"{part} {place}", tree
            except Unreadable as error:
                yield f"{part} {place}", ("Unreadable", "header" if part == "header" else json.dumps(item), str(error))


def _text(value: Any) -> str:
    if not isinstance(value, str):
        raise Unreadable("a text or an identifier is missing")
    return value if value.isascii() else _SURROGATE.sub("\ufffd", value)


def _iri(value: Any) -> str:
    return Identifiers().iri(_text(value))


def _list(item: dict[str, Any], key: str, of: type = dict) -> list[Any]:
    values = item.get(key) or []
    if not isinstance(values, list) or not all(isinstance(value, of) for value in values):
        raise Unreadable(f"“{key}” is not the list that it should be")
    return values


def _object(item: dict[str, Any], key: str) -> dict[str, Any]:
    value = item.get(key) or {}
    if not isinstance(value, dict):
        raise Unreadable(f"“{key}” is not a JSON object")
    return value


def _annotations(item: dict[str, Any]) -> Iterator[Tree]:
    meta = _object(item, "meta")

    def sourced(role: str, entry: dict[str, Any]) -> Tree:
        notes: list[Tree] = [("Annotation", _XREF, literal(_text(xref))) for xref in _list(entry, "xrefs", str)]
        if entry.get("synonymType"):
            notes.append(("Annotation", OBO_IN_OWL + "hasSynonymType", _iri(entry["synonymType"])))
        notes += _annotations(entry) if role == _XREF else ()
        return ("Annotation", *notes, role, literal(_text(entry.get("val"))))

    if definition := _object(meta, "definition"):
        yield sourced(OBO + "IAO_0000115", definition)
    for synonym in _list(meta, "synonyms"):
        scope = _text(synonym.get("pred", "hasRelatedSynonym"))
        yield sourced(_iri(scope) if ":" in scope else OBO_IN_OWL + scope, synonym)
    for xref in _list(meta, "xrefs"):
        yield sourced(_XREF, xref)
    for comment in _list(meta, "comments", str):
        yield ("Annotation", RDFS + "comment", literal(_text(comment)))
    for subset in _list(meta, "subsets", str):
        yield ("Annotation", OBO_IN_OWL + "inSubset", _iri(subset))
    for entry in _list(meta, "basicPropertyValues"):
        value = _text(entry.get("val"))
        yield ("Annotation", _iri(entry.get("pred")), value if re.fullmatch(r"https?://\S+", value) else literal(value))
    if meta.get("deprecated") is True:
        yield ("Annotation", OWL + "deprecated", literal("true", XSD + "boolean"))


class _Reader:
    def __init__(self) -> None:
        self._kinds: dict[str, str] = {}

    def header(self, graph: dict[str, Any]) -> Iterator[Tree]:
        iris = [graph["id"], _object(graph, "meta").get("version")] if graph.get("id") else []
        yield ("Ontology", *(_text(iri) for iri in iris if iri))
        yield from _annotations(graph)

    def node(self, node: dict[str, Any]) -> Iterator[Tree]:
        iri, kind = _iri(node.get("id")), node.get("type")
        # A node without a type is only annotated here; an edge may yet show it to be a class.
        if declared := _KINDS.get(str(node.get("propertyType") if kind == "PROPERTY" else kind)):
            self._kinds[iri] = declared
            yield ("Declaration", (declared, iri))
        if node.get("lbl") is not None:
            yield ("AnnotationAssertion", RDFS + "label", iri, literal(_text(node["lbl"])))
        for _, *notes, role, value in _annotations(node):
            yield ("AnnotationAssertion", *notes, role, iri, value)

    def edge(self, edge: dict[str, Any]) -> Iterator[Tree]:
        subject, verb, target = _iri(edge.get("sub", edge.get("subj"))), _text(edge.get("pred")), _iri(edge.get("obj"))
        verb = _VERBS.get(_iri(verb), verb)
        notes, kind = list(_annotations(edge)), self._kinds.get(subject, "")
        if verb == "is_a":
            yield ("SubClassOf", *notes, subject, target)
        elif verb == "subPropertyOf":
            yield (f"Sub{kind if kind.endswith('Property') else 'ObjectProperty'}Of", *notes, subject, target)
        elif verb == "inverseOf":
            yield ("InverseObjectProperties", *notes, subject, target)
        elif verb == "type":
            yield ("ClassAssertion", *notes, target, subject)
        elif self._kinds.get(_iri(verb)) == "AnnotationProperty":
            yield ("AnnotationAssertion", *notes, _iri(verb), subject, target)
        elif kind == "NamedIndividual":
            yield ("ObjectPropertyAssertion", *notes, _iri(verb), subject, target)
        else:
            yield ("SubClassOf", *notes, subject, ("ObjectSomeValuesFrom", _iri(verb), target))

    def equivalents(self, item: dict[str, Any]) -> Iterator[Tree]:
        yield ("EquivalentClasses", *map(_iri, _list(item, "nodeIds", str)))

    def definition(self, item: dict[str, Any]) -> Iterator[Tree]:
        restrictions = [
            ("ObjectSomeValuesFrom", _iri(part.get("propertyId")), _iri(part.get("fillerId")))
            for part in _list(item, "restrictions")
        ]
        parts = ("ObjectIntersectionOf", *map(_iri, _list(item, "genusIds", str)), *restrictions)
        yield ("EquivalentClasses", _iri(item.get("definedClassId")), parts)

    def domain_and_range(self, item: dict[str, Any]) -> Iterator[Tree]:
        role = _iri(item.get("predicateId"))
        kind = self._kinds.get(role, "")
        for end in ("Domain", "Range"):
            for iri in _list(item, f"{end.lower()}ClassIds", str):
                yield ((kind if kind.endswith("Property") else "ObjectProperty") + end, role, _iri(iri))
        for edge in _list(item, "allValuesFromEdges"):
            yield ("SubClassOf", _iri(edge.get("sub")), ("ObjectAllValuesFrom", role, _iri(edge.get("obj"))))

    def chain(self, item: dict[str, Any]) -> Iterator[Tree]:
        links = map(_iri, _list(item, "chainPredicateIds", str))
        yield ("SubObjectPropertyOf", ("ObjectPropertyChain", *links), _iri(item.get("predicateId")))


def _fit(source: Source) -> Fit:
    text = opening(source)
    return (
        Fit.CERTAIN if text.startswith("{") and re.search(r'"graphs"\s*:', text) and '"@id"' not in text else Fit.NONE
    )


FORMATS = [
    OntologyReader(
        "OBO Graphs JSON", _fit, obo_graphs_statements, own_iris=iris_in_header(obo_graphs_statements, whole=True)
    )
]
