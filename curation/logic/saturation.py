"""The subsumers of each atom, as one bitmap an atom, worked out on demand.

An atom's subsumers are the union of the subsumers of all that follows from it, so inherited work is never repeated:
Horn propagation (Dowling and Gallier) runs only on what two parents bring together. Atoms are visited depth first,
which settles an acyclic ontology in one pass; around cycles, and after a rule is switched on, only differences travel.
A finished bitmap is never changed in place, so a snapshot is a copy of one list.
"""

from collections.abc import Callable, Iterable, Iterator
from heapq import heappop, heappush
from itertools import repeat

from pyroaring import BitMap

from curation.logic import restrictions
from curation.logic.concepts import BOTTOM, OR, SOME, TOP
from curation.logic.roles import Roles
from curation.logic.theory import Theory
from curation.model.garbage import collector_paused
from curation.model.progress import Stage

NONE = BitMap()
"""Stands for subsumers that are not worked out yet. Test for it with `is`."""

_Work = Iterator[int]
"""Work on one atom, which yields each atom whose subsumers it needs first."""


class Saturation:
    def __init__(self, theory: Theory, active: BitMap, roles: Roles) -> None:
        self.theory, self.active, self.roles = theory, active, roles
        self.known: list[BitMap] = []
        self.done = BitMap()
        self.impossible = BitMap()
        """The atoms in `done` that have BOTTOM among their subsumers."""
        self.witness: Callable[[int, int, BitMap], None] | None = None
        """Is told each time that an atom takes over subsumers: the atom, from which subsumer, and which ones."""

    def fork(self, active: BitMap) -> "Saturation":
        """A copy with other class rules on. The caller brings its subsumers up to date."""
        other = Saturation(self.theory, active, self.roles)
        other.known, other.done, other.impossible = self.known.copy(), self.done.copy(), self.impossible.copy()
        return other

    def subsumers(self, atom: int) -> BitMap:
        if atom not in self.done:
            self.complete(BitMap([atom]))
        return self.known[atom]

    def complete(self, atoms: BitMap) -> None:
        """Work out the subsumers of `atoms`. If that is interrupted, nothing half done is kept."""
        with self.theory.lock:
            if missing := atoms - self.done:
                run = _Run(self)
                try:
                    run.finish(missing, ())
                except BaseException:
                    self.forget(BitMap(run.started))
                    raise

    def forget(self, atoms: BitMap) -> None:
        self.done -= atoms
        self.impossible -= atoms
        for atom in atoms:
            self.known[atom] = NONE

    def extend(self, rules: Iterable[tuple[int, int]]) -> None:
        """Draw the consequences of rules that were just switched on."""
        _Run(self).finish(NONE, [(sub, sup) for sub, sup in rules if sub in self.done])


