"""A table's rows as the file has them, and which of them is the header."""

import datetime
import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, compress, islice, repeat
from typing import Any, NamedTuple

from curation.formats.io.streams import Source
from curation.formats.tables.cells import cells_of, lines_in
from curation.formats.tables.workbooks import Shown, Worksheet, worksheets
from curation.model.garbage import collector_paused
from curation.model.progress import Stage
from curation.model.wording import counted, quoted

IsHeader = Callable[[list[str]], bool]
"""Says whether a row is the header, given `column_key` of each of its cells."""

TITLE_ROWS = 30
_SEPARATORS = "\t,;|"
_CODE_FENCE = "```"
"""Ends a table that was copied from Markdown."""
_LINE = re.compile(r"[^\r\n]+")
_COMMENT = re.compile(r"""[ \t]*["']?#""")
_LINES_AT_ONCE = 5000


class Row(NamedTuple):
    number: int
    """The line of the file or the row of the worksheet, from 1."""
    cells: list[str]


@dataclass(eq=False, repr=False)
class Records:
    """No row is empty. The first is the header, if there are `columns`."""

    cells: list[list[Any]] = field(default_factory=list)
    """Untrimmed, and in a workbook of their own types."""
    numbers: list[int] = field(default_factory=list)
    spans: list[tuple[int, int]] = field(default_factory=list)
    """In a text, where each row is, less its line end."""
    separator: str = ""
    worksheet: Worksheet | None = None
    columns: list[str] = field(default_factory=list)
    comments: list[Row] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    has_row_like_header: bool = False
    """Whether a row above the header is as full as the header, and so may be the true one."""

    @property
    def title(self) -> str:
        return self.worksheet.title if self.worksheet else ""

    @cached_property
    def width(self) -> int:
        return max(map(len, self.cells))

    def rows(self) -> Iterator[Row]:
        """Those below the header, as trimmed text, none shorter than the header."""
        text, width = cell_text if self.worksheet else str.strip, len(self.columns)
        for number, cells in islice(zip(self.numbers, self.cells, strict=True), bool(width), None):
            yield Row(number, [*map(text, cells), *repeat("", width - len(cells))])

    def column(self, place: int) -> list[Any]:
        return [row[place] if place < len(row) else None for row in islice(self.cells, 1, None)]


def column_key(name: str) -> str:
    """A column's name without its case, padding and punctuation: " Subject-ID" is "subject_id"."""
    return re.sub(r"[\W_]+", "_", name.casefold()).strip("_")


def cell_text(value: object) -> str:
    """What a person would have typed to get this value in a cell."""
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, Shown):
        return value.text
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    if isinstance(value, list | tuple):
        return "|".join(map(cell_text, value))
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value).strip()


def read_records(source: Source, is_header: IsHeader, *, line_breaks: bool = True) -> list[Records]:
    """Of each worksheet, or of a text. Without `line_breaks`, no pair of quotes reaches from one line into another."""
    with collector_paused():
        if not source.is_workbook:
            return [_from_text(source, is_header, line_breaks)]
        return [_from_worksheet(one, source.name, is_header) for one in worksheets(source)]


def _from_text(source: Source, is_header: IsHeader, line_breaks: bool) -> Records:
    text, name = "".join(source.short_lines()), source.name
    separator = _separator(text, is_header)
    table, found, number, tall = Records(separator=separator), lines_in(text, separator, line_breaks), 1, list[Row]()
    with Stage(f"Reading {name}", len(text)) as stage:
        while batch := list(islice(found, _LINES_AT_ONCE)):
            lines, spans = [one[1] for one in batch], [one.span(1) for one in batch]
            cells, heights = list(map(str.split, lines, repeat(separator))), [1] * len(lines)
            in_quotes = [place for place, line in enumerate(lines) if '"' in line]
            for place in in_quotes:
                cells[place] = cells_of(line := lines[place], separator)
                heights[place] += line.count("\n") or line.count("\r")
            *numbers, number = accumulate(heights, initial=number)
            tall += [Row(numbers[place], cells[place]) for place in in_quotes if heights[place] > 1]
            is_filled = list(map(str.strip, map("".join, cells)))
            table.cells += compress(cells, is_filled)
            table.numbers += compress(numbers, is_filled)
            table.spans += compress(spans, is_filled)
            stage.advance(batch[-1].end() - batch[0].start())
    _find_header(table, name, is_header, text)
    width = len(table.columns) - 1
    for number, own in tall if width > 0 else ():
        if any("\n" in cell and cell.count(separator) == width * cell.count("\n") for cell in own):
            span = f"{number} to {number + sum(cell.count(chr(10)) for cell in own)}"
            table.warnings.append(f"A pair of quotes makes lines {span} of {name} one row: check that they are.")
    if text and text[-1] not in "\r\n":
        table.warnings.append(source.open_end_warning)
    return table


