"""The columns of the paper's Table 2."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from curation.model import Direction, Ontology
from curation.model.columns import Field, Ints
from curation.model.progress import track
from curation.model.vocabulary import local_name
from curation.violations.cycles import JointHierarchy, components


class Measures(NamedTuple):
    mappings: int
    """Pairs of terms that are linked by an equivalence or a subsumption."""
    equivalences: int
    axioms: int
    """Logical axioms, a mapping being one."""
    unsatisfiable: int
    difference: int
    """New subsumptions between satisfiable classes of the knowledge base."""
    loops: int
    """Loops of is-a links that neither ontology had."""
    ambiguity: int
    """Names that belong to more than one class; equivalent classes are one."""


def equivalences(directions: Collection[Direction]) -> list[Direction]:
    return [direction for direction in directions if direction.sub < direction.sup and direction[::-1] in directions]


class Names:
    """The labels and exact synonyms of two ontologies' classes, but for case, underscores and spacing."""

    def __init__(self, source: Ontology, target: Ontology) -> None:
        self._joint = joint = JointHierarchy(source, target)
        numbers: dict[str, int] = {}
        owners, names = [], []
        for ontology, place in ((source, np.arange(len(source.iris))), (target, joint.target_numbers)):
            texts = ontology.texts
            rows = np.flatnonzero((texts.field <= Field.EXACT_SYNONYM) & np.isin(texts.entity, ontology.classes))
            unnamed = np.setdiff1d(ontology.classes, texts.entity[rows])
            written = [texts.text[row] for row in rows.tolist()] + [
                local_name(ontology.iris[n]) for n in unnamed.tolist()
            ]
            plain = (" ".join(text.casefold().replace("_", " ").split()) for text in track(written, "Counting names"))
            names.append(
                np.fromiter((numbers.setdefault(text, len(numbers)) for text in plain), np.int64, len(written))
            )
            owners.append(place[np.concatenate([texts.entity[rows], unnamed])])
        self._names, self._owners = np.concatenate(names), np.concatenate(owners)

    def ambiguity(self, directions: Collection[Direction], target_links: Ints | None = None) -> int:
        joint = self._joint
        links, on_own_loop = joint.links(target_links)
        equal = joint.bridges(equivalences(directions))
        group = components(np.concatenate([links[on_own_loop], equal, equal[:, ::-1]]), joint.size)
        distinct = np.unique(self._names * joint.size + group[self._owners])
        return int(np.count_nonzero(np.bincount(distinct // max(joint.size, 1)) > 1))
