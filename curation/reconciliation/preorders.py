"""The paper's three preorders on sets of members, in one form.

Each member has one or more *places* in a hierarchy: itself under inclusion and links, and its most specific classes
under classes. A member is below a set when each of its places lies at or under a place of that set.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from pyroaring import BitMap

from curation.model.columns import Adjacency, Ints
from curation.model.progress import track

Members = tuple[int, ...]
"""A set of members, sorted. The empty one stands for Δ: not specified."""


class Standing(NamedTuple):
    """How one set of members stands to another."""

    below: bool
    above: bool
    similarity: float
    """1 if either is below the other, else the share of their members that are matched."""


class Closure:
    """Everything that each node reaches along some edges, worked out when first asked for. Cycles are allowed."""

    def __init__(self, edges: Ints, size: int) -> None:
        self._next = Adjacency(edges, size)
        self._known: dict[int, BitMap] = {}

    def __getitem__(self, start: int) -> BitMap:
        if start not in self._known:
            reached, waiting = BitMap([start]), [start]
            while waiting:
                for node in self._next[waiting.pop()]:
                    if node in reached:
                        continue
                    if node in self._known:
                        reached |= self._known[node]
                    else:
                        reached.add(node)
                        waiting.append(node)
            self._known[start] = reached
        return self._known[start]

    def of_all(self, starts: Iterable[int]) -> BitMap:
        return union(self[start] for start in starts)


@dataclass(frozen=True)
class Preorder:
    places: dict[int, tuple[int, ...]]
    """Of each member."""
    above: dict[int, BitMap]
    """For each place, the places at or above it."""
    _places_of: dict[Members, BitMap] = field(default_factory=dict, repr=False, compare=False)

    def places_of(self, members: Members) -> BitMap:
        found = self._places_of.get(members)
        if found is None:
            found = self._places_of[members] = BitMap(place for member in members for place in self.places[member])
        return found

    def unmatched(self, members: Members, others: Members) -> list[int]:
        """The paper's semantic set difference: those of `members` that keep it from being below `others`."""
        theirs, above = self.places_of(others), self.above
        found = []
        for member in members:
            for place in self.places[member]:
                if not above[place].intersect(theirs):
                    found.append(member)
                    break
        return found

    def standing(self, members: Members, others: Members) -> Standing:
        """Everything is below Δ, and Δ is below nothing else."""
        if members == others or not members or not others:
            return Standing(members == others or not others, members == others or not members, 1.0)
        ours, theirs = len(self.unmatched(members, others)), len(self.unmatched(others, members))
        if not ours or not theirs:
            return Standing(not ours, not theirs, 1.0)
        total = len({*members, *others})
        # One division, so that 7 of 10 is exactly the 0.7 that a user types.
        return Standing(False, False, (total - ours - theirs) / total)


def by_links(members: BitMap, edges: Ints, size: int) -> Preorder:
    """The preorder of a reflexive, transitive predicate. With no edges it is inclusion."""
    closure = Closure(edges, size)
    above = {member: closure[member] & members for member in track(members, "Ordering members")}
    return Preorder({member: (member,) for member in members}, above)


def by_classes(members: BitMap, instances: Ints, edges: Ints, counted: BitMap, size: int) -> Preorder:
    """The preorder of most specific classes, among those that are `counted`.

    `instances` are rows of (member, class). A member with no such class is comparable only to itself, so it gets a
    place of its own, past the numbers of the nodes.
    """
    closure, stated = Closure(edges, size), Adjacency(instances, size)
    most_specific: dict[tuple[int, ...], tuple[int, ...]] = {}
    places = {}
    for member in track(members, "Ordering members"):
        key = tuple(stated[member])
        if key not in most_specific:
            most_specific[key] = _lowest(closure.of_all(key) & counted, closure)
        places[member] = most_specific[key] or (size + member,)
    used = BitMap(place for own in places.values() for place in own)
    return Preorder(places, {place: closure[place] & used if place < size else BitMap([place]) for place in used})


def union(bitmaps: Iterable[BitMap]) -> BitMap:
    """The result may be one of the bitmaps itself, so it is not to be changed."""
    filled = [bitmap for bitmap in bitmaps if bitmap]
    return filled[0] if len(filled) == 1 else BitMap.union(BitMap(), *filled)


def stacked(edges: Iterable[Ints]) -> Ints:
    return np.concatenate([np.empty((0, 2), np.int32), *edges])


def _lowest(classes: BitMap, closure: Closure) -> tuple[int, ...]:
    """The classes with none of the others strictly under them; one stands for those that are equivalent."""
    lowest, covered = [], BitMap()
    # A class has more ancestors than any class strictly above it.
    for candidate in sorted(classes, key=lambda node: -len(closure[node])):
        if candidate not in covered:
            lowest.append(candidate)
            covered |= closure[candidate]
    return tuple(lowest)
