"""The named ways to choose what goes: for a whole alignment, and among the plans for one violation."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import cache

from curation.logic import Hierarchy, Reasoner
from curation.model import Alignment, Direction
from curation.model.errors import UsageError
from curation.model.progress import track
from curation.repairs import hitting
from curation.repairs.closures import Closures, common_closures
from curation.repairs.conflicts import Goal, Search, incoherence
from curation.repairs.hitting import Hit
from curation.repairs.plan import price
from curation.repairs.support import support

STRATEGIES = ("intact", "optimal", "graph", "logmap")
DEFAULT_STRATEGY = "intact"

Directions = frozenset[Direction]

_PRINCIPLES = ("P1", "P2", "P3")
_SUPPORT_COUNTS = 0.01
"""So little that support decides only between mappings of all but equal confidence."""
_FEW_CONFLICTS = 50
"""With more, a whole repair takes too long to wait for while one violation's plans are ranked."""
_SIZE_FIRST = 1000.0
"""Added to each direction's cost, so that confidence decides only among plans of one size."""


class Strategy(ABC):
    @abstractmethod
    def mend(self, search: Search[Direction]) -> Hit[Direction]:
        """What to drop so that no conflict is left, and nothing more."""

    def cost(self, confidence: float) -> float:
        """What dropping a direction costs, for the order in which one violation's plans are found."""
        return confidence

    @abstractmethod
    def rank(self, plans: Sequence[Directions], search: Search[Direction]) -> list[Directions]:
        """`plans` for one violation, best first; `search` covers the whole alignment."""


class Optimal(Strategy):
    """The least total confidence."""

    def mend(self, search: Search[Direction]) -> Hit[Direction]:
        return search.settle(search.cheapest)

    def rank(self, plans: Sequence[Directions], search: Search[Direction]) -> list[Directions]:
        return _best_value_first(self, plans, search, search.total)


class Intact(Strategy):
    """The least total worth of the mappings that change at all, and of those as few directions as will do.

    A weakened equivalence is no longer an equivalence, so one mapping removed is better than two weakened. Worth is
    the square of the confidence, so that a sure mapping outweighs two doubtful ones.
    """

    def __init__(self, alignment: Alignment) -> None:
        self._alignment = alignment
        self._worth = cache(self._worth_of)

    def mend(self, search: Search[Direction]) -> Hit[Direction]:
        def pick(conflicts: Collection[Directions]) -> Hit[Direction]:
            changing = hitting.cheapest(map(_pairs, conflicts), self._worth).items
            allowed = changing | {Direction(sup, sub) for sub, sup in changing}
            return Hit(search.cheapest([conflict & allowed for conflict in conflicts]).items, False)

        return search.settle(pick)

    def rank(self, plans: Sequence[Directions], search: Search[Direction]) -> list[Directions]:
        return _best_value_first(self, plans, search, lambda plan: sum(sorted(map(self._worth, _pairs(plan)))))

    def _worth_of(self, pair: Direction) -> float:
        stated = self._alignment.directions
        mapping = max((stated[way] for way in (pair, Direction(pair.sup, pair.sub)) if way in stated), key=price)
        return price(mapping) ** 2 * (1 + _SUPPORT_COUNTS * support(self._alignment, mapping))


class LogMap(Strategy):
    """For each unsatisfiable class from the top down, the smallest plan, and of those the least confident."""

    def mend(self, search: Search[Direction]) -> Hit[Direction]:
        dropped: Directions = frozenset()
        while goals := incoherence(search.without(dropped)):
            for goal in track(sorted(goals, key=lambda goal: _level(search.reasoner, goal)), "Repairing"):
                local = search.narrowed(dropped, [goal], lambda direction: self.cost(search.cost(direction)))
                dropped |= local.settle(local.cheapest).items
                search.conflicts |= local.conflicts
        return Hit(search.put_back(dropped), False)

    def cost(self, confidence: float) -> float:
        return _SIZE_FIRST + confidence

    def rank(self, plans: Sequence[Directions], search: Search[Direction]) -> list[Directions]:
        return sorted(plans, key=lambda plan: (len(plan), search.total(plan)))


