"""Which terms have a mapping, and where the missing ones probably lie."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from curation.model import Ontology, Term
from curation.model.columns import Ints
from curation.present import markup
from curation.workspace.decisions.catalogue import Flags
from curation.workspace.decisions.edition import Edition
from curation.workspace.decisions.rulings import Status
from curation.workspace.decisions.state import State
from curation.workspace.listing import Listing
from curation.workspace.queries.search import Index
from curation.workspace.queries.table import Page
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

    _noun = "branch"
    _columns = ("branch", "id", "terms", "mapped", "reviewed")

    @property
    def summary(self) -> str:
        return markup.counted(len(self), self._noun, "branches")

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


def coverage(state: State, side: int, under: str | None, limit: int) -> Coverage:
    ontology = state.edition.ontologies[side]
    mapped, reviewed, _ = _flags(state, side)
    graph = ontology.derived(downward)
    tops = below(ontology, None if under is None else ontology[under])
    # A flat vocabulary has as many tops as terms: only those with most directly under them are measured.
    tops.sort(key=lambda term: graph.indptr[term.number] - graph.indptr[term.number + 1])
    branches = []
    for term in tops[: 5 * limit]:
        inside = ontology.classes[branch_flags(term)[ontology.classes]]
        branches.append(Branch(term, len(inside), int(mapped[inside].sum()), int(reviewed[inside].sum())))
    return Coverage(sorted(branches, key=lambda branch: -branch.terms)[:limit])


def unmapped(state: State, side: int, text: str, branch: str | None, page: int, size: int) -> UnmappedTerms:
    ontology, standing = state.edition.ontologies[side], state.derived(Standing)
    mapped, _, no_match = _flags(state, side)
    down = ontology.derived(downward)
    everyone = np.ones(len(mapped))
    promise = (down @ mapped + down.T @ mapped) / (down @ everyone + down.T @ everyone + 1) / 2
    chances = np.zeros(len(mapped))
    np.maximum.at(chances, standing.catalogue.ends[side], state.derived(probabilities) * standing.undecided)
    promise += chances
    # What is set aside needs its conflict settled, not a search.
    set_aside = _marking(ontology, {pair[side] for pair in state.aside})
    promise[set_aside] = -1
    promise[no_match] = -2

    wanted = ~mapped & branch_flags(ontology[branch]) if branch else ~mapped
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


def _flags(state: State, side: int) -> tuple[Flags, Flags, Flags]:
    """For each term: whether it is mapped, reviewed, and marked as having no match."""
    ontology, standing = state.edition.ontologies[side], state.derived(Standing)
    ends = standing.catalogue.ends[side]
    no_match = _marking(ontology, state.unmatched[side])
    mapped = _marking(ontology, {pair[side] for pair in standing.added if state.rows(pair)})
    reviewed = mapped | no_match
    mapped |= state.edition.derived(_shared)[side]
    mapped[ends[standing.exported | standing.among(Status.WEAKENED)]] = True
    reviewed[ends[standing.among(Status.ACCEPTED)]] = True
    if state.edition.network:  # A term of an ontology in the middle may be mapped at its other end.
        pairs = [pair for pair in (*standing.catalogue.pairs, *standing.added) if pair[1 - side] in ontology]
        mapped |= _marking(ontology, {pair[1 - side] for pair in pairs if state.exported(pair)})
        no_match |= _marking(ontology, state.unmatched[1 - side])
        reviewed |= no_match | _marking(ontology, {pair[1 - side] for pair in pairs if state.is_accepted(pair)})
    return mapped, reviewed, no_match


def _shared(edition: Edition) -> list[Flags]:
    both = (one.numbers.keys() & other.numbers.keys() for one, other in combinations(edition.proposals.ontologies, 2))
    iris = set[str]().union(*both)
    return [_marking(ontology, iris) for ontology in edition.ontologies]


def _marking(ontology: Ontology, iris: set[str]) -> Flags:
    flags = np.zeros(len(ontology.iris) + 1, bool)
    flags[[ontology.numbers[iri] for iri in iris if iri in ontology]] = True
    return flags
