import random

from curation import detect, load, read_alignment
from curation.logic import Reasoner
from curation.model import Alignment, Mapping
from curation.model.builder import from_axioms
from curation.violations import conservativity
from tests.integration.brute import difference, random_alignment, sub, union

SEEDS = range(100)


def by_brute_force(alignment):
    return {side: difference(getattr(alignment, side), union(alignment)) for side in ("source", "target")}


def test_the_counts_are_those_of_brute_force_and_the_root_causes_share_them_out():
    total = 0
    for seed in SEEDS:
        alignment = random_alignment(seed, share=False)
        expected, reasoner = by_brute_force(alignment), Reasoner.of(alignment)
        found = list(conservativity.find(alignment, reasoner))
        for side, pairs in expected.items():
            own = [violation for violation in found if violation.side == side]
            assert conservativity.count(reasoner)[side] == sum(violation.count for violation in own) == len(pairs)
            for violation in own:
                assert (violation.terms in pairs) or violation.kind == "new_equivalence"
                assert (violation.kind == "new_equivalence") == reasoner.entails(*violation.terms[1::-1])
            total += len(pairs)
    assert total > 200


def test_counting_from_an_earlier_snapshot_gives_the_same():
    for seed in SEEDS[:40]:
        alignment, rng = random_alignment(seed, share=False), random.Random(seed)
        directions, reasoner = sorted(alignment.directions), Reasoner.of(alignment)
        for _ in range(4):
            conservativity.count(reasoner)
            gone = {direction for direction in directions if rng.random() < 0.3}
            earlier, reasoner = reasoner, reasoner.changed(add=set(directions) - gone, remove=gone)
            expected = {side: len(pairs) for side, pairs in by_brute_force(alignment.without(gone)).items()}
            assert conservativity.count(reasoner) == expected
            del earlier


def test_one_link_between_two_chains_is_one_root_cause_for_all_that_follows():
    source = from_axioms("one", [sub("s:a1", "s:a"), sub("s:a2", "s:a1"), sub("s:b", "s:b1"), sub("s:b1", "s:b2")])
    target = from_axioms("two", [sub("t:a", "t:b")])
    (violation,) = detect(Alignment(source, target, [Mapping("s:a", "t:a"), Mapping("s:b", "t:b")]))
    assert (violation.terms, violation.count, len(violation.mappings)) == (("s:a", "s:b"), 9, 2)


def test_anatomy_with_its_reference_has_as_many_as_elk_finds(data):
    mouse, human = load(data / "anatomy/mouse.owl"), load(data / "anatomy/human.owl")
    found = detect(read_alignment(data / "anatomy/reference.rdf", mouse, human))
    assert found.new_subsumptions == {"source": 666, "target": 669}
