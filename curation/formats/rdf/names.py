"""The IRIs with which OWL and OBO are spelled in RDF."""

from curation.formats.identifiers import DUBLIN_CORE, STANDARD_PREFIXES
from curation.formats.rdf.axioms import AXIOM_PREDICATES
from curation.formats.rdf.expressions import PARTS
from curation.model.columns import Kind
from curation.model.vocabulary import OBO, OBO_IN_OWL, OWL, RDF, RDFS, SKOS, XSD

DCTERMS = DUBLIN_CORE["dcterms"]
SWRL = "http://www.w3.org/2003/11/swrl#"
PREFIXES = STANDARD_PREFIXES | {"obo": OBO} | DUBLIN_CORE

TYPE, FIRST, REST, NIL = RDF + "type", RDF + "first", RDF + "rest", RDF + "nil"
LABEL, COMMENT = RDFS + "label", RDFS + "comment"
SUBCLASS, SUBPROPERTY = RDFS + "subClassOf", RDFS + "subPropertyOf"
ONTOLOGY, IMPORTS, VERSION = OWL + "Ontology", OWL + "imports", OWL + "versionIRI"
CLASS, INDIVIDUAL, DEPRECATED = OWL + "Class", OWL + "NamedIndividual", OWL + "deprecated"
OBJECT_PROPERTY, ANNOTATION_PROPERTY = OWL + "ObjectProperty", OWL + "AnnotationProperty"
VERSION_INFO, CONCEPT = OWL + "versionInfo", SKOS + "Concept"
DECLARATIONS: dict[int, str] = {
    Kind.CLASS: CLASS,
    Kind.OBJECT_PROPERTY: OBJECT_PROPERTY,
    Kind.DATA_PROPERTY: OWL + "DatatypeProperty",
    Kind.INDIVIDUAL: INDIVIDUAL,
    Kind.DATATYPE: RDFS + "Datatype",
}
ENTITY_TYPES = {"DataProperty": OWL + "DatatypeProperty", "Datatype": RDFS + "Datatype"} | {
    kind: OWL + kind for kind in ("Class", "ObjectProperty", "AnnotationProperty", "NamedIndividual")
}
"""By the word with which OWL's own syntaxes declare one."""
AXIOM = OWL + "Axiom"
SOURCE, PROPERTY, TARGET = OWL + "annotatedSource", OWL + "annotatedProperty", OWL + "annotatedTarget"
STRING = XSD + "string"
TRUE, FALSE = ("true", XSD + "boolean", ""), ("false", XSD + "boolean", "")

ID, XREF, EXACT_SYNONYM = OBO_IN_OWL + "id", OBO_IN_OWL + "hasDbXref", OBO_IN_OWL + "hasExactSynonym"
SHORTHAND = OBO_IN_OWL + "shorthand"
DEFINITION, REPLACED_BY = OBO + "IAO_0000115", OBO + "IAO_0100001"
AXIOM_SOURCE = OBO_IN_OWL + "source"
"""Where an added axiom came from. OBO writes it as the qualifier `{source="..."}`."""
TERM_SOURCE = DCTERMS + "source"

UNORDERED_LISTS = frozenset(OWL + name for name in ("intersectionOf", "unionOf", "oneOf"))
EXPRESSION_PARTS = frozenset({*PARTS, OWL + "inverseOf"})
LOGICAL = frozenset({*PARTS, *AXIOM_PREDICATES})
SYMMETRIC = frozenset(
    OWL + name
    for name in ("equivalentClass", "disjointWith", "equivalentProperty", "propertyDisjointWith", "inverseOf", "sameAs")
)
_STRUCTURE_TYPES = frozenset({CLASS, OWL + "Restriction", OWL + "DataRange", RDFS + "Datatype", RDF + "List"})


def is_structure(predicate: str, value: object) -> bool:
    """Whether a blank node's statement only spells out an expression or a list, and so says nothing by itself."""
    return predicate in EXPRESSION_PARTS or (predicate == TYPE and value in _STRUCTURE_TYPES)
