"""FHIR's ConceptMap, R4 and R5, as JSON.

R4's `wider` and `narrower` describe the target, as SKOS does. R5's codes say in full which end they describe.
"""

import json
from collections.abc import Iterator
from functools import partial
from typing import Any, BinaryIO

from curation.formats.codings import ORPHANET, coding_of, iri_of
from curation.formats.io.streams import Source
from curation.formats.mappings import membership, slots
from curation.formats.mappings.codes import UNNAMED
from curation.formats.mappings.incoming import AlignmentReader, Incoming
from curation.formats.mappings.outgoing import AlignmentWriter, full_table
from curation.formats.mappings.report import Fault, Report
from curation.formats.mappings.slots import Record, Table
from curation.formats.tables.fhir import fit_of, objects, resource_in
from curation.model import Alignment, Mapping, Ontology, Relation
from curation.model.ontologies import namespaces
from curation.model.vocabulary import NO_TERM_FOUND
from curation.model.wording import quoted

_CODES = {
    Relation.EXACT: ("equivalent", "equivalent"),
    Relation.BROAD: ("wider", "source-is-narrower-than-target"),
    Relation.NARROW: ("narrower", "source-is-broader-than-target"),
    Relation.CLOSE: ("inexact", "related-to"),
    Relation.RELATED: ("relatedto", "related-to"),
}
_DENIALS = ("disjoint", "not-related-to")
_UNRELATED = "not_related"
"""The column that marks a denial of every relation. SSSOM's `Not` denies only one, which FHIR cannot say."""
_RELATIONS = {code: relation for relation, codes in _CODES.items() for code in codes} | {
    "equal": Relation.EXACT,
    "subsumes": Relation.BROAD,
    "specializes": Relation.NARROW,
    **dict.fromkeys(("unmatched", *_DENIALS), Relation.EXACT),
}
_HEADER = {"url": "mapping_set_id", "copyright": "copyright", "name": "name"} | {
    key: f"mapping_set_{key}" for key in ("version", "title", "description")
}
_SIDES = {"subject": "source", "object": "target"}
_OF_SYSTEMS = ("subject_source", "object_source", "subject_source_version", "object_source_version")
_WRITTEN = {*slots.REQUIRED, *_OF_SYSTEMS, "predicate_modifier", "subject_label", "object_label", "comment", _UNRELATED}
_USUAL_NAMESPACES = {ORPHANET: "http://www.orpha.net/ORDO/Orphanet_"}

Json = dict[str, Any]


def read(source: Source, report: Report) -> Incoming:
    report.unit, resource = "mapping", resource_in(source, "ConceptMap")
    table = Table(metadata={slot: str(resource[key]) for key, slot in _HEADER.items() if key in resource})
    for group in objects(resource, "group", source):
        if "unmapped" in group:
            report.notes.append("A group's rule for the codes that it does not list was not read.")
        for element, target, code in _targets(group, source, report):
            number = len(table.records) + 1
            if code not in _RELATIONS:
                report.faults.append(Fault(number, "", "FHIR has no such relation", code))
            elif "dependsOn" in target or "product" in target:
                problem = "it holds only with its conditions or products, which were not read, so it is only related"
                report.doubts.append(Fault(number, "", problem))
                code = "relatedto"
            table.records.append(_record(group, element, target, code))
    return Incoming(table, list(range(1, len(table.records) + 1)), any_iri=True, has_codes=True)


def _targets(group: Json, source: Source, report: Report) -> Iterator[tuple[Json, Json, str]]:
    for element in objects(group, "element", source):
        for target in objects(element, "target", source) or [{"equivalence": "unmatched"}] * bool(element.get("noMap")):
            code = str(target.get("equivalence") or target.get("relationship") or "equivalent").strip().lower()
            is_conditional = "dependsOn" in target and code in ("unmatched", *_DENIALS)
            if (
                "code" in element
                and ("code" in target or code == "unmatched" or code not in _RELATIONS)
                and not is_conditional
            ):
                yield element, target, code
            else:
                name = element.get("code") or element.get("valueSet") or element.get("display", "")
                why = "holds only under conditions" if is_conditional else "has a value set, or nothing, for a code"
                report.notes.append(f"Left out a mapping of {quoted(str(name))}, which {why}.")


def _record(group: Json, element: Json, target: Json, code: str) -> Record:
    record = {
        "predicate_id": slots.SKOS_PREDICATES[_RELATIONS.get(code, Relation.EXACT)],
        "predicate_modifier": "Not" * (code in _DENIALS),
        _UNRELATED: "true" * (code in _DENIALS),
        "mapping_justification": slots.UNSPECIFIED,
        "comment": target.get("comment"),
    }
    for (side, end), coding in zip(_SIDES.items(), (element, target), strict=True):
        stated, _, version = str(group.get(end, "")).partition("|")
        system = _USUAL_NAMESPACES.get(stated, stated) or UNNAMED + end
        record[f"{side}_source_version"] = version or group.get(f"{end}Version")
        if coding is target and code == "unmatched":
            record |= {"object_id": NO_TERM_FOUND, "object_source": stated}
        else:
            record |= {
                f"{side}_id": iri_of(system, str(coding.get("code", ""))),
                f"{side}_label": coding.get("display"),
            }
    return {column: str(text) for column, text in record.items() if text}


