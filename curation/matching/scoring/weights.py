"""What each measure adds to the log-odds of a candidate.

`python -m benchmarks.matching_weights` fits `WEIGHTS` and `IF_SMALL` by logistic regression, and scores each pair by a
fit that did not see it.
"""

JUDGED = {"exact: reordered": -3.0, "properties: types": 3.0}
"""No reference that we have holds enough such pairs to fit these."""

WEIGHTS = {
    "exact: other name closer": -0.36,
    "exact: score": 3.89,
    "neighbours: a child is mapped to it": -0.32,
    "neighbours: descendants": 0.44,
    "neighbours: other children": -0.68,
    "neighbours: other descendants": -0.53,
    "neighbours: other parents": -0.34,
    "neighbours: other size": -0.63,
    "neighbours: parents": 0.9,
    "neighbours: region": 1.11,
    "neighbours: related": 0.69,
    "neighbours: siblings": 2.45,
    "prior: class": -5.44,
    "prior: property": 0.05,
    "properties: fit": 4.89,
    "rivals: odds": -0.53,
    "smp: linked elsewhere": -1.19,
    "smp: score": 3.33,
    "smp: silent": -0.49,
    "words: contrast": -0.9,
    "words: dividing": -0.93,
    "words: each other's best": 1.32,
    "words: habit of swapping": 3.0,
    "words: labels": 0.75,
    "words: other form": -1.12,
    "words: other head": -0.35,
    "words: other number": -1.23,
    "words: property": 2.83,
    "words: rare": 0.77,
    "words: score": 5.14,
    "words: swapped": -0.66,
}
IF_SMALL = {
    "exact: score": 0.59,
    "neighbours: both general": 1.89,
    "neighbours: descendants": 2.08,
    "neighbours: other ancestors": -2.74,
    "neighbours: related": 1.18,
    "neighbours: siblings": 0.3,
    "prior: class": -3.5,
    "rivals: beaten at both ends": -1.22,
    "rivals: odds": -0.63,
    "words: each other's best": 0.41,
    "words: other form": 0.0,
    "words: rare": 2.28,
    "words: score": 3.87,
}
"""The weights that differ between ontologies of tens of classes. One that `WEIGHTS` lacks is 0 between large ones."""


def weight_of(measure: str, smallness: float) -> float:
    large = JUDGED.get(measure, WEIGHTS.get(measure, 0))
    return large + smallness * (IF_SMALL.get(measure, large) - large)
