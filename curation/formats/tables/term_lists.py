"""Reads a table of terms, from CSV, TSV or a workbook, as OWL statements."""

import re
from collections.abc import Iterator
from urllib.parse import quote

from curation.formats.identifiers import Identifiers
from curation.formats.io.streams import Source
from curation.formats.owl.collector import literal
from curation.formats.owl.readers import OntologyReader
from curation.formats.owl.statements import Statement
from curation.formats.registry import Fit, register
from curation.formats.tables.sheets import Row, Sheet, column_key, read_sheet
from curation.model.axioms import Tree
from curation.model.errors import ReadError
from curation.model.progress import track
from curation.model.vocabulary import OBO, OBO_IN_OWL, OWL, RDFS, XSD
from curation.present.markup import counted

TERM_LIST = "term list"
# Each column's names, the most telling first. They are compared without separators, a plural "s" or a number.
_COLUMNS = {
    "id": "iri uri classid termid conceptid identifier id curie code",
    "label": "preferredlabel preflabel label preferredname preferredterm termname name term",
    "synonym": "synonym exactsynonym altlabel alternativelabel alias aliase",
    "parent": "parent parentid parentidentifier parentiri parentcode parentterm parentlabel isa subclassof broader",
    "definition": "definition def description",
    "xref": "xref dbxref crossreference",
    "obsolete": "obsolete isobsolete deprecated",
    "replaced": "replacedby",
}
_MEANINGS = {name: meaning for meaning, names in _COLUMNS.items() for name in names.split()}
_TEXTS = {
    "label": RDFS + "label",
    "synonym": OBO_IN_OWL + "hasExactSynonym",
    "definition": OBO + "IAO_0000115",
    "xref": OBO_IN_OWL + "hasDbXref",
}
_ALIGNMENT_COLUMNS = {"subject_id", "srcentity", "entity1"}
_PREFIXED = re.compile(r"[A-Za-z][\w.-]*:\S+")
_YES = {"true", "yes", "y", "1", "x"}


def term_list_statements(source: Source) -> Iterator[Statement]:
    if "\0" in source.head:
        raise ReadError(f"{source.name} is not a text file, and in no format that can be read.")
    sheet = read_sheet(source, lambda keys: _is_header(keys) or not _ALIGNMENT_COLUMNS.isdisjoint(keys))
    if not _is_header([column_key(name) for name in sheet.columns]):
        raise ReadError(
            f"{source.name} is an alignment, not an ontology."
            if sheet.columns
            else f"{source.name} is in no ontology format that can be read. {sheet.beginning} If it is a list of "
            "terms, it needs a header row with the columns identifier and label, and may have synonyms and parent."
        )
    for warning in sheet.warnings:
        source.warn(warning)
    # A ROBOT template says in its second row what the columns mean.
    if sheet.rows and {"ID", "LABEL"} <= set(sheet.rows[0].cells):
        source.warn(f"Skipped row {sheet.rows.pop(0).number} of {source.name}, which holds template strings.")
    return _Table(source, sheet).statements()


def _name(key: str) -> str:
    return key.replace("_", "").rstrip("0123456789").removesuffix("s")


def _is_header(keys: list[str]) -> bool:
    meanings = {_MEANINGS.get(_name(key)) for key in keys} - {None}
    return bool(meanings & {"id", "label"}) and (len(meanings) > 1 or keys == ["label"])


