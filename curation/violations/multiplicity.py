"""One-to-many groups: a term that is said to be the same as several terms of one other ontology."""

from collections.abc import Collection

import numpy as np

from curation.model import Alignment, Direction, Kind, Mapping, Ontology
from curation.model.ontologies import SIDES
from curation.violations.consequence import Found


def obsolete_terms(ontology: Ontology) -> frozenset[str]:
    return frozenset(ontology.iris[entity] for entity in np.flatnonzero(ontology.kinds & Kind.OBSOLETE).tolist())


def is_obsolete(alignment: Alignment, mapping: Mapping) -> bool:
    return any(iri in home.derived(obsolete_terms) for home, iri in alignment.ontologies.ends(mapping.pair))


def groups_at(alignment: Alignment, one: str) -> list[tuple[int, list[str]]]:
    """Each with the end of its mappings at which `one` stands. Obsolete terms do not count, nor do narrower ones."""
    partners: dict[tuple[int, str], list[str]] = {}
    for other in alignment.partners(one) if len(alignment.involving(one)) > 1 else ():
        if not is_obsolete(alignment, mapping := alignment.directions[Direction(one, other)]):
            end = int(one != mapping.subject)
            partners.setdefault((end, alignment.ontologies.vocabulary(other, 1 - end)), []).append(other)
    return [(end, many) for (end, _), many in partners.items() if many[1:]]


def around(alignment: Alignment, starts: Collection[str]) -> tuple[Collection[str], Found]:
    return starts, {(one, *many): (SIDES[end], len(many)) for one in starts for end, many in groups_at(alignment, one)}
