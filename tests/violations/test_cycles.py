from itertools import pairwise

import networkx as nx

from curation import detect, repair_plans
from curation.model import Alignment, Mapping
from curation.model.builder import from_axioms
from tests.integration.brute import random_alignment, sub


def links(ontology):
    return [(ontology.iris[child], ontology.iris[parent]) for child, parent in ontology.is_a.tolist()]


def test_there_is_one_cycle_for_each_knot_with_a_link_that_was_on_no_loop():
    total = 0
    for alignment in (random_alignment(seed, share=False) for seed in range(100)):
        own = nx.DiGraph(links(alignment.source) + links(alignment.target))
        whole = nx.compose(own, nx.DiGraph(list(alignment.directions)))
        new = [(child, parent) for child, parent in own.edges if not nx.has_path(own, parent, child)]
        caught = [sum(knot >= set(link) for link in new) for knot in nx.strongly_connected_components(whole)]
        found = detect(alignment).of_kind("cycle")
        assert len(found) == len(caught) - caught.count(0)
        assert all(whole.has_edge(*link) for it in found for link in pairwise((*it.terms, it.terms[0])))
        total += len(found)
    assert total > 20


def test_a_reversed_link_is_a_cycle_that_each_plan_opens():
    source, target = from_axioms("one", [sub("s:a", "s:b")]), from_axioms("two", [sub("t:b", "t:a")])
    alignment = Alignment(source, target, [Mapping("s:a", "t:a"), Mapping("s:b", "t:b"), Mapping("s:a", "t:unknown")])
    (cycle,) = detect(alignment).of_kind("cycle")
    assert cycle.terms == ("s:a", "s:b", "t:b", "t:a")
    plans = repair_plans(cycle)
    assert len(plans) == 2
    assert not any(detect(plan.apply()).of_kind("cycle") for plan in plans)
