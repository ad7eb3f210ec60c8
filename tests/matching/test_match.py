import os
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

import curation
from curation import MatchSettings, UsageError, match
from curation.logic import Reasoner
from curation.matching.registry import METHODS
from curation.model import Field, Kind
from curation.model.builder import OntologyBuilder, from_axioms
from curation.model.vocabulary import XSD
from tests.matching.made import iri, made, matched, named, said


@pytest.mark.parametrize(
    ("one", "other", "evidence"),
    [
        ("liver", "Liver", "same label"),
        ("arteries", "artery", "same label after plural"),
        ("Peyer's patch", "Peyer patch", "same label after possessive"),
        ("apex of the heart", "heart apex", "same label after word order"),
        ("cranial nerve VII", "cranial nerve 7", "same label after numerals"),
        ("oesophagus", "esophagus", "same label after spelling"),
        ("hind brain", "Hindbrain", "same label after spacing and punctuation"),
    ],
)
def test_equal_labels_are_mapped_and_the_difference_is_named(one, other, evidence):
    (mapping,) = match(made("a", one, "skin"), made("b", other, "fin"))
    assert (mapping.pair, said(mapping)) == ((iri("a", one), iri("b", other)), evidence)


def test_one_equal_label_stands_among_thousands_of_unrelated_terms():
    def crowd(name, word):
        return made(name, "valley < top " + word, *(f"{word} {number} < top {word}" for number in range(2000)))

    assert matched(crowd("a", "gene"), crowd("b", "star")).keys() - {("top gene", "top star")} == {("valley", "valley")}


def test_an_exact_synonym_counts_for_more_than_a_related_one():
    source = made("a", "hypophysis = exact: pituitary", "epiphysis = related: pineal")
    found = matched(source, made("b", "pituitary", "pineal"), threshold=0.01)
    assert found["hypophysis", "pituitary"].confidence > found["epiphysis", "pineal"].confidence
    assert "exact synonym “pituitary”" in said(found["hypophysis", "pituitary"])


def test_the_ontologies_teach_which_words_stand_for_which():
    source = made("a", "renal artery = exact: kidney artery", "renal vein = exact: kidney vein", "renal capsule")
    found = matched(source, made("b", "kidney capsule", "liver capsule"))
    assert list(found) == [("renal capsule", "kidney capsule")]
    assert "“renal” can stand for “kidney”" in said(found["renal capsule", "kidney capsule"])


def test_initials_stand_for_their_words():
    found = matched(made("a", "back LA wall"), made("b", "back left atrium wall", "back right atrium wall"))
    assert list(found) == [("back LA wall", "back left atrium wall")]
    assert "initials" in said(found["back LA wall", "back left atrium wall"])


def test_other_numbers_are_other_things():
    assert not matched(
        made("a", "interleukin 2 receptor"), made("b", "interleukin 3 receptor", "interleukin 4 receptor")
    )


def test_the_order_of_several_numbers_matters():
    found = matched(made("a", "2-chloro-4-nitrophenol"), made("b", "4-chloro-2-nitrophenol", "2-chloro-4-nitrophenol"))
    assert list(found) == [("2-chloro-4-nitrophenol",) * 2]
    assert not matched(made("a", "type 1 diabetes stage 2"), made("b", "type 2 diabetes stage 1"))


@pytest.mark.parametrize(
    "names",
    [
        ("DiGeorge syndrome", "Di George syndrome"),
        ("Grade 3a follicular lymphoma", "Follicular lymphoma grade IIIa"),
        ("X-linked cone-rod dystrophy 2", "Cone-Rod Dystrophy, X-Linked, 2"),
        ("complex I deficiency, nuclear type 34", "nuclear type complex I deficiency 34"),
        ("Sleep apnoea", "sleep apnea"),
        ("Gastro-oesophageal reflux", "gastroesophageal reflux"),
        ("nails of toes", "toe nail"),
        ("drug abuses", "drug abuse"),
        ("backaches", "backache"),
    ],
)
def test_a_name_that_is_only_written_otherwise_is_mapped_with_confidence(names):
    source, target = (
        made(side, name, *(f"{side * 5} {n}" for n in range(900))) for side, name in zip("ab", names, strict=True)
    )
    assert matched(source, target)[names].confidence > 0.8


def test_a_name_of_common_words_finds_the_one_that_has_one_more():
    names = "multiple recessive renal dysplasia", "multiple recessive renal type dysplasia"
    source = made("a", names[0], *(f"{names[1]} {n}" for n in range(1000, 1600)))
    target = made("b", names[1], *(f"{names[1]} {n}" for n in range(1000, 1600)))
    found = match(source, target)
    assert names in named(found) | named(found.runners_up)


