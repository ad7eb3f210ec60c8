"""A set against the SSSOM specification. What it demands is an error, and what it advises a warning."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache, partial
from itertools import chain

from curation.formats.mappings import slots
from curation.formats.mappings.finishing import cardinalities
from curation.formats.mappings.layout import BOM, Layout, split_lines
from curation.formats.mappings.prefixes import BUILT_IN, is_iri
from curation.model import Alignment, Mapping
from curation.model.mapping_file import Fault, MappingFile
from curation.model.vocabulary import NO_TERM_FOUND
from curation.model.wording import quoted
from curation.violations.audit.finding import ERROR, WARNING, Fix, RowFinding, on_row, where

_TYPE_SLOTS = ("subject_type", "predicate_type", "object_type")
_URI_SLOTS = ("license", "mapping_provider", "mapping_set_source", "issue_tracker")
_URI = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:\S+")
_NOT_PLAIN = "other tools will not read it: SSSOM/TSV is UTF-8, with tabs, its own column names, and no title"


def of_files(alignment: Alignment) -> Iterator[RowFinding]:
    """What only the text of a file shows. A row that has since left the alignment takes its faults along."""
    for file in alignment.files:
        faults, legible = _faults(file, file.faults)
        lines = {fault.row for fault, _ in faults}
        near = (one for one in alignment if one.origin and one.origin.line in lines) if lines - {None} else ()
        rows = {one.origin.line: one for one in near if one.origin and one.origin.file == file}
        for (line, column, problem, value), severity in faults:
            if line in legible and line not in rows:
                continue
            what = " ".join(filter(None, [column, quoted(value[:60]) if value else ""]))
            message = f"{what}: {problem}." if what else f"{problem[0].upper()}{problem[1:]}."
            place, row = line or _header_line(file, column), rows.get(line or 0)
            yield RowFinding("invalid", severity, place, message, row, file=file.name, _detail=message)


def of_record_ids(alignment: Alignment) -> Iterator[RowFinding]:
    identifiers, first = [dict(one.columns).get("record_id") for one in alignment], dict[str, Mapping]()
    for mapping, identifier in zip(alignment, identifiers, strict=True) if any(identifiers) else ():
        if mapping.origin is None:
            continue  # an export completes it
        if identifier is None:
            message = "record_id: it is empty, while other rows have one."
            yield on_row(mapping, "invalid", ERROR, message, detail=message)
        elif first.setdefault(identifier, mapping) is not mapping:
            message = f"record_id {quoted(identifier)}: the row on {where(first[identifier])} has it too."
            yield on_row(mapping, "invalid", ERROR, message, detail=identifier)


def of_rows(alignment: Alignment) -> Iterator[RowFinding]:
    cells = [dict(one.columns) for one in alignment]
    right = cardinalities(alignment) if any("mapping_cardinality" in row for row in cells) else [""] * len(cells)
    for mapping, row, cardinality in zip(alignment, cells, right, strict=True):
        if mapping.origin is None:
            continue  # an export completes it
        for severity, message in _problems(mapping, row, alignment):
            yield on_row(mapping, "invalid", severity, message, detail=message)
        if (stated := row.get("mapping_cardinality", cardinality)) != cardinality:
            severity = WARNING if stated in slots.ENUMERATIONS["mapping_cardinality"] else ERROR
            fix = Fix(f"Change it to {cardinality}", True, (("mapping_cardinality", cardinality),))
            message = f"mapping_cardinality {quoted(stated)}: the rows make it {cardinality}."
            yield on_row(mapping, "invalid", severity, message, fix=fix, detail=message)


def _problems(mapping: Mapping, row: dict[str, str], alignment: Alignment) -> Iterator[tuple[str, str]]:
    justification = row.get("mapping_justification", slots.UNSPECIFIED)
    faulted = (
        mapping.origin is not None
        and justification not in slots.JUSTIFICATIONS_1_0
        and any(
            (fault.row, fault.column) == (mapping.origin.line, "mapping_justification")
            for fault in mapping.origin.file.faults
        )
    )
    if not faulted and justification not in slots.JUSTIFICATIONS_1_0 | slots.JUSTIFICATIONS_1_1:
        yield ERROR, f"mapping_justification {quoted(justification)}: SSSOM has no such justification."
    for slot in _TYPE_SLOTS:
        if slot in row and (problem := _type_problem(slot, row[slot])):
            yield ERROR, f"{slot} {quoted(row[slot])}: {problem}."
    if NO_TERM_FOUND in (mapping.predicate, *row.values()) or slots.NO_TERM in row.values():
        yield ERROR, f"{slots.NO_TERM} may stand only in subject_id and object_id."
    for slot in ("review_date", "reviewer_agreement"):
        if slot in row and not ("reviewer_id" in row or "reviewer_label" in row):
            yield ERROR, f"{slot}: it needs a reviewer_id or a reviewer_label."
    for slot, iri in zip(("subject_source", "object_source"), mapping.pair, strict=True):
        if iri == NO_TERM_FOUND and slot not in row and slot not in alignment.metadata:
            yield WARNING, f"{slot}: it should say where no term was found."


@lru_cache(maxsize=4)
def _faults(file: MappingFile, on_reading: tuple[Fault, ...]) -> tuple[list[tuple[Fault, str]], frozenset[int]]:
    """With the lines that hold a mapping. Reading mends much, which other tools will not."""
    found = [(fault, ERROR) for fault in on_reading]
    if not file.content:
        if file.unit == "line" and ".sssom.tsv" in file.name.lower() and not on_reading:
            found.append((Fault(1, "", _NOT_PLAIN), ERROR))
        return found, frozenset()
    layout = Layout(file)
    if file.encoding or layout.bom or file.companion.startswith(BOM.encode()):
        how = f"is in {file.encoding}" if file.encoding else "begins with a byte-order mark"
        found.append((Fault(1, "", f"the file {how}, where SSSOM demands plain UTF-8"), ERROR))
    if gap := next((number for number, line in enumerate(layout.head, 1) if not line.strip()), None):
        found.append((Fault(gap, "", "an empty line ends the header, and the table must follow at once"), ERROR))
    known, declared = {(fault.row, fault.column) for fault in on_reading}, layout.declared | BUILT_IN
    for slot in ("mapping_set_id", "license"):
        if slot not in layout.metadata:
            # Published sets often lack one, and tools fill in a default.
            found.append((Fault(None, slot, "the header must give it"), WARNING))
    newer = [slot for slot in (*layout.columns, *layout.metadata) if slot in slots.NEW_IN_1_1]
    newer += sorted(
        {cells.get("mapping_justification", "") for cells in layout.cells.values()} & slots.JUSTIFICATIONS_1_1
    )
    version = layout.metadata.get("sssom_version", "1.0")
    if not isinstance(version, str) or version not in slots.ENUMERATIONS["sssom_version"]:
        found.append((Fault(None, "sssom_version", "there is no such version", str(version)), ERROR))
    elif re.search(rb"(?m)^#? *sssom_version: *[0-9.]+\s*(#.*)?$", file.companion or file.content[:100_000]):
        found.append((Fault(None, "sssom_version", "it must be in quotes, or YAML makes a number of it"), ERROR))
    elif newer and version != "1.1":
        found.append((Fault(None, "sssom_version", f"it must be 1.1 for {', '.join(newer)}"), WARNING))
    if "mapping_justification" not in layout.columns and (None, "mapping_justification") not in known:
        found.append((Fault(layout.names_line, "match_type", "mapping_justification has taken its place"), WARNING))
    cells = ((number, *cell) for number, own in layout.cells.items() for cell in own.items())
    spelling = cache(partial(_spelling, declared=declared, is_1_1=version == "1.1"))
    header = {slot: value for slot, value in layout.metadata.items() if slot in slots.SET_SLOTS}
    stated = [
        (None, slot, str(one))
        for slot, value in header.items()
        for one in ([value] if isinstance(value, str) else value)
    ]
    for place, slot, text in chain(stated, cells):
        if text and (problem := spelling(slot, text)) and (place, slot) not in known:
            found.append((Fault(place, slot, problem, text), ERROR))
    for slot in filter(header.__contains__, _TYPE_SLOTS):
        if problem := _type_problem(slot, str(header[slot])):
            found.append((Fault(None, slot, problem, str(header[slot])), ERROR))
    return found, frozenset(layout.read_as if any(fault.row for fault, _ in found) else ())


def _type_problem(slot: str, text: str) -> str | None:
    if slot == "predicate_type" and text in (slots.LITERAL, "composed entity expression"):
        return "a predicate cannot have this type"
    return None if text in slots.TYPES else "SSSOM has no such type"


def _spelling(slot: str, text: str, declared: dict[str, str], is_1_1: bool) -> str | None:
    if slot in slots.REFERENCES:
        for value in slots.values_of(slot, text):
            prefix, colon, _ = value.partition(":")
            if not colon or is_iri(value.lstrip("<")) or re.search(r"[\s|]", value):
                return "it must be one CURIE" if slot not in slots.MULTIVALUED else "each value must be a CURIE"
            if prefix not in declared:
                return f"the prefix {prefix} is not declared in curie_map"
    if slot in _URI_SLOTS or (slot == "see_also" and is_1_1):
        return None if all(map(_URI.fullmatch, slots.values_of(slot, text))) else "it must be a URI"
    if slot in slots.LOWEST and "," in text:
        return "a number has a decimal point, not a comma"
    if slot in slots.DATES and not re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", text):
        return "a date has the form YYYY-MM-DD"
    if slot in _TYPE_SLOTS and text != text.lower():
        return "it must be in small letters"
    return "it must be Not, with a capital" if slot == "predicate_modifier" and text != "Not" else None


def _header_line(file: MappingFile, slot: str) -> int:
    lines = enumerate(split_lines(file.content[:100_000].decode(errors="replace")), 1)
    entry = re.compile(rf"#\s*{re.escape(slot)}:")
    return next(
        (
            number
            for number, line in lines
            if entry.match(line) or (line.startswith("subject_id") and slot in slots.REQUIRED)
        ),
        1,
    )
