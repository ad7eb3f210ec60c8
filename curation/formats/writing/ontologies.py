"""Writing an ontology: from its origin to a graph, and from there to a file."""

from collections import Counter
from functools import partial
from typing import BinaryIO

from curation.formats.rdf.graph import Graph
from curation.formats.rdf.serialising import write_rdf
from curation.formats.writing.documents import document_graph, model_graph
from curation.formats.writing.recipes import cooked
from curation.model.ontology import Ontology
from curation.model.origin import Document, Recipe


def write_ontology(ontology: Ontology, file: BinaryIO, format: str, prefixes: dict[str, str]) -> list[str]:
    """Gives sentences on what was left out."""
    left_out = Counter[str]()
    graph = graph_of(ontology, left_out)
    graph.prefixes = {prefix: iri for prefix, iri in graph.prefixes.items() if iri not in prefixes.values()} | prefixes
    if format == "obo":
        from curation.formats.obo.writer import write_obo

        left_out += write_obo(graph, ontology, file)
    else:
        left_out += write_rdf(graph, file, turtle=format == "turtle")
    return [f"left out {'; '.join(f'{what} ({count:,})' for what, count in left_out.items())}."] if left_out else []


def graph_of(ontology: Ontology, left_out: Counter[str]) -> Graph:
    if isinstance(ontology.origin, Recipe):
        return cooked(ontology.origin, partial(graph_of, left_out=left_out))
    if isinstance(ontology.origin, Document):
        return document_graph(ontology, ontology.origin, left_out)
    return model_graph(ontology)
