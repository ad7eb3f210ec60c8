"""Finds the file that an import names: in `catalog-v001.xml`, else among the neighbouring files."""

import posixpath
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import islice
from pathlib import Path
from urllib.parse import unquote

from curation.formats.io import archives
from curation.formats.io.addresses import is_url
from curation.formats.io.safe_xml import parse_xml
from curation.formats.io.streams import Source, checked, from_bytes, path_of_file_url
from curation.formats.owl.readers import reader_of
from curation.model.errors import CurationError
from curation.model.progress import reporting, silent

Fetch = Callable[[str], Source | None]
"""Gives the file at a URL."""

CATALOG = "catalog-v001.xml"
_EXTENSION = re.compile(r"\.(owl|rdfs?|xml|ttl|n3|nt|jsonld|json|owx|ofn|omn|obo)(\.gz|\.zip|\.bz2|\.xz)?$", re.I)
_XML_BASE = "http://www.w3.org/XML/1998/namespace base"
_MOST_NEIGHBOURS = 1000


class _Folder:
    """The folder of a file, on disk or inside its zip archive. Paths are relative to it, with forward slashes."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._members: list[str] = []
        self._inside = ""
        on_disk = source.location and not is_url(source.location)
        self._path = Path(source.location or "").parent if on_disk else None
        with source.open_stored() as stored, suppress(*archives.DAMAGE):
            if stored.read(4) == archives.ZIP and not source.is_workbook:
                with zipfile.ZipFile(stored) as archive:
                    self._members = archives.members(archive)
                    self._inside = posixpath.dirname(archives.main_member(archive, source.name))

    @cached_property
    def neighbours(self) -> list[str]:
        """The files that may be ontologies, here and in the subfolder `imports`."""
        paths = [posixpath.relpath("/" + member, "/" + self._inside) for member in self._members]
        for subfolder in ("", "imports/") if self._path else ():
            with suppress(OSError):
                paths += sorted(subfolder + path.name for path in (self._path / subfolder).iterdir())  # type: ignore[operator]
        return [path for path in paths if _EXTENSION.search(path) and not path.endswith(CATALOG)]

    def open(self, path: str) -> Source | None:
        member = posixpath.normpath(posixpath.join(self._inside, path))
        if member in self._members:
            return Source(posixpath.basename(member), self._source.stored, member=member)
        with suppress(OSError, ValueError):
            if self._path and (file := (self._path / path).resolve()).is_file():
                return Source(file.name, file, str(file))
        return None

    @cached_property
    def catalog(self) -> tuple[dict[str, str], dict[str, str]]:
        """Where each IRI is, and what the beginnings of other IRIs are rewritten to."""
        entries: dict[str, str] = {}
        rewrites: dict[str, str] = {}
        bases = [""]

        def start(name: str, attributes: dict[str, str]) -> None:
            bases.append(attributes.get(_XML_BASE) or bases[-1])
            for table, key, value in ((entries, "name", "uri"), (rewrites, "uriStartString", "rewritePrefix")):
                if key in attributes and value in attributes:
                    target = attributes[value]
                    table.setdefault(attributes[key], target if ":" in target else posixpath.join(bases[-1], target))

        if catalog := self.open(CATALOG):
            try:
                list(parse_xml(catalog, start, lambda _: bases.pop()))
            except CurationError as error:
                self._source.warn(str(error))
        return entries, rewrites

    def catalogued(self, iri: str) -> str | None:
        entries, rewrites = self.catalog
        start = max((start for start in rewrites if iri.startswith(start)), key=len, default=None)
        return entries.get(iri) or (None if start is None else rewrites[start] + iri[len(start) :])


class Resolver:
    def __init__(self, root: Source, *, fetch: Fetch | None) -> None:
        self._root, self._fetch = root, fetch
        self._folders: dict[Source, _Folder] = {}
        self._names: dict[tuple[str | None, str | None], list[str]] = {}

    def find(self, iri: str, importer: Source) -> Source | None:
        """The imported file, if it can be had. Raises `ReadError` if it is there but unusable."""
        folders = [self._folder(source) for source in dict.fromkeys([self._root, importer])]
        found = next((source for source in self._candidates(iri, folders) if source), None)
        if found is not None and found.member:
            return from_bytes(found.read_bytes(), found.name)
        if found is not None:
            return checked(found)
        address = next(filter(None, (folder.catalogued(iri) for folder in folders)), iri)
        address = address if is_url(address) else iri
        return self._fetch(address) if self._fetch and is_url(address) else None

    def _candidates(self, iri: str, folders: list[_Folder]) -> Iterator[Source | None]:
        for folder in folders:
            if (target := folder.catalogued(iri)) and not is_url(target):
                yield folder.open(path_of_file_url(target) if target.startswith("file:") else unquote(target))
        # A relative import. In RDF it has been resolved against the base, `file:///`.
        relative = unquote(iri.removeprefix("file:///"))
        if ":" not in relative and not relative.startswith(("/", "\\")) and _EXTENSION.search(relative):
            yield folders[-1].open(relative)
        wanted = same_ontology(iri)
        stem = unquote(wanted.rpartition("/")[2]).lower()
        named_alike = []
        for folder in folders:
            for path in islice(sorted(folder.neighbours, key=lambda path: _stem(path) != stem), _MOST_NEIGHBOURS):
                source = folder.open(path)
                if source is None or (source.location and source.location == self._root.location):
                    continue
                names = self._names_of(source)
                if wanted in names:
                    yield source
                elif _stem(path) == stem and (not names or iri.startswith("file:")):
                    named_alike.append(source)
        yield from named_alike

    def _names_of(self, source: Source) -> list[str]:
        key = (source.location, source.member)
        if key not in self._names:
            try:
                with reporting(silent):
                    own_iris = reader_of(source).own_iris
                    self._names[key] = [same_ontology(iri) for iri in own_iris(source)] if own_iris else []
            except CurationError:
                self._names[key] = []
        return self._names[key]

    def _folder(self, source: Source) -> _Folder:
        if source not in self._folders:
            self._folders[source] = _Folder(source)
        return self._folders[source]


def same_ontology(iri: str) -> str:
    """The IRI, less what varies between references to one ontology: http or https, the syntax, a final # or /."""
    return _EXTENSION.sub("", re.sub("^https?://", "", iri).rstrip("#/"))


def _stem(path: str) -> str:
    return _EXTENSION.sub("", posixpath.basename(path)).lower()
