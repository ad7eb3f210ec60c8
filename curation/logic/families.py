"""How much reasoning each property can call for, told from the axioms that concern it and from no others."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from curation.model import Ontology
from curation.model.axioms import entities
from curation.model.chains import groups
from curation.model.vocabulary import BUILT_IN

_RELATING = "SubObjectPropertyOf", "EquivalentObjectProperties", "InverseObjectProperties"


def family_sizes(ontologies: Iterable[Ontology]) -> dict[str, int]:
    """For each property, how often axioms other than plain links use its family: the properties tied to it."""
    uses, ties = Counter[str](), defaultdict[str, list[str]](list)
    for ontology in ontologies:
        properties = {n for n in ontology.properties.tolist() if not ontology.iris[n].startswith(BUILT_IN)}
        for tree in ontology.axioms.others:
            used = [ontology.iris[number] for number in properties.intersection(entities(tree))]
            uses.update(used)
            for iri in used if tree[0] in _RELATING else ():
                ties[iri] += used
    families = ((family, sum(uses[iri] for iri in family)) for family in groups(uses, ties.__getitem__))
    return {iri: size for family, size in families for iri in family}
