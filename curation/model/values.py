"""A column of free text as an ontology: one term for each distinct value, and no hierarchy."""

from dataclasses import dataclass, field, fields, replace
from urllib.parse import quote

from curation.model.builder import from_axioms
from curation.model.mapping import Mapping
from curation.model.ontologies import Ontologies
from curation.model.ontology import Ontology
from curation.model.vocabulary import VALUE


@dataclass(frozen=True, eq=False, repr=False)
class Values(Ontology):
    """The distinct values of a column. Each is a term whose label is its text."""

    rows: dict[str, int] = field(default_factory=dict)
    """How many rows hold each value, by its IRI."""

    @classmethod
    def of(cls, name: str, rows: dict[str, int]) -> "Values":
        """From the count of each text."""
        built = from_axioms(name, labels={value_iri(text): text for text in rows})
        parts = {part.name: getattr(built, part.name) for part in fields(built)}
        return cls(**parts, rows={value_iri(text): count for text, count in rows.items()})


def value_iri(text: str) -> str:
    return VALUE + quote(text, safe="", errors="replace")


def text_of(row: Mapping) -> str:
    """The value that a literal row of SSSOM is about."""
    return " ".join(dict(row.columns).get("subject_label", "").split())


def as_link(row: Mapping) -> Mapping:
    """A literal row of SSSOM as a mapping from the value's term."""
    if row.subject:
        return row
    columns = tuple(column for column in row.columns if column[0] not in ("subject_label", "subject_type"))
    return replace(row, subject=value_iri(text_of(row)), columns=columns)


def as_literal(row: Mapping, ontologies: Ontologies) -> Mapping:
    """The reverse of `as_link`. A row about any other term stays as it is."""
    if not isinstance(values := ontologies[0], Values) or row.subject not in values:
        return row
    return replace(row, subject="")._with_cells(
        {"subject_label": values.label(row.subject), "subject_type": "rdfs literal"}
    )
