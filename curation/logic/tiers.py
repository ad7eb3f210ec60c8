"""Two saturations of one snapshot: an outline of the hierarchy, domains and ranges, and the full one.

Property chains make nine tenths of the facts of an ontology like Uberon, and more once wrong mappings have merged its
branches. Yet the outline shows most clashes, and nothing more need be known of a class that is unsatisfiable. So the
outline is asked first, and the full saturation only about what the outline finds satisfiable.

Neither is made until it is asked for. It is then made from the nearest one at hand, and this is the only place that
keeps any: callers just name the snapshot that they want.
"""

from collections.abc import Iterable
from functools import cached_property
from itertools import compress, count
from operator import is_not

from pyroaring import BitMap

from curation.logic.concepts import BOTTOM
from curation.logic.retraction import redone, retract
from curation.logic.roles import Roles
from curation.logic.saturation import NONE, Saturation
from curation.logic.theory import Theory

_KEPT = 8
_ADDING, _REMOVING = 20, 40
"""About how many atoms could be worked out in the time that switching one rule takes."""
_WORTH_TRYING = 1000


class Tiers:
    """Where chains do not matter, or are little work, the outline is the full saturation."""

    def __init__(self, theory: Theory, active: BitMap, parent: "Tiers | None" = None) -> None:
        self.theory, self.active = theory, active
        self.floor: Tiers = parent.floor if parent else self
        """Of the ontologies alone."""
        self._recent: list[Saturation] = parent._recent if parent else []
        self._near: list[Saturation] = parent.worked() or parent._near if parent else []
        self._roles: dict[object, Roles] = parent._roles if parent else {}

    def local(self) -> "Tiers":
        """The same with nothing worked out, nor shared: it, and each one made from it, keeps to what it is asked."""
        local = Tiers(self.theory, self.active, self)
        local._recent, local._near = [], []
        return local

    def single(self, saturation: Saturation) -> "Tiers":
        single = Tiers(self.theory, saturation.active, self)
        single.outline = single.full = saturation
        single.is_split = False
        return single

    @property
    def roles(self) -> Roles:
        return self._roles_for(deep=True)

    @cached_property
    def is_split(self) -> bool:
        return self.roles.composes

    @cached_property
    def outline(self) -> Saturation:
        return self._made(self._roles_for(deep=not self.is_split))

    @cached_property
    def full(self) -> Saturation:
        return self._made(self.roles) if self.is_split else self.outline

    def subsumers(self, atom: int) -> BitMap:
        """All of them for a satisfiable atom. For another, BOTTOM and some more."""
        full = vars(self).get("full")
        if full and atom in full.done and atom not in full.impossible:
            return self.full.known[atom]
        found = self.outline.subsumers(atom)
        return found if not self.is_split or BOTTOM in found else self.full.subsumers(atom)

    def showing(self, atom: int, subsumer: int) -> Saturation:
        """The simpler saturation that holds a fact."""
        return self.outline if not self.is_split or subsumer in self.outline.subsumers(atom) else self.full

    def impossible(self, atoms: BitMap, suspects: BitMap | None = None) -> BitMap:
        """The unsatisfiable ones. The subsumers of all are worked out on the way.

        The outline saves work only on what is unsatisfiable, so it is asked only about `suspects`: a guess will do.
        """
        found = NONE
        if first := NONE if self is self.floor else atoms if suspects is None else atoms & suspects:
            self.outline.complete(first)
            found = first & self.outline.impossible
        if rest := atoms - found:
            self.full.complete(rest)
        return found | (rest and rest & self.full.impossible)

    def differing(self, other: "Tiers", atoms: BitMap) -> BitMap:
        """Those of `atoms`, which both have worked out, whose subsumers are not the same in the two."""
        ours, theirs = self.full, other.full
        suspects = BitMap(compress(count(), map(is_not, ours.known, theirs.known)))
        suspects |= ours.impossible | (atoms - (ours.done & theirs.done))
        return BitMap(atom for atom in suspects & atoms if self.subsumers(atom) != other.subsumers(atom))

    def worked(self) -> list[Saturation]:
        return [vars(self)[name] for name in ("outline", "full") if name in vars(self)]

    def _roles_for(self, *, deep: bool) -> Roles:
        with self.theory.lock:
            key = Roles.key_of(self.theory, self.active), deep
            roles = self._roles.pop(key) if key in self._roles else Roles(self.theory, self.active, deep=deep)
            self._roles[key] = roles
            if len(self._roles) > _KEPT:
                del self._roles[next(iter(self._roles))]
            return roles

    def _made(self, roles: Roles) -> Saturation:
        active, floor = self.active, self.floor

        def effort(old: Saturation) -> int:
            added, removed = active.difference_cardinality(old.active), old.active.difference_cardinality(active)
            return _ADDING * added + _REMOVING * removed - len(old.done) + (len(old.impossible) if removed else 0)

        with self.theory.lock:
            at_hand = [*self._near, *self._recent, *(floor.worked() if floor._recent is self._recent else ())]
            fitting = [old for old in at_hand if (old.roles.key, old.roles.deep) == (roles.key, roles.deep)]
            old = min(fitting, key=effort, default=None)
            if old is None or effort(old) > _WORTH_TRYING:
                new = Saturation(self.theory, active, roles)
            elif old.active == active:
                new = old
            else:
                new = self._updated(old)
            self._recent[:] = list(dict.fromkeys([new, *([old] if old else []), *self._recent]))[:_KEPT]
            self._near = [other for other in self._near if other.roles.deep and not roles.deep]
            return new

    def _updated(self, old: Saturation) -> Saturation:
        """`old` under these class rules, less the atoms that they make unsatisfiable in the outline."""
        theory, active, floor = self.theory, self.active, self.floor
        new, added, removed = old.fork(old.active & active), active - old.active, old.active - active
        if self.is_split and old.roles.deep and added:
            self.outline.complete(old.done & theory.named)
            new.forget(_with_dependants(old, (self.outline.impossible & old.done) - old.impossible))
        stays = floor is not self and floor.active <= active
        under = (floor.full if old.roles.deep else floor.outline) if stays and removed else None
        if removed and not retract(new, _rules(theory, removed), under):
            return redone(new, active, _rules(theory, added | removed))
        new.active = active
        new.extend(_rules(theory, added))
        return new


def _rules(theory: Theory, tags: Iterable[int]) -> list[tuple[int, int]]:
    return [rule for tag in tags for rule in theory.rules(tag).classes]


def _with_dependants(saturation: Saturation, atoms: BitMap) -> BitMap:
    """Whatever was worked out from a forgotten atom would no longer hear of its changes, so it must go too."""
    fresh = atoms
    while fresh:
        fresh = (saturation.theory.readers(fresh) & saturation.done) - atoms
        atoms = atoms | fresh
    return atoms
