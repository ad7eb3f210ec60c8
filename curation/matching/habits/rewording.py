"""Words that one side adds, and words for which the target has others. Each habit is a run of words, or two."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from curation.matching.arrays import Flags, Numbers, Scores, among, best, distinct, find, join, pack
from curation.matching.habits.runs import Runs, replaced, runs_of
from curation.matching.habits.votes import FIRM, LIKELY, MOST_PAIRS_A_NAME, Tally, Votes, added_by, outdone, swapped_by
from curation.matching.names.lexicon import Place, Variant
from curation.model.progress import track
from curation.model.wording import quoted
from curation.text.contradiction import tells_apart
from curation.text.judge import judge
from curation.text.labels import words

_LONGEST_ADDED, _LONGEST_SWAPPED = 6, 3
_SHARED = 0.1
"""What counts against a habit for each name that has its words on both sides."""
_UNEXPLAINED, _EXPECTED = 0.05, 3
"""The same for a swap, for each name with no partner beyond so many a vote. Among many names, a few fit by chance."""
_COMMON = 0.1
_EQUAL_A_LINK = 0.15


class Subject(NamedTuple):
    """Words with which one side names another kind of thing, as "disease" does beside an anatomy."""

    side: int
    text: str


class Rewording:
    """A link is two names that differ by a habit. An addition's `position` is that in the name, and a swap's is 0."""

    def __init__(self, votes: Votes) -> None:
        self._votes = votes
        self._runs = [runs_of(one, _LONGEST_ADDED, _LONGEST_SWAPPED) for one in track(votes.names, "Indexing phrases")]
        self._links = mine, theirs = self._linked()
        positions = mine.position * (theirs.words == 0) + theirs.position * (mine.words == 0)
        _, first, habit = np.unique(mine.words - theirs.words + positions, return_index=True, return_inverse=True)
        tally = votes.count(mine.row, theirs.row, habit, len(first))
        # Names that differ only in their numbers, "ataxia 1" to "ataxia 40", have one vote among them.
        bags = votes.names[0].bags
        series = bags.telling[(bags.starts + bags.sizes)[mine.row]] - bags.telling[bags.starts[mine.row]]
        examples = np.unique(series + habit, return_index=True)[1]
        tally = tally._replace(yes=np.minimum(tally.yes, np.bincount(habit[examples], minlength=len(first)) - 1))
        possible = np.flatnonzero(tally.taught(tally.yes / (tally.yes + tally.no + votes.unseen_if_foreign)) >= LIKELY)
        first, tally = first[possible], Tally._make(column[possible] for column in tally)
        self._habit, self._position = find(possible, habit), positions[first]
        self._side = (theirs.words[first] != 0) * 1
        self._words = np.where(self._side, theirs.words[first], mine.words[first])
        self._told = [self._telling(link, won) for link, won in zip(first, tally.won, strict=True)]
        is_told = np.array([one is not None for one in self._told], bool)
        rates = self._rated(tally.yes, tally.no) * is_told
        is_subject = np.zeros(len(rates), bool)
        for side in (0, 1):
            added = (self._side == side) & (self._position != 0) & (rates >= LIKELY)
            is_subject |= added & self._change_the_subject(side, added)
        self._rates = tally.taught(rates * ~is_subject) * is_told
        subjects = np.flatnonzero(is_subject & (self._rates < LIKELY)).tolist()
        self.subjects = [Subject(int(self._side[at]), self._said(first[at])[self._side[at]]) for at in subjects]

    def variants(self, side: int) -> Iterator[Variant]:
        """An addition is taken out of its own side. The target's words are swapped for the source's.

        A name takes the habit that gives it a partner, or else its likeliest.
        """
        names, runs = self._votes.names, self._runs[side]
        rates, is_own = np.append(self._rates, 0)[self._habit], np.append(self._side == side, False)[self._habit]
        terms = (one.entity[links.row] for one, links in zip(names, self._links, strict=True))
        linked = np.flatnonzero(is_own & (rates >= LIKELY) & ~outdone(terms, rates))
        firm = np.flatnonzero((self._side == side) & (self._rates >= FIRM))
        places, habits = join(runs.words, self._words[firm])
        position = self._position[firm[habits]]
        fits = (position == 0) | ((position == runs.position[places]) & (runs.frame[places] != 0))
        edits = Runs.joined([self._links[side].where(linked), runs.where(places[fits])])
        habits = np.append(self._habit[linked], firm[habits[fits]])
        chosen = best(edits.row, self._rates[habits] + (np.arange(len(habits)) < len(linked)))
        chosen = chosen[~self._votes.is_shared[side][edits.row[chosen]]]
        rows = np.column_stack([edits.row, edits.start, edits.end, habits])[chosen].tolist()
        for row, start, end, habit in track(rows, "Applying habits"):
            (new, note), rate = self._told[habit] or ("", ""), float(self._rates[habit])
            text = replaced(names[side].text[row], start, end, new)[0]
            yield Variant(row, text, words(text + " "), note, 1 - rate, Place.BEFORE if rate >= FIRM else Place.AFTER)

    def _linked(self) -> list[Runs]:
        """The two runs by which each pair of names differs, of which one may be empty."""
        short = [runs.where((runs.end - runs.start <= _LONGEST_SWAPPED) & (runs.frame != 0)) for runs in self._runs]
        free = [self._unpartnered(side, short[side]) for side in (0, 1)]
        for side in (0, 1):
            # To save time, a swap is looked at only if enough terms with no partner could have it.
            met = free[side].where(among(free[side].frame, free[1 - side].frame))
            hashes, counts = np.unique(met.words, return_counts=True)
            short[side] = short[side].where(among(short[side].words, hashes[counts >= self._votes.unseen_if_foreign]))
        whole, found = [Runs.empty(one) for one in self._votes.names], []
        added = [
            runs.where(among(runs.frame, other.frame)) for runs, other in zip(self._runs, whole[::-1], strict=True)
        ]
        for mine, theirs in track(((added[0], whole[1]), (whole[0], added[1]), short), "Comparing phrases"):
            left, right = join(mine.frame, theirs.frame, MOST_PAIRS_A_NAME)
            kept = (mine.words[left] != theirs.words[right]) & (mine.frame[left] != 0)
            found.append((mine.where(left[kept]), theirs.where(right[kept])))
        links = [Runs.joined(side) for side in zip(*found, strict=True)]
        shortest = best(pack(links[0].row, links[1].row), np.sum([one.start - one.end for one in links], 0, float))
        return [runs.where(shortest) for runs in links]

    def _rated(self, yes: Scores, no: Scores) -> Scores:
        votes, is_swap = self._votes, self._position == 0
        shared = [
            self._uses(runs.where(flags[runs.row])) for runs, flags in zip(self._runs, votes.is_shared, strict=True)
        ]
        unexplained = np.maximum(self._uses(self._unpartnered(1, self._runs[1])) - _EXPECTED * yes, 0)
        no = no + _SHARED * np.where(self._side, shared[1], shared[0]) + is_swap * _UNEXPLAINED * unexplained
        shares = [self._uses(runs) / max(len(one), 1) for runs, one in zip(self._runs, votes.names, strict=True)]
        mine, theirs = np.where(self._side, shares[::-1], shares)
        # Words that are foreign to the other side need fewer votes.
        is_foreign = np.where(is_swap, theirs == 0, (mine >= _COMMON) & (theirs <= _COMMON * mine))
        return np.asarray(yes / (yes + no + np.where(is_foreign, votes.unseen_if_foreign, votes.unseen)))

    def _change_the_subject(self, side: int, habits: Flags) -> bool:
        """Whether these additions are nearly all that joins the two sides, though most names do without them.

        "Malignant neoplasm of" joins diseases to organs so. If it were a filler, the names that lack it would meet too.
        """
        names, runs = self._votes.names[side], self._runs[side]
        linked = distinct(names.entity[self._links[side].row[np.append(habits, False)[self._habit]]])
        if np.count_nonzero(self._votes.taken[side]) >= _EQUAL_A_LINK * len(linked):
            return False
        bearers = distinct(names.entity[runs.row[among(runs.words, self._words[habits])]])
        return bool(2 * len(bearers) < np.count_nonzero(names.counts))

    def _uses(self, runs: Runs) -> Numbers:
        """How many of the runs have each habit's words."""
        wanted = distinct(self._words)
        return np.bincount(find(wanted, runs.words) + 1, minlength=len(wanted) + 1)[find(wanted, self._words) + 1]

    def _unpartnered(self, side: int, runs: Runs) -> Runs:
        return runs.where(~self._votes.taken[side][self._votes.names[side].entity[runs.row]])

    def _said(self, link: int) -> list[str]:
        """Each side's words, as they are written in this example."""
        return [
            replaced(one.text[runs.row[link]], runs.start[link], runs.end[link], "")[1] if runs.end[link] else ""
            for one, runs in zip(self._votes.names, self._links, strict=True)
        ]

    def _telling(self, link: int, others: float) -> tuple[str, str] | None:
        """The words to put in, and the reason. None if those of this example keep its two names apart."""
        names = [one.text[runs.row[link]] for one, runs in zip(self._votes.names, self._links, strict=True)]
        mine, theirs = self._said(link)
        if judge(*names).why or all(map(tells_apart, (mine, theirs))):
            return None
        if mine and theirs:
            return mine, swapped_by(self._votes.owners[1], quoted(theirs), quoted(mine), others)
        return "", added_by(self._votes.owners[bool(theirs)], quoted(mine or theirs), others)
