"""The table of formats, and how a file's content chooses among them."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from importlib import import_module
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
_MODULES = {
    "OntologyReader": "rdf.format obo.reader obo.graphs owl.functional owl.manchester owl.xml tables.fhir "
    "tables.rf2 tables.term_lists",
    "OntologyWriter": "rdf.serialising obo.writer",
    "AlignmentReader": "mappings.tables mappings.oaei mappings.sssom_json mappings.rdf_mappings mappings.concept_map",
    "AlignmentWriter": "mappings.tables mappings.oaei mappings.sssom_json mappings.bridge mappings.concept_map "
    "mappings.into_ontology mappings.workbook",
}
"""The modules whose `FORMATS` have each kind. A call imports only those of the kind that it needs."""


def registered(kind: type[AnyFormat]) -> dict[str, AnyFormat]:
    """By name, in the order of the alphabet."""
    modules = (import_module(f"{__package__}.{name}") for name in _MODULES[kind.__name__].split())
    return dict(sorted((one.name, one) for module in modules for one in module.FORMATS if isinstance(one, kind)))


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
