"""The axiom that a triple states, by the OWL 2 mapping from RDF graphs."""

from typing import Any

from curation.formats.owl.statements import CHARACTERISTIC_NAMES
from curation.formats.rdf.expressions import Expressions, Incomplete
from curation.model.axioms import Tree
from curation.model.signature import KEY_LIST
from curation.model.vocabulary import OWL, RDFS

CHARACTERISTICS = {f"{OWL}{name}Property": name for name in CHARACTERISTIC_NAMES}
GROUPS = {OWL + name: name for name in ("AllDisjointClasses", "AllDisjointProperties", "AllDifferent")} | {
    OWL + "NegativePropertyAssertion": "Negative"
}
_OWL_PREDICATES = (
    "equivalentClass disjointWith disjointUnionOf equivalentProperty propertyDisjointWith inverseOf "
    "propertyChainAxiom hasKey sameAs differentFrom"
)
AXIOM_PREDICATES = {
    **{RDFS + name: name for name in ("subClassOf", "subPropertyOf", "domain", "range")},
    **{OWL + name: name for name in _OWL_PREDICATES.split()},
}
_BETWEEN_CLASSES = {
    "subClassOf": "SubClassOf",
    "equivalentClass": "EquivalentClasses",
    "disjointWith": "DisjointClasses",
}
BETWEEN_PROPERTIES = {
    "subPropertyOf": "Sub{}PropertyOf",
    "equivalentProperty": "Equivalent{}Properties",
    "propertyDisjointWith": "Disjoint{}Properties",
    "inverseOf": "InverseObjectProperties",
}
_BETWEEN_INDIVIDUALS = {"sameAs": "SameIndividual", "differentFrom": "DifferentIndividuals"}


def axiom_of(subject: Any, verb: str, value: Any, graph: Expressions) -> Tree:
    """`verb` is a name in `AXIOM_PREDICATES`, `GROUPS` or `CHARACTERISTICS`, "type", or the IRI of a property."""
    if verb in _BETWEEN_CLASSES:
        if verb == "equivalentClass" and (graph.is_data(subject) or graph.is_data(value)):
            return ("DatatypeDefinition", graph.expression(subject, "Data"), graph.expression(value, "Data"))
        return (_BETWEEN_CLASSES[verb], graph.expression(subject), graph.expression(value))
    if verb in BETWEEN_PROPERTIES:
        operator = BETWEEN_PROPERTIES[verb].format(_sort(graph, subject, value))
        return (operator, graph.property(subject), graph.property(value))
    if verb in _BETWEEN_INDIVIDUALS:
        return (_BETWEEN_INDIVIDUALS[verb], graph.individual(subject), graph.individual(value))
    if verb in GROUPS.values():
        return _group(subject, verb, graph)
    if verb in CHARACTERISTICS.values():
        return (f"{verb}{_sort(graph, subject)}Property", graph.property(subject))
    match verb:
        case "domain":
            return (f"{_sort(graph, subject)}PropertyDomain", graph.property(subject), graph.expression(value))
        case "range":
            sort = "Data" if graph.is_data(value) else _sort(graph, subject)
            return (f"{sort}PropertyRange", graph.property(subject), graph.expression(value, sort))
        case "disjointUnionOf":
            return ("DisjointUnion", graph.expression(subject), *map(graph.expression, graph.items(value)))
        case "propertyChainAxiom":
            chain = ("ObjectPropertyChain", *map(graph.property, graph.items(value)))
            return ("SubObjectPropertyOf", chain, graph.property(subject))
        case "hasKey":
            keys = sorted(map(graph.property, graph.items(value)), key=repr)
            lists = [(KEY_LIST, *(key for key in keys if _sort(graph, key) == sort)) for sort in ("Object", "Data")]
            return ("HasKey", graph.expression(subject), *lists)
        case "type":
            return ("ClassAssertion", graph.expression(value), graph.individual(subject))
        case "onProperty":
            return ("EquivalentClasses", subject, graph.restriction(subject))
    return _assertion(subject, verb, value, graph)


def _assertion(subject: Any, role: Any, value: Any, graph: Expressions) -> Tree:
    operator = "DataPropertyAssertion" if isinstance(value, tuple) else "ObjectPropertyAssertion"
    return (operator, graph.property(role), graph.individual(subject), graph.individual(value))


def _group(node: Any, verb: str, graph: Expressions) -> Tree:
    def part(*names: str) -> Any:
        for name in names:
            if node in graph.parts[name]:
                return graph.parts[name][node]
        raise Incomplete

    if verb == "Negative":
        triple = part("sourceIndividual"), part("assertionProperty"), part("targetIndividual", "targetValue")
        operator, *operands = _assertion(*triple, graph)
        return (verb + operator, *operands)
    members = graph.items(part("members", "distinctMembers"))
    if verb == "AllDisjointClasses":
        return ("DisjointClasses", *map(graph.expression, members))
    if verb == "AllDifferent":
        return ("DifferentIndividuals", *map(graph.individual, members))
    return (f"Disjoint{_sort(graph, *members)}Properties", *map(graph.property, members))


def _sort(graph: Expressions, *properties: Any) -> str:
    return "Data" if any(map(graph.is_data_property, properties)) else "Object"
