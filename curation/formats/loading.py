"""`load`: any ontology file, URL or rdflib graph as an `Ontology`."""

import os
from typing import TYPE_CHECKING

from curation.formats.collector import Collector
from curation.formats.limits import DEFAULT_LIMITS, Limits
from curation.formats.sniffing import RDF_FORMATS, Format, format_of
from curation.formats.streams import Source, from_bytes
from curation.formats.triples import source_of
from curation.model.ontology import Ontology
from curation.model.origin import Document
from curation.model.progress import Progress, reporting

if TYPE_CHECKING:
    import rdflib


def load(
    source: "str | os.PathLike[str] | rdflib.Graph",
    *,
    language: str = "en",
    limits: Limits = DEFAULT_LIMITS,
    progress: Progress | None = None,
) -> Ontology:
    with reporting(progress):
        return _load(source_of(source, limits), language)


def load_bytes(
    content: bytes,
    name: str,
    *,
    language: str = "en",
    limits: Limits = DEFAULT_LIMITS,
    progress: Progress | None = None,
) -> Ontology:
    with reporting(progress):
        return _load(from_bytes(content, name, limits=limits), language)


def _load(source: Source, language: str) -> Ontology:
    collector, found = Collector(), format_of(source)
    if found in RDF_FORMATS:
        from curation.formats.rdf_reader import RdfReader

        reader = RdfReader(collector, source.limits.nesting)
        reader.read(source)
        reader.finish()
    elif found is Format.OBO:
        from curation.formats.obo_reader import read_obo

        read_obo(source, collector)
    else:
        from curation.formats.functional import functional_statements
        from curation.formats.owl_statements import collect

        collect(functional_statements(source), source, collector)
    collector.warnings[:0] = source.warnings
    content = source.stored if isinstance(source.stored, bytes) else None
    origin = Document(source.location, source.digest, str(found), content)
    return collector.build(
        source.name.partition(".")[0] or source.name, tuple(collector.imports), origin=origin, language=language
    )
