"""Reads a table of terms, from CSV, TSV or a workbook, as OWL statements."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from urllib.parse import quote

from curation.formats.identifiers import Identifiers
from curation.formats.io.streams import Source
from curation.formats.owl.annotations import NOT_SELECTABLE
from curation.formats.owl.collector import literal
from curation.formats.owl.readers import OntologyReader
from curation.formats.owl.statements import Statement
from curation.formats.registry import Fit
from curation.formats.tables import rf2, robot
from curation.formats.tables.cells import values_in
from curation.formats.tables.placeholders import NO, YES, is_placeholder
from curation.formats.tables.records import Row, column_key
from curation.formats.tables.sheets import Sheet, columns_seen, read_sheet
from curation.model.axioms import Tree
from curation.model.errors import IN_A_CELL, ReadError
from curation.model.progress import track
from curation.model.vocabulary import OBO, OBO_IN_OWL, OMOP, OWL, RDFS, XSD
from curation.model.wording import counted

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
MEANINGS = {meaning: names.split()[0] for meaning, names in _COLUMNS.items()}
"""What `columns=` can say of a column, each with the name that wins over all others."""
# What a column's last word means where no column has a name of the list above: "icd10_code", "concept_name".
_ENDINGS = {"id": ("id", "identifier", "code"), "label": ("label", "name", "title", "term", "description", "display")}
_TEXTS = {
    "label": RDFS + "label",
    "synonym": OBO_IN_OWL + "hasExactSynonym",
    "definition": OBO + "IAO_0000115",
    "xref": OBO_IN_OWL + "hasDbXref",
}
_REPEATS_NAMED = 10
_RETIRED = YES | {"obsolete", "deprecated", "retired"}
_ALIGNMENT_COLUMNS = {"subject_id", "srcentity", "entity1"}
_PREFIXED = re.compile(r"[A-Za-z][\w.-]*:\S+")


def term_list_statements(source: Source) -> Iterator[Statement]:
    if "\0" in source.head:
        raise ReadError(f"{source.name} is not a text file, and in no format that can be read.")
    sheet = read_sheet(source, lambda keys: is_header(keys) or not _ALIGNMENT_COLUMNS.isdisjoint(keys))
    if rf2.table_of(sheet.columns):  # as a spreadsheet has saved it
        return rf2.statements_of([sheet.columns, *(row.cells[: len(sheet.columns)] for row in sheet.rows)], source)
    if not sheet.columns:
        sheet = _one_column(sheet, source)
    elif not is_header([column_key(name) for name in sheet.columns]):
        raise ReadError(f"{source.name} is an alignment, not an ontology.")
    if _is_omop(sheet) and any("\n" in cell and "\t" in cell for row in sheet.rows for cell in row.cells):
        # OMOP's tables are not quoted, and a name may begin or end with a quotation mark.
        sheet = read_sheet(source, is_header, line_breaks=False)
    kinds = None
    if sheet.rows and robot.is_template(sheet.rows[0].cells):
        kinds = robot.to_term_list(source, sheet, sheet.rows.pop(0).cells)
    elif robot.is_template([name for name in sheet.columns if name != "LABEL"]):
        # The headings meant nothing, so the template's strings were taken for the header.
        kinds = robot.to_term_list(source, sheet, sheet.columns)
        sheet.warnings = [warning for warning in sheet.warnings if not warning.startswith("Skipped 1 row above")]
    for warning in sheet.warnings:
        source.warn(warning)
    if notes := [
        row for row in sheet.rows if row.cells[0].startswith("#") and not any(row.cells[1:]) and row.cells[1:]
    ]:
        source.warn(f"Skipped {counted(len(notes), 'comment line')} of {source.name}, first in row {notes[0].number}.")
        sheet.rows = [row for row in sheet.rows if row not in notes]
    return _Table(source, sheet, kinds).statements()


def namespace_for(source: Source) -> str:
    return f"urn:terms:{quote(source.stem, errors='replace')}#"


def _one_column(sheet: Sheet, source: Source) -> Sheet:
    """A list of names under any heading. In a file with no table's ending, such lines could be anything."""
    seen, widths = columns_seen(sheet.columns, sheet.rows), [sum(map(bool, row.cells)) for row in sheet.rows]
    # A few names may hold a comma that nobody quoted.
    is_narrow = widths[:1] == [1] and 2 * widths[1:].count(1) > len(widths[1:])
    if is_narrow and re.search(r"(?i)\.(csv|tsv|xlsx)(\.gz)?$", source.name):
        sheet = read_sheet(source, lambda _: True)
        source.warn(f"Took the first row of {source.name}, “{sheet.columns[-1]}”, for the heading of a list of names.")
        return replace(sheet, columns=["label"])
    found = f"Its columns are: {', '.join(seen)}." if seen[1:] else sheet.beginning
    raise ReadError(
        f"{source.name} is in no ontology format that can be read. {found} If it is a list of terms, it needs a header "
        f"row with the columns identifier and label, and may have synonyms and parent.{IN_A_CELL}name other columns "
        'with columns={"id": ..., "label": ...}; on the command line, with --columns label=NAME.'
    )


