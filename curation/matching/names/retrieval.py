"""For each name, the few names of the other ontology that share its rarest words."""

from concurrent.futures import Executor
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from curation.matching.arrays import Numbers, Scores, best, cells, distinct, entries, matrix, pack, unpack
from curation.matching.chunks import run_chunks

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_POSTINGS_A_NAME = 500
_NAMES_A_CHUNK = 1000
_SHORTLIST = 12
_LEAST_COSINE = 0.2


class _Search(NamedTuple):
    rare: "csr_array"
    """The queries' words that are looked up, a column for each row of `postings`."""
    postings: "csr_array"
    """For each of those words, the names that hold it."""
    common: "csr_array"
    """The queries' other words."""
    names: "csr_array"
    askers: Numbers
    owners: Numbers
    most: int


def nearest(
    queries: "csr_array", askers: Numbers, names: "csr_array", owners: Numbers, count: int, executor: Executor | None
) -> tuple[Numbers, Numbers]:
    """Pairs of an asking entity and an owning one. Rows are unit vectors over words.

    A name looks up only as many of its rarest words as a fixed budget allows, so the time is linear in the names.
    Its other words then rank the shortlist.
    """
    postings = names.T.tocsr()
    frequency = np.diff(postings.indptr)

    def chunk(start: int) -> _Search:
        rows = slice(start, start + _NAMES_A_CHUNK)
        rare, common = _by_budget(queries[rows], frequency)
        words = distinct(rare.indices)
        return _Search(rare[:, words], postings[words], common, names, askers[rows], owners, count)

    starts = range(0, len(askers), _NAMES_A_CHUNK)
    found = list(run_chunks(_search, map(chunk, starts), len(starts), "Finding similar names", executor))
    if not found:
        return askers, askers
    pairs, scores = (np.concatenate(column) for column in zip(*found, strict=True))
    return unpack(_top(pairs, scores, count)[0])


def _search(search: _Search) -> tuple[Numbers, Scores]:
    rows, names, cosines = entries(search.rare @ search.postings)
    kept = best(rows, cosines, _SHORTLIST)
    rows, names, cosines = rows[kept], names[kept], cosines[kept]
    places, words, values = entries(search.common[rows])
    cosines = cosines + np.bincount(places, values * cells(search.names, names[places], words), len(rows))
    near = cosines >= _LEAST_COSINE
    return _top(pack(search.askers[rows[near]], search.owners[names[near]]), cosines[near], search.most)


def _by_budget(queries: "csr_array", frequency: Numbers) -> tuple["csr_array", "csr_array"]:
    """The words that are looked up, and the rest. Those that bring the most weight for their cost go first."""
    rows, words, values = entries(queries)
    order = np.lexsort((frequency[words] / values**2, rows))
    rows, words, values = rows[order], words[order], values[order]
    spent = np.concatenate([[0], np.cumsum(frequency[words])])
    within = spent[1:] - spent[queries.indptr[rows]] <= _POSTINGS_A_NAME
    rare, common = (matrix(rows[kept], words[kept], queries.shape, values[kept]) for kept in (within, ~within))
    return rare, common


def _top(pairs: Numbers, scores: Scores, count: int) -> tuple[Numbers, Scores]:
    kept = best(pairs, scores)
    kept = kept[best(unpack(pairs[kept])[0], scores[kept], count)]
    return pairs[kept], scores[kept]
