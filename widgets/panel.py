"""What every panel is: an anywidget whose page is written in the kernel.

`view()` gives the page as HTML. A button names one of the panel's `@action` methods; static/panel.js sends the click,
the action runs on the worker thread, and the new page goes back in one message and is patched into the old one.
A panel that nobody is looking at is not redrawn until it is shown.
"""

import math
import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from time import monotonic
from typing import Any, TypeVar

import anywidget
import traitlets

from curation.model.errors import CurationError, CurationWarning
from curation.model.markup import Html
from curation.model.progress import reporting
from widgets import assets, worker
from widgets.elements import Call, bullets, button, encoded, folded, join, note, prose, row, spacer, table, tag

T = TypeVar("T")
Method = TypeVar("Method", bound=Callable[..., object])

_SECONDS_BEFORE_PROGRESS = 0.4
_SECONDS_BEFORE_UNASKED_PROGRESS = 2.0
_SECONDS_BETWEEN_PROGRESS = 0.15
_SECONDS_OF_SLOW_PARTS = 0.3


class Cancelled(BaseException):
    """Raised inside long work when Cancel is pressed. Like an interrupt, it passes every `except Exception`."""


class _Overtaken(BaseException):
    """Ends a redraw that nobody asked for, when a click or a key is waiting."""


def action(method: Method) -> Method:
    """Let the browser call this method."""
    method.is_action = True  # type: ignore[attr-defined]
    return method


class Panel(anywidget.AnyWidget):
    """Subclasses write `view`, and keep what was typed or chosen in `fields`."""

    title = ""
    _esm = assets.static("graph.js", "patch.js", "panel.js")
    _css = assets.static("style.css", "panels.css")
    page = traitlets.Dict({"html": ""}).tag(sync=True)
    progress = traitlets.Dict().tag(sync=True)

    def __init__(self, **fields: str) -> None:
        super().__init__()
        self.fields = fields
        self._pages: dict[str, int] = {}
        self._message = Html("")
        self._viewers: set[str] = set()
        self._stale, self._cancelled, self._progress_due = True, False, 0.0
        self._answered: str | None = None
        self._catching_up, self._slow_parts_until = False, math.inf
        self.on_msg(self._receive)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: shown in JupyterLab>"

    def view(self) -> Html:
        raise NotImplementedError

    def frame(self, message: Html, body: Html) -> Html:
        """The whole page, from the last action's message and the view."""
        return join(tag(".message", message, role="status"), body)

    def exclusive(self) -> AbstractContextManager[object]:
        """Held during each action and redraw."""
        return nullcontext()

    def changed(self, name: str) -> None:
        """Called when the user has changed a field."""

    def say(self, *content: object, tone: str = "") -> None:
        """Show a message above the view, until the next action."""
        parts = [prose(part) if type(part) is str else part for part in content]
        self._message = tag(f".notice.{tone}", parts)

    def refresh(self) -> None:
        """Redraw soon, or when next shown. Any thread may call this, however often."""
        self._stale = True
        if self._viewers:
            worker.submit(self._catch_up)

    def run(self, work: Callable[[], object] | None = None, *, answering: str | None = None) -> None:
        """Do `work`, put whatever goes wrong into words, and redraw."""
        quiet = _SECONDS_BEFORE_UNASKED_PROGRESS if self._catching_up else _SECONDS_BEFORE_PROGRESS
        self._cancelled, self._progress_due = False, monotonic() + quiet
        with self.exclusive(), reporting(self._show_progress):
            if work:
                with self._explaining():
                    work()
            self._stale, self._slow_parts_until, page = False, 0.0 if answering else math.inf, None
            with self._explaining():
                page = self.frame(self._message, self.view())
            if page is None:
                page = Panel.frame(self, self._message, row(button("Try again", self.try_again)))
                self._stale = False
        self._answered = answering or self._answered
        with self.hold_sync():
            self.progress = {}
            self.page = {"html": tag(".stack", page, data_panel=self.title), "answered": self._answered}

    def postponed(self) -> bool:
        """Whether a slow part of the view should wait for a further redraw, which then follows this one."""
        self._give_way()
        if monotonic() >= self._slow_parts_until:
            self.refresh()
            return True
        if self._catching_up:
            self._slow_parts_until = min(self._slow_parts_until, monotonic() + _SECONDS_OF_SLOW_PARTS)
        return False

    def cancel_button(self) -> Html:
        """For a question put with `say`: any action takes the message away."""
        return button("Cancel", self.redraw)

    def offer_download(self, path: Path) -> None:
        self.send({"download": path.name}, [path.read_bytes()])

    def text_field(
        self, name: str, label: str, *, live: bool = False, submit: Call | None = None, **attributes: object
    ) -> Html:
        """A `live` field redraws the panel as one types; any other is read when a button is pressed."""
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
        return tag("label.field.wide", tag("span", label), field)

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

    @action
    def redraw(self) -> None:
        """Nothing: every action ends in a redraw."""

    @action
    def try_again(self) -> None:
        """After a view that failed or was cancelled. A subclass lets go of whatever was selected."""

    def _catch_up(self) -> None:
        if not (self._stale and self._viewers):
            return
        self._catching_up = True
        try:
            self.run()
        except _Overtaken:
            self.progress = {}
            self.refresh()
        finally:
            self._catching_up = False

    def _give_way(self) -> None:
        if self._catching_up and worker.is_awaited():
            raise _Overtaken

    def _receive(self, _: object, message: dict[str, Any], buffers: list[memoryview]) -> None:
        kind = message["kind"]
        if kind == "cancel":
            self._cancelled = True
        elif kind == "library":
            self.send({"library": assets.vis_network()})
        elif kind == "hidden":
            self._viewers.discard(message["viewer"])
        elif kind == "shown":
            self._viewers.add(message["viewer"])
            worker.submit(lambda: self.run(answering=message["token"]), awaited=True)
        else:
            worker.submit(
                lambda: self.run(lambda: self._act(message, buffers), answering=message["token"]), awaited=True
            )

    def _act(self, message: dict[str, Any], buffers: list[memoryview]) -> None:
        self._message = Html("")
        for field, value in message["fields"].items():
            self.set_field(field, value)
        name, *arguments = message["call"]
        method = getattr(self, name)
        if not hasattr(method, "is_action"):
            raise TypeError(f"{name} is not an action")
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", CurationWarning)
            method(*arguments, *map(bytes, buffers))
        if notes := [str(warning.message) for warning in caught if warning.category is CurationWarning]:
            self._message = join(self._message, tag(".notice", bullets(dict.fromkeys(notes))))

    def _show_progress(self, stage: str, done: int, total: int | None) -> None:
        if self._cancelled:
            self._cancelled = False
            raise Cancelled
        self._give_way()
        if (now := monotonic()) >= self._progress_due:
            self._progress_due = now + _SECONDS_BETWEEN_PROGRESS
            self.progress = {"stage": stage, "done": done, "total": total}

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except Cancelled:
            self.say("Cancelled.")
        except CurationError as error:
            self.say(str(error), tone="error")
        except OSError as error:
            self.say(f"{error.filename or 'A file'} could not be used: {error.strerror or error}.", tone="error")
        except Exception:
            details = folded("Details, for a bug report", tag("pre", traceback.format_exc()))
            self.say("That did not work, through a fault in ontocurate. Your work is saved.", details, tone="fault")
