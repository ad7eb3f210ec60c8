"""Reads an ontology from triples.

Triples stream by once. Names and plain is-a links go straight to the collector; the parts of expressions wait in
tables, and are put together when every document has been read, since an import may say what kind a property is.
"""

from collections import Counter
from contextlib import suppress
from functools import lru_cache
from sys import intern
from typing import Any

from pyoxigraph import BlankNode, Literal, NamedNode

from curation.formats.io.streams import Source
from curation.formats.owl.annotations import MARKUP_TYPES, property_name, qualifies_xrefs, without_markup
from curation.formats.owl.collector import ANONYMOUS_FACTS, AXIOM_ANNOTATIONS, RULES, SCAFFOLDING, Collector, literal
from curation.formats.owl.statements import is_built_in_datatype
from curation.formats.rdf.axioms import AXIOM_PREDICATES, BETWEEN_PROPERTIES, CHARACTERISTICS, GROUPS, axiom_of
from curation.formats.rdf.expressions import BOOLEANS, PARTS, Anonymous, Expressions, Incomplete, TooDeep
from curation.formats.rdf.names import DECLARATIONS, SWRL
from curation.formats.rdf.triples import read_triples
from curation.model.columns import Field, Kind, simple_row
from curation.model.progress import track
from curation.model.signature import is_well_formed
from curation.model.vocabulary import OWL, RDF, RDFS, SKOS, THING, short_id

_DECLARATIONS = {iri: int(kind) for kind, iri in DECLARATIONS.items()} | {
    RDFS + "Class": int(Kind.CLASS),
    OWL + "DeprecatedClass": int(Kind.CLASS | Kind.OBSOLETE),
}
_PROPERTY = int(Kind.OBJECT_PROPERTY | Kind.DATA_PROPERTY)
_HEADER = {OWL + name: name for name in ("imports", "versionIRI", "versionInfo")}
_REIFICATION = tuple(f"{OWL}annotated{part}" for part in ("Source", "Property", "Target"))
_LABEL = int(Field.LABEL)
_ABOUT_A_PROPERTY = {*BETWEEN_PROPERTIES, *CHARACTERISTICS.values(), "domain", "range"}
_OF_OBJECT_PROPERTIES = {*CHARACTERISTICS.values(), "inverseOf", "propertyChainAxiom"} - {"Functional"}
# What to do with a triple, by its predicate.
_TEXT, _PART, _TYPE, _AXIOM, _FACT, _ABOUT_ONTOLOGY, _NOTE, _UNUSED, _NOTHING = range(9)


