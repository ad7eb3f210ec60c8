"""Theorem 1 and maximality, on seeded random inputs, by brute force."""

import os
from functools import cache

import networkx as nx
import pytest

from curation.integration import IntegrationSettings, integrate
from curation.model.builder import from_axioms
from tests.integration.brute import closure, difference, random_alignment, trees, union, unsatisfiable

SEEDS = range(int(os.environ.get("ONTOCURATE_SEEDS", "80")))


@cache
def run(seed, locked=False, choose=None, **settings):
    given = random_alignment(seed)
    options = {"locked": given if locked else (), "choose": choose, "settings": IntegrationSettings(**settings)}
    return given, integrate(given.source, given.target, alignment=given, **options)


def assert_safe(given, result):
    merged = trees(result.ontology)
    assert set(trees(given.source)) <= set(merged)
    assert not unsatisfiable(merged)
    assert not difference(given.source, merged)


def stated_graph(ontology):
    return nx.DiGraph([(ontology.iris[child], ontology.iris[parent]) for child, parent in ontology.is_a.tolist()])


@pytest.mark.parametrize(
    "settings",
    [{}, {"exact": True}, {"fuse": True}, {"locked": True}, {"many_to_one": "parent", "one_to_many": "allow"}],
    ids=str,
)
def test_the_knowledge_base_is_unchanged_and_the_merge_coherent(settings):
    dropped = 0
    for seed in SEEDS:
        given, result = run(seed, **settings)
        assert_safe(given, result)
        dropped += len(result.dropped_axioms)
    assert dropped > len(SEEDS) / 3


@pytest.mark.parametrize("exact", [False, True])
def test_any_answer_to_the_choices_is_safe(exact):
    for seed in SEEDS:
        assert_safe(*run(seed, exact=exact, choose=lambda choice: choice.plans[len(choice.key) % len(choice.plans)]))


@pytest.mark.parametrize("settings", [{}, {"exact": True}, {"exact": True, "reattach": False}], ids=str)
def test_no_dropped_axiom_can_be_put_back(settings):
    for seed in SEEDS:
        given, result = run(seed, **settings)
        for axiom in result.dropped_axioms:
            with_it = [*trees(result.ontology), axiom.tree]
            if not unsatisfiable(with_it) and not difference(given.source, with_it):
                # Only where no mapping can give way instead: on terms that both ontologies have.
                assert set(given.source) & set(given.target), (seed, axiom)
                assert has_new_loop(given, result, axiom), (seed, axiom)


def has_new_loop(given, result, *more):
    links = nx.compose(
        stated_graph(given.source), stated_graph(from_axioms("", [*trees(result.alignment.target), *more]))
    )
    whole = nx.compose(links, nx.DiGraph(list(result.alignment.directions)))
    own = stated_graph(given.source), stated_graph(given.target)

    def on_loop(graph, child, parent):
        return (
            child in graph
            and parent in graph
            and nx.has_path(graph, parent, child)
            and nx.has_path(graph, child, parent)
        )

    return any(on_loop(whole, *link) and not any(on_loop(graph, *link) for graph in own) for link in links.edges)


def test_what_is_added_follows_from_the_new_ontology_and_closes_no_loop():
    added = 0
    for seed in SEEDS:
        given, result = run(seed)
        above = closure(trees(given.target))
        assert all(axiom.tree[2] in above[axiom.tree[1]] for axiom in result.added_axioms)
        assert not has_new_loop(given, result), seed
        added += len(result.added_axioms)
    assert added > 5


def test_the_report_counts_what_brute_force_counts():
    for seed in SEEDS:
        given, result = run(seed)
        before, after = result.report.measures
        assert before["difference"] == len(difference(given.source, union(given)))
        assert before["unsatisfiable"] == len(unsatisfiable(union(given)))
        assert (after["difference"], after["unsatisfiable"], after["loops"]) == (0, 0, 0)
        assert len(result.report.dropped_axioms) == len(result.dropped_axioms)
