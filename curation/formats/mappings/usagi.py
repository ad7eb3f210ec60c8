"""The tables that OHDSI's Usagi saves and exports: source codes mapped to OMOP concepts."""

import re
from collections import Counter
from urllib.parse import quote

from curation.formats.codings import iri_of
from curation.formats.io.streams import Source
from curation.formats.mappings import slots
from curation.formats.mappings.incoming import Incoming
from curation.formats.mappings.report import Fault, Report
from curation.formats.mappings.slots import Record, Table
from curation.formats.tables.placeholders import is_placeholder
from curation.formats.tables.records import column_key
from curation.formats.tables.sheets import Sheet, read_sheet
from curation.model import Relation
from curation.model.vocabulary import NO_TERM_FOUND, OMOP

# Usagi takes these words from FHIR R4, where they describe the target.
_RELATIONS = {"WIDER": Relation.BROAD, "NARROWER": Relation.NARROW, "INEXACT": Relation.CLOSE}
_SAME = ("", "EQUAL", "EQUIVALENT", "UNREVIEWED", "UNMATCHED")
_STATUSES = ("", "APPROVED", "UNCHECKED", "AUTO_MAPPED", "AUTO_MAPPED_TO_1", "INVALID_TARGET", "FLAGGED", "IGNORED")
_WHOLE = ("", "maps_to", "event", "regular")
"""Any other mapping type, such as a value, a unit or an operator, says only a part of what the code does."""
_EXPORTED = {"targetconceptid": "conceptid", "targetconceptname": "conceptname", "sourcecodedescription": "sourcename"}
"""What the export for review and the source_to_concept_map call the columns of a saved file."""
_SLOTS = {"sourcename": "subject_label", "conceptname": "object_label", "comment": "comment"}
_WIDER = "read as in FHIR, where WIDER is the more general concept; Usagi's guide words it the other way, so check one"


def is_header(columns: list[str]) -> bool:
    keys = set(_keys(columns))
    return {"sourcecode", "conceptid"} <= keys and not keys.isdisjoint(["mappingstatus", "targetvocabularyid"])


def read(source: Source, sheet: Sheet, report: Report) -> Incoming:
    if sheet.separator and any("\\" in cell for row in sheet.rows for cell in row.cells):
        sheet = _unescaped(source)
    report.notes += sheet.warnings
    keys, records = _keys(sheet.columns), {}
    # The export for review has no column for the status if it holds only what was approved.
    implied = "APPROVED" if "matchscore" in keys else ""
    for number, cells in sheet.rows:
        if extra := "".join(cells[len(keys) :]):
            report.faults.append(Fault(number, "", f"there are more cells than the {len(keys)} columns", extra))
        row = dict(zip(keys, cells, strict=False))
        if record := _record(number, row, row.get("mappingstatus", implied).upper(), report):
            records[number] = record
    # Several concepts make up a code together, and are no more the same as it than as each other.
    links = {number: row for number, row in records.items() if row["object_id"] != NO_TERM_FOUND}
    whole = {number: row for number, row in links.items() if column_key(row.get("mappingtype", "")) in _WHOLE}
    concepts = Counter(code for code, _ in {(row.get("subject_id"), row["object_id"]) for row in whole.values()})
    for number, row in links.items():
        if number not in whole or concepts[row.get("subject_id")] > 1:
            row["predicate_id"] = slots.SKOS_PREDICATES[Relation.RELATED]
            report.doubts.append(
                Fault(number, "", "its concept says only a part of the code, so is only related to it")
            )
    table = Table(list(records.values()), prefixes={"omop": OMOP, "usagi": "urn:usagi:source#"})
    return Incoming(table, list(records), any_iri=True, any_score=True, has_codes=True)


def _record(number: int, row: Record, status: str, report: Report) -> Record | None:
    code, word = row.pop("sourcecode"), row.pop("equivalence", "").upper()
    concept = row.pop("conceptid").removesuffix(".0") or "0"  # as pandas saves a column of numbers that has a gap
    if word not in (*_RELATIONS, *_SAME):
        report.faults.append(Fault(number, "equivalence", "Usagi has no such word", word))
    if word in ("WIDER", "NARROWER"):
        report.doubts.append(Fault(number, "equivalence", _WIDER))
    if not concept.isdecimal():
        report.faults.append(Fault(number, "conceptId", "it must be a whole number", concept))
    if status not in _STATUSES:
        report.doubts.append(Fault(number, "mappingStatus", "Usagi has no such word, so it is not approved", status))
    if status in ("INVALID_TARGET", "IGNORED"):
        report.doubts.append(Fault(number, "mappingStatus", "it is not to be used, so it was left out", status))
        return None
    if (reason := row.get("invalidreason")) and not is_placeholder(reason):
        report.doubts.append(Fault(number, "invalid_reason", "it is no longer in force, so it was left out", reason))
        return None
    unmatched = concept == "0" or word == "UNMATCHED"
    # A "no match" that nobody approved only says that nothing was found yet.
    if unmatched and status != "APPROVED" and "mappingstatus" in row:
        report.doubts.append(Fault(number, "", "it has no concept and is not approved, so it was left out"))
        return None
    vocabulary = quote(row.get("sourcevocabularyid") or "source", safe="", errors="replace")
    record = {_SLOTS.get(key, key): cell for key, cell in row.items() if not (unmatched and key == "conceptname")} | {
        "subject_id": code and iri_of(f"urn:usagi:{vocabulary}", code),
        "predicate_id": slots.SKOS_PREDICATES[Relation.EXACT if unmatched else _RELATIONS.get(word, Relation.EXACT)],
        "object_id": NO_TERM_FOUND if unmatched else OMOP + concept,
        "mapping_justification": "semapv:LexicalSimilarityThresholdMatching" if status else slots.UNSPECIFIED,
    }
    if status == "APPROVED":
        record |= {"mapping_justification": slots.BY_HAND, "author_label": record.pop("statussetby", "")}
    if not is_placeholder(score := record.pop("matchscore", "")):
        record["similarity_score" if status == "APPROVED" else "confidence"] = score
    return {column: text for column, text in record.items() if text}


def _keys(columns: list[str]) -> list[str]:
    keys = (column_key(name).replace("_", "") for name in columns)
    return [_EXPORTED.get(key, key) for key in keys]


def _unescaped(source: Source) -> Sheet:
    """Usagi puts a backslash before a quote and before a backslash, and writes a line break as backslash and n."""
    text = re.sub(r'\\\\|\\"(?!"[^,\r\n])', lambda found: found[0].replace('\\"', '""'), source.read_text())
    sheet = read_sheet(Source(source.name, text.encode(errors="replace"), None, source.limits), is_header)
    for _, cells in sheet.rows:
        cells[:] = [re.sub(r"\\([\\n])", lambda found: found[1].replace("n", "\n"), cell) for cell in cells]
    return sheet
