"""Loops in the stated hierarchy of two linked ontologies.

An equivalence alone is no loop, nor is one that an ontology already had. A loop is new when it takes in an is-a link
that lay on none in its own ontology. Loops that touch each other count as one.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from curation.logic import Reasoner
from curation.model import Alignment, Direction, Ontology
from curation.model.columns import Adjacency, Ints
from curation.violations.kinds import ViolationKind
from curation.violations.violation import Violation


class Loop(NamedTuple):
    terms: tuple[str, ...]
    """A shortest way round, each term directly below the next, and the last below the first."""
    links: int
    """How many is-a links are caught in this loop and in those that touch it."""


def find(alignment: Alignment, reasoner: Reasoner) -> Iterator[Violation]:
    for loop in JointHierarchy(*alignment.ontologies).new_loops(alignment.directions):
        yield Violation(ViolationKind.CYCLE, alignment, reasoner, loop.terms, count=loop.links)


class JointHierarchy:
    """The entities of several ontologies under one numbering, the first one's first. A shared IRI has one number.

    Where a method takes `target_links`, they stand in for the last ontology's own is-a rows.
    """

    def __init__(self, *ontologies: Ontology) -> None:
        self._ontologies, self._iris = ontologies, [iri for one in ontologies for iri in one.iris]
        self.size = len(self._iris)
        self._numbers = dict(zip(reversed(self._iris), reversed(range(self.size)), strict=True))
        self._places = [np.fromiter(map(self._numbers.get, one.iris), np.int32, len(one.iris)) for one in ontologies]
        self.target_numbers: Ints = self._places[-1]

    def links(self, target_links: Ints | None = None) -> tuple[Ints, NDArray[np.bool_]]:
        """Rows of (child, parent), and for each whether it is on a loop that one of the ontologies has alone."""
        stated = [one.is_a for one in self._ontologies]
        stated[-1] = stated[-1] if target_links is None else target_links
        links = np.concatenate([numbers[rows] for numbers, rows in zip(self._places, stated, strict=True)])
        on_own_loop = np.zeros(len(links), bool)
        for ontology, numbers in zip(self._ontologies, self._places, strict=True):
            component = np.arange(self.size, 2 * self.size, dtype=np.int32)
            component[numbers] = ontology.derived(_own_loops)
            on_own_loop |= _within(component, links)
        return links, on_own_loop

    def bridges(self, directions: Iterable[Direction]) -> Ints:
        """Rows of (sub, sup), less those with a term that no ontology has."""
        rows = np.fromiter((self._numbers.get(iri, -1) for pair in directions for iri in pair), np.int32).reshape(-1, 2)
        known: Ints = rows[(rows >= 0).all(axis=1)]
        return known

    def new_loops(self, directions: Iterable[Direction], target_links: Ints | None = None) -> list[Loop]:
        links, on_own_loop = self.links(target_links)
        edges = np.concatenate([links, self.bridges(directions)])
        component = components(edges, self.size)
        caught = links[_within(component, links) & ~on_own_loop]
        if not len(caught):
            return []
        above = Adjacency(edges[_within(component, edges)], self.size)
        _, firsts, counts = np.unique(component[caught[:, 0]], return_index=True, return_counts=True)
        return [
            Loop(tuple(map(self._iri, _way_round(int(caught[first, 0]), int(caught[first, 1]), above))), links_caught)
            for first, links_caught in sorted(zip(firsts.tolist(), counts.tolist(), strict=True))
        ]

    def _iri(self, number: int) -> str:
        return self._iris[number]


def components(edges: Ints, size: int) -> Ints:
    """For each node, the number of its strongly connected component."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    graph = csr_array((np.ones(len(edges), bool), (edges[:, 0], edges[:, 1])), shape=(size, size))
    return connected_components(graph, connection="strong")[1].astype(np.int32)


def _own_loops(ontology: Ontology) -> Ints:
    return components(ontology.is_a, len(ontology.iris))


def _within(component: Ints, edges: Ints) -> NDArray[np.bool_]:
    return np.equal(component[edges[:, 0]], component[edges[:, 1]])


def _way_round(child: int, parent: int, above: Adjacency) -> list[int]:
    came_from = {parent: parent}
    for term in (order := [parent]):
        if child in came_from:
            break
        for upper in above[term]:
            if upper not in came_from:
                came_from[upper] = term
                order.append(upper)
    back = [child]
    while back[-1] != parent:
        back.append(came_from[back[-1]])
    return [child, *back[:0:-1]]
