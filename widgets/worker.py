"""The one thread on which all panels work, in the order of the clicks.

The thread that receives the browser's messages only hands work over, so it is always free to hear "cancel".
"""

import logging
from collections.abc import Callable
from functools import cache
from queue import Queue
from threading import Thread


def submit(job: Callable[[], object]) -> None:
    _jobs().put(job)


def wait() -> None:
    """Return when all that was submitted is done."""
    _jobs().join()


@cache
def _jobs() -> Queue[Callable[[], object]]:
    jobs: Queue[Callable[[], object]] = Queue()

    def work() -> None:
        while True:
            try:
                jobs.get()()
            except Exception:
                logging.getLogger(__name__).exception("A panel could not be updated")
            finally:
                jobs.task_done()

    # An executor's thread would hold up a restart of the kernel until a long job ends.
    Thread(target=work, name="ontocurate panels", daemon=True).start()
    return jobs
