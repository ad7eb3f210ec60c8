"""Tables as people save them: CSV, TSV and .xlsx, with any separator, a title above, padding and empty rows."""

import datetime
import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from io import BytesIO
from itertools import islice, zip_longest
from typing import TYPE_CHECKING, Any, NamedTuple

from curation.formats.io.streams import Source
from curation.formats.tables.cells import split_cells
from curation.model.errors import CurationError, ReadError
from curation.model.progress import track
from curation.model.wording import quoted
from curation.present.markup import counted

if TYPE_CHECKING:
    import pandas as pd

IsHeader = Callable[[list[str]], bool]
"""Says whether a row is the header, given `column_key` of each of its cells."""

_SEPARATORS = "\t,;|"
_TITLE_ROWS = 30
_CODE_FENCE = "```"
"""Ends a table that was copied from Markdown."""
_LINE = re.compile(r"([^\r\n]*)(\r\n|\r|\n|\Z)")
_COMMENT = re.compile(r"""[ \t]*["']?#""")
_ESCAPED_IN_WORKBOOK = re.compile(r"_x(00[01][0-9A-F]|005F|FFF[EF])_")


class Row(NamedTuple):
    number: int
    """The line of the file or the row of the worksheet, from 1."""
    cells: list[str]


class RawRecord(NamedTuple):
    cells: list[Any]
    """Untrimmed, and in a workbook of their own types."""
    end: int = 0
    """In a text, the place before its line end."""


@dataclass
class Sheet:
    """A table of trimmed text. No row is empty, and none is shorter than `columns`."""

    columns: list[str] = field(default_factory=list)
    """As written. Empty if no row was the header; all rows are then data."""
    rows: list[Row] = field(default_factory=list)
    comments: list[Row] = field(default_factory=list)
    """The lines above the header that start with `#`, each as one cell. A later `#` is data."""
    warnings: list[str] = field(default_factory=list)
    separator: str = ""
    header: int = 0
    """The number of the row with the `columns`."""
    title: str = ""
    """Of the worksheet."""

    @property
    def beginning(self) -> str:
        """A sentence that shows the first row, for a message about a file that is no such table."""
        return f"It begins with {quoted(' '.join(self.rows[0].cells).strip()[:60])}." if self.rows else ""


def column_key(name: str) -> str:
    """A column's name without its case, padding and punctuation: " Subject-ID" is "subject_id"."""
    return re.sub(r"[\W_]+", "_", name.casefold()).strip("_")


def cell_text(value: object) -> str:
    """What a person would have typed to get this value in a cell."""
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    if isinstance(value, list | tuple):
        return "|".join(map(cell_text, value))
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value).strip()


def as_shown(number: float) -> float:
    """To the 15 digits that a spreadsheet keeps; its file may hold further ones, which are noise."""
    return float(f"{number:.15g}")


def read_sheet(source: Source, is_header: IsHeader, *, line_breaks: bool = True) -> Sheet:
    """Without `line_breaks`, no pair of quotes reaches from one line into another."""
    if source.is_workbook:
        return _from_workbook(source.read_bytes(), source.name, is_header)
    return _from_text(source, is_header, line_breaks)


def every_sheet(source: Source) -> list[Sheet]:
    """With no row taken for a header."""
    if not source.is_workbook:
        return [read_sheet(source, lambda _: False)]
    worksheets = _worksheets(source.read_bytes(), source.name)
    return [_arrange(_from_cells(rows), source.name, lambda _: False, "") for _, rows in worksheets]


def raw_records(source: Source, sheet: Sheet) -> dict[int, RawRecord]:
    """The rows of that sheet as the file has them, by their numbers."""
    if source.is_workbook:
        rows = dict(_worksheets(source.read_bytes(), source.name))[sheet.title]
        return {number: RawRecord(cells) for number, cells in enumerate(rows, 1)}
    return {line.row.number: line.raw for line in _split(source.read_text(), sheet.separator) if line.raw}


