"""Rewrites the RDF/XML that other tools open, but pyoxigraph refuses or misreads.

Handlers for every element would double the time of reading. So this works on the bytes, and goes through the tags of a
chunk only if a quick search shows that one of them may need it.
"""

import re
from collections.abc import Iterable, Iterator

from curation.formats.io.streams import Source
from curation.model.vocabulary import RDF

_ASIDE = re.compile(rb"<(?:!--.*?(-->|\Z)|\?.*?(\?>|\Z)|!\[CDATA\[(.*?)(\]\]>|\Z))", re.DOTALL)
_TAG = re.compile(rb"""<[^/](?:[^"'<>]++|"[^"]*+"|'[^']*+')*+>(?:</)?""")
_ATTRIBUTE = re.compile(rb"""\s([^\s=]++)\s*+=\s*+(["'])(.*?)\2""", re.DOTALL)
_NAME = rb"[A-Za-z_\x80-\xff][\w.\x80-\xff-]*+"
_OF_RDF = (b"about", b"resource", b"ID", b"nodeID", b"datatype", b"parseType")
# Each begins with fixed text, which is far quicker to search for than one pattern with alternatives.
_SIGNS = [
    re.compile(pattern)
    for pattern in (
        rb"""about(?:(?<=\sabout)\s*+=|=["'][^"'\s]*+\s)""",
        rb"""resource(?:(?<=\sresource)\s*+=|=["'][^"'\s]*+\s)""",
        rb"""ID=(?:(?<=\sID=)|["'](?!%b["']))""" % _NAME,
        rb"""Literal["']""",
    )
]


def mended(chunks: Iterable[bytes], source: Source) -> Iterator[bytes]:
    """The statements of a well-formed document, as tags and plain text alone."""
    held, waiting = b"", b""
    for chunk in chunks:
        waiting += chunk
        # Waiting until the text has doubled keeps the scanning of a very long text linear.
        if len(waiting) >= len(held):
            whole, held = _split(held + waiting)
            waiting = b""
            yield _mended_tags(whole, source)
    yield _mended_tags(b"".join(_split(held + waiting)), source)


def _split(text: bytes) -> tuple[bytes, bytes]:
    """What stands before the last opening tag, without comments and CDATA; and the rest, which may be unfinished."""
    unfinished = b""

    def plain(aside: re.Match[bytes]) -> bytes:
        nonlocal unfinished
        if not (aside[1] or aside[2] or aside[4]):
            unfinished = aside[0]
            return b""
        return (aside[3] or b"").replace(b"&", b"&amp;").replace(b"<", b"&lt;").replace(b">", b"&gt;")

    if b"!" in text or b"?" in text:
        text = _ASIDE.sub(plain, text)
    cut = text.rfind(b"<")
    while cut > 0 and text[cut + 1 : cut + 2] in (b"/", b""):
        cut = text.rfind(b"<", 0, cut)
    cut = max(cut, 0)
    return text[:cut], text[cut:] + unfinished


def _mended_tags(text: bytes, source: Source) -> bytes:
    if not any(sign.search(text) for sign in _SIGNS):
        return text
    return _TAG.sub(lambda tag: _mended_tag(tag[0], source), text)


def _mended_tag(tag: bytes, source: Source) -> bytes:
    declared = b"xmlns:rdf" in tag

    def attribute(found: re.Match[bytes]) -> bytes:
        nonlocal declared
        name, quote, value = found.groups()
        prefix, _, local = name.rpartition(b":")
        if local not in _OF_RDF or prefix not in (b"", b"rdf"):
            return found[0]
        if (local, value) == (b"parseType", b"Literal") and tag.endswith((b"/>", b"</")):
            return b""
        declaration = b""
        if not prefix:
            source.warn(f"{source.name} has attributes such as “about” without a prefix; they were read as RDF's.")
            declaration, declared = b"" if declared else f' xmlns:rdf="{RDF}"'.encode(), True
        if value != value.strip():
            source.warn(f"{source.name} has IRIs with spaces around them; those were taken off.")
            value = value.strip()
        if local == b"ID" and not re.fullmatch(_NAME, value):
            local, value = b"about", b"#" + value
        elif local == b"nodeID" and not re.fullmatch(_NAME, value):
            value = b"_" + value.hex().encode()
        return b"%b rdf:%b=%b%b%b" % (declaration, local, quote, value, quote)

    return _ATTRIBUTE.sub(attribute, tag)
