"""How identifiers, texts and axioms are spelled in OBO."""

import re
from functools import cache
from typing import Any, NamedTuple

from curation.formats.identifiers import Identifiers
from curation.formats.obo import names as obo
from curation.formats.obo.logic import CLASS_AXIOMS, PROPERTY_AXIOMS
from curation.formats.rdf import names
from curation.formats.rdf.graph import Index, text
from curation.model.axioms import Tree
from curation.model.ontology import Ontology
from curation.model.vocabulary import NOTHING, OBO, THING, short_id

_TAGS = """is_anonymous name namespace alt_id def comment subset synonym xref builtin property_value domain range
    holds_over_chain is_anti_symmetric is_cyclic is_reflexive is_symmetric is_asymmetric is_transitive is_functional
    is_inverse_functional is_a intersection_of union_of equivalent_to disjoint_from inverse_of transitive_over
    equivalent_to_chain relationship is_obsolete created_by creation_date replaced_by consider expand_assertion_to
    expand_expression_to is_metadata_tag is_class_level"""
TAG_ORDER = {tag: place for place, tag in enumerate(_TAGS.split())}

_BETWEEN_NAMES = {operator: tag for table in (CLASS_AXIOMS, PROPERTY_AXIOMS) for tag, operator in table.items()}
_BOUNDS = {
    "ObjectExactCardinality": "cardinality",
    "ObjectMinCardinality": "minCardinality",
    "ObjectMaxCardinality": "maxCardinality",
}
_ESCAPES = {"\n": r"\n", "\r": r"\n", "\t": r"\t"}
_IN_PLAIN_TEXT = re.compile(r'\r\n|[\\\n\r\t{"]|(?<!\S)!')
_IN_QUOTES = re.compile(r'\r\n|[\\\n\r"]')


class Clause(NamedTuple):
    tag: str
    value: str
    comment: str = ""
    qualifiers: tuple[tuple[str, str], ...] = ()

    def qualified(self, more: tuple[tuple[str, str], ...]) -> "Clause":
        return self._replace(qualifiers=(*self.qualifiers, *more)) if more else self

    def line(self) -> str:
        line = f"{self.tag}: {self.value}"
        if self.qualifiers:
            line += f" {{{', '.join(f'{key}={in_quotes(value)}' for key, value in self.qualifiers)}}}"
        return f"{line} ! {self.comment}\n" if self.comment else line + "\n"


def escaped(value: str, also: str = "") -> str:
    value = _IN_PLAIN_TEXT.sub(_escape, value.strip())
    for sign in also:
        value = value.replace(sign, "\\" + sign)
    return value


def in_quotes(value: str) -> str:
    return f'"{_IN_QUOTES.sub(_escape, value)}"'


def _escape(found: re.Match[str]) -> str:
    return _ESCAPES.get(found[0][0]) or "\\" + found[0]


