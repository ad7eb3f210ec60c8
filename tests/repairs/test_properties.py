"""Conflicts, plans and repairs of random small alignments, against brute force."""

from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

from curation.model.errors import RepairError
from curation.repairs import STRATEGIES, engine, prune, repair, repair_plans, revise
from curation.violations import detect
from tests.repairs.examples import BruteForce, minimal, random_alignment

seeds = st.integers(0, 79)
strategies = st.sampled_from([*STRATEGIES, "graph:P3", "graph:P2,P3,P1"])


@cache
def problem(seed):
    alignment = random_alignment(seed)
    judge = BruteForce(alignment)
    return alignment, judge, judge.repairs()


def is_cheapest(repaired, repairs, strategy):
    stated = repaired.plan.alignment.directions

    def cost(gone):
        if strategy == "intact":
            return sum(mapping.weight**2 for mapping in {stated[one] for one in gone})
        return sum(stated[one].weight for one in gone)

    return repaired.plan.cost == pytest.approx(cost(repaired.plan.directions)) == min(map(cost, repairs))


def test_most_of_the_random_problems_are_incoherent():
    judges = [BruteForce(random_alignment(seed)) for seed in range(80)]
    assert sum(bool(judge.broken(judge.directions)) for judge in judges) > 50


@given(seeds)
def test_each_unsatisfiable_class_is_in_one_group_and_has_a_minimal_conflict(seed):
    alignment, judge, _ = problem(seed)
    violations = detect(alignment)
    causes = violations.of_kind("unsatisfiable")
    classes = [iri for cause in causes for iri in cause.affected if iri in judge.classes]
    assert sorted(classes) == sorted(violations.unsatisfiable) == sorted(judge.broken(judge.directions))
    assert violations.baseline == judge.baseline
    for iri in classes:
        violation = violations.explain(iri)
        conflict = set(violation.directions)
        assert iri in judge.broken(conflict)
        assert not any(iri in judge.broken(conflict - {direction}) for direction in conflict)
        assert {direction for *_, direction in violation.graph().edges(data="direction") if direction} == conflict
        assert sum(sentence.startswith("A mapping") for sentence in violation.sentences()) == len(conflict)


@given(seeds, strategies)
def test_the_plans_are_all_the_minimal_ones(seed, strategy):
    alignment, judge, _ = problem(seed)
    for violation in detect(alignment).of_kind("unsatisfiable")[:1]:
        plans = repair_plans(violation, limit=200, strategy=strategy)
        assert plans.complete
        assert len(plans) == len(set(plans))
        assert {plan.directions for plan in plans} == minimal(judge.repairs([*violation.terms, *violation.equivalents]))
        before, left = judge.directions, judge.directions - plans[0].directions
        assert set(plans[0].mends) & set(judge.classes) == judge.broken(before) - judge.broken(left)
        assert set(plans[0].lost) == {
            (sub, sup)
            for sub in judge.classes
            for sup in judge.above(sub, before) - judge.above(sub, left)
            if (sub in alignment.source) != (sup in alignment.source)
        }


@given(seeds, strategies)
def test_every_strategy_repairs_and_drops_nothing_that_could_stay(seed, strategy):
    alignment, judge, repairs = problem(seed)
    repaired = repair(alignment, strategy=strategy)
    assert judge.directions - set(repaired.alignment.directions) in minimal(repairs)
    assert not repaired.optimal or is_cheapest(repaired, repairs, strategy)
    proposed = [direction for mapping in revise(repaired) for direction in mapping.directions]
    assert not judge.broken([*repaired.alignment.directions, *proposed])
    for mapping in (*repaired.removed, *repaired.weakened):
        assert mapping in repaired.why(mapping).mappings


@given(seeds)
def test_optimal_is_optimal(seed):
    alignment, _, repairs = problem(seed)
    repaired = repair(alignment, strategy="optimal")
    assert repaired.optimal
    assert is_cheapest(repaired, repairs, "optimal")


@given(seeds)
def test_the_default_changes_the_mappings_of_least_confidence(seed):
    alignment, _, repairs = problem(seed)

    repaired = repair(alignment)
    assert repaired.optimal
    assert is_cheapest(repaired, repairs, "intact")


@given(seeds, st.sampled_from(["intact", "optimal", "graph"]))
def test_a_search_that_is_cut_short_is_minimal_and_claims_no_more(seed, strategy):
    alignment, _, repairs = problem(seed)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(engine, "_ROUNDS", 1)
        repaired = repair(alignment, strategy=strategy)
    assert repaired.plan.directions in minimal(repairs)
    assert not repaired.optimal or is_cheapest(repaired, repairs, strategy)


@given(seeds, strategies, st.sets(st.integers(0, 4), max_size=4))
def test_locked_mappings_stay_or_are_named(seed, strategy, places):
    alignment, judge, repairs = problem(seed)
    locked = [alignment[place] for place in sorted(places)]
    kept = {direction for mapping in locked for direction in mapping.directions}
    if judge.broken(kept):
        with pytest.raises(RepairError, match="Locked") as error:
            repair(alignment, strategy=strategy, locked=locked)
        assert set(error.value.mappings) <= set(locked)
        assert judge.broken([direction for mapping in error.value.mappings for direction in mapping.directions])
    else:
        dropped = repair(alignment, strategy=strategy, locked=locked).plan.directions
        assert dropped in minimal(gone for gone in repairs if not gone & kept)


@given(seeds, st.integers(0, 3))
def test_whatever_is_chosen_prune_ends_coherent(seed, place):
    alignment, judge, _ = problem(seed)
    pruned = prune(alignment, choose=lambda plans: plans[place % len(plans)])
    assert not judge.broken(pruned.alignment.directions)
