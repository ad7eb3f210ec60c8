"""A pause for Python's cycle collector."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """Millions of small containers that hold no cycles make Python's collector take half of the time."""
    if was_on := gc.isenabled():  # else another thread may switch it on just before this one would switch it off
        gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
