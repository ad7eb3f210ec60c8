"""Each job from Start to its download, with no code."""

import re
import shutil
from io import BytesIO

import pandas as pd
import pytest
from bs4 import BeautifulSoup

import curation
from widgets import StartPanel, Workbench


@pytest.fixture
def bench(tmp_path, monkeypatch, show):
    shutil.copytree(curation.sample_path("mouse.ttl").parent, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    bench = Workbench()
    bench.tab = lambda title: show(bench.panels[title])
    yield bench
    bench.close()


def test_what_is_under_more_reaches_the_matcher(bench):
    start = bench.tab("Start")
    start.fill(source="mouse.ttl", target="zebrafish.ttl", threshold="high")
    assert "is a number" in start.click("^Start$")
    start.fill(
        threshold="0,3", source_under="MOUSE_0012", relations="exact,broad", matchers="exact, words", strategy="optimal"
    )
    start.click("^Start$")
    ws, settings = bench.workspace, curation.MatchSettings(threshold=0.3, matchers=["exact", "words"])
    expected = curation.match(
        ws.source, ws.target, source_under="MOUSE_0012", relations=["exact", "broad"], settings=settings
    )
    assert {one.pair for one in ws.alignment} == {one.pair for one in expected} != set()


def test_a_match_that_found_nothing_says_so_at_the_top(bench, tmp_path):
    (tmp_path / "stars.csv").write_text("id,label\nS:1,Sirius\n")
    start = bench.tab("Start")
    start.fill(source="mouse.ttl", target="stars.csv")
    start.click("^Start$")
    assert bench.tab("Overview").heading.startswith("No mapping was found.")


def test_a_mapping_set_is_audited_fixed_and_handed_back(bench, tmp_path):
    start = bench.tab("Start")
    start.click("Take up a mapping set")
    start.fill(alignment="mouse-frog.sssom.tsv", target="frog.obo")
    start.click("^Start$")
    assert list(bench.panels) == ["Start", "Overview", "Review", "Browse", "One-to-many", "History", "Export"]
    export, overview = bench.tab("Export"), bench.tab("Overview")
    assert ("No row of mouse-frog" in export.text, "A term is obsolete in 1 mapping" in export.text) == (True, True)
    assert "obsolete pituitary body" in overview.rows("findings")[0]
    overview.click("Outdated labels")
    assert "Change the label" in overview.click("Fix…")
    overview.click("Make the change")
    assert "Your changes to mouse-frog.sssom.tsv1 mapping relabelled" in export.text
    overview.click("need no judgement")
    overview.click("Make the change")
    overview.click("Labels that contradict")
    overview.click("^Open$")
    assert "“left atrium” is the same as “right atrium”" in bench.tab("Review").heading
    export.click("Download the alignment")
    before, after = (tmp_path / "mouse-frog.sssom.tsv").read_text(), export.downloads["mouse-frog.sssom.tsv"].decode()
    assert len(set(before.splitlines()) - set(after.splitlines())) == 3


@pytest.mark.parametrize(
    ("columns", "verdict", "added"),
    [
        ("", "reject", {}),
        ("", "unsure", {"author_label": "Ada", "reviewer_label": "", "reviewer_agreement": ""}),
        ("who", "reject", {"author_label": "Ada", "reviewer_label": ""}),
        ("all", "reject", {"author_label": "Ada", "comment": "new"}),
    ],
)
def test_a_set_that_names_nobody_can_gain_columns_for_that(bench, tmp_path, columns, verdict, added):
    rows = pd.read_csv(path := tmp_path / "mouse-frog.sssom.tsv", sep="\t", comment="#", dtype=str)
    header = "".join(line for line in path.read_text().splitlines(keepends=True) if line.startswith("#"))
    own = ["subject_id", "predicate_id", "object_id", "mapping_justification"]
    path.write_text(header + rows[own].to_csv(sep="\t", index=False))
    ws = curation.Workspace.create("set.curation", curation.read_alignment(path, curated=True), curator="Ada")
    ws.add("MOUSE:0029", "FROG:0008", comment="new")
    ws.decide(("MOUSE:0029", "FROG:0006"), verdict)
    bench.show(ws)
    (export := bench.tab("Export")).fill(columns=columns)
    assert ("changes every line" in export.text) == bool(columns)
    assert ("no column for author_label" in export.text, ", by Ada" in export.text) == (not added, bool(added))
    export.click("Download the alignment")
    written = pd.read_csv(BytesIO(export.downloads[path.name]), sep="\t", comment="#", dtype=str).fillna("")
    (new,) = written.query("subject_id == 'MOUSE:0029' and object_id == 'FROG:0008'").to_dict("records")
    assert new.items() >= added.items()
    assert added or list(new) == own


def test_a_sheets_column_is_picked_from_a_list_reviewed_and_written(bench):
    start = bench.tab("Start")
    start.click("Map a sheet")
    start.fill(sheet="tissues.csv", ontology="mouse.ttl")
    assert start.texts("[data-field=column] option") == ["choose one", "sample", "tissue", "taken"]
    assert "choose its column" in start.click("^Start$")
    start.fill(column="tissue")
    start.click("^Start$")
    assert list(bench.panels) == ["Start", "Overview", "Review", "Browse", "History", "Export"]
    assert "9 of 10 values have a term. They make up 11 of the sheet's 12 entries" in bench.tab("Overview").text
    review = bench.tab("Review")
    review.fill(search="ventricle")
    assert (review.heading.startswith("“ventricle”"), "2 rows hold this value" in review.text) == (True, True)
    review.fill(other_term="left ventircle")
    assert "rejects 1 proposal for the same value" in review.click("^left ventricle.*MOUSE")
    review.press("a")
    unmapped = bench.tab("Browse")
    unmapped.press("h")
    assert "1 row" in unmapped.rows("left")[0]
    export = bench.tab("Export")
    export.click("Download the sheet")
    frame = pd.read_csv(BytesIO(export.downloads["tissues-with-terms.csv"]), dtype=str).set_index("sample")
    assert frame.tissue_label[["012", "013"]].tolist() == ["left ventricle"] * 2
    export.click("Download the report")


@pytest.fixture
def sheet(bench):
    start = bench.tab("Start")
    start.click("Map a sheet")
    start.click("Try the sample")
    return bench


def test_a_value_is_given_no_match_where_it_is_reviewed(sheet):
    review = sheet.tab("Review")
    review.fill(search="ventricle")
    assert "Nothing like it" in review.fill(other_term="xylophone")
    assert not any("“ventricle”" in link for link in review.texts(".oc-candidate"))
    review.fill(comment="heart or brain?")
    review.press("x")
    rows = sheet.workspace.sheet.to_frame().set_index("sample")
    assert rows.tissue_relation[["012", "013"]].tolist() == ["no match"] * 2
    assert sheet.workspace.history[-1].comment == "heart or brain?"


def test_review_goes_through_the_findings_of_the_kind_that_was_opened(bench, tmp_path):
    text = (tmp_path / "mouse-frog.sssom.tsv").read_text().replace("FROG:0003", "FROG:9003")
    (tmp_path / "mouse-frog.sssom.tsv").write_text(text)
    start = bench.tab("Start")
    start.click("Take up a mapping set")
    start.fill(alignment="mouse-frog.sssom.tsv", target="frog.obo")
    start.click("^Start$")
    overview, review = bench.tab("Overview"), bench.tab("Review")
    assert review.heading == "“heart” is the same as “heart”"  # by the set's label, as the ontology lacks the term
    overview.click(r"^One-to-many \(")
    overview.click("^Open$")
    assert review.heading == "“kidney” is the same as “pronephric kidney”"
    assert review.texts("[data-field=status] [selected]") == ["audit: one-to-many"]
    review.press("s")
    assert review.heading == "“kidney” is the same as “mesonephric kidney”"
    review.press("s")
    assert review.heading == "You have reached the end of this list"


def test_a_sheet_counts_values_and_its_report_has_no_logic(sheet):
    review = sheet.tab("Review")
    review.fill(search="ventricle")
    review.fill(other_term="left ventricle")
    review.click("^left ventricle.*MOUSE")
    review.press("a")
    overview = sheet.tab("Overview").text
    assert ("1 of 10 values settled; 9 mappings would be" in overview, "missing" in overview) == (True, False)
    export = sheet.tab("Export")
    sheet.workspace.no_match(next(iri for iri in sheet.workspace.source if "%20" in iri))
    export.click("Download the report")
    report = BeautifulSoup(export.downloads["sample-sheet-report.html"], "html.parser").main.get_text(" ")
    assert "2 of 10 values settled" in report
    assert not re.search("%20|Impossible", report)


def test_a_set_that_is_all_reviewed_is_not_said_to_have_no_errors(bench):
    start = bench.tab("Start")
    start.click("Take up a mapping set")
    start.click("Try the sample")
    assert "estimate" not in bench.tab("Overview").text
    export = bench.tab("Export")
    export.click("Download the report")
    assert ">13 mappings</a>" in export.downloads["sample-set-report.html"].decode()  # 14 rows, of which one is a copy
    assert "13 mappings." in export.text
    export.click("See the obsolete terms")
    assert [row[:38] for row in bench.tab("Review").rows("mappings")] == ["pituitary glandobsolete pituitary body"]


def test_a_branch_is_given_by_its_label(bench):
    start = bench.tab("Start")
    start.fill(source="mouse.ttl", target="zebrafish.ttl", source_under="haert")
    start.click("^Start$")
    assert start.error.startswith("No term is called “haert”. Give a label or an identifier: “heart” is MOUSE_")
    start.fill(source_under="Heart")
    start.click("^Start$")
    ws = bench.workspace
    expected = curation.match(ws.source, ws.target, source_under=curation.search(ws.source, "heart")[0].term)
    assert {one.pair for one in ws.alignment} == {one.pair for one in expected} != set()


def test_a_set_is_given_the_prefix_that_it_lacks_and_is_not_called_free_of_conflicts(bench, tmp_path):
    header = "#curie_map:\n#  A: https://example.org/a/\nsubject_id\tpredicate_id\tobject_id\tmapping_justification\n"
    (tmp_path / "old.sssom.tsv").write_text(header + "A:1\tskos:exactMatch\tlocal:1\tsemapv:ManualMappingCuration\n")
    start = bench.tab("Start")
    start.click("Take up a mapping set")
    start.fill(alignment="old.sssom.tsv")
    assert "the prefix local is not declared" in start.click("^Start$")
    start.fill(prefixes="local")
    assert "Write each prefix like" in start.click("^Start$")
    start.fill(prefixes="local=https://example.org/b/")
    start.click("^Start$")
    start.click("^old.curation$")
    bench.tab("Review").press("a")
    assert "conflicts could not be looked for" in bench.tab("Overview").heading
    export = bench.tab("Export")
    export.click("Download the alignment")
    assert "A:1\tskos:exactMatch\tlocal:1" in export.downloads["old.sssom.tsv"].decode()
    assert [one.object for one in bench.workspace.alignment] == ["https://example.org/b/1"]


def test_start_shows_what_each_encoding_would_read_and_goes_on_with_the_one_picked(tmp_path, monkeypatch, show):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "narzady.csv").write_bytes("id,label\n1,wątroba\n2,żołądek\n".encode("windows-1250"))
    (tmp_path / "probki.csv").write_bytes("nr,narząd\n1,wątroba\n".encode("windows-1250"))
    panel = StartPanel()
    start = show(panel)
    start.click("Map a sheet")
    start.fill(sheet="probki.csv", ontology="narzady.csv")
    assert "not valid UTF-8 at line 1" in start.click("^Start$")
    assert "Central Europeannr,narząd" in start.text
    start.click("Central European")
    start.fill(column="narząd")
    start.click("^Start$")
    start.click("Central European")
    ws = curation.Workspace.open(panel.workspace.path)
    assert ws.sheet.to_frame()["narząd_label"].tolist() == ["wątroba"]


