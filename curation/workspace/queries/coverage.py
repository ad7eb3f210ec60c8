"""Which terms have a mapping, and where the missing ones probably lie."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from curation.model import Ontology, Term
from curation.model.columns import Ints
from curation.present import markup
from curation.workspace.decisions.catalogue import Flags, Floats, Places
from curation.workspace.decisions.edition import Edition, side_number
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


class _Part:
    """A side, or one ontology of a network. There a term may stand at either end of a mapping, so both are read."""

    def __init__(self, edition: Edition, side: str) -> None:
        self.ontology, self._side = edition.ontology_called(side), side
        self._numbers = edition.derived(_on_both_sides)[self.ontology] if edition.network else None

    def gathered(self, measure: Callable[[int], NDArray[Any]]) -> NDArray[Any]:
        """For each of its terms, the most that `measure` gives it on a side."""
        if self._numbers is None:
            return measure(side_number(self._side))
        padded = (np.concatenate([values, np.zeros_like(values[:1])]) for values in map(measure, (0, 1)))
        found: NDArray[Any] = np.maximum(*(values[at] for values, at in zip(padded, self._numbers, strict=True)))
        return found


def coverage(state: State, side: str, under: Term | str | None, limit: int) -> Coverage:
    part = _Part(state.edition, side)
    ontology = part.ontology
    mapped, reviewed, _ = part.gathered(partial(_flags, state)).T
    graph = ontology.derived(downward)
    tops = below(ontology, None if under is None else ontology[under])
    # A flat vocabulary has as many tops as terms: only those with most directly under them are measured.
    tops.sort(key=lambda term: graph.indptr[term.number] - graph.indptr[term.number + 1])
    branches = []
    for term in tops[: 5 * limit]:
        inside = ontology.classes[branch_flags(term)[ontology.classes]]
        branches.append(Branch(term, len(inside), int(mapped[inside].sum()), int(reviewed[inside].sum())))
    return Coverage(sorted(branches, key=lambda branch: -branch.terms)[:limit])


def unmapped(state: State, side: str, text: str, branch: Term | str | None, page: int, size: int) -> UnmappedTerms:
    part = _Part(state.edition, side)
    ontology = part.ontology
    mapped, _, no_match = part.gathered(partial(_flags, state)).T
    down = ontology.derived(downward)
    everyone = np.ones(len(mapped))
    promise = (down @ mapped + down.T @ mapped) / (down @ everyone + down.T @ everyone + 1) / 2
    promise += part.gathered(partial(_chances, state))
    # What is set aside needs its conflict settled, not a search.
    set_aside = part.gathered(lambda end: _marking(state.edition.ontologies[end], {pair[end] for pair in state.aside}))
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


def _chances(state: State, side: int) -> Floats:
    standing = state.derived(Standing)
    chances = np.zeros(standing.catalogue.size(side))
    np.maximum.at(chances, standing.catalogue.ends[side], state.derived(probabilities) * standing.undecided)
    return chances


def _flags(state: State, side: int) -> Flags:
    """For each term: whether it is mapped, reviewed, and marked as having no match."""
    ontology, standing = state.edition.ontologies[side], state.derived(Standing)
    ends = standing.catalogue.ends[side]
    no_match = _marking(ontology, state.unmatched[side])
    mapped = _marking(ontology, {pair[side] for pair in standing.added if state.rows(pair)})
    reviewed = mapped | no_match
    mapped |= state.edition.derived(_shared)[side]
    mapped[ends[standing.exported | standing.among(Status.WEAKENED)]] = True
    reviewed[ends[standing.among(Status.ACCEPTED)]] = True
    return np.column_stack([mapped, reviewed, no_match])


def _on_both_sides(edition: Edition) -> dict[Ontology, list[Places]]:
    """Each term's number on each side. One that a side lacks is past even the place that stands for absent terms."""
    return {
        one: [
            np.array([side.numbers.get(iri, len(side.iris) + 1) for iri in (*one.iris, "")], np.intp)
            for side in edition.ontologies
        ]
        for one in (*edition.proposals.ontologies, *edition.ontologies)
    }


def _shared(edition: Edition) -> list[Flags]:
    both = (one.numbers.keys() & other.numbers.keys() for one, other in combinations(edition.proposals.ontologies, 2))
    iris = set[str]().union(*both)
    return [_marking(ontology, iris) for ontology in edition.ontologies]


def _marking(ontology: Ontology, iris: set[str]) -> Flags:
    flags = np.zeros(len(ontology.iris) + 1, bool)
    flags[[ontology.numbers[iri] for iri in iris if iri in ontology]] = True
    return flags
