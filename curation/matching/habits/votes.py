"""How likely a habit is. It gains where its two terms have no better partner, and loses where one has."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from curation.matching.arrays import (
    Flags,
    Numbers,
    Scores,
    cells,
    distinct,
    find,
    highest,
    join,
    matrix,
    pack,
    totals,
    unpack,
)
from curation.matching.known import Known
from curation.matching.names.lexicon import Lexicon
from curation.matching.structure import Graph
from curation.model import Ontology
from curation.model.wording import counted

LIKELY, FIRM = 0.5, 0.8
"""From the first rate on, a habit gives the variants that find a partner; from the second, it holds for every name."""
UNSEEN = 2
"""So many pairs are taken to speak against a habit before any is counted; between large ontologies, more."""
MOST_PAIRS_A_NAME = 100
_UNSEEN_A_TERM, _UNSEEN_A_TERM_IF_FOREIGN = 0.01, 0.001
_TRUSTED = 0.6
_VERDICTS_WORTH_THE_COUNT = 6
"""However many pairs were counted, so many verdicts of a curator weigh as much."""
_ROUNDS = 5
_CLEARLY, _IF_OUTDONE = 0.1, 0.1
_UNDER_A_RIVAL = 0.1
"""A term whose parent has the same partner likely names only a part of that."""


class Tally(NamedTuple):
    """For each habit, with the one pair in question left out."""

    yes: Scores
    no: Scores
    won: Scores
    """The number of pairs that have no likelier habit."""
    accepted: Scores
    rejected: Scores

    def taught(self, rates: Scores) -> Scores:
        """The rates that were counted, drawn towards the share of the habit's verdicts that accept."""
        weight = _VERDICTS_WORTH_THE_COUNT
        return (weight * rates + self.accepted) / (weight + self.accepted + self.rejected)


class Votes:
    def __init__(self, ontologies: tuple[Ontology, Ontology], names: tuple[Lexicon, Lexicon], known: Known) -> None:
        self.names, self._known, self.owners = names, known, [one.name for one in ontologies]
        self._ups = [one.derived(Graph).up for one in ontologies]
        size = min(np.count_nonzero(one.counts) for one in names)
        self.unseen = UNSEEN + size * _UNSEEN_A_TERM
        self.unseen_if_foreign = UNSEEN + size * _UNSEEN_A_TERM_IF_FOREIGN
        rows = join(names[0].bags.whole, names[1].bags.whole, MOST_PAIRS_A_NAME)
        self.is_shared = [np.bincount(at, minlength=len(one)) > 0 for at, one in zip(rows, names, strict=True)]
        """For each name, whether the other side has it."""
        pairs = self._trusted(*rows)[0]
        self._equal = distinct(np.append(pairs[find(known.denied, pairs) < 0], known.equal))
        ends = zip(unpack(self._equal), names, strict=True)
        self.taken = [np.bincount(terms, minlength=len(one.sorts)) > 0 for terms, one in ends]
        """For each term, whether it has a partner with an equal name, or a known one."""

    def count(self, left: Numbers, right: Numbers, habits: Numbers, size: int) -> Tally:
        """Each two rows of names differ by one of `size` habits."""
        pairs, trusted = self._trusted(left, right)
        pairs, places = np.unique(pairs, return_inverse=True)
        habit, pair = unpack(distinct(pack(habits[trusted], places)))
        ends = unpack(pairs := pairs[pair])
        is_equal, is_denied = find(self._equal, pairs) >= 0, find(self._known.denied, pairs) >= 0
        is_taken = self.taken[0][ends[0]] | self.taken[1][ends[1]]
        free = ~(is_taken | is_denied)
        linked = matrix(ends[0][free], ends[1][free], (self._ups[0].shape[0], self._ups[1].shape[0]))
        is_under = cells(self._ups[0] @ linked + linked @ self._ups[1].T, *ends) > 0
        rates, yes = np.full(size, LIKELY), np.bincount(habit, minlength=size) * 1.0
        for _ in range(_ROUNDS):
            # Terms with several such partners share one vote among them, the likelier and commoner habits taking more.
            claims = free * np.where(is_under, _UNDER_A_RIVAL, 1) * (rates**2 * np.sqrt(yes))[habit] + 1e-9
            shares = is_equal + free * claims / np.maximum(*(np.bincount(end, claims)[end] for end in ends))
            # That "Entire liver" loses to "Liver structure" says little of an "Entire lung" that stands alone.
            lost = (1 - shares) * np.where(free & outdone(ends, free * rates[habit]), _IF_OUTDONE, 1)
            yes, no = totals(habit, shares, size), totals(habit, lost, size)
            rates = yes / (yes + no + self.unseen)
        won = totals(habit, shares > 0.5, size)
        # A pair that was rejected for a better one says nothing new.
        verdicts = (
            totals(habit, flags, size) for flags in (find(self._known.equal, pairs) >= 0, is_denied & ~is_taken)
        )
        return Tally(np.maximum(yes - 1, 0), no, np.maximum(won - 1, 0), *verdicts)

    def _trusted(self, left: Numbers, right: Numbers) -> tuple[Numbers, Flags]:
        source, target = self.names
        kept = source.trust[left] * target.trust[right] >= _TRUSTED
        return pack(source.entity[left[kept]], target.entity[right[kept]]), kept


def outdone(ends: Iterable[Numbers], rates: Scores) -> Flags:
    """For each pair of terms, whether one of them has another partner by a firm habit, which is clearly likelier."""
    strongest = np.maximum(*(highest(terms, rates) for terms in ends))
    return np.asarray(strongest >= np.maximum(FIRM, rates + _CLEARLY))


def added_by(owner: str, said: str, others: float) -> str:
    return f"{owner} adds {said} to {counted(round(others), 'other name')}"


def swapped_by(owner: str, said: str, theirs: str, others: float) -> str:
    return f"{owner} says {said} for {theirs} in {counted(round(others), 'other name')}"
