"""The kind of entity that each place in an axiom calls for."""

from collections.abc import Iterator
from typing import Any

from curation.model.axioms import Tree
from curation.model.columns import Kind

_KINDS = {
    "C": int(Kind.CLASS),
    "O": int(Kind.OBJECT_PROPERTY),
    "D": int(Kind.DATA_PROPERTY),
    "I": int(Kind.INDIVIDUAL),
    "T": int(Kind.DATATYPE),
    "-": 0,
}
# One letter an operand; the last letter stands for all further operands.
_OPERATORS = {
    "C": "SubClassOf EquivalentClasses DisjointClasses DisjointUnion "
    "ObjectIntersectionOf ObjectUnionOf ObjectComplementOf",
    "O": "SubObjectPropertyOf EquivalentObjectProperties DisjointObjectProperties InverseObjectProperties "
    "ObjectPropertyChain ObjectInverseOf ObjectHasSelf FunctionalObjectProperty InverseFunctionalObjectProperty "
    "TransitiveObjectProperty SymmetricObjectProperty AsymmetricObjectProperty ReflexiveObjectProperty "
    "IrreflexiveObjectProperty",
    "D": "SubDataPropertyOf EquivalentDataProperties DisjointDataProperties FunctionalDataProperty DataHasValue",
    "I": "ObjectOneOf SameIndividual DifferentIndividuals",
    "T": "DataIntersectionOf DataUnionOf DataComplementOf DataOneOf DatatypeRestriction DatatypeDefinition",
    "OC": "ObjectSomeValuesFrom ObjectAllValuesFrom ObjectPropertyDomain ObjectPropertyRange",
    "OI": "ObjectHasValue ObjectPropertyAssertion NegativeObjectPropertyAssertion",
    "-OC": "ObjectMinCardinality ObjectMaxCardinality ObjectExactCardinality",
    "DT": "DataSomeValuesFrom DataAllValuesFrom DataPropertyRange",
    "-DT": "DataMinCardinality DataMaxCardinality DataExactCardinality",
    "DC": "DataPropertyDomain",
    "DI": "DataPropertyAssertion NegativeDataPropertyAssertion",
    "CI": "ClassAssertion",
    "C-": "HasKey",
}
_PLACES = {operator: places for places, operators in _OPERATORS.items() for operator in operators.split()}


def kinds_in(tree: Tree) -> Iterator[tuple[Any, int]]:
    """Each entity of the tree, with the `Kind` that its place gives it, or 0."""
    if tree[0] in ("Number", "Literal"):
        return
    places = _PLACES.get(tree[0], "-")
    for place, operand in enumerate(tree[1:]):
        if isinstance(operand, tuple):
            yield from kinds_in(operand)
        else:
            yield operand, _KINDS[places[min(place, len(places) - 1)]]
