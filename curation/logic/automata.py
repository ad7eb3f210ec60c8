"""For each property, the smallest automaton that reads backwards the paths of stated links which imply it."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from itertools import count
from typing import NamedTuple

from curation.logic.hierarchy import components

_UNFOLDINGS = 3
_MOST_STATES = 300


class State(NamedTuple):
    moves: dict[int, int]
    """By letter, the next state."""
    accepts: bool


Automaton = list[State]
"""It starts in its first state."""


class _TooLargeError(Exception):
    pass


class Automata:
    """A role here stands for all that are equivalent to it. `below` gives a role's sub-roles, itself included.

    OWL 2 asks for regular chains, since only those have such automata. Where roles are defined by each other, their
    automata are unfolded a few times: they then accept no wrong path, but may miss a long one.
    """

    def __init__(self, below: Callable[[int], Collection[int]], chains: Iterable[tuple[int, int, int]]) -> None:
        self._below = below
        self._chains: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        for first, second, whole in sorted(set(chains)):
            self._chains[whole].append((first, second))
        self._made: dict[int, Automaton] = {}
        self.irregular: set[int] = set()
        """The roles, of those that were asked for and their parts, whose automata may miss a path."""

    def __getitem__(self, role: int) -> Automaton:
        for group in components([] if role in self._made else [role], self._unmade_parts):
            self._made |= {member: [State(dict.fromkeys(self._below(member), 1), False), _END] for member in group}
            self.irregular.update(group if group[1:] else ())
            try:
                for member in sorted(group) * (_UNFOLDINGS if group[1:] else 1):
                    self._made[member] = self._built(member)
            except _TooLargeError:
                self.irregular.update(group)
        return self._made[role]

    def _unmade_parts(self, role: int) -> list[int]:
        parts = {*self._composite_below(role), *(part for chain in self._chains.get(role, ()) for part in chain)}
        return sorted(parts - {role} - self._made.keys())

    def _composite_below(self, role: int) -> list[int]:
        return [lower for lower in self._below(role) if lower in self._chains and lower != role]

    def _built(self, role: int) -> Automaton:
        """By Horrocks and Sattler's construction, with the start 0 and the end 1."""
        lowers, chains = self._composite_below(role), self._chains.get(role, ())
        if not lowers and not chains:
            return self._made[role]
        moves: defaultdict[int, dict[int, int]] = defaultdict(dict, {0: dict.fromkeys(self._below(role), 1)})
        jumps, fresh = defaultdict[int, list[int]](list), count(2)

        def embed(part: int, start: int, end: int) -> None:
            states = [next(fresh) for _ in self._made[part]]
            jumps[start].append(states[0])
            for state, (row, accepts) in zip(states, self._made[part], strict=True):
                moves[state] = {letter: states[to] for letter, to in row.items()}
                jumps[state] += [end] * accepts

        for lower in lowers:
            embed(lower, 0, 1)
        for first, second in chains:
            if first == second == role:
                jumps[1].append(0)
            elif first == role:
                embed(second, 0, 0)
            elif second == role:
                embed(first, 1, 1)
            else:
                embed(second, 0, middle := next(fresh))
                embed(first, middle, 1)
        return _minimal(_deterministic(moves, jumps))


_END = State({}, True)


def _deterministic(moves: dict[int, dict[int, int]], jumps: dict[int, list[int]]) -> Automaton:
    subsets: list[frozenset[int]] = []
    numbers: dict[frozenset[int], int] = {}

    def number(seeds: frozenset[int]) -> int:
        if seeds not in numbers:
            reached = set(seeds)
            for state in (queue := list(seeds)):
                queue += (new := [other for other in jumps[state] if other not in reached])
                reached.update(new)
            if (subset := frozenset(reached)) not in numbers:
                numbers[subset] = len(subsets)
                subsets.append(subset)
            numbers[seeds] = numbers[subset]
        return numbers[seeds]

    number(frozenset([0]))
    states: Automaton = []
    for subset in subsets:
        if len(subsets) > _MOST_STATES:
            raise _TooLargeError
        targets: defaultdict[int, list[int]] = defaultdict(list)
        for state in subset:
            for letter, target in moves[state].items():
                targets[letter].append(target)
        states.append(State({letter: number(frozenset(targets[letter])) for letter in sorted(targets)}, 1 in subset))
    return states


def _minimal(states: Automaton) -> Automaton:
    """Moore's algorithm: split the blocks of states until the members of each move alike."""
    block, blocks = [int(state.accepts) for state in states], 0
    while len(set(block)) > blocks:
        blocks, names = len(set(block)), dict[tuple[int, ...], int]()
        keys = [(block[own], *row, *[block[to] for to in row.values()]) for own, (row, _) in enumerate(states)]
        block = [names.setdefault(key, len(names)) for key in keys]
    merged = dict(zip(block, states, strict=True))
    return [State({letter: block[to] for letter, to in row.items()}, accepts) for row, accepts in merged.values()]
