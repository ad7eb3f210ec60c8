"""What an annotation property means to the model. Every syntax goes by this one table."""

import html
import re
from functools import lru_cache

from curation.formats.identifiers import DUBLIN_CORE, STANDARD_PREFIXES
from curation.model.columns import Field
from curation.model.vocabulary import OBO, OBO_IN_OWL, OWL, RDF, RDFS, SKOS, local_name, short_id

SKOS_XL = "http://www.w3.org/2008/05/skos-xl#"
NOT_SELECTABLE = "http://hl7.org/fhir/concept-properties#notSelectable"
_ISO_25964 = "http://purl.org/iso25964/skos-thes#"
_NCIT = "http://ncicb.nci.nih.gov/xml/owl/EVS/Thesaurus.owl#"

# A role is a `Field`, or one of these.
PREFERRED_LABEL, DEPRECATED, NO_TARGET, SUPERSEDED_BY, TOP_CONCEPT_OF, HAS_TOP_CONCEPT = range(
    len(Field), len(Field) + 6
)
BROADER, NARROWER, ANCESTOR, DESCENDANT = range(HAS_TOP_CONCEPT + 1, HAS_TOP_CONCEPT + 5)
HIERARCHY = {BROADER: True, NARROWER: False, ANCESTOR: True, DESCENDANT: False}
"""For each role that links concepts, whether its subject is the lower one."""

_PROPERTIES = {
    Field.LABEL: [RDFS + "label", SKOS_XL + "literalForm"],
    PREFERRED_LABEL: [SKOS + "prefLabel", SKOS_XL + "prefLabel", _NCIT + "P108", _NCIT + "Preferred_Name"],
    Field.EXACT_SYNONYM: [
        SKOS + "altLabel",
        SKOS_XL + "altLabel",
        OBO + "IAO_0000111",
        OBO + "IAO_0000118",
        OBO + "IAO_0000589",
        _NCIT + "P90",
        _NCIT + "FULL_SYN",
        "http://www.ebi.ac.uk/efo/alternative_term",
    ],
    Field.RELATED_SYNONYM: [SKOS + "hiddenLabel", SKOS_XL + "hiddenLabel"],
    Field.DEFINITION: [OBO + "IAO_0000115", OBO_IN_OWL + "hasDefinition", _NCIT + "P97"],
    Field.XREF: [OBO_IN_OWL + "hasDbXref", SKOS + "exactMatch"],
    Field.REPLACED_BY: [OBO + "IAO_0100001", OBO_IN_OWL + "replacedBy", "http://purl.org/dc/terms/isReplacedBy"],
    Field.CONSIDER: [OBO_IN_OWL + "consider"],
    Field.DEFINED_BY: [RDFS + "isDefinedBy"],
    DEPRECATED: [OWL + "deprecated", "http://www.w3.org/2003/06/sw-vocab-status/ns#term_status"],
    NO_TARGET: [NOT_SELECTABLE],
    SUPERSEDED_BY: ["http://schema.org/supersededBy", "https://schema.org/supersededBy"],
    BROADER: [SKOS + "broader", _ISO_25964 + "broaderGeneric"],
    NARROWER: [SKOS + "narrower", _ISO_25964 + "narrowerGeneric"],
    ANCESTOR: [SKOS + "broaderTransitive"],
    DESCENDANT: [SKOS + "narrowerTransitive"],
    HAS_TOP_CONCEPT: [SKOS + "hasTopConcept"],
    TOP_CONCEPT_OF: [SKOS + "topConceptOf"],
}
_ROLES = {iri: int(role) for role, iris in _PROPERTIES.items() for iri in iris}
# Many ontologies coin their own property for a name or a definition, and name it so.
_TELLING_NAME = re.compile(
    r"(?:has)?(?:(?P<scope>exact|related|narrow|broad|)synonyms?|alt(?:ernate|ernative)?(?:label|name|term)"
    r"|(?P<preferred>pref(?:erred)?(?:label|name|term))|(?P<definition>definition))"
)
MARKUP_TYPES = (RDF + "XMLLiteral", RDF + "HTML")
# The NCI Thesaurus wraps a name or a definition together with its source and its kind.
_NCIT_TEXT = re.compile(r"<(?:\w++:)?(?:term-name|def-definition)\b[^<>]*+>([^<>]*+)")


@lru_cache(maxsize=4096)
def role_of(iri: str) -> int | None:
    if iri in _ROLES:
        return _ROLES[iri]
    told = _TELLING_NAME.fullmatch(re.sub("[-_]", "", local_name(iri)).lower())
    if not told:
        return None
    if told["preferred"]:
        return PREFERRED_LABEL
    return int(Field.DEFINITION if told["definition"] else Field[f"{(told['scope'] or 'exact').upper()}_SYNONYM"])


@lru_cache(maxsize=4096)
def qualifies_xrefs(name: str) -> bool:
    """Whether an annotation by this name or IRI, on a cross-reference, may say how the reference is meant."""
    return local_name(name).rpartition(":")[2] in ("source", "predicate_id")


def without_markup(markup: str) -> str:
    """The words of a literal of one of the `MARKUP_TYPES`."""
    wrapped = _NCIT_TEXT.search(markup)
    return html.unescape(wrapped[1] if wrapped else re.sub(r"<[^<>]*+>", "", markup))


@lru_cache(maxsize=4096)
def property_name(iri: str) -> str:
    """What the count of unused statements calls the property."""
    for prefix, namespace in (STANDARD_PREFIXES | DUBLIN_CORE).items():
        if iri.startswith(namespace):
            return f"{prefix}:{iri[len(namespace) :]}"
    return short_id(iri)
