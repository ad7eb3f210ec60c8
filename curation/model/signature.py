"""The grammar of axioms: what each place in a tree calls for."""

from collections.abc import Iterable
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


def kinds_in(tree: Tree) -> list[tuple[Any, int]]:
    """Each entity of the tree, with the `Kind` that its place gives it, or 0."""
    found, trees = [], [tree]
    for part in trees:
        if part[0] not in _LEAVES:
            for sort, operand in _places(part):
                if isinstance(operand, tuple):
                    trees.append(operand)
                else:
                    found.append((operand, _KINDS.get(sort, 0)))
    return found


def is_well_formed(tree: Tree, sort: str = "A") -> bool:
    """Whether the tree is an axiom of OWL 2: known operators, each with operands of the right number and sorts."""
    if tree[0] not in _RULES:
        return _LEAVES.get(tree[0]) == sort and len(tree) == (2 if sort == "N" else 4)
    made, sorts, repeats = _RULES[tree[0]]
    if made != sort and (made, sort) != ("O", "H"):
        return False
    if len(tree) != len(sorts) + 1 and not (repeats and len(tree) > len(sorts)):
        return False
    for wanted, operand in _places(tree):
        if not (is_well_formed(operand, wanted) if isinstance(operand, tuple) else wanted in _KINDS):
            return False
    return True


def _places(tree: Tree) -> Iterable[tuple[str, Any]]:
    """Each operand, after the sort that it should be."""
    sorts = _RULES[tree[0]][1] if tree[0] in _RULES else "W"
    if tree[0] == "HasKey" and all(isinstance(keys, tuple) and keys[0] == KEY_LIST for keys in tree[2:]):
        return [("C", tree[1]), *(("O", key) for key in tree[2][1:]), *(("D", key) for key in tree[3][1:])]
    return zip(sorts.ljust(len(tree), sorts[-1]), tree[1:], strict=False)
