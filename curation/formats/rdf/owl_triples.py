"""Axioms as RDF statements, by the W3C's "OWL 2 Mapping to RDF Graphs"."""

import re
from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

from curation.formats.rdf import names
from curation.formats.rdf.graph import Graph, Literal, Term, Triple
from curation.model.axioms import Tree, canonical
from curation.model.errors import WriteError
from curation.model.signature import is_well_formed
from curation.model.vocabulary import OWL, RDF, RDFS, THING, XSD


class Annotation(NamedTuple):
    property: str
    value: Term
    annotations: Sequence["Annotation"] = ()


_BINARY = {
    "SubClassOf": names.SUBCLASS,
    "SubPropertyOf": names.SUBPROPERTY,
    "EquivalentClasses": OWL + "equivalentClass",
    "DatatypeDefinition": OWL + "equivalentClass",
    "DisjointClasses": OWL + "disjointWith",
    "EquivalentProperties": OWL + "equivalentProperty",
    "DisjointProperties": OWL + "propertyDisjointWith",
    "InverseProperties": OWL + "inverseOf",
    "PropertyDomain": RDFS + "domain",
    "PropertyRange": RDFS + "range",
    "SameIndividual": OWL + "sameAs",
    "DifferentIndividuals": OWL + "differentFrom",
}
_GROUPS = {
    "DisjointClasses": "AllDisjointClasses",
    "DisjointProperties": "AllDisjointProperties",
    "DifferentIndividuals": "AllDifferent",
}
_ATOMS = {
    "ClassAtom": ("ClassAtom", "classPredicate", "argument1"),
    "DataRangeAtom": ("DataRangeAtom", "dataRange", "argument1"),
    "ObjectPropertyAtom": ("IndividualPropertyAtom", "propertyPredicate", "argument1", "argument2"),
    "DataPropertyAtom": ("DatavaluedPropertyAtom", "propertyPredicate", "argument1", "argument2"),
    "BuiltInAtom": ("BuiltinAtom", "builtin", "arguments"),
    "SameIndividualAtom": ("SameIndividualAtom", "argument1", "argument2"),
    "DifferentIndividualsAtom": ("DifferentIndividualsAtom", "argument1", "argument2"),
}
_PLAIN = (RDF + "langString", RDF + "PlainLiteral")


def literal(text: str, datatype: str, language: str) -> Literal:
    return text, "" if datatype in _PLAIN else datatype, language


def state(graph: Graph, triple: Triple, annotations: Sequence[Annotation] = (), kind: str = names.AXIOM) -> None:
    graph.add(*triple)
    if annotations:
        annotate(graph, graph.reify(triple, (), kind), annotations)


def annotate(graph: Graph, node: Term, annotations: Sequence[Annotation]) -> None:
    for annotation in annotations:
        state(graph, (node, annotation.property, annotation.value), annotation.annotations, OWL + "Annotation")


def add_axiom(graph: Graph, tree: Tree, annotations: Sequence[Annotation] = ()) -> None:
    """Leaves are IRIs, or blank nodes of `graph` for anonymous individuals."""
    operator, operands = _general(tree[0]), tree[1:]
    if operator == "SubPropertyOf" and isinstance(operands[0], tuple) and operands[0][0] == "ObjectPropertyChain":
        chain = _collection(graph, operands[0][1:])
        state(graph, (node_of(graph, operands[1]), OWL + "propertyChainAxiom", chain), annotations)
    elif operator in _GROUPS and len(operands) > 2:
        group = graph.blank((names.TYPE, OWL + _GROUPS[operator]), (OWL + "members", _collection(graph, operands)))
        annotate(graph, group, annotations)
    elif operator in _BINARY:
        for _, one, other in as_stated(tree):
            if _BINARY[operator] in names.SYMMETRIC and isinstance(one, tuple) and not isinstance(other, tuple):
                one, other = other, one
            state(graph, (node_of(graph, one), _BINARY[operator], node_of(graph, other)), annotations)
    elif operator == "DisjointUnion":
        state(graph, (operands[0], OWL + "disjointUnionOf", _collection(graph, operands[1:])), annotations)
    elif operator == "HasKey":
        keys = _collection(graph, [key for listed in operands[1:] for key in listed[1:]])
        state(graph, (node_of(graph, operands[0]), OWL + "hasKey", keys), annotations)
    elif operator.endswith("Property"):
        state(graph, (node_of(graph, operands[0]), names.TYPE, OWL + operator), annotations)
    elif operator == "ClassAssertion":
        state(graph, (operands[1], names.TYPE, node_of(graph, operands[0])), annotations)
    elif operator in ("PropertyAssertion", "AnnotationAssertion"):
        role, subject, value = operands
        if isinstance(role, tuple):
            role, subject, value = role[1], value, subject
        state(graph, (subject, role, node_of(graph, value)), annotations)
    elif operator == "NegativePropertyAssertion":
        parts = ("assertionProperty", "sourceIndividual", "targetValue" if "Data" in tree[0] else "targetIndividual")
        pairs = [(OWL + part, node_of(graph, operand)) for part, operand in zip(parts, operands, strict=True)]
        annotate(graph, graph.blank((names.TYPE, OWL + operator), *pairs), annotations)
    else:
        raise WriteError(f"An axiom of the kind {tree[0]} cannot be written.")


