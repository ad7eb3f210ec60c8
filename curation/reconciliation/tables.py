"""A table of relations as a graph: each row is a relation, and each column a predicate."""

from collections.abc import Callable
from dataclasses import replace
from difflib import get_close_matches
from functools import cache
from typing import TYPE_CHECKING
from unicodedata import normalize
from urllib.parse import quote

import numpy as np

from curation.formats.io.streams import Source
from curation.formats.mappings.prefixes import expand, is_iri
from curation.formats.rdf.statements import TEXT, Statements
from curation.formats.tables.cells import values_in
from curation.formats.tables.placeholders import is_placeholder
from curation.formats.tables.records import cell_text, column_key
from curation.formats.tables.sheets import Sheet, read_sheet, sheet_from_frame
from curation.model.alignment import Alignment
from curation.model.columns import Field
from curation.model.errors import ReadError, UsageError
from curation.model.ontology import Ontology
from curation.model.progress import track
from curation.model.vocabulary import PART_OF, RDF
from curation.model.wording import counted, quoted
from curation.reconciliation.config import SUBCLASS_OF, TYPE, Dimension, ReconciliationConfig

if TYPE_CHECKING:
    import pandas as pd

_ROW = RDF + "Statement"
_NAMES = RDF + "value"
"""From a cell's term to itself: under the order "classes", a cell is an instance of the term that it names."""
_SOURCE = "table:source"


def as_graph(
    table: "Source | pd.DataFrame", config: ReconciliationConfig, alignment: Alignment | None
) -> tuple[Statements, ReconciliationConfig]:
    """The table's statements, and the configuration that finds its rows in them."""
    columns = _columns(config)
    if isinstance(table, Source):
        keys = {column_key(column) for column in columns}
        name, sheet = table.name, read_sheet(table, lambda row: len(keys.intersection(row)) * 2 >= len(keys))
    else:
        name, sheet = "the table", sheet_from_frame(_lists_joined(table, config))
    places = {column: _place(column, sheet, name) for column in columns}
    if not sheet.rows:
        raise ReadError(f"{name} holds no relations: there is no row under its header.")
    statements = Statements(name)
    statements.warnings += sheet.warnings
    resolve = cache(_resolver(alignment))
    placeholders: dict[str, None] = {}

    def members(cells: list[str], column: str) -> list[str]:
        cell, separator = cells[places[column]], config.separators.get(column, config.separator)
        parts = values_in(cell, separator) if separator and not _is_placeholder(resolve(_tidied(cell))) else [cell]
        found = [resolve(text) for part in parts if (text := _tidied(part))]
        placeholders.update(dict.fromkeys(filter(_is_placeholder, found)))
        return [member for member in found if not _is_placeholder(member)]

    used = list(dict.fromkeys(column for dimension in config.dimensions for column in dimension.components))
    rows = _by_name(sheet, name, places[config.id_column] if config.id_column else None)
    for own, cells in track(rows.items(), f"Reading {name}"):
        iri = own if is_iri(own) else config.base + quote(own, safe="", errors="replace")
        statements.add(iri, TYPE, _ROW)
        statements.add_label(iri, own if config.id_column else f"row {own}")
        if source := cells[places[config.source]] if config.source else name:
            statements.add(iri, _SOURCE, TEXT + source)
        for column in used:
            for member in members(cells, column):
                statements.add(iri, _predicate(column), member)
        for dimension in config.dimensions:
            for parts, wholes in dimension.part_of.items():
                for part in members(cells, parts):
                    for whole in members(cells, wholes):
                        statements.add(part, _part_of(dimension), whole)
    if placeholders:
        listed = ", ".join(quoted(text.removeprefix(TEXT)) for text in placeholders)
        statements.warnings.append(f"In {name}, {listed} stood for no value, and so joins no two rows.")
    nodes = list(statements.numbers)
    for column in used:
        statements.add_label(_predicate(column), column)
        found = [nodes[number] for number in dict.fromkeys(statements.pairs(_predicate(column))[:, 1].tolist())]
        statements.warnings += _twin_warning(column, found)
        for term in found:
            if not term.startswith(TEXT):
                statements.add(term, _NAMES, term)
    dimensions = tuple(map(_over_predicates, config.dimensions))
    # A column may be empty, but it is not missing.
    for name in (_SOURCE, PART_OF, *map(_predicate, used), *map(_part_of, config.dimensions)):
        statements.number(name)
    return statements, replace(config, relation_types=(_ROW,), dimensions=dimensions, source=_SOURCE)


def _columns(config: ReconciliationConfig) -> list[str]:
    named = [column for column in (config.id_column, config.source, *config.separators) if column]
    for dimension in config.dimensions:
        named += [*dimension.components, *dimension.part_of, *dimension.part_of.values()]
    return list(dict.fromkeys(named))


