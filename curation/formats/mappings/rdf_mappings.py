"""Mappings in RDF: SKOS mapping triples, axioms that are annotated with SSSOM's slots, and alignment cells."""

import re

from curation.formats.io.streams import Source
from curation.formats.mappings import header, oaei, slots
from curation.formats.mappings.bridge import PROPERTIES
from curation.formats.mappings.incoming import AlignmentReader, Incoming
from curation.formats.mappings.prefixes import BUILT_IN
from curation.formats.mappings.report import Report
from curation.formats.mappings.slots import Record
from curation.formats.rdf import names
from curation.formats.registry import Fit, opening
from curation.model.errors import IN_A_CELL, ReadError
from curation.model.vocabulary import OWL, SEMAPV, SSSOM, local_name

_SLOTS = {iri: slot for slot, iri in PROPERTIES.items()} | {
    names.SOURCE: "subject_id",
    names.PROPERTY: "predicate_id",
    names.TARGET: "object_id",
}
_CELL_SLOTS = {
    namespace + name: slot
    for namespace in (oaei.NAMESPACE, oaei.NAMESPACE.removesuffix("#"))
    for name, slot in zip(
        ("entity1", "relation", "entity2", "measure"), (*slots.REQUIRED[:3], "confidence"), strict=True
    )
}
# A table may open with a title such as "[draft]", so a bracket alone does not tell Turtle.
_TURTLE = re.compile(
    r"@prefix\s|@base\s|(?:prefix\s+\S*:|base)\s*<|(?:\[\s*+\]?|_:\S++)(?:\s++|#.*+)*+(?:a(?:\s++|#.*+)*+)?<"
    r"""|<[^\s>]++>\s*+(?:a\s*+<|<[^\s>]++>\s*+(?:<[^\s>]++>\s*+[.;,]|["\[]|_:))""",
    re.IGNORECASE,
)
_ENUMERATED = {(slot, iri): text for slot, values in slots.ENUMERATIONS.items() for text, iri in values.items()} | {
    (slot, OWL + "DatatypeProperty"): "owl data property" for slot in ("subject_type", "object_type")
}
_MATCHES = frozenset(slots.SKOS_PREDICATES.values())


def read(source: Source, report: Report) -> Incoming:
    """An ontology's own subclass axioms carry no SSSOM annotation, and so are not taken for mappings."""
    from pyoxigraph import BlankNode, Literal, NamedNode

    from curation.formats.rdf.triples import read_triples

    report.unit = "mapping"
    prefixes: dict[str, str] = {}
    nodes: dict[object, dict[str, list[str]]] = {}
    stated: dict[tuple[str, ...], None] = {}
    cells: dict[object, Record] = {}
    headers, named = [], list[NamedNode]()
    for quad in read_triples(source, prefixes=prefixes):
        subject, predicate, value = quad.subject, quad.predicate.value, quad.object
        if not isinstance(value, NamedNode | Literal):
            continue
        if predicate in _MATCHES and isinstance(subject, NamedNode) and isinstance(value, NamedNode):
            stated[subject.value, predicate, value.value] = None
        elif predicate in _CELL_SLOTS:
            cell = cells.setdefault(subject, {"predicate_id": "=", "confidence": "1.0"})
            cell[_CELL_SLOTS[predicate]] = value.value.strip()
        elif predicate == names.TYPE and value.value in (names.ONTOLOGY, SSSOM + "MappingSet"):
            headers.append(subject)
        elif predicate != names.TYPE and (
            predicate in _SLOTS
            or isinstance(subject, BlankNode)
            or subject in headers[:1]
            or predicate.startswith(slots.OURS)
        ):
            slot = _SLOTS.get(predicate) or local_name(predicate.removeprefix(slots.OURS))
            text = _ENUMERATED.get((slot, value.value)) or value.value.replace(SEMAPV, "semapv:")
            nodes.setdefault(subject, {}).setdefault(slot, []).append(text)
        elif predicate == names.TYPE and value.value == names.AXIOM and isinstance(subject, NamedNode):
            named.append(subject)
    for subject in named:
        nodes.get(subject, {}).setdefault("record_id", [subject.value])
    found = nodes.pop(headers[0], {}) if headers else {}
    metadata = {
        slot: values if slot in slots.MULTIVALUED or len(values) > 1 else values[0] for slot, values in found.items()
    }
    if headers and isinstance(headers[0], NamedNode):
        metadata.setdefault("mapping_set_id", headers[0].value)
    table = header.table_with(metadata, report)
    table.prefixes = {prefix: iri for prefix, iri in prefixes.items() if prefix not in BUILT_IN}
    records = [record for record in map(_record, nodes.values()) if "predicate_id" in record]
    table.records = [row for row in records if "mapping_justification" in row or row["predicate_id"] in _MATCHES]
    for record in table.records:
        stated.pop(tuple(record.get(slot, "") for slot in slots.REQUIRED[:3]), None)
    table.records += [dict(zip(slots.REQUIRED, triple, strict=False)) for triple in stated]
    table.records += (cell | {"predicate_id": oaei.as_symbol(cell["predicate_id"])} for cell in cells.values())
    if not table.records:
        raise ReadError(f"{source.name} holds no mappings. Is it an ontology?{IN_A_CELL}read one with load().")
    for record in table.records:
        record.setdefault("mapping_justification", slots.UNSPECIFIED)
    return Incoming(table, list(range(1, len(table.records) + 1)), any_iri=True, any_score=True)


def _record(node: dict[str, list[str]]) -> Record:
    cells = {
        slot: slots.join_values(values) if slot in slots.MULTIVALUED else "|".join(values)
        for slot, values in node.items()
    }
    return {slot: text.strip() for slot, text in cells.items() if text.strip()}


def _fit(source: Source) -> Fit:
    return Fit.HINT if oaei.is_xml(source) or _TURTLE.match(opening(source)) else Fit.NONE


FORMATS = [AlignmentReader("RDF", _fit, read)]
