"""One small case for each kind of rule. The verdicts are HermiT's, which the last test asks again."""

from itertools import product

import pytest

import curation
from benchmarks import random_el
from benchmarks import reasoner as differential
from curation.logic import Hierarchy, Reasoner
from curation.model import Direction
from curation.model.builder import from_axioms
from curation.model.progress import reporting
from curation.model.vocabulary import RDFS, THING, XSD

A, B, C, D, X, r, s, t, p = (f"urn:test:{name}" for name in "ABCDXrstp")


def some(role, filler):
    return "ObjectSomeValuesFrom", role, filler


def only(role, filler):
    return "ObjectAllValuesFrom", role, filler


def value(text, datatype):
    return "DataHasValue", p, ("Literal", text, XSD + datatype, "")


def x_is(*expressions):
    return [("SubClassOf", X, expression) for expression in expressions]


APART = ("DisjointClasses", A, B)
ADULT = (
    "DatatypeRestriction",
    XSD + "integer",
    ("Facet", XSD + "minInclusive", ("Literal", "18", XSD + "integer", "")),
)
IMPOSSIBLE = {
    "disjoint parents": [*x_is(A, B), APART],
    "a long list of disjoint classes": [*x_is(A, B), ("DisjointClasses", A, *[f"{A}{n}" for n in range(40)], B)],
    "an impossible filler": [*x_is(some(r, C)), ("SubClassOf", C, A), ("SubClassOf", C, B), APART],
    "a domain": [*x_is(A, some(r, C)), ("SubObjectPropertyOf", r, s), ("ObjectPropertyDomain", s, B), APART],
    "a range": [*x_is(some(r, A)), ("ObjectPropertyRange", r, B), APART],
    "an inverse's domain": [
        *x_is(some(r, A)),
        ("InverseObjectProperties", r, s),
        ("ObjectPropertyDomain", s, B),
        APART,
    ],
    "a chain": [
        *x_is(A, some(r, some(s, C))),
        ("SubObjectPropertyOf", ("ObjectPropertyChain", r, s), t),
        ("SubClassOf", some(t, C), B),
        APART,
    ],
    "a universal": [*x_is(some(r, A), only(r, B)), APART],
    "a universal along a transitive property": [
        *x_is(some(r, some(r, A)), only(r, B)),
        ("TransitiveObjectProperty", r),
        APART,
    ],
    "a universal looking back": [*x_is(A, some(r, only(("ObjectInverseOf", r), B))), APART],
    "a functional property": [*x_is(some(r, A), some(r, B)), ("FunctionalObjectProperty", r), APART],
    "cardinalities": x_is(
        ("ObjectMinCardinality", ("Number", "3"), r, THING), ("ObjectMaxCardinality", ("Number", "2"), r, THING)
    ),
    "every case of a union": [*x_is(A, ("ObjectUnionOf", B, C)), APART, ("DisjointClasses", A, C)],
    "a complement": x_is(A, ("ObjectComplementOf", A)),
    "disjoint properties": [
        *x_is(some(r, A)),
        ("SubObjectPropertyOf", r, s),
        ("SubObjectPropertyOf", r, t),
        ("DisjointObjectProperties", s, t),
    ],
    "clashing datatypes": [*x_is(("DataSomeValuesFrom", p, XSD + "string")), ("DataPropertyRange", p, XSD + "int")],
    "two values of a functional property": [*x_is(value("1", "int"), value("2", "int")), ("FunctionalDataProperty", p)],
    "a value outside a union of datatypes": [
        *x_is(value("1", "int")),
        ("DataPropertyRange", p, ("DataUnionOf", XSD + "string", XSD + "boolean")),
    ],
    "a value of a denied datatype": [
        *x_is(value("1", "int")),
        ("DataPropertyRange", p, ("DataComplementOf", XSD + "decimal")),
    ],
    "true and false": [*x_is(value("true", "boolean"), value("0", "boolean")), ("FunctionalDataProperty", p)],
    "a float and a double": [*x_is(value("1", "float"), value("1", "double")), ("FunctionalDataProperty", p)],
    "a value out of range": [*x_is(value("17", "integer")), ("DataPropertyRange", p, ADULT)],
}
POSSIBLE = {
    "a list that repeats a class": [*x_is(A), ("DisjointClasses", A, B, A)],
    "a list that repeats a property": [*x_is(some(r, A)), ("DisjointObjectProperties", r, s, r)],
    "a list that repeats an individual": [
        *x_is(("ObjectOneOf", "urn:i")),
        ("DifferentIndividuals", "urn:i", "urn:j", "urn:i"),
    ],
    "one case of a union": [*x_is(A, ("ObjectUnionOf", B, C)), APART],
    "links of disjoint properties": [*x_is(some(r, A), some(s, A)), ("DisjointObjectProperties", r, s)],
    "two links of a property that is not functional": [*x_is(some(r, A), some(r, B)), APART],
    "universals with no link": [*x_is(only(r, A), only(r, B)), APART],
    "one value spelled twice": [*x_is(value("01", "int"), value("1.0", "decimal")), ("FunctionalDataProperty", p)],
    "a value in a union of datatypes": [
        *x_is(value("1", "int")),
        ("DataPropertyRange", p, ("DataUnionOf", XSD + "string", ("DataComplementOf", XSD + "boolean"))),
    ],
    "true spelled twice": [*x_is(value("true", "boolean"), value("1", "boolean")), ("FunctionalDataProperty", p)],
    "a float spelled twice": [*x_is(value("0.5", "float"), value("5E-1", "float")), ("FunctionalDataProperty", p)],
    "bytes spelled twice": [*x_is(value("0a", "hexBinary"), value("0A", "hexBinary")), ("FunctionalDataProperty", p)],
    "a value at the bound": [*x_is(value("18", "int")), ("DataPropertyRange", p, ADULT)],
    "any literal": [*x_is(("DataSomeValuesFrom", p, RDFS + "Literal")), ("DataPropertyRange", p, XSD + "int")],
}
CASES = IMPOSSIBLE | POSSIBLE


