"""What lies beyond the Horn reasoner."""

import random
from itertools import product

import pytest

from curation import export, integrate, load, read_alignment
from curation.logic.tableau import Tableau
from curation.logic.tableau_rules import Rules
from curation.model import Axiom
from curation.model.progress import Stage
from tests.integration.brute import some, sub, trees
from tests.integration.test_examples import aligned, merge, ontology

NAMES, ROLES = ("A", "B"), ("r", ("ObjectInverseOf", "r"))


def at(bound, number, role, filler):
    return (f"Object{bound}Cardinality", ("Number", str(number)), role, filler)


def only(role, filler):
    return ("ObjectAllValuesFrom", role, filler)


def negated(concept):
    return ("ObjectComplementOf", concept)


def satisfiable(*axioms):
    rules = Rules((axiom, 1 << place) for place, axiom in enumerate(axioms))
    return not isinstance(Tableau(rules, len(axioms), 10**6, Stage("")).search([rules.named("A")]), int)


def random_concept(rng, depth):
    if not depth or rng.random() < 0.2:
        return rng.choice(NAMES) if rng.random() < 0.6 else negated(rng.choice(NAMES))
    role, inner = rng.choice(ROLES), random_concept(rng, depth - 1)
    joined = (rng.choice(["ObjectIntersectionOf", "ObjectUnionOf"]), inner, random_concept(rng, depth - 1))
    return rng.choice([joined, joined, some(role, inner), only(role, inner), at("Max", 1, role, inner)])


def members(concept, world):
    if isinstance(concept, str):
        return world[concept]
    operator, *operands = concept
    if operator == "ObjectComplementOf":
        return {0, 1} - members(operands[0], world)
    if operator in ("ObjectIntersectionOf", "ObjectUnionOf"):
        return (set.union if "Union" in operator else set.intersection)(*(members(it, world) for it in operands))
    links = world["r"] if operands[-2] == "r" else {link[::-1] for link in world["r"]}
    filler = members(operands[-1], world)
    fits = {"ObjectSomeValuesFrom": any, "ObjectAllValuesFrom": all, "ObjectMaxCardinality": lambda it: sum(it) <= 1}
    return {thing for thing in (0, 1) if fits[operator]([end in filler for start, end in links if start == thing])}


def subsets(items):
    return [{item for item, bit in zip(items, bits, strict=True) if bit} for bits in product((0, 1), repeat=len(items))]


def test_the_tableau_agrees_with_trying_every_world_of_two_things():
    choices = product(subsets((0, 1))[1:], subsets((0, 1)), subsets(list(product((0, 1), repeat=2))))
    worlds = [dict(zip("ABr", choice, strict=True)) for choice in choices]
    outcomes = []
    for rng in map(random.Random, range(300)):
        axioms = [sub(left, random_concept(rng, 2)) for left in ("A", "A", random_concept(rng, 1), "B")]
        small = any(all(members(one, world) <= members(other, world) for _, one, other in axioms) for world in worlds)
        outcomes.append((small, satisfiable(*axioms)))
    assert (True, False) not in outcomes
    # A few need a larger world.
    assert outcomes.count((False, True)) < 20 < outcomes.count((False, False))


@pytest.mark.parametrize(
    "axioms",
    [
        [sub("A", at("Min", 3, "r", "B")), sub("A", at("Max", 1, "r", "C")), sub("A", at("Max", 1, "r", negated("C")))],
        [sub("A", some("r", some("r", "B"))), sub("A", only("r", negated("B"))), ("TransitiveObjectProperty", "r")],
        [
            sub("A", some("r", some("s", negated("A")))),
            ("InverseObjectProperties", "r", "s"),
            ("FunctionalObjectProperty", "s"),
        ],
        [sub("A", some("r", "B")), ("SubObjectPropertyOf", "r", "s"), ("DisjointObjectProperties", "s", "r")],
        [
            sub("A", ("DataSomeValuesFrom", "d", "http://www.w3.org/2001/XMLSchema#int")),
            ("DataPropertyRange", "d", "http://www.w3.org/2001/XMLSchema#string"),
        ],
    ],
)
def test_clashes_that_need_every_axiom(axioms):
    assert not satisfiable(*axioms)
    assert all(satisfiable(*(other for other in axioms if other is not axiom)) for axiom in axioms)


VEGAN = ("EquivalentClasses", "n:Vegan", only("r:eats", "n:Food"))
DIETS = aligned(
    ontology("kb", sub("s:Cow", only("r:eats", "s:Grass")), sub("s:Grass", "s:Food"), alone="s:Vegan"),
    ontology("new", VEGAN),
    "s:Food=n:Food",
    "s:Vegan=n:Vegan",
)


def test_a_subsumption_that_only_models_show_is_prevented():
    result = merge(DIETS)
    assert result.dropped_axioms == (Axiom(VEGAN),)
    assert "“Cow” a kind of “Vegan”" in result.report.dropped_axioms[0]["reason"]
    assert result.report.complete
    assert result.choices[0].question and result.choices[0].violation.graph() is not None


@pytest.mark.parametrize("steps", [0, 5])
def test_without_models_what_cannot_be_checked_stays_out_and_the_report_says_so(steps):
    result = merge(DIETS, model_steps=steps)
    assert result.dropped_axioms == (Axiom(VEGAN),)
    assert not result.report.complete
    assert "could not be checked" in result.report.notes[0] and "incomplete" in result.report.notes[1]
    assert not merge(DIETS, model_steps=steps, cautious=False).dropped_axioms


def test_a_definition_that_only_names_something_stays():
    assert not merge(DIETS[:1], model_steps=0).dropped_axioms


def test_hermit_finds_nothing_new_after_an_incoherent_alignment(data, judges, tmp_path):
    kb, new = load(data / "conference/confOf.owl"), load(data / "conference/edas.owl")
    result = integrate(kb, new, alignment=read_alignment(data / "incoherent/GMap-confOf-edas.rdf", kb, new))
    out = export(result.ontology, tmp_path / "out.owl")
    lines = judges.owl("hermit", "--conservativity", data / "conference/confOf.owl", out).splitlines()
    assert [line.split()[:2] for line in lines[:2]] == [["unsatisfiable", "0"], ["new_subsumptions", "0"]]


def test_a_merge_too_large_for_models_keeps_no_unchecked_axiom_that_bears_on_the_knowledge_base():
    kb = ontology("kb", *trees(DIETS.source), *(sub(f"s:Herb{n}", "s:Grass") for n in range(4000)), alone="s:Vegan")
    unrelated = ("EquivalentClasses", "n:Stone", only("n:holds", "n:Sand"))
    result = merge(DIETS.with_ontologies(kb, ontology("new", VEGAN, unrelated)))
    assert result.dropped_axioms == (Axiom(VEGAN),)
    assert result.summary.endswith("not checked in full")
    assert "was found, but the check was not complete" in result.report.to_html()
