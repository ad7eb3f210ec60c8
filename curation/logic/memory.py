"""Answers that took long to work out, kept in the user's cache folder so that they outlast a restart.

An answer is filed under a hash of the ontologies' axioms, the mappings, the question and the code. So it is what
reasoning would give again, and whether it is there changes only the time. One that cannot be read counts as absent.
"""

import json
import sqlite3
from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from functools import cache, cached_property
from hashlib import sha256
from pathlib import Path
from typing import Any

from curation.formats.io.folders import cache_folder
from curation.logic.theory import Theory
from curation.model import Ontology

FEWEST_AXIOMS = 20_000
"""With fewer, an answer is worked out about as quickly as it is recalled."""
_MOST_ANSWERS = 2000


class Memory:
    def __init__(self, theory: Theory) -> None:
        self._theory = theory
        self._hashes: dict[int, int] = {}

    def answer(self, directions: Iterable[int], question: str, work_out: Callable[[], Any]) -> Any:
        """What `work_out` gives with the directions of these tags, or once gave. Tuples may come back as lists."""
        theory = self._theory
        if len(theory.stated) < FEWEST_AXIOMS:
            return work_out()
        key = _digest(self._stamp, question, sum(self._hashes.get(tag) or self._hash(tag) for tag in directions))
        for text, seal in _execute(("SELECT answer, seal FROM answers WHERE key = ?", key)):
            if seal == _digest(key, text):
                return json.loads(text)
        found = work_out()
        if not theory.is_exhausted:  # That has to be met again, to be reported again.
            text = json.dumps(found)
            _execute(
                ("REPLACE INTO answers VALUES (?, ?, ?)", key, text, _digest(key, text)),
                ("DELETE FROM answers WHERE rowid <= last_insert_rowid() - ?", _MOST_ANSWERS),
            )
        return found

    def _hash(self, tag: int) -> int:
        self._hashes[tag] = int(_digest(*self._theory.premise(tag)), 16)  # type: ignore[misc]
        return self._hashes[tag]

    @cached_property
    def _stamp(self) -> str:
        return _digest(_version(), *(ontology.derived(_of_axioms) for ontology in self._theory.ontologies))


def _execute(*statements: tuple[Any, ...]) -> list[Any]:
    """The rows of the last statement. A cache that fails is no fault, and one that is damaged is begun again."""
    path = cache_folder("reasoning") / "answers.sqlite"
    with suppress(OSError, sqlite3.OperationalError):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with closing(sqlite3.connect(path, timeout=0.2)) as connection, connection:
                connection.execute("PRAGMA synchronous = OFF")
                connection.execute("CREATE TABLE IF NOT EXISTS answers (key TEXT PRIMARY KEY, answer TEXT, seal TEXT)")
                return [connection.execute(sql, values).fetchall() for sql, *values in statements][-1]
        except sqlite3.DatabaseError as error:
            if not isinstance(error, sqlite3.OperationalError):
                path.unlink()
    return []


def _digest(*parts: object) -> str:
    return sha256(ascii(parts).encode()).hexdigest()


def _of_axioms(ontology: Ontology) -> str:
    axioms = ontology.axioms
    columns = (sha256(it.tobytes()).digest() for it in (ontology.kinds, axioms.subclasses, axioms.existentials))
    return _digest(*columns, ontology.iris, axioms.others)


@cache
def _version() -> str:
    """A hash of the code that answers, which unlike a version number cannot be forgotten."""
    root = Path(__file__).parents[1]
    paths = (path for name in ("logic", "violations", "repairs") for path in sorted((root / name).glob("*.py")))
    return sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()
