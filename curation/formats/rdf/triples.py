"""The triples of any RDF file, streamed."""

import io
import re
from collections.abc import Iterator

from pyoxigraph import Quad, RdfFormat, parse

from curation.formats.io.nesting import shallow_text
from curation.formats.io.safe_xml import checked_xml, root_element
from curation.formats.io.streams import Source
from curation.formats.owl.readers import reader_of
from curation.formats.rdf.syntaxes import JSON_LD, N_TRIPLES, RDF_SYNTAXES, RDF_XML
from curation.model.errors import ReadError

_N_QUAD = re.compile(
    r"""(?m)^\s*(<[^<>\s]*>|_:\S+)\s*<[^<>\s]*>\s*(<[^<>\s]*>|_:\S+|".*"\S*)\s+(<[^<>\s]*>|_:\S+)\s*\.\s*$"""
)


class _Reader(io.RawIOBase):
    """Chunks as the file object that pyoxigraph wants."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks, self._chunk = chunks, io.BytesIO()
        self.ended = False
        self.failure: Exception | None = None
        """What the chunks raised, such as a progress callback's own error, which is no fault of the syntax."""

    def read(self, size: int = -1) -> bytes:
        while not (data := self._chunk.read(size)):
            try:
                chunk = next(self._chunks, None)
            except Exception as error:
                self.failure = error
                raise
            if chunk is None:
                self.ended = True
                break
            self._chunk = io.BytesIO(chunk)
        return data


def read_triples(source: Source, *, prefixes: dict[str, str] | None = None) -> Iterator[Quad]:
    """Every statement, in the order of the file. Those prefixes that it declares are in `prefixes` at the end."""
    prefixes = {} if prefixes is None else prefixes
    found = reader_of(source).name
    if found not in RDF_SYNTAXES:
        raise ReadError(f"{source.name} is not RDF (RDF/XML, Turtle, N-Triples or JSON-LD).")
    if found == RDF_XML and " " not in (root := root_element(source)[0]):
        raise ReadError(f"{source.name} is XML, but neither RDF/XML nor OWL/XML: its root is <{root}>.")
    if found == RDF_XML:
        syntax, chunks = RdfFormat.RDF_XML, checked_xml(source, prefixes)
    else:
        chunks = (text.encode(errors="replace") for text in shallow_text(source))
        # TriG includes Turtle, and a file that starts as N-Triples may go on as Turtle.
        syntax = RdfFormat.JSON_LD if found == JSON_LD else RdfFormat.TRIG
        if found == N_TRIPLES and _N_QUAD.search(source.head[:4096]):
            syntax = RdfFormat.N_QUADS
    reader = _Reader(chunks)
    try:
        parser = parse(reader, syntax, base_iri=source.base_iri, lenient=True)  # type: ignore[arg-type]
        yield from parser
        prefixes.update((prefix, iri) for prefix, iri in parser.prefixes.items() if prefix)
    except (SyntaxError, ValueError, MemoryError) as error:
        raise reader.failure or _explained(error, source, found, reader.ended) from None


def _explained(error: Exception, source: Source, found: str, at_end: bool) -> ReadError:
    detail = str(getattr(error, "msg", error))[:300]
    if found == JSON_LD and re.search("remote context|LoadDocumentCallback", detail):
        return ReadError(
            f"{source.name} needs a JSON-LD context from elsewhere, and nothing is fetched unasked. "
            "Put the context itself in place of its address."
        )
    if at_end and found != RDF_XML:
        return ReadError(f"{source.name} is cut off (truncated), or its {found} is unfinished: {detail}")
    return ReadError(f"{source.name} is not valid {found}: {detail}")
