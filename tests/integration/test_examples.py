"""The paper's examples, and what `integrate` promises around them."""

import json
import os
import subprocess
import sys
from dataclasses import replace

import pytest

from curation import detect
from curation.integration import IntegrationSettings, integrate, wu_palmer
from curation.model import Alignment, Axiom, Mapping, Relation
from curation.model.builder import from_axioms
from curation.model.errors import LimitError, RepairError, UsageError
from tests.integration.brute import closure, difference, some, sub, trees, unsatisfiable

both_variants = pytest.mark.parametrize("exact", [False, True])


def ontology(name, *axioms, alone=""):
    """Each class is labelled with what follows its prefix."""
    iris = [*(iri for axiom in axioms for iri in Axiom(axiom).iris), *alone.split()]
    return from_axioms(name, axioms, {iri: iri.partition(":")[2] for iri in iris})


def aligned(kb, new, *pairs):
    return Alignment(kb, new, [pair if isinstance(pair, Mapping) else Mapping(*pair.split("=")) for pair in pairs])


def merge(alignment, locked=(), choose=None, **settings):
    options = {"locked": locked, "choose": choose, "settings": IntegrationSettings(**settings)}
    return integrate(alignment.source, alignment.target, alignment=alignment, **options)


def relations(result):
    return {mapping.pair: mapping.relation.value for mapping in result.alignment}


EXAMPLE_2 = aligned(
    ontology("snomed", alone="s:Epicondylitis s:SoftTissueDisorder"),
    ontology("nci", sub("n:Epicondylitis", "n:SoftTissueDisorder"), sub("n:SoftTissueDisorder", "n:Disorder")),
    "s:SoftTissueDisorder=n:SoftTissueDisorder",
    "s:Epicondylitis=n:Epicondylitis",
)
EXAMPLE_4 = aligned(
    ontology("snomed", alone="s:Eczema s:AtopicDermatitis"),
    ontology("nci", alone="n:Eczema"),
    "s:Eczema=n:Eczema",
    "s:AtopicDermatitis=n:Eczema",
)
EXAMPLE_5 = aligned(
    ontology("one", sub("s:D", "s:C"), sub("s:C", "s:B")),
    ontology("two", sub("n:W", "n:Z"), sub("n:Z", "n:Y"), sub("n:Y", "n:X")),
    "s:D=n:Y",
    "s:B=n:W",
)
FAR_APART = aligned(
    ontology("kb", sub("s:A", "s:B")),
    ontology("new", sub("n:A", "n:Left"), sub("n:B", "n:Right")),
    Mapping("s:A", "n:A", confidence=0.6),
    Mapping("s:B", "n:B", confidence=0.9),
)


def test_example_2_is_a_new_subsumption_in_the_knowledge_base():
    (violation,) = detect(EXAMPLE_2)
    assert (violation.kind, violation.side) == ("new_subsumption", "source")
    assert violation.terms == ("s:Epicondylitis", "s:SoftTissueDisorder")


@both_variants
def test_example_3_drops_the_axiom_and_keeps_both_mappings(exact):
    result = merge(EXAMPLE_2, exact=exact, reattach=False)
    assert result.dropped_axioms == (Axiom(sub("n:Epicondylitis", "n:SoftTissueDisorder")),)
    assert (result.alignment, result.added_axioms) == (EXAMPLE_2, ())
    assert not detect(result.alignment)


@pytest.mark.parametrize("options", [{}, {"many_to_one": "allow"}, {"many_to_one": "best", "locked": EXAMPLE_4}])
def test_example_4_is_weakened_even_if_allowed_or_accepted(options):
    result = merge(EXAMPLE_4, **options)
    assert set(trees(result.ontology)) == {sub("s:Eczema", "n:Eczema"), sub("s:AtopicDermatitis", "n:Eczema")}
    assert "weakened to subsumptions" in result.report.notes[0]
    assert [row["accepted"] for row in result.report.changed_mappings] == ["locked" in options] * 2


def test_example_4_by_the_papers_policy_keeps_the_closer_label():
    assert relations(merge(EXAMPLE_4, many_to_one="best")) == {("s:Eczema", "n:Eczema"): "exact"}


@both_variants
def test_example_5_excludes_the_lowest_axiom(exact):
    assert merge(EXAMPLE_5, exact=exact).dropped_axioms == (Axiom(sub("n:W", "n:Z")),)


def test_example_5_has_exactly_two_plans():
    (choice,) = merge(EXAMPLE_5, exact=True).choices
    assert [plan.dropped_axioms for plan in choice.plans] == [(Axiom(sub("n:W", "n:Z")),), (Axiom(sub("n:Z", "n:Y")),)]


