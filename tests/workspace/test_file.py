import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest
import rdflib

from benchmarks import workspace_durability
from curation.formats.loading import load, load_bytes
from curation.model import Alignment, Evidence, Mapping
from curation.model.errors import UsageError, WorkspaceError
from curation.model.evidence import Link, Pattern
from curation.workspace import Workspace
from curation.workspace.storage import journal, store
from tests.workspace.sample import ALICE, ATRIUM, BLOOD, BRAIN, EYE, HEART, relations


def run(path, statement):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        return connection.execute(statement).fetchall()


def test_reopening_gives_proposals_and_runners_up_whole(tmp_path, alignment):
    evidence = Evidence("cmp", "share a part", 0.5, patterns=(Pattern("U", (Link(*EYE, "synonym", 1, ("DM",)),), 0.5),))
    runner_up = Mapping(*ATRIUM, "close", 0.4, (evidence,), columns=(("comment", "ünï\tcode"),))
    ws = Workspace.create(tmp_path / "a", replace(alignment, runners_up=(runner_up,)))
    again = Workspace.open(ws.path).proposals
    assert (again.mappings, again.runners_up) == (alignment.mappings, (runner_up,))
    assert (again.metadata, again.prefixes) == (alignment.metadata, alignment.prefixes)


def test_undo_and_redo_survive_a_restart(ws):
    ws.decide(HEART, "reject")
    ws.decide(BRAIN, "reject")
    Workspace.open(ws.path).undo()
    assert BRAIN in relations(ws.alignment)
    again = Workspace.open(ws.path)
    assert again.curator == ALICE
    again.redo()
    assert not {HEART, BRAIN} & relations(ws.alignment).keys()


def test_create_never_overwrites(ws, alignment):
    ws.decide(HEART, "reject")
    stored = ws.path.read_bytes()
    with pytest.raises(WorkspaceError, match="already exists"):
        Workspace.create(ws.path, alignment)
    assert ws.path.read_bytes() == stored


def test_a_cell_can_be_run_again(tmp_path, alignment):
    Workspace.open_or_create(tmp_path / "a", lambda: alignment).decide(HEART, "reject")
    assert len(Workspace.open_or_create(tmp_path / "a", lambda: pytest.fail("matched again")).history) == 1
    assert len(Workspace.open_or_create(tmp_path / "a", alignment).history) == 1
    with pytest.raises(WorkspaceError, match="other files"):
        Workspace.open_or_create(tmp_path / "a", replace(alignment, target=alignment.source))


def test_a_cancelled_create_leaves_nothing(tmp_path, alignment):
    def cancel(stage, done, total):
        if stage == "Saving the proposals":
            raise KeyboardInterrupt

    before = set(tmp_path.iterdir())
    with pytest.raises(KeyboardInterrupt):
        Workspace.create(tmp_path / "a", alignment, progress=cancel)
    assert set(tmp_path.iterdir()) == before


def test_an_interrupt_inside_a_write_changes_nothing(ws, monkeypatch):
    def interrupted(*arguments):
        append(*arguments)
        raise KeyboardInterrupt

    append, before = journal.append_steps, ws.alignment
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(journal, "append_steps", interrupted)
        ws.decide([HEART, BRAIN], "reject")
    assert ws.alignment == Workspace.open(ws.path).alignment == before
    ws.decide(HEART, "reject")
    assert len(ws.history) == 1


def test_the_folder_can_move(ws, tmp_path, tmp_path_factory):
    ws.decide(BLOOD, "accept")
    expected, elsewhere = ws.alignment, tmp_path_factory.mktemp("far") / "a #1 ü?"
    shutil.move(tmp_path, elsewhere)
    assert Workspace.open(elsewhere / "work.curation").alignment == expected


def test_a_moved_ontology_is_named_and_its_new_path_kept(ws, tmp_path):
    moved = (tmp_path / "zebrafish.ttl").rename(tmp_path / "fish.ttl")
    with pytest.raises(WorkspaceError, match=r"(?s)target ontology.*has moved.*target=\.\.\."):
        Workspace.open(ws.path)
    Workspace.open(ws.path, target=moved)
    again = Workspace.open(ws.path)
    assert again.alignment == ws.alignment
    assert again.changes is None


def test_an_ontology_is_also_looked_for_beside_the_workspace(tmp_path, alignment):
    (tmp_path / "work").mkdir()
    ws = Workspace.create(tmp_path / "work" / "a", alignment)
    for name in ("mouse.ttl", "zebrafish.ttl"):
        (tmp_path / name).rename(tmp_path / "work" / name)
    assert Workspace.open(ws.path).alignment == ws.alignment


