"""Panels are widgets: `selected` can be observed, set and linked."""

import ipywidgets
import pytest
import traitlets

import curation
import widgets
from tests.widgets.sample import GUT, LIVER


def cases(ws):
    links = curation.reconcile(*map(curation.sample_path, ["relations.ttl", "relations.json"]))
    step, cycle = ws.decide(LIVER, "accept"), ws.violations.of_kind("cycle")[0]
    other = tuple(links.describe(name)["iri"] for name in ("G4", "A7"))
    return {
        "StartPanel": ((), ws, "sample.curation is open"),
        "OverviewPanel": ((ws,), ws.audit()[0], ""),
        "ReviewPanel": ((ws,), ws.review(GUT).mapping, "“digestive tract” is the same as"),
        "BrowsePanel": ((ws,), ws.target[GUT[1]], "FISH_0035"),
        "UnmappedPanel": ((ws,), ws.source["MOUSE_0046"], "MOUSE_0046"),
        "ConflictsPanel": ((ws,), cycle, cycle.summary),
        "OneToManyPanel": ((ws,), ws.violations.of_kind("one_to_many")[1], "Group 2 of 2"),
        "PatternsPanel": ((ws,), ws.review(LIVER).mapping, "“liver” is the same as"),
        "IntegrationPanel": ((ws,), ws.integrate().choices[2], "Choice 3 of"),
        "HistoryPanel": ((ws,), step, step.summary),
        "ExportPanel": ((ws,), "report", "Download the report"),
        "ReconciliationPanel": ((links,), other, "“G4” is more general than “A7”"),
        "Drawing": ((ws.violations[0],), cycle, cycle.summary),
        "Workbench": ((ws,), cycle, cycle.summary),
    }


@pytest.mark.parametrize("name", sorted({*widgets.__all__} - {"save_report"}))
def test_setting_it_shows_the_thing_and_tells_observers_once(ws, show, name):
    arguments, wanted, said = cases(ws)[name]
    screen, heard = show(getattr(widgets, name)(*arguments)), []
    screen.panel.observe(lambda change: heard.append(change.new), "selected")
    screen.panel.selected = wanted
    assert said in screen.text
    assert [getattr(one, "key", one) for one in heard] == [getattr(wanted, "key", wanted)]
    with pytest.raises(curation.UsageError, match="cannot show 3"):
        screen.panel.selected = 3


def test_a_users_widget_follows_the_curator(ws, show):
    review, label = widgets.ReviewPanel(ws), ipywidgets.Label()
    traitlets.dlink((review, "selected"), (label, "value"), lambda mapping: mapping.subject)
    assert label.value == ws.next().subject
    show(review).press("r")
    assert label.value == ws.next().subject != ws.history[0].decisions[0].topic.about[0]


def test_linked_panels_follow_each_other(ws, show):
    review, browse = show(widgets.ReviewPanel(ws)), show(widgets.BrowsePanel(ws))
    traitlets.link((review.panel, "selected"), (browse.panel, "selected"))
    review.fill(search="liver")
    assert browse.heading == "“liver” is the same as “liver”"
    browse.fill(search="aorta")
    assert review.heading == browse.heading == "“aorta” is the same as “dorsal aorta”"


def test_the_workbench_has_the_selection_of_the_panel_on_show(ws, show):
    screen = show(bench := widgets.Workbench(ws))
    screen.click("^Review$")
    assert bench.selected == bench.panels["Review"].selected == ws.next()
    screen.press("]]")
    assert bench.selected == ws.violations[0]


def test_an_observer_that_fails_stops_nothing(ws, show):
    screen = show(widgets.ReviewPanel(ws))
    screen.panel.observe(lambda change: 1 / 0, "selected")
    assert "follows the selection failed: ZeroDivisionError" in screen.press("r")
    assert (len(ws.history), screen.heading) == (1, ws.review(ws.next()).sentence)