def test_a_class_that_loses_its_parent_gets_the_nearest_safe_ancestor():
    assert merge(EXAMPLE_2).added_axioms == (Axiom(sub("n:Epicondylitis", "n:Disorder")),)
    assert merge(EXAMPLE_5).added_axioms == (Axiom(sub("n:W", "n:X")),)


def test_a_dropped_definition_leaves_its_safe_parts():
    definition = ("EquivalentClasses", "n:A", ("ObjectIntersectionOf", "n:B", some("r:site", "n:C")))
    kb = ontology("kb", sub("s:A", "s:B"), sub("s:D", "s:B"), sub("s:D", some("r:site", "s:C")))
    result = merge(aligned(kb, ontology("new", definition), "s:A=n:A", "s:B=n:B", "s:C=n:C"))
    assert result.dropped_axioms == (Axiom(definition),)
    assert set(result.added_axioms) == {Axiom(sub("n:A", "n:B")), Axiom(sub("n:A", some("r:site", "n:C")))}


@both_variants
def test_a_far_fetched_subsumption_in_the_new_ontology_costs_the_weaker_mapping_a_direction(exact):
    assert relations(merge(FAR_APART, exact=exact)) == {("s:A", "n:A"): "broad", ("s:B", "n:B"): "exact"}


@both_variants
def test_it_is_allowed_by_similarity_by_acceptance_or_by_choice(exact):
    for options in ({"similarity": lambda *_: 0.9}, {"locked": FAR_APART}, {"choose": lambda it: it.plans[-1]}):
        assert merge(FAR_APART, exact=exact, **options).alignment == FAR_APART


@both_variants
def test_it_is_allowed_by_a_common_descendant(exact):
    alignment = replace(FAR_APART, target=ontology("new", sub("n:Both", "n:A"), sub("n:Both", "n:B")))
    assert merge(alignment, exact=exact).alignment == alignment


def test_wu_palmer_counts_depth_from_a_top_above_the_roots():
    tree = ontology("tree", sub("t:b", "t:a"), sub("t:c", "t:b"), sub("t:d", "t:b"), alone="t:e")
    assert [wu_palmer(tree["t:c"], tree[other]) for other in ("t:c", "t:d", "t:a", "t:e")] == [1, 4 / 6, 2 / 4, 0]


@both_variants
def test_one_root_above_everything_does_not_switch_the_check_off(exact):
    alignment = replace(FAR_APART, target=ontology("new", sub("n:A", "n:Root"), sub("n:B", "n:Root")))
    assert len(merge(alignment, exact=exact).report.changed_mappings) == 1
    near = ontology("new", sub("n:A", "n:Organ"), sub("n:B", "n:Organ"), sub("n:Organ", "n:Root"))
    assert not merge(replace(FAR_APART, target=near), exact=exact).report.changed_mappings


def proteins(count):
    kb = ontology("fma", *(sub(f"s:P{n}", f"s:Structure{n}") for n in range(count)))
    axioms = [axiom for n in range(count) for axiom in (sub(f"n:P{n}", "n:Protein"), sub(f"n:S{n}", "n:Structure"))]
    new = ontology("nci", ("DisjointClasses", "n:Protein", "n:Structure"), *axioms)
    return aligned(kb, new, *(pair for n in range(count) for pair in (f"s:P{n}=n:P{n}", f"s:Structure{n}=n:S{n}")))


def test_one_clash_blames_a_mapping_and_many_blame_the_disjointness():
    one, many = (merge(proteins(count), similarity_threshold=-1) for count in (1, 5))
    assert (one.dropped_axioms, len(one.report.changed_mappings)) == ((), 1)
    assert ([axiom.kind for axiom in many.dropped_axioms], many.alignment) == (["DisjointClasses"], proteins(5))


@pytest.mark.parametrize("column", [("verdict", "accept"), ("mapping_justification", "semapv:ManualMappingCuration")])
def test_accepted_mappings_stay(column):
    alignment = proteins(1)
    alignment = alignment.with_mappings(replace(mapping, columns=(column,)) for mapping in alignment)
    result = merge(alignment)
    assert (result.alignment, [axiom.kind for axiom in result.dropped_axioms]) == (alignment, ["DisjointClasses"])


def test_verdicts_are_applied_and_unusable_mappings_are_named():
    mappings = [
        Mapping("s:Eczema", "n:Eczema", columns=(("verdict", "reject"),)),
        Mapping("n:Eczema", "s:AtopicDermatitis", columns=(("verdict", "narrow"),)),
        Mapping("s:Gone", "n:Eczema"),
    ]
    result = merge(EXAMPLE_4.with_mappings(mappings))
    assert relations(result) == {("s:AtopicDermatitis", "n:Eczema"): "broad"}
    assert [note[:19] for note in result.report.notes] == ["Left out: 1 mapping"] * 2


