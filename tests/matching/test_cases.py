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


@pytest.mark.parametrize(
    ("case", "terms", "column", "right"),
    [
        ("trailing-negation", "signs.obo", "id", [""] * 6),
        ("verbatim-loses", "analytes.obo", "id", ["ANA:0002", "ANA:0003", "ANA:0004", "ANA:0005"]),
        ("synonym-scope", "processes.obo", "relation", ["close", "broad", "related"]),
    ],
)
def test_sheets(folder, case, terms, column, right):
    frame = curation.annotate(folder(case, "sheet.csv"), curation.load(folder(case, terms))).to_frame()
    assert frame[f"{frame.columns[0]}_{column}"].fillna("").tolist() == right
