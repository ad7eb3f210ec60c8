"""Immutable values that every other package shares."""

from curation.model.alignment import Alignment
from curation.model.axioms import Axiom
from curation.model.columns import Field, Kind
from curation.model.evidence import Evidence, Link, Pattern
from curation.model.mapping import Direction, Mapping, Relation
from curation.model.ontology import Ontology, Term

__all__ = [
    "Alignment",
    "Axiom",
    "Direction",
    "Evidence",
    "Field",
    "Kind",
    "Link",
    "Mapping",
    "Ontology",
    "Pattern",
    "Relation",
    "Term",
]