@dataclass(frozen=True)
class Graph(Strategy):
    """One direction at a time: in most conflicts (P1), with fewest common closures (P2), least confident (P3)."""

    principles: tuple[str, ...] = _PRINCIPLES

    def mend(self, search: Search[Direction]) -> Hit[Direction]:
        found = search.settle(lambda conflicts: Hit(frozenset(self.removals(conflicts, search)), False))
        return Hit(search.put_back(found.items), False)

    def removals(self, conflicts: Collection[Directions], search: Search[Direction]) -> list[Direction]:
        """What the paper's Algorithm 4 removes, in its order."""
        left = hitting.smallest(conflicts)
        closures = _closures(left, search)
        counts = Counter(direction for conflict in left for direction in conflict)
        removed = []
        while left:
            counts = +counts
            worst = min(
                counts, key=lambda one: (self._merit(counts[one], len(closures.get(one, ())), search.cost(one)), one)
            )
            removed.append(worst)
            counts.subtract(direction for conflict in left if worst in conflict for direction in conflict)
            left = [conflict for conflict in left if worst not in conflict]
        return removed

    def rank(self, plans: Sequence[Directions], search: Search[Direction]) -> list[Directions]:
        conflicts = search.look(frozenset())
        closures = _closures(conflicts, search)

        def merit(plan: Directions) -> list[float]:
            shared = {closure for direction in plan for closure in closures.get(direction, ())}
            return self._merit(_ended(plan, conflicts) / len(plan), len(shared), search.total(plan))

        return sorted(plans, key=merit)

    def _merit(self, conflicts: float, closures: int, confidence: float) -> list[float]:
        """The less, the sooner it goes."""
        measures = {"P1": -conflicts, "P2": closures, "P3": confidence}
        return [measures[principle] for principle in self.principles]


def strategy_named(name: str, alignment: Alignment) -> Strategy:
    """One of `STRATEGIES`; "graph:P3,P1" gives the graph strategy those principles, in that order."""
    family, colon, order = str(name).partition(":")
    principles = tuple(principle.strip().upper() for principle in order.split(","))
    if family == "graph" and colon:
        if len(set(principles).intersection(_PRINCIPLES)) < len(principles):
            raise UsageError(f'{name!r}: give each of P1, P2 and P3 at most once, as in "graph:P3,P1"')
        return Graph(principles)
    if name not in STRATEGIES:
        raise UsageError(f"{name!r} is no strategy; use one of {', '.join(STRATEGIES)}")
    return {"intact": Intact(alignment), "optimal": Optimal(), "graph": Graph(), "logmap": LogMap()}[name]


def _pairs(directions: Directions) -> Directions:
    """One name for both directions of each mapping."""
    return frozenset(Direction(*sorted(direction)) for direction in directions)


def _best_value_first(
    strategy: Strategy, plans: Sequence[Directions], search: Search[Direction], cost: Callable[[Directions], float]
) -> list[Directions]:
    """What the strategy's whole repair would do; then by cost for each conflict of the alignment that a plan ends."""
    conflicts = search.look(frozenset())
    whole = strategy.mend(search).items if len(conflicts) <= _FEW_CONFLICTS else frozenset()
    return sorted(
        plans, key=lambda plan: (not plan <= whole, round(cost(plan) / _ended(plan, conflicts), 9), len(plan))
    )


def _ended(plan: Directions, conflicts: Collection[Directions]) -> int:
    return max(sum(not plan.isdisjoint(conflict) for conflict in conflicts), 1)


def _closures(conflicts: Collection[Directions], search: Search[Direction]) -> Closures:
    starts = ((search.conflicts[conflict][0].sub, conflict) for conflict in conflicts)
    return common_closures(search.reasoner.baseline, starts, search.cost)


def _level(reasoner: Reasoner, goal: Goal) -> tuple[int, bool, str]:
    iri = goal[0].sub
    ontology = reasoner.source if iri in reasoner.source else reasoner.target
    depth = ontology.derived(Hierarchy).depth(ontology.numbers[iri]) if iri in ontology else 0
    return depth, ontology is reasoner.target, iri
