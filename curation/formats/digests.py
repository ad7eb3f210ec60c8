"""Hashes by which a document is known again, also when it was packed or git has changed its line ends."""

import hashlib
from collections.abc import Iterator
from contextlib import suppress

from curation.formats.io.streams import Source
from curation.formats.loading import reopen
from curation.model.errors import ReadError
from curation.model.origin import Document


def digest_of(document: Document, line_end: bytes | None = None) -> str:
    """Of a file and its imports: as they are stored, or else unpacked and with each line ending in `line_end`."""
    own, *imported = (
        part.digest if line_end is None else _digest(reopen(part), line_end) for part in (document, *document.imports)
    )
    return hashlib.sha256(" ".join([own, *sorted(imported)]).encode()).hexdigest() if imported else own


def digests_of(document: Document) -> Iterator[str]:
    """Those that the same content has in the ways in which it is commonly stored, the cheapest first."""
    yield digest_of(document)
    with suppress(ReadError):
        yield from (digest_of(document, line_end) for line_end in (b"\n", b"\r\n"))


def _digest(source: Source, line_end: bytes) -> str:
    digest, held = hashlib.sha256(), b""
    for chunk in source.chunks():
        chunk, held = (held + chunk).removesuffix(b"\r"), b"\r" * chunk.endswith(b"\r")
        digest.update(chunk.replace(b"\r\n", b"\n").replace(b"\n", line_end))
    digest.update(held)
    return digest.hexdigest()
