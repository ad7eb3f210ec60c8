"""What it takes to read an ontology again as it was, when its address has moved on or git has changed its line ends."""

import gzip
import hashlib
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from io import BytesIO
from shutil import copyfileobj

from curation.formats.io.addresses import is_url
from curation.formats.io.streams import Source
from curation.formats.loading import reopen
from curation.model.errors import ReadError
from curation.model.origin import Document


@dataclass(frozen=True)
class Keepsake:
    """As bytes, it is a line of JSON and then the copies."""

    place: str = ""
    """The absolute path or the URL at which the ontology was."""
    essence: str = ""
    """The digest of its files when they are unpacked, and their line ends are LF."""
    copies: dict[str, bytes] = field(default_factory=dict, repr=False)
    """Each file that was downloaded, packed, by its URL."""

    @classmethod
    def of(cls, document: Document) -> "Keepsake":
        parts = [part for part in (document, *document.imports) if part.location and is_url(part.location)]
        copies, essence = {part.location or "": _packed(reopen(part)) for part in parts}, ""
        with suppress(ReadError):  # A file that has changed since it was loaded is found out at the next opening.
            essence = digest_of(document, b"\n")
        return cls(document.location or "", essence, copies)

    def to_bytes(self) -> bytes:
        listed = {url: [len(copy), hashlib.sha256(copy).hexdigest()] for url, copy in self.copies.items()}
        header = json.dumps({"place": self.place, "essence": self.essence, "copies": listed})
        return b"".join([header.encode(), b"\n", *self.copies.values()])

    @classmethod
    def from_bytes(cls, content: bytes | None) -> "Keepsake":
        """What is damaged counts as absent."""
        with suppress(ValueError, LookupError, TypeError, AttributeError):
            stream, copies = BytesIO(content or b""), {}
            header = json.loads(stream.readline())
            for url, (length, digest) in header["copies"].items():
                if hashlib.sha256(copy := stream.read(length)).hexdigest() == digest:
                    copies[url] = copy
            return cls(str(header["place"]), str(header["essence"]), copies)
        return cls()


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


def _packed(source: Source) -> bytes:
    with source.open_stored() as stored:
        is_packed = re.match(rb"\x1f\x8b|PK\x03\x04|BZh|\xfd7zXZ", stored.read(5))
        stored.seek(0)
        if is_packed:
            return stored.read()
        with gzip.GzipFile("", "wb", 3, content := BytesIO(), mtime=0) as packed:
            copyfileobj(stored, packed)
    return content.getvalue()
