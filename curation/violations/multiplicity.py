"""One-to-many groups: a term that is said to be the same as several terms of one other ontology."""

from collections.abc import Iterator

import numpy as np

from curation.logic import Reasoner
from curation.model import Alignment, Direction, Kind, Ontology
from curation.model.network import network_of
from curation.violations.kinds import ViolationKind
from curation.violations.violation import Violation


def obsolete_terms(ontology: Ontology) -> frozenset[str]:
    return frozenset(ontology.iris[entity] for entity in np.flatnonzero(ontology.kinds & Kind.OBSOLETE).tolist())


def find(alignment: Alignment, reasoner: Reasoner) -> Iterator[Violation]:
    """Several terms that are merely narrower, or broader, than one term are no group. Obsolete terms do not count."""
    stated, retired = (
        alignment.directions,
        [side.derived(obsolete_terms) for side in (alignment.source, alignment.target)],
    )
    network = network_of(alignment.source)
    partners: dict[str, dict[tuple[str, str], list[str]]] = {"source": {}, "target": {}}
    for (sub, sup), mapping in stated.items():
        if Direction(sup, sub) in stated and mapping.subject not in retired[0] and mapping.object not in retired[1]:
            seat = sub, network.vocabulary(sup) if network else ""
            partners["source" if sub == mapping.subject else "target"].setdefault(seat, []).append(sup)
    for side, found in partners.items():
        for (one, _), many in sorted(group for group in found.items() if len(group[1]) > 1):
            yield Violation(
                ViolationKind.ONE_TO_MANY, alignment, reasoner, (one, *sorted(many)), side=side, count=len(many)
            )
