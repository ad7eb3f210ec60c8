"""SSSOM as JSON, with its prefixes in `curie_map` or in a JSON-LD context.

sssom-py refuses JSON with any key that is no standard slot. So ours, and others that were read, travel at the end of
`other`, which the standard keeps for such pairs of key and value.
"""

import json
import re
from typing import Any, BinaryIO
from urllib.parse import quote, unquote

from curation.formats.io.nesting import read_json
from curation.formats.io.streams import Source
from curation.formats.mappings import header, slots
from curation.formats.mappings.incoming import AlignmentReader, Incoming
from curation.formats.mappings.outgoing import AlignmentWriter, plain_parts, sssom_table
from curation.formats.mappings.prefixes import is_iri
from curation.formats.mappings.report import Fault, Report
from curation.formats.mappings.slots import Table
from curation.formats.rdf.syntaxes import JSON_LD, syntax_of
from curation.formats.registry import Fit
from curation.model.alignment import Alignment
from curation.model.errors import ReadError

_MARK = "ontocurate:"
_FOLDED = re.compile(rf"(?s)(?:^|\|)({_MARK}[^\s=|]+=.*)")


def read(source: Source, report: Report) -> Incoming:
    report.unit = "mapping"
    document = read_json(source, parse_float=str, parse_int=str, parse_constant=_constant)
    if isinstance(document, list):
        document = {"mappings": document}
    if not isinstance(document, dict) or not isinstance(rows := document.pop("mappings", None), list):
        raise ReadError(f"{source.name} is JSON, but no SSSOM: it has no list of “mappings”.")
    context = document.pop("@context", None)
    document.pop("@type", None)
    table = header.table_with(plain_parts(_unfolded(document)), report)
    table.prefixes = _prefixes(context) | table.prefixes
    numbers = []
    for number, row in enumerate(rows, 1):
        if isinstance(row, dict):
            numbers.append(number)
            table.records.append(
                {name: text for name, value in _unfolded(row).items() if name and (text := _text(value))}
            )
        else:
            report.faults.append(Fault(number, "", "it is no JSON object"))
    return Incoming(table, numbers)


def write(alignment: Alignment, file: BinaryIO) -> Table:
    table = sssom_table(alignment)
    # sssom-py fails on these in a JSON header, and they say the same in each row.
    for slot in ("subject_type", "predicate_type", "object_type"):
        if table.records and isinstance(table.metadata.get(slot), str):
            kind = table.metadata.pop(slot)
            table.records[:] = [{slot: kind} | record for record in table.records]
    columns = table.columns
    records = ({name: _value(name, record[name]) for name in columns if name in record} for record in table.records)
    rows, metadata = (
        [_folded(record, slots.ROW_SLOTS) for record in records],
        _folded(header.ordered(table), slots.SET_SLOTS),
    )
    # The context repeats the prefixes for readers that look only there.
    document = {**metadata, "@context": dict(sorted(table.prefixes.items())), "mappings": rows}
    file.write((json.dumps(document, indent=2, ensure_ascii=False) + "\n").encode(errors="replace"))
    return table


def _folded(values: dict[str, Any], standard: tuple[str, ...]) -> dict[str, Any]:
    further = {name: value for name, value in values.items() if name not in standard and isinstance(value, str)}
    if not further or not isinstance(other := values.get("other", ""), str):
        return values
    pairs = slots.join_values([f"{_MARK}{quote(name, errors='replace')}={text}" for name, text in further.items()])
    kept = {name: value for name, value in values.items() if name not in further}
    return kept | {"other": f"{other}|{pairs}" if other else pairs}


def _unfolded(values: dict[str, Any]) -> dict[str, Any]:
    if not isinstance(other := values.get("other"), str) or not (found := _FOLDED.search(other)):
        return values
    pairs = (pair.removeprefix(_MARK).partition("=") for pair in slots.split_values(found[1]))
    return {unquote(name): text for name, _, text in pairs} | values | {"other": other[: found.start()]}


def _constant(name: str) -> str | None:
    """pandas writes NaN for a missing value."""
    return None if name == "NaN" else name


def _prefixes(context: Any) -> dict[str, str]:
    found = {}
    for part in context if isinstance(context, list) else [context]:
        for prefix, value in part.items() if isinstance(part, dict) else ():
            iri = value.get("@id") if isinstance(value, dict) and value.get("@prefix") else value
            if isinstance(iri, str) and is_iri(iri) and not prefix.startswith("@"):
                found[prefix] = iri
    return found


def _text(value: Any) -> str:
    if isinstance(value, list):
        return slots.join_values([_text(part) for part in value])
    return value.strip() if isinstance(value, str) else "" if value is None else json.dumps(value, ensure_ascii=False)


def _value(slot: str, text: str) -> Any:
    if slot in slots.MULTIVALUED:
        return slots.split_values(text)
    return float(text) if slot in slots.LOWEST and slots.NUMBER.fullmatch(text) else text


FORMATS = [
    AlignmentReader("SSSOM JSON", lambda source: Fit.SYNTAX if syntax_of(source) == JSON_LD else Fit.NONE, read),
    AlignmentWriter("sssom-json", ".json", write),
]
