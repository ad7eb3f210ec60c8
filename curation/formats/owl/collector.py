"""Where the readers of all syntaxes put what they find, so that one ontology means the same in each."""

import re
from collections import Counter, defaultdict
from typing import Any

from curation.formats.identifiers import Identifiers
from curation.formats.io.streams import Source
from curation.formats.owl import annotations
from curation.formats.owl.annotations import property_name, role_of
from curation.model.axioms import Tree
from curation.model.builder import OntologyBuilder
from curation.model.columns import Field, Kind
from curation.model.ontology import Ontology
from curation.model.origin import Reading
from curation.model.vocabulary import OBO_IN_OWL, OWL, RDF, SKOS, XSD
from curation.model.wording import counted

CLASS, OBSOLETE = int(Kind.CLASS), int(Kind.OBSOLETE)
ANONYMOUS_FACTS = "axioms about anonymous individuals"
AXIOM_ANNOTATIONS = "annotations of axioms"
RULES = "SWRL rules"

_CONCEPT = SKOS + "Concept"
_LABEL, _XREF = int(Field.LABEL), int(Field.XREF)
_POINTERS = (Field.REPLACED_BY, Field.CONSIDER, Field.DEFINED_BY)
_MARKS = (annotations.DEPRECATED, annotations.NO_TARGET)
_RETIRED = ("true", "1", "archaic", "deprecated")
# Not "Obsolete words", which is how a thesaurus names a live subject.
_RETIRED_LABELS = ("obsolete ", "obsolete_", "OBSOLETE ", "OBSOLETE:", "OBSOLETE.")
# Most sources of a cross-reference are mere citations, such as "PMID:123" or "Europe PMC".
_QUALIFIER = re.compile(r"\S+[:#/][A-Za-z_-]+")
SCAFFOLDING = (OBO_IN_OWL, SKOS, annotations.SKOS_XL)
_MOST_SKIPS_LISTED = 50


def literal(text: str, datatype: str | None = None, language: str | None = None) -> Tree:
    if datatype == RDF + "PlainLiteral":
        datatype = None
        if not language and "@" in text:
            text, _, language = text.rpartition("@")
    if language:
        return ("Literal", text, RDF + "langString", language.lower())
    return ("Literal", text, datatype or XSD + "string", "")


def written_form(value: str | Tree) -> str:
    """The text of a literal, or the IRI of a node."""
    return value if isinstance(value, str) else str(value[-3] if value[0] == "Literal" and len(value) == 4 else "")


