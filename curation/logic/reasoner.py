"""What some ontologies and a set of mappings entail."""

from collections import deque
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any
from weakref import WeakValueDictionary

from pyroaring import BitMap

from curation.logic.calculus import Fact
from curation.logic.clash_module import ClashModule
from curation.logic.concepts import BOTTOM, ONE
from curation.logic.derivation import Derivation, steps_of
from curation.logic.memory import Memory
from curation.logic.proofs import Proof, Prover
from curation.logic.root_causes import RootCauses
from curation.logic.saturation import Saturation
from curation.logic.theory import Theory, Unused
from curation.logic.tiers import Tiers
from curation.model import Alignment, Axiom, Direction, Ontology
from curation.model.progress import track
from curation.model.vocabulary import NOTHING

_THEORIES_KEPT = 2
_SNAPSHOTS_KEPT = 3
_VERDICTS_KEPT = 32
_DEEP_ROOTS = 20
"""A proof through property chains is slow, and thousands of such roots mostly share a few mappings."""
_MOST_TRIALS = 30
_TERMS_AT_ONCE = 2000
MASKED_FAMILY = 200
"""Only the inverses of a family of properties that is used more often than this are ever masked."""


class _Shared:
    """What all the snapshots of one theory have in common."""

    first: "Reasoner"

    @cached_property
    def local(self) -> Tiers:
        return self.first._tiers.local()

    def __init__(self, theory: Theory) -> None:
        self.module, self.memory = ClashModule(theory), Memory(theory)
        self.verdicts = deque[tuple[BitMap, BitMap]](maxlen=_VERDICTS_KEPT)
        """Some snapshots' active tags, each with its impossible terms. Those stay so until one of the tags goes."""
        self.held = deque["Reasoner"](maxlen=_SNAPSHOTS_KEPT)


