"""repair, repair_plans and prune as a user calls them."""

import os
import subprocess
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest

from curation import export
from curation.cli import main
from curation.logic import Reasoner
from curation.model import Alignment, Axiom, Mapping
from curation.model.builder import from_axioms
from curation.model.errors import RepairError, UsageError
from curation.model.vocabulary import NOTHING
from curation.repairs import STRATEGIES, Plan, prune, repair, repair_plans
from curation.repairs.conflict import holding, unsatisfiable
from curation.repairs.engine import Search
from curation.violations import detect
from tests.repairs.examples import aligned, conferences, down, one, smegma, two, up


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_coherent_alignment_comes_back_unchanged(strategy):
    alignment = conferences()[1:3]
    repaired = repair(alignment, strategy=strategy)
    assert repaired.alignment is alignment
    assert (repaired.removed, repaired.weakened, repaired.optimal, len(repaired)) == ((), (), True, 0)


def test_the_result_has_what_went_on_record_and_the_input_is_as_it_was():
    alignment = smegma()
    repaired = repair(alignment)
    assert alignment == smegma()
    assert repaired.weakened == repaired.alignment.weakened == (alignment[0],)
    assert repaired.alignment[0].directions == (down("CellularSecretion", "Secretion"),)
    (row,) = repaired.to_frame().itertuples()
    assert row.edit == "weakened: “CellularSecretion” (two) is a kind of “Secretion” (one)"
    assert "“Smegma” (one) impossible" in row.why
    with pytest.raises(UsageError, match="not among"):
        repaired.why(alignment[1])


def test_a_direction_that_two_mappings_state_goes_from_both():
    alignment = smegma()
    twice = alignment.with_mappings([*alignment, Mapping(*alignment[0].pair, "broad", 0.2)])
    repaired = repair(twice)
    assert (repaired.removed, repaired.weakened) == ((twice[2],), (twice[0],))
    assert not detect(repaired.alignment).unsatisfiable


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("confidence", [None, 0.0, -1.0, 95.0])
def test_any_confidence_will_do(strategy, confidence):
    alignment = conferences()
    repaired = repair(alignment.with_mappings(replace(m, confidence=confidence) for m in alignment), strategy=strategy)
    assert not detect(repaired.alignment).unsatisfiable
    assert len(repaired.plan.directions) == 4


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_merge_that_owl_reasoners_would_refuse_is_mended(strategy):
    transitive, functional = ("TransitiveObjectProperty", one("in")), ("FunctionalObjectProperty", two("in"))
    alignment = aligned("A", "X", [("in", "in", 0.9)], in_source=[transitive], in_target=[functional])
    repaired = repair(alignment, strategy=strategy)
    assert repaired.plan.directions == {up("in", "in")}
    assert repaired.why(alignment[0]) is None
    assert "OWL 2 DL" in repaired.to_frame().why[0]
    assert prune(alignment, choose=lambda plans: None).plan == repaired.plan
    with pytest.raises(RepairError, match="OWL 2 DL"):
        repair(alignment, strategy=strategy, locked=alignment)


def test_one_mapping_removed_is_better_than_two_weakened():
    alignment = aligned(
        "Leaf<Top Bud<Leaf",
        "Top|Leaf Bud|Leaf Bud<Top",
        [("Top", "Top", 0.6), ("Leaf", "Leaf", 0.7), ("Bud", "Bud", 0.9)],
    )
    assert repair(alignment, strategy="optimal").weakened == (alignment[1], alignment[0])
    repaired = repair(alignment)
    assert (repaired.removed, repaired.weakened, repaired.optimal) == ((alignment[1],), (), True)
    assert repaired.plan.cost == pytest.approx(0.7**2)


def test_of_equally_confident_mappings_the_one_with_mapped_neighbours_stays():
    for wrong in ("Aardvark", "Zebra"):
        alignment = aligned(
            "Heart<Organ",
            f"Heart<Organ {wrong}|Heart",
            [("Heart", wrong, 1.0), ("Heart", "Heart", 1.0), ("Organ", "Organ", 1.0)],
        )
        assert repair(alignment).removed == (alignment[0],)


def test_where_nothing_is_ruled_out_no_reasoner_is_built(monkeypatch):
    monkeypatch.setattr(Reasoner, "of", lambda _: pytest.fail("reasoned"))
    alignment = aligned("A<B A>C", "B<A", [("A", "A", 1), ("B", "B", 1)])
    assert repair(alignment).alignment is alignment


