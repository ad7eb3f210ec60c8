"""Terms and mappings in words that tell the two ontologies apart, as their labels are so often the same."""

from collections.abc import Sequence

from curation.model import Alignment, Mapping, Ontology, Relation
from curation.model.axioms import Node
from curation.model.vocabulary import RDFS, THING
from curation.model.wording import expression_in_words, quoted

SIDES = ("source", "target")

_PHRASES = {Relation.EXACT: "is the same as", Relation.BROAD: "is a kind of"}


def listed(words: Sequence[str], joiner: str = "and") -> str:
    return f" {joiner} ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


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


def thing_in_words(alignment: Alignment, node: Node) -> str:
    """A class expression as a noun phrase."""
    if not isinstance(node, tuple):
        return expression_in_words(node, alignment.label)
    if node[0] == "ObjectSomeValuesFrom":
        _, role, filler = node
        backwards = isinstance(role, tuple) and role[0] == "ObjectInverseOf"
        link = f"a {expression_in_words(role[1] if backwards else role, alignment.label)} link"
        if filler in (THING, RDFS + "Literal"):
            return f"the far end of {link}" if backwards else f"something with {link}"
        end = thing_in_words(alignment, filler)
        return f"the far end of {link} from {end}" if backwards else f"something with {link} to {end}"
    if node[0] in ("ObjectIntersectionOf", "ObjectUnionOf"):
        parts = [thing_in_words(alignment, part) for part in node[1:]]
        if node[0] == "ObjectUnionOf":
            return f"either {listed(parts, 'or')}"
        return f"{'both' if len(parts) == 2 else 'at once'} {listed(parts)}"
    return f"({expression_in_words(node, alignment.label)})"
