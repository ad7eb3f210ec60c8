"""From the formats 1 and 1001 to today's. All that only such files need is here.

The file says of itself less than the releases that wrote it assumed: how its tables were read, which job it serves, and
what a step was. That is worked out once, and stored.
"""

import json
import re
import sqlite3
import zlib
from base64 import b64decode
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from hashlib import sha256
from io import BytesIO
from pathlib import Path
from typing import Any

from curation.formats.io.addresses import is_url, without_credentials
from curation.formats.io.decoding import MIXED
from curation.formats.io.folders import cache_folder
from curation.formats.io.streams import Source, open_source, reading
from curation.formats.loading import load_source, reopen
from curation.formats.tables import robot
from curation.formats.tables.extended_table import as_text
from curation.formats.tables.records import column_key, read_records
from curation.formats.tables.rf2 import RF2
from curation.formats.tables.sheets import chosen, read_sheet
from curation.formats.tables.term_lists import TERM_LIST, column_places, is_header, namespace_for
from curation.formats.tables.workbooks import LAST_COLUMN, Shown
from curation.model import Ontology, Term
from curation.model.errors import CurationError, ReadError, collecting_warnings
from curation.model.ontologies import SIDES
from curation.model.origin import Document
from curation.model.values import Column, SheetSettings, Values
from curation.model.vocabulary import VALUE
from curation.workspace.decisions import log
from curation.workspace.decisions.records import Record
from curation.workspace.storage.ontologies import Locator, OntologyUnavailableError, Pointer
from curation.workspace.storage.places import likely_places, relative
from curation.workspace.storage.store import FORMAT, TRIGGERS, complete_schema, format_of
from curation.workspace.storage.user import remember_place

_MEANS = {"Applied ": log.PLAN, "Fixed ": log.FIX, "Took in ": log.IMPORT, "Settled with ": log.SETTLEMENT}
_TEXTS = {
    "settings": ("value",),
    "editions": ("details",),
    "files": ("details",),
    "supports": ("details",),
    "proposals": ("subject", "object"),
    "steps": ("summary",),
    "decisions": ("about", "details"),
}


def upgrade_log(connection: sqlite3.Connection) -> None:
    """All that it takes to read the steps. It needs no other file."""
    if format_of(connection) == FORMAT:
        return
    for trigger in TRIGGERS:
        connection.execute(f"DROP TRIGGER IF EXISTS {trigger}")
    connection.execute("ALTER TABLE steps ADD COLUMN means TEXT NOT NULL DEFAULT ''")
    for start, means in _MEANS.items():
        connection.execute(
            "UPDATE steps SET means = ? WHERE instr(summary, ?) = 1 AND action = 'decide'", (means, start)
        )
    # A value's count of rows was its definition, and so was part of what a decision recorded of it.
    no_definition = "json_replace(details, '$.terms[0][3]', '0')"
    connection.execute(f"UPDATE decisions SET details = {no_definition} WHERE instr(about, ?)", (VALUE,))
    choices = "SELECT step, place, answer, details FROM decisions WHERE kind = 'choice' AND answer != 'clear'"
    for step, place, answer, details in connection.execute(choices).fetchall():
        upgraded = json.dumps(_choice(answer, json.loads(details)), ensure_ascii=False, separators=(",", ":"))
        connection.execute("UPDATE decisions SET details = ? WHERE step = ? AND place = ?", (upgraded, step, place))


def _choice(answer: str, details: dict[str, Any]) -> dict[str, Any]:
    """A plan that removed a weakened mapping named only the direction that was left. Both must stay out."""
    directions = {tuple(way) for way in details["edits"]["directions"]}
    if "Weaken a mapping to say only that" not in answer:
        directions |= {way[::-1] for way in directions}
    rest = {name: value for name, value in details.items() if name != "method"}
    return rest | {"edits": details["edits"] | {"directions": sorted(map(list, directions))}}


