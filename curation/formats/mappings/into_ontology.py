"""Mappings as annotations of their subjects, for the ontology's own editors: a ROBOT template, and OBO xref lines."""

import re
from itertools import groupby
from typing import BinaryIO

from curation.formats.identifiers import Identifiers
from curation.formats.mappings import slots
from curation.formats.mappings.outgoing import AlignmentWriter, only, predicate_iri
from curation.formats.mappings.prefixes import BUILT_IN, Compressor
from curation.formats.mappings.slots import Record, Table
from curation.formats.tables.cells import write_rows
from curation.model.alignment import Alignment
from curation.model.mapping import Mapping
from curation.model.vocabulary import OBO_IN_OWL

_XREF = OBO_IN_OWL + "hasDbXref"
_LABELS = ("subject_label", "object_label")


def write_robot(alignment: Alignment, file: BinaryIO) -> Table:
    """Terms are full IRIs, so that ROBOT needs no prefix. It passes over the columns that have no template string."""
    table, rows, names = _prepared(alignment)
    predicates = sorted({_predicate(mapping) for mapping, _ in rows})
    curies = [names.compress(iri) for iri in predicates]
    templates = [
        "A oboInOwl:hasDbXref" if iri == _XREF else f"AI {curie if curie.partition(':')[0] in BUILT_IN else f'<{iri}>'}"
        for iri, curie in zip(predicates, curies, strict=True)
    ]
    lines = [["ID", "subject_id", "subject_label", "object_id", "object_label", *curies], ["ID", *[""] * 4, *templates]]
    for mapping, record in rows:
        subject, object_ = map(names.compress, mapping.pair)
        value = object_ if _predicate(mapping) == _XREF else mapping.object
        named = subject, record.get("subject_label", ""), object_, record.get("object_label", "")
        lines.append([mapping.subject, *named, *(value * (iri == _predicate(mapping)) for iri in predicates)])
    write_rows(file, lines, "\t")
    return _with_losses(table)


def write_xrefs(alignment: Alignment, file: BinaryIO) -> Table:
    """A stanza for each subject, which holds nothing but its cross-references."""
    table, rows, names = _prepared(alignment)
    stanzas = []
    for subject, own in groupby(rows, key=lambda row: row[0].subject):
        listed = list(own)
        stanzas += ["", "[Term]", f"id: {_escaped(names.compress(subject))}{_remark(listed[0][1], 'subject_label')}"]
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
