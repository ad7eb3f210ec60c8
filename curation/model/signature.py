"""The grammar of axioms: what each place in a tree calls for."""

from collections.abc import Iterator
from typing import Any

from curation.model.axioms import Tree
from curation.model.columns import Kind

# A letter is a sort of tree: Axiom, Class, Object property, cHain, Data property, Individual, dataType, Number,
# Literal, Facet, Key list, or the Word that names a facet.
_KINDS = {
    "C": int(Kind.CLASS),
    "O": int(Kind.OBJECT_PROPERTY),
    "H": int(Kind.OBJECT_PROPERTY),
    "D": int(Kind.DATA_PROPERTY),
    "I": int(Kind.INDIVIDUAL),
    "T": int(Kind.DATATYPE),
    "W": 0,
}
# The sort that an operator makes, and the sorts of its operands; "+" lets the last one repeat.
_GRAMMAR = {
    "A CC": "SubClassOf",
    "A CC+": "EquivalentClasses DisjointClasses DisjointUnion",
    "A HO": "SubObjectPropertyOf",
    "A OO": "InverseObjectProperties",
    "A OO+": "EquivalentObjectProperties DisjointObjectProperties",
    "A O": "FunctionalObjectProperty InverseFunctionalObjectProperty TransitiveObjectProperty SymmetricObjectProperty "
    "AsymmetricObjectProperty ReflexiveObjectProperty IrreflexiveObjectProperty",
    "A OC": "ObjectPropertyDomain ObjectPropertyRange",
    "A DD": "SubDataPropertyOf",
    "A DD+": "EquivalentDataProperties DisjointDataProperties",
    "A D": "FunctionalDataProperty",
    "A DC": "DataPropertyDomain",
    "A DT": "DataPropertyRange",
    "A TT": "DatatypeDefinition",
    "A II+": "SameIndividual DifferentIndividuals",
    "A CI": "ClassAssertion",
    "A OII": "ObjectPropertyAssertion NegativeObjectPropertyAssertion",
    "A DIL": "DataPropertyAssertion NegativeDataPropertyAssertion",
    "A CKK": "HasKey",
    "C C+": "ObjectIntersectionOf ObjectUnionOf",
    "C C": "ObjectComplementOf",
    "C I+": "ObjectOneOf",
    "C OC": "ObjectSomeValuesFrom ObjectAllValuesFrom",
    "C OI": "ObjectHasValue",
    "C O": "ObjectHasSelf",
    "C NOC": "ObjectMinCardinality ObjectMaxCardinality ObjectExactCardinality",
    "C DT": "DataSomeValuesFrom DataAllValuesFrom",
    "C DL": "DataHasValue",
    "C NDT": "DataMinCardinality DataMaxCardinality DataExactCardinality",
    "O O": "ObjectInverseOf",
    "H O+": "ObjectPropertyChain",
    "T T+": "DataIntersectionOf DataUnionOf",
    "T T": "DataComplementOf",
    "T L+": "DataOneOf",
    "T TF+": "DatatypeRestriction",
    "F WL": "Facet",
}
_RULES = {
    operator: (rule[0], rule[2:].rstrip("+"), rule.endswith("+"))
    for rule, operators in _GRAMMAR.items()
    for operator in operators.split()
}
_LEAVES = {"Number": "N", "Literal": "L"}
KEY_LIST = ""
"""The operator of the two lists in `HasKey`, object properties and data properties, which OWL leaves nameless."""


def kinds_in(tree: Tree) -> Iterator[tuple[Any, int]]:
    """Each entity of the tree, with the `Kind` that its place gives it, or 0."""
    if tree[0] not in _LEAVES:
        for sort, operand in _places(tree):
            if isinstance(operand, tuple):
                yield from kinds_in(operand)
            else:
                yield operand, _KINDS.get(sort, 0)


def is_well_formed(node: Any, sort: str = "A") -> bool:
    """Whether the tree is an axiom of OWL 2: known operators, each with operands of the right number and sorts."""
    if not isinstance(node, tuple):
        return sort in _KINDS
    if node[0] in _LEAVES:
        return _LEAVES[node[0]] == sort and len(node) == (2 if sort == "N" else 4)
    if node[0] not in _RULES:
        return False
    made, sorts, repeats = _RULES[node[0]]
    return (
        (made == sort or (made, sort) == ("O", "H"))
        and (len(node) > len(sorts) if repeats else len(node) == len(sorts) + 1)
        and all(is_well_formed(operand, wanted) for wanted, operand in _places(node))
    )


def _places(tree: Tree) -> Iterator[tuple[str, Any]]:
    sorts = _RULES[tree[0]][1] if tree[0] in _RULES else "W"
    for place, operand in enumerate(tree[1:]):
        sort = sorts[min(place, len(sorts) - 1)]
        if sort == "K" and isinstance(operand, tuple) and operand[0] == KEY_LIST:
            yield from (("O" if place == 1 else "D", key) for key in operand[1:])
        else:
            yield sort, operand
