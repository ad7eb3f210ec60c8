"""An edition in the tables of a workspace file."""

import json
import sqlite3
from collections.abc import Iterator

from curation.model import Alignment, Direction, Mapping, Ontology, Relation
from curation.model.mapping_file import Origin
from curation.model.progress import track
from curation.model.stubs import with_stubs
from curation.workspace.decisions import records
from curation.workspace.decisions.edition import Edition
from curation.workspace.decisions.records import Support, as_json

_PROPOSAL, _RUNNER_UP = "proposal", "runner-up"


def write_edition(connection: sqlite3.Connection, edition: Edition) -> None:
    proposals = edition.proposals
    details = {
        "metadata": proposals.metadata,
        "prefixes": proposals.prefixes,
        "warnings": proposals.warnings,
        "mappings": len(proposals) + len(proposals.runners_up),
        "held": sorted(edition.held),
        "notes": [[*pair, note] for pair, note in edition.notes.items()],
        "changes": edition.changes,
    }
    origins = [one.origin for one in (*proposals, *proposals.runners_up)]
    files = list(dict.fromkeys((*proposals.files, *(origin.file for origin in origins if origin))))
    if files:
        details["files"] = [records.file_record(file) | {"whole": file in proposals.files} for file in files]
        details["origins"] = [origin and (files.index(origin.file), origin.line) for origin in origins]
    row = edition.id, " ".join(edition.digests[:-1]), edition.digests[-1], as_json(details)
    number = connection.execute("INSERT INTO editions VALUES (NULL, ?, ?, ?, ?)", row).lastrowid
    supports: dict[Support, int] = {}  # most proposals share their evidence with many others

    def rows() -> Iterator[tuple[object, ...]]:
        for place, one in enumerate(track((*proposals, *proposals.runners_up), "Saving the proposals")):
            role = _PROPOSAL if place < len(proposals) else _RUNNER_UP
            confidence = None if one.confidence is None else float(one.confidence), records.spelling_of(one.confidence)
            support = supports.setdefault(records.support_of(one), len(supports))
            yield number, place, role, *one.pair, one.relation.value, *confidence, support

    connection.executemany("INSERT INTO proposals VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", rows())
    texts = map(as_json, map(records.support_record, track(supports, "Saving the evidence")))
    connection.executemany("INSERT INTO supports VALUES (?, ?, ?)", ((number, *row) for row in enumerate(texts)))


def read_edition(connection: sqlite3.Connection, name: str, *ontologies: Ontology) -> Edition:
    number, text = connection.execute("SELECT number, details FROM editions WHERE id = ?", (name,)).fetchone()
    kept = json.loads(text)
    files = [(records.file_from(record), record["whole"]) for record in kept.get("files", ())]
    origins = [origin and Origin(files[origin[0]][0], origin[1]) for origin in kept.get("origins", ())]
    roles = _read_mappings(connection, number, origins)
    if sum(map(len, roles.values())) != kept["mappings"]:
        raise ValueError("a proposal is missing")
    proposals = Alignment(
        ontologies=ontologies,
        mappings=roles[_PROPOSAL],
        runners_up=roles[_RUNNER_UP],
        metadata=kept["metadata"],
        prefixes=kept["prefixes"],
        warnings=tuple(kept["warnings"]),
        files=tuple(file for file, whole in files if whole),
    )
    held = frozenset(Direction(*direction) for direction in kept["held"])
    notes = {(subject, object_): note for subject, object_, note in kept["notes"]}
    return Edition(with_stubs(proposals), read_digests(connection, name), held, notes, kept["changes"], name)


def read_digests(connection: sqlite3.Connection, name: str) -> tuple[str, ...]:
    source, target = connection.execute("SELECT source, target FROM editions WHERE id = ?", (name,)).fetchone()
    return *source.split(), target


def read_terms(connection: sqlite3.Connection, digest: str) -> set[str]:
    """Both ends of all that was ever proposed on the ontology with that digest."""
    editions = "SELECT number FROM editions WHERE instr(source || ' ' || target, ?)"
    pairs = connection.execute(f"SELECT subject, object FROM proposals WHERE edition IN ({editions})", (digest,))
    return {iri for pair in pairs for iri in pair}


def _read_mappings(
    connection: sqlite3.Connection, edition: int, origins: list[Origin | None]
) -> dict[str, list[Mapping]]:
    texts = connection.execute("SELECT place, details FROM supports WHERE edition = ?", (edition,))
    supports = {place: records.support_from(json.loads(text)) for place, text in track(texts, "Reading the evidence")}
    relations = {relation.value: relation for relation in Relation}
    roles: dict[str, list[Mapping]] = {_PROPOSAL: [], _RUNNER_UP: []}
    columns = "role, subject, object, relation, confidence, spelling, support"
    rows = connection.execute(f"SELECT {columns} FROM proposals WHERE edition = ? ORDER BY place", (edition,))
    remaining = iter(origins)
    for role, subject, object_, relation, confidence, spelling, support in track(rows, "Reading the proposals"):
        if spelling is not None and confidence is not None:
            confidence = records.spelled(confidence, spelling)
        origin = next(remaining, None)
        roles[role].append(Mapping(subject, object_, relations[relation], confidence, *supports[support], origin))
    return roles
