"""`match`: the matchers propose and score candidates, of which the likely ones are selected and repaired."""

from collections.abc import Callable
from concurrent.futures import Executor

import numpy as np

from curation.matching.arrays import Numbers, Scores, distinct, look_up
from curation.matching.chunks import check_executor
from curation.matching.links import child_matches, direct_matches
from curation.matching.matchers.background import Sources, bridges, shared_synonyms
from curation.matching.matchers.embeddings import similar_meanings
from curation.matching.matchers.logmap import isub_scores, logmap
from curation.matching.matchers.neighbours import mapped_neighbours
from curation.matching.matchers.outside import outside_matcher
from curation.matching.matchers.xrefs import cross_references, same_iris
from curation.matching.proposals import Proposals
from curation.matching.scoring.confidence import Calibration, Combination, WeightedMean
from curation.matching.scoring.properties import domains_and_ranges, inverse_pairs
from curation.matching.scoring.selection import select
from curation.matching.settings import Matcher, MatchSettings, ensemble, is_calibrated
from curation.matching.task import Task, check_inputs
from curation.model import Alignment, Ontology
from curation.model.progress import Progress, reporting

_PROPOSERS: dict[str, Callable[[Task], Proposals]] = {
    "exact": lambda task: task.exact,
    "iri": lambda task: same_iris(task.shared_terms),
    "xrefs": lambda task: cross_references(task.source, task.target, task.exact.pairs),
    "smp": lambda task: shared_synonyms(task.bridges),
    "dm": direct_matches,
    "cmp": child_matches,
    "logmap": logmap,
    "embeddings": similar_meanings,
}
_NAME_SCORERS: dict[str, Callable[[Task, Numbers], Proposals]] = {
    "words": lambda task, pairs: task.similar.score(pairs),
    "isub": isub_scores,
}
_CONTEXT_SCORERS = {"neighbours": mapped_neighbours, "properties": domains_and_ranges}
_ANCHOR = 0.4
_ROUNDS = 3
_DEFAULTS = MatchSettings()


def match(
    source: Ontology,
    target: Ontology,
    *,
    background: Sources = (),
    repair: bool = True,
    xrefs: bool = True,
    settings: MatchSettings = _DEFAULTS,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Alignment:
    """Propose equivalences between two ontologies, each with its evidence and the chance that it is right.

    `background` holds further sources of synonyms: ontologies, paths, "wordnet", or `Background`s with a reliability.
    `xrefs=False` ignores cross-references. An `executor` searches and scores the candidates, with the same result.
    The result keeps the `runners_up`, and what repair `removed` or `weakened`.
    """
    check_inputs(source, target, settings)
    check_executor(executor)
    with reporting(progress):
        task = Task(source, target, bridges(source, target, background, xrefs), settings, executor)
        matchers = [matcher for matcher in ensemble(settings) if xrefs or matcher.name != "xrefs"]
        alignment = select(task, *judge(task, matchers))
        del task
        if not repair or not alignment:
            return alignment
        from curation import repairs

        return repairs.repair(alignment).alignment


def judge(task: Task, matchers: list[Matcher]) -> tuple[Numbers, Scores, dict[str, Proposals]]:
    """The candidates, their confidences, and what each matcher found."""
    names = [matcher.name for matcher in matchers]
    found = {name: _PROPOSERS[name](task) for name in names if name in _PROPOSERS}
    for matcher in matchers:
        if matcher.using is not None:
            found[matcher.name] = outside_matcher(matcher.name, matcher.using, task.source, task.target)
    candidates = [np.zeros(0, np.int64), *(proposals.pairs for proposals in found.values())]
    if any(name in _NAME_SCORERS for name in names):
        candidates += [task.exact.pairs, task.similar.candidates(*task.open_terms)]
    pairs = distinct(np.concatenate(candidates))
    if "properties" in names:
        inverses = inverse_pairs(task.source, task.target, pairs)
        pairs = distinct(np.concatenate([pairs, inverses[inverses >= 0]]))
    pairs = pairs[task.comparable(pairs)]
    if not len(pairs):
        return pairs, np.zeros(0), found
    found |= {name: _NAME_SCORERS[name](task, pairs) for name in names if name in _NAME_SCORERS}
    weights = {matcher.name: matcher.weight for matcher in matchers}
    combination: Combination = (
        Calibration(task, pairs, weights, found) if is_calibrated(task.settings) else WeightedMean(pairs, weights)
    )
    anchors = combination.first_anchors(found)
    for _ in range(_ROUNDS):
        for name in names:
            if name in _CONTEXT_SCORERS:
                found[name] = _CONTEXT_SCORERS[name](task.source, task.target, pairs, anchors)
        confidences = combination.confidences(found)
        anchors = pairs[confidences >= _ANCHOR]
    if "properties" in names:
        inverses = inverse_pairs(task.source, task.target, pairs)
        confidences = np.maximum(confidences, look_up(pairs, confidences, inverses))
    return pairs, confidences, {name: found[name] for name in names}
