"""An rdflib graph as a source like any other."""

import re
from typing import Any

from curation.formats.io.streams import Source, open_source
from curation.formats.rdf.syntaxes import IRI_ESCAPES
from curation.model.errors import ReadError
from curation.model.progress import track

_TEXT_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r"})


def source_of(given: Any) -> Source:
    """As `open_source`, but an rdflib graph is welcome too."""
    return _as_turtle(given) if hasattr(given, "namespace_manager") else open_source(given)


def _as_turtle(graph: Any) -> Source:
    """One sorted line a triple: rdflib's own writer refuses IRIs that its reader accepts."""
    import rdflib

    if isinstance(graph, rdflib.ConjunctiveGraph):
        triples = (quad[:3] for quad in graph.quads((None, None, None, None)))
    else:
        triples = (triple for triple in graph)
    lines = sorted({" ".join(map(_written, triple)) + " .\n" for triple in track(triples, "Reading the graph")})
    if not lines:
        raise ReadError("The graph is empty.")
    built_in = set(rdflib.Graph().namespaces())
    declared = [
        f"@prefix {prefix}: {_written(namespace)} .\n"
        for prefix, namespace in sorted(set(graph.namespaces()) - built_in)
        if re.fullmatch(r"[A-Za-z][\w-]*", prefix, re.ASCII)
    ]
    return Source("graph.ttl", "".join(declared + lines).encode(errors="replace"))


def _written(node: object) -> str:
    import rdflib

    if isinstance(node, rdflib.BNode):
        return "_:b" + str(node).encode().hex()
    if not isinstance(node, rdflib.Literal):
        return f"<{str(node).translate(IRI_ESCAPES)}>"
    suffix = f"@{node.language}" if node.language else f"^^{_written(node.datatype)}" if node.datatype else ""
    return f'"{str(node).translate(_TEXT_ESCAPES)}"{suffix}'
