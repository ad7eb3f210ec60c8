import threading
import warnings

import pytest
from bs4 import BeautifulSoup

import curation
from curation.model import Alignment, Mapping
from curation.model.builder import from_axioms
from curation.model.errors import collecting_warnings, warn
from tests.widgets.sample import GUT, LIVER
from tests.widgets.screen import PYTHON, text_of
from widgets import Drawing, ExportPanel, PatternsPanel, save_report
from widgets.framework.elements import capitalised


@pytest.fixture
def troubled(ws):
    ws.decide(list(ws.proposals), "accept")
    curation.Workspace.open(ws.path, curator="Ben").decide(LIVER, "reject", comment="two lobes")
    return ws


def test_the_report_has_contents_statuses_disagreements_and_no_python(troubled):
    page = BeautifulSoup(save_report(troubled, "report.html").read_text(encoding="utf-8"), "html.parser")
    parts = {link.text: page.select_one(link["href"]) for link in page.select("nav a")}
    assert {"Impossible classes", "Disagreements", "Decisions", "34 mappings"} <= parts.keys()
    assert "MOUSE_0040, FISH_0034" in text_of(parts["Disagreements"])
    assert "Ben: reject that “liver” is the same as “liver” two lobes" in text_of(parts["Disagreements"])
    assert [text_of(row.select("td")[-1]) for row in parts["34 mappings"].select("tbody tr")].count("disputed") == 1
    assert not PYTHON.search(page.main.get_text(" "))


def test_export_shows_disputes_and_conflicts_before_the_download(troubled, show):
    warned = " ".join(show(ExportPanel(troubled)).texts(".oc-warning"))
    assert ("not coherent" in warned, "disagree on 1 mapping" in warned) == (True, True)


def test_the_arms_of_an_x_cross_and_are_no_mappings(ws, show):
    screen = show(PatternsPanel(ws, background=[curation.load(curation.sample_path("vertebrate.obo"))]))
    screen.call(["open_mapping", *GUT])
    screen.click(r"^X \(")
    graph = screen.graphs()[0]
    at = {node["id"]: (node["x"], node["y"]) for node in graph["nodes"]}
    arms = [(at[edge["from"]], at[edge["to"]]) for edge in graph["edges"] if at[edge["from"]][1] != at[edge["to"]][1]]
    (low, high), (other_low, other_high) = arms
    assert (low[0] < other_low[0]) != (high[0] < other_high[0])
    assert "is part of" in screen.texts(".oc-legend")[0]


def test_a_domain_is_not_drawn_as_a_parent(show):
    source = from_axioms("s", [("ObjectPropertyDomain", "urn:writes", "urn:Person")])
    axioms = [("ObjectPropertyDomain", "urn:has", "urn:Paper"), ("DisjointClasses", "urn:Paper", "urn:Human")]
    mappings = Mapping("urn:writes", "urn:has"), Mapping("urn:Person", "urn:Human")
    violation = curation.detect(Alignment(source, from_axioms("t", axioms), mappings))[0]
    screen = show(Drawing(violation))
    assert "is a kind of" not in screen.texts(".oc-legend")[0]
    assert sum("is only said of" in " ".join(edge["label"].split()) for edge in screen.graphs()[0]["edges"]) == 2


def test_a_panel_collects_its_own_warnings_and_not_those_of_other_cells():
    with warnings.catch_warnings(record=True, action="always") as raised, collecting_warnings() as collected:
        warn("the panel's")
        (cell := threading.Thread(target=warn, args=["a cell's"])).start()
        cell.join()
    assert (collected, [str(one.message) for one in raised]) == (["the panel's"], ["a cell's"])


def test_a_download_repeats_no_warning_and_replaces_its_own_file_on_another_day(troubled, show):
    assert show(ExportPanel(troubled)).click("Download the alignment").count("not coherent") == 1
    later = show(ExportPanel(troubled))
    later.click("Download the alignment")
    assert list(later.downloads) == ["sample.sssom.tsv"]
    (troubled.path.with_name("sample-exports") / "sample.sssom.tsv").write_text("my notes")
    assert "may have been edited" in later.click("Download the alignment")


def test_the_name_of_a_file_keeps_its_case():
    assert list(map(capitalised, ["mondo.tsv: no licence", "no licence. See"])) == [
        "mondo.tsv: no licence",
        "No licence. See",
    ]
