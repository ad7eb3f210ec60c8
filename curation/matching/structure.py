"""How far the terms around two terms are mapped to each other."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from curation.matching.arrays import Numbers, Scores, capped, cells, entries, matrix, unpack
from curation.model import Ontology

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_MOST_NEAR = 40
_PAIRS_AT_ONCE = 20_000


class Graph:
    """Is-a and part-of together, as sparse matrices. Get it by `ontology.derived(Graph)`."""

    def __init__(self, ontology: Ontology) -> None:
        edges = np.concatenate([ontology.is_a, ontology.part_of])
        edges = edges[edges[:, 0] != edges[:, 1]]
        self.up = matrix(edges[:, 0], edges[:, 1], (len(ontology.iris),) * 2)
        self.down = self.up.T.tocsr()

    @cached_property
    def near_above(self) -> "csr_array":
        """Parents and grandparents."""
        return capped(self.up + self.up @ _narrow(self.up))

    @cached_property
    def above(self) -> "csr_array":
        """Ancestors up to four steps away."""
        return capped(self.near_above + _narrow(self.near_above) @ _narrow(self.near_above))


def related(ontology):
    from curation.matching.properties import ends
    from curation.model.axioms import entities
    rows = [ontology.axioms.existentials[:, [0, 2]]]
    e = ontology.derived(ends)
    more = []
    for p in ontology.properties.tolist():
        d, r = e.get((p, 0), []), e.get((p, 1), [])
        more += [(p, c) for c in d + r] + [(a, b) for a in d for b in r] + [(b, a) for a in d for b in r]
    for op, *operands in ontology.axioms.others:
        if op in ("SubClassOf", "EquivalentClasses"):
            for o in operands:
                if isinstance(o, int):
                    more += [(o, c) for x in operands if isinstance(x, tuple) for c in entities(x)]
    rows = np.concatenate([*rows, np.array(more, np.int32).reshape(-1, 2)])
    rows = rows[ontology.kinds[rows[:, 1]] & 1 > 0]
    return matrix(rows[:, 0], rows[:, 1], (len(ontology.iris),) * 2)


def agreement(mine: "csr_array", theirs: "csr_array", anchors: "csr_array", pairs: Numbers) -> tuple[Scores, ...]:
    """For each pair: the neighbours of the subject that are mapped to one of the object's, and each side's mapped."""
    subjects, objects = unpack(pairs)
    reached = capped(mine @ anchors)
    theirs = theirs.multiply(anchors.sum(axis=0) > 0).tocsr()
    theirs.eliminate_zeros()
    sizes = np.diff(reached.indptr)[subjects], np.diff(theirs.indptr)[objects]
    shared = np.zeros(len(pairs))
    # Walking the shorter list keeps a class with thousands of children cheap.
    for chosen, short, long, near, far in (
        (sizes[0] <= sizes[1], reached, theirs, subjects, objects),
        (sizes[0] > sizes[1], theirs, reached, objects, subjects),
    ):
        places = np.flatnonzero(chosen)
        for start in range(0, len(places), _PAIRS_AT_ONCE):
            some = places[start : start + _PAIRS_AT_ONCE]
            rows, columns, _ = entries(short[near[some]])
            shared[some] = np.bincount(rows, cells(long, far[some][rows], columns) > 0, len(some))
    return shared, sizes[0].astype(float), sizes[1].astype(float)


def _narrow(links: "csr_array") -> "csr_array":
    """Without the rows of terms that have very many links, which would multiply."""
    kept: csr_array = links.multiply((np.diff(links.indptr) <= _MOST_NEAR)[:, None]).tocsr()
    kept.eliminate_zeros()
    return kept
