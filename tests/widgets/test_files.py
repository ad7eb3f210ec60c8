"""The panels that read and write files: Start, History and Export."""

import shutil

import pytest

import curation
from tests.widgets.sample import LIVER
from tests.workspace.workbooks import returned
from widgets import ExportPanel, HistoryPanel, ReviewPanel, StartPanel, Workbench


@pytest.fixture
def start(tmp_path, show):
    for name in ("mouse.ttl", "zebrafish.ttl", "vertebrate.obo", "mouse-zebrafish.sssom.tsv"):
        shutil.copy(curation.sample_path(name), tmp_path)
    return show(StartPanel(folder=tmp_path))


def test_start_matches_with_a_background_and_never_replaces_earlier_work(start, tmp_path, show):
    start.fill(source="mouse.ttl", target="zebrafish.ttl", background="vertebrate.obo", curator="Ada")
    start.click("^Start$")
    ws = start.panel.workspace
    expected = curation.match(ws.source, ws.target, background=[curation.load(tmp_path / "vertebrate.obo")])
    assert {mapping.pair for mapping in ws.alignment} == {mapping.pair for mapping in expected}
    ws.decide(LIVER, "reject")

    start.click("^Start$")
    assert "already holds earlier work" in start.error
    later = show(StartPanel(folder=tmp_path))
    later.click(ws.path.name)
    assert later.panel.workspace.review(LIVER).decisions[0].curator == "Ada"


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"source": "mouse.ttl"}, "Give both"),
        ({"source": "mouse.ttl", "target": "fish.owl"}, "fish.owl"),
        ({"source": "mouse.ttl", "target": "zebrafish.ttl", "curator": "0000-0002-1825"}, "ORCID"),
    ],
)
def test_start_says_what_is_wrong_and_makes_nothing(start, tmp_path, fields, said):
    start.fill(**fields)
    start.click("^Start$")
    assert said in start.error
    assert start.panel.workspace is None
    assert not list(tmp_path.glob("*.curation"))


def test_an_upload_arrives_in_pieces_stays_in_the_folder_and_replaces_nothing(start, tmp_path):
    start.call(["store_piece", "source", "../a.obo", 0, 6], b"abc")
    start.call(["store_piece", "source", "../a.obo", 3, 6], b"def")
    start.call(["store_piece", "target", "a.obo", 0, 5], b"other")
    named = [start.page.select_one(f"[data-field={side}]")["value"] for side in ("source", "target")]
    assert [(tmp_path / name).read_bytes() for name in named] == [b"abcdef", b"other"]
    assert not (tmp_path.parent / "a.obo").exists()
    start.call(["store_piece", "source", "a.obo", 0, 5], b"other")
    assert sorted(path.name for path in tmp_path.glob("uploads*/*")) == ["a (2).obo", "a.obo"]
    assert [path.name for path in tmp_path.glob("uploads*")] == ["uploads"]


def test_a_set_that_was_uploaded_again_comes_back_under_its_own_name(start, show):
    content = curation.sample_path("mouse-frog.sssom.tsv").read_bytes()
    start.click("Take up a mapping set")
    for upload in (b"an earlier one", content):
        start.call(["store_piece", "alignment", "lab.sssom.tsv", 0, len(upload)], upload)
    start.click("^Start$")
    export = show(ExportPanel(start.panel.workspace))
    export.click("Download the alignment")
    assert export.downloads == {"lab.sssom.tsv": content}


def test_a_release_of_snomed_is_picked_as_its_folder(start, tmp_path, shared):
    release = tmp_path / "SnomedCT_Small"
    shutil.copytree(shared / "cases" / "rf2-inactive", release)
    (tmp_path / "notes").mkdir()
    start.call(["redraw"])
    offered = [one["value"] for one in start.page.select("datalist option")]
    assert ("SnomedCT_Small" in offered, "notes" in offered) == (True, False)
    start.fill(source="mouse.ttl", target="SnomedCT_Small")
    start.click("^Start$")
    assert start.panel.workspace.target.origin.location == str(release) and len(start.panel.workspace.target)


def test_a_glossary_reaches_the_matcher(start, tmp_path):
    (tmp_path / "words.csv").write_text("lung,swim bladder\n")
    start.fill(source="mouse.ttl", target="zebrafish.ttl", glossary="words.csv")
    start.click("^Start$")
    ws = start.panel.workspace
    assert [ws.target.label(one.object) for one in ws.partners("MOUSE_0046")] == ["swim bladder"]


def test_any_one_step_is_undone(ws, show):
    ws.decide(LIVER, "reject", comment="a slip")
    screen = show(HistoryPanel(ws))
    assert "a slip" in screen.rows("log")[0]
    undo = screen.find("Undo this")
    ws.decide(ws.next(), "reject")
    screen.call(undo)
    assert ws.review(LIVER).status == "proposed"
    assert ws.overview().reviewed == 1


def test_a_colleagues_verdicts_are_brought_in_and_a_disagreement_settled(ws, show):
    shutil.copy(ws.path, "theirs.curation")
    curation.Workspace.open("theirs.curation", curator="Ben").decide(LIVER, "reject")
    ws.decide(LIVER, "accept")
    screen = show(HistoryPanel(ws))
    screen.fill(colleague="theirs.curation")
    assert "open 1 disagreement" in screen.click("Bring them in…")
    assert not ws.disagreements
    screen.click("^Bring them in$")
    (dispute,) = screen.rows("disputes")
    assert "Ada: the same as" in dispute
    assert "Ben: reject" in dispute
    assert "overwrite 1 answer" in screen.click("^reject$")
    screen.click("Settle it")
    assert ws.review(LIVER).status == "rejected"


