"""A graph as an OBO file. What no clause can say goes into the header's `owl-axioms`, as the OWL API does it."""

from collections import Counter
from collections.abc import Iterator
from typing import BinaryIO

from curation.formats import annotations
from curation.formats.rdf_axioms import GROUPS
from curation.formats.writing import names
from curation.formats.writing import obo_names as obo
from curation.formats.writing.graph import Graph, Index, Literal, Pair, Term, Triple, text
from curation.formats.writing.obo_clauses import TAG_ORDER, Clause, Spelling, escaped, in_quotes, logical_clauses
from curation.formats.writing.reading_back import AxiomReader
from curation.formats.writing.recipes import headers
from curation.model.axioms import Axiom, Tree
from curation.model.columns import Field, Kind
from curation.model.ontology import Ontology
from curation.model.progress import track
from curation.model.vocabulary import BUILT_IN, OBO, OBO_IN_OWL, OWL, RDFS, XSD

_TAGS = {iri: tag for tag, iri in obo.PROPERTIES.items()}
_SCOPES = {iri: scope for scope, iri in obo.SYNONYMS.items()}
_OWN_NAME = {"created_by", "creation_date", *obo.BOOLEANS}
_HEADER_TAGS = ("date", "saved-by", "auto-generated-by", "default-namespace", "treat-xrefs-as-", "logical-definition-")
_ONCE = frozenset({"name", "def", "comment", "namespace", "created_by", "creation_date", *obo.BOOLEANS})
_NEAREST: dict[int, str] = {
    Field.LABEL: names.LABEL,
    annotations.PREFERRED_LABEL: names.LABEL,
    Field.DEFINITION: names.DEFINITION,
    **{Field[f"{scope}_SYNONYM"]: iri for scope, iri in obo.SYNONYMS.items()},
}
_ENTITIES = {iri: iri.rpartition("#")[2].replace("typeP", "P") for iri in names.DECLARATIONS.values()} | {
    names.ANNOTATION_PROPERTY: "AnnotationProperty"
}
_ABOUT_ANNOTATIONS = {
    names.SUBPROPERTY: "SubAnnotationPropertyOf",
    RDFS + "domain": "AnnotationPropertyDomain",
    RDFS + "range": "AnnotationPropertyRange",
}
_REIFICATION = (names.TYPE, names.SOURCE, names.PROPERTY, names.TARGET)
_LONGEST_LINE = 2**22


def write_obo(graph: Graph, ontology: Ontology, file: BinaryIO) -> Counter[str]:
    """Gives what OBO could not hold, counted by kind."""
    writer = _Writer(Index(graph.with_plain_strings()), ontology)
    body = [stanza.encode(errors="replace") for stanza in writer.stanzas()]
    file.write("".join(writer.header()).encode(errors="replace"))
    file.writelines(body)
    return writer.left_out


