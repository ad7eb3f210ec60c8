"""SNOMED CT in its release format, RF2: concepts, their active descriptions, preferred terms and inferred is-a."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from sys import intern

from curation.formats.codings import SNOMED
from curation.formats.io.streams import Source
from curation.formats.owl.collector import literal
from curation.formats.owl.readers import OntologyReader
from curation.formats.owl.statements import Statement
from curation.formats.registry import opens_with
from curation.formats.tables.records import column_key
from curation.model.axioms import Tree
from curation.model.errors import ReadError
from curation.model.progress import track
from curation.model.vocabulary import OBO, OBO_IN_OWL, OWL, RDF, RDFS, XSD

RF2 = "SNOMED CT RF2"
_COMMON = ["id", "effectivetime", "active", "moduleid"]
_TABLES = {
    "definitionstatusid": "concept",
    "conceptid languagecode typeid term casesignificanceid": "description",
    "sourceid destinationid relationshipgroup typeid characteristictypeid modifierid": "relationship",
    "refsetid referencedcomponentid acceptabilityid": "language",
    "refsetid referencedcomponentid targetcomponentid": "association",
}
"""By the columns after the common ones."""
_FULL_NAME, _DEFINITION = "900000000000003001", "900000000000550004"
_IS_A, _PREFERRED, _US_ENGLISH = "116680003", "900000000000548007", "900000000000509007"
_SUCCESSORS = ("900000000000526001", "900000000000527005")
"""The reference sets REPLACED BY and SAME AS."""
_QUOTED = re.compile(r'"(?=.*(?:,|""))(?:[^"]|"")*+"')
_SEMANTIC_TAG = re.compile(r" \([^()]*\)\Z")


def table_of(header: Sequence[str]) -> tuple[str, list[int]] | None:
    """Which table has this header, and where its columns are."""
    keys = [column_key(name).replace("_", "") for name in header]
    for columns, table in _TABLES.items():
        if set(keys).issuperset(wanted := [*_COMMON, *columns.split()]):
            return table, list(map(keys.index, wanted))
    return None


def rf2_statements(source: Source) -> Iterator[Statement]:
    lines = chain.from_iterable(source.lines(unmarked_end=True))
    return statements_of((line.split("\t") for line in lines), source)


def statements_of(rows: Iterable[list[str]], source: Source) -> Iterator[Statement]:
    """`rows` are those of one table or of several, each under its header."""
    release = _Release(source)
    release.read(rows)
    if not release.descriptions:
        raise ReadError(
            f"{source.name} is a part of SNOMED CT that has no names. Give the release's folder or zip file."
        )
    if not release.concepts:
        source.warn(
            f"{source.name} has SNOMED CT's descriptions but not its concepts, so inactive ones count as live. "
            "Give the release's folder or zip file."
        )
    return release.statements()


class _Release:
    """An edition is several modules, which may each have a row for one component. The latest counts."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self.concepts: dict[str, tuple[str, ...]] = {}
        self.descriptions: dict[str, tuple[str, ...]] = {}
        self._links: dict[str, tuple[str, ...]] = {}
        """Of a concept to its parent or to its successor."""
        self._preferred: dict[str, bool] = {}
        """For each description that some dialect prefers, whether US English does."""

    def read(self, rows: Iterable[list[str]]) -> None:
        table, width, number, order = None, 0, 0, list[int]()
        for row in rows:
            number += 1
            cells = [row[place] for place in order] if order and len(row) == width else row
            if len(row) != width or cells[2] not in ("0", "1") or not cells[3].isdecimal():
                if found := table_of(row):
                    (table, order), width, number = found, len(row), 1
                    order = [] if order == list(range(width)) else order
                elif "".join(row).strip() and (table or not row[0].startswith("#")):
                    raise self._refusal(table, number, row)
                continue
            if table == "language":
                if cells[2] == "1" and cells[6] == _PREFERRED:
                    self._preferred[cells[5]] = self._preferred.get(cells[5]) or cells[4] == _US_ENGLISH
                continue
            if table == "concept":
                kept, fields = self.concepts, []
            elif table == "description":
                if not (cells[4] + cells[6]).isdecimal():
                    raise self._refusal(table, number, cells)
                kept, fields = self.descriptions, [*map(intern, cells[4:7]), _unquoted(cells[7])]
            elif table == "relationship" and cells[7] == _IS_A:
                kept, fields = self._links, [intern(cells[4]), intern(cells[5]), _IS_A]
            elif table == "association" and cells[4] in _SUCCESSORS:
                kept, fields = self._links, [cells[5], cells[6], ""]
            else:
                continue
            state = (intern(cells[1]), cells[2], *fields)
            if kept.setdefault(cells[0], state)[0] < state[0]:
                kept[cells[0]] = state

    def statements(self) -> Iterator[Statement]:
        names, links = defaultdict[str, list[str]](list), defaultdict[str, list[tuple[str, ...]]](list)
        for description, row in self.descriptions.items():
            if row[1] == "1":
                names[row[2]].append(description)
        for row in self._links.values():
            if row[1] == "1":
                links[row[2]].append(row)
        if self.concepts:
            yield "the header", ("Ontology", "http://snomed.info/sct")
            latest = max(row[0] for row in self.concepts.values())
            yield "the header", ("Annotation", OWL + "versionInfo", ("Literal", latest, XSD + "string", ""))
        for concept in track(self.concepts or list(names), f"Reading the concepts of {self._source.name}"):
            iri = SNOMED + concept
            yield concept, ("Declaration", ("Class", iri))
            for role, text in self._texts(names[concept]):
                yield concept, ("AnnotationAssertion", role, iri, text)
            if self.concepts and self.concepts[concept][1] == "0":
                yield concept, ("AnnotationAssertion", OWL + "deprecated", iri, literal("true", XSD + "boolean"))
            for *_, other, is_a in links[concept]:
                ends = iri, SNOMED + other
                yield concept, ("SubClassOf", *ends) if is_a else ("AnnotationAssertion", OBO + "IAO_0100001", *ends)

    def _texts(self, descriptions: list[str]) -> Iterator[tuple[str, Tree]]:
        """In each language, the label is the preferred term, or else the fully specified name less its tag."""
        labels: dict[str, tuple[int, str]] = {}
        rows = [(one, *self.descriptions[one][3:]) for one in descriptions]
        for description, language, kind, term in rows:
            if kind != _DEFINITION:
                in_us = self._preferred.get(description)
                rank = 2 if kind == _FULL_NAME else 3 if in_us is None else int(not in_us)
                label = rank, _SEMANTIC_TAG.sub("", term) if kind == _FULL_NAME else term
                labels[language] = min(label, labels.get(language, label))
        for language, (_, term) in labels.items():
            yield RDFS + "label", ("Literal", term, RDF + "langString", language.lower())
        for _, language, kind, term in rows:
            if kind == _DEFINITION or term != labels[language][1]:
                role = OBO + "IAO_0000115" if kind == _DEFINITION else OBO_IN_OWL + "hasExactSynonym"
                yield role, ("Literal", term, RDF + "langString", language.lower())

    def _refusal(self, table: str | None, number: int, cells: list[str]) -> ReadError:
        if table is None:
            return ReadError(f"{self._source.name} is a part of SNOMED CT that is not read. Give the release's folder.")
        return ReadError(
            f"{self._source.name} is cut off or damaged in row {number} of a {table} file, “{' '.join(cells)[:80]}”. "
            "A spreadsheet rounds SNOMED CT's long identifiers, so use the files as they were released."
        )


def _unquoted(term: str) -> str:
    """RF2 quotes nothing, but a spreadsheet that saves it again quotes a term with a comma or a quote."""
    return term[1:-1].replace('""', '"') if term.startswith('"') and _QUOTED.fullmatch(term) else term


FORMATS = [OntologyReader(RF2, opens_with("id\teffectiveTime\tactive\tmoduleId\t"), rf2_statements)]
