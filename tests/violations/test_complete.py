import subprocess

import pytest

import curation
from curation.cli import main
from curation.model.errors import CurationError, LimitError, MissingExtraError, UsageError
from curation.model.vocabulary import THING
from curation.violations import complete, detect
from curation.violations.complete import complete_check
from tests.repairs.examples import aligned, conferences, one, smegma, two

NAMES = "one.owl", "two.owl", "mappings.rdf"


def test_it_agrees_on_the_papers_example():
    checked = complete_check(conferences())
    assert (len(checked.unsatisfiable), checked.missed, checked.baseline, checked.gaps) == (8, set(), set(), ())
    assert checked.summary == "The complete check found 8 unsatisfiable classes."


def test_it_finds_what_needs_reasoning_beyond_ours():
    diet = ("SubClassOf", one("Pet"), ("ObjectAllValuesFrom", one("eats"), one("Plant")))
    fed = ("SubClassOf", ("ObjectAllValuesFrom", two("eats"), two("Food")), two("Fed"))
    mappings = [("Pet", "Hungry", 1, "broad"), ("Plant", "Food", 1, "broad"), ("eats", "eats", 1)]
    alignment = aligned("Pet Plant", "Hungry|Fed", mappings, in_source=[diet], in_target=[fed])
    checked = complete_check(alignment)
    assert checked.unsatisfiable == {one("Pet")}
    assert checked.missed == {one("Pet")} - detect(alignment).unsatisfiable != set()


def test_the_baseline_blames_no_mapping_and_any_iri_will_do():
    alignment = aligned('A"{}<B A"{}<C B|C', "X", [("B", "X", 1), ("Gone", "X", 1)])
    checked = complete_check(alignment)
    assert (checked.unsatisfiable, checked.baseline) == (set(), {one('A"{}')})


def test_contradictory_individuals_do_not_make_every_class_unsatisfiable():
    tom = [("ClassAssertion", one("A"), one("tom")), ("ClassAssertion", one("B"), one("tom"))]
    checked = complete_check(aligned("A B", "X|Y", [("A", "X", 1), ("B", "Y", 1)], in_source=tom))
    assert (checked.consistent, checked.unsatisfiable) == (False, set())
    assert "individuals" in checked.summary


def test_past_the_time_limit_the_reasoner_is_stopped(monkeypatch, tmp_path):
    program, started = tmp_path / "slow.py", []
    program.write_text("import time; time.sleep(600)")
    start = subprocess.Popen
    monkeypatch.setattr(complete, "_PROGRAM", program)
    monkeypatch.setattr(subprocess, "Popen", lambda *a, **k: started.append(start(*a, **k)) or started[0])
    with pytest.raises(LimitError, match=r"0\.3 seconds"):
        complete_check(smegma(), time_limit=0.3)
    assert started[0].returncode is not None


def test_a_failure_of_the_reasoner_is_one_message(monkeypatch, tmp_path):
    (tmp_path / "broken.py").write_text("raise ValueError('no such construct')")
    monkeypatch.setattr(complete, "_PROGRAM", tmp_path / "broken.py")
    with pytest.raises(CurationError, match=r"could not check.*no such construct"):
        complete_check(smegma())


def test_without_the_extra_it_says_how_to_get_it(monkeypatch):
    monkeypatch.setattr(complete, "find_spec", lambda name: None)
    with pytest.raises(MissingExtraError, match=r"ontocurate\[complete\]"):
        complete_check(smegma())


@pytest.mark.parametrize("limit", [0, -1, "soon", float("nan")])
def test_the_time_limit_is_a_positive_number(limit):
    with pytest.raises(UsageError, match="time_limit"):
        complete_check(smegma(), time_limit=limit)


def test_check_says_found_where_it_may_have_missed_and_fails_on_a_contradiction(tmp_path, capsys):
    beyond = ("ClassAssertion", ("ObjectComplementOf", ("ObjectAllValuesFrom", two("r"), THING)), two("tom"))
    alignment = aligned("A", "X", [("A", "X", 1)], in_target=[beyond])
    files = [
        curation.export(it, tmp_path / name) for it, name in zip((*alignment.ontologies, alignment), NAMES, strict=True)
    ]
    assert "0 unsatisfiable classes found" in repr(detect(alignment))
    assert main(["check", *map(str, files)]) == 0
    assert "0 unsatisfiable classes found\n" in capsys.readouterr().out
    assert main(["check", *map(str, files), "--complete"]) == 1
    printed = capsys.readouterr().out
    assert "contradictory" in printed
    assert " found\n" in printed
