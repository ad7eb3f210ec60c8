"""The cells of an .xlsx file, with what a library's reader leaves out: how a code is shown, and what is merged."""

import posixpath
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache
from io import BytesIO
from typing import Any, NamedTuple, Self
from urllib.parse import unquote
from xml.parsers import expat
from zipfile import ZipFile

from curation.formats.io.archives import DAMAGE
from curation.formats.io.streams import Source
from curation.model.errors import ReadError
from curation.model.progress import Stage

LAST_COLUMN = 2**14
_CHUNK = 2**16
_CELLS_PER_ROW = 5
"""What a row, or a text, takes of memory."""
_ESCAPED = re.compile(r"_x(00[01][0-9A-F]|005F|FFF[EF])_")
_FORMAT_PIECE = re.compile(r'"([^"]*)"|\\(.)|([-/:() A-DF-Z])|([0#.])|\[[^]]*]|[_*].|(.)')
_Element = tuple[str, dict[str, str], str]


class Area(NamedTuple):
    """From 1, with both ends."""

    left: int
    top: int
    right: int
    bottom: int

    @classmethod
    def of(cls, reference: str) -> Self:
        corners = re.findall(r"([A-Z]+)\$?([0-9]+)", reference.upper())
        return cls(*(number for name, row in (corners[0], corners[-1]) for number in (column_number(name), int(row))))


class Shown(float):
    """A number whose format makes a code of it, such as 41.10 or 0710."""

    text: str


class Uncalculated(str):
    """A formula that no spreadsheet has worked out. It may be a label that its writer took for one."""


@dataclass
class Worksheet:
    title: str
    part: str
    """Its file in the archive."""
    book: str
    """The part that lists the worksheets."""
    place: int
    """In that list, from 0."""
    rows: dict[int, list[Any]] = field(default_factory=dict)
    """By their numbers, each up to its last value."""
    merged: list[Area] = field(default_factory=list)
    tables: dict[str, Area] = field(default_factory=dict)
    """By their parts."""


@cache
def column_number(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(f"there is no column {letters[:9]}")
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters.upper())))


def as_shown(number: float) -> float:
    """To the 15 digits that a spreadsheet keeps; its file may hold further ones, which are noise."""
    return float(f"{number:.15g}")


def worksheets(source: Source) -> list[Worksheet]:
    with ZipFile(BytesIO(source.read_bytes())) as archive:
        size = sum(entry.file_size for entry in archive.infolist())
        if size > source.limits.workbook_bytes:
            raise source.limits.refusal(source.name, "workbook_bytes")
        with Stage(f"Opening {source.name}", size) as stage:
            return _Reader(source, archive, stage).worksheets()


