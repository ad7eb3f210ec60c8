"""RDF statements as rows of integers, so that millions need no object each."""

from array import array
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import BinaryIO

import numpy as np

from curation.formats.rdf import names
from curation.formats.registry import Writer
from curation.model.columns import Ints
from curation.model.ontology import Ontology
from curation.model.progress import track

Literal = tuple[str, str, str]
"""Text, datatype and language. A plain text has the datatype ""."""
Term = str | int | Literal
"""An IRI, a blank node, or a literal. A blank node is its own number in its graph."""
Pair = tuple[str, Term]
Triple = tuple[Term, str, Term]

_DEEPEST = 200


def text(value: str, language: str = "") -> Literal:
    return value, "", language


class Graph:
    """Statements are only added. Terms are numbered as they first come, which makes every output deterministic."""

    def __init__(self) -> None:
        self.terms: list[Term] = []
        self.numbers: dict[Term, int] = {}
        """Of IRIs and literals."""
        self.prefixes: dict[str, str] = {}
        self._flat = array("i")

    def number(self, term: Term) -> int:
        if isinstance(term, int):
            return term
        number = self.numbers.get(term)
        if number is None:
            number = self.numbers[term] = len(self.terms)
            self.terms.append(term)
        return number

    def add(self, subject: Term, predicate: str, value: Term) -> None:
        # Number 0 takes the slow way too, which gives the same.
        known, number = self.numbers.get, self.number
        self._flat.extend(
            (known(subject) or number(subject), known(predicate) or number(predicate), known(value) or number(value))
        )

    def blank(self, *pairs: Pair) -> int:
        node = len(self.terms)
        self.terms.append(node)
        for predicate, value in pairs:
            self.add(node, predicate, value)
        return node

    def collection(self, items: Iterable[Term]) -> Term:
        rest: Term = names.NIL
        for item in reversed(list(items)):
            rest = self.blank((names.FIRST, item), (names.REST, rest))
        return rest

    def reify(self, triple: Triple, annotations: Iterable[Pair], kind: str = names.AXIOM) -> int:
        """The node that carries the annotations of a statement."""
        ends = zip((names.SOURCE, names.PROPERTY, names.TARGET), triple, strict=True)
        return self.blank((names.TYPE, kind), *ends, *annotations)

    def extend(self, other: "Index", renamed: Mapping[str, str] | None = None) -> Callable[[Term], Term]:
        """Add what is left of another graph, with some IRIs replaced. Gives what each of its terms has become."""
        rows, terms = other.remaining(), other.graph.terms
        used = np.flatnonzero(np.bincount(rows.ravel(), minlength=len(terms)))
        replaced: Mapping[object, str] = renamed or {}  # type: ignore[assignment]
        numbers = np.zeros(len(terms), np.intc)
        numbers[used] = [
            self.blank() if isinstance(term, int) else self.number(replaced.get(term, term))
            for term in map(terms.__getitem__, track(used.tolist(), "Merging"))
        ]
        self._flat.frombytes(numbers[rows].tobytes())
        self.prefixes = other.graph.prefixes | self.prefixes
        return lambda term: self.terms[numbers[other.graph.number(term)]]

    def with_plain_strings(self) -> "Graph":
        """A copy in which no text states that it is an xsd:string."""
        copy, terms = Graph(), track(self.terms, "Preparing texts")
        copy.prefixes = self.prefixes
        numbers = [copy.blank() if isinstance(term, int) else copy.number(_plain(term)) for term in terms]
        copy._flat.frombytes(np.array(numbers, np.intc)[self.rows()].tobytes())
        return copy

    def rows(self) -> Ints:
        return np.frombuffer(self._flat, np.intc).reshape(-1, 3).copy()