def test_a_choice_can_be_answered_and_replayed_by_its_keys():
    (choice,) = merge(EXAMPLE_2).choices
    assert (choice.answer, choice.picked) == (None, choice.plans[0])
    assert "Epicondylitis" in choice.question and choice.violation.sentences()
    log = {choice.key: next(plan.key for plan in choice.plans if plan.removed)}
    result = merge(EXAMPLE_2, choose=lambda asked: next(plan for plan in asked.plans if plan.key == log[asked.key]))
    assert (len(result.alignment), result.dropped_axioms) == (1, ())
    with pytest.raises(UsageError, match="must return one of"):
        merge(EXAMPLE_2, choose=lambda _: 0)


def test_the_exact_variant_refuses_past_its_budget():
    with pytest.raises(LimitError, match="exact_plans"):
        merge(EXAMPLE_5, exact=True, exact_plans=1)
    with pytest.raises(LimitError, match="more than 2 violations"):
        merge(proteins(3), exact=True, exact_violations=2)


def test_fusing_leaves_one_class_under_the_knowledge_bases_iri():
    merged = merge(EXAMPLE_5, fuse=True).ontology
    assert set(merged) == {"s:B", "s:C", "s:D", "n:X", "n:Z"}
    assert (merged["s:D"].label, merged["s:D"].synonyms) == ("D", ("Y",))
    assert set(trees(merged)) - set(trees(EXAMPLE_5.source)) == {
        sub("n:Z", "s:D"),
        sub("s:D", "n:X"),
        sub("s:B", "n:X"),
    }


def test_several_ontologies_go_in_in_turn_and_classes_made_equal_earlier_are_no_group():
    kb = ontology("kb", alone="s:heart s:organ")
    second, third = ontology("second", alone="n:heart"), ontology("third", sub("t:heart", "t:organ"))
    result = integrate(kb, second, third)
    above = closure(trees(result.ontology))
    assert above["t:heart"] == above["s:heart"] == {"s:heart", "n:heart", "t:heart"}
    assert [row["ontology"] for row in result.report.measures] == ["second", "second", "third", "third"]
    assert trees(integrate(integrate(kb, second).ontology, third).ontology) == trees(result.ontology)


def test_a_flat_vocabulary_can_give_its_labels_alone():
    words = from_axioms("lay", labels={"v:1": "itchy rash", "v:2": "sore elbow"})
    kb = EXAMPLE_4.source
    result = integrate(kb, words, alignment=aligned(kb, words, "s:Eczema=v:1"), labels_only=True)
    assert (set(result.ontology), result.ontology["s:Eczema"].synonyms) == (set(kb), ("itchy rash",))
    assert "v:1 in lay" in result.ontology.origin.synonyms[0].note
    assert result.report.measures[1]["mappings"] == 1


def test_an_incoherent_knowledge_base_is_refused_before_any_matching():
    kb = ontology("kb", sub("s:A", "s:B"), sub("s:A", "s:C"), ("DisjointClasses", "s:B", "s:C"))
    stages = []
    with pytest.raises(RepairError, match=r"kb is incoherent by itself: 1 term .*“A”"):
        integrate(kb, EXAMPLE_2.target, progress=lambda stage, *_: stages.append(stage))
    assert all(stage.startswith(("Indexing", "Reasoning")) for stage in stages)


def test_a_new_ontology_that_is_incoherent_by_itself_is_mended():
    new = ontology("new", sub("n:A", "n:B"), sub("n:A", "n:C"), ("DisjointClasses", "n:B", "n:C"))
    assert not unsatisfiable(trees(merge(aligned(EXAMPLE_2.source, new)).ontology))


def test_shared_iris_need_no_mapping_to_do_harm():
    kb, new = EXAMPLE_4.source, ontology("new", sub("s:Eczema", "n:Rash"), sub("n:Rash", "s:AtopicDermatitis"))
    result = merge(aligned(kb, new))
    assert len(result.dropped_axioms) == 1
    assert not difference(kb, trees(result.ontology))


def test_property_mappings_change_neither_classes_nor_properties():
    kb = ontology("kb", sub("s:A", some("s:p", "s:B")), sub("s:B", some("s:q", "s:B")))
    harmful = [("ObjectPropertyDomain", "n:p", "n:B"), ("SubObjectPropertyOf", "n:p", "n:q")]
    result = merge(aligned(kb, ontology("new", *harmful), "s:p=n:p", "s:q=n:q", "s:B=n:B"))
    assert set(result.dropped_axioms) == set(map(Axiom, harmful))


