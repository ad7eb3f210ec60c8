"""Beyond the paper: keep what is safe of each dropped axiom, so that no class is left without a parent."""

from collections.abc import Iterator

from curation.integration.exclusions import Anchors
from curation.integration.extension import Extension
from curation.integration.mending import admit
from curation.logic import SOURCE, Hierarchy, Reasoner
from curation.model import Axiom
from curation.model.axioms import necessary_parts
from curation.model.columns import Adjacency
from curation.model.progress import track
from curation.repairs.conflict import Find


def reattach(extension: Extension, alone: Reasoner, find: Find) -> None:
    """In place of a dropped definition, try each of its parts; in place of a lost parent, its nearest ancestors."""
    failed = {axiom: axiom for axiom in sorted(extension.dropped_axioms, key=str)}
    anchors = Anchors(extension) if failed else None
    while anchors and failed:
        climber, tried = _Climber(extension, alone, anchors), {}
        for axiom, origin in track(failed.items(), "Finding new parents"):
            for weaker in climber.weaker_than(axiom):
                if not extension.knows(weaker) and weaker not in extension.barred:
                    tried[weaker] = extension.attached[weaker] = origin
        admit(extension, tried, find)
        failed = {axiom: origin for axiom, origin in tried.items() if axiom in extension.lost}


class _Climber:
    def __init__(self, extension: Extension, alone: Reasoner, anchors: Anchors) -> None:
        self._new, self._reasoner, self._alone, self._anchors = extension.new, extension.reasoner, alone, anchors
        self._hierarchy = self._new.derived(Hierarchy)
        self._parents_now = Adjacency(extension.is_a(), len(self._new.iris))

    def weaker_than(self, axiom: Axiom) -> Iterator[Axiom]:
        numbers, iris = self._new.numbers, self._new.iris
        if axiom.kind not in ("SubClassOf", "EquivalentClasses"):
            return
        for child, part in necessary_parts(axiom.tree):
            alone = Axiom(("SubClassOf", child, part))
            if isinstance(part, tuple):
                yield alone
            else:
                first = self._new.parents[numbers[part]] if alone == axiom else [numbers[part]]
                yield from (Axiom(("SubClassOf", child, iris[upper])) for upper in self._nearest(numbers[child], first))

    def _nearest(self, child: int, first: list[int]) -> list[int]:
        """The lowest of `first` and their ancestors that are not plainly unsafe, and not above `child` anyway."""
        found, seen, waiting = [], {child}.union(*self._parents_now.levels(child)), list(first)
        while waiting:
            if (upper := waiting.pop()) not in seen:
                seen.add(upper)
                if self._is_plainly_unsafe(child, upper):
                    waiting += self._new.parents[upper]
                else:
                    found.append(upper)
        above = self._hierarchy.ancestors
        return sorted(it for it in found if not any(it in above(other) and other not in above(it) for other in found))

    def _is_plainly_unsafe(self, child: int, parent: int) -> bool:
        theory = self._reasoner.theory
        reached = self._reasoner.subsumers(theory.atom(self._new.iris[parent]) or 0) & theory.classes[SOURCE]
        return any(not reached <= self._alone.subsumers(low) for low in self._anchors.below.get(child, ()))
