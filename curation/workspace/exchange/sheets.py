"""The table whose values a workspace maps. The workspace keeps it, so it can be written with the terms at any time."""

from dataclasses import replace

from curation.formats.io.streams import Source
from curation.formats.tables.user_table import table_in
from curation.matching import AnnotatedTable
from curation.model import Alignment
from curation.model.origin import Document
from curation.model.values import Values
from curation.workspace.decisions.outcome import Outcome
from curation.workspace.decisions.state import State


def alignment_of(given: Alignment | AnnotatedTable) -> Alignment:
    return given.alignment if isinstance(given, AnnotatedTable) else given


def reviewed(state: State) -> AnnotatedTable | None:
    values = state.edition.ontologies[0]
    if not (isinstance(values, Values) and isinstance(file := values.origin, Document) and file.content):
        return None

    settings = values.settings
    source = Source(file.name, file.content, encoding=file.encoding)
    table, _ = table_in(source, [column.name for column in settings.columns], settings.worksheets)
    return AnnotatedTable(replace(table, as_shown=settings.as_shown), state.derived(Outcome).alignment, values)
