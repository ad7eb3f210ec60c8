"""One direction at a time: in most conflicts (P1), with fewest common closures (P2), least confident (P3)."""

from collections import Counter
from collections.abc import Collection, Sequence

from curation.model import Direction
from curation.model.errors import UsageError
from curation.repairs import hitting
from curation.repairs.closures import Closures, common_closures
from curation.repairs.engine import Search
from curation.repairs.strategy import Directions, Merit, Strategy, ended


class Graph(Strategy, name="graph"):
    takes_advice = False
    principles: tuple[str, ...] = ("P1", "P2", "P3")

    def configure(self, options: str) -> None:
        self.principles = tuple(principle.strip().upper() for principle in options.split(","))
        if len(set(self.principles).intersection(Graph.principles)) < len(self.principles):
            raise UsageError(f'"graph:{options}": give each of P1, P2 and P3 at most once, as in "graph:P3,P1"')

    def mend(self, search: Search[Direction]) -> Directions:
        return search.put_back(search.settle(lambda conflicts: frozenset(self.removals(conflicts, search))))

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

    def merit(self, plans: Sequence[Directions], search: Search[Direction]) -> Merit:
        conflicts = search.look(frozenset())
        closures = _closures(conflicts, search)

        def merit(plan: Directions) -> tuple[float, ...]:
            shared = {closure for direction in plan for closure in closures.get(direction, ())}
            return self._merit(ended(plan, conflicts) / len(plan), len(shared), self.cost(plan))

        return merit

    def _merit(self, conflicts: float, closures: int, confidence: float) -> tuple[float, ...]:
        """The less, the sooner it goes."""
        measures = {"P1": -conflicts, "P2": closures, "P3": confidence}
        return tuple(measures[principle] for principle in self.principles)


def _closures(conflicts: Collection[Directions], search: Search[Direction]) -> Closures:
    starts = ((iri, conflict) for conflict in conflicts for iri in search.conflicts[conflict].terms[:1])
    return common_closures(search.reasoner.baseline, starts, search.cost)
