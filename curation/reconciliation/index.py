"""Which relations can be linked to a given one, found without looking at the others.

Everything here is a necessary condition of a rule, as a bitmap of relations; `rules` has the last word.

- The sets above a set are those that cover each of its places: an intersection of inverted lists.
- The sets below it have their rarest places under it, so each set is filed under its few rarest places.
- If two sets are similar but not comparable, one of them has at most `1 - min_similarity` of its members unmatched.
  So among that many of its rarest members, and one more, one is matched.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, lru_cache, reduce
from operator import and_
from typing import NamedTuple

from pyroaring import BitMap

from curation.model.progress import Stage
from curation.reconciliation.preorders import Members, Preorder, union
from curation.reconciliation.rules import Facet, Thresholds

_RAREST_PLACES = 3
# Popular sets and places come up again and again; keeping the answers for all would take quadratic memory.
_KEPT_ANSWERS = 512


class _Reach(NamedTuple):
    """The relations that may stand in each way to one facet."""

    above: BitMap
    below: BitMap
    comparable: BitMap
    shared: BitMap
    nested: BitMap
    similar: BitMap


class Index:
    def __init__(self, dimensions: Sequence["DimensionIndex"], thresholds: Thresholds, size: int) -> None:
        self._dimensions, self._thresholds, self._all = dimensions, thresholds, BitMap(range(size))

    def candidates(self, facets: Sequence[int]) -> BitMap:
        """Every relation that a rule links to the one with these facets, and few others."""
        reaches = [dimension.reach(facet) for dimension, facet in zip(self._dimensions, facets, strict=True)]
        above, below, comparable, shared, nested, similar = zip(*reaches, strict=True)
        related = reduce(and_, similar)
        if self._thresholds.comparable >= 0:
            related = related | self._in_at_least(self._thresholds.comparable, nested)
        related = related & self._in_at_least(self._thresholds.specified, shared)
        return BitMap(related).union(reduce(and_, above), reduce(and_, below), reduce(and_, comparable))

    def _in_at_least(self, number: int, bitmaps: Sequence[BitMap]) -> BitMap:
        levels = [self._all] + [BitMap()] * number
        for seen, bitmap in enumerate(bitmaps):
            # A level that is too low to reach `number` with the bitmaps that remain is left alone.
            for level in range(min(number, seen + 1), max(0, number - len(bitmaps) + seen), -1):
                levels[level] = union((levels[level], bitmap if level == 1 else levels[level - 1] & bitmap))
        return levels[number]


class DimensionIndex:
    def __init__(
        self, facets: Sequence[Facet], facet_of: Sequence[int], preorder: Preorder, min_similarity: float, stage: Stage
    ) -> None:
        self._facets, self._all = facets, BitMap(range(len(facet_of)))
        components: dict[int, dict[Members, BitMap]] = defaultdict(lambda: defaultdict(BitMap))
        aggregates: dict[Members, BitMap] = defaultdict(BitMap)
        for relation, facet in enumerate(map(facets.__getitem__, facet_of)):
            for number, members in facet.components:
                components[number][members].add(relation)
            if facet.aggregate:
                aggregates[facet.aggregate].add(relation)
            stage.advance()
        below: dict[int, BitMap] = defaultdict(BitMap)
        for place, higher in preorder.above.items():
            for other in higher:
                below[other].add(place)
            stage.advance(0)
        self._aggregates = _Sets(aggregates, preorder, below, min_similarity, stage)
        # The topmost predicate, or a dimension's only column, often holds just what the aggregate does.
        self._components = {
            number: self._aggregates if sets == aggregates else _Sets(sets, preorder, below, 1, stage)
            for number, sets in components.items()
        }
        self._unshared = self._all - self._aggregates.specified
        self._within = lru_cache(_KEPT_ANSWERS)(self._specifying_only)
        self.reach = lru_cache(_KEPT_ANSWERS)(self._reach)

    def _reach(self, number: int) -> _Reach:
        facet = self._facets[number]
        above = comparable = self._within(tuple(component for component, _ in facet.components))
        below = self._all
        for component, members in facet.components:
            sets = self._components[component]
            over, under, either = sets.around(members)
            above, below, comparable = above - (sets.specified - over), below & under, comparable & either
        if not facet.aggregate:
            return _Reach(above, below, comparable, BitMap(), BitMap(), self._all)
        sets = self._aggregates
        nested = sets.around(facet.aggregate)[2]
        similar = union((nested, sets.overlapping(facet.aggregate), self._unshared))
        return _Reach(above, below, comparable, sets.specified, nested, similar)

    def _specifying_only(self, numbers: tuple[int, ...]) -> BitMap:
        return self._all - union(sets.specified for number, sets in self._components.items() if number not in numbers)


class _Sets:
    """The sets of members in one component or aggregate, each with the relations that have it."""

    def __init__(
        self,
        sets: Mapping[Members, BitMap],
        preorder: Preorder,
        below: Mapping[int, BitMap],
        min_similarity: float,
        stage: Stage,
    ) -> None:
        self._preorder, self._slack = preorder, 1 - min_similarity + 1e-9
        self.specified = union(sets.values())
        holders: dict[int, BitMap] = defaultdict(BitMap)
        for members, relations in sets.items():
            for place in preorder.places_of(members):
                holders[place] |= relations
            stage.advance(0)
        self._covering = _gathered(holders, preorder.above)
        self._popularity = cache(lambda place: len(self._covering(place)))
        by_rank: list[dict[int, BitMap]] = [defaultdict(BitMap) for _ in range(_RAREST_PLACES)]
        by_sample: dict[int, BitMap] = defaultdict(BitMap)
        longest = 1
        for members, relations in sets.items():
            places = sorted(preorder.places_of(members), key=self._popularity)
            longest = max(longest, len(places))
            for rank, filed in enumerate(by_rank):
                filed[places[min(rank, len(places) - 1)]] |= relations
            for place in self._sample(members):
                by_sample[place] |= relations
            stage.advance(0)
        self._ranked_under = [_gathered(filed, below) for filed in by_rank[:longest]]
        self._sampled_under = _gathered(by_sample, below)
        self.around = lru_cache(_KEPT_ANSWERS)(self._around)

    def _around(self, members: Members) -> tuple[BitMap, BitMap, BitMap]:
        """Those that are above `members`, those that may be below, and both."""
        places = self._preorder.places_of(members)
        over = reduce(and_, map(self._covering, places))
        under = reduce(and_, (union(map(filed, places)) for filed in self._ranked_under))
        return over, under, over | under

    def overlapping(self, members: Members) -> BitMap:
        """Those that may be similar enough to `members` without being comparable."""
        if self._slack >= 1:
            return self.specified
        places = self._preorder.places_of(members)
        return union([*map(self._covering, self._sample(members)), *map(self._sampled_under, places)])

    def _sample(self, members: Members) -> Iterable[int]:
        """The rarest place of so many members that a similar set cannot leave them all unmatched."""
        allowed = int(self._slack * len(members))
        if not allowed:
            return ()
        rarest = (min(self._preorder.places[member], key=self._popularity) for member in members)
        return sorted(rarest, key=self._popularity)[: allowed + 1]


def _gathered(filed: Mapping[int, BitMap], neighbours: Mapping[int, BitMap]) -> Callable[[int], BitMap]:
    """A function from a place to the relations that are filed under any of its neighbours."""
    used = BitMap(filed)
    return lru_cache(_KEPT_ANSWERS)(lambda place: union(map(filed.__getitem__, neighbours[place] & used)))
