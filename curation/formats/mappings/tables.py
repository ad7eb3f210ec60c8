"""Alignments as rows of text: SSSOM/TSV, CSV, Bio-ML's and LogMap's tables, and DataFrames."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from curation.formats.io.streams import Source, open_source
from curation.formats.mappings import header, slots, snap2snomed, usagi
from curation.formats.mappings.incoming import AlignmentReader, Incoming, agreeing
from curation.formats.mappings.outgoing import AlignmentWriter, full_table, only, plain_parts, sssom_table, symbol_of
from curation.formats.mappings.prefixes import is_iri
from curation.formats.mappings.report import Fault, Report
from curation.formats.mappings.slots import Record, Table
from curation.formats.registry import Fit
from curation.formats.tables.cells import guarded, is_formula, unguarded, write_rows
from curation.formats.tables.records import Row, column_key
from curation.formats.tables.sheets import Sheet, columns_seen, read_sheet, sheet_from_frame
from curation.model.alignment import Alignment
from curation.model.columns import Kind
from curation.model.errors import IN_A_CELL, ReadError
from curation.model.mapping import Relation
from curation.model.progress import track
from curation.model.vocabulary import short_id
from curation.model.wording import counted, quoted

if TYPE_CHECKING:
    import pandas as pd

SENTENCE = "in_words"
"""The workbook's column that spells each mapping out. It is made anew each time, and is no part of one."""
AS_SENT = "as_sent"
"""The workbook's hidden column, by which an import knows what a colleague changed."""

_OTHER_NAMES = {
    "subject_id": "subject subject_iri srcentity entity1 source_id source_iri source_uri source_code source",
    "object_id": "object object_iri tgtentity entity2 target_id target_iri target_uri target_code target",
    "subject_label": "source_label source_display source_name",
    "object_label": "target_label target_display target_name",
    "predicate_id": "relation relationship predicate",
    "confidence": "score measure similarity",
}
_NAMING = (
    f' Call the two with the codes “source” and “target”.{IN_A_CELL}name them with columns={{"subject": ..., '
    '"object": ...}; on the command line, with --columns subject=NAME,object=NAME.'
)
_KNOWN = {*slots.ROW_SLOTS, *slots.OUR_COLUMNS, "match_type", SENTENCE, AS_SENT}
_LOGMAP_KINDS = {
    "CLS": (Kind.CLASS, "owl class"),
    "OPROP": (Kind.OBJECT_PROPERTY, "owl object property"),
    "DPROP": (Kind.DATA_PROPERTY, "owl data property"),
    "INST": (Kind.INDIVIDUAL, "owl named individual"),
}


def read_file(source: Source, report: Report) -> Incoming:
    sheet = read_sheet(source, lambda keys: is_header(keys) or usagi.is_header(keys))
    if "subject_id" not in (keys := list(map(column_key, sheet.columns))):
        if usagi.is_header(keys):
            return usagi.read(source, sheet, report)
        if snap2snomed.is_header(keys):
            return snap2snomed.read(sheet, report)
    return read_table(source, sheet, report)


def read_table(source: Source, sheet: Sheet, report: Report) -> Incoming:
    """The sheet's rows are used up."""
    report.notes += sheet.warnings
    found = header.from_comments(sheet.comments, report)
    if metadata := source.companion or (None if found else _metadata_beside(source)):
        lines = [Row(number, [line]) for number, line in enumerate(metadata.read_text().splitlines(), 1)]
        found |= header.from_yaml(lines, report)
    table = header.table_with(found, report)
    if not sheet.columns:
        return _read_logmap(sheet, table, report)
    if sheet.separator and not table.claims_sssom:
        for _, cells in sheet.rows:
            cells[:] = map(unguarded, cells)
    incoming = _read_rows(sheet, table, report)
    in_words = table.records and not any(":" in record.get("predicate_id", ":") for record in table.records)
    if sheet.separator == "\t" and table.claims_sssom and not in_words and not source.warnings:
        content = source.read_text().encode() if source.used_encoding else source.read_bytes()
        companion = metadata.read_bytes() if metadata else b""
        if _is_plain_sssom(sheet, table, content) and _is_plain_text(companion):
            incoming.content, incoming.companion = content, companion
    return incoming


def read_frame(frame: "pd.DataFrame", report: Report) -> Incoming:
    """`frame.attrs` may hold `metadata` and `prefixes`."""
    sheet = sheet_from_frame(frame)
    if not is_header([column_key(name) for name in sheet.columns]):
        raise ReadError(f"{report.name} needs the columns subject_id and object_id; it has {', '.join(sheet.columns)}.")
    given = {**frame.attrs.get("metadata", {}), "curie_map": frame.attrs.get("prefixes")}
    incoming = _read_rows(sheet, header.table_with(plain_parts(given), report), report, lenient=True)
    if {"subject", "relation"} <= set(sheet.columns):
        for record in incoming.table.records:
            _undo_display(record)
    return incoming


