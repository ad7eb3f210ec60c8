"""What each measure adds to the log-odds of a candidate.

`python -m benchmarks.matching_weights` fits `WEIGHTS` and `IF_SMALL` by logistic regression, and scores each pair by a
fit that did not see it.
"""

JUDGED = {"exact: reordered": -3.0, "properties: types": 3.0}
"""No reference that we have holds enough such pairs to fit these."""

WEIGHTS = {
    "exact: other name closer": -0.43,
    "exact: score": 3.97,
    "habits: addition": 3.56,
    "habits: contrast": -0.98,
    "habits: each other's best": 1.23,
    "habits: swap": 2.36,
    "neighbours: a child is mapped to it": -0.35,
    "neighbours: descendants": 0.4,
    "neighbours: no ancestor in common": -0.65,
    "neighbours: other children": -0.66,
    "neighbours: other descendants": -0.66,
    "neighbours: other parents": -0.49,
    "neighbours: other size": -0.55,
    "neighbours: parents": 0.59,
    "neighbours: region": 0.94,
    "neighbours: related": 0.62,
    "neighbours: siblings": 2.52,
    "prior: class": -4.71,
    "prior: property": 0.05,
    "properties: fit": 5.87,
    "rivals: odds": -0.53,
    "smp: linked elsewhere": -1.17,
    "smp: score": 3.27,
    "smp: silent": -0.63,
    "words: dividing": -0.94,
    "words: labels": 0.74,
    "words: other form": -0.94,
    "words: other head": -0.27,
    "words: other number": -1.22,
    "words: property": 3.11,
    "words: rare": 0.85,
    "words: score": 4.44,
    "words: swapped": -0.65,
}
IF_SMALL = {
    "exact: score": 0.43,
    "habits: each other's best": 0.43,
    "neighbours: both general": 1.83,
    "neighbours: descendants": 2.14,
    "neighbours: other ancestors": -1.18,
    "neighbours: related": 1.27,
    "neighbours: siblings": 0.0,
    "prior: class": -3.5,
    "rivals: beaten at both ends": -0.96,
    "rivals: odds": -0.52,
    "words: other form": 0.0,
    "words: rare": 2.62,
    "words: score": 4.2,
}
"""The weights that differ between ontologies of tens of classes. One that `WEIGHTS` lacks is 0 between large ones."""

BROADER = {
    "constant": -4.95,
    "mapped": 0.75,
    "nearest mapped": 0.34,
    "named": -2.82,
    "wholly named": 0.83,
    "telling name": 2.84,
    "parent named": 0.27,
    "ancestor named": 1.99,
    "siblings": 2.65,
    "children with its head": 2.4,
    "above another": -0.59,
    "under another": 0.24,
    "agreed": 2.12,
    "popular": -0.71,
    "alike": 2.85,
    "labels alike": 1.16,
    "same head": 0.45,
    "same ancestors": 1.02,
    "other ancestors": -0.26,
    "children": 1.15,
    "leaf": 1.67,
    "depth": -0.29,
    "unspecified": -2.69,
}
"""For the choice of a broader class. `python -m benchmarks.broad_mappings fit` writes them."""


def weight_of(measure: str, smallness: float) -> float:
    large = JUDGED.get(measure, WEIGHTS.get(measure, 0))
    return large + smallness * (IF_SMALL.get(measure, large) - large)
