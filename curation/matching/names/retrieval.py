"""For each name, the few names of the other ontology that share its rarest words."""

from typing import TYPE_CHECKING

import numpy as np

from curation.matching.arrays import Numbers, Scores, best, best_entries, cells, entries, matrix, pack, unpack
from curation.matching.chunks import run_chunks

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_POSTINGS_A_NAME = 500
_NAMES_A_CHUNK = 1000
_SHORTLIST = 12
_LEAST_COSINE = 0.2


def nearest(
    queries: "csr_array",
    askers: Numbers,
    names: "csr_array",
    owners: Numbers,
    count: int,
    *,
    postings: int = _POSTINGS_A_NAME,
    shortlist: int = _SHORTLIST,
) -> tuple[Numbers, Numbers]:
    """Pairs of an asking entity and an owning one. Rows are unit vectors over words.

    A name looks up only as many of its rarest words as a fixed budget allows, so the time is linear in the names.
    Its other words then rank the shortlist.
    """
    holders = names.T.tocsr()
    frequency = np.diff(holders.indptr)

    def search(start: int) -> tuple[Numbers, Scores]:
        rare, common = _by_budget(queries[start : start + _NAMES_A_CHUNK], frequency, postings)
        rows, near, cosines = best_entries(rare @ holders, shortlist)
        places, words, values = entries(common[rows])
        cosines += np.bincount(places, values * cells(names, near[places], words), len(rows))
        alike = cosines >= _LEAST_COSINE
        return _top(pack(askers[start + rows[alike]], owners[near[alike]]), cosines[alike], count)

    starts = range(0, len(askers), _NAMES_A_CHUNK)
    found = list(run_chunks(search, starts, len(starts), "Finding similar names"))
    if not found:
        return askers, askers
    pairs, scores = (np.concatenate(column) for column in zip(*found, strict=True))
    return unpack(_top(pairs, scores, count)[0])


def _by_budget(queries: "csr_array", frequency: Numbers, postings: int) -> tuple["csr_array", "csr_array"]:
    """The words that are looked up, and the rest. The weightiest go first, unless they alone are too common."""
    rows, words, values = entries(queries)
    order = best(rows, values, len(rows))
    rows, words, values = rows[order], words[order], values[order]
    affordable = frequency[words] <= postings
    spent = np.concatenate([[0], np.cumsum(frequency[words] * affordable)])
    within = affordable & (spent[1:] - spent[queries.indptr[rows]] <= postings)
    rare, common = (matrix(rows[kept], words[kept], queries.shape, values[kept]) for kept in (within, ~within))
    return rare, common


def _top(pairs: Numbers, scores: Scores, count: int) -> tuple[Numbers, Scores]:
    kept = best(pairs, scores)
    kept = kept[best(unpack(pairs[kept])[0], scores[kept], count)]
    return pairs[kept], scores[kept]
