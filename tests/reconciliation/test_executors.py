import os
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import pytest

from benchmarks.reconciliation import generate, save
from curation.model.errors import CurationError, UsageError
from curation.reconciliation import reconcile
from tests.cluster import KillingExecutor, cluster  # noqa: F401


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """The bytes of the links of 1,200 generated relations, by executor."""
    folder = tmp_path_factory.mktemp("generated")
    files = save(generate(1200), folder)

    def write(executor, **options):
        reconcile(*files, executor=executor, **options).write(folder / "links.nt")
        return (folder / "links.nt").read_bytes()

    return write


@pytest.fixture(scope="module")
def alone(written):
    content = written(None)
    assert content.count(b"\n") > 5000
    return content


def test_threads_give_the_same_bytes(written, alone):
    with ThreadPoolExecutor(3) as executor:
        assert written(executor) == alone


def test_a_dask_cluster_gives_the_same_bytes_also_when_a_worker_is_killed(written, alone, cluster, tmp_path):  # noqa: F811
    workers = set(cluster.run(os.getpid).values())
    assert len(workers - {os.getpid()}) == 2
    assert written(cluster.get_executor()) == alone
    killing = KillingExecutor(cluster, tmp_path)
    assert written(killing) == alone
    assert killing.killed
    assert not workers <= set(cluster.run(os.getpid).values())


def test_a_pool_that_loses_its_workers_is_an_error(written):
    with (
        ProcessPoolExecutor(1, get_context("spawn"), os._exit, (1,)) as pool,
        pytest.raises(CurationError, match="lost"),
    ):
        written(pool)


@pytest.mark.parametrize("threads", [0, 1])
def test_the_progress_callback_can_cancel(written, threads):
    def cancel(stage, done, total):
        if stage == "Linking relations":
            raise KeyboardInterrupt

    with ThreadPoolExecutor(1) as pool, pytest.raises(KeyboardInterrupt):
        written(pool if threads else None, progress=cancel)


def test_what_is_no_executor_is_refused(written):
    with pytest.raises(UsageError, match="get_executor"):
        written(4)