def alone(axioms):
    return Reasoner.between(from_axioms("one", axioms), from_axioms("none"))


@pytest.mark.parametrize("name", CASES)
def test_rule(name):
    reasoner = alone(CASES[name])
    assert (X in reasoner.unsatisfiable()) == (name in IMPOSSIBLE)
    derivation = reasoner.derive(X)
    assert name in POSSIBLE if derivation is None else len(derivation.axioms(0)) == len(CASES[name])


def test_a_property_and_its_inverse_are_unsatisfiable_together():
    axioms = [("InverseObjectProperties", r, s), ("ObjectPropertyRange", r, A), ("ObjectPropertyRange", r, B), APART]
    assert alone(axioms).unsatisfiable_properties() == {r, s}


def test_an_individual_can_be_the_only_thing_that_a_mapping_breaks():
    source = from_axioms("s", [("ClassAssertion", A, "urn:test:i"), ("ClassAssertion", B, "urn:test:i")])
    reasoner = Reasoner.between(source, from_axioms("t", [("DisjointClasses", C, D)]))
    assert reasoner.changed(add=[Direction(A, C), Direction(B, D)]).newly_unsatisfiable() == {"urn:test:i"}


def test_a_transitive_property_mapped_under_a_functional_one_leaves_owl_dl():
    pair = from_axioms("s", [("TransitiveObjectProperty", r)]), from_axioms("t", [("FunctionalObjectProperty", s)])
    assert Reasoner.between(*pair).changed(add=[Direction(r, s)]).outside_owl_dl() == [{Direction(r, s)}]
    assert Reasoner.between(*pair).changed(add=[Direction(s, r)]).outside_owl_dl() == []


def test_unused_axioms_are_reported():
    (unused,) = alone([("SubClassOf", only(r, A), B), APART]).unused
    assert unused.axiom.kind == "SubClassOf"


def test_a_hierarchy_deeper_than_the_stack():
    chain = [f"urn:test:{number}" for number in range(3000)]
    reasoner = alone([*zip(["SubClassOf"] * 3000, chain, [*chain[1:], A], strict=True), ("SubClassOf", A, B), APART])
    assert len(reasoner.derive(chain[0]).steps) > 3000
    hierarchy = reasoner.theory.ontologies[0].derived(Hierarchy)
    assert hierarchy.depth(reasoner.theory.ontologies[0].numbers[chain[0]]) == 3001


