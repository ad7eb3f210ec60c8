"""Reading an alignment, whichever tool or spreadsheet wrote it."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, cast

from curation.formats.io.decoding import MIXED
from curation.formats.io.limits import Limits
from curation.formats.io.streams import Source, open_source, reading
from curation.formats.mappings import codes, membership, provenance, tables
from curation.formats.mappings.incoming import AlignmentReader, Incoming, Interpreter
from curation.formats.mappings.report import Report
from curation.formats.mappings.several import joined
from curation.formats.mappings.slots import ROW_SLOTS
from curation.formats.namesakes import all_told_apart, told_apart
from curation.formats.registry import fitting
from curation.formats.tables.named_columns import renamed
from curation.model.alignment import Alignment
from curation.model.builder import from_axioms
from curation.model.errors import EncodingError, UsageError, warn
from curation.model.garbage import collector_paused
from curation.model.mapping_file import Fault, MappingFile, Origin
from curation.model.ontologies import SIDES, Ontologies
from curation.model.ontology import Ontology
from curation.model.progress import Progress, reporting

if TYPE_CHECKING:
    import pandas as pd

    Readable = str | os.PathLike[str] | Source | pd.DataFrame

MEANINGS = {
    "subject": "subject_id",
    "object": "object_id",
    "relation": "predicate_id",
    **{slot: slot for slot in ROW_SLOTS},
}
_MOST_WARNINGS_RAISED, _LONGEST_WARNING = 5, 600


def read_alignment(
    source: "Readable | Sequence[Readable]",
    source_ontology: Ontology | None = None,
    target_ontology: Ontology | None = None,
    *more_ontologies: Ontology,
    prefixes: dict[str, str] | None = None,
    metadata: str | os.PathLike[str] | None = None,
    limits: Limits | None = None,
    progress: Progress | None = None,
    curated: bool | None = None,
    columns: dict[str, str] | None = None,
    encoding: str | None = None,
) -> Alignment:
    """Read a file, a URL or a DataFrame, or a list of them as one alignment. The content tells the format.

    It may be SSSOM (TSV or JSON), the Alignment format, a Bio-ML or LogMap table, CSV, .xlsx or SKOS. With the two
    ontologies, swapped sides are flipped and absent terms are counted; `.warnings` says what was mended.
    `prefixes` adds to the file's `curie_map`, and `metadata` names an SSSOM header that is in a YAML file of its own.
    A file with faults raises one `ReadError` that names them all. `curated` overrules the guess whether its rows
    are people's statements, which a workspace never sets aside, or a matcher's output. For a plain table, `columns`
    says what its columns hold, such as `{"subject": "Ours", "object": "Theirs"}`. With three or more ontologies the
    result is a network, in which a row may link any two. `encoding` is that of any file that is not UTF-8.

    >>> mouse, zebrafish = (curation.load(curation.sample_path(name)) for name in ("mouse.ttl", "zebrafish.ttl"))
    >>> curation.read_alignment(curation.sample_path("mouse-zebrafish.sssom.tsv"), mouse, zebrafish)
    <Alignment mouse to zebrafish: 34 mappings>
    """
    given: list[Any] = list(source) if isinstance(source, list | tuple) else [source]
    if not given or (metadata is not None and given[1:]):
        raise UsageError("metadata= is the header of one file" if given else "Give at least one file to read")
    ontologies = [source_ontology, target_ontology, *more_ontologies]
    with reporting(progress), reading(encoding, limits), collector_paused():
        header = None if metadata is None else open_source(metadata)
        if columns:
            given = [with_columns(one, columns) for one in given]
        alignment = joined([read_set(one, ontologies, prefixes, header, curated) for one in given])
    if alignment.warnings:
        more = len(alignment.warnings) - _MOST_WARNINGS_RAISED
        notes = [note[:_LONGEST_WARNING] for note in alignment.warnings[:_MOST_WARNINGS_RAISED]]
        notes += [f"The alignment's .warnings has {more:,} more."] * (more > 0)
        warn(f"{alignment.files[0].name}: " * (len(given) == 1) + " ".join(notes))
    return alignment


def with_columns(given: Any, columns: dict[str, str]) -> Source:
    """A file or a DataFrame, with the columns that the user has named under SSSOM's names."""
    if hasattr(given, "iloc"):
        given = Source("The DataFrame", given.to_csv(sep="\t", index=False).encode())
    return renamed(open_source(given), columns, MEANINGS)


