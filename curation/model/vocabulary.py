"""Well-known IRIs, and the short forms of IRIs."""

import re

OBO = "http://purl.obolibrary.org/obo/"
OBO_IN_OWL = "http://www.geneontology.org/formats/oboInOwl#"
OWL = "http://www.w3.org/2002/07/owl#"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
SEMAPV = "https://w3id.org/semapv/vocab/"
SKOS = "http://www.w3.org/2004/02/skos/core#"
SSSOM = "https://w3id.org/sssom/"
XSD = "http://www.w3.org/2001/XMLSchema#"

THING = OWL + "Thing"
NOTHING = OWL + "Nothing"
PART_OF = OBO + "BFO_0000050"
OMOP = "https://athena.ohdsi.org/search-terms/terms/"
VALUE = "urn:ontocurate:value#"
"""The namespace of the terms that stand for the values of a column."""
NO_TERM_FOUND = SSSOM + "NoTermFound"

BUILT_IN = (OWL, RDF, RDFS, XSD, OBO_IN_OWL)
"""Namespaces of the languages themselves, whose entities are not an ontology's terms."""

_OBO_IRI = re.compile(re.escape(OBO) + r"([A-Za-z][A-Za-z0-9]*)_([^#/]+)")
_NAMESPACE = re.compile(r"(.*[#/:=])(?=[^#/:=])", re.DOTALL)
_OBO_NAMESPACE = re.compile(f"({re.escape(OBO)}[A-Za-z][A-Za-z0-9]*_)[^#/]+")


def namespace_of(iri: str) -> str:
    """Where an IRI's own name begins: after `UBERON_` in an OBO IRI, else after its last separator."""
    found = _OBO_NAMESPACE.fullmatch(iri) or _NAMESPACE.match(iri)
    return iri if found is None or found[1].endswith("://") else found[1]


def local_name(iri: str) -> str:
    trimmed = iri.rstrip("/#")
    return trimmed[max(trimmed.rfind("#"), trimmed.rfind("/")) + 1 :]


def short_id(iri: str) -> str:
    """What a curator calls the term: `UBERON:0002107` for an OBO IRI, else the local name."""
    obo = _OBO_IRI.fullmatch(iri)
    return f"{obo[1]}:{obo[2]}" if obo else local_name(iri)
