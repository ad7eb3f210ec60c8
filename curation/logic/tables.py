"""A theory packed into the kernel's arrays, for one choice of the statements about properties."""

from array import array
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable, Iterator
from itertools import chain

import numpy as np
from pyroaring import BitMap

from curation.logic import kernel
from curation.logic.concepts import ALL, AND, AT_LEAST, AT_MOST, BOTTOM, CASE, DATA, ONE, OR, SELF, SOME, TOP
from curation.logic.derivation import Inference
from curation.logic.kernel import CONDITION, INHERIT, NONE, PAIRED, SPLITS, UNION
from curation.logic.roles import Chain, Roles
from curation.logic.theory import BOUNDED, LOGIC, Theory
from curation.model.columns import Ints

_MOST_CASES = 12
"""A longer list, such as an enumeration of countries, is only looked at as a whole."""
_DEEPEST_CASE = 2
_DATA_BIT = 30
_BY_FACT = 10


def key_of(theory: Theory, active: BitMap) -> Hashable:
    """Snapshots with the same key can share their tables, and one's saturation can be made from the other's."""
    patterns = theory.patterns
    return tuple(active & theory.role_tags), len(patterns.known), len(patterns.conditions), len(theory.concepts.roles)


class Tables:
    """Rules beyond EL make new atoms, so call `extend` before the kernel runs."""

    def __init__(self, theory: Theory, active: BitMap) -> None:
        self.theory, self.roles = theory, Roles(theory, active)
        self.inferences: list[Inference] = []
        """What the edges stand for whose tags are below NONE."""
        self._tags: dict[Inference, int] = {}
        self.edges = array("i")
        """Those that hold in every snapshot, five numbers each."""
        self.gaps: dict[int, str] = {}
        self.fillers = defaultdict[int, dict[int, int]](dict, theory.patterns.fillers)
        shapes, with_shape = theory.concepts.shapes, theory.concepts.with_shape
        self.datatypes = sorted(
            theory.patterns.known.intersection(with_shape[DATA]) - {*theory.concepts.values.values()}
        )
        """The data ranges that are conditions."""
        self.everywhere = [
            (*it, tags) for role, tags in self.roles.universal.items() for it in self.fillers[role].items()
        ]
        """Each (filler, atom, tags) where everything is `atom` as soon as anything is `filler`."""
        self.followed_chains: defaultdict[int, list[Chain]] = defaultdict(list)
        """By role: the chains that imply it, and along which its universal restrictions are passed on."""
        self._unfollowed: set[int] = set()
        """Upper ontologies put universals on "part of" for every class, so those on heavy transitive roles are left."""
        for one in self.roles.chains:
            self._sort_chain(one)
        implied = [*self._ranges_of_chains(), *self._inverses(), *self._loops()]
        for inference in implied:
            self.edges.extend((inference.conclusion, inference.premises[0], INHERIT, self.tag(inference), 0))
        universals = (shapes[it.conclusion][1] for it in implied if shapes[it.conclusion][0] == ALL)
        restricted = theory.patterns.restricted.union(universals) - self._unfollowed
        self._bits = self._bits_of_roles(restricted.union(shapes[atom][1] for atom in with_shape[AT_MOST]))
        self._ends = list(map(self._end, self.roles.all))
        self._atoms = self.capacity = 0
        self._pack()
        conditions = [TOP, *theory.patterns.conditions, *(it.premises[0] for it in implied)]
        self.arrays.flags[[*conditions, *(filler for filler, _, _ in self.everywhere)]] |= CONDITION

    def tag(self, inference: Inference) -> int:
        if inference not in self._tags:
            self.inferences.append(inference)
            self._tags[inference] = NONE - len(self.inferences)
        return self._tags[inference]

    def inference(self, tag: int) -> Inference:
        return self.inferences[NONE - tag - 1]

    def extend(self) -> None:
        """Take in the atoms that were made since the last call."""
        concepts, first = self.theory.concepts, self._atoms
        if first == len(concepts.shapes):
            return
        shapes, rows = concepts.shapes, list[int]()

        def new(shape: str) -> list[int]:
            atoms = concepts.with_shape[shape]
            return atoms[bisect_left(atoms, first) :]

        for link in (links := new(SOME)):
            _, role, filler = shapes[link]
            if (end := self._ends[role]) != TOP:
                filler = end and concepts.conjunction([filler, end])
            rows += filler, link, role, LOGIC, 0
        for atom in (intersections := new(AND)):
            for member in shapes[atom][1:]:
                rows += member, atom, INHERIT, LOGIC, 0
        for atom in new(CASE):
            rows += shapes[atom][1], atom, INHERIT, LOGIC, 0, shapes[atom][2], atom, INHERIT, LOGIC, 0
        for atom in new(OR):
            rows += chain.from_iterable((member, atom, kernel.CASE, atom, 0) for member in shapes[atom][1:])
        self._make_room(len(shapes))
        flags, state, operand, *_, demands, offers, _ = self.arrays[:_BY_FACT]
        splitting = [atom for atom in range(first, len(shapes)) if isinstance(shapes[atom], str)]
        splitting += [atom for atom in links if shapes[atom][2] == TOP]
        splitting += [atom for atom in new(CASE) if shapes[atom][3] < _DEEPEST_CASE]
        flags[[*splitting, *intersections, *new(ONE)]] |= SPLITS
        flags[[atom for atom in new(OR) if len(shapes[atom]) <= 1 + _MOST_CASES]] |= UNION
        for atom in new(SELF):
            flags[atom], operand[atom] = flags[atom] | kernel.SELF, shapes[atom][1]
        for atom in new(ALL):
            state[atom], operand[atom] = 1 + shapes[atom][1], shapes[atom][2]
        for atom in new(ALL) + new(AT_MOST):
            if shapes[atom][0] == AT_MOST or shapes[atom][1] not in self._unfollowed:
                demands[atom] = 1 << shapes[atom][1] % _DATA_BIT
        offering = [atom for atom in links + new(AT_LEAST) if atom not in concepts.narrowed]
        offers[offering] = [self._bits[shapes[atom][1]] for atom in offering]
        demands[new(DATA)] = offers[new(DATA)] = 1 << _DATA_BIT
        flags[first : len(shapes)][demands[first : len(shapes)] != 0] |= kernel.DEMANDS
        self.edges.fromlist(rows)
        self._atoms = len(shapes)

    def _sort_chain(self, one: Chain) -> None:
        roles, is_transitive, is_heavy = self.roles, one[0] == one[1] == one[2], self.theory.is_heavy(one.whole)
        if one.first in roles.universal or one.second in roles.universal:
            self.gaps[one.tag] = "a chain through the universal property is only partly used"
        if not roles.is_regular(one):
            self.gaps[one.tag] = "it is one of some chains that define each other, and is followed only for a few steps"
        if is_transitive and is_heavy:
            self._unfollowed.add(one.whole)
        for upper in roles.above(one.whole) if is_transitive or not (is_heavy or one.tag in self.gaps) else ():
            self.followed_chains[upper].append(one)

    def _end(self, role: int) -> int:
        """What a link's end is besides its filler: where that matters, the fact of being led to."""
        if self.roles.why_empty(role) is not None:
            return BOTTOM
        return self.theory.concepts.arrival(role) if self._has_range(role) else TOP

    def _has_range(self, role: int) -> bool:
        return any(TOP in self.fillers.get(upper, ()) for upper in self.roles.above(role ^ 1))

    def _ranges_of_chains(self) -> Iterator[Inference]:
        """Where a chain's whole has a range, what its first link leads to has second links only into that range."""
        concepts, roles = self.theory.concepts, self.roles
        waiting = [one for one in roles.chains if one.whole not in roles.above(one.second) and one.tag not in self.gaps]
        while ready := [one for one in waiting if self._has_range(one.whole)]:
            waiting = [one for one in waiting if one not in ready]
            for first, second, whole, tag in ready:
                if self.theory.is_heavy(whole):
                    self.gaps |= {} if self._ranges(whole) <= self._ranges(second) else {tag: BOUNDED}
                    continue
                self.fillers[first ^ 1] = self.fillers[first ^ 1] | {TOP: concepts.arrival(first)}
                only = concepts.make(ALL, second, concepts.arrival(whole))
                yield Inference("property", (concepts.arrival(first),), only, (tag,))

    def _ranges(self, role: int) -> set[int]:
        return {one for upper in self.roles.above(role ^ 1) for one in self.theory.patterns.domains.get(upper, ())}

    def _inverses(self) -> Iterator[Inference]:
        """A link's end is linked back to its start. That matters where a role that is looked out for runs backwards."""
        concepts, roles = self.theory.concepts, self.roles
        linked = {upper for role in (*roles.all[::2], *self.theory.patterns.inverted) for upper in roles.above(role)}
        while new := {it for one in roles.chains if one.first in linked for it in roles.above(one.whole)} - linked:
            linked |= new
        for role, table in self.fillers.items():
            for filler, atom in table.items() if role ^ 1 in linked and not self.theory.is_heavy(role) else ():
                if filler != TOP:
                    yield Inference("logic", (filler,), concepts.make(ALL, role ^ 1, atom))

    def _loops(self) -> Iterator[Inference]:
        concepts = self.theory.concepts
        for loop in concepts.with_shape[SELF]:
            role = concepts.shapes[loop][1]
            for upper, tags in (self.roles.above(role ^ 1) | self.roles.above(role)).items():
                if (other := concepts.atoms.get((SELF, upper), loop)) != loop:
                    yield Inference("property", (loop,), other, tags)

    def _bits_of_roles(self, restricted: set[int]) -> list[int]:
        """For each role, a bit for each restricted role that its links can start."""
        roles = self.roles
        chains = [one for one in roles.chains if not self.theory.is_heavy(one.whole)]
        while (
            new := {it for one in chains if not restricted.isdisjoint(roles.above(one.whole)) for it in one[:2]}
            - restricted
        ):
            restricted |= new
        for one in chains:
            if (
                one.first != one.second
                and one.first in roles.above(one.whole)
                and restricted & {*roles.above(one.whole)}
            ):
                self.gaps[one.tag] = "a universal restriction is passed along it only for a few steps"
        bits = [sum({1 << it % _DATA_BIT for it in restricted.intersection(roles.above(role))}) for role in roles.all]
        while wider := [
            (role, bits[one.whole])
            for one in chains
            for role in roles.all
            if bits[one.whole] & ~bits[role] and one.first in roles.above(role)
        ]:
            for role, more in wider:
                bits[role] |= more
        return bits

    def _pack(self) -> None:
        """Each filler that is looked out for gets one goal for each state of its role's automaton."""
        roles, atoms = self.roles, len(self.theory.concepts.shapes)
        moves: list[list[int]] = [[] for _ in roles.all]
        parts: list[Ints] = [np.zeros((4, 0), np.int32)]
        states, count = 1 + len(roles.all), 0
        for role, table in self.fillers.items():
            automaton, links = roles.automaton(role), np.array([*table.values()], np.int32)
            for own, (row, _) in enumerate(automaton):
                for letter, to in row.items():
                    moves[letter] += states + own, 2 * (to - own) + 1
            state, operand, filler, owner = block = np.full((4, len(table), len(automaton)), NONE, np.int32)
            state[:], filler[:, 0] = states + np.arange(len(automaton)), [*table]
            operand[:, [one.accepts for one in automaton]] = links[:, None]
            # A goal goes on from itself, except that the atom "r some C" stands for the goal after one link of r.
            owner[:] = atoms + count + np.arange(owner.size).reshape(owner.shape)
            owner[:, automaton[0].moves[roles.chief[role]]] = links
            owner[:, [not one.moves for one in automaton]] = NONE
            parts.append(block.reshape(4, -1))
            states, count = states + len(automaton), count + owner.size
        columns, by_fact = np.concatenate(parts, axis=1), np.zeros((_BY_FACT, atoms + count), np.int32)
        by_fact[1:3, atoms:], owners = columns[:2], columns[2:]
        goals = (np.nonzero(owners != NONE)[1] - count).astype(np.int32)[_file(owners[owners != NONE], *by_fact[3:5])]

        pairs = self.theory.patterns.pairs
        members, both = np.array([*pairs.values()], np.int32).reshape(-1, 2), np.array([*pairs], np.int32)
        uses = np.bincount(members.ravel())[members]
        rarer, other = np.where(uses[:, :1] <= uses[:, 1:], members, members[:, ::-1]).T
        filed = _file(rarer, by_fact[5], by_fact[6])
        by_fact[0, rarer] |= PAIRED

        # A universal restriction's state is its role plus one, and it looks back over the links of its inverse.
        rows = [
            moves[roles.chief[it]] + [n for upper in roles.above(it ^ 1) for n in (1 + upper, 1)] for it in roles.all
        ]
        flat = np.array([*chain.from_iterable(rows)], np.int32)
        first_move = np.cumsum([0, *(len(row) // 2 for row in rows)], dtype=np.int32)
        rest = goals, other[filed], both[filed], first_move, flat[::2].copy(), flat[1::2].copy()
        self.capacity = atoms
        self.arrays = kernel.Tables(*by_fact, *rest, np.zeros(states, np.int32), np.zeros(1, np.int32))  # type: ignore[call-arg]

    def _make_room(self, atoms: int) -> None:
        if atoms > self.capacity:
            more = atoms - self.capacity + atoms // 16 + 64
            grown = (np.insert(column, self.capacity, np.zeros(more, np.int32)) for column in self.arrays[:_BY_FACT])
            self.arrays, self.capacity = kernel.Tables(*grown, *self.arrays[_BY_FACT:]), self.capacity + more


def _file(owners: Ints, firsts: Ints, lasts: Ints) -> Ints:
    """The order that sorts rows by their owners. Each owner's range in it is written to `firsts` and `lasts`."""
    counts = np.bincount(owners, minlength=len(firsts))
    lasts[:] = counts.cumsum()
    firsts[:] = lasts - counts
    return owners.argsort(kind="stable").astype(np.int32)
