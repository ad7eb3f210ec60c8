"""`load`: any ontology file, URL or rdflib graph as an `Ontology`, with its imports."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from curation.formats import parse_cache
from curation.formats.imports import Fetch, Resolver, same_ontology
from curation.formats.io.addresses import without_credentials
from curation.formats.io.limits import Limits
from curation.formats.io.streams import Source, from_bytes, open_source, reading
from curation.formats.owl.collector import Collector
from curation.formats.owl.readers import reader_of
from curation.formats.parse_cache import Entry, Import
from curation.formats.rdf.rdflib_graphs import source_of
from curation.formats.tables.named_columns import renamed
from curation.formats.tables.term_lists import MEANINGS
from curation.model.errors import IN_A_CELL, LimitError, ReadError, UsageError, warn
from curation.model.garbage import collector_paused
from curation.model.ontology import Ontology
from curation.model.origin import Document
from curation.model.progress import Progress, Stage, reporting
from curation.model.wording import counted

if TYPE_CHECKING:
    import rdflib

_MOST_WARNINGS_RAISED = 3
_ALIGNMENT = re.compile(r"<(?:\w++:)?Alignment[\s>].*?<(?:\w++:)?entity1[\s>]", re.DOTALL)


@dataclass(frozen=True)
class _Loaded(Document):
    source: Source | None = field(default=None, compare=False, repr=False)
    """It has the limits, and keeps a download's file from being removed."""


def load(
    source: "str | os.PathLike[str] | Source | rdflib.Graph",
    *,
    language: str = "en",
    fetch_imports: bool = False,
    limits: Limits | None = None,
    progress: Progress | None = None,
    columns: dict[str, str] | None = None,
    encoding: str | None = None,
) -> Ontology:
    """Read an ontology from a path, a URL or an rdflib graph. Its content tells its format.

    `language` is the one in which labels are shown. Imports are looked for beside the file, and downloaded only with
    `fetch_imports`. What was mended, skipped or missing is in the result's `warnings`. For a list of terms,
    `columns` says what its columns hold, such as `{"id": "Nr", "label": "Description"}`. `encoding` is that
    of any file that is not UTF-8.

    >>> mouse = curation.load(curation.sample_path("mouse.ttl"))
    >>> [term.label for term in mouse.terms()][:2]
    ['anatomical entity', 'anatomical structure']
    """
    with reporting(progress), reading(encoding, limits):
        opened, fetch = source_of(source), open_source if fetch_imports else None
        return load_source(renamed(opened, columns, MEANINGS) if columns else opened, language, fetch)


def load_bytes(content: bytes, name: str, *, language: str = "en", limits: Limits | None = None) -> Ontology:
    """As `load`, for the content of a file called `name`."""
    with reading(limits=limits):
        return load_source(from_bytes(content, name), language)


def reopen(document: Document) -> Source:
    """The very bytes that were read, to stream them again. A download is not repeated."""
    read = document.source if isinstance(document, _Loaded) else None
    source = replace(read or Source("ontology", document.content or b""), warnings=[])
    if read and source.digest != document.digest:
        raise ReadError(f"{document.location} has changed since it was loaded. Load it again.")
    return source


def load_source(source: Source, language: str, fetch: Fetch | None = None, *, quiet: bool = False) -> Ontology:
    """`fetch` gets the imports that are not beside the file."""
    if not isinstance(language, str):
        raise UsageError(f"language must be a tag such as 'en', not {language!r}")
    # These concern the naming of its columns, not the content, so they stay out of the cache.
    passing = list(source.warnings)
    resolver = Resolver(source, fetch=fetch)
    with collector_paused(), reading(source.encoding, source.limits):
        entry = parse_cache.recall(source)
        found = _same_imports(entry.imports, source, resolver) if entry else None
        if entry is None or found is None:
            source.warnings.clear()
            entry, found = _read(source, resolver)
            with Stage(f"Caching {source.name}"):
                parse_cache.remember(source, entry)
    imported = [
        _document(one, record.format)
        for one, record in zip(found[1:], entry.imports, strict=True)
        if one and record.format
    ]
    encoding = next((one.used_encoding for one in found if one and one.used_encoding), None)
    origin = replace(_document(source, entry.format), imports=tuple(imported), encoding=encoding)
    notes = (*passing, *entry.ontology.warnings)
    if notes and not quiet:
        more = len(notes) - _MOST_WARNINGS_RAISED
        rest = [f"The ontology's .warnings has {more:,} more."] * (more > 0)
        warn(" ".join([*notes[:_MOST_WARNINGS_RAISED], *rest]))
    return replace(
        entry.ontology, origin=origin, language=language, reading=replace(entry.ontology.reading, warnings=notes)
    )


