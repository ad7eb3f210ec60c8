"""Next month's sheet is a new release of the values."""

from dataclasses import replace
from typing import Any

from msgspec import structs

from curation.formats.tables.user_table import open_table
from curation.matching import AnnotatedTable
from curation.matching.values.cells import values_in
from curation.model import Ontology
from curation.model.errors import UsageError, warn
from curation.model.values import Values
from curation.model.vocabulary import NO_TERM_FOUND
from curation.model.wording import counted, quoted
from curation.workspace.decisions.edition import Pair, is_link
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


def typed_over(state: State, values: Ontology) -> set[Pair]:
    """The unreviewed proposals for which a returned sheet has something else. A decision stays, which is said."""
    found, unheeded = set[Pair](), set[str]()
    answers = values.answers if isinstance(values, Values) and values is not state.edition.ontologies[0] else ()
    for answer in answers:
        rows = [*state.edition.proposals.involving(answer.subject), *state.proposals.involving(answer.subject)]
        if any((row.pair, row.relation) == (answer.pair, answer.relation) for row in rows):
            continue
        accepted = {row.pair for row in rows if state.is_accepted(row.pair)}
        if answer.pair in accepted or (accepted and answer.object == NO_TERM_FOUND):
            unheeded.add(values.label(answer.subject))
        elif not accepted:
            found.update(row.pair for row in rows if is_link(row) and row.pair not in state.rulings)
    if unheeded:
        warn(
            f"The sheet has another relation, or “no match”, for {counted(len(unheeded), 'value')} with an accepted "
            f"term, such as {quoted(min(unheeded))}. What was decided here stays."
        )
    return found
