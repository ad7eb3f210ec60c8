"""A preview on the page."""

from curation.present.markup import Html, counted
from curation.workspace.decisions.preview import Preview
from widgets.framework.elements import bullets, cells, folded, join, note, prose, table, tag

_ROWS_LISTED = 200


def effect_labels(preview: Preview, *, mild: bool = False) -> Html:
    """A few words for each side effect, to stand beside a button."""
    return join(
        tag(f"span.effect.{'good' if one.welcome else 'bad'}", "✓ " if one.welcome else "⚠ ", one.text)
        for one in preview.effects(mild=mild)
    )


def in_full(preview: Preview) -> Html:
    """Every kind of effect in a sentence, above the list of all that it befalls."""
    rows = preview.rows()
    listed = table((), (cells(effect, prose(what)) for effect, what in rows[:_ROWS_LISTED]))
    more = len(rows) > _ROWS_LISTED and note(f"and {len(rows) - _ROWS_LISTED:,} more")
    return join(
        bullets(preview.sentences()), bool(rows) and folded(f"List {counted(len(rows), 'effect')}", listed, more)
    )