def columns_seen(sheet: Sheet, most: int | None = 40) -> list[str]:
    """For a message: the header, or else the first of the fullest rows, which is likely to be one."""
    fullest = max(sheet.rows[:_TITLE_ROWS], key=lambda row: sum(map(bool, row.cells)), default=Row(0, []))
    return sheet.columns or [cell[:most] for cell in fullest.cells[:most] if cell]


def _from_text(source: Source, is_header: IsHeader, line_breaks: bool) -> Sheet:
    text, name = "".join(source.short_lines()), source.name
    separator = _separator(text, is_header)
    sheet = _arrange(_split(text, separator, line_breaks), name, is_header, separator)
    width = len(sheet.columns) - 1
    for number, cells in sheet.rows if width > 0 and '"' in text else ():
        if any("\n" in cell and cell.count(separator) == width * cell.count("\n") for cell in cells):
            lines = f"{number} to {number + sum(cell.count(chr(10)) for cell in cells)}"
            sheet.warnings.append(f"A pair of quotes makes lines {lines} of {name} one row: check that they are.")
    if text and text[-1] not in "\r\n":
        sheet.warnings.append(source.open_end_warning)
    return sheet


def _from_workbook(content: bytes, name: str, is_header: IsHeader) -> Sheet:
    """The first worksheet that has the header, with the `#` lines of any worksheet that holds nothing else."""
    sheets = {title: _arrange(_from_cells(rows), name, is_header, "") for title, rows in _worksheets(content, name)}
    filled = [title for title, sheet in sheets.items() if sheet.columns or sheet.rows]
    chosen = next((title for title in filled if sheets[title].columns), filled[0] if filled else None)
    found = Sheet() if chosen is None else sheets.pop(chosen)
    found.title = chosen or ""
    for title, other in sheets.items():
        if title in filled:
            found.warnings.append(f"Only the worksheet {quoted(str(chosen))} was read, not {quoted(title)}.")
        else:
            found.comments += other.comments
    return found


def sheet_from_frame(frame: "pd.DataFrame") -> Sheet:
    """Rows count from 1. An index with a name is a column, and a missing value is an empty cell."""
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    values = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    rows = (Row(number, list(map(cell_text, row))) for number, row in enumerate(values, 1))
    return Sheet([str(name).strip() for name in frame.columns], [row for row in rows if any(row.cells)])


class _Line(NamedTuple):
    row: Row
    comment: str | None
    """The whole line, if it starts with `#`."""
    raw: RawRecord | None = None


def _arrange(lines: Iterable[_Line], name: str, is_header: IsHeader, separator: str) -> Sheet:
    sheet = Sheet(separator=separator)
    remaining = iter(lines)
    for row, comment, _ in remaining:
        keys = [column_key(cell) for cell in row.cells]
        if comment is not None and not (len(keys) > 1 and ":" not in comment and is_header(keys)):
            sheet.comments.append(Row(row.number, [comment]))
        elif is_header(keys):
            sheet.header = row.number
            sheet.columns = row.cells[: max(place for place, cell in enumerate(row.cells, 1) if cell)]
            if sheet.rows:
                titles = f"{counted(len(sheet.rows), 'row')} above the header of {name}"
                sheet.warnings.append(f"Skipped {titles}: {quoted(' '.join(sheet.rows[0].cells).strip()[:80])}.")
            sheet.rows = []
            break
        else:
            sheet.rows.append(row)
            if len(sheet.rows) > _TITLE_ROWS:
                break
    width = len(sheet.columns)
    for row, _, _ in track(remaining, f"Reading {name}"):
        row.cells.extend([""] * (width - len(row.cells)))
        sheet.rows.append(row)
    if sheet.rows and "".join(sheet.rows[-1].cells) == _CODE_FENCE:
        sheet.rows.pop()
    return sheet


