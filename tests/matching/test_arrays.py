"""The best of each group, against plain sorting."""

import numpy as np
import pytest
from scipy.sparse import csr_array

from curation.matching.arrays import best, best_entries


@pytest.mark.parametrize("count", [1, 3, 12])
@pytest.mark.parametrize("seed", range(5))
def test_the_best_entries_are_those_that_sorting_gives(seed, count):
    draw = np.random.default_rng(seed)
    dense = (draw.integers(1, 20, (30, 60)) * (draw.random((30, 60)) < draw.random((30, 1)) ** 2)).astype(np.float32)
    expected = [
        (row, column, values[column])
        for row, values in enumerate(dense)
        for column in sorted(np.flatnonzero(values), key=lambda column: -values[column])[:count]
    ]
    assert list(zip(*best_entries(csr_array(dense), count), strict=True)) == expected
    rows, columns = np.nonzero(dense)
    kept = best(rows, dense[rows, columns].astype(float), count)
    assert list(zip(rows[kept], columns[kept], strict=True)) == [one[:2] for one in expected]


def test_a_matrix_with_no_entries_has_no_best():
    assert [len(one) for one in best_entries(csr_array((3, 3), dtype=np.float32), 2)] == [0, 0, 0]
