"""The errors and the warning that the product raises."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import takewhile
from traceback import walk_stack

IN_A_CELL = "\nIn Python, "
"""Begins the end of a message, which names calls and so is left out in the panels."""

_collected: ContextVar[list[str] | None] = ContextVar("collected", default=None)


class CurationError(Exception):
    """Something that the user can put right; the message says what and how."""


class ReadError(CurationError):
    """A file, URL or table could not be read."""


class EncodingError(ReadError):
    """A file is not UTF-8, or not in the encoding that was named for it."""

    def __init__(self, message: str, name: str = "", line: int = 0, sample: bytes = b"") -> None:
        super().__init__(message)
        self.name, self.line, self.sample = name, line, sample
        """`sample` is the place at fault, by which to show what each encoding would make of it."""


class WriteError(CurationError):
    """A file could not be written; whatever was there before is unchanged."""


class LimitError(CurationError):
    """The work passed a documented limit of size, depth or time."""


class UsageError(CurationError, ValueError):
    """An argument or a setting is not one of those allowed."""


class UnknownTermError(CurationError, KeyError):
    """The ontology holds no such term."""

    def __str__(self) -> str:
        # KeyError would wrap the message in quotes.
        return Exception.__str__(self)


class MissingExtraError(CurationError):
    """An optional dependency or resource is not installed; the message says how to get it."""


class RepairError(CurationError):
    """No allowed edit mends a violation."""


class WorkspaceError(CurationError):
    """A workspace could not be created, opened or changed; its file is as it was."""


class CurationWarning(UserWarning):
    """The work was done, but something was mended, skipped or left out."""


def warn(message: str) -> None:
    """Raise a `CurationWarning` at the user's own line, unless this thread is collecting them."""
    if (collected := _collected.get()) is None:
        packages = (frame.f_globals.get("__name__", "").partition(".")[0] for frame, _ in walk_stack(sys._getframe()))
        own = sum(1 for _ in takewhile(("curation", "contextlib", "functools").__contains__, packages))
        warnings.warn(message, CurationWarning, stacklevel=own + 1)
    else:
        collected.append(message)


@contextmanager
def collecting_warnings() -> Iterator[list[str]]:
    """Unlike `warnings.catch_warnings`, this leaves other threads' warnings, and other libraries', alone."""
    collected: list[str] = []
    token = _collected.set(collected)
    try:
        yield collected
    finally:
        _collected.reset(token)
