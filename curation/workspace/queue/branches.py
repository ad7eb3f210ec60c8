"""An ontology's branches: a term with all its kinds and parts."""

from typing import TYPE_CHECKING

import numpy as np

from curation.model import Ontology, Term
from curation.workspace.decisions.catalogue import Flags

if TYPE_CHECKING:
    from scipy.sparse import csr_array


def downward(ontology: Ontology) -> "csr_array":
    """A row for each entity, with its children and parts. One more row and column stand for absent terms."""
    from scipy.sparse import csr_array

    edges, size = np.concatenate([ontology.is_a, ontology.part_of]), len(ontology.iris) + 1
    return csr_array((np.ones(len(edges)), (edges[:, 1], edges[:, 0])), (size, size))


def branch_flags(term: Term) -> Flags:
    """For each row of `downward`, whether it lies in the term's branch."""
    from scipy.sparse.csgraph import breadth_first_order

    graph = term.ontology.derived(downward)
    inside = np.zeros(graph.shape[0], bool)
    inside[breadth_first_order(graph, term.number, return_predecessors=False)] = True
    return inside


def below(ontology: Ontology, term: Term | None) -> list[Term]:
    """The live classes just under `term`. With none: the top classes, past any that stands alone at the top."""
    graph, classes = ontology.derived(downward), ontology.classes
    if term is not None:
        numbers = np.intersect1d(graph.indices[graph.indptr[term.number] : graph.indptr[term.number + 1]], classes)
        return [Term(ontology, number) for number in numbers.tolist()]
    tops = [Term(ontology, number) for number in np.setdiff1d(classes, graph[classes].indices).tolist()]
    passed: set[Term] = set()
    while len(tops) == 1 and tops[0] not in passed and (lower := below(ontology, tops[0])):
        passed.add(tops[0])
        tops = lower
    return tops
