"""A user's own table, to which columns are added while all that it held stays as it was."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING, Any
from zipfile import ZipFile

from curation.formats.io.atomic import replacing
from curation.formats.io.decoding import encoded
from curation.formats.io.streams import Source, open_source
from curation.formats.tables.cells import guarded, is_formula, line_of
from curation.formats.tables.sheets import (
    Sheet,
    cell_text,
    column_key,
    columns_seen,
    every_sheet,
    raw_records,
    read_sheet,
)
from curation.model.errors import ReadError, UsageError, WriteError, warn
from curation.model.progress import track
from curation.model.wording import counted, quoted

if TYPE_CHECKING:
    import pandas as pd

Columns = dict[str, list[Any]]
_SEPARATORS = {".csv": ",", ".tsv": "\t", ".txt": "\t", ".xlsx": ""}
_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")


@dataclass(frozen=True, eq=False)
class UserTable:
    column: str
    """As the table spells it."""
    values: list[str]
    """That column's cell in each row, with its spaces made plain."""
    frame: "pd.DataFrame | None" = None
    source: Source | None = None
    """The file's bytes as they were read, if it is no `frame`."""
    sheet: Sheet | None = None

    def frame_with(self, added: Columns) -> "pd.DataFrame":
        import pandas as pd

        frame = self.frame
        if frame is None:
            header, *rows = self._cells()
            frame = pd.DataFrame(rows, columns=header, dtype=object).infer_objects()
        return frame.assign(**added)

    def write_with(self, added: Columns, path: Path) -> Path:
        separator = _SEPARATORS.get(path.suffix.lower())
        if separator is None:
            raise UsageError(f"The name {path.name} tells no format for a table; end it in .csv, .tsv or .xlsx")
        source, sheet = self.source, self.sheet
        if source and source.location and Path(source.location) == path.expanduser().resolve():
            raise WriteError(f"Cannot write {path}: it is the table itself. Choose another name.")
        extra = [list(added), *map(list, zip(*added.values(), strict=True))]
        if source and sheet and source.is_workbook and not separator:
            content = _extended_workbook(source, sheet, extra)
        elif source and sheet and sheet.separator and separator and (separator == "\t") == (sheet.separator == "\t"):
            content = _extended_text(source, sheet, extra)
        else:
            if sheet and (sheet.warnings or sheet.comments):
                warn(f"{path.name} holds only the table itself: no title, comment line or other worksheet.", 3)
            rows = [[*old, *new] for old, new in zip(self._cells(), extra, strict=True)]
            # The cells of a text file stay as they are, since a spreadsheet makes the same of them as before.
            width = len(rows[0]) - len(added)
            own = width if source and not source.is_workbook else 0
            if separator and (marked := sum(is_formula(cell) for row in rows for cell in row[own:width])):
                warn(f"{path.name}: put an apostrophe before {counted(marked, 'cell')} that would run as a formula.", 3)
            content = as_text(rows, separator, own) if separator else as_workbook(rows)
        with replacing(path) as file:
            file.write(content)
        return path

    def _cells(self) -> list[list[Any]]:
        """The header and the rows, untrimmed, with a workbook's or a frame's own types."""
        source, sheet, frame = self.source, self.sheet, self.frame
        if frame is not None:
            named = frame.reset_index() if any(frame.index.names) else frame
            return [list(named.columns), *named.astype(object).where(named.notna(), None).to_numpy().tolist()]
        assert source and sheet
        records = raw_records(source, sheet)
        rows = [records[number].cells for number in _numbers(sheet)]
        width = max(map(len, rows))
        return [[*row, *[None if source.is_workbook else ""] * (width - len(row))] for row in rows]


def open_table(given: Any, column: str | None, *, adding: Sequence[str] = ()) -> UserTable:
    """`column` may be left out if there is only one. `adding` are the endings of the columns that will be added."""
    if not isinstance(column, str | None):
        raise UsageError(f"column is the name of a column, not {column!r}")
    if hasattr(given, "iloc") and hasattr(given, "columns"):
        names = list(map(str, given.columns))
        place = _place(names, column, "The table", adding)
        cells = given.iloc[:, place]
        texts = map(cell_text, cells.astype(object).where(cells.notna(), None).tolist())
        return UserTable(names[place], [" ".join(text.split()) for text in texts], frame=given.copy())
    if not isinstance(given, str | os.PathLike):
        raise UsageError(f"Expected a DataFrame, or the path of a table; got a {type(given).__name__}")
    opened = open_source(given)
    source = Source(opened.name, opened.read_bytes(), opened.location, opened.limits)
    table = table_in(source, column, adding)
    for note in (*source.warnings, *(note for note in (table.sheet or Sheet()).warnings if "quotes" in note)):
        warn(note, stacklevel=3)
    return table


