"""Fit the weights of `curation/matching/scoring/weights.py`, and score each pair by a fit that did not see it.

    python -m benchmarks.matching_weights [fit|unseen] [--pair NAME]... [--no-blend] [--keep FOLDER]

`fit` writes the weights from all clean pairs. It is a logistic regression in which each weight keeps the sign that its
measure should have. The anchors depend on the weights in use, so after a change of measures, run it twice. `unseen`
fits without every pair that shares an ontology with the one to be scored, and runs the whole of `match` with those
weights, on the restyled pairs too. `--no-blend` weighs small ontologies as large ones. `--keep` saves the measures.
"""

import argparse
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
from scipy.optimize import lsq_linear

import curation
from benchmarks.fitting import write_weights
from benchmarks.matching import Case, cases, f1_of, loaded, matched, named_cases
from benchmarks.support import Pair, print_table
from curation.matching.arrays import Numbers, Scores, as_tuples
from curation.matching.ensemble import judge
from curation.matching.scoring import weights as shipped
from curation.matching.scoring.confidence import Calibration, ruled_out
from curation.matching.scoring.measures import context_measures, name_measures
from curation.matching.scoring.rivals import rivalry
from curation.matching.scoring.weights import IF_SMALL, JUDGED, WEIGHTS
from curation.matching.settings import ensemble
from curation.matching.task import Task
from curation.model import Kind
from curation.model.progress import reporting, silent

AGAINST = ("other ", "no anc", "swapped", "dividing", "contrast", "elsewhere", "silent", "mapped to", "rivals")
MEASURES = [name for name in sorted({*WEIGHTS, *IF_SMALL}) if not name.startswith("rivals")]
# A pair counts as this many reference mappings, but no mapping for more than `MOST_SHARE`.
MAPPINGS_A_PAIR, MOST_SHARE = 750, 2
# References leave out more right mappings than they hold wrong ones.
RIGHT_SHARE = 1.3
# F1 is best at a threshold of half the F1, which is lower between small ontologies: 0.36, or odds 1.45 times as low.
IF_SMALL_SHARE = 1.45
# Only one pair has a background, so the fit that does not see it knows nothing of this weight.
LEAST = {"smp: score": 2.5}
# Every candidate has some likeness, so the fit would not learn that a pair with none is unlikely.
MOST = {"prior: class": -3.5}
TOO_UNLIKELY = 0.002

# How firmly a weight for small ontologies is drawn towards its twin.
TIE = 0.3

Fitted = tuple[dict[str, float], dict[str, float]]


class Sample(NamedTuple):
    pairs: Numbers
    measures: Scores
    """A column for each of `MEASURES`."""
    judged: Scores
    """The log-odds from the weights that are not fitted."""
    right: Scores
    share: Scores
    smallness: float


def sample(case: Case, pair: Pair) -> Sample:
    source, target = loaded(pair.source), loaded(pair.target)
    task = Task(source, target, map(loaded, case.background), case.xrefs)
    pairs, chances, found = judge(task, [one for one in ensemble(task.settings) if case.xrefs or one.name != "xrefs"])
    model = Calibration(task, pairs, dict.fromkeys(found.keys() - {"habits", "contradiction"}, 1), found)
    table = dict([*name_measures(pairs, found, model.sorts), *context_measures(pairs, found, model.sorts)])
    reference = {frozenset(mapping.pair): mapping for mapping in curation.read_alignment(pair.reference)}
    ends, mentioned = (
        [frozenset((source.iris[a], target.iris[b])) for a, b in as_tuples(pairs)],
        set().union(*reference),
    )
    right = np.array([both in reference and reference[both].relation == "exact" for both in ends])
    counted = right | np.array([both not in reference or reference[both].predicate != "?" for both in ends])
    if len(case.pairs) == 1:
        counted &= model.sorts & Kind.CLASS > 0  # The reference is of classes alone.
    if case.partial:
        # Where it knows neither term, it says nothing against an equal name.
        counted &= (table["exact: score"] <= 0.8) | np.array([not mentioned.isdisjoint(both) for both in ends])
    share = (
        counted
        * np.where(right, RIGHT_SHARE * IF_SMALL_SHARE**model.smallness, 1)
        * min(MAPPINGS_A_PAIR / len(reference), MOST_SHARE)
    )
    kept = (right | (chances > TOO_UNLIKELY) | (table["exact: score"] > 0)) & ~task.is_given(pairs)
    kept &= ~ruled_out(pairs, found)
    measures = np.column_stack([table.get(name, np.zeros(len(pairs))) for name in MEASURES])
    judged = sum(weight * table[name] for name, weight in JUDGED.items())
    return Sample(pairs[kept], measures[kept], judged[kept], right[kept] * 1.0, share[kept], model.smallness)


def samples(folder: Path | None) -> dict[tuple[str, str], Sample]:
    """By case and pair. Anatomy is there with and without its background."""
    found = {}
    for name, case in cases().items():
        for key, pair in case.pairs.items() if case.fitted else ():
            path = folder / f"{name} {key}.npz" if folder else None
            if path and path.exists():
                with np.load(path) as kept:
                    found[name, key] = Sample(**kept)
                continue
            found[name, key] = sample(case, pair)
            if path:
                np.savez(path, **found[name, key]._asdict())
    return found


