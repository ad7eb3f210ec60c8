"""Which axioms of the new ontology could bear on the knowledge base, judged by their form alone.

An axiom cannot if every model of the others can be made to satisfy it without changing a class of the knowledge base.
There are three ways: leave empty all that the knowledge base does not lead to (a locality-based module); give a class
that only names something the members that its definition calls for; and add links of a property that nothing tests.
"""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from curation.model import Alignment, Axiom, Kind
from curation.model.axioms import Node, Tree, entities, map_entities
from curation.violations.cycles import JointHierarchy, components

_REVERSING = ("ComplementOf", "MaxCardinality", "ExactCardinality")
_ADDING_LINKS = ("SubObjectProp", "EquivalentObjectProp", "InverseObjectProp", "Symmetric", "Transitive", "Reflexive")


def bearing_on_kb(alignment: Alignment, axioms: list[Axiom]) -> list[Axiom]:
    from curation.matching.locality import Signature

    new = alignment.target
    names, tested = _only_defined(alignment), _tested_properties(alignment)
    touched = {sup for _, sup in alignment.directions} | alignment.source.numbers.keys()
    seeds = [new.numbers[iri] for iri in touched & new.numbers.keys()]
    module = Signature(new, seeds, [tree for tree in new.axioms.others if _defined(tree) not in names])
    # Only a link from a thing to itself can contradict this, and only these two call for one.
    stated = (tree for side in (alignment.source, new) for tree in side.axioms.others)
    has_self_links = any(not {"ReflexiveObjectProperty", "ObjectHasSelf"}.isdisjoint(_operators(it)) for it in stated)

    def bears(tree: Tree) -> bool:
        if _defined(tree) in names or (tree[0].startswith("Irreflexive") and not has_self_links):
            return False
        if tree[0].startswith(_ADDING_LINKS) and tested.isdisjoint(entities(tree)):
            return False
        return not module.is_local(tree)

    return [axiom for axiom in axioms if bears(map_entities(axiom.tree, new.numbers.__getitem__))]


def _tested_properties(alignment: Alignment) -> set[int]:
    """The properties whose links can have a consequence: those in a definition, domain or the like, and their kin."""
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


def _only_defined(alignment: Alignment) -> set[int]:
    """The classes that have one definition, and from which nothing follows but membership of other such classes."""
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
