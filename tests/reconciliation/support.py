"""Small graphs for the tests."""

import random
from pathlib import Path

import rdflib

from curation.reconciliation import Dimension, ReconciliationConfig
from tests.reconciliation import all_pairs

DATA = Path(__file__).parents[2] / "data"
EX = "https://example.org/"
PART_OF = "http://purl.obolibrary.org/obo/BFO_0000050"
PREFIXES = f"""
@prefix : <{EX}> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix obo: <http://purl.obolibrary.org/obo/> .
"""


def graph(turtle):
    return rdflib.Graph().parse(data=PREFIXES + turtle, format="turtle")


def one_dimension(order="inclusion", **settings):
    return ReconciliationConfig([Dimension("thing", [EX + "has"], order, **settings)], [EX + "R"])


def triples(links):
    """As the all-pairs version gives them."""
    found = [(short(link.subject), link.link, short(link.object)) for link in links]
    assert len(found) == len(set(found)) == len(links)
    return set(found)


def short(iri):
    return iri.rpartition("/")[2].rpartition(":")[2]


def random_case(seed):
    """Turtle, its configuration, and the same relations and orders for the all-pairs version.

    The vocabularies are tiny, so that every rule comes up. There are cycles, members without classes,
    a sub-property, an unrelated predicate, dependencies and unspecified components.
    """
    rng = random.Random(seed)
    width, most = rng.choice([(3, 2), (5, 3), (8, 7)])
    vocabularies = [[f"{letter}{number}" for number in range(width)] for letter in "gdp"]
    genes, drugs, phenotypes = vocabularies
    kinds = [f"C{number}" for number in range(6)]
    parts = [rng.sample(genes, 2) for _ in range(rng.randrange(1, width))]
    subclasses = [rng.sample(kinds, 2) for _ in range(rng.randrange(6))]
    types = {one: rng.sample(kinds, rng.randrange(3)) for one in phenotypes} | {"p0": ["C0"]}
    needs = {one: rng.choice(drugs + phenotypes) for one in rng.sample(phenotypes, 2)}
    lines = [":causes rdfs:subPropertyOf :has . :lacks a owl:ObjectProperty ."]
    lines += [f":{one} a :{one[0].upper()} ." for vocabulary in vocabularies for one in vocabulary]
    lines += [f":{low} obo:BFO_0000050 :{high} ." for low, high in parts]
    lines += [f":{low} rdfs:subClassOf :{high} ." for low, high in subclasses]
    lines += [f":{one} a :{kind} ." for one, own in types.items() for kind in own]
    lines += [f":{one} :needs :{needed} ." for one, needed in needs.items()]
    relations, shares = [], {"has": 0.85, "causes": rng.choice([0, 0.3]), "lacks": rng.choice([0, 0.15])}
    earlier = []
    for number in range(30):
        components, own_statements = [], []
        lines.append(f":r{number} a :R .")
        # Many relations repeat an earlier one in most dimensions.
        like = rng.choice(earlier) if earlier and rng.random() < 0.5 else None
        for place, vocabulary in enumerate(vocabularies):
            stated = {
                predicate: frozenset(rng.sample(vocabulary, rng.randint(1, most)))
                for predicate, share in shares.items()
                if rng.random() < share or (number == 0 and predicate == "has")
            }
            stated = like[place] if like and rng.random() < 0.7 else stated
            own_statements.append(stated)
            lines += [f":r{number} :{predicate} :{one} ." for predicate, own in stated.items() for one in sorted(own)]
            if "causes" in stated:
                stated = stated | {"has": stated["causes"] | stated.get("has", frozenset())}
            components.append(stated)
        earlier.append(own_statements)
        members = {one for own in components for stated in own.values() for one in stated}
        members |= {needs[one] for one in members if one in needs}
        relations.append(
            all_pairs.Relation(f"r{number}", components, [frozenset(members) & set(v) for v in vocabularies])
        )
    predicates = [EX + "has", EX + "lacks"]
    dimensions = [
        Dimension("gene", predicates, "links", [EX + "G"]),
        Dimension("drug", predicates, "inclusion", [EX + "D"]),
        Dimension("phenotype", predicates, "classes", [EX + "P"], dependencies=[EX + "needs"]),
    ]
    thresholds = (
        rng.choice([0, 1, 2, 2, 3, 3, 4]),
        rng.choice([0, 0.3, 0.5, 0.7, 0.8, 1]),
        rng.choice([-1, -1, 0, 1, 2, 2, 3]),
    )
    orders = [all_pairs.links(parts), all_pairs.inclusion, all_pairs.classes(types, subclasses, set(kinds))]
    config = ReconciliationConfig(dimensions, [EX + "R"], None, *thresholds)
    return PREFIXES + "\n".join(lines), config, all_pairs.all_pairs(relations, orders, *thresholds)