def _separator(text: str, is_header: IsHeader) -> str:
    """The one that makes a header of an early row; else the first that splits the last of those rows."""
    lines = (found[1] for found in _LINE.finditer(text))
    early = list(islice((line for line in lines if line.strip() and not _COMMENT.match(line)), _TITLE_ROWS))
    for line in early:
        for separator in sorted(_SEPARATORS, key=lambda separator: -line.count(separator)):
            if is_header([column_key(cell) for cell in line[:100_000].split(separator)]):
                return separator
    return next((separator for line in reversed(early) for separator in _SEPARATORS if separator in line), "\t")


def _split(text: str, separator: str, line_breaks: bool = True) -> Iterator[_Line]:
    position, number = 0, 1
    while position < len(text) and (line := _LINE.match(text, position)):
        raw, end, height = line[1], line.end(), 1
        bare_comment = raw.lstrip(" \t").startswith("#")
        cells = raw.split(separator)
        if '"' in raw:
            found = list(split_cells(text, separator, position, len(text) if line_breaks and not bare_comment else end))
            cells, end = [cell[1] if cell[2] is None else cell[2].replace('""', '"') for cell in found], found[-1].end()
            height = max(1, text.count("\n", position, end) or text.count("\r", position, end))
        trimmed = [cell.strip() for cell in cells]
        if any(trimmed):
            comment = None
            if bare_comment or trimmed[0].startswith("#"):
                comment = (raw if bare_comment else separator.join(cells)).lstrip().rstrip(separator + " \t")
            last = end - (2 if text.endswith("\r\n", 0, end) else text.endswith(("\r", "\n"), 0, end))
            yield _Line(Row(number, trimmed), comment, RawRecord(cells, last))
        position, number = end, number + height


def _from_cells(rows: list[list[Any]]) -> Iterator[_Line]:
    for number, values in enumerate(rows, 1):
        shown = (as_shown(value) if isinstance(value, float) else value for value in values)
        cells = [_ESCAPED_IN_WORKBOOK.sub(lambda code: chr(int(code[1], 16)), cell_text(value)) for value in shown]
        if any(cells):
            yield _Line(Row(number, cells), "\t".join(cells).rstrip() if cells[0].startswith("#") else None)


def _worksheets(content: bytes, name: str) -> list[tuple[str, list[list[Any]]]]:
    try:
        with warnings.catch_warnings():
            # It speaks of styles that it cannot keep. Other warnings may be those of another cell, and must pass.
            warnings.filterwarnings("ignore", module="openpyxl")
            typed = _values(content, name, results=False)
            if not any(str(value).startswith("=") for _, rows in typed for row in rows for value in row):
                return typed
            # A formula that no spreadsheet has worked out is a label that its writer took for one.
            for (_, rows), (_, results) in zip(typed, _values(content, name, results=True), strict=True):
                for row, result in zip(rows, results, strict=True):
                    row[:] = [old if new is None else new for old, new in zip_longest(row, result)]
            return typed
    except _Damaged as error:
        raise ReadError(f"{name} is a damaged workbook, or is cut off ({error.__cause__}).") from error


class _Damaged(CurationError):
    """openpyxl failed. It has no error of its own for that, and a progress callback's errors must pass."""


def _values(content: bytes, name: str, *, results: bool) -> list[tuple[str, list[list[Any]]]]:
    from openpyxl import load_workbook

    def rows() -> Iterator[tuple[str, list[Any]]]:
        try:
            for worksheet in load_workbook(BytesIO(content), read_only=True, data_only=results).worksheets:
                worksheet.reset_dimensions()  # some writers state a wrong size
                for row in islice(worksheet.iter_rows(values_only=True), 2**20):
                    # A cell that is only coloured may lie 16,000 columns to the right.
                    width = max((place for place, cell in enumerate(row, 1) if cell is not None), default=0)
                    yield worksheet.title, list(row[:width])
        except Exception as error:
            raise _Damaged from error

    found: dict[str, list[list[Any]]] = {}
    for title, row in track(rows(), f"Opening {name}"):
        found.setdefault(title, []).append(row)
    return list(found.items())