def write(alignment: Alignment, file: BinaryIO, *, r5: bool) -> Table:
    kept = [mapping for mapping in alignment if not _lack(mapping)]
    table = full_table(alignment.with_mappings(kept))
    table.lost_rows.update(filter(None, map(_lack, alignment)))
    systems = _Systems(alignment, table)
    groups: dict[tuple[tuple[str, str], ...], dict[str, Json]] = {}
    mapped = set()
    # The terms with no match come last, when it is known which have a target after all.
    for mapping, record in sorted(zip(kept, table.records, strict=True), key=lambda row: NO_TERM_FOUND in row[0].pair):
        ends = systems.of(mapping, record)
        if mapping.subject == NO_TERM_FOUND:  # only a source can be unmatched, so it is one in a group of its own
            mapping, ends = membership.flipped(mapping), ends[::-1]
            record = {membership.opposite(slot): text for slot, text in record.items()}
        code, their_code = map(systems.code, mapping.pair)
        unmatched, key = mapping.object == NO_TERM_FOUND, (ends[0][0], ends[1][0], code)
        if unmatched and key in mapped:
            table.lost_rows["“no term found” for a code that has another target"] += 1
            continue
        element = groups.setdefault(ends, {}).setdefault(code, _filled(code=code, display=record.get("subject_label")))
        word = "unmatched" if unmatched else (_DENIALS if mapping.negated else _CODES[mapping.relation])[r5]
        comment = record.get("comment")
        if word in ("narrower", "inexact", "source-is-broader-than-target", "not-related-to"):  # FHIR demands one
            comment = comment or mapping.sentence(alignment.label)
        if unmatched and r5:
            element["noMap"] = True
            table.left_out.update(["the comment on a “no term found”"] * bool(comment))
        else:
            coding = {} if unmatched else _filled(code=their_code, display=record.get("object_label"))
            relation = {"relationship" if r5 else "equivalence": word}
            element.setdefault("target", []).append(coding | relation | _filled(comment=comment))
        mapped.update([key] * (not unmatched))
        table.left_out.update(f"the column {name}" for name in record if name not in _WRITTEN)
        if r5 and mapping.relation is Relation.CLOSE:
            table.left_out["that the match is close, for which R5 has no code"] += 1
    table.lost_metadata += [slot for slot in table.metadata if slot not in (*_HEADER.values(), *_OF_SYSTEMS)]
    document = _filled(
        resourceType="ConceptMap",
        **{key: text for key, slot in _HEADER.items() if isinstance(text := table.metadata.get(slot), str)},
        status="draft",
        group=[_group(ends, r5) | {"element": list(elements.values())} for ends, elements in groups.items()],
    )
    file.write((json.dumps(document, indent=2, ensure_ascii=False) + "\n").encode(errors="replace"))
    return table


class _Systems:
    """The code system, with its version, at each end of a row."""

    def __init__(self, alignment: Alignment, table: Table) -> None:
        self._ontologies, self._metadata = alignment.ontologies, table.metadata
        self._declared = [namespace for namespace in alignment.prefixes.values() if namespace.endswith("_")]
        terms = [{one.pair[end] for one in alignment} - {"", NO_TERM_FOUND} for end in (0, 1)]
        self._used = [set(map(self._system, iris)) for iris in terms]
        self._own = {one: self._system_of(one) for one in self._ontologies}

    def code(self, iri: str) -> str:
        return " ".join(coding_of(iri, self._declared)[1].split())

    def of(self, mapping: Mapping, record: Record) -> tuple[tuple[str, str], ...]:
        ends = []
        for end, (side, (home, iri)) in enumerate(zip(_SIDES, self._ontologies.ends(mapping.pair), strict=True)):
            source, version = (
                str(record.get(slot) or self._metadata.get(slot, ""))
                for slot in (f"{side}_source", f"{side}_source_version")
            )
            system = self._searched(source, end) if iri == NO_TERM_FOUND else self._system(iri)
            ends.append((system, version or (system and self._own[home] == system and home.version) or ""))
        return tuple(ends)

    def _searched(self, source: str, end: int) -> str:
        """Where no term was found: `source` may name a system, a namespace or an ontology. "" if that is not known."""
        used = self._used[end]
        if not source:
            return min(used) if len(used) == 1 else ""
        named = [own for one, own in self._own.items() if one.iri == source]
        in_namespace = [self._system(source + "0")] * source.endswith(tuple("#/_:"))
        return source if source in used else next(filter(None, [*named, *in_namespace, source]))

    def _system(self, iri: str) -> str:
        return coding_of(iri, self._declared)[0]

    def _system_of(self, ontology: Ontology) -> str:
        spaces = [space for space, _ in ontology.derived(namespaces).most_common(1)]
        return next((self._system(iri) for iri in ontology.iris if iri.startswith(spaces[0])), "")


def _group(ends: tuple[tuple[str, str], ...], r5: bool) -> Json:
    group: Json = {}
    for end, (system, version) in zip(_SIDES.values(), ends, strict=True):
        if system and not system.startswith(UNNAMED):
            group |= (
                {end: f"{system}|{version}"} if r5 and version else _filled(**{end: system, f"{end}Version": version})
            )
    return group


def _lack(mapping: Mapping) -> str:
    """Why FHIR cannot hold it, if it cannot."""
    terms = [iri for iri in mapping.pair if iri != NO_TERM_FOUND]
    if not terms or not all(coding_of(iri)[1].strip() for iri in terms):
        return "without a code"
    if mapping.negated and (len(terms) < 2 or _UNRELATED not in dict(mapping.columns)):
        return "negative"
    return "" if mapping.relation in (_CODES if terms[1:] else [Relation.EXACT]) else "with a relation that FHIR lacks"


def _filled(**fields: Any) -> Json:
    """FHIR allows no empty value."""
    return {name: value for name, value in fields.items() if value}


FORMATS = [
    AlignmentReader("FHIR ConceptMap", fit_of("ConceptMap", "group"), read),
    AlignmentWriter("fhir-r4", ".conceptmap.json .r4.json", partial(write, r5=False)),
    AlignmentWriter("fhir-r5", ".r5.json", partial(write, r5=True)),
]
