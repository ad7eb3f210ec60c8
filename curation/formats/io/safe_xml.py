"""Safe parsing of XML: entities are measured before use, external ones are never read, and a cut is noticed."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from xml.parsers import expat

from curation.formats.io.rdf_xml_mending import mended
from curation.formats.io.streams import Source
from curation.model.errors import LimitError, ReadError

XML_OPENING = re.compile(r"<[?!]|<[\w.-]++(:[\w.-]++)?\s++[\w:.-]++\s*+=|<[\w.-]++(/>|>(?s:.*)</)")
_CUT_OFF = {
    expat.errors.codes[message]
    for message in (
        expat.errors.XML_ERROR_NO_ELEMENTS,
        expat.errors.XML_ERROR_UNCLOSED_TOKEN,
        expat.errors.XML_ERROR_PARTIAL_CHAR,
        expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
    )
}
_AMPLIFIED = 43  # XML_ERROR_AMPLIFICATION_LIMIT_BREACH, which older Pythons do not name.
_REFERENCE = re.compile(r"&([^&;\s]+);")
_PREDEFINED = {"amp": "&", "lt": "<", "gt": ">", "quot": '"', "apos": "'"}
_DECLARATION = re.compile(r"""<!ENTITY\s++(\S++)\s++(["'])([^<]*?)\2""")
_MOST_ENTITIES = 10_000
_GROWTH = 10


class _RootReached(Exception):
    pass


def parse_xml(
    source: Source,
    start: Callable[[str, dict[str, str]], object],
    end: Callable[[str], object],
    characters: Callable[[str], object] | None = None,
    *,
    text: Iterable[str] | None = None,
) -> Iterator[None]:
    """Call the handlers, and yield after each chunk. A name is "namespace local", or just "local".

    `text` stands in for the source's own text, for a caller that mends it first.
    """
    parser, entities = _guarded_parser(source, " ")
    depth, limit = 0, source.limits.nesting

    def enter(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > limit:
            raise source.limits.refusal(source.name, "nesting")
        start(name, attributes)

    def leave(name: str) -> None:
        nonlocal depth
        depth -= 1
        end(name)

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = enter, leave
    if characters:
        parser.CharacterDataHandler = characters
    for _chunk in _fed(parser, entities, source, text):
        yield


def root_element(source: Source) -> tuple[str, dict[str, str]]:
    """The name and the attributes of the root, as `parse_xml` gives them."""
    found = []

    def stop(name: str, attributes: dict[str, str]) -> None:
        found.append((name, attributes))
        raise _RootReached

    try:
        for _ in parse_xml(source, stop, str):
            pass
    except _RootReached:
        pass
    return found[0]


def checked_xml(source: Source, prefixes: dict[str, str]) -> Iterator[bytes]:
    """The document as UTF-8 for a parser that checks nothing: well-formed so far, under a DOCTYPE written here.

    The namespaces that the root declares are added to `prefixes`.
    """
    parser, entities = _guarded_parser(source, None)
    root_at: list[int] = []

    def at_root(name: str, attributes: dict[str, str]) -> None:
        prefixes.update((key[6:], value) for key, value in attributes.items() if key.startswith("xmlns:"))
        root_at.append(parser.CurrentByteIndex)
        parser.StartElementHandler = None

    parser.StartElementHandler = at_root
    chunks, prolog = _fed(parser, entities, source, None), bytearray()
    for chunk in chunks:
        prolog += chunk
        if root_at:
            break
    declarations = "".join(f'<!ENTITY {name} "{_as_references(value)}">' for name, value in entities.expanded.items())
    if declarations:
        yield f"<!DOCTYPE RDF [{declarations}]>".encode()
    # Handlers for every element would double the time, so depth is estimated, and measured only when in doubt.
    depth, measured = 0, False
    for chunk in mended(chain([bytes(prolog[root_at[0] :])], chunks), source):
        depth = max(0, depth + chunk.count(b"<") - 2 * chunk.count(b"</") - chunk.count(b"/>"))
        if depth > source.limits.nesting and not measured:
            for _ in parse_xml(source, lambda name, attributes: None, str):
                measured = True
        yield chunk


def _as_references(value: str) -> str:
    return re.sub(r"""[&<>"'%\s]""", lambda sign: f"&#{ord(sign[0])};", value)


def _fed(
    parser: "expat.XMLParserType", entities: "_Entities", source: Source, text: Iterable[str] | None
) -> Iterator[bytes]:
    """Each chunk, once the parser has taken it."""
    fed = 0
    try:
        for piece in source.text() if text is None else text:
            # Editors leave blank lines before the declaration, where XML allows nothing.
            chunk = (piece if fed else piece.lstrip("\ufeff \t\r\n")).encode(errors="replace")
            entities.check_uses(piece, fed)
            parser.Parse(chunk, False)
            fed += len(chunk)
            # expat starts an unfinished tag or comment again with each chunk, which is quadratic.
            if (fed - max(parser.CurrentByteIndex, 0)) % 2**32 > source.limits.token_bytes:
                raise source.limits.refusal(source.name, "token_bytes")
            yield chunk
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        if error.code == _AMPLIFIED:
            raise _too_many_uses(source) from None
        if error.code in _CUT_OFF:
            raise ReadError(
                f"{source.name} is cut off (truncated) at line {error.lineno}: its XML never ends. Fetch it again."
            ) from None
        raise ReadError(f"{source.name} is not well-formed XML: {error}.") from None


class _Entities:
    """Those of the DOCTYPE, measured before the parser expands any."""

    def __init__(self, source: Source) -> None:
        self.expanded: dict[str, str] = {}
        self._source = source
        self._declared: dict[str, str] = {}
        self._commented: dict[str, str] = {}
        self._long: dict[str, int] = {}
        self._growth = 0

    def declare(self, name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        if len(self._declared) >= _MOST_ENTITIES:
            raise ReadError(f"{self._source.name} is refused: it declares more than {_MOST_ENTITIES:,} XML entities.")
        if value is not None and not is_parameter:
            self._declared.setdefault(name, value)

    def note_comment(self, comment: str) -> None:
        """Some parsers obey a declaration inside a comment, so a bomb there is a bomb."""
        self._commented.update((name, value) for name, _, value in _DECLARATION.findall(comment)[:_MOST_ENTITIES])

    def close(self) -> None:
        self.expanded = self._expand_all(self._declared)
        self._expand_all(self._commented | self._declared)
        if any("<" in value for value in self._declared.values()):
            raise ReadError(f"{self._source.name} is refused: one of its XML entities holds elements, not only text.")
        self._long = {name: len(text) for name, text in self.expanded.items() if len(text) > _GROWTH * (len(name) + 2)}

    def check_uses(self, text: str, bytes_before: int) -> None:
        """Many uses of one long entity are a bomb too."""
        if self._long:
            self._growth += sum(self._long.get(name, 0) for name in _REFERENCE.findall(text))
            if self._growth > self._source.limits.token_bytes + _GROWTH * bytes_before:
                raise _too_many_uses(self._source)

    def _expand_all(self, declared: dict[str, str]) -> dict[str, str]:
        expanded: dict[str, str] = {}
        limits = self._source.limits

        def expand(name: str, depth: int) -> str:
            if name not in declared:
                return _character(name) if name.startswith("#") else _PREDEFINED.get(name, "")
            if name not in expanded:
                parts = _REFERENCE.split(declared[name])
                if depth <= limits.nesting:
                    parts[1::2] = [expand(inner, depth + 1) for inner in parts[1::2]]
                if depth > limits.nesting or sum(map(len, parts)) > limits.entity_characters:
                    raise limits.refusal(self._source.name, "entity_characters")
                expanded[name] = "".join(parts)
            return expanded[name]

        return {name: expand(name, 0) for name in declared}


def _guarded_parser(source: Source, separator: str | None) -> tuple["expat.XMLParserType", _Entities]:
    parser, entities = expat.ParserCreate("utf-8", separator), _Entities(source)

    def enter_doctype(*_: object) -> None:
        parser.CommentHandler = entities.note_comment

    def leave_doctype() -> None:
        parser.CommentHandler = None
        entities.close()

    def refuse_external(*_: object) -> int:
        raise ReadError(f"{source.name} uses an external XML entity; those are never read.")

    parser.StartDoctypeDeclHandler, parser.EndDoctypeDeclHandler = enter_doctype, leave_doctype
    parser.EntityDeclHandler = entities.declare
    parser.ExternalEntityRefHandler = parser.SkippedEntityHandler = refuse_external
    return parser, entities


def _too_many_uses(source: Source) -> LimitError:
    return LimitError(
        f"{source.name} is refused: its XML entities expand it past the limit of {_GROWTH} times its size."
    )


def _character(reference: str) -> str:
    try:
        return chr(int(reference[2:], 16) if reference.startswith("#x") else int(reference[1:]))
    except (ValueError, OverflowError):
        return ""
