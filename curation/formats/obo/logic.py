"""The axioms that OBO clauses stand for, by the OBO 1.4 specification as the OWL API applies it."""

from curation.formats.identifiers import Identifiers
from curation.formats.obo.syntax import BadClause, unescape, without_trailer
from curation.model.axioms import Node, Tree

CLASS_AXIOMS = {"is_a": "SubClassOf", "disjoint_from": "DisjointClasses", "equivalent_to": "EquivalentClasses"}
DEFINITIONS = {"intersection_of": "ObjectIntersectionOf", "union_of": "ObjectUnionOf"}
"""The tags whose clauses together make one axiom."""
TERM_TAGS = frozenset({*CLASS_AXIOMS, "relationship"})

PROPERTY_AXIOMS = {
    "is_a": "SubObjectPropertyOf",
    "inverse_of": "InverseObjectProperties",
    "equivalent_to": "EquivalentObjectProperties",
    "disjoint_from": "DisjointObjectProperties",
    "domain": "ObjectPropertyDomain",
    "range": "ObjectPropertyRange",
}
CHARACTERISTICS = {
    "is_transitive": "TransitiveObjectProperty",
    "is_symmetric": "SymmetricObjectProperty",
    "is_asymmetric": "AsymmetricObjectProperty",
    "is_reflexive": "ReflexiveObjectProperty",
    "is_functional": "FunctionalObjectProperty",
    "is_inverse_functional": "InverseFunctionalObjectProperty",
}
_CHAINS = ("transitive_over", "holds_over_chain", "equivalent_to_chain")
TYPEDEF_TAGS = frozenset({*PROPERTY_AXIOMS, *CHARACTERISTICS, *_CHAINS})


def words_of(written: str, *counts: int) -> tuple[list[str], dict[str, str]]:
    """The identifiers of a clause, which must be one of `counts` many, and its qualifiers."""
    if "{" not in written and "\\" not in written and len(words := written.partition("!")[0].split()) in counts:
        return words, {}
    value, qualifiers = without_trailer(written)
    words = (value if "\\" in value else value.partition("!")[0]).split()
    if len(words) not in counts:
        raise BadClause(f"it should hold {' or '.join(map(str, counts))} identifier{'s' * (counts != (1,))}")
    return [unescape(word) for word in words] if "\\" in value else words, dict(qualifiers)


def term_axiom(subject: str, tag: str, written: str, identifiers: Identifiers) -> Tree:
    """For a tag of `TERM_TAGS`. A relationship by a metadata relation gives an `AnnotationAssertion`."""
    words, qualifiers = words_of(written, 2 if tag == "relationship" else 1)
    left: Node = subject
    if "gci_relation" in qualifiers and "gci_filler" in qualifiers:
        condition = _restriction(qualifiers["gci_relation"], qualifiers["gci_filler"], {}, identifiers)
        left = ("ObjectIntersectionOf", subject, condition)
    if tag != "relationship":
        return (CLASS_AXIOMS[tag], left, identifiers.iri(words[0]))
    if words[0] in identifiers.metadata:
        return ("AnnotationAssertion", identifiers.iri(words[0]), subject, identifiers.iri(words[1]))
    return ("SubClassOf", left, _restriction(words[0], words[1], qualifiers, identifiers))


def definition_part(written: str, identifiers: Identifiers) -> Node:
    """One operand, for a tag of `DEFINITIONS`."""
    words, qualifiers = words_of(written, 1, 2)
    return identifiers.iri(words[0]) if len(words) == 1 else _restriction(words[0], words[1], qualifiers, identifiers)


def definition(subject: str, tag: str, parts: list[Node]) -> Tree:
    distinct = list(dict.fromkeys(parts))
    return ("EquivalentClasses", subject, (DEFINITIONS[tag], *distinct) if len(distinct) > 1 else distinct[0])


def typedef_axiom(subject: str, tag: str, written: str, identifiers: Identifiers) -> Tree | None:
    """For a tag of `TYPEDEF_TAGS`; None for a characteristic that is denied."""
    if tag in CHARACTERISTICS:
        return (CHARACTERISTICS[tag], subject) if is_true(written) else None
    words, _ = words_of(written, *((2, 3, 4) if tag.endswith("_chain") else (1,)))
    iris = [identifiers.iri(word) for word in words]
    if tag in PROPERTY_AXIOMS:
        return (PROPERTY_AXIOMS[tag], subject, *iris)
    links = [subject, *iris] if tag == "transitive_over" else iris
    return ("SubObjectPropertyOf", ("ObjectPropertyChain", *links), subject)


def is_true(written: str) -> bool:
    value = without_trailer(written)[0].lower()
    if value not in ("true", "false"):
        raise BadClause("it should be true or false")
    return value == "true"


def _restriction(relation: str, target: str, qualifiers: dict[str, str], identifiers: Identifiers) -> Tree:
    role, filler = identifiers.iri(relation), identifiers.iri(target)
    some = ("ObjectHasValue" if relation in identifiers.class_level else "ObjectSomeValuesFrom", role, filler)
    if not qualifiers:
        return some
    exact, least, most = (_number(qualifiers.get(key)) for key in ("cardinality", "minCardinality", "maxCardinality"))
    if exact == "0" or (exact is None and most == "0"):
        return ("ObjectAllValuesFrom", role, ("ObjectComplementOf", filler))
    bounds = {"Exact": exact} if exact else {"Min": least, "Max": most}
    parts: list[Tree] = [
        (f"Object{bound}Cardinality", ("Number", number), role, filler) for bound, number in bounds.items() if number
    ]
    if not parts and qualifiers.get("all_only") == "true":
        parts = [("ObjectAllValuesFrom", role, filler)]
        if qualifiers.get("all_some") == "true":
            parts.append(("ObjectSomeValuesFrom", role, filler))
    if len(parts) > 1:
        return ("ObjectIntersectionOf", *parts)
    return parts[0] if parts else some


def _number(text: str | None) -> str | None:
    if text is not None and not (text.isascii() and text.isdigit() and len(text) < 10):
        raise BadClause("its cardinality is not a number")
    return None if text is None else str(int(text))
