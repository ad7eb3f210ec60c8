"""Stub ontologies, which take the place of those that a curator cannot have."""

from collections import Counter
from dataclasses import dataclass, fields, replace

from curation.model.alignment import Alignment
from curation.model.builder import OntologyBuilder
from curation.model.columns import Field, Kind
from curation.model.ontologies import Ontologies
from curation.model.ontology import Ontology
from curation.model.vocabulary import NO_TERM_FOUND


@dataclass(frozen=True, eq=False, repr=False)
class Stub(Ontology):
    """The terms that a mapping set names on one side, with the set's own labels and no hierarchy."""

    is_stub = True


def is_at_hand(ontology: Ontology) -> bool:
    return bool(len(ontology.iris)) and not ontology.is_stub


def with_stubs(alignment: Alignment) -> Alignment:
    """The alignment with a `Stub` for each ontology that it was read without."""
    if not alignment.files or all(len(one.iris) for one in alignment.ontologies):
        return alignment
    stubs = [one if len(one.iris) else _stub(alignment, side) for side, one in enumerate(alignment.ontologies)]
    return replace(alignment, ontologies=Ontologies(stubs))


def _stub(alignment: Alignment, side: int) -> Stub:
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
    return replace(Stub(**parts), prefixes=dict(alignment.prefixes))
