"""What every panel is: a widget whose page is written in the kernel.

`body()` gives the page as HTML, and each button names an `@action` method. What is typed or chosen is in `fields`.
`current()` says what is on show and `turn_to()` shows something else; those two keep the trait `selected` true.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import partial
from typing import Any, ClassVar, TypeVar

import anywidget
import traitlets

from curation.formats.io.streams import reading
from curation.model.errors import EncodingError, UsageError
from curation.present.markup import Html
from widgets.framework import assets
from widgets.framework import elements as ui
from widgets.framework.connection import Connection
from widgets.framework.elements import Call, button, encoded, hotkey, join, tag

T = TypeVar("T")
Method = TypeVar("Method", bound=Callable[..., object])

_PIXELS_DRAWN = 800
"""Of a list, so much is drawn on either side of the row in the middle."""
_MOVES = "arrowdown j", "arrowup k", "pagedown", "pageup", "home", "end"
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


def action(method: Method) -> Method:
    """Let the browser call this method."""
    method.is_action = True  # type: ignore[attr-defined]
    return method


class Panel(anywidget.AnyWidget):
    title: ClassVar[str] = ""
    takes: ClassVar[tuple[type, ...]] = ()
    """What `selected` can be set to."""
    selected: Any = traitlets.Any(None, help="What is on show. Observe it, set it or link it.")
    _esm = assets.static("graph.js", "patch.js", "lists.js", "window.js", "panel.js")
    _css = assets.static("style.css", "desk.css")
    _page: Any = traitlets.Dict({"html": "", "answered": None}).tag(sync=True)
    _progress = traitlets.Dict().tag(sync=True)

    def __init__(self, **fields: str) -> None:
        # On a small screen it is lower, so that its buttons are in sight between JupyterLab's own bars.
        super().__init__(layout={"height": "clamp(520px, 100vh - 130px, 680px)"})
        self.fields, self.message = defaultdict(str, fields), Html("")
        self.chosen: Any = None
        """What is selected, in a panel that keeps no other account of that."""
        self.dialog: Callable[[], Html] | None = None
        """Draws a question over the page, until an action answers it."""
        self.bench: Any = None
        """The workbench that holds it, if one does."""
        self._connection, self._announced = Connection(self), object()
        self._pages: dict[str, int] = {}
        self._windows: dict[str, tuple[str, int]] = {}

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: shown in JupyterLab>"

    # What a panel says of itself.

    def body(self) -> Html:
        raise NotImplementedError

    def current(self) -> Any:
        return self.chosen

    def turn_to(self, wanted: Any) -> None:
        """Show one of the things that it `takes`."""
        self.chosen = wanted

    def accepts(self, wanted: object) -> bool:
        return isinstance(wanted, self.takes)

    def shown(self) -> None:
        """Called whenever the panel comes into sight."""

    def changed(self, name: str) -> None:
        """Called when the user has changed a field."""

    def exclusive(self) -> AbstractContextManager[object]:
        """Held during each action and redraw."""
        return nullcontext()

    def page(self, tabs: Html) -> Html:
        return self.frame(tabs, self.body())

    def frame(self, tabs: Html, body: Html, name: str = "", *parts: object) -> Html:
        """The header, the last action's message, the body and any question.

        The further `parts` stand in the header, under it, and at the bottom.
        """
        tools, above, below = parts or (None, None, None)
        dismiss = button("✕", self.dismiss, look="quiet", aria_label="Dismiss")
        message = tag(".message", self.message and tag("div", self.message), self.message and dismiss, role="status")
        asked = self.dialog and tag(".dialog", message, self.dialog(), hotkey("escape", self.dismiss), role="dialog")
        window = tag("button.button.quiet.window", tag("span", "Full window"), tag("span", "Notebook"), type="button")
        top = tag("header.top", tag("bdi.work", name or "ontocurate", title=name), tabs, ui.spacer(), tools, window)
        parts = top, tag(".notices", not asked and [above, message]), tag(".body", body, data_id=self.title), below
        return join(tag(".desk", parts, data_panel=self.title, inert=bool(asked)), asked and tag(".veil", asked))

    # What the workbench does otherwise.

    @property
    def front(self) -> "Panel":
        return self

    def panel_named(self, title: str) -> "Panel":
        return self

    def tabs(self) -> Html:
        return tag("span.own-title", self.title)

    # The selection.

    @traitlets.default("selected")
    def _first_selected(self) -> object:
        with self.exclusive():
            return self.current()

    @traitlets.validate("selected")
    def _select(self, proposal: Any) -> object:
        if (wanted := proposal["value"]) is not self._announced:
            if wanted is not None and not self.accepts(wanted):
                takes = " or ".join(kind.__name__ for kind in self.takes)
                raise UsageError(f"{type(self).__name__} cannot show {wanted!r}: give it a {takes} of its own work.")
            with self.exclusive():
                if wanted is not None:
                    self.turn_to(wanted)
                self._announced = self.current()
            self.refresh()
        return self._announced

    def announce(self) -> None:
        """Bring `selected` up to date. A fault in a user's observer must not stop the panel."""
        self._announced = self.current()
        try:
            self.selected = self._announced
        except Exception as error:
            self.front.say(f"A function that follows the selection failed: {error!r}", tone="warning")

    # Actions.

    def refresh(self) -> None:
        """Redraw soon, or when next shown. Any thread may call this, however often."""
        self._connection.refresh()
        if self.bench and self.bench.front is self:
            self.bench.refresh()

    def act(self, name: str, *arguments: object) -> None:
        method = getattr(self, name, None) or getattr(self.bench, name, None)
        if not (method and hasattr(method, "is_action")):
            raise TypeError(f"{name} is not an action")
        asked, self.message = self.dialog, Html("")
        try:
            method(*arguments)
        except EncodingError as error:
            self._ask_for_encoding(error, [name, *arguments])
        if self.dialog is asked and method not in (self.redraw, self.turn, self.set_field):
            self.dialog = None

    def say(self, *content: object, tone: str = "") -> None:
        """Show a message above the body, until the next action."""
        self.message = tag(f".notice.{tone}", (ui.prose(part) if type(part) is str else part for part in content))

    def ask(self, title: str, content: object, *answers: object) -> None:
        """Open a `dialog` that never changes."""
        drawn = self.question(title, content, *answers)
        self.dialog = lambda: drawn

    def clear(self, *names: str) -> None:
        self.fields.update(dict.fromkeys(names, ""))

    def tell_browser(self, message: dict[str, str], *buffers: bytes) -> None:
        Connection.active.widget.send(message, list(buffers))

    def scroll(self, name: str, middle: int) -> None:
        self._windows[name] = self._windows.get(name, ("", 0))[0], middle

    @action
    def set_field(self, name: str, value: str) -> None:
        if self.fields[name] != value:
            self.fields[name] = value
            self._pages.clear()
            self.changed(name)

    @action
    def turn(self, name: str, page: int) -> None:
        self._pages[name] = page

    @action
    def redraw(self) -> None:
        """Nothing: every action ends in a redraw."""

    @action
    def dismiss(self) -> None:
        """Nothing: an action takes the message and the question away."""

    @action
    def start_over(self) -> None:
        """Let go of what is on show, as after a page that failed."""

    @action
    def with_encoding(self, encoding: str, call: list[Any]) -> None:
        self.dialog = None
        with reading(encoding):
            self.act(*call)

    def _ask_for_encoding(self, error: EncodingError, call: list[Any]) -> None:
        """The line at fault as each usual encoding reads it. Picking one makes the call again."""
        readings: dict[str, str] = {}
        for encoding in _ENCODINGS:
            with suppress(UnicodeError):
                readings.setdefault(error.sample.decode(encoding), encoding)
        rows = (
            ui.cells(button(_ENCODINGS[name], self.with_encoding, name, call), tag("bdi", text))
            for text, name in readings.items()
        )
        self.ask("Which of these reads right?", [ui.note(ui.for_a_panel(error)), ui.table((), rows)])

    # Elements that have a state.

    def question(self, title: str, content: object, *answers: object) -> Html:
        """What a `dialog` draws."""
        buttons = ui.row(answers, button("Cancel" if answers else "Close", self.dismiss))
        return join(tag("h2", ui.prose(title)), ui.scrolling(content), buttons)

    def text_field(self, name: str, label: str, hint: object = None, *, bare: bool = False, **more: Any) -> Html:
        """With `data_live` it redraws the panel as one types, and `submit` is the call that Enter makes."""
        submit, key = more.pop("submit", None), more.get("data_key")
        more |= {
            "aria_label": label,
            "data_field": name,
            "data_submit": submit and encoded(submit),
            "placeholder": hint,
        }
        field = tag("input", type="text", value=self.fields[name], autocomplete="off", spellcheck="false", **more)
        return tag("label.field.wide", not bare and tag("span", label), field, key and ui.key_cap(key))

    def search_field(self, name: str = "search", label: str = "Search", key: str = "/", submit: Call = ()) -> Html:
        return self.text_field(name, label, label, bare=True, data_live=True, data_key=key, submit=submit or None)

    def choice_field(self, name: str, label: str, options: dict[str, str], *, bare: bool = False) -> Html:
        """A drop-down list, at its first option until another is chosen; `options` gives the text for each value."""
        chosen = self.fields[name] = self.fields[name] if self.fields[name] in options else next(iter(options))
        listed = (tag("option", text, value=value, selected=value == chosen) for value, text in options.items())
        field = tag("select", listed, value=chosen, data_field=name, aria_label=label, title=bare and label)
        return tag("label.field", not bare and tag("span", label), field)

    def chips(self, name: str, options: Mapping[str, object]) -> Html:
        """A `choice_field` with all its options in sight."""
        chosen = self.fields[name] = self.fields[name] if self.fields[name] in options else next(iter(options))
        chip = partial(button, look="chip")
        return tag(".chips", (chip(options[one], self.set_field, name, one, pressed=one == chosen) for one in options))

    def paged_table(
        self, name: str, header: Iterable[object], items: Sequence[T], draw: Callable[[T], Html], *, size: int = 10
    ) -> Html:
        """For rows of any height. Only those of one page are drawn."""
        last = max(len(items) - 1, 0) // size
        page = min(self._pages.get(name, 0), last)
        rows = [draw(items[place]) for place in range(page * size, min((page + 1) * size, len(items)))]
        turns = {"First": 0, "Previous": max(page - 1, 0), "Next": min(page + 1, last), "Last": last}
        count = tag("span.note", f"{page * size + 1:,} to {page * size + len(rows):,} of {len(items):,}")
        buttons = (button(text, self.turn, name, to, look="quiet", disabled=to == page) for text, to in turns.items())
        pager = ui.row(count, ui.spacer(), buttons)
        return tag(".paged", ui.table(header, rows), last > 0 and pager, data_table=name)

    def listing(
        self,
        name: str,
        items: Sequence[T],
        draw: Callable[[T], object],
        call: Callable[[T], Call],
        current: T | None,
        height: int = 44,
        keys: bool = True,
        order: object = None,
    ) -> Html:
        """A list of any length, of which only the part in sight is drawn. With `keys`, the arrows move in it.

        It scrolls to the `current` row when that is another, or the `order` is.
        """
        place = items.index(current) if current is not None and current in items else None
        about = repr((current, order) if place is not None else items[:1])
        if self._windows.get(name, ("", 0))[0] != about:
            self._windows[name] = about, place or 0
        reach, last = _PIXELS_DRAWN // height, len(items) - 1
        first = max(min(self._windows[name][1], last) - reach, 0)
        rows = (
            tag(".item", draw(one), role="option", aria_selected=at == place and "true", data_call=encoded(call(one)))
            for at, one in enumerate(items[first : first + 2 * reach], first)
        )
        at = -1 if place is None else place
        moves = dict(zip(_MOVES, (at + 1, at - 1, at + 10, at - 10, 0, last), strict=True))
        facts = {"data_about": about, "data_first": first, "data_current": place, "data_row": height, "tabindex": -1}
        room = f"--oc-row:{height}px;height:{len(items) * height}px;padding-top:{first * height}px"
        return join(
            tag(".list", tag("div", rows, style=room), role="listbox", aria_label=name, data_list=name, **facts),
            (hotkey(key, *call(items[min(max(to, 0), last)])) for key, to in moves.items() if keys and items),
        )
