"""Where every candidate stands at one moment, as columns beside the catalogue's."""

from functools import cached_property

import numpy as np

from curation.model import Relation
from curation.workspace.decisions.catalogue import Catalogue, Flags, Floats
from curation.workspace.decisions.edition import Pair
from curation.workspace.decisions.rulings import Status
from curation.workspace.decisions.state import State
from curation.workspace.decisions.tally import CODES, STATUSES


class Standing:
    def __init__(self, state: State) -> None:
        self.catalogue = catalogue = state.edition.derived(Catalogue)
        places, tally = catalogue.places, state.tally
        self.codes = tally.codes.copy()
        self.codes[[places[pair] for pair in state.aside]] = [CODES[state.status(pair)] for pair in state.aside]
        self.added: list[Pair] = sorted(tally.added)

        self.aside: Flags = np.zeros(len(catalogue), bool)
        self.aside[[places[pair] for pair in state.aside]] = True
        self._withheld = tally.withheld
        self.conflicts: Floats = np.zeros(len(catalogue))
        """In how many of the conflicts that set something aside each takes part."""
        involved = [
            places.get(pair) for why in state.refusals.refused.values() for pair in state.behind(why.directions)
        ]
        np.add.at(self.conflicts, [place for place in involved if place is not None], 1)

        added = catalogue.numbers(pair for pair in self.added if state.rulings[pair].accepted_as(Relation.EXACT))
        self.exact = tally.exact
        seats = np.append(catalogue.seats[:, tally.exact], catalogue.seats_of(added))
        self.taken = np.bincount(seats, minlength=catalogue.seat_count)
        """How many accepted equivalences each of the catalogue's seats has."""
        self.unmatched: Flags = np.asarray(catalogue.marking(state.unmatched)[catalogue.ends].any(axis=0))
        """A curator found no match for one of its terms."""

    def among(self, *statuses: Status) -> Flags:
        wanted = np.array([status in statuses for status in STATUSES])
        return wanted[self.codes]

    @cached_property
    def undecided(self) -> Flags:
        return ~self.among(Status.ACCEPTED, Status.REJECTED)

    @cached_property
    def exported(self) -> Flags:
        """It is in `ws.alignment`, as it stands."""
        return self.among(Status.ACCEPTED) | (self.undecided & self.catalogue.proposed & ~self.aside & ~self._withheld)
