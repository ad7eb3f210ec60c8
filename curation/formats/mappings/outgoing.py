"""From an alignment to a table of text that any SSSOM reader accepts."""

import hashlib
import re
import uuid
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, BinaryIO
from urllib.parse import quote

from curation.formats.mappings import slots
from curation.formats.mappings.prefixes import BUILT_IN, CUSTOMARY, Compressor, expand, is_iri
from curation.formats.mappings.slots import Record, Spelled, Table
from curation.formats.registry import Writer
from curation.model.alignment import Alignment
from curation.model.columns import Field
from curation.model.mapping import Mapping, Relation
from curation.model.ontology import Ontology
from curation.model.progress import track
from curation.model.vocabulary import SEMAPV, SSSOM, short_id

_OTHER_REFERENCES = slots.REFERENCES.difference(slots.REQUIRED[:3])
_MAY_BE_CURIE = re.compile(r"(?:^|[|(',])([\w.-]+:)")
_PROSE = frozenset({"subject_label", "object_label", "comment", slots.EVIDENCE})


@dataclass(frozen=True)
class AlignmentWriter(Writer):
    write: Callable[[Alignment, BinaryIO], Table]
    """Gives the table that it wrote, which records what was left out."""
    variants: dict[str, Callable[[Alignment, BinaryIO], Table]] = field(default_factory=dict)
    """What writes a file whose name has one of these endings instead."""


def predicate_iri(mapping: Mapping) -> str:
    stated = mapping.predicate
    if stated is None or stated in slots.SYMBOLS.values():
        return slots.SKOS_PREDICATES.get(mapping.relation, slots.SYMBOL + "other")
    iri = expand(stated, BUILT_IN)
    return iri if is_iri(iri) else slots.SYMBOL + quote(stated, safe="")


def symbol_of(mapping: Mapping) -> str | None:
    """The relation as the Alignment format has it. It gets no new symbols: other matchers would read them as `=`."""
    if mapping.relation is not Relation.OTHER:
        return slots.SYMBOLS.get(mapping.relation)
    if predicate_iri(mapping) == slots.DISJOINT:
        return "%"
    return mapping.predicate if predicate_iri(mapping).startswith(slots.SYMBOL) else None


def confidence_text(mapping: Mapping) -> str:
    """As it was read; or, for a score that a matcher gave with its evidence, to three decimals."""
    if isinstance(mapping.confidence, Spelled):
        return mapping.confidence.text
    if mapping.confidence is None:
        return ""
    return repr(round(float(mapping.confidence), 3) if mapping.evidence else float(mapping.confidence))


def full_table(alignment: Alignment, *, labels: bool = True) -> Table:
    """One record a mapping, in order, with full IRIs wherever a CURIE needs a declaration."""
    table = _table(alignment, labels)
    declared = {
        prefix: iri
        for prefix, iri in (CUSTOMARY | alignment.prefixes).items()
        if prefix not in BUILT_IN and not iri.startswith(slots.UNDECLARED)
    }
    _respell(table, lambda _, value: expand(value, declared))
    return table


def only(
    alignment: Alignment,
    wanted: Callable[[Mapping], bool],
    *,
    labels: bool,
    possible: Callable[[Mapping], object] = bool,
) -> tuple[Table, list[Mapping]]:
    """`full_table` of the positive mappings between two terms that are `wanted`; the others are counted as lost."""
    kept, lost = [], Counter[str]()
    for mapping in alignment:
        if mapping.negated:
            lost["negative"] += 1
        elif "" in mapping.pair:
            lost["with a literal"] += 1
        elif any(end.startswith(SSSOM) for end in mapping.pair):
            lost["“no term found”"] += 1
        elif mapping.directions and not possible(mapping):
            lost["between kinds of terms that it cannot join"] += 1
        elif not wanted(mapping):
            lost[short_id(mapping.predicate or predicate_iri(mapping))] += 1
        else:
            kept.append(mapping)
    table = full_table(alignment.with_mappings(kept), labels=labels)
    table.lost_rows = lost
    return table, kept


