"""Where every candidate stands at one moment, as columns beside the catalogue's."""

from functools import cached_property

import numpy as np

from curation.model import Relation
from curation.workspace.catalogue import Catalogue, Flags, Floats
from curation.workspace.edition import Pair
from curation.workspace.rulings import Status
from curation.workspace.state import State

STATUSES = tuple(Status)
_CODES = {status: code for code, status in enumerate(STATUSES)}


class Standing:
    def __init__(self, state: State) -> None:
        self.catalogue = catalogue = state.edition.derived(Catalogue)
        places = catalogue.places
        self.codes = np.where(catalogue.proposed, _CODES[Status.PROPOSED], _CODES[Status.RUNNER_UP])
        special = [pair for pair in (*state.aside, *state.rulings) if pair in places]
        self.codes[[places[pair] for pair in special]] = [_CODES[state.status(pair)] for pair in special]
        self.added: list[Pair] = sorted(pair for pair in state.rulings if pair not in places)
        """The pairs that only a decision knows of."""

        self.aside: Flags = np.zeros(len(catalogue), bool)
        self.aside[[places[pair] for pair in state.aside]] = True
        self.conflicts: Floats = np.zeros(len(catalogue))
        """In how many of the conflicts that set something aside each takes part."""
        involved = [places.get(pair) for why in state.outcome.refused.values() for pair in state.behind(why)]
        np.add.at(self.conflicts, [place for place in involved if place is not None], 1)

        self.taken: list[Floats] = [np.zeros(catalogue.size(side)) for side in (0, 1)]
        """On each side, how many accepted equivalences each term has."""
        exact = [pair for pair, one in state.rulings.items() if _is_accepted_exact(one.status, one.mapping.relation)]
        self.exact: Flags = np.zeros(len(catalogue), bool)
        self.exact[[places[pair] for pair in exact if pair in places]] = True
        self.unmatched: Flags = np.zeros(len(catalogue), bool)
        """A curator found no match for one of its terms."""
        for side, ontology in enumerate(catalogue.ontologies):
            numbers = ontology.numbers
            np.add.at(self.taken[side], [numbers[pair[side]] for pair in exact if pair[side] in numbers], 1)
            if state.unmatched[side]:
                marked = [numbers[iri] for iri in state.unmatched[side] if iri in numbers]
                self.unmatched |= np.isin(catalogue.ends[side], marked)

    def among(self, *statuses: Status) -> Flags:
        wanted = np.array([status in statuses for status in STATUSES])
        return wanted[self.codes]

    @cached_property
    def undecided(self) -> Flags:
        return ~self.among(Status.ACCEPTED, Status.REJECTED)

    @cached_property
    def exported(self) -> Flags:
        """It is in `ws.alignment`, as it stands."""
        return self.among(Status.ACCEPTED) | (self.undecided & self.catalogue.proposed & ~self.aside)


def _is_accepted_exact(status: Status, relation: Relation) -> bool:
    return status is Status.ACCEPTED and relation is Relation.EXACT
