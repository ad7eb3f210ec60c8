"""Where each format makes itself known.

A file anywhere in `formats` calls `register` with a reader or a writer. Nothing lists those files: when one kind is
first asked for, the files whose text makes one of that kind are imported. So a call pays only for its own kind, and
such a file imports a heavy library inside the function that needs it.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import TypeVar

from curation.formats.io.streams import Source


class Fit(IntEnum):
    """How well a file's content fits a format. The best fit reads it."""

    NONE = 0
    LAST_RESORT = 1
    HINT = 2
    SYNTAX = 3
    """It is in a syntax that other formats share, such as XML or JSON."""
    CERTAIN = 4


@dataclass(frozen=True)
class Format:
    name: str


@dataclass(frozen=True)
class Reader(Format):
    fit: Callable[[Source], Fit]


@dataclass(frozen=True)
class Writer(Format):
    """Its `name` is what `export(format=...)` takes."""

    endings: str
    """Of file names, with spaces between them and the usual one first. The longest ending that fits a name decides."""


AnyFormat = TypeVar("AnyFormat", bound=Format)
AnyReader = TypeVar("AnyReader", bound=Reader)

_COMMENTS = re.compile(r"(?:\s++|[#!][^\r\n]*+)*+")
_registered: dict[tuple[type, str], Format] = {}


def register(*formats: Format) -> None:
    _registered.update({(type(format), format.name): format for format in formats})


def registered(kind: type[AnyFormat]) -> dict[str, AnyFormat]:
    """By name, in the order of the alphabet."""
    _import_those_that_make(kind.__name__)
    found = {format.name: format for format in list(_registered.values()) if isinstance(format, kind)}
    return dict(sorted(found.items()))


def fitting(kind: type[AnyReader], source: Source) -> list[AnyReader]:
    """The readers that may read `source`, the best fit first."""
    fits = [(reader.fit(source), reader) for reader in registered(kind).values()]
    return [reader for fit, reader in sorted(fits, key=lambda pair: -pair[0]) if fit]


def opening(source: Source) -> str:
    """The first text, after any comment lines."""
    comments = _COMMENTS.match(source.head)
    return source.head[comments.end() if comments else 0 :]


def opens_with(pattern: str) -> Callable[[Source], Fit]:
    """The `fit` of a format whose `opening` no other has."""
    return lambda source: Fit.CERTAIN if re.match(pattern, opening(source)) else Fit.NONE


@cache
def _import_those_that_make(kind: str) -> None:
    folder, made = Path(__file__).parent, re.compile(rf"(?<!class ){kind}\(")
    for path in sorted(folder.rglob("*.py")):
        if path.stem.isidentifier() and f"{kind}(" in (text := path.read_text("utf-8")) and made.search(text):
            import_module(".".join([__package__, *path.relative_to(folder).with_suffix("").parts]))
