"""The SSSOM vocabulary, and the table through which every alignment format passes."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from curation.model.mapping import Relation
from curation.model.vocabulary import OWL, RDF, RDFS, SKOS, SSSOM

Record = dict[str, str]
"""One row, by column, without its empty cells."""


@dataclass
class Table:
    records: list[Record] = field(default_factory=list)
    metadata: dict[str, Any] = field(default_factory=dict)
    prefixes: dict[str, str] = field(default_factory=dict)
    left_out: Counter[str] = field(default_factory=Counter)
    """On the way out: the rows that lose something, by the words for what they lose."""
    lost_rows: Counter[str] = field(default_factory=Counter)
    """On the way out: the mappings that the format has no place for, by kind."""
    lost_metadata: list[str] = field(default_factory=list)
    respelled: dict[str, None] = field(default_factory=dict)
    """On the way out: the slots in which plain text had to be written as a CURIE."""
    cautions: list[str] = field(default_factory=list)

    @property
    def claims_sssom(self) -> bool:
        return bool(self.prefixes or self.metadata.keys() & SET_SLOTS)

    def lose_columns(self) -> None:
        """Put on record that only the two terms, the relation and the confidence were written."""
        self.lost_metadata += self.metadata
        written = {*REQUIRED[:3], "confidence"}
        self.left_out.update(f"the column {name}" for record in self.records for name in record if name not in written)

    @property
    def columns(self) -> list[str]:
        """Those in use: SSSOM's in their standard order, then the others by name."""
        used = set[str]().union(*self.records)
        return [slot for slot in ROW_SLOTS if slot in used] + sorted(used.difference(ROW_SLOTS))


def _names(text: str) -> tuple[str, ...]:
    return tuple(text.split())


ROW_SLOTS = _names(
    """record_id subject_id subject_label subject_category predicate_id predicate_label predicate_modifier object_id
    object_label object_category mapping_justification author_id author_label reviewer_id reviewer_label creator_id
    creator_label license subject_type subject_source subject_source_version object_type object_source
    object_source_version predicate_type mapping_provider mapping_source mapping_cardinality cardinality_scope
    mapping_tool mapping_tool_id mapping_tool_version mapping_date publication_date review_date confidence
    reviewer_agreement curation_rule curation_rule_text subject_match_field object_match_field match_string
    subject_preprocessing object_preprocessing similarity_score similarity_measure see_also issue_tracker_item
    derived_from other comment"""
)
SET_SLOTS = _names(
    """sssom_version curie_map mapping_set_id mapping_set_version mapping_set_source mapping_set_title
    mapping_set_description mapping_set_confidence creator_id creator_label license subject_type subject_source
    subject_source_version object_type object_source object_source_version predicate_type mapping_provider
    cardinality_scope mapping_tool mapping_tool_id mapping_tool_version mapping_date publication_date
    subject_match_field object_match_field subject_preprocessing object_preprocessing similarity_measure curation_rule
    curation_rule_text see_also issue_tracker other comment extension_definitions"""
)
REQUIRED = _names("subject_id predicate_id object_id mapping_justification")
STATEMENT = _names("subject_id predicate_id predicate_modifier object_id")
REFERENCES = frozenset(REQUIRED) | frozenset(
    _names(
        """record_id author_id reviewer_id creator_id subject_source object_source mapping_source mapping_tool_id
        curation_rule subject_match_field object_match_field subject_preprocessing object_preprocessing
        issue_tracker_item derived_from"""
    )
)
"""Slots whose values are CURIEs."""
MULTIVALUED = frozenset(
    _names(
        """author_id author_label reviewer_id reviewer_label creator_id creator_label cardinality_scope curation_rule
        curation_rule_text subject_match_field object_match_field match_string subject_preprocessing
        object_preprocessing see_also derived_from mapping_set_source"""
    )
)
DATES = frozenset(_names("mapping_date publication_date review_date"))
LOWEST = {"confidence": 0, "similarity_score": 0, "mapping_set_confidence": 0, "reviewer_agreement": -1}
"""The numeric slots. None may pass 1."""
NEW_IN_1_1 = frozenset(
    _names(
        """record_id predicate_type cardinality_scope mapping_tool_id review_date reviewer_agreement derived_from
        mapping_set_confidence"""
    )
)
NEW_IN_1_1_HEADERS = frozenset(_names("similarity_measure curation_rule curation_rule_text"))
LITERAL = "rdfs literal"
UNSPECIFIED = "semapv:UnspecifiedMatching"
BY_HAND = "semapv:ManualMappingCuration"
JUSTIFICATIONS_1_0 = frozenset(
    f"semapv:{name}"
    for name in _names(
        """LexicalMatching LexicalSimilarityThresholdMatching SemanticSimilarityThresholdMatching LogicalReasoning
        MappingChaining CompositeMatching ManualMappingCuration MappingReview UnspecifiedMatching"""
    )
)
JUSTIFICATIONS_1_1 = frozenset(
    f"semapv:{name}"
    for name in _names("MappingInversion StructuralMatching InstanceBasedMatching BackgroundKnowledgeBasedMatching")
)
NO_TERM = "sssom:NoTermFound"
TOOL = _names("mapping_tool mapping_tool_id mapping_tool_version")
TYPES = {
    "owl class": OWL + "Class",
    "owl object property": OWL + "ObjectProperty",
    "owl data property": OWL + "DataProperty",
    "owl annotation property": OWL + "AnnotationProperty",
    "owl named individual": OWL + "NamedIndividual",
    "skos concept": SKOS + "Concept",
    "rdfs resource": RDFS + "Resource",
    "rdfs class": RDFS + "Class",
    LITERAL: RDFS + "Literal",
    "rdfs datatype": RDFS + "Datatype",
    "rdf property": RDF + "Property",
    "composed entity expression": SSSOM + "ComposedEntityExpression",
}
ENUMERATIONS: dict[str, dict[str, str]] = {
    **dict.fromkeys(("subject_type", "predicate_type", "object_type"), TYPES),
    "predicate_modifier": {"Not": SSSOM + "NegatedPredicate"},
    "sssom_version": {version: f"{SSSOM}version{version}" for version in ("1.0", "1.1")},
    "mapping_cardinality": {text: text for text in _names("1:1 1:n n:1 n:n 1:0 0:1 0:0")},
}
"""Each slot's values, with what stands for them in RDF."""
UNSPECIFIED_LICENSE = SSSOM + "license/unspecified"

