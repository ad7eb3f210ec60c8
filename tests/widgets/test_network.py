import pytest

import curation
from tests.networks.made import sample
from widgets import ConflictsPanel, Workbench, save_report


@pytest.fixture
def ws(tmp_path):
    return curation.Workspace.create(tmp_path / "network.curation", sample(curated=False), curator="Ada")


def test_every_tab_draws(ws, show, tmp_path):
    bench = Workbench(ws)
    assert {"Overview", "Review", "Conflicts", "One-to-many", "Unmapped", "History", "Export"} <= set(bench.titles)
    for panel in bench.children:
        screen = show(panel)
        assert screen.text
        assert not screen.error
    bench.close()
    assert "Collisions" in save_report(ws, tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_collision_is_drawn_with_its_plans_and_can_be_allowed(ws, show):
    screen = show(ConflictsPanel(ws))
    before = ws.violations.of_kind("collision")
    text = screen.click("^Collisions")
    assert "A chain of exact matches joins" in text
    assert "Remove the mapping" in text
    labels = " ".join(node["label"] for node in screen.graphs()[0]["nodes"])
    assert all(f"({name})" in labels for name in ("mouse", "zebrafish", "frog"))
    screen.click("allow it")
    assert ws.violations.of_kind("collision") == before[1:]
