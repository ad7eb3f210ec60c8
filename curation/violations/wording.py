"""Terms and mappings in words that tell the ontologies apart, as their labels are so often the same."""

from curation.model import Alignment, Mapping, Relation
from curation.model.ontologies import SIDES
from curation.model.wording import quoted

OUTSIDE_OWL_DL = "limit the number of links of a transitive or chained property, which OWL 2 DL reasoners refuse"

_PHRASES = {Relation.EXACT: "is the same as", Relation.BROAD: "is a kind of"}


def side_of(alignment: Alignment, iri: str) -> str | None:
    """The end of a mapping at which the term can stand: only those of the last ontology are never subjects."""
    *earlier, last = alignment.ontologies
    return "source" if any(iri in one.numbers for one in earlier) else "target" if iri in last.numbers else None


def name_at(alignment: Alignment, place: int) -> str:
    ontologies = alignment.ontologies
    are_namesakes = ontologies.is_pair and ontologies[0].name == ontologies[1].name
    return f"the {SIDES[place]}" if are_namesakes else ontologies.names[place]


def ontology_name(alignment: Alignment, role: str) -> str:
    return name_at(alignment, alignment.ontologies.place_of_role(role))


def home_name(alignment: Alignment, iri: str, side: str | None = None) -> str | None:
    """What the term's own ontology is called."""
    place = alignment.ontologies.place(iri, _end(alignment, iri, side))
    return None if place is None else name_at(alignment, place)


def placed(alignment: Alignment, iri: str, side: str | None = None) -> str:
    """The term with its ontology: “blood” (mouse)."""
    label = quoted(alignment.ontologies.home(iri, _end(alignment, iri, side)).label(iri))
    return f"{label} ({name})" if (name := home_name(alignment, iri, side)) else label


def _end(alignment: Alignment, iri: str, side: str | None) -> int | None:
    side = side or side_of(alignment, iri)
    return None if side is None else SIDES.index(side)


def mapping_in_words(alignment: Alignment, mapping: Mapping) -> str:
    subject, object_ = placed(alignment, mapping.subject, "source"), placed(alignment, mapping.object, "target")
    if not mapping.directions:
        return mapping.sentence(alignment.label)
    if mapping.relation is Relation.NARROW:
        return f"{object_} {_PHRASES[Relation.BROAD]} {subject}"
    return f"{subject} {_PHRASES[mapping.relation]} {object_}"
