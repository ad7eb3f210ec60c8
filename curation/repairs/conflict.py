"""A violation with the things that cause it, as repair, safe extension and the workspace all know it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from curation.logic import Reasoner
from curation.model import Axiom, Direction
from curation.model.progress import Stage, track
from curation.violations import Entailment, ViolationKind

Item = Direction | Axiom
"""Something that can be given up: a mapping direction, or an axiom of the last ontology."""

UNCHECKED, OUTSIDE_OWL_DL = "unchecked", "outside_owl_dl"


@dataclass(frozen=True, eq=False)
class Conflict:
    kind: str
    """That of the violation; or `UNCHECKED` or `OUTSIDE_OWL_DL`, which concern no terms."""
    terms: tuple[str, ...]
    """Those of the violation; of a collision, those along its chain."""
    items: tuple[Item, ...] = ()
    """A justification, in the order of the explanation: with all that cannot be given up, these alone cause it."""
    side: str | None = None
    count: int = 1
    suggested: Item | None = None
    """What to give up, if whoever found the conflict knows."""

    @property
    def directions(self) -> frozenset[Direction]:
        return frozenset(item for item in self.items if isinstance(item, Direction))

    @property
    def entailments(self) -> list[Entailment]:
        """What must not all hold. There are none if the items are at fault just by being stated."""
        if self.kind == ViolationKind.CYCLE:
            return list(map(Entailment, self.terms, (*self.terms[1:], self.terms[0])))
        is_entailed = self.kind in (ViolationKind.UNSATISFIABLE, ViolationKind.NEW_SUBSUMPTION)
        return [Entailment(*self.terms)] if is_entailed else []

    def justified(self, reasoner: Reasoner) -> "Conflict | None":
        """The same violation with what causes it in this snapshot; None if it does not hold there."""
        if not (links := self.entailments):
            return self if all(map(reasoner.holds, self.items)) else None
        items: list[Item] = []
        for link in links:
            is_given = self.kind == ViolationKind.CYCLE and reasoner.baseline.entails(*link)
            if (found := [] if is_given else reasoner.causes(*link)) is None:
                return None
            items += found
        return replace(self, items=tuple(dict.fromkeys(items)))


Find = Callable[[], Sequence[Conflict]]
"""Gives some of the conflicts that there now are; none only if there are none."""


def unsatisfiable(iri: str) -> Conflict:
    return Conflict(ViolationKind.UNSATISFIABLE, (iri,))


def holding(conflicts: Iterable[Conflict], reasoner: Reasoner, most: int | None = None) -> list[Conflict]:
    """Those that hold in this snapshot, or the first `most`, each with its justification there."""
    found = (conflict.justified(reasoner) for conflict in track(conflicts, "Finding conflicts"))
    return list(islice(filter(None, found), most))


def resolve(find: Find, hit: Callable[[Sequence[Conflict]], object]) -> None:
    """Go on until no conflict is found."""
    with Stage("Finding conflicts") as stage:
        while conflicts := find():
            hit(conflicts)
            stage.advance()
