"""OBO, read and written. What only writing needs is imported on use."""

import re
from collections import Counter
from typing import BinaryIO

from curation.formats.identifiers import Identifiers
from curation.formats.io.streams import Source
from curation.formats.obo.reader import read_obo
from curation.formats.obo.syntax import stanzas
from curation.formats.owl.readers import OntologyReader
from curation.formats.rdf.graph import Graph, OntologyWriter
from curation.formats.registry import Fit, opening
from curation.model.ontology import Ontology

_OPENING = re.compile(r"(?i)\[(Term|Typedef|Instance)\]|format-version\s*+:")
_STANZA = re.compile(r"(?i)[\r\n][ \t]*+\[(Term|Typedef)\]\s")
_HEADER = re.compile(r"(ontology|data-version|date|saved-by|default-namespace|subsetdef|idspace|import|remark):")


def _fit(source: Source) -> Fit:
    text = opening(source)
    return (
        Fit.CERTAIN if _OPENING.match(text) else Fit.HINT if _HEADER.match(text) or _STANZA.search(text) else Fit.NONE
    )


def _own_iris(source: Source) -> list[str]:
    return [Identifiers(name).ontology_iri for name in next(stanzas(source)).values("ontology")]


def _to_graph(source: Source, graph: Graph, left_out: Counter[str]) -> None:
    from curation.formats.obo.triples import add_obo

    add_obo(source, graph, left_out)


def _write(graph: Graph, ontology: Ontology, file: BinaryIO) -> Counter[str]:
    from curation.formats.obo.writer import write_obo

    return write_obo(graph, ontology, file)


FORMATS = [
    OntologyReader("OBO", _fit, direct=read_obo, direct_to_graph=_to_graph, own_iris=_own_iris),
    OntologyWriter("obo", ".obo", _write),
]
