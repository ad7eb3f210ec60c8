"""Change the mappings of least total worth, and drop as few of their directions as will do.

A weakened equivalence is no longer an equivalence, so one mapping removed is better than two weakened. Worth is the
square of the confidence, so that a sure mapping outweighs two doubtful ones.
"""

from collections.abc import Collection
from functools import cache

from curation.model import Alignment, Direction, Mapping, Ontology
from curation.model.columns import Adjacency
from curation.repairs import hitting
from curation.repairs.engine import Search
from curation.repairs.hitting import Hit
from curation.repairs.plan import has_equal_labels, price
from curation.repairs.strategy import Directions, Strategy

_TIE_BREAK = 1e-5
"""So little that labels and neighbours decide only between plans of equal cost."""
_STEPS = 2


class Intact(Strategy, name="intact"):
    def __init__(self, alignment: Alignment) -> None:
        super().__init__(alignment)
        self._solver = hitting.Solver[Direction](cache(self._worth_with_ties_broken))

    def cost(self, plan: Directions) -> float:
        return round(sum(sorted(price(self._mapping(pair)) ** 2 for pair in _pairs(plan))), 9)

    def pick(self, conflicts: Collection[Directions], search: Search[Direction]) -> Hit[Direction]:
        changing, proven = self._solver.cheapest(map(_pairs, conflicts))
        allowed = changing | {Direction(sup, sub) for sub, sup in changing}
        return Hit(search.cheapest([conflict & allowed for conflict in conflicts]).items, proven)

    def _mapping(self, pair: Direction) -> Mapping:
        stated = self.alignment.directions
        return max((stated[way] for way in (pair, Direction(pair.sup, pair.sub)) if way in stated), key=price)

    def _worth_with_ties_broken(self, pair: Direction) -> float:
        mapping = self._mapping(pair)
        evidence = has_equal_labels(self.alignment, mapping) + _support(self.alignment, mapping)
        return price(mapping) ** 2 * (1 + _TIE_BREAK * evidence)


def _pairs(directions: Directions) -> Directions:
    """One name for both directions of each mapping."""
    return frozenset(Direction(*sorted(direction)) for direction in directions)


def _support(alignment: Alignment, mapping: Mapping) -> float:
    """LogMap's locality: from 0, where no mapping links the terms near above or below its two ends, towards 1."""
    (source, _), (target, _) = alignment.ontologies.ends(mapping.pair)
    if mapping.subject not in source.numbers or mapping.object not in target.numbers:
        return 0.0
    agreeing = 0
    for ours, theirs in zip(_ways(source), _ways(target), strict=True):
        near_object = _near(target, mapping.object, theirs)
        for iri in _near(source, mapping.subject, ours):
            agreeing += any(other.object in near_object and other.directions for other in alignment.involving(iri))
    return agreeing / (agreeing + 1)


def _ways(ontology: Ontology) -> list[tuple[Adjacency, Adjacency]]:
    return [(ontology.parents, ontology.wholes), (ontology.children, ontology.parts)]


def _near(ontology: Ontology, iri: str, links: tuple[Adjacency, Adjacency]) -> set[str]:
    reached = {ontology.numbers[iri]}
    for _ in range(_STEPS):
        reached |= {other for number in reached for link in links for other in link[number]}
    return {ontology.iris[number] for number in reached} - {iri}
