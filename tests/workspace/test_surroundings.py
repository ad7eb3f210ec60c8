"""A workspace outlives its downloads, its folder and its files' line ends."""

import gzip
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

import curation
from curation import Alignment, CurationWarning, Mapping, Workspace, WorkspaceError
from curation.formats.namesakes import told_apart
from curation.workspace.decisions.edition import Edition
from curation.workspace.storage.edition_tables import read_digests, write_edition
from tests.formats.helpers import OBO
from tests.web import server as server
from tests.workspace.sample import HEART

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


def as_first_released(workspace):
    with closing(sqlite3.connect(workspace.path)) as connection, connection:
        connection.execute("UPDATE ontologies SET content = NULL")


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


def test_a_new_release_is_offered_as_a_move(server, tmp_path):
    server.answers = [(200, {}, FIRST), (200, {}, SECOND)]
    workspace = made(server.url, tmp_path / "w")
    with pytest.warns(CurationWarning, match="has a new release at http"):
        assert_whole(workspace.path, workspace)
    with pytest.warns(CurationWarning, match="was moved"):
        Workspace.open(workspace.path, source=server.url)
    moved = Workspace.open(workspace.path)
    assert len(moved.source) == 2
    moved.undo()
    assert len(moved.source) == 1


CRLF = FIRST.replace(b"\n", b"\r\n")


@pytest.mark.parametrize(
    ("before", "after", "is_old"),
    [(FIRST, CRLF, True), (CRLF, FIRST, True), (FIRST, CRLF, False), (FIRST.replace(b"\n", b"\r\n", 1), FIRST, False)],
    ids=["to CRLF, old", "to LF, old", "to CRLF", "from mixed"],
)
def test_other_line_ends_are_no_change(tmp_path, before, after, is_old):
    (file := tmp_path / "a.obo").write_bytes(before)
    workspace = made(file, tmp_path)
    if is_old:
        as_first_released(workspace)
    file.write_bytes(after)
    assert_whole(workspace.path, workspace)
    assert_whole(workspace.path, workspace, source=file)
    Workspace.open_or_create(
        workspace.path, curation.Alignment(curation.load(file), workspace.target, workspace.alignment.mappings)
    )
    file.write_bytes(SECOND)
    with pytest.raises(WorkspaceError, match="has changed"):
        Workspace.open(workspace.path)


@pytest.mark.parametrize(("folder", "is_old"), [("w/x/y/z", True), ("w/x/y/z", False), (".", False), ("v", False)])
def test_a_copy_at_another_depth_finds_the_ontologies(tmp_path, folder, is_old):
    (tmp_path / "a.obo").write_bytes(FIRST)
    workspace = made(tmp_path / "a.obo", tmp_path / "w" / "x")
    if is_old:
        as_first_released(workspace)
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


@pytest.mark.parametrize("given", [False, True])
@pytest.mark.parametrize("head", ["organ_code,label\n", "Ontology ID,Label\nID,A rdfs:label\n"])
def test_a_list_whose_labels_served_as_identifiers_keeps_them(tmp_path, alignment, head, given):
    (path := tmp_path / "organs.csv").write_text(head + "X:1,heart\n")
    stored = Alignment(curation.load(path), alignment.target, (Mapping("urn:terms:organs#heart", HEART[1]),))
    Workspace.create(tmp_path / "work.curation", replace(stored, mappings=()))
    with closing(sqlite3.connect(tmp_path / "work.curation")) as connection, connection:
        (name,) = connection.execute("SELECT id FROM editions").fetchone()
        digests = read_digests(connection, name)
        connection.execute("DELETE FROM editions")
        write_edition(connection, Edition(stored, digests, id=name))
    ws = Workspace.open(tmp_path / "work.curation", source=path if given else None)
    assert (list(ws.source), ws.review(stored[0]).sentence) == ([stored[0].subject], "“heart” is the same as “heart”")
