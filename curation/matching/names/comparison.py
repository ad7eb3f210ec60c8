"""Many pairs of names compared word by word."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from curation.matching.arrays import Numbers, Scores, cells, entries, totals
from curation.matching.names.vocabulary import Traits

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_EXCUSED_BY_CONTEXT = 0.7
_LEFT_BY_INITIALS = 0.15


class Names(NamedTuple):
    """One side of some pairs of names."""

    words: "csr_array"
    """A row a name. A word's value is how well it singles the term out in its ontology."""
    meant: "csr_array"
    """What the name's words can stand for."""
    around: "csr_array"
    """A row a term: what the words of its other names, and of the terms above it, can stand for."""
    name: Numbers
    """For each pair of names, its row of `words` and `meant`."""
    term: Numbers
    """For each pair of names, its row of `around`."""
    head: Numbers


def compare(
    source: Names, target: Names, traits: Traits, pair: Numbers, trust: Scores
) -> tuple[Numbers, dict[str, Scores]]:
    """For each pair of terms, the place of its best two names, and what was measured of them.

    `pair` numbers the pair of terms of each pair of names, of which the labels come first.
    """
    one, other = _sums(source, target, traits), _sums(target, source, traits)
    sums = {name: np.array([one[name], other[name]]) for name in one}
    # "PC member" and "program committee member": one side's spare word has the initials of the other's.
    initials = (sums["spare"] == 1) & (sums["length"] == sums["spare"][::-1])
    initials &= (sums["letters"] == sums["initials"][::-1]) & ((sums["length"] > 1) | (sums["shared numbers"] > 0))
    initials = initials.any(axis=0) & ((sums["weight"] - sums["missing weight"]).min(axis=0) > 0)
    for name in ("missing weight", "unexplained weight", "missing", "dividing", "missing head"):
        sums[name] *= np.where(initials, _LEFT_BY_INITIALS, 1)
    # Names that share only numbers, "gene 7" and "star 7", share nothing.
    alike = (sums["shared words"].min(axis=0) >= 0.5) | (sums["missing"].sum(axis=0) < 1) | initials
    shared = np.maximum((sums["weight"] - sums["missing weight"]).mean(axis=0) * alike, 1e-6)
    strict = shared / (shared + sums["missing weight"].sum(axis=0))
    lenient = shared / (shared + sums["unexplained weight"].sum(axis=0))
    contained = 1 - np.minimum(sums["missing"].min(axis=0), 1)
    measures = {
        "score": lenient * np.sqrt(trust),
        "swapped": 1 - contained,
        "other number": np.minimum(sums["numbers"].min(axis=0), 1),
        "dividing": np.minimum(sums["dividing"].sum(axis=0), 1),
        "other form": (sums["missing"].sum(axis=0) < 1) & (sums["missing head"].max(axis=0) > 0),
        "other head": sums["missing head"].max(axis=0) * (sums["missing"].sum(axis=0) >= 1),
        "rare": alike * np.sqrt(np.minimum(sums["rarity"], 1).prod(axis=0)),
        "initials": initials * 1.0,
    }
    merit = (strict + lenient) * np.sqrt(trust)
    firsts = np.flatnonzero(np.diff(pair, prepend=-1))
    top = np.flatnonzero(merit == np.maximum.reduceat(merit, firsts)[pair])
    kept = top[np.diff(pair[top], prepend=-1) > 0]
    return kept, {name: values[kept] for name, values in measures.items()} | {"labels": lenient[firsts]}


def _sums(mine: Names, theirs: Names, traits: Traits) -> dict[str, Scores]:
    """Sums over the words of each of my names. A word is missing if theirs has none for it, and is then unexplained
    unless it is optional or stands around their term."""
    places, words, rarity = entries(mine.words[mine.name])
    size, weights = len(mine.name), traits.weight[words]
    missing = 1 - cells(theirs.meant, theirs.name[places], words)
    sums = {
        "weight": totals(places, weights, size),
        "rarity": totals(places, (1 - missing) * rarity, size),
        "shared words": totals(places, (1 - missing) * (1 - traits.is_number[words]), size),
        "shared numbers": totals(places, (1 - missing) * traits.is_number[words], size),
    }
    lacking = missing > 0
    places, words, weights, missing = places[lacking], words[lacking], weights[lacking], missing[lacking]
    around = cells(theirs.around, theirs.term[places], words)
    unexplained = missing * (1 - np.maximum(traits.optional[words], _EXCUSED_BY_CONTEXT * around))
    spare, is_head = missing > 0.5, words == mine.head[places]
    terms = {
        "missing": missing,
        "missing weight": missing * weights,
        "missing head": missing * is_head,
        "unexplained weight": unexplained * weights,
        "numbers": unexplained * traits.is_number[words],
        "dividing": missing * traits.dividing[words],
        "spare": spare,
        "initials": spare * traits.initial[words],
        "letters": spare * traits.letters[words],
        "length": spare * traits.length[words],
    }
    return sums | {name: totals(places, values, size) for name, values in terms.items()}
