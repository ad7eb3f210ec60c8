"""Whether anything could be unsatisfiable, told from the form of the axioms alone."""

from curation.model import Alignment, Ontology
from curation.model.axioms import Node
from curation.model.vocabulary import NOTHING, OWL

# Axioms made of these alone all hold in a world of one thing, which is in every class and linked to itself by every
# property. So does every mapping, and there no class is empty.
_POSITIVE = frozenset(
    {
        "ClassAssertion",
        "EquivalentClasses",
        "EquivalentObjectProperties",
        "InverseObjectProperties",
        "ObjectAllValuesFrom",
        "ObjectIntersectionOf",
        "ObjectInverseOf",
        "ObjectPropertyAssertion",
        "ObjectPropertyChain",
        "ObjectPropertyDomain",
        "ObjectPropertyRange",
        "ObjectSomeValuesFrom",
        "ObjectUnionOf",
        "ReflexiveObjectProperty",
        "SubClassOf",
        "SubObjectPropertyOf",
        "SymmetricObjectProperty",
        "TransitiveObjectProperty",
    }
)
_EMPTY = frozenset({NOTHING, OWL + "bottomObjectProperty", OWL + "bottomDataProperty"})


def can_clash(alignment: Alignment) -> bool:
    """False if no mappings between the ontologies' terms, nor the alignment's own, can break anything."""
    mappings = (*alignment, *alignment.runners_up, *alignment.removed)
    return any(ontology.derived(_denies) for ontology in alignment.ontologies) or any(
        one.subject in _EMPTY or one.object in _EMPTY for one in mappings
    )


def _denies(ontology: Ontology) -> bool:
    return any(iri in ontology.numbers for iri in _EMPTY) or not all(map(_is_positive, ontology.axioms.others))


def _is_positive(node: Node) -> bool:
    return not isinstance(node, tuple) or (node[0] in _POSITIVE and all(map(_is_positive, node[1:])))
