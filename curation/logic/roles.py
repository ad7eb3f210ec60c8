"""What the property axioms and property mappings of one snapshot say."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from pyroaring import BitMap

from curation.logic.automata import Automata, Automaton
from curation.logic.concepts import AT_LEAST, AT_MOST
from curation.logic.theory import Theory
from curation.logic.translation import EMPTY_ROLES, UNIVERSAL_ROLES, Key

Tags = tuple[int, ...]

_LONGEST_PATH_PARSED = 24


class Chain(NamedTuple):
    first: int
    second: int
    whole: int
    tag: int


class Roles:
    def __init__(self, theory: Theory, active: BitMap) -> None:
        self._theory, self._concepts = theory, theory.concepts
        self._edges: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        self._disjoint: list[tuple[int, int, int]] = []
        self.chains: list[Chain] = []
        self.keys: list[tuple[Key, int]] = []
        """Each with its tag."""
        # Mappings go by their IRIs, so that the order in which they were first met decides nothing.
        tags = active & theory.role_tags
        for tag in [*(tags - theory.direction_tags), *sorted(tags & theory.direction_tags, key=theory.premise)]:
            self._add(tag)
        self.all = range(2 * len(self._concepts.role_names))
        self._above = list(map(self._reach, self.all))
        self.chief = [min(it for it in above if role in self._above[it]) for role, above in enumerate(self._above)]
        """For each role, the one that stands for all that are equivalent to it."""
        self._below: defaultdict[int, list[int]] = defaultdict(list)
        for role in sorted(set(self.chief)):
            for upper in self._above[role]:
                self._below[upper].append(role)
        chief = self.chief
        self._automata = Automata(
            self._below.__getitem__, ((chief[a], chief[b], chief[c]) for a, b, c, _ in self.chains)
        )
        self._paths: dict[tuple[int, ...], dict[int, Tags]] = {}

    def above(self, role: int) -> dict[int, Tags]:
        """The role and all that it implies, each with the tags of a shortest proof."""
        return self._above[role]

    def automaton(self, role: int) -> Automaton:
        """Its letters are chiefs."""
        return self._automata[self.chief[role]]

    def is_regular(self, chain: Chain) -> bool:
        """If not, it is followed only for some steps."""
        return bool(self.automaton(chain.whole)) and self.chief[chain.whole] not in self._automata.irregular

    @cached_property
    def universal(self) -> dict[int, Tags]:
        """The roles that link everything to everything."""
        top = self._concepts.roles.get(UNIVERSAL_ROLES[0])
        return {} if top is None else self.above(top) | self.above(top ^ 1)

    def why_empty(self, role: int) -> Tags | None:
        """Why there can be no link of this role, if that is so."""
        above, names = self.above(role), self._concepts.role_names
        empty = [tags for upper, tags in above.items() if names[upper // 2] in EMPTY_ROLES]
        both = [(tag, *above[one], *above[other]) for one, other, tag in self._disjoint if above.keys() >= {one, other}]
        return min(empty + both, key=len, default=None)

    def why_implied(self, path: tuple[int, ...], role: int) -> Tags:
        """The statements by which links of the roles in `path`, one after the other, make a link of `role`."""
        if len(path) <= _LONGEST_PATH_PARSED:
            return self._implied(path)[role]
        known, tags, size = set(path), set[int](), -1
        while size < (size := len(known) + len(tags)):
            chains = [chain for chain in self.chains if chain.first in known and chain.second in known]
            edges = [edge for lower in known for edge in self._edges.get(lower, ())]
            known.update((chain.whole for chain in chains), (upper for upper, _ in edges))
            tags.update((chain.tag for chain in chains), (tag for _, tag in edges))
        return tuple(sorted(tags))

    def composite_but_counted(self) -> Iterator[Tags]:
        """Each reason why a role that is counted or disjoint also follows from a chain, which OWL 2 DL forbids."""
        shapes, with_shape = self._concepts.shapes, self._concepts.with_shape
        counted = {shapes[atom][1] for atom in with_shape[AT_MOST] + with_shape[AT_LEAST]}
        counted.update(role for rule in self._disjoint for role in rule[:2])
        for chain in self.chains:
            for upper, tags in self.above(chain.whole).items():
                if upper in counted or upper ^ 1 in counted:
                    yield tags

    def _implied(self, path: tuple[int, ...]) -> dict[int, Tags]:
        """Each role that the path implies, with the fewest tags that were found for it."""
        if len(path) == 1:
            return self.above(path[0])
        if path not in self._paths:
            found: dict[int, Tags] = {}
            for cut in range(1, len(path)):
                left, right = self._implied(path[:cut]), self._implied(path[cut:])
                for first, second, whole, tag in self.chains if left and right else ():
                    for upper, tags in self.above(whole).items() if first in left and second in right else ():
                        used = tuple(dict.fromkeys((*left[first], *right[second], tag, *tags)))
                        found[upper] = min(found.get(upper, used), used, key=len)
            self._paths[path] = found
        return self._paths[path]

    def _reach(self, role: int) -> dict[int, Tags]:
        found: dict[int, Tags] = {role: ()}
        for lower in (queue := [role]):
            for upper, tag in self._edges.get(lower, ()):
                if upper not in found:
                    found[upper] = (*found[lower], tag)
                    queue.append(upper)
        return found

    def _add(self, tag: int) -> None:
        rules = self._theory.role_rules[tag]
        self.keys += [(rules.key, tag)] if rules.key else []
        for lower, upper in rules.roles:
            self._edges[lower].append((upper, tag))
            self._edges[lower ^ 1].append((upper ^ 1, tag))
        for one, other in rules.disjoint_roles:
            self._disjoint += [(one, other, tag), (one ^ 1, other ^ 1, tag)]
        for first, second, whole in rules.chains:
            self.chains.append(Chain(first, second, whole, tag))
            if not self._theory.is_heavy(whole):
                self.chains.append(Chain(second ^ 1, first ^ 1, whole ^ 1, tag))
