"""Bytes to text: by the byte-order mark or the XML declaration, else as UTF-8."""

import codecs
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from curation.model.errors import ReadError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([A-Za-z][\w.:-]{0,40})["']""")
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")
_AS_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)}


def encoding_of(start: bytes, name: str) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if re.match(rb"([^\0]\0){4}", start):
        return "utf-16-le"
    if re.match(rb"(\0[^\0]){4}", start):
        return "utf-16-be"
    declared = _DECLARATION.match(start)
    if not declared:
        return "utf-8"
    encoding = declared[1].decode()
    try:
        plain = "<?xml".encode(encoding) == b"<?xml"
    except (LookupError, UnicodeError):
        raise ReadError(f"{name} declares the unknown encoding {encoding}. Save it as UTF-8.") from None
    # The declaration was legible as ASCII, so a claim of UTF-16 is left over from before the file was saved again.
    return codecs.lookup(encoding).name if plain else "utf-8"


def decode(chunks: Iterable[bytes], name: str, warn: Callable[[str], None]) -> Iterator[str]:
    """The text, in pieces. Bytes that are not valid UTF-8 are read as Windows-1252, with a warning."""
    chunks = iter(chunks)
    first = next(chunks, b"")
    encoding = encoding_of(first, name)
    decoder = codecs.getincrementaldecoder(encoding)()
    line, mending = 1, False
    for chunk in chain([first], chunks, [b""]):
        state = decoder.getstate()
        try:
            text = decoder.decode(chunk, not chunk)
        except UnicodeError:
            if not encoding.startswith(("utf-8", "ascii")):
                raise ReadError(f"{name} is cut off or damaged: it is not valid {encoding.upper()}.") from None
            decoder.setstate(state)
            decoder.errors, mending = "surrogateescape", True
            text = decoder.decode(chunk, not chunk)
            line += _ESCAPED_BYTE.split(text, 1)[0].count("\n")
            warn(
                f"{name} is not valid UTF-8, first at line {line}; such bytes were read as Windows-1252 (Latin-1). "
                "If letters look wrong, save the file as UTF-8."
            )
        line += text.count("\n")
        if text:
            yield text.translate(_AS_WINDOWS_1252) if mending else text
