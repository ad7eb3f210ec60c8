"""A tableau for SHIQ, which looks for a model of some concepts and else says which axioms rule one out.

The Horn reasoner proves that something follows; only a model proves that it does not. Every fact carries a bit mask
of why it holds: the axioms' bits, and above them one bit for each open guess. A clash goes back to the latest guess in
its mask. All state is in dictionaries that only grow, so going back is deleting the keys added since.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import combinations
from typing import Any

from curation.logic.concepts import ALL, AND, AT_LEAST, AT_MOST, BOTTOM, OR, TOP, Shape
from curation.logic.tableau_rules import Rules
from curation.model.errors import LimitError
from curation.model.progress import Stage

Option = Callable[[int], None]


@dataclass(eq=False, slots=True)
class _Node:
    parent: "_Node | None"
    is_value: bool = False
    label: dict[int, int] = field(default_factory=dict)
    edge: dict[int, int] = field(default_factory=dict)
    """The roles that lead here from the parent."""
    children: "dict[_Node, int]" = field(default_factory=dict)
    distinct: "dict[_Node, int]" = field(default_factory=dict)


@dataclass(slots=True)
class _Guess:
    trail_length: int
    options: list[Option]
    why: int
    """Why one of the options must hold, and why those tried do not."""


class _ClashError(Exception):
    def __init__(self, why: int) -> None:
        self.why = why


class Tableau:
    """`bits` is how many bits the rules' axioms take. All searches together may record `budget` facts."""

    def __init__(self, rules: Rules, bits: int, budget: int, stage: Stage) -> None:
        self.rules, self.budget, self._bits, self._stage = rules, budget, bits, stage

    def search(self, concepts: Iterable[int], ignored: int = 0) -> list[set[int]] | int:
        """What holds of each thing in a model, the first being in `concepts`; or the bits of axioms that allow none."""
        self._ignored = ignored
        self._trail: list[tuple[dict[Any, int], Any]] = []
        self._nodes: dict[_Node, int] = {}
        self._merged: dict[_Node, int] = {}
        self._queue: list[tuple[_Node, int, int]] = []
        self._guesses: list[_Guess] = []
        self._roles_above = cache(partial(self.rules.roles_above, ignored=ignored))
        root = self._new_node(None, 0)
        self._queue += [(root, concept, 0) for concept in concepts]
        resume: Callable[[], None] = self._propagate
        while True:
            try:
                resume()
                while self._guess() or self._grow():
                    pass
                return [set(node.label) for node in self._unblocked() if not node.is_value]
            except _ClashError as clash:
                if not clash.why >> self._bits:
                    return clash.why
                resume = partial(self._go_back, clash.why)

    def _go_back(self, why: int) -> None:
        del self._guesses[why.bit_length() - self._bits :]
        guess = self._guesses[-1]
        guess.why |= why ^ (1 << why.bit_length() - 1)
        while len(self._trail) > guess.trail_length:
            facts, key = self._trail.pop()
            del facts[key]
        self._queue.clear()
        self._try_next()

    def _branch(self, options: list[Option], why: int) -> None:
        if not options:
            raise _ClashError(why)
        self._guesses.append(_Guess(len(self._trail), options, why))
        self._try_next()

    def _try_next(self) -> None:
        guess = self._guesses[-1]
        option = guess.options.pop(0)
        # The last option is no guess: it holds because the others failed.
        option(1 << self._bits + len(self._guesses) - 1 if guess.options else self._guesses.pop().why)
        self._propagate()

    def _record(self, facts: dict[Any, int], key: Any, why: int) -> bool:
        if key in facts:
            return False
        facts[key] = why
        self._trail.append((facts, key))
        self.budget -= 1
        if not self.budget % 1000:
            self._stage.advance(1000)
        if self.budget < 0:
            raise LimitError("The search for models ran out of steps.")
        return True

    def _tell(self, node: _Node, concept: int, why: int) -> None:
        self._queue.append((node, concept, why))

    def _apply(self, node: _Node, rules: Iterable[tuple[int, int]], why: int) -> None:
        self._queue += [(node, concept, why | bit) for concept, bit in rules if not bit & self._ignored]

    def _propagate(self) -> None:
        rules = self.rules
        while self._queue:
            node, number, why = self._queue.pop()
            if number == BOTTOM:
                raise _ClashError(why)
            if not self._record(node.label, number, why):
                continue
            if (opposite := node.label.get(rules.negation(number))) is not None:
                raise _ClashError(why | opposite)
            self._apply(node, rules.of_name.get(number, ()), why)
            if (shape := rules.shapes[number])[0] == AND:
                self._queue += [(node, part, why) for part in shape[1:]]
            elif shape[0] == ALL:
                self._spread(node, shape, why)

    def _spread(self, node: _Node, universal: Shape, why: int) -> None:
        _, role, filler = universal
        for other, linked in self._neighbours(node, role):
            self._tell(other, filler, why | linked)
        for lower, bit in self.rules.transitive:
            if not bit & self._ignored and (below := self._roles_above(lower).get(role)) is not None:
                for other, linked in self._neighbours(node, lower):
                    self._tell(other, self.rules.only(lower, filler), why | linked | below | bit)

    def _neighbours(self, node: _Node, role: int) -> list[tuple[_Node, int]]:
        """The parent first, then the children from the oldest."""
        found = [(node.parent, node.edge[role ^ 1])] if node.parent and role ^ 1 in node.edge else []
        return found + [(it, it.edge[role]) for it in node.children if role in it.edge and it not in self._merged]

    def _new_node(self, parent: _Node | None, why: int, is_value: bool = False) -> _Node:
        node = _Node(parent, is_value, {TOP: 0})
        self._record(self._nodes, node, why)
        if parent:
            self._record(parent.children, node, why)
        if not is_value:
            self._apply(node, self.rules.everywhere, why)
        return node

    def _link(self, child: _Node, role: int, why: int) -> None:
        assert child.parent
        for upper, reason in self._roles_above(role).items():
            if self._record(child.edge, upper, why | reason):
                self._apply(child.parent, self.rules.domains.get(upper, ()), why | reason)
                self._apply(child, self.rules.domains.get(upper ^ 1, ()), why | reason)
                for other, bit in self.rules.disjoint_roles.get(upper, ()):
                    if other in child.edge and not bit & self._ignored:
                        raise _ClashError(why | reason | bit | child.edge[other])
        for node in (child.parent, child):
            for concept, reason in self._facts(node, ALL):
                self._spread(node, concept, reason)

    def _facts(self, node: _Node, *operators: str) -> list[tuple[Shape, int]]:
        shapes = self.rules.shapes
        return [(shapes[atom], why) for atom, why in node.label.items() if shapes[atom][0] in operators]

    def _guess(self) -> bool:
        """Settle the unions and upper bounds. True if there was anything to settle."""
        before = len(self._trail)
        for node in list(self._nodes):
            for concept, why in self._facts(node, OR, AT_MOST):
                if node not in self._merged:
                    (self._choose if concept[0] == OR else self._limit)(node, concept, why)
        return len(self._trail) != before

    def _choose(self, node: _Node, union: Shape, why: int) -> None:
        if any(part in node.label for part in union[1:]):
            return
        options: list[Option] = []
        for part in union[1:]:
            if (opposite := node.label.get(self.rules.negation(part))) is None:
                options.append(partial(self._tell, node, part))
            else:
                why |= opposite
        self._branch(options, why)

    def _limit(self, node: _Node, bound: Shape, why: int) -> None:
        _, role, filler, most = bound
        opposite, counted = self.rules.negation(filler), []
        for other, linked in self._neighbours(node, role):
            if filler in other.label:
                counted.append((other, linked | other.label[filler]))
            elif opposite not in other.label:
                return self._branch([partial(self._tell, other, part) for part in (opposite, filler)], 0)
        if len(counted) <= most:
            return None
        options: list[Option] = []
        for (older, one), (younger, another) in combinations(counted[: most + 1], 2):
            why |= one | another | younger.distinct.get(older, 0)
            if older not in younger.distinct:
                options.append(partial(self._merge, node, younger, older))
        return self._branch(options, why)

    def _merge(self, node: _Node, child: _Node, into: _Node, why: int) -> None:
        for gone in (subtree := [child]):
            self._record(self._merged, gone, why)
            subtree += gone.children
        self._queue += [(into, concept, reason | why) for concept, reason in child.label.items()]
        for other, reason in list(child.distinct.items()):
            self._separate(into, other, reason | why)
        for role, reason in list(child.edge.items()):
            self._link(*((node, role ^ 1) if into is node.parent else (into, role)), reason | why)

    def _separate(self, one: _Node, other: _Node, why: int) -> None:
        self._record(one.distinct, other, why)
        self._record(other.distinct, one, why)

    def _unblocked(self) -> Iterator[_Node]:
        """A node that looks like an earlier one, and whose parent does too, needs no successors of its own."""
        seen, free = set(), set()
        for node in self._nodes:
            if node in self._merged or (node.parent and node.parent not in free):
                continue
            look = frozenset(node.label), frozenset(node.edge), frozenset(node.parent.label if node.parent else ())
            if look not in seen:
                seen.add(look)
                free.add(node)
                yield node

    def _grow(self) -> bool:
        """Give the unblocked nodes the successors that they call for. True if any was missing."""
        before = len(self._trail)
        for node in list(self._unblocked()):
            for (_, role, filler, least), why in self._facts(node, AT_LEAST):
                if self._is_met(node, role, filler, least):
                    continue
                made: list[_Node] = []
                for _ in range(least):
                    child = self._new_node(node, why, role in self.rules.data_roles)
                    for sibling in made:
                        self._separate(child, sibling, why)
                    made.append(child)
                    self._tell(child, filler, why)
                    self._link(child, role, why)
                self._propagate()
        return len(self._trail) != before

    def _is_met(self, node: _Node, role: int, filler: int, least: int) -> bool:
        fitting = [other for other, _ in self._neighbours(node, role) if filler in other.label]
        groups = combinations(fitting, least)
        return any(all(one in other.distinct for one, other in combinations(group, 2)) for group in groups)
