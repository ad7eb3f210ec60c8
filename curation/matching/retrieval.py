"""For each name, the few names of the other ontology that share its rarest words."""

from concurrent.futures import Executor
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from curation.matching.arrays import Numbers, Scores, best, distinct, entries, matrix, pack, unpack
from curation.matching.chunks import run_chunks

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_POSTINGS_A_NAME = 600
_NAMES_A_CHUNK = 1000
_LEAST_COSINE = 0.3


class _Search(NamedTuple):
    queries: "csr_array"
    askers: Numbers
    postings: "csr_array"
    """For each word of the queries, the names that hold it."""
    owners: Numbers
    """The entity of each column of `postings`."""
    count: int


def nearest(
    queries: "csr_array", askers: Numbers, names: "csr_array", owners: Numbers, count: int, executor: Executor | None
) -> tuple[Numbers, Numbers]:
    """Pairs of an asking entity and an owning one. Rows are unit vectors over words.

    A name looks up its rarest words only, as many as a fixed budget allows, so the time is linear in the names.
    """
    postings = names.T.tocsr()
    queries = _rarest(queries, np.diff(postings.indptr))

    def chunk(start: int) -> _Search:
        rows = queries[start : start + _NAMES_A_CHUNK]
        words = distinct(rows.indices)
        return _Search(rows[:, words], askers[start : start + _NAMES_A_CHUNK], postings[words], owners, count)

    starts = range(0, len(askers), _NAMES_A_CHUNK)
    found = list(run_chunks(_search, map(chunk, starts), len(starts), "Finding similar names", executor))
    if not found:
        return askers, askers
    pairs, scores = _top(*(np.concatenate(column) for column in zip(*found, strict=True)), count)
    return unpack(pairs)


def _rarest(queries: "csr_array", frequency: Numbers) -> "csr_array":
    rows, words, values = entries(queries)
    order = np.argsort(pack(rows, frequency[words]), kind="stable")
    spent = np.concatenate([[0], np.cumsum(frequency[words[order]])])
    kept = order[spent[1:] - spent[queries.indptr[rows]] <= _POSTINGS_A_NAME]
    return matrix(rows[kept], words[kept], queries.shape, values[kept])


def _search(search: _Search) -> tuple[Numbers, Scores]:
    rows, names, cosines = entries(search.queries @ search.postings)
    near = cosines >= _LEAST_COSINE
    return _top(pack(search.askers[rows[near]], search.owners[names[near]]), cosines[near], search.count)


def _top(pairs: Numbers, scores: Scores, count: int) -> tuple[Numbers, Scores]:
    kept = best(pairs, scores)
    kept = kept[best(unpack(pairs[kept])[0], scores[kept], count)]
    return pairs[kept], scores[kept]
