"""Reading an alignment, whichever tool or spreadsheet wrote it."""

import os
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from curation.formats.limits import DEFAULT_LIMITS, Limits
from curation.formats.mappings import membership, oaei, sssom_json, tables
from curation.formats.mappings.incoming import Incoming, Interpreter
from curation.formats.mappings.report import Report
from curation.formats.streams import Source, open_source
from curation.model.alignment import Alignment
from curation.model.builder import from_axioms
from curation.model.errors import UsageError
from curation.model.ontology import Ontology
from curation.model.progress import Progress, reporting

if TYPE_CHECKING:
    import pandas as pd


def read_alignment(
    source: "str | os.PathLike[str] | Source | pd.DataFrame",
    source_ontology: Ontology | None = None,
    target_ontology: Ontology | None = None,
    *,
    prefixes: dict[str, str] | None = None,
    metadata: str | os.PathLike[str] | None = None,
    limits: Limits = DEFAULT_LIMITS,
    progress: Progress | None = None,
) -> Alignment:
    """Read a file, a URL or a DataFrame. The content tells the format.

    It may be SSSOM (TSV or JSON), the Alignment format, a Bio-ML or LogMap table, CSV or .xlsx. With the two
    ontologies, swapped sides are flipped and absent terms are counted; `.warnings` says what was mended.
    `prefixes` adds to the file's `curie_map`, and `metadata` names an SSSOM header that is in a YAML file of its own.
    A file with faults raises one `ReadError` that names them all.
    """
    ontologies = [ontology for ontology in (source_ontology, target_ontology) if ontology is not None]
    for ontology in ontologies:
        if not isinstance(ontology, Ontology):
            raise UsageError(f"Expected an Ontology, not a {type(ontology).__name__}: read it with load() first")
    with reporting(progress):
        incoming, report = _read(source, None if metadata is None else open_source(metadata, limits=limits), limits)
        incoming.table.prefixes |= prefixes or {}
        interpreter = Interpreter(incoming, report)
        interpreter.borrow_prefixes(ontologies)
        interpreter.check_metadata()
        mappings = interpreter.mappings()
        report.check()
        alignment = Alignment(
            from_axioms("source") if source_ontology is None else source_ontology,
            from_axioms("target") if target_ontology is None else target_ontology,
            tuple(mappings),
            metadata=incoming.table.metadata,
            prefixes=interpreter.prefixes,
            warnings=report.warnings(),
        )
        if not ontologies:
            return alignment
        alignment = membership.oriented(alignment)
        return replace(alignment, warnings=(*alignment.warnings, *membership.absent_terms(alignment)))


def _read(given: Any, metadata: Source | None, limits: Limits) -> tuple[Incoming, Report]:
    if hasattr(given, "iloc") and hasattr(given, "columns"):
        report = Report("The DataFrame")
        return tables.read_frame(given, report), report
    source = open_source(given, limits=limits)
    report = Report(source.name)
    start = source.head.lstrip()
    if start.startswith("<") and not start.startswith(("<http://", "<https://")):
        incoming = oaei.read(source, report)
    elif start.startswith("{") or (start.startswith("[") and start[1:].lstrip().startswith(("{", "[", "]"))):
        incoming = sssom_json.read(source, report)
    else:
        incoming = tables.read_file(source, report, metadata)
    report.notes[:0] = source.warnings
    return incoming, report
