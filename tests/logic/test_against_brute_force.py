import os
from random import Random

import pytest
from pyroaring import BitMap

from curation.logic import SOURCE, TARGET, Reasoner, proofs, theory, tracing
from curation.logic.concepts import BOTTOM
from curation.model.builder import from_axioms
from curation.model.vocabulary import NOTHING
from tests.logic.theories import as_axiom, el_subsumers, names, random_directions, random_pair

CLASSES = names("s", "C", 6) + names("t", "C", 6)
SEEDS = range(int(os.environ.get("ONTOCURATE_SEEDS", 40)))


@pytest.fixture(params=["light", "heavy", "heavy, narrowed"], autouse=True)
def each_way_of_reasoning(request, monkeypatch):
    if request.param != "light":
        monkeypatch.setattr(theory, "HEAVY_FAMILY", -1)
    if request.param == "heavy, narrowed":
        monkeypatch.setattr(proofs, "_MOST_STEPS_THROUGH_CHAINS", 0)


def verdicts(reasoner):
    return {name: NOTHING if reasoner.entails(name) else reasoner.ancestors(name) for name in CLASSES}


def stated(ontology):
    return [ontology.axiom(number) for number in range(len(ontology.axioms))]


def test_el_theories_get_the_subsumers_of_their_canonical_model():
    incoherent = 0
    for seed in SEEDS:
        random = Random(seed)
        source, target = random_pair(random, expressive=False)
        directions = random_directions(random, 6)
        reasoner = Reasoner.between(source, target).changed(add=directions)
        model = el_subsumers([axiom.tree for axiom in stated(source) + stated(target)] + [*map(as_axiom, directions)])
        assert reasoner.unsatisfiable() == {name for name in CLASSES if NOTHING in model[name]}, seed
        assert verdicts(reasoner) == {name: NOTHING if NOTHING in found else found for name, found in model.items()}
        incoherent += bool(reasoner.broken())
    assert incoherent > len(SEEDS) // 10


@pytest.mark.parametrize(("expressive", "redone"), [(False, False), (True, False), (True, True)])
def test_incremental_and_fresh_reasoning_agree(expressive, redone, monkeypatch):
    if redone:
        monkeypatch.setattr("curation.logic.tiers.retract", lambda *_: False)
    for seed in SEEDS:
        random = Random(seed)
        source, target = random_pair(random, expressive)
        switches = random_directions(random, 10) + random.sample(stated(target), 3)
        reasoner, on = Reasoner.between(source, target), set(stated(target))
        for _ in range(8):
            earlier, before = reasoner, verdicts(reasoner)
            flipped = random.sample(switches, random.randint(1, 3))
            reasoner = reasoner.changed(
                [one for one in flipped if one not in on], [one for one in flipped if one in on]
            )
            on ^= set(flipped)
            anew = Reasoner.between(from_axioms("s", stated(source)), from_axioms("t", stated(target)))
            fresh = anew.changed(add=[one for one in switches if one in on], remove=set(stated(target)) - on)
            assert reasoner.unsatisfiable() == fresh.unsatisfiable(), seed
            assert verdicts(reasoner) == verdicts(fresh), seed
            assert reasoner.root_causes() == fresh.root_causes(), seed
            assert verdicts(earlier) == before, seed


@pytest.mark.parametrize("expressive", [False, True])
def test_a_derivation_holds_all_that_it_needs(expressive):
    for seed in SEEDS:
        random = Random(seed)
        source, target = random_pair(random, expressive)
        reasoner = Reasoner.between(source, target).changed(add=random_directions(random, 7))
        for sub, found in verdicts(reasoner).items():
            for sup in [NOTHING] if found == NOTHING else sorted(found - {sub}):
                derivation = reasoner.derive(sub, sup)
                used = [axiom.tree for side in (SOURCE, TARGET) for axiom in derivation.axioms(side)]
                alone = from_axioms("used", [*used, *map(as_axiom, derivation.directions)], dict.fromkeys(CLASSES, "x"))
                assert Reasoner.between(alone, from_axioms("empty")).entails(sub, sup), (seed, sub, sup)


def test_a_conflict_needs_each_of_its_mappings():
    checked = 0
    for seed in SEEDS:
        random = Random(seed)
        source, target = random_pair(random, expressive=False)
        reasoner = Reasoner.between(source, target).changed(add=random_directions(random, 9))
        axioms = [axiom.tree for axiom in stated(source) + stated(target)]
        for root in sorted(set(reasoner.root_causes()) & set(CLASSES)):
            conflict = reasoner.conflict(root).directions
            assert NOTHING in el_subsumers([*axioms, *map(as_axiom, conflict)])[root]
            for direction in conflict:
                assert NOTHING not in el_subsumers([*axioms, *map(as_axiom, conflict - {direction})])[root]
                checked += 1
    assert checked > len(SEEDS) // 2


@pytest.mark.parametrize("expressive", [False, True])
def test_a_narrowed_theory_still_gives_its_fact(expressive):
    for seed in SEEDS:
        random = Random(seed)
        reasoner = Reasoner.between(*random_pair(random, expressive)).changed(add=random_directions(random, 7))
        tiers = reasoner._tiers
        narrower = tracing.Narrower(tiers)
        for atom in reasoner.theory.named:
            for subsumer in tiers.full.subsumers(atom) & (reasoner.theory.named | BitMap([BOTTOM])):
                narrow = narrower.tiers_for((atom, subsumer))
                assert narrow is not tiers, (seed, atom, subsumer)
                assert narrow.active <= tiers.active
                assert subsumer in narrow.subsumers(atom)


def test_root_causes_hold_each_broken_term_once():
    for seed in SEEDS:
        random = Random(seed)
        reasoner = Reasoner.between(*random_pair(random, True)).changed(add=random_directions(random, 9))
        members = [member for group in reasoner.root_causes().values() for member in group]
        assert sorted(members) == sorted(reasoner.broken())
