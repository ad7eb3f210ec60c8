"""What a caller chose stands, or the report says that it did not; and the figures are those of what was done."""

import pytest

import curation
from curation.model import Direction, Mapping
from tests.integration.brute import sub
from tests.integration.test_examples import aligned, merge, ontology

DISJOINT = aligned(
    ontology("kb", sub("k:A", "k:B")),
    ontology("new", ("DisjointClasses", "n:A", "n:B")),
    Mapping("k:A", "n:A", confidence=0.4),
    Mapping("k:B", "n:B", confidence=0.9),
)


def overruled(result):
    return [note for note in result.report.notes if "did not stand" in note]


def test_a_later_default_spares_what_an_earlier_answer_kept():
    kb = ontology("kb", sub("k:A", "k:B"), sub("k:A", "k:C"))
    new = ontology("new", ("DisjointClasses", "n:A", "n:B"), ("DisjointClasses", "n:A", "n:C"))
    alignment = aligned(kb, new, Mapping("k:A", "n:A", confidence=0.1), "k:B=n:B", "k:C=n:C")
    kept, answers = Direction("k:A", "n:A"), []

    def choose(choice):
        answers.append(None if answers else next(plan for plan in choice.plans if plan.dropped_axioms))
        return answers[-1]

    assert kept not in merge(alignment).alignment.directions
    result = merge(alignment, choose=choose)
    assert len(answers) > 1
    assert kept in result.alignment.directions
    assert set(answers[0].dropped_axioms) <= set(result.dropped_axioms)
    assert not overruled(result)


def test_an_answer_that_safety_cannot_keep_is_reported():
    alignment = aligned(ontology("kb", alone="k:A k:B"), ontology("new", alone="n:X"), "k:A=n:X", "k:B=n:X")
    result = merge(alignment, locked=alignment, choose=lambda choice: choice.suggested)
    group = result.choices[0]
    assert (group.answer, len(overruled(result))) == (None, 1)
    assert "which the knowledge base does not say" in group.reopened
    assert group.picked.apply(alignment) == result.alignment


def test_an_allowed_group_costs_the_axiom_that_it_clashes_with():
    kb, new = ontology("kb", alone="k:A"), ontology("new", ("DisjointClasses", "n:X", "n:Y"))
    alignment = aligned(kb, new, "k:A=n:X", "k:A=n:Y")
    result = merge(alignment, choose=lambda it: it.plans[-1] if it.violation.kind == "one_to_many" else None)
    assert (result.alignment, len(result.dropped_axioms), overruled(result)) == (alignment, 1, [])


def test_what_follows_from_a_kept_mapping_is_allowed_rather_than_paid_for_by_many_others():
    kb = ontology("kb", *(sub(f"k:M{n}", "k:Muscle") for n in range(5)))
    new = ontology("new", alone="n:Muscle n:Flesh " + " ".join(f"n:M{n}" for n in range(5)))
    alignment = aligned(kb, new, "k:Muscle=n:Muscle", "k:Muscle=n:Flesh", *(f"k:M{n}=n:M{n}" for n in range(5)))
    assert len(merge(alignment).report.changed_mappings) == 2
    kept = merge(alignment, choose=lambda it: it.suggested if it.violation.kind == "one_to_many" else None)
    assert [row["object"] for row in kept.report.changed_mappings] == ["n:Flesh"]
    assert [choice.picked.title for choice in kept.choices[1:]] == ["Allow it"] * 5


def test_a_plan_shows_what_dropping_a_disjointness_was_set_to_cost():
    (choice, *_) = merge(DISJOINT, disjointness_cost=0.25).choices
    assert choice.suggested.dropped_axioms
    assert choice.suggested.cost == pytest.approx(0.25)


def test_simply_joined_counts_what_a_workspace_has_set_aside(data, tmp_path):
    pair = (curation.load(data / "conference" / name) for name in ("confOf.owl", "edas.owl"))
    alignment = curation.read_alignment(data / "incoherent" / "GMap-confOf-edas.rdf", *pair)
    measures = curation.Workspace.create(tmp_path / "w.curation", alignment).integrate().report.measures
    assert [row["unsatisfiable"] for row in measures] == [29, 0]


@pytest.mark.parametrize("unrelated", [0, 5000])
def test_models_are_built_however_many_unrelated_axioms_there_are(unrelated):
    kb = ontology("kb", *(sub(f"k:{n}", "k:Other") for n in range(unrelated)), alone="k:A k:B")
    everything = ("SubClassOf", ("ObjectComplementOf", "n:B"), ("ObjectComplementOf", "n:A"))
    result = merge(aligned(kb, ontology("new", everything), "k:A=n:A", "k:B=n:B"))
    assert [row["reason"] for row in result.report.dropped_axioms] == [
        "It would make “A” a kind of “B”, which the knowledge base does not say."
    ]


def many_parts_of_two_organs():
    """Twenty parts of each of two organs become parts of the body, which only a heavy property's chain shows."""

    def part_of(whole):
        return "ObjectSomeValuesFrom", "k:partOf", whole

    kb = ontology(
        "kb",
        ("TransitiveObjectProperty", "k:partOf"),
        ("EquivalentClasses", "k:BodyPart", part_of("k:Body")),
        *(("EquivalentClasses", f"k:PartOf{n}", part_of(f"k:Other{n}")) for n in range(1100)),
        *(("SubClassOf", f"k:{organ}{n}", part_of(f"k:{organ}")) for organ in ("Fin", "Gill") for n in range(20)),
    )
    new = ontology("new", *(("SubClassOf", f"n:{organ}", part_of("n:Body")) for organ in ("Fin", "Gill")))
    return aligned(kb, new, "k:Fin=n:Fin", "k:Gill=n:Gill", "k:Body=n:Body")


def test_many_subsumptions_through_a_chain_cost_only_their_two_causes():
    result = merge(many_parts_of_two_organs(), reattach=False)
    assert [axiom.tree[1] for axiom in result.dropped_axioms] == ["n:Fin", "n:Gill"]
    assert [row["difference"] for row in result.report.measures] == [42, 0]
