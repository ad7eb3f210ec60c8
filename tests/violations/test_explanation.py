import networkx as nx
import pytest

import curation
from curation.model import Alignment, Mapping
from curation.model.builder import from_axioms
from curation.model.vocabulary import XSD
from curation.violations import detect
from tests.repairs.examples import aligned, down, one, smegma, two, up


def edges(graph):
    return {(graph.nodes[a]["label"], edge["kind"], graph.nodes[b]["label"]) for a, b, edge in graph.edges(data=True)}


def test_the_sentences_follow_one_path_and_then_the_other():
    assert detect(smegma())[0].sentences() == [
        "A mapping of confidence 0.9 says that “Smegma” (one) is the same as “Smegma” (two).",
        "In two, “Smegma” is a kind of “ExocrineGlandFluid”, which is a kind of “Anatomy”.",
        "In one, “Smegma” is also a kind of “Secretion”.",
        "A mapping of confidence 0.7 says that “Secretion” (one) is the same as “CellularSecretion” (two).",
        "In two, “CellularSecretion” is a kind of “TransmembraneTransport”, which is a kind of “TransportProcess”, "
        "which is a kind of “BiologicalProcess”.",
        "So “Smegma” (one) is both “Anatomy” (two) and “BiologicalProcess” (two).",
        "But in two, nothing can be both “Anatomy” and “BiologicalProcess”.",
        "So “Smegma” (one) is impossible.",
    ]


def test_merged_terms_are_not_told_forwards_and_then_backwards():
    (merged,) = detect(aligned("A", "B C", [("A", "B", 0.9), ("A", "C", 0.8)])).of_kind("new_equivalence")
    assert sum(sentence.startswith("A mapping") for sentence in merged.sentences()) == 2
    assert merged.sentences()[-1] == "So “B” (two) and “C” (two) are the same."


def test_the_graph_is_two_paths_that_end_in_disjoint_classes():
    graph = detect(smegma())[0].graph()
    assert {node: role for node, role in graph.nodes(data="role") if role} == {
        one("Smegma"): "start",
        two("Anatomy"): "clash",
        two("BiologicalProcess"): "clash",
    }
    assert graph.edges[two("Anatomy"), two("BiologicalProcess")]["axiom"].kind == "DisjointClasses"
    assert graph.edges[up("Smegma", "Smegma")]["direction"] == up("Smegma", "Smegma")
    assert (graph.nodes[one("Smegma")]["side"], graph.nodes[two("Smegma")]["side"]) == ("source", "target")
    graph.remove_edge(two("Anatomy"), two("BiologicalProcess"))
    assert nx.is_arborescence(graph)
    assert len(graph) == 9


def test_a_part_of_an_impossible_whole_is_explained_through_the_link():
    violations = detect(aligned("Wall>Room Room<Space", "Space|Room", [("Room", "Room", 1), ("Space", "Space", 1)]))
    violation = violations.explain(one("Wall"))
    assert violation.sentences()[0] == "In one, every “Wall” has a “part_of” link to “Room”."
    assert violation.sentences()[-1].startswith("So “Wall” (one) is impossible")
    assert ("Wall", "relation", "Room") in edges(violation.graph())


def test_a_class_that_is_disjoint_from_its_own_ancestor_keeps_both_edges():
    alignment = aligned("A<B", "A|B", [("A", "A", 1), ("B", "B", 1)])
    graph = detect(alignment).explain(two("A")).graph()
    assert sorted(kind for *_, kind in graph.edges(data="kind")) == ["disjoint", "is_a", "mapping", "mapping"]


def test_clashing_datatypes_make_a_property_impossible():
    alignment = aligned(
        "A",
        "X",
        [("age", "age", 0.5, "broad")],
        in_source=[("DataPropertyRange", one("age"), XSD + "string")],
        in_target=[("DataPropertyRange", two("age"), XSD + "integer")],
    )
    violations = detect(alignment)
    assert (violations.unsatisfiable, violations.unsatisfiable_properties) == (set(), {one("age")})
    assert violations[0].summary == "The mappings make the property “age” (one) impossible."
    assert "no value is both “string” and “integer”" in " ".join(violations[0].sentences()).replace(
        "“integer” and “string”", "“string” and “integer”"
    )
    assert nx.is_weakly_connected(violations[0].graph())
    assert curation.repair(alignment).removed == (alignment[0],)


def test_a_union_is_explained_case_by_case():
    union = ("SubClassOf", one("A"), ("ObjectUnionOf", one("B"), one("C")))
    mappings = [("A", "X", 1, "broad"), ("B", "Y", 1, "broad"), ("C", "Z", 1, "broad")]
    violation = detect(aligned("A B C", "X|Y X|Z", mappings, in_source=[union]))[0]
    assert violation.sentences()[-1].endswith("it is either “B” or “C”, and each case is impossible.")
    assert {("X", "disjoint", "Y"), ("X", "disjoint", "Z")} <= edges(violation.graph())
    assert nx.is_directed_acyclic_graph(violation.graph())


def test_a_new_subsumption_is_one_path():
    (violation,) = detect(aligned("A B", "A<B", [("A", "A", 1), ("B", "B", 1)]))
    assert violation.summary == "The mappings make “A” a kind of “B”, which one does not say."
    assert violation.directions == (up("A", "A"), down("B", "B"))
    assert violation.sentences()[-1] == "So “A” (one) is a kind of “B” (one)."
    assert nx.shortest_path(violation.graph(), one("A"), one("B")) == [one("A"), two("A"), two("B"), one("B")]


def test_markdown_links_each_term_and_no_label_becomes_markup():
    label = "<img src=x onerror=alert(1)> | *a*"
    odd = "https://example.org/a (b)"
    source = from_axioms("same", [], {odd: label})
    target = from_axioms("same", [("DisjointClasses", "urn:x", "urn:y")])
    violations = detect(Alignment(source, target, [Mapping(odd, "urn:x", "broad"), Mapping(odd, "urn:y", "broad")]))
    markdown = violations[0].to_markdown()
    assert (
        r"| \<img src=x onerror=alert(1)\> \| \*a\* | the source | [a (b)](https://example.org/a%20%28b%29) |"
        in markdown
    )
    plans = curation.repair_plans(violations[0])
    for shown in (violations, violations[0], plans, plans[0], curation.repair(violations.alignment)):
        assert "&lt;img" in shown._repr_html_()
        assert "<img" not in shown._repr_html_()


@pytest.mark.parametrize("kind", ["unsatisfiable", "new_subsumption", "new_equivalence", "cycle", "one_to_many"])
def test_each_violation_of_the_sample_shows_all_its_mappings(kind):
    violations = detect(curation.sample()).of_kind(kind)
    assert violations
    for violation in violations:
        graph = violation.graph()
        drawn = {violation.alignment.directions[way] for *_, way in graph.edges(data="direction") if way}
        assert drawn == set(violation.mappings)
        assert nx.is_weakly_connected(graph)
        assert "http" not in " ".join(violation.sentences())