class _Table:
    def __init__(self, source: Source, sheet: Sheet) -> None:
        self._source, self._sheet = source, sheet
        self._namespace = f"urn:terms:{quote(source.stem, errors='replace')}#"
        self._identifiers = Identifiers()
        names = [_name(column_key(name)) for name in sheet.columns]
        self._places = {
            meaning: [place for name in aliases.split() for place, found in enumerate(names) if found == name]
            for meaning, aliases in _COLUMNS.items()
        }
        self._places["id"] = (self._places["id"] or self._places["label"])[:1]
        self._places["synonym"] += self._places["label"][1:]
        self._places["label"] = self._places["label"][:1]
        used = {place for places in self._places.values() for place in places}
        self._others = [place for place in range(len(names)) if place not in used]
        # Where a column joins values with "|", a semicolon in it is part of a value.
        self._joiners = [
            "|" if any("|" in row.cells[place] for row in sheet.rows) else ";" for place in range(len(names))
        ]
        self._known: set[str] = set()
        self._by_label: dict[str, set[str]] = {}
        self._unknown_parents: list[tuple[int, str]] = []

    def statements(self) -> Iterator[Statement]:
        for row in self._sheet.rows:
            for identifier in self._cells(row, "id"):
                self._known.add(identifier)
                for label in self._cells(row, "label"):
                    self._by_label.setdefault(label.casefold(), set()).add(identifier)
        for row in track(self._sheet.rows, f"Reading the terms of {self._source.name}"):
            for tree in self._term(row):
                yield f"row {row.number}", tree
        if self._unknown_parents:
            number, parent = self._unknown_parents[0]
            self._source.warn(
                f"{self._source.name} names a parent that has no row of its own "
                f"{counted(len(self._unknown_parents), 'time')}, first “{parent}” in row {number}."
            )

    def _term(self, row: Row) -> Iterator[Tree]:
        identifiers = self._cells(row, "id")
        if not identifiers or any(row.cells[len(self._sheet.columns) :]):
            why = "it has more cells than the header" if identifiers else "it has no identifier"
            yield ("Unreadable", " | ".join(filter(None, row.cells)), why)
            return
        iri = self._iri(identifiers[0])
        yield ("Declaration", ("Class", iri))
        for meaning, role in _TEXTS.items():
            for text in self._values(row, meaning) if meaning in ("synonym", "xref") else self._cells(row, meaning):
                yield ("AnnotationAssertion", role, iri, literal(text))
        for parent in self._values(row, "parent"):
            yield from self._parent(iri, parent, row)
        if any(cell.lower() in _YES for cell in self._cells(row, "obsolete")):
            yield ("AnnotationAssertion", OWL + "deprecated", iri, literal("true", XSD + "boolean"))
        for replacement in self._values(row, "replaced"):
            yield ("AnnotationAssertion", OBO + "IAO_0100001", iri, self._iri(replacement))
        for place in self._others:
            if row.cells[place]:
                role = f"urn:terms:columns#{quote(column_key(self._sheet.columns[place]) or 'unnamed')}"
                yield ("AnnotationAssertion", role, iri, literal(row.cells[place]))

    def _parent(self, iri: str, written: str, row: Row) -> Iterator[Tree]:
        """A parent is given by its identifier, or else by its label."""
        parents = {written} if written in self._known else self._by_label.get(written.casefold(), set())
        listed = [part.strip() for part in written.split(",")]
        if len(parents) > 1:
            yield ("Unreadable", f"parent {written}", "several terms have that label: give the identifier")
            return
        if not parents and self._known.issuperset(listed):
            parents = set(listed)
        elif not parents:
            parents = {written}
            if self._iri(written) != OWL + "Thing":
                self._unknown_parents.append((row.number, written))
        for parent in sorted(parents):
            yield ("SubClassOf", iri, self._iri(parent))

    def _cells(self, row: Row, meaning: str) -> list[str]:
        return [row.cells[place] for place in self._places[meaning] if row.cells[place]]

    def _values(self, row: Row, meaning: str) -> list[str]:
        values = []
        for place in self._places[meaning]:
            for line in row.cells[place].splitlines():
                values += [value.strip() for value in line.split(self._joiners[place])]
        return [value for value in values if value]

    def _iri(self, identifier: str) -> str:
        if _PREFIXED.fullmatch(identifier):
            return self._identifiers.iri(identifier)
        return self._namespace + quote(identifier, safe="", errors="replace")


register(OntologyReader(TERM_LIST, lambda _: Fit.LAST_RESORT, term_list_statements))
