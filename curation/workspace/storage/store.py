"""The workspace file: its SQLite schema, its transactions, and what can go wrong with it.

No connection outlives a transaction, and the journal is SQLite's default one. So between two decisions a workspace
is one closed file, which can be copied, moved or used by another process.
"""

import os
import sqlite3
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from hashlib import sha256
from pathlib import Path
from urllib.parse import quote

import msgspec

from curation.formats.io.atomic import draft_of
from curation.model.errors import CurationError, WorkspaceError

FORMAT = 2
EARLIER_FORMATS = (1, 1001)
"""What `migration` turns into today's. The second release wrote 1001 for a network."""

SECONDS_TO_WAIT = 10.0
_APPLICATION_ID = int.from_bytes(b"ONCU")

# docs/formats.md describes each column.
TABLES = {
    "settings": "(name TEXT PRIMARY KEY, value TEXT NOT NULL)",
    "ontologies": """(
        digest TEXT PRIMARY KEY, name TEXT NOT NULL, language TEXT NOT NULL, file_name TEXT NOT NULL, location TEXT,
        content BLOB, content_hash TEXT NOT NULL, encoding TEXT, sheet TEXT)""",
    "downloads": "(ontology TEXT, address TEXT, content BLOB NOT NULL, PRIMARY KEY (ontology, address))",
    "sheet_values": "(ontology TEXT, value TEXT, row_count INTEGER NOT NULL, PRIMARY KEY (ontology, value))",
    "editions": "(number INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, job TEXT NOT NULL, details TEXT NOT NULL)",
    "releases": "(edition INTEGER, place INTEGER, ontology TEXT NOT NULL, PRIMARY KEY (edition, place))",
    "files": """(
        edition INTEGER, place INTEGER, whole INTEGER NOT NULL, content BLOB NOT NULL, companion BLOB NOT NULL,
        details TEXT NOT NULL, PRIMARY KEY (edition, place))""",
    "exports": "(number INTEGER PRIMARY KEY, file TEXT NOT NULL, steps INTEGER NOT NULL, content BLOB NOT NULL)",
    "proposals": """(
        edition INTEGER NOT NULL, place INTEGER NOT NULL, role TEXT NOT NULL, subject TEXT NOT NULL,
        object TEXT NOT NULL, relation TEXT NOT NULL, confidence REAL, spelling TEXT, support INTEGER NOT NULL,
        file INTEGER, line INTEGER, PRIMARY KEY (edition, place)) WITHOUT ROWID""",
    "supports": "(edition INTEGER, place INTEGER, details TEXT NOT NULL, PRIMARY KEY (edition, place))",
    "steps": """(
        number INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, time TEXT NOT NULL, curator TEXT NOT NULL,
        action TEXT NOT NULL, summary TEXT NOT NULL, comment TEXT NOT NULL, edition TEXT NOT NULL,
        targets TEXT NOT NULL, means TEXT NOT NULL)""",
    "decisions": """(
        step INTEGER NOT NULL, place INTEGER NOT NULL, kind TEXT NOT NULL, about TEXT NOT NULL, answer TEXT NOT NULL,
        curator TEXT NOT NULL, time TEXT NOT NULL, comment TEXT NOT NULL, replaces TEXT NOT NULL,
        details TEXT NOT NULL, PRIMARY KEY (step, place))""",
}
TRIGGERS = {
    f"no_{change}_of_{table}": f"BEFORE {change} ON {table} BEGIN SELECT RAISE(ABORT, 'the log is append-only'); END"
    for table in ("steps", "decisions")
    for change in ("update", "delete")
}

_DAMAGED = "is damaged ({error}); go back to a copy of it"
_READ_ONLY = "cannot be written: the file or its folder is read-only"
_CAUSES = {
    sqlite3.SQLITE_BUSY: "is locked by another program; close that, or try again",
    sqlite3.SQLITE_FULL: "cannot grow: the disk is full; free some space and try again",
    sqlite3.SQLITE_IOERR: "could not be read or written; the disk may be full or disconnected",
    sqlite3.SQLITE_READONLY: _READ_ONLY,
    sqlite3.SQLITE_PERM: _READ_ONLY,
    sqlite3.SQLITE_CANTOPEN: "cannot be opened; check that it and its folder exist, and that you may use them",
    sqlite3.SQLITE_NOTADB: "is not a workspace, or is damaged",
}


