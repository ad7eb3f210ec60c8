"""`match`: the matchers propose and score candidates, of which the likely ones are selected and repaired."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from os import PathLike

import numpy as np

from curation.formats.io.streams import reading
from curation.formats.namesakes import told_apart
from curation.matching.advice import advice
from curation.matching.arrays import Numbers, Scores, distinct, look_up
from curation.matching.chunks import check_executor
from curation.matching.known import consulted, known_of, repaired_beside
from curation.matching.matchers.outside import outside_matcher
from curation.matching.names.bridges import Sources
from curation.matching.names.glossary import Entries, Glossary
from curation.matching.network import agreed, completed
from curation.matching.pairing import Pairing
from curation.matching.proposals import Proposals
from curation.matching.registry import METHODS, Step
from curation.matching.scope import Branches
from curation.matching.scoring.confidence import Calibration, Combination, WeightedMean, ruled_out
from curation.matching.scoring.contradictions import Contradictions
from curation.matching.scoring.differences import differences
from curation.matching.scoring.selection import LEAST_FOR_REVIEW, select
from curation.matching.scoring.subsumptions import with_subsumptions
from curation.matching.settings import Matcher, MatchSettings, ensemble, is_calibrated
from curation.matching.structure import inverse_pairs
from curation.matching.task import Task, check_inputs
from curation.model import Alignment, Mapping, Ontology, Relation
from curation.model.errors import UsageError
from curation.model.progress import Progress, reporting

_ANCHOR = 0.4
_ROUNDS = 3
_DEFAULTS = MatchSettings()


def match(
    source: Ontology,
    target: Ontology,
    *more: Ontology,
    background: Sources = (),
    repair: bool = True,
    xrefs: bool = True,
    settings: MatchSettings = _DEFAULTS,
    executor: Executor | None = None,
    progress: Progress | None = None,
    relations: Iterable[Relation | str] | str = ("exact",),
    source_under: Branches = None,
    target_under: Branches = None,
    known: Alignment | str | PathLike[str] | None = None,
    strategy: str | None = None,
    encoding: str | None = None,
    glossary: Entries = None,
) -> Alignment:
    """Propose mappings between two or more ontologies, each with its evidence and the chance that it is right.

    `background` holds further sources of synonyms: ontologies, paths, "wordnet", or `Background`s with a reliability.
    `xrefs=False` ignores cross-references. An `executor` shares out the pairs of three or more ontologies.
    `relations` may add "broad" and "narrow": the closest broader and narrower terms, where there is no equal one.
    `source_under` and `target_under` confine a side to some terms and their descendants. With `known` mappings, only
    what is new is given: they support their neighbours, and nothing is proposed that they deny or conflict with.
    A `glossary` is a table of two columns, or a dict, of words or phrases that stand for each other.
    The result keeps the `runners_up`, and what repair, by its `strategy`, `removed` or `weakened`.
    In a network the pairs are evidence for each other, and repair leaves no collision.

    >>> sample = curation.sample()
    >>> alignment = curation.match(sample.source, sample.target)
    >>> (liver,) = alignment.involving(curation.search(sample.source, "liver")[0].term.iri)
    >>> print(liver.sentence(alignment.label), *liver.evidence, sep="; ")
    “liver” is the same as “liver”; same label; their parents are mapped
    """
    for one in (target, *more):
        check_inputs(source, one, settings)
    check_executor(executor)
    wanted = _relations(relations)
    if strategy is not None:
        # A wrong name is told before the long work.
        repaired_beside((), Alignment(source, target), strategy)
    with reading(encoding):
        known, taught = consulted(known, (source, target, *more)), Glossary.of(glossary)
    if more:
        how = {"background": background, "xrefs": xrefs, "settings": settings, "relations": wanted, "glossary": taught}
        with reporting(progress), reading(encoding):
            pair = partial(match, repair=False, **how)  # type: ignore[arg-type]
            pairing = Pairing([source, target, *more], [source_under, target_under], known)
            alignment = pairing.matched(pair, executor)
            if repair and alignment:
                alignment = repaired_beside(pairing.known, alignment, strategy)
                alignment = agreed(alignment, pairing.runners_up, pairing.known, settings.threshold)
            return completed(pairing.ontologies, alignment, pairing.known, settings.threshold)
    with reporting(progress), reading(encoding):
        target = told_apart(source, target)
        stated = known_of(known, source, target)
        task = Task(source, target, background, xrefs, settings, (source_under, target_under), stated, taught)
        matchers = [matcher for matcher in ensemble(settings) if xrefs or matcher.name != "xrefs"]
        alignment = with_subsumptions(task, select(task, *judge(task, matchers)), wanted)
        if Relation.EXACT not in wanted:
            alignment = replace(alignment, mappings=_unequal(alignment), runners_up=_unequal(alignment.runners_up))
        alignment = replace(alignment, warnings=tuple(advice(task, alignment)))
        del task
        return repaired_beside(stated.rows, alignment, strategy) if repair and alignment else alignment


def _relations(given: Iterable[Relation | str] | str) -> set[Relation]:
    names = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not names or any(name not in (Relation.EXACT, Relation.BROAD, Relation.NARROW) for name in names):
        raise UsageError(f"relations must be one or more of exact, broad and narrow, not {given!r}")
    return set(map(Relation, names))


def _unequal(mappings: Iterable[Mapping]) -> tuple[Mapping, ...]:
    return tuple(mapping for mapping in mappings if mapping.relation is not Relation.EXACT)


def judge(task: Task, matchers: list[Matcher]) -> tuple[Numbers, Scores, dict[str, Proposals]]:
    """The candidates, their confidences, and what each matcher found."""
    names = [matcher.name for matcher in matchers]
    runs = {
        step: {name: METHODS[name].run for name in names if name in METHODS and METHODS[name].step is step}
        for step in Step
    }
    found = {name: run(task) for name, run in runs[Step.PROPOSE].items()}
    for matcher in matchers:
        if matcher.using is not None:
            found[matcher.name] = outside_matcher(matcher.name, matcher.using, task.source, task.target)
    candidates = [task.known.equal, *(proposals.pairs for proposals in found.values())]
    if runs[Step.COMPARE]:
        candidates += [task.exact.pairs, task.similar_pairs]
    pairs = distinct(np.concatenate(candidates))
    if "properties" in names:
        inverses = inverse_pairs(task.source, task.target, pairs)
        pairs = distinct(np.concatenate([pairs, inverses[inverses >= 0]]))
    pairs = pairs[task.allows(pairs)]
    if not len(pairs):
        return pairs, np.zeros(0), found
    found |= {name: run(task, pairs) for name, run in runs[Step.COMPARE].items()}
    weights = {matcher.name: matcher.weight for matcher in matchers}
    if is_calibrated(task.settings):
        found["habits"] = differences(task, found)
    combination: Combination = (
        Calibration(task, pairs, weights, found) if is_calibrated(task.settings) else WeightedMean(pairs, weights)
    )
    contradictions = Contradictions(task, pairs, found["words"]) if "words" in found else None
    likely = combination.first_anchors(found)
    for _ in range(_ROUNDS):
        anchors = pairs[likely & ~ruled_out(pairs, found) | task.is_given(pairs)]
        found |= {name: run(task, pairs, anchors) for name, run in runs[Step.CONTEXT].items()}
        confidences = combination.confidences(found)
        if contradictions:
            found["contradiction"] = contradictions.examine(confidences >= LEAST_FOR_REVIEW, anchors)
        likely = confidences >= _ANCHOR
    if "properties" in names:
        inverses = inverse_pairs(task.source, task.target, pairs)
        confidences = np.maximum(confidences, look_up(pairs, confidences, inverses))
    confidences = combination.capped(confidences, found)
    return pairs, confidences, {name: found[name] for name in (*names, "habits", "contradiction") if name in found}
