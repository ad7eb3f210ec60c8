"""The kernel's state for one snapshot: the subsumers of each atom, with their reasons, worked out on demand.

A saturation is made from another by copying a few arrays. The lists themselves are shared until they change.
"""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from itertools import groupby
from operator import itemgetter
from weakref import finalize

import numpy as np
from numpy.typing import NDArray
from pyroaring import BitMap

from curation.logic import beyond_el, kernel
from curation.logic.concepts import ALL, AT_MOST, BOTTOM, DATA, OR
from curation.logic.derivation import Inference
from curation.logic.kernel import BY_CONTEXT, BY_EDGE, DEAD, EDGES, INHERIT, NONE, WANTED, Graph, Pool
from curation.logic.tables import Tables
from curation.logic.theory import as_array
from curation.model.columns import Ints
from curation.model.errors import LimitError
from curation.model.garbage import collector_paused
from curation.model.progress import Stage

MOST_FACTS = 400_000_000
"""Each takes twelve bytes."""
_FIRST_ROOM_AN_ATOM = 200
_MANY_RULES = 1000


class Saturation:
    """After an exception, a cancel included, it must not be used again."""

    def __init__(self, tables: Tables, active: BitMap) -> None:
        self.tables, self.theory, self.active = tables, tables.theory, BitMap()
        self.is_whole = False
        """Whether every term has been worked out."""
        self.assumed: list[int] = []
        """The edges that rest on facts anywhere in the graph, and so go with any change."""
        self.is_bounded = False
        self._edges_taken = 0
        self._contexts, self._edges = np.zeros((BY_CONTEXT, 0), np.int32), np.zeros((0, BY_EDGE), np.int32)
        self.graph = Graph(*self._contexts, *self._edges.T, np.array([0, 0, 0, 0, 0, 1, 0, 0], np.int32))  # type: ignore[call-arg]
        self.pool = self._new_pool(min(_FIRST_ROOM_AN_ATOM * len(self.theory.concepts.shapes), MOST_FACTS // 4))
        with collector_paused():
            self._switch(active)

    def changed(self, active: BitMap, *, whole: bool) -> "Saturation":
        """A copy with other class rules on. If it will be asked for the `whole`, it keeps the order of the sweeps."""
        is_far = whole and active.symmetric_difference_cardinality(self.active) > _MANY_RULES
        if self.pool.top[0] > len(self.pool.fact) * 0.75 and not is_far:
            self._move_to_new_pool()  # Here, and not in each of the copies.
        other = copy(self)
        other.graph, other.is_whole = self.graph._replace(counts=self.graph.counts.copy()), False
        other._resize(0)
        if is_far and self.pool.top[0] > 1.5 * self.graph.size.sum():
            other._move_to_new_pool()  # Most of its lists will move, and would fill the pool for all the others.
        if not whole:
            other.graph.entered[:] = other.graph.counts[WANTED] = 0
        other._switch(active)
        return other

    @property
    def is_worn(self) -> bool:
        """Whether so many of its edges have been removed that it is better begun again."""
        edges = self.graph.counts[EDGES]
        return bool(np.count_nonzero(self.graph.letter[:edges] == DEAD) > 1000 + edges // 2)

    def work_out(self, atoms: Ints) -> None:
        """Apply all the rules to these atoms, and to those on which they draw."""
        with collector_paused(), Stage("Reasoning") as stage:
            self._connect()
            self._sweep(atoms, stage)
            while self._go_beyond_el():
                self._sweep(atoms[:0], stage)

    def has_worked_out(self, atom: int) -> bool:
        return atom < len(self.graph.entered) and bool(self.graph.entered[atom]) and not self.graph.dirty[atom]

    def facts(self, atom: int) -> Ints:
        start = self.graph.start[atom]
        return self.pool.fact[start : start + self.graph.size[atom]]

    def subsumers(self, atom: int) -> Ints:
        """All of them for a satisfiable atom. For another, at least those that are told."""
        facts = self.facts(atom)
        return facts[facts >= 0]

    def all_subsumers(self, atoms: Ints, among: NDArray[np.bool_]) -> tuple[Ints, Ints]:
        """The same for many atoms, as two columns: each atom, in their order, and a subsumer that is `among` these."""
        sizes = self.graph.size[atoms]
        places = np.repeat(self.graph.start[atoms] - (sizes.cumsum(dtype=np.int32) - sizes), sizes)
        facts = self.pool.fact[places + np.arange(len(places), dtype=np.int32)]
        found = among[facts]
        return np.repeat(atoms, sizes)[found], facts[found]

    def mask(self, atoms: Ints | list[int]) -> NDArray[np.bool_]:
        """An array that any fact can index, which is true for these atoms."""
        mask = np.zeros(len(self.tables.arrays.flags), bool)
        mask[atoms] = True
        return mask

    def clashes(self) -> NDArray[np.bool_]:
        """A mask of the atoms that are told to be unsatisfiable, such as the intersections of disjoint classes."""
        graph = self.graph
        return self.mask([graph.target[edge] for edge in self.edges_from(BOTTOM) if graph.born[edge] == 0])

    def edges(self) -> tuple[Ints, Ints, Ints, Ints]:
        """The source, target, letter and tag of each edge."""
        source, target, letter, tag, *_ = self._edges[: self.graph.counts[EDGES]].T
        return source, target, letter, tag

    def edges_into(self, atom: int) -> Iterator[int]:
        return self._linked(self.graph.first_in[atom], self.graph.next_in)

    def edges_from(self, atom: int) -> Iterator[int]:
        return self._linked(self.graph.first_out[atom], self.graph.next_out)

    def checksums(self, atoms: Ints, among: Ints) -> kernel.Longs:
        """For each atom, the sum of a fixed random number for each subsumer that is `among` these."""
        weights, sums = np.zeros(len(self.tables.arrays.flags), np.int64), np.empty(len(atoms), np.int64)
        weights[among] = np.random.default_rng(0).integers(kernel.MOST_WEIGHT, size=len(among))
        self.theory.run(kernel.add_up, self.graph, self.pool, atoms, weights, sums)
        return sums

    def assume(self, found: Iterable[tuple[int, Inference]]) -> None:
        """Add conclusions, each about an atom, that rest on facts about other atoms."""
        rows = [number for atom, it in found for number in (it.conclusion, atom, INHERIT, self.tables.tag(it), 0)]
        self._connect(rows)
        edges = self.graph.counts[EDGES]
        self.assumed = [*self.assumed, *range(edges - len(rows) // 5, edges)]

    def _sweep(self, atoms: Ints, stage: Stage) -> None:
        run, stack = self.theory.run, np.empty(3 * self.tables.capacity, np.int32)
        while True:
            budget = run.budget
            status = run(kernel.saturate, self.tables.arrays, self.graph, self.pool, atoms, stack, budget)
            run.expect(budget - int(self.graph.counts[kernel.BUDGET]))
            stage.advance()
            if status == kernel.DONE:
                return
            if status == kernel.FULL:
                self._make_room()

    def _linked(self, edge: int, next_edges: Ints) -> Iterator[int]:
        letters, following = self.graph.letter.data, next_edges.data
        while edge >= 0:
            if letters[edge] != DEAD:
                yield edge
            edge = following[edge]

    def _switch(self, active: BitMap) -> None:
        old, self.active = self.active, self.theory.in_force(active)
        if (removed := old - self.active) or (self.assumed and old != self.active):
            _, _, letter, tag = self.edges()
            edges = np.flatnonzero(np.isin(tag, as_array(removed)) & (letter == INHERIT))
            edges, self.assumed = np.append(edges, self.assumed).astype(np.int32), []
            stack, was_cut = np.zeros((2, len(self.graph.size)), np.int32)
            self.theory.run(kernel.retract, self.graph, self.pool, edges, stack, was_cut)
        if added := self.active - old:
            told = self.theory.told(added)
            rows = np.zeros((len(told), 5), np.int32)
            rows[:, 0], rows[:, 1], rows[:, 2], rows[:, 3] = told[:, 1], told[:, 0], INHERIT, told[:, 2]
            self._connect(rows.ravel())

    def _connect(self, rows: Sequence[int] | Ints = ()) -> None:
        """Add these edges, five numbers each, after those of the atoms that were made since the last time."""
        tables = self.tables
        tables.extend()
        flat = np.concatenate([np.array(part, np.int32) for part in (tables.edges[self._edges_taken :], rows)])
        self._edges_taken, more = len(tables.edges), len(flat) // 5
        if self.graph.counts[EDGES] + more > len(self.graph.source) or len(self.graph.size) < tables.capacity:
            self._resize(2 * more)  # Reasoning adds about as many again.
        self.theory.run(kernel.connect_all, self.graph, flat)

    def _go_beyond_el(self) -> bool:
        """True if there may be more to do."""
        tables, shapes, with_shape = self.tables, self.theory.concepts.shapes, self.theory.concepts.with_shape
        if not any(with_shape[shape] for shape in (OR, DATA, ALL, AT_MOST)):
            return False
        found = np.empty(8 * len(tables.arrays.flags), np.int32)
        filled = self.theory.run(kernel.beyond_el, tables.arrays, self.graph, self.pool, found)
        contexts, places = found[:filled:2], found[1:filled:2]
        facts, rows = self.pool.fact[self.graph.start[contexts] + places], list[int]()
        for context, group in groupby(
            zip(contexts.tolist(), facts.tolist(), places.tolist(), strict=True), itemgetter(0)
        ):
            born = {atom: place + 1 for _, atom, place in group}
            for union in [atom for atom in born if shapes[atom][0] == OR]:
                for case in beyond_el.cases(tables, context, union):
                    rows += case, context, kernel.CASE, union, born[union]
                del born[union]
            new = {it.conclusion: it for it in beyond_el.inferences(tables, list(born))} if born else {}
            known = set(self.facts(context).tolist()) if new else ()
            for atom, it in new.items():
                if atom not in known:
                    rows += atom, context, INHERIT, tables.tag(it), max(map(born.__getitem__, it.premises))
        if rows:
            self._connect(rows)
        return bool(rows) or filled > len(found) // 2

    def _make_room(self) -> None:
        reserve = 2 * len(self.tables.arrays.flags)
        if self.graph.counts[EDGES] + reserve > len(self.graph.source):
            self._resize(0)
        if self.pool.top[0] + reserve > len(self.pool.fact):
            self._move_to_new_pool()

    def _resize(self, more_edges: int) -> None:
        """Copy the graph into arrays of its own, with room for the atoms that there are now."""
        counts, known = self.graph.counts, len(self.graph.size)
        contexts = np.zeros((BY_CONTEXT, self.tables.capacity), np.int32)
        contexts[:, :known] = self._contexts
        room = (counts[EDGES] + more_edges) * 9 // 8 + 5 * len(self.tables.arrays.flags) // 2
        edges = np.empty((room, BY_EDGE), np.int32)  # An edge's numbers lie together, since they are read together.
        edges[: counts[EDGES]] = self._edges[: counts[EDGES]]
        self._contexts, self._edges, self.graph = contexts, edges, Graph(*contexts, *edges.T, counts)  # type: ignore[call-arg]
        self.graph.dirty[known:], self.graph.first_in[known:], self.graph.first_out[known:] = 1, NONE, NONE

    def _move_to_new_pool(self) -> None:
        facts = int(self.graph.size.sum())
        if facts > MOST_FACTS:
            raise LimitError(
                f"These ontologies and mappings imply more than {MOST_FACTS:,} links between terms, which is more than "
                "the reasoner holds. Is one term mapped as the same as many thousands of others?"
            )
        pool = self._new_pool(min(4 * facts, 3 * MOST_FACTS // 2) + 40 * len(self.tables.arrays.flags))
        self.theory.run(kernel.copy_lists, self.graph, self.pool, pool)
        self.pool = pool

    def _new_pool(self, size: int) -> Pool:
        """Memory is only taken as it is filled. That is as slow as the reasoning, so an idle pool's is reused."""
        idle = self.theory.idle_memory
        memory = idle.pop() if idle and idle[0].nbytes > 10 * size else np.empty(3 * size, np.int32)
        finalize(numbers := np.frombuffer(memory.data, np.int32), idle.append, memory)
        return Pool(*numbers.reshape(3, -1), np.zeros(1, np.int32))  # type: ignore[call-arg]