class _Reader:
    def __init__(self, source: Source, archive: ZipFile, stage: Stage) -> None:
        self._source, self._archive, self._stage = source, archive, stage
        self._parts = {name.lower(): name for name in archive.namelist()}
        self._cells, self._is_reporting, self._is_calculated = 0, False, False
        self._texts: list[str] = []
        self._formats: dict[str, str] = {}
        """By the number of a style, unless it is General."""
        self._from_1904 = False

    def worksheets(self) -> list[Worksheet]:
        try:
            found = list(self._worksheets())
        except (*DAMAGE, expat.ExpatError, LookupError, ValueError) as error:
            if self._is_reporting:  # The error is a progress callback's.
                raise
            raise ReadError(f"{self._source.name} is a damaged workbook, or is cut off ({error}).") from None
        # Where other formulas have results, one without has an empty result.
        for cells, place in (at for _, formulas in found for at in formulas if self._is_calculated):
            cells[place] = None
        return [worksheet for worksheet, _ in found]

    def _worksheets(self) -> Iterator[tuple[Worksheet, list[tuple[list[Any], int]]]]:
        main, *_ = self._related("", "officeDocument").values()
        for part in self._related(main, "sharedStrings").values():
            self._read_texts(part)
        for part in self._related(main, "styles").values():
            self._read_formats(part)
        parts, place = self._related(main, "worksheet"), -1
        for name, attributes, _ in self._elements(main):
            if name == "workbookPr":
                self._from_1904 = attributes.get("date1904") in ("1", "true")
            link = next((value for key, value in attributes.items() if key.endswith(":id")), "")
            place += name == "sheet"
            if name == "sheet" and link in parts:
                worksheet = Worksheet(attributes["name"], parts.pop(link), main, place)
                for part in self._related(worksheet.part, "table").values():
                    (area,) = (own["ref"] for name, own, _ in self._elements(part) if name == "table")
                    worksheet.tables[part] = Area.of(area)
                yield worksheet, self._fill(worksheet)

    def _related(self, part: str, kind: str) -> dict[str, str]:
        folder, name = posixpath.split(part)
        links = self._parts.get(posixpath.join(folder, "_rels", f"{name}.rels").lower())
        found = {
            own["Id"]: posixpath.normpath(posixpath.join("/", folder, unquote(own["Target"]))).lstrip("/").lower()
            for _, own, _ in (self._elements(links) if links else ())
            if own.get("Type", "").endswith(f"/{kind}")
        }
        return {link: self._parts[path] for link, path in found.items() if path in self._parts or kind == "worksheet"}

    def _read_texts(self, part: str) -> None:
        runs: list[str] = []
        for name, _, text in self._elements(part):
            if name == "t":
                runs.append(text)
            elif name == "rPh":  # how the text is pronounced
                runs[-1:] = []
            elif name == "si":
                self._texts.append(_unescaped("".join(runs)))
                self._count(1)
                runs.clear()

    def _read_formats(self, part: str) -> None:
        from openpyxl.styles.numbers import BUILTIN_FORMATS

        codes, styles = dict(BUILTIN_FORMATS), list[int]()
        for name, attributes, _ in self._elements(part):
            if name == "numFmt":
                codes[int(attributes["numFmtId"])] = attributes["formatCode"][:255]
            elif name == "xf":
                styles.append(int(attributes.get("numFmtId", 0)))
            elif name == "cellStyleXfs":
                styles.clear()
            elif name == "cellXfs":
                self._formats = {str(style): codes[code] for style, code in enumerate(styles) if code and code in codes}
                return

    def _fill(self, worksheet: Worksheet) -> list[tuple[list[Any], int]]:
        """Gives where the formulas without a result are."""
        cells, runs, formulas = list[Any](), list[str](), list[tuple[list[Any], int]]()
        row, column, formula = 0, 0, None
        for name, attributes, text in self._elements(worksheet.part):
            if name == "c":
                column = column_number(attributes["r"].rstrip("0123456789")) if "r" in attributes else column + 1
                value = self._value(attributes, "".join(runs)) if runs else None
                if formula is not None and value is None and attributes.get("t") != "str":
                    value = Uncalculated(f"={formula}")
                    formulas.append((cells, column - 1))
                elif formula is not None:
                    self._is_calculated = True
                if value is not None:
                    if column > LAST_COLUMN:
                        raise ValueError("a row has too many cells")
                    cells += [None] * (column - len(cells))
                    cells[column - 1] = value
                runs.clear()
                formula = None
            elif name in ("v", "t"):
                runs.append(text)
            elif name == "row":
                row = int(float(attributes.get("r", row + 1)))
                if cells:
                    self._count(len(cells) + _CELLS_PER_ROW)
                    worksheet.rows[row] = cells
                cells, column = [], 0
            elif name == "f":
                formula = text
            elif name == "rPh":
                runs[-1:] = []
            elif name == "mergeCell":
                self._count(_CELLS_PER_ROW)
                worksheet.merged.append(Area.of(attributes["ref"]))
        return formulas

    def _value(self, attributes: dict[str, str], text: str) -> Any:
        kind = attributes.get("t", "n")
        if not text:
            return None
        if kind == "s":
            return self._texts[int(text)] or None
        if kind == "n":
            number = int(text) if text.removeprefix("-").isdecimal() else as_shown(float(text))
            code = self._formats.get(attributes.get("s", ""))
            return _formatted(number, code, self._from_1904) if code else number
        if kind == "d":
            with suppress(ValueError):
                return datetime.fromisoformat(text).replace(tzinfo=None)
        return text not in ("0", "false") if kind == "b" else _unescaped(text)

    def _count(self, cells: int) -> None:
        self._cells += cells
        if self._cells > self._source.limits.workbook_cells:
            raise self._source.limits.refusal(self._source.name, "workbook_cells")

    def _elements(self, part: str) -> Iterator[_Element]:
        """Each as it ends, with the text of its own."""
        limits, parser = self._source.limits, expat.ParserCreate()
        ended, pieces, opened = list[_Element](), list[str](), list[dict[str, str]]()

        def start(_: str, attributes: dict[str, str]) -> None:
            opened.append(attributes)
            pieces.clear()

        def end(name: str) -> None:
            ended.append((name.rpartition(":")[2] if ":" in name else name, opened.pop(), "".join(pieces)))
            pieces.clear()

        def refuse(*_: object) -> None:
            raise ValueError(f"{part} has a DOCTYPE")

        parser.StartElementHandler, parser.EndElementHandler, parser.StartDoctypeDeclHandler = start, end, refuse
        parser.CharacterDataHandler, parser.buffer_text, unended = pieces.append, True, 0
        with self._archive.open(part) as stream:
            while chunk := stream.read(_CHUNK):
                parser.Parse(chunk)
                unended = 0 if ended else unended + len(chunk)
                if len(opened) > limits.nesting or unended > limits.token_bytes:
                    raise limits.refusal(
                        self._source.name, "nesting" if unended <= limits.token_bytes else "token_bytes"
                    )
                yield from ended
                ended.clear()
                self._is_reporting = True
                self._stage.advance(len(chunk))
                self._is_reporting = False
        parser.Parse(b"", True)
        yield from ended


