"""For each class with no equal, those of the other ontology that may be just above it, and what speaks for each."""

from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from curation.matching.arrays import (
    Flags,
    Numbers,
    Scores,
    best,
    entries,
    find,
    highest,
    join,
    look_up,
    matrix,
    maxima,
    pack,
    totals,
    unpack,
)
from curation.matching.names.containment import containment
from curation.matching.structure import Graph, agreement, ancestry, nested
from curation.matching.task import Task
from curation.model.progress import track
from curation.text.judge import is_unspecified

_MOST_STEPS, _MOST_CANDIDATES, _MOST_ANALOGIES = 5, 20, 3
_BY_STEP, _BY_REASON = 0.9, np.array([1, 0.9, 0.4, 0.4])
"""The chance of each link of an argument: a step up, and a `Reason`."""
_FADING = 0.8


class Reason(IntEnum):
    MAPPED = 0
    """The term is under `via`, which is mapped to the other."""
    NAMED = 1
    """The term is at or under `via`, whose name holds the other's."""
    SIBLING = 2
    """Its sibling `via` is mapped to a child of the other."""
    HEAD = 3
    """Its head word is that of `via`, which is a child of the other."""


class Mapped(NamedTuple):
    own: Numbers
    other: Numbers
    chance: Scores


class Arguments(NamedTuple):
    """Each says that a term is under a class of the other ontology."""

    term: Numbers
    other: Numbers
    reason: Numbers
    via: Numbers
    steps: Numbers
    strength: Scores
    name: Numbers
    """For `Reason.NAMED`, the row of the name that holds the other's, which is `held`; else -1."""
    held: Numbers

    @classmethod
    def of(cls, reason: Reason, term: Numbers, other: Numbers, via: Numbers, strength: Scores) -> "Arguments":
        zeros = np.zeros(len(term), np.int8)
        return cls(term, other, zeros + int(reason), via, zeros, strength, zeros - 1, zeros - 1)

    @property
    def chance(self) -> Scores:
        return np.asarray(self.strength * _BY_STEP**self.steps * _BY_REASON[self.reason])

    def where(self, kept: Flags | Numbers) -> "Arguments":
        return Arguments._make(column[kept] for column in self)


