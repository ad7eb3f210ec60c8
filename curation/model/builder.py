"""Collects what a reader finds, in any order, and makes an `Ontology` of it."""

from array import array
from collections.abc import Iterable
from itertools import groupby, repeat
from operator import itemgetter
from typing import Any

import numpy as np

from curation.model.axioms import Axiom, Tree, canonical, map_entities
from curation.model.columns import Axioms, Field, Ints, Kind, Texts, simple_row, unique_rows
from curation.model.ontology import Ontology
from curation.model.progress import track
from curation.model.signature import kinds_in
from curation.model.vocabulary import BUILT_IN

_ROWS_AT_ONCE = 20_000


class OntologyBuilder:
    """Entities are given as IRIs. One that an axiom uses needs no declaration: its place there tells its kind."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}
        self._kinds = bytearray()
        self._subclasses = array("i")
        self._existentials = array("i")
        self._others: set[Tree] = set()
        self.texts: list[tuple[str, int, str, str]] = []
        """Rows of (IRI, field, text, language), to which a reader's inner loop may append directly."""

    def __contains__(self, iri: object) -> bool:
        return iri in self._numbers

    def kind_of(self, iri: str) -> int:
        number = self._numbers.get(iri)
        return 0 if number is None else self._kinds[number]

    def count(self, kind: int, *, but: int) -> int:
        return int(np.count_nonzero(np.array(self._kinds, np.uint8) & np.uint8(kind | but) == kind))

    def declare(self, iri: str, kind: int) -> int:
        kinds = self._kinds
        number = self._numbers.setdefault(iri, len(kinds))
        if number == len(kinds):
            kinds.append(kind)
        elif kinds[number] != kind:
            kinds[number] |= int(kind)
        return number

    def add_text(self, iri: str, field: int, text: str, language: str = "") -> None:
        """A text about something that turns out to be no entity is left out."""
        self.texts.append((iri, field, text, language))

    def add_subclass(self, child: str, parent: str) -> None:
        self._subclasses.extend((self.declare(child, _CLASS), self.declare(parent, _CLASS)))

    def add_existential(self, subject: str, role: str, filler: str) -> None:
        self._existentials.extend(
            (self.declare(subject, _CLASS), self.declare(role, _OBJECT_PROPERTY), self.declare(filler, _CLASS))
        )

    def add_axiom(self, tree: Tree) -> None:
        row = simple_row(tree)
        if row is None:
            self._others.add(canonical(tree))
            for iri, kind in kinds_in(tree):
                self.declare(iri, kind)
        elif len(row) == 2:
            self.add_subclass(*row)
        else:
            self.add_existential(*row)

    def build(self, name: str, **details: Any) -> Ontology:
        """`details` are the optional fields of `Ontology`."""
        iris = sorted(self._numbers)
        numbers = dict(zip(iris, range(len(iris)), strict=True))
        renumbered = np.fromiter(map(numbers.__getitem__, self._numbers), np.int32, len(iris))
        kinds = np.zeros(len(iris), np.uint8)
        kinds[renumbered] = self._kinds
        kinds[[number for number, iri in enumerate(iris) if iri.startswith(BUILT_IN)]] |= np.uint8(Kind.BUILT_IN)

        def rows(flat: "array[int]", width: int) -> Ints:
            return unique_rows(renumbered[np.frombuffer(flat, np.intc)].reshape(-1, width))

        trees: Iterable[Tree] = self._others
        if len(self._others) > _ROWS_AT_ONCE:
            trees = track(trees, f"Sorting the axioms of {name}")
        numbered = {repr(tree): map_entities(tree, numbers.__getitem__) for tree in trees}
        others = [numbered[key] for key in sorted(numbered)]
        axioms = Axioms(rows(self._subclasses, 2), rows(self._existentials, 3), others)
        return Ontology(name, iris, kinds, self._text_columns(numbers, name), axioms, **details)

    def _text_columns(self, numbers: dict[str, int], name: str) -> Texts:
        """Sorted in blocks of whole entities, since one long sort could not be interrupted."""
        owners = np.fromiter(map(numbers.get, map(itemgetter(0), self.texts), repeat(-1)), np.int32, len(self.texts))
        order = owners.argsort(kind="stable")[np.count_nonzero(owners < 0) :]
        owners = owners[order]
        blocks = np.split(order, owners.searchsorted(owners[_ROWS_AT_ONCE::_ROWS_AT_ONCE]))
        rows: list[tuple[str, int, str, str]] = []
        for block in track(blocks, f"Sorting the names of {name}") if len(blocks) > 1 else blocks:
            rows += map(itemgetter(0), groupby(sorted(map(self.texts.__getitem__, block.tolist()))))
        iris, fields, texts, languages = (map(itemgetter(column), rows) for column in range(4))
        return Texts(
            np.fromiter(map(numbers.__getitem__, iris), np.int32, len(rows)),
            np.fromiter(fields, np.uint8, len(rows)),
            list(texts),
            list(languages),
        )


# Plain integers: operations on enum flags are slow in a reader's inner loop.
_CLASS, _OBJECT_PROPERTY = int(Kind.CLASS), int(Kind.OBJECT_PROPERTY)


def from_axioms(name: str, axioms: Iterable[Tree | Axiom] = (), labels: dict[str, str] | None = None) -> Ontology:
    """A small ontology straight from axioms over IRIs. A labelled IRI that no axiom uses is a class."""
    builder = OntologyBuilder()
    for axiom in axioms:
        builder.add_axiom(axiom.tree if isinstance(axiom, Axiom) else axiom)
    for iri, label in (labels or {}).items():
        if iri not in builder:
            builder.declare(iri, _CLASS)
        builder.add_text(iri, Field.LABEL, label)
    return builder.build(name)
