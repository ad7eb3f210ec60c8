"""How a workspace finds its ontologies: by path and hash, or inside itself, as it does whatever was downloaded."""

import gzip
import os
import sqlite3
import zlib
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from hashlib import sha256
from operator import attrgetter
from pathlib import Path

import msgspec

from curation.formats.digests import digest_of, digests_of
from curation.formats.io.addresses import file_name, is_url
from curation.formats.io.streams import Source, open_source, reading
from curation.formats.loading import load_bytes, load_source, reopen
from curation.formats.namesakes import has_local_iris, under_name
from curation.formats.rdf.rdflib_graphs import source_of
from curation.model.errors import IN_A_CELL, ReadError, WorkspaceError, collecting_warnings
from curation.model.ontologies import SIDES
from curation.model.ontology import Ontology
from curation.model.origin import Document
from curation.model.values import SheetSettings, Values
from curation.workspace.storage.places import likely_places, relative
from curation.workspace.storage.user import remember_place, remembered_place

Locator = Ontology | str | os.PathLike[str]


class OntologyUnavailableError(WorkspaceError):
    """An ontology's file has moved or changed since the workspace was saved."""

    def __init__(self, message: str, side: str = "", changed: str = "") -> None:
        super().__init__(message)
        self.side, self.changed = side, changed
        """`changed` is where a file lies that could be taken as a new release."""


