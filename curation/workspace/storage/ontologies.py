"""How a workspace finds its ontologies: by path and hash, or inside itself, as it does whatever was downloaded."""

import hashlib
import os
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

from curation.formats.io.addresses import file_name, is_url, without_credentials
from curation.formats.io.limits import DEFAULT_LIMITS, Limits
from curation.formats.io.streams import Source, open_source, reading
from curation.formats.keepsakes import Keepsake, digest_of, digests_of
from curation.formats.loading import load_bytes, load_source
from curation.formats.namesakes import has_local_iris, under_name
from curation.formats.rdf.rdflib_graphs import source_of
from curation.model.errors import IN_A_CELL, CurationError, ReadError, WorkspaceError, collecting_warnings, warn
from curation.model.ontology import Ontology
from curation.model.origin import Document

Locator = Ontology | str | os.PathLike[str]
_GLANCE = Limits(timeout_seconds=5, attempts=1)
"""For looking whether there is a new release, which must not hold up the work."""


class OntologyUnavailableError(WorkspaceError):
    """An ontology's file has moved or changed since the workspace was saved."""

    def __init__(self, message: str, side: str = "", changed: str = "") -> None:
        super().__init__(message)
        self.side, self.changed = side, changed
        """`changed` is where a file lies that could be taken as a new release."""


