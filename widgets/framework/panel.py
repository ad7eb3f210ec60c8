"""What every panel is: an anywidget whose page is written in the kernel, by a `View`.

static/panel.js sends each click, the action runs on the worker thread, and the new page goes back in one message and is
patched into the old one. A panel that nobody is looking at is not redrawn until it is shown.
"""

import math
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from time import monotonic
from typing import Any

import anywidget
import traitlets

from curation.model.errors import CurationError, EncodingError, collecting_warnings
from curation.model.progress import reporting
from curation.present.markup import Html
from widgets.framework import assets, worker
from widgets.framework.elements import bullets, button, folded, for_a_panel, join, row, tag
from widgets.framework.view import Host, View

_SECONDS_BEFORE_PROGRESS = 0.4
_SECONDS_BEFORE_UNASKED_PROGRESS = 2.0
_SECONDS_BETWEEN_PROGRESS = 0.15
_SECONDS_OF_SLOW_PARTS = 0.3


class _Cancelled(BaseException):
    """Raised inside long work when Cancel is pressed. Like an interrupt, it passes every `except Exception`."""


class _Overtaken(BaseException):
    """Ends a redraw that nobody asked for, when a click or a key is waiting."""


class Panel(anywidget.AnyWidget):
    _esm = assets.static("graph.js", "patch.js", "panel.js")
    _css = assets.static("style.css", "panels.css")
    _page = traitlets.Dict({"html": "", "answered": None}).tag(sync=True)
    _progress = traitlets.Dict().tag(sync=True)

    def __init__(self, view: View, switch_tab: Callable[[str], object] = lambda _: None) -> None:
        self._view, self._switch_tab = view, switch_tab
        super().__init__()
        self._viewers: set[str] = set()
        self._stale, self._cancelled, self._progress_due = True, False, 0.0
        self._answered: str | None = None
        self._catching_up, self._slow_parts_until = False, math.inf
        view.host = Host(self._refresh, self._postponed, self._download)
        self.on_msg(self._receive)

    def close(self) -> None:
        """Take the panel off the page. No work is lost."""
        if hasattr(self, "_view"):  # ipywidgets also closes a widget whose arguments were refused.
            self._view.close()
        super().close()

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: shown in JupyterLab>"

    def _refresh(self) -> None:
        self._stale = True
        if self._viewers:
            worker.submit(self._catch_up)

    def _run(self, work: Callable[[], object] | None = None, *, answering: str | None = None) -> None:
        """Do `work`, put whatever goes wrong into words, and redraw."""
        view, quiet = self._view, _SECONDS_BEFORE_UNASKED_PROGRESS if self._catching_up else _SECONDS_BEFORE_PROGRESS
        self._cancelled, self._progress_due = False, monotonic() + quiet
        with view.exclusive(), reporting(self._show_progress):
            if work:
                with self._explaining():
                    work()
            self._stale, self._slow_parts_until, page = False, 0.0 if answering else math.inf, None
            with self._explaining():
                page = view.frame(view.body())
            if page is None:
                page = View.frame(view, row(button("Try again", view.try_again)))
                self._stale = False
        self._answered = answering or self._answered
        with self.hold_sync():
            self._progress = {}
            self._page = {"html": tag(".stack", page, data_panel=view.title), "answered": self._answered}

    def _postponed(self) -> bool:
        self._give_way()
        if monotonic() >= self._slow_parts_until:
            self._refresh()
            return True
        if self._catching_up:
            self._slow_parts_until = min(self._slow_parts_until, monotonic() + _SECONDS_OF_SLOW_PARTS)
        return False

    def _download(self, path: Path) -> None:
        self.send({"download": path.name}, [path.read_bytes()])

    def _catch_up(self) -> None:
        if not (self._stale and self._viewers):
            return
        self._catching_up = True
        try:
            self._run()
        except _Overtaken:
            self._progress = {}
            self._refresh()
        finally:
            self._catching_up = False

    def _give_way(self) -> None:
        if self._catching_up and worker.is_awaited():
            raise _Overtaken

    def _receive(self, _: object, message: dict[str, Any], buffers: list[memoryview]) -> None:
        kind = message["kind"]
        if kind == "cancel":
            self._cancelled = True
        elif kind == "tab":
            self._switch_tab(message["title"])
        elif kind == "ping":
            self.send({"pong": True})
        elif kind == "library":
            self.send({"library": assets.vis_network()})
        elif kind == "hidden":
            self._viewers.discard(message["viewer"])
        elif kind == "shown":
            self._viewers.add(message["viewer"])
            worker.submit(
                lambda: self._run(lambda: self._telling(self._view.shown), answering=message["token"]), awaited=True
            )
        else:
            worker.submit(
                lambda: self._run(lambda: self._act(message, buffers), answering=message["token"]), awaited=True
            )

    def _act(self, message: dict[str, Any], buffers: list[memoryview]) -> None:
        self._view.message = Html("")
        for field, value in message["fields"].items():
            self._view.set_field(field, value)
        name, *arguments = message["call"]
        method = self._view.action_named(name)
        try:
            self._telling(lambda: method(*arguments, *map(bytes, buffers)))
        except EncodingError as error:
            self._view.ask_for_encoding(error, message["call"])

    def _telling(self, work: Callable[[], object]) -> None:
        """Put the work's warnings on the page."""
        with collecting_warnings() as notes:
            work()
        if notes:
            self._view.message = join(
                self._view.message, tag(".notice", bullets(dict.fromkeys(map(for_a_panel, notes))))
            )

    def _show_progress(self, stage: str, done: int, total: int | None) -> None:
        if self._cancelled:
            self._cancelled = False
            raise _Cancelled
        self._give_way()
        if (now := monotonic()) >= self._progress_due:
            self._progress_due = now + _SECONDS_BETWEEN_PROGRESS
            self._progress = {"stage": stage, "done": done, "total": total}

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except _Cancelled:
            self._view.say("Cancelled.")
        except CurationError as error:
            self._view.say(for_a_panel(error), tone="error")
        except OSError as error:
            self._view.say(f"{error.filename or 'A file'} could not be used: {error.strerror or error}.", tone="error")
        except Exception:
            details = folded("Details, for a bug report", tag("pre", traceback.format_exc()))
            self._view.say("A fault in ontocurate stopped that. Your work is saved.", details, tone="fault")
