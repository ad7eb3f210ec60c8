"""An SSSOM file that was read, taken apart again: each line with its text, its cells and its mapping."""

import re
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import pairwise
from typing import Any

from curation.formats.io.limits import Limits
from curation.formats.io.streams import Source
from curation.formats.mappings import membership, tables
from curation.formats.mappings.incoming import Interpreter
from curation.formats.mappings.report import Report
from curation.formats.mappings.slots import Record
from curation.formats.tables.cells import split_cells
from curation.formats.tables.sheets import read_sheet
from curation.model.alignment import Alignment
from curation.model.builder import from_axioms
from curation.model.mapping import Mapping
from curation.model.mapping_file import MappingFile

BOM = "\ufeff"
_ANY_LINE = Limits(token_bytes=2**40)
"""The file has been read once, under whatever limits the user set."""

_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_SORTED_BY = (
    ("subject_id", "predicate_id", "object_id"),
    ("subject_id", "object_id"),
    ("object_id", "subject_id"),
    ("subject_label", "object_label"),
    ("object_label", "subject_label"),
    ("predicate_id", "subject_id", "object_id"),
)
_MOST_OUT_OF_ORDER = 0.05


@dataclass(frozen=True)
class Line:
    text: str
    """With no line end. A quoted cell may hold line breaks."""
    after: str
    """Its line end, and any empty lines below."""
    cells: Record

    @property
    def written(self) -> list[str]:
        """The cells with their quotes and padding."""
        return [cell[1] for cell in split_cells(self.text, "\t", 0, len(self.text))]


class Layout:
    def __init__(self, file: MappingFile) -> None:
        companion = Source("header", file.companion) if file.companion else None
        source, report = Source(file.name, file.content, None, _ANY_LINE, companion=companion), Report(file.name)
        sheet = read_sheet(source, tables.is_header)
        text = file.content.decode()
        self.bom, self.columns = BOM * text.startswith(BOM), list(sheet.columns)
        lines = split_lines(text.removeprefix(BOM))
        first = sheet.rows[0].number if sheet.rows else len(lines) + 1
        self.names_line = max(number for number in range(1, first) if lines[number - 1].strip())
        self.head = lines[: self.names_line - 1]
        self.names = _line(lines[self.names_line - 1 : first - 1], {})
        self.line_end = next(iter(re.findall(r"\r\n|\r|\n", self.names.after or text)), "\n")
        self.cells = {number: dict(zip(self.columns, cells, strict=False)) for number, cells in sheet.rows}
        """By line."""
        self._file, self._text, self._read = file, lines, partial(tables.read_table, source, sheet)
        header = tables.read_table(source, replace(sheet, rows=[]), report)
        self.declared = dict(header.table.prefixes)
        header.table.prefixes |= file.prefixes
        Interpreter(header, report).check_metadata()
        self.metadata = header.table.metadata

    @cached_property
    def lines(self) -> dict[int, Line]:
        spans = pairwise([*self.cells, len(self._text) + 1])
        return {number: _line(self._text[number - 1 : end - 1], self.cells[number]) for number, end in spans}

    @cached_property
    def written_as(self) -> dict[int, Mapping]:
        """The mappings by line, each the way round that the file has it."""
        incoming = self._read(report := Report(self._file.name))
        incoming.table.prefixes |= self._file.prefixes
        interpreter = Interpreter(incoming, report)
        interpreter.check_metadata()
        return dict(interpreter.legible_mappings())

    @cached_property
    def alignment(self) -> Alignment:
        nothing = from_axioms("none")
        as_written = Alignment(nothing, nothing, tuple(self.written_as.values()), metadata=self.metadata)
        return membership.with_inverted(as_written, [number in self._file.inverted for number in self.written_as])

    @cached_property
    def read_as(self) -> dict[int, Mapping]:
        return dict(zip(self.written_as, self.alignment, strict=True))

    def with_prefixes(self, alignment: Alignment) -> Alignment:
        return replace(alignment, prefixes=self.declared | alignment.prefixes)


def split_lines(text: str) -> list[str]:
    """With their ends. Unlike `str.splitlines`, it takes no form feed for one."""
    return _LINE.findall(text)


def places(rows: Sequence[Record], new: Sequence[Record]) -> list[tuple[int, Any]]:
    """For each new row, how many of the old ones go before it, and a key that orders the new ones at one place."""
    if not new:
        return []
    keys = [_key(columns, spell) for columns in _SORTED_BY for spell in (str, str.casefold, _natural)]
    keys = [key for key in keys if rows and key(rows[0])[0] != key({})[0]] or keys
    # The first column tells whether a file is sorted, since the rows of one term often are not.
    faults = [[(one[0] > other[0], one > other) for one, other in pairwise(map(key, rows))] for key in keys]
    counts = [(sum(first for first, _ in found), sum(whole for _, whole in found)) for found in faults]
    key = keys[counts.index(min(counts))]
    if min(counts)[0] <= _MOST_OUT_OF_ORDER * len(rows):
        ranked = sorted((key(row), place) for place, row in enumerate(rows))
        before = [bisect_right(ranked, (key(row), len(rows))) for row in new]
        return [(ranked[count - 1][1] + 1 if count else 0, key(row)) for count, row in zip(before, new, strict=True)]
    last = {row.get("subject_id"): place for place, row in enumerate(rows, 1)}
    return [(last.get(row.get("subject_id"), len(rows)), key(row)) for row in new]


def _key(columns: tuple[str, ...], spell: Callable[[str], Any]) -> Callable[[Record], list[Any]]:
    return lambda row: [spell(row.get(column, "")) for column in columns]


def _natural(text: str) -> str:
    """DOID:4 comes before DOID:10."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), text)


def _line(lines: list[str], cells: Record) -> Line:
    height = max(place for place, line in enumerate(lines, 1) if place == 1 or line.strip())
    text = "".join(lines[:height]).rstrip("\r\n")
    return Line(text, "".join(lines)[len(text) :], cells)
