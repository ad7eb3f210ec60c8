"""One-to-many groups: a term that is said to be the same as several terms of one other ontology."""

from collections.abc import Collection

import numpy as np

from curation.model import Alignment, Direction, Kind, Ontology
from curation.model.ontologies import SIDES
from curation.violations.consequence import Found


def obsolete_terms(ontology: Ontology) -> frozenset[str]:
    return frozenset(ontology.iris[entity] for entity in np.flatnonzero(ontology.kinds & Kind.OBSOLETE).tolist())


def around(alignment: Alignment, starts: Collection[str]) -> tuple[Collection[str], Found]:
    """Several terms that are merely narrower, or broader, than one term are no group. Obsolete terms do not count."""
    stated, ontologies, found = alignment.directions, alignment.ontologies, Found()
    for one in (iri for iri in starts if len(alignment.involving(iri)) > 1):
        partners: dict[tuple[int, str], list[str]] = {}
        for other in alignment.partners(one):
            mapping = stated[Direction(one, other)]
            if all(iri not in home.derived(obsolete_terms) for home, iri in ontologies.ends(mapping.pair)):
                end = int(one != mapping.subject)
                partners.setdefault((end, ontologies.vocabulary(other, 1 - end)), []).append(other)
        found |= {(one, *many): (SIDES[end], len(many)) for (end, _), many in partners.items() if many[1:]}
    return starts, found
