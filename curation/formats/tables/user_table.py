"""A user's own table: the columns that they name, in each worksheet that has them."""

import os
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import chain, count, islice
from typing import TYPE_CHECKING, Any

from curation.formats.io.streams import Source, open_source
from curation.formats.tables.records import TITLE_ROWS, Records, cell_text, column_key, read_records
from curation.formats.tables.sheets import columns_seen
from curation.formats.tables.workbooks import Shown, Uncalculated
from curation.model.errors import ReadError, UsageError, warn
from curation.model.wording import counted, listed, quoted

if TYPE_CHECKING:
    import pandas as pd

Names = str | Sequence[str] | None
_PLAINLY_A_CODE = re.compile(r"^0\d|\d[-/ ]\d")


@dataclass(frozen=True, eq=False)
class UserTable:
    columns: tuple[str, ...]
    """Those that were asked for, as the table spells them."""
    frame: "pd.DataFrame | None" = None
    source: Source | None = None
    """The file's bytes as they were read, if it is no `frame`."""
    sheets: tuple[Records, ...] = ()
    """Each that has one of the columns."""
    has_other_worksheets: bool = False
    as_shown: bool = True
    """Whether 41.10 is that, and not 41.1."""

    @property
    def name(self) -> str:
        return self.source.name if self.source else ""

    @property
    def worksheets(self) -> tuple[str, ...]:
        return tuple(sheet.worksheet.title for sheet in self.sheets if sheet.worksheet)

    @property
    def where(self) -> str:
        """For a sentence."""
        titles = [quoted(title) for title in self.worksheets]
        within = f" of the worksheet{'s' * bool(titles[1:])} {listed(titles)}" if titles else ""
        return listed([quoted(name) for name in self.columns]) + within

    @cached_property
    def headings(self) -> list[str]:
        own = map(str, self.frame.columns) if self.frame is not None else ()
        return [*own, *(name for sheet in self.sheets for name in sheet.columns)]

    def __len__(self) -> int:
        return len(self.frame) if self.frame is not None else sum(len(sheet.cells) - 1 for sheet in self.sheets)

    def values(self, column: str) -> list[str]:
        """Its cell in each row, with the spaces made plain."""
        if self.frame is None:
            return list(chain.from_iterable(self.values_in(sheet, column) for sheet in self.sheets))
        if (place := place_of(self.headings, column)) is None:
            return [""] * len(self)
        cells = self.frame.iloc[:, place]
        return list(map(cache(_plain), map(cell_text, cells.astype(object).where(cells.notna(), None).tolist())))

    def values_in(self, sheet: Records, column: str) -> list[str]:
        if (place := place_of(sheet.columns, column)) is None:
            return [""] * (len(sheet.cells) - 1)
        cells = sheet.column(place)
        return list(map(cache(_plain), map(self._text, cells) if sheet.worksheet else cells))

    def _text(self, cell: object) -> str:
        if isinstance(cell, Uncalculated):
            return ""
        return cell_text(float(cell) if isinstance(cell, Shown) and not self.as_shown else cell)

    def has_added(self, column: str, endings: Sequence[str], *, replacing: bool) -> bool:
        """Whether it has all those columns beside that one. Any fewer are the user's own, and are never replaced."""
        taken = [name for ending in endings if place_of(self.headings, name := f"{column}_{ending}") is not None]
        if taken and not (replacing and len(taken) == len(endings)):
            what = f"the column {quoted(taken[0])}, which would be overwritten"
            raise UsageError(f"{self.name or 'The table'} already has {what}. Rename it.")
        return bool(taken)

    def cells(self) -> list[list[Any]]:
        """The header and the rows, untrimmed, with a workbook's or a frame's own types."""
        if (frame := self.frame) is not None:
            named = frame.reset_index() if any(frame.index.names) else frame
            return [list(named.columns), *named.astype(object).where(named.notna(), None).to_numpy().tolist()]
        tables = list(map(self._filled, self.sheets))
        return _stacked(dict(zip(self.worksheets, tables, strict=True))) if tables[1:] else tables[0]

    def _filled(self, sheet: Records) -> list[list[Any]]:
        width, blank = sheet.width, None if sheet.worksheet else ""
        rows = [[*cells, *[blank] * (width - len(cells))] for cells in sheet.cells]
        mapped = {place_of(sheet.columns, name) for name in self.columns}
        for row in rows if sheet.worksheet else ():
            for place, cell in enumerate(row):
                if isinstance(cell, Shown) and (place in mapped or _PLAINLY_A_CODE.search(cell.text)):
                    row[place] = cell.text
        return rows


def open_table(given: Any, columns: Names, worksheets: Names = None) -> UserTable:
    """`columns` may be left out if there is only one."""
    wanted, titles = names_in(columns, "column"), names_in(worksheets, "sheet")
    if hasattr(given, "iloc") and hasattr(given, "columns"):
        return UserTable(_spelled(wanted, [list(map(str, given.columns))], "The table"), frame=given.copy())
    if not isinstance(given, str | os.PathLike | Source):
        raise UsageError(f"Expected a DataFrame, or the path of a table; got a {type(given).__name__}")
    opened = open_source(given)
    source = Source(opened.name, opened.read_bytes(), opened.location, opened.limits, encoding=opened.encoding)
    table, notes = table_in(source, wanted, titles)
    for sheet in table.sheets:
        notes += [note for note in sheet.warnings if "quotes" in note]
        places = (place for name in table.columns if (place := place_of(sheet.columns, name)) is not None)
        if formulas := sum(
            isinstance(cell, Uncalculated) for place in places if sheet.worksheet for cell in sheet.column(place)
        ):
            what = counted(formulas, "formula has", "formulas have")
            notes.append(f"{what} no result yet, and so no value. Open {source.name} in a spreadsheet, and save it.")
    for note in (*source.warnings, *notes):
        warn(note)
    return table


