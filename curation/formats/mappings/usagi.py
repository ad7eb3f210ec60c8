"""The tables that OHDSI's Usagi saves and exports: source codes mapped to OMOP concepts."""

from urllib.parse import quote

from curation.formats.io.streams import Source
from curation.formats.mappings import slots
from curation.formats.mappings.incoming import AlignmentReader, Incoming
from curation.formats.mappings.report import Fault, Report
from curation.formats.mappings.slots import Table
from curation.formats.registry import Fit
from curation.formats.tables.sheets import column_key, read_sheet
from curation.model import Relation
from curation.model.vocabulary import NO_TERM_FOUND, OMOP

_SOURCE = "urn:usagi:source#"
# As in FHIR R4, the word describes the concept.
_RELATIONS = {"WIDER": Relation.BROAD, "NARROWER": Relation.NARROW, "INEXACT": Relation.CLOSE}
_SAME = ("", "EQUAL", "EQUIVALENT", "UNREVIEWED", "UNMATCHED")
_STATUSES = ("", "APPROVED", "UNCHECKED", "AUTO_MAPPED", "AUTO_MAPPED_TO_1", "INVALID_TARGET", "FLAGGED", "IGNORED")
# The older words are VALUE and UNIT. Such a concept says only a part of what the code does.
_PARTS = ("MAPS_TO_VALUE", "MAPS_TO_UNIT", "VALUE", "UNIT")
_EXPORTED = {"targetconceptid": "conceptid", "targetconceptname": "conceptname", "sourcecodedescription": "sourcename"}
"""What the export for review and the source_to_concept_map call the columns of a saved file."""
_SLOTS = {"sourcename": "subject_label", "conceptname": "object_label", "comment": "comment"}


def _keys(columns: list[str]) -> list[str]:
    keys = (column_key(name).replace("_", "") for name in columns)
    return [_EXPORTED.get(key, key) for key in keys]


def _is_header(columns: list[str]) -> bool:
    keys = set(_keys(columns))
    return {"sourcecode", "conceptid"} <= keys and not keys.isdisjoint(["mappingstatus", "targetvocabularyid"])


def _fit(source: Source) -> Fit:
    if source.is_workbook:
        return Fit.HINT if read_sheet(source, _is_header).columns else Fit.NONE
    start = column_key(source.head[:5000]).replace("_", "")
    return Fit.HINT if "sourcecode" in start and "conceptid" in start else Fit.NONE


def read(source: Source, report: Report) -> Incoming | None:
    sheet, table = read_sheet(source, _is_header), Table(prefixes={"omop": OMOP, "usagi": _SOURCE})
    if not sheet.columns:
        return None
    report.notes += sheet.warnings
    keys = _keys(sheet.columns)
    for number, cells in sheet.rows:
        row = {key: cell for key, cell in zip(keys, cells, strict=False) if cell}
        code, concept, word = row.pop("sourcecode", ""), row.pop("conceptid", "0"), row.pop("equivalence", "").upper()
        if word not in (*_RELATIONS, *_SAME):
            report.faults.append(Fault(number, "equivalence", "Usagi has no such word", word))
        concept = concept.removesuffix(".0")  # As pandas saves a column of numbers that has a gap.
        if not concept.isdecimal():
            report.faults.append(Fault(number, "conceptId", "it must be a whole number", concept))
        status = row.get("mappingstatus", "").upper()
        if status not in _STATUSES:
            report.doubts.append(
                Fault(number, "mappingStatus", "Usagi has no such word, so it is not approved", status)
            )
        unmatched = concept == "0" or word == "UNMATCHED"
        # A "no match" that nobody approved only says that nothing was found yet.
        if unmatched and status != "APPROVED":
            report.doubts.append(Fault(number, "", "it has no concept and is not approved, so it was left out"))
            continue
        is_part = not unmatched and row.get("mappingtype", "").upper() in _PARTS
        if is_part:
            report.doubts.append(Fault(number, "mappingType", "a value or a unit is read as only related to the code"))
        record = {_SLOTS.get(key, key): cell for key, cell in row.items() if not (unmatched and key == "conceptname")}
        record |= {
            "subject_id": code and _SOURCE + quote(code, safe="", errors="replace"),
            "predicate_id": slots.SKOS_PREDICATES[
                Relation.RELATED if is_part else _RELATIONS.get(word, Relation.EXACT)
            ],
            "object_id": NO_TERM_FOUND if unmatched else OMOP + concept,
            "mapping_justification": "semapv:LexicalSimilarityThresholdMatching" if status else slots.UNSPECIFIED,
        }
        score = record.pop("matchscore", "")
        if status == "APPROVED":
            record |= {
                "mapping_justification": slots.BY_HAND,
                "author_label": record.pop("statussetby", ""),
            }
        record["similarity_score" if status == "APPROVED" else "confidence"] = score
        table.records.append({column: text for column, text in record.items() if text} | {"": str(number)})
    return Incoming(table, [int(record.pop("")) for record in table.records], any_iri=True, any_score=True)


FORMATS = [AlignmentReader("Usagi", _fit, read)]
