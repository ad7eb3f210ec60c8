"""Several mapping sets as one alignment, and that alignment as the same sets again."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath

from curation.formats.mappings import membership
from curation.formats.mappings.layout import Layout
from curation.formats.mappings.slots import ROW_SLOTS
from curation.model.alignment import Alignment
from curation.model.errors import UsageError
from curation.model.mapping import Mapping
from curation.model.mapping_file import MappingFile, Origin
from curation.model.vocabulary import namespace_of

ADDITIONS = "additions.sssom.tsv"
"""Takes the new rows between two vocabularies that none of the files links."""


def joined(sets: Sequence[Alignment]) -> Alignment:
    """The header keeps what all the sets agree on. Each file gets a name of its own, by which its lines are told."""
    if len(sets) == 1:
        return sets[0]
    files, mappings, warnings, prefixes = list[MappingFile](), list[Mapping](), list[str](), dict[str, str]()
    for one in sets:
        file = one.files[0]
        if file.location and any(
            file.location == other.files[0].location and one == other for other in sets[: len(files)]
        ):
            raise UsageError(f"{file.name} is given twice")
        name = file.name
        while name in (other.name for other in files):
            name = f"{len(files) + 1}-{name}"
        files.append(file := replace(file, name=name, accompanied=True))
        mappings += [replace(row, origin=row.origin and Origin(file, row.origin.line)) for row in one]
        warnings += [f"{name}: {warning}" for warning in one.warnings]
        prefixes = one.prefixes | prefixes
    metadata = {
        slot: value
        for slot, value in sets[0].metadata.items()
        if not slot.startswith("mapping_set_") and all(one.metadata.get(slot) == value for one in sets)
    }
    return Alignment(
        ontologies=sets[0].ontologies,
        mappings=mappings,
        metadata=metadata,
        prefixes=prefixes,
        warnings=tuple(warnings),
        files=tuple(files),
    )


def as_one_set(alignment: Alignment) -> Alignment:
    """What only its own file's header said of a row, such as its licence or its tool, is said in the row."""
    if len(alignment.files) < 2:
        return alignment
    defaults = {}
    for file in alignment.files:
        header = Layout(file).alignment.metadata if file.content else {}
        own = {slot: value for slot, value in header.items() if slot in ROW_SLOTS and slot not in alignment.metadata}
        defaults[file.name] = {slot: value for slot, value in own.items() if slot not in ("confidence", "comment")}
    return alignment.with_mappings(
        membership.with_defaults(row, defaults.get(row.origin.file.name, {})) if row.origin else row
        for row in alignment
    )


def by_file(alignment: Alignment) -> dict[str, Alignment]:
    """Each file's rows, under the name to write them to. A new row joins the file with most rows like it."""
    rows: dict[MappingFile | None, list[Mapping]] = {file: [] for file in alignment.files}
    layouts = {file: Layout(file).alignment for file in alignment.files if file.content}
    linked = {file: Counter(map(_spaces, layouts.get(file) or _own(alignment, file))) for file in alignment.files}
    for row in alignment:
        home = row.origin.file if row.origin and row.origin.file in rows else None
        if home is None:
            home = max(
                (file for file in linked if linked[file][_spaces(row)]),
                default=None,
                key=lambda file: linked[file][_spaces(row)],
            )
        rows.setdefault(home, []).append(row)
    parts: dict[str, Alignment] = {}
    for file, own in rows.items():
        part = replace(
            alignment, mappings=tuple(own), files=(file,) if file else (), cautions=() if parts else alignment.cautions
        )
        if file and file.content:
            named = {slot: value for slot, value in alignment.metadata.items() if slot == "mapping_set_version"}
            part = replace(part, metadata=layouts[file].metadata | named, prefixes=alignment.prefixes | file.prefixes)
        name = ADDITIONS if file is None else PurePath(file.name).name
        name = name if file is None or file.content else f"{name}.sssom.tsv"
        while name in parts:
            name = f"more-{name}"
        parts[name] = part
    return parts


def _own(alignment: Alignment, file: MappingFile) -> list[Mapping]:
    return [row for row in (*alignment, *alignment.removed) if row.origin and row.origin.file == file]


def _spaces(row: Mapping) -> frozenset[str]:
    return frozenset(map(namespace_of, row.pair))
