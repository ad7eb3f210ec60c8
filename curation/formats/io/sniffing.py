"""Tells an ontology's format from its content."""

import re
from enum import StrEnum

from curation.formats.io.safe_xml import root_element
from curation.formats.io.streams import Source
from curation.model.errors import ReadError
from curation.model.vocabulary import OWL


class Format(StrEnum):
    RDF_XML = "RDF/XML"
    TURTLE = "Turtle"
    N_TRIPLES = "N-Triples"
    JSON_LD = "JSON-LD"
    OWL_XML = "OWL/XML"
    FUNCTIONAL = "OWL functional syntax"
    MANCHESTER = "Manchester syntax"
    OBO = "OBO"
    OBO_GRAPHS = "OBO Graphs JSON"
    TERM_LIST = "term list"


RDF_FORMATS = (Format.RDF_XML, Format.TURTLE, Format.N_TRIPLES, Format.JSON_LD)

_COMMENTS = re.compile(r"(?:\s++|[#!][^\r\n]*+)*+")
_NODE = r"(?:<[^<>\s]*+>|_:\S++)"
_OPENINGS = [
    (re.compile(pattern), found)
    for pattern, found in (
        (r"<[?!]|<[\w.-]++(:[\w.-]++)?\s++[\w:.-]++\s*+=|<[\w.-]++(/>|>(?s:.*)</)", Format.RDF_XML),
        (
            rf'{_NODE}\s*+<[^<>\s]*+>\s*+({_NODE}|"([^"\\]|\\.)*+"(@[\w-]++|\^\^{_NODE})?)\s*+{_NODE}?\s*+\.',
            Format.N_TRIPLES,
        ),
        (r"(Prefix|Ontology)\s*+\(", Format.FUNCTIONAL),
        (r"(Prefix|Ontology|Class|ObjectProperty|DataProperty|Individual):(\s|<|$)", Format.MANCHESTER),
        (r"(?i)\[(Term|Typedef|Instance)\]|format-version\s*+:", Format.OBO),
        (r"\{|\[\s*+(\{|\[|\]\s*+$)", Format.JSON_LD),
        (r"(?i)@(prefix|base|version)\b|(prefix\s++\S*:|base)\s*+<|<|_:|\[|\(", Format.TURTLE),
    )
]
_STANZA = re.compile(r"(?i)[\r\n][ \t]*+\[(Term|Typedef)\]\s")
_OBO_HEADER = re.compile(r"(ontology|data-version|date|saved-by|default-namespace|subsetdef|idspace|import|remark):")


def format_of(source: Source) -> Format:
    """What is in no other format is taken for a term list, whose reader says what it misses."""
    if source.is_workbook:
        return Format.TERM_LIST
    comments = _COMMENTS.match(source.head)
    text = source.head[comments.end() if comments else 0 :]
    found = next((found for opening, found in _OPENINGS if opening.match(text)), None)
    if found is Format.RDF_XML:
        name, attributes = root_element(source)
        if name in (f"{OWL} Ontology", "Ontology") and not any(key.endswith(" about") for key in attributes):
            return Format.OWL_XML
        if " " not in name:
            raise ReadError(f"{source.name} is XML, but neither RDF/XML nor OWL/XML: its root is <{name}>.")
    if found is Format.JSON_LD and re.search(r'"graphs"\s*:', text) and '"@id"' not in text:
        return Format.OBO_GRAPHS
    if found is None and (_OBO_HEADER.match(text) or _STANZA.search(text)):
        return Format.OBO
    return found or Format.TERM_LIST
