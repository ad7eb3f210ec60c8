"""Every clause of an OBO file as RDF statements, by the OBO 1.4 mapping as the OWL API applies it."""

import re
from collections import Counter

from curation.formats.identifiers import Identifiers
from curation.formats.io.streams import Source, from_bytes
from curation.formats.obo import logic as obo_logic
from curation.formats.obo import names as obo
from curation.formats.obo.reader import QUOTED_FIELDS, XREF_TAGS
from curation.formats.obo.syntax import (
    BadClause,
    Stanza,
    identifiers_of,
    plain,
    property_value,
    quoted,
    stanzas,
    unescape,
    without_trailer,
    xref,
)
from curation.formats.owl.functional import functional_statements
from curation.formats.rdf import names
from curation.formats.rdf.graph import Graph, Literal, Term
from curation.formats.rdf.owl_triples import Annotation, add_axiom, literal, state
from curation.formats.rdf.statement_triples import StatementTriples
from curation.model.axioms import Node
from curation.model.errors import ReadError
from curation.model.vocabulary import OBO_IN_OWL

_KINDS = {"Term": names.CLASS, "Typedef": names.OBJECT_PROPERTY, "Instance": names.INDIVIDUAL}
_LIST_ITEM = re.compile(r'(?:[^,"\\]++|\\.?|"(?:[^"\\]++|\\.)*+"?)++')
_DESCRIPTION = re.compile(r'(?<!\\)"((?:[^"\\]++|\\.)*+)"')


def add_obo(source: Source, graph: Graph, left_out: Counter[str]) -> None:
    reader = _Triples(source, graph, left_out)
    reader.read()
    for content in reader.owl_axioms:
        try:
            inner = from_bytes(content.encode(), source.name)
            statements = [found for found in functional_statements(inner) if found[1][0] != "Ontology"]
        except ReadError:
            left_out["owl-axioms that cannot be read"] += 1
        else:
            StatementTriples(graph, left_out, reader.header).add_all(statements)


