"""What is inferred from a graph, and from an alignment, before relations are compared."""

import pytest

import curation
from curation.model.errors import CurationWarning, UsageError
from curation.reconciliation import Dimension, ReconciliationConfig, reconcile
from tests.reconciliation.support import DATA, EX, graph, one_dimension, triples

SAME = {("r1", "same", "r2"), ("r2", "same", "r1")}
SPECIFIC = {("r1", "more specific", "r2"), ("r2", "more general", "r1")}


@pytest.mark.parametrize(
    "turtle",
    [
        ":r2 a :R ; :has :b . :b owl:sameAs :c . :a owl:sameAs :c .",
        ":r2 a :R . :a :of :r2 . :of owl:inverseOf :has .",
        ":r2 a :R . :a :has :r2 . :has a owl:SymmetricProperty .",
        ":r2 a :R ; :holds :a . :holds owl:equivalentProperty :has .",
        ":r2 a :R . :a :of :r2 . :of rdfs:subPropertyOf [ owl:inverseOf :has ] .",
        ":r2 a :S ; :has :a . :S rdfs:subClassOf :T . :R owl:equivalentClass :T .",
        ":r2 owl:sameAs :r1 .",
    ],
)
def test_one_statement_in_other_words_is_the_same(turtle):
    assert triples(reconcile(graph(":r1 a :R ; :has :a . " + turtle), one_dimension())) == SAME


def test_has_part_orders_the_other_way_round():
    turtle = ":r1 a :R ; :has :a . :r2 a :R ; :has :c . :c :contains :b . :a :in :b ."
    assert (
        triples(reconcile(graph(turtle), one_dimension("links", upward=EX + "in", downward=EX + "contains")))
        == SPECIFIC
    )


def test_only_classes_of_the_namespaces_count():
    turtle = (
        ":r1 a :R ; :has :a . :r2 a :R ; :has :b . :a a :mesh1, :other . :b a :mesh2 . :mesh1 rdfs:subClassOf :mesh2 ."
    )
    assert triples(reconcile(graph(turtle), one_dimension("classes"))) == set()
    assert triples(reconcile(graph(turtle), one_dimension("classes", class_namespaces=EX + "mesh"))) == SPECIFIC
    with pytest.warns(CurationWarning, match="No member of thing has a class"):
        reconcile(graph(turtle), one_dimension("classes", class_namespaces=EX + "MeSH"))


def test_blank_relations_get_names_and_a_warning():
    with pytest.warns(CurationWarning, match="2 relations without an IRI"):
        links = reconcile(graph("[] a :R ; :has :a . [] a :R ; :has :a ."), one_dimension())
    assert triples(links) == {("blank-1", "same", "blank-2"), ("blank-2", "same", "blank-1")}


def test_a_relation_with_nothing_specified_is_above_all_and_is_pointed_out():
    with pytest.warns(CurationWarning, match="Nothing is specified of 1 relation, such as r2"):
        assert triples(reconcile(graph(":r1 a :R ; :has :a . :r2 a :R ."), one_dimension())) == SPECIFIC


@pytest.mark.parametrize(
    ("config", "message"),
    [
        (ReconciliationConfig([Dimension("thing", EX + "has")], EX + "Relation"), f"lacks: {EX}Relation"),
        (
            ReconciliationConfig([Dimension("thing", "http://example.org/has")], EX + "R"),
            f"example.org/has .it has {EX}has",
        ),
        (one_dimension(member_types=EX + "drug"), f"lacks: {EX}drug .it has {EX}Drug"),
        (ReconciliationConfig([Dimension("thing", EX + "has")], EX + "Unused"), f"nothing in it is a {EX}Unused"),
        (one_dimension(member_types=EX + "Unused"), "has a member in thing"),
    ],
)
def test_a_name_that_would_leave_nothing_to_compare_is_an_error(config, message):
    with pytest.raises(UsageError, match=message):
        reconcile(graph(":r1 a :R ; :has :a . :a a :Drug . :Unused a owl:Class ."), config)


def test_any_other_name_that_the_graph_lacks_is_a_warning():
    config = one_dimension("links", upward=EX + "within", dependencies=EX + "needs")
    with pytest.warns(CurationWarning, match=f"lacks: {EX}needs, {EX}within"):
        links = reconcile(graph(":r1 a :R ; :has :a . :r2 a :R ; :has :a ."), config)
    assert triples(links) == SAME
    assert len(links.warnings) == 1


def test_an_alignment_bridges_the_clinic_to_the_other_sources(links, sample_files):
    bridged = reconcile(*sample_files, alignment=DATA / "relations.sssom.tsv")
    assert not [
        link for link in triples(links) if link[0] in ("C1", "C2") and link[1] == "more specific" and link[2] != "A8"
    ]
    assert {("C1", "more specific", "G1"), ("C1", "more specific", "A4"), ("C2", "more specific", "G5")} <= triples(
        bridged
    )
    reasons = {row.dimension: (row.first, row.reason) for row in bridged.explain("C2", "G5").comparisons}
    assert reasons["drug"] == (("simvastatin = simvastatin tablets",), "")
    assert reasons["effect"] == (("rhabdomyolysis",), "“rhabdomyolysis” falls under “myopathy”")


def test_an_alignment_bridges_predicates_and_brings_its_ontologies_hierarchies():
    ours = curation.load(graph(":A1 a owl:Class ; rdfs:subClassOf :A . :A a owl:Class . :has a owl:ObjectProperty ."))
    theirs = curation.load(graph(":B a owl:Class . :holds a owl:ObjectProperty ."))
    mappings = [curation.Mapping(EX + "A", EX + "B"), curation.Mapping(EX + "has", EX + "holds")]
    statements = graph(":r1 a :R ; :has :a . :a a :A1 . :r2 a :R ; :holds :b . :b a :B .")
    links = reconcile(statements, one_dimension("classes"), alignment=curation.Alignment(ours, theirs, mappings))
    assert [row.outcome for row in links.explain("r1", "r2").comparisons] == ["more specific"]
    assert triples(links) == SPECIFIC


def test_an_alignment_of_other_terms_is_pointed_out(sample_files):
    with pytest.warns(CurationWarning, match="bridges nothing"):
        reconcile(*sample_files, alignment=curation.sample())
