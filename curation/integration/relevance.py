"""Which axioms of the new ontology could bear on the knowledge base, judged by their form alone.

An axiom cannot if nothing in the knowledge base leads to the terms that it describes. Nor can a definition that only
gives a name to something: one from whose class nothing further is concluded.
"""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from curation.model import Alignment, Axiom, Kind, Ontology
from curation.model.axioms import Node, Tree, entities, map_entities

_REVERSING = ("ComplementOf", "MaxCardinality", "ExactCardinality")


def bearing_on_kb(alignment: Alignment, axioms: list[Axiom]) -> list[Axiom]:
    new = alignment.target
    reached, names = _reached(alignment), _mere_names(alignment)
    trees = (map_entities(axiom.tree, new.numbers.__getitem__) for axiom in axioms)
    return [
        axiom
        for axiom, tree in zip(axioms, trees, strict=True)
        if _defined(tree) not in names and not reached.isdisjoint(_conditions(tree, new))
    ]


def _reached(alignment: Alignment) -> set[int]:
    """The entities that the description of a mapped or shared term leads to, however indirectly."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import breadth_first_order

    new, stated = alignment.target, alignment.target.axioms
    start = len(new.iris)
    touched = {iri for direction in alignment.directions for iri in direction} | alignment.source.numbers.keys()
    pairs = [(start, new.numbers[iri]) for iri in touched & new.numbers.keys()]
    pairs += [(start, number) for number in np.flatnonzero(new.kinds & Kind.BUILT_IN).tolist()]
    for hub, tree in enumerate(stated.others, start + 1):
        if tree[0] != "DisjointClasses":
            pairs += [(entity, hub) for entity in _conditions(tree, new)] + [(hub, entity) for entity in entities(tree)]
    rows = [stated.subclasses, stated.existentials[:, :2], stated.existentials[:, ::2], np.array(pairs).reshape(-1, 2)]
    edges, size = np.concatenate(rows).astype(np.int32), start + 1 + len(stated.others)
    graph = csr_array((np.ones(len(edges), bool), (edges[:, 0], edges[:, 1])), shape=(size, size))
    return set(breadth_first_order(graph, start, return_predecessors=False).tolist())


def _conditions(tree: Tree, ontology: Ontology) -> list[int]:
    """The entities through which the axiom can come to apply."""
    if _is_one_way(tree) and not isinstance(tree[1], tuple):
        return [tree[1]]
    return [entity for entity in entities(tree) if not ontology.kinds[entity] & Kind.BUILT_IN]


def _mere_names(alignment: Alignment) -> set[int]:
    """The classes that have one definition, and are a condition only in the definitions of others like them."""
    new, stated = alignment.target, alignment.target.axioms
    counts = Counter(map(_defined, stated.others))
    definitions = {name: tree for tree in stated.others if (name := _defined(tree)) is not None and counts[name] == 1}
    linked = {sub for sub, _ in alignment.directions} | alignment.source.numbers.keys()
    conditions = [new.numbers[iri] for iri in linked & new.numbers.keys()]
    conditions += np.flatnonzero(new.kinds & Kind.BUILT_IN).tolist()
    conditions += stated.subclasses[:, 0].tolist() + stated.existentials[:, 0].tolist()
    for tree in stated.others:
        conditions += _reversed(tree)
        if _defined(tree) not in definitions:
            conditions += entities(tree[1] if _is_one_way(tree) else tree)
    while conditions:
        if definition := definitions.pop(conditions.pop(), None):
            conditions += entities(definition)
    return set(definitions)


def _defined(tree: Tree) -> int | None:
    named = [operand for operand in tree[1:] if not isinstance(operand, tuple)]
    return named[0] if tree[0] == "EquivalentClasses" and len(tree) == 3 and len(named) == 1 else None


def _is_one_way(tree: Tree) -> bool:
    return bool(tree[0].startswith("Sub") or tree[0].endswith(("Domain", "Range")))


def _reversed(node: Node) -> Iterator[int]:
    """The entities under a negation or an upper bound, where having more members restricts more."""
    if isinstance(node, tuple):
        if node[0].endswith(_REVERSING):
            yield from entities(node)
        else:
            for operand in node[1:]:
                yield from _reversed(operand)
