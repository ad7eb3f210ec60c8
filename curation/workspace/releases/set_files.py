"""A curated set's file as it now is, and the earlier state of it from which that descends."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from curation.formats.alignments import read_set
from curation.formats.exporting import rejections_path
from curation.formats.io.addresses import is_url
from curation.formats.io.decoding import encoded
from curation.formats.io.streams import Source, open_source, reading
from curation.formats.mappings.provenance import content_hash
from curation.model import Alignment, Mapping
from curation.model.errors import ReadError, warn
from curation.model.mapping_file import MappingFile, Origin
from curation.model.stubs import is_at_hand
from curation.workspace.decisions.curators import UNNAMED
from curation.workspace.decisions.edition import Edition
from curation.workspace.storage.journal import Journal
from curation.workspace.storage.places import likely_places, relative

PEOPLE = ("author_id", "author_label", "reviewer_id", "reviewer_label")
SHARED_REJECTIONS = "rejected.sssom.tsv"
"""Those of several sets in one folder."""
_OWN_COPY = "so the workspace's own copy stands for it. If the set has changed since, give its file under History."


def followed(edition: Edition) -> list[MappingFile]:
    return [file for file in edition.proposals.files if file.curated and edition.job.is_audited]


def place_of(file: MappingFile, workspace: Path) -> Path | None:
    """None if it came from the web, or is gone."""
    if not file.location or is_url(file.location):
        return None
    place = Path(likely_places(relative(file.location, workspace.parent), workspace.parent)[0])
    return place if place.is_file() else None


def is_gone(file: MappingFile, workspace: Path) -> bool:
    return bool(file.location and not is_url(file.location) and not place_of(file, workspace))


def rejections(edition: Edition, workspace: Path, also: Iterable[Path] = ()) -> list[Alignment]:
    """A curated set outlives its workspaces, so the rejections that lie beside it count, as do those in `also`."""
    sets = [place for file in followed(edition) if (place := place_of(file, workspace))]
    shared = [one.with_name(SHARED_REJECTIONS) for one in sets if edition.proposals.files[1:]]
    ontologies = [None if one.is_stub else one for one in edition.ontologies]
    places = dict.fromkeys([*shared, *map(rejections_path, sets), *also])
    return [read_set(place, ontologies) for place in places if place.is_file()]


def people_of(row: Mapping) -> str:
    return "|".join(text for slot, text in row.columns if slot in PEOPLE)


def is_by(row: Mapping, curator: str) -> bool:
    """A row that names nobody may be anyone's."""
    return (curator or UNNAMED).removeprefix("orcid:") in people_of(row) or not people_of(row)


def rows_of(file: MappingFile, edition: Edition) -> list[Mapping]:
    return [row for row in edition.proposals if row.origin and row.origin.file == file]


def last_written(journal: Journal, file: MappingFile) -> bytes:
    """The set's content: that of the workspace's own export, if that is what lies on disk."""
    place = place_of(file, journal.store.path)
    on_disk = place and Source(file.name, place).read_bytes()
    exports = (content for _, content in journal.exports(file))
    return next((one for one in exports if encoded(one.decode(), file.encoding) == on_disk), file.content)


def if_changed(
    journal: Journal, edition: Edition, file: MappingFile, given: str | None = None, *, online: bool = False
) -> Alignment | None:
    """The set as it now is, or as in the `given` place; None if that is what the workspace read, or wrote.

    One from the web is asked for only when `online`.
    """
    place = given or place_of(file, journal.store.path)
    if not given and is_gone(file, journal.store.path):
        warn(f"{file.name} is no longer where it was, {_OWN_COPY}")
    elif place is None and file.location and online:
        try:
            now = if_changed(journal, edition, file, file.location)
        except ReadError as error:  # Its key, for one, is not stored.
            warn(f"{str(error).rstrip('.')}, {_OWN_COPY}")
            return None
        if now is None or shared_rows(file, edition, now):
            return now
        warn(f"{file.location} now gives another set, {_OWN_COPY}")
    if place is None:
        return None
    with reading(otherwise=file.encoding):
        source = open_source(place)
        # An export that is on the web has been handed back, so it is taken in like any other change.
        own = [file.content, *(content for _, content in journal.exports(file) if not is_url(str(place)))]
        is_same = source.read_bytes() in (encoded(content.decode(), file.encoding) for content in own)
        if is_same and not file.companion and not given:
            return None
        now = read_as(file, source, edition)
    if not file.content:
        is_same = content_hash(now) == content_hash(rows_of(file, edition))
    is_same &= now.files[0].companion == file.companion
    return None if is_same and (not given or source.location == file.location) else now


def shared_rows(file: MappingFile, edition: Edition, other: Alignment) -> int:
    pairs = {row.pair for row in other}
    return sum(row.pair in pairs for row in rows_of(file, edition))


def read_as(file: MappingFile, source: Source, edition: Edition) -> Alignment:
    """Under the name that the workspace has for it, and with what had to be supplied the first time."""
    ontologies = [one if is_at_hand(one) else None for one in edition.ontologies]
    try:
        found = read_set(source, ontologies, curated=True)
    except ReadError:
        header = Source("header", file.companion) if file.companion else None
        found = read_set(source, ontologies, file.prefixes, header, curated=True)
    own = replace(found.files[0], name=file.name, accompanied=file.accompanied)
    rows = (replace(row, origin=row.origin and Origin(own, row.origin.line)) for row in found)
    return replace(found, mappings=tuple(rows), files=(own,))


def ancestor(journal: Journal, edition: Edition, file: MappingFile, now: MappingFile) -> tuple[Alignment, int]:
    """The set as the workspace read it, or as one of its exports: whichever differs from `now` in the fewest lines.

    With it comes the number of steps whose decisions it holds.
    """
    if not file.content:
        return replace(edition.proposals, mappings=tuple(rows_of(file, edition))), 0
    lines = set(now.content.splitlines())
    states = [(0, file.content), *reversed(journal.exports(file))]
    steps, content = min(states, key=lambda state: len(lines.symmetric_difference(state[1].splitlines())))
    header = Source("header", file.companion) if file.companion else None
    return read_as(file, Source(file.name, content, companion=header), edition), steps
