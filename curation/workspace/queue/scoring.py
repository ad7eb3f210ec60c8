"""How likely each candidate is to be right, given the answers so far.

A logistic regression whose weights start at `_PRIOR` and are drawn back to it, so it is sensible with no answers and
follows them as they come. It is fitted anew for each state, and only orders the queue: it never changes an export.
"""

from typing import TYPE_CHECKING

import numpy as np

from curation.workspace.decisions.catalogue import Floats, Places
from curation.workspace.decisions.state import State
from curation.workspace.queue.features import Features
from curation.workspace.queue.standing import Standing

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# For each input: its weight before any answer, and how far answers may be expected to move that.
_PRIOR = {
    "constant": (0.0, 1.0),
    # Only doubtful mappings are asked about, and the answers must not make the sure ones look doubtful too.
    "our confidence": (1.0, 0.15),
    "another tool's confidence": (0.9, 0.4),
    "runner-up": (-0.5, 1.0),
    "behind the best": (1.0, 1.5),
    "labels alike": (0.0, 1.5),
    "parents mapped": (0.3, 0.6),
    "children mapped": (0.3, 0.6),
    "neighbour is the partner": (-0.5, 0.7),
    "rival accepted": (-2.0, 0.7),
    "rival proposed": (-0.7, 0.7),
    "set aside": (-1.0, 0.7),
    "conflicts": (-0.3, 0.3),
}
_TRAIT_SPREAD = 0.7
_MOST_EXAMPLES = 3000
_MOST_ROUNDS, _FLAT = 20, 0.01


def probabilities(state: State) -> Floats:
    """For each of the catalogue's candidates."""
    features, standing = state.edition.derived(Features), state.derived(Standing)
    inputs = _inputs(features, standing)
    weights, spreads = np.array(list(_PRIOR.values())).T
    scores = np.einsum("i,ij", weights, inputs)  # not @, whose threads cost more than they save
    places, answers, shares = _examples(state, standing)
    if len(places):
        traits = features.traits[places]
        seen = np.unique(traits.indices)
        shift = _fit(scores[places], inputs[:, places].T * spreads, traits[:, seen] * _TRAIT_SPREAD, answers, shares)
        trait_weights = np.zeros(features.traits.shape[1])
        trait_weights[seen] = shift[len(weights) :] * _TRAIT_SPREAD
        scores += np.einsum("i,ij", shift[: len(weights)] * spreads, inputs) + features.traits @ trait_weights
    return _chance(scores)


def _inputs(features: Features, standing: Standing) -> Floats:
    """One row for each entry of `_PRIOR`. None tells a candidate's own verdict."""
    catalogue = standing.catalogue
    standing_proposal = catalogue.proposed & standing.undecided
    accepted, proposed = np.zeros((2, len(catalogue)))
    for ends in catalogue.rival_seats:
        accepted += standing.taken[ends] - standing.exact > 0
        proposed += np.bincount(ends, standing_proposal, catalogue.seat_count)[ends] - standing_proposal > 0
    odds = np.log(features.confidence / (1 - features.confidence))
    return np.array(
        [
            np.ones(len(catalogue)),
            odds * features.calibrated,
            odds * ~features.calibrated,
            ~catalogue.proposed,
            features.lead,
            features.likeness - 0.5,
            *features.support,
            accepted,
            proposed,
            standing.aside,
            np.log1p(standing.conflicts),
        ]
    )


def _examples(state: State, standing: Standing) -> tuple[Places, Floats, Floats]:
    """The decided candidates, whether each was right as proposed, and how much each counts."""
    places = np.flatnonzero(~standing.undecided)
    steps = state.tally.steps[places]
    if len(places) > _MOST_EXAMPLES:
        singly_first = np.argsort(np.bincount(steps)[steps], kind="stable")[:_MOST_EXAMPLES]
        places, steps = places[singly_first], steps[singly_first]
    # A hundred mappings decided at a stroke were not each looked at.
    return places, state.tally.confirmed[places].astype(float), np.asarray(np.bincount(steps)[steps] ** -0.5)


def _fit(start: Floats, inputs: Floats, traits: "csr_array", answers: Floats, shares: Floats) -> Floats:
    """The most probable shift of the weights, in units of their spreads, by Newton's method."""
    from scipy.sparse import csr_array, eye_array, hstack
    from scipy.sparse.linalg import cg

    table = hstack([csr_array(inputs), traits], format="csr")
    transposed, shift = table.T.tocsr(), np.zeros(table.shape[1])

    def loss(shift: Floats) -> float:
        scores = start + table @ shift
        return float(shares @ (np.logaddexp(0, scores) - answers * scores) + shift @ shift / 2)

    for _ in range(_MOST_ROUNDS):
        chances = _chance(start + table @ shift)
        slope = transposed @ (shares * (chances - answers)) + shift
        if np.abs(slope).max() < _FLAT:
            break
        curvature = transposed.multiply(shares * chances * (1 - chances)) @ table + eye_array(len(shift))
        step, before = cg(curvature, slope, rtol=_FLAT)[0], loss(shift)
        while loss(shift - step) > before:
            step /= 2
        shift -= step
    return shift


def _chance(scores: Floats) -> Floats:
    return np.asarray((1 + np.tanh(scores / 2)) / 2)
