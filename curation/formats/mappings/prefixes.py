"""Between IRIs and CURIEs."""

import re
from collections.abc import Iterable
from urllib.parse import quote

from curation.formats.codings import PREFIXES
from curation.formats.identifiers import DUBLIN_CORE
from curation.formats.mappings.slots import OURS, TEXT, UNDECLARED
from curation.model.ontology import Ontology
from curation.model.vocabulary import OBO, OBO_IN_OWL, OWL, RDF, RDFS, SEMAPV, SKOS, SSSOM, XSD, namespace_of

BUILT_IN = {
    "linkml": "https://w3id.org/linkml/",
    "owl": OWL,
    "rdf": RDF,
    "rdfs": RDFS,
    "semapv": SEMAPV,
    "skos": SKOS,
    "sssom": SSSOM,
    "xsd": XSD,
}
CUSTOMARY = {
    "biolink": "https://w3id.org/biolink/vocab/",
    "obo": OBO,
    "oboInOwl": OBO_IN_OWL,
    "ontocurate": OURS,
    "orcid": "https://orcid.org/",
    "text": TEXT,
    "ror": "https://ror.org/",
}
"""Names to choose when writing. A file that uses one must still declare it."""
_WELL_KNOWN = {
    "bibo": "http://purl.org/ontology/bibo/",
    "dbo": "http://dbpedia.org/ontology/",
    "dbr": "http://dbpedia.org/resource/",
    **DUBLIN_CORE,
    **PREFIXES,
    "foaf": "http://xmlns.com/foaf/0.1/",
    "geo": "http://www.opengis.net/ont/geosparql#",
    "qb": "http://purl.org/linked-data/cube#",
    "sh": "http://www.w3.org/ns/shacl#",
    "skosxl": "http://www.w3.org/2008/05/skos-xl#",
    "vcard": "http://www.w3.org/2006/vcard/ns#",
    "wd": "http://www.wikidata.org/entity/",
    "wdt": "http://www.wikidata.org/prop/direct/",
}
"""Vocabularies whose address does not tell their usual prefix. Full registries take too long to load."""
_GENERIC = re.compile(r"(?i)concepts?|class(es)?|terms?|entity|resource|id|v[0-9_]+")

PREFIX = re.compile(r"[^\W\d][\w.-]*")
_INVENTED = re.compile(r"(ns|j\.)[0-9]+")
"""By a library that had to write a namespace without a name."""
_IRI = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*://|(?:urn|file|mailto|tag):")
_FILE_ENDING = re.compile(r"\.(owl|obo|rdf|ttl|xml|org|com|net|edu|gov)$")


def is_iri(text: str) -> bool:
    """Whether `text` is a full IRI, and no CURIE."""
    return _IRI.match(text) is not None


def expand(value: str, prefixes: dict[str, str]) -> str:
    """The IRI of a CURIE with a known prefix; any other text as it is."""
    prefix, colon, local = value.partition(":")
    return prefixes[prefix] + local if colon and prefix in prefixes and not local.startswith("//") else value


def namespace_in(curie: str, ontology: Ontology) -> str | None:
    """What the CURIE's prefix stands for, if the ontology declares it or holds that very term."""
    prefix, _, local = curie.partition(":")
    term = ontology.get(curie) if local else None
    if term is None and prefix == ontology.name:
        term = ontology.get(local)
    if term is not None and term.iri.endswith(local):
        return term.iri[: -len(local)]
    return ontology.prefixes.get(prefix)


class Compressor:
    """Makes CURIEs, with the longest declared namespace that fits, or else with a prefix that it derives."""

    def __init__(self, declared: dict[str, str], ontologies: Iterable[Ontology] = ()) -> None:
        self.known = {prefix: iri for prefix, iri in declared.items() if PREFIX.fullmatch(prefix) and iri} | BUILT_IN
        self.used: dict[str, str] = {}
        self._declared = {iri: prefix for prefix, iri in reversed(self.known.items())}
        self._declared |= {iri: prefix for prefix, iri in BUILT_IN.items()}
        self._lengths = sorted({len(iri) for iri in self._declared}, reverse=True)
        self._derived: dict[str, str] = {}
        own = (
            pair for ontology in ontologies for pair in ontology.prefixes.items() if not _INVENTED.fullmatch(pair[0])
        )
        offered = [*CUSTOMARY.items(), *_WELL_KNOWN.items(), *own]
        self._offered = {iri: prefix for prefix, iri in reversed(offered) if PREFIX.fullmatch(prefix)}

    def compress(self, iri: str) -> str:
        for length in self._lengths:
            if (prefix := self._declared.get(namespace := iri[:length])) and not iri.startswith("//", length):
                break
        else:
            namespace = namespace_of(iri)
            prefix = self._derived.get(namespace) or self._derive(namespace)
        self.used[prefix] = namespace
        return f"{prefix}:{iri[len(namespace) :]}"

    def note(self, value: str) -> None:
        """Count the prefix of `value` as used, if it is a CURIE."""
        prefix, colon, _ = value.partition(":")
        namespace = self.known.get(prefix) or CUSTOMARY.get(prefix)
        if colon and namespace and not self._is_called_otherwise(prefix):
            self.used[prefix] = self.known[prefix] = namespace

    def reference(self, value: str) -> str:
        """A CURIE with a declared prefix, whatever `value` is."""
        if is_iri(value):
            return self.compress(value)
        prefix, colon, _ = value.partition(":")
        if not colon or not PREFIX.fullmatch(prefix):
            return self.compress(TEXT + quote(value, safe="", errors="replace"))
        if self._is_called_otherwise(prefix):
            return self.compress(expand(value, CUSTOMARY))
        self.used[prefix] = self.known.setdefault(prefix, CUSTOMARY.get(prefix, f"{UNDECLARED}{prefix}:"))
        return value

    def _is_called_otherwise(self, prefix: str) -> bool:
        """Strict readers refuse two prefixes for one namespace."""
        return prefix not in self.known and CUSTOMARY.get(prefix) in self._declared

    def _derive(self, namespace: str) -> str:
        parts = [_FILE_ENDING.sub("", part).removeprefix("www.") for part in re.split(r"[#/:=?]+", namespace)]
        words = [re.sub(r"[^A-Za-z0-9]+", "_", part).strip("_") for part in parts[1:]]
        telling = sorted(
            (word for word in reversed(words) if word[:1].isalpha()), key=lambda word: bool(_GENERIC.fullmatch(word))
        )
        wanted = self._offered.get(namespace) or next(iter(telling), "ns")
        prefix, number = wanted, 1
        while prefix in self.known or CUSTOMARY.get(prefix, namespace) != namespace or is_iri(prefix + ":"):
            number += 1
            prefix = f"{wanted}{number}"
        self.known[prefix] = namespace
        self._derived[namespace] = prefix
        return prefix
