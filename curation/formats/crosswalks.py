"""Writing an alignment's crosswalk."""

import os
from pathlib import Path

from curation.formats.io.atomic import replacing
from curation.formats.tables.extended_table import as_text, separator_for
from curation.formats.tables.new_workbooks import as_workbook
from curation.model.alignment import Alignment
from curation.model.errors import UsageError, warn


def export_crosswalk(alignment: Alignment, path: str | os.PathLike[str]) -> Path:
    """Write `alignment.crosswalk()` as .csv, .tsv or .xlsx, and give the path.

    >>> curation.export_crosswalk(curation.sample(), "crosswalk.csv").name
    'crosswalk.csv'
    """
    if not isinstance(alignment, Alignment):
        raise UsageError(f"A crosswalk is made of an Alignment, not of a {type(alignment).__name__}")
    separator, frame = separator_for(Path(path)), alignment.crosswalk()
    rows = [list(frame.columns), *frame.to_numpy().tolist()]
    with replacing(path) as file:
        file.write(as_text(rows, separator) if separator else as_workbook(rows))
    for caution in alignment.cautions:
        warn(f"{Path(path).name}: {caution}")
    return Path(path)
