"""What the confidence weighs of each candidate. A measure is named "matcher: what", and most lie from 0 to 1."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from curation.matching.arrays import Numbers, Scores, any_at, find, is_best, unpack
from curation.matching.proposals import Proposals
from curation.model import Kind

Measures = Iterator[tuple[str, Scores]]

NAMED = 0.6
"""From this `name_strength` on, two terms count as having one name."""
_ONLY_FOR_UNEQUAL_NAMES = ("swapped", "other number", "other form", "other head", "dividing", "rare")


def name_strength(pairs: Numbers, found: dict[str, Proposals]) -> Scores:
    """How surely the two terms share a name, by themselves or in a background source."""
    strength: Scores = np.maximum(found["exact"].scores_of(pairs), _scores(pairs, found, "smp"))
    return strength


def likeness_of(pairs: Numbers, found: dict[str, Proposals]) -> Scores:
    """Equal names are alike even where their words are not, as "DiGeorge" and "Di George"."""
    likeness: Scores = np.maximum(found["words"].scores_of(pairs), name_strength(pairs, found))
    return likeness


def name_measures(pairs: Numbers, found: dict[str, Proposals], sorts: Numbers) -> Measures:
    """Properties have few measures of their own: their names are short, and much alike. Individuals go as classes."""
    is_class = sorts & (Kind.CLASS | Kind.INDIVIDUAL) > 0
    likeness = likeness_of(pairs, found)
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
    yield "exact: other name closer", (exact > 0) * (1.0 - (is_best(ends[0], exact) & is_best(ends[1], exact)))
    for key, values in _details(pairs, found["exact"]):
        yield f"exact: {key}", values
    yield "words: score", likeness
    # Where no candidate has a name at both ends, nothing was measured.
    words = defaultdict(lambda: np.zeros(len(pairs)), _details(pairs, found["words"]))
    yield "words: labels", words["labels"]
    for key in _ONLY_FOR_UNEQUAL_NAMES:
        yield f"words: {key}", words[key] * unequal
    for key, values in _details(pairs, found["habits"]):
        yield f"habits: {key}", values * unequal
    if bridged.any():
        yield "smp: score", np.maximum(bridged - exact, 0)
        elsewhere = any_at(ends[0], bridged >= NAMED) * 1.0 + any_at(ends[1], bridged >= NAMED)
        yield "smp: linked elsewhere", (bridged == 0) * elsewhere
        # The more of the equal names a source knows, the more it means when it is silent.
        known = bridged[named].mean() if named.any() else 0
        yield "smp: silent", (bridged == 0) * known * unequal


def _unequal(strength: Scores) -> Scores:
    return np.maximum(1 - strength / NAMED, 0)


def _scores(pairs: Numbers, found: dict[str, Proposals], name: str) -> Scores:
    return found[name].scores_of(pairs) if name in found else np.zeros(len(pairs))


def _details(pairs: Numbers, proposals: Proposals) -> Measures:
    places = find(proposals.pairs, pairs)
    return ((key, np.append(values, values.dtype.type(0))[places]) for key, values in proposals.details.items())