def test_the_members_of_a_stated_cycle_share_their_ancestors():
    ontology = from_axioms("o", [("SubClassOf", *pair) for pair in [(X, A), (A, B), (B, C), (C, A), (B, D)]])
    above = {
        iri: {ontology.iris[n] for n in ontology.derived(Hierarchy).ancestors(ontology.numbers[iri])}
        for iri in ontology
    }
    assert above == {X: {X, A, B, C, D}, A: {A, B, C, D}, B: {A, B, C, D}, C: {A, B, C, D}, D: {D}}


def test_cancelled_reasoning_leaves_the_snapshot_usable(monkeypatch):
    monkeypatch.setattr("curation.model.progress._SECONDS_BETWEEN_REPORTS", 0)
    reasoner = alone(IMPOSSIBLE["a chain"])

    def cancel(stage, done, total):
        if done == 1:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), reporting(cancel):
        reasoner.unsatisfiable()
    assert reasoner.unsatisfiable() == {X}


def test_hermit_gives_these_verdicts(judges, tmp_path):
    # Each case gets its own names, so that one run of HermiT serves all.
    text = [
        f"{line}\n".replace("urn:test:", f"urn:case{number}:")
        for number, axioms in enumerate(CASES.values())
        for ontology in [from_axioms("one", axioms)]
        for line in map(ontology.axiom, range(len(ontology.axioms)))
    ]
    (tmp_path / "cases.ofn").write_text("Ontology(\n" + "".join(text) + ")")
    found = judges.unsatisfiable("hermit", tmp_path / "cases.ofn")
    assert {name for number, name in enumerate(CASES) if f"urn:case{number}:X" in found} == set(IMPOSSIBLE)


def test_random_conference_alignments_get_hermits_verdicts(judges, data):
    judges.owl("hermit", data / "conference" / "cmt.owl")
    alignments = list(differential.random_alignments(20, seed=2))
    expected = differential.hermits(alignments)
    assert [differential.ours(alignment) for alignment in alignments] == expected
    assert sum(map(bool, expected)) >= 10


def test_random_pairs_with_every_construct_of_owl_2_el_get_hermits_subsumptions(judges, data):
    judges.owl("hermit", data / "conference" / "cmt.owl")
    alignments = list(map(random_el.random_pair, range(250)))
    judged = zip(alignments, differential.hermits(alignments, subsumptions=True), strict=True)
    expected = {seed: (one, true) for seed, (one, true) in enumerate(judged) if true != differential.REFUSED}
    assert [seed for seed, (one, true) in expected.items() if differential.ours(one, subsumptions=True) != true] == []
    assert len(expected) > 200


@pytest.mark.parametrize(
    ("name", "classes"),
    [
        *product(["self", "data-range-condition", "top-property"], [2]),
        *product(["reflexive", "oneof-two-fillers"], [1]),
        *product(["individual-mapping", "key", "negative-assertion", "range-on-chain"], [None]),
    ],
)
def test_each_rare_construct_is_found_explained_and_repaired(shared, name, classes):
    folder = shared / "cases" / "logic" / name
    alignment = curation.read_alignment(folder / "m.sssom.tsv", *(curation.load(folder / f"{one}.ofn") for one in "ab"))
    violations = curation.detect(alignment)
    assert len(violations.unsatisfiable) == classes if classes else violations.unsatisfiable_individuals
    assert violations[0].mappings and violations[0].sentences() and violations[0].graph().edges
    assert not curation.detect(curation.repair(alignment).alignment).of_kind("unsatisfiable")


def test_individuals_are_the_same_only_by_an_exact_mapping():
    tom, thomas = "urn:test:tom", "urn:test:thomas"
    pair = from_axioms("s", [("ClassAssertion", A, tom), APART]), from_axioms("t", [("ClassAssertion", B, thomas)])
    one_way = Reasoner.between(*pair).changed(add=[Direction(tom, thomas)])
    assert not one_way.newly_unsatisfiable()
    assert len(one_way.changed(add=[Direction(thomas, tom)]).conflict(tom).directions) == 2


def test_chains_that_a_mapping_makes_irregular_are_reported():
    chains = [[("SubObjectPropertyOf", ("ObjectPropertyChain", one, one), other)] for one, other in [(r, s), (t, p)]]
    reasoner = Reasoner.between(from_axioms("s", chains[0]), from_axioms("t", chains[1]))
    assert not reasoner.changed(add=[Direction(s, t)]).unused
    assert len(reasoner.changed(add=[Direction(s, t), Direction(p, r)]).unused) == 2
