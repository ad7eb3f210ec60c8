"""The deductive difference: subsumptions within one ontology that hold only with the mappings.

There can be millions, so they are kept as one bitmap for each class that gains any. A snapshot's difference is worked
out from that of the latest snapshot of the same pair, by looking only at the classes that differ between the two.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple
from weakref import WeakKeyDictionary

from pyroaring import BitMap

from curation.logic import BOTTOM, Reasoner
from curation.model import Alignment
from curation.model.progress import track
from curation.violations.kinds import ViolationKind
from curation.violations.violation import Violation

SIDES = ("source", "target")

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
    reasoner.classify(atoms)
    for atom in track(atoms, "Comparing hierarchies"):
        above = reasoner.subsumers(atom)
        if BOTTOM not in above and (new := (above - before(atom)) & own):
            found[atom] = new
        else:
            found.pop(atom, None)
    return found


def count(reasoner: Reasoner) -> dict[str, int]:
    """The number of new subsumptions between satisfiable classes of the "source", and of the "target"."""
    return {name: sum(map(len, gains(reasoner, side).values())) for side, name in enumerate(SIDES)}


def roots(found: Gains, now: Subsumers, before: Subsumers) -> list[Root]:
    """Share out the new subsumptions among their root causes, the highest first."""
    shares: dict[int, list[tuple[int, BitMap]]] = {}
    subjects, counts = BitMap(), Counter[tuple[int, int]]()
    for atom in track(sorted(found, key=lambda atom: (len(before(atom)), atom)), "Finding root causes"):
        left = found[atom]
        for ancestor in subjects & before(atom):
            for sup, share in shares[ancestor]:
                if inherited := left.intersection_cardinality(share):
                    counts[ancestor, sup] += inherited
                    left = left - share
        for sup in sorted(left, key=lambda sup: (-len(now(sup)), -len(before(sup)), sup)):
            if sup in left:
                # Two classes that have become equal would each blame the other for all that is new above them.
                share = left & (before(sup) if atom in now(sup) else now(sup))
                shares.setdefault(atom, []).append((sup, share))
                subjects.add(atom)
                counts[atom, sup] = len(share)
                left = left - share
    return [Root(*pair, pairs) for pair, pairs in counts.items()]


def find(alignment: Alignment, reasoner: Reasoner) -> Iterator[Violation]:
    """The new subsumptions and new equivalences, as root causes whose counts add up to `count`."""
    found: dict[str, Violation] = {}
    for side in range(len(SIDES)):
        causes = roots(gains(reasoner, side), reasoner.subsumers, reasoner.baseline.subsumers)
        for violation in _violations(alignment, reasoner, side, causes):
            # Classes that both ontologies have would be reported twice.
            found.setdefault(violation.key, violation)
    return iter(found.values())


def _violations(alignment: Alignment, reasoner: Reasoner, side: int, causes: Iterable[Root]) -> Iterator[Violation]:
    theory, now = reasoner.theory, reasoner.subsumers
    counts = Counter[tuple[str, tuple[int, ...]]]()
    for sub, sup, pairs in causes:
        if sub in now(sup):
            equal = tuple(atom for atom in now(sub) & theory.classes[side] if sub in now(atom))
            counts[ViolationKind.NEW_EQUIVALENCE, equal] += pairs
        else:
            counts[ViolationKind.NEW_SUBSUMPTION, (sub, sup)] += pairs
    for (kind, atoms), pairs in counts.items():
        yield Violation(kind, alignment, reasoner, tuple(map(theory.iri, atoms)), side=SIDES[side], count=pairs)
