"""A graph as RDF/XML or Turtle, one block a subject, with expressions nested where they are used."""

import re
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import BinaryIO

from curation.formats.identifiers import percent_encoded
from curation.formats.io.xml_text import NAME, NOT_IN_XML, escaped
from curation.formats.rdf import names
from curation.formats.rdf.graph import Graph, Index, Literal, OntologyWriter, Pair, Term
from curation.model.progress import track
from curation.model.vocabulary import OWL, RDF, RDFS, SKOS

_DEEPEST = 24
_PREFIX = re.compile(r"(?![Xx][Mm][Ll])[A-Za-z][A-Za-z0-9_-]*")
_LOCAL = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_-]*")
_ENDING_NAME = re.compile(NAME.pattern + r"\Z")
_TURTLE_SIGNS = re.compile(r'[\x00-\x1f"\\\x7f]')
_TURTLE_ESCAPES = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t"}


def write_rdf(graph: Graph, file: BinaryIO, *, turtle: bool) -> Counter[str]:
    """Gives what the syntax could not hold, counted by kind."""
    writer = (_Turtle if turtle else _RdfXml)(Index(graph))
    blocks = writer.document()
    while batch := "".join(islice(blocks, 1000)):
        file.write(batch.encode(errors="replace"))
    return writer.left_out


class _Writer(ABC):
    def __init__(self, index: Index) -> None:
        self.index = index
        self.left_out = Counter[str]()
        self.prefixes = {iri: prefix for prefix, iri in names.PREFIXES.items()}
        for prefix, iri in sorted(index.graph.prefixes.items()):
            if _PREFIX.fullmatch(prefix) and prefix not in self.prefixes.values() and ":" in iri:
                self.prefixes.setdefault(iri, prefix)
        self._written = bytearray(len(index.graph.terms))
        self._labels: dict[int, str] = {}

    @abstractmethod
    def document(self) -> Iterator[str]: ...

    @abstractmethod
    def block(self, subject: Term) -> str: ...

    def blocks(self) -> Iterator[str]:
        """The header first, and each annotated axiom after the term that it is about."""
        index, subjects = self.index, self.index.subjects()
        headers = dict.fromkeys(subject for subject, _, _ in index.having(names.TYPE, names.ONTOLOGY))
        after: dict[Term, list[Term]] = {}
        for node, _, source in index.having(names.SOURCE):
            after.setdefault(source, []).append(node)
        named = [subject for subject in subjects if isinstance(subject, str) and subject not in headers]
        for subject in track([*headers, *named], "Writing the ontology"):
            if not isinstance(subject, int) or self._claim(subject):
                yield self.block(subject)
            for node in after.get(subject, ()):
                if isinstance(node, int) and self._claim(node):
                    yield self.block(node)
        blanks = [node for node in subjects if isinstance(node, int) and not self._written[node]]
        # Those used once come last, by when most have been nested; the rest lie in a cycle or too deep.
        for node in track(sorted(blanks, key=lambda node: index.uses[node] == 1), "Writing further axioms"):
            if self._claim(node):
                yield self.block(node)

    def nests(self, node: int, depth: int) -> bool:
        return self.index.uses[node] == 1 and depth < _DEEPEST and self._claim(node)

    def members(self, node: int, pairs: list[Pair], *, literals: bool) -> list[Term] | None:
        """The members, if the node starts a list that can be written in short."""
        if len(pairs) != 2 or pairs[0][0] not in (names.FIRST, names.REST):
            return None
        items = self.index.items(node, private=True)
        if items is None or (not literals and any(isinstance(item, tuple) for item in items)):
            return None
        cells: list[Term] = [node]
        for _ in items[1:]:
            cells += self.index.values(cells[-1], names.REST)
        if any(self._written[self.index.graph.number(cell)] for cell in cells[1:]):
            return None
        for cell in cells[1:]:
            self._claim(self.index.graph.number(cell))
        return items

    def label(self, node: int) -> str:
        # The OWL API takes a node for blank only if its name holds "genid".
        return self._labels.setdefault(node, f"genid{len(self._labels) + 1}")

    def _claim(self, node: int) -> bool:
        fresh, self._written[node] = not self._written[node], 1
        return fresh


