"""Registers the workbook, whose library is too slow to import for each export."""

from typing import BinaryIO

from curation.formats.mappings.outgoing import AlignmentWriter
from curation.formats.mappings.slots import Table
from curation.model.alignment import Alignment


def _write(alignment: Alignment, file: BinaryIO) -> Table:
    from curation.formats.mappings import workbook

    return workbook.write(alignment, file)


FORMATS = [AlignmentWriter("xlsx", ".xlsx", _write)]
