"""The one way in for bytes: a path, a URL or bytes in memory, unpacked and decoded within limits."""

import hashlib
import io
import os
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import IO, cast
from urllib.parse import quote

from curation.formats.io import archives
from curation.formats.io.addresses import file_name, is_url, without_credentials
from curation.formats.io.decoding import MIXED, check_encoding, decode, own_encoding
from curation.formats.io.limits import DEFAULT_LIMITS, Limits
from curation.formats.io.snomed_release import Joined, snapshot_in
from curation.model.errors import EncodingError, ReadError, UsageError
from curation.model.progress import Stage

_CHUNK = 2**16
_READ_AHEAD = 2**18
_FREE_GROWTH = 16 * 2**20
_WEB_PAGE = re.compile(r"\s*+(<\?xml[^>]*+>\s*+|<!--.*?-->\s*+)*+<(!doctype\s+html|html|head|body)[\s>]", re.I | re.S)
_OTHER_FILES = {
    b"%PDF-": "a PDF document",
    b"\xd0\xcf\x11\xe0": "an old or password-protected Office file; save it as .xlsx or CSV",
    b"7z\xbc\xaf": "a 7z archive; unpack it first",
    b"Rar!\x1a": "a RAR archive; unpack it first",
    b"\x28\xb5\x2f\xfd": "packed with zstd; unpack it first",
    b"SQLite format 3\0": "an SQLite database, such as a workspace",
}
_limits: ContextVar[Limits] = ContextVar("limits", default=DEFAULT_LIMITS)
_encoding: ContextVar[str | None] = ContextVar("encoding", default=None)


@contextmanager
def reading(encoding: str | None = None, limits: Limits | None = None, otherwise: str | None = None) -> Iterator[None]:
    """Settings for every file that is opened inside the block. None keeps the present one, else takes `otherwise`."""
    if encoding is not None:
        check_encoding(encoding)
    with ExitStack() as stack:
        stack.callback(_encoding.reset, _encoding.set(encoding or _encoding.get() or otherwise))
        stack.callback(_limits.reset, _limits.set(limits or _limits.get()))
        yield


