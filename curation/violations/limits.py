"""What the reasoner could not take into account. A result that rests on it says "none found", and not "none"."""

from collections.abc import Iterable

from curation.formats.owl.collector import ANONYMOUS_FACTS, RULES
from curation.logic import Reasoner
from curation.model import Ontology
from curation.model.wording import counted, listed


def unread(ontology: Ontology) -> list[str]:
    """What the ontology says that never reaches the reasoner."""
    kinds = [f"its {kind}" for kind in (RULES, ANONYMOUS_FACTS) if ontology.reading.unused.get(kind)]
    return kinds + [f"what it imports from {address}" for address in ontology.reading.missing_imports]


def caveat(ontologies: Iterable[Ontology], reasoner: Reasoner | None = None) -> str:
    """A sentence on why something may have been missed, or "". Without a reasoner, only on what was not read."""
    reasons = [f"{one.name} was read without {listed(parts)}" for one in ontologies if (parts := unread(one))]
    if reasoner and reasoner.unused:
        reasons.insert(0, f"{counted(len(reasoner.unused), 'axiom')} could not be used in full")
    return f"{listed(reasons)}, so conflicts may be missed." if reasons else ""
