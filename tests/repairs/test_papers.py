"""The worked examples of the LogMap paper, and of Li, Zhang and Qi's."""

import pytest

from curation.logic import Reasoner
from curation.model import Direction, Relation
from curation.repairs import prune, repair, repair_plans, revise
from curation.repairs.closures import common_closures
from curation.repairs.engine import incoherence
from curation.repairs.locks import search_among_unlocked
from curation.repairs.strategies.graph import Graph
from curation.violations import detect
from tests.repairs.examples import aligned, conferences, down, one, smegma, two, up

# Example 4, each under the class from which its two paths start.
MIPPS = {
    one("Reviewer"): {up("Reviewer", "Reviewer"), up("Reviewer", "Review")},
    two("Review"): {down("Review", "Reviewer"), up("Reviewer", "Reviewer")},
    two("Reviewer"): {down("Reviewer", "Reviewer"), up("Reviewer", "Review")},
    one("Chair"): {
        *(up("Chair", "PC-Chair"), down("PC-Chair", "ProgramCommittee")),
        *(up("Chair", "ConferenceChair"), down("ConferenceChair", "Conference")),
    },
    two("PC-Chair"): {
        down("PC-Chair", "ProgramCommittee"),
        *(down("PC-Chair", "Chair"), up("Chair", "ConferenceChair"), down("ConferenceChair", "Conference")),
    },
    two("ConferenceChair"): {
        *(down("ConferenceChair", "Chair"), up("Chair", "PC-Chair"), down("PC-Chair", "ProgramCommittee")),
        down("ConferenceChair", "Conference"),
    },
    one("ProgramCommittee"): {
        *(up("ProgramCommittee", "PC-Chair"), down("PC-Chair", "Chair")),
        *(up("Chair", "ConferenceChair"), down("ConferenceChair", "Conference")),
    },
    one("Conference"): {
        *(up("Conference", "ConferenceChair"), down("ConferenceChair", "Chair")),
        *(up("Chair", "PC-Chair"), down("PC-Chair", "ProgramCommittee")),
    },
}


def test_example_1_has_eight_unsatisfiable_classes_each_with_its_path_pair():
    violations = detect(conferences())
    assert {iri: set(violations.explain(iri).directions) for iri in violations.unsatisfiable} == MIPPS
    assert [violation.count for violation in violations.of_kind("unsatisfiable")] == [5, 3]


def test_example_6_only_two_arcs_have_common_closures():
    alignment = conferences()
    baseline = Reasoner.between(alignment.source, alignment.target)
    shared = {up("Chair", "Chairman"): 0.85, up("Chair", "Person"): 0.85}
    found = common_closures(baseline, MIPPS.items(), lambda direction: alignment.directions[direction].weight)
    assert found == {up("Chair", "PC-Chair"): shared, up("Chair", "ConferenceChair"): shared}


def test_algorithm_4_removes_four_arcs_in_the_order_of_table_1():
    alignment = conferences()
    search = search_among_unlocked(Graph(alignment), Reasoner.of(alignment), incoherence, frozenset())
    conflicts = search.look(frozenset())
    assert set(conflicts) == set(map(frozenset, MIPPS.values()))
    removals = [
        down("ConferenceChair", "Conference"),
        up("Reviewer", "Review"),
        up("Conference", "ConferenceChair"),
        down("Review", "Reviewer"),
    ]
    assert Graph(alignment).removals(conflicts, search) == removals
    repaired = repair(alignment, strategy="graph")
    assert repaired.plan.directions == set(removals)
    assert not repaired.optimal
    assert not revise(repaired)


def test_without_the_second_principle_the_graph_strategy_drops_a_supported_arc():
    assert up("Chair", "PC-Chair") in repair(conferences(), strategy="graph:P1,P3").plan.directions


def test_the_cheapest_repair_costs_2_6_and_keeps_a_wrong_mapping():
    repaired = repair(conferences(), strategy="optimal")
    assert repaired.optimal
    assert repaired.plan.cost == pytest.approx(2.6)
    assert {mapping.pair for mapping in repaired.removed} == {up("Chair", "PC-Chair"), up("Reviewer", "Review")}


def test_example_7_proposes_the_common_closures_of_a_removed_arc():
    repaired = repair(conferences(), strategy="optimal")
    proposals = revise(repaired)
    assert [(mapping.pair, mapping.relation, mapping.confidence) for mapping in proposals] == [
        (up("Chair", "Chairman"), Relation.BROAD, 0.85),
        (up("Chair", "Person"), Relation.BROAD, 0.85),
    ]
    assert revise(repaired.alignment).mappings == proposals.mappings


def test_a_common_closure_that_would_break_coherence_is_not_proposed():
    alignment = aligned(
        "A<Thing1 Thing1 Other",
        "B<Both C<Both B|C Both<Top Both|Far Far<Top",
        [("A", "B", 0.1, "broad"), ("A", "C", 0.2, "broad"), ("Thing1", "Far", 0.9, "broad")],
    )
    both_dropped = alignment.without({up("A", "B"), up("A", "C")})
    assert Direction(one("A"), two("Both")) not in {mapping.pair for mapping in revise(both_dropped)}
    harmless = alignment[:2].without({up("A", "B"), up("A", "C")})
    assert [mapping.object for mapping in revise(harmless)] == [two("Both"), two("Top")]


M4, M6, M7 = up("Secretion", "CellularSecretion"), up("Smegma", "Smegma"), down("Smegma", "Smegma")


def test_table_3_the_smallest_repairs_of_smegma():
    plans = repair_plans(detect(smegma()).explain(one("Smegma")), strategy="logmap")
    assert [plan.directions for plan in plans] == [{M4}, {M6}]
    assert plans.complete


def test_a_root_cause_is_mended_on_both_sides():
    alignment = smegma()
    plans = repair_plans(detect(alignment)[0])
    assert [plan.directions for plan in plans] == [{M4}, {M6, M7}]
    assert all(not detect(prune(alignment, [plan]).alignment).unsatisfiable for plan in plans)


@pytest.mark.parametrize(("confidences", "dropped"), [((0.7, 0.9), {M4}), ((0.9, 0.7), {M6, M7})])
def test_logmap_takes_the_least_confident_of_the_smallest_repairs(confidences, dropped):
    assert repair(smegma(*confidences), strategy="logmap").plan.directions == dropped
