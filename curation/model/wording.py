"""How the values say themselves in plain text, in words that need no training in logic."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from curation.model.vocabulary import NOTHING, RDFS, THING

Tree = tuple[Any, ...]
"""An axiom or an expression, as `axioms` describes it."""
Node = int | str | Tree
Label = Callable[[str], str]
Name = Callable[[str], str]
"""Gives the words for an IRI, in quotes."""


# OWL has an Object and a Data form of most operators; they read alike.
_TEMPLATES = {
    "HasValue": "{0} {1}",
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
    "NegativePropertyAssertion": "{1} has no {0} link to {2}",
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


def one_line(text: str) -> str:
    """With line breaks and control characters as escapes, so that a file's text cannot pass for a line of ours."""
    return re.sub("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]", lambda found: ascii(found[0])[1:-1], text)


def listed(words: Sequence[str], joiner: str = "and") -> str:
    return f" {joiner} ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def counted(number: int, singular: str, plural: str | None = None) -> str:
    """`counted(1150, "class", "classes")` is "1,150 classes"."""
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"


def axiom_in_words(tree: Tree, label: Label) -> str:
    def name(iri: str) -> str:
        return quoted(label(iri))

    operator, parts = tree[0], [_operand(operand, name) for operand in tree[1:]]
    if operator == "SubClassOf":
        if tree[2] == NOTHING:
            return f"nothing can be {parts[0]}"
        if isinstance(tree[2], tuple):
            return f"every {parts[0]} {predicate_in_words(tree[2], name)}"
        return f"{parts[0]} is a kind of {parts[1]}"
    if operator == "DisjointClasses":
        return f"nothing can be {_two_of(parts)}"
    if operator in ("DisjointObjectProperties", "DisjointDataProperties"):
        return f"no link can be {_two_of(parts)}"
    if operator == "HasKey":
        keys = listed([thing_in_words(key, name) for part in tree[2:] for key in part[1:]])
        return f"no two {parts[0]} have the same {keys}"
    if operator == "DisjointUnion":
        return f"every {parts[0]} is exactly one of {', '.join(parts[1:])}"
    return thing_in_words(tree, name)


def predicate_in_words(node: Node, name: Name) -> str:
    """What a class expression says of a thing: is a kind of “organ”, has a “part of” link to “body”."""
    if not isinstance(node, tuple):
        return f"is a kind of {thing_in_words(node, name)}"
    if node[0] == "ObjectIntersectionOf" and any(isinstance(part, tuple) for part in node[1:]):
        return listed([predicate_in_words(part, name) for part in node[1:]])
    links = _links_in_words(node, name)
    return f"has {links}" if links else f"is {thing_in_words(node, name)}"


def subject_in_words(node: Tree, name: Name) -> str:
    """A class expression as the subject of a sentence: whatever has a “part of” link."""
    match node:
        case ("ObjectSomeValuesFrom", ("ObjectInverseOf", role), filler) if filler == THING:
            return f"whatever {_with_article(thing_in_words(role, name))} link leads to"
    return f"whatever {predicate_in_words(node, name)}"


def thing_in_words(node: Node, name: Name) -> str:
    """A class expression as a noun phrase; also a property, a data range, or an axiom that has a template."""
    if not isinstance(node, tuple):
        return _FIXED_NAMES.get(str(node)) or name(str(node))
    if node[0] in ("Number", "Literal"):
        return str(node[1])
    if links := _links_in_words(node, name):
        return f"something with {links}"
    if node[0] in ("ObjectIntersectionOf", "ObjectUnionOf", "ObjectComplementOf"):
        parts = [thing_in_words(part, name) for part in node[1:]]
        if node[0] == "ObjectIntersectionOf":
            return f"{'both' if len(parts) == 2 else 'at once'} {listed(parts)}"
        return f"either {listed(parts, 'or')}" if node[0] == "ObjectUnionOf" else f"not {parts[0]}"
    operator, parts = re.sub("Object|Data(?!type)", "", node[0]), [_operand(operand, name) for operand in node[1:]]
    if operator in _TEMPLATES:
        return _TEMPLATES[operator].format(*parts)
    return _JOINERS[operator].join(parts) if operator in _JOINERS else f"{node[0]}({', '.join(parts)})"


def _operand(node: Node, name: Name) -> str:
    words = thing_in_words(node, name)
    return f"({words})" if isinstance(node, tuple) and node[0] not in ("Number", "Literal") else words


def _links_in_words(node: Tree, name: Name) -> str | None:
    if node[0] == "ObjectHasSelf":
        return f"{_with_article(thing_in_words(node[1], name))} link to itself"
    if not node[0].endswith(("ValuesFrom", "Cardinality")):
        return None
    operator, *number, role, filler = node
    incoming = isinstance(role, tuple) and role[0] == "ObjectInverseOf"
    link = f"{'incoming ' * incoming}{thing_in_words(role[1] if incoming else role, name)} link"
    end = "" if filler == THING else f" {'from' if incoming else 'to'} {thing_in_words(filler, name)}"
    if operator.endswith("AllValuesFrom"):
        return f"{link}s only{end}"
    if not number:
        return f"{_with_article(link)}{end}"
    bound = "at least" if "Min" in operator else "at most" if "Max" in operator else "exactly"
    return f"{bound} {counted(int(number[0][1]), link)}{end}"


def _with_article(words: str) -> str:
    return f"{'an' if words.lstrip('“')[:1].lower() in 'aeio' else 'a'} {words}"


def _two_of(parts: list[str]) -> str:
    return f"both {parts[0]} and {parts[1]}" if len(parts) == 2 else f"more than one of {', '.join(parts)}"
