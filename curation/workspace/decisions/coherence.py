"""Which mappings are set aside.

The definition: go through all claims in one fixed order, and keep each that is coherent with those kept before it.
That depends on the proposals and the decisions alone, so a preview, an undo and a reopened file all agree.

It is never computed that way. The same pass is made against the conflicts known so far, and only where something
changed; then the conflict engine checks what is kept, and any conflict that it finds is learned. Once the check passes,
the result is the defined one: each refusal rests on a real conflict with earlier claims, and all the rest is coherent.

In a network a collision is a conflict too, for as long as no curator allows its two terms to be the same.
"""

from collections.abc import Callable, Collection, Iterable
from heapq import heappop, heappush
from typing import NamedTuple

from curation.model.chains import Allowed, colliding_paths, directions_along
from curation.model.mapping import Direction
from curation.repairs import engine
from curation.workspace.decisions.edition import Edition, Pair
from curation.workspace.decisions.snapshots import Directions

ACCEPTED, PROPOSED, HELD = range(3)
Conflict = frozenset[Direction]


class Claim(NamedTuple):
    """Directions that are kept or set aside together. Claims sort in the order in which they are tried."""

    tier: int
    doubt: float
    pair: Pair
    directions: frozenset[Direction]


Claims = Callable[[Direction], list[Claim]]
"""All the claims between a direction's two terms."""


class Outcome(NamedTuple):
    refused: dict[Claim, Conflict]
    """Each with a conflict that it would complete. An accepted claim is here when accepted ones conflict."""
    allowed: Allowed


class Conflicts:
    """The conflicts learned about one edition. Knowing more of them only saves time."""

    def __init__(self, edition: Edition) -> None:
        self._edition = edition
        self._ages: dict[Conflict, int] = {}
        self._goals: dict[Conflict, engine.Goal] = {}
        self._through: dict[Direction, list[Conflict]] = {}
        self._colliding: dict[Conflict, tuple[str, str]] = {}
        """For each conflict that is a chain of exact matches, the two terms that it joins."""

    def first(self, claims: Claims, stated: Directions, allowed: Allowed) -> Outcome:
        """The outcome from nothing. It sets out from what the first repair looked at, which is remembered."""
        proposed, held = Directions(self._edition), self._edition.held
        for directions in (proposed.less(held), proposed) if self._edition.can_clash else ():
            self._learn(engine.incoherence(directions.reasoner()))
        return self._settled(Outcome({}, allowed), claims, stated, set(self._through), held, stated.colliding_terms())

    def updated(
        self, before: Outcome, claims: Claims, stated: Directions, changed: Collection[Direction], allowed: Allowed
    ) -> Outcome:
        """The outcome after the claims on these directions changed."""
        dirty = {direction for direction in changed if direction in self._through}
        turned = allowed.groups ^ before.allowed.groups
        touched = {direction.sub for direction in changed}.union(*turned)
        for conflict, ends in self._colliding.items() if turned else ():
            if allowed.covers(ends) != before.allowed.covers(ends):
                dirty |= conflict
        refused = {claim: why for claim, why in before.refused.items() if claim in claims(min(claim.directions))}
        dirty |= {near for direction in dirty for conflict in self._through[direction] for near in conflict}
        dirty |= {direction for claim in before.refused.keys() - refused.keys() for direction in claim.directions}
        were_out = {it for claim in before.refused for it in claim.directions}
        return self._settled(Outcome(refused, allowed), claims, stated, dirty, were_out, touched)

    def _settled(
        self,
        outcome: Outcome,
        claims: Claims,
        stated: Directions,
        dirty: set[Direction],
        were_out: Collection[Direction],
        touched: set[str],
    ) -> Outcome:
        """A collision that is not known yet runs through a `touched` term, or through what was out and is back."""

        def look() -> list[engine.Conflict]:
            self._pass(outcome, claims, dirty)
            dirty.clear()
            kept = stated.less(out := dropped(outcome.refused, claims))
            back = (direction.sub for direction in were_out if direction not in out)
            if collisions := self._collisions(kept, touched.union(back), outcome.allowed):
                return collisions
            if not self._edition.can_clash:
                return []
            return self._near(kept, were_out) or engine.incoherence(kept.reasoner())

        if self._edition.can_clash or self._edition.proposals.can_collide:
            engine.resolve(look, lambda conflicts: dirty.update(self._learn(conflicts)))
        return outcome

    def _collisions(self, kept: Directions, terms: set[str], allowed: Allowed) -> list[engine.Conflict]:
        proposals, found = self._edition.proposals, []
        for path in colliding_paths(
            proposals.ontologies, sorted(terms) * proposals.can_collide, kept.partners, allowed
        ):
            directions = directions_along(path)
            if frozenset(directions) not in self._ages:
                self._colliding[frozenset(directions)] = path[0], path[-1]
            found.append(engine.Conflict(directions, directions))
        return found

    def _near(self, kept: Directions, were_out: Collection[Direction]) -> list[engine.Conflict]:
        """What comes back mostly breaks the same terms by another route, and their module shows that at once."""
        near = (conflict for back in sorted(were_out) if back in kept for conflict in self._through.get(back, ()))
        terms = list(dict.fromkeys(self._goals[one][0].sub for one in near if one not in self._colliding))
        return engine.plain_clashes(kept.reasoner(local=True), terms) if terms else []

    def _learn(self, conflicts: Iterable[engine.Conflict]) -> set[Direction]:
        found: set[Direction] = set()
        for goal, items in conflicts:
            found |= (conflict := frozenset(item for item in items if isinstance(item, Direction)))
            if not isinstance(
                goal[0], Direction
            ):  # The same mappings also make a class impossible: nobody allows that.
                self._colliding.pop(conflict, None)
            if conflict not in self._ages:
                self._goals[conflict] = goal
                for direction in conflict:
                    self._through.setdefault(direction, []).append(conflict)
                self._ages[conflict] = len(self._ages)  # last, so that an interrupted conflict is learned again
        return found

    def _pass(self, outcome: Outcome, claims: Claims, dirty: Iterable[Direction]) -> None:
        """Bring `refused` up to date with the known conflicts. A change can only reach later claims."""
        waiting = sorted({claim for direction in dirty for claim in claims(direction)})
        seen, (refused, allowed) = set(waiting), outcome

        def kept_before(direction: Direction, claim: Claim) -> bool:
            return any(one < claim and direction in one.directions and one not in refused for one in claims(direction))

        while waiting:
            claim = heappop(waiting)
            near = [conflict for direction in claim.directions for conflict in self._through.get(direction, ())]
            near = [one for one in near if one not in self._colliding or not allowed.covers(self._colliding[one])]
            complete = [one for one in near if all(kept_before(other, claim) for other in one - claim.directions)]
            was_refused = refused.pop(claim, None) is not None
            if complete:
                refused[claim] = min(complete, key=lambda conflict: self._ages.get(conflict, len(self._ages)))
            if was_refused != bool(complete):
                for later in {one for direction in frozenset().union(*near) for one in claims(direction)} - seen:
                    if later > claim:
                        seen.add(later)
                        heappush(waiting, later)


def dropped(refused: dict[Claim, Conflict], claims: Claims) -> frozenset[Direction]:
    """The directions that only refused claims state."""
    return frozenset(
        direction
        for claim in refused
        for direction in claim.directions
        if all(other in refused or direction not in other.directions for other in claims(direction))
    )
