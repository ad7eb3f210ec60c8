"""What some ontologies and a set of mappings entail."""

from array import array
from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import cached_property, lru_cache
from itertools import pairwise
from weakref import ref

import numpy as np
from pyroaring import BitMap

from curation.logic import individuals
from curation.logic.concepts import BOTTOM
from curation.logic.derivation import Derivation, Fact, Proof, steps_of
from curation.logic.kernel import Longs
from curation.logic.proofs import Prover
from curation.logic.root_causes import RootCauses
from curation.logic.saturation import Saturation
from curation.logic.tables import Tables, key_of
from curation.logic.theory import BOUNDED, Theory, Unused, as_array, as_bitmap
from curation.model import Alignment, Axiom, Direction, Ontology
from curation.model.garbage import collector_paused
from curation.model.progress import track
from curation.model.vocabulary import NOTHING

_THEORIES_KEPT = 2
_ALIGNMENTS_KEPT = 3
_TABLES_KEPT = 8
_SATURATIONS_KEPT = 24
_PROOFS_KEPT = 1000
_MOST_TRIALS = 30
_ATOMS_AT_ONCE = 20_000
MASKED_FAMILY = 200
"""Only the inverses of a family of properties that is used more often than this are ever masked."""


class _Shared:
    """What all the snapshots of one theory have in common."""

    first: "Reasoner"

    def __init__(self, theory: Theory) -> None:
        self.theory, self._tables = theory, dict[Hashable, Tables]()
        self.held = deque["Reasoner"](maxlen=_ALIGNMENTS_KEPT)
        self._used: list[ref[Reasoner]] = []

    def tables(self, active: BitMap) -> Tables:
        key = key_of(self.theory, active)
        self._tables[key] = self._tables.pop(key) if key in self._tables else Tables(self.theory, active)
        if len(self._tables) > _TABLES_KEPT:
            del self._tables[next(iter(self._tables))]
        return self._tables[key]

    def use(self, reasoner: "Reasoner") -> None:
        """Callers keep many snapshots, as for each step of a merge. Only the latest keep their saturations."""
        if not (reasoner is self.first or reasoner._is_trial) and (not self._used or self._used[-1]() is not reasoner):
            self._used = [*(one for one in self._used if one() is not reasoner), ref(reasoner)]
            if len(self._used) > _SATURATIONS_KEPT and (oldest := self._used.pop(0)()):
                oldest._forget()


