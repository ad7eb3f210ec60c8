"""Workspaces that the two releases wrote open whole. Never remake these files: add some for each new format.

Beside them, first.json.gz and second.json.gz hold what each release itself said of its files.
"""

import gzip
import json
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

import curation
from curation import Workspace, WorkspaceError
from curation.workspace.storage import migration
from tests.web import server as server

RELEASED = Path(__file__).parent / "released"
SAID = {
    name: said
    for release in ("first", "second")
    for name, said in json.loads(gzip.decompress((RELEASED / f"{release}.json.gz").read_bytes())).items()
}


def run(path, statement, *values):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        return connection.execute(statement, values).fetchall()


@pytest.fixture
def folder(tmp_path, server):
    """The first release held no copy of what it downloaded, so its file is pointed at a server that has one."""
    copy = shutil.copytree(RELEASED, tmp_path / "copy")
    server.answers = [(200, {}, (copy / "zebrafish.ttl").read_bytes())]
    address = server.url + "?apikey=s3cr3t-k3y"
    run(copy / "first-pair.curation", "UPDATE ontologies SET location = ? WHERE name = 'zebrafish'", address)
    return copy


def told(ws):
    def answer(one):
        return [one.topic.kind, list(one.topic.about), one.answer, one.curator, one.comment, one.time]

    def step(one):
        head = [one.id, one.time, one.curator, one.action, one.summary, one.comment, ws.history.undone(one)]
        return [*head, list(map(answer, one.decisions))]

    rows = ws.table(size=999)
    return {
        "steps": list(map(step, ws.history)),
        "verdicts": sorted([*row.mapping.pair, row.status, row.sentence] for row in rows if row.decisions),
        "proposals": sorted([*m.pair, m.relation, m.negated, list(map(str, m.evidence))] for m in ws.proposals),
    }


@pytest.mark.parametrize("name", SAID)
def test_every_step_verdict_comment_and_author_is_there(folder, name):
    assert run(folder / name, "PRAGMA user_version") == [(1001 if "network" in name else 1,)]
    for _ in ("migrated", "opened again"):
        found = told(Workspace.open(folder / name))
        assert found == {part: SAID[name][part] for part in found}
    assert run(folder / name, "PRAGMA user_version") == [(2,)]
    with pytest.raises(sqlite3.IntegrityError, match="append-only"):
        run(folder / name, "DELETE FROM steps")


@pytest.mark.parametrize("name", SAID)
def test_no_credential_and_no_absolute_path_is_left(folder, name):
    Workspace.open(folder / name)
    content = (folder / name).read_bytes()
    assert [text for text in (b"s3cr3t", b'"/srv/curation', b'"' + bytes(folder)) if text in content] == []


def test_only_what_the_first_release_did_not_hold_is_fetched_once_and_without_its_key(folder, server):
    for name in ("second-pair", "first-pair", "first-pair"):
        Workspace.open(folder / f"{name}.curation")
    assert len(server.asked) == 1
    assert "s3cr3t" not in repr(server.asked)


def test_each_file_gets_its_job_and_each_step_its_means(folder):
    jobs = {name: Workspace.open(folder / f"second-{name}.curation").job.name for name in ("pair", "set", "sheet")}
    assert jobs == {"pair": "match", "set": "set", "sheet": "sheet"}
    history = Workspace.open(folder / "second-pair.curation").history
    assert [step.means for step in history if step.means] == ["settlement", "plan", "import"]


@pytest.mark.filterwarnings("ignore::curation.CurationWarning")
def test_a_set_is_still_written_back_in_place(folder, tmp_path):
    written, *_ = Workspace.open(folder / "second-set.curation").export(tmp_path / "set.sssom.tsv")
    before = SAID["second-set.curation"]["export"].splitlines()
    # That release left the author's cell of a new row empty, where the curator had an ORCID.
    now = written.read_text().replace("orcid:0000-0002-1825-0097", "").splitlines()
    assert [line for line in before if line not in now and "version" not in line] == []


