"""Names that hold another name and say more, as "limbic keratitis" holds "keratitis"."""

from typing import NamedTuple

import numpy as np

from curation.matching.arrays import Numbers, Scores, best, cells, entries, join, matrix, pack, totals
from curation.matching.names.similar import SimilarNames
from curation.text.labels import words

_FILLERS = words("other specified unspecified NOS NEC")
_NOT_ELSEWHERE = words("not elsewhere classified")
_LEAST_TRUST, _LEAST_HELD = 0.65, 0.6
_OTHER_HEAD = 0.2
"""A "heart valve" is no "heart"."""
_MOST_PAIRS_A_WORD = 200_000


class Containment(NamedTuple):
    """The best two names of each pair of terms."""

    name: Numbers
    held: Numbers
    """The other side's name, which the first holds."""
    score: Scores
    weights: Scores
    """For every name of the other side, how much its words tell."""


def containment(similar: SimilarNames, side: int) -> Containment:
    """The names of `side` that hold nearly all of a name of the other. "Other" and the like are no part of a name."""
    mine, theirs, vocabulary = similar.sides[side], similar.sides[1 - side], similar.vocabulary
    rows, columns, _ = entries(theirs.words)
    is_residual = np.array([name[-3:] == _NOT_ELSEWHERE for name in theirs.lexicon.words], bool)
    fills = np.array([(word in _FILLERS, word in _NOT_ELSEWHERE) for word in vocabulary.words])[columns]
    telling = ~fills[:, 0] & ~(fills[:, 1] & is_residual[rows])
    rows, columns = rows[telling], columns[telling]
    weights = vocabulary.traits.weight[columns]
    whole = totals(rows, weights, len(theirs.lexicon))
    shares = matrix(rows, columns, theirs.words.shape, weights / whole[rows])
    # A name is looked up by its rarest word.
    keys = best(rows, weights)
    keys = keys[theirs.lexicon.trust[rows[keys]] >= _LEAST_TRUST]
    names, meant, _ = entries(mine.meant)
    left, right = join(meant, columns[keys], _MOST_PAIRS_A_WORD)
    left, right = names[left], rows[keys][right]
    places, wanted, values = entries(shares[right])
    held = totals(places, values * cells(mine.meant, left[places], wanted), len(left))
    enough = held >= _LEAST_HELD
    left, right, held = left[enough], right[enough], held[enough]
    head = np.maximum(cells(theirs.meant, right, mine.heads[left]), _OTHER_HEAD)
    scores = held**2 * np.sqrt(mine.lexicon.trust[left] * theirs.lexicon.trust[right] * head)
    kept = best(pack(mine.lexicon.entity[left], theirs.lexicon.entity[right]), scores)
    return Containment(left[kept], right[kept], np.minimum(scores[kept], 1), whole)