def write_sssom(alignment: Alignment, file: BinaryIO, separator: str = "\t") -> Table:
    table = sssom_table(alignment)
    file.write("".join(line + "\n" for line in header.comment_lines(table)).encode(errors="replace"))
    write_rows(file, track(_rows(table), "Writing mappings", len(table.records) + 1), separator)
    if separator == "," and (count := sum(any(map(is_formula, row.values())) for row in table.records)):
        table.cautions.append(
            f"{counted(count, 'row')} with a cell that a spreadsheet would run as a formula, which SSSOM must hold "
            "unchanged. For a spreadsheet, export .xlsx or plain .csv."
        )
    return table


def write_csv(alignment: Alignment, file: BinaryIO) -> Table:
    """A plain table with full IRIs, which is safe to open in a spreadsheet."""
    table = full_table(alignment)
    for record in table.records:
        record.setdefault("mapping_justification", slots.UNSPECIFIED)
    write_rows(file, (list(map(guarded, row)) for row in _rows(table)), ",")
    table.lost_metadata += table.metadata
    return table


def write_bioml(alignment: Alignment, file: BinaryIO) -> Table:
    table, kept = only(alignment, lambda mapping: mapping.relation is Relation.EXACT, labels=False)
    rows = [[*mapping.pair, record.get("confidence", "")] for mapping, record in zip(kept, table.records, strict=True)]
    write_rows(file, [["SrcEntity", "TgtEntity", "Score"], *rows], "\t")
    table.lose_columns()
    return table


def write_logmap(alignment: Alignment, file: BinaryIO) -> Table:
    table, kept = only(alignment, lambda mapping: mapping.relation in slots.SYMBOLS, labels=False)
    rows = []
    for mapping, record in zip(kept, table.records, strict=True):
        home = alignment.ontologies.home(mapping.subject, 0)
        number, stated = home.numbers.get(mapping.subject), record.pop("subject_type", None)
        flags = 0 if number is None else int(home.kinds[number])
        kind = next((name for name, (flag, words) in _LOGMAP_KINDS.items() if flags & flag or words == stated), "CLS")
        if "confidence" not in record:
            table.left_out["that no confidence was given (1.0 stands for it)"] += 1
        rows.append([*mapping.pair, symbol_of(mapping) or "", record.get("confidence", "1.0"), kind])
    write_rows(file, rows, "\t")
    table.lose_columns()
    return table


def is_header(keys: list[str]) -> bool:
    names = set(keys)
    ends = [names.intersection([slot, *_OTHER_NAMES[slot].split()]) for slot in ("subject_id", "object_id")]
    return all(ends) or len(names.intersection([*slots.REQUIRED, "subject_label", "object_label"])) > 1


def _is_plain_sssom(sheet: Sheet, table: Table, content: bytes) -> bool:
    """Whether other tools would read it too. One with a title, say, or with other column names is written anew."""
    if not _is_plain_text(content) or _column_names(sheet.columns, table, Report("")) != sheet.columns:
        return False
    return (
        re.match(rf"\ufeff?(?:(?:#[^\r\n]*+|\s*?)[\r\n])*+\"?{re.escape(sheet.columns[0])}", content.decode())
        is not None
    )


def _is_plain_text(content: bytes) -> bool:
    """UTF-8, with no doubt about where a line ends."""
    try:
        content.decode()
    except UnicodeDecodeError:
        return False
    return b"\0" not in content and not (b"\n" in content and re.search(rb"\r(?!\n)", content))


def _metadata_beside(source: Source) -> Source | None:
    if not isinstance(source.stored, Path) or source.location != str(source.stored):
        return None
    stem = re.sub(r"(\.sssom)?(\.\w+)?(\.gz)?$", "", source.stored.name, count=1, flags=re.IGNORECASE)
    for ending in (".sssom.yml", ".sssom.yaml", ".yml", ".yaml"):
        with suppress(ReadError):
            beside = replace(open_source(source.stored.with_name(stem + ending)), encoding=source.encoding)
            if "sssom" in ending or re.search(r"(?m)^(curie_map|mapping_set_id):", beside.head):
                return beside
    return None


def _read_rows(sheet: Sheet, table: Table, report: Report, *, lenient: bool = False) -> Incoming:
    """A table with SSSOM's metadata must have SSSOM's columns; a plain one gets defaults."""
    names = _column_names(sheet.columns, table, report)
    strict = table.claims_sssom and not lenient
    has_words = "relation" in map(column_key, sheet.columns) and "subject_id" not in map(column_key, sheet.columns)
    defaults = {} if strict or "match_type" in names else {"mapping_justification": slots.UNSPECIFIED}
    if not strict and "predicate_id" not in names:
        defaults["predicate_id"] = "exact"
        if "srcentity" not in map(column_key, sheet.columns):
            report.notes.append("No column gives a predicate or a relation, so each row is read as an equivalence.")
    missing = []
    for slot in slots.REQUIRED:
        kind = slot.replace("_id", "_type")
        literal = slot != "predicate_id" and kind != slot and (kind in names or kind in table.metadata)
        older = slot == "mapping_justification" and "match_type" in names
        if not (slot in names or slot in defaults or literal or older):
            report.faults.append(Fault(None, slot, "this required column is missing"))
            missing.append(slot)
    for number, cells in sheet.rows:
        record = {name: cell for name, cell in zip(names, cells, strict=False) if cell}
        if extra := next(filter(None, cells[len(names) :]), ""):
            report.faults.append(Fault(number, "", f"there are more cells than the {len(names)} columns", extra))
        record.pop(SENTENCE, None)
        record.pop(AS_SENT, None)
        if has_words:
            _read_words(record)
        table.records.append(defaults | record if defaults else record)
        cells.clear()
    return Incoming(table, [row.number for row in sheet.rows], has_codes=not strict, missing=tuple(missing))


