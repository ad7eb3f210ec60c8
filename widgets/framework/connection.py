"""The conversation between a panel and the browser.

static/panel.js sends each click, the action runs on the worker thread, and the new page goes back in one message and is
patched into the old one. Its slow parts follow in further redraws, which give way to the next click. A panel that
nobody is looking at is not redrawn until it is shown.
"""

import math
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from time import monotonic
from typing import TYPE_CHECKING, Any, ClassVar

from curation.model.errors import CurationError, collecting_warnings
from curation.model.progress import reporting
from widgets.framework import assets, worker
from widgets.framework.elements import bullets, button, empty, folded, for_a_panel, join, tag

if TYPE_CHECKING:
    from widgets.framework.panel import Panel

_SECONDS_BEFORE_PROGRESS = 0.4
_SECONDS_BEFORE_UNASKED_PROGRESS = 2.0
_SECONDS_BETWEEN_PROGRESS = 0.15
_SECONDS_OF_SLOW_PARTS = 0.3


class _Cancelled(BaseException):
    """Raised inside long work when Cancel is pressed. Like an interrupt, it passes every `except Exception`."""


class _Overtaken(BaseException):
    """Ends a redraw that nobody asked for, when a click or a key is waiting."""


class Connection:
    active: ClassVar["Connection"]
    """The one that the worker is serving. In the workbench it is not that of the panel on show."""

    def __init__(self, widget: "Panel") -> None:
        self.widget, self._viewers = widget, set[str]()
        self._stale, self._cancelled, self._catching_up = True, False, False
        self._progress_due, self._slow_parts_until = 0.0, math.inf
        self._answered: str | None = None
        self._seen: Panel | None = None
        widget.on_msg(self.receive)

    def refresh(self) -> None:
        self._stale = True
        if self._viewers:
            worker.submit(self._catch_up)

    def postpones(self) -> bool:
        """Whether a slow part of the page should wait for a further redraw, which then follows this one."""
        self._give_way()
        if monotonic() >= self._slow_parts_until:
            self.refresh()
            return True
        self._slow_parts_until = min(self._slow_parts_until, monotonic() + _SECONDS_OF_SLOW_PARTS)
        return False

    def receive(self, _: object, message: dict[str, Any], buffers: list[memoryview]) -> None:
        kind = message["kind"]
        if kind == "cancel":
            self._cancelled = True
        elif kind == "ping":
            self.widget.send({"pong": True})
        elif kind == "library":
            self.widget.send({"library": assets.vis_network()})
        elif kind == "hidden":
            self._viewers.discard(message["viewer"])
        else:
            self._viewers.add(message["viewer"])
            work = partial(self._act, message, buffers)
            worker.submit(lambda: self._run(work, message.get("token")), awaited=True)

    def _act(self, message: dict[str, Any], buffers: list[memoryview]) -> None:
        for title, name, value in message.get("fields", ()):
            self.widget.panel_named(title).set_field(name, value)
        panel = self.widget.panel_named(message.get("panel", ""))
        if message["kind"] == "scroll":
            panel.scroll(message["list"], message["middle"])
        elif message["kind"] == "call":
            panel.act(*message["call"], *map(bytes, buffers))
        else:
            self._seen = None

    def _run(self, work: Callable[[], object] | None = None, answering: str | None = None) -> None:
        """Do `work`, put whatever goes wrong into words, and redraw."""
        Connection.active, self._catching_up, self._cancelled = self, work is None, False
        self._progress_due = monotonic() + (_SECONDS_BEFORE_PROGRESS if work else _SECONDS_BEFORE_UNASKED_PROGRESS)
        self._slow_parts_until, page = 0.0 if work else math.inf, None
        with reporting(self._show_progress):
            if work:
                with self._explaining(), self._telling():
                    work()
            if self._seen is not (front := self.widget.front):
                with self._explaining(), self._telling():
                    self._seen = front
                    front.shown()
            self._stale = False
            with self._explaining():
                self.widget.announce()
                page = self.widget.front.page(self.widget.tabs())
            if page is None:
                panel, self._stale = self.widget.front, False
                panel.dialog, again = None, button("Try again", panel.start_over)
                page = panel.frame(self.widget.tabs(), empty("This could not be shown", "Your work is saved.", again))
        self._answered = answering or self._answered
        with self.widget.hold_sync():
            self.widget._progress = {}
            self.widget._page = {"html": page, "answered": self._answered, "complete": not self._stale}

    def _catch_up(self) -> None:
        try:
            if self._stale and self._viewers:
                self._run()
        except _Overtaken:
            self.widget._progress = {}
            self.refresh()

    def _give_way(self) -> None:
        if self._catching_up and worker.is_awaited():
            raise _Overtaken

    def _show_progress(self, stage: str, done: int, total: int | None) -> None:
        if self._cancelled:
            self._cancelled = False
            raise _Cancelled
        self._give_way()
        if (now := monotonic()) >= self._progress_due:
            self._progress_due = now + _SECONDS_BETWEEN_PROGRESS
            self.widget._progress = {"stage": stage, "done": done, "total": total}

    @contextmanager
    def _telling(self) -> Iterator[None]:
        """Put the work's warnings on the page."""
        with collecting_warnings() as notes:
            yield
        if notes:
            panel = self.widget.front
            panel.message = join(panel.message, tag(".notice", bullets(dict.fromkeys(map(for_a_panel, notes)))))

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        panel = self.widget.front
        try:
            with panel.exclusive():
                yield
        except _Cancelled:
            panel.say("Cancelled.", tone="cancelled")
        except CurationError as error:
            panel.say(for_a_panel(error), tone="error")
        except OSError as error:
            panel.say(f"{error.filename or 'A file'} could not be used: {error.strerror or error}.", tone="error")
        except Exception:
            details = folded("Details, for a bug report", tag("pre", traceback.format_exc()))
            panel.say("A fault in ontocurate stopped that. Your work is saved.", details, tone="fault")
