"""Small ontologies, and a reasoner for them that shares nothing with the product's."""

import random
from itertools import combinations

from curation.model import Alignment, Axiom, Mapping, Relation
from curation.model.builder import from_axioms

NOTHING = "nothing"


def sub(child, parent):
    return ("SubClassOf", child, parent)


def some(role, filler):
    return ("ObjectSomeValuesFrom", role, filler)


def trees(ontology):
    return [ontology.axiom(number).tree for number in range(len(ontology.axioms))]


def closure(axioms):
    """The subsumers of each class, by the completion rules of EL, applied until nothing changes."""
    inclusions = []
    for operator, *operands in axioms:
        if operator == "SubClassOf":
            inclusions.append(tuple(operands))
        elif operator == "EquivalentClasses":
            inclusions += [tuple(operands), tuple(operands[::-1])]
        else:
            assert operator == "DisjointClasses"
            inclusions += [(("ObjectIntersectionOf", *pair), NOTHING) for pair in combinations(operands, 2)]
    above = {iri: {iri} for axiom in axioms for iri in Axiom(axiom).iris}

    def holds(iri, node):
        if isinstance(node, str):
            return node in above[iri]
        if node[0] == "ObjectIntersectionOf":
            return all(holds(iri, part) for part in node[1:])
        return any(link[:2] == node[:2] and node[2] in above[link[2]] for link in above[iri] if isinstance(link, tuple))

    while True:
        size = sum(map(len, above.values()))
        for iri, found in above.items():
            for left, right in inclusions:
                if holds(iri, left):
                    found.update(right[1:] if right[0] == "ObjectIntersectionOf" else [right])
            if any(isinstance(link, tuple) and NOTHING in above[link[2]] for link in found):
                found.add(NOTHING)
        if size == sum(map(len, above.values())):
            return above


def difference(ontology, axioms):
    """The pairs of the ontology's satisfiable classes that are subsumptions only in `axioms`."""
    before, after = closure(trees(ontology)), closure(axioms)
    return {
        (one, other)
        for one in ontology
        for other in after.get(one, ())
        if other in ontology and other not in before.get(one, {one}) and NOTHING not in after[one]
    }


def unsatisfiable(axioms):
    return {iri for iri, above in closure(axioms).items() if NOTHING in above}


def union(alignment):
    return [*trees(alignment.source), *trees(alignment.target), *(sub(*pair) for pair in alignment.directions)]


def random_ontology(rng, name, roles, shared=()):
    """A coherent one, with several parents, disjointness, restrictions and definitions."""
    while True:
        classes = [f"urn:{name}:{number}" for number in range(rng.randint(4, 7))] + list(shared)
        rng.shuffle(classes)
        axioms = [sub(*rng.sample(classes, 2)) for _ in range(rng.random() < 0.1)]
        axioms += [sub(child, parent) for parent, child in combinations(classes, 2) if rng.random() < 0.25]
        axioms += [("DisjointClasses", *rng.sample(classes, 2)) for _ in range(rng.randint(0, 2))]
        for _ in range(rng.randint(0, 3)):
            one, genus, filler = rng.sample(classes, 3)
            link = some(rng.choice(roles), filler)
            definition = ("EquivalentClasses", one, ("ObjectIntersectionOf", genus, link))
            axioms.append(definition if rng.random() < 0.4 else sub(one, link))
        if not unsatisfiable(axioms):
            return from_axioms(name, axioms, {iri: f"term {rng.randrange(12)}" for iri in classes})


def random_alignment(seed, *, share=True):
    rng = random.Random(seed)
    shared = ["urn:both:0", "urn:both:1"] if share and seed % 4 == 0 else []
    kb, new = (random_ontology(rng, name, ["urn:role"], shared) for name in ("kb", "new"))
    pairs = sorted({(rng.choice(list(kb)), rng.choice(list(new))) for _ in range(rng.randint(2, 6))})
    relations = [Relation.EXACT] * 6 + [Relation.BROAD, Relation.NARROW]
    mappings = [Mapping(*pair, rng.choice(relations), rng.randint(5, 10) / 10) for pair in pairs]
    return Alignment(kb, new, mappings)