class _Writer:
    def __init__(self, index: Index, ontology: Ontology) -> None:
        self._index, self._ontology = index, ontology
        self._reader = AxiomReader(index, ontology)
        self._headers = headers(index)
        self._spelling = Spelling(index, ontology)
        self.left_out = Counter[str]()
        self._owl_axioms: dict[str, None] = {}
        self._definitions: list[str] = []
        self._text_nodes: set[Term] = set()
        self._annotation_properties = {iri for iri, _, _ in index.having(names.TYPE, names.ANNOTATION_PROPERTY)}
        self._namespaces = [
            value for header in self._headers[:1] for value in index.values(header, OBO_IN_OWL + "default-namespace")
        ]
        # A general axiom that OBO can say stands in the stanza of the class that it narrows.
        self._general: dict[str, list[Clause]] = {}
        for triple in self._reader.nameless():
            tree = self._reader.axiom(triple)
            left = tree[1] if tree and isinstance(tree[1], tuple) else ()
            owner = next((part for part in left[1:] if isinstance(part, str) and self._kind(part) == "Term"), "")
            self._general.setdefault(owner, []).extend(self._logic(owner, triple, tree))
        if rules := sum(1 for _ in index.having(names.TYPE, names.SWRL + "Imp")):
            self.left_out["SWRL rules"] = rules

    def stanzas(self) -> Iterator[str]:
        kinds: dict[str | None, list[str]] = {"Term": [], "Typedef": [], None: []}
        subjects = [iri for iri in self._index.subjects() if isinstance(iri, str) and iri not in self._headers]
        for iri in dict.fromkeys([*subjects, *filter(None, self._general)]):
            kinds[self._kind(iri)].append(iri)
        for kind in ("Term", "Typedef"):
            for iri in track(sorted(kinds[kind], key=self._spelling.identifier), "Writing the ontology"):
                if not self._is_merged(iri):
                    yield self._stanza(kind, iri)
        for iri in kinds[None]:
            self._without_stanza(iri)

    def header(self) -> Iterator[str]:
        """Ask for it after the stanzas, which decide what `owl-axioms` must hold."""
        clauses, identifiers = (
            [Clause("ontology", escaped(self._spelling.identifiers.ontology))],
            self._spelling.identifiers,
        )
        version, format_version = self._ontology.version, "1.2"
        for header in self._headers:
            for predicate, value in self._index.about(header):
                tag = (
                    "remark" if predicate == names.COMMENT else _TAGS.get(predicate, predicate.removeprefix(OBO_IN_OWL))
                )
                if predicate == names.IMPORTS:
                    clauses.append(Clause("import", escaped(str(value))))
                elif predicate == names.VERSION and isinstance(value, str):
                    version = obo.version_in(value, identifiers.ontology)
                elif isinstance(value, tuple) and tag == "format-version":
                    format_version = escaped(value[0])
                elif isinstance(value, tuple) and (
                    tag in ("remark", "namespace-id-rule") or tag.startswith(_HEADER_TAGS)
                ):
                    clauses.append(Clause(tag, escaped(self._untagged(value)).replace(r"\ ", " ")))
                elif predicate != names.TYPE and (predicate, value) != (names.VERSION_INFO, text(version or "")):
                    clauses += self._property_value((header, predicate, value))
        yield f"format-version: {format_version}\n"
        if version:
            yield f"data-version: {escaped(version)}\n"
        yield from self._definitions
        yield from (f"idspace: {prefix} {iri}\n" for prefix, iri in identifiers.idspaces.items())
        yield from (clause.line() for clause in clauses)
        batch, size = [], 0
        for place, axiom in enumerate(self._owl_axioms, 1):
            batch.append(axiom)
            size += len(axiom)
            if size > _LONGEST_LINE or place == len(self._owl_axioms):
                yield "owl-axioms: " + escaped("\n".join(["Ontology(", *batch, ")"])) + "\n"
                batch, size = [], 0

    def _kind(self, iri: str) -> str | None:
        number = self._ontology.numbers.get(iri)
        flags = 0 if number is None else int(self._ontology.kinds[number])
        if iri.startswith(BUILT_IN):
            return None
        if flags & Kind.CLASS.value:
            return "Term"
        if iri in self._annotation_properties and not flags & Kind.OBJECT_PROPERTY.value:
            return "Typedef" if names.TRUE in self._index.values(iri, OBO_IN_OWL + "is_metadata_tag") else None
        return "Typedef" if flags & Kind.OBJECT_PROPERTY.value else None

    def _is_merged(self, iri: str) -> bool:
        """Whether another term's `alt_id` says all that there is to say of this one."""
        pairs = self._index.about(iri)
        if len(pairs) != 4 or not {(obo.OBSOLESCENCE_REASON, obo.TERMS_MERGED), (names.DEPRECATED, names.TRUE)} <= {
            *pairs
        }:
            return False
        survivor = dict(pairs).get(names.REPLACED_BY, "")
        return text(self._spelling.identifier(iri)) in self._index.values(survivor, obo.PROPERTIES["alt_id"])

    def _stanza(self, kind: str, iri: str) -> str:
        name, clauses = self._spelling.identifier(iri), list(self._general.get(iri, ()))
        own_type = (names.CLASS,) if kind == "Term" else (names.OBJECT_PROPERTY, names.ANNOTATION_PROPERTY)
        pairs, used = self._index.about(iri), set[str]()
        shown = self._ontology.label(iri)
        # The label that the workbench shows gets the one place for a name.
        pairs.sort(key=lambda pair: not (isinstance(pair[1], tuple) and pair[1][0] == shown))
        for predicate, value in pairs:
            triple = iri, predicate, value
            if (predicate == names.TYPE and value in own_type) or self._goes_without_saying(name, predicate, value):
                continue
            is_logical = iri in self._ontology or predicate == names.SUBPROPERTY
            if is_logical and (tree := self._reader.axiom(triple)):
                clauses += self._logic(iri, triple, tree, used)
            elif self._is_annotation(triple):
                clauses += self._annotation(triple, used)
            else:
                self._to_header(triple)
        clauses.sort(key=lambda clause: TAG_ORDER[clause.tag])
        return f"\n[{kind}]\nid: {escaped(name)}\n{''.join([clause.line() for clause in clauses])}"

    def _goes_without_saying(self, name: str, predicate: str, value: Term) -> bool:
        if predicate == obo.NAMESPACE:
            return value in self._namespaces and len(self._namespaces) == 1
        return predicate in (names.ID, obo.SHORTHAND) and value == text(name)

    def _logic(self, owner: str, triple: Triple, tree: Tree | None, used: set[str] | None = None) -> list[Clause]:
        if tree is None:
            self.left_out["axioms that are incomplete or about anonymous individuals"] += 1
            return []
        clauses = logical_clauses(owner, tree, self._spelling) if owner else []
        once = {clause.tag for clause in clauses} & {"intersection_of", "union_of", "domain", "range", "inverse_of"}
        if not clauses or (used is not None and once & used):
            self._add_owl_axiom(str(Axiom(tree)), triple)
            return []
        if used is not None:
            used |= once
        found = []
        for notes in self._notes(triple)[: 1 if once else None]:
            if (obo.REVERSIBLE, text("true")) in notes and clauses[0].tag in ("holds_over_chain", "transitive_over"):
                notes.remove((obo.REVERSIBLE, text("true")))
                clauses = [Clause("equivalent_to_chain", " ".join(map(self._spelling.word, tree[1][1:])))]
            qualifiers = self._qualifiers(notes)
            found += [clause._replace(qualifiers=(*clause.qualifiers, *qualifiers)) for clause in clauses]
        return found

    def _is_annotation(self, triple: Triple) -> bool:
        _, predicate, _ = triple
        return predicate != names.TYPE and predicate not in names.LOGICAL and predicate not in _ABOUT_ANNOTATIONS

    def _annotation(self, triple: Triple, used: set[str]) -> list[Clause]:
        _, stated, value = triple
        role = None if stated.startswith((OBO, OBO_IN_OWL)) else self._reader.role_of(stated)
        predicate = stated if role is None else _NEAREST.get(role, stated)
        if predicate in _SCOPES or predicate in (names.LABEL, names.DEFINITION, names.XREF):
            texts = [] if isinstance(value, tuple) else self._index.values(value, names.LABEL)
            if len(texts) == 1 and isinstance(texts[0], tuple) and value not in self._ontology:
                self._text_nodes.add(value)
                value = texts[0]
        tag = "synonym" if predicate in _SCOPES else _TAGS.get(predicate) or predicate.removeprefix(OBO_IN_OWL)
        if isinstance(value, str) and (tag == "subset" or tag in obo.POINTERS):
            return [Clause(tag, self._spelling.word(value), self._qualifiers(notes)) for notes in self._notes(triple)]
        known = tag in TAG_ORDER and (predicate in _TAGS or tag in _OWN_NAME or tag == "synonym") and tag != "subset"
        if not isinstance(value, tuple) or not known or not value[0].strip() or not _fits(tag, value):
            return self._property_value(triple)
        if tag in used:
            return self._property_value(triple)
        if predicate != stated:
            self.left_out[f"the property {annotations.property_name(stated)}, whose values are {tag} clauses"] += 1
        if tag in _ONCE:
            used.add(tag)
        every = self._notes(triple)
        if tag in _ONCE:
            every = [list(dict.fromkeys(note for notes in every for note in notes))]
        return [self._text_clause(tag, predicate, self._untagged(value), notes) for notes in every]

    def _text_clause(self, tag: str, predicate: str, value: str, notes: list[Pair]) -> Clause:
        def take(wanted: str, kind: type, most: int | None = None) -> list[Term]:
            taken = [note for note in notes if note[0] == wanted and isinstance(note[1], kind)][:most]
            notes[:] = [note for note in notes if note not in taken]
            return [found for _, found in taken]

        if tag == "synonym" or predicate in obo.WITH_XREFS:
            words = [in_quotes(value), *filter(None, [_SCOPES.get(predicate)])]
            words += [self._spelling.word(str(kind)) for kind in take(obo.SYNONYM_TYPE, str, int(tag == "synonym"))]
            xrefs = [self._xref(found) for found in take(names.XREF, tuple)]
            written = f"{' '.join(words)} [{', '.join(xrefs)}]"
        elif tag == "xref":
            written = " ".join(
                [escaped(value, " ,"), *(in_quotes(_text(label)) for label in take(names.LABEL, tuple, 1))]
            )
        else:
            written = escaped(value)
        return Clause(tag, written, self._qualifiers(notes))

    def _xref(self, value: Term) -> str:
        return escaped(_text(value), " ,]")

    def _property_value(self, triple: Triple) -> list[Clause]:
        subject, predicate, value = triple
        if isinstance(value, int) or (isinstance(value, tuple) and value[2] and subject not in self._headers):
            self._to_header(triple)
            return []
        spell = self._spelling.word
        written = spell(value) if isinstance(value, str) else in_quotes(self._untagged(value))
        if isinstance(value, tuple):
            datatype = value[1] or XSD + "string"
            written += " " + (f"xsd:{datatype.removeprefix(XSD)}" if datatype.startswith(XSD) else spell(datatype))
        return [
            Clause("property_value", f"{spell(predicate)} {written}", self._qualifiers(notes))
            for notes in self._notes(triple)
        ]

    def _untagged(self, value: Literal) -> str:
        if value[2]:
            self.left_out["the language tags of texts"] += 1
        return value[0]

    def _notes(self, triple: Triple) -> list[list[Pair]]:
        """The annotations of the statement, once for each time that it is stated."""
        every = []
        for node in [triple[0]] if triple[2] in GROUPS else self._index.reifications(triple):
            pairs = [
                pair for pair in self._index.about(node) if pair[0] not in _REIFICATION and pair[0] not in names.LOGICAL
            ]
            every.append([pair for pair in pairs if not isinstance(pair[1], int)])
            lost = len(pairs) - len(every[-1])
            if isinstance(node, int) and (lost := lost + self._index.uses[node]):
                self.left_out["annotations of annotations"] += lost
        return every or [[]]

    def _qualifiers(self, notes: list[Pair]) -> tuple[tuple[str, str], ...]:
        found = []
        for predicate, value in notes:
            tag = _TAGS.get(predicate) or predicate.removeprefix(OBO_IN_OWL)
            found.append((tag, self._untagged(value) if isinstance(value, tuple) else str(value)))
        return tuple(found)

    def _without_stanza(self, iri: str) -> None:
        if iri in self._text_nodes:
            return
        pairs = self._index.about(iri)
        for tag, (parent, described_by) in obo.DEFINED_IN_HEADER.items():
            if (names.SUBPROPERTY, parent) in pairs:
                parts = dict(reversed(pairs))
                words = [self._spelling.word(iri), in_quotes(_text(parts.get(described_by, text(""))))]
                words += filter(None, [_SCOPES.get(str(parts.get(obo.SCOPE)))])
                self._definitions.append(f"{tag}: {' '.join(words)}\n")
                said = [(names.SUBPROPERTY, parent), *((key, parts.get(key)) for key in (described_by, obo.SCOPE))]
                pairs = [pair for pair in pairs if pair not in said]
        for predicate, value in pairs:
            is_implied = (predicate, value) in (_IS_ANNOTATION_PROPERTY, (names.LABEL, text(obo.LABELS.get(iri, ""))))
            if not is_implied:
                tree = None if iri in self._annotation_properties else self._reader.axiom((iri, predicate, value))
                self._add_owl_axiom(str(Axiom(tree)), (iri, predicate, value)) if tree else self._to_header(
                    (iri, predicate, value)
                )

    def _to_header(self, triple: Triple) -> None:
        """A declaration, an annotation, or an axiom about an annotation property."""
        subject, predicate, value = triple
        if predicate == names.TYPE and value in _ENTITIES:
            self._add_owl_axiom(f"Declaration({_ENTITIES[str(value)]}(<{subject}>))", triple)
        elif predicate in _ABOUT_ANNOTATIONS and isinstance(value, str):
            self._add_owl_axiom(f"{_ABOUT_ANNOTATIONS[predicate]}(<{subject}> <{value}>)", triple)
        elif self._is_annotation(triple) and isinstance(subject, str) and not isinstance(value, int):
            self._add_owl_axiom(f"AnnotationAssertion(<{predicate}> <{subject}> {_functional(value)})", triple)
        elif value != names.SWRL + "Variable":
            self.left_out[f"statements with {annotations.property_name(predicate)}"] += 1

    def _add_owl_axiom(self, axiom: str, triple: Triple) -> None:
        for notes in self._notes(triple):
            annotated = "".join(f"Annotation(<{predicate}> {_functional(value)}) " for predicate, value in notes)
            self._owl_axioms[axiom.replace("(", "(" + annotated, 1)] = None


_IS_ANNOTATION_PROPERTY = (names.TYPE, OWL + "AnnotationProperty")


def _fits(tag: str, value: Literal) -> bool:
    if tag in obo.BOOLEANS:
        return value[0] in ("true", "false")
    return not value[1] and (tag not in (*obo.POINTERS, "alt_id") or len(value[0].split()) == 1)


def _text(value: Term) -> str:
    return value[0] if isinstance(value, tuple) else str(value)


def _functional(value: Term) -> str:
    if not isinstance(value, tuple):
        return f"<{value}>"
    return str(Axiom(("Literal", value[0], value[1] or XSD + "string", value[2])))
