"""Finds one short proof of a fact that the saturation has established.

A cheapest-first search applies the calculus to one atom. It borrows facts about other atoms from the saturation, and
proves afterwards only those that it really used. Where that search is too wide, a trace narrows the theory first.
"""

from collections.abc import Iterator
from functools import partial
from heapq import heappop, heappush
from itertools import count
from math import inf

from pyroaring import BitMap

from curation.logic import calculus
from curation.logic.calculus import Fact, Inference
from curation.logic.concepts import AT_LEAST, BOTTOM, DATA, OR, SOME, TOP
from curation.logic.roles import Transfer
from curation.logic.root_causes import Distances
from curation.logic.saturation import Saturation
from curation.logic.tiers import Tiers
from curation.logic.tracing import Narrower
from curation.model.garbage import collector_paused
from curation.model.progress import Stage

_MAPPING_COST = 1_000
# Dearer than any likely path of mappings, so that a proof stays with its own atom if it can.
_BORROWING_COST = 1_000_000
_MANY_RULES, _UNMAPPED = 100, -1
_LINKS_KEPT = 10_000
_MOST_STEPS_THROUGH_CHAINS = 20_000
"""Past this, it is quicker to narrow the theory first."""


Proof = list[tuple[int, Inference]]
"""Inferences, each with the atom that it is about, and each after those that it needs."""
_Part = list[Inference]
_Rules = list[tuple[int, int]]
"""Conclusions about one atom, each after its premises."""
_Carried = tuple[list[tuple[int, Transfer, int]], dict[int, list[tuple[Transfer, int]]]]
"""What a link carries back, each with a way and its premise: what needs no fact about its end, then the rest."""


class _TooWide(Exception):
    pass


class Prover:
    def __init__(self, tiers: Tiers) -> None:
        self.tiers = tiers
        self._distances: dict[Saturation, Distances] = {}
        self._narrower = Narrower(tiers)
        self._steps_left = inf
        self._parts: dict[Fact, _Part] = {}
        """Those that were found with nothing in their way, and so are the best for any goal."""
        self._stated: dict[tuple[Saturation, int], tuple[_Rules, dict[int, _Rules]]] = {}
        self._carried: dict[tuple[Saturation, int], _Carried] = {}

    def prove(self, goal: Fact) -> Proof:
        if self.tiers.showing(*goal) is self.tiers.outline:
            return self._prove(goal, inf)
        try:
            return self._prove(goal, _MOST_STEPS_THROUGH_CHAINS)
        except _TooWide:
            return Prover(self._narrower.tiers_for(goal))._prove(goal, inf)

    def spend(self, steps: int) -> None:
        self._steps_left -= steps
        if self._steps_left < 0:
            raise _TooWide

    def _prove(self, goal: Fact, most_steps: float) -> Proof:
        self._steps_left = most_steps
        proofs: dict[Fact, _Part] = {}
        with collector_paused(), Stage("Tracing a consequence") as stage:
            # A fact may have failed only for want of one that was proved later, so try again while anything is gained.
            while goal not in proofs:
                proved = len(proofs)
                barred: set[Fact] = set()
                stack = [self._attempt(goal, proofs, barred, stage)]
                while stack:
                    needed = next(stack[-1], None)
                    if needed is None:
                        stack.pop()
                    else:
                        stack.append(self._attempt(needed, proofs, barred, stage))
                if len(proofs) == proved:
                    raise AssertionError("the saturation holds a fact that its rules do not give")
        used = {goal}
        for fact, part in reversed(proofs.items()):
            if fact in used:
                used.update(borrowed for reason in part for borrowed in reason.borrowed)
        return [(fact[0], one) for fact, part in proofs.items() if fact in used for one in part if one.rule != "given"]

    def distance(self, saturation: Saturation, atom: int) -> int:
        """How far an unsatisfiable atom is from a clash, which keeps the search from wandering."""
        if saturation not in self._distances:
            self._distances[saturation] = Distances(saturation)
        return self._distances[saturation][atom]

    def stated(self, saturation: Saturation, atom: int) -> tuple[_Rules, dict[int, _Rules]]:
        """The rules that start from `atom`; and if they are many, the same by the conclusion of each mapping."""
        if (saturation, atom) not in self._stated:
            told = calculus.stated(saturation.theory, saturation.active, atom)
            if len(told) <= _MANY_RULES:
                return told, {}
            mapped: dict[int, _Rules] = {_UNMAPPED: []}
            for head, tag in told:
                mapped.setdefault(head if saturation.theory.is_direction(tag) else _UNMAPPED, []).append((head, tag))
            self._stated[saturation, atom] = told, mapped
        return self._stated[saturation, atom]

    def carried(self, saturation: Saturation, link: int) -> _Carried:
        if (saturation, link) not in self._carried:
            if len(self._carried) > _LINKS_KEPT:
                self._carried.clear()
            end = saturation.roles.successor(link)
            found: _Carried = [], {}
            for way, premises in calculus.link(saturation.theory, saturation.roles, link, saturation.subsumers(end)):
                for premise in premises:
                    if premise in (TOP, end):
                        found[0].append((way.conclusion(premise), way, premise))
                    else:
                        found[1].setdefault(way.conclusion(premise), []).append((way, premise))
            self._carried[saturation, link] = found
        return self._carried[saturation, link]

    def _part(self, fact: Fact, barred: set[Fact], stage: Stage) -> _Part | None:
        part = self._parts.get(fact)
        if part is None or not all(barred.isdisjoint(reason.borrowed) for reason in part):
            search = _Search(self, fact, barred)
            if (part := search.run(stage)) and not search.was_hindered:
                self._parts[fact] = part
        return part

    def _attempt(self, fact: Fact, proofs: dict[Fact, _Part], barred: set[Fact], stage: Stage) -> Iterator[Fact]:
        # A fact is barred while it is being proved and after it has failed, so that no proof is circular.
        barred.add(fact)
        while proof := self._part(fact, barred, stage):
            for borrowed in (borrowed for reason in proof for borrowed in reason.borrowed):
                if borrowed not in proofs and borrowed not in barred:
                    yield borrowed
                if borrowed not in proofs:
                    break
            else:
                proofs[fact] = proof
                barred.discard(fact)
                return


