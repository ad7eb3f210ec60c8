import collections.abc

import pytest

import curation
from curation import Alignment, Mapping, Relation, UnknownTermError, UsageError
from curation.model import Direction
from curation.model.builder import OntologyBuilder, from_axioms

OBO = "http://purl.obolibrary.org/obo/"
HEART, ORGAN = OBO + "X_1", OBO + "X_2"
BODY = from_axioms("body", [("SubClassOf", HEART, ORGAN)], labels={HEART: "heart", ORGAN: "organ"})


def test_a_term_is_found_by_its_iri_curie_or_local_name():
    assert {BODY[name].iri for name in (HEART, "X:1", "X_1")} == {HEART}
    assert [term.label for term in BODY["X:1"].parents] == ["organ"]
    with pytest.raises(UnknownTermError, match="body has no term X:3"):
        BODY["X:3"]
    with pytest.raises(UsageError, match="looked up by its IRI"):
        BODY[0]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((1, ORGAN), "two terms or IRIs"),
        ((HEART, ORGAN, "same"), "no relation"),
        ((HEART, ORGAN, "exact", "0.9"), "is a number"),
        ((HEART, ORGAN, "exact", float("nan")), "is a number"),
    ],
)
def test_a_mapping_that_makes_no_sense_is_refused(arguments, words):
    with pytest.raises(UsageError, match=words):
        Mapping(*arguments)


def test_an_equivalence_less_one_direction_is_weakened_and_less_both_is_removed():
    same = Mapping("urn:a", "urn:b")
    weakened = Alignment(BODY, BODY, [same]).without({Direction("urn:b", "urn:a")})
    assert (weakened[0].relation, weakened.weakened) == (Relation.BROAD, (same,))
    emptied = weakened.without({Direction("urn:a", "urn:b")})
    assert (len(emptied), emptied.removed, emptied.weakened) == (0, (same,), ())


def test_a_confidence_of_zero_is_shown():
    assert "<bdi>0</bdi>" in Alignment(BODY, BODY, [Mapping(HEART, ORGAN, confidence=0.0)])._repr_html_()


def test_texts_are_sorted_and_stand_once_across_the_blocks_of_a_large_ontology(monkeypatch):
    monkeypatch.setattr("curation.model.builder._ROWS_AT_ONCE", 4)
    rows = [(f"urn:{number % 7}", number % 3, f"text {number % 5}", "") for number in range(200)]
    builder = OntologyBuilder()
    for number in range(6):
        builder.declare(f"urn:{number}", 1)
    builder.texts += rows
    texts = builder.build("large").texts
    found = list(
        zip((f"urn:{number}" for number in texts.entity), texts.field, texts.text, texts.language, strict=True)
    )
    assert found == sorted({row for row in rows if row[0] != "urn:6"})


@pytest.mark.parametrize(
    ("columns", "negated", "stance"),
    [
        ({"mapping_justification": "semapv:LexicalMatching"}, False, None),
        ({"mapping_justification": "semapv:ManualMappingCuration"}, False, "accept"),
        ({"author_id": "orcid:0000-0002-1825-0097"}, False, "accept"),
        ({"reviewer_label": "A", "reviewer_agreement": "0.0"}, False, "unsure"),
        ({"reviewer_label": "A", "reviewer_agreement": "-1"}, False, "reject"),
        ({"reviewer_label": "A", "reviewer_agreement": "-1"}, True, "reject"),
        ({"reviewer_label": "A", "reviewer_agreement": "-1", "predicate_modifier": "Not"}, True, "unsure"),
        ({}, True, "reject"),
        ({"reviewer_label": "A", "verdict": "reject"}, False, "reject"),
    ],
)
def test_what_a_person_said_of_a_row(columns, negated, stance):
    assert Mapping("a", "b", negated=negated, columns=tuple(columns.items()))._stance == stance


def test_an_ontology_is_a_mapping_of_its_terms():
    mouse, again = (curation.load(curation.sample_path("mouse.ttl")) for _ in range(2))
    liver = curation.search(mouse, "liver")[0].term
    assert isinstance(mouse, collections.abc.Mapping)
    assert dict(mouse) == dict(mouse.items()) == {term.iri: term for term in mouse.terms()}
    assert list(mouse.values()) == [mouse[iri] for iri in mouse]
    assert len(mouse.keys()) == len(mouse) > 10
    for spelling in (liver.iri, liver.id, liver):
        assert spelling in mouse and mouse[spelling] == mouse.get(spelling, "none") == liver
    assert "MA:nothing" not in mouse and 3 not in mouse
    assert (mouse.get("MA:nothing"), mouse.get("MA:nothing", "none")) == (None, "none")
    assert len({mouse, mouse, again}) == 2


def test_a_term_will_do_wherever_an_identifier_is_taken():
    sample = curation.sample()
    liver, theirs = (curation.search(one, "liver")[0].term for one in (sample.source, sample.target))
    assert (liver in sample.source, liver in sample.target) == (True, False)
    assert (sample.source[liver], sample.target.get(liver)) == (liver, None)
    assert sample.label(theirs) == sample.target.label(theirs) == "liver"
    assert [one.pair for one in sample.involving(liver)] == [(liver.iri, theirs.iri)]
    assert curation.Mapping(liver, theirs) == curation.Mapping(liver.iri, theirs.iri)