def migrate(connection: sqlite3.Connection, workspace: Path, offered: Sequence[Locator]) -> None:
    """`offered` are the files that were given to `Workspace.open`."""
    upgrade_log(connection)
    ontologies, editions = (
        connection.execute(f"SELECT * FROM {name}").fetchall() for name in ("ontologies", "editions")
    )
    for statement in (
        "DROP TABLE ontologies",
        "DROP TABLE editions",
        "ALTER TABLE proposals ADD COLUMN file INTEGER",
        "ALTER TABLE proposals ADD COLUMN line INTEGER",
    ):
        connection.execute(statement)
    complete_schema(connection)
    for trigger in TRIGGERS:
        connection.execute(f"DROP TRIGGER {trigger}")
    settings, pointers = dict(connection.execute("SELECT name, value FROM settings")), dict[str, Pointer]()
    addresses = set(filter(is_url, json.loads(settings.get("background", "[]"))))
    connection.execute("DELETE FROM settings WHERE name IN ('sheet', 'exports')")
    last = [*editions[-1][2].split(), editions[-1][3]]
    with collecting_warnings():
        for row in ontologies:
            pointer = _pointer(workspace, addresses, settings.get("sheet"), *row)
            side = "" if row[0] not in last else "ontology" if last[2:] else SIDES[last.index(row[0])]
            pointers[row[0]] = _as_it_was_read(connection, pointer, workspace, side, offered)
            pointers[row[0]].write(connection)
    for number, name, source, target, text in editions:
        releases = [pointers[digest] for digest in (*source.split(), target)]
        _edition(connection, workspace.parent, addresses, number, name, releases, json.loads(text))
    for address in sorted((one for one in addresses if without_credentials(one) != one), key=len, reverse=True):
        for table, column in ((table, column) for table, columns in _TEXTS.items() for column in columns):
            statement = f"UPDATE {table} SET {column} = replace({column}, ?1, ?2) WHERE instr({column}, ?1)"
            connection.execute(statement, (address, without_credentials(address)))
    complete_schema(connection)


def _values(column: str, terms: list[Term], sheet: str | None) -> Values:
    """A value's definition was its count of rows."""
    rows = {term.iri: int(re.sub(r"\D", "", term.definition or "1")) for term in terms}
    values = Values.of(SheetSettings((Column(column),), as_shown=False), rows)
    if sheet is None:
        return values
    name, _, packed = json.loads(sheet)
    source = Source(name, content := zlib.decompress(b64decode(packed)), encoding=MIXED)
    # Only the first worksheet that had the column's name was mapped.
    title = chosen(read_records(source, lambda keys: column_key(column) in keys)).title
    settings = SheetSettings((Column(column),), (title,) * bool(title), as_shown=False)
    file = Document(None, source.digest, "sheet", content, name=name, encoding=source.used_encoding)
    return replace(values, settings=settings, origin=file)


def _pointer(
    workspace: Path,
    addresses: set[str],
    sheet: str | None,
    digest: str,
    name: str,
    language: str,
    file_name: str,
    location: str | None,
    content: bytes | None,
    fetched: int,
) -> Pointer:
    """Whatever was not UTF-8 was read as Windows-1252."""
    pointer = Pointer(digest, name, language, file_name, None, content, digest, MIXED)
    if location is None:
        terms = list(pointer.load(workspace, "").terms())
        if terms and all(term.iri.startswith(VALUE) for term in terms):
            return Pointer.to(_values(name, terms, sheet), workspace.parent)
        return pointer
    # The second release stored a line of JSON, and after it the downloads.
    stream = BytesIO(content or b'{"place": "", "essence": "", "copies": {}}')
    header = json.loads(stream.readline())
    copies = {address: stream.read(length) for address, (length, _) in header["copies"].items()}
    addresses.update(copies, filter(is_url, [location]))
    if not is_url(location) and Path(header["place"]).is_file():
        remember_place(digest, header["place"])
    if Path(location).is_absolute() or is_url(location):
        location = relative(location, workspace.parent)
    downloads = {without_credentials(address): copy for address, copy in copies.items()}
    pointer = replace(pointer, location=location, content=None, content_hash=header["essence"], downloads=downloads)
    return _with_downloads(pointer, location, workspace) if not copies and (fetched or is_url(location)) else pointer


def _with_downloads(pointer: Pointer, location: str, workspace: Path) -> Pointer:
    """The first release held none. They come from its cache, or else are fetched once, without any credential."""

    def fetch(place: str) -> Source:
        cached = cache_folder("downloads") / sha256(place.encode()).hexdigest()
        return Source(pointer.file_name, cached, place) if cached.is_file() else open_source(without_credentials(place))

    with suppress(CurationError), reading(MIXED):
        place = location if is_url(location) else likely_places(location, workspace.parent)[0]
        for fetch_imports in (None, fetch):
            ontology = load_source(replace(fetch(place), name=pointer.file_name), pointer.language, fetch_imports)
            if pointer.is_of(ontology):
                return replace(Pointer.to(ontology, workspace.parent), digest=pointer.digest, name=pointer.name)
    return pointer


