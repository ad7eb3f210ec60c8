"""Terms and mappings in words that tell the two ontologies apart, as their labels are so often the same."""

from curation.model import Alignment, Mapping, Ontology, Relation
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


def placed(alignment: Alignment, iri: str, side: str | None = None) -> str:
    """The term with its ontology: “blood” (mouse)."""
    side = side or side_of(alignment, iri)
    if side is None:
        return quoted(alignment.label(iri))
    return f"{quoted(ontology_of(alignment, side).label(iri))} ({ontology_name(alignment, side)})"


def mapping_in_words(alignment: Alignment, mapping: Mapping) -> str:
    subject, object_ = placed(alignment, mapping.subject, "source"), placed(alignment, mapping.object, "target")
    if not mapping.directions:
        return mapping.sentence(alignment.label)
    if mapping.relation is Relation.NARROW:
        return f"{object_} {_PHRASES[Relation.BROAD]} {subject}"
    return f"{subject} {_PHRASES[mapping.relation]} {object_}"
