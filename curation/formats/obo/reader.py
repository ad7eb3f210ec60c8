"""Reads OBO. A clause that makes no sense is skipped and reported; it never fails the file."""

import re
from collections import Counter

from curation.formats.identifiers import Identifiers
from curation.formats.io.streams import Source, from_bytes
from curation.formats.obo import logic as obo_logic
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
from curation.formats.owl.annotations import qualifies_xrefs
from curation.formats.owl.collector import CLASS, OBSOLETE, Collector, literal
from curation.formats.owl.functional import functional_statements
from curation.formats.owl.readers import OntologyReader
from curation.formats.owl.statements import collect
from curation.formats.registry import Fit, opening
from curation.model.axioms import Node
from curation.model.columns import Field, Kind
from curation.model.errors import ReadError
from curation.model.vocabulary import short_id
from curation.model.wording import counted

SCOPES = {scope: int(Field[f"{scope}_SYNONYM"]) for scope in ("EXACT", "RELATED", "NARROW", "BROAD")}
QUOTED_FIELDS = {
    "def": int(Field.DEFINITION),
    "synonym": SCOPES["RELATED"],
    **{f"{scope.lower()}_synonym": field for scope, field in SCOPES.items()},
}
XREF_TAGS = ("xref", "xref_analog", "xref_unknown", "xref_unk")
_POINTERS = {"replaced_by": Field.REPLACED_BY, "consider": Field.CONSIDER, "use_term": Field.CONSIDER}
_KINDS = {"Term": CLASS, "Typedef": int(Kind.OBJECT_PROPERTY), "Instance": int(Kind.INDIVIDUAL)}
_ALREADY_USED = frozenset({"id", "is_metadata_tag", "is_class_level", "format-version", "idspace"})
_REMARKS = frozenset({"subset", "namespace", "comment", "created_by", "creation_date"})
"""The commonest of the tags that are only counted, to spare them the tests for all others."""
_LABEL, _XREF = int(Field.LABEL), int(Field.XREF)
_OPENING = re.compile(r"(?i)\[(Term|Typedef|Instance)\]|format-version\s*+:")
_STANZA = re.compile(r"(?i)[\r\n][ \t]*+\[(Term|Typedef)\]\s")
_HEADER = re.compile(r"(ontology|data-version|date|saved-by|default-namespace|subsetdef|idspace|import|remark):")


