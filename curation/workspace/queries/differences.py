"""The candidates whose labels differ by the same words, so that they can be decided together."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from curation.model import Mapping
from curation.model.progress import track
from curation.model.wording import counted, quoted
from curation.present.listing import Listing
from curation.text.labels import own_words
from curation.workspace.decisions.catalogue import Catalogue, Flags
from curation.workspace.decisions.edition import Edition, Pair
from curation.workspace.decisions.foreign import foreign
from curation.workspace.decisions.rulings import Status
from curation.workspace.decisions.state import State
from curation.workspace.queue.standing import Standing


@dataclass(frozen=True, repr=False)
class Difference:
    """Some words, and the candidates whose labels differ by just those."""

    words: tuple[str, str]
    """Those that only the subjects have, and those that only the objects have. One may be ""."""
    mappings: tuple[Mapping, ...]
    """The undecided ones, less the runners-up whose term is mapped to another."""
    accepted: int
    rejected: int

    @property
    def text(self) -> str:
        """ "“duct” / “canal”", or "“bone” in the object"."""
        mine, theirs = map(quoted, self.words)
        if all(self.words):
            return f"{mine} / {theirs}"
        return f"{mine} in the subject" if self.words[0] else f"{theirs} in the object"

    @property
    def summary(self) -> str:
        """The difference in one line."""
        waiting = counted(len(self.mappings), "undecided candidate differs", "undecided candidates differ")
        return f"{waiting} by {self.text}; {self.accepted:,} accepted, {self.rejected:,} rejected"

    def __repr__(self) -> str:
        return f"<Difference: {self.summary}>"


class Differences(Listing[Difference]):
    """Those with two or more undecided candidates, the largest first."""

    _noun = "difference"
    _columns = ("subject_words", "object_words", "undecided", "accepted", "rejected")

    def _cells(self, item: Difference) -> tuple[object, ...]:
        return *item.words, len(item.mappings), item.accepted, item.rejected


class _Groups:
    """A number for each candidate: the same for those that differ alike, and 0 where no word differs or all do."""

    def __init__(self, edition: Edition) -> None:
        catalogue, numbers = edition.derived(Catalogue), dict[object, int]()
        homes = catalogue.homes(catalogue.ends).tolist()

        @cache
        def number(one: str, other: str, *ontologies: int) -> int:
            own = own_words(one, other)
            return numbers.setdefault((own, ontologies), len(numbers) + 1) if own else 0

        rows = track(zip(*catalogue.labels, *homes, strict=True), "Comparing labels", len(catalogue))
        self.numbers = np.array([number(*row) for row in rows], np.intp)


def differences(state: State) -> Differences:
    numbers, waiting = state.edition.derived(_Groups).numbers, state.derived(_waiting)
    sizes = np.bincount(numbers, waiting & (numbers > 0), 1)
    places = np.flatnonzero(sizes[numbers] > 1)
    places = places[np.lexsort((numbers[places], -sizes[numbers[places]]))]
    groups = np.split(places, np.flatnonzero(np.diff(numbers[places])) + 1) if len(places) else []
    return Differences(_difference(state, group, waiting[group]) for group in groups)


def difference(state: State, pair: Pair) -> Difference | None:
    standing, numbers = state.derived(Standing), state.edition.derived(_Groups).numbers
    place = standing.catalogue.places.get(pair)
    if place is None or not numbers[place]:
        return None
    group = np.flatnonzero(numbers == numbers[place])
    return _difference(state, group, state.derived(_waiting)[group] | ((group == place) & standing.undecided[group]))


def _difference(state: State, group: np.ndarray, waiting: Flags) -> Difference:
    standing = state.derived(Standing)
    catalogue = standing.catalogue
    own = own_words(*(labels[group[0]] for labels in catalogue.labels), written=True) or ((), ())
    mappings = state.mappings([catalogue.pairs[place] for place in group[waiting].tolist()])
    accepted, rejected = (int(standing.among(one)[group].sum()) for one in (Status.ACCEPTED, Status.REJECTED))
    return Difference((" ".join(own[0]), " ".join(own[1])), mappings, accepted, rejected)


def _waiting(state: State) -> Flags:
    standing = state.derived(Standing)
    catalogue = standing.catalogue
    waiting = standing.undecided & ~standing.among(Status.DISPUTED) & ~standing.unmatched & ~catalogue.dead
    waiting[[catalogue.places[pair] for pair in state.edition.derived(foreign) if pair in catalogue.places]] = False
    for seats in catalogue.rival_seats:
        mapped = np.bincount(seats, standing.exported, catalogue.seat_count) + standing.taken
        waiting &= catalogue.proposed | (mapped[seats] == 0)
    return waiting
