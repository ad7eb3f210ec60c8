"""Joins, groups and ranks over integer arrays, so that no loop in Python runs over pairs."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Numbers = NDArray[np.integer[Any]]
Scores = NDArray[np.floating[Any]]
Flags = NDArray[np.bool_]

_SHIFT = 32
_SCANS_A_SEARCH = 60


def pack(subjects: Numbers, objects: Numbers) -> Numbers:
    """One integer for each pair, which sorts by subject and then by object."""
    return subjects.astype(np.int64) << _SHIFT | objects


def unpack(pairs: Numbers) -> tuple[Numbers, Numbers]:
    return pairs >> _SHIFT, pairs & (1 << _SHIFT) - 1


def as_tuples(pairs: Numbers) -> list[tuple[int, int]]:
    subjects, objects = unpack(pairs)
    return list(zip(subjects.tolist(), objects.tolist(), strict=True))


def spread(starts: Numbers, sizes: Numbers) -> tuple[Numbers, Numbers]:
    """The ranges `start, start + 1, ...` end to end: for each item, which range it is from, and its value."""
    owners = np.repeat(np.arange(len(sizes)), sizes)
    return owners, np.arange(len(owners)) + (starts - (np.cumsum(sizes) - sizes))[owners]


def join(left: Numbers, right: Numbers, most: int | None = None) -> tuple[Numbers, Numbers]:
    """The places at which the two hold equal keys. A key that would give over `most` pairs gives none."""
    order = stable_order(right)
    ordered = right[order]
    starts = np.searchsorted(ordered, left)
    sizes = np.searchsorted(ordered, left, "right") - starts
    if most is not None:
        sizes[sizes * repeats(left) > most] = 0
    owners, places = spread(starts, sizes)
    return owners, order[places]


def totals(groups: Numbers, values: Scores | Numbers | Flags, size: int) -> Scores:
    """The sum of the values in each of `size` groups."""
    return np.bincount(groups, values, size).astype(float, copy=False)


def maxima(groups: Numbers, values: Scores, size: int) -> Scores:
    """The highest value in each of `size` groups, or 0."""
    top = np.zeros(size)
    np.maximum.at(top, groups, values)
    return top


def chances(groups: Numbers, scores: Scores) -> Scores:
    """A group's members share its chance with the case that none of them is right, whose score is 0."""
    odds = np.exp(np.minimum(scores, 50))
    return np.asarray(odds / (1 + np.bincount(groups, odds)[groups]))


def highest(groups: Numbers, values: Scores) -> Scores:
    """For each value, the highest of its group."""
    top = np.full(groups.max(initial=0) + 1, -np.inf)
    np.maximum.at(top, groups, values)
    return top[groups]


def is_best(groups: Numbers, values: Scores) -> Flags:
    return values >= highest(groups, values)


def any_at(groups: Numbers, flags: Flags) -> Flags:
    """For each flag, whether any of its group is set."""
    return np.bincount(groups, flags)[groups] > 0


def repeats(keys: Numbers) -> Numbers:
    """For each key, how often it occurs."""
    _, groups, counts = np.unique(keys, return_inverse=True, return_counts=True)
    return counts[groups]


def distinct(keys: Numbers) -> Numbers:
    """Sorted, each once. Faster than `np.unique`, which hashes."""
    ordered: Numbers = np.sort(keys)
    return ordered[_firsts(ordered)]


def stable_order(keys: Numbers) -> Numbers:
    """A stable `argsort`. Where each place fits under its key, a plain sort does that several times as fast."""
    bits = len(keys).bit_length()
    if not len(keys) or keys.min() < 0 or int(keys.max()).bit_length() + bits > 63:
        return np.argsort(keys, kind="stable")
    return np.sort(keys.astype(np.int64) << bits | np.arange(len(keys))) & (1 << bits) - 1


