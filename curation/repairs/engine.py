"""The one conflict engine: find some conflicts, hit them, and look again.

Listing all conflicts is exponential, and is never needed. A set that hits the known conflicts as cheaply as possible,
and after which no other shows, is the cheapest for all of them. Likewise a set from which the known conflicts let no
item be spared is minimal, and this holds even when the conflicts themselves are not.

Repair, safe extension and the workspace all run `resolve`. They differ in what is unwanted, and in how they hit it. A
further unwanted thing is one more function from a snapshot to conflicts; `holding` makes one from goals.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import partial
from itertools import islice, starmap
from typing import Any, Generic, NamedTuple, TypeVar

from curation.logic import Reasoner
from curation.model import Axiom, Direction
from curation.model.errors import RepairError
from curation.model.progress import Stage, track
from curation.repairs import hitting
from curation.repairs.hitting import Hit
from curation.violations import Entailment
from curation.violations.incoherence import with_equivalents

Item = Direction | Axiom
"""Something that can be given up: a mapping direction, or an axiom of the last ontology."""
T = TypeVar("T", bound=Item)
C = TypeVar("C")

Goal = Sequence[Entailment] | Sequence[Direction]
"""Entailments that must not all hold, or mapping directions that must not all stay."""


class Conflict(NamedTuple):
    goal: Goal
    items: tuple[Item, ...]
    """With all that cannot be given up, these alone bring the goal about."""


Unwanted = Callable[[Reasoner], Sequence[Conflict]]
"""Some of a snapshot's conflicts; none only if it has none."""

_FIRST_GOALS = 20
_CONFLICTS_A_PLAN, _CONFLICTS_REVISITED = 20, 20_000
_ROUNDS = 40
_HEAVY_ROUNDS = 4
"""Where a round classifies ontologies with heavy properties."""


class Unmendable(RepairError):
    """`goal` holds, in `reasoner`, through things of which none may be removed."""

    def __init__(self, conflict: Conflict, reasoner: Reasoner) -> None:
        super().__init__("nothing that causes the violation may be removed")
        self.goal, self.reasoner = conflict.goal, reasoner
        self.directions = frozenset(item for item in conflict.items if isinstance(item, Direction))


def resolve(look: Callable[[], Sequence[C]], hit: Callable[[Sequence[C]], object]) -> None:
    """Go on until `look` finds no conflict."""
    with Stage("Finding conflicts") as stage:
        while conflicts := look():
            hit(conflicts)
            stage.advance()


def members(reasoner: Reasoner, goal: Goal) -> tuple[Item, ...] | None:
    """What brings the goal about, in the order of its explanation; None if it does not hold."""
    found: list[Item] = []
    for link in goal:
        causes = ([link] if reasoner.holds(link) else None) if isinstance(link, Direction) else reasoner.causes(*link)
        if causes is None:
            return None
        found += causes
    return tuple(dict.fromkeys(found))


def holding(goals: Iterable[Goal], reasoner: Reasoner, most: int | None = None) -> list[Conflict]:
    """A conflict for each of the goals that holds, or for the first `most`."""
    found = ((goal, members(reasoner, goal)) for goal in track(goals, "Finding conflicts"))
    return list(islice((Conflict(goal, items) for goal, items in found if items is not None), most))


def incoherence(reasoner: Reasoner) -> list[Conflict]:
    """Mappings that make the root of a clash unsatisfiable, or make an OWL 2 DL reasoner refuse the merge."""
    found = _plain_incoherence(reasoner) or _clashes(reasoner, "roots", reasoner.some_roots)
    if not found:
        reasoner.broken()  # Also when it was recalled, this verdict spares a look at any snapshot with fewer mappings.
    return found


def _plain_incoherence(reasoner: Reasoner) -> list[Conflict]:
    clashes = _clashes(reasoner, "plain roots", lambda: reasoner.some_roots(plain=True))
    return clashes + holding(map(sorted, reasoner.outside_owl_dl()), reasoner)


def plain_clashes(reasoner: Reasoner, terms: Sequence[str]) -> list[Conflict]:
    """Mappings that make any of these terms unsatisfiable, as far as that shows without property chains."""
    goals = ([Entailment(iri)] for iri in terms if reasoner.is_plainly_broken(iri))
    return _remembered(reasoner, f"plain {terms}", lambda: holding(goals, reasoner))


def _clashes(reasoner: Reasoner, question: str, roots: Callable[[], Iterable[str]]) -> list[Conflict]:
    def find() -> list[Conflict]:
        return holding([[Entailment(iri)] for iri in with_equivalents(reasoner, roots())], reasoner)

    return _remembered(reasoner, question, find)


