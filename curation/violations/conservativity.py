"""The deductive difference: subsumptions within one ontology that hold only with the mappings.

There can be millions, so they are shared out among root causes. One snapshot's difference is worked out from another's,
by looking only at the classes whose subsumers have changed, and at those below them.
"""

from collections import Counter
from copy import copy
from itertools import compress
from typing import Self

from pyroaring import BitMap

from curation.logic import BOTTOM, Reasoner
from curation.model.ontologies import SIDES
from curation.model.progress import track
from curation.violations.consequence import Found, Terms

_Cause = tuple[bool, Terms]
"""Whether it is a group of classes that have become equal; and those, or a subclass and a superclass."""


class Difference:
    """What the classes of one ontology gain over `before`, in which they have the same atoms. At first, nothing.

    With `merging`, all that a class gains from those that have become equal to it is one cause. With `subjects`, only
    their gains count.
    """

    def __init__(self, before: Reasoner, side: int, *, merging: bool = False, subjects: BitMap | None = None) -> None:
        self.before, self._own, self._merging = before, before.theory.classes[side], merging
        self._side = SIDES[side == len(before.theory.ontologies) - 1]
        self._subjects = self._own if subjects is None else subjects
        self._among = self._own | BitMap([BOTTOM])
        self._checksums = before.checksums(self._own, self._among)
        self._known_before: dict[int, BitMap] = {}
        self._now: dict[int, BitMap] = {}
        """The superclasses of each satisfiable class that has gained one."""
        self._shares: dict[int, list[tuple[_Cause, BitMap]]] = {}
        """For each class at which new subsumptions arise: their causes, with the superclasses that each gives."""
        self._credits: dict[int, list[tuple[_Cause, int]]] = {}
        """For each class: how many of its new subsumptions each cause stands for."""
        self.subsumptions = Found()
        """The new subsumptions that follow from no other, each with how many it stands for, itself included."""
        self.equivalences = Found()

    def __len__(self) -> int:
        return sum(count for found in (self.subsumptions, self.equivalences) for _, count in found.values())

    def roots(self) -> list[tuple[Terms, int]]:
        """`subsumptions`, the highest first."""
        subjects = sorted(self._shares, key=self._depth)
        return [(terms, self.subsumptions[terms][1]) for atom in subjects for (_, terms), _ in self._shares[atom]]

    def pairs(self) -> list[Terms]:
        """Every new subsumption."""
        iri, gainers = self.before.theory.iri, sorted(self._credits)
        return [(iri(sub), iri(sup)) for sub in gainers for sup in self._now[sub] - self._before(sub)]

    def of(self, reasoner: Reasoner) -> Self:
        """The difference that this snapshot makes."""
        new = copy(self)
        new._checksums = reasoner.checksums(self._own, self._among)
        if differing := BitMap(compress(self._own, (new._checksums != self._checksums).tolist())):
            new._now, new._shares, new._credits = self._now.copy(), self._shares.copy(), self._credits.copy()
            new.subsumptions, new.equivalences = self.subsumptions.copy(), self.equivalences.copy()
            new._compare(reasoner, differing)
            below = BitMap(atom for atom, above in new._now.items() if above.intersect(differing))
            new._share_out((differing | below) & self._subjects)
        return new

    def _compare(self, reasoner: Reasoner, atoms: BitMap) -> None:
        unknown = BitMap(atom for atom in atoms if atom not in self._known_before)
        self._known_before.update(self.before.subsumers_among(unknown, self._own))
        for atom, above in track(reasoner.subsumers_among(atoms, self._among), "Comparing hierarchies", len(atoms)):
            if BOTTOM in above or above <= self._known_before[atom]:
                self._now.pop(atom, None)
            else:
                self._now[atom] = above

    def _share_out(self, atoms: BitMap) -> None:
        """A class first credits the causes that arise above it. What is left arises at the class itself."""
        more, groups = Counter[_Cause](), dict[int, tuple[_Cause, BitMap]]()
        for atom in atoms:
            self._shares.pop(atom, None)
            for cause, number in self._credits.pop(atom, ()):
                more[cause] -= number
        sharing = BitMap(self._shares)
        for atom in track(sorted(filter(self._now.__contains__, atoms), key=self._depth), "Finding root causes"):
            left, credits = self._now[atom] - self._before(atom), list[tuple[_Cause, int]]()
            for ancestor in sharing & self._before(atom):
                for cause, share in self._shares[ancestor]:
                    if inherited := left.intersection_cardinality(share):
                        credits.append((cause, inherited))
                        left -= share
            if left:
                self._shares[atom] = self._arising(atom, left, groups)
                sharing.add(atom)
                credits += [(cause, len(share)) for cause, share in self._shares[atom]]
            self._credits[atom] = credits
            for cause, number in credits:
                more[cause] += number
        for (is_group, terms), number in more.items():
            counts = self.equivalences if is_group else self.subsumptions
            if total := counts.pop(terms, (None, 0))[1] + number:
                counts[terms] = self._side, total

    def _arising(
        self, atom: int, left: BitMap, groups: dict[int, tuple[_Cause, BitMap]]
    ) -> list[tuple[_Cause, BitMap]]:
        iri, above, shares = self.before.theory.iri, self._above, []
        if self._merging and any(atom in above(sup) for sup in left):
            if atom not in groups:
                equal = BitMap(sup for sup in above(atom) if atom in above(sup))
                had = BitMap().union(*map(self._before, equal))
                groups |= dict.fromkeys(equal, ((True, tuple(map(iri, equal))), had))
            shares.append((groups[atom][0], left & groups[atom][1]))
            left = left - groups[atom][1]
        for sup in sorted(left, key=lambda sup: (-len(above(sup)), -len(self._before(sup)), sup)):
            if sup in left:
                # Two classes that have become equal would each blame the other for all that is new above them.
                share = left & (self._before(sup) if atom in above(sup) else above(sup))
                shares.append(((False, (iri(atom), iri(sup))), share))
                left = left - share
        return shares

    def _above(self, atom: int) -> BitMap:
        return self._now.get(atom) or self._before(atom)

    def _before(self, atom: int) -> BitMap:
        if atom not in self._known_before:
            self._known_before[atom] = self.before.subsumers(atom) & self._own
        return self._known_before[atom]

    def _depth(self, atom: int) -> tuple[int, int]:
        return len(self._before(atom)), atom