def test_neighbours_decide_between_homonyms_and_the_loser_stays_for_review():
    source = made("a", "ventricle > heart", "brain")
    target = made("b", "one = exact: ventricle", "other = exact: ventricle", "one > heart", "other > brain")
    alignment = match(source, target, repair=False)
    assert ("ventricle", "other") not in named(alignment)
    assert "their parents are mapped" in said(named(alignment)["ventricle", "one"])
    assert ("ventricle", "other") in named(alignment.runners_up)
    assert not match(source, target, settings=MatchSettings(runners_up=0)).runners_up


def test_mapped_children_are_counted():
    source = made("a", *(f"{child} < gland" for child in ("liver", "thyroid", "pancreas", "prostate")))
    target = made("b", *(f"{child} < gland" for child in ("liver", "thyroid", "pancreas")))
    assert "3 of 4 children are mapped" in said(matched(source, target)["gland", "gland"])


def test_strong_evidence_gives_a_one_to_many_mapping():
    source = made("a", "kidney = xref: ZFA:0000151", "kidney = xref: ZFA:0000529")
    obo = "http://purl.obolibrary.org/obo/ZFA_"
    target = from_axioms("b", labels={obo + "0000151": "pronephros", obo + "0000529": "mesonephros"})
    assert len(match(source, target)) == 2


def test_cross_references_are_evidence_unless_turned_off():
    source = made("a", "hypophysis = xref: UBERON:0000007")
    target = from_axioms("b", labels={"http://purl.obolibrary.org/obo/UBERON_0000007": "pituitary gland"})
    assert [said(mapping) for mapping in match(source, target)] == ["the source cites UBERON:0000007"]
    assert not match(source, target, xrefs=False)


@pytest.mark.parametrize("forked", [False, True])
def test_another_prefix_names_the_target_unless_the_target_cites_it_too(forked):
    obo, builder = "http://purl.obolibrary.org/obo/NEW_", OntologyBuilder()
    organs = ["liver", "heart", "spleen", "kidney", "retina", "thymus", "pancreas", "stomach"]
    for number, label in enumerate([*organs, "endothelium"]):
        builder.declare(f"{obo}{number}", Kind.CLASS)
        builder.add_text(f"{obo}{number}", Field.LABEL, label)
    if forked:
        builder.add_text(f"{obo}8", Field.XREF, "OLD:99")
    source = made("a", *(f"{label} = xref: OLD:{number}" for number, label in enumerate([*organs, "intima"])))
    assert (("intima", "NEW 8") in matched(source, builder.build("b"))) is not forked


def test_a_code_that_both_cite_is_evidence():
    found = matched(made("a", "hypophysis = xref: UMLS:C0032005"), made("b", "pituitary = xref: UMLS:C0032005"))
    assert said(found["hypophysis", "pituitary"]) == "both cite UMLS:C0032005"


def test_a_term_that_both_have_is_itself_whatever_its_labels():
    old, new = (from_axioms(name, labels={"urn:x:1": name}) for name in ("dropsy", "edema"))
    found = match(old, new)
    assert not found
    assert "share 1 term by identifier" in found.warnings[0]


def test_terms_with_no_names_can_be_shared():
    nameless = from_axioms("a", [("SubClassOf", "urn:x#C0001", "urn:x#C0002")])
    assert "share 2 terms" in match(nameless, nameless).warnings[0]


def test_a_term_that_both_have_is_no_match_for_its_namesake():
    old, new = (
        from_axioms("old", labels={"urn:x:1": "cell"}),
        from_axioms("new", labels={"urn:x:1": "biological cell", "urn:x:2": "cell"}),
    )
    assert not match(old, new)


def test_classes_that_are_stated_equal_are_no_rivals():
    labels = {"urn:x:1": "heart", "urn:y:1": "heart"}
    merged, new = from_axioms("a", [("EquivalentClasses", *labels)], labels=labels), made("b", "heart")
    (alone,) = match(made("a", "heart"), new)
    assert max(mapping.confidence for mapping in match(merged, new)) == pytest.approx(alone.confidence, abs=0.1)


def test_properties_go_by_their_domains_and_ranges():
    def linking(name, domain):
        axioms = [("ObjectPropertyDomain", "writtenBy", domain), ("ObjectPropertyRange", "writtenBy", "person")]
        return made(name, "paper", "review", "person", axioms=axioms)

    agreeing = matched(linking("a", "paper"), linking("b", "paper"))
    assert "domains and ranges agree" in said(agreeing["writtenBy", "writtenBy"])
    assert ("writtenBy", "writtenBy") not in matched(linking("a", "paper"), linking("b", "review"))


def test_the_inverses_of_mapped_properties_are_mapped():
    def linking(name, inverse):
        axioms = [("ObjectPropertyDomain", "writtenBy", "paper"), ("ObjectPropertyRange", "writtenBy", "person")]
        return made(name, "paper", "person", axioms=[*axioms, ("InverseObjectProperties", "writtenBy", inverse)])

    found = matched(linking("a", "authorOf"), linking("b", "contributes"))
    assert "their inverses are mapped" in said(found["authorOf", "contributes"])


