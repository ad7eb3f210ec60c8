import io
import shutil
import zipfile

import openpyxl
import pandas as pd
import pytest

import curation
from tests.networks.made import NAMES, SETS, sample
from widgets import (
    BrowsePanel,
    ConflictsPanel,
    ExportPanel,
    HistoryPanel,
    ReviewPanel,
    StartPanel,
    UnmappedPanel,
    Workbench,
    save_report,
)


@pytest.fixture
def ws(tmp_path):
    return curation.Workspace.create(tmp_path / "network.curation", sample(curated=False), curator="Ada")


def test_every_tab_draws(ws, show, tmp_path):
    bench = Workbench(ws)
    assert " ".join(bench.panels) == "Start Overview Review Browse Conflicts One-to-many History Export"
    for panel in bench.panels.values():
        screen = show(panel)
        assert "mouse + " not in screen.text
        assert not screen.error
    bench.close()
    assert "Collisions" in save_report(ws, tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_collision_is_drawn_with_its_plans_and_can_be_allowed(ws, show):
    screen = show(ConflictsPanel(ws))
    before = ws.violations.of_kind("collision")
    text = screen.click("^Collisions")
    assert "A chain of exact matches joins" in text
    assert "Remove “retina” (zebrafish) = “eye lens” (frog) 0." in text
    (graph,) = screen.graphs()
    headings = {node["label"]: (node["x"], node["tone"]) for node in graph["nodes"] if node["shape"] == "text"}
    assert headings.keys() == {"mouse", "zebrafish", "frog"}
    assert len({x for x, _ in headings.values()}) == len({tone for _, tone in headings.values()}) == 3
    terms = {node["id"]: node for node in graph["nodes"] if node["shape"] == "box"}
    for node in terms.values():
        assert (node["x"], node["tone"]) == headings[ws.ontologies.get(node["title"]).ontology.name]
    said = {edge["label"].split()[-1]: {terms[edge[end]]["label"] for end in ("from", "to")} for edge in graph["edges"]}
    assert said.keys() == {"apart", "as", *(f"{one.confidence:.2f}" for one in before[0].mappings if one.confidence)}
    assert "retina" in said["apart"]
    screen.click("allow it")
    assert ws.violations.of_kind("collision") == before[1:]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in (*NAMES, *SETS):
        shutil.copy(curation.sample_path(name), name)
    return tmp_path


def test_the_list_is_confined_to_two_ontologies(ws, show):
    screen = show(ReviewPanel(ws))
    assert "10 mappings" in screen.fill(between="zebrafish and frog")
    assert all("(zebrafish)" in row and "(frog)" in row for row in screen.rows("mappings"))


def test_a_term_of_the_last_ontology_is_mapped_to_one_of_the_first(ws, show):
    screen = show(UnmappedPanel(ws))
    screen.fill(side="frog")
    screen.fill(search="stomach")
    assert screen.texts(".oc-candidate .oc-term")[0] == "stomach (mouse)"
    screen.click("^Accept")
    assert [ws.proposals.label(one.subject) for one in ws.partners("FROG:0013")] == ["stomach"]
    assert not screen.rows("left")
    screen.press("z")
    assert (screen.panel.selected.id, len(screen.rows("left"))) == ("FROG_0013", 1)


def test_coverage_is_of_one_ontology_at_a_time(ws, show):
    screen = show(BrowsePanel(ws))
    before = screen.rows("right")
    screen.fill(other_side="frog")
    frog = {ws.ontologies[2].label(iri) for iri in ws.ontologies[2]} | {"part of"}
    assert screen.rows("right") != before and set(screen.texts("[data-list=right] .oc-text")) <= frog


def test_sets_are_taken_up_together_and_come_back_apart(folder, show):
    start = show(StartPanel())
    for pattern in ("Take up a mapping set", "Add another set", "Add another set", "Add another ontology"):
        start.click(pattern)
    start.fill(
        **dict(zip(("source", "target", "further0", "alignment", "set0", "set1"), (*NAMES, *SETS), strict=True)),
        whose="people",
    )
    start.click("^Start$")
    ws = curation.Workspace.open("mouse-zebrafish.curation")
    ws.decide(("FISH_0028", "FROG:0010"), "reject")
    screen = show(ExportPanel(ws))
    assert "Your changes to the sets1 mapping removed" in screen.text
    assert "Download the merge" not in screen.text
    screen.click("Download the sets")
    with zipfile.ZipFile(io.BytesIO(screen.downloads["mouse-zebrafish-sets.zip"])) as sets:
        assert [sets.read(name) == (folder / name).read_bytes() for name in SETS] == [True, True, False]
    screen.click("Download the crosswalk")
    table = pd.read_excel(io.BytesIO(screen.downloads["mouse-zebrafish-crosswalk.xlsx"])).set_index("mouse_label")
    assert table.loc["lens", "frog_label"] == "eye lens"
    sheet = openpyxl.load_workbook(io.BytesIO(screen.downloads["mouse-zebrafish-crosswalk.xlsx"])).active
    assert sheet.freeze_panes == "A2"
    for column in sheet.columns:
        assert sheet.column_dimensions[column[0].column_letter].width > max(len(cell.value or "") for cell in column)


def test_ontologies_are_found_again_one_after_another_and_any_one_moves_on(folder, show):
    curation.Workspace.create("w.curation", curation.match(*map(curation.load, NAMES)), curator="Ada")
    (folder / "mouse.ttl").rename("a.ttl")
    (folder / "frog.obo").rename("c.obo")
    start = show(StartPanel())
    assert "mouse, has moved" in start.click("^w.curation")
    start.fill(found_ontology="a.ttl")
    assert "frog, has moved" in start.click("Open with these files")
    start.fill(found_ontology="c.obo")
    assert "w.curation is open" in start.click("Open with these files")

    (folder / "new.ttl").write_text((folder / "zebrafish.ttl").read_text().replace("liver", "hepar"))
    screen = show(HistoryPanel(ws := curation.Workspace.open("w.curation")))
    screen.fill(ontology="new.ttl")
    screen.click("^Move…")
    screen.click("^Move$")
    assert ws.ontologies[1]["FISH_0034"].label == "hepar"
