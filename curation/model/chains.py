"""Chains of exact matches: the groups of terms that they make equal, and the paths along which they do.

A chain that joins two terms of one vocabulary is a collision, and so is one that joins two that a person holds apart.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import TypeVar

from curation.model.mapping import Direction, Mapping
from curation.model.ontologies import Ontologies

T = TypeVar("T")
Partners = Callable[[str], Iterable[str]]
"""The terms that a term is said to be the same as, in an order that is the same in every run."""


def exact_partners(directions: Collection[Direction]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for sub, sup in sorted(directions):
        if (sup, sub) in directions:
            found.setdefault(sub, []).append(sup)
    return found


def reached(start: T, partners: Callable[[T], Iterable[T]]) -> dict[T, T]:
    """The group of `start`, nearest first, each term with the one before it on a shortest path."""
    came_from = {start: start}
    for term in (order := [start]):
        for other in partners(term):
            if other not in came_from:
                came_from[other] = term
                order.append(other)
    return came_from


def path_to(end: T, came_from: dict[T, T]) -> list[T]:
    path = [end]
    while came_from[path[-1]] != path[-1]:
        path.append(came_from[path[-1]])
    return path[::-1]


def groups(terms: Iterable[str], partners: Partners) -> Iterator[list[str]]:
    """The group of each of these terms, sorted, and each group once."""
    seen: set[str] = set()
    for term in terms:
        if term not in seen:
            seen.update(group := reached(term, partners))
            yield sorted(group)


class Apart:
    """The terms that no chain should join: any two of one vocabulary, and the two of each `denied` pair.

    Between two ontologies, one-to-many groups say all there is. Only the groups that reach a third vocabulary can
    collide there, and `among` has their terms.
    """

    def __init__(
        self, ontologies: Ontologies, denied: Iterable[tuple[str, str]] = (), among: frozenset[str] | None = None
    ) -> None:
        self.ontologies, self.denied, self.among = ontologies, frozenset(denied), among
        self._denied_of: dict[str, list[tuple[str, str]]] = {}
        for pair in sorted(self.denied):
            for iri in pair:
                self._denied_of.setdefault(iri, []).append(pair)

    def within(self, group: Collection[str]) -> list[list[str]]:
        """The terms of a group that share a vocabulary, for each that has several; and then its denied pairs."""
        found: dict[str, list[str]] = {}
        group = group if self.among is None else [iri for iri in group if iri in self.among]
        for iri in group:
            found.setdefault(self.ontologies.vocabulary(iri), []).append(iri)
        return [*(terms for terms in found.values() if len(terms) > 1), *self.denied_within(group)]

    def marks(self, iri: str) -> list[object]:
        """Two terms are to be kept apart if they have one of these in common. Each has at least one."""
        if self.among is not None and iri not in self.among:
            return [(iri,)]
        return [self.ontologies.vocabulary(iri), *self._denied_of.get(iri, ())]

    def denied_within(self, group: Collection[str]) -> list[list[str]]:
        members = set(group) if self.denied else ()
        pairs = (pair for iri in group for pair in self._denied_of.get(iri, ()) if pair[0] == iri)
        return [[*pair] for pair in pairs if pair[1] in members]


class Allowed:
    """Groups of terms that a person holds to be the same, though some are of one ontology."""

    def __init__(self, groups: Iterable[Iterable[str]] = ()) -> None:
        self.groups = frozenset(map(frozenset, groups))
        self._holding: dict[str, list[frozenset[str]]] = {}
        for group in self.groups:
            for iri in group:
                self._holding.setdefault(iri, []).append(group)

    def covers(self, terms: Collection[str]) -> bool:
        """Whether each two of the terms are in one group."""
        return bool(terms) and all(frozenset().union(*self._holding.get(iri, ())).issuperset(terms) for iri in terms)


def directions_along(path: Sequence[str]) -> tuple[Direction, ...]:
    return tuple(Direction(*ends) for link in pairwise(path) for ends in (link, link[::-1]))


class Chains:
    """The groups that some directions make."""

    def __init__(self, apart: Apart, directions: Collection[Direction]) -> None:
        self._apart, self._partners = apart, exact_partners(directions)

    def would_collide(self, mapping: Mapping) -> bool:
        """Whether it would join two groups with terms that are to stay apart."""
        if len(mapping.directions) < 2:
            return False
        one, other = (reached(iri, lambda term: self._partners.get(term, ())) for iri in mapping.pair)
        joined = self._apart.within([*one, *other]) if mapping.subject not in other else ()
        return any(not one.keys().isdisjoint(same) and not other.keys().isdisjoint(same) for same in joined)
