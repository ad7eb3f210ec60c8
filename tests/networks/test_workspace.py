import random
import shutil
from itertools import product

import networkx as nx
import pytest

import curation
from curation import Workspace
from curation.workspace.queue import order
from tests.networks.made import NAMES, SETS, colliding, iri, network, random_network, sample

CHAIN = [("a0", "b0", 0.9), ("b0", "c0", 0.6), ("a1", "c0", 0.8)]


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_collision_is_set_aside_until_it_is_allowed():
    ws = Workspace.create("w", network(CHAIN))
    assert [one.confidence for one in ws.alignment.removed] == [0.6]
    (collision,) = ws.violations.of_kind("collision")
    preview = ws.preview(lambda: ws.allow(collision))
    assert [one.confidence for one in preview.returned] == [0.6]
    assert collision in preview.going
    preview.apply()
    assert len(ws.alignment) == len(Workspace.open("w").alignment) == 3
    assert not ws.violations
    ws.add("b0", "a2")
    (grown,) = ws.violations.of_kind("collision")
    assert [one.pair for one in ws.plans(grown)[0].removed] != [(iri("b0"), iri("c0"))]
    ws.undo()
    ws.undo()
    assert len(ws.alignment) == 2


def test_accepted_mappings_that_collide_are_contested():
    ws = Workspace.create("w", network(CHAIN))
    ws.decide(ws.proposals, "accept")
    assert len(ws.contested) == len(ws.alignment) == 3
    with pytest.warns(curation.CurationWarning, match="3 accepted mappings in conflict"):
        ws.export_crosswalk("table.csv")
    ws.apply(ws.plans(ws.violations[0])[0])
    assert (ws.contested, len(ws.alignment)) == ((), 2)


@pytest.mark.parametrize("seed", range(10))
def test_what_is_exported_is_what_the_definition_says(seed):
    chance, alignment = random.Random(seed), random_network(seed, 12)
    ws, held = Workspace.create("w", alignment), {one.pair for one in curation.repair(alignment).removed}
    allowed = set()
    for _ in range(10):
        if chance.random() < 0.25 and (found := ws.violations.of_kind("collision")):
            terms = chance.choice(found).terms
            preview = ws.preview(lambda terms=terms: ws.allow(next(v for v in ws.violations if v.terms == terms)))
            allowed |= {(a, b) for a in terms for b in terms}
        else:
            preview = ws.preview(chance.choice(alignment), chance.choice(["accept", "reject", "clear"]))
        preview.apply()
        accepted = {one.pair for one in ws.proposals if ws.review(one).status == "accepted"}
        kept, rejected = [], set(ws.table(status="rejected").pairs())
        for one in sorted(
            ws.proposals, key=lambda one: (one.pair not in accepted, one.pair in held - accepted, -one.weight)
        ):
            chains = nx.Graph(row.pair for row in (*kept, one))
            joined = {(a, b) for group in nx.connected_components(chains) for a, b in product(group, group)}
            kept += [one] * (colliding([*kept, one]) | (joined & rejected) <= allowed)
        assert {one.pair for one in ws.alignment} == {one.pair for one in kept} | accepted
        assert preview.alignment == ws.alignment
    assert Workspace.open("w").alignment == ws.alignment


def test_a_chain_that_goes_round_a_rejection_is_cut():
    ws = Workspace.create("w", network([("a0", "b0", 0.9), ("b0", "c0", 0.6), ("a0", "c0", 0.5)]))
    preview = ws.preview(("a0", "c0"), "reject")
    assert [one.confidence for one in preview.set_aside] == [0.6]
    preview.apply()
    (collision,) = ws.violations
    assert collision.summary == "A chain of exact matches joins “a0” and “c0”, which a curator keeps apart."
    assert collision.sentences()[-1].endswith("would be the same thing, which a curator has denied.")
    assert [one.confidence for one in ws.plans(collision)[0].removed] == [0.6]
    ws.decide(ws.proposals, "accept")
    assert len(ws.contested) == 2
    assert ws.alignment.crosswalk().filter(like="_label").to_numpy().tolist() == [["a0", "b0", ""]]


def test_the_mapping_that_a_plan_keeps_is_accepted_and_its_chain_is_cut_elsewhere():
    ws = Workspace.create("w", network([("a0", "b0", 0.5), ("a0", "b1", 0.8), ("a0", "c0", 0.9), ("b1", "c0", 0.95)]))
    (group,) = ws.violations.of_kind("one_to_many")
    ws.apply(next(plan for plan in ws.plans(group) if [one.confidence for one in plan.removed] == [0.8]))
    assert ws.review(("a0", "b0")).status == "accepted"
    assert ws.alignment.crosswalk().filter(like="_label").to_numpy().tolist() == [["a0", "b0", ""], ["", "b1", "c0"]]