def test_an_empty_class_is_enough_for_a_conflict():
    empty = aligned("A", "X", [("A", "X", 1)], in_target=[("SubClassOf", two("X"), NOTHING)])
    assert repair(empty).plan.directions == {up("A", "X")}
    to_nothing = aligned("A", "X", []).with_mappings([Mapping(one("A"), NOTHING, "broad")])
    assert repair(to_nothing).removed == to_nothing.mappings


def test_a_class_that_is_unsatisfiable_alone_blames_no_mapping():
    alignment = aligned("A<B A<C B|C", "X Y", [("B", "X", 0.5), ("C", "Y", 0.5)])
    assert detect(alignment).baseline == {one("A")}
    assert repair(alignment).alignment is alignment


def test_the_plan_that_ends_most_conflicts_comes_first_although_it_is_dearer():
    children = [f"C{n}" for n in range(12)]
    alignment = aligned(
        " ".join(f"{child}<Organ" for child in children),
        " ".join(["Space|Solid", *(f"{child}<Solid" for child in children)]),
        [("Organ", "Space", 0.9), *((child, child, 0.3) for child in children)],
    )
    (violation,) = detect(alignment).of_kind("unsatisfiable")
    assert (violation.count, violation.suspect) == (24, up("Organ", "Space"))
    plans = repair_plans(violation, limit=1)
    assert (plans[0].directions, len(plans[0].mends), plans.complete) == ({up("Organ", "Space")}, 24, False)
    assert plans.to_frame()[["weakened", "mends"]].values.tolist() == [[1, 24]]


def test_plans_leave_locked_mappings_alone_or_say_which_conflict():
    alignment = smegma()
    violation = detect(alignment)[0]
    assert [plan.removed for plan in repair_plans(violation, locked=alignment[0])] == [(alignment[1],)]
    with pytest.raises(RepairError, match=r"“Secretion” \(one\) is the same as “CellularSecretion” \(two\)") as error:
        repair_plans(violation, locked=alignment)
    assert set(error.value.mappings) == set(alignment)


@pytest.mark.parametrize(
    ("kind", "source", "target", "plans"),
    [
        ("new_subsumption", "A B", "A<B", [{up("A", "A")}, {down("B", "B")}]),
        ("new_equivalence", "B<A", "A<B", None),
        ("cycle", "B<A", "A<B", None),
    ],
)
def test_other_kinds_have_plans_that_end_them(kind, source, target, plans):
    alignment = aligned(source, target, [("A", "A", 0.4), ("B", "B", 0.6)])
    violation = detect(alignment).of_kind(kind)[0]
    found = repair_plans(violation)
    assert plans is None or [plan.directions for plan in found] == plans
    assert found and all(violation not in detect(plan.apply()) for plan in found)


def test_a_one_to_many_group_has_plans_that_respect_locks():
    alignment = aligned("A", "X Y", [("A", "X", 0.4), ("A", "Y", 0.6)])
    (group,) = detect(alignment).of_kind("one_to_many")
    assert all(alignment[0] in plan.apply().mappings for plan in repair_plans(group, locked=[alignment[0]]))
    with pytest.raises(RepairError, match="locked"):
        repair_plans(group, locked=alignment)


def test_prune_applies_the_plan_that_is_picked():
    alignment = smegma()
    plans = repair_plans(detect(alignment)[0])
    assert prune(alignment, plans).plan == plans[0] == prune(alignment, plans, choose=lambda _: None).plan
    pruned = prune(alignment, plans, choose=lambda offered: offered[1])
    assert (pruned.removed, pruned.dropped_axioms, pruned.optimal) == ((alignment[1],), (), False)
    assert pruned.why(alignment[1]) == plans.violation
    assert prune(alignment, plans, locked=[alignment[0]]).plan == plans[1]


def test_prune_asks_about_each_cause_in_turn():
    asked = []
    pruned = prune(conferences(), choose=lambda plans: asked.append(plans.violation.count))
    assert asked == [5, 3]
    assert not detect(pruned.alignment).unsatisfiable


