"""How the values say themselves in plain text, in words that need no training in logic."""

import re
from collections.abc import Callable
from typing import Any

from curation.model.vocabulary import NOTHING, RDFS, THING

Tree = tuple[Any, ...]
"""An axiom or an expression, as `axioms` describes it."""
Node = int | str | Tree
Label = Callable[[str], str]

# OWL has an Object and a Data form of most operators; they read alike.
_TEMPLATES = {
    "SomeValuesFrom": "{0} some {1}",
    "AllValuesFrom": "{0} only {1}",
    "HasValue": "{0} {1}",
    "HasSelf": "{0} itself",
    "MinCardinality": "{1} at least {0} {2}",
    "MaxCardinality": "{1} at most {0} {2}",
    "ExactCardinality": "{1} exactly {0} {2}",
    "ComplementOf": "not {0}",
    "InverseOf": "the reverse of {0}",
    "SubPropertyOf": "{0} implies {1}",
    "InverseProperties": "{0} is the reverse of {1}",
    "PropertyDomain": "whatever has a {0} link is a kind of {1}",
    "PropertyRange": "a {0} link always leads to a {1}",
    "FunctionalProperty": "nothing has more than one {0} link",
    "InverseFunctionalProperty": "no two {0} links lead to the same thing",
    "TransitiveProperty": "two {0} links in a row make a {0} link",
    "SymmetricProperty": "a {0} link holds both ways",
    "AsymmetricProperty": "a {0} link never holds both ways",
    "ReflexiveProperty": "everything has a {0} link to itself",
    "IrreflexiveProperty": "nothing has a {0} link to itself",
    "ClassAssertion": "{1} is a {0}",
    "PropertyAssertion": "{1} {0} {2}",
}
_JOINERS = {
    "IntersectionOf": " and ",
    "UnionOf": " or ",
    "OneOf": " or ",
    "PropertyChain": " followed by ",
    "EquivalentClasses": " is the same as ",
    "EquivalentProperties": " is the same as ",
    "SameIndividual": " is the same as ",
}
_FIXED_NAMES = {THING: "anything", NOTHING: "nothing", RDFS + "Literal": "value"}


def quoted(text: str) -> str:
    return f"“{text}”"


def counted(number: int, singular: str, plural: str | None = None) -> str:
    """`counted(1150, "class", "classes")` is "1,150 classes"."""
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"


def axiom_in_words(tree: Tree, label: Label) -> str:
    operator = tree[0]
    parts = [_operand(operand, label) for operand in tree[1:]]
    if operator == "SubClassOf":
        if tree[2] == NOTHING:
            return f"nothing can be {parts[0]}"
        if isinstance(tree[2], tuple):
            return f"every {parts[0]} is something that is {expression_in_words(tree[2], label)}"
        return f"{parts[0]} is a kind of {parts[1]}"
    if operator == "DisjointClasses":
        return f"nothing can be {_two_of(parts)}"
    if operator in ("DisjointObjectProperties", "DisjointDataProperties"):
        return f"no link can be {_two_of(parts)}"
    if operator == "DisjointUnion":
        return f"every {parts[0]} is exactly one of {', '.join(parts[1:])}"
    return expression_in_words(tree, label)


def expression_in_words(node: Node, label: Label, quote: Label = quoted) -> str:
    if not isinstance(node, tuple):
        return _FIXED_NAMES.get(str(node)) or quote(label(str(node)))
    if node[0] in ("Number", "Literal"):
        return str(node[1])
    operator = re.sub("Object|Data(?!type)", "", node[0])
    parts = [_operand(operand, label, quote) for operand in node[1:]]
    if operator in _TEMPLATES:
        return _TEMPLATES[operator].format(*parts)
    if operator in _JOINERS:
        return _JOINERS[operator].join(parts)
    return f"{node[0]}({', '.join(parts)})"


def _operand(node: Node, label: Label, quote: Label = quoted) -> str:
    words = expression_in_words(node, label, quote)
    return f"({words})" if isinstance(node, tuple) and node[0] not in ("Number", "Literal") else words


def _two_of(parts: list[str]) -> str:
    return f"both {parts[0]} and {parts[1]}" if len(parts) == 2 else f"more than one of {', '.join(parts)}"
