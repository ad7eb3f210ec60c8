"""A new workbook. openpyxl makes its frame; the rows are written here, many times faster than it would."""

import datetime
import math
import re
from collections.abc import Iterable, Sequence
from functools import cache
from io import BytesIO
from numbers import Real
from typing import TYPE_CHECKING, Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from curation.formats.tables.records import cell_text
from curation.formats.tables.workbooks import LAST_COLUMN
from curation.model.errors import WriteError
from curation.model.progress import track

if TYPE_CHECKING:
    from openpyxl import Workbook

LAST_ROW, LONGEST_TEXT = 2**20, 32_767
_ROWS_MEASURED = 1000
_NEEDS_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_FORMATS = {
    str: "@",
    datetime.datetime: "yyyy-mm-dd h:mm:ss",
    datetime.date: "yyyy-mm-dd",
    datetime.time: "h:mm:ss",
    datetime.timedelta: "[hh]:mm:ss",
}


def as_workbook(rows: list[list[Any]]) -> bytes:
    from openpyxl import Workbook

    if len(rows) > LAST_ROW or len(rows[0]) > LAST_COLUMN:
        raise WriteError(f"A worksheet holds {LAST_ROW:,} rows and {LAST_COLUMN:,} columns. Write this as .csv.")
    workbook = Workbook(write_only=True)
    worksheet = workbook.create_sheet()
    worksheet.freeze_panes = "A2"
    for place, column in enumerate(zip(*rows[:_ROWS_MEASURED], strict=False), 1):
        widest = max(len(cell_text(value)) for value in column)
        worksheet.column_dimensions[letters_of(place)].width = min(max(widest + 2, 10), 60)
    return filled(workbook, [track(rows, "Writing the table")])


def filled(workbook: "Workbook", sheets: Sequence[Iterable[Sequence[Any]]]) -> bytes:
    """A write-only workbook, with these rows after those that each worksheet has. It holds no clock's time."""
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.writer.excel import ExcelWriter

    styles, frame, written = {}, BytesIO(), BytesIO()
    for kind, code in _FORMATS.items():
        cell: Any = WriteOnlyCell(workbook.worksheets[0])
        cell.number_format = code
        styles[kind] = f' s="{cell.style_id}"'
    workbook.properties.creator = "ontocurate"
    workbook.properties.created = workbook.properties.modified = datetime.datetime(1980, 1, 1)
    ExcelWriter(workbook, ZipFile(frame, "w")).save()
    rows_of = {f"xl/worksheets/sheet{number}.xml": rows for number, rows in enumerate(sheets, 1)}
    with ZipFile(frame) as old, ZipFile(written, "w") as new:
        for name in old.namelist():
            entry = ZipInfo(name)
            entry.compress_type, entry.create_system = ZIP_DEFLATED, 0
            head, end, tail = re.sub(rb"<sheetData ?/>", b"<sheetData></sheetData>", old.read(name)).partition(
                b"</sheetData>"
            )
            with new.open(entry, "w") as part:
                part.write(head)
                for number, row in enumerate(rows_of.get(name, ()), head.count(b"<row ") + 1):
                    cells = "".join(
                        [_cell(value, letters_of(column), number, styles) for column, value in enumerate(row, 1)]
                    )
                    part.write(f'<row r="{number}">{cells}</row>'.encode(errors="replace"))
                part.write(end + tail)
    return written.getvalue()


def content_of(value: Any, prefix: str = "") -> str:
    """What follows a cell's place and style. Text is never a formula."""
    if type(value) is not str and isinstance(value, Real) and math.isfinite(value):
        kind, number = (' t="b"', int(value)) if isinstance(value, bool) else ("", value)
        return f"{kind}><{prefix}v>{number}</{prefix}v></{prefix}c>"
    text = escaped((value if isinstance(value, str) else cell_text(value))[:LONGEST_TEXT])
    return f' t="inlineStr"><{prefix}is><{prefix}t xml:space="preserve">{text}</{prefix}t></{prefix}is></{prefix}c>'


def escaped(text: str) -> str:
    """A workbook has its own escapes for what XML cannot hold."""
    if "_x" in text or not text.isprintable():
        text = _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text.encode(errors="replace").decode())
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


@cache
def letters_of(column: int) -> str:
    return letters_of((column - 1) // 26) + chr(65 + (column - 1) % 26) if column else ""


def _cell(value: Any, column: str, row: int, styles: dict[type, str]) -> str:
    if value is None or (type(value) is str and not value):
        return ""
    kind = str if type(value) is str else next((one for one in styles if isinstance(value, one)), type(value))
    if kind is not str and kind in styles:
        from openpyxl.utils.datetime import to_excel

        value, kind = (str(value), str) if getattr(value, "tzinfo", None) else (to_excel(value), kind)  # type: ignore[no-untyped-call]
    return f'<c r="{column}{row}"{styles.get(kind, "")}{content_of(value)}'
