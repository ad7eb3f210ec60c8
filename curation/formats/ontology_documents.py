"""Hands each document of an ontology to the reader of its format. A reader is imported only when it is needed."""

from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING

from curation.formats.io.sniffing import RDF_FORMATS, Format, format_of
from curation.formats.io.streams import Source
from curation.formats.owl.collector import Collector
from curation.model.errors import UsageError
from curation.model.progress import reporting, silent
from curation.model.vocabulary import OWL, RDF

if TYPE_CHECKING:
    from curation.formats.owl.statements import Statement
    from curation.formats.rdf.reader import RdfReader

_TRIPLES_IN_A_HEADER = 500


class Documents:
    """Reads a main document and its imports into one collector."""

    def __init__(self) -> None:
        self.collector = Collector()
        self._rdf: RdfReader | None = None

    def read(self, source: Source) -> Format:
        found = format_of(source)
        if found in RDF_FORMATS:
            from curation.formats.rdf.reader import RdfReader

            self._rdf = self._rdf or RdfReader(self.collector, source.limits.nesting)
            self._rdf.read(source)
        elif found is Format.OBO:
            from curation.formats.obo.reader import read_obo

            read_obo(source, self.collector)
        else:
            from curation.formats.owl.statements import collect

            collect(statements_of(source), source, self.collector)
        return found

    def finish(self) -> None:
        if self._rdf:
            self._rdf.finish()
            self._rdf = None


def statements_of(source: Source) -> "Iterator[Statement]":
    """All that a document says, if it is neither RDF nor OBO. `owl_statements` describes the trees."""
    match found := format_of(source):
        case Format.FUNCTIONAL:
            from curation.formats.owl.functional import functional_statements

            return functional_statements(source)
        case Format.OWL_XML:
            from curation.formats.owl.xml import owl_xml_statements

            return owl_xml_statements(source)
        case Format.MANCHESTER:
            from curation.formats.owl.manchester import manchester_statements

            return manchester_statements(source)
        case Format.OBO_GRAPHS:
            from curation.formats.obo.graphs import obo_graphs_statements

            return obo_graphs_statements(source)
        case Format.TERM_LIST:
            from curation.formats.tables.term_lists import term_list_statements

            return term_list_statements(source)
    raise UsageError(f"{source.name} is {found}, which is not read as OWL statements")


def own_iris(source: Source) -> list[str]:
    """The IRI and the version IRI that a document gives itself near its start."""
    found = format_of(source)
    with reporting(silent):
        if found in RDF_FORMATS:
            from curation.formats.rdf.triples import read_triples

            iris = []
            for quad in islice(read_triples(source), _TRIPLES_IN_A_HEADER):
                predicate, value = quad.predicate.value, str(quad.object)[1:-1]
                if (predicate, value) == (RDF + "type", OWL + "Ontology") and str(quad.subject).startswith("<"):
                    iris.append(str(quad.subject)[1:-1])
                elif predicate == OWL + "versionIRI":
                    iris.append(value)
            return iris
        if found is Format.OBO:
            from curation.formats.obo.identifiers import Identifiers
            from curation.formats.obo.syntax import stanzas

            return [Identifiers(name).ontology_iri for name in next(stanzas(source)).values("ontology")]
        if found is Format.TERM_LIST:
            return []
        # Some readers go through the whole file before their first statement, so they get only its start.
        start = source if found is Format.OBO_GRAPHS else Source(source.name, source.start, None, source.limits)
        return next((list(tree[1:]) for _, tree in statements_of(start) if tree[0] == "Ontology"), [])
