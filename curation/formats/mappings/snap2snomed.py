"""The table that SNOMED International's Snap2SNOMED exports: local codes mapped to SNOMED CT."""

from curation.formats.codings import SNOMED, iri_of
from curation.formats.mappings import slots
from curation.formats.mappings.codes import UNNAMED
from curation.formats.mappings.incoming import Incoming
from curation.formats.mappings.report import Fault, Report
from curation.formats.mappings.slots import Table
from curation.formats.tables.placeholders import NO, YES
from curation.formats.tables.records import column_key
from curation.formats.tables.sheets import Sheet
from curation.model import Relation
from curation.model.vocabulary import NO_TERM_FOUND

_RELATIONS = {
    "target_equivalent": Relation.EXACT,
    "target_broader": Relation.BROAD,
    "target_narrower": Relation.NARROW,
    "target_inexact": Relation.RELATED,
}
_FINISHED = ("mapped", "inreview", "accepted", "rejected")
_UNFINISHED = ("", "unmapped", "draft", "reconcile")


def is_header(keys: list[str]) -> bool:
    return {"source_code", "target_code", "relationship_type_code"} <= set(keys)


def read(sheet: Sheet, report: Report) -> Incoming:
    """What its author has finished is a person's statement, a draft is a proposal, and a rejected row is denied."""
    report.notes += sheet.warnings
    keys, records = list(map(column_key, sheet.columns)), {}
    for number, cells in sheet.rows:
        # The source's own columns come first, so the last "Status" is the map's.
        row = dict(zip(keys, cells, strict=False))
        code, target, word = row.pop("source_code"), row.pop("target_code"), row.pop("relationship_type_code")
        status, no_map = column_key(row.get("status", "")).replace("_", ""), row.pop("no_map_flag", "").lower()
        for column, text, is_known in (
            ("Status", status, status in _FINISHED + _UNFINISHED),
            ("No map flag", no_map, no_map in ("", *YES, *NO)),
            ("Relationship type code", word, column_key(word) in _RELATIONS or not target),
            ("", "".join(cells[len(keys) :]), not any(cells[len(keys) :])),
        ):
            if not is_known:
                report.faults.append(Fault(number, column, "Snap2SNOMED writes nothing like this here", text))
        if not target and (no_map not in YES or status in ("unmapped", "draft", "reconcile", "rejected")):
            report.doubts.append(Fault(number, "", "it has no target and is no finished “no map”, so it was left out"))
            continue
        row.pop("relationship_type_display", None)
        row |= {
            "subject_id": code and iri_of(UNNAMED + "source", code),
            "subject_label": row.pop("source_display", ""),
            "predicate_id": slots.SKOS_PREDICATES[_RELATIONS.get(column_key(word) if target else "", Relation.EXACT)],
            "predicate_modifier": "Not" * (status == "rejected"),
            "object_id": iri_of(SNOMED, target.removesuffix(".0")) if target else NO_TERM_FOUND,
            "object_label": row.pop("target_display", ""),
            "mapping_justification": slots.BY_HAND if status in _FINISHED else slots.UNSPECIFIED,
        }
        records[number] = {column: text for column, text in row.items() if text}
    return Incoming(Table(list(records.values())), list(records), any_iri=True, has_codes=True)
