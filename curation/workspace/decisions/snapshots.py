"""A set of mapping directions, kept as its difference from the proposed ones."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from curation.logic import Reasoner
from curation.model import Direction
from curation.model.chains import Apart, exact_partners, groups
from curation.workspace.decisions.edition import Edition

_REASONERS_KEPT = 10


@dataclass(frozen=True, eq=False)
class Directions:
    """An edition's proposed directions, with a few of them out and a few others in."""

    edition: Edition
    flipped: frozenset[Direction] = frozenset()

    def __contains__(self, direction: Direction) -> bool:
        return self._is_proposed(direction) != (direction in self.flipped)

    def flipping(self, directions: Iterable[Direction]) -> "Directions":
        return Directions(self.edition, self.flipped.symmetric_difference(directions))

    def less(self, directions: Iterable[Direction]) -> "Directions":
        return self.flipping(direction for direction in directions if direction in self)

    def reasoner(self) -> Reasoner:
        """It is made from the nearest of the latest ones."""
        proposed, latest = self.edition.derived(_proposed), self.edition.derived(_latest)
        if not self.flipped:
            return proposed
        flipped, nearest = min([*latest.items(), (frozenset(), proposed)], key=lambda it: len(it[0] ^ self.flipped))
        add = sorted(direction for direction in flipped ^ self.flipped if direction in self)
        found = nearest.changed(add, (flipped ^ self.flipped).difference(add))
        for key, reasoner in ((flipped, nearest), (self.flipped, found)):
            latest[key] = latest.pop(key, reasoner)
        for key in list(latest)[:-_REASONERS_KEPT]:
            del latest[key]
        return found

    def partners(self, term: str) -> list[str]:
        """The terms that are the same as this one by a single mapping."""
        proposed = self.edition.derived(_partners).get(term, [])
        if term not in self._flipped_from:
            return proposed
        near = sorted(self._flipped_from[term].union(proposed))
        return [other for other in near if Direction(term, other) in self and Direction(other, term) in self]

    def colliding_terms(self, apart: Apart) -> set[str]:
        """The terms of the groups that have a collision, allowed or not."""
        if not self.edition.proposals.can_collide:
            return set()
        terms = sorted({*self.edition.derived(_partners), *self._flipped_from})
        return {term for group in groups(terms, self.partners) if apart.within(group) for term in group}

    @cached_property
    def _flipped_from(self) -> dict[str, set[str]]:
        found: dict[str, set[str]] = {}
        for sub, sup in self.flipped:
            found.setdefault(sub, set()).add(sup)
            found.setdefault(sup, set()).add(sub)
        return found

    def _is_proposed(self, direction: Direction) -> bool:
        rows = self.edition.rows
        return any(direction in row.directions for pair in (direction, direction[::-1]) for row in rows.get(pair, ()))


def _partners(edition: Edition) -> dict[str, list[str]]:
    return exact_partners(edition.proposals.directions)


def _proposed(edition: Edition) -> Reasoner:
    return Reasoner.of(edition.proposals)


def _latest(_: Edition) -> dict[frozenset[Direction], Reasoner]:
    return {}
