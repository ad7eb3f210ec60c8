"""A rich ontology's own clash beyond OWL 2 EL must not hide what ELK would blame on a mapping."""

import pytest

import curation
from curation import Alignment, CurationWarning, Mapping
from curation.model.builder import from_axioms

SITE, PLACE, PROCESS, QUALITY, POINT, POSITION = (f"urn:x:{name}" for name in "ABCDEF")
INVERSE = "InverseObjectProperties", "urn:x:causedBy", "urn:x:causes"


def ontologies():
    axioms = [
        ("SubClassOf", SITE, PLACE),
        ("SubClassOf", SITE, ("ObjectSomeValuesFrom", "urn:x:causedBy", QUALITY)),
        ("ObjectPropertyRange", "urn:x:causes", PROCESS),
        ("DisjointClasses", PLACE, PROCESS, QUALITY),
        INVERSE,
        *(
            ("EquivalentClasses", f"urn:x:{n}", ("ObjectSomeValuesFrom", "urn:x:causes", f"urn:y:{n}"))
            for n in range(4000)
        ),
    ]
    return from_axioms("large", axioms), from_axioms("other", [("SubClassOf", POINT, POSITION)])


def test_its_own_clash_is_the_baseline_and_the_inverse_is_reported():
    violations = curation.detect(Alignment(*ontologies(), [Mapping(SITE, POINT)]))
    assert (SITE in violations.baseline, violations.unsatisfiable) == (True, set())
    assert [unused.axiom.kind for unused in violations.unused] == [INVERSE[0]]


def test_a_second_clash_through_the_mappings_is_found_and_repaired():
    alignment = Alignment(*ontologies(), [Mapping(SITE, POINT), Mapping(QUALITY, POSITION)])
    assert curation.detect(alignment).unsatisfiable == {SITE, POINT}
    assert not curation.detect(curation.repair(alignment).alignment).unsatisfiable


def test_an_integration_leaves_the_class_unmapped_on_either_side():
    large, other = ontologies()
    with pytest.warns(CurationWarning, match="incoherent by itself"):
        assert not curation.integrate(large, other, alignment=Alignment(large, other, [Mapping(SITE, POINT)])).alignment
    assert not curation.integrate(other, large, alignment=Alignment(other, large, [Mapping(POINT, SITE)])).alignment