def sssom_table(alignment: Alignment, *, sort: bool = True) -> Table:
    """One record a mapping, with CURIEs, and a complete header."""
    table = _table(alignment, labels=True)
    if "mapping_set_id" not in table.metadata:
        _name_sources(table, alignment)
    compressor = Compressor(alignment.prefixes, alignment.ontologies)
    for value in _possible_curies(table):
        compressor.note(value)

    def reference(slot: str, value: str) -> str:
        curie = compressor.reference(value)
        if curie != value and not is_iri(value):
            table.respelled[slot] = None
        return curie

    _respell(table, reference)
    iris = {record[column] for record in table.records for column in slots.REQUIRED[:3] if column in record}
    curies = {iri: compressor.compress(iri) for iri in track(sorted(iris), "Writing mappings")}
    for record in track(table.records, "Writing mappings"):
        for column in slots.REQUIRED[:3]:
            if column in record:
                record[column] = curies[record[column]]
        record.setdefault("mapping_justification", slots.UNSPECIFIED)
        set_aside_measure(record, table)
    columns = table.columns
    define_our_columns(table.metadata, columns, compressor)
    table.prefixes = {prefix: iri for prefix, iri in compressor.used.items() if prefix not in BUILT_IN}
    if sort:
        table.records.sort(key=lambda record: [record.get(column, "") for column in columns])
    if "mapping_set_id" not in table.metadata:
        table.metadata["mapping_set_id"] = _identifier(table, columns)
    table.metadata.setdefault("license", slots.UNSPECIFIED_LICENSE)
    if needs_1_1(table, columns):
        table.metadata["sssom_version"] = "1.1"
    return table


def _table(alignment: Alignment, labels: bool) -> Table:
    metadata = {
        name: plain_parts(value) for name, value in alignment.metadata.items() if value not in (None, "", [], {})
    }
    metadata.pop("curie_map", None)
    for slot in slots.MULTIVALUED.intersection(metadata):
        if isinstance(metadata[slot], str):
            metadata[slot] = slots.split_values(metadata[slot])
    table, ontologies = Table(metadata=metadata), alignment.ontologies
    for mapping in track(alignment.mappings, "Writing mappings"):
        record = record_of(mapping, table)
        if labels:
            for slot, end in zip(("subject_label", "object_label"), ontologies.ends(mapping.pair), strict=True):
                record[slot] = record.get(slot) or label_of(*end)
        table.records.append({column: text for column, text in record.items() if text})
    _move_credit_down(table, alignment.mappings)
    return table


def record_of(mapping: Mapping, table: Table) -> Record:
    """With full IRIs. `table` only takes note of what is left out."""
    record = dict(mapping.columns)
    if slots.disputed(record) and not mapping.negated:
        del record["reviewer_agreement"]
        table.left_out["a reviewer's disagreement with a mapping that has since been affirmed"] += 1
    if not slots.disputed(record):
        record["predicate_modifier"] = "Not" if mapping.negated else ""
    record["subject_id"], record["object_id"] = mapping.pair
    record["predicate_id"], record["confidence"] = predicate_iri(mapping), confidence_text(mapping)
    if mapping.evidence:
        kinds = {evidence.justification for evidence in mapping.evidence} - {"UnspecifiedMatching"}
        if kinds:
            kind = kinds.pop() if len(kinds) == 1 else "CompositeMatching"
            record.setdefault("mapping_justification", f"semapv:{kind.removeprefix(SEMAPV)}")
        record[slots.EVIDENCE] = slots.join_values(list(dict.fromkeys(map(str, mapping.evidence))))
    return {column: text for column, text in record.items() if text}


def set_aside_measure(record: Record, table: Table) -> None:
    if "confidence" in record and not 0 <= float(record["confidence"]) <= 1:
        record[slots.MEASURE] = record.pop("confidence")
        table.left_out[f"a confidence outside 0 to 1 (it is in the column {slots.MEASURE})"] += 1


def _move_credit_down(table: Table, mappings: Sequence[Mapping]) -> None:
    """Move the header's tool and date into the rows, where they would else also cover rows that a person added."""
    rows = list(zip(mappings, table.records, strict=True))
    by_hand = [one for one, record in rows if record.get("mapping_justification") == slots.BY_HAND]
    new = {id(one) for one in by_hand if one.origin is None and not one.evidence}
    dated = any(one.origin is None and "mapping_date" in dict(one.columns) for one in by_hand)
    for slot in (*slots.TOOL * bool(new), *["mapping_date"] * dated):
        if isinstance(table.metadata.get(slot), str):
            value = table.metadata.pop(slot)
            for mapping, record in rows:
                if id(mapping) not in new:
                    record.setdefault(slot, value)


def label_of(ontology: Ontology, iri: str) -> str:
    number = ontology.numbers.get(iri)
    return "" if number is None else ontology.text_at(number, Field.LABEL) or ""