class Spelling:
    """The shortest identifier that is read back as the same IRI."""

    def __init__(self, index: Index, ontology: Ontology) -> None:
        library = re.fullmatch(re.escape(OBO) + r"([\w/.-]+)\.owl", ontology.iri or "")
        name = library[1] if library else ontology.iri if ontology.iri and "://" in ontology.iri else None
        self.identifiers = Identifiers(name or re.sub(r"\W+", "_", ontology.name).lower())
        self.label_of = cache(ontology.label)
        self._references: dict[str, tuple[str, str]] = {}
        self._known: dict[str, str] = {}
        self._own = self.identifiers.iri("_")[:-1]
        # Not every reader follows `idspace`, so only a source that relied on it gets it.
        for iri, _, name in index.having(names.ID) if index.graph.prefixes else ():
            prefix, colon, local = name[0].partition(":") if isinstance(name, tuple) else ("", "", "")
            namespace = index.graph.prefixes.get(prefix, "")
            if colon and namespace + local == iri and self.identifiers.iri(f"{prefix}:{local}") != iri:
                self.identifiers.idspaces[prefix] = namespace
        for iri, _, shorthand in index.having(obo.SHORTHAND):
            if isinstance(iri, str) and isinstance(shorthand, tuple) and re.fullmatch(r"\w+", shorthand[0]):
                xrefs = [xref for xref in index.values(iri, names.XREF) if isinstance(xref, tuple)]
                chosen = [xref for xref in xrefs if xref[0].startswith(("BFO", "RO"))] or xrefs
                free = (
                    shorthand[0] not in self.identifiers.shorthands
                    and self._own + shorthand[0] not in index.graph.numbers
                )
                if (
                    free
                    and iri in ontology.numbers
                    and chosen == [text(short_id(iri))]
                    and self.identifier(iri) == short_id(iri)
                ):
                    self.identifiers.shorthands[shorthand[0]] = short_id(iri)
                    self._known[iri] = shorthand[0]

    def identifier(self, iri: str) -> str:
        if iri not in self._known:
            options = [iri.removeprefix(OBO).replace("#_", ":", 1), iri]
            for prefix, namespace in self.identifiers.idspaces.items():
                if iri.startswith(namespace):
                    options.insert(0, f"{prefix}:{iri.removeprefix(namespace)}")
            if iri in (THING, NOTHING):
                options.insert(0, f"owl:{short_id(iri)}")
            if iri.startswith(OBO):
                options.insert(0, short_id(iri))
            if iri.startswith(self._own) and self._own.startswith(OBO):
                options.insert(0, iri.removeprefix(self._own))
            found = next((option for option in options if self.identifiers.iri(option) == iri), None)
            self._known[iri] = found or self._in_idspace(iri)
        return self._known[iri]

    def word(self, iri: str) -> str:
        return escaped(self.identifier(iri))

    def reference(self, iri: str) -> tuple[str, str]:
        """The identifier as a word, and the label for the comment that says what it means."""
        if iri not in self._references:
            self._references[iri] = self.word(iri), " ".join(self.label_of(iri).replace("{", "(").split())
        return self._references[iri]

    def _in_idspace(self, iri: str) -> str:
        scheme, colon, rest = iri.partition(":")
        if not colon or re.search(r"\s", iri):
            return re.sub(r"\s", "%20", iri)
        self.identifiers.idspaces[scheme] = scheme + ":"
        return f"{scheme}:{rest}"


def logical_clauses(owner: str, tree: Tree, spelling: Spelling) -> list[Clause]:
    """The axiom as clauses of `owner`'s stanza; none if OBO cannot say it."""
    operator, *operands = tree
    conditions: tuple[tuple[str, str], ...] = ()
    match operands[0]:
        case ("ObjectIntersectionOf", *parts) if len(parts) == 2 and owner in parts and operator == "SubClassOf":
            match parts[1 - parts.index(owner)]:
                case ("ObjectSomeValuesFrom", str(role), str(filler)):
                    conditions = (
                        ("gci_relation", spelling.identifier(role)),
                        ("gci_filler", spelling.identifier(filler)),
                    )
                    operands[0] = owner
        case ("ObjectPropertyChain", str(first), str(second)) if operands[1] == owner:
            links = [second] if first == owner else [first, second]
            return [
                Clause("transitive_over" if first == owner else "holds_over_chain", " ".join(map(spelling.word, links)))
            ]
    if operands[0] != owner or len(operands) > 2:
        return []
    if len(operands) == 1:
        tag = "is" + re.sub("[A-Z]", r"_\g<0>", operator.removesuffix("ObjectProperty")).lower()
        return [Clause(tag, "true")] if tag in obo.BOOLEANS else []
    value = operands[1]
    if isinstance(value, str):
        named = _BETWEEN_NAMES.get(operator)
        return [Clause(named, *spelling.reference(value), conditions)] if named else []
    if operator == "SubClassOf":
        clause = _relationship("relationship", value, spelling)
        return [clause.qualified(conditions)] if clause else []
    if operator != "EquivalentClasses" or value[0] not in ("ObjectIntersectionOf", "ObjectUnionOf"):
        return []
    tag = "union_of" if value[0] == "ObjectUnionOf" else "intersection_of"
    clauses = [
        Clause(tag, *spelling.reference(part)) if isinstance(part, str) else _relationship(tag, part, spelling)
        for part in sorted(value[1:], key=lambda part: isinstance(part, tuple))
        if isinstance(part, str) or tag != "union_of"
    ]
    found = [clause for clause in clauses if clause]
    return found if len(found) == len(value) - 1 else []


def _relationship(tag: str, expression: Any, spelling: Spelling) -> Clause | None:
    qualifiers: tuple[tuple[str, str], ...]
    match expression:
        case ("ObjectSomeValuesFrom", str(role), str(filler)):
            qualifiers = ()
        case (operator, ("Number", count), str(role), str(filler)) if operator in _BOUNDS and count != "0":
            qualifiers = ((_BOUNDS[operator], count),)
        case _:
            return None
    (relation, relation_label), (target, target_label) = spelling.reference(role), spelling.reference(filler)
    return Clause(tag, f"{relation} {target}", f"{relation_label} {target_label}", qualifiers)
