"""What all panels share: errors in words, cancelling, and redrawing only what is looked at."""

import re
import threading
from pathlib import Path

import pytest

import curation
import widgets
from curation.model.errors import warn
from curation.model.progress import Stage
from tests.widgets.sample import LIVER, TABS
from widgets.framework import worker
from widgets.framework.elements import button
from widgets.framework.panel import Panel, action


class Trial(Panel):
    def __init__(self, work):
        super().__init__()
        self._work = work

    def body(self):
        return button("Go", self.go)

    @action
    def go(self):
        self._work()


def raising(error):
    def work():
        raise error

    return work


def test_an_error_that_the_user_can_mend_is_shown_without_a_traceback(show):
    screen = show(Trial(raising(curation.ReadError("mouse.owl is <empty>."))))
    screen.click("Go")
    assert screen.error == "mouse.owl is <empty>."
    screen.call(["redraw"])
    assert screen.texts(".oc-notices, .oc-body") == ["", "Go"]


def test_a_fault_is_owned_up_to_and_leaves_the_panel_working(show):
    screen = show(Trial(raising(ZeroDivisionError("oops"))))
    screen.send(kind="call", call=["go"], fields=[])
    assert "A fault in ontocurate" in screen.panel._page["html"]
    assert "ZeroDivisionError: oops" in screen.panel._page["html"]
    screen.call(["redraw"])
    assert screen.texts(".oc-notices, .oc-body") == ["", "Go"]


def test_a_warning_is_shown_in_the_panel(show):
    screen = show(Trial(lambda: warn("2 rows were skipped")))
    assert "2 rows were skipped" in screen.click("Go")


def test_the_browser_can_call_only_actions(show):
    screen = show(Trial(None))
    screen.send(kind="call", call=["say", "hello"], fields=[])
    assert "say is not an action" in screen.panel._page["html"]


def test_cancel_stops_long_work(show):
    started, give_up = threading.Event(), threading.Event()

    def endless():
        with Stage("Working") as stage:
            while not give_up.wait(0.01):
                started.set()
                stage.advance()

    screen, limit = show(Trial(endless)), threading.Timer(120, give_up.set)
    limit.start()
    screen.panel._connection.receive(None, {"kind": "call", "call": ["go"], "viewer": "test"}, [])
    started.wait()
    screen.send(kind="cancel")
    limit.cancel()
    assert screen.texts(".oc-notice") == ["Cancelled."]


def test_panels_follow_a_cell_and_each_other_but_not_while_hidden(ws, show):
    review, history = show(widgets.ReviewPanel(ws)), show(widgets.HistoryPanel(ws))
    ws.decide(LIVER, "accept")
    assert "1 of 34 reviewed" in review.text
    review.press("r")
    assert len(history.rows("log")) == 2

    history.send(kind="hidden")
    review.press("r")
    assert len(history.rows("log")) == 2
    history.send(kind="shown")
    assert len(history.rows("log")) == 3


def test_a_closed_panel_no_longer_follows_the_workspace(ws, show):
    screen = show(widgets.OverviewPanel(ws))
    screen.panel.close()
    ws.decide(LIVER, "accept")
    worker.wait()
    assert "0 of 34 reviewed" in screen.text


@pytest.mark.parametrize("name", sorted({*widgets.__all__} - {"StartPanel", "save_report"}))
def test_a_panel_says_what_it_takes(name):
    with pytest.raises(curation.UsageError, match=r"Workspace|reconcile|violation"):
        getattr(widgets, name)("mouse.owl")


def test_every_panel_says_what_to_do_when_there_are_no_mappings(tmp_path, show):
    ws = curation.Workspace.create(tmp_path / "none.curation", curation.sample().with_mappings([]))
    bench = widgets.Workbench(ws)
    pages = {title: show(panel).text for title, panel in bench.panels.items()}
    assert list(pages) == ["Start", *TABS]
    assert "Find missing mappings" in pages["Review"]
    assert "No impossible classes" in pages["Conflicts"]
    assert "No one-to-many groups" in pages["One-to-many"]
    assert "map more terms" in pages["Patterns"]
    assert "Start reviewing" in pages["History"]


def test_the_workbench_goes_to_a_panel_by_its_title(ws):
    bench = widgets.Workbench(ws)
    bench.go("Export")
    assert bench.front.title == "Export"
    with pytest.raises(curation.UsageError, match="there are Start, Overview"):
        bench.go("export")
    bench.close()


def test_the_recipe_for_a_panel(ws, show):
    page = (Path(__file__).parents[2] / "docs" / "architecture.md").read_text(encoding="utf-8")
    exec(re.search(r"### A panel.*?```py\n(.*?)```", page, re.DOTALL)[1], names := {"__name__": "recipe"})
    assert "1 of 34 mappings reviewed" in show(names["TallyPanel"](ws)).press("a")


def test_the_reasoner_is_compiled_once_the_workbench_shows(show, monkeypatch):
    calls = []
    monkeypatch.setattr("widgets.workbench.warm_up", lambda: calls.append(1))
    bench = widgets.Workbench()
    assert not calls
    show(bench)
    assert calls
