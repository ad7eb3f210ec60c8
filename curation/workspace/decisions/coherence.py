"""Which mappings are set aside.

All claims are tried in one fixed order, and each is kept that is coherent with those kept before it, as
`repairs/put_back.py` describes. That depends on the proposals and the decisions alone, so a preview, an undo and a
reopened file all agree.

In a network a collision is a conflict too, for as long as no curator allows its two terms to be the same. So is a chain
that joins two terms whose mapping was rejected.
"""

from collections.abc import Callable, Collection
from typing import NamedTuple

from curation.model.chains import Allowed, Apart
from curation.model.garbage import collector_paused
from curation.model.mapping import Direction
from curation.repairs import collisions, engine
from curation.repairs.conflict import Conflict, Item
from curation.repairs.put_back import KnownConflicts
from curation.violations import ViolationKind
from curation.workspace.decisions.edition import Edition, Pair
from curation.workspace.decisions.snapshots import Directions

ACCEPTED, PROPOSED, HELD = range(3)
OBSOLETE = 2
"""Added to the tier of an undecided mapping of an obsolete term, so that no live one gives way to it."""


class Claim(NamedTuple):
    """Directions that are kept or set aside together. Claims sort in the order in which they are tried."""

    tier: int
    doubt: float
    pair: Pair
    directions: frozenset[Direction]

    @property
    def items(self) -> frozenset[Direction]:
        return self.directions


Claims = Callable[[Direction], list[Claim]]
"""All the claims between a direction's two terms."""


class Refusals(NamedTuple):
    refused: dict[Claim, Conflict]
    """Each with a conflict that it would complete. An accepted claim is here when accepted ones conflict."""
    allowed: Allowed
    apart: Apart


class Conflicts:
    """The conflicts learned about one edition."""

    def __init__(self, edition: Edition) -> None:
        self._edition, self._known = edition, KnownConflicts()

    @collector_paused()
    def first(self, claims: Claims, stated: Directions, allowed: Allowed, apart: Apart) -> Refusals:
        """The refusals from nothing."""
        nothing, held = Refusals({}, allowed, apart), self._edition.held
        return self._settled(nothing, claims, stated, self._known.items, held, stated.colliding_terms(apart))

    def updated(
        self,
        before: Refusals,
        claims: Claims,
        stated: Directions,
        changed: Collection[Direction],
        allowed: Allowed,
        apart: Apart,
    ) -> Refusals:
        """The refusals after the claims on these directions changed."""
        regrouped = set[str]().union(*allowed.groups ^ before.allowed.groups, *apart.denied ^ before.apart.denied)
        chain_ends = [Direction(iri, other) for iri in regrouped for other in stated.partners(iri)]
        refused = {claim: why for claim, why in before.refused.items() if claim in claims(min(claim.directions))}
        dirty = {item for conflict in self._known.through([*changed, *chain_ends]) for item in conflict.items}
        dirty.update(direction for claim in before.refused.keys() - refused.keys() for direction in claim.directions)
        were_out = {it for claim in before.refused for it in claim.directions}
        touched = regrouped.union(direction.sub for direction in changed)
        return self._settled(Refusals(refused, allowed, apart), claims, stated, dirty, were_out, touched)

    def _settled(
        self,
        refusals: Refusals,
        claims: Claims,
        stated: Directions,
        dirty: Collection[Item],
        were_out: Collection[Direction],
        touched: set[str],
    ) -> Refusals:
        """A collision that is not known yet runs through a `touched` term, or through what was out and is back."""
        proposals, (refused, allowed, apart) = self._edition.proposals, refusals

        def last_claim(direction: Direction) -> Claim:
            return max(claims(direction))

        def find() -> list[Conflict]:
            kept = stated.less(out := dropped(refused, claims))
            terms = sorted(touched.union(direction.sub for direction in were_out if direction not in out))
            if proposals.can_collide and (chains := collisions.find(terms, kept.partners, apart, allowed, last_claim)):
                return chains
            return engine.incoherence(kept.reasoner()) if self._edition.can_clash else []

        def counts(conflict: Conflict) -> bool:
            ends = conflict.terms[:1] + conflict.terms[-1:]
            return conflict.kind != ViolationKind.COLLISION or bool(apart.within(ends) and not allowed.covers(ends))

        if self._edition.can_clash or proposals.can_collide:
            self._known.settle(refused, claims, dirty, find, counts)
        return refusals


def dropped(refused: dict[Claim, Conflict], claims: Claims) -> frozenset[Direction]:
    """The directions that only refused claims state."""
    return frozenset(
        direction
        for claim in refused
        for direction in claim.directions
        if all(other in refused or direction not in other.directions for other in claims(direction))
    )
