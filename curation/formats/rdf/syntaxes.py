"""Tells the syntaxes of RDF apart."""

import re

from curation.formats.io.safe_xml import XML_OPENING
from curation.formats.io.streams import Source
from curation.formats.registry import opening

RDF_SYNTAXES = RDF_XML, N_TRIPLES, JSON_LD, TURTLE = "RDF/XML", "N-Triples", "JSON-LD", "Turtle"
IRI_ESCAPES = {code: f"\\u{code:04X}" for code in [*range(33), *b'<>"{}|^`\\']}

_NODE = r"(?:<[^<>\s]*+>|_:\S++)"
_OPENINGS = {
    RDF_XML: XML_OPENING.pattern,
    N_TRIPLES: rf'{_NODE}\s*+<[^<>\s]*+>\s*+({_NODE}|"([^"\\]|\\.)*+"(@[\w-]++|\^\^{_NODE})?)\s*+{_NODE}?\s*+\.',
    JSON_LD: r"\{|\[\s*+(\{|\[|\]\s*+$)",
    TURTLE: r"(?i)@(prefix|base|version)\b|(prefix\s++\S*:|base)\s*+<|<|_:|\[|\(",
}


def syntax_of(source: Source) -> str | None:
    """The one of `RDF_SYNTAXES` that the file would be in, if it is RDF."""
    text = opening(source)
    return next((syntax for syntax, pattern in _OPENINGS.items() if re.match(pattern, text)), None)