@dataclass(frozen=True)
class Pointer:
    """One release of one ontology, as a workspace records it."""

    digest: str
    name: str
    language: str
    file_name: str = ""
    """It can settle the document's format, and the IRIs of a term list."""
    location: str | None = None
    """A URL, or a path from the workspace's folder."""
    content: bytes | None = field(default=None, repr=False)
    """The document itself, where there is no location."""
    content_hash: str = ""
    """Of `content`; else of the files when they are unpacked, and their line ends are LF."""
    encoding: str | None = None
    sheet: str | None = None
    """For a sheet's values: its settings, as JSON. `content` is then the sheet, compressed, unless it was no file."""
    downloads: dict[str, bytes] = field(default_factory=dict, repr=False)
    """Each of its files that came from the web, packed, by its address."""
    values: dict[str, int] = field(default_factory=dict, repr=False)
    """How many rows hold each of a sheet's values."""

    @classmethod
    def to(cls, ontology: Ontology, folder: Path) -> "Pointer":
        origin, names = ontology.origin, (ontology.name, ontology.language)
        if isinstance(ontology, Values):
            return cls._to_values(ontology)
        if isinstance(origin, Document) and origin.location is not None:
            digest, content_hash = origin.known_as or digest_of(origin), ""
            with suppress(ReadError):  # A file that has changed since it was loaded is found out at the next opening.
                content_hash = digest_of(origin, b"\n")
            if not is_url(origin.location):
                remember_place(digest, origin.location)
            parts = (origin, *origin.imports)
            downloads = {one.location: packed(reopen(one)) for one in parts if one.location and is_url(one.location)}
            location = relative(origin.location, folder)
            return cls(digest, *names, origin.name, location, None, content_hash, origin.encoding, None, downloads)
        from curation.formats.exporting import ontology_bytes

        if isinstance(origin, Document) and origin.content and not origin.imports:
            name, content, encoding = origin.name, origin.content, origin.encoding
        else:
            name, content, encoding = f"{ontology.name}.ttl.gz", ontology_bytes(ontology), None
        digest = sha256(content).hexdigest()
        return cls(getattr(origin, "known_as", "") or digest, *names, name, None, content, digest, encoding)

    @classmethod
    def _to_values(cls, values: Values) -> "Pointer":
        """Its `content_hash` tells the sheet: by its bytes, or else by its values."""
        settings, rows = msgspec.json.encode(values.settings).decode(), sorted(values.rows.items())
        own = cls("", values.name, "en", content_hash=_hashed([row for row in rows if row[1]]), sheet=settings)
        if isinstance(file := values.origin, Document) and file.content:
            content = zlib.compress(file.content, 1)
            own = replace(own, file_name=file.name, content=content, content_hash=file.digest, encoding=file.encoding)
        return replace(own, digest=_hashed((own.content_hash, settings, rows)), values=values.rows)

    @classmethod
    def read(cls, connection: sqlite3.Connection, digest: str) -> "Pointer":
        downloads, values = (
            dict(connection.execute(f"SELECT {columns} WHERE ontology = ?", (digest,)))
            for columns in ("address, content FROM downloads", "value, row_count FROM sheet_values")
        )
        pointer = cls(*connection.execute("SELECT * FROM ontologies WHERE digest = ?", (digest,)).fetchone())
        return replace(pointer, downloads=downloads, values=values)

    def write(self, connection: sqlite3.Connection) -> None:
        connection.execute("INSERT OR REPLACE INTO ontologies VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", _row(self))
        for table, rows in (("downloads", self.downloads), ("sheet_values", self.values)):
            own = ((self.digest, *row) for row in rows.items())
            connection.executemany(f"INSERT OR REPLACE INTO {table} VALUES (?, ?, ?)", own)

    def load(self, workspace: Path, side: str) -> Ontology:
        """It makes no request. `side` is the argument of `Workspace.open` that would say where it is."""
        if self.sheet:
            values = Values.of(msgspec.json.decode(self.sheet, type=SheetSettings), self.values)
            if self.content is None:
                return values
            file = Document(None, self.content_hash, "sheet", zlib.decompress(self.content), name=self.file_name)
            return replace(values, origin=replace(file, encoding=self.encoding))
        with reading(self.encoding):
            if self.location is not None:
                return self._found(self.location, workspace, side)
            if not isinstance(self.content, bytes) or sha256(self.content).hexdigest() != self.content_hash:
                raise WorkspaceError(f"{workspace} is damaged in its copy of {self.name}; go back to a copy of it.")
            with collecting_warnings():  # they were given when it was first read, and an absent ontology is empty
                return self._as_known(load_bytes(self.content, self.file_name, language=self.language))

    def given(self, locator: Locator) -> Ontology:
        """What the user offers in this ontology's place. IRIs that hold the file's name keep the earlier name."""
        if isinstance(locator, Values):
            return locator
        if not isinstance(locator, Ontology):
            fetch = open_source if self.downloads.keys() - {self.location} else None
            with reading(otherwise=self.encoding):
                locator = load_source(source_of(locator), self.language, fetch)
        if has_local_iris(locator):
            locator = under_name(locator, self.file_name)
        if not self.is_of(locator):
            return locator
        return self._as_known(locator) if self.location else self.load(Path(), "")

    def named_alike(self, release: Ontology) -> Ontology:
        """A release keeps the name, whatever its file is called. But a name with a number may be that of a version."""
        is_lasting = release.name.startswith(self.name) or not any(map(str.isdigit, self.name))
        is_absent = self.name in SIDES and self.location is None
        is_kept = is_lasting and not (is_absent or self.sheet or release.name == self.name)
        return replace(release, name=self.name) if is_kept else release

    def is_of(self, ontology: Ontology) -> bool:
        """Whether it is this very release, whatever its packing and its line ends."""
        if isinstance(ontology, Values):
            return (Pointer.to(ontology, Path()).content_hash, ontology.name) == (self.content_hash, self.name)
        if not isinstance(origin := ontology.origin, Document) or origin.location is None:
            return Pointer.to(ontology, Path()).digest == self.digest
        return origin.known_as == self.digest or not {self.digest, self.content_hash}.isdisjoint(digests_of(origin))

    def _found(self, location: str, workspace: Path, side: str) -> Ontology:
        call, faults = f'Workspace.open("{workspace.name}", {side}=...)', list[tuple[str, str]]()
        last_seen = remembered_place(self.digest)
        for place in [location] if is_url(location) else likely_places(location, workspace.parent, last_seen):
            try:
                source = replace(self._opened(place), name=self.file_name)
                ontology = load_source(source, self.language, self._opened if self.downloads else None)
            except ReadError as error:
                fault = f"has moved or cannot be read: {error}{IN_A_CELL}say where it is now with {call}."
                faults.append((fault, place * is_url(place)))
                continue
            if self.is_of(ontology):
                return self._as_known(ontology)
            fault = (
                f"has changed since the workspace was saved: {place}, or a file that it imports.{IN_A_CELL}"
                f"give {call} the earlier file to go on as before, or this one to carry your decisions over to it."
            )
            faults.append((fault, place))
        start = f"{'An' if side == 'ontology' else f'The {side}'} ontology of {workspace.name}, {self.name},"
        raise OntologyUnavailableError(f"{start} {faults[0][0]}", side, faults[0][1])

    def _opened(self, place: str) -> Source:
        if not is_url(place):
            return open_source(place)
        if (address := relative(place, Path())) not in self.downloads:
            raise ReadError(f"The workspace holds no copy of {address}.")
        return Source(file_name(address), self.downloads[address], address)

    def _as_known(self, ontology: Ontology) -> Ontology:
        if not isinstance(origin := ontology.origin, Document):
            return ontology
        name = self.name if origin.name == self.file_name else ontology.name
        return replace(ontology, name=name, origin=replace(origin, known_as=self.digest))


_row = attrgetter(*(one.name for one in fields(Pointer)[:9]))


def _hashed(value: object) -> str:
    return sha256(ascii(value).encode()).hexdigest()


def packed(source: Source) -> bytes:
    with source.open_stored() as stored:
        content = stored.read()
    is_packed = content.startswith((b"\x1f\x8b", b"PK\x03\x04", b"BZh", b"\xfd7zXZ"))
    return content if is_packed else gzip.compress(content, 3, mtime=0)