def _is_omop(sheet: Sheet) -> bool:
    return {"concept_id", "invalid_reason"} <= set(map(column_key, sheet.columns))


def _name(key: str) -> str:
    return key.replace("_", "").rstrip("0123456789").removesuffix("s")


def column_places(keys: list[str]) -> dict[str, list[int]]:
    """The columns of each meaning, the most telling first."""
    names = list(map(_name, keys))
    found = {
        meaning: [place for name in aliases.split() for place, one in enumerate(names) if one == name]
        for meaning, aliases in _COLUMNS.items()
    }
    for meaning, endings in _ENDINGS.items():
        taken = {place for places in found.values() for place in places}
        free = [(place, key.split("_")) for place, key in enumerate(keys) if place not in taken]
        found[meaning] = (
            found[meaning]
            or [
                place
                for ending in endings
                for place, words in free
                if words[1:] and words[-1] == ending and words[0] not in ("parent", "other", "subject", "object")
            ][:1]
        )
    if not found["label"] and found["id"] and "description" in names:
        found["label"] = [names.index("description")]
        found["definition"].remove(names.index("description"))
    return found


def is_header(keys: list[str]) -> bool:
    meanings = {meaning for meaning, places in column_places(keys).items() if places}
    is_list = [_name(key) for key in keys if key] in (["label"], ["name"], ["term"])
    return bool(meanings & {"id", "label"}) and (len(meanings) > 1 or is_list) and _ALIGNMENT_COLUMNS.isdisjoint(keys)


