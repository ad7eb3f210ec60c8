"""Terms and mappings in words that tell the two ontologies apart, as their labels are so often the same."""

from collections.abc import Callable, Sequence

from curation.model import Alignment, Mapping, Ontology, Relation
from curation.model.axioms import Node, Tree
from curation.model.vocabulary import THING
from curation.model.wording import expression_in_words, quoted
from curation.present.markup import counted

SIDES = ("source", "target")
OUTSIDE_OWL_DL = "limit the number of links of a transitive or chained property, which OWL 2 DL reasoners refuse"

Name = Callable[[str], str]
"""Gives the words for an IRI, in quotes."""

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


def predicate_in_words(node: Node, name: Name) -> str:
    """What a class expression says of a thing: is a kind of “organ”, has a “part of” link to “body”."""
    if not isinstance(node, tuple):
        return f"is a kind of {thing_in_words(node, name)}"
    if node[0] == "ObjectIntersectionOf" and any(isinstance(part, tuple) for part in node[1:]):
        return listed([predicate_in_words(part, name) for part in node[1:]])
    links = _links_in_words(node, name)
    return f"has {links}" if links else f"is {thing_in_words(node, name)}"


def subject_in_words(node: Tree, name: Name) -> str:
    """A class expression as the subject of a sentence: whatever has a “part of” link."""
    match node:
        case ("ObjectSomeValuesFrom", ("ObjectInverseOf", role), filler) if filler == THING:
            return f"whatever {_with_article(thing_in_words(role, name))} link leads to"
    return f"whatever {predicate_in_words(node, name)}"


def thing_in_words(node: Node, name: Name) -> str:
    """A class expression as a noun phrase."""
    if isinstance(node, tuple) and (links := _links_in_words(node, name)):
        return f"something with {links}"
    if not isinstance(node, tuple) or node[0] not in ("ObjectIntersectionOf", "ObjectUnionOf", "ObjectComplementOf"):
        return expression_in_words(node, str, name)
    parts = [thing_in_words(part, name) for part in node[1:]]
    if node[0] == "ObjectIntersectionOf":
        return f"{'both' if len(parts) == 2 else 'at once'} {listed(parts)}"
    return f"either {listed(parts, 'or')}" if node[0] == "ObjectUnionOf" else f"not {parts[0]}"


def _links_in_words(node: Tree, name: Name) -> str | None:
    if not node[0].endswith(("ValuesFrom", "Cardinality")):
        return None
    operator, *number, role, filler = node
    incoming = isinstance(role, tuple) and role[0] == "ObjectInverseOf"
    link = f"{'incoming ' * incoming}{thing_in_words(role[1] if incoming else role, name)} link"
    end = "" if filler == THING else f" {'from' if incoming else 'to'} {thing_in_words(filler, name)}"
    if operator.endswith("AllValuesFrom"):
        return f"{link}s only{end}"
    if not number:
        return f"{_with_article(link)}{end}"
    bound = "at least" if "Min" in operator else "at most" if "Max" in operator else "exactly"
    return f"{bound} {counted(int(number[0][1]), link)}{end}"


def _with_article(words: str) -> str:
    return f"{'an' if words.lstrip('“')[:1].lower() in 'aeio' else 'a'} {words}"