def table_in(source: Source, column: str | None, adding: Sequence[str] = ()) -> UserTable:
    _require_table(source)
    sheet = read_sheet(source, lambda keys: column is None or column_key(column) in keys)
    place = _place(sheet.columns or columns_seen(sheet), column, source.name, adding)
    values = [" ".join(row.cells[place].split()) for row in sheet.rows]
    return UserTable(sheet.columns[place], values, source=source, sheet=sheet)


def columns_of(path: str | Source) -> list[str]:
    """For choosing one: those of a text file, or of each worksheet in turn."""
    _require_table(source := open_source(path))
    return list(dict.fromkeys(name for sheet in every_sheet(source) for name in columns_seen(sheet, most=None)))


def _require_table(source: Source) -> None:
    if "\0" in source.head:
        raise ReadError(f"{source.name} is no table: save it as CSV, TSV or .xlsx.")


def _place(names: list[str], column: str | None, table: str, adding: Sequence[str]) -> int:
    if column is None:
        places = [0] * (len(names) == 1)
    else:
        places = [place for place, name in enumerate(names) if name == column]
        places = places or [place for place, name in enumerate(names) if column_key(name) == column_key(column)]
    if len(places) != 1:
        fault = (
            "Say which column to map."
            if column is None
            else f"{len(places) or 'No'} columns are called {quoted(column)}."
        )
        raise UsageError(
            f"{fault.replace('No columns are', 'No column is')} {table} has: {', '.join(names) or 'nothing'}."
        )
    if taken := [name for ending in adding if (name := f"{names[places[0]]}_{ending}") in names]:
        raise UsageError(f"{table} already has the column {quoted(taken[0])}, which would be overwritten. Rename it.")
    return places[0]


def _numbers(sheet: Sheet) -> list[int]:
    return [sheet.header, *(row.number for row in sheet.rows)]


def _extended_text(source: Source, sheet: Sheet, extra: list[list[Any]]) -> bytes:
    text, records, separator = source.read_text(), raw_records(source, sheet), sheet.separator
    width, pieces, done = max(len(records[number].cells) for number in _numbers(sheet)), [], 0
    for number, cells in zip(track(_numbers(sheet), "Writing the table"), extra, strict=True):
        own, end = records[number]
        pieces += [text[done:end], separator * (width - len(own) + 1), _line(cells, separator)]
        done = end
    # Without the mark, Excel would not know that a file that was in another encoding is now UTF-8.
    return encoded("".join([*pieces, text[done:]]), source.codec, otherwise="utf-8-sig")


def as_text(rows: list[list[Any]], separator: str, unguarded: int = 0) -> bytes:
    lines = (_line(row, separator, unguarded) + "\n" for row in track(rows, "Writing the table"))
    return "".join(lines).encode(errors="replace")


def _line(cells: list[Any], separator: str, unguarded: int = 0) -> str:
    """The first `unguarded` cells are the user's own, and stay as they are."""
    texts = [
        (cell if place < unguarded else guarded(cell)) if isinstance(cell, str) else cell_text(cell)
        for place, cell in enumerate(cells)
    ]
    return line_of(texts, separator)


def _extended_workbook(source: Source, sheet: Sheet, extra: list[list[Any]]) -> bytes:
    from openpyxl import load_workbook

    content = source.read_bytes()
    with ZipFile(BytesIO(content)) as archive:
        if any(name.startswith(("xl/charts/", "xl/media/", "xl/pivotTables/")) for name in archive.namelist()):
            warn(f"The charts, pictures and pivot tables of {source.name} may be missing from the copy.", stacklevel=4)
    workbook = load_workbook(BytesIO(content), rich_text=True)
    worksheet, width = workbook[sheet.title], max(len(record.cells) for record in raw_records(source, sheet).values())
    for number, cells in zip(track(_numbers(sheet), "Writing the table"), extra, strict=True):
        _fill(worksheet, number, width + 1, cells)
    return _saved(workbook)


def as_workbook(rows: list[list[Any]]) -> bytes:
    from openpyxl import Workbook

    workbook = Workbook()
    for number, cells in enumerate(track(rows, "Writing the table"), 1):
        _fill(workbook.active, number, 1, cells)
    return _saved(workbook)


def _fill(worksheet: Any, row: int, start: int, cells: list[Any]) -> None:
    for place, value in enumerate(cells, start):
        try:
            cell = worksheet.cell(
                row, place, _CONTROLS.sub("\ufffd", value) or None if isinstance(value, str) else value
            )
        except ValueError:  # a list, say
            cell = worksheet.cell(row, place, cell_text(value))
        if isinstance(cell.value, str):
            cell.data_type = "s"


def _saved(workbook: Any) -> bytes:
    content = BytesIO()
    workbook.save(content)
    return content.getvalue()
