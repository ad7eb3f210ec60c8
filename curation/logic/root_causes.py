"""Sorts unsatisfiable terms into the few in which a clash arises and the many that only inherit one."""

from collections import defaultdict

from pyroaring import BitMap

from curation.logic import calculus
from curation.logic.concepts import BOTTOM, SOME
from curation.logic.saturation import Saturation
from curation.model.progress import track


class RootCauses:
    """It looks only at stated rules and named subsumers, so the order of earlier edits decides nothing."""

    def __init__(self, saturation: Saturation, terms: BitMap) -> None:
        self._saturation, self._theory = saturation, saturation.theory
        self._below = self._dependants(terms)
        self._placed: set[int] = set()
        self.groups: dict[int, list[int]] = {}
        """Each root with its terms, itself first."""
        named = self._theory.named
        # Classes before properties and individuals, and each from the top down.
        ordered = sorted(terms, key=lambda a: (a not in named, saturation.known[a].intersection_cardinality(named), a))
        self._spread(self._clashing(ordered, terms), terms)
        for atom in ordered:
            if atom not in self._placed:
                self._spread([atom], terms)

    def _clashing(self, ordered: list[int], terms: BitMap) -> list[int]:
        """The terms that hold a stated clash which none of their subsumers holds."""
        saturation, clashes = self._saturation, _stated_clashes(self._saturation)
        roots = BitMap()
        found = []
        for atom in ordered:
            subsumers = saturation.known[atom]
            own = subsumers & clashes
            for root in subsumers & roots:
                own -= saturation.known[root]
            if own and not (atom not in self._theory.named and subsumers.intersect(terms & self._theory.named)):
                roots.add(atom)
                found.append(atom)
        return found

    def _dependants(self, terms: BitMap) -> dict[int, list[int]]:
        saturation, shapes = self._saturation, self._theory.concepts.shapes
        below: defaultdict[int, list[int]] = defaultdict(list)
        queue, seen = list(terms), terms.copy()
        for atom in queue:
            above = [head for head, _ in calculus.stated(self._theory, saturation.active, atom)]
            if shapes[atom][0] == SOME:
                above.append(saturation.roles.successor(atom))
            for other in above:
                if other != BOTTOM and other in saturation.impossible:
                    below[other].append(atom)
                    if other not in seen:
                        seen.add(other)
                        queue.append(other)
        return below

    def _spread(self, roots: list[int], terms: BitMap) -> None:
        """Give each atom to the nearest root, where is-a steps cost nothing and higher roots go first."""
        shapes = self._theory.concepts.shapes
        self.groups.update({root: [root] for root in roots})
        self._placed.update(roots)
        level = [(root, root) for root in roots]
        while level:
            across_links = []
            for start, root in level:
                queue = [start]
                for atom in queue:
                    for other in self._below.get(atom, ()):
                        if other in self._placed:
                            continue
                        self._placed.add(other)
                        if other in terms:
                            self.groups[root].append(other)
                        if shapes[other][0] == SOME:
                            across_links.append((other, root))
                        else:
                            queue.append(other)
            level = across_links


class Distances:
    """How many links lie between an unsatisfiable atom and a clash."""

    def __init__(self, saturation: Saturation) -> None:
        self._saturation = saturation
        self._measured, self._levels, self._found = BitMap(), list[BitMap](), dict[int, int]()

    def __getitem__(self, atom: int) -> int:
        if atom not in self._found:
            if atom not in self._measured:
                self._measure()
            above = self._saturation.known[atom]
            self._found[atom] = next((n for n, level in enumerate(self._levels) if above.intersect(level)), 0)
        return self._found[atom]

    def _measure(self) -> None:
        """Sort the impossible links by how far they lead; the stated clashes come first."""
        saturation, known = self._saturation, self._saturation.known
        self._measured, self._levels = saturation.impossible.copy(), [_stated_clashes(saturation)]
        links = saturation.impossible & saturation.theory.stated_links
        leading: defaultdict[int, list[int]] = defaultdict(list)
        for link in links:
            if (end := saturation.roles.successor(link)) in saturation.impossible:
                leading[end].append(link)
        ends = [end for end in leading if known[end].intersect(self._levels[0]) or not known[end].intersect(links)]
        while ends:
            self._levels.append(level := BitMap(link for end in ends for link in leading.pop(end)))
            ends = [end for end in track(leading, "Tracing clashes") if known[end].intersect(level)]


def _stated_clashes(saturation: Saturation) -> BitMap:
    return BitMap(atom for atom, tag in saturation.theory.clashes if tag in saturation.active) & saturation.impossible
