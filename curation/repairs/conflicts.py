"""The lazy search that every repair shares: find some conflicts, hit them, and look again.

Listing all conflicts is exponential, and is never needed. A set that hits the known conflicts as cheaply as possible,
and after which no other shows, is the cheapest for all of them. Likewise a set from which the known conflicts let no
item be spared is minimal, and this holds even when the conflicts themselves are not.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Generic, TypeVar

from curation.logic import Derivation, Reasoner, Step
from curation.model import Axiom, Direction
from curation.model.errors import RepairError
from curation.model.progress import Stage
from curation.repairs import hitting
from curation.repairs.hitting import Hit
from curation.violations import Entailment
from curation.violations.incoherence import with_equivalents

T = TypeVar("T", bound=Direction | Axiom)

Goal = Sequence[Entailment] | Sequence[Direction]
"""Entailments that must not all hold, or mapping directions that must not all stay."""

_ROUNDS = 40
_AXIOMS_REVISITED = 400_000
"""A round costs more in a larger theory, so that gets fewer."""


class Unmendable(RepairError):
    """`goal` holds, in `reasoner`, through things of which none may be removed."""

    def __init__(self, goal: Goal, reasoner: Reasoner, directions: Collection[Direction]) -> None:
        super().__init__("nothing that causes the violation may be removed")
        self.goal, self.reasoner, self.directions = goal, reasoner, frozenset(directions)


def incoherence(reasoner: Reasoner) -> list[Goal]:
    """The goals of coherence: no root of a clash is unsatisfiable, and an OWL 2 DL reasoner accepts the merge."""
    refused: list[Goal] = [sorted(directions) for directions in reasoner.outside_owl_dl()]
    return [*((Entailment(iri),) for iri in with_equivalents(reasoner, reasoner.some_roots())), *refused]


def _derive(reasoner: Reasoner, link: Entailment | Direction) -> Derivation | None:
    if not isinstance(link, Direction):
        return reasoner.derive(*link)
    step = Step("stated", link.sub, (link.sub,), link.sup, link)
    return Derivation(*link, (step,)) if link in reasoner.directions else None


class Search(Generic[T]):
    """Finds what to remove from `reasoner` so that no goal holds.

    `goals` lists, for a snapshot, those that may hold in it. `removable` gives the things that may go from a
    derivation. `conflicts` keeps what was found, each with its goal; those of an earlier search may be put there first.
    """

    def __init__(
        self,
        reasoner: Reasoner,
        goals: Callable[[Reasoner], Iterable[Goal]],
        removable: Callable[[Derivation], Iterable[T]],
        cost: Callable[[T], float],
    ) -> None:
        self.reasoner, self.cost = reasoner, cost
        self.conflicts: dict[frozenset[T], Goal] = {}
        self._goals, self._removable = goals, removable
        self._dropped: frozenset[T] = frozenset()
        self._snapshot = reasoner
        self._safe: frozenset[T] | None = None

    def without(self, dropped: frozenset[T]) -> Reasoner:
        """The snapshot less `dropped`, made from the last one, which seldom differs by much."""
        if dropped != self._dropped:
            back, gone = sorted(self._dropped - dropped, key=str), sorted(dropped - self._dropped, key=str)
            self._snapshot = self._snapshot.changed(add=back, remove=gone) if dropped else self.reasoner
            self._dropped = dropped
        return self._snapshot

    def narrowed(self, dropped: frozenset[T], goals: Sequence[Goal], cost: Callable[[T], float]) -> "Search[T]":
        """A search for these goals alone, in the snapshot less `dropped`."""
        return Search(self.without(dropped), lambda _: goals, self._removable, cost)

    def look(self, dropped: frozenset[T]) -> list[frozenset[T]]:
        """Some of the conflicts that are left without `dropped`; none only if there are none."""
        if dropped == self._safe:
            return []
        snapshot = self.without(dropped)
        found: dict[frozenset[T], Goal] = {}
        with Stage("Finding conflicts") as stage:
            for goal in self._goals(snapshot):
                stage.advance()
                derivations = [proof for link in goal if (proof := _derive(snapshot, link)) is not None]
                if len(derivations) < len(goal):
                    continue
                conflict = frozenset(item for proof in derivations for item in self._removable(proof))
                if not conflict:
                    raise Unmendable(goal, snapshot, [used for proof in derivations for used in proof.directions])
                found.setdefault(conflict, goal)
        if not found:
            self._safe = dropped
        kept = hitting.smallest(found)
        for conflict in kept:
            self.conflicts.setdefault(conflict, found[conflict])
        return kept

    def cheapest(self, conflicts: Collection[frozenset[T]]) -> Hit[T]:
        return hitting.cheapest(conflicts, self.cost)

    def settle(self, pick: Callable[[Collection[frozenset[T]]], Hit[T]]) -> Hit[T]:
        """What `pick` makes of the conflicts, once it has seen enough of them to leave none."""
        best: frozenset[T] | None = None
        for _ in range(min(_ROUNDS, 1 + _AXIOMS_REVISITED // len(self.reasoner.theory.stated))):
            hit = pick(self.conflicts)
            dropped = self.extend(hit.items, pick)
            if dropped == hit.items:
                return hit
            best = dropped if best is None else min(best, dropped, key=self.total)
        return Hit(self.put_back(best or dropped), False)

    def extend(self, dropped: frozenset[T], pick: Callable[[Collection[frozenset[T]]], Hit[T]]) -> frozenset[T]:
        """`dropped`, and as much more as it takes."""
        while fresh := self.look(dropped):
            dropped |= pick(fresh).items
        return dropped

    def put_back(self, dropped: frozenset[T]) -> frozenset[T]:
        """`dropped`, which leaves no conflict, less all that need not have gone; the dearest is tried first."""

        def again(conflicts: Collection[frozenset[T]]) -> Hit[T]:
            return self.cheapest([conflict & dropped for conflict in conflicts])

        while True:
            dearest_first = sorted(dropped, key=lambda item: (-self.cost(item), str(item)))
            fewer = frozenset(hitting.needed(dearest_first, self.conflicts))
            if fewer == dropped:
                return dropped
            # Each turn spares an item, or finds the conflict that proves one needed.
            dropped = self.extend(fewer, again)

    def is_cheapest(self, dropped: frozenset[T]) -> bool:
        """Whether the known conflicts prove that nothing cheaper than `dropped` would do."""
        least = self.cheapest(self.conflicts)
        return least.optimal and self.total(least.items) >= self.total(dropped)

    def total(self, items: Iterable[T]) -> float:
        return round(sum(sorted(map(self.cost, items))), 9)

    def alternatives(self, limit: int) -> tuple[list[frozenset[T]], bool]:
        """Up to `limit` minimal sets to remove, cheapest first, and whether those are all that there are."""
        found = [self.settle(self.cheapest).items]
        for _ in range(_ROUNDS + 4 * limit):
            hit = hitting.next_cheapest(self.conflicts, self.cost, found)
            if hit is None or hit.items in found:
                return found, True
            if len(found) == limit:
                break
            if self.extend(hit.items, self.cheapest) == hit.items:
                found.append(hit.items)
        return found, False
