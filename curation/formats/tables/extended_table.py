"""A user's table with further columns, while all that it held stays as it was."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain, count, repeat
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from curation.formats.io.atomic import replacing
from curation.formats.io.decoding import encoded
from curation.formats.tables.cells import guarded, is_formula, line_of, split_cells
from curation.formats.tables.new_workbooks import as_workbook
from curation.formats.tables.records import Records, cell_text
from curation.formats.tables.user_table import UserTable, place_of
from curation.formats.tables.workbook_patching import Addition, extended
from curation.model.errors import UsageError, WriteError, warn
from curation.model.garbage import collector_paused
from curation.model.progress import track
from curation.model.wording import counted

if TYPE_CHECKING:
    import pandas as pd

SEPARATORS = {".csv": ",", ".tsv": "\t", ".txt": "\t", ".xlsx": ""}
Cells = tuple[Any, ...]


class Added(NamedTuple):
    """Columns that go with one of the table's own. They take the place of any that have their names."""

    column: str
    endings: Sequence[str]
    cells: dict[str, Cells]
    """For each value that has some."""

    @property
    def names(self) -> list[str]:
        return [f"{self.column}_{ending}" for ending in self.endings]

    def beside(self, values: list[str]) -> list[Cells]:
        return list(map(self.cells.get, values, repeat((None,) * len(self.endings))))