def _as_it_was_read(
    connection: sqlite3.Connection, pointer: Pointer, workspace: Path, side: str, offered: Sequence[Locator]
) -> Pointer:
    """With an encoding only if it needs one, and with the IRIs that the proposals have.

    A release that is not at hand stays as it is, unless it is in use, which it is if it has a `side`.
    """
    start = namespace_for(Source(pointer.file_name, b""))
    ends = "SELECT subject AS iri FROM proposals UNION SELECT object FROM proposals"
    stored = {iri for (iri,) in connection.execute(f"SELECT iri FROM ({ends}) WHERE instr(iri, ?) = 1", (start,))}
    ontology: Ontology | None = None
    try:
        ontology = pointer.load(workspace, side)
    except OntologyUnavailableError:
        if stored and side and not offered:
            raise
        ontology = next(filter(pointer.is_of, map(pointer.given, offered)), None)
    if ontology is None or not isinstance(origin := ontology.origin, Document):
        return pointer
    for read in _OLDER_READINGS.get(origin.format, ()) if stored - ontology.numbers.keys() else ():
        with suppress(ReadError):
            content = read(reopen(origin))
            older = replace(pointer, location=None, content=content, content_hash=sha256(content).hexdigest())
            if len(stored.intersection(older.load(workspace, side).iris)) > len(stored.intersection(ontology.iris)):
                return replace(older, encoding=None, downloads={})
    return replace(pointer, encoding=origin.encoding)


def _by_labels(source: Source) -> bytes:
    """The first release took a list's labels for its identifiers, if it did not know their heading."""
    sheet = read_sheet(source, is_header)
    label = column_places([column_key(name) for name in sheet.columns])["label"][:1]
    rows = [row.cells for row in sheet.rows if not robot.is_template(row.cells)]
    table = [["iri"] * len(label) + sheet.columns, *([row[place] for place in label] + row for row in rows)]
    return as_text(table, "\t", len(table[0]))


def _by_concept(source: Source) -> bytes:
    """SNOMED CT's file of descriptions was taken for a plain list, as it still is with another first heading."""
    return re.sub(r"(?i)\bid(?=\W+effective)", "row", source.read_text(), count=1).encode()


def _unformatted(source: Source) -> bytes:
    """In a workbook, the code that shows as 0710 was read as 710, and a merged cell counted in its first row alone."""
    title = chosen(read_records(source, is_header)).title
    rows = [row for one in read_records(source, lambda _: False) if one.title == title for row in one.cells]
    table = [[float(cell) if isinstance(cell, Shown) else cell for cell in row] for row in rows]
    return as_text(table, "\t", LAST_COLUMN)


_OLDER_READINGS = {TERM_LIST: (_unformatted, _by_labels), RF2: (_by_concept,)}


def _edition(
    connection: sqlite3.Connection,
    folder: Path,
    addresses: set[str],
    number: int,
    name: str,
    releases: Sequence[Pointer],
    details: Record,
) -> None:
    files, origins = details.pop("files", []), details.pop("origins", [])
    is_set = any(origin and files[origin[0]]["curated"] for origin in origins)
    job = "sheet" if releases[0].values else "set" if is_set else "match"
    connection.execute("INSERT INTO editions VALUES (?, ?, ?, ?)", (number, name, job, json.dumps(details)))
    for place, pointer in enumerate(releases):
        connection.execute("INSERT INTO releases VALUES (?, ?, ?)", (number, place, pointer.digest))
    for place, file in enumerate(files):
        content = [b64decode(file.pop(part)) or zlib.compress(b"") for part in ("content", "companion")]
        addresses.update(filter(is_url, [file["location"] or ""]))
        file |= {"location": file["location"] and relative(file["location"], folder), "content_hash": file.pop("gist")}
        file["inverted"] = file.pop("turned")
        row = number, place, file.pop("whole"), *content, json.dumps(file)
        connection.execute("INSERT INTO files VALUES (?, ?, ?, ?, ?, ?)", row)
    lines = ((*origin, number, place) for place, origin in enumerate(origins) if origin)
    connection.executemany("UPDATE proposals SET file = ?, line = ? WHERE edition = ? AND place = ?", lines)
    if job == "set":  # What a move had proposed was exported unreviewed.
        connection.execute("UPDATE proposals SET role = 'runner-up' WHERE edition = ? AND file IS NULL", (number,))
