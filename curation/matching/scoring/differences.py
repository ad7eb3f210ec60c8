"""What the other candidates say of the words by which a candidate's names differ.

If one ontology says "hearing loss" wherever the other says "deafness", that is a habit and no difference. A difference
gains where its two terms have no better partner, or were accepted, and loses where one has, or they were rejected.
"""

import numpy as np

from curation.matching.arrays import Numbers, Scores, any_at, find, is_best, stable_order, unpack
from curation.matching.habits.votes import UNSEEN, added_by, swapped_by
from curation.matching.proposals import Proposals, listed
from curation.matching.scoring.measures import NAMED, likeness_of, name_strength
from curation.matching.task import Task
from curation.model import Evidence
from curation.model.wording import quoted

_LEAST_LIKENESS = 0.15
_VERDICT = 3
"""A curator's verdict counts as this many pairs."""
_WORTH_TELLING = 0.5


def differences(task: Task, found: dict[str, Proposals]) -> Proposals:
    """For the pairs that the matcher `words` has scored."""
    similar = found["words"]
    if not len(pairs := similar.pairs):
        return listed({})
    ends, likeness = unpack(pairs), likeness_of(pairs, found)
    is_denied, is_stated = find(task.known.denied, pairs) >= 0, find(task.known.stated, pairs) >= 0
    named = np.where(is_stated, ~is_denied, name_strength(pairs, found) >= NAMED)
    free = ~(any_at(ends[0], named) | any_at(ends[1], named) | is_denied)
    likeness = likeness * ~is_denied
    mutual = free & (likeness >= _LEAST_LIKENESS) & is_best(ends[0], likeness) & is_best(ends[1], likeness)
    votes = np.where(is_stated, _VERDICT, 1) * np.array([mutual | named, ~free & ~named])
    rows = [similar.details[f"{side} name"].astype(int) for side in ("source", "target")]
    places, words = task.similar.own_words(*rows)
    sizes = np.bincount(places, minlength=len(pairs))
    whole = np.zeros(len(pairs), np.int64)
    np.add.at(whole, places, np.random.default_rng(0).integers(1 << 62, size=words.max(initial=0) + 1)[words])
    counted = (sizes > 0) & (similar.scores > 1e-3)
    yes, no = _counts(np.unique(whole, return_inverse=True)[1], votes * counted) * counted
    habit, swapped = yes / (yes + no + UNSEEN), similar.details["swapped"]
    # Where few terms have an equal name, a word that one side adds is more often the name of another thing.
    shares = (
        np.count_nonzero(np.bincount(terms, named)) / max(side.sum(), 1)
        for terms, side in zip(ends, task.offered, strict=True)
    )
    details = {
        "each other's best": mutual * 1.0,
        "swap": habit * swapped,
        "addition": habit * (1 - swapped) * max(shares),
        "contrast": no / (yes + no + UNSEEN),
    }

    order = stable_order(places)

    def explain(place: int) -> Evidence:
        own = words[order[np.searchsorted(places, place, sorter=order) :][: sizes[place]]]
        mine, theirs = (task.similar.spelt(side, int(rows[side][place]), own[own % 2 == side] // 2) for side in (0, 1))
        others = yes[place]
        if mine and theirs:
            text = swapped_by(task.target.name, quoted(theirs), quoted(mine), others)
        else:
            text = added_by(task.source.name if mine else task.target.name, quoted(mine or theirs), others)
        return Evidence("habits", text, round(float(habit[place]), 3), "LexicalSimilarityThresholdMatching")

    return Proposals(pairs, habit * (habit >= _WORTH_TELLING) * ~named, explain, details)


def _counts(groups: Numbers, votes: Numbers) -> Scores:
    """For each item, the votes for and against of the others in its group."""
    return np.array([np.bincount(groups, side)[groups] - side for side in votes])
