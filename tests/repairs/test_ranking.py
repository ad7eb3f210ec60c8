"""Which of equally dear plans comes first, what cost they show, and large groups."""

import warnings

import pytest

import curation
from benchmarks import shapes
from curation.repairs import strategy
from tests.repairs.examples import aligned, conferences, one, up


def first_plan(alignment, kind):
    return curation.repair_plans(curation.detect(alignment).of_kind(kind)[0])[0]


@pytest.mark.parametrize("crowded", ["A", "Z"])
def test_at_equal_cost_the_plan_that_loses_fewest_links_comes_first(crowded):
    other = "Z" if crowded == "A" else "A"
    below = " ".join(f"C{n}<{crowded}" for n in range(30))
    alignment = aligned(f"{below} A Z", "X<Y", [("A", "X", 1.0), ("Z", "Y", 1.0)])
    assert [mapping.subject for mapping in first_plan(alignment, "new_subsumption").weakened] == [one(other)]


@pytest.mark.parametrize("wrong", ["Aorta", "Vein"])
@pytest.mark.parametrize(("kind", "source"), [("new_equivalence", "Nerve {}"), ("unsatisfiable", "Nerve|{}")])
def test_at_equal_cost_the_pair_with_equal_labels_stays(wrong, kind, source):
    alignment = aligned(source.format(wrong), "Nerve", [("Nerve", "Nerve", 1.0), (wrong, "Nerve", 1.0)])
    plan = first_plan(alignment, kind)
    assert (*plan.removed, *plan.weakened) == (alignment[1],)


@pytest.mark.parametrize(
    ("confidences", "left"),
    [
        ((0.9, 0.9), {"Nerve": "exact"}),
        ((0.9, 0.5), {"Nerve": "exact"}),
        ((0.5, 0.9), {"Nerve": "broad", "Vein": "broad"}),
    ],
)
@pytest.mark.parametrize("kind", ["one_to_many", "new_equivalence"])
def test_a_group_and_the_equivalence_that_it_makes_have_the_same_first_plan(kind, confidences, left):
    alignment = aligned("Nerve Vein", "Nerve", [("Nerve", "Nerve", confidences[0]), ("Vein", "Nerve", confidences[1])])
    assert {alignment.label(row.subject): row.relation for row in first_plan(alignment, kind).apply()} == left


@pytest.mark.parametrize(("name", "costs"), [("intact", [0.4**2, 0.6**2]), ("optimal", [0.4, 0.6])])
def test_a_plan_shows_the_cost_that_its_strategy_keeps_low(name, costs):
    alignment = aligned("A B", "A<B", [("A", "A", 0.4), ("B", "B", 0.6)])
    plans = curation.repair_plans(curation.detect(alignment)[0], strategy=name)
    assert [plan.cost for plan in plans] == pytest.approx(costs)


def test_a_strategy_is_one_class_that_registers_itself(monkeypatch):
    monkeypatch.setattr(strategy, "_registered", dict(strategy._registered))

    class Reviewers(strategy.Strategy, name="reviewers"):
        def weight(self, direction):
            return 0.1 if direction == up("Reviewer", "Reviewer") else 1.0

    assert up("Reviewer", "Reviewer") not in curation.repair(conferences()).plan.directions
    assert up("Reviewer", "Reviewer") in curation.repair(conferences(), strategy="reviewers").plan.directions


def test_a_large_group_of_equal_classes_is_one_violation_with_a_short_explanation():
    (violation,) = curation.detect(shapes.star(200)).of_kind("new_equivalence")
    assert (len(violation.terms), violation.count) == (200, 200 * 199)
    assert violation.sentences()[-1] == "The same goes for 175 more."


@pytest.mark.parametrize("name", shapes.SHAPES)
def test_the_first_plan_ends_the_first_violation_of_each_shape(name):
    violation = curation.detect(shapes.SHAPES[name][0](30))[0]
    assert violation not in curation.detect(curation.repair_plans(violation)[0].apply())


def test_on_mondo_and_doid_a_plan_is_not_first_for_changing_many_mappings(data):
    pair = (curation.load(data / "obo" / name) for name in ("mondo-lite.obo.gz", "doid.obo.gz"))
    with warnings.catch_warnings(action="ignore"):
        alignment = curation.read_alignment(data / "sssom" / "curated" / "mondo_exactmatch_doid.sssom.tsv", *pair)
    first, *others = curation.repair_plans(curation.detect(alignment).of_kind("unsatisfiable")[0], limit=2)
    assert first.cost == 1
    assert not any(one.cost < first.cost and len(one.mends) > len(first.mends) for one in others)
