"""Algorithm 4, in one pass over the new ontology instead of one test for each pair of mappings.

Classes are visited parents first, each with the classes of the knowledge base that it reaches. At a class that has one
of the knowledge base below it, a link is excluded if it reaches a class that is not above that one already.
"""

from collections import defaultdict

from pyroaring import BitMap

from curation.integration.extension import Extension
from curation.logic import SOURCE, Hierarchy, Reasoner
from curation.model import Direction
from curation.model.progress import track
from curation.repairs.conflict import Conflict, Item
from curation.violations import ViolationKind

_NONE = BitMap()


class Anchors:
    """By entity of the new ontology, the atoms of the knowledge base's classes that are mapped above and below it."""

    def __init__(self, extension: Extension) -> None:
        theory, numbers = extension.reasoner.theory, extension.new.numbers
        own = theory.classes[SOURCE]
        self.above: dict[int, list[int]] = defaultdict(list)
        self.below: dict[int, list[int]] = defaultdict(list)
        shared = [Direction(iri, iri) for iri in map(theory.iri, own & theory.classes[1 - SOURCE])]
        for sub, sup in (*extension.alignment.directions, *shared):
            if sub in numbers and (atom := theory.atom(sup)) and atom in own:
                self.above[numbers[sub]].append(atom)
            if sup in numbers and (atom := theory.atom(sub)) and atom in own:
                self.below[numbers[sup]].append(atom)


def exclusions(extension: Extension, alone: Reasoner) -> list[Conflict]:
    """One conflict for each link that has to go. `alone` knows the knowledge base's own hierarchy."""
    new, links, iri = extension.new, extension.links, extension.reasoner.theory.iri
    anchors, dropped = Anchors(extension), set(map(new.axiom_number, extension.dropped_axioms))
    reach = [_NONE] * len(new.iris)
    kept: dict[int, list[list[int]]] = {}
    conflicts = []

    def conflict(low: int, child: int, link: list[int], high: int) -> Conflict:
        path = [link]
        while high not in anchors.above.get(path[-1][0], ()):
            path.append(next(step for step in kept[path[-1][0]] if high in reach[step[0]]))
        axioms = [new.axiom(number) for _, number in path]
        first, last = Direction(iri(low), new.iris[child]), Direction(new.iris[path[-1][0]], iri(high))
        items: list[Item] = [first] * (first.sub != first.sup) + axioms + [last] * (last.sub != last.sup)
        return Conflict(
            ViolationKind.NEW_SUBSUMPTION, (first.sub, last.sup), tuple(items), "source", suggested=axioms[0]
        )

    for child in track(new.derived(Hierarchy).order, f"Fitting {new.name} to {extension.kb.name}"):
        below, above = anchors.below.get(child, ()), anchors.above.get(child, ())
        safe = kept[child] = []
        for link in links.above(child):
            reached = reach[link[0]]
            if not reached or link[1] in dropped:
                continue
            low = next((low for low in below if not reached <= alone.subsumers(low)), None)
            if low is None:
                safe.append(link)
            else:
                conflicts.append(conflict(low, child, link, (reached - alone.subsumers(low)).max()))
        # A class that equals one of the knowledge base reaches nothing that is not above that one.
        is_equal = any(atom in below for atom in above)
        inherited = [] if is_equal else [reach[parent] for parent, _ in safe]
        reach[child] = inherited[0] if len(inherited) == 1 and not above else BitMap(above).union(_NONE, *inherited)
    return conflicts
