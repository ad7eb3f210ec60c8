"""The subsumers of each atom, as one bitmap an atom, worked out on demand.

An atom's subsumers are the union of the subsumers of all that follows from it, so inherited work is never repeated:
Horn propagation (Dowling and Gallier) runs only on what two parents bring together. Atoms are visited depth first,
which settles an acyclic ontology in one pass; around cycles, and after a rule is switched on, only differences travel.
A finished bitmap is never changed in place, so a snapshot is a copy of one list.

With a `Record`, the same run also notes the first reason for each fact.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from heapq import heappop, heappush
from itertools import repeat

from pyroaring import BitMap

from curation.logic import calculus
from curation.logic.calculus import Fact
from curation.logic.concepts import BOTTOM, OR, SOME, TOP
from curation.logic.roles import Roles
from curation.logic.theory import LOGIC, Theory
from curation.model.garbage import collector_paused
from curation.model.progress import Stage

NONE = BitMap()
"""Stands for subsumers that are not worked out yet. Test for it with `is`."""


_Work = Iterator[int]
"""Work on one atom, which yields each atom whose subsumers it needs first."""


class Record:
    """Why each fact holds. Only the first reason counts, so every fact rests on earlier ones."""

    def __init__(self) -> None:
        self.takeovers: defaultdict[int, list[tuple[int, BitMap]]] = defaultdict(list)
        """By atom: each subsumer whose subsumers it took over, with those."""
        self._reasons: dict[Fact, tuple[tuple[Fact, ...], int]] = {}

    def note(self, atom: int, head: int, premises: Iterable[int], borrowed: Iterable[Fact] = (), tag: int = 0) -> None:
        if (atom, head) not in self._reasons:
            self._reasons[atom, head] = (*((atom, premise) for premise in premises), *borrowed), tag

    def why(self, atom: int, subsumer: int) -> tuple[tuple[Fact, ...], int]:
        """The facts from which this one followed, and the tag of the class rule that it took."""
        if subsumer in (atom, TOP):
            return (), LOGIC
        giver = next(giver for giver, taken in self.takeovers[atom] if subsumer in taken)
        return self._reasons[atom, subsumer] if giver == subsumer else (((atom, giver), (giver, subsumer)), LOGIC)


class Saturation:
    def __init__(self, theory: Theory, active: BitMap, roles: Roles, record: Record | None = None) -> None:
        self.theory, self.active, self.roles, self.record = theory, active, roles, record
        self.known: list[BitMap] = []
        self.done = BitMap()
        self.impossible = BitMap()
        """The atoms in `done` that have BOTTOM among their subsumers."""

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
        self._record = saturation.record
        self.started: list[int] = []
        self._changed: list[int] = []
        self._open: dict[int, bool] = {}
        """The atoms being visited, each with whether another has read it half done."""
        self._ranks: dict[int, int] = {}
        self._queue: list[tuple[int, int, int]] = []
        self._position = 0, 0
        self._inherited: dict[int, BitMap] = {}
        self._seen_over_link: dict[int, BitMap] = {}
        self._givers: dict[int, int] = {}

    def finish(self, atoms: BitMap, rules: Iterable[tuple[int, int]]) -> None:
        known = self._known
        with collector_paused(), Stage("Reasoning") as self._stage:
            self._make_room()
            for atom in atoms:
                if known[atom] is NONE:
                    self._drive(self._visit(atom))
                    self._drain()  # At once, or all that is visited next would have to be updated too.
            for sub, sup in rules:
                if known[sup] is NONE:
                    self._drive(self._visit(sup))
                self._theory.heirs[sup].add(sub)
                self._send(sub, known[sup])
            self._drain()
        self._saturation.impossible.update([atom for atom in self.started + self._changed if BOTTOM in known[atom]])
        self._saturation.done.update(self.started)

    def _drain(self) -> None:
        while self._queue:
            sweep, rank, atom = heappop(self._queue)
            self._position = sweep, rank
            self._drive(self._update(atom))
        self._position = 0, 0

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
        told = calculus.stated(self._theory, self._saturation.active, atom)
        heads = [head for head, _ in told]
        if self._record:
            for head, tag in sorted(told, key=lambda rule: self._theory.is_direction(rule[1])):
                self._record.note(atom, head, (), tag=tag)
        if self._concepts.shapes[atom][0] == SOME:
            successor = self._roles.successor(atom)
            yield from self._watch(atom, successor)
            heads += self._carried(atom, self._known[successor])
        heads.append(TOP)
        yield from self._close(atom, have, heads, NONE)
        self._ranks[atom] = len(self._ranks)
        if self._open.pop(atom):
            self._announce(atom, have)

    def _update(self, atom: int) -> _Work:
        closed = before = self._known[atom]
        have = before | self._inherited.pop(atom)
        seen = self._seen_over_link.pop(atom, None)
        theirs = self._known[self._givers.pop(atom, atom)]
        if len(theirs) > len(before) and theirs <= have:
            closed = theirs
        if seen or len(closed) < len(have) or have.intersect(self._concepts.with_shape[OR]):
            yield from self._close(atom, have, self._carried(atom, seen) if seen else [], closed)
        if len(have) > len(before):
            self._known[atom] = closed if len(closed) == len(have) else have
            self._changed.append(atom)
            self._announce(atom, have - before)

    def _close(self, atom: int, have: BitMap, heads: list[int], closed: BitMap) -> _Work:
        """Add `heads` and all that follows to `have`. The rules have already been applied within `closed`."""
        theory, known, is_open, record = self._theory, self._known, self._open, self._record
        closed_beyond_el, most = closed, len(closed)
        while True:
            for head in heads:
                if head in have:
                    continue
                if known[head] is NONE:
                    yield head
                theirs = known[head]
                if record:
                    record.takeovers[atom].append((head, theirs.copy() if head in is_open else theirs))
                have |= theirs
                theory.heirs[head].add(atom)
                if head in is_open:
                    is_open[head] = True
                elif len(theirs) > most:
                    closed = closed_beyond_el = theirs
                    most = len(theirs)
            pairs = calculus.both(theory, have, have - closed)
            heads = [head for head, _, _ in pairs if head not in have] if pairs else []
            if record:
                for head, *premises in pairs:
                    record.note(atom, head, premises)
            if not heads and not self._roles.deep:
                return
            if not heads and have.intersect(self._roles.unusual()):
                heads = self._new(atom, have, calculus.beyond_el(theory, self._roles, have, have - closed_beyond_el))
                closed_beyond_el = have.copy()
            if not heads and have.intersect(self._concepts.with_shape[OR]) and calculus.may_split(theory, atom):
                yield from self._split(atom, have, heads)
            if not heads:
                return
            closed, most = have.copy(), len(have)

    def _new(self, atom: int, have: BitMap, inferences: Iterable[calculus.Inference]) -> list[int]:
        new = [inference for inference in inferences if inference.conclusion not in have]
        self._make_room()
        if self._record:
            for _, premises, head, _, borrowed in new:
                self._record.note(atom, head, premises, borrowed)
        return [inference.conclusion for inference in new]

    def _split(self, atom: int, have: BitMap, heads: list[int]) -> _Work:
        if BOTTOM in have:
            return
        for union, split in calculus.splits(self._theory, atom, have):
            for case in split:
                yield from self._watch(atom, case)
            possible = [self._known[case] for case in split if BOTTOM not in self._known[case]]
            common = possible[0].intersection(*possible) - have if possible else [BOTTOM]
            if common:
                heads += self._new(atom, have, calculus.cases(union, split, self._known.__getitem__, common))
                return

    def _watch(self, atom: int, other: int) -> _Work:
        self._make_room()
        if self._known[other] is NONE:
            yield other
        self._theory.watchers[other].add(atom)
        if other in self._open:
            self._open[other] = True

    def _carried(self, existential: int, seen: BitMap) -> list[int]:
        heads: list[int] = []
        for transfer, premises in calculus.link(self._theory, self._roles, existential, seen):
            heads += map(transfer.conclusion, premises)
            if self._record:
                successor = self._roles.successor(existential)
                for premise in premises:
                    self._record.note(existential, transfer.conclusion(premise), (), [(successor, premise)])
        self._make_room()
        return heads

    def _announce(self, atom: int, new: BitMap) -> None:
        known, shapes = self._known, self._concepts.shapes
        for heir in self._theory.heirs.get(atom, ()):
            if (atom in known[heir] or atom in self._inherited.get(heir, NONE)) and not new <= known[heir]:
                self._send(heir, new)
                self._givers[heir] = atom
                if self._record:
                    self._record.takeovers[heir].append((atom, new))
        for watcher in self._theory.watchers.get(atom, ()):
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