def bounds(name: str) -> tuple[float, float]:
    if name.startswith("prior"):
        return -np.inf, MOST.get(name, np.inf)
    return (-np.inf, 0) if any(part in name for part in AGAINST) else (LEAST.get(name, 0), np.inf)


def penalty(large: Sequence[str], small: Sequence[str]) -> Scores:
    """Draws each weight towards 0, and a weight for small ontologies towards its twin."""
    free = np.array([name.startswith("prior") or "propert" in name for name in (*large, *small)])
    matrix = np.diag(np.where(free, 0.02, 0.3))
    for place, name in enumerate(small, len(large)):
        if name in large:
            twins = [large.index(name), place]
            matrix[np.ix_(twins, twins)] += (0.05 if free[place] else TIE) * np.array([[1, -1], [-1, 1]])
    return matrix


def design(one: Sample, large: Sequence[str], small: Sequence[str], weights: Scores) -> Scores:
    def columns(rivals: dict[str, Scores]) -> Scores:
        table, nothing = dict(zip(MEASURES, one.measures.T, strict=True)) | rivals, np.zeros(len(one.pairs))
        shares = [*(1 - one.smallness * (name in small) for name in large), *[one.smallness] * len(small)]
        return np.column_stack([table.get(name, nothing) for name in (*large, *small)]) * shares

    return columns(dict(rivalry(one.pairs, one.judged + columns({}) @ weights)))


def fit(chosen: Sequence[Sample], blend: bool) -> Fitted:
    """Newton's steps within the bounds. The rivals' strength is taken anew before each."""
    large, small = (list(WEIGHTS), list(IF_SMALL)) if blend else (sorted({*WEIGHTS, *IF_SMALL}), [])
    # The start knows nothing of the weights in use, which have seen every pair.
    start = {"prior: class": -5, "exact: score": 4, "words: score": 4, "words: property": 4} | LEAST
    weights = np.array([start.get(name, 0) for name in (*large, *small)], float)
    right, share, judged = (np.concatenate([getattr(one, p) for one in chosen]) for p in ("right", "share", "judged"))
    limits, drawn = tuple(np.array([bounds(name) for name in (*large, *small)]).T), penalty(large, small)
    for _ in range(9):
        columns = np.vstack([design(one, large, small, weights) for one in chosen])
        chances = 1 / (1 + np.exp(-judged - columns @ weights))
        slope = columns.T @ (share * (chances - right)) + drawn @ weights
        root = np.linalg.cholesky((columns.T * (share * chances * (1 - chances))) @ columns + drawn)
        step = lsq_linear(root.T, root.T @ weights - np.linalg.solve(root, slope), limits, method="bvls").x - weights
        weights += step / max(np.abs(step).max() / 2, 1)
    rounded = (weights.round(2) + 0.0).tolist()
    return dict(zip(large, rounded, strict=False)), dict(zip(small, rounded[len(large) :], strict=True))


def ontologies(pair: Pair) -> set[str]:
    """Two releases of one ontology are one. The thesauri's files are all named source and target."""
    names = {path: path.name.partition(".")[0] for path in pair[:2]}
    return {str(path) if name in ("source", "target") else name for path, name in names.items()}


def unseen(chosen: dict[str, Case], every: dict[tuple[str, str], Sample], blend: bool) -> Iterator[Sequence[object]]:
    @cache
    def without(own: frozenset[str]) -> Fitted:
        return fit(
            [one for (name, key), one in every.items() if own.isdisjoint(ontologies(cases()[name].pairs[key]))], blend
        )

    for name, case in chosen.items():
        found = []
        for key, pair in case.pairs.items():
            large, small = without(frozenset(ontologies(pair)))
            with patch.dict(WEIGHTS, large, clear=True), patch.dict(IF_SMALL, small, clear=True):
                found += matched(case._replace(pairs={key: pair}), repair=True)
        yield name, f1_of(found)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", nargs="?", choices=("fit", "unseen"), default="fit")
    parser.add_argument("--pair", action="append", help="only those whose name holds this")
    parser.add_argument("--no-blend", action="store_true")
    parser.add_argument("--keep", type=Path, metavar="FOLDER")
    options = parser.parse_args()
    warnings.simplefilter("ignore", curation.CurationWarning)
    if options.keep:
        options.keep.mkdir(parents=True, exist_ok=True)
    with reporting(silent), tempfile.TemporaryDirectory() as scratch:
        every, blend = samples(options.keep), not options.no_blend
        if options.what == "unseen":
            print_table(("Pair", "F1, unseen"), unseen(named_cases(options.pair, Path(scratch)), every, blend))
            return
    for title, fitted in zip(("WEIGHTS", "IF_SMALL"), fit(list(every.values()), blend), strict=True):
        write_weights(shipped, title, fitted)


if __name__ == "__main__":
    main()