@dataclass(frozen=True, eq=False)
class Source:
    """Something to read, as often as needed. It holds no open file, and reading it raises only `CurationError`."""

    name: str
    """What messages call it."""
    stored: Path | bytes = field(repr=False)
    """The only folder that can be read is a release of SNOMED CT."""
    location: str | None = None
    """An absolute path, or a URL without its credentials; None for bytes in memory."""
    limits: Limits = field(default_factory=_limits.get)
    member: str | None = None
    """The file to read in a zip archive, if not its main one."""
    companion: "Source | None" = None
    """Its metadata, if the user named a file for that."""
    warnings: list[str] = field(default_factory=list)
    """What was mended while reading."""
    encoding: str | None = field(default_factory=_encoding.get)
    """The one to use if it is not UTF-8."""

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)

    @property
    def open_end_warning(self) -> str:
        return f"The last line of {self.name} has no line end: check that the file is not cut off."

    @cached_property
    def digest(self) -> str:
        """SHA-256 of the bytes as stored."""
        digest = hashlib.sha256()
        with self.open_stored() as stream:
            while chunk := stream.read(_CHUNK):
                digest.update(chunk)
        return digest.hexdigest()

    @cached_property
    def start(self) -> bytes:
        """The first 256 KB, unpacked."""
        return b"".join(chunk for chunk, _ in islice(self._unpack(), 4))

    @cached_property
    def used_encoding(self) -> str | None:
        """`encoding`, if the file has no byte-order mark and cannot be read without."""
        own = own_encoding(self.start, self.name)
        is_marked = own.startswith(("utf-8-sig", "utf-16", "utf-32")) and self.encoding != MIXED
        try:
            if self.encoding and not self.is_workbook and not is_marked:
                for _ in decode((chunk for chunk, _ in self._unpack()), own, self.name):
                    pass
        except EncodingError:
            return self.encoding
        return None

    @cached_property
    def codec(self) -> str:
        return self.used_encoding or own_encoding(self.start, self.name)

    @cached_property
    def head(self) -> str:
        """The first text, by which to tell the format; "" for a workbook."""
        return "" if self.is_workbook else "".join(decode([self.start], self.codec, "", "replace")).lstrip("\ufeff")

    @property
    def is_workbook(self) -> bool:
        return self.start.startswith(archives.ZIP)

    @property
    def stem(self) -> str:
        """The name without the extensions of its format and its packing."""
        return re.sub(r"(?i)(?<=.)(\.[a-z][a-z0-9]{0,5})?(\.(gz|zip|bz2|xz))*$", "", self.name, count=1)

    @property
    def base_iri(self) -> str:
        """What relative IRIs are resolved against. It holds no folder, so that moving a file changes no term."""
        if self.location and is_url(self.location):
            return quote(self.location, safe="%/:?&=@[]").partition("#")[0]
        return "file:///" + quote(re.sub(r"\.(gz|zip|bz2|xz)$", "", self.name), errors="replace")

    def chunks(self) -> Iterator[bytes]:
        """The unpacked bytes, with progress."""
        done = 0
        with Stage(f"Reading {self.name}", self._size()) as stage:
            for chunk, position in self._unpack():
                stage.advance(max(position - done, 0))
                done = max(position, done)
                yield chunk

    def text(self) -> Iterator[str]:
        """The decoded text, in pieces, with line ends as they are."""
        return decode(self.chunks(), self.codec, self.name)

    def short_lines(self) -> Iterator[str]:
        """As `text`, but refused at a line that is longer than the limit, or that git left in a failed merge."""
        length, limit = 0, self.limits.token_bytes
        for text in self.text():
            if "\n<<<<<<< " in text or (not length and text.startswith("<<<<<<< ")):
                raise ReadError(f"{self.name} has the marks of a merge conflict, “<<<<<<<”. Resolve that first.")
            end = max(text.rfind("\n"), text.rfind("\r"))
            if length + len(text) > limit and max(map(len, re.split("[\r\n]", " " * length + text))) > limit:
                raise self.limits.refusal(self.name, "token_bytes")
            length = length + len(text) if end < 0 else len(text) - end - 1
            yield text

    def lines(self, *, unmarked_end: bool = False) -> Iterator[list[str]]:
        """Batches of lines, without their ends. The last batch is what follows the last line break.

        In a format with an `unmarked_end`, anything there is the only sign of a cut, and is warned of.
        """
        newlines = io.IncrementalNewlineDecoder(None, translate=True)
        pending: list[str] = []
        for text in self.short_lines():
            lines = newlines.decode(text).split("\n")
            pending.append(lines[0])
            if len(lines) > 1:
                lines[0] = "".join(pending)
                pending = [lines.pop()]
                yield lines
        lines = ("".join(pending) + newlines.decode("", final=True)).split("\n")
        if unmarked_end and lines[-1].strip():
            self.warn(self.open_end_warning)
        yield lines

    def read_bytes(self) -> bytes:
        return b"".join(self.chunks())

    def read_text(self) -> str:
        return "".join(self.text())

    def open_stored(self) -> IO[bytes]:
        if isinstance(self.stored, bytes):
            return io.BytesIO(self.stored)
        try:
            if (folder := self.stored).is_dir() and (snapshot := snapshot_in(folder)):
                return cast(IO[bytes], Joined(snapshot, lambda name: (folder / name).open("rb")))
            return self.stored.open("rb")
        except OSError as error:
            raise ReadError(f"{self.stored} cannot be read: {error.strerror}.") from None

    def refuse_if_bomb(self) -> None:
        """Unpack for as long as the file grows suspiciously, so that no reader spends time on a bomb's first part."""
        if self.is_workbook:
            content = self.read_bytes()
            self._check_size(archives.unpacked_size(content), len(content))
            return
        for number, (_, position) in enumerate(self._unpack(), 1):
            if number * _CHUNK < (position - _READ_AHEAD) * self.limits.compression_ratio:
                break

    def _size(self) -> int:
        if isinstance(self.stored, bytes):
            return len(self.stored)
        files = [self.stored / name for name in snapshot_in(self.stored)] or [self.stored]
        return sum(file.stat().st_size for file in files)

    def _check_size(self, unpacked: int, packed: int) -> None:
        if unpacked > self.limits.unpacked_bytes:
            raise self.limits.refusal(self.name, "unpacked_bytes")
        if unpacked > _FREE_GROWTH + packed * self.limits.compression_ratio:
            raise self.limits.refusal(self.name, "compression_ratio")

    def _unpack(self) -> Iterator[tuple[bytes, int]]:
        """Each chunk, with how far into the stored bytes it lies."""
        with ExitStack() as stack:
            stored = stack.enter_context(self.open_stored())
            try:
                stream, size = archives.unpacked(stored, stack, self.name, self.member), 0
                while chunk := stream.read(_CHUNK):
                    size += len(chunk)
                    self._check_size(size, stored.tell())
                    yield chunk, stored.tell()
            except archives.DAMAGE as error:
                raise ReadError(f"{self.name} is cut off or damaged, and cannot be unpacked: {error}.") from None


