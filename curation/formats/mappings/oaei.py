"""The OAEI's Alignment format, read as plain XML by local name, since RDF parsers reject many real files.

Metadata and further columns travel as extension elements, which the format allows and other readers pass over.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, BinaryIO
from urllib.parse import urljoin

from curation.formats.io.safe_xml import parse_xml
from curation.formats.io.streams import Source
from curation.formats.io.xml_text import NAME, NOT_IN_XML, escaped
from curation.formats.mappings import header, slots
from curation.formats.mappings.incoming import AlignmentReader, Incoming, agreeing
from curation.formats.mappings.outgoing import (
    AlignmentWriter,
    flat_metadata,
    only,
    predicate_iri,
    set_sources,
    symbol_of,
)
from curation.formats.mappings.prefixes import is_iri
from curation.formats.mappings.report import Fault, Report
from curation.formats.mappings.slots import Record, Table
from curation.formats.registry import Fit
from curation.model.alignment import Alignment
from curation.model.progress import track
from curation.model.vocabulary import RDF, SSSOM, XSD
from curation.model.wording import counted

NAMESPACE = "http://knowledgeweb.semanticweb.org/heterogeneity/alignment#"
_STRUCTURE = {"xml", "level", "type", "map", "onto1", "onto2", "uri1", "uri2", "entity1", "entity2", "relation"}
_RESERVED = _STRUCTURE | {"measure", "cell", "alignment"}
_NAMED = {"Class", "Relation", "Property", "Instance", "Description", "Ontology"}
_RELATION_NAMES = {
    name: symbol
    for symbol, names in {
        "=": "equivalence equiv equivalent",
        "<": "subsumed subsumedby",
        ">": "subsume subsumes",
        "%": "incompat incompatible disjoint",
        "~>": "nontransitiveimplication",
        "InstanceOf": "instanceof",
        "HasInstance": "hasinstance",
    }.items()
    for name in names.split()
}
_AMPERSAND = re.compile(r"<!\[CDATA\[.*?(?:\]\]>|\Z)|<!--.*?(?:-->|\Z)|&(?!#[0-9]+;|#x[0-9a-fA-F]+;)([\w.-]+;)?", re.S)
_BARE_LESS = re.compile(r"(relation(?:\s[^<>]*+)?>\s*+)<(?=\s*+</)")


@dataclass(slots=True)
class _Element:
    name: str
    attributes: dict[str, str]
    texts: list[str] = field(default_factory=list)
    children: list["_Element"] = field(default_factory=list)

    @property
    def value(self) -> str:
        """The IRI or text that it gives, directly or through one named entity; "" for a complex expression."""
        if self.children:
            child = self.children[0]
            named = child.name in _NAMED and child.attributes.get("about")
            return (named or "").strip()
        return (self.attributes.get("resource") or self.attributes.get("about") or "".join(self.texts)).strip()


class _Collector:
    """Turns each cell into a record as it ends, so that the tree never grows."""

    def __init__(self, report: Report) -> None:
        self.report, self.table = report, Table()
        self.open = [_Element("", {})]
        self.numbers: list[int] = []
        self.header: dict[str, Any] = {}
        self.cells = self.complex = self.alignments = 0
        self.base = ""

    def start(self, name: str, attributes: dict[str, str]) -> None:
        local = {key.rpartition(" ")[2]: value for key, value in attributes.items()}
        self.base = local.get("base", self.base)
        self.open.append(_Element(name.rpartition(" ")[2], local))

    def characters(self, text: str) -> None:
        if self.open[-1].texts or not text.isspace():
            self.open[-1].texts.append(text)

    def end(self, _: str) -> None:
        element = self.open.pop()
        # RDF libraries write a cell as an rdf:Description.
        described = element.name == "Description" and any(child.name == "entity1" for child in element.children)
        if element.name.lower() == "cell" or described or (element.name == "map" and element.children):
            self._cell(element)
        elif element.name.lower() == "alignment":
            self._alignment(element)
        elif element.name != "map":
            self.open[-1].children.append(element)

    def _cell(self, cell: _Element) -> None:
        self.cells += 1
        parts = {name: text for name, text in cell.attributes.items() if name in ("relation", "measure")}
        for child in cell.children:
            name = child.name.lower() if child.name.lower() in _RESERVED else child.name
            if name in ("entity1", "entity2") and child.children and not child.value:
                self.complex += 1
                return
            if name in _RESERVED and parts.get(name, child.value) != child.value:
                self.report.faults.append(Fault(self.cells, name, "it is given twice"))
            parts[name] = f"{parts[name]}|{child.value}" if name in parts and name not in _RESERVED else child.value
        parts.pop("type", None)
        symbol, stated = as_symbol(parts.pop("relation", "") or "="), parts.pop("predicate_id", "")
        measure = parts.pop("measure", "") or "1.0"
        # An empty `confidence` says that the measure of 1 is only a default.
        parts["confidence"] = "" if parts.get("confidence") == "" and measure == "1.0" else measure
        parts["predicate_id"] = stated if agreeing(symbol, stated) else symbol
        parts["subject_id"], parts["object_id"] = (self._iri(parts.pop(end, "")) for end in ("entity1", "entity2"))
        parts.setdefault("mapping_justification", slots.UNSPECIFIED)
        self.numbers.append(self.cells)
        self.table.records.append({name: text for name, text in parts.items() if text})

    def _iri(self, text: str) -> str:
        try:
            return urljoin(self.base, text) if self.base and text and ":" not in text else text
        except ValueError:
            return text

    def _alignment(self, alignment: _Element) -> None:
        self.alignments += 1
        for child in alignment.children:
            if child.name in ("onto1", "onto2", "uri1", "uri2") and is_iri(child.value):
                self.header.setdefault("subject_source" if child.name[-1] == "1" else "object_source", child.value)
            elif child.name not in _STRUCTURE and child.value:
                self.header["mapping_tool" if child.name == "method" else child.name] = child.value


def read(source: Source, report: Report) -> Incoming | None:
    """None for XML that holds no alignment."""
    report.unit = "cell"
    collector = _Collector(report)
    for _ in parse_xml(source, collector.start, collector.end, collector.characters, text=_mended(source, report)):
        pass
    if not collector.alignments and not collector.cells:
        return None
    if collector.complex:
        report.notes.append(f"Skipped {counted(collector.complex, 'cell')} with a complex (EDOAL) expression.")
    table = header.table_with(collector.header, report)
    table.records = collector.table.records
    return Incoming(table, collector.numbers, any_iri=True, any_score=True)


def write(alignment: Alignment, file: BinaryIO) -> Table:
    table, kept = only(alignment, lambda mapping: symbol_of(mapping) is not None, labels=False)
    lines = [
        '<?xml version="1.0" encoding="utf-8"?>',
        f'<rdf:RDF xmlns="{NAMESPACE}"\n  xmlns:rdf="{RDF}"\n  xmlns:sssom="{SSSOM}"\n  xmlns:ext="{slots.OURS}">',
        "<Alignment>\n  <xml>yes</xml>\n  <level>0</level>\n  <type>**</type>",
    ]
    metadata = dict(table.metadata)
    sources = set_sources(alignment)
    for tag, slot in (("onto1", "subject_source"), ("onto2", "object_source")):
        if iri := metadata.pop(slot) if is_iri(str(metadata.get(slot))) else slot in sources and sources[slot].iri:
            lines.append(f'  <{tag}><Ontology rdf:about="{escaped(iri)}"/></{tag}>')
    flat, table.lost_metadata = flat_metadata(metadata, _fits)
    lines += (f"  {_extension(name, text)}" for name, text in flat.items())
    for mapping, record in zip(kept, table.records, strict=True):
        if any(map(NOT_IN_XML.search, record.values())):
            table.left_out["control characters, which XML cannot hold"] += 1
        lines += (
            "  <map>\n    <Cell>",
            f'      <entity1 rdf:resource="{escaped(record.pop("subject_id"))}"/>',
            f'      <entity2 rdf:resource="{escaped(record.pop("object_id"))}"/>',
            f"      <relation>{escaped(symbol_of(mapping) or '')}</relation>",
            f'      <measure rdf:datatype="{XSD}float">{record.pop("confidence", "1.0")}</measure>',
        )
        if mapping.confidence is None:
            record["confidence"] = ""
        if mapping.predicate in (None, symbol_of(mapping), slots.DISJOINT) or predicate_iri(mapping).startswith(
            slots.SYMBOL
        ):
            del record["predicate_id"]
        lines += _extensions(record, table)
        lines.append("    </Cell>\n  </map>")
    file.write("\n".join([*lines, "</Alignment>\n</rdf:RDF>\n"]).encode())
    return table


def as_symbol(relation: str) -> str:
    """The Alignment API may write the name of a relation's Java class, such as `….rel.SubsumedRelation`."""
    return _RELATION_NAMES.get(relation.rpartition(".")[2].lower().removesuffix("relation"), relation)


