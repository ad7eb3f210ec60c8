"""The versions of its ontologies that a set's header names, after a move to a new release."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from msgspec import structs

from curation.formats.mappings.layout import Layout
from curation.formats.mappings.membership import opposite
from curation.model import Alignment, Mapping
from curation.model.mapping_file import MappingFile
from curation.model.ontologies import Ontologies
from curation.model.vocabulary import NO_TERM_FOUND
from curation.workspace.decisions.revision import Revision, Versions

SLOTS = ("subject_source_version", "object_source_version")


def moved_header(old: Alignment, releases: Ontologies) -> dict[str, Any]:
    """That of the alignment as one set."""
    return _with(old.metadata, _new_versions(old.metadata, old.mappings, old.ontologies, releases))


def moved_files(revision: Revision, old: Alignment, releases: Ontologies) -> Revision:
    """Each file has a header of its own, and may have its rows the other way round."""
    versions = dict(revision.versions)
    for file in old.files if old.files[1:] or not old.ontologies.is_pair else ():
        if file.content:
            layout = Layout(file)
            is_swapped = bool(file.inverted)
            new = _new_versions(layout.metadata, layout.written_as.values(), old.ontologies, releases, is_swapped)
            versions[file.name] = versions.get(file.name, {}) | new
    return structs.replace(revision, versions=versions)


def less_overruled(revision: Revision, base: MappingFile, now: MappingFile) -> Revision:
    """A version that a colleague has changed in the file stays as they have it."""
    if not (own := revision.versions.get(now.name)):
        return revision
    before, after = (Layout(file).metadata if file.content else {} for file in (base, now))
    kept = {slot: version for slot, version in own.items() if before.get(slot) == after.get(slot)}
    return structs.replace(revision, versions=revision.versions | {now.name: kept})


def with_versions(part: Alignment, revision: Revision) -> Alignment:
    """One file's rows, as they are to be written back into it."""
    if len(part.files) != 1 or not (own := revision.versions.get(part.files[0].name)):
        return part
    turned = {opposite(slot) if part.files[0].inverted else slot: version for slot, version in own.items()}
    return replace(part, metadata=_with(part.metadata, turned))


def _new_versions(
    header: dict[str, Any], rows: Collection[Mapping], old: Ontologies, releases: Ontologies, is_swapped: bool = False
) -> Versions:
    """For each side that the header speaks of, if its terms are of one ontology and that has a new release."""
    found: Versions = {}
    for end, slot in enumerate(SLOTS):
        terms = () if old.is_pair else {row.pair[end] for row in rows} - {"", NO_TERM_FOUND}
        place, *others = {old.place(iri) for iri in terms} or [end ^ is_swapped if old.is_pair else None]
        is_named = slot in header or slot.removesuffix("_version") in header
        if is_named and place is not None and not others and releases[place] is not old[place]:
            found[slot] = releases[place].version
    return found


def _with(header: dict[str, Any], versions: Versions) -> dict[str, Any]:
    return {slot: value for slot, value in (header | versions).items() if value is not None}
