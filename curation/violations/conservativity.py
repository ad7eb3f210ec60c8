"""The deductive difference: subsumptions within one ontology that hold only with the mappings.

There can be millions, so they are kept as one bitmap for each class that gains any. A snapshot's difference is worked
out from that of the latest snapshot of the same pair, by looking only at the classes that differ between the two.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

from pyroaring import BitMap

from curation.logic import BOTTOM, Reasoner
from curation.model import Alignment
from curation.model.ontologies import SIDES
from curation.model.progress import track
from curation.violations.kinds import ViolationKind
from curation.violations.violation import Violation

Subsumers = Callable[[int], BitMap]
Gains = dict[int, BitMap]
"""For each satisfiable class that has any, its new superclasses in its own ontology."""

_known: WeakKeyDictionary[Reasoner, dict[int, Gains]] = WeakKeyDictionary()


class Root(NamedTuple):
    """A new subsumption that follows from no other, and how many it stands for, itself included."""

    sub: int
    sup: int
    pairs: int


def gains(reasoner: Reasoner, side: int) -> Gains:
    known = _known.setdefault(reasoner, {})
    if side not in known:
        earlier, found = reasoner.baseline, {}
        for other, its in list(_known.items()):
            if side in its and other.baseline is reasoner.baseline:
                earlier, found = other, its[side]
        own = reasoner.theory.classes[side]
        known[side] = updated(found, own & reasoner.differing(earlier), own, reasoner, reasoner.baseline.subsumers)
    return known[side]


def updated(found: Gains, atoms: BitMap, own: BitMap, reasoner: Reasoner, before: Subsumers) -> Gains:
    """`found`, with the gains of `atoms` among `own` worked out again."""
    found = found.copy()
    reasoner.classify()
    for atom in track(atoms, "Comparing hierarchies"):
        above = reasoner.subsumers(atom)
        if BOTTOM not in above and (new := (above - before(atom)) & own):
            found[atom] = new
        else:
            found.pop(atom, None)
    return found


def count(reasoner: Reasoner, names: Sequence[str] = SIDES) -> dict[str, int]:
    """The number of new subsumptions between satisfiable classes of each ontology."""
    return {name: sum(map(len, gains(reasoner, side).values())) for side, name in enumerate(names)}


def roots(found: Gains, now: Subsumers, before: Subsumers, equals: "_Equals | None" = None) -> list[Root]:
    """Share out the new subsumptions among their root causes, the highest first.

    With `equals`, all that a class gains from those that have become equal to it is one cause.
    """
    shares: dict[int, list[tuple[int, BitMap]]] = {}
    subjects, counts = BitMap(), Counter[tuple[int, int]]()
    for atom in track(sorted(found, key=lambda atom: (len(before(atom)), atom)), "Finding root causes"):
        left = found[atom]
        for ancestor in subjects & before(atom):
            for sup, share in shares[ancestor]:
                if inherited := left.intersection_cardinality(share):
                    counts[ancestor, sup] += inherited
                    left = left - share
        own = []
        if equals and (same := left & equals.of(atom)):
            own.append((same.min(), left & equals.above(atom)))
            left = left - own[0][1]
        for sup in sorted(left, key=lambda sup: (-len(now(sup)), -len(before(sup)), sup)):
            if sup in left:
                # Two classes that have become equal would each blame the other for all that is new above them.
                own.append((sup, left & (before(sup) if atom in now(sup) else now(sup))))
                left = left - own[-1][1]
        if own:
            shares[atom] = own
            subjects.add(atom)
            counts.update({(atom, sup): len(share) for sup, share in own})
    return [Root(*pair, pairs) for pair, pairs in counts.items()]


class _Equals:
    """The classes of one ontology that are equal with the mappings, found without comparing them in pairs."""

    def __init__(self, found: Gains, own: BitMap, now: Subsumers, before: Subsumers) -> None:
        self._now, self._before, self._above = now, before, dict[int, BitMap]()
        self._by_size: defaultdict[int, BitMap] = defaultdict(BitMap)
        for atom in own & BitMap().union(*map(now, found)):
            self._by_size[len(now(atom))].add(atom)

    def of(self, atom: int) -> BitMap:
        """A subsumer with as many subsumers has the same ones."""
        return self._now(atom) & self._by_size[len(self._now(atom))]

    def above(self, atom: int) -> BitMap:
        """All that was above any of them without the mappings."""
        equal = self.of(atom)
        if equal.min() not in self._above:
            self._above[equal.min()] = BitMap().union(*map(self._before, equal))
        return self._above[equal.min()]


def find(alignment: Alignment, reasoner: Reasoner) -> Iterator[Violation]:
    """The new subsumptions and new equivalences, as root causes whose counts add up to `count`."""
    found: dict[str, Violation] = {}
    theory, now, before = reasoner.theory, reasoner.subsumers, reasoner.baseline.subsumers
    for side in range(len(alignment.ontologies)):
        gained, counts = gains(reasoner, side), Counter[tuple[int, ...]]()
        equals = _Equals(gained, theory.classes[side], now, before)
        for sub, sup, pairs in roots(gained, now, before, equals):
            counts[(equals.of(sub).min(),) if sub in now(sup) else (sub, sup)] += pairs
        for atoms, pairs in counts.items():
            kind = ViolationKind.NEW_SUBSUMPTION if atoms[1:] else ViolationKind.NEW_EQUIVALENCE
            terms = tuple(map(theory.iri, atoms if atoms[1:] else equals.of(atoms[0])))
            suffering = SIDES[side == len(theory.ontologies) - 1]
            violation = Violation(kind, alignment, reasoner, terms, side=suffering, count=pairs)
            # Classes that both ontologies have would be reported twice.
            found.setdefault(violation.key, violation)
    return iter(found.values())