def _column_names(columns: list[str], table: Table, report: Report) -> list[str]:
    keys = [column_key(column) for column in columns]
    defined = [definition["slot_name"] for definition in table.metadata.get("extension_definitions", ())]
    squeezed = {column_key(known).replace("_", ""): known for known in (*defined, *_KNOWN)}
    names = [
        column if column in defined else squeezed.get(key.replace("_", ""), column)
        for key, column in zip(keys, columns, strict=True)
    ]
    uses = Counter(names)
    for place, (name, column) in enumerate(zip(names, columns, strict=True)):
        if uses[name] > 1 and column != name:
            names[place] = column
            report.notes.append(f"The column {quoted(column)} was not read as {name}: another is spelled like it.")
    if "subject_id" not in names or "predicate_id" not in names:
        for slot, others in _OTHER_NAMES.items():
            other = next((other for other in others.split() if other in keys), None)
            if other and slot not in names:
                names[keys.index(other)] = slot
    seen = set()
    for place, name in enumerate(names):
        if name in seen:
            report.faults.append(Fault(None, name, "two columns have this name"))
        names[place] = name or f"column_{place + 1}"
        seen.add(names[place])
    return names


def _read_words(record: Record) -> None:
    """Take a relation such as "not exact", and the predicate that may spell it out."""
    if record.get("predicate_id", "").lower().startswith("not "):
        record["predicate_id"] = record["predicate_id"][4:].strip()
        if not slots.disputed(record):
            record["predicate_modifier"] = "Not"
    if agreeing(record.get("predicate_id", ""), record.get("predicate", "")):
        record["predicate_id"] = record["predicate"]
    record.pop("predicate", None)


def _undo_display(record: Record) -> None:
    """`Alignment.to_frame` shows an identifier where a term has no label, and joins the evidence."""
    for side in ("subject", "object"):
        if record.get(f"{side}_label") == short_id(record.get(f"{side}_id", "")):
            del record[f"{side}_label"]
    if "evidence" in record:
        record[slots.EVIDENCE] = slots.join_values(record.pop("evidence").split("; "))


def _read_logmap(sheet: Sheet, table: Table, report: Report) -> Incoming:
    first = next((place for place, row in enumerate(sheet.rows[:30]) if sum(map(is_iri, row.cells[:2])) == 2), None)
    if first is None:
        report.check()
        cause = "It ends before its table: it may be cut off." if sheet.comments and len(sheet.rows) < 2 else ""
        seen = f"Its columns are: {', '.join(names)}." if (names := columns_seen(sheet.columns, sheet.rows))[1:] else ""
        seen += _NAMING * bool(seen)
        raise ReadError(
            f"{report.name} is no alignment: no row names the columns subject_id and object_id, "
            f"or starts with two IRIs. {cause or seen or sheet.beginning}".strip()
        )
    if first:
        report.notes.append(f"Skipped what stands above row {sheet.rows[first].number}, which is the first mapping.")
    for number, (subject, *cells) in sheet.rows[first:]:
        record = {"subject_id": subject, "mapping_justification": slots.UNSPECIFIED}
        record["object_id"] = cells[0] if cells else ""
        for cell in filter(None, cells[1:]):
            slot = "confidence" if cell[0] in "0123456789.-" else "predicate_id"
            if cell.upper() in _LOGMAP_KINDS:
                slot, cell = "subject_type", "" if cell.upper() == "CLS" else _LOGMAP_KINDS[cell.upper()][1]
            if cell and record.setdefault(slot, cell) is not cell:
                report.faults.append(Fault(number, "", "this cell has no place in a table without a header", cell))
        table.records.append({"predicate_id": "="} | record)
    return Incoming(table, [row.number for row in sheet.rows[first:]], any_score=True)


def _rows(table: Table) -> Iterator[list[str]]:
    columns = table.columns or list(slots.REQUIRED)
    yield columns
    for record in table.records:
        yield [record.get(column, "") for column in columns]


FORMATS = [
    AlignmentReader("table", lambda _: Fit.LAST_RESORT, read_file),
    AlignmentWriter("sssom", ".sssom.tsv .tsv .sssom", write_sssom),
    AlignmentWriter("sssom-csv", ".sssom.csv", partial(write_sssom, separator=",")),
    AlignmentWriter("csv", ".csv", write_csv),
    AlignmentWriter("bioml", ".bioml.tsv .bio-ml.tsv", write_bioml),
    AlignmentWriter("logmap", ".logmap.tsv .logmap.txt", write_logmap),
]
