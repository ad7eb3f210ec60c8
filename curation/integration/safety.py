"""The check that ends every integration: what still changes the knowledge base, or makes the merge incoherent."""

from itertools import pairwise

from curation.integration.conflicts import incoherent
from curation.integration.extension import Extension
from curation.integration.models import SMALL_MERGE, ModelCheck, is_el, new_subproperties
from curation.logic import SOURCE, Reasoner
from curation.model import Direction, Kind, Ontology
from curation.model.axioms import necessary_parts
from curation.model.builder import from_axioms
from curation.model.progress import track
from curation.repairs.conflict import Conflict, Item, holding
from curation.repairs.engine import outside_owl_dl
from curation.violations import ViolationKind, cycles
from curation.violations.conservativity import Difference

_NOTHING_NEW = from_axioms("nothing")


def coherent_alone(kb: Ontology, new: Ontology) -> Reasoner:
    """A reasoner for the knowledge base's own hierarchy. An incoherent knowledge base is refused.

    Large ontologies are released after a check with an OWL 2 EL reasoner, and Uberon and ENVO each have a few clashes
    that it cannot see. Those are let through: to refuse them would rule out the very knowledge bases that people have.
    """
    shares = any(not new.kinds[new.numbers[iri]] & Kind.BUILT_IN for iri in kb.numbers.keys() & new.numbers.keys())
    # An axiom about everything needs no shared term to reach the knowledge base.
    general = any(isinstance(tree[1], tuple) or new.kinds[tree[1]] & Kind.BUILT_IN for tree in new.axioms.others)
    general = general or bool((new.kinds[new.axioms.subclasses[:, 0]] & Kind.BUILT_IN).any())
    general = general or bool((new.kinds[new.axioms.existentials[:, 0]] & Kind.BUILT_IN).any())
    alone = Reasoner.between(kb, _NOTHING_NEW if shares or general else new)
    if unsatisfiable := unsatisfiable_in(kb, alone):
        is_plain = len(kb.axioms) <= SMALL_MERGE or any(iri in kb.numbers for iri in alone.unsatisfiable_individuals())
        proofs = filter(None, map(alone.derive, track(unsatisfiable, "Explaining clashes")))
        if is_plain or any(all(is_el(step.axiom.tree) for step in proof.steps if step.axiom) for proof in proofs):
            raise incoherent(kb, unsatisfiable)
    return alone


def unsatisfiable_in(kb: Ontology, alone: Reasoner) -> list[str]:
    return sorted(
        iri
        for iri in alone.unsatisfiable() | alone.unsatisfiable_individuals() | alone.theory.masked
        if iri in kb.numbers
    )


class Safety:
    def __init__(self, extension: Extension, alone: Reasoner) -> None:
        self._extension = extension
        self._own_faults = {
            iri for iri in alone.unsatisfiable_properties() | alone.unsatisfiable() if iri in extension.kb.numbers
        }
        self._difference = Difference(alone, SOURCE)
        self.models = ModelCheck(extension)

    def conflicts(self) -> list[Conflict]:
        """Some of what is left, the cheapest to find first; none only if the extension is safe."""
        found = self.incoherence() or self._new_subsumptions() + new_subproperties(self._extension) or self._loops()
        return found or self.models.conflicts()

    def incoherence(self) -> list[Conflict]:
        """What makes a reasoner refuse the merge, or find something in it unsatisfiable."""
        return outside_owl_dl(self._extension.reasoner) or self._unsatisfiable()

    def _unsatisfiable(self) -> list[Conflict]:
        reasoner, kb = self._extension.reasoner, self._extension.kb
        terms = reasoner.unsatisfiable() | reasoner.unsatisfiable_properties() | reasoner.unsatisfiable_individuals()
        if not (terms := terms - self._own_faults):
            return []
        # With no root cause, the mappings are not to blame: the new ontology clashes with itself, or on shared terms.
        roots = reasoner.root_causes() or {iri: (iri,) for iri in sorted(terms)}
        unjustified = [
            Conflict(
                ViolationKind.UNSATISFIABLE,
                (root,),
                side="source" if root in kb.numbers else "target",
                count=len(group),
            )
            for root, group in roots.items()
        ]
        conflicts = holding(unjustified, reasoner)
        if own := [conflict.terms[0] for conflict in conflicts if not conflict.items]:
            raise incoherent(kb, own)
        return conflicts

    def difference(self, reasoner: Reasoner) -> Difference:
        """The new subsumptions among the knowledge base's classes."""
        self._difference = self._difference.of(reasoner)
        return self._difference

    def _new_subsumptions(self) -> list[Conflict]:
        reasoner = self._extension.reasoner
        unjustified = [
            Conflict(ViolationKind.NEW_SUBSUMPTION, terms, side="source", count=count)
            for terms, count in self.difference(reasoner).roots()
        ]
        # With no items, it follows from the knowledge base alone after all.
        return [conflict for conflict in holding(unjustified, reasoner) if conflict.items]

    def _loops(self) -> list[Conflict]:
        extension = self._extension
        loops = cycles.JointHierarchy(extension.kb, extension.new).new_loops(
            extension.alignment.directions, extension.is_a()
        )
        added = {pair: axiom for axiom in extension.added_axioms for pair in necessary_parts(axiom.tree)}
        conflicts = []
        for loop in loops:
            steps = (added.get(pair) or self._stating(*pair) for pair in pairwise((*loop.terms, loop.terms[0])))
            items = tuple(dict.fromkeys(item for item in steps if item))
            conflicts.append(Conflict(ViolationKind.CYCLE, loop.terms, items, count=loop.links))
        return conflicts

    def _stating(self, child: str, parent: str) -> Item | None:
        """What states the link, unless the knowledge base does."""
        extension, kb, new = self._extension, self._extension.kb, self._extension.new
        if child in kb.numbers and kb.numbers.get(parent) in kb.parents[kb.numbers[child]]:
            return None
        if Direction(child, parent) in extension.alignment.directions:
            return Direction(child, parent)
        links = extension.links.above(new.numbers[child])
        axioms = (new.axiom(number) for upper, number in links if new.iris[upper] == parent)
        return next(axiom for axiom in axioms if axiom not in extension.lost)
