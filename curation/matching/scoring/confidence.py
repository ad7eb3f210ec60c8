"""From the matchers' findings to one confidence for each candidate.

`Calibration` estimates the chance that a candidate is right. Each measure adds to its log-odds. Candidates that share
a term then compete, each losing by how strong its rivals are. The loss is partial, so two very strong candidates can
both stay, as a real one-to-many mapping, unless their ontology itself tells the two terms apart.
"""

from typing import Protocol

import numpy as np

from curation.matching.arrays import Flags, Numbers, Scores, find, look_up, unpack
from curation.matching.proposals import Proposals
from curation.matching.registry import method_of
from curation.matching.scoring.measures import NAMED, Measures, context_measures, name_measures, name_strength
from curation.matching.scoring.rivals import CERTAIN, contests, excluded, rivalry
from curation.matching.scoring.weights import weight_of
from curation.matching.task import Task
from curation.model.progress import track

_HALF_SMALL = 300
_LIKELY = 0.5
_BOOST = 3.0
_FIRMNESS = 3
_RULED_OUT, _MOST_IF_RULED_OUT = -3.0, 0.1
_BY_NAME, _BY_LABELS = 4, 1


class Combination(Protocol):
    """`found` may lack the matchers that need anchors, until there are some."""

    def first_anchors(self, found: dict[str, Proposals]) -> Flags: ...

    def confidences(self, found: dict[str, Proposals]) -> Scores: ...

    def capped(self, confidences: Scores, found: dict[str, Proposals]) -> Scores:
        """The final confidences, in which a pair that is ruled out is low."""


def ruled_out(pairs: Numbers, found: dict[str, Proposals]) -> Flags:
    barred = [proposals.pairs[proposals.against] for proposals in found.values() if proposals.against is not None]
    return np.isin(pairs, np.concatenate([pairs[:0], *barred]))


class WeightedMean:
    """Algorithm 1 of Stoilos et al.: a matcher that does not propose a pair gives it 0, unless it abstains."""

    def __init__(self, pairs: Numbers, weights: dict[str, float]) -> None:
        self._pairs, self._weights = pairs, weights

    def first_anchors(self, found: dict[str, Proposals]) -> Flags:
        return self.confidences(found) >= _LIKELY

    def confidences(self, found: dict[str, Proposals]) -> Scores:
        total, weights = np.zeros((2, len(self._pairs)))
        for name, weight in self._weights.items():
            if name in found:
                total += weight * found[name].scores_of(self._pairs)
                weights += weight * ((find(found[name].pairs, self._pairs) >= 0) | (not method_of(name).abstains))
        return np.asarray(total / np.where(weights > 0, weights, 1))

    def capped(self, confidences: Scores, found: dict[str, Proposals]) -> Scores:
        return np.where(ruled_out(self._pairs, found), confidences * _MOST_IF_RULED_OUT, confidences)


class Calibration:
    def __init__(self, task: Task, pairs: Numbers, weights: dict[str, float], found: dict[str, Proposals]) -> None:
        self._task, self._pairs, self._weights = task, pairs, weights
        self.sorts = task.lexicons[0].sorts[unpack(pairs)[0]]
        self.smallness = 1 / (1 + max(len(task.source), len(task.target)) / _HALF_SMALL)
        """Near 1 for tens of classes, where a shared word is rarely chance, and near 0 for thousands."""
        self._contests, self._known = contests(task, pairs), find(task.known.equal, pairs) >= 0
        # The small tuning pairs have no background, so their weights expect a shared word where a source needs none.
        bridged = self.smallness * found["smp"].scores_of(pairs) if "smp" in found else np.zeros(len(pairs))
        self._claimed: Scores = weights.get("smp", 1) * _odds(bridged)
        self._floor: Scores = np.zeros(len(pairs))
        self._by_names = self._weighed(name_measures(pairs, found, self.sorts))
        for name in filter(weights.__contains__, found):
            if claim := method_of(name).chance:
                most, power = claim
                stated = found[name].details.get("chance", most * found[name].scores ** power)
                chance = look_up(found[name].pairs, stated, pairs)
                support = found[name].details.get("support", _BOOST * stated)
                self._by_names += weights[name] * look_up(found[name].pairs, support, pairs)
                odds = weights[name] * _odds(chance)
                self._claimed += odds
                # Rivals do not undo a firm claim: a term that cites two others is mapped to both.
                self._floor = np.maximum(self._floor, (odds / (1 + odds)) ** _FIRMNESS)

    def first_anchors(self, found: dict[str, Proposals]) -> Flags:
        return (name_strength(self._pairs, found) >= NAMED) | (self._claimed >= 1)

    def confidences(self, found: dict[str, Proposals]) -> Scores:
        support = self._by_names + self._weighed(context_measures(self._pairs, found, self.sorts))
        support += _RULED_OUT * ruled_out(self._pairs, found)
        # What a matcher claims needs no help from the names: the odds of the two add up.
        support = np.log(np.exp(np.clip(support, -CERTAIN, CERTAIN)) + self._claimed)
        support[self._known] = CERTAIN
        contested, places = self._contests
        strongest = np.full(len(contested), -np.inf)
        np.maximum.at(strongest, places, support)
        for name, values in rivalry(contested, strongest):
            support = support + weight_of(name, self.smallness) * values[places]
        return np.asarray(np.maximum(1 / (1 + np.exp(-support)), self._floor))

    def capped(self, confidences: Scores, found: dict[str, Proposals]) -> Scores:
        """A firm claim stands even so: the source's own cross-reference, say. The evidence shows both."""
        low = np.where(ruled_out(self._pairs, found), np.minimum(confidences, _MOST_IF_RULED_OUT), confidences)
        # The terms of one branch have much the same neighbours, so the names say more than elsewhere.
        labels = look_up(found["words"].pairs, found["words"].details.get("labels", low[:0]), self._pairs)
        rank = np.log(_odds(low, 1 + 1e-9) + 1e-9) + _BY_NAME * name_strength(self._pairs, found) + _BY_LABELS * labels
        return np.maximum(low * (1 - excluded(self._task, self._pairs, low, rank)), self._floor)

    def _weighed(self, measures: Measures) -> Scores:
        total = np.zeros(len(self._pairs))
        for name, values in track(measures, "Weighing evidence"):
            total += weight_of(name, self.smallness) * self._weights.get(name.partition(":")[0], 1) * values
        return total


def _odds(chances: Scores, whole: float = 1.005) -> Scores:
    return chances / (whole - chances)
