"""The workbook in which colleagues give their verdicts."""

import datetime
import re
import shutil
from io import BytesIO
from typing import Any, BinaryIO
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.writer.excel import ExcelWriter

from curation.formats.mappings import header, slots
from curation.formats.mappings.outgoing import sssom_table
from curation.formats.mappings.returned import NAME, as_sent
from curation.formats.mappings.slots import Record, Table
from curation.formats.mappings.tables import AS_SENT, SENTENCE
from curation.formats.tables.workbooks import as_shown
from curation.model.alignment import Alignment
from curation.model.errors import WriteError
from curation.model.mapping import Mapping
from curation.model.progress import track

_FIRST = {
    SENTENCE: 70,
    slots.VERDICT: 11,
    "comment": 30,
    NAME: 18,
    "subject_id": 22,
    "subject_label": 32,
    "predicate_id": 18,
    "object_id": 22,
    "object_label": 32,
}
"""The columns that a colleague needs, with their widths."""
_MOST_ROWS, _LONGEST_CELL = 2**20 - 1, 32_767
_NEEDS_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_PROMPT = "accept or reject the sentence, say unsure, or set what the second term is to the first: broad means broader."


def write(alignment: Alignment, file: BinaryIO) -> Table:
    """Rows stay in the alignment's order. Every cell but a confidence is text, so nothing becomes a formula or date."""
    if len(alignment) > _MOST_ROWS:
        raise WriteError(f"A worksheet holds {_MOST_ROWS:,} mappings, not {len(alignment):,}: export a slice, or TSV.")
    table = sssom_table(alignment, sort=False)
    columns = list(dict.fromkeys([*_FIRST, *table.columns, *slots.REQUIRED, AS_SENT]))
    workbook = Workbook(write_only=True)
    sheet = _prepared(workbook.create_sheet("mappings"), columns, len(alignment))
    about = workbook.create_sheet("metadata")
    try:
        for mapping, record in zip(alignment, track(table.records, "Writing the workbook"), strict=True):
            row = record | {SENTENCE: _sentence(alignment, mapping, record), AS_SENT: as_sent(record, len(alignment))}
            sheet.append([_cell(sheet, column, row.get(column, ""), table) for column in columns])
        for line in header.comment_lines(table):
            about.append([_cell(about, "metadata", line, table)])
    finally:
        # Saving is also what closes and removes openpyxl's scratch files.
        content = _saved(workbook)
    file.write(content)
    return table


def _prepared(sheet: Any, columns: list[str], rows: int) -> Any:
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(columns))}{rows + 1}"
    titles = []
    for place, column in enumerate(columns, 1):
        dimension = sheet.column_dimensions[get_column_letter(place)]
        dimension.width = _FIRST.get(column, 24)
        dimension.number_format = "General" if column == "confidence" else "@"
        dimension.hidden = column == AS_SENT
        titles.append(title := _cell(sheet, "", column, Table()))
        title.font = Font(bold=True)
        title.fill = PatternFill("solid", fgColor="FFF2CC" if column in (slots.VERDICT, "comment", NAME) else "E7E6E6")
    checks = {
        slots.VERDICT: DataValidation("list", f'"{",".join(slots.VERDICTS)}"', showErrorMessage=True, prompt=_PROMPT),
        NAME: DataValidation(prompt="Your name or ORCID. Once is enough, in any row."),
    }
    for column, check in checks.items():
        check.allow_blank = check.showInputMessage = True
        letter = get_column_letter(columns.index(column) + 1)
        check.add(f"{letter}2:{letter}{max(rows, 1) + 1}")
        sheet.data_validations.append(check)
    sheet.append(titles)
    return sheet


def _sentence(alignment: Alignment, mapping: Mapping, record: Record) -> str:
    labels = {mapping.subject: record.get("subject_label"), mapping.object: record.get("object_label")}
    return mapping.sentence(lambda iri: labels[iri] or alignment.label(iri))


def _cell(sheet: Any, column: str, text: str, table: Table) -> Any:
    if not text or (column == "confidence" and as_shown(float(text)) == float(text)):
        return float(text) if text else None
    safe = _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text.encode(errors="replace").decode())
    if len(safe) > _LONGEST_CELL and column != SENTENCE:
        table.left_out[f"the end of a {column} longer than {_LONGEST_CELL:,} characters"] += 1
    cell = WriteOnlyCell(sheet, safe[:_LONGEST_CELL])
    cell.data_type, cell.number_format = "s", "@"
    return cell


def _saved(workbook: Workbook) -> bytes:
    """Without the clock's time, in the document or in the archive."""
    workbook.properties.creator = "ontocurate"
    workbook.properties.created = workbook.properties.modified = datetime.datetime(1980, 1, 1)
    stamped, timeless = BytesIO(), BytesIO()
    ExcelWriter(workbook, ZipFile(stamped, "w")).save()
    with ZipFile(stamped) as old, ZipFile(timeless, "w") as new:
        for name in old.namelist():
            entry = ZipInfo(name)
            entry.compress_type, entry.create_system = ZIP_DEFLATED, 0
            with old.open(name) as source, new.open(entry, "w") as target:
                shutil.copyfileobj(source, target)
    return timeless.getvalue()
