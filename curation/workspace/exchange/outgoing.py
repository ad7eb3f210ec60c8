"""What a workspace exports."""

import os
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from difflib import unified_diff
from pathlib import Path

from curation.formats import exporting
from curation.formats.alignments import read_set
from curation.formats.io.atomic import together
from curation.formats.io.streams import Source
from curation.formats.mappings import in_place
from curation.formats.mappings.finishing import edited, finished, released, with_version
from curation.formats.mappings.layout import Layout, split_lines
from curation.formats.mappings.provenance import content_hash
from curation.formats.mappings.several import ADDITIONS, by_file
from curation.formats.mappings.slots import OUR_COLUMNS, ROW_SLOTS
from curation.model import Alignment, Mapping
from curation.model.errors import IN_A_CELL, ReadError, UsageError, WorkspaceError, WriteError
from curation.model.mapping_file import MappingFile
from curation.model.wording import counted
from curation.workspace.decisions import log
from curation.workspace.decisions.curators import is_orcid
from curation.workspace.decisions.edition import is_link
from curation.workspace.decisions.outcome import Outcome
from curation.workspace.decisions.state import State
from curation.workspace.releases import set_files
from curation.workspace.releases.comparison import Changes, compare
from curation.workspace.releases.versions import with_versions
from curation.workspace.storage.journal import Journal


@dataclass(frozen=True)
class ExportOptions:
    reviewed_only: bool = False
    rejections: str = "apart"
    columns: Collection[str] = ()
    version: str | None = None

    def __post_init__(self) -> None:
        in_place.check_columns(self.columns)
        if self.rejections not in ("apart", "inside", "omit"):
            raise UsageError(f'rejections is "apart", "inside" or "omit", not {self.rejections!r}.')


def export(
    journal: Journal, state: State, path: str | os.PathLike[str], options: ExportOptions, format: str | None
) -> tuple[Path, ...]:
    apart = exporting.goes_to_its_files(state.alignment, path)
    format = exporting.export_format(path, format=format or ("sssom" if apart else None))
    if apart and format != "sssom":
        raise UsageError(f"The sets are written to a folder as SSSOM/TSV; for {format}, name a file.")
    alignment, written = rows_for(state, options), []
    parts = {Path(path) / name: part for name, part in by_file(alignment).items()} if apart else {Path(path): alignment}
    if apart and state.edition.curated and (additions := Path(path) / ADDITIONS).expanduser().is_file():
        own = parts.get(additions, replace(alignment, mappings=(), files=(), cautions=()))
        parts |= _with_earlier_additions(state, own, additions)
    with together() as drafts:
        for target, rows in parts.items():
            _spare_a_moved_set(journal, state, target.expanduser())
            part, columns = _continued(journal, state, rows, options) if format == "sssom" else (rows, options.columns)
            written.append(exporting.export(part, target, format=format, columns=columns))
            if format != "sssom" or not (file := in_place.file_of(part)):
                continue
            written += [exporting.companion_path(target)] * bool(file.companion)
            if file in set_files.followed(state.edition) and (draft := drafts.get(target.expanduser().resolve())):
                content = Source(target.name, draft, encoding=file.encoding)
                text = "\ufeff" * content.start.startswith(b"\xef\xbb\xbf") + content.read_text()
                with suppress(WorkspaceError):  # It only helps to tell later which changes were the curator's own.
                    journal.note_export(file, len(state.ledger.steps), text.encode())
        beside = Path(path) / set_files.SHARED_REJECTIONS if apart else exporting.rejections_path(written[0])
        if options.rejections == "apart":
            rejected = _rejected(state, alignment, earlier := _earlier_rejections(journal, state, beside))
            # One left by an earlier export must not go on denying what has since been accepted.
            if rejected or earlier or beside.exists():
                columns = {name for one in state.derived(Outcome).rejections for name, _ in one.columns}
                written.append(exporting.export(rejected, beside, columns=columns.intersection(ROW_SLOTS)))
    return tuple(written)


def require_settled(state: State) -> None:
    if disputed := [live for live in state.disputes.values() if live[-1].answer == log.THEIRS]:
        raise WriteError(
            f"Nothing was written: {disputed[0][-1].curator} has changed in {counted(len(disputed), 'row')} that you "
            f"changed too. Your answer on one was: {state.in_words(disputed[0][0])}. {disputed[0][-1].comment} "
            f"Settle those under History.{IN_A_CELL}use ws.settle on each of ws.disagreements."
        )


def rows_for(state: State, options: ExportOptions) -> Alignment:
    inside = options.rejections == "inside"
    rows = state.derived(Outcome).for_export(reviewed_only=options.reviewed_only, with_rejections=inside)
    return with_version(rows, options.version) if options.version else rows


def diff(journal: Journal, state: State, options: ExportOptions) -> str:
    """The lines that an export would change in the file that was read, as `diff -u` shows them."""
    return "".join(
        line.rstrip("\r\n") + "\n"
        for file, written in _rewritten(journal, state, options)
        for name, old, new in (
            (f"the header of {file.name}", file.companion, written.companion),
            (file.name, file.content, written.content),
        )
        if old != new
        for line in unified_diff(split_lines(old.decode()), split_lines(new.decode()), name, name, n=0)
    )