class Index:
    """A graph as it stands now, by subject, each statement once. Removing from it leaves the graph as it is."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        rows = graph.rows()
        self._size = size = len(graph.terms)
        # One number a statement sorts several times as fast as three.
        predicates = (np.bincount(rows[:, 1], minlength=1) > 0).cumsum()
        ranges = size + 1, predicates[-1] + 1, size + 1
        keys = np.ravel_multi_index((rows[:, 0], predicates[rows[:, 1]], rows[:, 2]), ranges)
        rows = rows.take(np.sort(np.unique(keys, return_index=True)[1]), axis=0)
        self._places = np.argsort(rows[:, 0], kind="stable")
        self._rows: Ints = rows.take(self._places, axis=0)
        self._starts = _array(np.concatenate([[0], np.bincount(rows[:, 0], minlength=self._size).cumsum()]))
        self._predicates, self._values = _array(self._rows[:, 1]), _array(self._rows[:, 2])
        self.uses = _array(np.bincount(rows[:, 2], minlength=self._size))
        """How many statements have each term as their value."""
        self._removed: set[int] = set()

    def subjects(self) -> list[Term]:
        """In the order of their first statements."""
        starts = np.unique(np.frombuffer(self._starts, np.intc))[:-1]
        numbers = self._rows[starts[np.argsort(self._places[starts])], 0]
        return [self.graph.terms[number] for number in numbers.tolist()]

    def about(self, subject: Term) -> list[Pair]:
        terms, predicates, values = self.graph.terms, self._predicates, self._values
        return [(terms[predicates[row]], terms[values[row]]) for row in self._range(subject)]  # type: ignore[misc]

    def describes(self, subject: Term) -> bool:
        return bool(self._range(subject))

    def values(self, subject: Term, predicate: str) -> list[Term]:
        return [value for own, value in self.about(subject) if own == predicate]

    def having(self, predicate: str, value: Term | None = None) -> Iterator[Triple]:
        """Every statement with this predicate, and this value if one is given. It costs a pass over the graph."""
        numbers, terms = self.graph.numbers, self.graph.terms
        wanted = self._rows[:, 1] == numbers.get(predicate, -1)
        if value is not None:
            wanted &= self._rows[:, 2] == numbers.get(value, -1)
        rows = np.flatnonzero(wanted)
        for row, subject in zip(rows.tolist(), self._rows[rows, 0].tolist(), strict=True):
            if row not in self._removed:
                yield terms[subject], predicate, terms[self._values[row]]

    def predicates(self) -> list[str]:
        return [str(self.graph.terms[number]) for number in np.flatnonzero(np.bincount(self._rows[:, 1])).tolist()]

    def items(self, node: Term, *, private: bool = False) -> list[Term] | None:
        """The members of a well-formed list; with `private`, only of one whose cells nothing else uses."""
        found: dict[Term, Term] = {}
        while node != names.NIL:
            if not isinstance(node, int) or node in found or (private and self.uses[node] != 1):
                return None
            pairs = self.about(node)
            cell = dict(pairs)
            if names.FIRST not in cell or names.REST not in cell or (private and len(pairs) > 2):
                return None
            found[node], node = cell[names.FIRST], cell[names.REST]
        return list(found.values())

    def shape(self, term: Term, depth: int = 0) -> Hashable:
        """Equal for two blank nodes that spell the same expression, in this graph or another."""
        if not isinstance(term, int):
            return _plain(term)
        if depth > _DEEPEST:
            return id(self), term
        if (items := self.items(term)) is not None:
            return tuple(self.shape(item, depth + 1) for item in items)
        parts: list[Hashable] = []
        for predicate, value in self.about(term):
            if predicate in names.EXPRESSION_PARTS:
                part = self.shape(value, depth + 1)
                if predicate in names.UNORDERED_LISTS and isinstance(part, tuple):
                    part = frozenset(part)
                parts.append((predicate, part))
        return frozenset(parts) if parts else (id(self), term)

    def reifications(self, triple: Triple) -> list[int]:
        """The nodes that annotate this statement. They may hold a copy of its expressions."""
        subject, predicate, value = triple
        annotated = self._reifications.get((subject if isinstance(subject, str) else self.shape(subject), predicate))
        return annotated.get(self.shape(value), []) if annotated else []

    def remove(self, triple: Triple) -> None:
        """Take a statement out, with its annotations and the expressions that nothing else uses."""
        subject, predicate, value = triple
        for node in self.reifications(triple):
            self.remove_node(node)
        self._remove_rows(row for row in self._range(subject) if self._pair(row) == (predicate, value))
        if isinstance(subject, int) and self._is_idle(subject):
            self._remove_rows(self._range(subject))

    def remove_node(self, node: Term) -> None:
        for pair in self.about(node):
            for outer in self.reifications((node, *pair)):
                self.remove_node(outer)
        self._remove_rows(self._range(node))

    def copy(self, further: Iterable[Triple] = ()) -> Graph:
        """What is left, as a graph of its own, with further statements about no blank node."""
        graph = Graph()
        graph.extend(self)
        for triple in further:
            graph.add(*triple)
        return graph

    def remaining(self) -> Ints:
        """The rows that were not removed, in the order in which they came."""
        kept = np.ones(len(self._rows), bool)
        kept[list(self._removed)] = False
        rows: Ints = self._rows[kept][np.argsort(self._places[kept])]
        return rows

    @cached_property
    def _reifications(self) -> dict[Hashable, dict[Hashable, list[int]]]:
        """By subject and predicate, and then by value."""
        found: dict[Hashable, dict[Hashable, list[int]]] = {}
        for node, _, source in track(self.having(names.SOURCE), "Finding annotated axioms"):
            parts = dict(self.about(node))
            if isinstance(node, int) and names.TARGET in parts:
                annotated = found.setdefault((self.shape(source), parts.get(names.PROPERTY)), {})
                annotated.setdefault(self.shape(parts[names.TARGET]), []).append(node)
        return found

    def _range(self, subject: Term) -> Iterable[int]:
        number = subject if isinstance(subject, int) else self.graph.numbers.get(subject, self._size)
        if number >= self._size:
            return ()
        rows = range(self._starts[number], self._starts[number + 1])
        return [row for row in rows if row not in self._removed] if self._removed else rows

    def _pair(self, row: int) -> tuple[Term, Term]:
        return self.graph.terms[self._predicates[row]], self.graph.terms[self._values[row]]

    def _remove_rows(self, rows: Iterable[int]) -> None:
        pending = list(rows)
        while pending:
            if (row := pending.pop()) not in self._removed:
                self._removed.add(row)
                value = self._values[row]
                self.uses[value] -= 1
                if isinstance(self.graph.terms[value], int) and self._is_idle(value):
                    pending += self._range(value)

    def _is_idle(self, node: int) -> bool:
        """Whether the node is a mere expression or list that no statement uses."""
        return not self.uses[node] and all(names.is_structure(*pair) for pair in self.about(node))


def _plain(term: Term) -> Term:
    return text(term[0]) if isinstance(term, tuple) and term[1] == names.STRING else term


def _array(numbers: "np.typing.NDArray[np.integer]") -> "array[int]":
    """Single items of an array are several times quicker to get than numpy's."""
    return array("i", numbers.astype(np.intc).tobytes())


@dataclass(frozen=True)
class OntologyWriter(Writer):
    write: Callable[[Graph, Ontology, BinaryIO], Counter[str]]
    """Given all that the ontology's source says, it counts by kind what the format cannot hold."""
