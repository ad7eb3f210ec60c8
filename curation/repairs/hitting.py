"""Hitting sets: choose things to drop so that every conflict loses a member.

Conflicts that share nothing are solved apart. Each part gets a greedy answer, then a short branch and bound over bit
masks, and only if that does not finish a mixed-integer program; the best answer is kept. The searches are bounded by
steps, so that the answer does not depend on the machine. Ties go by `str` of the items.
"""

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from heapq import heappop, heappush
from typing import Generic, NamedTuple, TypeVar

from curation.model.chains import reached
from curation.model.progress import Stage

T = TypeVar("T", bound=Hashable)

_SEARCH_STEPS = 150_000
_SOLVER_NODES = 300
_SOLVER_CELLS = 4000
"""The solver bounds its branching, but not the work before that. So it gets only problems of up to this size."""
_TOLERANCE = 1e-9


class Hit(NamedTuple, Generic[T]):
    items: frozenset[T]
    optimal: bool
    """Proven to be the cheapest."""


def components(conflicts: Iterable[frozenset[T]]) -> list[list[frozenset[T]]]:
    """The distinct conflicts, in groups that share no item."""
    distinct = list(dict.fromkeys(conflicts))
    holding, seen, groups = holders(distinct), set[int](), []

    def sharing(place: int) -> list[int]:
        return [other for item in distinct[place] for other in holding.pop(item, ())]

    for first in range(len(distinct)):
        if first not in seen:
            seen.update(group := reached(first, sharing))
            groups.append([distinct[place] for place in sorted(group)])
    return groups


def holders(conflicts: Iterable[Iterable[T]]) -> dict[T, list[int]]:
    """For each item, the places of the conflicts that hold it."""
    found: dict[T, list[int]] = {}
    for place, conflict in enumerate(conflicts):
        for item in conflict:
            found.setdefault(item, []).append(place)
    return found


def smallest(conflicts: Iterable[frozenset[T]]) -> list[frozenset[T]]:
    """The conflicts, none of them empty, less each that contains another: hitting these hits all."""
    distinct = sorted(dict.fromkeys(conflicts), key=len)
    frequency = Counter(item for conflict in distinct for item in conflict)
    by_rarest: dict[T, list[frozenset[T]]] = {}
    kept = []
    for conflict in distinct:
        if not any(other <= conflict for item in conflict for other in by_rarest.get(item, ())):
            by_rarest.setdefault(min(conflict, key=frequency.__getitem__), []).append(conflict)
            kept.append(conflict)
    return kept


class Solver(Generic[T]):
    """Remembers each part that it has solved, since most stay the same from one round to the next."""

    def __init__(self, cost: Callable[[T], float]) -> None:
        self._cost, self._solved = cost, dict[frozenset[frozenset[T]], Hit[T] | None]()

    def cheapest(self, conflicts: Iterable[frozenset[T]]) -> Hit[T]:
        """A hitting set of least total cost, from which no item can be spared. No conflict may be empty."""
        parts = list(map(frozenset, components(smallest(conflicts))))
        with Stage("Picking plans") as stage:
            for part in parts:
                if part not in self._solved:
                    self._solved[part] = _Problem(list(part), self._cost).solve(stage)
        hits = [hit for part in parts if (hit := self._solved[part]) is not None]
        return Hit(frozenset().union(*(hit.items for hit in hits)), all(hit.optimal for hit in hits))


def cheapest(conflicts: Iterable[frozenset[T]], cost: Callable[[T], float]) -> Hit[T]:
    return Solver(cost).cheapest(conflicts)


def next_cheapest(
    conflicts: Iterable[frozenset[T]], cost: Callable[[T], float], earlier: Collection[frozenset[T]]
) -> Hit[T] | None:
    """The cheapest hitting set that contains none of the `earlier` sets, if there is one."""
    with Stage("Picking plans") as stage:
        return _Problem(smallest(conflicts), cost, earlier).solve(stage)


def _bits(mask: int) -> Iterator[int]:
    while mask:
        low = mask & -mask
        yield low.bit_length() - 1
        mask ^= low