def best(groups: Numbers, scores: Scores, count: int = 1) -> Numbers:
    """The places of the `count` highest scores of each group, by group; of equal scores the earlier wins."""
    if count == 1 and len(groups):
        order = stable_order(groups)
        firsts, ordered = _firsts(groups[order]), scores[order]
        group = np.cumsum(firsts) - 1
        top = np.flatnonzero(ordered == np.maximum.reduceat(ordered, np.flatnonzero(firsts))[group])
        return order[top[_firsts(group[top])]]
    if (
        len(groups)
        and groups.min() >= 0
        and groups.max() < 1 << 31
        and scores.dtype == np.float32
        and scores.min() >= 0
    ):
        # Such numbers sort as their bits do, so one sort of integers does for two.
        order = stable_order(groups.astype(np.int64) << 31 | ~scores.view(np.uint32) & (1 << 31) - 1)
    else:
        order = np.lexsort((-scores, groups))
    places = np.arange(len(order))
    return order[places - np.maximum.accumulate(places * _firsts(groups[order])) < count]


def find(sorted_keys: Numbers, wanted: Numbers) -> Numbers:
    """The place of each wanted key, or -1."""
    if not len(sorted_keys):
        return np.full(len(wanted), -1)
    places = np.minimum(np.searchsorted(sorted_keys, wanted), len(sorted_keys) - 1)
    return np.where(sorted_keys[places] == wanted, places, -1)


def among(keys: Numbers, others: Numbers) -> Flags:
    """`np.isin`, for keys that lie far apart, which that would sort along with the others."""
    return find(np.sort(others), keys) >= 0


def look_up(sorted_keys: Numbers, values: Scores, wanted: Numbers) -> Scores:
    """The value of each wanted key, or 0."""
    found: Scores = np.append(values, values.dtype.type(0))[find(sorted_keys, wanted)]
    return found


def matrix(rows: Numbers, columns: Numbers, shape: tuple[int, int], values: Scores | None = None) -> "csr_array":
    """A sparse matrix. Without `values` it holds 1 wherever a place is named, however often."""
    from scipy.sparse import csr_array

    filling = np.ones(len(rows), np.float32) if values is None else values.astype(np.float32)
    made = csr_array((filling, (rows.astype(np.int32), columns.astype(np.int32))), shape=shape)
    return capped(made) if values is None else made


def capped(made: "csr_array") -> "csr_array":
    """The matrix, changed in place to hold nothing above 1."""
    made.sum_duplicates()
    np.minimum(made.data, 1, out=made.data)
    return made


def entries(sparse: "csr_array") -> tuple[Numbers, Numbers, Scores]:
    """The row, column and value of all that the matrix holds."""
    return np.repeat(np.arange(sparse.shape[0]), np.diff(sparse.indptr)), sparse.indices, sparse.data


def best_entries(sparse: "csr_array", count: int) -> tuple[Numbers, Numbers, Scores]:
    """The `count` highest `entries` of each row."""
    sizes, floors = np.diff(sparse.indptr), np.full(sparse.shape[0], -np.inf, sparse.dtype)
    # A long row is cut into `count` blocks. What is below the best of every one of them need not be sorted.
    long = np.flatnonzero(sizes > count)
    edges = sparse.indptr[long, None] + sizes[long, None] * np.arange(count + 1) // count
    tops = np.maximum.reduceat(np.append(sparse.data, floors[:1]), edges.ravel()).reshape(edges.shape)
    floors[long] = tops[:, :-1].min(axis=1)
    places = np.flatnonzero(sparse.data >= np.repeat(floors, sizes))
    rows = np.searchsorted(sparse.indptr, places, "right") - 1
    kept = best(rows, sparse.data[places], count)
    return rows[kept], sparse.indices[places[kept]], sparse.data[places[kept]]


def cells(sparse: "csr_array", rows: Numbers, columns: Numbers) -> Scores:
    """The values at those places."""
    if not len(rows):
        return np.zeros(0, np.float32)
    if (sparse.indptr[rows + 1] - sparse.indptr[rows]).sum() <= _SCANS_A_SEARCH * (len(rows) + sparse.nnz // 4):
        return np.asarray(sparse[rows, columns])
    # SciPy scans a row for each place, which takes too long where rows are long.
    sparse.sort_indices()
    return look_up(pack(*entries(sparse)[:2]), sparse.data, pack(rows, columns))


def _firsts(ordered: Numbers) -> Flags:
    first = np.ones(len(ordered), bool)
    first[1:] = ordered[1:] != ordered[:-1]
    return first
