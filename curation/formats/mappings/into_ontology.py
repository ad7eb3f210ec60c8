"""Mappings as annotations of their subjects, for the ontology's own editors: a ROBOT template, and OBO xref lines."""

import re
from itertools import groupby
from typing import BinaryIO
from urllib.parse import quote

from curation.formats.identifiers import Identifiers, percent_encoded
from curation.formats.mappings import slots
from curation.formats.mappings.bridge import ANNOTATION, kind_of, kinds_at
from curation.formats.mappings.outgoing import AlignmentWriter, only, predicate_iri
from curation.formats.mappings.prefixes import Compressor
from curation.formats.mappings.slots import Record, Table
from curation.formats.tables.cells import guarded, write_rows
from curation.model.alignment import Alignment
from curation.model.columns import Kind
from curation.model.mapping import Mapping
from curation.model.vocabulary import OBO_IN_OWL
from curation.model.wording import counted

_XREF = OBO_IN_OWL + "hasDbXref"
_LABELS = ("subject_label", "object_label")
_KINDS: dict[int, tuple[str, str]] = {
    Kind.CLASS: ("owl:Class", "Term"),
    Kind.OBJECT_PROPERTY: ("owl:ObjectProperty", "Typedef"),
    Kind.DATA_PROPERTY: ("owl:DataProperty", "Typedef"),
    ANNOTATION: ("owl:AnnotationProperty", "Typedef"),
    Kind.INDIVIDUAL: ("owl:NamedIndividual", "Instance"),
}
"""ROBOT's type and OBO's stanza."""


def write_robot(alignment: Alignment, file: BinaryIO) -> Table:
    """It needs no prefix that ROBOT lacks. ROBOT passes over the columns that have no template string."""
    table, rows, names = _prepared(alignment)
    predicates = sorted({_predicate(mapping) for mapping, _ in rows})
    curies = [names.compress(iri) for iri in predicates]
    templates = [
        f"AI {curie if curie.partition(':')[0] in ('skos', 'owl', 'rdfs') else _for_robot(iri)}"
        if iri != _XREF
        else "A oboInOwl:hasDbXref"
        for iri, curie in zip(predicates, curies, strict=True)
    ]
    lines = [
        ["ID", "TYPE", "subject_id", "subject_label", "object_id", "object_label", *curies],
        ["ID", "TYPE", *[""] * 4, *templates],
    ]
    for mapping, record in rows:
        subject, object_ = map(names.compress, mapping.pair)
        value = object_ if _predicate(mapping) == _XREF else _for_robot(mapping.object)
        named = map(guarded, (subject, record.get("subject_label", ""), object_, record.get("object_label", "")))
        cells = (value * (iri == _predicate(mapping)) for iri in predicates)
        lines.append([_for_robot(mapping.subject), _KINDS[_kind(alignment, mapping)][0], *named, *cells])
    if changed := sorted({iri for mapping, _ in rows for iri in mapping.pair if _for_robot(iri) != iri}):
        table.cautions.append(
            f"ROBOT would refuse {counted(len(changed), 'IRI')}, so {changed[0]} is written as "
            f"{_for_robot(changed[0])}, and so on. To keep a list's identifiers, give it web addresses for them."
        )
    write_rows(file, lines, "\t")
    return _with_losses(table)


def write_xrefs(alignment: Alignment, file: BinaryIO) -> Table:
    """A stanza for each subject, which holds nothing but its cross-references."""
    table, rows, names = _prepared(alignment)
    stanzas = []
    for subject, own in groupby(rows, key=lambda row: row[0].subject):
        listed = list(own)
        kind, remark = _kind(alignment, listed[0][0]), _remark(listed[0][1], "subject_label")
        stanzas += ["", f"[{_KINDS[kind][1]}]", f"id: {_escaped(names.compress(subject))}{remark}"]
        stanzas += ["is_metadata_tag: true"] * (kind == ANNOTATION)
        for mapping, record in listed:
            relation = f' {{source="{names.compress(_predicate(mapping))}"}}' * (_predicate(mapping) != _XREF)
            stanzas.append(
                f"xref: {_escaped(names.compress(mapping.object))}{relation}{_remark(record, 'object_label')}"
            )
    usual = Identifiers()
    spaces = [
        f"idspace: {name} {iri}" for name, iri in sorted(names.used.items()) if usual.iri(f"{name}:0") != f"{iri}0"
    ]
    file.write("".join(line + "\n" for line in ("format-version: 1.2", *spaces, *stanzas)).encode(errors="replace"))
    return _with_losses(table)


def _prepared(alignment: Alignment) -> tuple[Table, list[tuple[Mapping, Record]], Compressor]:
    """Each statement once, in the order of its terms."""
    table, kept = only(alignment, lambda mapping: not _predicate(mapping).startswith(slots.SYMBOL), labels=True)
    rows = {(*one.pair, _predicate(one)): (one, record) for one, record in zip(kept, table.records, strict=True)}
    names = Compressor(alignment.prefixes, alignment.ontologies)
    return table, [rows[key] for key in sorted(rows)], names


def _kind(alignment: Alignment, mapping: Mapping) -> int:
    """The subject's. A SKOS concept is a class only to us."""
    flags = kinds_at(alignment, mapping, 0) or kind_of(alignment, mapping) or Kind.CLASS
    kind = next((kind for kind in _KINDS if flags & kind), Kind.CLASS)
    is_concept = kind == Kind.CLASS and alignment.ontologies.home(mapping.subject, 0).reading.is_thesaurus
    return Kind.INDIVIDUAL if is_concept else kind


def _for_robot(iri: str) -> str:
    """ROBOT takes a URN only in the syntax of RFC 2141, which has no "#", and a list of terms has such URNs."""
    if not iri.startswith("urn:"):
        return percent_encoded(iri)
    return quote(iri.replace("#", ":"), safe="()+,:=@;$!*'%", errors="replace").replace("~", "%7E")


def _predicate(mapping: Mapping) -> str:
    """An annotation, so SKOS also where the set has a logical predicate."""
    return slots.SKOS_PREDICATES.get(mapping.relation) or predicate_iri(mapping)


def _with_losses(table: Table) -> Table:
    table.records = [{slot: text for slot, text in row.items() if slot not in _LABELS} for row in table.records]
    table.lose_columns()
    table.left_out.update("the column confidence" for row in table.records if "confidence" in row)
    return table


def _escaped(identifier: str) -> str:
    return re.sub(r'[\\ ,!{}\[\]"]', r"\\\g<0>", re.sub(r"\s", " ", identifier))


def _remark(record: Record, slot: str) -> str:
    return f" ! {' '.join(record[slot].split())}" if slot in record else ""


FORMATS = [AlignmentWriter("robot", ".robot.tsv", write_robot), AlignmentWriter("xrefs", ".xrefs.obo", write_xrefs)]
