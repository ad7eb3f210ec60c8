"""What two ontologies and a set of mappings entail."""

from collections.abc import Iterable
from functools import cached_property

from pyroaring import BitMap

from curation.logic.clash_module import ClashModule
from curation.logic.concepts import BOTTOM, ONE
from curation.logic.derivation import Derivation, steps_of
from curation.logic.proofs import Prover
from curation.logic.root_causes import RootCauses
from curation.logic.saturation import Saturation
from curation.logic.theory import Theory, Unused
from curation.logic.tiers import Tiers
from curation.model import Alignment, Axiom, Direction, Ontology
from curation.model.vocabulary import NOTHING

_PAIRS_KEPT = 2
_SNAPSHOTS_KEPT = 3
_DEEP_ROOTS = 20
"""A proof through property chains is slow, and thousands of such roots mostly share a few mappings."""
_TERMS_AT_ONCE = 2000
_INVERTING = "InverseObjectProperties", "SymmetricObjectProperty"


class Reasoner:
    """An immutable snapshot. All that it derives is true; docs/reasoner.md says what it can miss.

    Nothing is worked out until it is asked for, and `changed` reuses whatever has been.
    """

    def __init__(self, tiers: Tiers, first: "Reasoner | None" = None, suspects: BitMap | None = None) -> None:
        """No term but `suspects`, if they are given, is unsatisfiable."""
        self._tiers, self.theory, self._active, self._suspects = tiers, tiers.theory, tiers.active, suspects
        self.source, self.target = self.theory.ontologies
        self._first: Reasoner = first or self
        self._module: ClashModule = first._module if first else ClashModule(self.theory)
        self._recent: list[Reasoner] = []
        self._prover = Prover(tiers)
        self._derivations: dict[tuple[str, str], Derivation] = {}

    @staticmethod
    def between(source: Ontology, target: Ontology) -> "Reasoner":
        """The two ontologies side by side, with no mappings."""
        recent = source.derived(_recent_reasoners)
        for reasoner in recent:
            if reasoner.target is target:
                return reasoner
        theory = Theory(source, target)
        first = Reasoner(Tiers.unworked(theory, BitMap(theory.stated)))
        recent[:] = [first if theory.thorough else first._unmasked(), *recent][:_PAIRS_KEPT]
        return recent[0]

    @staticmethod
    def of(alignment: Alignment) -> "Reasoner":
        first = Reasoner.between(alignment.source, alignment.target)
        with first.theory.lock:
            active = first._active | BitMap(map(first.theory.tag, alignment.directions))
            nearest = min([first, *first._recent], key=lambda other: len(other._active ^ active))
            reasoner = nearest._with(active)
            if reasoner is not nearest:
                first._recent = [reasoner, *first._recent][:_SNAPSHOTS_KEPT]
        return reasoner

    def changed(self, add: Iterable[Direction | Axiom] = (), remove: Iterable[Direction | Axiom] = ()) -> "Reasoner":
        """A snapshot with these mapping directions, or axioms of the target, added and removed."""
        with self.theory.lock:
            tag = self.theory.tag
            return self._with((self._active - BitMap(map(tag, remove))) | BitMap(map(tag, add)))

    def afresh(self) -> "Reasoner":
        """The same premises with nothing worked out, so that changing it costs only what is then asked of it."""
        return Reasoner(self._tiers.afresh(), self._first)

    @cached_property
    def directions(self) -> frozenset[Direction]:
        premises = map(self.theory.premise, self._active & self.theory.direction_tags)
        return frozenset(premise for premise in premises if isinstance(premise, Direction))

    @cached_property
    def baseline(self) -> "Reasoner":
        """The same axioms, with no mappings."""
        with self.theory.lock:
            mappings = self._active & self.theory.direction_tags
            return self._first._with(self._active - mappings) if mappings else self

    @cached_property
    def unused(self) -> tuple[Unused, ...]:
        return self.theory.unused(self._active)

    def subsumers(self, atom: int) -> BitMap:
        """Shared: do not change it."""
        return self._tiers.subsumers(atom)

    def classify(self, atoms: BitMap | None = None) -> None:
        """Work out the subsumers of these atoms, or of all classes, at once: quicker than asking one by one."""
        self._tiers.impossible(self.theory.named if atoms is None else atoms)

    def ancestors(self, iri: str) -> frozenset[str]:
        """The named classes that subsume `iri`, itself included."""
        atom = self.theory.atom(iri)
        return self._iris(self.subsumers(atom) & self.theory.named) if atom is not None else frozenset()

    def entails(self, sub: str, sup: str = NOTHING) -> bool:
        """Whether every `sub` is a `sup`, which is also so if `sub` is unsatisfiable."""
        return self._fact(sub, sup) is not None

    def unsatisfiable(self) -> frozenset[str]:
        """The named classes that can have no members, the baseline's included."""
        return self._iris(self._impossible & self.theory.named)

    def unsatisfiable_properties(self) -> frozenset[str]:
        return self._iris(self._impossible & BitMap(self.theory.properties))

    def impossible_individuals(self) -> frozenset[str]:
        """Individuals whose classes clash. With even one, a complete reasoner rejects the merge as inconsistent."""
        return self._iris(self._impossible & self.theory.concepts.with_shape[ONE])

    def broken(self) -> frozenset[str]:
        """The classes, properties and individuals that the mappings make impossible. Empty means coherent."""
        return self._iris(self._broken)

    def outside_owl_dl(self) -> list[frozenset[Direction]]:
        """Sets of property mappings that make a counted property transitive, so that HermiT refuses the merge."""
        theory = self.theory
        causes = (map(theory.premise, tags) for tags in self._tiers.outline.roles.composite_but_counted())
        found = {frozenset(premise for premise in cause if isinstance(premise, Direction)) for cause in causes}
        return sorted(found - {frozenset()}, key=sorted)

    def root_causes(self) -> dict[str, tuple[str, ...]]:
        """`broken`, each term under the one root that it inherits its clash from; largest group first."""
        return dict(self._roots)

    def some_roots(self) -> list[str]:
        """The roots that are quickest to find; none only if nothing is broken."""
        outline = self._tiers.outline
        if outline.roles.deep:
            return list(self._roots)
        outline.complete(self._terms)
        evident, alone = self._terms & outline.impossible, self.baseline._tiers.outline
        alone.complete(evident)
        roots = _largest_first(self._grouped(outline, evident - alone.impossible))
        return [root for root in roots if not self.baseline.entails(root)] or self._some_deep_roots()

    def is_quick_to_derive(self, iri: str) -> bool:
        """False for a clash that only the property chains of a large theory give."""
        goal = self._fact(iri, NOTHING)
        return goal is None or self._tiers.showing(*goal) is self._tiers.outline

    def differing(self, other: "Reasoner") -> BitMap:
        """The named classes whose subsumers are not the same in the two snapshots."""
        return self._tiers.differing(other._tiers, self.theory.named)

    def derive(self, sub: str, sup: str = NOTHING) -> Derivation | None:
        """One derivation, with few mappings, or None if there is none."""
        goal = self._fact(sub, sup)
        if goal is None:
            return None
        with self.theory.lock:
            if (sub, sup) not in self._derivations:
                steps = steps_of(self.theory, self._prover.prove(goal), goal)
                self._derivations[sub, sup] = Derivation(sub, sup, steps)
        return self._derivations[sub, sup]

    def conflict(self, sub: str, sup: str = NOTHING) -> Derivation | None:
        """A derivation that needs every one of its mapping directions."""
        derivation = self.derive(sub, sup)
        if derivation is None:
            return None
        for direction in sorted(derivation.directions):
            if direction in derivation.directions:
                self.baseline.entails(sub, sup)  # Worked out there once, every trial starts from it.
                trial = self.baseline.changed(add=sorted(derivation.directions - {direction}))
                derivation = trial.derive(sub, sup) or derivation
        return derivation

    def __repr__(self) -> str:
        return f"<Reasoner {self.source.name} and {self.target.name}: {len(self.directions):,} mapping directions>"

    def _unmasked(self) -> "Reasoner":
        """The first snapshot, less the inverse properties by which an ontology clashes with itself.

        Large ontologies are released after a check in OWL 2 EL, which has no inverses, so such clashes get out. Left
        in, they would hide what the mappings do to the same classes, which an EL reasoner does see.
        """
        theory, outline = self.theory, self._tiers.outline
        stated = {tag: theory.premise(tag) for tag in theory.role_rules if tag in self._active}
        inverses = {tag: one for tag, one in stated.items() if isinstance(one, Axiom) and one.kind in _INVERTING}
        if not inverses:
            return self
        outline.complete(self._terms)
        impossible = self._terms & outline.impossible
        proofs = filter(None, (self.derive(root) for root, _ in self._grouped(outline, impossible)))
        used = {step.axiom for proof in proofs for step in proof.steps}
        if not (culprits := BitMap(tag for tag, axiom in inverses.items() if axiom in used)):
            return self
        theory.masking |= culprits
        theory.masked |= self._iris(impossible & theory.named)
        return Reasoner(Tiers.unworked(theory, self._active - culprits))._unmasked()

    def _some_deep_roots(self) -> list[str]:
        """Through chains one clash breaks much, so the search stops at the first, and keeps to where they arise."""
        full, rest = self._tiers.full, self._terms - self._tiers.outline.impossible
        for start in range(0, len(rest), _TERMS_AT_ONCE):
            full.complete(rest[start : start + _TERMS_AT_ONCE])
            impossible = rest & full.impossible
            if broken := impossible - self.baseline._tiers.impossible(impossible):
                roots = _largest_first(self._grouped(full, broken))
                distances = {root: self._prover.distance(full, self.theory.atom(root) or BOTTOM) for root in roots}
                nearest = min(distances.values())
                return [root for root in roots if distances[root] == nearest][:_DEEP_ROOTS]
        return list(self._roots)[:_DEEP_ROOTS]

    def _with(self, active: BitMap) -> "Reasoner":
        if active == self._active:
            return self
        # Taking class rules away makes nothing unsatisfiable.
        fewer = active <= self._active and all(tag in active for tag in self.theory.role_rules if tag in self._active)
        suspects = vars(self).get("_impossible", self._suspects) if fewer else None
        return Reasoner(self._tiers.changed(active), self._first, suspects)

    def _fact(self, sub: str, sup: str) -> tuple[int, int] | None:
        lower, upper = self.theory.atom(sub), self.theory.atom(sup)
        if lower is None or upper is None:
            return None
        if upper in self._tiers.outline.subsumers(lower):
            return lower, upper
        return next(((lower, end) for end in (upper, BOTTOM) if end in self.subsumers(lower)), None)

    def _iris(self, atoms: BitMap) -> frozenset[str]:
        return frozenset(map(self.theory.iri, atoms))

    def _grouped(self, saturation: Saturation, terms: BitMap) -> list[tuple[str, tuple[str, ...]]]:
        iri = self.theory.iri
        with self.theory.lock:
            groups = RootCauses(saturation, terms).groups if terms else {}
        return [(iri(root), tuple(map(iri, members))) for root, members in groups.items()]

    @cached_property
    def _terms(self) -> BitMap:
        """The classes, properties and individuals that could be unsatisfiable."""
        if self._suspects is not None:
            return self._suspects
        theory = self.theory
        with theory.lock:
            return (theory.named | BitMap(theory.properties) | theory.concepts.with_shape[ONE]) & self._module.atoms()

    @cached_property
    def _impossible(self) -> BitMap:
        return self._tiers.impossible(self._terms)

    @cached_property
    def _broken(self) -> BitMap:
        impossible = self._impossible
        return impossible - self.baseline._tiers.impossible(impossible) if impossible else impossible

    @cached_property
    def _roots(self) -> dict[str, tuple[str, ...]]:
        hidden = self._broken - self._tiers.outline.impossible
        more = self._grouped(self._tiers.full, hidden) if hidden else []
        return _largest_first([*self._grouped(self._tiers.outline, self._broken - hidden), *more])


def _largest_first(groups: list[tuple[str, tuple[str, ...]]]) -> dict[str, tuple[str, ...]]:
    return dict(sorted(groups, key=lambda group: (-len(group[1]), group[0])))


def _recent_reasoners(_: Ontology) -> list[Reasoner]:
    return []
