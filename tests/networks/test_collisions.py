from itertools import combinations

import pytest

import curation
from curation.model import Kind
from curation.repairs import STRATEGIES
from tests.networks.made import anatomies, colliding, flat, iri, network, random_network, sample

CHAIN = [("a0", "b0", 0.9), ("b0", "c0", 0.6), ("c0", "a1", 0.8)]


def test_a_chain_is_told_and_drawn_as_a_path():
    (collision,) = curation.detect(network(CHAIN)).of_kind("collision")
    assert collision.summary == "A chain of exact matches joins “a0” and “a1”, which a keeps apart."
    assert collision.sentences() == [
        "A mapping of confidence 0.9 says that “a0” (a) is the same as “b0” (b).",
        "A mapping of confidence 0.6 says that “b0” (b) is the same as “c0” (c).",
        "A mapping of confidence 0.8 says that “c0” (c) is the same as “a1” (a).",
        "So “a0” (a) and “a1” (a) would be the same thing.",
    ]
    assert dict(collision.graph().nodes(data="ontology")) == {iri(name): name[0] for name in ("a0", "b0", "c0", "a1")}
    assert "| c0 | c |" in collision.to_markdown()
    assert [[one.confidence for one in plan.removed] for plan in curation.repair_plans(collision)] == [
        [0.6],
        [0.8],
        [0.9],
    ]


def test_a_large_collision_is_summed_up_by_one_pair():
    (collision,) = curation.detect(network([*CHAIN, ("a1", "b1", 0.9)])).of_kind("collision")
    assert collision.summary.endswith("keeps apart; 2 more terms collide.")


def test_one_partner_in_each_ontology_is_no_violation():
    found = curation.detect(network([("a0", "b0", 1), ("a0", "c0", 1), ("b0", "c0", 1)]))
    assert not found
    assert found.counts["collision"] == 0
    assert found.new_subsumptions == {"a": 0, "b": 0, "c": 0}


def test_two_ontologies_have_no_collisions():
    found = curation.detect(curation.sample())
    assert "collision" not in found.counts
    assert found.of_kind("collision") == ()


@pytest.mark.parametrize("seed", range(12))
def test_repair_removes_the_least_that_ends_all_collisions(seed):
    alignment = random_network(seed)
    rows = alignment.mappings
    joined = {iri for pair in colliding(rows) for iri in pair}
    assert {iri for one in curation.detect(alignment).of_kind("collision") for iri in one.terms} == joined
    subsets = (gone for size in range(len(rows)) for gone in combinations(rows, size))
    least = min(sum(one.weight**2 for one in gone) for gone in subsets if not colliding(set(rows) - set(gone)))
    repaired = curation.repair(alignment)
    assert (repaired.plan.cost, repaired.optimal, repaired.weakened) == (pytest.approx(least), True, ())
    assert all(repaired.why(one).kind == "collision" for one in repaired.removed)
    for strategy in STRATEGIES:
        other = curation.repair(alignment, strategy=strategy)
        assert not colliding(other.alignment)
        assert all(colliding([*other.alignment, one]) for one in other.removed)
    assert not colliding(curation.prune(alignment, choose=lambda plans: plans[-1]).alignment)


def test_locking_a_whole_chain_allows_it():
    alignment = network([*CHAIN, ("a2", "b0", 0.99)])
    assert curation.repair(alignment, locked=alignment[:3]).removed == (alignment[3],)
    (collision,) = curation.detect(alignment[:3]).of_kind("collision")
    with pytest.raises(curation.LockedConflictError, match="Locked mappings alone"):
        curation.repair_plans(collision, locked=alignment[:3])


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_row_to_an_obsolete_term_gives_way_to_its_live_rival(strategy, tmp_path):
    retired = flat("b")
    retired.kinds[retired.numbers[iri("b0")]] |= Kind.OBSOLETE
    rows = [("a0", "b0", 0.99), ("b0", "c0", 0.99), ("a0", "b1", 0.5), ("a0", "c0", 0.9)]
    alignment = network(rows, [flat("a"), retired, flat("c")])
    assert curation.repair(alignment, strategy=strategy).removed == alignment.mappings[:2]
    (collision,) = curation.detect(alignment).of_kind("collision")
    assert curation.repair_plans(collision, strategy=strategy)[0].removed == alignment.mappings[:2]
    assert curation.Workspace.create(tmp_path / "w.curation", alignment).alignment.removed == alignment.mappings[:2]


def test_a_class_that_only_the_whole_network_breaks():
    ontologies = [flat("a"), flat("b"), flat("c", disjoint=True)]
    rows = [("a0", "btop", 0.9), ("b0", "c0", 0.8), ("a0", "c1", 0.7)]
    for pair in combinations(rows, 2):
        assert not curation.detect(network(pair, ontologies)).unsatisfiable
    found = curation.detect(alignment := network(rows, ontologies))
    assert found.unsatisfiable == {iri("b0"), iri("c0")}
    assert any(sentence.startswith("But in c, nothing") for sentence in found[0].sentences())
    assert not curation.detect(curation.repair(alignment).alignment).unsatisfiable


def test_the_sample_is_mended_whole():
    repaired = curation.repair(sample())
    assert not colliding(repaired.alignment)
    assert not curation.detect(repaired.alignment).unsatisfiable
    assert all(repaired.to_frame()["why"])
    assert all(len(one.directions) == 1 for one in curation.revise(repaired))


def test_an_audit_names_the_rows_of_a_chain_by_their_files():
    found = [one for one in curation.audit(sample()).of_kind("collision") if "“retina”" in one.message]
    assert ("zebrafish-frog.sssom.tsv", 15) in {(one.file, one.line) for one in found}
    assert "line 15 of zebrafish-frog.sssom.tsv" in found[0].message


def test_an_ontology_is_in_a_network_once():
    mouse, fish, _ = anatomies()
    with pytest.raises(curation.UsageError, match="mouse is given twice"):
        curation.match(mouse, fish, mouse)