class Store:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path).expanduser().resolve()
        self._upgraded_copy: bytes | None = None
        """What is read in the place of an old file that cannot be written."""

    @contextmanager
    def creating(self) -> Iterator[sqlite3.Connection]:
        """Fill a new file beside the final one, which appears whole or not at all."""
        self.require_new()
        draft = draft_of(self.path)
        try:
            with self._explained(), closing(sqlite3.connect(draft, isolation_level=None)) as connection:
                connection.execute("BEGIN")
                connection.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
                complete_schema(connection)
                yield connection
                connection.execute("COMMIT")
            self._publish(draft)
        finally:
            with suppress(OSError):
                draft.unlink()

    @property
    def copy(self) -> str:
        """A mark that stays when the file is renamed, and differs in each copy of it and for each user."""
        with suppress(OSError):
            if number := self.path.stat().st_ino:
                return _mark(number)
        return _mark(self.path)

    def require_new(self) -> None:
        if os.path.lexists(self.path):
            raise WorkspaceError(
                f"{self.path} already exists, and is never overwritten. Continue it with Workspace.open, "
                "or choose another name."
            )
        if not os.access(self.path.parent, os.W_OK | os.X_OK):
            why = "is read-only" if os.path.lexists(self.path.parent) else "does not exist"
            raise WorkspaceError(f"{self.path} cannot be created: its folder {why}.")

    def check(self) -> int:
        """The format of the file, once it is known to be a whole workspace that this version can read."""
        if not self.path.is_file():
            raise WorkspaceError(f"There is no workspace at {self.path}.")
        with self._transaction("BEGIN") as connection:
            found = self._format(connection)
            verdict = connection.execute("PRAGMA quick_check(1)").fetchone()[0]
        if verdict != "ok":
            raise WorkspaceError(f"{self.path} {_DAMAGED.format(error=verdict.splitlines()[-1])}.")
        return found

    def upgrade(self, migrate: Callable[[sqlite3.Connection], None]) -> None:
        """In one transaction, and leaving none of the old bytes. A read-only file is upgraded in memory."""
        if not all(os.access(place, os.W_OK) for place in (self.path, self.path.parent)):
            with self.peeking() as copy, self._explained():
                migrate(copy)
                self._upgraded_copy = copy.serialize()
            return
        with self._transaction("BEGIN IMMEDIATE") as connection:
            connection.execute("PRAGMA secure_delete = ON")
            if self._format(connection) != FORMAT:  # another kernel may have been quicker
                migrate(connection)
        with suppress(sqlite3.Error), closing(sqlite3.connect(self.path, isolation_level=None)) as connection:
            connection.execute("VACUUM")

    @contextmanager
    def peeking(self) -> Iterator[sqlite3.Connection]:
        """A copy in memory, so that someone else's file is never upgraded."""
        self.check()
        with closing(sqlite3.connect(":memory:", isolation_level=None)) as copy, self._transaction("BEGIN") as own:
            own.backup(copy)
            yield copy

    @contextmanager
    def transaction(self, *, writing: bool = False) -> Iterator[sqlite3.Connection]:
        if self._upgraded_copy is not None:
            if writing:
                raise WorkspaceError(f"{self.path} {_READ_ONLY}. Nothing was changed.")
            with closing(sqlite3.connect(":memory:")) as copy:
                copy.deserialize(self._upgraded_copy)
                yield copy
            return
        with self._transaction("BEGIN IMMEDIATE" if writing else "BEGIN") as connection:
            if self._format(connection) != FORMAT:
                raise WorkspaceError(f"{self.path} was replaced by a file of an earlier format. Open it again.")
            yield connection

    @contextmanager
    def decoding(self) -> Iterator[None]:
        """Blame the file for rows that make no sense."""
        try:
            yield
        except (ValueError, TypeError, LookupError, AttributeError, msgspec.MsgspecError, zlib.error) as error:
            if isinstance(error, CurationError) and not isinstance(error, ValueError):
                raise
            raise WorkspaceError(f"{self.path} {_DAMAGED.format(error=repr(error))}.") from error

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[sqlite3.Connection]:
        address = f"file:///{quote(os.fsencode(self.path.as_posix().removeprefix('/')))}?mode=rw"
        with self._explained(), closing(sqlite3.connect(address, 0, isolation_level=None, uri=True)) as connection:
            _patiently(connection, begin)
            _patiently(connection, "PRAGMA schema_version")  # takes the read lock, which BEGIN alone does not
            yield connection
            _patiently(connection, "COMMIT")

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except UnicodeEncodeError as error:
            raise WorkspaceError(f"{error.object!r} is not valid text. Nothing was changed.") from error
        except sqlite3.Error as error:
            cause = _CAUSES.get(_code(error), _DAMAGED).format(error=error)
            raise WorkspaceError(f"{self.path} {cause}. Nothing was changed.") from error

    def _format(self, connection: sqlite3.Connection) -> int:
        found = format_of(connection)
        if connection.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID or found < 1:
            raise WorkspaceError(f"{self.path} {_CAUSES[sqlite3.SQLITE_NOTADB]}.")
        if found not in (FORMAT, *EARLIER_FORMATS):
            raise WorkspaceError(
                f"{self.path} has the newer format {found}, and this version of ontocurate reads up to format "
                f"{FORMAT}. Upgrade ontocurate to open it."
            )
        return found

    def _publish(self, draft: Path) -> None:
        """Give the draft its name, unless someone else took that in the meantime."""
        try:
            try:
                os.link(draft, self.path)
            except OSError:  # some file systems have no hard links
                self.path.touch(exist_ok=False)
                draft.replace(self.path)
        except OSError as error:
            self.require_new()
            raise WorkspaceError(f"{self.path} cannot be created: {error.strerror}.") from error


def complete_schema(connection: sqlite3.Connection) -> None:
    """Make the tables and triggers that the file lacks, and mark it as of today's format."""
    for kind, parts in (("TABLE", TABLES), ("TRIGGER", TRIGGERS)):
        for name, definition in parts.items():
            connection.execute(f"CREATE {kind} IF NOT EXISTS {name} {definition}")
    connection.execute(f"PRAGMA user_version = {FORMAT}")


def format_of(connection: sqlite3.Connection) -> int:
    return max(int(connection.execute("PRAGMA user_version").fetchone()[0]), 0)


def _mark(file: object) -> str:
    return sha256(ascii((os.environ.get("HOME"), os.environ.get("USERNAME"), file)).encode()).hexdigest()[:8]


def _patiently(connection: sqlite3.Connection, statement: str) -> None:
    # SQLite's own waiting backs off until a busy writer starves it, and cannot be interrupted.
    deadline = time.monotonic() + SECONDS_TO_WAIT
    while True:
        try:
            connection.execute(statement)
        except sqlite3.OperationalError as error:
            if _code(error) != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.001)
        else:
            return


def _code(error: sqlite3.Error) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF
