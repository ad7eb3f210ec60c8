"""The stated is-a hierarchy of one ontology, indexed for ancestor and descendant queries."""

from collections.abc import Callable
from functools import cached_property

from pyroaring import BitMap

from curation.model import Ontology
from curation.model.columns import Adjacency


class Hierarchy:
    """Get it as `ontology.derived(Hierarchy)`. Closures are bitmaps of entity numbers, made on first use.

    The bitmaps are shared: do not change them.
    """

    def __init__(self, ontology: Ontology) -> None:
        self._ontology = ontology
        self._above: dict[int, BitMap] = {}
        self._below: dict[int, BitMap] = {}

    def ancestors(self, entity: int) -> BitMap:
        """The entity and everything above it."""
        return _closure(entity, self._ontology.parents, self._above)

    def descendants(self, entity: int) -> BitMap:
        """The entity and everything below it."""
        return _closure(entity, self._ontology.children, self._below)

    def depth(self, entity: int) -> int:
        """The length of the longest path up to a root, whose depth is 0."""
        return self._depths[entity]

    @cached_property
    def order(self) -> list[int]:
        """Every entity, parents first; the members of a cycle are next to each other."""
        return [entity for group in self._groups for entity in group]

    @cached_property
    def _groups(self) -> list[list[int]]:
        return components(range(len(self._ontology.iris)), self._ontology.parents.__getitem__)

    @cached_property
    def _depths(self) -> list[int]:
        depths, parents = [-1] * len(self._ontology.iris), self._ontology.parents
        for group in self._groups:
            depth = 1 + max((depths[parent] for entity in group for parent in parents[entity]), default=-1)
            for entity in group:
                depths[entity] = depth
        return depths


def _closure(start: int, edges: Adjacency, known: dict[int, BitMap]) -> BitMap:
    if start not in known:
        for group in components([start], lambda entity: [other for other in edges[entity] if other not in known]):
            reached = BitMap(group)
            for entity in group:
                for other in edges[entity]:
                    if other not in reached:
                        reached |= known[other]
            known.update(dict.fromkeys(group, reached))
    return known[start]


def components(starts: range | list[int], successors: Callable[[int], list[int]]) -> list[list[int]]:
    """The strongly connected components that `starts` reach, each after all those it leads to (Tarjan)."""
    found: list[list[int]] = []
    finished = 1 << 62
    low: dict[int, int] = {}
    pending: list[int] = []
    for start in starts:
        if start in low:
            continue
        low[start] = 0
        pending.append(start)
        path = [(start, 0, iter(successors(start)))]
        while path:
            node, place, rest = path[-1]
            for other in rest:
                if other not in low:
                    low[other] = len(pending)
                    path.append((other, len(pending), iter(successors(other))))
                    pending.append(other)
                    break
                low[node] = min(low[node], low[other])
            else:
                path.pop()
                if low[node] < place:
                    low[path[-1][0]] = min(low[path[-1][0]], low[node])
                    continue
                found.append(pending[place:])
                del pending[place:]
                for member in found[-1]:
                    low[member] = finished
    return found
