"""From what was measured of a value's candidates to the chance of each, its relation and its evidence."""

from collections.abc import Iterator, Sequence

import numpy as np

from curation.matching.arrays import Scores, best, chances
from curation.matching.values.candidates import Candidates
from curation.matching.values.weights import WEIGHTS
from curation.model import Evidence, Mapping, Ontology, Relation
from curation.model.progress import track
from curation.model.values import value_iri
from curation.text.judge import judge
from curation.text.labels import bag, words

KEPT = 5
_COVERED = 0.85
_CONTRADICTED = -3.0
_RESIDUAL = "other"


def ranked(found: Candidates, values: Sequence[str], target: Ontology, bias: Scores) -> Iterator[list[Mapping]]:
    """For each value that has any, its best candidates, the likeliest first. `bias` is added for each term."""
    column = "meaning" in found.measures
    measures = {"constant": np.ones(len(found.value)), **found.measures}
    scores = sum((WEIGHTS[name][column] * measured for name, measured in measures.items()), bias[found.term])
    places = best(found.value, scores, KEPT)
    doubts = {
        place: judge(found.readings[found.reading[place]].text, found.names.text[found.name[place]]).why
        for place in track(places.tolist(), "Looking for contradictions")
    }
    scores[[place for place, doubt in doubts.items() if doubt]] += _CONTRADICTED
    chance = chances(found.value, scores)
    places = places[best(found.value[places], scores[places], KEPT)]
    for own in np.split(places, np.flatnonzero(np.diff(found.value[places])) + 1) if len(places) else ():
        text = values[found.value[own[0]]]
        yield [
            Mapping(
                value_iri(text),
                target.iris[found.term[place]],
                _relation(found, place, text, doubts[place]),
                max(round(float(chance[place]), 3), 0.001),
                _evidence(found, place, text, doubts[place]),
            )
            for place in own.tolist()
        ]


def _relation(found: Candidates, place: int, value: str, doubt: str | None) -> Relation:
    measured = {name: found.measures[name][place] for name in ("same", "part", "said leniently", "heard leniently")}
    says_all, adds_nothing = (measured[f"{way} leniently"] >= _COVERED for way in ("said", "heard"))
    if doubt:
        return Relation.RELATED
    if measured["same"] or adds_nothing:
        # "Other anaemias" are some of the anaemias.
        residual = _RESIDUAL in words(value + " ") and _RESIDUAL not in found.names.words[found.name[place]]
        is_equal = (measured["same"] or says_all) and not measured["part"] and not residual
        return Relation.EXACT if is_equal else Relation.BROAD
    return Relation.CLOSE if says_all and not measured["part"] else Relation.RELATED


def _evidence(found: Candidates, place: int, value: str, doubt: str | None) -> tuple[Evidence, ...]:
    reading, same = found.readings[found.reading[place]], found.measures["letters"][place] == 1
    as_read = (
        "the value" if bag(words(reading.text + " ")) == bag(words(value + " ")) else f"read as “{reading.text}”, it"
    )
    text = f"{as_read} {'has the words of' if same else 'is like'} the {found.names.describe(found.name[place])}"
    kind = "LexicalMatching" if same else "LexicalSimilarityThresholdMatching"
    against = [Evidence("contradiction", f"but the names differ: {doubt}", justification=kind)] if doubt else []
    return (Evidence("values", text, justification=kind), *against)
