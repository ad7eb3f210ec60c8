import pytest

import curation
from curation import Mapping, UsageError, match
from tests.matching.made import iri, made, named, said

ALL = "exact", "broad", "narrow"


def relations(source, target, wanted=ALL, **options):
    return {
        pair: mapping.relation for pair, mapping in named(match(source, target, relations=wanted, **options)).items()
    }


def test_a_term_with_no_equal_goes_under_the_partner_of_its_nearest_mapped_ancestor():
    source, target = made("a", "gout < arthritis", "arthritis < disease"), made("b", "arthritis < disease")
    found = named(match(source, target, relations=ALL))
    assert {pair: mapping.relation for pair, mapping in found.items()} == {
        ("arthritis", "arthritis"): "exact",
        ("disease", "disease"): "exact",
        ("gout", "arthritis"): "broad",
    }
    assert said(found["gout", "arthritis"]) == "“gout” is under “arthritis”, which is mapped to “arthritis”"
    assert ("gout", "arthritis") not in named(match(source, target))
    assert relations(source, target, "broad") == {("gout", "arthritis"): "broad"}


def test_modifiers_make_a_term_narrower_but_another_head_or_a_negation_does_not():
    source = made("a", "deep stromal herpetic keratitis", "keratitis risk score", "non-ulcerative colitis", "keratitis")
    found = relations(source, made("b", "keratitis", "ulcerative colitis"), "broad")
    assert found == {("deep stromal herpetic keratitis", "keratitis"): "broad"}


def test_the_residual_class_takes_what_its_siblings_do_not():
    source = made("a", "Fabry disease < lipidosis", "Gaucher disease < lipidosis")
    target = made("b", "Gaucher disease < lipidosis", "Other specified forms < lipidosis")
    assert relations(source, target, "broad") == {("Fabry disease", "Other specified forms"): "broad"}


def test_the_topmost_narrower_terms_are_given_for_a_term_with_no_equal():
    kinds = "acute viral hepatitis", "chronic toxic hepatitis"
    target = made("b", *kinds, "fulminant acute viral hepatitis < acute viral hepatitis")
    settings = curation.MatchSettings(threshold=0.7)
    assert relations(made("a", "hepatitis"), target, settings=settings) == {
        ("hepatitis", one): "narrow" for one in kinds
    }


def test_known_rows_count_as_mapped_ancestors_and_are_respected():
    source, target = made("a", "gout < joint trouble", "lupus < joint trouble"), made("b", "arthropathy")
    rows = (
        Mapping(iri("a", "joint trouble"), iri("b", "arthropathy")),
        Mapping(iri("a", "lupus"), iri("b", "arthropathy"), "broad", negated=True),
    )
    assert relations(source, target, known=curation.Alignment(source, target, rows)) == {
        ("gout", "arthropathy"): "broad"
    }


@pytest.mark.parametrize("target", [made("b"), made("b", "star"), made("b", "of", "other")])
def test_nothing_in_common_gives_nothing(target):
    assert not match(made("a", "liver < organ"), target, relations=ALL)


@pytest.mark.parametrize("given", [[], ["close"], "exact,broad", 3])
def test_other_relations_are_refused(given):
    with pytest.raises(UsageError, match="exact, broad and narrow"):
        match(made("a", "liver"), made("b", "liver"), relations=given)


def test_a_term_goes_where_its_siblings_went():
    muscles = "soleus", "psoas", "masseter", "deltoid"
    source = made("a", *(f"{one} < voluntary flesh" for one in (*muscles, "sartorius")))
    found = named(match(source, made("b", *(f"{one} < muscle" for one in muscles)), relations="broad").runners_up)
    assert "”, which is mapped to a child of “muscle”" in said(found["sartorius", "muscle"])


def test_a_term_may_be_under_two_classes_in_different_branches():
    source = made("a", "ovarian sarcoma < sarcoma", "ovarian sarcoma < ovarian tumor", "sarcoma < tumor")
    target = made("b", "sarcoma < tumor", "ovarian tumor < tumor")
    assert {other for _, other in relations(source, target, "broad")} == {"sarcoma", "ovarian tumor"}
