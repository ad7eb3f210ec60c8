import re

import pytest

from widgets import OverviewPanel, Workbench


@pytest.mark.parametrize(
    ("figure", "title", "listed"),
    [
        ("^Go to", "Conflicts", "Cause 1 of 2"),
        ("^1New parents", "Conflicts", "“pancreas” a kind of “endocrine gland”"),
        ("^2One-to-many", "One-to-many", "Group 1 of 2"),
        ("^2 set aside", "Review", "Accept all 2…"),
        ("^5 mappings of confidence 0.6", "Review", "Accept all 5…"),
        ("^30$", "Review", "Accept all 31…"),  # One of the 30 terms has two mappings.
        ("^4$", "Unmapped", "Only under “anatomical space”"),
    ],
)
def test_each_figure_leads_to_its_list(ws, show, figure, title, listed):
    bench = Workbench(ws)
    show(bench.children[bench.selected_index]).click(figure)
    assert bench.titles[bench.selected_index] == title
    assert listed in show(bench.children[bench.selected_index]).text
    bench.close()


def test_a_panel_on_its_own_says_where_the_list_is(ws, show):
    assert "That list is in the Conflicts panel" in show(OverviewPanel(ws)).click("^Go to")


def test_coverage_goes_down_a_branch_and_to_the_other_ontology(ws, show):
    screen = show(OverviewPanel(ws))
    assert re.search("under anatomical structure.*organ system", screen.click("^anatomical structure$"))
    assert "Back to the top" not in screen.click("^zebrafish$")


def test_help_explains_every_status(ws, show):
    screen = show(OverviewPanel(ws))
    screen.press("?")
    assert set(ws.overview().counts) <= set(screen.texts("dt"))
