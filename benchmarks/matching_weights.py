"""Fit the weights of `curation/matching/scoring/weights.py` on the tuning pairs, and print them.

    python -m benchmarks.matching_weights

It is a logistic regression in which each weight keeps the sign that its measure should have, and the weights for small
ontologies are drawn towards those for large ones. The anchors depend on the weights in use, so after a change of
measures, paste the output in and run it once more.
"""

import warnings
from typing import NamedTuple

import numpy as np
from scipy.optimize import lsq_linear

import curation
from benchmarks.matching import Case, cases, loaded
from benchmarks.support import Pair
from curation.matching.arrays import Numbers, Scores, unpack
from curation.matching.ensemble import judge
from curation.matching.names.bridges import bridges
from curation.matching.scoring.confidence import Calibration, rivalry
from curation.matching.scoring.measures import context_measures, name_measures
from curation.matching.scoring.weights import RIVALS, WEIGHTS
from curation.matching.settings import ensemble
from curation.matching.task import Task
from curation.model.progress import reporting, silent

# How much a candidate counts: Anatomy is there three times, and Conference is small.
SHARES = {"Anatomy": 1, "FMA-NCI": 0.8, "Conference": 3}
OTHER_SHARES = 0.5
AGAINST = ("other ", "unexplained", "swapped", "dividing", "contrast", "elsewhere", "silent", "one side", "mapped to")
# The tuning pairs have too few numbered names to show that numbers matter, and their references leave out many equal
# names in regions where little else is mapped.
BOUNDS = {"words: other number": (-9, -1.5), "exact: reordered": (-9, -3), "neighbours: region": (0, 1.5)}
# Rivals must leave room for one-to-many mappings, and no small tuning pair has a background.
BOUNDS |= {"stronger end": (-0.8, 0), "smp: score": (2.5, 9)}
NAMES = [*WEIGHTS, *RIVALS]


class Sample(NamedTuple):
    pairs: Numbers
    measures: Scores
    right: Scores
    share: Scores
    smallness: float


def sample(case: Case, pair: Pair, share: float) -> Sample:
    source, target, settings = loaded(pair.source), loaded(pair.target), curation.MatchSettings()
    task = Task(source, target, bridges(source, target, map(loaded, case.background), case.xrefs), settings)
    pairs, _, found = judge(task, [matcher for matcher in ensemble(settings) if case.xrefs or matcher.name != "xrefs"])
    model = Calibration(task, pairs, dict.fromkeys(found, 1), found)
    table = dict([*name_measures(pairs, found, model.is_class), *context_measures(pairs, found, model.is_class)])
    reference = {frozenset(mapping.pair): mapping for mapping in curation.read_alignment(pair.reference)}
    stated = [reference.get(frozenset((source.iris[a], target.iris[b]))) for a, b in zip(*unpack(pairs), strict=True)]
    right = np.array([mapping is not None and mapping.relation == "exact" for mapping in stated])
    counted = right | np.array([mapping is None for mapping in stated])
    if not right[~model.is_class].any() and len(case.pairs) == 1:
        counted &= model.is_class  # The reference is of classes alone.
    measures = np.column_stack([table.get(name, np.zeros(len(pairs))) for name in WEIGHTS])
    return Sample(pairs, measures, right * 1.0, counted * share, model.smallness)


def bounds(name: str) -> tuple[float, float]:
    if name.startswith("prior") or name == "words: unequal":
        return -np.inf, np.inf
    return BOUNDS.get(name, (-np.inf, 0) if name in RIVALS or any(part in name for part in AGAINST) else (0, np.inf))


def penalty() -> Scores:
    """Draws each weight towards 0 and towards its twin. Properties are seen only in small ontologies."""
    of_properties = np.array(["propert" in name for name in NAMES])
    is_level = np.array([name.startswith("prior") or name == "words: unequal" for name in NAMES])
    size = np.diag(np.where(of_properties | is_level, 0.02, 0.3))
    tie = np.diag(np.where(of_properties, 100, np.where(is_level, 0.1, 1)))
    return np.block([[size + tie, -tie], [-tie, 0.3 * size + tie]])


def design(one: Sample, weights: Scores) -> Scores:
    mixed = np.array([1 - one.smallness, one.smallness]) @ weights.reshape(2, -1)
    rivals = dict(rivalry(one.pairs, one.measures @ mixed[: len(WEIGHTS)]))
    columns = np.column_stack([one.measures, *(rivals[name] for name in RIVALS)])
    return np.hstack([columns * (1 - one.smallness), columns * one.smallness])


def fit(samples: list[Sample]) -> Scores:
    """Newton's steps within the bounds. The rivals' strength is taken anew before each."""
    weights = np.array([*WEIGHTS.values(), *RIVALS.values()], float).T.ravel()
    right, share = (np.concatenate([getattr(one, part) for one in samples]) for part in ("right", "share"))
    limits = tuple(np.array([bounds(name) for name in NAMES] * 2).T)
    for _ in range(8):
        columns = np.vstack([design(one, weights) for one in samples])
        chances = 1 / (1 + np.exp(-columns @ weights))
        slope = columns.T @ (share * (chances - right)) + penalty() @ weights
        root = np.linalg.cholesky((columns.T * share * chances * (1 - chances)) @ columns + penalty())
        step = lsq_linear(root.T, root.T @ weights - np.linalg.solve(root, slope), limits, method="bvls").x - weights
        weights += step / max(np.abs(step).max() / 2, 1)
    return weights


def samples() -> dict[str, Sample]:
    return {
        f"{name}: {key}": sample(case, pair, SHARES.get(name, OTHER_SHARES))
        for name, case in cases().items()
        if case.tuned
        for key, pair in case.pairs.items()
    }


def main() -> None:
    warnings.simplefilter("ignore", curation.CurationWarning)
    with reporting(silent):
        weights = fit(list(samples().values()))
    fitted = dict(zip(NAMES, (weights.reshape(2, -1).T.round(2) + 0.0).tolist(), strict=True))
    for title, names in (("WEIGHTS", WEIGHTS), ("RIVALS", RIVALS)):
        print(f"{title} = {{", *(f'    "{name}": {tuple(fitted[name])},' for name in names), "}", sep="\n")


if __name__ == "__main__":
    main()
