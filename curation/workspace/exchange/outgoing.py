"""What a workspace exports."""

import hashlib
import json
import os
from collections.abc import Collection
from dataclasses import dataclass, replace
from difflib import unified_diff
from pathlib import Path

from curation.formats.io.atomic import together
from curation.formats.io.decoding import encoded
from curation.formats.mappings.slots import ROW_SLOTS
from curation.model import Alignment, Mapping
from curation.model.errors import ReadError, UsageError, WriteError, collecting_warnings
from curation.workspace.decisions import log
from curation.workspace.decisions.outcome import Outcome
from curation.workspace.decisions.state import State
from curation.workspace.storage.journal import Journal


@dataclass(frozen=True)
class ExportOptions:
    reviewed_only: bool = False
    rejections: str = "apart"
    columns: Collection[str] = ()
    version: str | None = None

    def __post_init__(self) -> None:
        if self.rejections not in ("apart", "inside", "omit"):
            raise UsageError(f'rejections is "apart", "inside" or "omit", not {self.rejections!r}.')


def export(
    journal: Journal, state: State, path: str | os.PathLike[str], options: ExportOptions, format: str | None
) -> tuple[Path, ...]:
    from curation.formats import exporting
    from curation.formats.mappings.in_place import file_of
    from curation.formats.mappings.several import by_file

    apart = exporting.goes_to_its_files(state.alignment, path)
    format = exporting.export_format(path, format=format or ("sssom" if apart else None))
    if apart and format != "sssom":
        raise UsageError(f"The sets are written to a folder as SSSOM/TSV; for {format}, name a file.")
    alignment, denials = _outgoing(state, options), state.derived(Outcome).rejections
    parts = {Path(path) / name: part for name, part in by_file(alignment).items()} if apart else {Path(path): alignment}
    written = []
    with together() as drafts:
        for target, part in parts.items():
            own = _earlier_exports(journal, state, place := target.expanduser().resolve())
            written.append(exporting.export(part, target, format=format, columns=options.columns))
            if own is not None:
                journal.note(exports=json.dumps(sorted({*own, _digest(drafts[place])})))
            if format == "sssom" and (file := file_of(part)) and file.companion:
                written.append(exporting.companion_path(target))
        beside = Path(path) / "rejected.sssom.tsv" if apart else exporting.rejections_path(written[0])
        # One left by an earlier export must not go on denying what has since been accepted.
        if options.rejections == "apart" and (denials or beside.exists()):
            columns = {name for one in denials for name, _ in one.columns}.intersection(ROW_SLOTS)
            written.append(exporting.export(_rejected(state, alignment, denials, beside), beside, columns=columns))
    return tuple(written)


def diff(state: State, options: ExportOptions) -> str:
    """The lines that an export would change in the file that was read, as `diff -u` shows them."""
    from curation.formats.mappings import in_place
    from curation.formats.mappings.several import by_file

    in_place.check_columns(options.columns)
    alignment = _outgoing(state, options)
    parts = by_file(alignment).values() if alignment.files[1:] else ()
    return "".join(_diff(part, options) for part in list(filter(in_place.file_of, parts)) or [alignment])


def _diff(alignment: Alignment, options: ExportOptions) -> str:
    from curation.formats.mappings import in_place
    from curation.formats.mappings.finishing import finished
    from curation.formats.mappings.layout import split_lines

    if (file := in_place.file_of(alignment)) is None:
        raise UsageError("There is no file to compare with: these mappings were not read from one SSSOM/TSV file.")
    written = in_place.rewritten(finished(alignment), file, options.columns)
    parts = (
        (f"the header of {file.name}", file.companion, written.companion),
        (file.name, file.content, written.content),
    )
    return "".join(
        line.rstrip("\r\n") + "\n"
        for name, old, new in parts
        if old != new
        for line in unified_diff(split_lines(old.decode()), split_lines(new.decode()), name, name, n=0)
    )


def _outgoing(state: State, options: ExportOptions) -> Alignment:
    inside = options.rejections == "inside"
    rows = state.derived(Outcome).for_export(reviewed_only=options.reviewed_only, with_rejections=inside)
    return replace(rows, metadata=rows.metadata | ({"mapping_set_version": options.version} if options.version else {}))


def _earlier_exports(journal: Journal, state: State, place: Path) -> list[str] | None:
    """If `place` is where a curated set was read, the digests of what was exported there. Others' work is refused."""
    files = state.edition.proposals.files
    file = next((one for one in files if one.curated and one.content and one.location == str(place)), None)
    if file is None:
        return None
    with journal.store.decoding():
        own: list[str] = json.loads(journal.settings().get("exports", "[]"))
    if place.is_file() and _digest(place) not in (
        *own,
        hashlib.sha256(encoded(file.content.decode(), file.encoding)).hexdigest(),
    ):
        raise WriteError(
            f"{place.name} has changed since this workspace read it, and writing over it would undo those changes. "
            "Export under another name, and merge the two."
        )
    return own


def _digest(path: Path) -> str:
    from curation.formats.io.streams import Source

    return hashlib.sha256(Source(path.name, path).read_bytes()).hexdigest()


def _rejected(state: State, alignment: Alignment, denials: tuple[Mapping, ...], path: Path) -> Alignment:
    """A curated set outlives its workspaces, so the rejections that others left beside it stay."""
    from curation.formats.alignments import read_alignment

    if state.edition.curated and path.exists():
        try:
            with collecting_warnings():
                earlier = read_alignment(path, *alignment.ontologies)
        except ReadError as error:
            raise WriteError(f"Nothing was written, since {error}") from None
        if others := [one for one in earlier if log.Topic(log.VERDICT, one.pair) not in state.ledger.decisions]:
            prefixes = alignment.prefixes | earlier.prefixes
            return replace(earlier, mappings=(*others, *denials), prefixes=prefixes)
    metadata = {name: value for name, value in alignment.metadata.items() if name == "license"}
    return Alignment(ontologies=alignment.ontologies, mappings=denials, metadata=metadata, prefixes=alignment.prefixes)