def test_a_sheet_keeps_its_table_and_its_counts_and_asks_nothing_again(folder, tmp_path):
    ws, said = Workspace.open(folder / "second-sheet.curation"), SAID["second-sheet.curation"]
    assert ws.sheet.write(tmp_path / "out.csv").read_text() == said["sheet"]
    counts = {text: int(sentence.split()[1]) for text, sentence in said["rows"].items()}
    assert {ws.source.label(iri): rows for iri, rows in ws.job.rows.items()} == counts
    (later := folder / "later.ttl").write_text((folder / "mouse.ttl").read_text() + "# a comment\n")
    ws.move(target=later)
    assert ws.overview().advice.topic != "release"
    assert not [row for row in ws.table(status="queued", size=99) if row.decisions]


@pytest.mark.parametrize("release", ["first", "second"])
def test_a_list_that_was_read_as_windows_1252_still_is(folder, release):
    ws = Workspace.open(folder / f"{release}-organes.curation")
    assert [term.label for term in ws.source.terms()] == ["cœur", "hépatique"]


@pytest.mark.parametrize("is_moved", [False, True])
def test_a_list_whose_labels_served_as_identifiers_keeps_them(folder, is_moved):
    path, given = folder / "first-organs.curation", None
    if is_moved:
        given = (folder / "organs.csv").rename(folder / "elsewhere.csv")
        with pytest.raises(WorkspaceError, match="has moved"):
            Workspace.open(path)
    for _ in range(2):
        assert list(Workspace.open(path, source=given).source) == ["urn:terms:organs#heart", "urn:terms:organs#liver"]


def test_snomeds_descriptions_that_were_read_as_a_list_keep_their_iris(folder):
    ws = Workspace.open(folder / "second-descriptions.curation")
    assert ws.alignment[0].object == ws.target["2"].iri == "urn:terms:descriptions#2"


def test_a_colleagues_old_copy_is_merged_and_left_as_it_is(folder, tmp_path):
    theirs = folder / "second-pair.curation"
    stored, ws = theirs.read_bytes(), Workspace.create(tmp_path / "new.curation", curation.sample())
    ws.merge(theirs)
    assert told(ws)["verdicts"] == SAID[theirs.name]["verdicts"]
    assert theirs.read_bytes() == stored


def test_a_read_only_file_is_read_and_left_as_it_is(folder, monkeypatch):
    path = folder / "second-network.curation"
    stored = path.read_bytes()
    monkeypatch.setattr(os, "access", lambda place, mode: place != path)
    ws = Workspace.open(path)
    assert told(ws)["steps"] == SAID[path.name]["steps"]
    with pytest.raises(WorkspaceError, match="read-only"):
        ws.undo()
    assert path.read_bytes() == stored


def test_an_interrupted_migration_leaves_the_old_file_whole(folder, monkeypatch):
    def interrupted(*arguments):
        finish(*arguments)
        raise KeyboardInterrupt

    path, finish = folder / "second-network.curation", migration._edition
    stored = path.read_bytes()
    monkeypatch.setattr(migration, "_edition", interrupted)
    with pytest.raises(KeyboardInterrupt):
        Workspace.open(path)
    assert path.read_bytes() == stored


def test_a_killed_migration_leaves_the_old_file_whole(folder):
    path = folder / "second-network.curation"
    stored = path.read_bytes()
    program = """
import os, sys, curation
from curation.workspace.storage import migration
def die(connection, *_):
    connection.execute("PRAGMA cache_size = 1")  # so that pages reach the file
    connection.execute("INSERT INTO downloads VALUES ('', '', zeroblob(900000))")
    os._exit(9)
migration._edition = die
curation.Workspace.open(sys.argv[1])
"""
    assert subprocess.run([sys.executable, "-c", program, path], check=False).returncode == 9
    assert path.read_bytes() != stored
    assert run(path, "PRAGMA user_version") == [(1001,)]  # SQLite rolls back from its journal
    assert path.read_bytes() == stored


@pytest.mark.parametrize("name", ["first-pair", "second-pair"])
def test_the_choices_that_a_release_stored_are_in_the_merge(folder, name):
    ws = Workspace.open(folder / f"{name}.curation")
    stored = {one.topic.about[0]: one for step in ws.history for one in step.decisions if one.topic.kind == "choice"}
    merged = ws.integrate()
    decided = {choice.key: choice.answer.summary for choice in merged.choices if choice.answer}
    assert stored and {key: one.answer for key, one in stored.items()}.items() <= decided.items()
    gone = {tuple(way) for one in stored.values() for way in one.details["edits"]["directions"]}
    assert gone and gone.isdisjoint(merged.alignment.directions)
