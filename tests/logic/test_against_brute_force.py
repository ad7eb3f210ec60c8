import os
from random import Random

import pytest

from benchmarks import random_el
from curation.logic import SOURCE, TARGET, Reasoner, compiling, theory
from curation.model import Alignment
from curation.model.builder import from_axioms
from curation.model.vocabulary import NOTHING
from curation.violations.story import Story
from tests.logic.theories import as_axiom, el_subsumers, names, random_directions, random_pair

CLASSES = names("s", "C", 6) + names("t", "C", 6)
SEEDS = range(int(os.environ.get("ONTOCURATE_SEEDS", 30)))


@pytest.fixture(params=["light and plain", "heavy and compiled"], autouse=True)
def each_way_of_reasoning(request, monkeypatch):
    monkeypatch.setattr(compiling.Runner, "_is_compiled", "compiled" in request.param)
    if "heavy" in request.param:
        monkeypatch.setattr(theory, "HEAVY_FAMILY", -1)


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
        if reasoner.unused:  # The chains are not regular.
            for name, found in verdicts(reasoner).items():
                assert NOTHING in model[name] or (found != NOTHING and found <= model[name]), seed
            continue
        assert reasoner.unsatisfiable() == {name for name in CLASSES if NOTHING in model[name]}, seed
        assert verdicts(reasoner) == {name: NOTHING if NOTHING in found else found for name, found in model.items()}
        incoherent += bool(reasoner.newly_unsatisfiable())
    assert incoherent > len(SEEDS) // 10


def drawn(kind, seed):
    """Two ontologies, and directions between them."""
    if kind == "all of EL":
        alignment = random_el.random_pair(seed)
        return *alignment.ontologies, sorted(alignment.directions)
    random = Random(seed)
    return *random_pair(random, kind == "expressive"), random_directions(random, 9)


KINDS = pytest.mark.parametrize("kind", ["plain", "expressive", "all of EL"])


@KINDS
def test_after_any_additions_removals_and_undos_the_state_equals_one_made_from_nothing(kind):
    for seed in SEEDS:
        random = Random(seed)
        source, target, directions = drawn(kind, seed)
        switches = directions + random.sample(stated(target), 3)
        history = [(Reasoner.between(source, target), set(stated(target)))]
        for _ in range(8):
            reasoner, on = history[-1] if random.random() < 0.8 else random.choice(history)
            earlier, before = reasoner, verdicts(reasoner)
            flipped = random.sample(switches, random.randint(1, 3))
            reasoner = reasoner.changed(
                [one for one in flipped if one not in on], [one for one in flipped if one in on]
            )
            history.append((reasoner, on := on ^ set(flipped)))
            reasoner.entails(random.choice(CLASSES))
            anew = Reasoner.between(from_axioms("s", stated(source)), from_axioms("t", stated(target)))
            fresh = anew.changed(add=[one for one in switches if one in on], remove=set(stated(target)) - on)
            assert reasoner.unsatisfiable() == fresh.unsatisfiable(), seed
            assert verdicts(reasoner) == verdicts(fresh), seed
            assert reasoner.newly_unsatisfiable() == fresh.newly_unsatisfiable(), seed
            assert reasoner.afresh.root_causes() == fresh.afresh.root_causes(), seed
            for root in list(fresh.afresh.root_causes())[:1]:
                assert reasoner.conflict(root) == fresh.conflict(root), seed
            assert verdicts(earlier) == before, seed


@KINDS
def test_a_derivation_holds_all_that_it_needs(kind):
    for seed in SEEDS:
        source, target, directions = drawn(kind, seed)
        reasoner = Reasoner.between(source, target).changed(add=directions)
        reasoner.classify()
        reasoner = reasoner.changed(remove=directions[:1])
        for sub, found in verdicts(reasoner).items():
            for sup in [NOTHING] if found == NOTHING else sorted(found - {sub})[:2]:
                derivation = reasoner.derive(sub, sup)
                used = [axiom.tree for side in (SOURCE, TARGET) for axiom in derivation.axioms(side)]
                alone = from_axioms("used", [*used, *map(as_axiom, derivation.directions)], dict.fromkeys(CLASSES, "x"))
                assert Reasoner.between(alone, from_axioms("empty")).entails(sub, sup), (seed, sub, sup)
                assert Story(Alignment(source, target), derivation).tell()


def test_a_conflict_needs_each_of_its_mappings():
    checked = 0
    for seed in SEEDS:
        random = Random(seed)
        source, target = random_pair(random, expressive=False)
        reasoner = Reasoner.between(source, target).changed(add=random_directions(random, 9))
        axioms = [axiom.tree for axiom in stated(source) + stated(target)]
        for root in [] if reasoner.unused else sorted(set(reasoner.root_causes()) & set(CLASSES)):
            conflict = reasoner.conflict(root).directions
            assert NOTHING in el_subsumers([*axioms, *map(as_axiom, conflict)])[root]
            for direction in conflict:
                assert NOTHING not in el_subsumers([*axioms, *map(as_axiom, conflict - {direction})])[root]
                checked += 1
    assert checked > len(SEEDS) // 2


def test_root_causes_hold_each_broken_term_once():
    for seed in SEEDS:
        random = Random(seed)
        reasoner = Reasoner.between(*random_pair(random, True)).changed(add=random_directions(random, 9))
        members = [member for group in reasoner.root_causes().values() for member in group]
        assert sorted(members) == sorted(reasoner.newly_unsatisfiable())
