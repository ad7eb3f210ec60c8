"""Next month's sheet is a new release of the values."""

from dataclasses import replace
from typing import Any

from msgspec import structs

from curation.formats.tables.user_table import open_table
from curation.matching import AnnotatedTable
from curation.matching.values.cells import values_in
from curation.model.errors import UsageError
from curation.model.values import Values
from curation.workspace.decisions.state import State


def next_values(state: State, table: Any) -> Values:
    """Those of another sheet, read as the present one was. The earlier values stay, and with them their answers."""
    old, target = state.edition.ontologies
    assert isinstance(old, Values)
    if isinstance(table, AnnotatedTable):
        table = table._table.frame if table._table.source is None else table._table.source
    names, titles = [column.name for column in old.settings.columns], old.settings.worksheets
    try:
        own = open_table(table, names, titles)
    except UsageError:
        if not titles:
            raise
        own, titles = open_table(table, names), ()  # January's worksheet may be called February now
    answered = {*state.matches, *state.unmatched, *(one.subject for one in state.proposals if one._stance == "accept")}
    settings = structs.replace(old.settings, worksheets=titles, as_shown=True)
    new = values_in(own, settings, target, [old.label(iri) for iri in answered if iri in old.numbers])
    return replace(Values.of(settings, dict.fromkeys(old.rows, 0) | new.rows), origin=new.origin, answers=new.answers)
