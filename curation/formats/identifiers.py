"""The IRI that an OBO identifier stands for, and the prefixes that need no declaration."""

import re

from curation.model.vocabulary import OBO, OBO_IN_OWL, OWL, RDF, RDFS, SKOS, XSD

STANDARD_PREFIXES = {"rdf": RDF, "rdfs": RDFS, "owl": OWL, "xsd": XSD, "skos": SKOS, "oboInOwl": OBO_IN_OWL}
DUBLIN_CORE = {"dcterms": "http://purl.org/dc/terms/", "dc": "http://purl.org/dc/elements/1.1/"}
_SCHEMES = frozenset({"http", "https", "ftp", "urn"})
_UNSAFE = re.compile(r"""[\x00-\x20<>"{}|\\^`]""")


def percent_encoded(iri: str) -> str:
    """With the characters escaped that a lenient reader lets through, but no IRI may hold."""
    return _UNSAFE.sub(lambda sign: f"%{ord(sign[0]):02X}", iri)


class Identifiers:
    """`UBERON:0002107` is `http://purl.obolibrary.org/obo/UBERON_0002107`, unless the file says otherwise."""

    def __init__(self, ontology: str = "TEMP", idspaces: dict[str, str] | None = None) -> None:
        self.ontology = ontology
        self.idspaces = idspaces or {}
        self.shorthands: dict[str, str] = {}
        """For a relation such as `part_of`, the identifier that its xref gives it."""
        self.metadata: set[str] = set()
        """The relations that are annotation properties."""
        self.class_level: set[str] = set()
        """The relations whose value is the class itself, not its instances."""
        self._seen: dict[str, str] = {}

    def iri(self, identifier: str) -> str:
        iri = self._seen.get(identifier)
        if iri is None:
            iri = self._seen[identifier] = self._expand(self.shorthands.get(identifier, identifier))
        return iri

    def _expand(self, identifier: str) -> str:
        prefix, colon, local = identifier.partition(":")
        if not colon:
            iri = f"{'' if '://' in self.ontology else OBO}{self.ontology}#{identifier}"
        elif prefix in _SCHEMES:
            iri = identifier
        elif namespace := self.idspaces.get(prefix) or STANDARD_PREFIXES.get(prefix):
            iri = namespace + local
        else:
            iri = f"{OBO}{prefix}{'#_' if '_' in local else '_'}{local}"
        return percent_encoded(iri)

    @property
    def ontology_iri(self) -> str:
        return self.ontology if "://" in self.ontology else f"{OBO}{self.ontology}.owl"

    @staticmethod
    def imported_iri(name: str) -> str:
        """What `import: NAME` asks for: a bare word is an ontology of the OBO Library."""
        return f"{OBO}{name}.owl" if re.fullmatch(r"[\w/-]+", name) else name
