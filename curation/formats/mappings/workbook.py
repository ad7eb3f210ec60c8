"""The workbook in which colleagues give their verdicts."""

from collections.abc import Iterator
from typing import Any, BinaryIO

from curation.formats.mappings import header, slots
from curation.formats.mappings.outgoing import AlignmentWriter, sssom_table
from curation.formats.mappings.returned import NAME, as_sent
from curation.formats.mappings.slots import Record, Table
from curation.formats.mappings.tables import AS_SENT, SENTENCE
from curation.formats.tables.new_workbooks import LAST_ROW, LONGEST_TEXT, filled, letters_of
from curation.formats.tables.workbooks import as_shown
from curation.model.alignment import Alignment
from curation.model.errors import WriteError
from curation.model.mapping import Mapping
from curation.model.progress import track
from curation.present.markup import printable

_FIRST = {
    SENTENCE: 70,
    slots.VERDICT: 11,
    "comment": 30,
    NAME: 18,
    "subject_id": 22,
    "subject_label": 32,
    "predicate_id": 18,
    "object_id": 22,
    "object_label": 32,
}
"""The columns that a colleague needs, with their widths."""
_MOST_ROWS = LAST_ROW - 1
_PROMPT = "accept or reject the sentence, say unsure, or set what the second term is to the first: broad means broader."


def write(alignment: Alignment, file: BinaryIO) -> Table:
    """Rows stay in the alignment's order. Every cell but a confidence is text, so nothing becomes a formula or date."""
    from openpyxl import Workbook

    if len(alignment) > _MOST_ROWS:
        raise WriteError(f"A worksheet holds {_MOST_ROWS:,} mappings, not {len(alignment):,}: export a slice, or TSV.")
    table = sssom_table(alignment, sort=False)
    columns = list(dict.fromkeys([*_FIRST, *table.columns, *slots.REQUIRED, AS_SENT]))
    workbook = Workbook(write_only=True)
    _prepare(workbook.create_sheet("mappings"), columns, len(alignment))
    workbook.create_sheet("metadata")

    def rows() -> Iterator[list[str | float]]:
        for mapping, record in zip(alignment, track(table.records, "Writing the workbook"), strict=True):
            row = record | {SENTENCE: _sentence(alignment, mapping, record), AS_SENT: as_sent(record, len(alignment))}
            yield [_cell(column, row.get(column, ""), table) for column in columns]

    file.write(filled(workbook, [rows(), [[_cell("metadata", line, table)] for line in header.comment_lines(table)]]))
    return table


def _prepare(sheet: Any, columns: list[str], rows: int) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font, PatternFill
    from openpyxl.worksheet.datavalidation import DataValidation

    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{letters_of(len(columns))}{rows + 1}"
    titles = []
    for place, column in enumerate(columns, 1):
        dimension = sheet.column_dimensions[letters_of(place)]
        dimension.width = _FIRST.get(column, 24)
        dimension.number_format = "General" if column == "confidence" else "@"
        dimension.hidden = column == AS_SENT
        titles.append(title := WriteOnlyCell(sheet, printable(column)))
        title.data_type = "s"
        title.font = Font(bold=True)
        title.fill = PatternFill("solid", fgColor="FFF2CC" if column in (slots.VERDICT, "comment", NAME) else "E7E6E6")
    checks = {
        slots.VERDICT: DataValidation("list", f'"{",".join(slots.VERDICTS)}"', showErrorMessage=True, prompt=_PROMPT),
        NAME: DataValidation(prompt="Your name or ORCID. Once is enough, in any row."),
    }
    for column, check in checks.items():
        check.allow_blank = check.showInputMessage = True
        letter = letters_of(columns.index(column) + 1)
        check.add(f"{letter}2:{letter}{max(rows, 1) + 1}")
        sheet.data_validations.append(check)
    sheet.append(titles)


def _sentence(alignment: Alignment, mapping: Mapping, record: Record) -> str:
    labels = {mapping.subject: record.get("subject_label"), mapping.object: record.get("object_label")}
    return mapping.sentence(lambda iri: labels[iri] or alignment.label(iri))


def _cell(column: str, text: str, table: Table) -> str | float:
    if len(text) > LONGEST_TEXT and column != SENTENCE:
        table.left_out[f"the end of a {column} longer than {LONGEST_TEXT:,} characters"] += 1
    return float(text) if column == "confidence" and text and as_shown(float(text)) == float(text) else text


FORMATS = [AlignmentWriter("xlsx", ".xlsx", write)]
