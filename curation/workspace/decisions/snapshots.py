"""Sets of mapping directions that cost only what they differ by."""

from collections.abc import Iterable
from dataclasses import dataclass

from curation.logic import Reasoner
from curation.model import Direction
from curation.workspace.decisions.edition import Edition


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

    def reasoner(self, *, local: bool = False) -> Reasoner:
        """A `local` one is for questions about a few terms."""
        add = sorted(direction for direction in self.flipped if not self._is_proposed(direction))
        return self.edition.derived(_local if local else _proposed).changed(add, self.flipped.difference(add))

    def _is_proposed(self, direction: Direction) -> bool:
        rows = self.edition.rows
        return any(direction in row.directions for pair in (direction, direction[::-1]) for row in rows.get(pair, ()))


def _proposed(edition: Edition) -> Reasoner:
    return Reasoner.of(edition.proposals)


def _local(edition: Edition) -> Reasoner:
    return edition.derived(_proposed).local()
