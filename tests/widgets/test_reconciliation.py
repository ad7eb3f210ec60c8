import pandas as pd

import curation
from curation.reconciliation import Dimension, ReconciliationConfig
from widgets.reconciliation import ReconciliationPanel


def panel_on(*drugs):
    return ReconciliationPanel(
        curation.reconcile(pd.DataFrame({"drug": drugs}), ReconciliationConfig([Dimension("drug", ["drug"])]))
    )


def page(panel, work=None):
    panel.run(work)
    assert "oc-fault" not in panel.page["html"]
    return panel.page["html"]


def test_a_panel_without_links_or_duplicates_says_so():
    panel = panel_on("aspirin", "warfarin")
    assert "is linked to no other relation" in page(panel)
    assert "No duplicates" in page(panel, lambda: panel.set_field("list", "duplicates"))
    assert "is not linked to" in page(panel, lambda: panel.compare("row 1", "row 2"))


def test_an_unknown_name_is_said_and_changes_nothing():
    panel = panel_on("aspirin", "aspirin")
    before = panel.first, panel.second
    panel.set_field("other", "nobody")
    assert "There is no relation" in page(panel, panel.compare_typed)
    assert (panel.first, panel.second) == before


def test_members_stay_text_and_long_lists_are_paged():
    shown = page(panel_on(*["<img src=x>"] * 300, *(f"<img src=x>;drug {number}" for number in range(300))))
    assert "<img" not in shown
    assert "1 to 5 of 599" in shown
    assert len(shown) < 30_000
