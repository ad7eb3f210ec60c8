"""Terms and mappings in words that tell the ontologies apart, as their labels are so often the same."""

from curation.model import Alignment, Mapping, Ontology, Relation
from curation.model.network import network_of
from curation.model.wording import quoted

SIDES = ("source", "target")
OUTSIDE_OWL_DL = "limit the number of links of a transitive or chained property, which OWL 2 DL reasoners refuse"

_PHRASES = {Relation.EXACT: "is the same as", Relation.BROAD: "is a kind of"}


def side_of(alignment: Alignment, iri: str) -> str | None:
    return "source" if iri in alignment.source else "target" if iri in alignment.target else None


def ontology_of(alignment: Alignment, side: str | None) -> Ontology:
    return alignment.target if side == "target" else alignment.source


def ontology_name(alignment: Alignment, side: str) -> str:
    return f"the {side}" if alignment.source.name == alignment.target.name else ontology_of(alignment, side).name


def roles_of(alignment: Alignment) -> tuple[str, ...]:
    """A key for each ontology: "source" and "target", or in a network its name."""
    network = network_of(alignment.source)
    return network.names if network else SIDES


def name_at(alignment: Alignment, place: int) -> str:
    network = network_of(alignment.source)
    return network.names[place] if network else ontology_name(alignment, SIDES[place])


def home_name(alignment: Alignment, iri: str, side: str | None = None) -> str | None:
    """What the term's own ontology is called, which in a network is only a part of its side."""
    if network := network_of(alignment.source):
        return None if network.place(iri) is None else network.vocabulary(iri)
    side = side or side_of(alignment, iri)
    return side and ontology_name(alignment, side)


def placed(alignment: Alignment, iri: str, side: str | None = None) -> str:
    """The term with its ontology: “blood” (mouse)."""
    side = (None if network_of(alignment.source) else side) or side_of(alignment, iri)
    if (name := home_name(alignment, iri, side)) is None:
        return quoted(alignment.label(iri))
    return f"{quoted(ontology_of(alignment, side).label(iri))} ({name})"


def mapping_in_words(alignment: Alignment, mapping: Mapping) -> str:
    subject, object_ = placed(alignment, mapping.subject, "source"), placed(alignment, mapping.object, "target")
    if not mapping.directions:
        return mapping.sentence(alignment.label)
    if mapping.relation is Relation.NARROW:
        return f"{object_} {_PHRASES[Relation.BROAD]} {subject}"
    return f"{subject} {_PHRASES[mapping.relation]} {object_}"
