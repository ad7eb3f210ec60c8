"""Annotations as OBO clauses and qualifiers, and what is left for the header's `owl-axioms`."""

from collections import Counter
from functools import cache

from curation.formats.obo import names as obo
from curation.formats.obo.clauses import TAG_ORDER, Clause, Spelling, escaped, in_quotes
from curation.formats.owl import annotations
from curation.formats.rdf import names
from curation.formats.rdf.axioms import GROUPS
from curation.formats.rdf.graph import Index, Literal, Pair, Term, Triple
from curation.formats.rdf.reading_back import AxiomReader
from curation.formats.rdf.recipes import headers
from curation.model.axioms import Axiom
from curation.model.columns import Field
from curation.model.ontology import Ontology
from curation.model.vocabulary import OBO, OBO_IN_OWL, RDFS, XSD

SCOPES = {iri: scope for scope, iri in obo.SYNONYMS.items()}
_TAGS = {iri: tag for tag, iri in obo.PROPERTIES.items()}
_OWN_NAME = {"created_by", "creation_date", *obo.BOOLEANS}
_ONCE = frozenset({"name", "def", "comment", "namespace", *_OWN_NAME})
_ONE_WORD = frozenset({*obo.POINTERS, "alt_id"})
_NEAREST: dict[int | None, str] = {
    Field.LABEL: names.LABEL,
    annotations.PREFERRED_LABEL: names.LABEL,
    Field.DEFINITION: names.DEFINITION,
    **{Field[f"{scope}_SYNONYM"]: iri for scope, iri in obo.SYNONYMS.items()},
}
_ENTITIES = {iri: kind for kind, iri in names.ENTITY_TYPES.items()}
_ABOUT_ANNOTATIONS = {
    names.SUBPROPERTY: "SubAnnotationPropertyOf",
    RDFS + "domain": "AnnotationPropertyDomain",
    RDFS + "range": "AnnotationPropertyRange",
}
NO_ANNOTATIONS = frozenset({names.TYPE, *names.LOGICAL, *_ABOUT_ANNOTATIONS})
_NO_NOTES = frozenset({names.TYPE, names.SOURCE, names.PROPERTY, names.TARGET, *names.LOGICAL})


def tag_of(predicate: str) -> str:
    return _TAGS.get(predicate) or predicate.removeprefix(OBO_IN_OWL)


class Annotations:
    def __init__(self, index: Index, ontology: Ontology, reader: AxiomReader, spelling: Spelling) -> None:
        self._index, self._ontology, self._reader, self._spelling = index, ontology, reader, spelling
        self._headers = headers(index)
        self._clause_for = cache(self._find_clause_for)
        self.left_out = Counter[str]()
        self.owl_axioms: dict[str, None] = {}
        self.text_nodes: set[Term] = set()
        """The nodes that only hold a text, which a clause now has."""

    def clauses(self, triple: Triple, used: set[str]) -> list[Clause]:
        """`used` has the tags that the stanza may have only once, and has."""
        _, stated, value = triple
        predicate, tag = self._clause_for(stated)
        if not isinstance(value, tuple):
            if isinstance(value, str) and (tag == "subset" or tag in obo.POINTERS):
                return [
                    Clause(tag, self._spelling.word(value)).qualified(self.qualifiers(it)) for it in self.notes(triple)
                ]
            value = self._text_of(value) if tag in ("name", "def", "synonym", "xref") else value
        if not tag or tag in used or not isinstance(value, tuple) or not _fits(tag, value):
            return self.property_value(triple)
        if predicate != stated:
            self.left_out[f"the property {annotations.property_name(stated)}, whose values are {tag} clauses"] += 1
        every = self.notes(triple)
        if tag in _ONCE:
            used.add(tag)
            if len(every) > 1:
                every = [list(dict.fromkeys(note for notes in every for note in notes))]
        return [self._text_clause(tag, predicate, self.untagged(value), notes) for notes in every]

    def property_value(self, triple: Triple) -> list[Clause]:
        subject, predicate, value = triple
        if isinstance(value, int) or (isinstance(value, tuple) and value[2] and subject not in self._headers):
            self.to_header(triple)
            return []
        spell = self._spelling.word
        written = spell(value) if isinstance(value, str) else in_quotes(self.untagged(value))
        if isinstance(value, tuple):
            datatype = value[1] or XSD + "string"
            written += " " + (f"xsd:{datatype.removeprefix(XSD)}" if datatype.startswith(XSD) else spell(datatype))
        return [
            Clause("property_value", f"{spell(predicate)} {written}").qualified(self.qualifiers(notes))
            for notes in self.notes(triple)
        ]

    def untagged(self, value: Literal) -> str:
        if value[2]:
            self.left_out["the language tags of texts"] += 1
        return value[0]

    def notes(self, triple: Triple) -> list[list[Pair]]:
        """The annotations of the statement, once for each time that it is stated."""
        every = []
        for node in [triple[0]] if triple[2] in GROUPS else self._index.reifications(triple):
            pairs = [pair for pair in self._index.about(node) if pair[0] not in _NO_NOTES]
            every.append([pair for pair in pairs if not isinstance(pair[1], int)])
            lost = len(pairs) - len(every[-1])
            if isinstance(node, int) and (lost := lost + self._index.uses[node]):
                self.left_out["annotations of annotations"] += lost
        return every or [[]]

    def qualifiers(self, notes: list[Pair]) -> tuple[tuple[str, str], ...]:
        if not notes:
            return ()
        return tuple((tag_of(role), self.untagged(it) if isinstance(it, tuple) else str(it)) for role, it in notes)

    def to_header(self, triple: Triple) -> None:
        """A declaration, an annotation, or an axiom about an annotation property."""
        subject, predicate, value = triple
        if predicate == names.TYPE and value in _ENTITIES:
            self.add_owl_axiom(f"Declaration({_ENTITIES[str(value)]}(<{subject}>))", triple)
        elif predicate in _ABOUT_ANNOTATIONS and isinstance(value, str):
            self.add_owl_axiom(f"{_ABOUT_ANNOTATIONS[predicate]}(<{subject}> <{value}>)", triple)
        elif predicate not in NO_ANNOTATIONS and isinstance(subject, str) and not isinstance(value, int):
            self.add_owl_axiom(f"AnnotationAssertion(<{predicate}> <{subject}> {_functional(value)})", triple)
        elif value != names.SWRL + "Variable":
            self.left_out[f"statements with {annotations.property_name(predicate)}"] += 1

    def add_owl_axiom(self, axiom: str, triple: Triple) -> None:
        for notes in self.notes(triple):
            annotated = "".join(f"Annotation(<{predicate}> {_functional(value)}) " for predicate, value in notes)
            self.owl_axioms[axiom.replace("(", "(" + annotated, 1)] = None

    def _find_clause_for(self, stated: str) -> tuple[str, str]:
        """The nearest property that has a tag of its own, and that tag, or "" if there is none."""
        role = None if stated.startswith((OBO, OBO_IN_OWL)) else self._reader.role_of(stated)
        predicate = _NEAREST.get(role, stated)
        tag = "synonym" if predicate in SCOPES else tag_of(predicate)
        is_own = predicate in _TAGS or predicate in SCOPES or tag in _OWN_NAME
        return predicate, tag if is_own and tag in TAG_ORDER else ""

    def _text_of(self, node: Term) -> Term:
        texts = self._index.values(node, names.LABEL)
        if len(texts) != 1 or not isinstance(texts[0], tuple) or node in self._ontology.numbers:
            return node
        self.text_nodes.add(node)
        return texts[0]

    def _text_clause(self, tag: str, predicate: str, value: str, notes: list[Pair]) -> Clause:
        if tag == "synonym" or predicate in obo.WITH_XREFS:
            written = f"{in_quotes(value)} {SCOPES[predicate]}" if tag == "synonym" else in_quotes(value)
            if not notes:
                return Clause(tag, written + " []")
            for kind in _take(notes, obo.SYNONYM_TYPE, str, int(tag == "synonym")):
                written += " " + self._spelling.word(kind)
            written += f" [{', '.join(escaped(xref, ' ,]') for xref in _take(notes, names.XREF, tuple))}]"
        elif tag == "xref":
            written = " ".join([escaped(value, " ,"), *map(in_quotes, _take(notes, names.LABEL, tuple, 1))])
        else:
            written = escaped(value)
        return Clause(tag, written, "", self.qualifiers(notes))


def plain_text(value: Term) -> str:
    return value[0] if isinstance(value, tuple) else str(value)


def _take(notes: list[Pair], predicate: str, kind: type, most: int | None = None) -> list[str]:
    """Remove the notes for which a clause has a place of its own, and give their values."""
    taken = [note for note in notes if note[0] == predicate and isinstance(note[1], kind)][:most]
    notes[:] = [note for note in notes if note not in taken]
    return [plain_text(value) for _, value in taken]


def _fits(tag: str, value: Literal) -> bool:
    if tag in obo.BOOLEANS:
        return value[0] in ("true", "false")
    if value[1] or tag == "subset":
        return False
    return len(value[0].split()) == 1 if tag in _ONE_WORD else bool(value[0].strip())


def _functional(value: Term) -> str:
    if not isinstance(value, tuple):
        return f"<{value}>"
    return str(Axiom(("Literal", value[0], value[1] or XSD + "string", value[2])))
