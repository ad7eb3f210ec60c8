"""Which mappings are set aside.

The definition: go through all claims in one fixed order, and keep each that is coherent with those kept before it.
That depends on the proposals and the decisions alone, so a preview, an undo and a reopened file all agree.

It is never computed that way. The same pass is made against the conflicts known so far, and only where something
changed; then the reasoner checks what is kept, and any conflict that it finds is learned. Once the check passes, the
result is the defined one: each refusal rests on a real conflict with earlier claims, and all the rest is coherent.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import chain
from typing import NamedTuple

from curation.logic import Reasoner
from curation.model.mapping import Direction
from curation.model.progress import Stage, track
from curation.workspace.decisions.edition import Edition, Pair
from curation.workspace.decisions.snapshots import Directions, Snapshot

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


@dataclass(frozen=True)
class Outcome:
    refused: dict[Claim, Conflict]
    """Each with a conflict that it would complete. An accepted claim is here when accepted ones conflict."""
    coherent: Snapshot | None
    """Of the kept directions, or more. None where nothing can clash, so that no reasoner is needed."""


class Conflicts:
    """The conflicts learned about one edition. Knowing more of them only saves time."""

    def __init__(self, edition: Edition) -> None:
        self._edition = edition
        self._ages: dict[Conflict, int] = {}
        self._through: dict[Direction, list[Conflict]] = {}
        self._latest: Snapshot | None = None

    def first(self, claims: Claims, stated: Directions) -> Outcome:
        """The outcome from nothing."""
        if not self._edition.can_clash:
            return Outcome({}, None)
        held = sorted({claim for direction in self._edition.held for claim in claims(direction) if claim.tier == HELD})
        start = Snapshot.first(stated.less(self._edition.held))
        if self._learn(start.reasoner):
            start = Snapshot(Reasoner.between(*self._edition.ontologies), stated.less(stated.listed()))
        else:
            # One by one, these show their conflicts far sooner than all at once.
            for claim in track(held, "Finding conflicts"):
                self._learn(start.reasoner.changed(add=sorted(claim.directions)), most=1)
        self._latest = start
        return self.updated(Outcome({}, start), claims, stated, list(self._through))

    def updated(self, before: Outcome, claims: Claims, stated: Directions, changed: Iterable[Direction]) -> Outcome:
        """The outcome after the claims on these directions changed."""
        if before.coherent is None:
            return before
        dirty = {direction for direction in changed if direction in self._through}
        refused = {claim: why for claim, why in before.refused.items() if claim in claims(min(claim.directions))}
        dirty |= {near for direction in dirty for conflict in self._through[direction] for near in conflict}
        dirty |= {direction for claim in before.refused.keys() - refused.keys() for direction in claim.directions}
        snapshot = before.coherent
        with Stage("Setting conflicts aside") as stage:
            while True:
                self._pass(refused, claims, dirty)
                kept = stated.less(dropped(refused, claims))
                for known in (before.coherent, self._latest):
                    if known is not None and not kept.beyond(known.directions):
                        return Outcome(refused, known)
                snapshot = snapshot.of(kept)
                dirty = self._learn(snapshot.reasoner)
                if not dirty:
                    self._latest = snapshot
                    return Outcome(refused, snapshot)
                stage.advance()

    def _learn(self, reasoner: Reasoner, most: int | None = None) -> set[Direction]:
        """Note some of the snapshot's conflicts, and give their directions."""
        found: set[Direction] = set()
        proofs = map(reasoner.derive, track(reasoner.some_roots()[:most], "Finding conflicts"))
        for conflict in chain(reasoner.outside_owl_dl(), (frozenset(proof.directions) for proof in proofs if proof)):
            found |= conflict
            if conflict not in self._ages:
                for direction in conflict:
                    self._through.setdefault(direction, []).append(conflict)
                self._ages[conflict] = len(self._ages)  # last, so that an interrupted conflict is learned again
        return found

    def _pass(self, refused: dict[Claim, Conflict], claims: Claims, dirty: Iterable[Direction]) -> None:
        """Bring `refused` up to date with the known conflicts. A change can only reach later claims."""
        waiting = sorted({claim for direction in dirty for claim in claims(direction)})
        seen = set(waiting)

        def kept_before(direction: Direction, claim: Claim) -> bool:
            return any(one < claim and direction in one.directions and one not in refused for one in claims(direction))

        while waiting:
            claim = heappop(waiting)
            near = [conflict for direction in claim.directions for conflict in self._through.get(direction, ())]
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