def _mended(source: Source, report: Report) -> Iterator[str]:
    text = source.read_text()
    entities = {"amp;", "lt;", "gt;", "quot;", "apos;", *(f"{name};" for name in re.findall(r"<!ENTITY\s+(\S+)", text))}
    ampersands = 0

    def mend(found: re.Match[str]) -> str:
        nonlocal ampersands
        # After a quote, an unknown name is an entity that was never declared, which must stay an error.
        if found[0][0] == "<" or found[1] in entities or (found[1] and text[found.start() - 1] in "\"'"):
            return found[0]
        ampersands += 1
        return "&amp;" + found[0][1:]

    mended, signs = _BARE_LESS.subn(r"\1&lt;", _AMPERSAND.sub(mend, text))
    for count, sign in ((ampersands, "&"), (signs, "<")):
        if count:
            report.notes.append(f"Mended a bare “{sign}”, which XML does not allow, in {counted(count, 'place')}.")
    step = 2**16
    return track(
        (mended[start : start + step] for start in range(0, len(mended), step)),
        "Reading cells",
        len(mended) // step + 1,
    )


def _fits(name: str) -> bool:
    return NAME.fullmatch(name) is not None and name.lower() not in _RESERVED


def _extensions(record: Record, table: Table) -> Iterator[str]:
    for name, text in sorted(record.items()):
        if _fits(name):
            yield f"      {_extension(name, text)}"
        else:
            table.left_out[f"the column {name}"] += 1


def _extension(name: str, text: str) -> str:
    tag = f"sssom:{name}" if name in slots.ROW_SLOTS or name in slots.SET_SLOTS else f"ext:{name}"
    return f"<{tag}>{escaped(text)}</{tag}>"


def is_xml(source: Source) -> bool:
    return re.match(r"\s*+<(?!\w+://)", source.head) is not None


FORMATS = [
    AlignmentReader("Alignment format", lambda source: Fit.SYNTAX if is_xml(source) else Fit.NONE, read),
    AlignmentWriter("alignment", ".rdf .xml", write),
]
