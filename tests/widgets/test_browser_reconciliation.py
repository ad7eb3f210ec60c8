import json

from playwright.sync_api import expect

from tests.widgets.lab import unreadable

CELL = """
import curation
from widgets import ReconciliationPanel
panel = ReconciliationPanel(curation.reconcile(*map(curation.sample_path, ["relations.ttl", "relations.json"])))
panel
"""


def test_a_curator_browses_duplicates_follows_the_graph_and_compares(lab):
    lab.open(CELL)
    heading = lab.panel.locator("h3").first
    expect(heading).to_contain_text("“A1” is the same as “A2”")

    for theme in ("dark", "light"):
        lab.set_theme(theme)
        lab.settle()
        assert len(lab.drawn()["nodes"]) == 5
        assert not unreadable(lab.drawn())

    edges = json.loads(lab.panel.locator(".oc-graph").get_attribute("data-network"))["edges"]
    lab.click_edge(lab.drawn()["edges"][next(edge["id"] for edge in edges if "G1" in edge["call"])])
    expect(heading).to_contain_text("“G1” is more specific than “A1”")
    expect(lab.panel.locator("table").first).to_contain_text("“CYP2C9*3” falls under “CYP2C9”")

    lab.fill("Search", "tpmt")
    groups = lab.panel.locator("[data-table=browse] tbody tr")
    expect(groups).to_have_count(1)
    groups.click()
    expect(heading).to_contain_text("“A7” is the same as “G3”")

    lab.fill("Compare A7 with", "G4")
    lab.click("Compare")
    lab.click("Swap")
    expect(heading).to_contain_text("“G4” is more general than “A7”")
    assert lab.value("panel.second") == "https://example.org/relations/A7"