def as_stated(tree: Tree) -> list[Tree]:
    """RDF spells an equivalence of more than two things as a chain of pairs."""
    if len(tree) == 3 or (
        not tree[0].startswith(("Equivalent", "Same")) and not (len(tree) == 2 and _general(tree[0]) in _BINARY)
    ):
        return [tree]
    operands = canonical(tree)[1:]
    return [(tree[0], *pair) for pair in pairwise(operands if len(operands) > 1 else operands * 2)]


def add_rule(graph: Graph, rule: Tree, annotations: Sequence[Annotation]) -> bool:
    """A SWRL rule; False, with nothing added, if it is not one."""
    atoms = [atom for part in rule[1:] for atom in part[1:]]
    if not all(_is_atom(atom) for atom in atoms):
        return False

    def argument(node: Any) -> Term:
        if isinstance(node, tuple) and node[0] == "Variable":
            graph.add(node[1], names.TYPE, names.SWRL + "Variable")
            return str(node[1])
        return node_of(graph, node)

    def atom_node(operator: str, *operands: Any) -> Term:
        kind, *roles = _ATOMS[operator]
        values = [argument(operand) for operand in operands]
        if operator == "BuiltInAtom":
            values[1:] = [graph.collection(values[1:])]
        pairs = [(names.SWRL + role, value) for role, value in zip(roles, values, strict=True)]
        return graph.blank((names.TYPE, names.SWRL + kind), *pairs)

    parts = [
        (names.SWRL + part[0].lower(), graph.collection([atom_node(*atom) for atom in part[1:]])) for part in rule[1:]
    ]
    annotate(graph, graph.blank((names.TYPE, names.SWRL + "Imp"), *parts), annotations)
    return True


def _is_atom(atom: Any) -> bool:
    if not isinstance(atom, tuple) or atom[0] not in _ATOMS:
        return False
    if len(atom) < 2 if atom[0] == "BuiltInAtom" else len(atom) != len(_ATOMS[atom[0]]):
        return False
    for operand in atom[1:]:
        match operand:
            case str() | ("Variable", str()) | ("Literal", _, _, _) | ("ObjectInverseOf", str()):
                pass
            case _ if not any(is_well_formed((kind, THING, operand)) for kind in ("SubClassOf", "DataPropertyRange")):
                return False
    return True


def node_of(graph: Graph, expression: Any) -> Term:
    if not isinstance(expression, tuple):
        named: Term = expression
        return named
    operator, operands = _general(expression[0]), expression[1:]
    about_data = expression[0].startswith("Data")
    predicate = OWL + operator[0].lower() + operator[1:]
    kind = (names.TYPE, RDFS + "Datatype" if about_data else names.CLASS)
    if operator == "Literal":
        return literal(*operands)
    if operator == "InverseOf":
        return graph.blank((predicate, operands[0]))
    if operator == "Facet":
        return graph.blank((operands[0], node_of(graph, operands[1])))
    if operator == "DatatypeRestriction":
        facets = _collection(graph, operands[1:])
        return graph.blank(kind, (OWL + "onDatatype", operands[0]), (OWL + "withRestrictions", facets))
    if operator == "ComplementOf":
        return graph.blank(
            kind, (OWL + "datatypeComplementOf" if about_data else predicate, node_of(graph, operands[0]))
        )
    if predicate in names.UNORDERED_LISTS:
        return graph.blank(kind, (predicate, _collection(graph, operands)))
    pairs: list[tuple[str, Term]]
    if operator.endswith("Cardinality"):
        (_, count), role, filler = operands
        pairs = [(predicate, (count, XSD + "nonNegativeInteger", ""))]
        if filler not in (THING, RDFS + "Literal"):
            pairs = [(predicate.replace("Cardinality", "QualifiedCardinality"), pairs[0][1])]
            pairs.append((OWL + ("onDataRange" if about_data else "onClass"), node_of(graph, filler)))
        pairs[0] = (re.sub("exact(.)", lambda letter: letter[1].lower(), pairs[0][0]), pairs[0][1])
    else:
        role = operands[0]
        pairs = [(predicate, names.TRUE if operator == "HasSelf" else node_of(graph, operands[-1]))]
    return graph.blank((names.TYPE, OWL + "Restriction"), (OWL + "onProperty", node_of(graph, role)), *pairs)


def _collection(graph: Graph, operands: Sequence[Any]) -> Term:
    return graph.collection([node_of(graph, operand) for operand in operands])


@cache
def _general(operator: str) -> str:
    """RDF spells the forms for object, data and annotation properties alike."""
    return re.sub("Object|Data(?!type)|Annotation(?=Property)", "", operator)
