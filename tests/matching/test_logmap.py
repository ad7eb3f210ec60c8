import pytest

import curation
from curation import MatchSettings
from curation.matching.locality import module
from curation.matching.matchers.logmap import anchors
from curation.matching.task import Task
from curation.model.vocabulary import THING
from tests.matching.made import iri, made, matched, said


def anchor_scores(source, target):
    found = anchors(Task(source, target, [], MatchSettings()))
    return {(source.label_at(one), target.label_at(other)): item.score for (one, other), item in found.items()}


def test_the_five_anchors_of_table_2():
    fma = made("fma", "Secretion", "Smegma", "Trapezoid = exact: trapezoid bone", "Bone_of_Trapezoid")
    nci = made("nci", "CellularSecretion = exact: secretion", "Smegma", "Trapezoid", "TrapezoidBone = exact: trapezoid")
    assert set(anchor_scores(fma, nci)) == {
        ("Secretion", "CellularSecretion"),
        ("Smegma", "Smegma"),
        ("Trapezoid", "Trapezoid"),
        ("Trapezoid", "TrapezoidBone"),
        ("Bone_of_Trapezoid", "TrapezoidBone"),
    }


def test_an_anchor_with_like_neighbours_is_trusted_more():
    fma = made("fma", "Trapezoid < carpal bone")
    nci = made("nci", "Trapezoid < polygon", "TrapezoidBone = exact: trapezoid", "TrapezoidBone < carpal bones")
    scores = anchor_scores(fma, nci)
    assert scores["Trapezoid", "TrapezoidBone"] > scores["Trapezoid", "Trapezoid"]


def test_discovery_goes_on_from_an_anchor_while_names_are_alike():
    source = made("a", "brachiocephalic trunk < artery", "sternocleidomastoid branch < brachiocephalic trunk")
    target = made("b", "brachiocephalic vessel < artery", "sternocleidomastoyd branch < brachiocephalic vessel")
    deep = "sternocleidomastoid branch", "sternocleidomastoyd branch"
    found = matched(source, target, matchers="logmap")
    assert set(found) == {("artery", "artery"), deep}
    assert "near a mapped pair" in said(found[deep])
    assert deep not in matched(source, target, matchers="logmap", expansion_threshold=0.9)


def test_a_discovered_mapping_gives_way_to_the_established_ones():
    lines = "sternocleidomastoid branch < artery", "artery < vessel", "vein < vessel"
    source = made("a", *lines, axioms=[("DisjointClasses", "artery", "vein")])
    target = made("b", "sternocleidomastoyd branch < vein", "sternocleidomastoyd branch < vessel", "artery")
    found = matched(source, target, matchers="logmap")
    assert set(found) == {("artery", "artery"), ("vein", "vein"), ("vessel", "vessel")}


def test_the_overlap_holds_weak_anchors_and_what_is_above_them():
    source = made("a", "branch of common cochlear artery < conduit", "liver", "whisker < hair")
    target = made("b", "common carotid artery branch < tube", "liver", "fin < appendage")
    found = curation.overlap(curation.match(source, target, settings=MatchSettings(matchers="exact")))
    assert {term.label for term in found.source.terms()} == {"branch of common cochlear artery", "conduit", "liver"}
    assert {term.label for term in found.target.terms()} == {"common carotid artery branch", "tube", "liver"}
    assert found.to_frame().query("mapped").label.tolist() == ["liver", "liver"]
    assert repr(found) == "<Overlap: 3 of the 5 classes of a and 3 of the 5 classes of b>"
    assert "3 of the 5" in found._repr_html_()


def test_a_module_can_be_saved(tmp_path):
    part = curation.overlap(curation.sample()).source
    curation.export(part, tmp_path / "module.ttl")
    again = curation.load(tmp_path / "module.ttl")
    assert [(term.iri, term.label) for term in again.terms()] == [(term.iri, term.label) for term in part.terms()]
    assert len(again.axioms) == len(part.axioms)


@pytest.mark.parametrize(
    ("axiom", "taken"),
    [
        (("SubClassOf", "A", "X"), True),
        (("SubClassOf", "X", "A"), False),
        (("SubClassOf", "A", ("ObjectSomeValuesFrom", "r", "X")), True),
        (("SubClassOf", ("ObjectSomeValuesFrom", "r", "A"), "B"), False),
        (("SubClassOf", "A", ("ObjectAllValuesFrom", "r", "X")), False),
        (("SubClassOf", ("ObjectIntersectionOf", "A", "B"), "X"), True),
        (("SubClassOf", ("ObjectIntersectionOf", "A", "X"), "B"), False),
        (("SubClassOf", ("ObjectUnionOf", "A", "X"), "Y"), True),
        (("SubClassOf", "A", ("ObjectComplementOf", "X")), False),
        (("SubClassOf", THING, "X"), True),
        (("EquivalentClasses", "X", ("ObjectIntersectionOf", "A", "B")), True),
        (("EquivalentClasses", "X", ("ObjectIntersectionOf", "A", "Y")), False),
        (("DisjointClasses", "A", "B"), True),
        (("DisjointClasses", "A", "X"), False),
        (("ObjectPropertyDomain", "r", "A"), False),
    ],
)
def test_a_module_takes_the_axioms_that_are_not_local(axiom, taken):
    ontology = made("a", "A", "B", axioms=[axiom])
    assert len(module(ontology, [ontology.numbers[iri("a", name)] for name in "AB"]).axioms) == taken


def test_a_module_follows_the_signature_as_it_grows():
    axioms = [("SubClassOf", "A", ("ObjectSomeValuesFrom", "r", "B")), ("ObjectPropertyDomain", "r", "C")]
    ontology = made("a", "A", "B", "C < D", "E < D", axioms=axioms)
    assert {term.label for term in module(ontology, [ontology.numbers[iri("a", "A")]]).terms()} == set("ABCD")


def test_lexical_variants_are_anchors():
    assert anchor_scores(made("a", "larynx epithelium"), made("b", "laryngeal epithelium", "larynx")).keys() == {
        ("larynx epithelium", "laryngeal epithelium")
    }


def test_discovery_takes_no_near_twin():
    source, target = made("a", "metacarpal bone digit 5 < bone"), made("b", "metacarpal bone digit 4 < bone")
    assert list(matched(source, target, matchers="logmap")) == [("bone", "bone")]


def test_a_mapping_that_its_repair_weakens_stays_weakened():
    source = made("a", "smegma < secretion")
    target = made("b", "smegma < fluid", "secretion < process", axioms=[("DisjointClasses", "fluid", "process")])
    found = curation.match(source, target, repair=False, settings=MatchSettings(matchers="logmap"))
    assert len(found) == 2
    assert any(mapping.relation != "exact" for mapping in found)
    assert not curation.detect(found).unsatisfiable