def _from_worksheet(worksheet: Worksheet, name: str, is_header: IsHeader) -> Records:
    numbers = sorted(number for number, cells in worksheet.rows.items() if any(map(cell_text, cells)))
    table = Records([worksheet.rows[number] for number in numbers], numbers, worksheet=worksheet)
    _find_header(table, name, is_header, "")
    # A value that is merged downwards is that of each of those rows.
    for left, top, _, bottom in worksheet.merged:
        place, own = bisect_left(numbers, top), worksheet.rows.get(top, [])[left - 1 : left]
        if left <= len(table.columns) and own not in ([], [None]) and top > numbers[0]:
            for below in range(place + 1, len(numbers)):
                cells = table.cells[below]
                if numbers[below] > bottom or cells[left - 1 : left] not in ([], [None]):
                    break
                cells += [None] * (left - len(cells))
                cells[left - 1 : left] = own
    return table


def _find_header(table: Records, name: str, is_header: IsHeader, text: str) -> None:
    """Takes out the comments above it, and the titles if there is one."""
    above, place = list[int](), -1
    for place, own in enumerate(table.cells):
        cells, comment = list(map(cell_text, own)), None
        keys, line = list(map(column_key, cells)), text[slice(*table.spans[place])] if text else ""
        if (is_bare := line.lstrip(" \t").startswith("#")) or cells[0].startswith("#"):
            comment = line if is_bare else table.separator.join(own) if text else "\t".join(cells)
            comment = comment.lstrip().rstrip(table.separator + " \t")
        if comment is not None and not (len(keys) > 1 and ":" not in comment and is_header(keys)):
            table.comments.append(Row(table.numbers[place], [comment]))
        elif is_header(keys):
            table.columns = cells[: max(end for end, cell in enumerate(cells, 1) if cell)]
            titles = [list(filter(None, map(cell_text, table.cells[one]))) for one in above]
            table.has_row_like_header = any(len(one) >= max(2, sum(map(bool, cells))) for one in titles)
            if titles:
                skipped = f"{counted(len(titles), 'row')} above the header of {name}"
                table.warnings.append(f"Skipped {skipped}: {quoted(' '.join(titles[0])[:80])}.")
            above = [place]
            break
        else:
            above.append(place)
            if len(above) > TITLE_ROWS:
                break
    is_fenced = bool(table.cells) and "".join(map(cell_text, table.cells[-1])) == _CODE_FENCE
    parts: list[list[Any]] = [table.cells, table.numbers, table.spans]
    for part in filter(None, parts):
        part[: place + 1] = [part[one] for one in above]
        if is_fenced and part[bool(table.columns) :]:
            part.pop()


def _separator(text: str, is_header: IsHeader) -> str:
    """The one that makes a header of an early row; else the one that splits those rows most evenly."""
    lines = (found[0] for found in _LINE.finditer(text))
    early = list(islice((line for line in lines if line.strip() and not _COMMENT.match(line)), TITLE_ROWS))
    for line in early:
        for separator in sorted(_SEPARATORS, key=lambda separator: -line.count(separator)):
            if is_header([column_key(cell) for cell in line[:100_000].split(separator)]):
                return separator
    best = max(_SEPARATORS, key=lambda separator: _evenness(early, separator))
    return best if 2 * _evenness(early, best)[0] >= len(early) else "\t"


def _evenness(lines: list[str], separator: str) -> tuple[int, int, int]:
    """How many lines it splits; how many of them into the commonest number of cells; and that number."""
    widths = Counter(len(cells_of(line[:100_000], separator)) for line in lines)
    del widths[1]
    width, count = max(widths.items(), key=lambda item: item[::-1], default=(0, 0))
    return widths.total(), count, width
