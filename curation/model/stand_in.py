"""What takes the place of an ontology that cannot be had."""

from collections import Counter
from dataclasses import dataclass, fields, replace

from curation.model.alignment import Alignment
from curation.model.builder import OntologyBuilder
from curation.model.columns import Field, Kind
from curation.model.ontology import Ontology
from curation.model.vocabulary import NO_TERM_FOUND


@dataclass(frozen=True, eq=False, repr=False)
class StandIn(Ontology):
    """The terms that a mapping set names on one side, with the set's own labels and no hierarchy."""


def is_at_hand(ontology: Ontology) -> bool:
    return bool(len(ontology.iris)) and not isinstance(ontology, StandIn)


def with_stand_ins(alignment: Alignment) -> Alignment:
    """The alignment with a `StandIn` for each ontology that it was read without."""
    if not alignment.files or (len(alignment.source.iris) and len(alignment.target.iris)):
        return alignment
    source, target = (
        ontology if len(ontology.iris) else _stand_in(alignment, side)
        for side, ontology in enumerate((alignment.source, alignment.target))
    )
    return replace(alignment, source=source, target=target)


def _stand_in(alignment: Alignment, side: int) -> StandIn:
    role, labels = ("subject", "object")[side], dict[str, str]()
    for mapping in (*alignment, *alignment.runners_up):
        if (iri := mapping.pair[side]) not in ("", NO_TERM_FOUND):
            labels[iri] = labels.get(iri) or dict(mapping.columns).get(f"{role}_label", "")
    builder = OntologyBuilder()
    for iri, label in labels.items():
        builder.declare(iri, Kind.CLASS)
        if label:
            builder.add_text(iri, Field.LABEL, label)
    longest_first = sorted(alignment.prefixes.items(), key=lambda item: -len(item[1]))
    used = Counter(next((prefix for prefix, start in longest_first if iri.startswith(start)), "") for iri in labels)
    named = [prefix for prefix, _ in used.most_common(3) if prefix]
    built = builder.build(f"the set's {', '.join(named) or role} terms")
    parts = {part.name: getattr(built, part.name) for part in fields(built)}
    return replace(StandIn(**parts), prefixes=dict(alignment.prefixes))