class _Triples:
    """A clause that cannot be read is kept as text, in an annotation named after its tag."""

    def __init__(self, source: Source, graph: Graph, left_out: Counter[str]) -> None:
        self._source, self._graph, self._left_out = source, graph, left_out
        self._identifiers = identifiers_of(source)
        self._iri = self._identifiers.iri
        self._namespace: str | None = None
        self._merged: list[tuple[str, str, str]] = []
        self._defined: set[str] = set()
        self.header: Term = ""
        self.owl_axioms: list[str] = []
        """Ontologies in functional syntax that the header holds."""

    def read(self) -> None:
        graph = self._graph
        for stanza in stanzas(self._source):
            if not stanza.kind:
                self._header(stanza)
                continue
            # Where a heading was lost, each `id` starts a stanza.
            starts = [place for place, clause in enumerate(stanza.clauses) if clause[1] == "id"]
            if stanza.kind not in _KINDS or not starts:
                self._left_out["stanzas that cannot be read"] += 1
                continue
            for start, stop, place in zip([0, *starts[1:]], [*starts[1:], None], starts, strict=True):
                if name := plain(stanza.clauses[place][2]):
                    self._entity(name, stanza.kind, stanza.clauses[start:stop])
        for old, new, kind in self._merged:
            if old != new:
                graph.add(old, names.TYPE, kind)
                graph.add(old, names.DEPRECATED, names.TRUE)
                graph.add(old, names.REPLACED_BY, new)
                graph.add(old, obo.OBSOLESCENCE_REASON, obo.TERMS_MERGED)
        for iri in obo.BUILT_IN_ANNOTATIONS:
            if iri in graph.numbers:
                graph.add(iri, names.TYPE, names.ANNOTATION_PROPERTY)
        for iri, label in obo.LABELS.items():
            if iri in graph.numbers and iri not in self._defined:
                graph.add(iri, names.TYPE, names.ANNOTATION_PROPERTY)
                graph.add(iri, names.LABEL, _string(label))

    def _header(self, stanza: Stanza) -> None:
        graph, identifiers = self._graph, self._identifiers
        graph.prefixes |= identifiers.idspaces
        header: Term = identifiers.ontology_iri if any(stanza.values("ontology")) else graph.blank()
        self.header = header
        graph.add(header, names.TYPE, names.ONTOLOGY)
        self._namespace = next(iter(stanza.values("default-namespace")), None)
        for _, tag, written in stanza.clauses:
            if tag == "import":
                graph.add(header, names.IMPORTS, identifiers.imported_iri(plain(written)))
            elif tag == "data-version":
                version, name = plain(written), identifiers.ontology
                if isinstance(header, str) and ("://" in version or "://" not in name):
                    graph.add(header, names.VERSION, self._iri(obo.version_iri(name, version)))
                else:
                    graph.add(header, names.VERSION_INFO, _string(version))
            elif tag == "owl-axioms":
                self.owl_axioms.append(unescape(written))
            elif tag in obo.DEFINED_IN_HEADER and (found := re.match(r'(\S+)\s+(".*)', written)):
                self._define(tag, unescape(found[1]), found[2])
            elif tag not in ("ontology", "idspace"):
                self._annotation(header, tag, written)

    def _define(self, tag: str, name: str, written: str) -> None:
        iri, (parent, predicate) = self._iri(name), obo.DEFINED_IN_HEADER[tag]
        try:
            description, rest = quoted(written)
        except BadClause:
            description, rest = written, ""
        self._graph.add(iri, names.TYPE, names.ANNOTATION_PROPERTY)
        state(self._graph, (iri, names.SUBPROPERTY, parent), self._qualifiers(written))
        self._graph.add(iri, predicate, _string(description))
        if scope := obo.SYNONYMS.get(plain(rest)):
            self._graph.add(iri, obo.SCOPE, scope)

    def _entity(self, name: str, stanza_kind: str, clauses: list[tuple[int, str, str]]) -> None:
        graph, subject, kind = self._graph, self._iri(name), _KINDS[stanza_kind]
        if name in self._identifiers.metadata and kind != names.CLASS:
            kind = names.ANNOTATION_PROPERTY
        self._defined.add(subject)
        graph.add(subject, names.TYPE, kind)
        graph.add(subject, names.ID, _string(name))
        if name in self._identifiers.shorthands:
            graph.add(subject, obo.SHORTHAND, _string(name))
        namespace = self._namespace
        definitions: dict[str, list[str]] = {}
        for _, tag, written in clauses:
            if tag == "namespace":
                namespace = None
            if tag in obo_logic.DEFINITIONS and kind == names.CLASS:
                definitions.setdefault(tag, []).append(written)
            elif tag != "id" and not self._logic(subject, kind, tag, written):
                self._annotation(subject, tag, written)
                if tag == "alt_id" and kind != names.ANNOTATION_PROPERTY and len(plain(written).split()) == 1:
                    self._merged.append((self._iri(plain(written)), subject, kind))
        if namespace:
            graph.add(subject, obo.NAMESPACE, _string(namespace))
        for tag, parts in definitions.items():
            self._definition(subject, tag, parts)

    def _definition(self, subject: str, tag: str, parts: list[str]) -> None:
        try:
            operands: list[Node] = [obo_logic.definition_part(part, self._identifiers) for part in parts]
        except BadClause:
            for part in parts:
                self._graph.add(subject, OBO_IN_OWL + tag, _string(part))
        else:
            annotations = [annotation for part in parts for annotation in self._qualifiers(part)]
            add_axiom(self._graph, obo_logic.definition(subject, tag, operands), annotations)

    def _logic(self, subject: str, kind: str, tag: str, written: str) -> bool:
        """Add the clause's axiom, if it stands for one."""
        tree, more = None, []
        try:
            if kind == names.CLASS:
                if tag in obo_logic.TERM_TAGS:
                    tree = obo_logic.term_axiom(subject, tag, written, self._identifiers)
            elif tag in ("relationship", "instance_of"):
                words = obo_logic.words_of(written, 1 + (tag == "relationship"))[0]
                if kind == names.INDIVIDUAL or words[0] in self._identifiers.metadata:
                    role = self._iri(words[0]) if tag == "relationship" else names.TYPE
                    tree = ("AnnotationAssertion", role, subject, self._iri(words[-1]))
            elif tag == "is_a" or (kind == names.OBJECT_PROPERTY and tag in obo_logic.TYPEDEF_TAGS):
                if kind != names.INDIVIDUAL:
                    tree = obo_logic.typedef_axiom(subject, tag, written, self._identifiers)
                if tag == "equivalent_to_chain":
                    more = [Annotation(obo.REVERSIBLE, _string("true"))]
        except BadClause:
            return False
        if tree is not None:
            add_axiom(self._graph, tree, self._qualifiers(written) + more)
        return tree is not None

    def _annotation(self, subject: Term, tag: str, written: str) -> None:
        if not tag:
            self._left_out["lines that are no clauses"] += 1
            return
        try:
            predicate, value, annotations = self._parts(tag, written)
        except BadClause:
            self._graph.add(subject, OBO_IN_OWL + tag, _string(written))
        else:
            state(self._graph, (subject, predicate, value), annotations + self._qualifiers(written))

    def _parts(self, tag: str, written: str) -> tuple[str, Term, list[Annotation]]:
        predicate = obo.PROPERTIES.get(tag) or OBO_IN_OWL + tag
        if tag in QUOTED_FIELDS or predicate in obo.WITH_XREFS:
            value, rest = quoted(written)
            if rest == "[]" and not tag.endswith("synonym"):
                return predicate, _string(value), []
            before, _, listed = without_trailer(rest)[0].partition("[")
            annotations = [self._xref(item) for item in _LIST_ITEM.findall(listed.removesuffix("]")) if item.strip()]
            if tag.endswith("synonym"):
                words = before.split()
                scope = words.pop(0) if words and words[0].upper() in obo.SYNONYMS else "RELATED"
                predicate = obo.SYNONYMS[(scope if tag == "synonym" else tag.partition("_")[0]).upper()]
                annotations += [Annotation(obo.SYNONYM_TYPE, self._iri(unescape(word))) for word in words]
            return predicate, _string(value), annotations
        if tag in XREF_TAGS:
            found = self._xref(written)
            return names.XREF, found.value, list(found.annotations)
        if tag == "property_value":
            role, value, datatype = property_value(written)
            return self._iri(role), literal(value, self._iri(datatype), "") if datatype else self._iri(value), []
        if tag in obo.BOOLEANS:
            return predicate, names.TRUE if obo_logic.is_true(written) else names.FALSE, []
        value = plain(written)
        own_idspace = ":" in value and self._iri(value) != Identifiers().iri(value) if tag in obo.POINTERS else False
        return predicate, self._iri(value) if tag == "subset" or own_idspace else _string(value), []

    def _xref(self, written: str) -> Annotation:
        described = _DESCRIPTION.search(without_trailer(written)[0]) if '"' in written else None
        labels = [Annotation(names.LABEL, _string(unescape(described[1])))] if described else []
        return Annotation(names.XREF, _string(xref(written).strip()), labels)

    def _qualifiers(self, written: str) -> list[Annotation]:
        if "{" not in written:
            return []
        return [
            Annotation(self._iri(key) if ":" in key else obo.PROPERTIES.get(key, OBO_IN_OWL + key), _string(value))
            for key, value in without_trailer(written)[1]
            if key not in obo.LOGICAL_QUALIFIERS
        ]


def _string(value: str) -> Literal:
    return value, names.STRING, ""
