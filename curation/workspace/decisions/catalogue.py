"""An edition's candidates as columns, so that 100,000 of them can be scored, filtered and sorted at once."""

from collections.abc import Iterable
from functools import cached_property
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from curation.model.columns import Field, Kind
from curation.model.progress import track
from curation.workspace.decisions.edition import Edition, Pair

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Places = NDArray[np.intp]


class Catalogue:
    """All the ontologies' terms are numbered in one run. After each ontology's, one number stands for any it lacks."""

    def __init__(self, edition: Edition) -> None:
        self.ontologies, self._rival_ends = edition.ontologies, list(edition.job.rival_ends)
        self.pairs = list(edition.candidates)
        self.mappings = list(edition.candidates.values())
        self.places = dict(zip(self.pairs, range(len(self.pairs)), strict=True))
        self.proposed: Flags = np.arange(len(self.pairs)) < len(edition.rows)
        self.confidence: Floats = np.array([mapping.confidence for mapping in self.mappings], float)
        """Not a number where none was given."""
        self.relations = np.array([mapping.relation.value for mapping in self.mappings], str)
        self._starts = np.cumsum([0, *(len(one.iris) + 1 for one in self.ontologies)])
        self.size = int(self._starts[-1])
        self.ends = self.numbers(self.pairs)
        """The subjects' numbers, and the objects'."""

    def __len__(self) -> int:
        return len(self.pairs)

    def numbers(self, pairs: Iterable[Pair]) -> Places:
        """A row of the subjects' numbers, and one of the objects'."""
        starts = dict(zip(self.ontologies, self._starts.tolist(), strict=False))
        ends = chain.from_iterable(map(self.ontologies.ends, pairs))
        found = (starts[home] + home.numbers.get(iri, len(home.iris)) for home, iri in ends)
        return np.fromiter(found, np.intp).reshape(-1, 2).T.copy()

    def span(self, place: int) -> slice:
        """The numbers of that ontology."""
        return slice(*self._starts[place : place + 2].tolist())

    def homes(self, numbers: Places) -> Places:
        """The place of each term's ontology."""
        return self._starts.searchsorted(numbers, "right") - 1

    def marking(self, iris: Iterable[str]) -> Flags:
        """For each number, whether it is one of these terms."""
        flags, wanted = np.zeros(self.size, bool), list(iris)
        for start, ontology in zip(self._starts.tolist(), self.ontologies, strict=False):
            flags[[start + ontology.numbers[iri] for iri in wanted if iri in ontology.numbers]] = True
        return flags

    def involving(self, iri: str) -> list[Pair]:
        near = np.isin(self.ends, self.numbers([(iri, iri)])).any(axis=0)
        return [self.pairs[place] for place in np.flatnonzero(near).tolist() if iri in self.pairs[place]]

    @cached_property
    def seats(self) -> Places:
        """At each end, the same number for candidates that are rivals: those of one term in one other ontology."""
        return self.seats_of(self.ends)

    @property
    def rival_seats(self) -> Places:
        """Those at the ends where the job wants a term to have one partner."""
        return self.seats[self._rival_ends]

    @property
    def seat_count(self) -> int:
        """The length of an array that `seats` can index."""
        return len(self._seats) + 1

    def seats_of(self, ends: Places) -> Places:
        """The last seat stands for any that no candidate has."""
        keys = self._seat_keys(ends)
        return np.where(np.isin(keys, self._seats), self._seats.searchsorted(keys), len(self._seats))

    @cached_property
    def dead(self) -> Flags:
        """Either term is obsolete or absent."""
        gone = np.concatenate([np.append(one.kinds & Kind.OBSOLETE != 0, True) for one in self.ontologies])
        return np.asarray(gone[self.ends].any(axis=0))

    @cached_property
    def labels(self) -> list[list[str]]:
        """The names of the subjects, and those of the objects."""
        only = np.full(self.size, "", object)
        for place, ontology in enumerate(self.ontologies):
            texts = ontology.texts
            rows = np.flatnonzero(texts.field == Field.LABEL)
            rows = rows[np.bincount(texts.entity[rows])[texts.entity[rows]] == 1]
            only[self.span(place)][texts.entity[rows]] = [texts.text[row] for row in rows.tolist()]
        return [
            [
                label or self.ontologies.home(pair[end], end).label(pair[end])
                for label, pair in zip(only[self.ends[end]], track(self.pairs, "Reading labels"), strict=True)
            ]
            for end in (0, 1)
        ]

    @cached_property
    def _seats(self) -> Places:
        return np.unique(self._seat_keys(self.ends))

    def _seat_keys(self, ends: Places) -> Places:
        return ends + self.size * self.homes(ends[::-1])