def release_notes(journal: Journal, state: State, options: ExportOptions) -> Changes:
    """Of the very lines that would be written, so that they tell of nothing that has no column."""

    def read(file: MappingFile, content: bytes, companion: bytes) -> Alignment:
        header = Source("header", companion) if companion else None
        return read_set(Source(file.name, content), prefixes=file.prefixes, header=header, curated=file.curated)

    return Changes(
        change
        for file, written in _rewritten(journal, state, options)
        if written[:2] != (file.content, file.companion)
        for change in compare(
            read(file, file.content, file.companion), read(file, *written[:2]), *state.edition.ontologies
        )
    )


def missing_credit(state: State, curator: str, columns: Collection[str]) -> str | None:
    """The column that a set needs before it can name this curator, if it names people by their ORCIDs alone."""
    for file in set_files.followed(state.edition):
        header = next(
            (line for line in split_lines(file.content.decode()) if "subject_id" in line and line[0] != "#"), ""
        )
        present = {slot for slot in set_files.PEOPLE if slot in header or slot in columns}
        if present and not is_orcid(curator) and not any(slot.endswith("_label") for slot in present):
            return min(present).replace("_id", "_label")
    return None


def _rewritten(
    journal: Journal, state: State, options: ExportOptions
) -> Iterator[tuple[MappingFile, in_place.Written]]:
    alignment = rows_for(state, options)
    parts = list(filter(in_place.file_of, by_file(alignment).values() if alignment.files[1:] else [alignment]))
    if not parts:
        raise UsageError("There is no file to compare with: these mappings were not read from one SSSOM/TSV file.")
    for part in parts:
        (file,) = part.files
        on_disk = replace(file, content=set_files.last_written(journal, file))
        rows, columns = _continued(journal, state, part, options)
        yield on_disk, in_place.rewritten(finished(rows), file, columns)


def _with_earlier_additions(state: State, part: Alignment, target: Path) -> dict[Path, Alignment]:
    """The file outlives the workspace that began it, so the rows stay on which this one has no say."""
    if part.files:
        return {}
    earlier = read_set(target, [None if one.is_stub else one for one in state.edition.ontologies])
    asked = {one.about[1] for one in state.ledger.decisions if one.kind == log.NO_MATCH}
    pairs = {row.pair for row in part} | {one.about for one in state.ledger.decisions if one.kind == log.VERDICT}
    others = [row for row in earlier if row.pair not in pairs and (is_link(row) or asked.isdisjoint(row.pair))]
    if not part and len(others) == len(earlier):
        return {}
    return {target: replace(part, mappings=(*part, *others), prefixes=earlier.prefixes | part.prefixes)}


def _spare_a_moved_set(journal: Journal, state: State, target: Path) -> None:
    """Where a set is gone, a file with its rows may be that set, with colleagues' changes that would be lost."""
    for file in set_files.followed(state.edition):
        if not set_files.is_gone(file, journal.store.path) or not target.is_file():
            continue
        with suppress(ReadError):
            found = set_files.read_as(file, Source(target.name, target, encoding=file.encoding), state.edition)
            is_known = found.files[0].content in (b"", file.content) or journal.has_exported(found.files[0].content)
            if not is_known and set_files.shared_rows(file, state.edition, found):
                raise WriteError(
                    f"Nothing was written: {file.name} is no longer where it was, and {target.name} holds another "
                    f"state of it. Take that in under History, or choose another name.{IN_A_CELL}use ws.refresh(path)."
                )


def _continued(
    journal: Journal, state: State, part: Alignment, options: ExportOptions
) -> tuple[Alignment, Collection[str]]:
    """One file's rows, and the columns that it gains. What an earlier export gave the set on disk stays."""
    part, file = with_versions(part, state.edition.revision), in_place.file_of(part)
    if file is None or (content := set_files.last_written(journal, file)) == file.content:
        return part, options.columns
    on_disk = Layout(replace(file, content=content))
    columns = (*options.columns, *(name for name in on_disk.columns if name in (*ROW_SLOTS, *OUR_COLUMNS)))
    version = str(on_disk.metadata.get("mapping_set_version", ""))
    if options.version or released(version) == released(file.version):
        return part, columns
    is_same = in_place.rewritten(finished(with_version(part, version)), file, columns).content == content
    return with_version(part, version if is_same else edited(version, content_hash(part))), columns


def _earlier_rejections(journal: Journal, state: State, target: Path) -> list[Alignment]:
    at_target = [target.expanduser().resolve()] * bool(state.edition.curated)
    try:
        return set_files.rejections(state.edition, journal.store.path, at_target)
    except ReadError as error:
        raise WriteError(f"Nothing was written, since {error}") from None


def _rejected(state: State, alignment: Alignment, earlier: Sequence[Alignment]) -> Alignment:
    stated = {(row.pair, row.relation) for row in alignment if is_link(row)}

    def stays(row: Mapping) -> bool:
        """What this workspace's own curators said is written anew, if they still say it."""
        logged = state.ledger.decisions.get(log.Topic(log.VERDICT, row.pair), ())
        is_ours = any(set_files.is_by(row, one.curator) for one in logged if one.answer == log.REJECT)
        return not is_ours and not ((row.pair, row.relation) in stated and state.is_accepted(row.pair))

    others = dict.fromkeys(row for one in earlier for row in one if stays(row))
    rows = (*others, *state.derived(Outcome).rejections)
    if earlier:
        prefixes = {prefix: iri for one in (alignment, *earlier[::-1]) for prefix, iri in one.prefixes.items()}
        return replace(earlier[0], ontologies=alignment.ontologies, mappings=rows, prefixes=prefixes)
    metadata = {name: value for name, value in alignment.metadata.items() if name == "license"}
    return Alignment(ontologies=alignment.ontologies, mappings=rows, metadata=metadata, prefixes=alignment.prefixes)
