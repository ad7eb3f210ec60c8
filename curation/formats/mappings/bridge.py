"""Alignments as RDF: an OWL ontology that bridges the two, and SKOS mappings."""

from collections.abc import Iterator
from functools import partial
from typing import BinaryIO

from curation.formats.io.xml_text import NAME
from curation.formats.mappings import slots
from curation.formats.mappings.membership import opposite
from curation.formats.mappings.outgoing import AlignmentWriter, flat_metadata, only, predicate_iri
from curation.formats.mappings.prefixes import BUILT_IN, expand, is_iri
from curation.formats.mappings.slots import Record, Table
from curation.formats.rdf import names
from curation.formats.rdf.graph import Graph, Term, text
from curation.formats.rdf.owl_triples import Annotation, add_axiom, annotate, state
from curation.formats.rdf.serialising import write_rdf
from curation.model.alignment import Alignment
from curation.model.columns import Kind
from curation.model.mapping import Mapping, Relation
from curation.model.vocabulary import OWL, RDFS, SKOS, SSSOM, XSD

ANNOTATION = 2**8
"""Beside the flags of `Kind`, since annotation properties are no entities of the model."""
_TYPES = {
    "owl annotation property": ANNOTATION,
    "owl object property": Kind.OBJECT_PROPERTY,
    "owl data property": Kind.DATA_PROPERTY,
    "owl named individual": Kind.INDIVIDUAL,
}
_OPERATORS: dict[int, tuple[str, str | None]] = {
    Kind.CLASS: ("EquivalentClasses", "SubClassOf"),
    Kind.OBJECT_PROPERTY: ("EquivalentObjectProperties", "SubObjectPropertyOf"),
    Kind.DATA_PROPERTY: ("EquivalentDataProperties", "SubDataPropertyOf"),
    Kind.INDIVIDUAL: ("SameIndividual", None),
    ANNOTATION: ("SubAnnotationPropertyOf", "SubAnnotationPropertyOf"),
}
_ANNOTATION_PROPERTIES = {
    *(RDFS + name for name in ("label", "comment", "seeAlso", "isDefinedBy")),
    *(SKOS + name for name in ("prefLabel", "altLabel", "hiddenLabel", "definition", "note", "scopeNote", "example")),
}
_PAV = "http://purl.org/pav/"
PROPERTIES = {slot: SSSOM + slot for slot in (*slots.ROW_SLOTS, *slots.SET_SLOTS)} | {
    "author_id": _PAV + "authoredBy",
    "comment": names.COMMENT,
    "creator_id": names.DCTERMS + "creator",
    "license": names.DCTERMS + "license",
    "mapping_date": names.DCTERMS + "created",
    "mapping_set_description": names.DCTERMS + "description",
    "mapping_set_title": names.DCTERMS + "title",
    "mapping_set_version": names.VERSION_INFO,
    "publication_date": names.DCTERMS + "issued",
}
"""The property for each slot."""


def write_owl(alignment: Alignment, file: BinaryIO, *, turtle: bool = False) -> Table:
    """It imports nothing, so that it opens at once and offline; it has the labels instead."""
    table, kept = only(
        alignment,
        lambda mapping: bool(mapping.directions),
        labels=True,
        possible=lambda mapping: kind_of(alignment, mapping),
    )
    graph = _started(table)
    for mapping, record in zip(kept, table.records, strict=True):
        kind = kind_of(alignment, mapping) or Kind.CLASS
        for iri, slot in zip(mapping.pair, ("subject_label", "object_label"), strict=True):
            graph.add(iri, names.TYPE, names.DECLARATIONS.get(kind, names.ANNOTATION_PROPERTY))
            if slot in record:
                graph.add(iri, names.LABEL, text(record.pop(slot)))
        if mapping.relation is Relation.NARROW:
            record = _reversed(record)
        record.setdefault("mapping_justification", slots.UNSPECIFIED)
        operator = _OPERATORS[kind][mapping.relation is not Relation.EXACT]
        add_axiom(graph, (operator, *mapping.directions[0]), list(_annotations(graph, record, table)))
        # OWL has no equivalence of annotation properties, so each is put under the other.
        for direction in mapping.directions[1:] if kind == ANNOTATION else ():
            add_axiom(graph, (operator, *direction), list(_annotations(graph, _reversed(record), table)))
    table.left_out += write_rdf(graph, file, turtle=turtle)
    return table