def test_an_uploaded_term_list_keeps_its_identifiers(tmp_path, alignment):
    terms = load_bytes(b"label\nheart\nliver\n", "my terms.csv")
    ws = Workspace.create(tmp_path / "a", Alignment(alignment.source, terms))
    assert list(Workspace.open(ws.path).target) == list(terms) != []


def test_an_ontology_from_no_file_is_stored_inside(tmp_path, alignment):
    graph = rdflib.Graph().parse(tmp_path / "mouse.ttl")
    (tmp_path / "mouse.ttl").unlink()
    ws = Workspace.create(tmp_path / "a", replace(alignment, source=load(graph)))
    again = Workspace.open(ws.path)
    assert again.alignment == ws.alignment
    assert again.source[HEART[0]].label == "heart"


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: path.write_bytes(b""), "not a workspace"),
        (lambda path: path.write_text("subject_id\tobject_id\n" * 50), "not a workspace"),
        (lambda path: path.write_bytes(path.read_bytes()[:-5000]), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:-8192] + bytes(8192)), "damaged"),
        (lambda path: run(path, "UPDATE supports SET details = '{'"), "damaged"),
        (lambda path: run(path, "DELETE FROM proposals WHERE place = 3"), "damaged"),
        (lambda path: run(path, "DELETE FROM editions"), "damaged"),
        (lambda path: run(path, "DROP TABLE decisions"), "damaged"),
        (lambda path: run(path, "PRAGMA application_id = 7"), "not a workspace"),
        (lambda path: run(path, "PRAGMA user_version = 99"), "newer format 99"),
    ],
)
def test_a_bad_file_gives_a_clear_error_and_stays_as_it_was(ws, spoil, message):
    ws.decide(HEART, "accept")
    spoil(ws.path)
    stored = ws.path.read_bytes()
    with pytest.raises(WorkspaceError, match=message):
        Workspace.open(ws.path)
    assert ws.path.read_bytes() == stored


def test_a_missing_file_is_not_created(tmp_path, alignment):
    with pytest.raises(WorkspaceError, match="no workspace"):
        Workspace.open(tmp_path / "none")
    with pytest.raises(WorkspaceError, match="folder does not exist"):
        Workspace.create(tmp_path / "none" / "a", alignment)
    assert not (tmp_path / "none").exists()


@pytest.mark.parametrize("lock", ["IMMEDIATE", "EXCLUSIVE"])
def test_a_locked_file(ws, monkeypatch, lock):
    monkeypatch.setattr(store, "SECONDS_TO_WAIT", 0.02)
    with closing(sqlite3.connect(ws.path, isolation_level=None)) as other:
        other.execute(f"BEGIN {lock}")
        with pytest.raises(WorkspaceError, match="locked"):
            ws.decide(HEART, "reject")
    assert HEART in relations(ws.alignment)


def test_a_full_disk(ws, monkeypatch):
    def cramped(connection, steps):
        connection.execute("PRAGMA max_page_count = 1")  # no more than it has
        append(connection, steps)

    append, stored = journal.append_steps, ws.path.read_bytes()
    monkeypatch.setattr(journal, "append_steps", cramped)
    with pytest.raises(WorkspaceError, match="disk is full"):
        ws.decide(HEART, "reject", comment="long " * 9000)
    assert ws.path.read_bytes() == stored
    assert HEART in relations(ws.alignment)


def test_the_log_cannot_be_rewritten(ws):
    ws.decide(HEART, "reject")
    for statement in ("DELETE FROM steps", "UPDATE decisions SET answer = 'exact'"):
        with pytest.raises(sqlite3.IntegrityError, match="append-only"):
            run(ws.path, statement)


def test_a_backup_put_in_place_is_noticed(ws):
    ws.decide(HEART, "reject")
    backup = ws.path.read_bytes()
    ws.decide(BRAIN, "reject")
    ws.path.write_bytes(backup)
    ws.decide(EYE, "reject")
    assert {HEART, BRAIN, EYE} & relations(ws.alignment).keys() == {BRAIN}


def test_an_orcid_has_one_spelling(ws):
    assert Workspace.open(ws.path, curator=" https://orcid.org/0000-0002-1825-0097").curator == ALICE
    with pytest.raises(UsageError, match="not an ORCID"):
        Workspace.open(ws.path, curator="0000-0002-1825")


def test_a_killed_process_loses_no_decision_that_returned(tmp_path):
    assert workspace_durability.killed(tmp_path, 3).lost == 0


def test_two_processes_decide_at_once(tmp_path):
    expected = [f"{name}/{number}" for name in ("one", "two") for number in range(50)]
    assert sorted(workspace_durability.at_once(tmp_path, 50)) == sorted(expected)
