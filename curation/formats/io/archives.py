"""Packed files, told by their first bytes."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from contextlib import ExitStack
from pathlib import PurePosixPath
from typing import IO, cast

from curation.formats.io.snomed_release import Joined, snapshot_among
from curation.model.errors import ReadError

# zipfile reports an encrypted member and an unknown method as RuntimeError, and a bad offset as ValueError.
DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, RuntimeError, ValueError)
ZIP = b"PK\x03\x04"
_BZIP2 = re.compile(rb"BZh\d1AY&SY")
_MOST_LAYERS = 3
_COMPANIONS = re.compile(r"readme|licen[cs]e|copying|changelog|catalog-v\d+\.xml$|.*\.(md|pdf|html?|png|properties)$")


def unpacked(stream: IO[bytes], stack: ExitStack, name: str, member: str | None) -> IO[bytes]:
    """The content inside any packing. A workbook, which is a zip file too, stays as it is."""
    for _ in range(_MOST_LAYERS + 1):
        magic = stream.read(10)
        stream.seek(0)
        if magic.startswith(b"\x1f\x8b"):
            stream = cast(IO[bytes], stack.enter_context(gzip.GzipFile(fileobj=stream, mode="rb")))
        elif _BZIP2.match(magic):
            stream = stack.enter_context(bz2.BZ2File(stream))
        elif magic.startswith(b"\xfd7zXZ\0"):
            stream = stack.enter_context(lzma.LZMAFile(stream))  # noqa: SIM115
        elif magic.startswith(ZIP):
            archive = stack.enter_context(zipfile.ZipFile(stream))
            if {"mimetype", "word/document.xml", "xl/workbook.bin"} & set(archive.namelist()):
                raise ReadError(f"{name} is an office document of a kind that cannot be read; save it as .xlsx or CSV.")
            if "[Content_Types].xml" in archive.namelist():
                stream.seek(0)
                return stream
            if not member and (snapshot := snapshot_among(members(archive))):
                return cast(IO[bytes], stack.enter_context(Joined(snapshot, archive.open)))
            stream, member = stack.enter_context(archive.open(member or main_member(archive, name))), None
        else:
            return stream
    raise ReadError(f"{name} is packed more than {_MOST_LAYERS} times over. Unpack it first.")


def unpacked_size(workbook: bytes) -> int:
    """As the zip file states it, which is where unpacking stops."""
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        return sum(entry.file_size for entry in archive.infolist())


def members(archive: zipfile.ZipFile) -> list[str]:
    """The files of the archive, less those that an operating system adds."""
    paths = [path for path in archive.namelist() if path and not path.endswith("/")]
    return sorted(path for path in paths if not re.search(r"(^|/)(\.[^./]|__MACOSX/)", path))


def main_member(archive: zipfile.ZipFile, name: str) -> str:
    """The only file, else the only one with the archive's name, else the only one at the top."""
    paths = members(archive)
    if not paths:
        raise ReadError(f"{name} is an empty zip file.")
    paths = [path for path in paths if not _COMPANIONS.match(PurePosixPath(path).name.lower())] or paths
    top = min(path.count("/") for path in paths)
    for choice in (
        paths,
        [path for path in paths if _stem(path) == _stem(name)],
        [path for path in paths if path.count("/") == top],
    ):
        if len(choice) == 1:
            return choice[0]
    listed = ", ".join(paths[:5]) + (", ..." if len(paths) > 5 else "")
    raise ReadError(f"{name} holds several files ({listed}). Unpack it, and give the one that you mean.")


def _stem(path: str) -> str:
    return PurePosixPath(path).name.partition(".")[0].lower()
