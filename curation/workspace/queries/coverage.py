"""Which terms have a mapping, and where the missing ones probably lie."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from curation.model import Ontology, Term
from curation.model.columns import Ints
from curation.present.listing import Listing
from curation.workspace.decisions.catalogue import Catalogue, Flags, Floats
from curation.workspace.decisions.edition import Edition
from curation.workspace.decisions.rulings import Status
from curation.workspace.decisions.state import State
from curation.workspace.queries.search import Index
from curation.workspace.queries.table import Page
from curation.workspace.queries.tree import Outline
from curation.workspace.queue.branches import below, branch_flags, downward
from curation.workspace.queue.scoring import probabilities
from curation.workspace.queue.standing import Standing


@dataclass(frozen=True)
class Branch:
    """A term with all its kinds and parts."""

    term: Term
    terms: int
    mapped: int
    """Those in `ws.alignment`, and those that both ontologies hold under one IRI, which need no mapping."""
    reviewed: int
    """Those with an accepted mapping, or marked as having no match."""


class Coverage(Listing[Branch]):
    """Branches, the largest first."""

    _noun, _plural = "branch", "branches"
    _columns = ("branch", "id", "terms", "mapped", "reviewed")

    def _cells(self, item: Branch) -> tuple[object, ...]:
        return item.term.label, item.term.id, item.terms, item.mapped, item.reviewed


@dataclass(frozen=True)
class Unmapped:
    """A term that has no mapping in `ws.alignment`."""

    term: Term
    likely: bool
    """It lies in the likely overlap: it has a candidate, or many of its neighbours are mapped."""
    no_match: bool
    """A curator looked, and found none."""
    set_aside: bool
    """It has a proposal, which a conflict keeps out of `ws.alignment`."""


class UnmappedTerms(Page[Unmapped]):
    """One page of the unmapped terms."""

    _noun = "unmapped term"
    _columns = ("term", "id", "likely", "no_match", "set_aside")

    def __init__(
        self, ontology: Ontology, numbers: Ints, page: int, size: int, item: Callable[[int], Unmapped]
    ) -> None:
        super().__init__(len(numbers), page, size, item)
        self._ontology, self._numbers = ontology, numbers

    def iris(self) -> list[str]:
        """The terms of all the pages, in order."""
        return [self._ontology.iris[number] for number in self._numbers.tolist()]

    def _cells(self, item: Unmapped) -> tuple[object, ...]:
        return item.term.label, item.term.id, item.likely, item.no_match, item.set_aside


_LIKELY = 0.25


def coverage(state: State, side: str, under: Term | str | None, limit: int) -> Coverage:
    place = state.edition.ontologies.place_of_role(side)
    ontology = state.edition.ontologies[place]
    graph = ontology.derived(downward)
    tops = below(ontology, None if under is None else ontology[under])
    # A flat vocabulary has as many tops as terms: only those with most directly under them are measured.
    tops.sort(key=lambda term: graph.indptr[term.number] - graph.indptr[term.number + 1])
    branches = (branch(state, place, term) for term in tops[: 5 * limit])
    return Coverage(sorted(branches, key=lambda one: -one.terms)[:limit])


def branch(state: State, place: int, term: Term) -> Branch:
    inside, (mapped, reviewed, _) = term.ontology.derived(Outline).members(term.number), flags(state, place)
    return Branch(term, len(inside), int(mapped[inside].sum()), int(reviewed[inside].sum()))


def flags(state: State, place: int) -> Flags:
    """Three rows: whether each term of that ontology is mapped, reviewed, and marked as having no match."""
    return state.derived(_flags)[:, state.edition.derived(Catalogue).span(place)]


def unmapped(state: State, side: str, text: str, branch: Term | str | None, page: int, size: int) -> UnmappedTerms:
    place = state.edition.ontologies.place_of_role(side)
    ontology, span = state.edition.ontologies[place], state.edition.derived(Catalogue).span(place)
    mapped, _, no_match = flags(state, place)
    down = ontology.derived(downward)
    everyone = np.ones(len(mapped))
    promise = (down @ mapped + down.T @ mapped) / (down @ everyone + down.T @ everyone + 1) / 2
    promise += _chances(state)[span]
    # What is set aside needs its conflict settled, not a search.
    set_aside = state.edition.derived(Catalogue).marking(iri for pair in state.aside for iri in pair)[span]
    promise[set_aside] = -1
    promise[no_match] = -2

    wanted = ~mapped & branch_flags(ontology[branch]) if branch else ~mapped
    if (rows := state.edition.job.rows) and ontology is state.edition.ontologies[0]:
        wanted[[number for iri, number in ontology.numbers.items() if iri not in rows]] = False  # of earlier sheets
    numbers = np.concatenate([ontology.classes, ontology.properties])
    numbers = np.unique(numbers[wanted[numbers]])
    if text.strip():
        numbers = np.intersect1d(numbers, ontology.derived(Index).containing(text))
    numbers = numbers[np.argsort(-promise[numbers], kind="stable")]

    def item(rank: int) -> Unmapped:
        number = int(numbers[rank])
        flags = promise[number] >= _LIKELY, no_match[number], set_aside[number]
        return Unmapped(Term(ontology, number), *map(bool, flags))

    return UnmappedTerms(ontology, numbers, page, size, item)


def _chances(state: State) -> Floats:
    standing = state.derived(Standing)
    chances = np.zeros(standing.catalogue.size)
    for ends in standing.catalogue.ends:
        np.maximum.at(chances, ends, state.derived(probabilities) * standing.undecided)
    return chances


def _flags(state: State) -> Flags:
    standing = state.derived(Standing)
    catalogue = standing.catalogue
    no_match = catalogue.marking(state.unmatched)
    mapped = catalogue.marking(iri for pair in standing.added if state.rows(pair) for iri in pair)
    reviewed = mapped | no_match
    mapped |= state.edition.derived(_shared)
    mapped[catalogue.ends[:, standing.exported | standing.among(Status.WEAKENED)]] = True
    reviewed[catalogue.ends[:, standing.among(Status.ACCEPTED)]] = True
    return np.array([mapped, reviewed, no_match])


def _shared(edition: Edition) -> Flags:
    both = (one.numbers.keys() & other.numbers.keys() for one, other in combinations(edition.ontologies, 2))
    return edition.derived(Catalogue).marking(set[str]().union(*both))
