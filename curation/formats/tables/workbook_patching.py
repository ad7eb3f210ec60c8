"""Cells added to a workbook, by patching its XML, so that all else keeps its bytes."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from io import BytesIO
from shutil import copyfileobj
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from curation.formats.tables.new_workbooks import content_of, escaped, letters_of
from curation.formats.tables.workbooks import LAST_COLUMN, Area, Worksheet, column_number
from curation.model.errors import WriteError, warn
from curation.model.progress import track
from curation.model.wording import quoted

_WIDTH = 20


def _element(name: str) -> re.Pattern[str]:
    """Its groups are the namespace's prefix, the attributes, and the content if it has an end tag."""
    return re.compile(rf"<(\w+:|){name}(\s[^>]*?|)(?:/>|>(.*?)</\1{name}\s*>)", re.S)


_ROW, _CELL, _COLUMNS, _COLUMN = map(_element, ("row", "c", "cols", "col"))


@dataclass(frozen=True)
class Addition:
    worksheet: Worksheet
    header: int
    width: int
    """How many columns the table has without those that are new."""
    rows: dict[int, dict[int, Any]]
    """The values to set, by the numbers of their rows and columns."""

    @property
    def new(self) -> dict[int, str]:
        return {column: name for column, name in self.rows[self.header].items() if column > self.width}


def extended(content: bytes, additions: Sequence[Addition]) -> bytes:
    written = BytesIO()
    with ZipFile(BytesIO(content)) as old, ZipFile(written, "w", ZIP_DEFLATED, compresslevel=1) as new:
        patches = {one.worksheet.part: partial(_worksheet, addition=one) for one in additions}
        patches |= {part: partial(_table, addition=one) for one in additions for part in _tables_to_widen(one)}
        patches |= {one.worksheet.book: partial(_filters, additions=additions) for one in additions}
        for name in dict.fromkeys(old.namelist()):
            with old.open(name) as before, new.open(name, "w") as after:
                if name in patches:
                    # Only markup is looked at, and Latin-1 gives every other byte back.
                    for piece in patches[name](before.read().decode("latin-1")):
                        after.write(piece.encode("latin-1"))
                else:
                    copyfileobj(before, after)
    return written.getvalue()


def _tables_to_widen(addition: Addition) -> Iterator[str]:
    tables = {part: area for part, area in addition.worksheet.tables.items() if area.top == addition.header}
    if not tables or not addition.new:
        return
    # Of tables side by side, the last may be some other list, and sorting it would shuffle the terms.
    if [area.right for area in tables.values()] == [addition.width]:
        yield from tables
    else:
        warn(
            f"In {quoted(addition.worksheet.title)} there are cells beside the table, so the new columns are "
            "outside it. Take them in before you sort."
        )


def _worksheet(text: str, addition: Addition) -> Iterator[str]:
    title, rows, done, number = quoted(addition.worksheet.title), dict(addition.rows), 0, 0
    if max(addition.new, default=0) > LAST_COLUMN:
        raise WriteError(f"The worksheet {title} has no room for more columns. Write it as .csv.")
    for row in track(_ROW.finditer(text), "Writing the table", len(addition.worksheet.rows)):
        yield text[done : row.start()] if done else _head(text[: row.start()], row[1], addition)
        prefix, attributes, cells = row.groups("")
        number, done = int(float(_attribute(attributes, "r") or number + 1)), row.end()
        if (values := rows.pop(number, None)) is None:
            yield row[0]
        else:
            cells = _with_cells(cells, prefix, number, values, is_header=number == addition.header)
            yield f"<{prefix}row{_with(attributes, spans=None)}>{cells}</{prefix}row>"
    if rows:
        raise WriteError(f"Row {min(rows)} of the worksheet {title} cannot be changed. Write the table as .csv.")
    yield _widened(text[done:], "autoFilter", addition)


def _with_cells(text: str, prefix: str, row: int, values: dict[int, Any], *, is_header: bool) -> str:
    def made(column: int, style: str) -> str:
        if values[column] in (None, ""):
            return ""
        content = _ascii(content_of(values[column], prefix))
        return f'<{prefix}c r="{letters_of(column)}{row}"{_with("", s=style) if style else ""}{content}'

    last = _attribute(text[text.rfind(f"<{prefix}c") :].partition(">")[0], "r").rstrip("0123456789")
    if last and column_number(last) < min(values) and text.endswith("c>") and not is_header:
        return text + "".join(made(column, "") for column in sorted(values))
    cells, styles, column, end = dict[int, str](), dict[int, str](), 0, 0
    for cell in _CELL.finditer(text):
        letters = _attribute(cell[2], "r").rstrip("0123456789")
        column, end = column_number(letters) if letters else column + 1, cell.end()
        cells[column] = (
            cell[0] if letters else cell[0].replace(f"<{prefix}c", f'<{prefix}c r="{letters_of(column)}{row}"')
        )
        styles[column] = _attribute(cell[2], "s") if cell[3] else ""
    heading = next((style for column, style in reversed(styles.items()) if style), "") * is_header
    cells |= {column: made(column, styles.get(column) or heading) for column in values}
    return "".join(cells[column] for column in sorted(cells)) + text[end:]


