"""The tables in which an ontology is kept: columns, so that half a million classes need no object each."""

from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum, IntFlag
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from curation.model.axioms import Tree

Ints = NDArray[np.int32]
Codes = NDArray[np.uint8]


class Kind(IntFlag):
    """What an entity is. OWL lets one IRI be several of these."""

    CLASS = 1
    OBJECT_PROPERTY = 2
    DATA_PROPERTY = 4
    INDIVIDUAL = 8
    DATATYPE = 16
    OBSOLETE = 32
    BUILT_IN = 64
    NOT_SELECTABLE = 128
    """It may be mapped from, but not to, as a concept that is not standard in OMOP."""


class Field(IntEnum):
    """What a text says about its entity. The names come first, the strongest at the top."""

    LABEL = 0
    EXACT_SYNONYM = 1
    RELATED_SYNONYM = 2
    NARROW_SYNONYM = 3
    BROAD_SYNONYM = 4
    DEFINITION = 5
    XREF = 6
    REPLACED_BY = 7
    CONSIDER = 8
    DEFINED_BY = 9
    XREF_QUALIFIER = 10
    """The text is the cross-reference, a tab, and what qualifies it, such as "MONDO:relatedTo"."""


LAST_NAME_FIELD = Field.BROAD_SYNONYM


@dataclass(frozen=True, eq=False)
class Texts:
    """One row a text, sorted by entity and then by field. A language is "" where the text has no tag."""

    entity: Ints
    field: Codes
    text: Sequence[str]
    language: Sequence[str]

    def rows(self, entity: int, *fields: Field) -> Sequence[int]:
        """Those of some fields, or else all."""
        starts, codes = self._index
        rows = range(starts[entity], starts[entity + 1]) if entity + 1 < len(starts) else range(0)
        return [row for row in rows if codes[row] in fields] if fields else rows

    def of(self, entity: int, *fields: Field) -> list[str]:
        return [self.text[row] for row in self.rows(entity, *fields)]

    @cached_property
    def _index(self) -> "tuple[array[int], bytes]":
        """Single items of these are several times quicker to get than NumPy's."""
        return array("i", _starts(self.entity).tobytes()), self.field.astype(np.uint8).tobytes()

    def __len__(self) -> int:
        return len(self.text)


@dataclass(frozen=True, eq=False)
class Axioms:
    """Logical axioms over entity numbers, each once. An axiom's number is its place in this order of three parts."""

    subclasses: Ints
    """Rows of (class, parent), both named."""
    existentials: Ints
    """Rows of (class, property, filler), all named: `SubClassOf(class ObjectSomeValuesFrom(property filler))`."""
    others: Sequence[Tree]

    def __len__(self) -> int:
        return len(self.subclasses) + len(self.existentials) + len(self.others)

    def __getitem__(self, number: int) -> Tree:
        if number < len(self.subclasses):
            return ("SubClassOf", *self.subclasses[number].tolist())
        number -= len(self.subclasses)
        if number < len(self.existentials):
            subject, *restriction = self.existentials[number].tolist()
            return ("SubClassOf", subject, ("ObjectSomeValuesFrom", *restriction))
        return self.others[number - len(self.existentials)]

    def __iter__(self) -> Iterator[Tree]:
        for child, parent in self.subclasses.tolist():
            yield ("SubClassOf", child, parent)
        for subject, role, filler in self.existentials.tolist():
            yield ("SubClassOf", subject, ("ObjectSomeValuesFrom", role, filler))
        yield from self.others

    def number_of(self, tree: Tree) -> int | None:
        row = simple_row(tree)
        if row is None:
            place = self._other_places.get(tree)
            return None if place is None else len(self.subclasses) + len(self.existentials) + place
        table, before = (self.subclasses, 0) if len(row) == 2 else (self.existentials, len(self.subclasses))
        subjects = self._subjects[len(row) - 2]
        start, stop = subjects.searchsorted(np.array([row[0], row[0] + 1], np.int32)).tolist()
        nearby = table[start:stop].tolist()
        return int(before + start + nearby.index(list(row))) if list(row) in nearby else None

    @cached_property
    def _subjects(self) -> tuple[Ints, Ints]:
        return self.subclasses[:, 0].copy(), self.existentials[:, 0].copy()

    @cached_property
    def _other_places(self) -> dict[Tree, int]:
        return {tree: place for place, tree in enumerate(self.others)}


def simple_row(tree: Tree) -> Tree | None:
    """The axiom as a row of `Axioms.subclasses` or `Axioms.existentials`, if it has one of those shapes."""
    if tree[0] != "SubClassOf" or isinstance(tree[1], tuple):
        return None
    _, subject, parent = tree
    if not isinstance(parent, tuple):
        return subject, parent
    if parent[0] == "ObjectSomeValuesFrom" and not isinstance(parent[1], tuple) and not isinstance(parent[2], tuple):
        return subject, parent[1], parent[2]
    return None


class Adjacency:
    """For each entity, the entities that a set of pairs leads to."""

    def __init__(self, pairs: Ints, size: int) -> None:
        ordered = unique_rows(pairs)
        self.starts = _starts(ordered[:, 0], size)
        self.targets: Ints = ordered[:, 1].copy()

    def __getitem__(self, entity: int) -> list[int]:
        found: list[int] = self.targets[self.starts[entity] : self.starts[entity + 1]].tolist()
        return found

    def levels(self, entity: int) -> Iterator[list[int]]:
        """What is one step away, then what is two steps away, and so on."""
        seen, level = {entity}, [entity]
        while level := sorted({other for one in level for other in self[one]} - seen):
            seen.update(level)
            yield level


def unique_rows(rows: Ints) -> Ints:
    """The rows sorted, each once. Several times faster than `np.unique(axis=0)`."""
    ordered: Ints = rows[np.lexsort(rows.T[::-1])]
    first = np.ones(len(ordered), bool)
    first[1:] = (ordered[1:] != ordered[:-1]).any(axis=1)
    return ordered[first]


def _starts(sorted_entities: Ints, size: int = 0) -> Ints:
    return np.concatenate([[0], np.bincount(sorted_entities, minlength=size).cumsum()]).astype(np.int32)