class Collector:
    """A node without an IRI is a string that starts with "_:"."""

    def __init__(self) -> None:
        self.builder = OntologyBuilder()
        self.unused: Counter[str] = Counter()
        self.warnings: list[str] = []
        self.prefixes: dict[str, str] = {}
        self.imports: list[str] = []
        self.iri: str | None = None
        self.version: str | None = None
        self.has_header = False
        self.annotation_properties: set[str] = set()
        self.unfinished: dict[type, Any] = {}
        """Readers that must have seen every document before they `finish()`."""
        self._inherited_roles: dict[str, int] = {}
        self._skips = 0
        self._obsolete: list[str] = []
        self._not_selectable: list[str] = []
        self._preferred: list[tuple[str, str, str]] = []
        self._text_nodes: list[tuple[str, int, str]] = []
        self._broader: list[tuple[str, str]] = []
        self._ancestors: list[tuple[str, str]] = []
        self._instances: list[tuple[str, str]] = []
        self._concepts: set[str] = set()
        self._top_concepts: set[str] = set()
        self._concept_kinds = {_CONCEPT}
        self._identifiers = Identifiers()

    def role_of(self, iri: str) -> int | None:
        return self._inherited_roles.get(iri, role_of(iri))

    def inherit_roles(self, below: list[tuple[str, str]]) -> None:
        """Given (property, its parent) pairs. What is below a label is a further name, not the label."""
        children: dict[str, list[str]] = {}
        for child, parent in sorted(below):
            children.setdefault(parent, []).append(child)
        parents = [parent for parent in children if self.role_of(parent) is not None]
        for parent in parents:
            role = self.role_of(parent)
            for child in children.get(parent, ()):
                if role is not None and self.role_of(child) is None:
                    is_label = role in (_LABEL, annotations.PREFERRED_LABEL)
                    self._inherited_roles[child] = Field.EXACT_SYNONYM if is_label else role
                    parents.append(child)

    def skip(self, source: Source, place: int | str, what: str, why: str) -> None:
        """Report something that could not be read, at a line or at a place in words."""
        self._skips += 1
        if self._skips <= _MOST_SKIPS_LISTED:
            where = f"line {place}" if isinstance(place, int) else place
            shown = what if len(what) <= 100 else what[:100] + "..."
            self.warnings.append(f"{source.name}, {where}: skipped “{shown}”, as {why}.")

    def annotate(self, subject: str, iri: str, value: str | Tree) -> None:
        """Any annotation: its value is a node or a literal."""
        role = self.role_of(iri)
        if role is None:
            self.unused[property_name(iri)] += 1
        elif isinstance(value, str):
            self.link(subject, role, value)
        else:
            is_markup = value[2] in annotations.MARKUP_TYPES
            self.text(subject, role, annotations.without_markup(value[1]) if is_markup else value[1], value[3])

    def text(self, subject: str, role: int, text: str, language: str = "") -> None:
        if not (text := text.strip()):
            return
        if "\r" in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        if role <= _XREF:
            self.builder.texts.append((subject, role, text, language))
        elif role == annotations.PREFERRED_LABEL:
            self._preferred.append((subject, text, language))
        elif role in _MARKS:
            if text.lower() in _RETIRED:
                (self._obsolete if role == annotations.DEPRECATED else self._not_selectable).append(subject)
        elif ":" in text and " " not in text:
            self.link(subject, role, self._identifiers.iri(text))
        elif role in _POINTERS:
            self.builder.add_text(subject, role, text)
        else:
            self.unused["SKOS links to plain text"] += 1

    def link(self, subject: str, role: int, node: str) -> None:
        if role <= _XREF or role == annotations.PREFERRED_LABEL:
            self._text_nodes.append((subject, role, node))
        elif role in _MARKS or node.startswith("_:") or subject.startswith("_:"):
            self.unused[ANONYMOUS_FACTS] += 1
        elif role in _POINTERS:
            self.builder.add_text(subject, role, node)
        elif role == annotations.SUPERSEDED_BY:
            self.builder.add_text(subject, Field.REPLACED_BY, node)
            self._obsolete.append(subject)
        elif role in annotations.HIERARCHY:
            links = self._broader if role in (annotations.BROADER, annotations.NARROWER) else self._ancestors
            links.append((subject, node) if annotations.HIERARCHY[role] else (node, subject))
        elif role == annotations.TOP_CONCEPT_OF:
            self._concepts.add(subject)
        else:
            self._top_concepts.add(node)

    def qualify(self, subject: str, xref: str, qualifier: str) -> None:
        if _QUALIFIER.fullmatch(qualifier):
            self.builder.add_text(subject, Field.XREF_QUALIFIER, f"{xref.strip()}\t{qualifier}")

    def obsolete(self, iri: str) -> None:
        self._obsolete.append(iri)

    def subclass(self, child: str, parent: str) -> None:
        if parent == OBO_IN_OWL + "ObsoleteClass":
            self._obsolete.append(child)
        elif parent in self._concept_kinds:
            self._concept_kinds.add(child)
        self.builder.add_subclass(child, parent)

    def instance(self, individual: str, kind: str) -> None:
        if kind == _CONCEPT:
            self._concepts.add(individual)
        elif kind == OWL + "DeprecatedClass":
            self.builder.declare(individual, CLASS | OBSOLETE)
        elif not kind.startswith(SCAFFOLDING):
            self._instances.append((individual, kind))

    def axiom(self, tree: Tree) -> None:
        """A well-formed logical axiom about named entities."""
        operator = tree[0]
        if operator == "SubClassOf" and isinstance(tree[1], str) and isinstance(tree[2], str):
            self.subclass(tree[1], tree[2])
        elif operator == "ClassAssertion" and isinstance(tree[1], str):
            self.instance(tree[2], tree[1])
        else:
            self.builder.add_axiom(tree)

    def build(self, name: str, missing_imports: tuple[str, ...] = ()) -> Ontology:
        self._add_concepts()
        self._add_texts_of_nodes()
        self._add_preferred_labels()
        self._obsolete += [
            iri for iri, field, text, _ in self.builder.texts if field == _LABEL and text.startswith(_RETIRED_LABELS)
        ]
        for iris, flag in ((self._obsolete, OBSOLETE), (self._not_selectable, int(Kind.NOT_SELECTABLE))):
            for iri in filter(self.builder.__contains__, iris):
                self.builder.declare(iri, flag)
        if self._skips > _MOST_SKIPS_LISTED:
            self.warnings.append(f"{counted(self._skips - _MOST_SKIPS_LISTED, 'more statement')} could not be read.")
        unused = sorted(self.unused.items(), key=lambda item: (-item[1], item[0]))
        reading = Reading(
            tuple(self.warnings),
            {kind: count for kind, count in unused if count > 0},
            missing_imports,
            tuple(sorted(self.annotation_properties)),
            len(self._concepts) * 2 > self.builder.count(CLASS, but=Kind.BUILT_IN),
        )
        return self.builder.build(name, iri=self.iri, version=self.version, prefixes=self.prefixes, reading=reading)

    def _add_concepts(self) -> None:
        builder = self.builder
        for individual, kind in self._instances:
            if kind in self._concept_kinds:
                self._concepts.add(individual)
            else:
                builder.add_axiom(("ClassAssertion", kind, individual))
        if undeclared := self._top_concepts - self._concepts:
            # An extract of a thesaurus lists top concepts of which it says nothing else.
            self._concepts |= undeclared.intersection(
                row[0] for row in (*builder.texts, *self._preferred, *self._text_nodes)
            )
        self._broader += self._nearest_ancestors()
        # Between OWL classes, `broader` is a remark and says nothing of is-a.
        links = [link for link in self._broader if link[0] in self._concepts or not builder.kind_of(link[0]) & CLASS]
        self.unused["skos:broader"] += len(self._broader) - len(links)
        self._concepts.update(iri for link in links for iri in link if not builder.kind_of(iri))
        for link in links:
            builder.add_subclass(*link)
        for concept in self._concepts:
            builder.declare(concept, CLASS)
        for kind in self._concept_kinds:
            if kind in builder and (self._concepts or kind == _CONCEPT):
                builder.declare(kind, Kind.BUILT_IN)

    def _nearest_ancestors(self) -> list[tuple[str, str]]:
        """A file may spell out every ancestor with `broaderTransitive`; those above another one are no parents."""
        above: dict[str, set[str]] = defaultdict(set)
        for lower, upper in self._ancestors + self._broader if self._ancestors else ():
            above[lower].add(upper)
        return [
            (lower, upper)
            for lower, upper in self._ancestors
            if lower != upper
            and not any(
                upper in above[between] and lower not in above[between] and between not in above[upper]
                for between in above[lower]
            )
        ]

    def _add_texts_of_nodes(self) -> None:
        if not self._text_nodes:
            return
        labels: dict[str, list[tuple[str, str]]] = {node: [] for _, _, node in self._text_nodes}
        for subject, field, text, language in self.builder.texts:
            if field == _LABEL and subject in labels:
                labels[subject].append((text, language))
        for subject, role, node in self._text_nodes:
            is_address = not node.startswith("_:") and (node in self.builder or node in self._concepts)
            if role == _XREF and (is_address or not labels[node]) and not node.startswith("_:"):
                self.text(subject, role, node)
            elif not labels[node]:
                self.unused["names and definitions without a text"] += 1
            else:
                for text, language in labels[node]:
                    self.text(subject, role, text, language)

    def _add_preferred_labels(self) -> None:
        """A preferred label is the label, unless there is an `rdfs:label` in its language."""
        if not self._preferred:
            return
        labels = {(row[0], row[2], row[3]) for row in self.builder.texts if row[1] == _LABEL}
        labelled = {(subject, language) for subject, _, language in labels}
        for subject, text, language in self._preferred:
            if (subject, text, language) not in labels:
                second = (subject, language) in labelled or (subject, "") in labelled
                self.builder.add_text(subject, Field.EXACT_SYNONYM if second else _LABEL, text, language)
