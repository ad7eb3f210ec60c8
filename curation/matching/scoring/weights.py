"""What each measure adds to the log-odds of a candidate.

`python -m benchmarks.matching_weights` fits `WEIGHTS` and `IF_SMALL` by logistic regression, and scores each pair by a
fit that did not see it.
"""

JUDGED = {"exact: reordered": -3.0, "properties: types": 3.0}
"""No reference that we have holds enough such pairs to fit these."""

WEIGHTS = {
    "exact: other name closer": -0.4,
    "exact: score": 3.8,
    "neighbours: a child is mapped to it": -0.33,
    "neighbours: descendants": 0.39,
    "neighbours: no ancestor in common": -0.72,
    "neighbours: other children": -0.65,
    "neighbours: other descendants": -0.51,
    "neighbours: other parents": -0.49,
    "neighbours: other size": -0.61,
    "neighbours: parents": 0.56,
    "neighbours: region": 1.19,
    "neighbours: related": 0.58,
    "neighbours: siblings": 2.15,
    "prior: class": -4.78,
    "prior: property": 0.02,
    "properties: fit": 4.96,
    "rivals: odds": -0.53,
    "smp: linked elsewhere": -1.22,
    "smp: score": 3.17,
    "smp: silent": -0.51,
    "words: contrast": -0.93,
    "words: dividing": -0.99,
    "words: each other's best": 1.29,
    "words: habit of swapping": 2.81,
    "words: labels": 0.79,
    "words: other form": -0.96,
    "words: other head": -0.25,
    "words: other number": -1.26,
    "words: property": 2.83,
    "words: rare": 0.86,
    "words: score": 4.59,
    "words: swapped": -0.7,
}
IF_SMALL = {
    "exact: score": 0.6,
    "neighbours: both general": 1.89,
    "neighbours: descendants": 2.09,
    "neighbours: other ancestors": -2.6,
    "neighbours: related": 1.16,
    "neighbours: siblings": 0.0,
    "prior: class": -3.5,
    "rivals: beaten at both ends": -0.74,
    "rivals: odds": -0.58,
    "words: each other's best": 0.5,
    "words: other form": 0.0,
    "words: rare": 2.53,
    "words: score": 3.81,
}
"""The weights that differ between ontologies of tens of classes. One that `WEIGHTS` lacks is 0 between large ones."""


def weight_of(measure: str, smallness: float) -> float:
    large = JUDGED.get(measure, WEIGHTS.get(measure, 0))
    return large + smallness * (IF_SMALL.get(measure, large) - large)
