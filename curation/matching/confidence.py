"""From the matchers' scores to the chance that a mapping is right.

Each measurement adds to a candidate's log-odds. Candidates that share a term then compete, each losing by how strong
its rivals are. The loss is partial, so two very strong candidates can both stay: a real one-to-many mapping.
"""

import numpy as np

from curation.matching.arrays import Numbers, Scores, look_up, unpack
from curation.matching.proposals import Proposals

WEIGHTS = {
    "prior": -7.0,
    "exact: score": 3.0,
    "words: lenient": 4.0,
    "words: plain": 3.0,
    "neighbours: near any": 1.5,
    "neighbours: children any": 1.0,
    "xrefs: score": 7.0,
    "smp: score": 7.0,
    "rivals": -0.8,
}
_ROUNDS = 4


def measurements(pairs: Numbers, found: dict[str, Proposals]) -> dict[str, Scores]:
    table = {"prior": np.ones(len(pairs))}
    for name, proposals in found.items():
        for key, values in {"score": proposals.scores, **proposals.details}.items():
            table[f"{name}: {key}"] = look_up(proposals.pairs, values, pairs)
    return table


def rivalry(pairs: Numbers, support: Scores) -> tuple[Scores, Scores]:
    """For each end of each candidate, the log of one plus its rivals' odds.

    A rival counts less the more its own other end is wanted elsewhere: belief propagation for a one-to-one matching.
    """
    ends, odds = unpack(pairs), np.exp(np.clip(support, -25, 25))
    others = [np.zeros(len(pairs)), np.zeros(len(pairs))]
    for _ in range(_ROUNDS):
        claims = [odds / (1 + others[1]), odds / (1 + others[0])]
        others = [np.maximum(np.bincount(end, claim)[end] - claim, 0) for end, claim in zip(ends, claims, strict=True)]
    return np.log1p(others[0]), np.log1p(others[1])


def calibrated(pairs: Numbers, found: dict[str, Proposals], weights: dict[str, float]) -> Scores:
    table = measurements(pairs, found)
    support = sum(WEIGHTS.get(name, 0) * values for name, values in table.items())
    return 1 / (1 + np.exp(-(support + WEIGHTS["rivals"] * sum(rivalry(pairs, support)))))


def weighted_mean(pairs: Numbers, found: dict[str, Proposals], weights: dict[str, float]) -> Scores:
    """Algorithm 1 of Stoilos et al.: a matcher that does not propose a pair gives it 0."""
    total = np.zeros(len(pairs))
    for name, proposals in found.items():
        total += weights[name] * proposals.scores_of(pairs)
    return total / sum(weights.values())
