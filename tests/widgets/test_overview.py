import json
from dataclasses import replace

import pytest

import curation
from widgets import ConflictsPanel, OverviewPanel, ReviewPanel, Workbench


@pytest.mark.parametrize(
    ("figure", "title", "listed"),
    [
        ("^Go to", "Conflicts", "Cause 1 of 2"),
        ("^1New parents", "Conflicts", "“pancreas” a kind of “endocrine gland”"),
        ("^2One-to-many", "One-to-many", "Group 1 of 2"),
        ("^2 set aside", "Review", "2 mappings"),
        ("^5 mappings of confidence 0.6", "Review", "5 mappings"),
        ("%zebrafish", "Browse", "Browse the hierarchies"),
    ],
)
def test_each_figure_leads_to_its_list(ws, show, figure, title, listed):
    bench = Workbench(ws)
    show(bench).click(figure)
    assert bench.front.title == title
    assert listed in show(bench).text
    bench.close()


def test_a_panel_on_its_own_says_where_the_list_is(ws, show):
    assert "That list is in the Conflicts panel" in show(OverviewPanel(ws)).click("^Go to")


def test_help_explains_every_status(ws, show):
    screen = show(OverviewPanel(ws))
    screen.press("?")
    assert set(ws.overview().counts) <= set(screen.texts("dt"))


def test_runners_up_are_in_no_bar_and_are_counted_apart(tmp_path, show):
    sample = curation.sample()
    alignment = replace(sample[:20], runners_up=sample.mappings[20:])
    bench = Workbench(curation.Workspace.create(tmp_path / "w.curation", alignment))
    overview, review = show(bench.panels["Overview"]), show(bench.panels["Review"])
    assert "Not in these bars: runners-up (14)" in overview.text
    assert ("0 of 20 reviewed" in review.text, "20 mappings and 14 runners-up" in review.texts("h3")) == (True, True)
    for bar in overview.page.select(".oc-column:not([disabled])"):
        overview.call(json.loads(bar["data-call"]))
        assert bar["aria-label"].partition(" of ")[0] in review.texts("h3")
    bench.close()


def test_conflicts_opens_on_the_gravest_kind_that_there_is(ws, show):
    ws.apply(ws.repair_plan())
    assert show(ConflictsPanel(ws)).texts("[aria-pressed=true]")[0].startswith("Merged terms")


def test_the_overview_gives_no_estimate_but_that_of_a_spot_check(ws, show):
    ws.apply(ws.plans(ws.violations[0])[0])
    ws.decide(ws.next(), "reject")
    overview, review = show(OverviewPanel(ws)), show(ReviewPanel(ws))
    assert "judge some that are drawn at random" in overview.text
    review.fill(order="random")
    review.press("a" * 10)
    # Of the 31 that were unreviewed, ten right ones in a row leave at most 1 - 0.025 ** (1 / 10) wrong, or 31%.
    assert ws.overview().counts["proposed"] + 10 in (30, 31, 32)
    assert "By a spot check of 10, 0 to 10 unreviewed mappings are wrong." in overview.text


def test_a_term_will_do_for_a_branch(ws):
    term = ws.source["MOUSE_0012"]
    assert ws.table(branch=term).pairs() == ws.table(branch=term.iri).pairs() != []
    assert ws.unmapped(branch=term).iris() == ws.unmapped(branch=term.iri).iris() != []
    assert list(ws.coverage(under=term)) == list(ws.coverage(under=term.iri)) != []


def test_nothing_is_offered_that_has_nothing_to_show(ws, show):
    screen = show(OverviewPanel(ws))
    assert "Spot check" in screen.text and "Mappings by confidence" in screen.text
    ws.decide(list(ws.proposals), "close")
    assert "Spot check" not in screen.text
    plain = ws.proposals.with_mappings(replace(one, confidence=None) for one in ws.proposals)
    assert "by confidence" not in show(OverviewPanel(curation.Workspace.create("plain.curation", plain))).text
