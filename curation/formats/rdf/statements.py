"""A graph as pairs of node numbers, by predicate: what reconciliation reads from a file, an endpoint or a table."""

from array import array
from collections import defaultdict
from collections.abc import Collection

import numpy as np
from pyoxigraph import BlankNode, Literal, NamedNode

from curation.formats.io.streams import Source
from curation.formats.rdf.triples import read_triples
from curation.model.columns import Ints
from curation.model.vocabulary import RDFS, SKOS

LABELS = (RDFS + "label", SKOS + "prefLabel")
BLANK = "_:"
TEXT = '"'
"""What the names of blank nodes and of literals begin with; any other name is an IRI."""


class Statements:
    is_complete = True
    """Whether all statements are here, without a `fetch`."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.numbers: dict[str, int] = {}
        """The number of each node, in the order in which they came."""
        self.warnings: list[str] = []
        self._pairs: dict[str, array[int]] = defaultdict(lambda: array("i"))
        self._labels: dict[str, tuple[int, str]] = {}

    def number(self, node: str) -> int:
        return self.numbers.setdefault(node, len(self.numbers))

    def add(self, subject: str, predicate: str, target: str) -> None:
        self._pairs[predicate].extend((self.number(subject), self.number(target)))

    def add_pairs(self, predicate: str, pairs: Ints) -> None:
        self._pairs[predicate].frombytes(pairs.astype(np.int32).tobytes())

    def add_label(self, node: str, text: str, language: str = "") -> None:
        """Of several labels, an English or untagged one is kept, whatever their order."""
        ranked = (language.lower().partition("-")[0] not in ("", "en"), text)
        self._labels[node] = min(ranked, self._labels.get(node, ranked))

    def label(self, node: str) -> str | None:
        return self._labels[node][1] if node in self._labels else None

    def fetch(self, predicates: Collection[str]) -> None:
        """Make sure that these predicates' statements are here. Those of a file all are."""

    def pairs(self, predicate: str) -> Ints:
        """Rows of (subject, object), as stated."""
        return np.array(self._pairs.get(predicate, ()), np.int32).reshape(-1, 2)

    def mentions(self, iri: str) -> bool:
        return iri in self.numbers or iri in self._pairs or iri in self._labels

    @property
    def predicates(self) -> list[str]:
        return list(self._pairs)


def read_statements(source: Source) -> Statements:
    """All named graphs count as one."""
    statements = Statements(source.name)
    for quad in read_triples(source):
        subject, predicate, target = _name(quad.subject), quad.predicate.value, quad.object
        if predicate in LABELS and isinstance(target, Literal):
            if subject:
                statements.add_label(subject, target.value, target.language or "")
        elif subject and (name := _name(target)):
            statements.add(subject, predicate, name)
    statements.warnings += source.warnings
    return statements


def _name(term: object) -> str | None:
    if isinstance(term, NamedNode):
        return term.value
    if isinstance(term, BlankNode):
        return BLANK + term.value
    return TEXT + term.value if isinstance(term, Literal) else None
