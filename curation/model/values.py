"""A column of free text as an ontology: one term for each distinct value, and no hierarchy."""

import re
from dataclasses import replace
from urllib.parse import quote, unquote

from curation.model.builder import OntologyBuilder
from curation.model.columns import Field, Kind
from curation.model.mapping import Mapping
from curation.model.ontology import Ontology
from curation.model.vocabulary import VALUE
from curation.model.wording import counted

_ROWS = re.compile(r"In ([\d,]+) rows?\.")


def value_iri(text: str) -> str:
    return VALUE + quote(text, safe="", errors="replace")


def value_text(iri: str) -> str:
    return unquote(iri.removeprefix(VALUE))


def of_values(name: str, rows: dict[str, int]) -> Ontology:
    """Each value's definition says how many rows hold it, so the count goes wherever the term does."""
    builder = OntologyBuilder()
    for text, count in rows.items():
        builder.declare(iri := value_iri(text), int(Kind.CLASS))
        builder.add_text(iri, Field.LABEL, text)
        builder.add_text(iri, Field.DEFINITION, f"In {counted(count, 'row')}.")
    return builder.build(name)


def holds_values(ontology: Ontology) -> bool:
    return any(iri.startswith(VALUE) for iri in ontology.iris[-1:])


def rows_with(ontology: Ontology, iri: str) -> int:
    """How many rows hold the value."""
    found = iri in ontology and _ROWS.fullmatch(ontology[iri].definition or "")
    return int(found[1].replace(",", "")) if found else 1


def text_of(row: Mapping) -> str:
    """The value that a row is about: its term's, or else its subject's label."""
    if row.subject.startswith(VALUE):
        return value_text(row.subject)
    return " ".join(dict(row.columns).get("subject_label", "").split())


def as_link(row: Mapping) -> Mapping:
    """A literal row of SSSOM as a mapping from the value's term."""
    if row.subject:
        return row
    columns = tuple(column for column in row.columns if column[0] not in ("subject_label", "subject_type"))
    return replace(row, subject=value_iri(text_of(row)), columns=columns)


def as_literal(row: Mapping) -> Mapping:
    """The reverse of `as_link`."""
    if not row.subject.startswith(VALUE):
        return row
    columns = dict(row.columns) | {"subject_label": text_of(row), "subject_type": "rdfs literal"}
    return replace(row, subject="", columns=tuple(sorted(columns.items())))
