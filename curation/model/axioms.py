"""Logical axioms, as nested tuples in the shape of OWL 2's functional syntax.

A tree is `(operator, *operands)`, with OWL's own operator names and operand order:
`("SubClassOf", heart, ("ObjectSomeValuesFrom", part_of, body))`. An entity is an integer inside an `Ontology` and an
IRI inside an `Axiom`. Two leaves hold no entity: `("Number", "2")`, a cardinality, and
`("Literal", text, datatype IRI, language)`. A cardinality restriction always has its filler (`owl:Thing` or
`rdfs:Literal` when unqualified), and a facet is `("Facet", facet, literal)`.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from curation.model.vocabulary import local_name
from curation.model.wording import Node as Node
from curation.model.wording import Tree as Tree
from curation.model.wording import axiom_in_words

_LEAVES = frozenset({"Number", "Literal"})
_UNORDERED = ("IntersectionOf", "UnionOf", "OneOf", "Classes", "Properties", "SameIndividual", "DifferentIndividuals")
"""The endings of the operators whose operands are a set."""


def map_entities(node: Node, change: Callable[[Any], Any]) -> Any:
    if not isinstance(node, tuple):
        return change(node)
    if node[0] in _LEAVES:
        return node
    return (node[0], *[map_entities(operand, change) for operand in node[1:]])


def entities(node: Node) -> Iterator[Any]:
    if not isinstance(node, tuple):
        yield node
    elif node[0] not in _LEAVES:
        for operand in node[1:]:
            yield from entities(operand)


def canonical(node: Node) -> Any:
    """The tree of IRIs with unordered operands sorted, so that equal axioms are equal in every syntax."""
    if not isinstance(node, tuple) or node[0] in _LEAVES:
        return node
    operator, operands = node[0], [canonical(operand) for operand in node[1:]]
    if operator.endswith(_UNORDERED):
        operands.sort(key=repr)
    elif operator == "DisjointUnion":
        operands[1:] = sorted(operands[1:], key=repr)
    return (operator, *operands)


def necessary_parts(tree: Tree) -> Iterator[tuple[Any, Any]]:
    """Each named entity that the axiom describes, with each conjunct that it puts above that entity."""
    operator, *operands = tree
    pairs = [operands] if operator in ("SubClassOf", "SubObjectPropertyOf", "SubDataPropertyOf") else []
    if operator == "EquivalentClasses":
        pairs = [[one, other] for one in operands for other in operands if one != other]
    for subject, above in pairs:
        if not isinstance(subject, tuple):
            joined = isinstance(above, tuple) and above[0] == "ObjectIntersectionOf"
            yield from ((subject, part) for part in (above[1:] if joined else [above]))


def as_tree(value: Any) -> Any:
    """A tree again, from the nested lists that JSON makes of it."""
    return tuple(map(as_tree, value)) if isinstance(value, list) else value


@dataclass(frozen=True, slots=True)
class Axiom:
    """One logical axiom over IRIs. It means the same in any ontology, and in any release of one.

    >>> str(Axiom(("SubClassOf", "urn:heart", "urn:organ")))
    'SubClassOf(<urn:heart> <urn:organ>)'
    """

    tree: Tree

    def __post_init__(self) -> None:
        object.__setattr__(self, "tree", canonical(self.tree))

    @property
    def kind(self) -> str:
        """OWL's name for it, such as "SubClassOf"."""
        return str(self.tree[0])

    @property
    def iris(self) -> tuple[str, ...]:
        """Those of the entities that it speaks of."""
        return tuple(dict.fromkeys(entities(self.tree)))

    def sentence(self, label: Callable[[str], str] = local_name) -> str:
        """The axiom in plain words, with each entity named by `label`."""
        return axiom_in_words(self.tree, label)

    def __lt__(self, other: "Axiom") -> bool:
        return str(self) < str(other)

    def __str__(self) -> str:
        return _functional(self.tree)

    def __repr__(self) -> str:
        return f"<Axiom: {self.sentence()}>"


def _functional(node: Node) -> str:
    if not isinstance(node, tuple):
        return f"<{node}>"
    if node[0] == "Number":
        return str(node[1])
    if node[0] == "Literal":
        quoted = '"' + node[1].replace("\\", "\\\\").replace('"', '\\"') + '"'
        return f"{quoted}@{node[3]}" if node[3] else f"{quoted}^^<{node[2]}>"
    operands = " ".join(map(_functional, node[1:]))
    return operands if node[0] == "Facet" else f"{node[0]}({operands})"
