"""What two ontologies and a set of mappings entail."""

from collections.abc import Iterable
from functools import cached_property
from itertools import compress, count
from operator import is_not

from pyroaring import BitMap

from curation.logic.clash_module import ClashModule
from curation.logic.concepts import BOTTOM, ONE
from curation.logic.derivation import Derivation, steps_of
from curation.logic.proofs import prove
from curation.logic.retraction import retract
from curation.logic.root_causes import RootCauses, distances
from curation.logic.saturation import Saturation
from curation.logic.theory import Theory, Unused
from curation.model import Alignment, Axiom, Direction, Ontology
from curation.model.vocabulary import NOTHING

_PAIRS_KEPT = 2
_SNAPSHOTS_KEPT = 3


class Reasoner:
    """An immutable snapshot. All that it derives is true; docs/reasoner.md says what it can miss.

    Nothing is worked out until it is asked for, and `changed` reuses whatever has been.
    """

    def __init__(self, saturation: Saturation, first: "Reasoner | None" = None) -> None:
        self._saturation, self.theory = saturation, saturation.theory
        self.source, self.target = self.theory.ontologies
        self._first: Reasoner = first or self
        self._module: ClashModule = first._module if first else ClashModule(self.theory)
        self._patterns = len(self.theory.patterns.known)
        self._recent: list[Reasoner] = []
        self._measured, self._distances = BitMap(), dict[int, int]()

    @staticmethod
    def between(source: Ontology, target: Ontology) -> "Reasoner":
        """The two ontologies side by side, with no mappings."""
        recent = source.derived(_recent_reasoners)
        for reasoner in recent:
            if reasoner.target is target:
                return reasoner
        theory = Theory(source, target)
        recent[:] = [Reasoner(Saturation(theory, BitMap(theory.stated))), *recent][:_PAIRS_KEPT]
        return recent[0]

    @staticmethod
    def of(alignment: Alignment) -> "Reasoner":
        first = Reasoner.between(alignment.source, alignment.target)
        with first.theory.lock:
            active = first._saturation.active | BitMap(map(first.theory.tag, alignment.directions))
            nearest = min([first, *first._recent], key=lambda other: len(other._saturation.active ^ active))
            reasoner = nearest._with(active)
            if reasoner is not nearest:
                first._recent = [reasoner, *first._recent][:_SNAPSHOTS_KEPT]
        return reasoner

    def changed(self, add: Iterable[Direction | Axiom] = (), remove: Iterable[Direction | Axiom] = ()) -> "Reasoner":
        """A snapshot with these mapping directions, or axioms of the target, added and removed."""
        with self.theory.lock:
            tag = self.theory.tag
            return self._with((self._saturation.active - BitMap(map(tag, remove))) | BitMap(map(tag, add)))

    def afresh(self) -> "Reasoner":
        """The same premises with nothing worked out, so that changing it costs only what is then asked of it."""
        return Reasoner(Saturation(self.theory, self._saturation.active, self._saturation.roles), self._first)

    @cached_property
    def directions(self) -> frozenset[Direction]:
        premises = map(self.theory.premise, self._saturation.active & self.theory.direction_tags)
        return frozenset(premise for premise in premises if isinstance(premise, Direction))

    @cached_property
    def baseline(self) -> "Reasoner":
        """The same axioms, with no mappings."""
        with self.theory.lock:
            mappings = self._saturation.active & self.theory.direction_tags
            return self._first._with(self._saturation.active - mappings) if mappings else self

    @cached_property
    def unused(self) -> tuple[Unused, ...]:
        return self.theory.unused(self._saturation.active)

    def subsumers(self, atom: int) -> BitMap:
        """Shared: do not change it."""
        return self._saturation.subsumers(atom)

    def classify(self, atoms: BitMap | None = None) -> None:
        """Work out the subsumers of these atoms, or of all classes, at once: quicker than asking one by one."""
        self._saturation.complete(self.theory.named if atoms is None else atoms)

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
        causes = (map(theory.premise, tags) for tags in self._saturation.roles.composite_but_counted())
        found = {frozenset(premise for premise in cause if isinstance(premise, Direction)) for cause in causes}
        return sorted(found - {frozenset()}, key=sorted)

    def root_causes(self) -> dict[str, tuple[str, ...]]:
        """`broken`, each term under the one root that it inherits its clash from; largest group first."""
        iri = self.theory.iri
        groups = sorted(self._roots.groups.items(), key=lambda group: (-len(group[1]), iri(group[0])))
        return {iri(root): tuple(map(iri, members)) for root, members in groups}

    def differing(self, other: "Reasoner") -> BitMap:
        """The named classes whose subsumers are not the same in the two snapshots."""
        self.classify()
        other.classify()
        ours, theirs = self._saturation.known, other._saturation.known
        suspects = BitMap(compress(count(), map(is_not, ours, theirs))) & self.theory.named
        return BitMap(atom for atom in suspects if ours[atom] != theirs[atom])

    def derive(self, sub: str, sup: str = NOTHING) -> Derivation | None:
        """One derivation, with few mappings, or None if there is none."""
        goal = self._fact(sub, sup)
        if goal is None:
            return None
        with self.theory.lock:
            proofs = prove(self._saturation, goal, self._distance)
        return Derivation(sub, sup, steps_of(self.theory, proofs, goal))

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

    def _with(self, active: BitMap) -> "Reasoner":
        old, theory = self._saturation, self.theory
        if active == old.active:
            return self
        switched, same_patterns = active ^ old.active, self._patterns == len(theory.patterns.known)
        if not same_patterns or any(tag in switched for tag in theory.role_rules):
            return Reasoner(Saturation(theory, active), self._first)
        if len(switched) > 50 + len(old.done) // 20:  # Starting afresh is then quicker.
            return Reasoner(Saturation(theory, active, old.roles), self._first)

        def rules(tags: BitMap) -> list[tuple[int, int]]:
            return [rule for tag in tags for rule in theory.rules(tag).classes]

        new = old.fork(old.active & active)
        if removed := old.active - active:
            floor = self._first._saturation
            retract(new, rules(removed), floor if floor.active <= active else None)
        new.active = active
        new.extend(rules(active - old.active))
        return Reasoner(new, self._first)

    def _fact(self, sub: str, sup: str) -> tuple[int, int] | None:
        lower, upper = self.theory.atom(sub), self.theory.atom(sup)
        if lower is None or upper is None:
            return None
        return next(((lower, end) for end in (upper, BOTTOM) if end in self.subsumers(lower)), None)

    def _distance(self, atom: int) -> int:
        if atom not in self._measured:
            self._measured, self._distances = self._saturation.impossible.copy(), distances(self._saturation)
        return self._distances.get(atom, 0)

    def _iris(self, atoms: BitMap) -> frozenset[str]:
        return frozenset(map(self.theory.iri, atoms))

    @cached_property
    def _impossible(self) -> BitMap:
        theory = self.theory
        with theory.lock:
            terms = theory.named | BitMap(theory.properties) | theory.concepts.with_shape[ONE]
            self._saturation.complete(terms & self._module.atoms())
            return terms & self._saturation.impossible

    @cached_property
    def _broken(self) -> BitMap:
        baseline = self.baseline._saturation if self._impossible else self._saturation
        baseline.complete(self._impossible)
        return self._impossible - baseline.impossible

    @cached_property
    def _roots(self) -> RootCauses:
        with self.theory.lock:
            return RootCauses(self._saturation, self._broken)


def _recent_reasoners(_: Ontology) -> list[Reasoner]:
    return []
