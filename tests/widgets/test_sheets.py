"""Whole sheets, next month's sheet, and translating, from the screen."""

import shutil
from io import BytesIO

import pandas as pd
import pytest

import curation
from tests.web import server as server
from widgets import Workbench


@pytest.fixture
def screen(tmp_path, monkeypatch, show):
    shutil.copytree(curation.sample_path("mouse.ttl").parent, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    with pd.ExcelWriter("sites.xlsx") as workbook:
        for title, organ in {"Site A": "liver", "Site B": "lung", "Pilot": "kidney"}.items():
            pd.DataFrame({"organ": [organ], "fish": ["ventricle"]}).to_excel(workbook, sheet_name=title, index=False)
        pd.DataFrame({"about": ["notes"]}).to_excel(workbook, sheet_name="Notes", index=False)
    (tmp_path / "records.csv").write_text("n,code\n1,MOUSE:0040\n2,MOUSE:0040\n3,MOUSE:0043\n4,MOUSE:9999\n")
    return show(Workbench())


def test_the_form_says_which_worksheets_are_mapped_and_each_column_has_its_ontology_and_branch(screen):
    screen.click("Map a sheet")
    screen.fill(sheet="sites.xlsx", ontology="mouse.ttl")
    screen.fill(column="organ")
    assert screen.texts(".oc-ticked[aria-pressed=true]") == ["Site A", "Site B", "Pilot"]
    screen.click("^Pilot")
    screen.click("Add another column")
    screen.fill(**{"column0": "fish", "column0 ontology": "zebrafish.ttl", "column0 under": "cardiac chamber"})
    screen.click("^Start$")
    sheet = screen.panel.workspace.sheet
    assert sheet.worksheets == ("Site A", "Site B")
    assert sheet.to_frame()[["organ_id", "fish_id"]].values.tolist() == [
        ["MOUSE_0040", "FISH_0016"],
        ["MOUSE_0046", "FISH_0016"],
    ]
    screen.click("^Review$")
    screen.click(r"^ventricle \(fish\)")
    screen.fill(other_term="tectal ventricle")
    assert not any("tectal" in one for one in screen.texts(".oc-candidate"))
    screen.click(r"^liver \(organ\)")
    screen.fill(other_term="ventricle")
    assert "MOUSE_0016" in screen.text and not any("FISH_" in one for one in screen.texts(".oc-candidate"))


def test_no_worksheet_ticked_is_said(screen):
    screen.click("Map a sheet")
    screen.fill(sheet="sites.xlsx", ontology="mouse.ttl")
    screen.fill(column="organ")
    for title in ("^Site A", "^Site B", "^Pilot", "^Start$"):
        screen.click(title)
    assert screen.error == "Tick at least one worksheet."


def test_next_months_sheet_is_given_under_history(screen, tmp_path):
    screen.click("Map a sheet")
    screen.click("Try the sample")
    (tmp_path / "april.csv").write_text("sample,tissue\n101,liver\n102,lung\n")
    screen.click("^History$")
    assert screen.page.select_one("[data-field=source]")["aria-label"] == "Next month's sheet"
    screen.fill(source="april.csv")
    assert "Move to april.csv" in screen.click("^Move…")
    assert screen.panel.workspace.sheet.name == "tissues.csv"
    screen.click("^Move$")
    assert screen.panel.workspace.sheet.to_frame().tissue_label.tolist() == ["liver", "lung"]
    screen.click("^Export$")
    screen.click("Download the sheet")
    assert list(screen.downloads) == ["april-with-terms.csv"]


def test_a_column_of_codes_is_translated_under_start_and_makes_no_workspace(screen, tmp_path):
    screen.click("Translate a column")
    assert "choose its column" in screen.click("^Start$")
    screen.fill(table="records.csv", via="mouse-zebrafish.sssom.tsv")
    screen.fill(codes="code")
    assert "choose the vocabulary" in screen.click("^Start$")
    assert set(screen.texts("[data-field=to] option")) == {"choose one", "MOUSE", "FISH"}
    screen.fill(to="FISH")
    assert "2 exact, 0 broader, 0 ambiguous and 2 lost" in screen.click("^Start$")
    assert "MOUSE:9999in no set or ontology1" in screen.text
    screen.click("Cancel")
    screen.fill(hierarchy="mouse.ttl")
    assert "2 exact, 1 broader, 0 ambiguous and 1 lost" in screen.click("^Start$")
    screen.click("Download the table")
    frame = pd.read_csv(BytesIO(screen.downloads["records-FISH.csv"]))
    assert frame.code_id[:2].tolist() == ["FISH:0034"] * 2
    assert not list(tmp_path.glob("*.curation"))


@pytest.mark.parametrize(
    ("job", "field", "file", "rest", "made"),
    [
        ("Map a sheet", "sheet", "tissues.csv", {"column": "tissue", "ontology": "mouse.ttl"}, "download-tissue"),
        ("Take up a mapping set", "alignment", "mouse-frog.sssom.tsv", {}, "download"),
    ],
)
def test_a_file_from_the_web_is_taken_and_its_key_is_kept_nowhere(
    screen, server, tmp_path, job, field, file, rest, made
):
    server.answers = [(200, {}, (tmp_path / file).read_bytes())]
    screen.click(job)
    screen.fill(**{field: server.url.replace("organs.obo", "download?apikey=SESAME")})
    assert not server.asked
    screen.click("^Start$")
    if rest:
        screen.fill(**rest)
        screen.click("^Start$")
    assert screen.panel.workspace.path.name == f"{made}.curation"
    assert not [path for path in tmp_path.rglob("*") if path.is_file() and b"SESAME" in path.read_bytes()]


def test_export_counts_as_unsure_only_what_it_exports(screen):
    screen.click("Map a sheet")
    screen.click("Try the sample")
    ws = screen.panel.workspace
    ws.decide(ws.proposals.runners_up[0], "unsure")
    assert "marked as unsure" not in screen.click("^Export$")
    ws.decide(ws.alignment[0], "unsure")
    assert "1 is marked as unsure" in screen.text


def test_export_translates_through_the_work_as_it_stands(screen):
    screen.click("Try the sample")
    screen.panel.workspace.decide(("MOUSE_0040", "FISH_0034"), "close")
    screen.click("^Export$")
    screen.click("Translate a table")
    screen.fill(table="records.csv")
    screen.fill(codes="code", to="FISH")
    assert "0 exact" in screen.click("^Translate$")
    screen.click("Download the table")
    assert b"FISH:0034" not in screen.downloads["records-FISH.csv"]
