"""The is-a links of the new ontology, each with the axiom that states it."""

from collections.abc import Iterable

import numpy as np

from curation.model import Axiom, Direction, Ontology
from curation.model.axioms import Tree, necessary_parts
from curation.model.columns import Ints, Kind

_INCLUSIONS = {
    "SubClassOf": int(Kind.CLASS),
    "SubObjectPropertyOf": int(Kind.OBJECT_PROPERTY),
    "SubDataPropertyOf": int(Kind.DATA_PROPERTY),
}


def as_axiom(direction: Direction, kb: Ontology, new: Ontology) -> Tree | None:
    """What the direction says in OWL; None unless its ends are two classes, or two properties of one kind."""
    sub, sup = (int(side.kinds[side.numbers[iri]]) for iri in direction for side in [kb if iri in kb.numbers else new])
    return next(((operator, *direction) for operator, kind in _INCLUSIONS.items() if sub & sup & kind), None)


class Links:
    def __init__(self, ontology: Ontology) -> None:
        self._ontology, axioms = ontology, ontology.axioms
        first = len(axioms) - len(axioms.others)
        complex_rows = [
            (subject, part, number)
            for number, tree in enumerate(axioms.others, first)
            for subject, part in necessary_parts(tree)
            if not isinstance(part, tuple)
        ]
        simple_rows = np.column_stack([axioms.subclasses, np.arange(len(axioms.subclasses), dtype=np.int32)])
        rows = np.concatenate([simple_rows, np.array(complex_rows, np.int32).reshape(-1, 3)])
        rows = rows[(rows[:, 0] != rows[:, 1]) & ~(ontology.kinds[rows[:, :2]] & Kind.BUILT_IN).any(axis=1)]
        self._rows: Ints = rows[np.argsort(rows[:, 0], kind="stable")]
        self._starts = self._rows[:, 0].searchsorted(np.arange(len(ontology.iris) + 1)).tolist()

    def above(self, child: int) -> list[list[int]]:
        """Each parent, with the number of an axiom that says so."""
        found: list[list[int]] = self._rows[self._starts[child] : self._starts[child + 1], 1:].tolist()
        return found

    def edited(self, dropped: Iterable[int], added: Iterable[Axiom]) -> Ints:
        """Rows of (child, parent), less those of the axioms with these numbers, and with those of some new ones."""
        numbers = self._ontology.numbers
        pairs = (pair for axiom in added for pair in necessary_parts(axiom.tree) if not isinstance(pair[1], tuple))
        new = np.array([(numbers[child], numbers[parent]) for child, parent in pairs], np.int32).reshape(-1, 2)
        return np.concatenate([self._rows[~np.isin(self._rows[:, 2], list(dropped)), :2], new])