class _Reader:
    def __init__(self, source: Source, collector: Collector) -> None:
        self.source, self.collector = source, collector
        self.identifiers = identifiers_of(source)
        self.parents: set[str] = set()
        self.defined: set[str] = set()

    def read(self) -> None:
        for stanza in stanzas(self.source):
            if stanza.kind in _KINDS:
                self._entity(stanza)
            elif stanza.kind:
                self.collector.skip(self.source, stanza.line, f"[{stanza.kind}]", "OBO has no such stanza")
            else:
                self._header(stanza)
        self._warn_of_missing_parents()

    def _header(self, stanza: Stanza) -> None:
        collector = self.collector
        collector.prefixes = self.identifiers.idspaces | collector.prefixes
        for line, tag, written in stanza.clauses:
            collector.has_header |= tag in ("ontology", "format-version")
            if tag == "ontology":
                collector.iri = self.identifiers.ontology_iri
            elif tag == "data-version":
                collector.version = plain(written)
            elif tag == "import":
                collector.imports.append(self.identifiers.imported_iri(plain(written)))
            elif tag == "owl-axioms":
                self._owl_axioms(line, written)
            elif not tag:
                collector.skip(self.source, line, written, "it is not of the form “tag: value”")
            elif tag not in _ALREADY_USED:
                collector.unused[tag] += 1

    def _owl_axioms(self, line: int, written: str) -> None:
        try:
            content, name = unescape(written).encode(), f"owl-axioms of {self.source.name}"
            inner = from_bytes(content, name)
            statements = [found for found in functional_statements(inner) if found[1][0] not in ("Ontology", "Prefix")]
        except ReadError as error:
            self.collector.skip(self.source, line, "owl-axioms", str(error).rstrip("."))
        else:
            collect(((line, tree) for _, tree in statements), self.source, self.collector)

    def _entity(self, stanza: Stanza) -> None:
        collector, clauses, kind = self.collector, stanza.clauses, _KINDS[stanza.kind]
        names = [written for _, tag, written in clauses if tag == "id"]
        if len(names) != 1 or not (name := plain(names[0])):
            self._without_one_id(stanza)
            return
        iri, subject = self.identifiers.iri, self.identifiers.iri(name)
        self.defined.add(subject)
        if name in self.identifiers.metadata and kind != CLASS:
            collector.annotation_properties.add(subject)
            kind = 0
        else:
            collector.builder.declare(subject, kind)
        add_text, is_term = collector.builder.texts.append, kind == CLASS
        parts: dict[str, list[Node] | None] = {}
        for line, tag, written in clauses:
            try:
                if tag == "is_a" and is_term and "{" not in written and "\\" not in written:
                    words = written.partition("!")[0].split()
                    parent = iri(words[0] if len(words) == 1 else obo_logic.words_of(written, 1)[0][0])
                    collector.subclass(subject, parent)
                    self.parents.add(parent)
                elif tag in _ALREADY_USED:
                    continue
                elif tag in QUOTED_FIELDS:
                    text, rest = quoted(written)
                    field = QUOTED_FIELDS[tag]
                    if tag == "synonym":
                        field = SCOPES.get(rest.partition(" ")[0].partition("[")[0].upper(), field)
                    if text := text.strip():
                        add_text((subject, field, text, ""))
                elif tag == "name":
                    if text := plain(written).strip():
                        add_text((subject, _LABEL, text, ""))
                elif tag in XREF_TAGS:
                    if text := xref(written).strip():
                        add_text((subject, _XREF, text, ""))
                        for key, value in without_trailer(written)[1] if "{" in written else ():
                            if qualifies_xrefs(key):
                                collector.qualify(subject, text, value)
                elif tag == "relationship" and is_term and (link := self._plain_relationship(written)):
                    collector.builder.add_existential(subject, iri(link[0]), iri(link[1]))
                elif tag in obo_logic.DEFINITIONS and is_term:
                    # A definition less one of its parts would say something else, so one bad part voids it.
                    so_far, parts[tag] = parts.get(tag, []), None
                    part = obo_logic.definition_part(written, self.identifiers)
                    parts[tag] = None if so_far is None else [*so_far, part]
                elif tag in _REMARKS:
                    collector.unused[tag] += 1
                else:
                    self._clause(subject, kind, tag, written)
            except BadClause as fault:
                collector.skip(self.source, line, f"{tag}: {written}" if tag else written, str(fault))
        for tag, operands in parts.items():
            if operands and len(operands) > 1:
                collector.axiom(obo_logic.definition(subject, tag, operands))
            else:
                why = "it needs two clauses or more" if operands else "one of its clauses cannot be read"
                collector.skip(self.source, stanza.line, f"{tag} of {name}", why)

    def _plain_relationship(self, written: str) -> list[str] | None:
        """The relation and the target, if the clause is of the commonest kind, which says only “some”."""
        if "{" in written:
            return None
        words, identifiers = obo_logic.words_of(written, 2)[0], self.identifiers
        return None if words[0] in identifiers.metadata or words[0] in identifiers.class_level else words

    def _without_one_id(self, stanza: Stanza) -> None:
        """Where a heading was lost, each `id` starts a stanza."""
        starts = [place for place, (_, tag, written) in enumerate(stanza.clauses) if tag == "id"]
        if len(starts) < 2:
            self.collector.skip(self.source, stanza.line, f"[{stanza.kind}]", "the stanza has no id")
            return
        line = stanza.clauses[starts[1]][0]
        self.source.warn(f"{self.source.name}, line {line}: a second id in one stanza was read as a new stanza.")
        for start, stop in zip([0, *starts[1:]], [*starts[1:], None], strict=True):
            self._entity(stanza._replace(clauses=stanza.clauses[start:stop]))

    def _clause(self, subject: str, kind: int, tag: str, written: str) -> None:
        collector, identifiers = self.collector, self.identifiers
        if kind == CLASS and tag in obo_logic.TERM_TAGS:
            tree = obo_logic.term_axiom(subject, tag, written, identifiers)
            if tree[0] == "AnnotationAssertion":
                collector.annotate(subject, tree[1], tree[3])
            else:
                collector.axiom(tree)
        elif kind == _KINDS["Typedef"] and tag in obo_logic.TYPEDEF_TAGS:
            if axiom := obo_logic.typedef_axiom(subject, tag, written, identifiers):
                collector.axiom(axiom)
        elif kind == _KINDS["Instance"] and tag in ("instance_of", "relationship"):
            iris = [identifiers.iri(word) for word in obo_logic.words_of(written, 1 + (tag == "relationship"))[0]]
            operator = "ClassAssertion" if tag == "instance_of" else "ObjectPropertyAssertion"
            collector.axiom((operator, iris[0], subject, *iris[1:]))
        elif tag == "is_obsolete":
            if obo_logic.is_true(written):
                collector.obsolete(subject)
        elif tag in _POINTERS:
            value = plain(written)
            collector.text(subject, _POINTERS[tag], identifiers.iri(value) if ":" in value or kind != CLASS else value)
        elif tag == "alt_id" and kind:
            if (merged := identifiers.iri(obo_logic.words_of(written, 1)[0][0])) != subject:
                self.defined.add(merged)
                collector.builder.declare(merged, kind | OBSOLETE)
                collector.builder.add_text(merged, Field.REPLACED_BY, subject)
        elif tag == "property_value":
            role, value, datatype = property_value(written)
            collector.annotate(subject, identifiers.iri(role), literal(value) if datatype else identifiers.iri(value))
        elif tag:
            collector.unused[tag] += 1
        else:
            raise BadClause("it is not of the form “tag: value”")

    def _warn_of_missing_parents(self) -> None:
        """The only sign of a file that was cut off at the end of a line."""
        missing = self.parents - self.defined
        if not missing or self.collector.imports:
            return
        prefixes = Counter(iri.rpartition("_")[0] for iri in self.defined)
        commonest = max(sorted(prefixes), key=prefixes.__getitem__)
        if own := sorted(iri for iri in missing if iri.rpartition("_")[0] == commonest):
            self.source.warn(
                f"{self.source.name} names {counted(len(own), 'parent')} that it does not define, such as "
                f"{short_id(own[0])}: it is an extract, or it is cut off (truncated)."
            )


def _fit(source: Source) -> Fit:
    if _OPENING.match(text := opening(source)):
        return Fit.CERTAIN
    return Fit.HINT if _HEADER.match(text) or _STANZA.search(text) else Fit.NONE


def _own_iris(source: Source) -> list[str]:
    return [Identifiers(name).ontology_iri for name in next(stanzas(source)).values("ontology")]


FORMATS = [OntologyReader("OBO", _fit, direct=lambda *given: _Reader(*given).read(), own_iris=_own_iris)]
