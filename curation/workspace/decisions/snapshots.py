"""Sets of mapping directions, and reasoners over them, that cost only what they differ by."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from curation.logic import Reasoner
from curation.model import Direction
from curation.model.garbage import collector_paused
from curation.model.progress import track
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

    def beyond(self, other: "Directions") -> list[Direction]:
        """Those that `other`, of the same edition, lacks."""
        return sorted(direction for direction in self.flipped ^ other.flipped if direction in self)

    def listed(self) -> Iterator[Direction]:
        for mapping in track(self.edition.proposals, "Indexing the mappings"):
            yield from (direction for direction in mapping.directions if direction not in self.flipped)
        yield from sorted(direction for direction in self.flipped if not self._is_proposed(direction))

    def _is_proposed(self, direction: Direction) -> bool:
        rows = self.edition.rows
        return any(direction in row.directions for pair in (direction, direction[::-1]) for row in rows.get(pair, ()))


@dataclass(frozen=True)
class Snapshot:
    """A reasoner with its directions, which are slow to ask it for."""

    reasoner: Reasoner
    directions: Directions

    @classmethod
    def first(cls, directions: Directions) -> "Snapshot":
        unmapped = Reasoner.between(*directions.edition.ontologies)
        with collector_paused():
            return cls(unmapped.changed(add=directions.listed()), directions)

    def distance(self, directions: Directions) -> tuple[int, int]:
        """The directions to remove, and to add. Removing costs far more: in a large clash, as much as starting anew."""
        return len(self.directions.beyond(directions)), len(directions.beyond(self.directions))

    def of(self, directions: Directions) -> "Snapshot":
        add, remove = directions.beyond(self.directions), self.directions.beyond(directions)
        return Snapshot(self.reasoner.changed(add, remove) if add or remove else self.reasoner, directions)