@dataclass(frozen=True, eq=False, repr=False)
class ExtendedTable:
    _table: UserTable

    @property
    def name(self) -> str:
        """Of the table's file; "" for a DataFrame."""
        return self._table.name

    @property
    def worksheets(self) -> tuple[str, ...]:
        """Of a workbook, those that get the new columns."""
        return self._table.worksheets

    @property
    def summary(self) -> str:
        raise NotImplementedError

    def to_frame(self) -> "pd.DataFrame":
        """The table as it was, and after it the new columns. Several worksheets follow each other."""
        import pandas as pd

        if (frame := self._table.frame) is None:
            header, *rows = self._table.cells()
            frame = pd.DataFrame(rows, columns=header, dtype=object).infer_objects()
        return frame.assign(**self._columns())

    def write(self, path: str | os.PathLike[str]) -> Path:
        """Save that table as .csv, .tsv or .xlsx. In its own format, all else in the file stays as it was."""
        path, source, sheets = Path(path), self._table.source, self._table.sheets
        separator, own = separator_for(path), sheets[0].separator if source else ""
        if source and source.location and Path(source.location) == path.expanduser().resolve():
            raise WriteError(f"Cannot write {path}: it is the table itself. Choose another name.")
        with collector_paused():
            if source and source.is_workbook and not separator:
                content = extended(source.read_bytes(), list(map(self._addition, sheets)))
            elif source and own and separator and (separator == "\t") == (own == "\t"):
                text = self._extended_text(source.read_text(), *sheets)
                # Without the mark, Excel would not know that a file that was in another encoding is now UTF-8.
                content = encoded(text, source.codec, otherwise="utf-8-sig")
            else:
                content = self._converted(path.name, separator)
        with replacing(path) as file:
            file.write(content)
        return path

    def __len__(self) -> int:
        return len(self._table)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.summary}>"

    @property
    def _added(self) -> list[Added]:
        raise NotImplementedError

    def _columns(self) -> dict[str, list[Any]]:
        rows = ((one.names, one.beside(self._table.values(one.column))) for one in self._added)
        return {name: [row[place] for row in cells] for names, cells in rows for place, name in enumerate(names)}

    def _placed(self, sheet: Records, width: int) -> tuple[list[int], list[Cells]]:
        """Where each column goes, counted from 0; and what goes there in the header and in each row."""
        own = [one for one in self._added if place_of(sheet.columns, one.column) is not None]
        names, free = tuple(name for one in own for name in one.names), count(width)
        places = [next(free) if (place := place_of(sheet.columns, name)) is None else place for name in names]
        first, *others = (one.beside(self._table.values_in(sheet, one.column)) for one in own)
        return places, [names, *([sum(row, ()) for row in zip(first, *others, strict=True)] if others else first)]

    def _addition(self, sheet: Records) -> Addition:
        assert sheet.worksheet
        numbers = sheet.numbers
        areas = (*sheet.worksheet.merged, *sheet.worksheet.tables.values())
        width = max([sheet.width, *(one.right for one in areas if one.bottom >= numbers[0] and one.top <= numbers[-1])])
        places, rows = self._placed(sheet, width)
        placed = cache(lambda cells: {place + 1: cell for place, cell in zip(places, cells, strict=True)})
        return Addition(sheet.worksheet, numbers[0], width, dict(zip(numbers, map(placed, rows), strict=True)))

    def _extended_text(self, text: str, sheet: Records) -> str:
        separator, width, ends = sheet.separator, sheet.width, [0, *(end for _, end in sheet.spans)]
        places, rows = self._placed(sheet, width)

        @cache
        def suffix(length: int, cells: Cells) -> str:
            return separator * (width - length + 1) + _line(cells, separator)

        def rewritten(span: tuple[int, int], cells: Cells) -> str:
            written = {place: cell[1] for place, cell in enumerate(split_cells(text, separator, *span))}
            written |= {place: _line([cell], separator) for place, cell in zip(places, cells, strict=True)}
            return separator.join(written.get(place, "") for place in range(max(written) + 1))

        if min(places) >= width:
            stops, new = ends[1:], map(suffix, map(len, sheet.cells), rows)
        else:
            stops, new = [start for start, _ in sheet.spans], map(rewritten, sheet.spans, rows)
        kept = map(text.__getitem__, map(slice, ends, stops))
        return "".join([*chain.from_iterable(zip(kept, new, strict=True)), text[ends[-1] :]])

    def _converted(self, name: str, separator: str) -> bytes:
        table = self._table
        if table.has_other_worksheets or any(sheet.warnings or sheet.comments for sheet in table.sheets):
            warn(f"{name} holds only the table itself: no title, comment line or other worksheet.")
        added, rows = self._columns(), table.cells()
        kept = [place for place, heading in enumerate(rows[0]) if heading not in added]
        extra = [tuple(added), *zip(*added.values(), strict=True)]
        rows = [[*map(old.__getitem__, kept), *new] for old, new in zip(rows, extra, strict=True)]
        # The cells of a text file stay as they are, since a spreadsheet makes the same of them as before.
        own = len(kept) if table.source and not table.source.is_workbook else 0
        if separator and (marked := sum(is_formula(cell) for row in rows for cell in row[own : len(kept)])):
            warn(f"{name}: put an apostrophe before {counted(marked, 'cell')} that would run as a formula.")
        return as_text(rows, separator, own) if separator else as_workbook(rows)


def joined_cells(terms: Sequence[Cells]) -> Cells:
    """The cells of several terms, in one row. A value with no term keeps its place, so that the gap shows."""
    if len(terms) < 2:
        return terms[0] if terms else (None, None, None, None)
    return tuple("|".join(map(cell_text, own)) if any(own) else None for own in zip(*terms, strict=True))


def separator_for(path: Path) -> str:
    """It is "" for a workbook."""
    if path.suffix.lower() not in SEPARATORS:
        raise UsageError(f"The name {path.name} tells no format for a table; end it in .csv, .tsv or .xlsx")
    return SEPARATORS[path.suffix.lower()]


def as_text(rows: list[list[Any]], separator: str, unguarded: int = 0) -> bytes:
    lines = (_line(row, separator, unguarded) + "\n" for row in track(rows, "Writing the table"))
    return "".join(lines).encode(errors="replace")


def _line(cells: Sequence[Any], separator: str, unguarded: int = 0) -> str:
    """The first `unguarded` cells are the user's own, and stay as they are."""
    texts = [
        (cell if place < unguarded else guarded(cell)) if isinstance(cell, str) else cell_text(cell)
        for place, cell in enumerate(cells)
    ]
    return line_of(texts, separator)
