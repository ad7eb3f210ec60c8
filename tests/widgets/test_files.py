"""The panels that read and write files: Start, History and Export."""

import shutil

import pytest

import curation
from tests.widgets.sample import LIVER
from widgets import ExportPanel, HistoryPanel, StartPanel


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
        ({"source": "mouse.ttl", "target": "zebrafish.ttl", "alignment": "a", "background": "b"}, "not both"),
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
    screen.click("Bring them in")
    (dispute,) = screen.rows("disputes")
    assert "Ada: the same as" in dispute
    assert "Ben: reject" in dispute
    screen.click("^reject$")
    assert ws.review(LIVER).status == "rejected"


def test_a_new_release_lists_its_changes(ws, show, tmp_path):
    ws.decide(LIVER, "accept")
    text = curation.sample_path("mouse.ttl").read_text(encoding="utf-8")
    (tmp_path / "mouse.ttl").write_text(text.replace('label "liver"', 'label "hepar"'), encoding="utf-8")
    screen = show(HistoryPanel(ws))
    screen.fill(source="mouse.ttl")
    screen.click("^Move$")
    assert "What the last release changed" in screen.text
    assert "hepar" in " ".join(screen.rows("changes"))


def test_every_format_on_offer_downloads_the_alignment(ws, show):
    screen = show(ExportPanel(ws))
    for option in screen.page.select("[data-field=alignment] option"):
        screen.fill(alignment=option["value"])
        screen.click("Download the alignment")
        path = ws.path.with_name("sample-exports") / f"sample{option['value']}"
        assert screen.downloads[path.name] == path.read_bytes()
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