def test_a_transitive_property_is_not_put_under_a_functional_one():
    kb, new = ontology("kb", ("FunctionalObjectProperty", "s:p")), ontology("new", ("TransitiveObjectProperty", "n:p"))
    assert relations(merge(aligned(kb, new, "s:p=n:p"))) == {("s:p", "n:p"): "broad"}


def test_a_loop_that_changes_no_meaning_is_still_opened():
    kb, new = ontology("kb", alone="s:A"), ontology("new", sub("n:A", "n:B"))
    result = merge(aligned(kb, new, "s:A=n:A", Mapping("s:A", "n:B", Relation.NARROW, 0.5)))
    assert [row["loops"] for row in result.report.measures] == [1, 0]
    assert relations(result) == {("s:A", "n:A"): "exact"}


def test_the_report_in_its_three_forms(tmp_path):
    new = from_axioms("nci", trees(EXAMPLE_2.target), {"n:Epicondylitis": "Epicondylitis", "n:Disorder": "<img src=x>"})
    report = merge(replace(EXAMPLE_2, target=new)).report
    assert report.to_frame().to_numpy().tolist() == [
        ["nci", "before", 2, 2, 4, 0, 1, 0, 0],
        ["nci", "after", 2, 2, 4, 0, 0, 0, 0],
    ]
    (dropped,) = json.loads(report.write(tmp_path / "report.json").read_text("utf-8"))["dropped_axioms"]
    assert "“Epicondylitis” a kind of “SoftTissueDisorder”" in dropped["reason"]
    page = report.write(tmp_path / "report.html").read_text("utf-8")
    assert dropped["reason"] in page and "&lt;img" in page and "<img" not in page and "<script" not in page


def test_dropping_a_mapping_shows_as_ambiguity():
    report = merge(EXAMPLE_2, choose=lambda choice: next(plan for plan in choice.plans if plan.removed)).report
    assert [row["ambiguity"] for row in report.measures] == [0, 1]


@pytest.mark.parametrize(
    "call",
    [
        lambda: integrate(EXAMPLE_2.source),
        lambda: integrate(EXAMPLE_2),
        lambda: integrate(EXAMPLE_2.source, "nci.owl"),
        lambda: integrate(EXAMPLE_2.source, EXAMPLE_2.target, alignment="mappings.rdf"),
        lambda: integrate(EXAMPLE_2.source, EXAMPLE_2.target, alignment=EXAMPLE_5),
        lambda: integrate(EXAMPLE_2.source, EXAMPLE_2.target, labels_only=[EXAMPLE_5.target]),
        lambda: IntegrationSettings(many_to_one="first"),
        lambda: IntegrationSettings(label_threshold=70),
        lambda: merge(EXAMPLE_2).report.to_frame("axioms"),
        lambda: merge(EXAMPLE_2).report.write("report.pdf"),
    ],
)
def test_bad_arguments_are_refused(call):
    with pytest.raises(UsageError):
        call()


def test_the_result_does_not_depend_on_the_hash_seed():
    code = (
        "from tests.integration.brute import *; from curation import integrate\n"
        "for given in map(random_alignment, range(25)):\n"
        "    result = integrate(given.source, given.target, alignment=given)\n"
        "    print(ascii((result.report.to_json(), [it.key for it in result.choices], result.ontology.origin.axioms)))"
    )
    root = os.fspath(__file__).rpartition("tests")[0]
    runs = {
        subprocess.check_output([sys.executable, "-c", code], cwd=root, env={**os.environ, "PYTHONHASHSEED": seed})
        for seed in ("1", "2")
    }
    assert len(runs) == 1


def test_a_strategy_repairs_what_is_matched_before_the_merge():
    names = [
        ("Gluten", "Wall"),
        ("Actin", "Nucleus"),
        ("Myosin", "Vesicle"),
        ("Keratin", "Ribosome"),
        ("Elastin", "Pore"),
    ]
    kb = ontology("fma", *(sub(f"s:{protein}", f"s:{part}") for protein, part in names))
    axioms = [axiom for one, part in names for axiom in (sub(f"n:{one}", "n:Protein"), sub(f"n:{part}", "n:Structure"))]
    new = ontology("nci", ("DisjointClasses", "n:Protein", "n:Structure"), *axioms)
    settings = IntegrationSettings(similarity_threshold=-1)
    assert [axiom.kind for axiom in integrate(kb, new, settings=settings).dropped_axioms] == ["DisjointClasses"]
    repaired = integrate(kb, new, settings=settings, strategy="optimal")
    assert (repaired.dropped_axioms, len(repaired.alignment.directions)) == ((), 15)