def test_only_things_of_one_kind_are_mapped():
    axioms = [("DataPropertyRange", "title", XSD + "string")]
    assert not matched(made("a", axioms=axioms), made("b", "title"))


def test_skos_concepts_match_in_any_language(tmp_path):
    for name, labels in (("a", '"Eisen"@de, "fer"@fr'), ("b", '"iron"@en, "fer"@fr')):
        concept = f"<urn:{name}:001> a skos:Concept; skos:prefLabel {labels} ."
        (tmp_path / f"{name}.ttl").write_text(f"@prefix skos: <http://www.w3.org/2004/02/skos/core#> . {concept}")
    (mapping,) = match(curation.load(tmp_path / "a.ttl"), curation.load(tmp_path / "b.ttl"))
    assert "fr: “fer”" in said(mapping)


def test_repair_is_on_by_default_and_on_record():
    source = made("a", "blood < substance", "tissue", axioms=[("DisjointClasses", "substance", "tissue")])
    target, settings = made("b", "blood < tissue", "substance"), MatchSettings(matchers="exact")
    assert curation.detect(match(source, target, repair=False, settings=settings)).unsatisfiable
    repaired = match(source, target, settings=settings)
    assert not curation.detect(repaired).unsatisfiable
    assert repaired.removed or repaired.weakened


def test_no_mapping_makes_a_counted_property_transitive():
    source = made("a", axioms=[("TransitiveObjectProperty", "contains")])
    target = made("b", axioms=[("FunctionalObjectProperty", "contains")])
    assert Reasoner.of(match(source, target, repair=False)).outside_owl_dl()
    assert not Reasoner.of(match(source, target)).outside_owl_dl()


@pytest.mark.parametrize(
    ("target", "why"),
    [
        (from_axioms("b"), "b has no classes"),
        (from_axioms("b", [("SubClassOf", "urn:x#C0001", "urn:x#C0002")]), "b has no usable labels"),
        (made("b", "galaxy"), "nothing that a and b have in common"),
    ],
)
@pytest.mark.parametrize("matchers", [MatchSettings().matchers, tuple(sorted(METHODS.keys() - {"embeddings"}))])
def test_an_empty_result_says_why(target, why, matchers):
    found = match(made("a", "liver < organ"), target, settings=MatchSettings(matchers=matchers))
    assert not found
    assert why in found.warnings[0]


LABELS = st.lists(st.sampled_from(["of", "the", "left", "lung", "lungs", "2", "II", "a", "-", "é", "心"]), max_size=3)
LINES = st.lists(st.tuples(LABELS, st.sampled_from([" < ", " > ", " = exact: "]), LABELS), max_size=5)


@given(LINES, LINES)
def test_any_labels_give_sound_confidences_and_each_pair_once(mine, theirs):
    source, target = (
        made(name, *(" ".join(left) + sign + " ".join(right) for left, sign, right in lines))
        for name, lines in (("a", mine), ("b", theirs))
    )
    found = match(source, target, repair=False, relations=["exact", "broad", "narrow"])
    assert all(0.45 <= mapping.confidence <= 1 and mapping.evidence for mapping in found)
    assert all(0 < mapping.confidence < 0.45 for mapping in found.runners_up)
    assert len({mapping.pair for mapping in (*found, *found.runners_up)}) == len(found) + len(found.runners_up)


def test_two_runs_give_the_same_bytes_with_the_evidence_as_justifications(tmp_path):
    files = [curation.sample_path(name) for name in ("mouse.ttl", "zebrafish.ttl", "vertebrate.obo")]
    command = [sys.executable, "-m", "curation.cli", "match", *files[:2], "--background", files[2], "-o"]
    written = []
    for seed in "12":
        environment = {**os.environ, "PYTHONHASHSEED": seed}
        subprocess.run([*command, tmp_path / "out.sssom.tsv"], check=True, capture_output=True, env=environment)
        written.append((tmp_path / "out.sssom.tsv").read_text(encoding="utf-8"))
    assert written[0] == written[1]
    assert "semapv:" in written[0]
    assert "both are synonyms of" in written[0]


def test_the_progress_callback_can_cancel():
    def cancel(stage, done, total):
        if stage == "Scoring candidates":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        match(made("a", "liver"), made("b", "liver"), progress=cancel)


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda one: match("mouse.owl", one), "load"),
        (lambda one: match(one, one, settings={"threshold": 1}), "MatchSettings"),
        (lambda one: match(one, one, executor=4), "Executor"),
        (lambda one: match(one, one, background=[3]), "path or URL"),
        (lambda one: curation.link_graph(one, "human.owl"), "load"),
        (lambda one: curation.overlap(one), "Alignment"),
        (lambda one: curation.evaluate(one, one), "Alignment"),
    ],
)
def test_wrong_arguments_get_advice(call, advice):
    with pytest.raises(UsageError, match=advice):
        call(made("a", "liver"))
