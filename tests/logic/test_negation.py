import pytest

from curation.logic import Reasoner
from curation.logic.negation import can_clash
from curation.model import Alignment, Mapping
from curation.model.builder import from_axioms
from curation.model.vocabulary import NOTHING

POSITIVE = [
    ("SubClassOf", "urn:a", ("ObjectSomeValuesFrom", "urn:r", "urn:b")),
    ("EquivalentClasses", "urn:c", ("ObjectIntersectionOf", "urn:a", "urn:b")),
    ("TransitiveObjectProperty", "urn:r"),
]


def aligned(*axioms):
    other = from_axioms("other", [("SubClassOf", "urn:x", "urn:y")])
    mappings = Mapping("urn:a", "urn:x"), Mapping("urn:b", "urn:y")
    return Alignment(from_axioms("one", [*POSITIVE, *axioms]), other, mappings)


def test_without_negation_nothing_can_clash():
    assert not can_clash(aligned())
    assert can_clash(aligned().with_mappings([Mapping("urn:a", NOTHING)]))


@pytest.mark.parametrize(
    "axiom",
    [
        ("DisjointClasses", "urn:a", "urn:b"),
        ("SubClassOf", "urn:c", NOTHING),
        ("SubClassOf", "urn:a", ("ObjectIntersectionOf", "urn:d", ("ObjectComplementOf", "urn:b"))),
    ],
)
def test_each_way_to_deny_is_seen(axiom):
    assert Reasoner.of(aligned(axiom)).newly_unsatisfiable()
    assert can_clash(aligned(axiom))
