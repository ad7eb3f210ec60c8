"""A random sample of the unreviewed candidates, and what it says of the rest.

The queue asks about the likeliest errors, and a plan rejects what conflicts, so neither is a sample. Each edition
therefore puts its candidates in one random order. The population is what was unreviewed when the spot check began, and
the sample is its beginning in that order, however each of those was then answered.
"""

from collections.abc import Collection
from math import ceil, floor
from typing import NamedTuple
from zlib import crc32

import numpy as np

from curation.workspace.decisions import log
from curation.workspace.decisions.catalogue import Catalogue, Flags, Places
from curation.workspace.decisions.edition import Edition, Pair
from curation.workspace.decisions.foreign import foreign
from curation.workspace.decisions.rulings import Status
from curation.workspace.decisions.state import State
from curation.workspace.queue.standing import Standing

_TAIL = 0.025


class Estimate(NamedTuple):
    sampled: int
    low: int
    high: int
    """The 95% bounds on how many of the unreviewed are misplaced. With no sample, from none to all."""


def draw(state: State, skip: Collection[Pair], *, left_out: bool) -> Pair | None:
    """The next of the exported mappings, or of the candidates that are left out."""
    catalogue, waiting = state.edition.derived(Catalogue), _unreviewed(state, left_out)
    waiting[[catalogue.places[pair] for pair in skip if pair in catalogue.places]] = False
    places = np.flatnonzero(waiting)
    return catalogue.pairs[places[state.edition.derived(_ranks)[places].argmin()]] if len(places) else None


def estimate(state: State, *, left_out: bool) -> Estimate:
    """Of the exported mappings that are wrong, or of the candidates left out that are right."""
    catalogue, ranks = state.edition.derived(Catalogue), state.edition.derived(_ranks)
    unreviewed, drawn, misplaced = int(_unreviewed(state, left_out).sum()), -1, dict[int, bool]()
    for step in state.ledger.steps.values():
        if (
            step.id in state.ledger.inactive
            or step.edition != state.edition.id
            or step.means not in ("", log.SPOT_CHECK)
        ):
            continue
        verdicts = [one.topic for one in step.decisions if one.topic.kind == log.VERDICT]
        # Of several, only a spot check's first was looked at: the rest are rivals, or a bulk decision.
        for topic in verdicts[: 1 if step.means or not verdicts[1:] else 0]:
            place = catalogue.places.get(pair := (topic.about[0], topic.about[1]))
            if place is None or catalogue.proposed[place] == left_out:
                continue
            drawn = max(drawn, int(ranks[place])) if step.means else drawn
            ruling = state.rulings.get(pair)
            if drawn >= 0 and ruling and ruling.settled and state.ledger.active(topic)[0].step == step.id:
                misplaced[place] = (ruling.status is Status.ACCEPTED) == left_out
    sample = [is_misplaced for place, is_misplaced in misplaced.items() if ranks[place] <= drawn]
    if not sample:
        return Estimate(0, 0, unreviewed)
    low, high = (share * (unreviewed + len(misplaced)) - sum(misplaced.values()) for share in _bounds(sample))
    return Estimate(len(sample), *np.clip([floor(low), ceil(high)], 0, unreviewed).tolist())


def _bounds(sample: list[bool]) -> tuple[float, float]:
    """Clopper and Pearson's, on the share."""
    from scipy.special import betaincinv

    found, rest = sum(sample), len(sample) - sum(sample)
    low = float(betaincinv(found, rest + 1, _TAIL)) if found else 0
    return low, float(betaincinv(found + 1, rest, 1 - _TAIL)) if rest else 1


def _unreviewed(state: State, left_out: bool) -> Flags:
    standing = state.derived(Standing)
    catalogue = standing.catalogue
    if left_out:
        return standing.among(Status.RUNNER_UP) & ~catalogue.proposed & ~standing.unmatched & ~catalogue.dead
    found = standing.among(Status.PROPOSED)
    found[[catalogue.places[pair] for pair in state.edition.derived(foreign)]] = False
    return found


def _ranks(edition: Edition) -> Places:
    return np.random.default_rng(crc32(edition.id.encode())).permutation(len(edition.derived(Catalogue)))
