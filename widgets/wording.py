"""What the panels call things, for a curator who has had no training in logic."""

from typing import NamedTuple

from curation.model import Mapping
from curation.violations import Violations


class Kind(NamedTuple):
    title: str
    caption: str
    meaning: str


KINDS = {
    "unsatisfiable": Kind(
        "Impossible classes",
        "nothing could belong to them",
        "Nothing could belong to such a class (it is unsatisfiable). Some mapping is wrong, or claims too much.",
    ),
    "new_equivalence": Kind(
        "Merged terms",
        "different terms made one",
        "Terms that an ontology keeps apart would become one (a new equivalence). Often a mapping claims too much.",
    ),
    "new_subsumption": Kind(
        "New parents",
        "not in their own ontology",
        "Either a mapping claims too much, or you have found a link (a subsumption) that the ontology lacks.",
    ),
    "cycle": Kind(
        "Loops",
        "terms above themselves",
        "Each of these terms would be its own ancestor (a cycle). One mapping on the loop has to give way.",
    ),
    "one_to_many": Kind(
        "One-to-many",
        "one term mapped to several",
        "One term cannot be the same as several different ones. ISub, from −1 to 1, says how alike two labels are.",
    ),
}

# SKOS names a relation after its object, and a sentence after its subject: hence "broad" is "narrower than".
PHRASES = {
    "exact": "the same as",
    "broad": "narrower than",
    "narrow": "broader than",
    "close": "nearly the same as",
    "related": "related to",
}


def count_of(violations: Violations, kind: str) -> int:
    """The figure that stands beside a kind's title: classes for the first, causes for the rest."""
    return len(violations.unsatisfiable if kind == "unsatisfiable" else violations.of_kind(kind))


def relation_phrase(mapping: Mapping) -> str:
    return "not " * mapping.negated + PHRASES.get(mapping.relation, "linked to")


def confidence_text(mapping: Mapping) -> str:
    return "" if mapping.confidence is None else f"{mapping.confidence:.2f}"
