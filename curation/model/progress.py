"""Progress of long work: a callback if the caller gives one, else a bar on standard error."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sized
from contextvars import ContextVar
from math import inf
from time import monotonic
from typing import Any, Self, TypeVar

T = TypeVar("T")

Progress = Callable[[str, int, int | None], object]
"""Called with the stage's name, the units done, and their total if known. It may raise to cancel."""

_SECONDS_BETWEEN_REPORTS = 0.1
_SECONDS_BEFORE_BAR = 1.5
_listener: ContextVar[Progress | None] = ContextVar("progress", default=None)


class reporting:
    """Send the progress of everything inside the block to `progress`; None keeps the present listener."""

    def __init__(self, progress: Progress | None) -> None:
        self._progress = progress

    def __enter__(self) -> None:
        self._token = _listener.set(self._progress or _listener.get())

    def __exit__(self, *_: object) -> None:
        _listener.reset(self._token)


class Stage:
    """One named step of long work. Call `advance` often: it is cheap, and is where a cancel takes effect."""

    def __init__(self, name: str, total: int | None = None) -> None:
        self._name, self._total, self._done = name, total, 0
        self._listener = _listener.get()
        self._bar: Any = None
        self._due = monotonic() + (_SECONDS_BETWEEN_REPORTS if self._listener else _SECONDS_BEFORE_BAR)

    def __enter__(self) -> Self:
        if self._listener:
            self._listener(self._name, 0, self._total)
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def advance(self, units: int = 1) -> None:
        self._done += units
        if (now := monotonic()) < self._due:
            return
        self._due = now + _SECONDS_BETWEEN_REPORTS
        if self._listener:
            self._listener(self._name, self._done, self._total)
            return
        if not _can_redraw():
            print(f"{self._name}...", file=sys.stderr)
            self._due = inf
            return
        if self._bar is None:
            from tqdm import tqdm

            self._bar = tqdm(
                desc=self._name, total=self._total, initial=self._done, leave=False, unit_scale=True, unit=""
            )
        self._bar.update(self._done - self._bar.n)


def _can_redraw() -> bool:
    """Terminals and notebooks can; a log gets one line a stage."""
    return sys.stderr.isatty() or "ipykernel" in sys.modules


def track(items: Iterable[T], name: str, total: int | None = None) -> Iterator[T]:
    """Yield `items` as one stage."""
    with Stage(name, len(items) if total is None and isinstance(items, Sized) else total) as stage:
        for item in items:
            yield item
            stage.advance()


def silent(stage: str, done: int, total: int | None) -> None:
    """A listener that shows nothing."""
