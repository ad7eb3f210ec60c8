"""The one thread on which all panels work, in the order of the clicks.

The thread that receives the browser's messages only hands work over, so it is always free to hear "cancel".
"""

import logging
from collections.abc import Callable
from functools import cache
from itertools import count
from queue import PriorityQueue
from threading import Thread

Jobs = PriorityQueue[tuple[bool, int, Callable[[], object]]]

_numbers = count()
_awaited: set[int] = set()


def submit(job: Callable[[], object], *, awaited: bool = False) -> None:
    """An `awaited` job answers a click or a key, and goes before those that nobody waits for."""
    number = next(_numbers)
    if awaited:
        _awaited.add(number)
    _jobs().put((not awaited, number, job))


def is_awaited() -> bool:
    """Whether a click or a key is waiting for the present job to end."""
    return bool(_awaited)


def wait() -> None:
    """Return when all that was submitted is done."""
    _jobs().join()


@cache
def _jobs() -> Jobs:
    jobs = Jobs()

    def work() -> None:
        while True:
            _, number, job = jobs.get()
            _awaited.discard(number)
            try:
                job()
            except Exception:
                logging.getLogger(__name__).exception("A panel could not be updated")
            finally:
                jobs.task_done()

    # An executor's thread would hold up a restart of the kernel until a long job ends.
    Thread(target=work, name="ontocurate panels", daemon=True).start()
    return jobs