class _Table:
    def __init__(self, source: Source, sheet: Sheet, kinds: dict[int, str] | None) -> None:
        """`kinds` are those of a template's rows."""
        self._source, self._sheet, self._kinds = source, sheet, kinds or {}
        self._namespace = namespace_for(source)
        self._identifiers = Identifiers()
        names = [column_key(name) for name in sheet.columns]
        self._places = column_places(names)
        # OMOP's concepts are the same in every copy of its table, and one with a reason is retired.
        self._reason = names.index("invalid_reason") if _is_omop(sheet) else None
        self._standard = names.index("standard_concept") if "standard_concept" in names else None
        self._namespace = self._namespace if self._reason is None else OMOP
        self._places["id"] = (self._places["id"] or self._places["label"])[:1]
        self._places["synonym"] += self._places["label"][1:]
        self._places["label"] = self._places["label"][:1]
        used = {place for places in self._places.values() for place in places}
        self._others = [place for place in range(len(names)) if place not in used]
        # Where a column joins values with "|", a semicolon in it is part of a value.
        self._joiners = [
            "\n" if kinds else "|" if any("|" in row.cells[place] for row in sheet.rows) else ";"
            for place in range(len(names))
        ]
        self._uses = Counter(row.cells[place] for place in self._places["synonym"] for row in sheet.rows)
        self._known: set[str] = set()
        self._by_label: dict[str, set[str]] = {}
        self._unknown_parents: list[tuple[int, str]] = []

    def statements(self) -> Iterator[Statement]:
        for row in self._sheet.rows:
            for identifier in self._cells(row, "id"):
                self._known.add(identifier)
                for label in self._cells(row, "label"):
                    self._by_label.setdefault(label.casefold(), set()).add(identifier)
        self._report_repeats()
        for row in track(self._sheet.rows, f"Reading the terms of {self._source.name}"):
            for tree in self._term(row):
                yield f"row {row.number}", tree
        if self._unknown_parents:
            number, parent = self._unknown_parents[0]
            self._source.warn(
                f"{self._source.name} names a parent that has no row of its own "
                f"{counted(len(self._unknown_parents), 'time')}, first “{parent}” in row {number}."
            )

    def _report_repeats(self) -> None:
        """Rows may repeat a term to give it several parents, but not to give it another name."""
        rows: dict[str, dict[str, int]] = {}
        for row in self._sheet.rows:
            for identifier, label in product(self._cells(row, "id"), self._cells(row, "label")):
                rows.setdefault(identifier, {}).setdefault(label, row.number)
        repeats = [
            f"{identifier} is {' and '.join(f'“{label}” in row {number}' for label, number in labels.items())}"
            for identifier, labels in rows.items()
            if len(labels) > 1
        ]
        if repeats:
            self._source.warn(
                f"{self._source.name} repeats {counted(len(repeats), 'identifier')} under other names, which makes one "
                f"term of them: {'; '.join(repeats[:_REPEATS_NAMED])}{'; …' * (len(repeats) > _REPEATS_NAMED)}."
            )

    def _term(self, row: Row) -> Iterator[Tree]:
        identifiers = self._cells(row, "id")
        if not identifiers or any(row.cells[len(self._sheet.columns) :]):
            why = "it has more cells than the header" if identifiers else "it has no identifier"
            yield ("Unreadable", " | ".join(filter(None, row.cells)), why)
            return
        if self._reason is not None and not identifiers[0].removesuffix(".0").isdecimal():
            yield ("Unreadable", " | ".join(filter(None, row.cells)), "an OMOP concept_id is a whole number")
            return
        iri = self._iri(identifiers[0] if self._reason is None else identifiers[0].removesuffix(".0"))
        yield ("Declaration", (self._kinds.get(row.number, "Class"), iri))
        for meaning, role in _TEXTS.items():
            for text in self._values(row, meaning) if meaning in ("synonym", "xref") else self._cells(row, meaning):
                yield ("AnnotationAssertion", role, iri, literal(text))
        for parent in self._values(row, "parent"):
            yield from self._parent(iri, parent, row)
        marks = {cell.lower() for cell in self._cells(row, "obsolete") if not is_placeholder(cell)}
        for mark in sorted(marks - _RETIRED - NO):
            yield ("Unreadable", f"obsolete: {mark}", "it is neither yes nor no, so the term counts as live")
        reason = "" if self._reason is None else row.cells[self._reason]
        if marks & _RETIRED or (reason and not is_placeholder(reason)):
            yield ("AnnotationAssertion", OWL + "deprecated", iri, literal("true", XSD + "boolean"))
        if self._standard is not None and row.cells[self._standard].lower() not in ("s", "standard"):
            yield ("AnnotationAssertion", NOT_SELECTABLE, iri, literal("true", XSD + "boolean"))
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
        values = (
            value for place in self._places[meaning] for value in values_in(row.cells[place], self._joiners[place])
        )
        return [value for value in values if not self._stands_for_nothing(value, meaning)]

    def _stands_for_nothing(self, value: str, meaning: str) -> bool:
        """A placeholder may be meant: a term can be called "Unknown", and one term can have the synonym "NA"."""
        if not is_placeholder(value):
            return False
        if meaning == "synonym":
            return not value.isalpha() or self._uses[value] > 1
        return value not in self._known and value.casefold() not in self._by_label

    def _iri(self, identifier: str) -> str:
        if _PREFIXED.fullmatch(identifier):
            return self._identifiers.iri(identifier)
        return self._namespace + quote(identifier, safe="", errors="replace")


FORMATS = [OntologyReader(TERM_LIST, lambda _: Fit.LAST_RESORT, term_list_statements)]