class Reasoner:
    """An immutable snapshot. All that it derives is true; docs/how-it-works.md says what it can miss.

    Making one costs next to nothing: nothing is worked out until it is asked for, and then from what is at hand.
    """

    def __init__(
        self, tiers: Tiers, shared: _Shared, kin: "WeakValueDictionary[bytes, Reasoner] | None" = None
    ) -> None:
        self._tiers, self.theory, self._active, self._shared = tiers, tiers.theory, tiers.active, shared
        self._kin = WeakValueDictionary[bytes, Reasoner]() if kin is None else kin
        self._kin[self._key(self._active)] = self
        self._prover = Prover(tiers)
        self._proofs: dict[Fact, Proof] = {}

    @staticmethod
    def between(*ontologies: Ontology) -> "Reasoner":
        """The ontologies side by side, with no mappings."""
        recent = ontologies[0].derived(_recent_reasoners)
        for reasoner in recent:
            if list(map(id, reasoner.theory.ontologies)) == list(map(id, ontologies)):
                return reasoner
        theory = Theory(*ontologies)
        shared = _Shared(theory)
        first = shared.first = Reasoner(Tiers(theory, BitMap(theory.stated)), shared)
        if inverses := first._maskable():
            masking, masked = first.remembered("masking", lambda: first._own_clashes(inverses))
            theory.masking, theory.masked = BitMap(masking), frozenset(masked)
        if theory.masking:
            shared.first = Reasoner(Tiers(theory, first._active - theory.masking), shared)
        recent[:] = [shared.first, *recent][:_THEORIES_KEPT]
        return shared.first

    @staticmethod
    def of(alignment: Alignment) -> "Reasoner":
        reasoner = Reasoner.between(*alignment.ontologies).changed(add=alignment.directions)
        if reasoner not in reasoner._shared.held:
            reasoner._shared.held.append(reasoner)
        return reasoner

    def changed(self, add: Iterable[Direction | Axiom] = (), remove: Iterable[Direction | Axiom] = ()) -> "Reasoner":
        """A snapshot with these mapping directions, or axioms of the last ontology, added and removed."""
        with self.theory.lock:
            tag = self.theory.tag
            return self._with((self._active - BitMap(map(tag, remove))) | BitMap(map(tag, add)))

    def local(self) -> "Reasoner":
        """The same premises, for questions about a few terms: it and its changes work out only those terms' module."""
        return Reasoner(self._tiers.local(), self._shared)

    def remembered(self, question: str, work_out: Callable[[], Any]) -> Any:
        """`work_out()`, which must be plain JSON and depend on this snapshot alone; it outlasts a restart."""
        switched = self._active ^ self._shared.first._active
        if switched <= self.theory.direction_tags:
            return self._shared.memory.answer(switched, question, work_out)
        return work_out()

    def holds(self, premise: Direction | Axiom) -> bool:
        """Whether this direction or axiom is among the premises."""
        with self.theory.lock:
            return self.theory.tag(premise) in self._active

    @property
    def is_heavy(self) -> bool:
        """Whether property chains make it much work to find out that nothing is broken."""
        return self._tiers.is_split

    @property
    def is_bounded(self) -> bool:
        """Whether reasoning met a bound on its effort. `unused` names the axioms concerned."""
        return bool(self.theory.bounded(self._active))

    @cached_property
    def directions(self) -> frozenset[Direction]:
        premises = map(self.theory.premise, self._active & self.theory.direction_tags)
        return frozenset(premise for premise in premises if isinstance(premise, Direction))

    @cached_property
    def baseline(self) -> "Reasoner":
        """The same axioms, with no mappings."""
        with self.theory.lock:
            mappings = self._active & self.theory.direction_tags
            return self._shared.first._with(self._active - mappings)

    @cached_property
    def unused(self) -> tuple[Unused, ...]:
        return self.theory.unused(self._active)

    def subsumers(self, atom: int) -> BitMap:
        """Shared: do not change it."""
        return self._tiers.subsumers(atom)

    def classify(self, atoms: BitMap | None = None) -> None:
        """Work out the subsumers of these atoms, or of all classes, at once: quicker than asking one by one."""
        self._tiers.impossible(self.theory.named if atoms is None else atoms, self._suspects)

    def ancestors(self, iri: str) -> frozenset[str]:
        """The named classes that subsume `iri`, itself included."""
        atom = self.theory.atom(iri)
        return self._iris(self.subsumers(atom) & self.theory.named) if atom is not None else frozenset()

    def equivalents(self, iri: str) -> list[str]:
        """An unsatisfiable term, then the classes that only the mappings make both above and below it."""
        if (atom := self.theory.atom(iri)) is None:
            return [iri]
        above = self._tiers.showing(atom, BOTTOM).subsumers  # A plain clash must not set off work on the chains.
        same = self._iris(BitMap(one for one in above(atom) & self.theory.named if one != atom and atom in above(one)))
        return [iri, *sorted(other for other in same if not self.baseline.entails(other))]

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
        causes = (map(theory.premise, tags) for tags in self._tiers.roles.composite_but_counted())
        found = {frozenset(premise for premise in cause if isinstance(premise, Direction)) for cause in causes}
        return sorted(found - {frozenset()}, key=sorted)

    def root_causes(self) -> dict[str, tuple[str, ...]]:
        """`broken`, each term under the one root that it inherits its clash from; largest group first."""
        return dict(self._roots)

    def some_roots(self, *, plain: bool = False) -> list[str]:
        """The roots that are quickest to find. None only if nothing is broken, or nothing that is `plain` to see."""
        if not self.is_heavy or self._suspects <= vars(self.baseline).get("_impossible", BitMap()):
            return list(self._roots)
        outline = self._tiers.outline
        outline.complete(self._suspects)
        evident, alone = self._suspects & outline.impossible, self.baseline._tiers.outline
        alone.complete(evident)
        roots = _largest_first(self._grouped(outline, evident - alone.impossible))
        found = [root for root in roots if not self.baseline.entails(root)]
        return found if found or plain else self._some_deep_roots()

    def is_plainly_broken(self, iri: str) -> bool:
        """Whether the mappings make it unsatisfiable even without the chains of heavy properties."""
        atom = self.theory.atom(iri)
        return (
            atom is not None and BOTTOM in self._tiers.outline.subsumers(atom) and atom not in self.baseline._impossible
        )

    def is_quick_to_derive(self, sub: str, sup: str = NOTHING) -> bool:
        """False for what only the property chains of heavy properties give."""
        goal = self._fact(sub, sup) if self.is_heavy else None
        return goal is None or self._tiers.showing(*goal) is self._tiers.outline

    def differing(self, other: "Reasoner") -> BitMap:
        """The named classes whose subsumers are not the same in the two snapshots."""
        self.classify()
        other.classify()
        return self._tiers.differing(other._tiers, self.theory.named)

    def derive(self, sub: str, sup: str = NOTHING) -> Derivation | None:
        """One derivation, with few mappings, or None if there is none."""
        goal = self._fact(sub, sup)
        return goal and Derivation(sub, sup, steps_of(self.theory, self._proof(goal)))

    def causes(self, sub: str, sup: str = NOTHING) -> list[Direction | Axiom] | None:
        """The directions, and the axioms of the last ontology, in one proof; None if there is none."""
        if (goal := self._fact(sub, sup)) is None:
            return None
        theory = self.theory
        tags = dict.fromkeys(tag for _, reason in self._proof(goal) for tag in reason.tags)
        return [theory.premise(tag) for tag in tags if theory.side(tag) == len(theory.ontologies) - 1]

    def conflict(self, sub: str, sup: str = NOTHING) -> Derivation | None:
        """A derivation that needs every one of its mapping directions, unless they are too many to try."""
        derivation = self.derive(sub, sup) if self.is_quick_to_derive(sub) else self.local().derive(sub, sup)
        if derivation is None or len(derivation.directions) > _MOST_TRIALS:
            return derivation
        alone = self.baseline.local()
        for direction in track(sorted(derivation.directions), "Narrowing down a conflict"):
            if direction in derivation.directions:
                derivation = (
                    alone.changed(add=sorted(derivation.directions - {direction})).derive(sub, sup) or derivation
                )
        return derivation

    def __repr__(self) -> str:
        names = " and ".join(ontology.name for ontology in self.theory.ontologies)
        return f"<Reasoner {names}: {len(self.directions):,} mapping directions>"

    def _maskable(self) -> dict[Axiom, int]:
        theory = self.theory
        stated = ((theory.premise(tag), tag, rules.costly) for tag, rules in theory.role_rules.items())
        return {
            axiom: tag
            for axiom, tag, roles in stated
            if isinstance(axiom, Axiom) and any(theory.family_size(role) > MASKED_FAMILY for role in roles)
        }

    def _own_clashes(self, inverses: dict[Axiom, int]) -> tuple[list[int], list[str]]:
        """The tags of the `inverses` by which an ontology clashes with itself, and the classes concerned.

        Rich ontologies are released after a check in OWL 2 EL, which has no inverses, so such clashes get out. Left
        in, they would hide what the mappings do to the same classes, which an EL reasoner does see.
        """
        reasoner, terms, masking, masked = self, self._suspects, BitMap(), BitMap()
        while True:
            outline = reasoner._tiers.outline
            outline.complete(terms)
            terms = terms & outline.impossible
            proofs = filter(None, (reasoner.derive(root) for root, _ in reasoner._grouped(outline, terms)))
            culprits = BitMap(inverses[step.axiom] for it in proofs for step in it.steps if step.axiom in inverses)
            if not culprits:
                return list(masking), sorted(self._iris(masked & self.theory.named))
            masking, masked = masking | culprits, masked | terms
            reasoner = reasoner._with(reasoner._active - culprits)

    def _some_deep_roots(self) -> list[str]:
        """Through chains one clash breaks much, so the search stops at the first, and keeps to where they arise."""
        full, rest = self._tiers.full, self._suspects - self._tiers.outline.impossible
        for start in range(0, rest.max() + 1 if rest else 0, _TERMS_AT_ONCE):
            full.complete(terms := rest & BitMap(range(start, start + _TERMS_AT_ONCE)))
            impossible = terms & full.impossible
            if broken := impossible - self.baseline._tiers.impossible(impossible):
                roots = _largest_first(self._grouped(full, broken))
                distances = {root: self._prover.distance(full, self.theory.atom(root) or BOTTOM) for root in roots}
                nearest = min(distances.values())
                return [root for root in roots if distances[root] == nearest][:_DEEP_ROOTS]
        return list(self._roots)[:_DEEP_ROOTS]

    def _proof(self, goal: Fact) -> Proof:
        with self.theory.lock:
            if goal not in self._proofs:
                self._proofs[goal] = self._prover.prove(goal)
            return self._proofs[goal]

    def _still_impossible(self, suspects: BitMap) -> BitMap:
        """Thousands follow from a few roots, whose module is all that needs another look once premises have gone."""
        with self.theory.lock:
            local = Tiers(self.theory, self._active, self._shared.local)
            found, rest, size = set[int](), suspects, 1
            while rest:
                local.outline.complete(rest[:size])
                self._shared.module.spread(found, local.outline.impossible, self._active)
                rest, size = rest[size:] - BitMap(found), size + 1
            plain = suspects & BitMap(found)
            return plain | local.impossible(suspects - plain)

    def _key(self, active: BitMap) -> bytes:
        return bytes((active ^ self._tiers.floor.active).to_array())

    def _with(self, active: BitMap) -> "Reasoner":
        known = self._kin.get(self._key(active))
        return known or Reasoner(Tiers(self.theory, active, self._tiers), self._shared, self._kin)

    def _fact(self, sub: str, sup: str) -> Fact | None:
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

    @property
    def _suspects(self) -> BitMap:
        """The classes, properties and individuals that could be unsatisfiable: with fewer premises, no more are."""
        theory = self.theory
        with theory.lock:
            verdicts = self._shared.verdicts
            if bounds := [verdict for verdict in verdicts if self._active <= verdict[0]]:
                verdicts.remove(widest := max(bounds, key=lambda verdict: len(verdict[0])))
                verdicts.append(widest)  # Or a run of previews would push out the one from which they all start.
                return BitMap.intersection(*(impossible for _, impossible in (widest, *bounds)))
            terms = theory.named | BitMap(theory.properties) | theory.concepts.with_shape[ONE]
            return terms & self._shared.module.atoms()

    @property
    def _surely_impossible(self) -> BitMap:
        with self.theory.lock:
            return BitMap().union(*(found for active, found in self._shared.verdicts if active <= self._active))

    @cached_property
    def _impossible(self) -> BitMap:
        def work_out() -> list[int]:
            sure = self._surely_impossible
            has_fewer = any(self._active <= active for active, _ in list(self._shared.verdicts))
            if has_fewer and self.is_heavy and not self._tiers.worked() and self is not self._shared.first:
                return list(sure | self._still_impossible(self._suspects - sure))
            return list(sure | self._tiers.impossible(self._suspects - sure))

        found = BitMap(self.remembered("impossible", work_out))
        with self.theory.lock:
            self._shared.verdicts.append((self._active, found))
        return found

    @cached_property
    def _broken(self) -> BitMap:
        return self._impossible and self._impossible - self.baseline._impossible

    @cached_property
    def _roots(self) -> dict[str, tuple[str, ...]]:
        if not self._broken:
            return {}
        self._tiers.impossible(self._broken)
        hidden = self._broken - self._tiers.outline.impossible
        more = self._grouped(self._tiers.full, hidden) if hidden else []
        return _largest_first([*self._grouped(self._tiers.outline, self._broken - hidden), *more])


def _largest_first(groups: list[tuple[str, tuple[str, ...]]]) -> dict[str, tuple[str, ...]]:
    return dict(sorted(groups, key=lambda group: (-len(group[1]), group[0])))


def _recent_reasoners(_: Ontology) -> list[Reasoner]:
    return []
