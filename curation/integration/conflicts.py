"""What goes wrong in a merge, with the things of the new ontology and the alignment that make it so."""

from collections.abc import Callable
from dataclasses import dataclass

from curation.model import Axiom, Ontology
from curation.model.errors import RepairError
from curation.model.vocabulary import NOTHING
from curation.model.wording import quoted
from curation.present import markup
from curation.repairs.engine import Item
from curation.violations import ViolationKind

UNCHECKED, OUTSIDE_OWL_DL = "unchecked", "outside_owl_dl"
_NAMED = 5


@dataclass(frozen=True, eq=False)
class Conflict:
    kind: str
    """That of the violation; or `UNCHECKED` or `OUTSIDE_OWL_DL`, about which no choice is offered."""
    terms: tuple[str, ...]
    side: str | None
    items: tuple[Item, ...]
    """With the knowledge base, these alone cause it. They are in the order of the explanation."""
    count: int = 1
    suggested: Item | None = None
    """What to give up, if whoever found the conflict knows."""

    @property
    def in_new_ontology(self) -> bool:
        """Whether it is a new subsumption that leaves the knowledge base alone, and so may be allowed."""
        return self.kind == ViolationKind.NEW_SUBSUMPTION and self.side == "target"

    def reason(self, label: Callable[[str], str]) -> str:
        """Why one of the items had to go."""
        if self.kind == UNCHECKED:
            return "It could bear on the knowledge base, and it is beyond what could be checked in full."
        if self.kind == OUTSIDE_OWL_DL:
            return "It would put a transitive property under one whose links are counted, which reasoners refuse."
        names = [quoted(label(iri)) for iri in self.terms]
        if self.kind == ViolationKind.UNSATISFIABLE:
            return f"It would make {names[0]} impossible."
        if self.kind == ViolationKind.CYCLE:
            return f"It would close a loop through {', '.join(names)}."
        if self.kind == ViolationKind.ONE_TO_MANY:
            return f"{names[0]} was mapped to each of {', '.join(names[1:])}."
        silent = "the new ontology holds far apart" if self.in_new_ontology else "the knowledge base does not say"
        return f"It would make {names[0]} a kind of {names[1]}, which {silent}."


def is_disjointness(item: Item) -> bool:
    if not isinstance(item, Axiom):
        return False
    if item.kind not in ("SubClassOf", "EquivalentClasses"):
        return item.kind.startswith("Disjoint")
    return any(part == NOTHING or part[0] == "ObjectComplementOf" for part in item.tree[1:])


def incoherent(kb: Ontology, impossible: list[str]) -> RepairError:
    return RepairError(f"{own_clashes(kb, impossible)} Mend it first; an integration never changes the knowledge base.")


def own_clashes(kb: Ontology, impossible: list[str]) -> str:
    names = ", ".join(quoted(kb.label(iri)) for iri in impossible[:_NAMED]) + " and more" * (len(impossible) > _NAMED)
    return (
        f"The knowledge base {kb.name} is incoherent by itself: {markup.counted(len(impossible), 'term')} can have "
        f"no members ({names})."
    )
