import pandas as pd

import curation
from curation.reconciliation import Dimension, ReconciliationConfig
from widgets import ReconciliationPanel


def panel_on(*drugs):
    config = ReconciliationConfig([Dimension("drug", ["drug"])])
    return ReconciliationPanel(curation.reconcile(pd.DataFrame({"drug": drugs}), config))


def test_a_panel_without_links_or_duplicates_says_so(show):
    screen = show(panel_on("aspirin", "warfarin"))
    assert "is linked to no other relation" in screen.text
    assert "No duplicates" in screen.fill(list="duplicates")
    screen.fill(other="row 2")
    assert "is not linked to" in screen.click("^Compare$")


def test_the_panel_opens_on_a_table_and_its_arrows_are_no_kinds(show):
    links = curation.reconcile(*map(curation.sample_path, ["relations.csv", "relations-table.json"]))
    legend = show(ReconciliationPanel(links)).texts(".oc-legend")[0]
    assert ("is more specific than" in legend, "is a kind of" in legend) == (True, False)


def test_an_unknown_name_is_said_and_changes_nothing(show):
    screen = show(panel_on("aspirin", "aspirin"))
    before = screen.heading
    screen.fill(other="nobody")
    screen.click("^Compare$")
    assert "There is no relation" in screen.error
    assert screen.heading == before


def test_members_stay_text_and_long_lists_are_paged(show):
    screen = show(panel_on(*["<img src=x>"] * 300, *(f"<img src=x>;drug {number}" for number in range(300))))
    assert not screen.page.select("img")
    assert "<img src=x>" in screen.text
    assert "all (599)" in screen.text and len(screen.rows("links")) < 40
    assert len(str(screen.page)) < 40_000


def test_a_badge_describes_the_relation_beside_it(show):
    links = curation.reconcile(*map(curation.sample_path, ["relations.ttl", "relations.json"]))
    screen = show(ReconciliationPanel(links))
    assert ("Compared with “A1”" in screen.text, links.explain("G1", "A1").link) == (True, "more specific")
    assert "more specific" in next(row for row in screen.rows("links") if row.startswith("G1"))