def table_in(source: Source, columns: Sequence[str], titles: Sequence[str]) -> tuple[UserTable, list[str]]:
    """With notes on the worksheets that were left alone."""
    _require_table(source)
    keys = set(map(column_key, columns))
    sheets = every = read_records(source, lambda row: not keys or not keys.isdisjoint(row))
    if titles:
        sheets = [_worksheet(every, title, source.name) for title in dict.fromkeys(titles)]
    found = [sheet for sheet in sheets if sheet.columns]
    chosen = found if titles else [sheet for sheet in found if not _is_codebook(sheet, found)] or found
    named = _spelled(columns, [sheet.columns for sheet in chosen], source.name, sheets)
    chosen = [sheet for sheet in chosen if any(place_of(sheet.columns, name) is not None for name in named)]
    if lacking := [sheet.title for sheet in sheets if titles and sheet not in chosen]:
        raise UsageError(f"The worksheet {quoted(lacking[0])} has no column {' or '.join(map(quoted, named))}.")
    notes = [
        f"The worksheet {quoted(sheet.title)} was left alone: it seems only to list the columns' names. "
        "If it holds data, choose the worksheets by name."
        for sheet in found
        if columns and sheet not in chosen
    ]
    has_others = any(sheet not in chosen and sheet.cells for sheet in every)
    return UserTable(named, None, source, tuple(dict.fromkeys(chosen)), has_others), notes


def _is_codebook(sheet: Records, sheets: list[Records]) -> bool:
    """In a codebook, a column's name is a value: under another header, or above the names of the other columns."""
    names = {column_key(name) for other in sheets if other is not sheet for name in other.columns}
    first = [column_key(cell) for row in islice(sheet.rows(), TITLE_ROWS) if (cell := row.cells[0])]
    return sheet.has_row_like_header or 2 * sum(cell in names for cell in first) > len(first)


def worksheets_of(path: str | Source) -> dict[str, list[str]]:
    """For choosing: the columns of each worksheet, by its title; "" is that of a text file."""
    _require_table(source := open_source(path))
    return {sheet.title: columns_seen([], sheet.rows(), most=None) for sheet in read_records(source, lambda _: False)}


def columns_of(path: str | Source) -> list[str]:
    return list(dict.fromkeys(name for names in worksheets_of(path).values() for name in names))


def names_in(given: Any, argument: str) -> list[str]:
    names = [] if given is None else list(given) if isinstance(given, list | tuple) else [given]
    if not all(isinstance(name, str) for name in names):
        raise UsageError(f"{argument} is a name, or a list of names, not {given!r}")
    return names


def _require_table(source: Source) -> None:
    if "\0" in source.head:
        raise ReadError(f"{source.name} is no table: save it as CSV, TSV or .xlsx.")


def _worksheet(sheets: list[Records], title: str, name: str) -> Records:
    for sheet in sheets:
        if sheet.worksheet and sheet.title.strip().casefold() == title.strip().casefold():
            return sheet
    titles = ", ".join(sheet.title for sheet in sheets if sheet.worksheet)
    raise UsageError(f"No worksheet is called {quoted(title)}. {name} has: {titles or 'none, as it is no workbook'}.")


def _spelled(
    wanted: Sequence[str], headers: list[list[str]], table: str, sheets: Sequence[Records] = ()
) -> tuple[str, ...]:
    if not wanted and headers and len(headers[0]) == 1:
        return (headers[0][0],)
    found, faults = [], ["Say which column to map."] * (not wanted)
    for column in wanted:
        places = [(header, _places(header, column)) for header in headers]
        found += [header[own[0]] for header, own in places if own][:1]
        if (most := max((len(own) for _, own in places), default=0)) != 1:
            faults.append(f"{f'{most} columns are' if most else 'No column is'} called {quoted(column)}.")
    if faults:
        seen = dict.fromkeys(
            name for header in [columns_seen(one.columns, one.rows()) for one in sheets] or headers for name in header
        )
        raise UsageError(f"{faults[0]} {table} has: {', '.join(seen) or 'nothing'}.")
    return tuple(dict.fromkeys(found))


def _places(names: list[str], column: str) -> list[int]:
    places = [place for place, name in enumerate(names) if name == column]
    return places or [place for place, name in enumerate(names) if column_key(name) == column_key(column)]


def place_of(names: list[str], column: str) -> int | None:
    return next(iter(_places(names, column)), None)


def _stacked(tables: dict[str, list[list[Any]]]) -> list[list[Any]]:
    """Several worksheets as one table, in which the columns of one name are one."""
    header, rows = dict[tuple[str, int], Any](), list[tuple[str, dict[tuple[str, int], Any]]]()
    for title, (names, *own) in tables.items():
        repeats = defaultdict[str, Iterator[int]](count)
        keys = [(key := column_key(cell_text(name)), next(repeats[key])) for name in names]
        header |= {key: name for key, name in zip(keys, names, strict=True) if key not in header}
        rows += [(title, dict(zip(keys, row, strict=True))) for row in own]
    return [["worksheet", *header.values()], *([title, *map(row.get, header)] for title, row in rows)]


def _plain(text: str | None) -> str:
    return " ".join(text.split()) if text else ""
