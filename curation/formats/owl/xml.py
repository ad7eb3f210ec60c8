"""Reads OWL/XML, which is the functional syntax with elements for brackets."""

from collections.abc import Iterator
from typing import Any

from curation.formats.io.safe_xml import XML_OPENING, parse_xml, root_element
from curation.formats.io.streams import Source
from curation.formats.owl.collector import literal
from curation.formats.owl.readers import OntologyReader, iris_in_header
from curation.formats.owl.statements import Statement
from curation.formats.owl.tokens import Names, Unreadable, is_absolute, number
from curation.formats.registry import Fit, opening
from curation.model.signature import KEY_LIST
from curation.model.vocabulary import OWL

_XML = "http://www.w3.org/XML/1998/namespace "
_ENTITIES = frozenset({"Class", "ObjectProperty", "DataProperty", "AnnotationProperty", "NamedIndividual", "Datatype"})
_NOT_OWL = frozenset({"Number", "Facet", "Unreadable", "Ontology"})


def owl_xml_statements(source: Source) -> Iterator[Statement]:
    reader = _Reader(source)
    for _ in parse_xml(source, reader.start, reader.end, reader.text.append):
        yield from reader.found
        reader.found.clear()
    yield from reader.found


class _Reader:
    def __init__(self, source: Source) -> None:
        self.found: list[Statement] = []
        self.text: list[str] = []
        self._names = Names(source)
        self._open: list[tuple[dict[str, str], list[Any]]] = []
        self._fault = ""
        self._count = 0

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if not self._open:
            iris = [attributes[key] for key in ("ontologyIRI", "versionIRI") if key in attributes]
            self._names.base = attributes.get(_XML + "base") or (iris[0] if iris else self._names.base)
            self.found.append(("its root", ("Ontology", *iris)))
        self._open.append((attributes, []))
        self.text.clear()

    def end(self, name: str) -> None:
        attributes, operands = self._open.pop()
        operator = name.rpartition(" ")[2]
        if not self._open:
            return
        try:
            node = self._node(operator, attributes, operands)
        except Unreadable as error:
            node, self._fault = "", str(error)
        except KeyError as error:
            node, self._fault = "", f"its {operator} lacks the attribute {error}"
        if len(self._open) > 1:
            self._open[-1][1].append(node)
            return
        self._count += 1
        if self._fault or isinstance(node, str):
            node, self._fault = ("Unreadable", operator, self._fault or "it is no axiom"), ""
        self.found.append((f"statement {self._count}", node))

    def _node(self, operator: str, attributes: dict[str, str], operands: list[Any]) -> Any:
        """An entity keeps its kind, as `(kind, IRI)`, until its parent is made."""
        if operator in _ENTITIES or operator == "Variable":
            short = attributes.get("abbreviatedIRI")
            return (operator, self._names.iri(short) if short else self._iri(attributes["IRI"]))
        if operator == "Literal":
            datatype = attributes.get("datatypeIRI")
            return literal("".join(self.text), datatype and self._iri(datatype), attributes.get(_XML + "lang"))
        if operator in ("IRI", "AbbreviatedIRI", "Import"):
            written = "".join(self.text).strip()
            iri = self._names.iri(written) if operator == "AbbreviatedIRI" else self._iri(written)
            return ("Import", iri) if operator == "Import" else iri
        if operator == "AnonymousIndividual":
            return "_:" + attributes["nodeID"].removeprefix("_:")
        if operator == "Prefix":
            return self._names.declare(attributes["name"], attributes["IRI"])
        if operator in _NOT_OWL:
            raise Unreadable(f"OWL has no {operator} here")
        if operator == "Declaration":
            return (operator, *operands)
        plain = [node[1] if isinstance(node, tuple) and node[0] in _ENTITIES else node for node in operands]
        if operator == "FacetRestriction":
            return ("Facet", self._iri(attributes["facet"]), *plain)
        if operator.endswith("Cardinality"):
            return (operator, number(attributes["cardinality"]), *plain)
        if operator == "HasKey":
            first = 1 + sum(node[:1] == ("Annotation",) for node in operands)
            keys = list(zip(operands[first:], plain[first:], strict=True))
            lists = [
                (KEY_LIST, *(key for node, key in keys if (node[:1] == ("DataProperty",)) == data))
                for data in (False, True)
            ]
            return (operator, *plain[:first], *lists)
        return (operator, *plain)

    def _iri(self, written: str) -> str:
        # Protégé cuts the base off the front of an IRI, whatever is left, so the two are simply joined again.
        if is_absolute(written):
            return written
        return (self._names.base.removesuffix("#") if written.startswith("#") else self._names.base) + written


def _fit(source: Source) -> Fit:
    if not XML_OPENING.match(opening(source)):
        return Fit.NONE
    name, attributes = root_element(source)
    is_rdf = any(key.endswith(" about") for key in attributes)
    return Fit.CERTAIN if name in (f"{OWL} Ontology", "Ontology") and not is_rdf else Fit.NONE


FORMATS = [OntologyReader("OWL/XML", _fit, owl_xml_statements, own_iris=iris_in_header(owl_xml_statements))]
