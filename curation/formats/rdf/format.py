"""The readers of RDF. The parser is imported on use."""

from functools import partial
from itertools import islice

from curation.formats.io.streams import Source
from curation.formats.owl.collector import Collector
from curation.formats.owl.readers import OntologyReader
from curation.formats.rdf.syntaxes import RDF_SYNTAXES, syntax_of
from curation.formats.registry import Fit
from curation.model.vocabulary import OWL, RDF

_TRIPLES_IN_A_HEADER = 500


def _fit(syntax: str, source: Source) -> Fit:
    return Fit.SYNTAX if syntax_of(source) == syntax else Fit.NONE


def _collect(source: Source, collector: Collector) -> None:
    from curation.formats.rdf.reader import RdfReader

    collector.unfinished.setdefault(RdfReader, RdfReader(collector, source.limits.nesting)).read(source)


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


FORMATS = [OntologyReader(name, partial(_fit, name), direct=_collect, own_iris=_own_iris) for name in RDF_SYNTAXES]
