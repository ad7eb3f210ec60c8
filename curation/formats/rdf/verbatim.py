"""An RDF file as a graph, as it was written: `"heart"^^xsd:string` stays apart from `"heart"`.

RDF 1.1 and our parser take them for one literal, but the OWL API and Protégé do not, and would show each such label as
a changed axiom. So the datatype is marked in the text before it is parsed, and the mark is taken off afterwards.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import fields
from typing import Any

import pyoxigraph

from curation.formats.io.streams import Source
from curation.formats.rdf.graph import Graph, Literal, Term
from curation.formats.rdf.owl_triples import literal
from curation.formats.rdf.triples import read_triples
from curation.model.vocabulary import XSD

_MARK = "0as0stated0in0the0source0"
_DATATYPE = re.compile(r"""(?:datatype\s{0,9}=\s{0,9}["']|\^\^)[^\s"'^]{0,80}?[#;:]string(?=[^\w-])""")
_LONGEST_MATCH = 200


class _Marked(Source):
    def text(self) -> Iterator[str]:
        rest = ""
        for piece in super().text():
            marked = _DATATYPE.sub(rf"\g<0>{_MARK}", rest + piece)
            rest = marked[-_LONGEST_MATCH:]
            if ready := marked[:-_LONGEST_MATCH]:
                yield ready
        yield rest


def add_triples(source: Source, graph: Graph, left_out: Counter[str]) -> None:
    blanks: dict[str, int] = {}

    def term(node: Any) -> Term | None:
        kind = type(node)
        if kind is pyoxigraph.NamedNode:
            iri: str = node.value
            return iri
        if kind is pyoxigraph.Literal:
            return _unmarked(node.value, node.datatype.value, node.language or "")
        if kind is not pyoxigraph.BlankNode:
            return None
        if node.value not in blanks:
            blanks[node.value] = graph.blank()
        return blanks[node.value]

    marked = _Marked(**{field.name: getattr(source, field.name) for field in fields(source)})
    for quad in read_triples(marked, prefixes=graph.prefixes):
        subject, value = term(quad.subject), term(quad.object)
        if subject is None or value is None:
            left_out["statements about quoted triples"] += 1
        else:
            graph.add(subject, quad.predicate.value, value)


def _unmarked(text: str, datatype: str, language: str) -> Literal:
    """A literal as it was written. The mark may also have landed in a text that quotes a datatype."""
    plain = "" if datatype == XSD + "string" else datatype.removesuffix(_MARK)
    return literal(text.replace(_MARK, ""), plain, language)
