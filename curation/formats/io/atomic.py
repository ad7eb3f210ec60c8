"""Writing a file so that a failure halfway leaves the earlier one whole."""

import glob
import gzip
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from contextvars import ContextVar
from io import BufferedWriter
from pathlib import Path
from typing import BinaryIO

from curation.model.errors import WriteError

_waiting: ContextVar[dict[Path, Path] | None] = ContextVar("waiting", default=None)


@contextmanager
def replacing(path: str | os.PathLike[str], *, durable: bool = True) -> Iterator[BinaryIO]:
    """A binary file beside `path` that takes its place when the block ends well.

    A file that carries its own checksum need not be `durable`, which spares the wait for the disk.
    """
    given = Path(path).expanduser()
    try:
        if given.is_dir():
            raise WriteError(f"Cannot write {path}: it is a folder.")
        if given.exists() and not given.is_file():
            # A pipe or a device, such as standard output, must not be renamed over.
            with given.open("wb") as file:
                yield file
        else:
            yield from _beside(Path(os.path.realpath(given)), durable)
    except FileNotFoundError as error:
        raise WriteError(f"Cannot write {path}: the folder {given.parent} does not exist.") from error
    except PermissionError as error:
        raise WriteError(f"Cannot write {path}: permission is denied, or another program has it open.") from error
    except OSError as error:
        raise WriteError(f"Cannot write {path}: {error.strerror or error}.") from error


@contextmanager
def packed_by_name(path: str | os.PathLike[str], level: int = 6) -> Iterator[BinaryIO]:
    """As `replacing`, but what is written is gzipped if the name ends in .gz."""
    with (
        replacing(path) as file,
        packed(file, level) if Path(path).suffix.lower() == ".gz" else nullcontext(file) as own,
    ):
        yield own


def packed(file: BinaryIO, level: int = 6) -> BinaryIO:
    """With no name and no time in it, so that the same content gives the same bytes."""
    return BufferedWriter(gzip.GzipFile("", "wb", level, file, mtime=0), 2**16)


def draft_of(target: Path) -> Path:
    """A new name beside `target`. What killed writers left there is removed, with SQLite's journal of it."""
    start = f".{target.name[:40]}."
    with suppress(OSError):
        for path in target.parent.glob(glob.escape(start) + "*"):
            found = re.fullmatch(r"(\d{1,9})-[0-9a-f]{8}\.(part|part-journal|earlier)", path.name.removeprefix(start))
            if found and not _is_running(int(found[1])) and (found[2] != "earlier" or target.exists()):
                _discard(path)
    return target.with_name(f"{start}{os.getpid()}-{os.urandom(4).hex()}.part")


def _is_running(process: int) -> bool:
    """Windows has no harmless signal to ask with, but refuses to remove a file that is open."""
    if os.name != "posix":
        return process == os.getpid()
    try:
        os.kill(process, 0)
    except OSError as error:
        return not isinstance(error, ProcessLookupError)
    return True


def _beside(target: Path, durable: bool) -> Iterator[BinaryIO]:
    exists = target.exists()
    if exists and not os.access(target, os.W_OK):
        raise PermissionError(target)
    draft = draft_of(target)
    try:
        with draft.open("xb") as file:
            yield file
            if durable:
                file.flush()
                os.fsync(file.fileno())
        if exists:
            with suppress(OSError):  # some network drives keep no modes
                shutil.copymode(target, draft)
        if (waiting := _waiting.get()) is None:
            draft.replace(target)
        else:
            waiting[target] = draft
    finally:
        if draft not in (_waiting.get() or {}).values():
            _discard(draft)


@contextmanager
def together() -> Iterator[dict[Path, Path]]:
    """The files that are written inside the block take their places all at once, or none does. Gives their drafts."""
    if (outer := _waiting.get()) is not None:
        yield outer
        return
    drafts: dict[Path, Path] = {}
    with ExitStack() as finishing:
        finishing.callback(lambda: _discard(*drafts.values()))
        finishing.callback(_waiting.reset, _waiting.set(drafts))
        yield drafts
        with ExitStack() as undoing:
            for target, draft in drafts.items():
                try:
                    # A renaming needs no room on the disk. It fails where another program has the file open.
                    if len(drafts) > 1 and target.exists():
                        undoing.callback(target.replace(draft.with_suffix(".earlier")).replace, target)
                    elif len(drafts) > 1:
                        undoing.callback(_discard, target)
                    draft.replace(target)
                except OSError as error:
                    raise WriteError(f"Cannot write {target}: {error.strerror}. No file was changed.") from error
            undoing.pop_all()
        _discard(*(draft.with_suffix(".earlier") for draft in drafts.values()))


def _discard(*paths: Path) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink()
