"""The candidates that become mappings, and those that stay for review."""

from collections.abc import Iterator

import numpy as np

from curation.matching.arrays import Numbers, Scores, best, find, unpack
from curation.matching.proposals import Proposals
from curation.matching.registry import method_of
from curation.matching.scoring.measures import NAMED
from curation.matching.task import Task
from curation.model import Alignment, Evidence, Mapping
from curation.model.progress import track
from curation.present.markup import counted

_LEAST_FOR_REVIEW = 0.02


def select(task: Task, pairs: Numbers, confidences: Scores, found: dict[str, Proposals]) -> Alignment:
    # A term that both ontologies hold is one entity: it supports its neighbours, and needs no mapping.
    apart = find(task.shared_terms, pairs) < 0
    pairs, confidences = pairs[apart], np.round(confidences[apart], 3)
    chosen = (confidences >= task.settings.threshold) & (confidences > 0)
    notable = confidences >= _LEAST_FOR_REVIEW
    for name, proposals in found.items():
        if method_of(name).always_reviewed:
            notable |= proposals.scores_of(pairs) >= NAMED
    rest = np.flatnonzero(~chosen & notable)
    confidences = np.maximum(confidences, 0.001)
    for end in unpack(pairs):
        rest = np.sort(rest[best(end[rest], confidences[rest], task.settings.runners_up)])
    mappings, runners_up = (tuple(_mappings(task, pairs[at], confidences[at], found)) for at in (chosen, rest))
    warnings = () if mappings else (_why_empty(task, len(runners_up), len(task.shared_terms)),)
    return Alignment(task.source, task.target, mappings, runners_up, warnings=warnings)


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


def _why_empty(task: Task, runners_up: int, shared: int) -> str:
    if shared:
        return (
            f"No mappings: the two ontologies share {counted(shared, 'term')} by identifier, and nothing else is alike."
        )
    for ontology, lexicon in zip((task.source, task.target), task.lexicons, strict=True):
        if not len(ontology.classes) + len(ontology.properties):
            return f"No mappings: {ontology.name} has no classes or properties."
        if not len(lexicon):
            return f"No mappings: {ontology.name} has no usable labels, and its identifiers are not words."
    if runners_up:
        return f"No mappings: no candidate reaches the threshold of {task.settings.threshold:g}. See the runners-up."
    return (
        f"No mappings: the matchers found nothing that {task.source.name} and {task.target.name} have in common. "
        "If they use other words for the same things, give a background source."
    )
