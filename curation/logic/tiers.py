"""Two saturations of one snapshot: an outline of the hierarchy, domains and ranges, and the full one.

Property chains make nine tenths of the facts of an ontology like Uberon, and more once wrong mappings have merged its
branches. Yet the outline shows most clashes, and nothing more need be known of a class that is unsatisfiable. So the
outline is asked first, and the full saturation only about what the outline finds satisfiable.
"""

from functools import cached_property
from itertools import compress, count
from operator import is_not

from pyroaring import BitMap

from curation.logic.concepts import BOTTOM
from curation.logic.retraction import retract
from curation.logic.roles import Roles
from curation.logic.saturation import NONE, Saturation
from curation.logic.theory import Theory


class Tiers:
    """Where chains do not matter, or the theory is small, the outline is the full saturation."""

    def __init__(self, outline: Saturation, earlier: Saturation | None, floor: "Tiers | None") -> None:
        """`earlier` is the full saturation of some other snapshot with the same property axioms, if there are two."""
        self.outline, self.theory, self.active = outline, outline.theory, outline.active
        self._earlier, self._floor = earlier, floor or self
        self._patterns = len(self.theory.patterns.known)

    @staticmethod
    def unworked(theory: Theory, active: BitMap, floor: "Tiers | None" = None) -> "Tiers":
        """`floor` has the two ontologies alone."""
        full = Saturation(theory, active, Roles(theory, active))
        if theory.thorough or not full.roles.composes:
            return Tiers(full, None, floor)
        return Tiers(Saturation(theory, active, Roles(theory, active, deep=False)), full, floor)

    def afresh(self) -> "Tiers":
        earlier = self._earlier and Saturation(self.theory, self.active, self._earlier.roles)
        return Tiers(Saturation(self.theory, self.active, self.outline.roles), earlier, self._floor)

    def changed(self, active: BitMap) -> "Tiers":
        """The outline is brought up to date now, and the full saturation only if it is needed."""
        theory, switched = self.theory, active ^ self.active
        if self._patterns != len(theory.patterns.known) or any(tag in switched for tag in theory.role_rules):
            return Tiers.unworked(theory, active, self._floor)
        return Tiers(_updated(self.outline, active, self._floor.outline), self._earlier, self._floor)

    @cached_property
    def full(self) -> Saturation:
        with self.theory.lock:
            earlier = self._earlier
            if earlier is None:
                return self.outline
            if earlier.active != self.active:
                self._earlier = earlier = _updated(earlier, self.active, self._floor.full, self.outline)
            return earlier

    def subsumers(self, atom: int) -> BitMap:
        """All of them for a satisfiable atom. For another, BOTTOM and some more."""
        found = self.outline.subsumers(atom)
        return found if self._earlier is None or BOTTOM in found else self.full.subsumers(atom)

    def showing(self, atom: int, subsumer: int) -> Saturation:
        """The simpler saturation that holds a fact."""
        return self.outline if self._earlier is None or subsumer in self.outline.subsumers(atom) else self.full

    def impossible(self, atoms: BitMap) -> BitMap:
        """The unsatisfiable ones. The subsumers of all are worked out on the way."""
        self.outline.complete(atoms)
        found = atoms & self.outline.impossible
        if self._earlier is not None and (rest := atoms - found):
            self.full.complete(rest)
            found |= rest & self.full.impossible
        return found

    def differing(self, other: "Tiers", atoms: BitMap) -> BitMap:
        """Those of `atoms` whose subsumers are not the same in the two."""
        self.impossible(atoms)
        other.impossible(atoms)
        suspects = BitMap()
        for ours, theirs in {(self.outline, other.outline), (self.full, other.full)}:
            suspects.update(compress(count(), map(is_not, ours.known, theirs.known)))
        return BitMap(atom for atom in suspects & atoms if self.subsumers(atom) != other.subsumers(atom))


def _updated(old: Saturation, active: BitMap, floor: Saturation, outline: Saturation | None = None) -> Saturation:
    """`old` under other class rules, less the atoms that those make unsatisfiable in `outline`."""
    theory = old.theory
    if len(active ^ old.active) > 50 + len(old.done) // 20:  # Starting afresh is then quicker.
        return Saturation(theory, active, old.roles)

    def rules(tags: BitMap) -> list[tuple[int, int]]:
        return [rule for tag in tags for rule in theory.rules(tag).classes]

    new, added, removed = old.fork(old.active & active), active - old.active, old.active - active
    if outline is not None and added:
        outline.complete(old.done & theory.named)
        new.forget(_with_dependants(old, (outline.impossible & old.done) - old.impossible))
    if removed:
        retract(new, rules(removed), floor if floor.active <= active else None)
    new.active = active
    new.extend(rules(added))
    return new


def _with_dependants(saturation: Saturation, atoms: BitMap) -> BitMap:
    """Whatever was worked out from a forgotten atom would no longer hear of its changes, so it must go too."""
    heirs, watchers, fresh = saturation.theory.heirs, saturation.theory.watchers, atoms
    while fresh:
        reached = BitMap.union(NONE, NONE, *(table.get(atom, NONE) for table in (heirs, watchers) for atom in fresh))
        fresh = (reached & saturation.done) - atoms
        atoms = atoms | fresh
    return atoms
