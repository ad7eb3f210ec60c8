"""One-to-many groups: a term that is said to be the same as several terms of one other ontology."""

from collections.abc import Iterator

import numpy as np

from curation.logic import Reasoner
from curation.model import Alignment, Direction, Kind, Ontology
from curation.model.ontologies import SIDES
from curation.violations.kinds import ViolationKind
from curation.violations.violation import Violation


def obsolete_terms(ontology: Ontology) -> frozenset[str]:
    return frozenset(ontology.iris[entity] for entity in np.flatnonzero(ontology.kinds & Kind.OBSOLETE).tolist())


def find(alignment: Alignment, reasoner: Reasoner) -> Iterator[Violation]:
    """Several terms that are merely narrower, or broader, than one term are no group. Obsolete terms do not count."""
    stated, ontologies = alignment.directions, alignment.ontologies
    partners: dict[str, dict[tuple[str, str], list[str]]] = {"source": {}, "target": {}}
    for (sub, sup), mapping in stated.items():
        is_live = (iri not in home.derived(obsolete_terms) for home, iri in ontologies.ends(mapping.pair))
        if Direction(sup, sub) in stated and all(is_live):
            end = int(sub != mapping.subject)
            partners[SIDES[end]].setdefault((sub, ontologies.vocabulary(sup, 1 - end)), []).append(sup)
    for side, found in partners.items():
        for (one, _), many in sorted(group for group in found.items() if len(group[1]) > 1):
            yield Violation(
                ViolationKind.ONE_TO_MANY, alignment, reasoner, (one, *sorted(many)), side=side, count=len(many)
            )