def test_a_pair_may_be_given_either_way_round():
    ws = Workspace.create("w", network(CHAIN))
    ws.add("c3", "a3", "broad")
    assert [(one.pair, one.relation) for one in ws.partners("c3")] == [((iri("a3"), iri("c3")), "narrow")]
    with pytest.raises(curation.UsageError, match="Both terms are of b"):
        ws.add("b1", "b2")
    assert iri("b0") not in ws.unmapped().iris()
    ws.no_match("b0")
    assert not ws.proposals.involving(iri("b0"))


@pytest.mark.parametrize("name", NAMES)
def test_any_one_ontology_moves_to_a_new_release(tmp_path, name):
    ontologies = [curation.load(shutil.copy(curation.sample_path(one), one)) for one in NAMES]
    ws = Workspace.create("w", curation.match(*ontologies))
    livers = [one for one in ws.proposals if ws.proposals.label(one.subject) == "liver"]
    ws.decide(livers, "accept")
    (tmp_path / name).write_text((tmp_path / name).read_text().replace("liver", "hepar"))
    assert ws.move(ontology=name).counts["changed"] == 2
    assert [old is new for old, new in zip(ontologies, ws.ontologies, strict=True)] == [one != name for one in NAMES]
    again = Workspace.open("w")
    assert again.alignment == ws.alignment
    assert all(again.review(one).status == "accepted" for one in livers)
    with pytest.raises(curation.WorkspaceError, match="not plainly a release"):
        ws.move(ontology=curation.sample_path("vertebrate.obo"))


def test_an_ontology_that_has_moved_is_found_again(tmp_path):
    Workspace.create(
        "w", curation.match(*(curation.load(shutil.copy(curation.sample_path(one), one)) for one in NAMES))
    )
    (tmp_path / "zebrafish.ttl").rename("fish.ttl")
    with pytest.raises(curation.WorkspaceError, match=r"An ontology of w, zebrafish, has moved(.|\n)*ontology=\.\.\."):
        len(Workspace.open("w").alignment)
    assert len(Workspace.open("w", ontology="fish.ttl").history) == 0
    assert len(Workspace.open("w").ontologies) == 3


@pytest.mark.filterwarnings("ignore::curation.CurationWarning")
def test_each_set_gets_its_own_decisions_back(tmp_path):
    Workspace.create("w", sample())
    ws = Workspace.open_or_create("w", sample())
    ws.decide(("FROG:0010", "FISH_0028"), "reject")
    ws.fix(ws.audit().of_kind("stale_label"))
    (tmp_path / "out").mkdir()
    assert [path.name for path in ws.export("out")] == [*SETS, "rejected.sssom.tsv"]
    assert "retina" not in (tmp_path / "out" / SETS[2]).read_text()
    assert "FROG:0010\teye lens" in (tmp_path / "out" / SETS[1]).read_text()
    assert "-FISH:0028" in ws.diff()
    with pytest.raises(curation.UsageError, match="two of its ontologies at a time"):
        ws.integrate()


@pytest.mark.parametrize("seed", range(4))
def test_each_ontology_has_its_own_unmapped_terms_and_branches(seed):
    ws = Workspace.create("w", random_network(seed))
    mapped = {term for one in ws.alignment for term in one.pair}
    for ontology in ws.ontologies:
        assert set(ws.unmapped(ontology.name).iris()) == set(ontology) - mapped
        assert sum(branch.mapped for branch in ws.coverage(ontology.name)) == len(mapped & set(ontology))
        rows = {one.pair for one in ws.proposals if not set(one.pair).isdisjoint(ontology)}
        assert set(ws.table(branch=iri(f"{ontology.name}top")).pairs()) == rows
    with pytest.raises(curation.UsageError, match="use one of a, b, c"):
        ws.unmapped("z")
    with pytest.raises(curation.UsageError, match="names of two ontologies"):
        ws.table(between="a")


def test_a_term_that_is_obsolete_is_placed_in_its_own_ontology(tmp_path):
    mouse, fish, frog = (curation.load(curation.sample_path(one)) for one in ("mouse.ttl", "zebrafish.ttl", "frog.obo"))
    retired = curation.Mapping(mouse["MOUSE_0038"], frog["FROG_0018"], confidence=0.9)
    network = curation.match(mouse, fish, frog).with_mappings([retired])
    ws = curation.Workspace.create(tmp_path / "three.curation", network)
    assert order._why_dead(ws._state.edition, retired.pair) == "“obsolete pituitary body” is obsolete in frog."
