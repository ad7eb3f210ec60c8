"""A workbook as a colleague sends it back: what they changed in each row, however untidy the sheet now is."""

import json
import re
import zlib
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from curation.formats.io.streams import open_source
from curation.formats.mappings import header, slots
from curation.formats.mappings.incoming import Incoming, Interpreter
from curation.formats.mappings.report import Report
from curation.formats.mappings.slots import STATEMENT, Record
from curation.formats.mappings.tables import AS_SENT, SENTENCE
from curation.formats.tables.records import column_key
from curation.formats.tables.sheets import Sheet, read_sheet, sheet_from_frame
from curation.model import Mapping, Ontology

NAME = "your_name"
_WORDS_NOT_BY_CHANCE = 3

_ANSWER = (slots.VERDICT, "comment", NAME)
_SENT_TEXTS = frozenset({*slots.ROW_SLOTS, *slots.OUR_COLUMNS}).difference(STATEMENT, _ANSWER)
_OURS = {column.replace("_", ""): column for column in (*_SENT_TEXTS, *STATEMENT, *_ANSWER, SENTENCE, AS_SENT)}
_OUR_HEADING = re.compile(f"{SENTENCE}|{AS_SENT}".replace("_", "[ _-]?"), re.IGNORECASE)


class ReturnedRow(NamedTuple):
    number: int
    mapping: Mapping | None
    """None if the row names no two terms, as with a note under the table."""
    verdict: str
    comment: str
    """What the colleague wrote: in the comment, in columns of their own, or anywhere in a row that is no mapping."""
    name: str
    restated: bool
    """The row is new, or its terms or its relation were changed."""
    edited: bool
    """Some other cell was changed."""
    knows_what_was_sent: bool


class Returned(NamedTuple):
    rows: list[ReturnedRow]
    missing: int
    """How many of the rows that were sent are gone."""


class _Sent(NamedTuple):
    statement: list[str]
    comment_length: int
    comment: int
    others: dict[str, int]
    rows: int


def as_sent(record: Record, rows: int) -> str:
    """A row's statement and checksums of its other cells. It is kept in the row, so that it survives sorting."""
    comment = _plain(record.get("comment", ""))
    others = {_short(column): _checksum(text) for column, text in record.items() if column not in STATEMENT + _ANSWER}
    sent = _Sent([record.get(column, "") for column in STATEMENT], len(comment), _checksum(comment), others, rows)
    return json.dumps(sent, separators=(",", ":"))


def read_returned(given: Any, ontologies: Sequence[Ontology]) -> Returned | None:
    """None if the file or DataFrame is not a table that went out as a workbook."""
    sheet = _sheet(given)
    if sheet is None or not _is_header(keys := _keys(sheet.columns)):
        return None
    report = Report("The workbook")
    table = header.table_with(header.from_comments(sheet.comments, report), report)
    records = []
    for _, cells in sheet.rows:
        names = [key or f"column_{place}" for place, key in enumerate([*keys, *[""] * len(cells)], 1)]
        records.append({name: cell for name, cell in zip(names, cells, strict=False) if cell})
        stated = {column: records[-1][column] for column in STATEMENT if column in records[-1]}
        table.records.append({"predicate_id": "exact", "mapping_justification": slots.UNSPECIFIED} | stated)
    numbers = [row.number for row in sheet.rows]
    interpreter = Interpreter(Incoming(table, numbers), report)
    interpreter.borrow_prefixes(ontologies)
    mappings, faulty = interpreter.mappings(), {fault.row for fault in report.faults}
    sent = [_sent(record) for record in records]
    rows = [
        _row(number, record, None if number in faulty else mapping, was, AS_SENT in keys)
        for number, record, mapping, was in zip(numbers, records, mappings, sent, strict=True)
    ]
    present = sum(
        was is not None
        and row.mapping is not None
        and was.statement[::3] == [record.get(end) for end in STATEMENT[::3]]
        for row, record, was in zip(rows, records, sent, strict=True)
    )
    return Returned(rows, max(0, max((was.rows for was in sent if was), default=0) - present))


