"""Writing an alignment's crosswalk."""

import os
from pathlib import Path

from curation.formats.io.atomic import replacing
from curation.formats.tables.extended_table import as_text
from curation.formats.tables.new_workbooks import as_workbook
from curation.model.alignment import Alignment
from curation.model.errors import UsageError, warn

_SEPARATORS = {".csv": ",", ".tsv": "\t"}


def check_crosswalk_name(path: str | os.PathLike[str]) -> None:
    if Path(path).suffix.lower() not in (*_SEPARATORS, ".xlsx"):
        raise UsageError(f"A crosswalk is a table: end the name {Path(path).name} in .csv, .tsv or .xlsx")


def export_crosswalk(alignment: Alignment, path: str | os.PathLike[str]) -> Path:
    """Write `alignment.crosswalk()` as .csv, .tsv or .xlsx, and give the path.

    >>> curation.export_crosswalk(curation.sample(), "crosswalk.csv").name
    'crosswalk.csv'
    """
    if not isinstance(alignment, Alignment):
        raise UsageError(f"A crosswalk is made of an Alignment, not of a {type(alignment).__name__}")
    check_crosswalk_name(path)
    frame, separator = alignment.crosswalk(), _SEPARATORS.get(Path(path).suffix.lower())
    rows = [list(frame.columns), *frame.to_numpy().tolist()]
    with replacing(path) as file:
        file.write(as_text(rows, separator) if separator else as_workbook(rows))
    for caution in alignment.cautions:
        warn(f"{Path(path).name}: {caution}")
    return Path(path)