class RdfReader:
    def __init__(self, collector: Collector, nesting: int) -> None:
        self._collector = collector
        self._graph = Expressions(collector, nesting)
        self._waiting: list[tuple[Source, list[tuple[Any, str, Any]]]] = []
        self._unused: dict[Source, Counter[str]] = {}
        self._plain_properties: list[str] = []
        self._blanks: dict[object, int] = {}
        self._first_blank = 0

    def read(self, source: Source, only: set[str] | None = None) -> None:
        """Take in one document, or `only` its triples with those predicates."""
        collector, node_of, text = self._collector, self._node, self._collector.text
        waiting: list[tuple[Any, str, Any]] = []
        self._waiting.append((source, waiting))
        unused = self._unused[source] = Counter() if only is None else self._unused[source]
        header: list[tuple[Any, str, Any]] = []
        prefixes: dict[str, str] = {}
        actions: dict[NamedNode, tuple[int, Any]] = {}
        notes = _Notes(collector)
        last: object = None
        subject: Any = None
        for quad in read_triples(source, prefixes=prefixes):
            predicate = quad.predicate
            try:
                action, detail = actions[predicate]
            except KeyError:
                wanted = only is None or predicate.value in only
                action, detail = actions[predicate] = self._action(predicate.value) if wanted else (_NOTHING, None)
            if action >= _UNUSED:
                if action == _UNUSED:
                    unused[detail] += 1
                continue
            if action == _NOTE:
                notes.add(quad.subject, detail, quad.object)
                if detail not in _REIFICATION:
                    unused[detail] += 1
                continue
            # A run of triples shares one string for its subject.
            if (term := quad.subject) != last:
                last, subject = term, node_of(term)
            value = quad.object
            if action == _TEXT:
                if type(subject) is int and detail != _LABEL:
                    collector.unused[AXIOM_ANNOTATIONS] += 1
                    continue
                owner = subject if type(subject) is str else f"_:{subject}"
                if type(value) is Literal:
                    written = value.value
                    if ("<" in written or "&" in written) and value.datatype.value in MARKUP_TYPES:
                        written = without_markup(written)
                    text(owner, detail, written, _language(value.language))
                else:
                    node = node_of(value)
                    collector.link(owner, detail, node if type(node) is str else f"_:{node}")
                continue
            node = value.value if type(value) is NamedNode else node_of(value)
            if action == _PART:
                if type(subject) is str and detail in BOOLEANS:
                    waiting.append((subject, "equivalentClass", blank := self._blank((subject, detail, node))))
                    self._graph.parts[detail][blank] = node
                else:
                    self._graph.parts[detail][subject] = node
                    if detail == "onProperty" and type(subject) is str:
                        waiting.append((subject, detail, node))
            elif action == _TYPE:
                self._type(subject, node, waiting, header)
            elif detail == "subClassOf" and type(subject) is str and type(node) is str:
                collector.subclass(subject, node)
            elif detail == "inverseOf" and type(subject) is int and subject not in self._graph.parts[detail]:
                self._graph.parts[detail][subject] = node
            else:
                (header if action == _ABOUT_ONTOLOGY else waiting).append((subject, detail, node))
        collector.prefixes = prefixes | collector.prefixes
        notes.close()
        self._header(header)
        self._first_blank += len(self._blanks)
        self._blanks = {}

    def finish(self) -> None:
        """Make the axioms, once all documents are in."""
        collector = self._collector
        self._graph.close()
        self._settle_properties()
        # A property that was used before it was declared has only been counted, so its triples are read again.
        for source, unused in self._unused.items():
            if late := {iri for iri in unused if self._action(iri)[0] not in (_UNUSED, _NOTE)}:
                self.read(source, late)
            for iri in unused.keys() - late:
                collector.unused[property_name(iri)] += unused[iri]
        for source, waiting in self._waiting:
            for subject, verb, value in track(waiting, f"Reading the axioms of {source.name}"):
                self._axiom(source, subject, verb, value)

    def _action(self, iri: str) -> tuple[int, Any]:
        collector = self._collector
        for action, table in ((_PART, PARTS), (_AXIOM, AXIOM_PREDICATES), (_ABOUT_ONTOLOGY, _HEADER)):
            if iri in table:
                return action, table[iri]
        if iri == RDF + "type":
            return _TYPE, None
        if (role := collector.role_of(iri)) is not None:
            return _TEXT, role
        if iri.startswith(SWRL):
            return _NOTHING, None
        is_logical = collector.builder.kind_of(iri) & _PROPERTY and iri not in collector.annotation_properties
        if is_logical and iri not in _REIFICATION:
            return _FACT, iri
        return (_NOTE if iri in _REIFICATION or qualifies_xrefs(iri) else _UNUSED), iri

    def _node(self, term: Any) -> Any:
        if type(term) is NamedNode:
            return term.value
        if type(term) is Literal:
            return literal(term.value, term.datatype.value, term.language)
        # The only other kind is a quoted triple, which is as nameless as a blank node.
        return self._blank(term.value if type(term) is BlankNode else term)

    def _blank(self, key: object) -> int:
        return self._blanks.setdefault(key, self._first_blank + len(self._blanks))

    def _type(self, subject: Any, kind: Any, waiting: list[Any], header: list[Any]) -> None:
        collector, named = self._collector, type(subject) is str
        if kind in _DECLARATIONS:
            if named and not is_built_in_datatype(subject):
                collector.builder.declare(subject, _DECLARATIONS[kind])
        elif type(kind) is not str:
            waiting.append((subject, "type", kind))
        elif kind == OWL + "Restriction":
            return
        elif kind in CHARACTERISTICS or kind in GROUPS:
            waiting.append((subject, CHARACTERISTICS.get(kind) or GROUPS[kind], None))
        elif kind in (OWL + "Ontology", SKOS + "ConceptScheme"):
            header.append((subject, kind, None))
        elif kind == SWRL + "Imp":
            collector.unused[RULES] += 1
        elif kind.startswith((OWL, RDF, RDFS, SWRL)) and kind != THING:
            if named and kind == OWL + "AnnotationProperty":
                collector.annotation_properties.add(subject)
            elif named and kind == OWL + "DeprecatedProperty":
                collector.obsolete(subject)
            elif named and kind == RDF + "Property":
                self._plain_properties.append(subject)
        elif named:
            collector.instance(subject, kind)
        elif not kind.startswith(SCAFFOLDING):
            collector.unused[ANONYMOUS_FACTS] += 1

    def _header(self, header: list[tuple[Any, str, Any]]) -> None:
        collector = self._collector
        imported = [value for _, verb, value in header if verb == "imports" and isinstance(value, str)]
        collector.imports += sorted(imported)
        collector.has_header |= bool(header)
        for kind in (SKOS + "ConceptScheme", OWL + "Ontology"):
            named = [iri for iri, verb, _ in header if verb == kind and isinstance(iri, str) and iri not in imported]
            collector.iri = named[0] if named else collector.iri
        for wanted in ("versionInfo", "versionIRI"):
            for subject, verb, value in header:
                if verb == wanted and subject == collector.iri and not isinstance(value, int):
                    collector.version = value if isinstance(value, str) else value[1]
                elif verb == wanted:
                    collector.unused[f"owl:{verb}"] += 1

    def _settle_properties(self) -> None:
        """Give a kind to the properties that RDFS or a careless file leaves without one."""
        collector, builder = self._collector, self._collector.builder
        below = []
        for _, waiting in self._waiting:
            for subject, verb, value in waiting:
                if not isinstance(subject, str):
                    continue
                if verb == "subPropertyOf" and isinstance(value, str):
                    below.append((subject, value))
                elif verb in _OF_OBJECT_PROPERTIES and not builder.kind_of(subject):
                    if not self._is_annotation(subject):
                        builder.declare(subject, Kind.OBJECT_PROPERTY)
                elif verb == "range" and not builder.kind_of(subject) and not self._is_annotation(subject):
                    # A range that cannot be read is reported when its axiom is made.
                    with suppress(Incomplete, TooDeep):
                        is_data = self._graph.is_data(value)
                        builder.declare(subject, Kind.DATA_PROPERTY if is_data else Kind.OBJECT_PROPERTY)
        collector.inherit_roles(below)
        for iri in self._plain_properties:
            if not builder.kind_of(iri) and not self._is_annotation(iri):
                builder.declare(iri, Kind.OBJECT_PROPERTY)

    def _is_annotation(self, node: Any) -> bool:
        collector = self._collector
        if not isinstance(node, str) or collector.builder.kind_of(node) & _PROPERTY:
            return False
        return node in collector.annotation_properties or node.startswith(RDFS) or collector.role_of(node) is not None

    def _axiom(self, source: Source, subject: Any, verb: str, value: Any) -> None:
        collector = self._collector
        if verb in _ABOUT_A_PROPERTY and (
            self._is_annotation(subject) or (verb in BETWEEN_PROPERTIES and self._is_annotation(value))
        ):
            collector.unused["axioms about annotation properties"] += 1
            return
        if ":" in verb and not self._is_fact(subject, verb, value):
            collector.unused[property_name(verb)] += 1
            return
        try:
            tree = axiom_of(subject, verb, value, self._graph)
            if simple_row(tree) is None and not is_well_formed(tree):
                raise Incomplete
        except Anonymous:
            collector.unused[ANONYMOUS_FACTS] += 1
        except Incomplete:
            place = f"at {short_id(subject)}" if isinstance(subject, str) else "at a node without a name"
            collector.skip(source, place, short_id(verb), "its triples make no complete OWL axiom")
        except TooDeep:
            raise source.limits.refusal(source.name, "nesting") from None
        else:
            collector.axiom(tree)

    def _is_fact(self, subject: Any, role: str, value: Any) -> bool:
        """A property with the wrong sort of value, or used on a class or a property, is only a remark."""
        kind = self._collector.builder.kind_of(subject)
        about_individual = not kind or bool(kind & Kind.INDIVIDUAL)
        return about_individual and isinstance(value, tuple) == self._graph.is_data_property(role)


class _Notes:
    """What annotated axioms say of cross-references. Their triples may come in any order."""

    def __init__(self, collector: Collector) -> None:
        self._collector = collector
        self._parts: dict[str, dict[object, str]] = {part: {} for part in _REIFICATION}
        self._qualifiers: list[tuple[object, str]] = []

    def add(self, node: Any, predicate: str, value: Any) -> None:
        key, text = getattr(node, "value", node), getattr(value, "value", "")
        if predicate in self._parts:
            self._parts[predicate][key] = intern(text)
        else:
            self._qualifiers.append((key, intern(text)))

    def close(self) -> None:
        for node, qualifier in self._qualifiers:
            subject, role, xref = (part.get(node, "") for part in self._parts.values())
            if xref and self._collector.role_of(role) == Field.XREF:
                self._collector.qualify(subject, xref, qualifier)


@lru_cache(maxsize=4096)
def _language(tag: str | None) -> str:
    """One string for each tag, not one for each text."""
    return (tag or "").lower()
