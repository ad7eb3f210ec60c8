"""What the functional and Manchester syntaxes share: a stream of tokens, quoted texts, and prefixed names."""

import re
from collections.abc import Iterator
from itertools import chain
from urllib.parse import urljoin

from curation.formats.io.streams import Source
from curation.formats.owl.collector import literal
from curation.model.axioms import Tree
from curation.model.errors import ReadError
from curation.model.vocabulary import OWL, RDF, RDFS, XSD

STRING = r'"(?:[^"\\]++|\\.)*+"'
_ESCAPE = re.compile(r'\\(["\\])')
_ABSOLUTE = re.compile(r"[A-Za-z][\w+.-]*:")


class Unreadable(Exception):
    """Says why one statement cannot be read."""


def tokens(source: Source, pattern: re.Pattern[str], *, unmarked_end: bool = False) -> Iterator[tuple[int, str, str]]:
    """Each token's line, the name of its group in `pattern`, and its text. The group "skip" is left out."""
    line, unfinished = 1, ""
    waiting: list[str] = []
    for lines in chain(source.lines(unmarked_end=unmarked_end), [[]]):
        waiting.append("\n".join(lines) + "\n")
        # Waiting until the text has doubled keeps the scanning of a very long quoted text linear.
        if sum(map(len, waiting)) < len(unfinished) and lines:
            continue
        text, position = unfinished + "".join(waiting), 0
        waiting, unfinished = [], ""
        for found in pattern.finditer(text):
            line += text.count("\n", position, position := found.start())
            if found[0] == '"':
                unfinished = text[position:]
                break
            if found.lastgroup != "skip":
                yield line, found.lastgroup or "", found[0]
        else:
            line += text.count("\n", position)
        if len(unfinished) > source.limits.token_bytes:
            raise source.limits.refusal(source.name, "token_bytes")
    if unfinished:
        raise ReadError(f"{source.name} is cut off (truncated): the quote that opens on line {line} is never closed.")


def number(text: str) -> Tree:
    digits = text.strip().removeprefix("+")
    if not (digits.isascii() and digits.isdigit() and len(digits) < 19):
        raise Unreadable("its cardinality is not a number")
    return ("Number", str(int(digits)))


def is_absolute(iri: str) -> bool:
    return _ABSOLUTE.match(iri) is not None


def _resolved(iri: str, base: str) -> str:
    if is_absolute(iri):
        return iri
    if iri.startswith("#") or not iri:
        return base.partition("#")[0] + iri
    try:
        return urljoin(base, iri)
    except ValueError:
        return iri


class Names:
    def __init__(self, source: Source) -> None:
        self.base = source.base_iri
        self._prefixes = {"owl": OWL, "rdf": RDF, "rdfs": RDFS, "xsd": XSD, "_": "_:"}
        self._known: dict[str, str] = {}

    def declare(self, prefix: str, namespace: str) -> Tree:
        prefix = prefix.removesuffix(":")
        self._prefixes[prefix] = namespace
        self._known.clear()
        return ("Prefix", prefix, namespace)

    def iri(self, written: str) -> str:
        """Of `<IRI>`, `prefix:name`, or a bare name, which has the empty prefix."""
        iri = self._known.get(written)
        if iri is None:
            iri = self._known[written] = self._expand(written)
        return iri

    def literal(self, written: str) -> Tree:
        text, _, suffix = written[1:].rpartition('"')
        text = _ESCAPE.sub(r"\1", text) if "\\" in text else text
        return literal(text, self.iri(suffix[2:])) if suffix.startswith("^") else literal(text, None, suffix[1:])

    def _expand(self, written: str) -> str:
        if written.startswith("<"):
            return _resolved(written[1:-1], self.base)
        prefix, _, local = written.partition(":") if ":" in written else ("", "", written)
        if prefix not in self._prefixes:
            raise Unreadable(f"the prefix “{prefix[:40]}:” is not declared")
        return self._prefixes[prefix] + local