def _document(source: Source, found: str) -> Document:
    content, encoding = source.stored if isinstance(source.stored, bytes) else None, source.used_encoding
    return _Loaded(source.location, source.digest, found, content, name=source.name, encoding=encoding, source=source)


def _same_imports(imports: list[Import], root: Source, resolver: Resolver) -> list[Source | None] | None:
    """The main source and that of each import, if all are as they were."""
    found: list[Source | None] = [root]
    for record in imports:
        try:
            source = resolver.find(record.iri, found[record.importer] or root)
        except ReadError:
            return None
        if (source and source.digest) != record.digest:
            return None
        found.append(source)
    return found


def _read(root: Source, resolver: Resolver) -> tuple[Entry, list[Source | None]]:
    """An import that fails halfway has left a part of itself behind, so the reading starts again without it."""
    if "heterogeneity/alignment" in root.head and _ALIGNMENT.search(root.head[:20_000]):
        raise ReadError(f"{root.name} is an alignment, not an ontology.")
    faults: dict[str, str] = {}
    while True:
        try:
            return _read_all(root, resolver, faults)
        except _BadImport:
            continue
        except RecursionError:
            raise LimitError(f"{root.name} is refused: it is nested deeper than Python can follow.") from None


class _BadImport(Exception):
    pass


def _read_all(root: Source, resolver: Resolver, faults: dict[str, str]) -> tuple[Entry, list[Source | None]]:
    collector, root_reader = Collector(), reader_of(root)
    root_reader.collect(root, collector)
    identity = collector.iri, collector.version
    found: list[Source | None] = [root]
    records: list[Import] = []
    missing: list[str] = []
    seen = {same_ontology(iri) for iri in identity if iri}
    wanted = [(iri, 0) for iri in collector.imports]
    for iri, importer in wanted:
        if same_ontology(iri) in seen:
            continue
        seen.add(same_ontology(iri))
        source, read_as, collector.imports = None, None, []
        try:
            source = None if iri in faults else resolver.find(iri, found[importer] or root)
            if source and all(one is None or one.digest != source.digest for one in found):
                if not (reader := reader_of(source)).own_iris:
                    raise ReadError(f"{source.name} is in no ontology format.")
                reader.collect(source, collector)
                read_as = reader.name
        except ReadError as error:
            faults[iri] = str(error)
            raise _BadImport from None
        found.append(source)
        # No file has the digest "", so an import that failed is tried again at the next load.
        records.append(Import(iri, importer, source.digest if source else "" if iri in faults else None, read_as))
        wanted += [(inner, len(records)) for inner in collector.imports]
        missing += [iri] * (source is None)
    while collector.unfinished:
        collector.unfinished.popitem()[1].finish()
    collector.iri, collector.version = identity
    collector.warnings[:0] = [warning for source in found if source for warning in source.warnings]
    collector.warnings += _about_imports(root, missing, faults)
    with Stage(f"Indexing {root.name}"):
        ontology = collector.build(root.stem, tuple(missing))
    if not len(ontology) and not len(ontology.properties):
        ontology = _without_terms(ontology, root, collector.has_header)
    return Entry(ontology, root_reader.name, records), found


def _about_imports(root: Source, missing: list[str], faults: dict[str, str]) -> Iterator[str]:
    if absent := [without_credentials(iri) for iri in missing if iri not in faults]:
        yield (
            f"{root.name} was read without {counted(len(absent), 'import')} that could not be found: "
            f"{', '.join(absent[:10])}{', ...' * (len(absent) > 10)}. Put each beside it, or name it in "
            f"catalog-v001.xml.{IN_A_CELL}load with fetch_imports=True to download them."
        )
    for iri, fault in faults.items():
        yield f"{root.name} was read without its import {without_credentials(iri)}: {fault}"


def _without_terms(ontology: Ontology, source: Source, has_header: bool) -> Ontology:
    if not has_header and not len(ontology.iris):
        raise ReadError(" ".join([f"{source.name} holds no ontology: it has no terms.", *ontology.warnings[:2]]))
    notes = (*ontology.warnings, f"{source.name} has no classes or properties that are in use.")
    return replace(ontology, reading=replace(ontology.reading, warnings=notes))
