"""An ontology as a tree of its kinds and parts, which loads as it is opened."""

from functools import lru_cache

import numpy as np

from curation.model import Ontology, Term
from curation.model.chains import path_to, reached
from curation.model.columns import Ints
from curation.model.progress import track
from curation.workspace.queue.branches import downward

Path = tuple[int, ...]
"""The numbers of the terms from a top down to one row of a tree."""


class Outline:
    """The live classes and properties, each with what stands under it."""

    def __init__(self, ontology: Ontology) -> None:
        self._ontology, self._down = ontology, ontology.derived(downward)
        self.is_live = np.zeros(self._down.shape[0], bool)
        self.is_live[ontology.classes] = self.is_live[ontology.properties] = True
        self.members = lru_cache(4096)(self._members)

    def under(self, number: int) -> Ints:
        found = self._down.indices[self._down.indptr[number] : self._down.indptr[number + 1]]
        return np.asarray(found[self.is_live[found] & (found != number)], np.int32)

    def above(self, iri: str) -> list[str]:
        """Its parents, and then its wholes."""
        ontology, number = self._ontology, self._ontology.numbers[iri]
        return [ontology.iris[one] for one in ontology.parents[number] + ontology.wholes[number] if self.is_live[one]]

    def tops(self) -> Ints:
        links = self._down.tocoo()
        is_top = self.is_live.copy()
        is_top[links.col[self.is_live[links.row] & (links.row != links.col)]] = False
        return np.flatnonzero(is_top).astype(np.int32)

    def path_from_root(self, iri: str) -> list[str]:
        """The shortest one from the farthest root, since a root that is near is mostly a stray."""
        came_from = reached(iri, self.above)
        farthest_first = list(came_from)[::-1]
        root = next((one for one in farthest_first if not self.above(one)), farthest_first[0])
        return path_to(root, came_from)[::-1]

    def _members(self, number: int) -> Ints:
        """The term with all its kinds and parts."""
        from scipy.sparse.csgraph import breadth_first_order

        if not len(self.under(number)):
            return np.array([number], np.int32)
        found: Ints = breadth_first_order(self._down, number, return_predecessors=False)
        return found[self.is_live[found]]


class Tree:
    """The rows on show: at first the tops. A term with several parents has a row under each.

    >>> tree = Tree(curation.sample().source)
    >>> [tree.term(tree.reveal("MOUSE_0016")[:depth]).label for depth in (-1, None)]
    ['heart chamber', 'heart ventricle']
    """

    def __init__(self, ontology: Ontology) -> None:
        self.ontology, self._outline = ontology, ontology.derived(Outline)
        tops = self._sorted(self._outline.tops())
        self.rows: list[Path] = [(top,) for top in sorted(tops, key=lambda top: not self.has_branch((top,)))]
        self.at: Path = ()
        """The row that is picked."""
        self._open: set[Path] = set()
        if self.rows:
            self.open(self.rows[0])

    @property
    def picked(self) -> Term | None:
        return self.term(self.at) if self.at else None

    def term(self, path: Path) -> Term:
        return Term(self.ontology, path[-1])

    def is_part(self, path: Path) -> bool:
        """Whether the term is a part of the one above it, and not a kind of it."""
        return len(path) > 1 and path[-2] not in self.ontology.parents[path[-1]]

    def has_branch(self, path: Path) -> bool:
        return bool(len(self._outline.under(path[-1])))

    def is_open(self, path: Path) -> bool:
        return path in self._open

    def open(self, path: Path) -> None:
        if path not in self._open and self.has_branch(path):
            after = self.rows.index(path) + 1
            self.rows[after:after] = [(*path, one) for one in self._sorted(self._outline.under(path[-1]))]
            self._open.add(path)

    def toggle(self, path: Path) -> None:
        if path not in self._open:
            return self.open(path)
        self.rows = [one for one in self.rows if one[: len(path)] != path or one == path]
        self._open = {one for one in self._open if one[: len(path)] != path}

    def reveal(self, term: Term | str) -> Path:
        """Open the way down to a term, and give its row."""
        path = tuple(map(self.ontology.numbers.__getitem__, self._outline.path_from_root(self.ontology[term].iri)))
        for depth in range(1, len(path) + 1):
            if path[:depth] not in self._open and path[:depth] not in self.rows:
                # An obsolete term, an individual, or a loop with no top.
                self.rows.insert(self.rows.index(path[: depth - 1]) + 1 if depth > 1 else 0, path[:depth])
            if depth < len(path):
                self.open(path[:depth])
        return path

    def _sorted(self, numbers: Ints) -> list[int]:
        ordered: list[int] = numbers[np.argsort(self.ontology.derived(_alphabet)[numbers])].tolist()
        return ordered


def _alphabet(ontology: Ontology) -> Ints:
    """Each entity's rank by its label, with the classes first."""
    labels = [ontology.label_at(one).casefold() for one in track(range(len(ontology.iris)), "Sorting the terms")]
    ranks = np.argsort(sorted(range(len(labels)), key=labels.__getitem__)).astype(np.int32)
    ranks[ontology.classes] -= len(labels)
    return ranks