class _Problem(Generic[T]):
    """Sets are bit masks over the items, which are numbered cheapest first."""

    def __init__(
        self, conflicts: list[frozenset[T]], cost: Callable[[T], float], barred: Collection[frozenset[T]] = ()
    ) -> None:
        self.items = sorted(frozenset().union(*conflicts), key=lambda item: (cost(item), str(item)))
        self.costs = [max(cost(item), 0.0) for item in self.items]
        bit = {item: 1 << place for place, item in enumerate(self.items)}
        self.rows = sorted(sum(map(bit.__getitem__, conflict)) for conflict in conflicts)
        self.barred = [sum(map(bit.__getitem__, items)) for items in barred if all(item in bit for item in items)]
        self.best: int | None = None
        self.bound = float("inf")

    def solve(self, stage: Stage) -> Hit[T] | None:
        if not self.barred:
            self._drop_dominated()
        self.holding = holders(map(_bits, self.rows))
        self._offer(self._greedy())
        optimal = self._search(stage) or (sum(map(int.bit_count, self.rows)) <= _SOLVER_CELLS and self._program(stage))
        return None if self.best is None else Hit(frozenset(self.items[place] for place in _bits(self.best)), optimal)

    def _drop_dominated(self) -> None:
        """Leave out each item whose conflicts all hold one item that is no dearer."""
        companions: dict[int, int] = {}
        for row in self.rows:
            for place in _bits(row):
                companions[place] = companions.get(place, row) & row
        useless = 0
        for place in sorted(companions, reverse=True):
            others = companions[place] & ~useless & ~(1 << place)
            if others and self.costs[next(_bits(others))] <= self.costs[place]:
                useless |= 1 << place
        self.rows = sorted({row & ~useless for row in self.rows})

    def _greedy(self) -> int:
        left = {place: set(lines) for place, lines in self.holding.items()}
        # An item's price for each conflict only rises, so one that still stands at the head of the queue is the least.
        queue, chosen = sorted((self.costs[place] / len(lines), place) for place, lines in left.items()), 0
        while queue:
            price, place = heappop(queue)
            if left[place] and (now := self.costs[place] / len(left[place])) > price:
                heappush(queue, (now, place))
            elif left[place]:
                chosen |= 1 << place
                for line in list(left[place]):
                    for other in _bits(self.rows[line]):
                        left[other].discard(line)
        return chosen

    def _offer(self, chosen: int) -> None:
        for place in reversed(list(_bits(chosen))):
            if all((self.rows[line] & chosen).bit_count() > 1 for line in self.holding.get(place, ())):
                chosen &= ~(1 << place)
        cost = sum(self.costs[place] for place in _bits(chosen))
        if cost < self.bound - _TOLERANCE and not self._is_barred(chosen):
            self.best, self.bound = chosen, cost

    def _is_barred(self, chosen: int) -> bool:
        return any(mask & chosen == mask for mask in self.barred)

    def _least_cost(self, rows: list[int]) -> float:
        """A lower bound: each conflict in turn uses up what is left of the cost of its cheapest item."""
        left, total, spent = self.costs.copy(), 0.0, 0
        for row in rows:
            if not row & spent:
                places = list(_bits(row))
                least = min(left[place] for place in places)
                total += least
                for place in places:
                    left[place] -= least
                    spent |= (left[place] <= 0) << place
        return total

    def _search(self, stage: Stage) -> bool:
        """Branch on the members of the shortest conflict; True if the search ran to its end."""
        stack, steps = [(0, 0, 0.0, self.rows)], 0
        while stack and steps < _SEARCH_STEPS:
            chosen, spared, cost, rows = stack.pop()
            stage.advance()
            steps += len(rows) + 1
            rows = sorted((row & ~spared for row in rows if not row & chosen), key=int.bit_count)
            if 0 in rows[:1] or self._is_barred(chosen) or cost + self._least_cost(rows) > self.bound - _TOLERANCE:
                continue
            if not rows:
                self._offer(chosen)
                continue
            for place in reversed(list(_bits(rows[0]))):
                stack.append((chosen | 1 << place, rows[0] & (1 << place) - 1, cost + self.costs[place], rows))
        return not stack

    def _program(self, stage: Stage) -> bool:
        import numpy as np
        from scipy.optimize import Bounds, LinearConstraint, milp
        from scipy.sparse import csr_array

        cells = np.array([(line, place) for line, mask in enumerate(self.rows + self.barred) for place in _bits(mask)])
        shape = len(self.rows) + len(self.barred), len(self.items)
        # The solver of SciPy 1.13 takes only 32-bit indices.
        matrix = csr_array((np.ones(len(cells)), tuple(cells.T.astype(np.int32))), shape=shape)
        least = np.array([1.0] * len(self.rows) + [0.0] * len(self.barred))
        most = np.array([np.inf] * len(self.rows) + [mask.bit_count() - 1.0 for mask in self.barred])
        # The solver reports no progress, so it is waited for here, where a cancel takes effect.
        solver = ThreadPoolExecutor(1)
        solving = solver.submit(
            milp,
            self.costs,
            integrality=np.ones(len(self.items), np.int32),
            bounds=Bounds(0, 1),
            constraints=LinearConstraint(matrix, least, most),
            options={"node_limit": _SOLVER_NODES, "mip_rel_gap": 0.0},
        )
        solver.shutdown(wait=False)
        while not wait([solving], 0.1).done:
            stage.advance()
        result = solving.result()
        if result.x is not None:
            self._offer(sum(1 << place for place in np.flatnonzero(result.x > 0.5).tolist()))
        return result.status == 0
