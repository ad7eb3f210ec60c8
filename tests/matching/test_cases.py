"""The shared cases of what names mean."""

import pytest

import curation


@pytest.fixture
def folder(data):
    return (data.parent / "cases").joinpath


def exact(folder, case, source, target):
    found = curation.match(curation.load(folder(case, source)), curation.load(folder(case, target)))
    return found, {(found.source[one.subject].id, found.target[one.object].id) for one in found}


def test_residual_categories(folder):
    found, _ = exact(folder, "residual-category", "codes.csv", "diseases.obo")
    assert [found.label(one.object) for one in found] == ["disease"]


def test_laboratory_properties(folder):
    found, _ = exact(folder, "lab-property", "local.csv", "tests.csv")
    assert [(one.subject[-2:], one.object[-6:]) for one in found] == [("L2", "9002-2")]
    twins = found.with_mappings(one for one in found.runners_up if "9008" in one.object and "L1" in one.subject)
    assert "near_twin" in {one.kind for one in curation.audit(twins, *found.ontologies)}


def test_other_leaves(folder):
    assert len(exact(folder, "other-leaves", "old.csv", "new.csv")[1]) == 6
