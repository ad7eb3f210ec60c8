"""From the matchers' findings to one confidence for each candidate.

`Calibration` estimates the chance that a candidate is right. Each measure adds to its log-odds. Candidates that share
a term then compete, each losing by how strong its rivals are. The loss is partial, so two very strong candidates can
both stay: a real one-to-many mapping.
"""

from typing import Protocol

import numpy as np

from curation.matching.arrays import Numbers, Scores, pack, unpack
from curation.matching.proposals import Proposals
from curation.matching.registry import method_of
from curation.matching.scoring.measures import NAMED, Measures, context_measures, name_measures, name_strength
from curation.matching.scoring.weights import RIVALS, WEIGHTS
from curation.matching.structure import first_equals
from curation.matching.task import Task
from curation.model import Kind
from curation.model.progress import track

_HALF_SMALL = 300
_ROUNDS = 4
_LIKELY = 0.5
_BOOST = 3.0
_FIRMNESS = 3


class Combination(Protocol):
    """`found` may lack the matchers that need anchors, until there are some."""

    def first_anchors(self, found: dict[str, Proposals]) -> Numbers: ...

    def confidences(self, found: dict[str, Proposals]) -> Scores: ...


class WeightedMean:
    """Algorithm 1 of Stoilos et al.: a matcher that does not propose a pair gives it 0."""

    def __init__(self, pairs: Numbers, weights: dict[str, float]) -> None:
        self._pairs, self._weights = pairs, weights

    def first_anchors(self, found: dict[str, Proposals]) -> Numbers:
        return self._pairs[self.confidences(found) >= _LIKELY]

    def confidences(self, found: dict[str, Proposals]) -> Scores:
        total = np.zeros(len(self._pairs))
        for name, proposals in found.items():
            total += self._weights[name] * proposals.scores_of(self._pairs)
        return total / (sum(self._weights[name] for name in found) or 1)


class Calibration:
    def __init__(self, task: Task, pairs: Numbers, weights: dict[str, float], found: dict[str, Proposals]) -> None:
        self._pairs, self._weights = pairs, weights
        self.is_class = task.source.kinds[unpack(pairs)[0]] & Kind.CLASS != 0
        self.smallness = 1 / (1 + max(len(task.source), len(task.target)) / _HALF_SMALL)
        """Near 1 for tens of classes, where a shared word is rarely chance, and near 0 for thousands."""
        self._contests = contests(task, pairs)
        # The small tuning pairs have no background, so their weights expect a shared word where a source needs none.
        bridged = self.smallness * found["smp"].scores_of(pairs) if "smp" in found else np.zeros(len(pairs))
        self._claimed: Scores = weights.get("smp", 1) * _odds(bridged)
        self._floor: Scores = np.zeros(len(pairs))
        self._by_names = self._weighed(name_measures(pairs, found, self.is_class))
        for name in found:
            if claim := method_of(name).chance:
                most, power = claim
                chance = most * found[name].scores_of(pairs) ** power
                self._by_names += _BOOST * weights[name] * chance
                odds = weights[name] * _odds(chance)
                self._claimed += odds
                # Rivals do not undo a firm claim: a term that cites two others is mapped to both.
                self._floor = np.maximum(self._floor, (odds / (1 + odds)) ** _FIRMNESS)

    def first_anchors(self, found: dict[str, Proposals]) -> Numbers:
        return self._pairs[(name_strength(self._pairs, found) >= NAMED) | (self._claimed >= 1)]

    def confidences(self, found: dict[str, Proposals]) -> Scores:
        support = self._by_names + self._weighed(context_measures(self._pairs, found, self.is_class))
        # What a matcher claims needs no help from the names: the odds of the two add up.
        support = np.log(np.exp(np.clip(support, -25, 25)) + self._claimed)
        contested, places = self._contests
        strongest = np.full(len(contested), -np.inf)
        np.maximum.at(strongest, places, support)
        for name, values in rivalry(contested, strongest):
            support = support + self._weight(RIVALS[name]) * values[places]
        return np.asarray(np.maximum(1 / (1 + np.exp(-support)), self._floor))

    def _weighed(self, measures: Measures) -> Scores:
        total = np.zeros(len(self._pairs))
        for name, values in track(measures, "Weighing evidence"):
            total += self._weight(WEIGHTS[name]) * self._weights.get(name.partition(":")[0], 1) * values
        return total

    def _weight(self, large_and_small: tuple[float, float]) -> float:
        return large_and_small[0] * (1 - self.smallness) + large_and_small[1] * self.smallness


def _odds(chances: Scores) -> Scores:
    return chances / (1.005 - chances)


def contests(task: Task, pairs: Numbers) -> tuple[Numbers, Numbers]:
    """The pairs that compete, and each candidate's place among them. Classes that are stated equal are no rivals."""
    subjects, objects = unpack(pairs)
    firsts = [ontology.derived(first_equals) for ontology in (task.source, task.target)]
    return np.unique(pack(firsts[0][subjects], firsts[1][objects]), return_inverse=True)


def rivalry(pairs: Numbers, support: Scores) -> Measures:
    """At each end of each candidate, the log of one plus its rivals' odds.

    A rival counts less the more its own other end is wanted elsewhere: belief propagation for a one-to-one matching.
    """
    ends, odds = unpack(pairs), np.exp(np.clip(support, -25, 25))
    others = [np.zeros(len(pairs)), np.zeros(len(pairs))]
    for _ in range(_ROUNDS):
        claims = [odds / (1 + others[1]), odds / (1 + others[0])]
        others = [np.maximum(np.bincount(end, claim)[end] - claim, 0) for end, claim in zip(ends, claims, strict=True)]
    weaker, stronger = np.log1p(np.minimum(*others)), np.log1p(np.maximum(*others))
    yield "stronger end", stronger
    yield "weaker end", weaker
    yield "any", np.minimum(stronger, 2)