def test_a_new_release_lists_its_changes(ws, show, tmp_path):
    ws.decide(LIVER, "accept")
    text = curation.sample_path("mouse.ttl").read_text(encoding="utf-8")
    (tmp_path / "mouse.ttl").write_text(text.replace('label "liver"', 'label "hepar"'), encoding="utf-8")
    screen = show(HistoryPanel(ws))
    screen.fill(source="mouse.ttl")
    assert "Move to a new release of mouse: 1 " in screen.click("^Move…")
    assert ws.changes is None
    screen.click("^Move$")
    assert "What came in last" in screen.text
    assert "hepar" in " ".join(screen.rows("'What came in last'"))


def test_every_format_on_offer_downloads_the_alignment(ws, show):
    screen = show(ExportPanel(ws))
    for option in screen.page.select("[data-field=alignment] option"):
        screen.fill(alignment=option["value"])
        screen.click("Download the alignment")
        path = ws.path.with_name("sample-exports") / f"sample{option['value']}"
        assert screen.downloads[path.name] == path.read_bytes()
        if path.name.endswith((".robot.tsv", ".xrefs.obo")):  # These go into an ontology, and are not read back.
            continue
        pairs = {mapping.pair for mapping in curation.read_alignment(path, ws.source, ws.target)}
        assert pairs == {mapping.pair for mapping in ws.alignment}, path.name


def test_every_format_on_offer_downloads_the_merge(ws, show):
    screen = show(ExportPanel(ws))
    for option in screen.page.select("[data-field=merge] option"):
        screen.fill(merge=option["value"])
        screen.click("Download the merge")
        merged = curation.load(ws.path.with_name("sample-exports") / f"sample-merged{option['value']}")
        assert {"lung", "swim bladder"} <= {merged.label(iri) for iri in merged}


def test_a_file_that_was_edited_is_replaced_only_after_a_question(ws, show):
    path = ws.path.with_name("sample-exports") / "sample.sssom.tsv"
    path.parent.mkdir()
    path.write_text("my notes")
    screen = show(ExportPanel(ws))
    screen.click("Download the alignment")
    assert (path.read_text(), screen.downloads) == ("my notes", {})
    screen.click("Replace it")
    assert len(curation.read_alignment(path)) == len(ws.alignment)


def test_a_workbook_without_a_name_is_taken_in_once_its_sender_is_named(ws, show, tmp_path):
    returned(ws, tmp_path / "theirs.xlsx", {"liver": {"verdict": "reject", "comment": "two lobes"}})
    screen = show(HistoryPanel(ws))
    screen.fill(colleague="theirs.xlsx")
    screen.click("Bring them in…")
    assert "does not say who" in screen.error
    screen.fill(sender="Ben")
    assert "Bring in 1 verdict from theirs.xlsx, by Ben?" in screen.click("Bring them in…")
    screen.click("^Bring them in$")
    assert "Ben reject that “liver” is the same as “liver” two lobes" in screen.rows("log")[0]


def test_a_panel_never_assumes_the_creator_and_asks_once(ws, show):
    theirs = curation.Workspace.open(shutil.copy(ws.path, "theirs.curation"))
    screen = show(ReviewPanel(theirs))
    assert "Who is working?" in screen.text
    screen.press("r")
    screen.fill(curator="Ben")
    assert "Who is working?" not in screen.click("That is me")
    screen.press("r")
    assert [step.curator for step in theirs.history] == ["", "Ben"]
    assert show(ReviewPanel(curation.Workspace.open(ws.path))).texts(".oc-who") == ["Ben"]


def test_work_begun_under_start_is_resumed_with_its_background(start, tmp_path, monkeypatch, show):
    monkeypatch.chdir(tmp_path)
    start.click("Take up a mapping set")
    start.fill(source="mouse.ttl", target="zebrafish.ttl", background="vertebrate.obo", name="_draft")
    start.fill(alignment="mouse-zebrafish.sssom.tsv")
    start.click("^Start$")
    assert "_draft.curation" in start.texts("button > bdi")
    bench = Workbench(resume=True)
    assert bench.workspace.path.name == "_draft.curation"
    patterns = show(bench.panels["Patterns"])
    patterns.fill(search="digestive tract")
    assert {"U", "X", "V"} <= {text[0] for text in patterns.texts("button") if text[1:3] == " ("}
    bench.close()


def test_an_edited_ontology_is_asked_for_whatever_the_other_boxes_hold(start, tmp_path):
    start.fill(source="mouse.ttl", target="zebrafish.ttl")
    start.click("^Start$")
    start.panel.workspace.decide(LIVER, "accept")
    (path := tmp_path / "mouse.ttl").write_text(path.read_text().replace('"liver"', '"hepar"'))
    start.fill(target="left over")
    assert "needs its ontology" in start.click("mouse-zebrafish.curation")
    assert "was moved to the changed" in start.click("Open with these files")
    assert start.panel.workspace.review(LIVER).sentence == "“hepar” is the same as “liver”"