def _place(column: str, sheet: Sheet, name: str) -> int:
    header = sheet.columns or (sheet.rows[0].cells if sheet.rows else [])
    places = [place for place, written in enumerate(header) if written == column]
    places = places or [place for place, written in enumerate(header) if column_key(written) == column_key(column)]
    if len(places) > 1:
        raise ReadError(f"{name} has {len(places)} columns called {quoted(column)}; rename all but one.")
    if not places:
        close = get_close_matches(column, header, n=1)
        hint = f"Is it {quoted(close[0])}?" if close else f"It has {', '.join(map(quoted, header))[:400]}."
        raise UsageError(f"The configuration names the column {quoted(column)}, which {name} lacks. {hint}")
    return places[0]


def _by_name(sheet: Sheet, name: str, id_place: int | None) -> dict[str, list[str]]:
    """The cells of each row, by its identifier or number."""
    numbers: dict[str, int] = {}
    for number, cells in sheet.rows:
        if any(cells[len(sheet.columns) :]):
            raise ReadError(f"Row {number} of {name} has more cells than the header: is a separator left unquoted?")
        own = str(number) if id_place is None else cells[id_place]
        if not own:
            raise ReadError(f"Row {number} of {name} has no identifier.")
        if numbers.setdefault(own, number) != number:
            raise ReadError(f"Rows {numbers[own]} and {number} of {name} have the same identifier, {quoted(own)}.")
    return {own: row.cells for own, row in zip(numbers, sheet.rows, strict=True)}


def _lists_joined(frame: "pd.DataFrame", config: ReconciliationConfig) -> "pd.DataFrame":
    """In a DataFrame, a cell may hold its members as a list."""
    separators = {column_key(column): separator for column, separator in config.separators.items()}
    used, joined = set(map(column_key, _columns(config))), frame.copy()
    for place, key in enumerate(column_key(str(column)) for column in frame.columns):
        if key in used and frame.dtypes.iloc[place] == np.dtype(object):
            separator = separators.get(key, config.separator)
            joined.isetitem(place, np.array([_joined(cell, separator) for cell in frame.iloc[:, place]], object))
    return joined


def _joined(cell: object, separator: str) -> object:
    if not isinstance(cell, list | tuple | set | frozenset | np.ndarray):
        return cell
    texts = sorted(map(cell_text, cell))
    if any(separator in text for text in texts):
        raise UsageError(f"The list {texts} would be split at {quoted(separator)}: give its column another separator.")
    return separator.join(texts)


def _is_placeholder(member: str) -> bool:
    """A text that names a term is none. "NA" is how R writes a missing value, whereas "Na" is sodium."""
    return member.startswith(TEXT) and is_placeholder(member.removeprefix(TEXT))


def _tidied(text: str) -> str:
    """Without the differences that nobody can see: runs of spaces, and how an accent is encoded."""
    return " ".join(normalize("NFC", text).split())


def _resolver(alignment: Alignment | None) -> Callable[[str], str]:
    """From the text of a member to its node: the term that it names by IRI, CURIE or label, else the text itself."""

    def resolve(text: str) -> str:
        if is_iri(text):
            return text
        if alignment is None:
            return TEXT + text
        if (expanded := expand(text, alignment.prefixes)) != text:
            return expanded
        for ontology in (alignment.source, alignment.target):
            term = ontology.get(text)
            if iri := term.iri if term else ontology.derived(_by_label).get(text.casefold()):
                return iri
        return TEXT + text

    return resolve


def _by_label(ontology: Ontology) -> dict[str, str | None]:
    """None for a label that several terms have."""
    found: dict[str, str | None] = {}
    for number in track(ontology.classes.tolist(), f"Indexing {ontology.name}"):
        for label in {label.casefold() for label in ontology.texts.of(number, Field.LABEL)}:
            found[label] = None if label in found else ontology.iris[number]
    return found


def _twin_warning(column: str, members: list[str]) -> list[str]:
    """Case and form can matter, as in the genes Tpmt and TPMT, so near twins are pointed out and not joined."""
    first: dict[str, str] = {}
    texts = [member[1:] for member in members if member.startswith(TEXT)]
    loosely = [normalize("NFKC", text).casefold().rstrip(".,;") for text in texts]
    twins = [
        (first[key], text) for key, text in zip(loosely, texts, strict=True) if first.setdefault(key, text) != text
    ]
    if not twins:
        return []
    example = " and ".join(map(quoted, twins[0]))
    return [f"The column {quoted(column)} has {counted(len(twins), 'pair')} like {example}, which count as different."]


def _over_predicates(dimension: Dimension) -> Dimension:
    upward = {"inclusion": (), "links": (_part_of(dimension), PART_OF, SUBCLASS_OF), "classes": (SUBCLASS_OF,)}
    components = tuple(map(_predicate, dimension.components))
    return replace(
        dimension, components=components, upward=upward[dimension.order], class_predicates=(_NAMES,), part_of={}
    )


def _predicate(column: str) -> str:
    return f"column:{column}"


def _part_of(dimension: Dimension) -> str:
    return f"part of:{dimension.name}"
