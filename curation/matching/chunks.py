"""Independent pieces of work, done here or by an executor, with the results in order."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from typing import TypeVar

from curation.model.errors import CurationError, UsageError
from curation.model.progress import Stage

Chunk = TypeVar("Chunk")
Result = TypeVar("Result")

_MOST_IN_FLIGHT = 32
_CHUNKS_WORTH_THREADS, _MOST_THREADS = 16, 4
_SECONDS_BETWEEN_CHECKS = 0.2


def check_executor(executor: object) -> None:
    if not isinstance(executor, Executor | None):
        raise UsageError("executor must be a concurrent.futures.Executor; for Dask, pass client.get_executor().")


def run_chunks(
    work: Callable[[Chunk], Result], chunks: Iterable[Chunk], total: int, name: str, executor: Executor | None = None
) -> Iterator[Result]:
    """For an `executor`, `work` is a module-level function and each chunk holds all that it needs."""
    with Stage(name, total) as stage, ExitStack() as stack:
        in_flight = _MOST_IN_FLIGHT
        if executor is None and total >= _CHUNKS_WORTH_THREADS:
            # Sorting and sparse products let go of the interpreter's lock.
            threads = min(os.cpu_count() or 1, _MOST_THREADS)
            executor, in_flight = stack.enter_context(ThreadPoolExecutor(threads)), 2 * threads
        if executor is None:
            for chunk in chunks:
                yield work(chunk)
                stage.advance()
            return
        pending: deque[Future[Result]] = deque()
        try:
            for chunk in chunks:
                pending.append(executor.submit(work, chunk))
                stage.advance(0)
                if len(pending) >= in_flight:
                    yield _oldest(pending, stage)
            while pending:
                yield _oldest(pending, stage)
        except BrokenExecutor as error:
            # A broken pool fails its futures itself, and its own thread dies on one that was cancelled meanwhile.
            pending.clear()
            raise CurationError(f"The executor lost its workers, so the work was not finished: {error}") from error
        finally:
            for future in pending:
                future.cancel()


def _oldest(pending: deque[Future[Result]], stage: Stage) -> Result:
    while not wait([pending[0]], _SECONDS_BETWEEN_CHECKS).done:
        stage.advance(0)
    stage.advance()
    return pending.popleft().result()
