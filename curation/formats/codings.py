"""Between an IRI and the pair of a code system and a code, by which FHIR and other tools name a term."""

import re
from collections.abc import Iterable
from urllib.parse import quote, unquote

from curation.model.vocabulary import OBO, OMOP, namespace_of

SNOMED, ORPHANET = "http://snomed.info/id/", "https://www.orpha.net"
_NAMESPACES = {"http://snomed.info/sct": SNOMED, "http://loinc.org": "https://loinc.org/"}
PREFIXES = {"SCTID": SNOMED, "LOINC": _NAMESPACES["http://loinc.org"], "omop": OMOP}
"""Of the terminologies whose own files declare none."""
_SPELLINGS = """ncit nci ncithesaurus thesaurus, mesh msh, orphanet orpha ordo orphacode, omim mim, umls umlscui cui,
snomedct snomed snomedctus sct sctid, hp hpo, doid do, icd10 icd10who, ncbitaxon taxon taxid txid, loinc lnc"""
_USUAL = {one: group.split()[0] for group in _SPELLINGS.split(",") for one in group.split()}
_RESOLVER = r"(?:identifiers\.org|bioregistry\.io|purl\.bioontology\.org/ontology)/"
_SYSTEMS = {
    "http://snomed.info/sct": rf"snomed\.info/(?:id|sct)/|{_RESOLVER}snomedct(?:_us)?[/:]",
    "http://loinc.org": rf"loinc\.org/(?:rdf/)?|{_RESOLVER}(?:lnc|loinc)[/:]",
    "http://www.nlm.nih.gov/research/umls/rxnorm": rf"{_RESOLVER}rxnorm[/:]",
    "http://www.whocc.no/atc": rf"{_RESOLVER}u?atc[/:]",
    "http://hl7.org/fhir/sid/icd-10": rf"{_RESOLVER}icd(?:10)?[/:]|icd\.who\.int/browse10/\d+/en#/",
    "http://hl7.org/fhir/sid/icd-10-cm": rf"{_RESOLVER}icd10cm[/:]",
    ORPHANET: rf"www\.orpha\.net/ORDO/Orphanet_|{_RESOLVER}orphanet[/:]",
}
"""The systems that FHIR has a URI for, each with the namespaces under which its terms are published."""
_PUBLISHED = re.compile(f"https?://(?:{'|'.join(f'({start})' for start in _SYSTEMS.values())})", re.IGNORECASE)
# A prefix may hold an underscore itself, as APOLLO_SV does.
_OBO_TERM = re.compile(re.escape(OBO) + r"([A-Za-z]\w*(?=_[0-9]+\Z)|[A-Za-z][A-Za-z0-9]*)_([^#/]+)")


def usual_prefix(prefix: str) -> str:
    """Equal for the spellings of one prefix, such as ORPHA and Orphanet, or ICD-10 and icd10."""
    letters = re.sub(r"[\W_]", "", prefix).casefold()
    return _USUAL.get(letters, letters)


def iri_of(system: str, code: str) -> str:
    if system.startswith(OBO) and re.fullmatch(r"\w+:[\w.-]+", code):
        return OBO + code.replace(":", "_")
    namespace = _NAMESPACES.get(system, system + "#" * (not system.endswith(tuple("#/_:="))))
    return namespace + quote(code, safe="", errors="replace")


def coding_of(iri: str, declared: Iterable[str] = ()) -> tuple[str, str]:
    """The system and the code. Of the `declared` namespaces, one that ends in an underscore is a system of its own."""
    if found := _PUBLISHED.match(iri):
        return list(_SYSTEMS)[(found.lastindex or 1) - 1], unquote(iri[found.end() :])
    if found := _OBO_TERM.fullmatch(iri):
        return f"{OBO}{found[1].lower()}.owl", f"{found[1]}:{found[2]}"
    namespace = max(
        [namespace_of(iri), *(one for one in declared if one.endswith("_") and iri.startswith(one))], key=len
    )
    return namespace.removesuffix("#"), unquote(iri.removeprefix(namespace))
