"""From what was measured of a value's candidates to the chance of each, its relation and its evidence."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from curation.matching.arrays import Numbers, Scores, best, chances, highest
from curation.matching.names.lexicon import Scope
from curation.matching.values.candidates import Candidates
from curation.matching.values.weights import FITS, WEIGHTS
from curation.model import Evidence, Mapping, Ontology, Relation
from curation.model.progress import track
from curation.model.values import value_iri
from curation.text.judge import Judgement, Meaning, denies, judge
from curation.text.labels import bag, words

KEPT = 5
LEAST_FIT = 0.15
_FIT_MEASURES = ("value said", "label heard", "heard", "head said", "head heard", "spelt", "above others")
_COVERED = 0.85
_OPPOSED, _VERBATIM = -3.0, 1.0
_BY_SCOPE = {
    Scope.RELATED_SYNONYM: Relation.RELATED,
    Scope.NARROW_SYNONYM: Relation.BROAD,
    Scope.BROAD_SYNONYM: Relation.CLOSE,
}


class Ranking(NamedTuple):
    """Each value's best candidates, the likeliest first, as places among all."""

    places: Numbers
    chances: Scores
    judgements: list[Judgement]


def ranking(found: Candidates, values: Sequence[str], bias: Scores) -> Ranking:
    """`bias` is added for each term."""
    column = "meaning" in found.measures
    scores = WEIGHTS["constant"][column] + np.sum(
        [WEIGHTS[name][column] * one for name, one in found.measures.items()], axis=0
    )
    # The terms with the value itself as a name go before all others.
    named, rest = (
        highest(found.value, np.where(flags, scores, -np.inf)) for flags in (found.verbatim, ~found.verbatim)
    )
    scores[found.verbatim] += np.maximum(np.maximum(rest, 0)[found.verbatim] + _VERBATIM - named[found.verbatim], 0)
    scores += bias[found.term]
    places = best(found.value, scores, KEPT)
    judged = {
        place: _judged(found, place, values[found.value[place]])
        for place in track(places.tolist(), "Looking for contradictions")
    }
    scores[[place for place, one in judged.items() if one.is_opposed]] += _OPPOSED
    places = places[best(found.value[places], scores[places], KEPT)]
    return Ranking(places, chances(found.value, scores)[places], [judged[place] for place in places.tolist()])


def fit_measures(found: Candidates, order: Ranking) -> dict[str, Scores]:
    """What tells whether a term fits its value at all. One in a branch that the column seldom names fits less."""
    own = {name: found.measures[name][order.places] for name in _FIT_MEASURES}
    typical = found.measures["typical"][order.places]
    votes = (np.diff(found.value[order.places], prepend=-1) > 0) * order.chances**2
    return own | {"chance": np.log(order.chances + 1e-3), "typical": typical - votes @ typical / (votes.sum() + 1)}


def ranked(
    found: Candidates, values: Sequence[str], target: Ontology, bias: Scores
) -> Iterator[tuple[list[Mapping], float]]:
    """For each value that has any, its best candidates, and the chance that the first fits it at all.

    That chance is 0 if the value denies the term, and below `LEAST_FIT` if their names contradict each other.
    """
    order = ranking(found, values, bias)
    scores = FITS["constant"] + np.sum([FITS[name] * one for name, one in fit_measures(found, order).items()], axis=0)
    fits = np.where(found.is_named[order.places], 1, 1 / (1 + np.exp(-scores)))
    rows = zip(order.places.tolist(), order.chances.tolist(), order.judgements, fits.tolist(), strict=True)
    for value, group in groupby(rows, lambda row: values[found.value[row[0]]]):
        own = list(group)
        mappings = [
            Mapping(
                value_iri(value),
                target.iris[found.term[place]],
                _relation(found, place, judged),
                max(round(chance, 3), 0.001),
                _evidence(found, place, value, judged.why),
            )
            for place, chance, judged, _ in own
        ]
        _, _, judged, fit = own[0]
        yield mappings, 0 if judged.meaning is Meaning.DENIED else min(fit, LEAST_FIT / 2) if judged.is_opposed else fit


def _judged(found: Candidates, place: int, value: str) -> Judgement:
    """The value may deny the name, or leave out a part of it. Otherwise the reading that is most like it counts."""
    name, reading = found.names.text[found.name[place]], found.readings[found.reading[place]].text
    if found.verbatim[place]:
        return Judgement(Meaning.SAME)
    whole = judge(value + " ", name + " ")
    if denies(value, name):
        return Judgement(Meaning.DENIED, whole.why or "the value is a denial")
    read = whole if reading == value else judge(reading + " ", name + " ")
    return whole if whole.why and whole.meaning is not Meaning.CONTRADICTORY and not read.is_opposed else read


def _relation(found: Candidates, place: int, judged: Judgement) -> Relation:
    measured = {name: found.measures[name][place] for name in ("same", "part", "said leniently", "heard leniently")}
    says_all, adds_nothing = (measured[f"{way} leniently"] >= _COVERED for way in ("said", "heard"))
    if found.verbatim[place]:
        return Relation.EXACT
    if judged.is_opposed:
        return Relation.RELATED
    if judged.why and judged.meaning is Meaning.BROADER:
        return Relation.CLOSE
    by_scope = _BY_SCOPE.get(Scope(found.names.scope[found.name[place]]))
    if measured["same"] or adds_nothing:
        is_equal = (measured["same"] or says_all) and not measured["part"] and not judged.why
        if is_equal or by_scope is None:
            return by_scope or (Relation.EXACT if is_equal else Relation.BROAD)
        # What is narrower than a broad synonym may lie anywhere.
        return Relation.BROAD if by_scope is Relation.BROAD else Relation.RELATED
    return Relation.CLOSE if says_all and not measured["part"] else Relation.RELATED


def _evidence(found: Candidates, place: int, value: str, doubt: str) -> tuple[Evidence, ...]:
    reading, same = found.readings[found.reading[place]], found.measures["letters"][place] == 1
    as_read = (
        "the value" if bag(words(reading.text + " ")) == bag(words(value + " ")) else f"read as “{reading.text}”, it"
    )
    text = f"{as_read} {'has the words of' if same else 'is like'} the {found.names.describe(found.name[place])}"
    kind = "LexicalMatching" if same else "LexicalSimilarityThresholdMatching"
    against = [Evidence("contradiction", f"but the names differ: {doubt}", justification=kind)] if doubt else []
    return (Evidence("values", text, justification=kind), *against)
