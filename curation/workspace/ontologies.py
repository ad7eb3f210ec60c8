"""How a workspace finds its two ontologies: by relative path and hash, or inside itself."""

import gzip
import hashlib
import os
import sqlite3
import zlib
from dataclasses import dataclass, field, replace
from pathlib import Path

from curation.model.errors import ReadError, UsageError, WorkspaceError
from curation.model.ontology import Ontology
from curation.model.origin import Document

SIDES = ("source", "target")
Locator = Ontology | str | os.PathLike[str]
_WEB = ("http://", "https://")


class OntologyUnavailableError(WorkspaceError):
    """An ontology's file has moved or changed since the workspace was saved."""


@dataclass(frozen=True)
class Pointer:
    digest: str
    name: str
    language: str
    location: str | None
    """A URL, or a path from the workspace's folder with forward slashes."""
    content: bytes | None = field(default=None, repr=False)
    """The gzipped document, where there is no location."""

    @classmethod
    def to(cls, ontology: Ontology, folder: Path) -> "Pointer":
        origin = ontology.origin
        if isinstance(origin, Document) and origin.location is not None:
            return cls(_digest(origin), ontology.name, ontology.language, _relative(origin.location, folder))
        from curation.formats.exporting import ontology_bytes

        content = ontology_bytes(ontology)
        digest = hashlib.sha256(content).hexdigest()
        return cls(digest, ontology.name, ontology.language, None, gzip.compress(content, mtime=0))

    @classmethod
    def read(cls, connection: sqlite3.Connection, digest: str) -> "Pointer":
        return cls(*connection.execute("SELECT * FROM ontologies WHERE digest = ?", (digest,)).fetchone())

    def write(self, connection: sqlite3.Connection) -> None:
        row = self.digest, self.name, self.language, self.location, self.content
        connection.execute("INSERT OR REPLACE INTO ontologies VALUES (?, ?, ?, ?, ?)", row)

    def load(self, workspace: Path, side: str) -> Ontology:
        from curation.formats.loading import load, load_bytes

        if self.location is None:
            try:
                content = gzip.decompress(self.content or b"")
            except (OSError, EOFError, zlib.error) as error:
                raise WorkspaceError(f"{workspace} is damaged: its copy of {self.name} cannot be read.") from error
            return replace(load_bytes(content, self.name), name=self.name, language=self.language)
        place = self.location if self.location.startswith(_WEB) else os.path.normpath(workspace.parent / self.location)
        start = f"The {side} ontology of {workspace.name}, {self.name},"
        call = f'Workspace.open("{workspace.name}", {side}=...)'
        try:
            ontology = load(place, language=self.language)
        except ReadError as error:
            raise OntologyUnavailableError(
                f"{start} has moved or cannot be read: {error}\nSay where it is now: {call}."
            ) from error
        if not isinstance(ontology.origin, Document) or _digest(ontology.origin) != self.digest:
            raise OntologyUnavailableError(
                f"{start} has changed since the workspace was saved: {place}, or a file that it imports.\n"
                f"Give {call} the earlier file to go on as before, or this one to carry your decisions over to it."
            )
        return ontology

    def given(self, locator: Locator) -> Ontology:
        """What the user offers in this ontology's place."""
        from curation.formats.loading import load

        return locator if isinstance(locator, Ontology) else load(locator, language=self.language)


def side_number(side: str) -> int:
    if side not in SIDES:
        raise UsageError(f'side is "source" or "target", not {side!r}.')
    return SIDES.index(side)


def _digest(document: Document) -> str:
    if not document.imports:
        return document.digest
    digests = [document.digest, *sorted(imported.digest for imported in document.imports)]
    return hashlib.sha256(" ".join(digests).encode()).hexdigest()


def _relative(location: str, folder: Path) -> str:
    if location.startswith(_WEB):
        return location
    try:
        return Path(os.path.relpath(location, folder)).as_posix()
    except ValueError:  # on another drive
        return Path(location).as_posix()
