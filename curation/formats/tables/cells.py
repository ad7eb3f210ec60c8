"""Cells in a line of text: how they are split and quoted, and kept from running as formulas in a spreadsheet."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import BinaryIO

# Apostrophes that are there already count too, so that `unguarded` gives back exactly what `guarded` was given.
_FORMULA = re.compile(r"'*\s*[=+@-](?![0-9.]*\Z)")


def split_cells(text: str, separator: str, start: int, end: int) -> Iterator[re.Match[str]]:
    """The cells of the row at `start`. Group 1 is a cell as written; group 2 is what its quotes hold, if it has any.

    Unlike the csv module, this takes a quote that opens no whole cell as text, and so never swallows rows for it.
    """
    for found in _cell(separator).finditer(text, start, end):
        yield found
        if found[3] != separator:
            return


def lines_in(text: str, separator: str, line_breaks: bool = True) -> Iterator[re.Match[str]]:
    """Group 1 is a row without its line end. With `line_breaks`, a quoted cell may hold some, but not in a comment."""
    stop = re.escape(separator) + r"\r\n"
    cell = rf'(?: *+"(?:[^"]++|"")*+" *+(?![^{stop}])|[^{stop}]*+)'
    row = rf'[^"\r\n]*+(?!")|[ \t]*#[^\r\n]*+|{cell}(?:{re.escape(separator)}{cell})*+' if line_breaks else r"[^\r\n]*+"
    return re.finditer(rf"({row})(?:\r\n?|\n|\Z)", text)


def cells_of(line: str, separator: str) -> list[str]:
    found = _cell(separator).findall(line)
    # A last cell that is not empty is followed by an empty match.
    del found[len(found) - (len(found) > 1 and found[-2][2] != separator) :]
    return [inner.replace('""', '"') if inner or cell.strip(" ") == '""' else cell for cell, inner, _ in found]


def values_in(cell: str, separator: str) -> list[str]:
    """Of a cell that lists several, with `separator` or a line break between them."""
    return [value for line in cell.splitlines() for part in line.split(separator) if (value := part.strip())]


def written_cell(text: str, separator: str, *, quote: bool = False) -> str:
    return '"' + text.replace('"', '""') + '"' if quote or _special(separator).search(text) else text


def line_of(cells: Sequence[str], separator: str) -> str:
    needs_quotes = _special(separator).search("".join(cells))
    return separator.join([written_cell(cell, separator) for cell in cells] if needs_quotes else cells)


def write_rows(file: BinaryIO, rows: Iterable[Sequence[str]], separator: str) -> None:
    file.writelines((line_of(row, separator) + "\n").encode(errors="replace") for row in rows)


def is_formula(cell: object) -> bool:
    return isinstance(cell, str) and _FORMULA.match(cell) is not None


def guarded(cell: str) -> str:
    """With the apostrophe that keeps a spreadsheet from taking text for a formula."""
    return "'" + cell if is_formula(cell) else cell


def unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and is_formula(cell) else cell


@cache
def _cell(separator: str) -> re.Pattern[str]:
    stop = re.escape(separator) + r"\r\n"
    return re.compile(rf'( *+"((?:[^"]++|"")*+)" *+(?![^{stop}])|[^{stop}]*+)(\r\n|[{stop}]|\Z)')


@cache
def _special(separator: str) -> re.Pattern[str]:
    """A spreadsheet may split a line of CSV at a tab or a semicolon too, and find a formula behind it."""
    return re.compile(f'[{separator}"\r\n]' + r"|[\t;] *[=+@-]" * (separator == ","))
