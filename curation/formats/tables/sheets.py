"""Tables as people save them: CSV, TSV and .xlsx, with any separator, a title above, padding and empty rows."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice
from typing import TYPE_CHECKING

from curation.formats.io.streams import Source
from curation.formats.tables.records import TITLE_ROWS, IsHeader, Records, Row, cell_text, read_records
from curation.model.garbage import collector_paused
from curation.model.progress import track
from curation.model.wording import quoted

if TYPE_CHECKING:
    import pandas as pd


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

    @property
    def beginning(self) -> str:
        """A sentence that shows the first row, for a message about a file that is no such table."""
        return f"It begins with {quoted(' '.join(self.rows[0].cells).strip()[:60])}." if self.rows else ""


def read_sheet(source: Source, is_header: IsHeader, *, line_breaks: bool = True) -> Sheet:
    """Of a workbook, the first worksheet that has the header, with the `#` lines of any that holds nothing else."""
    tables = read_records(source, is_header, line_breaks=line_breaks)
    found = chosen(tables)
    for other in (table for table in tables if table is not found):
        if other.cells:
            found.warnings.append(f"Only the worksheet {quoted(found.title)} was read, not {quoted(other.title)}.")
        else:
            found.comments += other.comments
    with collector_paused():
        rows = list(track(found.rows(), f"Reading {source.name}", len(found.cells)))
    header = found.numbers[0] if found.columns else 0
    return Sheet(found.columns, rows, found.comments, found.warnings, found.separator, header)


def chosen(tables: list[Records]) -> Records:
    filled = [table for table in tables if table.cells or not table.worksheet]
    return next((table for table in filled if table.columns), filled[0] if filled else Records())


def columns_seen(columns: list[str], rows: Iterable[Row], most: int | None = 40) -> list[str]:
    """The header, or else the first row that is as full as the fuller ones, which a title is not.

    A few rows may be fuller than the header, with a remark beside them. A column of row numbers may have no name.
    """
    early = [row.cells for row in islice(rows, TITLE_ROWS)] or [[""]]
    sizes = [1 + sum(map(bool, cells[1:])) for cells in early]
    enough = max(sorted(sizes)[len(sizes) * 3 // 4], min(2, max(sizes)))
    likely = next(cells for cells, size in zip(early, sizes, strict=True) if size >= enough)
    return columns or [cell[:most] for cell in likely[:most] if cell]


def sheet_from_frame(frame: "pd.DataFrame") -> Sheet:
    """Rows count from 1. An index with a name is a column, and a missing value is an empty cell."""
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    values = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    rows = (Row(number, list(map(cell_text, row))) for number, row in enumerate(values, 1))
    return Sheet([str(name).strip() for name in frame.columns], [row for row in rows if any(row.cells)])