def _sheet(given: Any) -> Sheet | None:
    if hasattr(given, "iloc"):
        return sheet_from_frame(given)
    source = open_source(given)
    is_candidate = source.is_workbook or _OUR_HEADING.search(source.head)
    return read_sheet(source, _is_header) if is_candidate else None


def _keys(columns: list[str]) -> list[str]:
    """A colleague's tool may have turned "your_name" into "YourName"."""
    return [_OURS.get(key.replace("_", ""), key) for key in map(column_key, columns)]


def _is_header(columns: list[str]) -> bool:
    keys = _keys(columns)
    return {"subject_id", "object_id"} <= set(keys) and (SENTENCE in keys or AS_SENT in keys)


def _sent(record: Record) -> _Sent | None:
    try:
        statement, length, comment, others, rows = json.loads(record.get(AS_SENT, ""))
        return _Sent(list(statement), int(length), int(comment), dict(others), int(rows))
    except (ValueError, TypeError):
        return None


def _row(number: int, record: Record, mapping: Mapping | None, sent: _Sent | None, has_record: bool) -> ReturnedRow:
    verdict, comment, name = (record.get(column, "") for column in _ANSWER)
    if mapping is None:
        texts = (text for column, text in record.items() if column not in (slots.VERDICT, NAME, AS_SENT))
        return ReturnedRow(number, None, verdict.lower(), " ".join(texts), name, False, False, True)
    others = {
        column: text for column, text in record.items() if column not in (*STATEMENT, *_ANSWER, SENTENCE, AS_SENT)
    }
    if sent is None:
        # Without the hidden column, the sentence still tells the relation that was sent.
        phrase = mapping.sentence(lambda _: "").strip("“”")
        restated, own, edited = phrase not in record.get(SENTENCE, ""), [], False
    else:
        restated = sent.statement != [record.get(column, "") for column in STATEMENT]
        changed = [
            column
            for column, text in others.items()
            if sent.others.get(_short(column)) not in (_checksum(text), _checksum(text.replace(",", ".")))
        ]
        own = [column for column in changed if column not in _SENT_TEXTS and _short(column) not in sent.others]
        edited = not restated and len(changed) > len(own)
        if _checksum(start := _plain(comment)[: sent.comment_length]) == sent.comment:
            comment = added_to(start, comment)
    comment = "; ".join(filter(None, [comment, *(f"{column}: {others[column]}" for column in own)]))
    return ReturnedRow(number, mapping, verdict.lower(), comment, name, restated, edited, has_record)


def added_to(sent: str, comment: str) -> str:
    """What a colleague wrote after the comment that was sent. A reply that merely starts alike stays whole."""
    sent, rest = _plain(sent), _plain(comment).removeprefix(_plain(sent))
    if not sent or rest == _plain(comment):
        return comment
    on_a_new_line = _plain(comment.partition("\n")[0]) == sent
    is_set_off = on_a_new_line or re.match(r"\s*([;|]|$)", rest) or (sent[-1] in ".!?" and rest[0] == " ")
    is_repeated = len(sent.split()) >= _WORDS_NOT_BY_CHANCE and not rest[:1].isalnum()
    return rest.lstrip(";.,:| ") if is_set_off or is_repeated else comment


def _plain(text: str) -> str:
    return " ".join(re.sub("[\x00-\x1f]", " ", text).split())


def _checksum(text: str) -> int:
    """Of the text as a spreadsheet keeps it, which respells numbers and trims."""
    text = f"{float(text):.9g}" if slots.NUMBER.fullmatch(text) else _plain(text)
    return zlib.crc32(text.encode(errors="replace")) & 0xFFFFFF


@lru_cache
def _short(column: str) -> str:
    return format(_checksum(column_key(column)) & 0xFFFF, "x")
