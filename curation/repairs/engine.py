"""The one conflict engine: find some conflicts, hit them, and look again.

Listing all conflicts takes exponential time, and is never needed. If the cheapest set that hits the known conflicts
leaves no other conflict, it is the cheapest for all of them.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from typing import Generic, TypeVar

from curation.logic import Reasoner
from curation.model.errors import RepairError
from curation.repairs import hitting
from curation.repairs.conflict import OUTSIDE_OWL_DL, Conflict, Item, holding, resolve, unsatisfiable
from curation.repairs.put_back import put_back
from curation.violations.incoherence import with_equivalents

T = TypeVar("T", bound=Item)

Unwanted = Callable[[Reasoner], Sequence[Conflict]]
"""Gives some of the conflicts in a snapshot, and at least one if there are any."""

_FIRST_GOALS = 20
_CONFLICTS_A_PLAN, _CONFLICTS_REVISITED = 20, 20_000
_ROUNDS = 40


class Unmendable(RepairError):
    """`conflict` holds, in `reasoner`, through things of which none may be removed."""

    def __init__(self, conflict: Conflict, reasoner: Reasoner) -> None:
        super().__init__("nothing that causes the violation may be removed")
        self.conflict, self.reasoner = conflict, reasoner


def incoherence(reasoner: Reasoner) -> list[Conflict]:
    """Mappings that make the root of a clash unsatisfiable, or make an OWL 2 DL reasoner refuse the merge."""
    roots = map(unsatisfiable, with_equivalents(reasoner, reasoner.root_causes()))
    return _of_directions(holding(roots, reasoner)) + outside_owl_dl(reasoner)


def outside_owl_dl(reasoner: Reasoner) -> list[Conflict]:
    return [Conflict(OUTSIDE_OWL_DL, (), tuple(sorted(directions))) for directions in reasoner.outside_owl_dl()]


def _of_directions(conflicts: list[Conflict]) -> list[Conflict]:
    return [replace(one, items=tuple(sorted(one.directions))) for one in conflicts]


class Search(Generic[T]):
    """Finds what to remove from `reasoner`, as cheaply as it can, so that nothing unwanted is left.

    `removable` gives those of a conflict's items that may go. `conflicts` keeps what was found, by those items.
    """

    def __init__(
        self,
        reasoner: Reasoner,
        unwanted: Unwanted,
        removable: Callable[[Sequence[Item]], Iterable[T]],
        cost: Callable[[T], float],
    ) -> None:
        self.reasoner, self.unwanted, self.cost, self._removable = reasoner, unwanted, cost, removable
        self.conflicts: dict[frozenset[T], Conflict] = {}
        self.cheapest = hitting.Solver(cost).cheapest
        self._seen: dict[frozenset[T], list[frozenset[T]]] = {}

    def without(self, dropped: frozenset[T]) -> Reasoner:
        return self.reasoner.changed(remove=dropped)

    def find(self, dropped: frozenset[T]) -> Sequence[Conflict]:
        return self.unwanted(self.without(dropped))

    def narrowed(self, dropped: frozenset[T], goals: Sequence[Conflict]) -> "Search[T]":
        """A search among directions for these violations alone, in the snapshot less `dropped`."""

        def unwanted(reasoner: Reasoner) -> list[Conflict]:
            # Thousands of goals often share one cause, so a look takes no more of them than were needed so far.
            return _of_directions(holding(goals, reasoner, _FIRST_GOALS + len(narrow.conflicts)))

        narrow = Search(self.without(dropped), unwanted, self._removable, self.cost)
        return narrow

    def look(self, dropped: frozenset[T]) -> list[frozenset[T]]:
        """Some of the conflicts that are left without `dropped`; none only if there are none."""
        if dropped not in self._seen:
            found: dict[frozenset[T], Conflict] = {}
            for conflict in self.find(dropped):
                if not (items := frozenset(self._removable(conflict.items))):
                    raise Unmendable(conflict, self.without(dropped))
                found.setdefault(items, conflict)
            self._seen[dropped] = hitting.smallest(found)
            for items in self._seen[dropped]:
                self.conflicts.setdefault(items, found[items])
        return self._seen[dropped]

    def settle(self, pick: Callable[[Collection[frozenset[T]]], frozenset[T]] | None = None) -> frozenset[T]:
        """A set whose removal leaves no conflict. `pick` hits the known conflicts, by default as cheaply as it can."""
        tried = []
        for _ in range(_ROUNDS):
            hit = pick(self.conflicts) if pick else self.cheapest(self.conflicts).items
            tried.append(self.extend(hit, pick))
            if tried[-1] == hit:
                return hit
            if len(self.conflicts) * len(tried) > _CONFLICTS_REVISITED:
                break
        return self.put_back(min(tried, key=lambda items: round(sum(sorted(map(self.cost, items))), 9)))

    def extend(
        self, dropped: frozenset[T], pick: Callable[[Collection[frozenset[T]]], frozenset[T]] | None = None
    ) -> frozenset[T]:
        """`dropped`, with as much more as it takes to leave no conflict."""
        gone = set(dropped)

        def hit(_: object) -> None:
            new = self.look(frozenset(gone))
            gone.update(pick(new) if pick else self.cheapest(new).items)

        resolve(lambda: self._left(gone), hit)
        return frozenset(gone)

    def put_back(self, dropped: frozenset[T]) -> frozenset[T]:
        """`dropped`, which leaves no conflict, less all that need not have gone; the dearest is tried first."""
        candidates = ([item] for item in sorted(dropped, key=lambda item: (-self.cost(item), str(item))))
        out = put_back(candidates, self.conflicts.values(), lambda out: self._left(dropped.intersection(out)))
        return dropped.intersection(out)

    def _left(self, dropped: Iterable[T]) -> list[Conflict]:
        return [self.conflicts[items] for items in self.look(frozenset(dropped))]

    def alternatives(self, limit: int, first: frozenset[T] | None = None) -> tuple[list[frozenset[T]], bool]:
        """Up to `limit` minimal sets to remove, cheapest first after `first`, and whether those are all there are."""
        found = [self.settle() if first is None else first]
        for _ in range(_ROUNDS + 8 * limit):
            hit = hitting.next_cheapest(self.conflicts, self.cost, found)
            if hit is None or hit.items in found:
                return found, True
            if len(found) == limit or len(self.conflicts) > _CONFLICTS_A_PLAN * limit:
                break
            if not self.look(hit.items):
                found.append(hit.items)
        return found, False
