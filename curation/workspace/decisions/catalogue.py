"""An edition's candidates as columns, so that 100,000 of them can be scored, filtered and sorted at once."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from curation.model.columns import Field, Kind
from curation.model.network import network_of
from curation.model.progress import track
from curation.workspace.decisions.edition import Edition, Pair

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Places = NDArray[np.intp]


class Catalogue:
    def __init__(self, edition: Edition) -> None:
        self.ontologies = edition.ontologies
        self.pairs = list(edition.candidates)
        self.mappings = list(edition.candidates.values())
        self.places = dict(zip(self.pairs, range(len(self.pairs)), strict=True))
        self.proposed: Flags = np.arange(len(self.pairs)) < len(edition.rows)
        self.confidence: Floats = np.array([mapping.confidence for mapping in self.mappings], float)
        """Not a number where none was given."""
        self.relations = np.array([mapping.relation.value for mapping in self.mappings], str)
        self.ends: list[Places] = [
            np.array([ontology.numbers.get(pair[side], len(ontology.iris)) for pair in self.pairs], np.intp)
            for side, ontology in enumerate(self.ontologies)
        ]
        """On each side, the terms' numbers. A term that the ontology lacks has the number after its last."""

    def __len__(self) -> int:
        return len(self.pairs)

    def size(self, side: int) -> int:
        """The length of an array that `ends[side]` can index."""
        return len(self.ontologies[side].iris) + 1

    def involving(self, side: int, iri: str) -> list[Pair]:
        number = self.ontologies[side].numbers.get(iri, self.size(side) - 1)
        found = (self.pairs[place] for place in np.flatnonzero(self.ends[side] == number).tolist())
        return [pair for pair in found if pair[side] == iri]

    @cached_property
    def seats(self) -> list[Places]:
        """On each side, the same number for candidates that are rivals: those of one term in one other ontology."""
        if (network := network_of(self.ontologies[0])) is None:
            return self.ends
        return [
            ends + self.size(side) * np.array([network.place(pair[1 - side]) or 0 for pair in self.pairs], np.intp)
            for side, ends in enumerate(self.ends)
        ]

    def seat_count(self, side: int) -> int:
        """The length of an array that `seats[side]` can index."""
        network = network_of(self.ontologies[0])
        return self.size(side) * (len(network.ontologies) if network else 1)

    def seat(self, side: int, pair: Pair) -> int:
        network = network_of(self.ontologies[0])
        other = (network and network.place(pair[1 - side])) or 0
        return self.ontologies[side].numbers[pair[side]] + self.size(side) * other

    @cached_property
    def dead(self) -> Flags:
        """Either term is obsolete or absent."""
        gone = [np.append(ontology.kinds & Kind.OBSOLETE != 0, True) for ontology in self.ontologies]
        found: Flags = gone[0][self.ends[0]] | gone[1][self.ends[1]]
        return found

    @cached_property
    def labels(self) -> list[list[str]]:
        """On each side, the name of each candidate's term."""
        return [self._labels(side) for side in (0, 1)]

    def _labels(self, side: int) -> list[str]:
        ontology, texts = self.ontologies[side], self.ontologies[side].texts
        rows = np.flatnonzero(texts.field == Field.LABEL)
        only_row = np.full(self.size(side), -1)
        only_row[texts.entity[rows]] = rows
        only_row[np.bincount(texts.entity[rows], minlength=len(only_row)) > 1] = -1
        found = track(zip(only_row[self.ends[side]].tolist(), self.pairs, strict=True), "Reading labels", len(self))
        return [(row >= 0 and texts.text[row]) or ontology.label(pair[side]) for row, pair in found]
