"""What the property axioms and property mappings of one snapshot say, and what they carry back over a link."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from typing import NamedTuple

from pyroaring import BitMap

from curation.logic.concepts import ALL, AT_LEAST, AT_MOST, BOTTOM, SOME, TOP
from curation.logic.theory import Theory

Tags = tuple[int, ...]


class Transfer(NamedTuple):
    """If a link leads to something that is one of `premises`, its start is that premise's `conclusion`."""

    premises: BitMap
    conclusion: Callable[[int], int]
    tags: Callable[[int], Tags]


class Chain(NamedTuple):
    first: int
    second: int
    whole: int
    tag: int


class _Memo(dict[int, int]):
    def __init__(self, compute: Callable[[int], int]) -> None:
        self._compute = compute

    def __missing__(self, key: int) -> int:
        self[key] = self._compute(key)
        return self[key]


class Roles:
    def __init__(self, theory: Theory, active: BitMap, *, deep: bool = True) -> None:
        self.deep = deep
        """If not, a link gives its start only the domain, and the news that it leads to something unsatisfiable."""
        self.key = Roles.key_of(theory, active)
        self._theory, self._concepts = theory, theory.concepts
        self._edges: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        self._disjoint: list[tuple[int, int, int]] = []
        self._chains: list[Chain] = []
        # Mappings go by their IRIs, so that the order in which they were first met decides nothing.
        tags = active & theory.role_tags
        for tag in sorted(tags, key=lambda tag: (theory.is_direction(tag), str(theory.premise(tag)))):
            self._add(tag)
        self.transitive = {whole: tag for first, second, whole, tag in self._chains if first == second == whole}
        self._above: dict[int, dict[int, Tags]] = {}
        self._transfers: dict[int, list[Transfer]] = {}
        self._successors: dict[int, bool] = {}
        self._existentials: defaultdict[int, BitMap] = defaultdict(BitMap)
        self._universals: defaultdict[int, BitMap] = defaultdict(BitMap)
        self._indexed = 0
        self._wanted, self._filler_wanted = self._relevant() if deep else (set(), set())
        self.composes = any(chain.whole in self._wanted and theory.is_heavy(chain.whole) for chain in self._chains)
        """Whether chains of heavy properties give links that some rule could notice, which is much work."""
        self._unfollowed = {role for role in self.transitive if theory.is_heavy(role)}
        self._unusual, self._unusual_seen = BitMap(), 0

    @staticmethod
    def key_of(theory: Theory, active: BitMap) -> Hashable:
        """Snapshots with the same key can share their roles, and one's saturation can be made from the other's."""
        return tuple(active & theory.role_tags), len(theory.patterns.known)

    def above(self, role: int) -> dict[int, Tags]:
        """The role and all that it implies, each with the tags of a shortest proof."""
        if role not in self._above:
            found: dict[int, Tags] = {role: ()}
            queue = [role]
            for lower in queue:
                for upper, tag in self._edges.get(lower, ()):
                    if upper not in found:
                        found[upper] = (*found[lower], tag)
                        queue.append(upper)
            self._above[role] = found
        return self._above[role]

    def unusual(self) -> BitMap:
        """The atoms that call for rules beyond OWL 2 EL.

        Upper ontologies put universals on "part of" for every class. On a heavy transitive property they are left out.
        """
        every, shapes = self._concepts.unusual, self._concepts.shapes
        if self._unusual_seen < len(every):
            new, self._unusual_seen = every[self._unusual_seen :], len(every)
            self._unusual.update(it for it in new if shapes[it][0] != ALL or shapes[it][1] not in self._unfollowed)
        return self._unusual

    def existentials_under(self, role: int) -> BitMap:
        self._index()
        return self._existentials[role]

    def transitive_between(self, lower: int, upper: int) -> Iterator[tuple[int, Tags]]:
        for middle, tags in self.above(lower).items():
            if middle in self.transitive and upper in self.above(middle):
                yield middle, (self.transitive[middle], *tags, *self.above(middle)[upper])

    def composite_but_counted(self) -> Iterator[Tags]:
        """Each reason why a role that is counted or disjoint also follows from a chain, which OWL 2 DL forbids."""
        shapes, with_shape = self._concepts.shapes, self._concepts.with_shape
        counted = {shapes[atom][1] for atom in with_shape[AT_MOST] | with_shape[AT_LEAST]}
        counted.update(role for rule in self._disjoint for role in rule[:2])
        for chain in self._chains:
            for upper, tags in self.above(chain.whole).items():
                if upper in counted or upper ^ 1 in counted:
                    yield tags

    def successor(self, existential: int) -> int:
        """The atom of what the link leads to: its filler, and where it matters the fact of being led to."""
        _, role, filler = self._concepts.shapes[existential]
        if role not in self._successors:
            fillers = self._theory.patterns.fillers
            self._successors[role] = any(TOP in fillers.get(upper, ()) for upper in self.above(role ^ 1))
        if not self._successors[role]:
            return int(filler)
        return self._concepts.conjunction([filler, self._concepts.arrival(role)])

    def transfers(self, role: int) -> list[Transfer]:
        self._index()
        if role not in self._transfers:
            self._transfers[role] = list(self._list_transfers(role))
        return self._transfers[role]

    def _list_transfers(self, role: int) -> Iterator[Transfer]:
        above, shapes = self.above(role), self._concepts.shapes

        def fixed(tags: Tags) -> Callable[[int], Tags]:
            return lambda _: tags

        yield Transfer(BitMap([BOTTOM]), lambda _: BOTTOM, fixed(()))
        for one, other, tag in self._disjoint:
            if one in above and other in above:
                yield Transfer(BitMap([TOP]), lambda _: BOTTOM, fixed((tag, *above[one], *above[other])))
        chains: dict[tuple[int, ...], Chain] = {}  # A transitive property is often stated to be its own chain too.
        for chain in self._chains:
            if chain.first in above and chain.whole in self._wanted and chains.setdefault(chain[:3], chain) is chain:
                yield self._composition(chain, above[chain.first])
        for upper, tags in above.items():
            table = self._theory.patterns.fillers.get(upper, {})
            if premises := BitMap(table if self.deep else table.keys() & {TOP}):
                yield Transfer(premises, table.__getitem__, fixed(tags))
        if self.deep and self._concepts.unusual:
            back = self.above(role ^ 1)
            yield Transfer(self._universals[role ^ 1], lambda atom: shapes[atom][2], lambda atom: back[shapes[atom][1]])

    def _composition(self, chain: Chain, tags: Tags) -> Transfer:
        make, shapes = self._concepts.make, self._concepts.shapes
        keep_filler = chain.whole in self._filler_wanted
        return Transfer(
            self._existentials[chain.second],
            _Memo(lambda atom: make(SOME, chain.whole, shapes[atom][2] if keep_filler else TOP)).__getitem__,
            lambda atom: (chain.tag, *tags, *self.above(shapes[atom][1])[chain.second]),
        )

    def _add(self, tag: int) -> None:
        rules = self._theory.role_rules[tag]
        for lower, upper in rules.roles:
            self._edges[lower].append((upper, tag))
            self._edges[lower ^ 1].append((upper ^ 1, tag))
        for one, other in rules.disjoint_roles:
            self._disjoint += [(one, other, tag), (one ^ 1, other ^ 1, tag)]
        for first, second, whole in rules.chains:
            self._chains.append(Chain(first, second, whole, tag))
            if not self._theory.is_heavy(whole):
                self._chains.append(Chain(second ^ 1, first ^ 1, whole ^ 1, tag))

    def _index(self) -> None:
        """File the restrictions that were made since the last call under the roles that they concern."""
        restrictions = self._concepts.restrictions
        if self._indexed == len(restrictions):
            return
        for atom in restrictions[self._indexed :]:
            operator, role, _ = self._concepts.shapes[atom]
            if operator == SOME:
                for upper in self.above(role):
                    self._existentials[upper].add(atom)
            else:
                for lower in range(2 * len(self._concepts.role_names)):
                    if role in self.above(lower):
                        self._universals[lower].add(atom)
        self._indexed = len(restrictions)

    def _relevant(self) -> tuple[set[int], set[int]]:
        """The roles whose composed links some rule could notice, and those for which it matters where they lead."""
        fillers, shapes = self._theory.patterns.fillers, self._concepts.shapes
        roles = range(2 * len(self._concepts.role_names))

        def under(uppers: set[int]) -> set[int]:
            return {role for role in roles if not uppers.isdisjoint(self.above(role))}

        universal = {shapes[atom][1] for atom in self._concepts.with_shape[ALL]}
        tested = {role for role, table in fillers.items() if set(table) != {TOP}} | universal
        # Where it is cheap, composed links also meet ranges, disjoint properties and universals that look back.
        backwards = under({role ^ 1 for role in tested} | {role for rule in self._disjoint for role in rule[:2]})
        light = {
            whole
            for first, second, whole, _ in self._chains
            if not self._theory.is_heavy(whole) and (whole in backwards or not first == second == whole)
        }
        wanted, with_filler = under(set(fillers) | universal) | under(light), under(tested | light)
        while True:
            sizes = len(wanted), len(with_filler)
            firsts = {chain.first for chain in self._chains if chain.whole in wanted}
            wanted |= under(firsts | {chain.second for chain in self._chains if chain.whole in wanted})
            with_filler |= under(firsts | {chain.second for chain in self._chains if chain.whole in with_filler})
            if sizes == (len(wanted), len(with_filler)):
                return wanted, with_filler