def _remembered(reasoner: Reasoner, question: str, find: Callable[[], list[Conflict]]) -> list[Conflict]:
    """What `find` gives, with only the directions as items."""

    def work_out() -> list[Any]:
        return [(goal, [item for item in items if isinstance(item, Direction)]) for goal, items in find()]

    rows = reasoner.remembered(question, work_out)
    return [Conflict([*starmap(Entailment, goal)], (*starmap(Direction, used),)) for goal, used in rows]


class Search(Generic[T]):
    """Finds what to remove from `reasoner`, as cheaply as it can, so that nothing unwanted is left.

    `removable` gives those of a conflict's items that may go. `conflicts` keeps what was found, each with its goal.
    """

    def __init__(
        self,
        reasoner: Reasoner,
        unwanted: Unwanted,
        removable: Callable[[Sequence[Item]], Iterable[T]],
        cost: Callable[[T], float],
    ) -> None:
        self.reasoner, self.unwanted, self.cost, self._removable = reasoner, unwanted, cost, removable
        self.conflicts: dict[frozenset[T], Goal] = {}
        self._seen: dict[frozenset[T], list[frozenset[T]]] = {}

    def without(self, dropped: frozenset[T]) -> Reasoner:
        return self.reasoner.changed(remove=dropped)

    def narrowed(self, dropped: frozenset[T], goals: Sequence[Goal]) -> "Search[T]":
        """A search among directions for these goals alone, in their module of the snapshot less `dropped`."""
        is_of_directions = any(isinstance(link, Direction) for goal in goals for link in goal)

        def unwanted(reasoner: Reasoner) -> list[Conflict]:
            # Thousands of goals often share one cause, so a look takes no more of them than were needed so far.
            find = partial(holding, goals, reasoner, most := _FIRST_GOALS + len(local.conflicts))
            return find() if is_of_directions else _remembered(reasoner, f"{most} of {goals}", find)

        local = Search(self.without(dropped).local(), unwanted, self._removable, self.cost)
        return local

    def look(self, dropped: frozenset[T]) -> list[frozenset[T]]:
        """Some of the conflicts that are left without `dropped`; none only if there are none."""
        if dropped not in self._seen:
            snapshot, found = self.without(dropped), dict[frozenset[T], Goal]()
            for conflict in self.unwanted(snapshot):
                if not (items := frozenset(self._removable(conflict.items))):
                    raise Unmendable(conflict, snapshot)
                found.setdefault(items, conflict.goal)
            self._seen[dropped] = hitting.smallest(found)
            for items in self._seen[dropped]:
                self.conflicts.setdefault(items, found[items])
        return self._seen[dropped]

    def cheapest(self, conflicts: Collection[frozenset[T]]) -> Hit[T]:
        return hitting.cheapest(conflicts, self.cost)

    def settle(self, pick: Callable[[Collection[frozenset[T]]], frozenset[T]] | None = None) -> frozenset[T]:
        """What `pick`, by default the cheapest, makes of the conflicts once it has seen enough to leave none."""
        tried, plain = [], None
        if self.unwanted is incoherence and self.reasoner.is_heavy:
            # Classifying through property chains takes seconds, so it waits until all that is plainer is settled.
            plain = Search(self.reasoner, _plain_incoherence, self._removable, self.cost)
            plain.conflicts = self.conflicts
        for _ in range(
            _HEAVY_ROUNDS if self.unwanted in (incoherence, _plain_incoherence) and self.reasoner.is_heavy else _ROUNDS
        ):
            hit = plain.settle(pick) if plain else pick(self.conflicts) if pick else self.cheapest(self.conflicts).items
            tried.append(self.extend(hit, pick))
            if tried[-1] == hit:
                return hit
            if len(self.conflicts) * len(tried) > _CONFLICTS_REVISITED:
                break
        return self.put_back(min(tried, key=lambda items: round(sum(sorted(map(self.cost, items))), 9)))

    def extend(
        self, dropped: frozenset[T], pick: Callable[[Collection[frozenset[T]]], frozenset[T]] | None = None
    ) -> frozenset[T]:
        """`dropped`, and as much more as it takes."""
        gone = set(dropped)
        resolve(
            lambda: self.look(frozenset(gone)), lambda new: gone.update(pick(new) if pick else self.cheapest(new)[0])
        )
        return frozenset(gone)

    def put_back(self, dropped: frozenset[T]) -> frozenset[T]:
        """`dropped`, which leaves no conflict, less all that need not have gone; the dearest is tried first."""

        def again(conflicts: Collection[frozenset[T]]) -> frozenset[T]:
            return self.cheapest([conflict & dropped for conflict in conflicts]).items

        while True:
            dearest_first = sorted(dropped, key=lambda item: (-self.cost(item), str(item)))
            fewer = frozenset(hitting.needed(dearest_first, self.conflicts))
            if fewer == dropped:
                return dropped
            # Each turn spares an item, or finds the conflict that proves one needed.
            dropped = self.extend(fewer, again)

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
