"""What a panel shows, and what its buttons do.

`body()` gives the page as HTML, and a button names an `@action` method of the view or of one of its parts. A view
knows nothing of the browser: a `Panel` carries its page there and the clicks back.
"""

from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from curation.formats.io.streams import reading
from curation.model.errors import EncodingError
from curation.present.markup import Html
from widgets.framework.elements import (
    Call,
    button,
    cells,
    encoded,
    for_a_panel,
    join,
    note,
    prose,
    row,
    spacer,
    table,
    tag,
)

T = TypeVar("T")
Method = TypeVar("Method", bound=Callable[..., object])
_ENCODINGS = {
    "windows-1252": "Western European",
    "windows-1250": "Central European",
    "windows-1251": "Cyrillic",
    "windows-1253": "Greek",
    "windows-1254": "Turkish",
    "windows-1255": "Hebrew",
    "windows-1256": "Arabic",
    "windows-1257": "Baltic",
    "mac-roman": "Western European, from a Mac",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
}


class Host(NamedTuple):
    """What a view may ask of the panel that shows it."""

    refresh: Callable[[], None] = lambda: None
    """Redraw soon, or when next shown. Any thread may call this, however often."""
    postponed: Callable[[], bool] = lambda: False
    """Whether a slow part of the page should wait for a further redraw, which then follows this one."""
    download: Callable[[Path], None] = lambda _: None


def action(method: Method) -> Method:
    """Let the browser call this method."""
    method.is_action = True  # type: ignore[attr-defined]
    return method


class View:
    """Subclasses write `body`, and keep what was typed or chosen in `fields`."""

    title = ""

    def __init__(self, **fields: str) -> None:
        self.fields, self.host, self.message = fields, Host(), Html("")
        self._pages: dict[str, int] = {}
        self._parts: list[object] = []

    def part(self, part: T) -> T:
        """Let the browser call the actions of a component that this view is built from."""
        self._parts.append(part)
        return part

    def action_named(self, name: str) -> Callable[..., object]:
        for owner in (self, *self._parts):
            if hasattr(method := getattr(owner, name, None), "is_action"):
                return method  # type: ignore[return-value]
        raise TypeError(f"{name} is not an action")

    def body(self) -> Html:
        raise NotImplementedError

    def frame(self, body: Html) -> Html:
        """The whole page: the last action's message, then the body."""
        return join(tag(".message", self.message, role="status"), body)

    def shown(self) -> None:
        """Called whenever the panel comes into sight."""

    def close(self) -> None:
        """Let go of whatever is followed."""

    def exclusive(self) -> AbstractContextManager[object]:
        """Held during each action and redraw."""
        return nullcontext()

    def changed(self, name: str) -> None:
        """Called when the user has changed a field."""

    def say(self, *content: object, tone: str = "") -> None:
        """Show a message above the body, until the next action."""
        parts = [prose(part) if type(part) is str else part for part in content]
        self.message = tag(f".notice.{tone}", parts)

    def cancel_button(self) -> Html:
        """For a question put with `say`: any action takes the message away."""
        return button("Cancel", self.redraw)

    def text_field(
        self,
        name: str,
        label: str,
        *,
        live: bool = False,
        bare: bool = False,
        submit: Call | None = None,
        **attributes: object,
    ) -> Html:
        """A `live` field redraws the panel as one types; any other is read when a button is pressed.

        The label of a `bare` one is only for screen readers.
        """
        field = tag(
            "input",
            type="text",
            value=self.fields[name],
            autocomplete="off",
            spellcheck="false",
            data_field=name,
            data_live=live,
            data_submit=submit and encoded(submit),
            **attributes,
        )
        return tag("label.field.wide", tag("span.unseen" if bare else "span", label), field)

    def choice_field(self, name: str, label: str, options: dict[str, str]) -> Html:
        """A drop-down list; `options` gives the text for each value."""
        chosen = self.fields[name]
        listed = (tag("option", text, value=value, selected=value == chosen) for value, text in options.items())
        field = tag("select", listed, value=chosen, data_field=name, data_live=True, aria_label=label)
        return tag("label.field", tag("span", label), field)

    def paged_table(
        self, name: str, header: Iterable[object], items: Sequence[T], draw: Callable[[T], Html], *, size: int = 10
    ) -> Html:
        """One page of `items`. Only those on it are drawn or sent, so `items` may be long and lazy."""
        page = min(self.page_of(name), max(len(items) - 1, 0) // size)
        rows = [draw(items[place]) for place in range(page * size, min((page + 1) * size, len(items)))]
        return self.table_page(name, header, rows, page=page, size=size, total=len(items))

    def table_page(
        self, name: str, header: Iterable[object], rows: list[Html], *, page: int, size: int, total: int
    ) -> Html:
        """Rows that were paged elsewhere, by `page_of(name)`, with the buttons that turn the page."""
        if not rows:
            return note("Nothing matches. Clear the search, or choose another filter.")
        last = (total - 1) // size
        turns = {"First": 0, "Previous": max(page - 1, 0), "Next": min(page + 1, last), "Last": last}
        pager = row(
            tag("span.note", f"{page * size + 1:,} to {page * size + len(rows):,} of {total:,}"),
            spacer(),
            (
                button(text, self.turn, name, to, look="quiet", disabled=to == page, aria_label=f"{text} page")
                for text, to in turns.items()
            ),
        )
        return tag(".paged", table(header, rows), last > 0 and pager, data_table=name)

    def pager(self, name: str, size: int) -> Callable[[int], None]:
        """A function that turns to the page with the item of that rank."""
        return lambda rank: self.turn(name, rank // size)

    def page_of(self, name: str) -> int:
        return self._pages.get(name, 0)

    @action
    def turn(self, name: str, page: int) -> None:
        self._pages[name] = page

    @action
    def set_field(self, name: str, value: str) -> None:
        if self.fields.get(name) != value:
            self.fields[name] = value
            self._pages.clear()
            self.changed(name)

    def ask_for_encoding(self, error: EncodingError, call: list[Any]) -> None:
        """Show the line at fault as each usual encoding reads it. Picking one makes the call again."""
        readings: dict[str, str] = {}
        for encoding in _ENCODINGS:
            with suppress(UnicodeError):
                readings.setdefault(error.sample.decode(encoding), encoding)
        rows = (
            cells(button(_ENCODINGS[name], self.with_encoding, name, call), tag("bdi", text))
            for text, name in readings.items()
        )
        self.say(
            tag(".stack", prose(for_a_panel(error)), tag("b", "Which of these reads right?"), table((), rows)),
            tone="error",
        )

    @action
    def with_encoding(self, encoding: str, call: list[Any]) -> None:
        with reading(encoding):
            self.action_named(call[0])(*call[1:])

    @action
    def redraw(self) -> None:
        """Nothing: every action ends in a redraw."""

    @action
    def try_again(self) -> None:
        """After a page that failed or was cancelled: let go of the mapping that may have caused it."""
        for part in self._parts:
            getattr(part, "close_mapping", lambda: None)()
