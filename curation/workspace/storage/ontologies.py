"""How a workspace finds its two ontologies: by relative path and hash, or inside itself."""

import hashlib
import os
import sqlite3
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
    file_name: str
    """It can settle the document's format, and the IRIs of a term list."""
    location: str | None
    """A URL, or a path from the workspace's folder with forward slashes."""
    content: bytes | None = field(default=None, repr=False)
    """The document itself, where there is no location."""
    fetch_imports: bool = False

    @classmethod
    def to(cls, ontology: Ontology, folder: Path) -> "Pointer":
        origin = ontology.origin
        if isinstance(origin, Document) and origin.location is not None:
            fetched = any((imported.location or "").startswith(_WEB) for imported in origin.imports)
            location = _relative(origin.location, folder)
            return cls(_digest(origin), ontology.name, ontology.language, origin.name, location, fetch_imports=fetched)
        from curation.formats.exporting import ontology_bytes

        if isinstance(origin, Document) and origin.content and not origin.imports:
            file_name, content = origin.name, origin.content
        else:
            file_name, content = f"{ontology.name}.ttl.gz", ontology_bytes(ontology)
        return cls(hashlib.sha256(content).hexdigest(), ontology.name, ontology.language, file_name, None, content)

    @classmethod
    def read(cls, connection: sqlite3.Connection, digest: str) -> "Pointer":
        return cls(*connection.execute("SELECT * FROM ontologies WHERE digest = ?", (digest,)).fetchone())

    def write(self, connection: sqlite3.Connection) -> None:
        row = self.digest, self.name, self.language, self.file_name, self.location, self.content, self.fetch_imports
        connection.execute("INSERT OR REPLACE INTO ontologies VALUES (?, ?, ?, ?, ?, ?, ?)", row)

    def load(self, workspace: Path, side: str) -> Ontology:
        from curation.formats.loading import load, load_bytes

        if self.location is None:
            if not isinstance(self.content, bytes) or hashlib.sha256(self.content).hexdigest() != self.digest:
                raise WorkspaceError(f"{workspace} is damaged in its copy of {self.name}; go back to a copy of it.")
            return replace(load_bytes(self.content, self.file_name, language=self.language), name=self.name)
        place = _place(self.location, workspace.parent)
        start = f"The {side} ontology of {workspace.name}, {self.name},"
        call = f'Workspace.open("{workspace.name}", {side}=...)'
        try:
            ontology = load(place, language=self.language, fetch_imports=bool(self.fetch_imports))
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

        if isinstance(locator, Ontology):
            return locator
        return load(locator, language=self.language, fetch_imports=bool(self.fetch_imports))


def side_number(side: str) -> int:
    if side not in SIDES:
        raise UsageError(f'side is "source" or "target", not {side!r}.')
    return SIDES.index(side)


def _digest(document: Document) -> str:
    if not document.imports:
        return document.digest
    digests = [document.digest, *sorted(imported.digest for imported in document.imports)]
    return hashlib.sha256(" ".join(digests).encode()).hexdigest()


def _place(location: str, folder: Path) -> str:
    """Whoever is sent a workspace with its ontologies tends to put them all into one folder."""
    if location.startswith(_WEB):
        return location
    noted = Path(os.path.normpath(folder / location))
    beside = folder / noted.name
    return str(beside if beside.exists() and not noted.exists() else noted)


def _relative(location: str, folder: Path) -> str:
    if location.startswith(_WEB):
        return location
    try:
        return Path(os.path.relpath(location, folder)).as_posix()
    except ValueError:  # on another drive
        return Path(location).as_posix()
