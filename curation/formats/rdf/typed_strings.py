"""Keeping `"heart"^^xsd:string` apart from `"heart"`.

RDF 1.1 and our parser take them for one literal, but the OWL API and Protégé do not, and would show each such label as
a changed axiom. So the datatype is marked in the text before it is parsed, and the mark is taken off afterwards.
"""

import re
from collections.abc import Iterator
from dataclasses import fields

from curation.formats.io.streams import Source
from curation.formats.rdf.graph import Literal
from curation.formats.rdf.owl_triples import literal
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


def marked(source: Source) -> Source:
    return _Marked(**{field.name: getattr(source, field.name) for field in fields(source)})


def unmarked(text: str, datatype: str, language: str) -> Literal:
    """A literal as it was written. The mark may also have landed in a text that quotes a datatype."""
    plain = "" if datatype == XSD + "string" else datatype.removesuffix(_MARK)
    return literal(text.replace(_MARK, ""), plain, language)