def plain_parts(value: Any) -> Any:
    """Metadata as it is when read from a file: text, in lists and dictionaries."""
    if value is None:
        return ""
    if isinstance(value, dict):
        return {str(name): plain_parts(part) for name, part in value.items()}
    return [plain_parts(part) for part in value] if isinstance(value, list | tuple) else str(value)


def flat_metadata(metadata: dict[str, Any], fits: Callable[[str], object]) -> tuple[Record, list[str]]:
    """The slots that are one text each and whose names fit the format, and the names of the others."""
    flat = {}
    for name, value in metadata.items():
        if isinstance(value, list) and name in slots.MULTIVALUED:
            flat[name] = slots.join_values(list(map(str, value)))
        elif isinstance(value, str) and fits(name):
            flat[name] = value
    definitions = metadata.get("extension_definitions", ())
    only_ours = all(definition["slot_name"] in slots.OUR_COLUMNS for definition in definitions)
    return flat, [name for name in metadata if name not in flat and not (name == "extension_definitions" and only_ours)]


def set_sources(alignment: Alignment) -> dict[str, Ontology]:
    """The ontology of all the subjects and that of all the objects, by their slots. A network has neither."""
    ontologies = alignment.ontologies
    return dict(zip(("subject_source", "object_source"), ontologies, strict=True)) if ontologies.is_pair else {}


def _name_sources(table: Table, alignment: Alignment) -> None:
    """A set that is new to SSSOM says which releases of which ontologies it joins."""
    columns = table.columns
    for slot, ontology in set_sources(alignment).items():
        if ontology.iri and is_iri(ontology.iri) and slot not in columns and slot not in table.metadata:
            table.metadata[slot] = ontology.iri
            if ontology.version:
                table.metadata.setdefault(f"{slot}_version", ontology.version)


def _respell(table: Table, change: Callable[[str, str], str]) -> None:
    """Change each reference but a row's subject, predicate and object."""
    changed: dict[tuple[str, str], str] = {}
    for record in track(table.records, "Writing mappings"):
        for slot, text in record.items():
            if slot in _OTHER_REFERENCES:
                if (slot, text) not in changed:
                    changed[slot, text] = slots.with_each_value(slot, text, partial(change, slot))
                record[slot] = changed[slot, text]
    for slot, value in table.metadata.items():
        if slot in _OTHER_REFERENCES and not isinstance(value, dict):
            table.metadata[slot] = (
                change(slot, value) if isinstance(value, str) else [change(slot, str(part)) for part in value]
            )


def _possible_curies(table: Table) -> Iterator[str]:
    """The prefixes in categories, extension slots and composed entities, where CURIEs may stand or not."""
    texts = {text for record in table.records for column, text in record.items() if column not in _PROSE}
    texts.update(str(value) for name, value in table.metadata.items() if name not in _PROSE)
    return (prefix for text in texts if ":" in text for prefix in _MAY_BE_CURIE.findall(text))


def define_our_columns(metadata: dict[str, Any], columns: list[str], compressor: Compressor) -> None:
    definitions = list(metadata.get("extension_definitions") or ())
    defined = {definition["slot_name"] for definition in definitions}
    definitions += [
        {"slot_name": column, "property": compressor.compress(slots.OURS + column), "type_hint": kind}
        for column, kind in slots.OUR_COLUMNS.items()
        if column in columns and column not in defined
    ]
    if definitions:
        metadata["extension_definitions"] = definitions


def _identifier(table: Table, columns: list[str]) -> str:
    """A name made of the content, so that the same mappings give the same bytes."""
    lines = sorted("\t".join(record.get(column, "") for column in columns) for record in table.records)
    digest = hashlib.sha256("\n".join([str(sorted(table.prefixes.items())), *lines]).encode(errors="replace"))
    return uuid.uuid5(uuid.NAMESPACE_URL, slots.OURS + digest.hexdigest()).urn


def needs_1_1(table: Table, columns: list[str]) -> bool:
    if slots.NEW_IN_1_1.intersection([*columns, *table.metadata]) or slots.NEW_IN_1_1_HEADERS & table.metadata.keys():
        return True
    return any(
        "composed entity expression" in (row.get("subject_type"), row.get("object_type"))
        or row.get("mapping_cardinality") == "0:0"
        or row.get("mapping_justification") in slots.JUSTIFICATIONS_1_1
        or any("\\|" in row[slot] for slot in slots.MULTIVALUED.intersection(row))
        for row in (table.metadata, *table.records)
    )
