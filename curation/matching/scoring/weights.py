"""What each measure adds to the log-odds of a candidate.

`python -m benchmarks.matching_weights` fits `WEIGHTS` and `IF_SMALL` by logistic regression, and scores each pair by a
fit that did not see it.
"""

JUDGED = {"exact: reordered": -3.0, "properties: types": 3.0}
"""No reference that we have holds enough such pairs to fit these."""

WEIGHTS = {
    "exact: other name closer": -0.45,
    "exact: score": 3.71,
    "habits: addition": 3.69,
    "habits: contrast": -0.4,
    "habits: contrast of a word": -0.72,
    "habits: each other's best": 1.18,
    "habits: other side has it": -0.27,
    "habits: swap": 2.68,
    "neighbours: a child is mapped to it": -0.34,
    "neighbours: descendants": 0.37,
    "neighbours: no ancestor in common": -0.71,
    "neighbours: other children": -0.66,
    "neighbours: other descendants": -0.66,
    "neighbours: other parents": -0.48,
    "neighbours: other size": -0.56,
    "neighbours: parents": 0.56,
    "neighbours: region": 0.98,
    "neighbours: related": 0.63,
    "neighbours: siblings": 2.66,
    "prior: class": -4.58,
    "prior: property": 0.21,
    "properties: fit": 5.02,
    "rivals: odds": -0.53,
    "smp: linked elsewhere": -1.28,
    "smp: score": 2.98,
    "smp: silent": -0.6,
    "words: dividing": -0.68,
    "words: labels": 0.75,
    "words: other form": -1.07,
    "words: other head": -0.15,
    "words: other number": -1.1,
    "words: property": 3.2,
    "words: rare": 0.87,
    "words: score": 4.55,
    "words: swapped": -0.44,
}
IF_SMALL = {
    "exact: score": 0.39,
    "habits: each other's best": 0.46,
    "neighbours: both general": 1.78,
    "neighbours: descendants": 2.24,
    "neighbours: other ancestors": -1.17,
    "neighbours: related": 1.29,
    "neighbours: siblings": 0.0,
    "prior: class": -3.5,
    "rivals: beaten at both ends": -1.5,
    "rivals: odds": -0.51,
    "words: other form": 0.0,
    "words: rare": 2.5,
    "words: score": 4.26,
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