def _unescaped(text: str) -> str:
    return _ESCAPED.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text


def _formatted(number: float, code: str, from_1904: bool) -> Any:
    """A date, or a code. A format that rounds or scales hides part of the number, so the number stays."""
    is_date, pieces = _format(code)
    if is_date:
        from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

        with suppress(OverflowError, ValueError):
            return from_excel(number, MAC_EPOCH if from_1904 else WINDOWS_EPOCH, timedelta="[h" in code.lower())
    if not pieces or not 0 <= number < 1e15:
        return number
    point = pieces.index((".", True)) if (".", True) in pieces else len(pieces)
    before, after = pieces[:point], pieces[point + 1 :]
    whole, _, fraction = f"{number:.{sum(is_digit for _, is_digit in after)}f}".partition(".")
    if float(f"{whole}.{fraction}") != number:
        return number
    front, digits, places = "", whole.lstrip("0"), sum(is_digit for _, is_digit in before)
    for sign, is_digit in reversed(before):
        places -= is_digit
        taken = "" if not is_digit else digits[-1:] if places else digits
        front, digits = (taken or sign.strip("#" * is_digit)) + front, digits.removesuffix(taken)
    rest = iter(fraction.rstrip("0"))
    back = "".join(next(rest, sign.strip("#")) if is_digit else sign for sign, is_digit in after)
    shown = Shown(number)
    shown.text = (front + digits + "." * bool(back) + back).strip()
    return number if shown.text == f"{number:.15g}" else shown


@cache
def _format(code: str) -> tuple[bool, list[tuple[str, bool]]]:
    """Whether it is that of a date. For a code, each sign, and whether it stands for a digit or is the point."""
    from openpyxl.styles.numbers import is_date_format

    found = _FORMAT_PIECE.findall(code.partition(";")[0])
    if (is_date := bool(is_date_format(code))) or any(piece[4] for piece in found) or code.count(".") > 1:
        return is_date, []
    pieces = [("".join(piece), bool(piece[3])) for piece in found]
    return False, pieces if ("0", True) in pieces else []
