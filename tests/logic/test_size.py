"""A verdict rests on the axioms that concern it, however many others there are, and on any number of ontologies."""

from random import Random

import pytest

import curation
from curation.logic import Reasoner, theory
from curation.model import Alignment, Direction, Mapping
from curation.model.builder import from_axioms
from tests.logic.theories import AND, SOME, random_axioms, random_directions

LIMB, BONE, ENCLOSED, HAS, IN, HARD, SOFT = (
    f"urn:x:{name}" for name in ["limb", "bone", "enclosed", "has", "in", "hard", "soft"]
)


def unrelated(random, count):
    def name():
        return f"urn:other:{random.randrange(count)}"

    def axiom(number):
        own, link = f"urn:other:{count + number}", (SOME, f"urn:other:r{number % 3}", name())
        return random.choice(
            [("SubClassOf", own, name()), ("SubClassOf", own, link), ("EquivalentClasses", own, (AND, name(), link))]
        )

    return [("InverseObjectProperties", "urn:other:r0", "urn:other:r1"), *map(axiom, range(count - 1))]


def limbs(*more):
    axioms = [("SubClassOf", LIMB, (SOME, HAS, BONE)), ("InverseObjectProperties", HAS, IN)]
    axioms.append(("SubClassOf", (AND, BONE, (SOME, IN, LIMB)), ENCLOSED))
    pair = from_axioms("s", [*axioms, *more]), from_axioms("t", [("DisjointClasses", HARD, SOFT)])
    return Alignment(*pair, [Mapping(BONE, HARD), Mapping(ENCLOSED, SOFT)])


@pytest.mark.parametrize("count", [1, 5000])
def test_a_clash_through_an_inverse_is_found_beside_many_axioms(count):
    alignment = limbs(*unrelated(Random(0), count))
    assert curation.detect(alignment).unsatisfiable == {LIMB}
    assert len(curation.repair(alignment)) == 1


def test_unrelated_axioms_change_no_verdict():
    def verdict(source, target, directions):
        reasoner = Reasoner.between(from_axioms("s", source), from_axioms("t", target)).changed(add=directions)
        return reasoner.newly_unsatisfiable(), reasoner.baseline.unsatisfiable()

    incoherent = 0
    for seed, count in enumerate([10, 100, 1000] * 4 + [4000, 5000, 20_000]):
        random = Random(seed)
        source, target = (random_axioms(random, side, expressive=True) for side in "st")
        directions = random_directions(random, 9)
        expected = verdict(source, target, directions)
        assert verdict(source + unrelated(random, count), target, directions) == expected, seed
        incoherent += bool(expected[0])
    assert incoherent >= 4


def test_a_result_that_met_a_bound_says_so_and_is_not_optimal(monkeypatch):
    assert curation.repair(limbs()).optimal
    monkeypatch.setattr(theory, "HEAVY_FAMILY", 1)
    assert [unused.axiom.kind for unused in curation.detect(limbs()).unused] == ["InverseObjectProperties"]
    assert not curation.repair(limbs()).optimal


def test_a_clash_that_takes_three_ontologies_names_the_axioms_of_each():
    axioms = [("SubClassOf", LIMB, BONE), ("SubClassOf", ENCLOSED, HARD), ("DisjointClasses", SOFT, "urn:x:wet")]
    directions = [Direction(BONE, ENCLOSED), Direction(HARD, SOFT), Direction(LIMB, "urn:x:wet")]
    reasoner = Reasoner.between(*(from_axioms("one", [axiom]) for axiom in axioms)).changed(add=directions)
    assert reasoner.newly_unsatisfiable() == {LIMB}
    derivation = reasoner.conflict(LIMB)
    assert derivation.directions == set(directions)
    assert [[axiom.tree for axiom in derivation.axioms(side)] for side in range(3)] == [[axiom] for axiom in axioms]
    assert not any(reasoner.changed(remove=[direction]).newly_unsatisfiable() for direction in directions)