def open_source(source: "str | os.PathLike[str] | Source") -> Source:
    """A path or a URL, checked to be neither empty nor a substitute for the real file."""
    if isinstance(source, Source):
        return source
    if not isinstance(source, str | os.PathLike):
        raise UsageError(f"Expected the path or URL of a file, not a {type(source).__name__}")
    text = os.fsdecode(source)
    if is_url(text.strip()):
        from curation.formats.io.downloads import download

        stored = download(text := text.strip(), _limits.get())
        return checked(Source(file_name(text), stored, without_credentials(text)))
    path = _existing_file(text)
    if not path.is_fifo():
        return checked(Source(path.name, path, str(path)))
    # A pipe can be read only once.
    with Source(path.name, path).open_stored() as pipe:
        pieces = islice(iter(lambda: pipe.read(_CHUNK), b""), int(_limits.get().unpacked_bytes) // _CHUNK + 1)
        return from_bytes(b"".join(pieces), path.name)


def from_bytes(content: bytes, name: str) -> Source:
    return checked(Source(name, bytes(content)))


def checked(source: Source) -> Source:
    name = source.name
    for magic, what in _OTHER_FILES.items():
        if source.start.startswith(magic):
            raise ReadError(f"{name} is {what}.")
    source.refuse_if_bomb()
    if source.is_workbook:
        return source
    if source.start[257:262] == b"ustar" and b"\0" in source.start[:257]:
        raise ReadError(f"{name} is a tar archive; unpack it first.")
    if not source.head.strip() and not any(text.strip() for text in source.text()):
        raise ReadError(f"{name} is empty.")
    if source.head.startswith("version https://git-lfs"):
        raise ReadError(f"{name} is a Git LFS pointer, not the file itself. Fetch the file with `git lfs pull`.")
    if _WEB_PAGE.match(source.head):
        raise ReadError(f"{name} is a web page (HTML), not the file itself. Use the page's download or “Raw” link.")
    return source


def _existing_file(text: str) -> Path:
    if text.startswith("file:"):
        text = path_of_file_url(text)
    elif re.match(r"\s*\w[\w+.-]+://", text):
        address = without_credentials(text.strip())
        raise ReadError(f"{address} cannot be read: only http and https addresses are fetched. Download it first.")
    try:
        path = Path(text).expanduser().absolute()
        if path.is_dir():
            if not snapshot_in(path):
                raise ReadError(f"{text} is a folder, not a file, and holds no snapshot of SNOMED CT.")
            return path.resolve()
        if not path.is_file() and not path.is_fifo():
            raise ReadError(f"{text} cannot be read: there is no such file.")
    except (OSError, RuntimeError) as error:
        raise ReadError(f"{text[:200]} cannot be read: {getattr(error, 'strerror', error)}.") from None
    return path.parent.resolve() / path.name


def path_of_file_url(url: str) -> str:
    from urllib.request import url2pathname

    return url2pathname(re.sub(r"^file:(//(localhost)?(?=/))?", "", url))