def test_a_plan_can_drop_an_axiom_of_the_target():
    alignment = smegma()
    unwanted = partial(holding, [unsatisfiable(one("Smegma"))])
    search = Search(Reasoner.of(alignment), unwanted, lambda items: {*items} - {*alignment.directions}, lambda _: 1.0)
    found, complete = search.alternatives(20)
    disjointness = Axiom(("DisjointClasses", two("Anatomy"), two("BiologicalProcess")))
    assert (len(found), complete, {disjointness} in found) == (6, True, True)
    pruned = prune(alignment, Plan(alignment, dropped_axioms=(disjointness,)))
    assert pruned.dropped_axioms == (disjointness,)
    assert pruned.alignment == alignment
    assert not detect(pruned.alignment).unsatisfiable


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda a: repair(a, strategy="best"), "intact, .*optimal"),
        (lambda a: repair(a, strategy="graph:P4"), "at most once"),
        (lambda a: repair(a, strategy="graph:P1,P1"), "at most once"),
        (lambda a: repair(a, locked=["Smegma"]), "takes mappings"),
        (lambda a: repair("mappings.rdf"), "expected an Alignment"),
        (lambda a: repair(Alignment(from_axioms(""), from_axioms(""), a.mappings)), "does not know its ontologies"),
        (lambda a: repair_plans(detect(a)), "one violation"),
        (lambda a: repair_plans(detect(a)[0], limit=0), "limit"),
        (lambda a: prune(a, choose=0), "function"),
        (lambda a: prune(a, choose=lambda plans: 0), "must return one of the plans"),
        (lambda a: prune(a, detect(a)), "repair_plans"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(UsageError, match=message):
        call(smegma())


def test_progress_can_cancel_and_the_next_run_is_whole():
    def cancel(stage, done, total):
        if stage == "Finding conflicts":
            raise KeyboardInterrupt

    alignment = conferences()
    with pytest.raises(KeyboardInterrupt):
        repair(alignment, progress=cancel)
    assert repair(alignment).plan == repair(conferences()).plan


def test_results_do_not_depend_on_the_hash_seed():
    code = (
        "from tests.repairs.examples import *; from curation.repairs import *; from curation import detect\n"
        "for seed in range(6):\n"
        "    a = random_alignment(seed, 9, 12)\n"
        "    a = a.with_mappings(Mapping(*m.pair) for m in a)\n"
        "    print([repair(a, strategy=s).plan.key for s in STRATEGIES])\n"
        "    print([(v.key, [p.key for p in repair_plans(v)]) for v in detect(a).of_kind('unsatisfiable')[:1]])"
    )

    def run(seed):
        environment = {**os.environ, "PYTHONHASHSEED": seed}
        return subprocess.check_output([sys.executable, "-c", code], env=environment, cwd=Path(__file__).parents[2])

    assert run("1") == run("2")


@pytest.mark.parametrize("clashing", [False, True])
def test_with_an_axiom_unused_nothing_is_claimed_to_be_proven(clashing, tmp_path, capsys):
    vegan = ("EquivalentClasses", "urn:a:vegan", ("ObjectAllValuesFrom", "urn:a:eats", "urn:a:plant"))
    source = from_axioms("a", [vegan, ("DisjointClasses", "urn:a:plant", "urn:a:animal")])
    target = from_axioms("b", [("SubClassOf", "urn:b:moss", "urn:b:plant")])
    rows = [Mapping("urn:a:plant", "urn:b:plant"), Mapping("urn:a:animal", "urn:b:moss")][: 1 + clashing]
    repaired = repair(alignment := Alignment(source, target, rows))
    assert (len(repaired), repaired.complete, repaired.optimal) == (clashing, False, False)
    assert "conflict found" in repr(repaired) and "proven" not in repr(repaired)
    files = {"a.owl": source, "b.owl": target, "ab.rdf": alignment}
    paths = [str(export(content, tmp_path / name)) for name, content in files.items()]
    main(["repair", *paths, "-o", str(tmp_path / "out.rdf")])
    assert capsys.readouterr().out.endswith("conflict found, but not every axiom could be used in full.\n")


def test_a_mapping_of_individuals_is_removed_whole():
    source, target = (from_axioms(name, [("ClassAssertion", f"urn:{name}:City", f"urn:{name}:rome")]) for name in "ab")
    alignment = Alignment(source, target, [Mapping("urn:a:rome", "urn:b:rome")])
    assert Plan(alignment, frozenset(alignment[0].directions[:1])).removed == alignment.mappings