OURS = "urn:ontocurate:"
EVIDENCE, VERDICT, MEASURE = "match_evidence", "verdict", "measure"
OUR_COLUMNS = {EVIDENCE: "xsd:string", VERDICT: "xsd:string", MEASURE: "xsd:double"}
"""With their types. `measure` holds a matcher's score that is outside the range of SSSOM's `confidence`."""
VERDICTS = _names("accept reject unsure exact broad narrow close related")
TEXT, UNDECLARED = OURS + "text:", OURS + "undeclared:"
"""Namespaces for what a file had in place of a CURIE, since strict readers drop a row with such a value."""
SYMBOL = OURS + "relation:"
"""The namespace that makes a predicate of a relation that the Alignment format gives only as a symbol."""

SKOS_PREDICATES: dict[Relation, str] = {
    relation: f"{SKOS}{relation}Match" for relation in Relation if relation is not Relation.OTHER
}
RELATIONS = {iri: relation for relation, iri in SKOS_PREDICATES.items()} | {
    OWL + "equivalentClass": Relation.EXACT,
    OWL + "equivalentProperty": Relation.EXACT,
    RDFS + "subClassOf": Relation.BROAD,
    RDFS + "subPropertyOf": Relation.BROAD,
    SSSOM + "superClassOf": Relation.NARROW,
}
SYMBOLS = {Relation.EXACT: "=", Relation.BROAD: "<", Relation.NARROW: ">"}
DISJOINT = OWL + "disjointWith"

NUMBER = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")
_VALUE = re.compile(r"(?:\\[\\|]|[^|])+")


class Spelled(float):
    """A number that was read, which is written again as it was spelled."""

    text: str


def split_values(text: str) -> list[str]:
    """The values of a cell that joins several with `|`."""
    return [re.sub(r"\\([\\|])", r"\1", value.strip()) for value in _VALUE.findall(text) if value.strip()]


def join_values(values: list[str]) -> str:
    return "|".join(re.sub(r"\||\\(?=[\\|]|\Z)", r"\\\g<0>", value) for value in values)


def values_of(slot: str, text: str) -> list[str]:
    return split_values(text) if slot in MULTIVALUED else [text]


def with_each_value(slot: str, text: str, change: Callable[[str], str]) -> str:
    values = list(dict.fromkeys(map(change, values_of(slot, text))))
    return join_values(values) if slot in MULTIVALUED else values[0]


def disputed(columns: Record) -> bool:
    """Whether the row's reviewer disagrees with it."""
    try:
        return float(columns.get("reviewer_agreement", 0)) < 0
    except ValueError:
        return False
