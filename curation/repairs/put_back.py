"""Putting back what need not have gone, for repair, safe extension and the workspace.

The definition: go through some claims in one fixed order, and keep each that makes no conflict with those kept before.

It is never computed that way. The same pass is made against the conflicts known so far, and only where something
changed; then what is kept is checked, and any conflict that is found is learned. Once the check passes, the result is
the defined one: each refusal rests on a real conflict with earlier claims, and all the rest is free of conflicts.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from heapq import heappop, heappush
from typing import Any, NamedTuple, Protocol, TypeVar

from curation.repairs.conflict import Conflict, Find, Item, resolve


class Claim(Protocol):
    """Items that are kept or refused together. Claims sort in the order in which they are tried."""

    @property
    def items(self) -> Collection[Item]: ...
    def __lt__(self, other: Any, /) -> bool: ...


C = TypeVar("C", bound=Claim)


class KnownConflicts:
    """Knowing more of them only saves time."""

    def __init__(self) -> None:
        self._conflicts: list[Conflict] = []
        self._seen: set[tuple[str, frozenset[Item]]] = set()
        self._places: dict[Item, list[int]] = {}

    @property
    def items(self) -> list[Item]:
        return list(self._places)

    def learn(self, conflicts: Iterable[Conflict]) -> set[Item]:
        """Gives all their items."""
        items: set[Item] = set()
        for conflict in conflicts:
            items.update(conflict.items)
            if (key := (conflict.kind, frozenset(conflict.items))) not in self._seen:
                self._conflicts.append(conflict)
                for item in conflict.items:
                    self._places.setdefault(item, []).append(len(self._conflicts) - 1)
                self._seen.add(key)  # last, so that an interrupted conflict is learned again
        return items

    def through(self, items: Iterable[Item]) -> list[Conflict]:
        """Those that hold any of the items, oldest first."""
        return [self._conflicts[n] for n in sorted({n for item in items for n in self._places.get(item, ())})]

    def settle(
        self,
        refused: dict[C, Conflict],
        claims: Callable[[Any], Sequence[C]],
        changed: Iterable[Item],
        find: Find,
        counts: Callable[[Conflict], bool] = lambda _: True,
    ) -> None:
        """Update `refused`, each claim with a conflict that it would complete, after the claims on some items changed.

        `claims` gives those near an item, and an item that none holds is absent. `find` looks at what is not refused.
        """

        def kept_before(item: Item, claim: C) -> bool:
            return any(one < claim and item in one.items and one not in refused for one in claims(item))

        def completes(claim: C, conflict: Conflict) -> bool:
            return all(item in claim.items or kept_before(item, claim) for item in conflict.items) and counts(conflict)

        def revisit(items: Iterable[Item]) -> None:
            seen = set(waiting := sorted({claim for item in items for claim in claims(item)}))
            while waiting:
                near = self.through((claim := heappop(waiting)).items)
                was_refused = refused.pop(claim, None) is not None
                if why := next((conflict for conflict in near if completes(claim, conflict)), None):
                    refused[claim] = why
                if was_refused != bool(why):  # That can only reach later claims.
                    for other in {one for conflict in near for item in conflict.items for one in claims(item)} - seen:
                        if claim < other:
                            seen.add(other)
                            heappush(waiting, other)

        revisit(changed)
        resolve(find, lambda conflicts: revisit(self.learn(conflicts)))


class _Candidate(NamedTuple):
    rank: int
    items: frozenset[Item]


def put_back(
    candidates: Iterable[Iterable[Item]],
    known: Iterable[Conflict],
    find: Callable[[dict[Item, Conflict]], Sequence[Conflict]],
) -> dict[Item, Conflict]:
    """The items of the candidates that must stay out, each with its conflict. The candidates are tried in order.

    All other items of the `known` conflicts are present. `find` is told what is out, and gives conflicts that hold
    a candidate.
    """
    ranked = [_Candidate(rank, frozenset(items)) for rank, items in enumerate(candidates)]
    claims = {item: claim for claim in ranked for item in claim.items}
    refused: dict[_Candidate, Conflict] = {}
    conflicts = KnownConflicts()

    def out() -> dict[Item, Conflict]:
        return {item: refused[claim] for claim in ranked if claim in refused for item in claim.items}

    def claims_on(item: Item) -> list[_Candidate]:
        return [claims.get(item) or _Candidate(-1, frozenset([item]))]

    conflicts.learn(known)
    conflicts.settle(refused, claims_on, claims, lambda: find(out()))
    return out()
