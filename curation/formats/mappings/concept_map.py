"""FHIR's ConceptMap, R4 and R5, as JSON.

R4's `wider` and `narrower` describe the target, as SKOS does. R5's codes say in full which end they describe.
"""

import json
from functools import partial
from typing import Any, BinaryIO

from curation.formats.io.streams import Source
from curation.formats.mappings import slots
from curation.formats.mappings.incoming import AlignmentReader, Incoming
from curation.formats.mappings.outgoing import AlignmentWriter, full_table
from curation.formats.mappings.report import Fault, Report
from curation.formats.mappings.slots import Record, Table
from curation.formats.tables.fhir import coding_of, fit_of, iri_of, objects, resource_in
from curation.model import Alignment, Mapping, Relation
from curation.model.vocabulary import NO_TERM_FOUND

_CODES = {
    Relation.EXACT: ("equivalent", "equivalent"),
    Relation.BROAD: ("wider", "source-is-narrower-than-target"),
    Relation.NARROW: ("narrower", "source-is-broader-than-target"),
    Relation.CLOSE: ("inexact", "related-to"),
    Relation.RELATED: ("relatedto", "related-to"),
}
_DENIALS = ("disjoint", "not-related-to")
_RELATIONS = {code: relation for relation, codes in _CODES.items() for code in codes} | {
    "equal": Relation.EXACT,
    "subsumes": Relation.BROAD,
    "specializes": Relation.NARROW,
    **dict.fromkeys(("unmatched", *_DENIALS), Relation.EXACT),
}
_HEADER = {"url": "mapping_set_id", "version": "mapping_set_version", "title": "mapping_set_title"}
_WRITTEN = frozenset({*slots.REQUIRED, "predicate_modifier", "subject_label", "object_label", "comment"})


def read(source: Source, report: Report) -> Incoming:
    report.unit, resource = "mapping", resource_in(source, "ConceptMap")
    table = Table(metadata={slot: str(resource[key]) for key, slot in _HEADER.items() if key in resource})
    for group in objects(resource, "group", source):
        systems = [str(group.get(end) or f"urn:terms:{end}").partition("|")[0] for end in ("source", "target")]
        if "unmapped" in group:
            report.notes.append("A group's rule for the codes that it does not list was not read.")
        for element in objects(group, "element", source):
            for target in objects(element, "target", source) or [{"equivalence": "unmatched"}] * bool(
                element.get("noMap")
            ):
                code = str(target.get("equivalence") or target.get("relationship") or "equivalent")
                if code not in _RELATIONS:
                    report.faults.append(Fault(len(table.records) + 1, "", "FHIR has no such relation", code))
                if "dependsOn" in target or "product" in target:
                    report.doubts.append(Fault(len(table.records) + 1, "", "its conditions or products were not read"))
                table.records.append(_record(systems, element, target, code))
    return Incoming(table, list(range(1, len(table.records) + 1)), any_iri=True)


def _record(systems: list[str], element: dict[str, Any], target: dict[str, Any], code: str) -> Record:
    ends = (
        iri_of(system, str(end["code"])) if "code" in end else ""
        for system, end in zip(systems, (element, target), strict=True)
    )
    subject, object_ = ends
    record = {
        "subject_id": subject,
        "subject_label": element.get("display"),
        "predicate_id": slots.SKOS_PREDICATES[_RELATIONS.get(code, Relation.EXACT)],
        "predicate_modifier": "Not" * (code in _DENIALS),
        "object_id": NO_TERM_FOUND if code == "unmatched" else object_,
        "object_label": target.get("display"),
        "mapping_justification": slots.UNSPECIFIED,
        "comment": target.get("comment"),
    }
    return {column: str(text) for column, text in record.items() if text}


def write(alignment: Alignment, file: BinaryIO, *, r5: bool) -> Table:
    kept = [mapping for mapping in alignment if _fits(mapping)]
    table = full_table(alignment.with_mappings(kept))
    if len(kept) < len(alignment):
        table.lost_rows["without a code, or with a relation that FHIR lacks"] = len(alignment) - len(kept)
    groups: dict[tuple[str, str], dict[str, dict[str, Any]]] = {}
    usual = next((coding_of(one.object)[0] for one in kept if one.object != NO_TERM_FOUND), "")
    for mapping, record in zip(kept, table.records, strict=True):
        (system, code), (their_system, their_code) = map(coding_of, mapping.pair)
        unmatched = mapping.object == NO_TERM_FOUND
        elements = groups.setdefault((system, usual if unmatched else their_system), {})
        element = elements.setdefault(code, _filled(code=code, display=record.get("subject_label")))
        word = "unmatched" if unmatched else (_DENIALS if mapping.negated else _CODES[mapping.relation])[r5]
        comment = record.get("comment")
        if word in ("narrower", "inexact", "source-is-broader-than-target", "not-related-to"):  # FHIR demands one
            comment = comment or mapping.sentence(alignment.label)
        coding = {} if unmatched else _filled(code=their_code, display=record.get("object_label"))
        if unmatched and r5:
            element["noMap"] = True
        else:
            element.setdefault("target", []).append(
                coding | _filled(**{"relationship" if r5 else "equivalence": word}, comment=comment)
            )
        table.left_out.update(f"the column {name}" for name in record if name not in _WRITTEN)
        table.left_out.update(
            ["that the match is close, for which R5 has no code"] * (r5 and mapping.relation is Relation.CLOSE)
        )
    table.lost_metadata += [slot for slot in table.metadata if slot not in _HEADER.values()]
    document = _filled(
        resourceType="ConceptMap",
        **{key: table.metadata.get(slot) for key, slot in _HEADER.items()},
        status="draft",
        group=[
            _filled(source=ends[0], target=ends[1], element=list(elements.values()))
            for ends, elements in groups.items()
        ],
    )
    file.write((json.dumps(document, indent=2, ensure_ascii=False) + "\n").encode(errors="replace"))
    return table


def _fits(mapping: Mapping) -> bool:
    is_said = mapping.relation is Relation.EXACT if mapping.negated else mapping.relation in _CODES
    return is_said and "" not in mapping.pair and mapping.subject != NO_TERM_FOUND


def _filled(**fields: Any) -> dict[str, Any]:
    """FHIR allows no empty value."""
    return {name: value for name, value in fields.items() if value}


FORMATS = [
    AlignmentReader("FHIR ConceptMap", fit_of("ConceptMap", "group"), read),
    AlignmentWriter("fhir-r4", ".conceptmap.json .r4.json", partial(write, r5=False)),
    AlignmentWriter("fhir-r5", ".r5.json", partial(write, r5=True)),
]
