"""Loops in the stated hierarchy of two linked ontologies.

An equivalence alone is no loop, nor is one that an ontology already had. A loop is new when it takes in an is-a link
that lay on none in its own ontology. Loops that touch each other count as one.
"""

from collections.abc import Collection, Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from curation.model import Alignment, Direction, Ontology
from curation.model.chains import path_to, reached
from curation.model.columns import Adjacency, Ints
from curation.violations.consequence import Found

_FEW_TERMS = 200


class Loop(NamedTuple):
    terms: tuple[str, ...]
    """A shortest way round, each term directly below the next, and the last below the first."""
    links: int
    """How many is-a links are caught in this loop and in those that touch it."""


def around(alignment: Alignment, starts: Collection[str]) -> tuple[Collection[str], Found]:
    """A loop through a term runs only through terms above it."""
    ontologies, directions = alignment.ontologies, list[Direction]()
    known = ontologies[0].derived(_joint_hierarchies)
    if ontologies not in known:
        known.clear()
        known[ontologies] = JointHierarchy(*ontologies)
    if len(starts) > _FEW_TERMS:
        loops = known[ontologies].new_loops(alignment.directions)
        return known[ontologies].numbers, {loop.terms: (None, loop.links) for loop in loops}
    seen = set(starts)
    for iri in (queue := list(starts)):
        directions += (own := [way for row in alignment.involving(iri) for way in row.directions if way.sub == iri])
        parents = (one.iris[n] for one in ontologies if iri in one.numbers for n in one.parents[one.numbers[iri]])
        queue += (new := {*parents, *(way.sup for way in own)} - seen)
        seen |= new
    return seen, {loop.terms: (None, loop.links) for loop in known[ontologies].new_loops(directions, below=seen)}


def _joint_hierarchies(_: Ontology) -> "dict[tuple[Ontology, ...], JointHierarchy]":
    return {}


class JointHierarchy:
    """The entities of several ontologies under one numbering, the first one's first. A shared IRI has one number.

    Where a method takes `target_links`, they stand in for the last ontology's own is-a rows.
    """

    def __init__(self, *ontologies: Ontology) -> None:
        self._ontologies, self._iris = ontologies, [iri for one in ontologies for iri in one.iris]
        self.size = len(self._iris)
        self.numbers = dict(zip(reversed(self._iris), reversed(range(self.size)), strict=True))
        self._places = [np.fromiter(map(self.numbers.get, one.iris), np.int32, len(one.iris)) for one in ontologies]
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
        rows = np.fromiter((self.numbers.get(iri, -1) for pair in directions for iri in pair), np.int32).reshape(-1, 2)
        known: Ints = rows[(rows >= 0).all(axis=1)]
        return known

    def new_loops(
        self, directions: Iterable[Direction], target_links: Ints | None = None, below: Iterable[str] | None = None
    ) -> list[Loop]:
        """With `below`, only through the links that start at those terms."""
        links, on_own_loop = self._stated if target_links is None else self.links(target_links)
        if below is not None:
            kept = np.isin(links[:, 0], [self.numbers.get(iri, -1) for iri in below])
            links, on_own_loop = links[kept], on_own_loop[kept]
        edges = np.concatenate([links, self.bridges(directions)])
        component = components(edges, self.size)
        caught = links[_within(component, links) & ~on_own_loop]
        if not len(caught):
            return []
        above = Adjacency(edges[_within(component, edges)], self.size)
        _, firsts, counts = np.unique(component[caught[:, 0]], return_index=True, return_counts=True)
        loops = []
        for first, count in sorted(zip(firsts.tolist(), counts.tolist(), strict=True)):
            child, parent = caught[first].tolist()
            way_back = path_to(child, reached(parent, above.__getitem__))
            loops.append(Loop(tuple(self._iris[term] for term in (child, *way_back[:-1])), count))
        return loops

    @cached_property
    def _stated(self) -> tuple[Ints, NDArray[np.bool_]]:
        return self.links()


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