def read_set(
    given: Any,
    given_ontologies: Sequence[Ontology | None] = (None, None),
    prefixes: dict[str, str] | None = None,
    header: Source | None = None,
    curated: bool | None = None,
    *,
    despite_faults: bool = False,
    lenders: Sequence[Ontology] = (),
) -> Alignment:
    """`read_alignment`, with no warning raised.

    `despite_faults` passes over the rows that state nothing legible. `lenders` are only asked for prefixes and codes.
    """
    ontologies = [one for one in given_ontologies if one is not None]
    if given_ontologies[2:]:
        sides = Ontologies(all_told_apart(Ontologies(cast(list[Ontology], given_ontologies))))
    else:
        sides = Ontologies(from_axioms(SIDES[n]) if one is None else one for n, one in enumerate(given_ontologies))
    incoming, report, file = (_read_in_any_encoding if despite_faults else _read)(given, header)
    is_sssom = incoming.table.claims_sssom and not incoming.any_iri
    incoming.table.prefixes |= prefixes or {}
    if incoming.has_codes and (ontologies or lenders):
        codes.look_up(incoming, [*lenders, *sides], report)
    interpreter = Interpreter(incoming, report)
    interpreter.borrow_prefixes([*ontologies, *lenders])
    interpreter.check_metadata()
    read = interpreter.legible_mappings()
    if not despite_faults:
        report.check()
    lines, mappings = [line for line, _ in read], tuple(mapping for _, mapping in read)
    alignment = Alignment(
        ontologies=sides,
        mappings=mappings,
        metadata=incoming.table.metadata,
        prefixes=interpreter.prefixes,
        warnings=report.warnings(),
    )
    if len(ontologies) == 2 and (apart := told_apart(*ontologies)) is not sides[1]:
        uses_them = any(
            mapping.object in apart.numbers and mapping.object not in ontologies[1].numbers for mapping in mappings
        )
        alignment = replace(alignment, ontologies=Ontologies((sides[0], apart))) if uses_them else alignment
    if ontologies:
        alignment = membership.oriented(alignment)
        alignment = replace(alignment, warnings=(*alignment.warnings, *membership.absent_terms(alignment)))
    if curated is None:
        curated = provenance.is_curated(mappings, alignment.metadata, sssom=is_sssom)
    file = replace(
        file,
        content=incoming.content,
        companion=incoming.companion,
        curated=bool(curated),
        published=bool(curated) or provenance.names_a_publisher(alignment.metadata),
        prefixes=dict(alignment.prefixes),
        inverted=frozenset(line for (line, was), now in zip(read, alignment, strict=True) if was.pair != now.pair),
        version=str(alignment.metadata.get("mapping_set_version", "")),
        content_hash=provenance.content_hash(alignment) if incoming.table.claims_sssom else "",
        faults=(*report.faults, *report.doubts),
    )
    for line, mapping in zip(lines, alignment, strict=True):
        object.__setattr__(mapping, "origin", Origin(file, line))  # nobody else has these mappings yet
    return replace(alignment, files=(file,))


def _read_in_any_encoding(given: Any, metadata: Source | None) -> tuple[Incoming, Report, MappingFile]:
    """For an audit. The letters are a guess, so the file is not kept for writing back."""
    source = given if hasattr(given, "iloc") else open_source(given)
    try:
        return _read(source, metadata)
    except EncodingError as error:
        incoming, report, file = _read(replace(source, encoding=MIXED), metadata)
        report.faults.append(Fault(error.line, "", "the file is not UTF-8: save it so, or name its encoding"))
        return replace(incoming, content=b"", companion=b""), report, replace(file, encoding=None)


def _read(given: Any, metadata: Source | None) -> tuple[Incoming, Report, MappingFile]:
    if hasattr(given, "iloc") and hasattr(given, "columns"):
        report = Report("The DataFrame")
        return tables.read_frame(given, report), report, MappingFile(report.name, unit="row")
    source = open_source(given)
    source, report = replace(source, companion=metadata) if metadata else source, Report(source.name)
    incoming = next(filter(None, (reader.read(source, report) for reader in fitting(AlignmentReader, source))))
    report.notes[:0] = source.warnings
    unit = "line" if report.unit == "row" and not source.is_workbook else report.unit
    return (
        incoming,
        report,
        MappingFile(source.name, location=source.location, unit=unit, encoding=source.used_encoding),
    )