class Broader:
    """`best` is the strongest argument for each pair of a term and a candidate, and `measures` has a row for each."""

    def __init__(self, task: Task, side: int, mapped: Mapped, free: Flags) -> None:
        """The `free` terms of that side are asked about."""
        self._task, self._side, self._mapped, self._free = task, side, mapped, free
        self._mine, self._theirs = (task.target, task.source) if side else (task.source, task.target)
        sides = task.similar.sides[side], task.similar.sides[1 - side]
        self._heads = [np.append(one.heads, 0)[one.lexicon.starts] * (one.lexicon.counts > 0) for one in sides]
        name, held, scores, self._weights = containment(task.similar, side)
        holders = sides[0].lexicon.entity[name]
        named = Arguments.of(Reason.NAMED, holders, sides[1].lexicon.entity[held], holders, scores)
        starts = Arguments.of(Reason.MAPPED, mapped.own, mapped.other, mapped.own, mapped.chance)
        parts = *map(self._below, (starts, named._replace(name=name, held=held))), self._by_siblings(), self._by_heads()
        found = Arguments._make(map(np.concatenate, zip(*parts, strict=True)))
        found = found.where(is_open(task, side, found.term, found.other) & (found.strength > 0))
        strongest = found.where(best(pack(found.term, found.other), found.chance))
        self.best = strongest.where(np.sort(best(strongest.term, strongest.chance, _MOST_CANDIDATES)))
        self._above = ancestry(self._theirs, self.best.other)
        self.lower, self.upper = nested(self.best.term, self.best.other, self._above)
        """The places of two candidates for one term, of which the first is under the second."""
        places = find(pack(self.best.term, self.best.other), pack(found.term, found.other))
        self.measures = dict(self._of_arguments(found.where(places >= 0), places[places >= 0]))
        self.measures |= dict(self._of_candidates())

    def _below(self, starts: Arguments) -> Arguments:
        """The same arguments, for each free term at or below their own."""
        size, is_a = len(self._mine.iris), self._mine.is_a
        down = matrix(is_a[:, 1], is_a[:, 0], (size, size))
        level, found = matrix(np.arange(len(starts.via)), starts.via, (len(starts.via), size)), []
        for step in track(range(_MOST_STEPS + 1), "Following the hierarchy"):
            places, terms, _ = entries(level)
            found.append(np.array([terms, places, np.full(len(terms), step)])[:, self._free[terms]])
            level = level @ down
        terms, places, steps = np.hstack(found)
        nearest = best(pack(terms, places), -steps.astype(float))
        return starts.where(places[nearest])._replace(term=terms[nearest], steps=steps[nearest])

    def _by_siblings(self) -> Arguments:
        mine, theirs, (own, other, _) = self._mine.is_a, self._theirs.is_a, self._mapped
        child, edge = join(own, mine[:, 0])
        again, above = join(other[child], theirs[:, 0])
        asking = mine[self._free[mine[:, 0]]]
        at, example, shares = _commonest(mine[edge[again], 1], theirs[above, 1], asking[:, 1])
        return Arguments.of(
            Reason.SIBLING, asking[at, 0], theirs[above[example], 1], own[child[again[example]]], shares
        )

    def _by_heads(self) -> Arguments:
        theirs, terms = self._theirs.is_a, np.flatnonzero(self._free & (self._heads[0] > 0))
        at, example, shares = _commonest(self._heads[1][theirs[:, 0]], theirs[:, 1], self._heads[0][terms])
        return Arguments.of(Reason.HEAD, terms[at], theirs[example, 1], theirs[example, 0], shares)

    def _of_arguments(self, found: Arguments, places: Numbers) -> Iterator[tuple[str, Scores]]:
        def most(reason: Reason, values: Scores | Flags | int = 1) -> Scores:
            return maxima(places, (found.reason == reason) * found.strength * values, len(self.best.term))

        mapped, named = most(Reason.MAPPED, _FADING ** (found.steps - 1.0)), most(Reason.NAMED, found.steps == 0)
        labels = self._task.lexicons[1 - self._side].starts[self.best.other]
        yield "mapped", mapped
        yield "nearest mapped", (mapped > 0) * (mapped > 0.85 * highest(self.best.term, mapped)) * 1.0
        yield "named", named
        yield "wholly named", named * (named > 0.9)
        yield "telling name", named * np.log1p(np.append(self._weights, 0)[labels]) / 3
        yield "parent named", most(Reason.NAMED, found.steps == 1)
        yield "ancestor named", most(Reason.NAMED, (found.steps > 0) * _FADING**found.steps)
        yield "siblings", most(Reason.SIBLING)
        yield "children with its head", most(Reason.HEAD)

    def _of_candidates(self) -> Iterator[tuple[str, Scores]]:
        term, other, lower, upper = self.best.term, self.best.other, self.lower, self.upper
        support = np.maximum(self.measures["mapped"], self.measures["named"]) ** 2
        yield "above another", maxima(upper, support[lower], len(term))
        yield "under another", maxima(lower, support[upper], len(term))
        yield "agreed", (support + totals(lower, support[upper], len(term))) / (np.bincount(term, support)[term] + 0.1)
        yield "popular", np.log1p(np.bincount(other, support)[other]) / 3
        pairs = pack(other, term) if self._side else pack(term, other)
        similar = self._task.similar.score(np.sort(pairs))
        yield "alike", similar.scores_of(pairs)
        yield "labels alike", look_up(similar.pairs, similar.details.get("labels", similar.scores), pairs)
        yield "same head", (self._heads[0][term] == self._heads[1][other]) * 1.0
        anchors = matrix(self._mapped.own, self._mapped.other, (len(self._mine.iris), len(self._theirs.iris)))
        above = agreement(
            self._mine.derived(Graph).above, self._theirs.derived(Graph).above, anchors, pack(term, other)
        )
        yield "same ancestors", above.share
        yield "other ancestors", np.log1p(above.theirs - above.shared) / 2
        children = np.bincount(self._theirs.is_a[:, 1], minlength=len(self._theirs.iris))[other]
        yield "children", np.log1p(children) / 3
        yield "leaf", (children == 0) * 1.0
        yield "depth", np.log1p(np.diff(self._above.indptr)) / 3
        others, at = np.unique(other, return_inverse=True)
        yield (
            "unspecified",
            np.array([is_unspecified(self._theirs.label_at(one)) for one in others.tolist()], float)[at],
        )


def is_open(task: Task, side: int, terms: Numbers, others: Numbers) -> Flags:
    pairs = pack(others, terms) if side else pack(terms, others)
    return task.allows(pairs) & ~task.is_given(pairs)


def _commonest(keys: Numbers, values: Numbers, asked: Numbers) -> tuple[Numbers, Numbers, Scores]:
    """For each asked key, its commonest values: the place of the key, the place of an example, and their share."""
    pairs, example, counts = np.unique(pack(keys, values), return_index=True, return_counts=True)
    key = unpack(pairs)[0]
    shares = counts / (1 + np.bincount(key, counts)[key])
    kept = best(key, shares, _MOST_ANALOGIES)
    places, at = join(asked, key[kept])
    return places, example[kept[at]], shares[kept[at]]
