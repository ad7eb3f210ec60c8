"""OBO as written: stanzas, clauses, quoted texts and qualifiers."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from curation.formats.identifiers import Identifiers
from curation.formats.io.streams import Source

Clause = tuple[int, str, str]
"""A line's number, its tag, and the rest of it as written. A line that is no clause has the tag ""."""

_HEADING = re.compile(r"\[\s*(\w+)\s*\]\s*(!.*)?")
_QUOTED = re.compile(r'"((?:[^"\\]++|\\.)*+)"')
_QUALIFIER = r"""([^\s=,{}"]++)\s*+=\s*+(?:"((?:[^"\\]++|\\.)*+)"|([^\s,{}"]++))"""
_PLAIN_QUALIFIER = re.sub(r"\((?!\?)", "(?:", _QUALIFIER)
# A brace or an exclamation mark inside a word, as in the name of a chemical, is part of the value.
_TRAILER = re.compile(
    rf'\\.|"(?:[^"\\]++|\\.)*+"|(?P<qualifiers>\{{\s*+(?:{_PLAIN_QUALIFIER}[\s,]*+)++\}})\s*+(?:!|$)|(?P<comment>(?<!\S)!)'
)
_QUALIFIERS = re.compile(_QUALIFIER)
_ESCAPE = re.compile(r"\\(.)")
_ESCAPES = {"n": "\n", "t": "\t", "W": " "}
_XREF = re.compile(r'(?:[^"\\]++|\\.?)*+')


class Stanza(NamedTuple):
    kind: str
    """"Term", "Typedef", "Instance" or another word; "" for the header."""
    line: int
    clauses: list[Clause]

    def values(self, tag: str) -> list[str]:
        return [plain(written) for _, found, written in self.clauses if found == tag]


class BadClause(Exception):
    """Says why a clause cannot be read."""


def stanzas(source: Source) -> Iterator[Stanza]:
    """The header, then each stanza."""
    return _stanzas(_numbered(source))


def _numbered(source: Source) -> Iterator[tuple[int, list[str]]]:
    number = 1
    for lines in source.lines(unmarked_end=True):
        yield number, lines
        number += len(lines)


def _stanzas(batches: Iterable[tuple[int, list[str]]]) -> Iterator[Stanza]:
    clauses: list[Clause] = []
    stanza = Stanza("", 1, clauses)
    tags: dict[str, str] = {}
    for first, lines in batches:
        for number, line in enumerate(lines, first):
            if not line:
                continue
            written_tag, colon, written = line.partition(":")
            if colon and written_tag in tags:
                clauses.append((number, tags[written_tag], written.strip()))
            elif kind := "Term" if line == "[Term]" else _kind_of_heading(line):
                yield stanza
                clauses = []
                stanza = Stanza(kind, number, clauses)
            elif not (line := line.strip()) or line[0] == "!":
                continue
            elif colon and re.fullmatch(r"\s*[\w.-]+\s*", written_tag):
                tag = tags[written_tag] = written_tag.strip().lower()
                clauses.append((number, tag, written.strip()))
            else:
                clauses.append((number, "", line))
    yield stanza


def _kind_of_heading(line: str) -> str | None:
    heading = _HEADING.fullmatch(line.strip())
    return heading[1].capitalize() if heading else None


def identifiers_of(source: Source) -> Identifiers:
    """A quick first pass, over the header and the Typedefs: these come last, yet give the terms their meaning."""
    found = _stanzas(_header_and_typedefs(source))
    header = next(found)
    idspaces = {words[0]: words[1] for value in header.values("idspace") if len(words := value.split()) > 1}
    identifiers = Identifiers(next(filter(None, header.values("ontology")), "TEMP"), idspaces)
    for stanza in found:
        if stanza.kind == "Typedef":
            for name in stanza.values("id")[:1]:
                _note_typedef(name, stanza, identifiers)
    return identifiers


def _note_typedef(name: str, stanza: Stanza, identifiers: Identifiers) -> None:
    if "true" in stanza.values("is_metadata_tag"):
        identifiers.metadata.add(name)
    if "true" in stanza.values("is_class_level"):
        identifiers.class_level.add(name)
    for _, tag, written in stanza.clauses:
        target = xref(written) if tag == "xref" and ":" not in name else ""
        if target not in ("", name) and (name not in identifiers.shorthands or target.startswith(("BFO", "RO"))):
            identifiers.shorthands[name] = target


def _header_and_typedefs(source: Source) -> Iterator[tuple[int, list[str]]]:
    """Only the batches of lines that may hold a part of those; each skipped one follows some other heading."""
    inside = True
    for number, lines in _numbered(source):
        if inside or "typedef" in "".join(lines).lower():
            yield number, lines
            last = next(filter(None, map(_kind_of_heading, reversed(lines))), None)
            inside = last == "Typedef" if last else inside


def without_trailer(written: str) -> tuple[str, list[tuple[str, str]]]:
    """The value, still escaped, and the qualifiers in braces. The comment is dropped."""
    if "{" not in written:
        if "!" not in written:
            return written, []
        value, found, _ = written.partition(" ! ")
        if found and '"' not in value and "!" not in value:
            return value.rstrip(), []
    for found_trailer in _TRAILER.finditer(written):
        if found_trailer.lastgroup:
            pairs = _QUALIFIERS.findall(found_trailer["qualifiers"] or "")
            return written[: found_trailer.start()].rstrip(), [
                (key, unescape(one or other)) for key, one, other in pairs
            ]
    return written, []


def plain(written: str) -> str:
    """An unquoted value, such as a name."""
    if "!" in written or "{" in written:
        written = without_trailer(written)[0]
    return unescape(written) if "\\" in written else written


def quoted(written: str) -> tuple[str, str]:
    """The text in quotes with which the value starts, and what follows it."""
    if "\\" not in written:
        parts = written.split('"', 2)
        if len(parts) == 3 and not parts[0]:
            return parts[1], parts[2].lstrip()
    found = _QUOTED.match(written)
    if not found:
        raise BadClause("its text is not between two quotes")
    return unescape(found[1]), written[found.end() :].lstrip()


def property_value(written: str) -> tuple[str, str, str]:
    """The property, the value, and its datatype, which is "" if the value is an identifier."""
    if len(words := written.split(None, 1)) < 2:
        raise BadClause("it has no value")
    if words[1].startswith('"'):
        value, rest = quoted(words[1])
        return unescape(words[0]), value, plain(rest) or "xsd:string"
    value, _, datatype = plain(words[1]).partition(" ")
    return unescape(words[0]), value, datatype


def xref(written: str) -> str:
    """The identifier alone, without its description."""
    value = without_trailer(written)[0] if "!" in written or "{" in written else written
    if '"' in value and (found := _XREF.match(value)):
        value = found[0].rstrip()
    return unescape(value)


def unescape(text: str) -> str:
    return _ESCAPE.sub(lambda found: _ESCAPES.get(found[1], found[1]), text) if "\\" in text else text
