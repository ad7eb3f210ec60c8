"""The workspace file: its SQLite schema, its transactions, and what can go wrong with it.

No connection outlives a transaction, and the journal is SQLite's default one. So between two decisions a workspace
is one closed file, which can be copied, moved or used by another process.
"""

import os
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from hashlib import sha256
from pathlib import Path
from urllib.parse import quote
from uuid import uuid4

from curation.model.errors import CurationError, WorkspaceError

FORMAT = 1
MIGRATIONS: dict[int, Callable[[sqlite3.Connection], None]] = {}
"""For each past format, what turns it into the next one. They run in one transaction."""

_OF_A_NETWORK = 1000
"""Added to the format of a network's file, so that a version that knows only pairs asks to be upgraded."""

SECONDS_TO_WAIT = 10.0
_APPLICATION_ID = int.from_bytes(b"ONCU")

# docs/formats.md describes each column.
_SCHEMA = (
    "CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL)",
    """CREATE TABLE ontologies (
        digest TEXT PRIMARY KEY, name TEXT NOT NULL, language TEXT NOT NULL, file_name TEXT NOT NULL, location TEXT,
        content BLOB, fetch_imports INTEGER NOT NULL)""",
    """CREATE TABLE editions (
        number INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, source TEXT NOT NULL, target TEXT NOT NULL,
        details TEXT NOT NULL)""",
    """CREATE TABLE proposals (
        edition INTEGER NOT NULL, place INTEGER NOT NULL, role TEXT NOT NULL, subject TEXT NOT NULL,
        object TEXT NOT NULL, relation TEXT NOT NULL, confidence REAL, spelling TEXT, support INTEGER NOT NULL,
        PRIMARY KEY (edition, place)) WITHOUT ROWID""",
    """CREATE TABLE supports (
        edition INTEGER NOT NULL, place INTEGER NOT NULL, details TEXT NOT NULL, PRIMARY KEY (edition, place))""",
    """CREATE TABLE steps (
        number INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, time TEXT NOT NULL, curator TEXT NOT NULL,
        action TEXT NOT NULL, summary TEXT NOT NULL, comment TEXT NOT NULL, edition TEXT NOT NULL,
        targets TEXT NOT NULL)""",
    """CREATE TABLE decisions (
        step INTEGER NOT NULL, place INTEGER NOT NULL, kind TEXT NOT NULL, about TEXT NOT NULL, answer TEXT NOT NULL,
        curator TEXT NOT NULL, time TEXT NOT NULL, comment TEXT NOT NULL, replaces TEXT NOT NULL,
        details TEXT NOT NULL, PRIMARY KEY (step, place))""",
    *(
        f"CREATE TRIGGER no_{change}_of_{table} BEFORE {change.upper()} ON {table} "
        "BEGIN SELECT RAISE(ABORT, 'the log is append-only'); END"
        for table in ("steps", "decisions")
        for change in ("update", "delete")
    ),
)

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

    @contextmanager
    def creating(self, *, network: bool = False) -> Iterator[sqlite3.Connection]:
        """Fill a new file beside the final one, which appears whole or not at all."""
        self.require_new()
        draft = self.path.with_name(f".{uuid4().hex}.draft")
        try:
            with self._explained(), closing(sqlite3.connect(draft, isolation_level=None)) as connection:
                connection.execute("BEGIN")
                connection.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
                connection.execute(f"PRAGMA user_version = {FORMAT + _OF_A_NETWORK * network}")
                for statement in _SCHEMA:
                    connection.execute(statement)
                yield connection
                connection.execute("COMMIT")
            self._publish(draft)
        finally:
            draft.unlink(missing_ok=True)

    @property
    def copy(self) -> str:
        """A mark that stays when the file is renamed, and differs in each copy of it and for each user."""
        with suppress(OSError):
            if number := self.path.stat().st_ino:
                return _mark(number)
        return _mark(self.path)

    def require_new(self) -> None:
        if self.path.exists():
            raise WorkspaceError(
                f"{self.path} already exists, and is never overwritten. Continue it with Workspace.open, "
                "or choose another name."
            )
        if not self.path.parent.is_dir():
            raise WorkspaceError(f"{self.path} cannot be created: its folder does not exist.")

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

    def migrate(self) -> None:
        with self._transaction("BEGIN IMMEDIATE") as connection:
            self._upgrade(connection)

    @contextmanager
    def peeking(self) -> Iterator[sqlite3.Connection]:
        """Read a copy in memory, in today's format: someone else's file is never upgraded."""
        self.check()
        with closing(sqlite3.connect(":memory:")) as copy, self._transaction("BEGIN") as connection:
            connection.backup(copy)
            self._upgrade(copy)
            yield copy

    @contextmanager
    def transaction(self, *, writing: bool = False) -> Iterator[sqlite3.Connection]:
        with self._transaction("BEGIN IMMEDIATE" if writing else "BEGIN") as connection:
            self._format(connection)
            yield connection

    @contextmanager
    def decoding(self) -> Iterator[None]:
        """Blame the file for rows that make no sense."""
        try:
            yield
        except (ValueError, TypeError, LookupError, AttributeError) as error:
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
        found = _user_version(connection) % _OF_A_NETWORK
        if connection.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID or found < 1:
            raise WorkspaceError(f"{self.path} {_CAUSES[sqlite3.SQLITE_NOTADB]}.")
        if found > FORMAT:
            raise WorkspaceError(
                f"{self.path} has the newer format {found}, and this version of ontocurate reads up to format "
                f"{FORMAT}. Upgrade ontocurate to open it."
            )
        return found

    def _upgrade(self, connection: sqlite3.Connection) -> None:
        for past in range(self._format(connection), FORMAT):
            MIGRATIONS[past](connection)
            connection.execute(f"PRAGMA user_version = {_user_version(connection) + 1}")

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


def _user_version(connection: sqlite3.Connection) -> int:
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
