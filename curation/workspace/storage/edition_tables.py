"""An edition in the tables of a workspace file."""

import sqlite3
import zlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import msgspec
from msgspec.structs import astuple

from curation.formats.mappings.slots import Spelled
from curation.model import Alignment, Direction, Mapping, Ontology, Relation
from curation.model.mapping_file import MappingFile, Origin
from curation.model.progress import track
from curation.model.stubs import with_stubs
from curation.workspace.decisions.edition import Edition
from curation.workspace.decisions.records import Support, as_json, support_of
from curation.workspace.decisions.revision import Revision
from curation.workspace.jobs import JOBS
from curation.workspace.storage.places import absolute, relative

_PROPOSAL, _RUNNER_UP = "proposal", "runner-up"


class _Details(msgspec.Struct):
    metadata: dict[str, Any]
    prefixes: dict[str, str]
    warnings: tuple[str, ...]
    mappings: int
    held: list[Direction]
    notes: list[tuple[str, str, str]]
    changes: list[list[str]] | None
    revision: Revision = Revision()


def write_edition(connection: sqlite3.Connection, edition: Edition, folder: Path) -> None:
    """`folder` is the workspace's."""
    proposals, notes = edition.proposals, [(*pair, note) for pair, note in edition.notes.items()]
    mappings, header = (*proposals, *proposals.runners_up), (proposals.metadata, proposals.prefixes, proposals.warnings)
    details = as_json(_Details(*header, len(mappings), sorted(edition.held), notes, edition.changes, edition.revision))
    row = edition.id, edition.job.name, details
    number = connection.execute("INSERT INTO editions VALUES (NULL, ?, ?, ?)", row).lastrowid
    releases = ((number, *one) for one in enumerate(edition.digests))
    connection.executemany("INSERT INTO releases VALUES (?, ?, ?)", releases)
    files = list(dict.fromkeys((*proposals.files, *(one.origin.file for one in mappings if one.origin))))
    for place, file in enumerate(files):
        rest = replace(file, content=b"", companion=b"", location=file.location and relative(file.location, folder))
        content = zlib.compress(file.content), zlib.compress(file.companion)
        whole = file in proposals.files
        connection.execute(
            "INSERT INTO files VALUES (?, ?, ?, ?, ?, ?)", (number, place, whole, *content, as_json(rest))
        )
    supports: dict[Support, int] = {}

    def rows() -> Iterator[tuple[object, ...]]:
        for place, one in enumerate(track(mappings, "Saving the proposals")):
            role, given = _PROPOSAL if place < len(proposals) else _RUNNER_UP, one.confidence
            confidence = None if given is None else float(given), given.text if isinstance(given, Spelled) else None
            support = supports.setdefault(support_of(one), len(supports))
            origin = (files.index(one.origin.file), one.origin.line) if one.origin else (None, None)
            yield number, place, role, *one.pair, one.relation.value, *confidence, support, *origin

    connection.executemany("INSERT INTO proposals VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", rows())
    texts = map(as_json, track(supports, "Saving the evidence"))
    connection.executemany("INSERT INTO supports VALUES (?, ?, ?)", ((number, *row) for row in enumerate(texts)))


def read_edition(connection: sqlite3.Connection, name: str, folder: Path, *ontologies: Ontology) -> Edition:
    number, job, text = connection.execute("SELECT number, job, details FROM editions WHERE id = ?", (name,)).fetchone()
    kept, files, whole = msgspec.json.decode(text, type=_Details), [], []
    columns = "whole, content, companion, details"
    for is_whole, content, companion, details in connection.execute(
        f"SELECT {columns} FROM files WHERE edition = ? ORDER BY place", (number,)
    ):
        file = msgspec.json.decode(details, type=MappingFile)
        file = replace(file, location=file.location and absolute(file.location, folder))
        files.append(replace(file, content=zlib.decompress(content), companion=zlib.decompress(companion)))
        whole += files[-1:] * is_whole
    roles = _read_mappings(connection, number, files)
    if sum(map(len, roles.values())) != kept.mappings:
        raise ValueError("a proposal is missing")
    header: dict[str, Any] = {
        "metadata": kept.metadata,
        "prefixes": kept.prefixes,
        "warnings": kept.warnings,
        "files": tuple(whole),
    }
    proposals = Alignment(ontologies=ontologies, mappings=roles[_PROPOSAL], runners_up=roles[_RUNNER_UP], **header)
    notes, digests = {(one[0], one[1]): one[2] for one in kept.notes}, read_digests(connection, name)
    return Edition(
        with_stubs(proposals), digests, JOBS[job], frozenset(kept.held), notes, kept.changes, name, kept.revision
    )


def read_digests(connection: sqlite3.Connection, name: str) -> tuple[str, ...]:
    (number,) = connection.execute("SELECT number FROM editions WHERE id = ?", (name,)).fetchone()
    rows = connection.execute("SELECT ontology FROM releases WHERE edition = ? ORDER BY place", (number,))
    return tuple(digest for (digest,) in rows)


def _read_mappings(connection: sqlite3.Connection, edition: int, files: list[MappingFile]) -> dict[str, list[Mapping]]:
    texts = connection.execute("SELECT place, details FROM supports WHERE edition = ?", (edition,))
    decode = msgspec.json.Decoder(Support).decode
    supports = {place: astuple(decode(text)) for place, text in track(texts, "Reading the evidence")}
    relations = {relation.value: relation for relation in Relation}
    roles: dict[str, list[Mapping]] = {_PROPOSAL: [], _RUNNER_UP: []}
    columns = "role, subject, object, relation, confidence, spelling, support, file, line"
    rows = connection.execute(f"SELECT {columns} FROM proposals WHERE edition = ? ORDER BY place", (edition,))
    for role, subject, object_, relation, confidence, spelling, support, file, line in track(rows, "Reading proposals"):
        if spelling is not None and confidence is not None:
            confidence = Spelled(confidence)
            confidence.text = spelling
        evidence, predicate, negated, cells = supports[support]
        origin = None if file is None else Origin(files[file], line)
        roles[role].append(
            Mapping(subject, object_, relations[relation], confidence, evidence, predicate, negated, cells, origin)
        )
    return roles
