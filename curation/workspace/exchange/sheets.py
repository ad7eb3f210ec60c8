"""The table whose values a workspace maps. The workspace keeps it, so it can be written with the terms at any time."""

import zlib

from curation.formats.io.streams import Source
from curation.formats.tables.user_table import table_in
from curation.matching import AnnotatedTable
from curation.model import Alignment
from curation.workspace.decisions.outcome import Outcome
from curation.workspace.decisions.state import State
from curation.workspace.storage.journal import Journal


def alignment_of(given: Alignment | AnnotatedTable) -> Alignment:
    return given.alignment if isinstance(given, AnnotatedTable) else given


def keep(journal: Journal, given: Alignment | AnnotatedTable) -> None:
    if isinstance(given, AnnotatedTable) and (source := given._table.source):
        row = source.name, given._table.column, source.used_encoding, zlib.compress(source.read_bytes())
        with journal.store.transaction(writing=True) as connection:
            connection.execute("INSERT INTO sheets VALUES (?, ?, ?, ?)", row)


def reviewed(journal: Journal, state: State) -> AnnotatedTable | None:
    with journal.store.transaction() as connection, journal.store.decoding():
        if (row := connection.execute("SELECT * FROM sheets").fetchone()) is None:
            return None
        name, column, encoding, content = row
        source = Source(name, zlib.decompress(content), encoding=encoding)
    return AnnotatedTable(state.derived(Outcome).alignment, table_in(source, column))
