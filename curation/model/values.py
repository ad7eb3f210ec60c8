"""Columns of free text as an ontology: one term for each distinct value, and no hierarchy."""

import re
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cache
from urllib.parse import quote, unquote

from msgspec import Struct

from curation.model.builder import from_axioms
from curation.model.mapping import Mapping
from curation.model.ontologies import Ontologies
from curation.model.ontology import Ontology
from curation.model.vocabulary import VALUE

_SEPARATORS = (";", "|")
_MOST_PIECES = 6
_COLUMN_SLOT = "subject_category"


class Column(Struct, frozen=True):
    name: str
    under: tuple[str, ...] = ()
    """The IRIs of the branches to which its terms are confined."""
    ontologies: tuple[str, ...] = ()
    """Where the target is made of several: the marks of this column's, in order of preference."""


class SheetSettings(Struct, frozen=True):
    """All that it takes to map the next sheet in the same way."""

    columns: tuple[Column, ...]
    worksheets: tuple[str, ...] = ()
    separators: tuple[str, ...] = _SEPARATORS
    threshold: float | None = None
    embeddings: bool = False
    glossary: tuple[tuple[str, str], ...] = ()
    as_shown: bool = True
    """False for a sheet that was read without its number formats."""

    def iri(self, column: str, text: str) -> str:
        return value_iri(text, column if self.columns[1:] else "")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Values(Ontology):
    """The distinct values of some columns. Each is a term whose label is its text. The `origin` is the sheet."""

    rows: dict[str, int]
    """How many rows hold each value, by its IRI: none, for a value that only earlier sheets had."""
    settings: SheetSettings
    answers: tuple[Mapping, ...] = ()
    """The terms that a returned sheet came with."""

    @classmethod
    def of(cls, settings: SheetSettings, rows: dict[str, int]) -> "Values":
        name = ", ".join(column.name for column in settings.columns)
        built = from_axioms(name, labels={iri: _text_in(iri) for iri in rows})
        parts = {part.name: getattr(built, part.name) for part in fields(built)}
        return cls(**parts, rows=dict(rows), settings=settings)

    def column_of(self, iri: str) -> Column:
        """The column that holds this value."""
        name, columns = unquote(iri.removeprefix(VALUE).rpartition("/")[0]), self.settings.columns
        return next((column for column in columns if column.name == name), columns[0])

    def named_by(self, row: Mapping) -> str:
        """The IRI that the value of a literal row of SSSOM would have here."""
        return self.settings.iri(column_named(row), text_of(row))

    def in_cell(self, column: str, cell: str) -> list[str]:
        """The IRIs of the values that a cell holds."""
        parts = parts_of(cell, lambda text: self.rows.get(self.settings.iri(column, text)), self.settings.separators)
        return [iri for part in parts if self.rows.get(iri := self.settings.iri(column, part))]


def value_iri(text: str, column: str = "") -> str:
    """The `column` is named only in work on several."""
    return VALUE + "/".join(quote(part, safe="", errors="replace") for part in [column] * bool(column) + [text])


def _text_in(iri: str) -> str:
    return unquote(re.split("[#/]", iri)[-1])


def parts_of(cell: str, is_whole: Callable[[str], object], separators: tuple[str, ...] = _SEPARATORS) -> list[str]:
    """The cell split at its separators, except within brackets, as in "t(9;22)", or within a part that `is_whole`."""
    cuts = [found.span() for found in _splitter(separators).finditer(cell) if found[1]]
    if not cuts or is_whole(cell):
        return [cell] if cell else []
    starts, ends = [0, *(end for _, end in cuts)], [*(start for start, _ in cuts), len(cell)]
    parts, place = [], 0
    while place < len(starts):
        longer = reversed(range(place + 1, min(place + _MOST_PIECES, len(ends))))
        last = next((last for last in longer if is_whole(cell[starts[place] : ends[last]].strip())), place)
        parts.append(cell[starts[place] : ends[last]].strip())
        place = last + 1
    return list(dict.fromkeys(filter(None, parts)))


@cache
def _splitter(separators: tuple[str, ...]) -> re.Pattern[str]:
    return re.compile(rf"\([^()]*\)|\[[^][]*]|({'|'.join(map(re.escape, separators)) or '(?!)'})")


def text_of(row: Mapping) -> str:
    """The value that a literal row of SSSOM is about."""
    return " ".join(dict(row.columns).get("subject_label", "").split())


def column_named(row: Mapping) -> str:
    return dict(row.columns).get(_COLUMN_SLOT, "")


def as_link(row: Mapping, iri: str) -> Mapping:
    """A literal row of SSSOM as a mapping from that value."""
    columns = tuple(column for column in row.columns if column[0] not in ("subject_label", "subject_type"))
    return replace(row, subject=iri, columns=columns)


def as_literal(row: Mapping, ontologies: Ontologies) -> Mapping:
    """The reverse of `as_link`. A row about any other term stays as it is."""
    if not isinstance(values := ontologies[0], Values) or not row.subject.startswith(VALUE):
        return row
    # A colleague's answer may be for a value of a sheet that this work has not had.
    cells = {"subject_label": _text_in(row.subject), "subject_type": "rdfs literal"}
    if values.settings.columns[1:]:
        cells[_COLUMN_SLOT] = values.column_of(row.subject).name
    return replace(row, subject="")._with_cells(cells)
