"""Small networks, and what a network should give, worked out with networkx."""

import random
from itertools import combinations

import networkx as nx

import curation
from curation.model.builder import from_axioms

NAMES = ("mouse.ttl", "zebrafish.ttl", "frog.obo")
SETS = ("mouse-zebrafish.sssom.tsv", "mouse-frog.sssom.tsv", "zebrafish-frog.sssom.tsv")


def anatomies():
    return [curation.load(curation.sample_path(name)) for name in NAMES]


def sample(**options):
    return curation.read_alignment([curation.sample_path(name) for name in SETS], *anatomies(), **options)


def iri(name):
    return f"https://example.org/{name[0]}#{name}"


def flat(letter, size=4, disjoint=False):
    axioms = [("SubClassOf", iri(f"{letter}{n}"), iri(f"{letter}top")) for n in range(size)]
    axioms += [("DisjointClasses", iri(f"{letter}0"), iri(f"{letter}1"))] * disjoint
    return from_axioms(letter, axioms)


def network(rows, ontologies=None):
    """Each row is two terms, such as "a0" and "b1", and a confidence."""
    import pandas as pd

    frame = pd.DataFrame(
        [(iri(a), "exact", iri(b), c) for a, b, c in rows], columns=["subject", "relation", "object", "confidence"]
    )
    return curation.read_alignment(frame, *(ontologies or map(flat, "abc")), curated=False)


def random_network(seed, size=9):
    chance = random.Random(seed)
    letters = "abcd"[: 3 + seed % 2]
    pairs = [(f"{x}{i}", f"{y}{j}") for x, y in combinations(letters, 2) for i in range(4) for j in range(4)]
    weights = chance.sample(range(30, 100), size)
    rows = [(*pair, weight / 100) for pair, weight in zip(chance.sample(pairs, size), weights, strict=True)]
    return network(rows, list(map(flat, letters)))


def colliding(mappings):
    """Each two terms of one namespace that exact matches join."""
    graph = nx.Graph(one.pair for one in mappings if one.relation == "exact")
    return {
        (a, b)
        for group in nx.connected_components(graph)
        for a, b in combinations(sorted(group), 2)
        if a.split("/")[3].split("#")[0] == b.split("/")[3].split("#")[0]
    }
