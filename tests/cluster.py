"""A real Dask cluster of separate processes on loopback. Import the fixture `cluster` into a test module to use it."""

from concurrent.futures import Executor
from contextlib import contextmanager

import pytest

from tests.support import missing


@contextmanager
def local_cluster():
    """The client of a scheduler with two workers, each of which is started again if it dies."""
    from distributed import Client, LocalCluster

    quiet = {"dashboard_address": None, "silence_logs": 50, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", memory_limit=0, **quiet) as workers,
        Client(workers, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture(scope="module")
def cluster():
    try:
        import distributed  # noqa: F401
    except ImportError:
        missing("needs Dask: install the extra called cluster")
    with local_cluster() as client:
        yield client


class KillingExecutor(Executor):
    """A cluster's executor, but the first worker to finish a task is killed before it can hand the result over."""

    def __init__(self, client, folder):
        self._executor, self._mark = client.get_executor(pure=False), folder / "killed"

    @property
    def killed(self):
        return self._mark.exists()

    def submit(self, function, /, *arguments, **options):
        mark = self._mark

        # Nested, so that it travels by value to workers that cannot import the tests.
        def run(*arguments, **options):
            import os
            import signal

            result = function(*arguments, **options)
            try:
                mark.touch(exist_ok=False)
            except FileExistsError:
                return result
            os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))

        return self._executor.submit(run, *arguments, **options)
