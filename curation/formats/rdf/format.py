"""RDF, read and written. The parser is imported on use."""

from collections import Counter
from functools import partial
from itertools import islice
from typing import BinaryIO

from curation.formats.io.streams import Source
from curation.formats.owl.collector import Collector
from curation.formats.owl.readers import OntologyReader
from curation.formats.rdf.graph import Graph, OntologyWriter
from curation.formats.rdf.syntaxes import RDF_SYNTAXES, syntax_of
from curation.formats.registry import Fit
from curation.model.ontology import Ontology
from curation.model.vocabulary import OWL, RDF

_TRIPLES_IN_A_HEADER = 500


def _fit(syntax: str, source: Source) -> Fit:
    return Fit.SYNTAX if syntax_of(source) == syntax else Fit.NONE


def _collect(source: Source, collector: Collector) -> None:
    from curation.formats.rdf.reader import RdfReader

    collector.unfinished.setdefault(RdfReader, RdfReader(collector, source.limits.nesting)).read(source)


def _to_graph(source: Source, graph: Graph, left_out: Counter[str]) -> None:
    from curation.formats.rdf.verbatim import add_triples

    add_triples(source, graph, left_out)


def _own_iris(source: Source) -> list[str]:
    from curation.formats.rdf.triples import read_triples

    iris = []
    for quad in islice(read_triples(source), _TRIPLES_IN_A_HEADER):
        predicate, value = quad.predicate.value, str(quad.object)[1:-1]
        if (predicate, value) == (RDF + "type", OWL + "Ontology") and str(quad.subject).startswith("<"):
            iris.append(str(quad.subject)[1:-1])
        elif predicate == OWL + "versionIRI":
            iris.append(value)
    return iris


def _write(graph: Graph, _: Ontology, file: BinaryIO, *, turtle: bool) -> Counter[str]:
    from curation.formats.rdf.serialising import write_rdf

    return write_rdf(graph, file, turtle=turtle)


FORMATS = [
    *(OntologyReader(syntax, partial(_fit, syntax), None, _collect, _to_graph, _own_iris) for syntax in RDF_SYNTAXES),
    OntologyWriter("rdfxml", ".owl .rdf .xml", partial(_write, turtle=False)),
    OntologyWriter("turtle", ".ttl", partial(_write, turtle=True)),
]
