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
    if "words" in found:
        difference = table.pop("words: difference")
        exact = (table.get("exact: score", 0 * table["prior"]) > 0.6)
        settled = [np.bincount(end, exact)[end] > 0 for end in unpack(pairs)]
        free = ~settled[0] & ~settled[1]
        _, group = np.unique(difference, return_inverse=True)
        good = free | exact
        yes = np.bincount(group, good)[group] - good
        no = np.bincount(group, ~good)[group] - ~good
        table["words: habit"] = (difference > 0) * yes / (yes + no + 2)
        table["words: contrast"] = (difference > 0) * no / (yes + no + 2)
        table["words: free"] = free * 1.0
        table["words: both taken"] = settled[0] * settled[1] * ~exact * 1.0
        n = [len(np.unique(end)) for end in unpack(pairs)]
        table["words: size"] = ~exact * np.log(max(n) + 1) / 3
        table["words: coverage"] = ~exact * exact.sum() / max(min(n), 1)
        zero = 0 * table["prior"]
        strong = np.minimum(np.maximum.reduce([table.get(k + ": score", zero) for k in ("exact", "smp", "xrefs")]) / 0.8, 1)
        for k in ("unexplained", "swapped", "swapped raw", "head", "both heads", "other number", "number", "contrast", "habit", "size", "coverage", "common", "named", "rare", "rare head", "modifier"):
            table["words: " + k] = table["words: " + k] * (1 - strong)
        for k in ("score", "plain", "lenient", "worst side", "best side"):
            table["words: " + k] = np.maximum(table["words: " + k], table.get("smp: score", zero))
        for k in ("modifier", "named", "rare head", "common", "habit"):
            table["words: small " + k] = table["words: " + k] * (1 - strong) / (1 + max(n) / 500)
        table["exact: small"] = strong / (1 + max(n) / 500)
        table["smp: any"] = (table.get("smp: score", zero) > 0) * 1.0
        if "smp" in found and len(found["smp"].pairs):
            linked = [np.bincount(end, table["smp: score"] > 0.5)[end] > 0 for end in unpack(pairs)]
            table["smp: absent"] = (table["smp: score"] == 0) * table["smp: any"].sum() / max(min(n), 1)
            table["smp: elsewhere"] = (table["smp: score"] == 0) * (linked[0] * 1.0 + linked[1])
        table["exact: coverage"] = exact * exact.sum() / max(min(n), 1)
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
    import os
    if os.environ.get("W"):
        import json
        W, R = json.load(open(os.environ["W"]))
        x = sum(W.get(name, 0) * values for name, values in table.items())
        a, b = rivalry(pairs, x)
        return 1 / (1 + np.exp(-x - R[0] * np.maximum(a, b) - R[1] * np.minimum(a, b) - R[2] * np.minimum(np.maximum(a, b), 2)))
    support = sum(WEIGHTS.get(name, 0) * values for name, values in table.items())
    return 1 / (1 + np.exp(-(support + WEIGHTS["rivals"] * sum(rivalry(pairs, support)))))


def weighted_mean(pairs: Numbers, found: dict[str, Proposals], weights: dict[str, float]) -> Scores:
    """Algorithm 1 of Stoilos et al.: a matcher that does not propose a pair gives it 0."""
    total = np.zeros(len(pairs))
    for name, proposals in found.items():
        total += weights[name] * proposals.scores_of(pairs)
    return total / sum(weights.values())
