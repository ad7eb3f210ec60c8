"""Which axioms of the new ontology could bear on the knowledge base, judged by their form alone.

An axiom cannot if every model of the others can be made to satisfy it without changing a class of the knowledge base.
There are three ways: leave empty all that the knowledge base does not lead to (a locality-based module); give a class
that only names something the members that its definition calls for; and add links of a property that nothing tests.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from curation.model import Alignment, Axiom, Kind
from curation.model.axioms import Node, Tree, entities, map_entities
from curation.model.columns import Adjacency
from curation.model.progress import track
from curation.model.vocabulary import NOTHING, THING
from curation.violations.cycles import JointHierarchy, components

_REVERSING = ("ComplementOf", "MaxCardinality", "ExactCardinality")
_ADDING_LINKS = ("SubObjectProp", "EquivalentObjectProp", "InverseObjectProp", "Symmetric", "Transitive", "Reflexive")
_ABOUT_INDIVIDUALS = ("Assertion", "SameIndividual", "DifferentIndividuals", "HasKey")


def bearing_on_kb(alignment: Alignment, axioms: list[Axiom]) -> list[Axiom]:
    """Facts about individuals do not count: they are data, which is given up only for a clash that was found."""
    new = alignment.target
    names, tested = _mere_names(alignment), _tested_properties(alignment)
    module = _Module(alignment, [tree for tree in new.axioms.others if _defined(tree) not in names])
    # Only a link from a thing to itself can contradict this, and only these two call for one.
    stated = (tree for side in (alignment.source, new) for tree in side.axioms.others)
    has_self_links = any(not {"ReflexiveObjectProperty", "ObjectHasSelf"}.isdisjoint(_operators(it)) for it in stated)

    def bears(tree: Tree) -> bool:
        if _defined(tree) in names or (tree[0].startswith("Irreflexive") and not has_self_links):
            return False
        if tree[0].startswith(_ADDING_LINKS) and tested.isdisjoint(entities(tree)):
            return False
        return module.needs(tree)

    return [axiom for axiom in axioms if bears(map_entities(axiom.tree, new.numbers.__getitem__))]


class _Module:
    """The entities that the knowledge base leads to. Every other class and property is taken to be empty."""

    def __init__(self, alignment: Alignment, trees: list[Tree]) -> None:
        new, stated = alignment.target, alignment.target.axioms
        self._top, self._bottom = new.numbers.get(THING), new.numbers.get(NOTHING)
        self._live: set[int] = set()
        rows = np.concatenate([stated.subclasses, stated.existentials[:, :2], stated.existentials[:, ::2]])
        leads, mentions = Adjacency(rows, len(new.iris)), defaultdict(list)
        touched = {sup for _, sup in alignment.directions} | alignment.source.numbers.keys()
        waiting = [new.numbers[iri] for iri in touched & new.numbers.keys()]
        waiting += np.flatnonzero(new.kinds & (Kind.BUILT_IN | Kind.DATATYPE)).tolist()
        for tree in trees:
            for entity in set(entities(tree)):
                mentions[entity].append(tree)
            waiting += entities(tree) if self.needs(tree) else ()
        for entity in track(iter(waiting), "Finding what bears on the knowledge base"):
            if entity not in self._live:
                self._live.add(entity)
                waiting += leads[entity]
                waiting += (other for tree in mentions[entity] if self.needs(tree) for other in entities(tree))

    def needs(self, tree: Tree) -> bool:
        """Whether the axiom still says something when all that is not live is empty."""
        operator, first, *_ = tree
        if operator.endswith(_ABOUT_INDIVIDUALS):
            return False
        if operator.startswith("Sub"):
            return not self._is_empty(first) and not self._is_full(tree[2])
        if operator.startswith(("Equivalent", "InverseObject", "DisjointUnion")):
            return not all(map(self._is_empty, tree[1:])) and not all(map(self._is_full, tree[1:]))
        if operator.startswith("Disjoint"):
            return sum(not self._is_empty(operand) for operand in tree[1:]) > 1
        return bool(operator.startswith("Reflexive")) or not self._is_empty(first)

    def _is_empty(self, node: Any) -> bool:
        if not isinstance(node, tuple):
            return node == self._bottom or (node not in self._live and node != self._top)
        operator, *operands = node
        if operator in ("ObjectIntersectionOf", "ObjectPropertyChain", "ObjectInverseOf"):
            return any(map(self._is_empty, operands))
        if operator == "ObjectUnionOf":
            return all(map(self._is_empty, operands))
        if operator == "ObjectComplementOf":
            return self._is_full(operands[0])
        if operator.endswith(("HasValue", "HasSelf")):
            return self._is_empty(operands[0])
        if operator.endswith(("SomeValuesFrom", "MinCardinality", "ExactCardinality")):
            return operands[0] != ("Number", "0") and self._has_no_link(node)
        return False

    def _is_full(self, node: Any) -> bool:
        if not isinstance(node, tuple):
            return bool(node == self._top)
        operator, *operands = node
        if operator in ("ObjectIntersectionOf", "ObjectUnionOf"):
            return (any if operator == "ObjectUnionOf" else all)(map(self._is_full, operands))
        if operator == "ObjectComplementOf":
            return self._is_empty(operands[0])
        if operator.endswith("AllValuesFrom"):
            return self._is_empty(operands[0])
        return bool(operator.endswith("MaxCardinality")) and self._has_no_link(node)

    def _has_no_link(self, restriction: Tree) -> bool:
        """A datatype is never empty, so only a class as the filler can show it."""
        operator, *_, role, filler = restriction
        return self._is_empty(role) or (operator.startswith("Object") and self._is_empty(filler))


def _tested_properties(alignment: Alignment) -> set[int]:
    """The new ontology's entities that are in any axiom but a plain existential, or are joined to such a property."""
    kb, new = alignment.source, alignment.target
    joint = JointHierarchy(kb, new)
    pairs, tested = joint.bridges(alignment.directions).tolist(), []
    for ontology, places in ((kb, range(len(kb.iris))), (new, joint.target_numbers.tolist())):
        for tree in ontology.axioms.others:
            named = [places[entity] for entity in entities(tree)]
            if tree[0].startswith(_ADDING_LINKS):
                pairs += ([named[0], other] for other in named[1:])
            else:
                tested += named
    edges = np.array(pairs, np.int32).reshape(-1, 2)
    group = components(np.concatenate([edges, edges[:, ::-1]]), joint.size)
    return set(np.flatnonzero(np.isin(group[joint.target_numbers], group[tested])).tolist())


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


def _operators(node: Node) -> Iterator[str]:
    if isinstance(node, tuple):
        yield node[0]
        for operand in node[1:]:
            yield from _operators(operand)