def test_with_no_ontology_a_mapping_is_added_by_its_identifiers(bench):
    start = bench.tab("Start")
    start.click("Take up a mapping set")
    start.fill(alignment="mouse-frog.sssom.tsv")
    start.click("^Start$")
    for title, button, number in (("Review", "^Add…", 7), ("Browse", "^Add by identifiers", 8)):
        screen = bench.tab(title)
        screen.click(button)
        screen.fill(subject=f"MOUSE:777{number}")
        assert "identifiers of both" in screen.click("Show it")
        screen.fill(object="FROG:0999")
        screen.click("Show it")
        screen.press("c")
    export = bench.tab("Export")
    export.click("Download the alignment")
    assert (
        len(
            re.findall(
                r"MOUSE:777[78]\t.*skos:closeMatch\t.*FROG:0999", export.downloads["mouse-frog.sssom.tsv"].decode()
            )
        )
        == 2
    )


def test_a_values_candidates_are_picked_by_number_and_skip_passes_the_whole_value(sheet):
    ws, review = sheet.workspace, sheet.tab("Review")
    assert len(review.rows("mappings")) == len({one.mapping.subject for one in ws.table(size=999)})
    first = review.panel.selected
    review.press("s")
    assert review.panel.selected.subject != first.subject
    review.panel.selected = first
    second = sorted(ws.review(first).rivals, key=lambda one: -one.mapping.weight)[0].mapping
    review.fill(comment="the other one")
    review.press("2a")
    assert ([one.pair for one in ws.partners(first.subject)], ws.history[-1].comment) == (
        [second.pair],
        "the other one",
    )
    assert review.panel.selected.subject != first.subject
    review.press("z")
    assert review.panel.selected.subject == first.subject


def test_a_set_gains_its_tabs_when_its_ontology_comes(bench):
    start = bench.tab("Start")
    start.click("Take up a mapping set")
    start.fill(alignment="mouse-frog.sssom.tsv", target="frog.obo")
    start.click("^Start$")
    bench.workspace.move(source="mouse.ttl")
    assert bench.tab("Overview").text
    bench.tabs()
    assert list(bench.panels)[3:6] == ["Browse", "Conflicts", "One-to-many"]


def test_the_key_of_an_address_that_lab_was_given_is_not_left_in_the_folder(ws, show, monkeypatch, tmp_path):
    monkeypatch.setenv("ONTOCURATE_SOURCE", "https://ada:secret@example.org/go.owl?apikey=secret")
    monkeypatch.setenv("ONTOCURATE_TARGET", "fish.obo")
    show(Workbench()).panel.panels["Start"].selected = ws
    assert "secret" not in (tmp_path / ".ontocurate-last").read_text()
    assert show(Workbench(resume=True)).panel.workspace.path.name == "sample.curation"
