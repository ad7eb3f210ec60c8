"""Bytes to text and back. Nothing is guessed: a file that is not Unicode needs its encoding named."""

import codecs
import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain

from curation.model.errors import IN_A_CELL, EncodingError, ReadError, UsageError

MIXED = "utf-8+windows-1252"
"""Names UTF-8 with stray bytes of Windows-1252, as in a file that was put together from several."""

_DECLARATION = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([A-Za-z][\w.:-]{0,40})["']""")


def _stray_byte(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    byte = error.object[error.start : error.start + 1]
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error(MIXED, _stray_byte)


def check_encoding(encoding: str) -> None:
    try:
        "".encode("utf-8" if encoding == MIXED else encoding)
    except (LookupError, TypeError, ValueError):
        raise UsageError(f"{encoding!r} is no encoding; use a name such as windows-1252 or shift_jis") from None


def own_encoding(start: bytes, name: str) -> str:
    """That of the XML declaration or the byte-order mark, else UTF-8."""
    if not (declared := _DECLARATION.match(start)):
        return json.detect_encoding(start)
    encoding = declared[1].decode()
    try:
        # The declaration was legible as ASCII, so a claim of UTF-16 is left over from before the file was saved again.
        return encoding if "<?xml".encode(encoding) == b"<?xml" else "utf-8"
    except (LookupError, UnicodeError):
        raise ReadError(f"{name} declares the unknown encoding {encoding}. Save it as UTF-8.") from None


def decode(chunks: Iterable[bytes], encoding: str, name: str, errors: str = "strict") -> Iterator[str]:
    codec, errors = ("utf-8-sig", MIXED) if encoding == MIXED else (encoding, errors)
    decoder, line, is_ascii = codecs.getincrementaldecoder(codec)(errors), 1, True
    for chunk in chain(chunks, [b""]):
        try:
            text = decoder.decode(chunk, not chunk)
        except UnicodeError as error:
            content, place = getattr(error, "object", chunk), getattr(error, "start", 0)
            lines = content[: place + 1].splitlines() or [b""]
            sample = lines[-1][-60:] + re.split(rb"[\r\n]", content[place + 1 : place + 60])[0]
            example = MIXED if encoding.startswith("utf-8") and not (is_ascii and content[:place].isascii()) else None
            raise _refusal(name, encoding, line + len(lines) - 1, sample, example or "windows-1252") from None
        is_ascii &= text.isascii()
        line += text.count("\n") or text.count("\r")
        if text:
            yield text


def encoded(text: str, encoding: str | None, otherwise: str = "utf-8") -> bytes:
    """The text in the encoding that its file was read with; or in `otherwise`, if that one lacks a character."""
    try:
        return text.encode(encoding or otherwise)
    except (UnicodeError, LookupError):
        return text.encode(otherwise, "replace")


def _refusal(name: str, encoding: str, line: int, sample: bytes, example: str) -> EncodingError:
    return EncodingError(
        f"{name} is not valid {encoding.upper().removesuffix('-SIG')} at line {line}: it is in another encoding, or is "
        f"damaged. Save it as UTF-8 (in Excel, “CSV UTF-8”), or name its encoding.{IN_A_CELL}pass "
        f'encoding="{example}", say; on the command line, --encoding {example}.',
        name,
        line,
        sample,
    )