def _head(text: str, prefix: str, addition: Addition) -> str:
    """With the new columns in the worksheet's size, and visible."""
    if not addition.new:
        return text
    first, last, old = min(addition.new), max(addition.new), _COLUMNS.search(text)
    spans = {first: f' min="{first}" max="{last}" width="{_WIDTH}" customWidth="1"'}
    for _, attributes, _ in _COLUMN.findall(old[0] if old else ""):
        low, high = (int(_attribute(attributes, end) or 1) for end in ("min", "max"))
        for start, end in ((low, min(high, first - 1)), (max(low, last + 1), high)):
            if start <= end:
                spans[start] = _with(attributes, min=start, max=end)
    columns = "".join(f"<{prefix}col{spans[start]}/>" for start in sorted(spans))
    start, end = old.span() if old else (text.rfind(f"<{prefix}sheetData"),) * 2
    return _widened(f"{text[:start]}<{prefix}cols>{columns}</{prefix}cols>{text[end:]}", "dimension", addition)


def _table(text: str, addition: Addition) -> Iterator[str]:
    def with_new(found: re.Match[str]) -> str:
        prefix, attributes, columns = found.groups("")
        taken = [int(_attribute(own, "id") or 0) for _, own, _ in _element("tableColumn").findall(columns)]
        for number, name in enumerate(addition.new.values(), max(taken, default=0) + 1):
            heading = _ascii(escaped(name)).replace('"', "&quot;").replace("\n", "_x000a_")
            columns += f'<{prefix}tableColumn id="{number}" name="{heading}"/>'
        attributes = _with(attributes, count=len(taken) + len(addition.new))
        return f"<{prefix}tableColumns{attributes}>{columns}</{prefix}tableColumns>"

    yield _widened(_element("tableColumns").sub(with_new, text), "table|autoFilter|sortState", addition)


def _filters(text: str, additions: Sequence[Addition]) -> Iterator[str]:
    """The workbook repeats each filter's area, and LibreOffice goes by that. It would sort without the new columns."""
    by_place = {str(one.worksheet.place): one for one in additions if one.new}

    def wider(found: re.Match[str]) -> str:
        addition = by_place.get(_attribute(found[2], "localSheetId"))
        area = re.search(r"!\$[A-Z]{1,3}\$(\d{1,7}):\$([A-Z]{1,3})\$\d+<", found[0])
        if "_FilterDatabase" not in found[2] or not (addition and area and int(area[1]) == addition.header):
            return found[0]
        return (
            found[0][: area.start(2)] + letters_of(max(column_number(area[2]), *addition.new)) + found[0][area.end(2) :]
        )

    yield _element("definedName").sub(wider, text)


def _widened(text: str, names: str, addition: Addition) -> str:
    """With the areas of those elements reaching to the last new column, if they hold the header."""

    def wider(found: re.Match[str]) -> str:
        left, top, right, bottom = Area.of(found[2])
        if not top <= addition.header <= bottom:
            return found[0]
        return f"{found[1]}{letters_of(left)}{top}:{letters_of(max(right, *addition.new, 0))}{bottom}"

    area = r"\$?[A-Z]{1,3}\$?\d{1,7}"
    return re.sub(rf"""(<(?:\w+:)?(?:{names})\s(?:[^>]*?\s)?ref=["'])({area}(?::{area})?)""", wider, text)


def _attribute(attributes: str, name: str) -> str:
    found = _named(name).search(attributes)
    return found[1] if found else ""


def _with(attributes: str, **values: object) -> str:
    for name, value in values.items():
        attributes = _named(name).sub("", attributes).rstrip() + f' {name}="{value}"' * (value is not None)
    return attributes


@cache
def _named(name: str) -> re.Pattern[str]:
    return re.compile(rf"""\s{name}\s*=\s*["']([^"']*)["']""")


def _ascii(text: str) -> str:
    return text.encode("ascii", "xmlcharrefreplace").decode()
