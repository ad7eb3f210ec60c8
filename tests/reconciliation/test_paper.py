"""The examples of Monnin et al., and the links that their own tool gives."""

import subprocess
import sys

import pytest
import rdflib

from curation.reconciliation import Dimension, ReconciliationConfig, reconcile
from tests.reconciliation.support import EX, graph, one_dimension, triples


def link_between(first, second, knowledge, order, **settings):
    turtle = f":r1 a :R ; :has {first} . :r2 a :R ; :has {second} . {knowledge}"
    links = reconcile(graph(turtle), one_dimension(order, **settings))
    assert {kind for subject, kind, _ in triples(links) if subject == "r1"} == {links.explain("r1", "r2").link} - {None}
    return links.explain("r1", "r2").link


@pytest.mark.parametrize(
    ("first", "second", "link"),
    [
        (":e1", ":e1, :e2", "more specific"),
        (":e3, :e2", ":e1, :e2", "more specific"),
        (":e3", ":e1, :e2", "more specific"),
        (":e3, :e1", ":e1", "equivalent"),
        (":e3", ":e2", None),
    ],
)
def test_example_1_parts_are_more_specific(first, second, link):
    assert link_between(first, second, ":e3 obo:BFO_0000050 :e1 .", "links") == link


@pytest.mark.parametrize("top", ["owl:Thing", ":Phenotype"])
def test_example_2_a_member_of_the_top_class_alone_is_incomparable(top):
    knowledge = f":Headache rdfs:subClassOf :Pain . :Pain rdfs:subClassOf {top} . :pain a :Pain . :headache a {top} ."
    settings = {"member_types": [EX + "Phenotype"]} if top == ":Phenotype" else {}
    assert link_between(":headache", ":pain", knowledge, "classes", **settings) is None
    assert (
        link_between(":headache", ":pain", knowledge + ":headache a :Headache .", "classes", **settings)
        == "more specific"
    )


@pytest.mark.parametrize(
    ("types", "second", "link"),
    [
        (":e1 a :A1 . :e2 a :A . :e3 a :A11 .", ":e2, :e3", "more specific"),
        (":e1 a :A, :B1 . :e2 a :A . :e3 a :B .", ":e2, :e3", "more specific"),
        (":e1 a :A1 . :e2 a :A . :e3 a :B .", ":e2, :e3", "more specific"),
        (":e1 a :A1 . :e2 a :A, :B .", ":e2", "more specific"),
        (":e1 a :A1, :B . :e2 a :A .", ":e2", None),
        (":e1 a :A1, :A . :e2 a :A1 .", ":e2", "equivalent"),
    ],
    ids="abcdef",
)
def test_example_3_most_specific_classes(types, second, link):
    hierarchy = ":A11 rdfs:subClassOf :A1 . :A1 rdfs:subClassOf :A . :B1 rdfs:subClassOf :B ."
    assert link_between(":e1", second, hierarchy + types, "classes") == link


def test_section_5_a_more_specific_predicate_makes_a_more_specific_relation():
    turtle = ":causes rdfs:subPropertyOf :has . :r1 a :R ; :causes :ph1 ; :has :ph2 . :r2 a :R ; :has :ph1, :ph2 ."
    assert triples(reconcile(graph(turtle), one_dimension())) == {
        ("r1", "more specific", "r2"),
        ("r2", "more general", "r1"),
    }


def test_a_similarity_equal_to_the_threshold_is_enough():
    shared = ", ".join(f":e{number}" for number in range(3))
    turtle = f":r1 a :R ; :has {shared}, :a, :b, :c . :r2 a :R ; :has {shared}, :d, :e, :f, :g ."
    config = ReconciliationConfig([Dimension("thing", [EX + "has"])], [EX + "R"], min_specified=1, min_comparable=-1)
    assert len(reconcile(graph(turtle), config, min_similarity=0.3)) == 2
    assert len(reconcile(graph(turtle), config, min_similarity=0.301)) == 0


def test_the_command_gives_the_authors_34_links(authors, tmp_path):
    thresholds = ["--min-specified", "3", "--min-similarity", "0.7", "--min-comparable", "-1"]
    command = ["reconcile", authors[0], "--config", authors[1], *thresholds, "-o", tmp_path / "links.nt"]
    subprocess.run([sys.executable, "-m", "curation.cli", *command], check=True, capture_output=True)
    expected = authors[0].with_name("expected-output.ttl").read_text().splitlines()
    assert len(expected) == 34
    assert sorted((tmp_path / "links.nt").read_text().splitlines()) == sorted(expected)


def test_the_defaults_give_138_links_from_a_file_and_from_rdflib(authors):
    links = reconcile(*authors)
    assert len(links) == 138
    assert list(reconcile(rdflib.Graph().parse(authors[0]), authors[1])) == list(links)