def _leading_to(saturation: Saturation, fact: Fact) -> set[int]:
    """The subsumers that a proof of `fact` could pass through. Of the links that chains give, those are very few."""
    theory, roles, above = saturation.theory, saturation.roles, saturation.subsumers(fact[0])
    concepts, known = theory.concepts, saturation.known
    saturation.complete(above)
    ends = above & (roles.unusual() | concepts.with_shape[OR] | concepts.with_shape[AT_LEAST])
    for shape in [concepts.shapes[atom] for atom in ends]:
        if shape[0] != DATA:
            ends |= above & (BitMap(shape[1:]) if shape[0] == OR else roles.existentials_under(shape[1]))
    ends.add(fact[1])
    pairs, useful, rest = calculus.both(theory, above, above), {fact[0]}, set(above)
    while ends:
        useful.update(reached := [atom for atom in rest if known[atom].intersect(ends)])
        rest.difference_update(reached)
        ends = BitMap([one for head, *both in pairs if head in useful for one in both if one in rest])
    return useful


class _Search:
    def __init__(self, prover: Prover, fact: Fact, barred: set[Fact]) -> None:
        self._prover, self._saturation, self._theory = prover, prover.tiers.showing(*fact), prover.tiers.theory
        (self._atom, self._goal), self._barred = fact, barred
        self.was_hindered = False
        self._offered: dict[int, int] = {}
        self._have = BitMap()
        self._costs: dict[int, int] = {}
        self._reasons: dict[int, Inference] = {}
        self._queue: list[tuple[int, int, int, Inference]] = []
        self._order = count()
        self._unexplored: list[int] = []
        self._useful = None if self._saturation is prover.tiers.outline else _leading_to(self._saturation, fact)
        self._dearer, self._least = set[int](), inf
        """The useful atoms that may yet be had for less by borrowing, which costs that much at least."""

    def __contains__(self, fact: object) -> bool:
        """Whether a fact is barred."""
        if fact not in self._barred:
            return False
        self.was_hindered |= fact != (self._atom, self._goal)
        return True

    def run(self, stage: Stage) -> _Part | None:
        self._offer(Inference("given", (), self._atom))
        self._offer(Inference("given", (), TOP))
        while self._goal not in self._have:
            if not self._queue or self._queue[0][0] >= _BORROWING_COST:
                stage.advance()
                if proof := self._by_a_nearer_clash():
                    return proof
                self._widen()
            if not self._queue:
                return None
            cost, atom, _, reason = heappop(self._queue)
            if atom not in self._have:
                self._settle(atom, cost, reason)
        return self._proof(self._goal)

    def _by_a_nearer_clash(self) -> _Part | None:
        """An atom with no clash of its own is unsatisfiable by a link, and the other rules need not be tried."""
        saturation, distance = self._saturation, partial(self._prover.distance, self._saturation)
        if self._goal != BOTTOM or not (own := distance(self._atom)):
            return None
        links = BitMap(self._unexplored) & self._theory.concepts.with_shape[SOME] & saturation.impossible
        for link in sorted(links, key=self._costs.__getitem__):
            end = saturation.roles.successor(link)
            if end in saturation.impossible and distance(end) < own and (end, BOTTOM) not in self:
                self._reasons[BOTTOM] = Inference(
                    "link", (link,), BOTTOM, (), () if end == BOTTOM else ((end, BOTTOM),)
                )
                return self._proof(BOTTOM)
        return None

    def _offer(self, reason: Inference) -> None:
        conclusion = reason.conclusion
        if self._useful is not None and conclusion not in self._useful:
            return
        self._prover.spend(1)
        if conclusion in self._have or any(fact in self for fact in reason.borrowed):
            return
        cost = 1 + sum(map(self._costs.__getitem__, reason.premises))
        cost += _MAPPING_COST * sum(map(self._theory.is_direction, reason.tags))
        for atom, subsumer in reason.borrowed:
            holder = self._prover.tiers.showing(atom, subsumer)
            is_deep = holder is not self._prover.tiers.outline
            distance = self._prover.distance(holder, atom) if subsumer == BOTTOM else 0
            cost += _BORROWING_COST * (1 + is_deep + distance)
        cost *= 4 if reason.rule == "inherited" else 1
        if cost < self._offered.get(conclusion, inf):
            self._offered[conclusion] = cost
            heappush(self._queue, (cost, conclusion, next(self._order), reason))

    def _settle(self, atom: int, cost: int, reason: Inference) -> None:
        self._have.add(atom)
        self._costs[atom], self._reasons[atom] = cost, reason
        self._unexplored.append(atom)
        told, mapped = self._prover.stated(self._saturation, atom)
        # Of a term that is mapped to thousands, and to the goal, the other mappings can lead to nothing cheaper.
        for head, tag in told if self._goal not in mapped else mapped[self._goal] + mapped[_UNMAPPED]:
            self._offer(Inference("stated" if tag else "logic", (atom,), head, (tag,) if tag else ()))
        if atom in self._theory.patterns.conjuncts:
            for head, _, other in calculus.both(self._theory, self._have, BitMap([atom])):
                self._offer(Inference("both", (other, atom), head))

    def _widen(self) -> None:
        """Bring in the costlier rules, for what has been settled since the last time."""
        atoms, self._unexplored = self._unexplored, []
        theory, shapes = self._theory, self._theory.concepts.shapes
        for atom in atoms:
            if shapes[atom][0] == SOME:
                self._follow_link(atom)
        if not atoms or not self._saturation.roles.deep:
            return
        if self._have.intersect(self._saturation.roles.unusual()):
            for reason in calculus.beyond_el(theory, self._saturation.roles, self._have, BitMap(atoms), singly=True):
                self._offer(reason)
        if self._have.intersect(theory.concepts.with_shape[OR]):
            for reason in self._by_cases(atoms):
                self._offer(reason)

    def _follow_link(self, link: int) -> None:
        successor, least = self._saturation.roles.successor(link), self._costs[link] + _BORROWING_COST
        given, borrowed = self._prover.carried(self._saturation, link)
        for head, transfer, premise in given:
            self._offer(Inference("link", (link,), head, transfer.tags(premise)))
        if self._useful is not None and least < self._least:
            self._dearer = self._useful.copy()
        self._least = least
        for head in borrowed if self._useful is None else borrowed.keys() & self._dearer:
            for transfer, premise in borrowed[head]:
                if self._offered.get(head, inf) > least:
                    self._offer(Inference("link", (link,), head, transfer.tags(premise), ((successor, premise),)))
                else:
                    self._dearer.discard(head)

    def _by_cases(self, atoms: list[int]) -> Iterator[Inference]:
        theory, subsumers = self._theory, self._saturation.subsumers
        if calculus.may_split(theory, self._atom):
            for union, split in calculus.splits(theory, self._atom, self._have):
                if union in atoms:
                    yield from calculus.cases(union, split, subsumers, subsumers(self._atom) - self._have, self)
        for atom in atoms:
            unions = subsumers(atom).intersect(theory.concepts.with_shape[OR])
            if atom != self._atom and unions and calculus.may_split(theory, atom):
                for head in subsumers(atom) - self._have:
                    yield Inference("inherited", (atom,), head, (), ((atom, head),))

    def _proof(self, goal: int) -> _Part:
        needed, stack = {goal}, [goal]
        while stack:
            new = set(self._reasons[stack.pop()].premises) - needed
            needed |= new
            stack += new
        return [reason for atom, reason in self._reasons.items() if atom in needed]
