"""The table whose values a workspace maps. The workspace keeps it, so it can be written with the terms at any time."""

import base64
import json
import zlib

from curation.formats.io.streams import Source
from curation.formats.tables.user_table import table_in
from curation.matching import AnnotatedTable
from curation.model import Alignment, Mapping
from curation.model.vocabulary import NO_TERM_FOUND
from curation.workspace.decisions.state import State
from curation.workspace.storage.journal import Journal


def alignment_of(given: Alignment | AnnotatedTable) -> Alignment:
    return given.alignment if isinstance(given, AnnotatedTable) else given


def keep(journal: Journal, given: Alignment | AnnotatedTable) -> None:
    if isinstance(given, AnnotatedTable) and (source := given._table.source):
        content = base64.b64encode(zlib.compress(source.read_bytes())).decode()
        journal.note(sheet=json.dumps([source.name, given._table.column, content]))


def reviewed(journal: Journal, state: State) -> AnnotatedTable | None:
    if (kept := journal.settings().get("sheet")) is None:
        return None
    with journal.store.decoding():
        name, column, content = json.loads(kept)
        source = Source(name, zlib.decompress(base64.b64decode(content)))
    mapped = {mapping.subject for mapping in state.alignment}
    unmatched = (Mapping(iri, NO_TERM_FOUND) for iri in sorted(state.unmatched - mapped))
    return AnnotatedTable(state.alignment.with_mappings((*state.alignment, *unmatched)), table_in(source, column))
