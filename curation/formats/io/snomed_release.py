"""The files of a SNOMED CT release that are read, as one stream. The header of each tells what it is."""

import io
import os
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import IO, Any

_FILE = re.compile(
    r"(?i)(.*/)?x?(sct2_(Concept|Description|TextDefinition|Relationship)_|der2_cRefset_(Language|Association))"
    r"[a-z]*Snapshot[^/]*\.txt"
)
_FOLDER = re.compile(r"(?i)snomed|sct|rf2|release|snapshot|terminology|refset|language|content")


def snapshot_among(paths: Iterable[str]) -> list[str]:
    """Nothing, unless there are descriptions."""
    found = sorted(filter(_FILE.fullmatch, paths))
    return found if any("sct2_description" in path.lower() for path in found) else []


def snapshot_in(folder: Path) -> list[str]:
    """Only the subfolders that a release has are searched, since the folder may be anything."""
    paths = []
    for parent, folders, files in os.walk(folder):
        folders[:] = filter(_FOLDER.search, folders)
        paths += [Path(parent, name).relative_to(folder).as_posix() for name in files]
    return snapshot_among(paths)


class Joined(io.RawIOBase):
    """Several files one after the other, with a line break after each. It can seek only to its start."""

    def __init__(self, paths: list[str], opened: Callable[[str], IO[bytes]]) -> None:
        self._paths, self._opened = paths, opened
        self._file: IO[bytes] = io.BytesIO()
        self.seek(0)

    def seek(self, position: int, whence: int = 0) -> int:
        self._file.close()
        self._file, self._next, self._position = self._opened(self._paths[0]), 1, 0
        return 0

    def tell(self) -> int:
        return self._position

    def read(self, size: Any = -1) -> bytes:
        if not (chunk := self._file.read(size)) and self._next < len(self._paths):
            self._file.close()
            self._file, self._next, chunk = self._opened(self._paths[self._next]), self._next + 1, b"\n"
        self._position += len(chunk)
        return chunk

    def close(self) -> None:
        self._file.close()
