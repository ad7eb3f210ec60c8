"""A table whose columns the user has named, turned into one that the readers understand."""

from collections.abc import Mapping
from io import StringIO

from curation.formats.io.streams import Source
from curation.formats.tables.cells import line_of
from curation.formats.tables.records import column_key
from curation.formats.tables.sheets import columns_seen, read_sheet
from curation.model.errors import ReadError, UsageError
from curation.model.wording import quoted


def renamed(source: Source, columns: Mapping[str, str], meanings: Mapping[str, str]) -> Source:
    """`columns` gives the table's column for each meaning, and `meanings` the name that a reader knows for it.

    The result is held in memory, so a workspace keeps it whole, and needs no record of the naming.
    """
    if not isinstance(columns, Mapping) or not all(isinstance(name, str) for name in columns.values()):
        raise UsageError(f'columns takes a dictionary such as {{"{next(iter(meanings))}": "Code"}}, not {columns!r}')
    if unknown := [meaning for meaning in columns if meaning not in meanings]:
        raise UsageError(f"{unknown[0]!r} is nothing that a column can hold; use {', '.join(meanings)}")
    wanted = {column_key(name): meanings[meaning] for meaning, name in columns.items()}
    sheet = read_sheet(source, lambda keys: wanted.keys() <= set(keys))
    if not sheet.columns:
        names, seen = " and ".join(map(quoted, columns.values())), ", ".join(columns_seen(sheet.columns, sheet.rows))
        raise ReadError(f"{source.name} has no header with {names}. Its columns are: {seen}.")
    taken = set(map(column_key, wanted.values()))
    header = [wanted.get(key := column_key(name)) or "other " * (key in taken) + name for name in sheet.columns]
    lines: dict[int, list[str]] = {row.number: row.cells for row in sheet.rows} | {sheet.header: header}
    comments, text = {row.number: row.cells[0] for row in sheet.comments}, StringIO()
    number = 1
    for place in sorted({*lines, *comments}):
        # Blank lines keep each row's number, for the messages.
        text.write("\n" * (place - number))
        text.write((comments[place] if place in comments else line_of(lines[place], "\t")) + "\n")
        number = place + 1 + "".join(lines.get(place, ())).count("\n")
    result = Source(source.name, text.getvalue().encode(errors="replace"))
    result.warnings.extend([*source.warnings, *sheet.warnings])
    return result
