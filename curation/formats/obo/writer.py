"""A graph as an OBO file. What no clause can say goes into the header's `owl-axioms`, as the OWL API does it."""

from collections import Counter
from collections.abc import Iterator
from typing import BinaryIO

from curation.formats.obo import names as obo
from curation.formats.obo.annotations import NO_ANNOTATIONS, SCOPES, Annotations, plain_text, tag_of
from curation.formats.obo.clauses import TAG_ORDER, Clause, Spelling, escaped, in_quotes, logical_clauses
from curation.formats.rdf import names
from curation.formats.rdf.graph import Graph, Index, OntologyWriter, Pair, Term, Triple, text
from curation.formats.rdf.reading_back import AxiomReader
from curation.formats.rdf.recipes import headers
from curation.model.axioms import Axiom, Tree
from curation.model.columns import Kind
from curation.model.ontology import Ontology
from curation.model.progress import track
from curation.model.vocabulary import BUILT_IN, OBO_IN_OWL

_HEADER_TAGS = ("date", "saved-by", "auto-generated-by", "default-namespace", "treat-xrefs-as-", "logical-definition-")
_ONCE = frozenset({"intersection_of", "union_of", "domain", "range", "inverse_of"})
_IS_ANNOTATION_PROPERTY = (names.TYPE, names.ANNOTATION_PROPERTY)
_MERGED = frozenset({(obo.OBSOLESCENCE_REASON, obo.TERMS_MERGED), (names.DEPRECATED, names.TRUE)})
_CLASS, _OBJECT_PROPERTY = int(Kind.CLASS), int(Kind.OBJECT_PROPERTY)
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
        self._annotations = Annotations(index, ontology, self._reader, self._spelling)
        self.left_out = self._annotations.left_out
        self._kinds = ontology.kinds.tolist()
        self._definitions: list[str] = []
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
        kinds: dict[str | None, list[tuple[str, str]]] = {"Term": [], "Typedef": [], None: []}
        subjects = [iri for iri in self._index.subjects() if isinstance(iri, str) and iri not in self._headers]
        for iri in track(dict.fromkeys([*subjects, *filter(None, self._general)]), "Sorting terms"):
            kinds[self._kind(iri)].append((self._spelling.identifier(iri), iri))
        for kind in ("Term", "Typedef"):
            for name, iri in track(sorted(kinds[kind]), "Writing the ontology"):
                if not self._is_merged(name, pairs := self._index.about(iri)):
                    yield self._stanza(kind, name, iri, pairs)
        for _, iri in track(kinds[None], "Writing further axioms"):
            self._without_stanza(iri)

    def header(self) -> Iterator[str]:
        """Ask for it after the stanzas, which decide what `owl-axioms` must hold."""
        identifiers, owl_axioms = self._spelling.identifiers, self._annotations.owl_axioms
        clauses = [Clause("ontology", escaped(identifiers.ontology))]
        version, format_version = self._ontology.version, "1.2"
        for header in self._headers:
            for predicate, value in self._index.about(header):
                tag = "remark" if predicate == names.COMMENT else tag_of(predicate)
                if predicate == names.IMPORTS:
                    clauses.append(Clause("import", escaped(str(value))))
                elif predicate == names.VERSION and isinstance(value, str):
                    version = obo.version_in(value, identifiers.ontology)
                elif isinstance(value, tuple) and tag == "format-version":
                    format_version = escaped(value[0])
                elif isinstance(value, tuple) and (
                    tag in ("remark", "namespace-id-rule") or tag.startswith(_HEADER_TAGS)
                ):
                    clauses.append(Clause(tag, escaped(self._annotations.untagged(value)).replace(r"\ ", " ")))
                elif predicate != names.TYPE and (predicate, value) != (names.VERSION_INFO, text(version or "")):
                    clauses += self._annotations.property_value((header, predicate, value))
        yield f"format-version: {format_version}\n"
        if version:
            yield f"data-version: {escaped(version)}\n"
        yield from self._definitions
        yield from (f"idspace: {prefix} {iri}\n" for prefix, iri in identifiers.idspaces.items())
        yield from (clause.line() for clause in clauses)
        batch, size = [], 0
        for place, axiom in enumerate(owl_axioms, 1):
            batch.append(axiom)
            size += len(axiom)
            if size > _LONGEST_LINE or place == len(owl_axioms):
                yield "owl-axioms: " + escaped("\n".join(["Ontology(", *batch, ")"])) + "\n"
                batch, size = [], 0

    def _kind(self, iri: str) -> str | None:
        number = self._ontology.numbers.get(iri)
        flags = 0 if number is None else self._kinds[number]
        if iri.startswith(BUILT_IN):
            return None
        if flags & _CLASS:
            return "Term"
        if iri in self._annotation_properties and not flags & _OBJECT_PROPERTY:
            return "Typedef" if names.TRUE in self._index.values(iri, OBO_IN_OWL + "is_metadata_tag") else None
        return "Typedef" if flags & _OBJECT_PROPERTY else None

    def _is_merged(self, name: str, pairs: list[Pair]) -> bool:
        """Whether another term's `alt_id` says all that there is to say of this one."""
        if len(pairs) != 4 or not _MERGED.issubset(pairs):
            return False
        survivor = dict(pairs).get(names.REPLACED_BY, "")
        return text(name) in self._index.values(survivor, obo.PROPERTIES["alt_id"])

    def _stanza(self, kind: str, name: str, iri: str, pairs: list[Pair]) -> str:
        clauses, used, is_entity = list(self._general.get(iri, ())), set[str](), iri in self._ontology.numbers
        own_type = (names.CLASS,) if kind == "Term" else (names.OBJECT_PROPERTY, names.ANNOTATION_PROPERTY)
        shown = self._spelling.label_of(iri)
        # The label that the workbench shows gets the one place for a name.
        pairs.sort(key=lambda pair: not (isinstance(pair[1], tuple) and pair[1][0] == shown))
        for predicate, value in pairs:
            triple = iri, predicate, value
            if value in own_type if predicate == names.TYPE else self._goes_without_saying(name, predicate, value):
                continue
            if (is_entity or predicate == names.SUBPROPERTY) and (tree := self._reader.axiom(triple)):
                clauses += self._logic(iri, triple, tree, used)
            elif predicate in NO_ANNOTATIONS:
                self._annotations.to_header(triple)
            else:
                clauses += self._annotations.clauses(triple, used)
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
        once = bool(clauses) and clauses[0].tag in _ONCE
        if not clauses or (used and clauses[0].tag in used):
            self._annotations.add_owl_axiom(str(Axiom(tree)), triple)
            return []
        if once and used is not None:
            used.add(clauses[0].tag)
        if (every := self._annotations.notes(triple)) == [[]]:
            return clauses
        found = []
        for notes in every[: 1 if once else None]:
            if (obo.REVERSIBLE, text("true")) in notes and clauses[0].tag in ("holds_over_chain", "transitive_over"):
                notes.remove((obo.REVERSIBLE, text("true")))
                clauses = [Clause("equivalent_to_chain", " ".join(map(self._spelling.word, tree[1][1:])))]
            qualifiers = self._annotations.qualifiers(notes)
            found += [clause.qualified(qualifiers) for clause in clauses]
        return found

    def _without_stanza(self, iri: str) -> None:
        if iri in self._annotations.text_nodes:
            return
        pairs = self._index.about(iri)
        for tag, (parent, described_by) in obo.DEFINED_IN_HEADER.items():
            if (names.SUBPROPERTY, parent) in pairs:
                parts = dict(reversed(pairs))
                words = [self._spelling.word(iri), in_quotes(plain_text(parts.get(described_by, text(""))))]
                words += filter(None, [SCOPES.get(str(parts.get(obo.SCOPE)))])
                self._definitions.append(f"{tag}: {' '.join(words)}\n")
                said = [(names.SUBPROPERTY, parent), *((key, parts.get(key)) for key in (described_by, obo.SCOPE))]
                pairs = [pair for pair in pairs if pair not in said]
        for predicate, value in pairs:
            is_implied = (predicate, value) in (_IS_ANNOTATION_PROPERTY, (names.LABEL, text(obo.LABELS.get(iri, ""))))
            if not is_implied:
                tree = None if iri in self._annotation_properties else self._reader.axiom((iri, predicate, value))
                if tree:
                    self._annotations.add_owl_axiom(str(Axiom(tree)), (iri, predicate, value))
                else:
                    self._annotations.to_header((iri, predicate, value))


FORMATS = [OntologyWriter("obo", ".obo", write_obo)]
