"""A workspace outlives its downloads, its folder and its files' line ends."""

import gzip
import shutil

import pytest

import curation
from curation import CurationWarning, Workspace, WorkspaceError
from curation.formats.namesakes import told_apart
from tests.formats.helpers import OBO
from tests.web import server as server

FIRST = b"format-version: 1.2\nontology: a\n\n[Term]\nid: A:1\nname: heart\n"
SECOND = FIRST + b"\n[Term]\nid: A:2\nname: lung\n"
OTHER = FIRST.replace(b"A:", b"B:").replace(b": a", b": b")
GONE, PAGE = (404, {}, b""), (200, {}, b"<html><body>Back soon</body></html>")


def made(source, folder, **options):
    folder.mkdir(exist_ok=True, parents=True)
    (folder / "b.obo").write_bytes(OTHER)
    ontologies = curation.load(source, **options), curation.load(folder / "b.obo")
    workspace = Workspace.create(
        folder / "work", curation.Alignment(*ontologies, [curation.Mapping(OBO + "A_1", OBO + "B_1")])
    )
    workspace.decide(workspace.alignment.mappings[0], "accept")
    return workspace


def assert_whole(path, workspace, **given):
    again = Workspace.open(path, **given)
    assert again.alignment == workspace.alignment
    assert again.changes is None
    assert list(curation.load(curation.export(again.source, path.with_name("out.ttl")))) == list(workspace.source)


@pytest.mark.parametrize(
    "answer",
    [GONE, PAGE, (200, {}, b"Down for maintenance"), (200, {"Content-Encoding": "gzip"}, gzip.compress(FIRST))],
    ids=["404", "web page", "plain text", "gzip"],
)
def test_what_was_downloaded_needs_neither_the_server_nor_the_cache(server, tmp_path, answer):
    server.answers = [(200, {}, FIRST), answer]
    workspace = made(server.url, tmp_path / "w")
    assert_whole(workspace.path, workspace)


def test_downloaded_imports_are_kept_too(server, tmp_path):
    server.answers = [(200, {}, FIRST), GONE]
    (tmp_path / "main.obo").write_text(f"import: {server.url}\n[Term]\nid: X:1\n")
    workspace = made(tmp_path / "main.obo", tmp_path / "w", fetch_imports=True)
    assert_whole(workspace.path, workspace)


def test_a_new_release_is_looked_for_only_when_the_curator_asks(server, tmp_path):
    server.answers = [(200, {}, FIRST), (200, {}, FIRST), (200, {}, SECOND)]
    workspace = made(server.url + "?apikey=s3cr3t", tmp_path / "w")
    workspace.background = [server.url + "?token=s3cr3t", tmp_path / "b.obo"]
    assert_whole(workspace.path, workspace)
    assert (len(server.asked), workspace.addresses) == (1, (server.url,))
    assert [text for text in (b"s3cr3t", bytes(tmp_path)) if text in workspace.path.read_bytes()] == []
    workspace.move_to_latest()
    assert workspace.changes is None
    workspace.move_to_latest()
    moved = Workspace.open(workspace.path)
    assert len(moved.source) == 2
    moved.undo()
    assert len(moved.source) == 1


CRLF = FIRST.replace(b"\n", b"\r\n")


@pytest.mark.parametrize(
    ("before", "after"),
    [(FIRST, CRLF), (CRLF, FIRST), (FIRST.replace(b"\n", b"\r\n", 1), FIRST)],
    ids=["to CRLF", "to LF", "from mixed"],
)
def test_other_line_ends_are_no_change(tmp_path, before, after):
    (file := tmp_path / "a.obo").write_bytes(before)
    workspace = made(file, tmp_path)
    file.write_bytes(after)
    assert_whole(workspace.path, workspace)
    assert_whole(workspace.path, workspace, source=file)
    Workspace.open_or_create(
        workspace.path, curation.Alignment(curation.load(file), workspace.target, workspace.alignment.mappings)
    )
    file.write_bytes(SECOND)
    with pytest.raises(WorkspaceError, match="has changed"):
        Workspace.open(workspace.path)


@pytest.mark.parametrize("folder", ["w/x/y/z", ".", "v"])
def test_a_copy_at_another_depth_finds_the_ontologies(tmp_path, folder):
    (tmp_path / "a.obo").write_bytes(FIRST)
    workspace = made(tmp_path / "a.obo", tmp_path / "w" / "x")
    (tmp_path / folder).mkdir(parents=True, exist_ok=True)
    (tmp_path / folder / "b.obo").write_bytes(SECOND)
    assert_whole(shutil.copy(workspace.path, tmp_path / folder / "copy.db"), workspace)


def test_the_iris_of_two_lists_of_one_name_last_through_opening_and_a_new_release(tmp_path):
    for folder, label in (("a", "heart"), ("b", "invoice")):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "terms.csv").write_text(f"id,label\n1,{label}\n")
    first = curation.load(tmp_path / "a" / "terms.csv")
    second = told_apart(first, curation.load(tmp_path / "b" / "terms.csv"))
    workspace = Workspace.create(tmp_path / "work", curation.Alignment(first, second))
    again = Workspace.open(workspace.path)
    assert [*again.source, *again.target] == ["urn:terms:terms#1", "urn:terms:terms-2#1"]
    (tmp_path / "next.csv").write_text("id,label\n1,invoice\n2,receipt\n")
    with pytest.warns(CurationWarning, match="was moved"):
        Workspace.open(workspace.path, target=tmp_path / "next.csv")
    assert list(Workspace.open(workspace.path).target) == ["urn:terms:terms-2#1", "urn:terms:terms-2#2"]
