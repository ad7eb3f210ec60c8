"""What is remembered saves the work, and changes no result."""

import sqlite3
from contextlib import closing

import pytest

import curation
from curation.logic import memory
from curation.logic.saturation import Saturation
from tests.repairs.examples import aligned, random_alignment


@pytest.fixture(autouse=True)
def store(monkeypatch, tmp_path):
    monkeypatch.setattr(memory, "FEWEST_AXIOMS", 0)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    return tmp_path / "ontocurate" / "reasoning" / "answers.sqlite"


def results(seed):
    """Each call makes new ontologies, as a restart does."""
    alignment = random_alignment(seed)
    causes = curation.detect(alignment).of_kind("unsatisfiable")
    told = [(one.key, one.affected, one.sentences(), [*curation.repair_plans(one)]) for one in causes]
    return told, curation.repair(alignment).plan


def test_results_are_the_same_with_no_cache_an_empty_one_and_a_full_one(monkeypatch):
    cold, warm = ([results(seed) for seed in range(12)] for _ in range(2))
    monkeypatch.setattr(memory, "FEWEST_AXIOMS", 10**9)
    assert cold == warm == [results(seed) for seed in range(12)]
    assert sum(bool(told) for told, _ in cold) >= 6


def test_a_workspace_reopens_to_its_conflicts_without_reasoning(monkeypatch, tmp_path):
    def conflicts(ws):
        return ws.repair_plan(), [(one.key, one.count) for one in ws.violations.of_kind("unsatisfiable")]

    before = conflicts(curation.Workspace.create(tmp_path / "w.curation", curation.sample()))
    monkeypatch.setattr(Saturation, "complete", lambda *_: pytest.fail("reasoned"))
    assert conflicts(curation.Workspace.open(tmp_path / "w.curation")) == before
    assert before[1]


def test_a_changed_ontology_is_not_answered_from_memory():
    mappings = [("A", "X", 0.5), ("A", "Y", 0.5)]
    assert curation.detect(aligned("A", "X|Y", mappings)).unsatisfiable
    assert not curation.detect(aligned("A", "X<Y", mappings)).unsatisfiable


@pytest.mark.parametrize("damage", ["answers", "file", "folder"])
def test_a_damaged_cache_counts_as_none(store, damage):
    expected = results(1)
    if damage == "answers":
        with closing(sqlite3.connect(store)) as connection, connection:
            assert connection.execute("UPDATE answers SET answer = '[]'").rowcount
    elif damage == "file":
        store.write_bytes(b"not a database" * 100)
    else:
        store.unlink()
        store.mkdir()
    assert results(1) == expected
    assert expected[0]
