"""For each unsatisfiable class from the top down, the smallest plan, and of those the least confident."""

from collections.abc import Collection, Sequence

from curation.logic import Hierarchy, Reasoner
from curation.model import Direction
from curation.model.progress import track
from curation.repairs import hitting
from curation.repairs.conflict import Conflict
from curation.repairs.engine import Search
from curation.repairs.strategy import Directions, Merit, Strategy

_SIZE_FIRST = 1000.0
"""Added to each direction's cost, so that confidence decides only among plans of one size."""


class LogMap(Strategy, name="logmap"):
    takes_advice = False

    def mend(self, search: Search[Direction]) -> Directions:
        def smallest(conflicts: Collection[Directions]) -> Directions:
            return hitting.cheapest(conflicts, lambda direction: _SIZE_FIRST + self.weight(direction)).items

        dropped: Directions = frozenset()
        while goals := search.find(dropped):
            for goal in track(sorted(goals, key=lambda goal: _level(search.reasoner, goal)), "Repairing"):
                local = search.narrowed(dropped, [goal])
                dropped |= local.settle(smallest)
                search.conflicts |= local.conflicts
        return search.put_back(dropped)

    def merit(self, plans: Sequence[Directions], search: Search[Direction]) -> Merit:
        return lambda plan: (len(plan), self.cost(plan))


def _level(reasoner: Reasoner, goal: Conflict) -> tuple[int, int, str]:
    iri = goal.terms[0] if goal.terms else min(goal.directions).sub
    for side, ontology in enumerate(reasoner.theory.ontologies):
        if iri in ontology.numbers:
            return ontology.derived(Hierarchy).depth(ontology.numbers[iri]), side, iri
    return 0, 0, iri
