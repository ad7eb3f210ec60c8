"""Common closures, after Li, Zhang and Qi: what both paths of a conflict agree on.

If “chair” is mapped to “PC chair” and to “conference chair”, which clash further up, both paths still say that a chair
is a chairman. A direction with such support is less likely to be wrong, and what it supported is worth keeping.
"""

from collections.abc import Callable, Collection, Iterable
from itertools import combinations
from math import prod

from curation.logic import Reasoner
from curation.model import Direction
from curation.model.vocabulary import THING

Closures = dict[Direction, dict[Direction, float]]
"""For a mapping direction, each subsumption that it shares with another path, and the weight of that."""


def common_closures(
    baseline: Reasoner, conflicts: Iterable[tuple[str, Collection[Direction]]], weight: Callable[[Direction], float]
) -> Closures:
    """The common closures of each direction, over conflicts given as (unsatisfiable class, directions)."""
    found: Closures = {}
    for start, directions in conflicts:
        paths = _paths(baseline, start, directions)
        reach = {direction: _closure(baseline, direction, paths, weight) for direction in paths}
        for one, other in combinations(paths, 2):
            if paths[one][0] == paths[other][0]:
                continue
            for above in sorted((reach[one].keys() & reach[other].keys()) - {start, THING}):
                shared = Direction(start, above)
                support = round(1 - (1 - reach[one][above]) * (1 - reach[other][above]), 9)
                for known in (found.setdefault(one, {}), found.setdefault(other, {})):
                    known[shared] = max(support, known.get(shared, 0.0))
    return found


def _paths(baseline: Reasoner, start: str, directions: Collection[Direction]) -> dict[Direction, tuple[Direction, ...]]:
    """For each direction above `start`, the directions on the way up, itself last."""
    paths: dict[Direction, tuple[Direction, ...]] = {}
    reached: list[tuple[str, tuple[Direction, ...]]] = [(start, ())]
    for term, path in reached:
        above = {term, *baseline.ancestors(term)}
        for direction in sorted(directions):
            if direction not in paths and direction.sub in above:
                paths[direction] = (*path, direction)
                reached.append((direction.sup, paths[direction]))
    return paths


def _closure(
    baseline: Reasoner,
    direction: Direction,
    paths: dict[Direction, tuple[Direction, ...]],
    weight: Callable[[Direction], float],
) -> dict[str, float]:
    """The classes reached by way of `direction`, each with the product of the weights on its best path."""
    reach: dict[str, float] = {}
    for last, path in paths.items():
        if direction in path:
            product = prod(min(max(weight(step), 0.0), 1.0) for step in path)
            for above in (last.sup, *baseline.ancestors(last.sup)):
                reach[above] = max(product, reach.get(above, 0.0))
    return reach