class Reasoner:
    """An immutable snapshot. All that it derives is true; docs/how-it-works.md says what it can miss.

    Making one costs next to nothing. What it is asked is worked out from the snapshot that it was made from. Its
    verdicts depend on its premises alone, but which of several proofs it gives depends on that descent: see `afresh`.
    """

    def __init__(self, shared: _Shared, active: BitMap, parent: "Reasoner | None" = None) -> None:
        self.theory, self._shared, self._active = shared.theory, shared, active
        self._parent, self._is_fresh, self._is_trial = parent, parent is None, False
        self._saturation: Saturation | None = None
        self._prove: Callable[[Fact], Proof] | None = None
        self._subsumers: dict[int, BitMap] = {}
        self._satisfiable = BitMap()

    @staticmethod
    def between(*ontologies: Ontology) -> "Reasoner":
        """The ontologies side by side, with no mappings."""
        recent = ontologies[0].derived(_recent_reasoners)
        for reasoner in recent:
            if list(map(id, reasoner.theory.ontologies)) == list(map(id, ontologies)):
                return reasoner
        shared = _Shared(Theory(*ontologies))
        shared.first = Reasoner(shared, BitMap(shared.theory.stated))
        while shared.first._mask():
            shared.first = Reasoner(shared, shared.first._active - shared.theory.masking)
        recent[:] = [shared.first, *recent][:_THEORIES_KEPT]
        return shared.first

    @staticmethod
    def of(alignment: Alignment) -> "Reasoner":
        return Reasoner.between(*alignment.ontologies).changed(add=alignment.directions).afresh

    def changed(self, add: Iterable[Direction | Axiom] = (), remove: Iterable[Direction | Axiom] = ()) -> "Reasoner":
        """A snapshot with these mapping directions, or axioms of the last ontology, added and removed."""
        with self.theory.lock:
            tag = self.theory.tag
            return self._with((self._active - BitMap(map(tag, remove))) | BitMap(map(tag, add)))

    @property
    def afresh(self) -> "Reasoner":
        """The same premises, worked out from the ontologies alone, so that its proofs depend on nothing else."""
        with self.theory.lock:
            held = self._shared.held
            known = (one for one in (self, self._shared.first, *held) if one._is_fresh and one._active == self._active)
            if (fresh := next(known, None)) is None:
                held.append(fresh := Reasoner(self._shared, self._active))
            return fresh

    def has_premises_of(self, other: "Reasoner") -> bool:
        return self.theory is other.theory and self._active == other._active

    def holds(self, premise: Direction | Axiom) -> bool:
        """Whether this direction or axiom is among the premises."""
        with self.theory.lock:
            return self.theory.tag(premise) in self._active

    @cached_property
    def directions(self) -> frozenset[Direction]:
        premises = map(self.theory.premise, self._active & self.theory.direction_tags)
        return frozenset(premise for premise in premises if isinstance(premise, Direction))

    @cached_property
    def baseline(self) -> "Reasoner":
        """The same axioms, with no mappings."""
        with self.theory.lock:
            return self._shared.first._with(self._active - self.theory.direction_tags)

    @cached_property
    def unused(self) -> tuple[Unused, ...]:
        """The axioms that are not used in full. Without any, nothing that follows is missed."""
        with self.theory.lock:
            theory, gaps = self.theory, self._shared.tables(self._active).gaps
            if (theory.individuals or self._shared.tables(self._active).everywhere) and self._worked_out().is_bounded:
                gaps = gaps | dict.fromkeys(theory.about_existence, BOUNDED)
            return theory.unused(self._active, gaps)

    def subsumers(self, atom: int) -> BitMap:
        """Shared: do not change it."""
        if (found := self._subsumers.get(atom)) is None:
            with self.theory.lock:
                found = self._subsumers[atom] = as_bitmap(self._worked_out(atom).subsumers(atom))
        return found

    def subsumers_among(self, atoms: BitMap, among: BitMap) -> Iterator[tuple[int, BitMap]]:
        """The same for many terms at once, but only those `among` these, of which each term is one."""
        for start in range(0, len(atoms), _ATOMS_AT_ONCE):
            with self.theory.lock:
                saturation, some = self._worked_out(), as_array(atoms[start : start + _ATOMS_AT_ONCE])
                owners, found = saturation.all_subsumers(some, saturation.mask(as_array(among)))
            ends, flat = pairwise([0, *owners.searchsorted(some, "right").tolist()]), array("I", found.tobytes())
            yield from zip(some.tolist(), (BitMap(flat[a:b], optimize=False) for a, b in ends), strict=True)

    def classify(self) -> None:
        """Work out the subsumers of all terms at once, which is quicker than asking for them one by one."""
        self._worked_out()

    def ancestors(self, iri: str) -> frozenset[str]:
        """The named classes that subsume `iri`, itself included."""
        atom = self.theory.atom(iri)
        return self._iris(self.subsumers(atom) & self.theory.named) if atom is not None else frozenset()

    def equivalents(self, iri: str) -> list[str]:
        """An unsatisfiable term, then the classes that only the mappings make both above and below it."""
        if (atom := self.theory.atom(iri)) is None:
            return [iri]
        above = self.subsumers(atom) & self.theory.named & self._newly
        return [iri, *sorted(self.theory.iri(one) for one in above if one != atom and atom in self.subsumers(one))]

    def entails(self, sub: str, sup: str = NOTHING) -> bool:
        """Whether every `sub` is a `sup`, which is also so if `sub` is unsatisfiable."""
        return self._fact(sub, sup) is not None

    def unsatisfiable(self) -> frozenset[str]:
        """The named classes that can have no members, the baseline's included."""
        return self._iris(self._unsatisfiable & self.theory.named)

    def unsatisfiable_properties(self) -> frozenset[str]:
        return self._iris(self._unsatisfiable & BitMap(self.theory.properties))

    def unsatisfiable_individuals(self) -> frozenset[str]:
        """Individuals whose classes clash. With even one, a complete reasoner rejects the merge as inconsistent."""
        return self._iris(self._unsatisfiable & BitMap(self.theory.individuals))

    def newly_unsatisfiable(self) -> frozenset[str]:
        """The classes, properties and individuals that the mappings make unsatisfiable. Empty means coherent."""
        return self._iris(self._newly)

    def outside_owl_dl(self) -> list[frozenset[Direction]]:
        """Sets of property mappings that make a counted property transitive, so that HermiT refuses the merge."""
        with self.theory.lock:
            causes = list(self._shared.tables(self._active).roles.composite_but_counted())
        premises = (map(self.theory.premise, tags) for tags in causes)
        found = {frozenset(premise for premise in cause if isinstance(premise, Direction)) for cause in premises}
        return sorted(found - {frozenset()}, key=sorted)

    def root_causes(self) -> dict[str, tuple[str, ...]]:
        """`newly_unsatisfiable`, each term under the one root that it inherits its clash from; largest group first."""
        return dict(self._roots)

    def checksums(self, atoms: BitMap, among: BitMap) -> Longs:
        """Of each term's subsumers `among` these. They tell in which terms two snapshots differ."""
        with self.theory.lock:
            return self._worked_out().checksums(as_array(atoms), as_array(among))

    def derive(self, sub: str, sup: str = NOTHING) -> Derivation | None:
        """One derivation, with few mappings, or None if there is none."""
        proof = self._proof(sub, sup)
        return None if proof is None else Derivation(sub, sup, steps_of(self.theory, proof))

    def causes(self, sub: str, sup: str = NOTHING) -> list[Direction | Axiom] | None:
        """The directions, and the axioms of the last ontology, in one proof; None if there is none."""
        if (proof := self._proof(sub, sup)) is None:
            return None
        theory, tags = self.theory, dict.fromkeys(tag for _, reason in proof for tag in reason.tags)
        return [theory.premise(tag) for tag in tags if theory.side(tag) == len(theory.ontologies) - 1]

    def conflict(self, sub: str, sup: str = NOTHING) -> Derivation | None:
        """A derivation that needs every one of its mapping directions, unless they are too many to try."""
        # From the ontologies alone, so that it does not depend on this snapshot's descent.
        derivation = self.derive(sub, sup) if self._is_fresh else self._trial(self._active).derive(sub, sup)
        if derivation is None or len(derivation.directions) > _MOST_TRIALS:
            return derivation
        for direction in track(sorted(derivation.directions), "Narrowing down a conflict"):
            if direction in derivation.directions:
                fewer = BitMap(map(self.theory.tag, derivation.directions - {direction}))
                derivation = self._trial(self.baseline._active | fewer).derive(sub, sup) or derivation
        return derivation

    def __repr__(self) -> str:
        names = " and ".join(ontology.name for ontology in self.theory.ontologies)
        return f"<Reasoner {names}: {len(self.directions):,} mapping directions>"

    def _worked_out(self, atom: int | None = None) -> Saturation:
        """The saturation, with this atom or with all terms worked out."""
        with self.theory.lock:
            self._shared.use(self)
            saturation = self._saturation
            if saturation and (saturation.is_whole if atom is None else saturation.has_worked_out(atom)):
                return saturation
            with collector_paused():
                self._saturation = None  # Until the work is done, since it may be cancelled.
                saturation = saturation or self._begun(whole=atom is None)
                if not saturation.is_whole and (atom is None or self._is_fresh or individuals.applies(saturation)):
                    self._complete(saturation)
                if atom is not None and not saturation.has_worked_out(atom):
                    saturation.work_out(np.array([atom], np.int32))
                self._saturation, self._parent = saturation, None
            return saturation

    def _begun(self, *, whole: bool) -> Saturation:
        """A fresh one has the ontologies worked out first, so that what holds without mappings has reasons without."""
        tables, first = self._shared.tables(self._active), self._shared.first
        if (parent := self._parent) and self._shared.tables(parent._active) is tables:
            before = parent._worked_out() if parent._is_fresh else parent._saturation
            if before and before.tables is tables and not before.is_worn:
                self._shared.use(parent)
                return before.changed(self._active, whole=whole)
        self._prove = None
        if self is not first and self._shared.tables(first._active) is tables and first._worked_out().tables is tables:
            return first._worked_out().changed(self._active, whole=whole or self._is_fresh)
        return Saturation(tables, self._active)

    def _complete(self, saturation: Saturation) -> None:
        saturation.work_out(as_array(self.theory.terms))
        if individuals.applies(saturation):
            individuals.work_out(saturation)
        saturation.is_whole = True

    def _shows_satisfiable(self, terms: BitMap) -> bool:
        """A repair with mappings of properties needs nothing else of the ontologies alone, so try these terms first."""
        with self.theory.lock:
            if self._is_fresh and not (self._saturation or self._satisfiable or self.theory.individuals):
                (part := Saturation(self._shared.tables(self._active), self._active)).work_out(as_array(terms))
                if not (individuals.applies(part) or part.graph.clash[as_array(terms)].any()):
                    self._satisfiable = terms
            return terms <= self._satisfiable

    def _forget(self) -> None:
        self._saturation = self._prove = None
        self._subsumers = {}

    def _mask(self) -> bool:
        """Find the inverses by which an ontology clashes with itself, and the classes concerned. False if none does.

        Rich ontologies are released after a check in OWL 2 EL, which has no inverses, so such clashes get out. Left
        in, they would hide what the mappings do to the same classes, which an EL reasoner does see.
        """
        theory = self.theory
        sizes = ((tag, theory.family_size(role)) for tag, rules in theory.role_rules.items() for role in rules.costly)
        if not (inverses := BitMap(tag for tag, size in sizes if size > MASKED_FAMILY)):
            return False
        proofs = (self._proof(theory.iri(root), NOTHING) or () for root in self._grouped(self._unsatisfiable))
        if culprits := inverses & BitMap(tag for proof in proofs for _, reason in proof for tag in reason.tags):
            theory.masking, theory.masked = theory.masking | culprits, theory.masked | self.unsatisfiable()
        return bool(culprits)

    def _proof(self, sub: str, sup: str) -> Proof | None:
        with self.theory.lock:
            if (goal := self._fact(sub, sup)) is None:
                return None
            self._prove = self._prove or lru_cache(_PROOFS_KEPT)(Prover(self._worked_out(goal[0])).prove)
            return self._prove(goal)

    def _trial(self, active: BitMap) -> "Reasoner":
        """A snapshot for one question, which pushes no other's saturation out."""
        trial = Reasoner(self._shared, active, self._shared.first)
        trial._is_trial = True
        return trial

    def _with(self, active: BitMap) -> "Reasoner":
        parent = self if self._saturation or self._is_fresh else self._parent or self._shared.first
        return self if active == self._active else Reasoner(self._shared, active, parent)

    def _fact(self, sub: str, sup: str) -> Fact | None:
        lower, upper = self.theory.atom(sub), self.theory.atom(sup)
        if lower is None or upper is None:
            return None
        with self.theory.lock:
            facts = self._worked_out(lower).facts(lower)
            return next(((lower, end) for end in (upper, BOTTOM) if end in facts), None)

    def _iris(self, atoms: BitMap) -> frozenset[str]:
        return frozenset(map(self.theory.iri, atoms))

    def _grouped(self, terms: BitMap) -> dict[int, list[int]]:
        with self.theory.lock, collector_paused():
            return RootCauses(self._worked_out(), terms).groups if terms else {}

    @cached_property
    def _unsatisfiable(self) -> BitMap:
        with self.theory.lock:
            return as_bitmap(np.flatnonzero(self._worked_out().graph.clash)) & self.theory.terms

    @cached_property
    def _newly(self) -> BitMap:
        terms, baseline = self._unsatisfiable, self.baseline
        return terms if not terms or baseline._shows_satisfiable(terms) else terms - baseline._unsatisfiable

    @cached_property
    def _roots(self) -> dict[str, tuple[str, ...]]:
        iri = self.theory.iri
        groups = [(iri(root), tuple(map(iri, members))) for root, members in self._grouped(self._newly).items()]
        return dict(sorted(groups, key=lambda group: (-len(group[1]), group[0])))


def _recent_reasoners(_: Ontology) -> list[Reasoner]:
    return []