def write_skos(alignment: Alignment, file: BinaryIO, *, turtle: bool = False) -> Table:
    table, kept = only(
        alignment,
        lambda mapping: mapping.relation is not Relation.OTHER or predicate_iri(mapping).startswith(SKOS),
        labels=True,
    )
    graph = _started(table)
    for mapping, record in zip(kept, table.records, strict=True):
        predicate = slots.SKOS_PREDICATES.get(mapping.relation) or predicate_iri(mapping)
        graph.add(predicate, names.TYPE, names.ANNOTATION_PROPERTY)
        state(graph, (mapping.subject, predicate, mapping.object), list(_annotations(graph, record, table)))
    table.left_out += write_rdf(graph, file, turtle=turtle)
    return table


def _reversed(record: Record) -> Record:
    return {opposite(slot): cell for slot, cell in record.items()}


def kinds_at(alignment: Alignment, mapping: Mapping, end: int) -> int:
    """What the subject (0) or the object (1) is, by its ontology or else by the row; 0 if neither tells."""
    (ontology, iri), slot = alignment.ontologies.ends(mapping.pair)[end], ("subject_type", "object_type")[end]
    if (number := ontology.numbers.get(iri)) is not None:
        return int(ontology.kinds[number])
    if iri in ontology.reading.annotation_properties or iri in _ANNOTATION_PROPERTIES:
        return ANNOTATION
    return _TYPES.get(str(dict(mapping.columns).get(slot) or alignment.metadata.get(slot)), 0)


def kind_of(alignment: Alignment, mapping: Mapping) -> int | None:
    """What both terms are; None if OWL cannot state the relation between such things."""
    stated = [kinds_at(alignment, mapping, end) for end in (0, 1)]
    if not any(stated):
        about_properties = (mapping.predicate or "").endswith(("equivalentProperty", "subPropertyOf"))
        return Kind.OBJECT_PROPERTY if about_properties else Kind.CLASS
    kind = next((kind for kind in _OPERATORS if all(flags & kind for flags in stated if flags)), None)
    return None if kind is Kind.INDIVIDUAL and mapping.relation is not Relation.EXACT else kind


def _started(table: Table) -> Graph:
    graph = Graph()
    graph.prefixes = {"sssom": SSSOM, "semapv": BUILT_IN["semapv"], "pav": _PAV, "ontocurate": slots.OURS}
    metadata = dict(table.metadata)
    header: Term = metadata.pop("mapping_set_id") if is_iri(str(metadata.get("mapping_set_id"))) else graph.blank()
    graph.add(header, names.TYPE, OWL + "Ontology")
    flat, table.lost_metadata = flat_metadata(metadata, NAME.fullmatch)
    annotate(graph, header, list(_annotations(graph, flat, table)))
    return graph


def _annotations(graph: Graph, record: Record, table: Table) -> Iterator[Annotation]:
    for slot, cell in sorted(record.items()):
        if slot in slots.REQUIRED[:3]:
            continue
        if not NAME.fullmatch(slot):
            table.left_out[f"the column {slot}"] += 1
            continue
        predicate = PROPERTIES.get(slot) or slots.OURS + slot
        if not predicate.startswith((BUILT_IN["rdfs"], OWL)):
            graph.add(predicate, names.TYPE, names.ANNOTATION_PROPERTY)
        for value in slots.values_of(slot, cell):
            if (slot in slots.REFERENCES or slot == "license") and is_iri(iri := expand(value, BUILT_IN)):
                yield Annotation(predicate, iri)
            else:
                yield Annotation(predicate, (value, XSD + "double" if slot in slots.LOWEST else "", ""))


FORMATS = [
    AlignmentWriter("owl", ".owl .owl.ttl", write_owl, {".ttl": partial(write_owl, turtle=True)}),
    AlignmentWriter("skos", ".ttl .skos.rdf", write_skos, {".ttl": partial(write_skos, turtle=True)}),
]
