"""The candidates that become mappings, and those that stay for review."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from curation.matching.arrays import Numbers, Scores, best, find, look_up, pack, unpack
from curation.matching.proposals import Proposals
from curation.matching.registry import method_of
from curation.matching.scoring.measures import NAMED
from curation.matching.task import Task
from curation.model import Alignment, Evidence, Mapping
from curation.model.progress import track

LEAST_FOR_REVIEW = 0.02


def select(task: Task, pairs: Numbers, confidences: Scores, found: dict[str, Proposals]) -> Alignment:
    apart = ~task.is_given(pairs)
    pairs, confidences = pairs[apart], np.round(confidences[apart], 3)
    chosen = (confidences >= task.settings.threshold) & (confidences > 0) & ~task.known.has_partner(pairs)
    notable = confidences >= LEAST_FOR_REVIEW
    for name, proposals in found.items():
        if method_of(name).always_reviewed:
            notable |= proposals.scores_of(pairs) >= NAMED
        if "reviewed" in proposals.details:
            notable |= look_up(proposals.pairs, proposals.details["reviewed"], pairs) > 0
    rest = np.flatnonzero(~chosen & notable)
    confidences = np.maximum(confidences, 0.001)
    for end in unpack(pairs):
        rest = np.sort(rest[best(end[rest], confidences[rest], task.settings.runners_up)])
    mappings, runners_up = (tuple(_mappings(task, pairs[at], confidences[at], found)) for at in (chosen, rest))
    passed = _passed_on(task, found, {mapping.pair for mapping in mappings})
    kept = tuple(mapping for mapping in passed.values() if mapping.weight >= task.settings.threshold)
    runners_up = tuple(mapping for mapping in runners_up if mapping.evidence and mapping.pair not in passed)
    if task.settings.runners_up:
        runners_up += tuple(mapping for mapping in passed.values() if mapping.weight < task.settings.threshold)
    return Alignment(task.source, task.target, mappings + kept, runners_up)


def _passed_on(task: Task, found: dict[str, Proposals], equal: set[tuple[str, str]]) -> dict[tuple[str, str], Mapping]:
    """The matchers' own subsumptions: the surest for each pair that is not mapped as equal."""
    given = sorted((one for proposals in found.values() for one in proposals.subsumptions), key=lambda one: one.weight)
    ends = np.array([(task.source.numbers[one.subject], task.target.numbers[one.object]) for one in given], np.int64)
    pairs = pack(*ends.reshape(-1, 2).T)
    wanted = compress(given, task.allows(pairs) & ~task.is_given(pairs))
    return dict(sorted({one.pair: one for one in wanted if one.pair not in equal}.items()))


def _mappings(task: Task, pairs: Numbers, confidences: Scores, found: dict[str, Proposals]) -> Iterator[Mapping]:
    places = {name: find(proposals.pairs, pairs) for name, proposals in found.items()}
    for name, at in places.items():
        at[found[name].scores_of(pairs) <= method_of(name).least_shown] = -1
    if "exact" in places and "words" in places:
        # That equal names are also similar is no news.
        places["words"][places["exact"] >= 0] = -1
    columns = [(found[name].explain, at.tolist()) for name, at in places.items()]
    shared: dict[Evidence, Evidence] = {}
    rows = zip(*(column.tolist() for column in (*unpack(pairs), confidences)), strict=True)
    for row, (subject, partner, chance) in enumerate(track(rows, "Writing evidence", len(pairs))):
        evidence = (explain(at[row]) for explain, at in columns if at[row] >= 0)
        reasons = tuple([shared.setdefault(item, item) for item in evidence])
        yield Mapping(task.source.iris[subject], task.target.iris[partner], confidence=chance, evidence=reasons)
