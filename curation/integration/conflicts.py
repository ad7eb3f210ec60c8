"""What goes wrong in a merge, and why something had to go."""

from collections.abc import Callable

from curation.model import Axiom, Ontology
from curation.model.errors import RepairError
from curation.model.vocabulary import NOTHING
from curation.model.wording import quoted
from curation.present import markup
from curation.repairs.conflict import OUTSIDE_OWL_DL, UNCHECKED, Conflict, Item
from curation.violations import ViolationKind

_NAMED = 5


def may_be_allowed(conflict: Conflict) -> bool:
    """Whether it is a new subsumption in the new ontology, which leaves the knowledge base alone."""
    return conflict.kind == ViolationKind.NEW_SUBSUMPTION and conflict.side == "target"


def reason(conflict: Conflict, label: Callable[[str], str]) -> str:
    """Why one of the items had to go."""
    if conflict.kind == UNCHECKED:
        return "It could bear on the knowledge base, and it is beyond what could be checked in full."
    if conflict.kind == OUTSIDE_OWL_DL:
        return "It would put a transitive property under one whose links are counted, which reasoners refuse."
    names = [quoted(label(iri)) for iri in conflict.terms]
    if conflict.kind == ViolationKind.UNSATISFIABLE:
        return f"It would make {names[0]} impossible."
    if conflict.kind == ViolationKind.CYCLE:
        return f"It would close a loop through {', '.join(names)}."
    if conflict.kind == ViolationKind.ONE_TO_MANY:
        return f"{names[0]} was mapped to each of {', '.join(names[1:])}."
    silent = "the new ontology holds far apart" if may_be_allowed(conflict) else "the knowledge base does not say"
    return f"It would make {names[0]} a kind of {names[1]}, which {silent}."


def is_disjointness(item: Item) -> bool:
    if not isinstance(item, Axiom):
        return False
    if item.kind not in ("SubClassOf", "EquivalentClasses"):
        return item.kind.startswith("Disjoint")
    return any(part == NOTHING or part[0] == "ObjectComplementOf" for part in item.tree[1:])


def incoherent(kb: Ontology, terms: list[str]) -> RepairError:
    return RepairError(f"{own_clashes(kb, terms)} Mend it first; an integration never changes the knowledge base.")


def own_clashes(kb: Ontology, terms: list[str]) -> str:
    names = ", ".join(quoted(kb.label(iri)) for iri in terms[:_NAMED]) + " and more" * (len(terms) > _NAMED)
    return (
        f"The knowledge base {kb.name} is incoherent by itself: {markup.counted(len(terms), 'term')} can have "
        f"no members ({names})."
    )
