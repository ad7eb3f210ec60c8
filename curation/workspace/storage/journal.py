"""Keeps a state in step with its file.

The file is the only truth. A state is replaced whole, and only after the file has changed, so an interrupt at any
moment leaves either the old one, which the next look brings up to date, or the new one.
"""

import sqlite3
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from hashlib import sha256

from curation.model import Ontology
from curation.model.garbage import collector_paused
from curation.model.mapping_file import MappingFile
from curation.model.ontologies import SIDES
from curation.workspace.decisions.edition import Edition
from curation.workspace.decisions.log import Ledger, Step, append_steps, read_steps
from curation.workspace.decisions.state import State
from curation.workspace.storage.edition_tables import read_digests, read_edition, write_edition
from curation.workspace.storage.ontologies import Pointer
from curation.workspace.storage.store import Store

_EXPORTS_KEPT = 8


@dataclass(frozen=True)
class Entry:
    """All that one change writes. It is previewed and written as it is."""

    before: State
    steps: tuple[Step, ...] = ()
    """Any that a merge brings, then the curator's own."""
    edition: Edition | None = None
    pointers: tuple[Pointer, ...] = ()
    notes: tuple[str, ...] = ()
    """What could not be used, in words."""


class Journal:
    def __init__(self, store: Store) -> None:
        self.store = store
        self.ontologies: dict[str, Ontology] = {}
        """Those at hand, by digest."""
        self.editions: dict[str, Edition] = {}
        self._state: State | None = None
        self._first = ""
        self.steady: State | None = None
        """Until the next write, what `current` gives without a look at the file."""

    def current(self) -> State:
        """The state with all that anyone has written."""
        if self.steady:
            return self.steady
        state = self._state
        with self.store.transaction() as connection, self.store.decoding():
            first = setting(connection, "edition")
            if state is None or first != self._first or not _continues(connection, state.ledger):
                state = self._state = None  # the file was replaced, by a backup for instance
            steps = read_steps(connection, len(state.ledger.steps) if state else 0)
        self._first = first
        if state is None or steps:
            with self.store.decoding(), collector_paused():
                state = self._state = self.after(state, steps)
        return state

    def after(self, state: State | None, steps: Sequence[Step]) -> State:
        ledger, topics = (state.ledger if state else Ledger()).after(steps)
        name = ledger.edition or self._first
        if state is not None and state.edition.id == name:
            return state.under(ledger, topics)
        return State.of(self.edition(name), ledger)

    def outcome(self, entry: Entry) -> State:
        if entry.edition is not None:
            self.editions[entry.edition.id] = entry.edition
        return self.after(entry.before, entry.steps) if entry.steps else entry.before

    def write(self, entry: Entry) -> None:
        """The effect is worked out first: what fails there is not written."""
        following, ledger, self.steady = self.outcome(entry), entry.before.ledger, None
        with self.store.transaction(writing=True) as connection:
            last = connection.execute("SELECT coalesce(max(number), 0) FROM steps").fetchone()[0]
            alone = last == len(ledger.steps) and _continues(connection, ledger)
            for pointer in entry.pointers:
                pointer.write(connection)
            if entry.edition is not None:
                write_edition(connection, entry.edition, self.store.path.parent)
            known = "SELECT 1 FROM steps WHERE id = ?"
            append_steps(
                connection, [one for one in entry.steps if not connection.execute(known, (one.id,)).fetchone()]
            )
        if alone:
            self._state = following

    def note(self, pointers: Sequence[Pointer] = (), **settings: str) -> None:
        """Keep what is no decision, such as where an ontology now is."""
        with self.store.transaction(writing=True) as connection:
            connection.executemany("INSERT OR REPLACE INTO settings VALUES (?, ?)", settings.items())
            for pointer in pointers:
                pointer.write(connection)

    def settings(self) -> dict[str, str]:
        with self.store.transaction() as connection, self.store.decoding():
            return dict(connection.execute("SELECT name, value FROM settings"))

    def exports(self, file: MappingFile) -> list[tuple[int, bytes]]:
        """What was last written from that state of a set, oldest first, each after the length that the log then had."""
        with self.store.transaction() as connection, self.store.decoding():
            rows = connection.execute(
                "SELECT steps, content FROM exports WHERE file = ? ORDER BY number", (_key(file),)
            )
            return [(steps, zlib.decompress(content)) for steps, content in rows]

    def has_exported(self, content: bytes) -> bool:
        with self.store.transaction() as connection, self.store.decoding():
            return any(zlib.decompress(one) == content for (one,) in connection.execute("SELECT content FROM exports"))

    def note_export(self, file: MappingFile, steps: int, content: bytes) -> None:
        row, own = (_key(file), steps, zlib.compress(content, 1)), "SELECT number FROM exports WHERE file = ?1"
        with self.store.transaction(writing=True) as connection:
            connection.execute("DELETE FROM exports WHERE file = ? AND content = ?", row[::2])
            connection.execute("INSERT INTO exports VALUES (NULL, ?, ?, ?)", row)
            older = f"{own} ORDER BY number DESC LIMIT -1 OFFSET {_EXPORTS_KEPT}"
            connection.execute(f"DELETE FROM exports WHERE number IN ({older})", row[:1])

    def releases(self) -> list[tuple[str, ...]]:
        """Each edition that there ever was: its id and its ontologies' digests."""
        with self.store.transaction() as connection, self.store.decoding():
            names = connection.execute("SELECT id FROM editions ORDER BY number").fetchall()
            return [(name, *read_digests(connection, name)) for (name,) in names]

    def present(self) -> tuple[str, Ledger]:
        """The id of the edition in force, and the log; neither needs the ontologies."""
        with self.store.transaction() as connection, self.store.decoding():
            ledger, _ = Ledger().after(read_steps(connection))
            self._first = setting(connection, "edition")
        return ledger.edition or self._first, ledger

    def pointers(self, edition: str) -> list[Pointer]:
        with self.store.transaction() as connection, self.store.decoding():
            return [Pointer.read(connection, digest) for digest in read_digests(connection, edition)]

    def ontology(self, pointer: Pointer, side: str) -> Ontology:
        if pointer.digest not in self.ontologies:
            self.ontologies[pointer.digest] = pointer.load(self.store.path, side)
        return self.ontologies[pointer.digest]

    def edition(self, name: str) -> Edition:
        if name not in self.editions:
            pointers = self.pointers(name)
            self.editions[name] = self.read_edition(name, *map(self.ontology, pointers, roles(pointers)))
        return self.editions[name]

    def read_edition(self, name: str, *ontologies: Ontology) -> Edition:
        with self.store.transaction() as connection, self.store.decoding():
            return read_edition(connection, name, self.store.path.parent, *ontologies)


def roles(pointers: Sequence[Pointer]) -> Sequence[str]:
    """For each, the argument of `Workspace.open` that says where it is."""
    return SIDES if len(pointers) == 2 else ["ontology"] * len(pointers)


def setting(connection: sqlite3.Connection, name: str) -> str:
    value: str = connection.execute("SELECT value FROM settings WHERE name = ?", (name,)).fetchone()[0]
    return value


def _key(file: MappingFile) -> str:
    return sha256(file.content).hexdigest()


def _continues(connection: sqlite3.Connection, ledger: Ledger) -> bool:
    row = connection.execute("SELECT id FROM steps WHERE number = ?", (len(ledger.steps),)).fetchone()
    return bool((row and row[0]) == next(reversed(ledger.steps), None))
