import random

from curation import detect, load, read_alignment
from curation.logic import Reasoner
from curation.model import Alignment, Mapping
from curation.model.builder import from_axioms
from curation.violations import KINDS, Violations
from curation.violations.collection import Latest
from tests.integration.brute import difference, random_alignment, sub, union

SEEDS = range(100)


def by_brute_force(alignment):
    return {side: difference(getattr(alignment, side), union(alignment)) for side in ("source", "target")}


def test_the_counts_are_those_of_brute_force_and_the_root_causes_share_them_out():
    total = 0
    for seed in SEEDS:
        alignment = random_alignment(seed, share=False)
        expected, reasoner = by_brute_force(alignment), Reasoner.of(alignment)
        violations = detect(alignment)
        found = violations.of_kind("new_equivalence") + violations.of_kind("new_subsumption")
        for side, pairs in expected.items():
            own = [violation for violation in found if violation.side == side]
            assert violations.new_subsumptions[side] == sum(violation.count for violation in own) == len(pairs)
            for violation in own:
                assert (violation.terms in pairs) or violation.kind == "new_equivalence"
                assert (violation.kind == "new_equivalence") == reasoner.entails(*violation.terms[1::-1])
            total += len(pairs)
    assert total > 200


def test_every_kind_follows_from_what_changed_as_it_does_from_nothing():
    def listed(violations):
        return [(one.key, one.side, one.count) for kind in KINDS[1:] for one in violations.of_kind(kind)]

    for seed in SEEDS[:60]:
        whole, rng, latest = random_alignment(seed, share=False), random.Random(seed), Latest()
        reasoner = Reasoner.of(whole)
        for _ in range(5):
            alignment = whole.edited(mappings=[one for one in whole if rng.random() < 0.8])
            reasoner = reasoner.changed(
                add=alignment.directions, remove=whole.directions.keys() - alignment.directions.keys()
            )
            found, anew = Violations(alignment, reasoner, latest=latest), detect(whole.with_mappings(alignment))
            assert alignment.directions == anew.alignment.directions
            assert listed(found) == listed(anew)
            assert found.new_subsumptions == {side: len(pairs) for side, pairs in by_brute_force(alignment).items()}


def test_one_link_between_two_chains_is_one_root_cause_for_all_that_follows():
    source = from_axioms("one", [sub("s:a1", "s:a"), sub("s:a2", "s:a1"), sub("s:b", "s:b1"), sub("s:b1", "s:b2")])
    target = from_axioms("two", [sub("t:a", "t:b")])
    (violation,) = detect(Alignment(source, target, [Mapping("s:a", "t:a"), Mapping("s:b", "t:b")]))
    assert (violation.terms, violation.count, len(violation.mappings)) == (("s:a", "s:b"), 9, 2)


def test_anatomy_with_its_reference_has_as_many_as_elk_finds(data):
    mouse, human = load(data / "anatomy/mouse.owl"), load(data / "anatomy/human.owl")
    found = detect(read_alignment(data / "anatomy/reference.rdf", mouse, human))
    assert found.new_subsumptions == {"source": 666, "target": 669}
