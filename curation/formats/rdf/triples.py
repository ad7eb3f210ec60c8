"""The triples of any RDF file or rdflib graph, streamed."""

import io
import os
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from pyoxigraph import Quad, RdfFormat, parse

from curation.formats.io.limits import DEFAULT_LIMITS, Limits
from curation.formats.io.nesting import shallow_text
from curation.formats.io.safe_xml import checked_xml
from curation.formats.io.sniffing import RDF_FORMATS, Format, format_of
from curation.formats.io.streams import Source, source_of
from curation.model.errors import ReadError

if TYPE_CHECKING:
    import rdflib

IRI_ESCAPES = {code: f"\\u{code:04X}" for code in [*range(33), *b'<>"{}|^`\\']}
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


def read_triples(
    source: "str | os.PathLike[str] | Source | rdflib.Graph",
    *,
    limits: Limits = DEFAULT_LIMITS,
    prefixes: dict[str, str] | None = None,
) -> Iterator[Quad]:
    """Every statement, in the order of the file. Those prefixes that it declares are in `prefixes` at the end."""
    opened = source_of(source, limits)
    prefixes = {} if prefixes is None else prefixes
    found = format_of(opened)
    if found not in RDF_FORMATS:
        raise ReadError(f"{opened.name} is not RDF (RDF/XML, Turtle, N-Triples or JSON-LD).")
    if found is Format.RDF_XML:
        syntax, chunks = RdfFormat.RDF_XML, checked_xml(opened, prefixes)
    else:
        chunks = (text.encode(errors="replace") for text in shallow_text(opened))
        # TriG includes Turtle, and a file that starts as N-Triples may go on as Turtle.
        syntax = RdfFormat.JSON_LD if found is Format.JSON_LD else RdfFormat.TRIG
        if found is Format.N_TRIPLES and _N_QUAD.search(opened.head[:4096]):
            syntax = RdfFormat.N_QUADS
    reader = _Reader(chunks)
    try:
        parser = parse(reader, syntax, base_iri=opened.base_iri, lenient=True)  # type: ignore[arg-type]
        yield from parser
        prefixes.update((prefix, iri) for prefix, iri in parser.prefixes.items() if prefix)
    except (SyntaxError, ValueError, MemoryError) as error:
        raise reader.failure or _explained(error, opened, found, reader.ended) from None


def _explained(error: Exception, source: Source, found: Format, at_end: bool) -> ReadError:
    detail = str(getattr(error, "msg", error))[:300]
    if found is Format.JSON_LD and re.search("remote context|LoadDocumentCallback", detail):
        return ReadError(
            f"{source.name} needs a JSON-LD context from elsewhere, and nothing is fetched unasked. "
            "Put the context itself in place of its address."
        )
    if at_end and found is not Format.RDF_XML:
        return ReadError(f"{source.name} is cut off (truncated), or its {found} is unfinished: {detail}")
    return ReadError(f"{source.name} is not valid {found}: {detail}")
