"""What the confidence weighs of each candidate. A measure is named "matcher: what", and most lie from 0 to 1."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from curation.matching.arrays import Flags, Numbers, Scores, find, highest, unpack
from curation.matching.proposals import Proposals
from curation.model import Kind

Measures = Iterator[tuple[str, Scores]]

NAMED = 0.6
"""From this `name_strength` on, two terms count as having one name."""
_LEAST_LIKENESS = 0.15
_ONLY_FOR_UNEQUAL_NAMES = ("swapped", "other number", "other form", "other head", "dividing", "rare")


def name_strength(pairs: Numbers, found: dict[str, Proposals]) -> Scores:
    """How surely the two terms share a name, by themselves or in a background source."""
    strength: Scores = np.maximum(found["exact"].scores_of(pairs), _scores(pairs, found, "smp"))
    return strength


def name_measures(pairs: Numbers, found: dict[str, Proposals], sorts: Numbers) -> Measures:
    """Properties have few measures of their own: their names are short, and much alike. Individuals go as classes."""
    is_class = sorts & (Kind.CLASS | Kind.INDIVIDUAL) > 0
    likeness = np.maximum(found["words"].scores_of(pairs), _scores(pairs, found, "smp"))
    yield "prior: class", is_class * 1.0
    yield "prior: property", ~is_class * 1.0
    yield "words: property", ~is_class * (likeness - 1)
    for name, values in _class_measures(pairs, found, likeness):
        yield name, values * is_class


def context_measures(pairs: Numbers, found: dict[str, Proposals], sorts: Numbers) -> Measures:
    unequal = _unequal(name_strength(pairs, found))
    is_class = sorts & Kind.CLASS > 0
    for name, kept in (("neighbours", is_class), ("properties", ~is_class)):
        if name in found:
            for key, values in _details(pairs, found[name]):
                # An equal name stands even where little else is mapped.
                yield f"{name}: {key}", values * kept * (unequal if key in ("siblings", "no ancestor in common") else 1)


def _class_measures(pairs: Numbers, found: dict[str, Proposals], likeness: Scores) -> Measures:
    ends, strength, bridged = unpack(pairs), name_strength(pairs, found), _scores(pairs, found, "smp")
    unequal, named = _unequal(strength), strength >= NAMED
    exact = found["exact"].scores_of(pairs)
    yield "exact: score", exact
    yield "exact: other name closer", (exact > 0) * (1.0 - (_is_best(ends[0], exact) & _is_best(ends[1], exact)))
    for key, values in _details(pairs, found["exact"]):
        yield f"exact: {key}", values
    yield "words: score", likeness
    # Where no candidate has a name at both ends, nothing was measured.
    words = defaultdict(lambda: np.zeros(len(pairs)), _details(pairs, found["words"]))
    yield "words: labels", words["labels"]
    for key in _ONLY_FOR_UNEQUAL_NAMES:
        yield f"words: {key}", words[key] * unequal
    free = ~(_any_at(ends[0], named) | _any_at(ends[1], named))
    mutual = free & (likeness >= _LEAST_LIKENESS) & _is_best(ends[0], likeness) & _is_best(ends[1], likeness)
    yield "words: each other's best", mutual * unequal
    habit, contrast = _habits(words["difference"], mutual | named, ~free & ~named)
    yield "words: habit of swapping", habit * words["swapped"] * unequal
    yield "words: contrast", contrast * unequal
    if bridged.any():
        yield "smp: score", np.maximum(bridged - exact, 0)
        elsewhere = _any_at(ends[0], bridged >= NAMED) * 1.0 + _any_at(ends[1], bridged >= NAMED)
        yield "smp: linked elsewhere", (bridged == 0) * elsewhere
        # The more of the equal names a source knows, the more it means when it is silent.
        known = bridged[named].mean() if named.any() else 0
        yield "smp: silent", (bridged == 0) * known * unequal


def _habits(difference: Scores, likely: Flags, unlikely: Flags) -> tuple[Scores, Scores]:
    """Of the other candidates whose names differ by the same words, the shares that are likely and unlikely.

    If one ontology says "hearing loss" wherever the other says "deafness", that is a habit and no difference.
    """
    _, group = np.unique(difference, return_inverse=True)
    yes, no = ((np.bincount(group, kept)[group] - kept) * (difference > 0) for kept in (likely, unlikely))
    return yes / (yes + no + 2), no / (yes + no + 2)


def _unequal(strength: Scores) -> Scores:
    return np.maximum(1 - strength / NAMED, 0)


def _scores(pairs: Numbers, found: dict[str, Proposals], name: str) -> Scores:
    return found[name].scores_of(pairs) if name in found else np.zeros(len(pairs))


def _details(pairs: Numbers, proposals: Proposals) -> Measures:
    places = find(proposals.pairs, pairs)
    return ((key, np.append(values, values.dtype.type(0))[places]) for key, values in proposals.details.items())


def _any_at(terms: Numbers, flags: Flags) -> Flags:
    return np.bincount(terms, flags)[terms] > 0


def _is_best(terms: Numbers, scores: Scores) -> Flags:
    return scores >= highest(terms, scores)