class _RdfXml(_Writer):
    def __init__(self, index: Index) -> None:
        super().__init__(index)
        self._tags = {predicate: self._tag(predicate) for predicate in index.predicates()}
        kinds = {kind for _, _, kind in index.having(names.TYPE) if isinstance(kind, str)}
        self._kinds = {kind: self._tag(kind) for kind in sorted(kinds) if kind.startswith((OWL, RDFS, SKOS))}

    def document(self) -> Iterator[str]:
        declared = "".join(f'\n  xmlns:{prefix}="{escaped(iri)}"' for iri, prefix in self.prefixes.items())
        yield f'<?xml version="1.0" encoding="utf-8"?>\n<rdf:RDF{declared}>\n'
        yield from self.blocks()
        yield "</rdf:RDF>\n"

    def block(self, subject: Term) -> str:
        name = ""
        if isinstance(subject, str):
            name = f' rdf:about="{escaped(subject)}"'
        elif isinstance(subject, int) and self.index.uses[subject]:
            name = f' rdf:nodeID="{self.label(subject)}"'
        return self._element(name, self.index.about(subject), 1)

    def _element(self, name: str, pairs: list[Pair], depth: int) -> str:
        indent, element, lines = "  " * depth, None, []
        for predicate, value in pairs:
            if element is None and predicate == names.TYPE and (element := self._kinds.get(value)):  # type: ignore[arg-type]
                continue
            tag = self._tags[predicate]
            if tag is None:
                self.left_out[f"with the property {predicate}, for which XML has no name"] += 1
            elif isinstance(value, str):
                lines.append(f'{indent}  <{tag} rdf:resource="{escaped(value)}"/>\n')
            elif isinstance(value, tuple):
                lines.append(f"{indent}  <{tag}{self._literal(value)}</{tag}>\n")
            elif self.nests(value, depth):
                lines.append(f"{indent}  <{tag}{self._nested(value, depth + 2)}{indent}  </{tag}>\n")
            else:
                lines.append(f'{indent}  <{tag} rdf:nodeID="{self.label(value)}"/>\n')
        element = element or "rdf:Description"
        if not lines:
            return f"{indent}<{element}{name}/>\n"
        return f"{indent}<{element}{name}>\n{''.join(lines)}{indent}</{element}>\n"

    def _nested(self, node: int, depth: int) -> str:
        pairs = self.index.about(node)
        members = self.members(node, pairs, literals=False)
        if members is None:
            return ">\n" + self._element("", pairs, depth)
        lines = []
        for member in members:
            if not isinstance(member, int):
                lines.append(self._element(f' rdf:about="{escaped(str(member))}"', [], depth))
            elif self.nests(member, depth):
                lines.append(self._element("", self.index.about(member), depth))
            else:
                lines.append(self._element(f' rdf:nodeID="{self.label(member)}"', [], depth))
        return ' rdf:parseType="Collection">\n' + "".join(lines)

    def _literal(self, value: Literal) -> str:
        text, datatype, language = value
        safe = escaped(text)
        if safe is not text and NOT_IN_XML.search(text):
            self.left_out["in part, for control characters that XML cannot hold"] += 1
        if language:
            return f' xml:lang="{escaped(language)}">{safe}'
        return f' rdf:datatype="{escaped(datatype)}">{safe}' if datatype else f">{safe}"

    def _tag(self, iri: str) -> str | None:
        ending = _ENDING_NAME.search(iri, max(iri.find(":") + 1, len(iri) - 500))
        if ending is None or iri in (RDF + "li", RDF + "Description", RDF + "about", RDF + "resource", RDF + "ID"):
            return None
        namespace = iri[: ending.start()]
        number = len(self.prefixes)
        while namespace not in self.prefixes:
            number += 1
            if f"ns{number}" not in self.prefixes.values():
                self.prefixes[namespace] = f"ns{number}"
        return f"{self.prefixes[namespace]}:{ending[0]}"


class _Turtle(_Writer):
    def __init__(self, index: Index) -> None:
        super().__init__(index)
        self._verbs = {predicate: self._iri(predicate) for predicate in index.predicates()} | {names.TYPE: "a"}

    def document(self) -> Iterator[str]:
        yield "".join(f"@prefix {prefix}: {self._bracketed(iri)} .\n" for iri, prefix in self.prefixes.items())
        yield from self.blocks()

    def block(self, subject: Term) -> str:
        name = "[]"
        if isinstance(subject, str):
            name = self._iri(subject)
        elif isinstance(subject, int) and self.index.uses[subject]:
            name = f"_:{self.label(subject)}"
        return f"\n{name} {self._pairs(self.index.about(subject), 1)} .\n"

    def _pairs(self, pairs: list[Pair], depth: int) -> str:
        between = " ;\n" + "    " * depth
        return between.join([f"{self._verbs[predicate]} {self._term(value, depth)}" for predicate, value in pairs])

    def _term(self, term: Term, depth: int) -> str:
        if isinstance(term, str):
            return self._iri(term)
        if isinstance(term, tuple):
            text, datatype, language = term
            quoted = f'"{_TURTLE_SIGNS.sub(_turtle_escape, text)}"'
            if language:
                return f"{quoted}@{re.sub(r'[^A-Za-z0-9]+', '-', language).strip('-') or 'und'}"
            return f"{quoted}^^{self._iri(datatype)}" if datatype else quoted
        if not self.nests(term, depth):
            return f"_:{self.label(term)}"
        pairs = self.index.about(term)
        members = self.members(term, pairs, literals=True)
        if members is None:
            return f"[ {self._pairs(pairs, depth + 1)} ]"
        return f"( {' '.join(self._term(member, depth + 1) for member in members)} )"

    def _iri(self, iri: str) -> str:
        cut = max(iri.rfind("#"), iri.rfind("/")) + 1
        prefix = self.prefixes.get(iri[:cut])
        return f"{prefix}:{iri[cut:]}" if prefix and _LOCAL.fullmatch(iri, cut) else self._bracketed(iri)

    def _bracketed(self, iri: str) -> str:
        safe = percent_encoded(iri)
        if safe != iri:
            self.left_out["in part, for signs that Turtle allows in no IRI (they are percent-encoded)"] += 1
        return f"<{safe}>"


def _turtle_escape(found: re.Match[str]) -> str:
    return _TURTLE_ESCAPES.get(found[0]) or f"\\u{ord(found[0]):04X}"


FORMATS = [
    OntologyWriter("rdfxml", ".owl .rdf .xml", lambda graph, _, file: write_rdf(graph, file, turtle=False)),
    OntologyWriter("turtle", ".ttl", lambda graph, _, file: write_rdf(graph, file, turtle=True)),
]
