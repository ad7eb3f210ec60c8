import pytest

from curation.model.errors import UnknownTermError, UsageError
from curation.violations import detect
from tests.repairs.examples import aligned, conferences, one, smegma


def test_the_gravest_and_largest_come_first():
    violations = detect(conferences())
    assert [(found.kind, found.count) for found in violations[:2]] == [("unsatisfiable", 5), ("unsatisfiable", 3)]
    assert violations[-1].kind == "one_to_many"
    assert len(violations) == len(violations.to_frame()) == sum(violations.counts.values()) == 6
    assert repr(violations) == "<Violations: 8 unsatisfiable classes from 2 causes, 4 one-to-many groups>"
    assert all(one in violations for one in violations)
    assert violations[0] not in detect(conferences().with_mappings(()))
    with pytest.raises(IndexError, match="has 6"):
        violations[6]


def test_a_kind_is_looked_for_only_when_it_is_asked_for(monkeypatch):
    monkeypatch.setattr("curation.violations.collection.Difference", None)
    violations = detect(conferences())
    assert violations
    assert violations[1].count == 3


def test_two_mistakes_under_one_confident_mapping_are_two_problems():
    mappings = [("Organ", "Organ", 0.9), ("A", "A", 0.5), ("B", "B", 0.6)]
    violations = detect(aligned("A<Organ B<Organ", "A<Space B<Space Organ|Space", mappings))
    assert [found.terms for found in violations.of_kind("unsatisfiable")] == [(one("A"),), (one("B"),)]


def test_no_violations_is_false():
    assert not detect(aligned("A<B", "A<B", [("A", "A", 1), ("B", "B", 1)]))


def test_a_key_is_the_same_in_another_run():
    assert detect(smegma())[0] == detect(smegma())[0]
    assert detect(smegma())[0].key == f"unsatisfiable {one('Smegma')}"


def test_asking_for_what_is_not_there():
    violations = detect(smegma())
    with pytest.raises(UsageError, match="new_subsumption"):
        violations.of_kind("incoherent")
    with pytest.raises(UnknownTermError):
        violations.explain("Heart")
    with pytest.raises(UsageError, match="do not make “Secretion”"):
        violations.explain("Secretion")