class _Run:
    def __init__(self, saturation: Saturation) -> None:
        self._saturation, self._theory, self._known = saturation, saturation.theory, saturation.known
        self._concepts, self._roles = saturation.theory.concepts, saturation.roles
        self._witness = saturation.witness
        self.started: list[int] = []
        self._changed: list[int] = []
        self._open: dict[int, bool] = {}
        """The atoms being visited, each with whether another has read it half done."""
        self._ranks: dict[int, int] = {}
        self._queue: list[tuple[int, int, int]] = []
        self._position = 0, 0
        self._inherited: dict[int, BitMap] = {}
        self._seen_over_link: dict[int, BitMap] = {}

    def finish(self, atoms: BitMap, rules: Iterable[tuple[int, int]]) -> None:
        known = self._known
        with collector_paused(), Stage("Reasoning") as self._stage:
            self._make_room()
            for atom in atoms:
                if known[atom] is NONE:
                    self._drive(self._visit(atom))
            for sub, sup in rules:
                if known[sup] is NONE:
                    self._drive(self._visit(sup))
                self._theory.heirs[sup].add(sub)
                self._send(sub, known[sup])
            while self._queue:
                sweep, rank, atom = heappop(self._queue)
                self._position = sweep, rank
                self._drive(self._update(atom))
        self._saturation.impossible.update([atom for atom in self.started + self._changed if BOTTOM in known[atom]])
        self._saturation.done.update(self.started)

    def _drive(self, work: _Work) -> None:
        """Run `work` and all that it needs, without recursion: hierarchies can be deeper than Python's stack."""
        stack = [work]
        while stack:
            needed = next(stack[-1], None)
            if needed is None:
                stack.pop()
                self._stage.advance()
            else:
                stack.append(self._visit(needed))

    def _visit(self, atom: int) -> _Work:
        self.started.append(atom)
        have = self._known[atom] = BitMap([atom])
        self._open[atom] = False
        active = self._saturation.active
        heads = [head for head, tag in self._theory.consequences(atom) if tag in active]
        if self._concepts.shapes[atom][0] == SOME:
            successor = self._roles.successor(atom)
            yield from self._watch(atom, successor)
            heads += self._transferred(atom, self._known[successor])
        heads.append(TOP)
        yield from self._close(atom, have, heads, NONE)
        self._ranks[atom] = len(self._ranks)
        if self._open.pop(atom):
            self._announce(atom, have)

    def _update(self, atom: int) -> _Work:
        before = self._known[atom]
        have = before | self._inherited.pop(atom)
        seen = self._seen_over_link.pop(atom, None)
        yield from self._close(atom, have, self._transferred(atom, seen) if seen else [], before)
        if len(have) > len(before):
            self._known[atom] = have
            self._changed.append(atom)
            self._announce(atom, have - before)

    def _close(self, atom: int, have: BitMap, heads: list[int], closed: BitMap) -> _Work:
        """Add `heads` and all that follows to `have`. The rules have already been applied within `closed`."""
        theory, known, is_open = self._theory, self._known, self._open
        patterns, heirs = theory.patterns, theory.heirs
        closed_beyond_el = closed
        while True:
            self._make_room()
            for head in heads:
                if head in have:
                    continue
                if known[head] is NONE:
                    yield head
                theirs = known[head]
                have |= theirs
                heirs[head].add(atom)
                if self._witness:
                    self._witness(atom, head, theirs.copy() if head in is_open else theirs)
                if head in is_open:
                    is_open[head] = True
                elif len(theirs) > len(closed):
                    closed = closed_beyond_el = theirs
            fresh = have - closed
            heads = [
                both
                for one in fresh & patterns.conjuncts
                for other in patterns.partners[one] & have
                if (both := patterns.pairs[one, other]) not in have
            ]
            if not heads and not self._roles.deep:
                return
            if not heads and have.intersect(self._concepts.unusual):
                found = restrictions.inferences(theory, self._roles, have, have - closed_beyond_el)
                heads = [inference.conclusion for inference in found if inference.conclusion not in have]
                closed_beyond_el = have.copy()
            if not heads and have.intersect(self._concepts.with_shape[OR]) and restrictions.may_split(theory, atom):
                yield from self._split(atom, have, heads)
            if not heads:
                return
            closed = have.copy()

    def _split(self, atom: int, have: BitMap, heads: list[int]) -> _Work:
        if BOTTOM in have:
            return
        for _, cases in restrictions.splits(self._theory, atom, have):
            for case in cases:
                yield from self._watch(atom, case)
            possible = [self._known[case] for case in cases if BOTTOM not in self._known[case]]
            heads += possible[0].intersection(*possible) - have if possible else [BOTTOM]
            if heads:
                return

    def _watch(self, atom: int, other: int) -> _Work:
        self._make_room()
        if self._known[other] is NONE:
            yield other
        self._theory.watchers[other].add(atom)
        if other in self._open:
            self._open[other] = True

    def _transferred(self, existential: int, seen: BitMap) -> list[int]:
        heads: list[int] = []
        for premises, conclusion, _ in self._roles.transfers(self._concepts.shapes[existential][1]):
            if premises.intersect(seen):
                heads += map(conclusion, premises & seen)
        return heads

    def _announce(self, atom: int, new: BitMap) -> None:
        known, shapes = self._known, self._concepts.shapes
        self._make_room()
        for heir in self._theory.heirs.get(atom, NONE):
            if (atom in known[heir] or atom in self._inherited.get(heir, NONE)) and not new <= known[heir]:
                self._send(heir, new)
                if self._witness:
                    self._witness(heir, atom, new)
        for watcher in self._theory.watchers.get(atom, NONE):
            if known[watcher] is NONE:
                continue
            self._send(watcher, NONE)
            if shapes[watcher][0] == SOME and self._roles.successor(watcher) == atom:
                self._seen_over_link[watcher] = self._seen_over_link.get(watcher, NONE) | new

    def _send(self, atom: int, new: BitMap) -> None:
        waiting = self._inherited.get(atom)
        if waiting is not None:
            self._inherited[atom] = waiting | new
            return
        self._inherited[atom] = new
        # Sweeps go from parents to children, so that an atom gathers all its news before it passes them on.
        rank = self._ranks.get(atom, len(self._known[atom]))
        sweep, reached = self._position
        heappush(self._queue, (sweep + (rank < reached), rank, atom))

    def _make_room(self) -> None:
        if lacking := len(self._concepts.shapes) - len(self._known):
            self._known.extend(repeat(NONE, lacking))
