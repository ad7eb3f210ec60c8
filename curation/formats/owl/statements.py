"""Collects an ontology from OWL's own statements, as the functional, OWL/XML and Manchester readers give them.

A statement is an axiom's tree as in `model.axioms`, but complete: annotations are its first operands, each
`("Annotation", *annotations, property, value)`. Beside OWL's axioms there are `("Prefix", name, IRI)`,
`("Ontology", IRI, version IRI)` with none, one or both, `("Import", IRI)`, an `Annotation` of the ontology, and
`("Unreadable", text, reason)`. An anonymous individual is a string that starts with "_:".
"""

from collections.abc import Iterable
from typing import Any

from curation.formats.io.streams import Source
from curation.formats.owl.annotations import qualifies_xrefs
from curation.formats.owl.collector import ANONYMOUS_FACTS, AXIOM_ANNOTATIONS, RULES, Collector, written_form
from curation.model.axioms import Tree, entities
from curation.model.columns import Field, Kind
from curation.model.signature import KEY_LIST, is_well_formed
from curation.model.vocabulary import OWL, RDF, RDFS, THING, XSD

Statement = tuple[int | str, Tree]
"""With the line on which it starts, or its place in words."""

_DECLARATIONS = {
    "Class": Kind.CLASS,
    "ObjectProperty": Kind.OBJECT_PROPERTY,
    "DataProperty": Kind.DATA_PROPERTY,
    "NamedIndividual": Kind.INDIVIDUAL,
    "Datatype": Kind.DATATYPE,
}
_DATATYPES = {RDFS + "Literal", OWL + "real", OWL + "rational"} | {
    RDF + name for name in ("PlainLiteral", "XMLLiteral", "langString", "HTML", "JSON")
}
CHARACTERISTIC_NAMES = (
    "Functional",
    "InverseFunctional",
    "Transitive",
    "Symmetric",
    "Asymmetric",
    "Reflexive",
    "Irreflexive",
)
_SETS = ("IntersectionOf", "UnionOf")


def collect(statements: Iterable[Statement], source: Source, collector: Collector) -> None:
    below: list[tuple[str, str]] = []
    unknown: list[tuple[str, str, str | Tree]] = []
    # Anonymous individuals of different documents are different.
    scope = f"_:{source.digest[:8]}"
    for line, statement in statements:
        tree = without_annotations(statement)
        collector.unused[AXIOM_ANNOTATIONS] += len(statement) - len(tree)
        match tree:
            case (
                "AnnotationAssertion" | "ObjectPropertyAssertion" | "DataPropertyAssertion",
                str(role),
                str(subject),
                str() | ("Literal", _, _, _) as value,
            ) if tree[0] == "AnnotationAssertion" or collector.role_of(role) is not None:
                subject = scope + subject if subject.startswith("_:") else subject
                value = scope + value if isinstance(value, str) and value.startswith("_:") else value
                if collector.role_of(role) is None:
                    unknown.append((subject, role, value))
                else:
                    collector.annotate(subject, role, value)
                    if len(statement) > len(tree) and collector.role_of(role) == Field.XREF:
                        for *_, key, said in statement[1 : -len(tree) + 1]:
                            if isinstance(key, str) and qualifies_xrefs(key):
                                collector.qualify(subject, written_form(value), written_form(said))
            case ("Declaration", ("AnnotationProperty", str(iri))):
                collector.annotation_properties.add(iri)
            case ("Declaration", (kind, str(iri))) if kind in _DECLARATIONS and not iri.startswith("_:"):
                if not is_built_in_datatype(iri):
                    collector.builder.declare(iri, _DECLARATIONS[kind])
            case (
                "SubAnnotationPropertyOf" | "AnnotationPropertyDomain" | "AnnotationPropertyRange",
                str(one),
                str(other),
            ):
                collector.unused["axioms about annotation properties"] += 1
                if tree[0] == "SubAnnotationPropertyOf":
                    below.append((one, other))
            case ("DLSafeRule", *_):
                collector.unused[RULES] += 1
            case ("Unreadable", str(text), str(reason)):
                collector.skip(source, line, text, reason)
            case _:
                if not _about_ontology(tree, collector):
                    _logical(tree, line, source, collector)
    collector.inherit_roles(below)
    for annotation in unknown:
        collector.annotate(*annotation)


def _about_ontology(tree: Tree, collector: Collector) -> bool:
    match tree:
        case ("Prefix", str(prefix), str(iri)):
            if prefix:
                collector.prefixes.setdefault(prefix, iri)
        case ("Ontology", *iris):
            collector.has_header = True
            collector.iri, collector.version = (*iris, None, None)[:2]
        case ("Import", str(iri)):
            collector.imports.append(iri)
        case ("Annotation", role, ("Literal", text, _, _)) if role == OWL + "versionInfo":
            collector.version = collector.version or text
        case ("Annotation", _, _):
            collector.unused["annotations of the ontology"] += 1
        case _:
            return False
    return True


def _logical(tree: Tree, line: int | str, source: Source, collector: Collector) -> None:
    axiom = normalised(tree)
    if not isinstance(axiom, tuple) or not is_well_formed(axiom):
        collector.skip(source, line, tree[0], "it is no well-formed OWL axiom")
    elif any(iri.startswith("_:") for iri in entities(axiom)):
        collector.unused[ANONYMOUS_FACTS] += 1
    else:
        collector.axiom(axiom)


def without_annotations(statement: Tree) -> Tree:
    start = 1
    while start < len(statement) and isinstance(statement[start], tuple) and statement[start][0] == "Annotation":
        start += 1
    return statement if start == 1 else (statement[0], *statement[start:])


def normalised(node: Any) -> Any:
    """The tree in the model's form, which gives each cardinality a filler, and pairs each facet with its value."""
    if not isinstance(node, tuple) or node[0] in ("Literal", "Number"):
        return node
    operator, operands = node[0], [normalised(operand) for operand in node[1:]]
    if operator.endswith(_SETS) and operands:
        return joined(operator, operands)
    if operator.endswith("Cardinality") and len(operands) == 2:
        operands.append(THING if operator.startswith("Object") else RDFS + "Literal")
    elif operator == "DatatypeRestriction":
        if len(operands) % 2 and all(isinstance(facet, str) for facet in operands[1::2]):
            operands[1:] = [("Facet", *pair) for pair in zip(operands[1::2], operands[2::2], strict=True)]
        operands[1:] = sorted(operands[1:], key=repr)
    elif operator == KEY_LIST:
        operands.sort(key=repr)
    return (operator, *operands)


def is_built_in_datatype(iri: str) -> bool:
    return iri.startswith(XSD) or iri in _DATATYPES


def joined(operator: str, operands: list[Any]) -> Any:
    """An intersection or a union, each operand once; of one operand, that operand."""
    distinct = list(dict.fromkeys(operands))
    return (operator, *distinct) if len(distinct) != 1 else distinct[0]