@dataclass
class Pointer:
    digest: str
    name: str
    language: str
    file_name: str
    """It can settle the document's format, and the IRIs of a term list."""
    location: str | None
    """A URL, or a path from the workspace's folder with forward slashes."""
    content: bytes | None = field(default=None, repr=False)
    """The document itself, where there is no location; else a `Keepsake`, which the first release did not store."""
    fetch_imports: bool = False
    watching: bool = field(default=False, compare=False)
    """Whether to look for a new release: not if the workspace has moved on already, or is about to."""

    @classmethod
    def to(cls, ontology: Ontology, folder: Path) -> "Pointer":
        origin = ontology.origin
        if isinstance(origin, Document) and origin.location is not None:
            fetched = any(is_url(imported.location or "") for imported in origin.imports)
            digest, location = origin.known_as or digest_of(origin), _relative(origin.location, folder)
            content = Keepsake.of(origin).to_bytes()
            return cls(digest, ontology.name, ontology.language, origin.name, location, content, fetched)
        from curation.formats.exporting import ontology_bytes

        if isinstance(origin, Document) and origin.content and not origin.imports:
            file_name, content = origin.name, origin.content
        else:
            file_name, content = f"{ontology.name}.ttl.gz", ontology_bytes(ontology)
        return cls(hashlib.sha256(content).hexdigest(), ontology.name, ontology.language, file_name, None, content)

    @classmethod
    def read(cls, connection: sqlite3.Connection, digest: str) -> "Pointer":
        latest = "SELECT instr(source || ' ' || target, digest) > 0 FROM editions ORDER BY number DESC LIMIT 1"
        return cls(*connection.execute(f"SELECT *, ({latest}) FROM ontologies WHERE digest = ?", (digest,)).fetchone())

    def write(self, connection: sqlite3.Connection) -> None:
        row = self.digest, self.name, self.language, self.file_name, self.location, self.content, self.fetch_imports
        connection.execute("INSERT OR REPLACE INTO ontologies VALUES (?, ?, ?, ?, ?, ?, ?)", row)

    def load(self, workspace: Path, side: str) -> Ontology:
        if self.location is None:
            if not isinstance(self.content, bytes) or hashlib.sha256(self.content).hexdigest() != self.digest:
                raise WorkspaceError(f"{workspace} is damaged in its copy of {self.name}; go back to a copy of it.")
            with collecting_warnings():  # they were given when it was first read, and an absent ontology is empty
                return replace(load_bytes(self.content, self.file_name, language=self.language), name=self.name)
        start = f"{'An' if side == 'ontology' else f'The {side}'} ontology of {workspace.name}, {self.name},"
        call = f'Workspace.open("{workspace.name}", {side}=...)'
        keepsake, faults = Keepsake.from_bytes(self.content), list[tuple[str, str]]()
        for place, opened in self._ways(self.location, workspace.parent, keepsake):
            try:
                source = replace(opened(place), name=self.file_name)
                ontology = load_source(source, self.language, opened if self.fetch_imports else None)
            except ReadError as error:
                faults.append((f"has moved or cannot be read: {error}{IN_A_CELL}say where it is now with {call}.", ""))
                continue
            if self.is_of(ontology):
                ontology = self._as_known(ontology)
                if not keepsake.copies and (is_url(place) or self.fetch_imports):
                    self._keep_inside(ontology, workspace)
                if self.watching and is_url(place) and self._is_superseded(place):
                    offer = f"{call.replace('...', repr(place))} carries your decisions over to it."
                    going_on = "Until you move to it, under History, the work goes on as before."
                    warn(f"{start} has a new release at {place}. {going_on}{IN_A_CELL}{offer}", stacklevel=2)
                return ontology
            fault = (
                f"has changed since the workspace was saved: {place}, or a file that it imports.{IN_A_CELL}"
                f"give {call} the earlier file to go on as before, or this one to carry your decisions over to it."
            )
            faults.append((fault, place))
        fault, changed = faults[-1 if is_url(self.location) else 0]
        raise OntologyUnavailableError(f"{start} {fault}", side, changed)

    def given(self, locator: Locator) -> Ontology:
        """What the user offers in this ontology's place. IRIs that hold the file's name keep the earlier name."""
        self.watching = False
        if not isinstance(locator, Ontology):
            fetch = open_source if self.fetch_imports else None
            locator = load_source(source_of(locator), self.language, fetch)
        if has_local_iris(locator):
            locator = under_name(locator, self.file_name)
        return self._as_known(locator) if self.is_of(locator) else locator

    def is_of(self, ontology: Ontology) -> bool:
        """Whether it is this very release, whatever its packing and its line ends."""
        if not isinstance(origin := ontology.origin, Document) or origin.location is None:
            return Pointer.to(ontology, Path()).digest == self.digest
        own = {self.digest, self.location and Keepsake.from_bytes(self.content).essence}
        return origin.known_as == self.digest or not own.isdisjoint(digests_of(origin))

    def _as_known(self, ontology: Ontology) -> Ontology:
        if not isinstance(origin := ontology.origin, Document):
            return ontology
        name = self.name if origin.name == self.file_name else ontology.name
        return replace(ontology, name=name, origin=replace(origin, known_as=self.digest))

    def _ways(self, location: str, folder: Path, keepsake: Keepsake) -> Iterator[tuple[str, Callable[[str], Source]]]:
        """Where the ontology may be, and how to get at it and its imports: the network comes last."""

        def from_copies(address: str) -> Source:
            if not is_url(address):
                return open_source(address)
            if not (copy := keepsake.copies.get(address) or keepsake.copies.get(without_credentials(address))):
                raise ReadError(f"The workspace holds no copy of {without_credentials(address)}.")
            return Source(file_name(address), copy, address)

        for place in [location] if is_url(location) else _places(location, folder, keepsake.place):
            yield place, from_copies
            if is_url(place) or self.fetch_imports:
                yield place, open_source

    def _keep_inside(self, ontology: Ontology, workspace: Path) -> None:
        """A workspace that is read-only or busy goes without, until it is next opened."""
        address = f"{workspace.absolute().as_uri()}?mode=rw"
        with (
            suppress(sqlite3.Error, ReadError),
            closing(sqlite3.connect(address, 0, uri=True)) as connection,
            connection,
        ):
            content = Pointer.to(ontology, workspace.parent).content
            connection.execute("UPDATE ontologies SET content = ? WHERE digest = ?", (content, self.digest))
            self.content = content

    def _is_superseded(self, url: str) -> bool:
        """What cannot be had or read, such as a maintenance page, is no release."""

        def fetch(address: str) -> Source:
            with reading(limits=_GLANCE):
                return replace(open_source(address), limits=DEFAULT_LIMITS)

        with suppress(CurationError):
            there = load_source(fetch(url), self.language, fetch if self.fetch_imports else None, quiet=True)
            lacks_imports = self.fetch_imports and there.reading.missing_imports
            return len(there) > 0 and not lacks_imports and not self.is_of(there)
        return False


def _places(location: str, folder: Path, last_seen: str) -> list[str]:
    """Those that exist. A workspace is sent with its ontologies in one folder, or copied without them to another."""
    noted = Path(os.path.normpath(folder / location))
    tail = Path(*(part for part in PurePosixPath(location).parts if part != ".."))
    places = [noted, folder / noted.name, Path(last_seen), *(above / tail for above in (folder, *folder.parents))]
    return [place for place in dict.fromkeys(map(str, places)) if os.path.isfile(place)] or [str(noted)]  # noqa: PTH113


def _relative(location: str, folder: Path) -> str:
    if is_url(location):
        return location
    try:
        return Path(os.path.relpath(location, folder)).as_posix()
    except ValueError:  # on another drive
        return Path(location).as_posix()
