"""SSSOM as JSON, with its prefixes in `curie_map` or in a JSON-LD context."""

import json
from typing import Any, BinaryIO

from curation.formats.io.nesting import shallow_text
from curation.formats.io.streams import Source
from curation.formats.mappings import header, slots
from curation.formats.mappings.incoming import AlignmentReader, Incoming
from curation.formats.mappings.outgoing import AlignmentWriter, plain_parts, sssom_table
from curation.formats.mappings.prefixes import is_iri
from curation.formats.mappings.report import Fault, Report
from curation.formats.mappings.slots import Table
from curation.formats.rdf.syntaxes import JSON_LD, syntax_of
from curation.formats.registry import Fit, register
from curation.model.alignment import Alignment
from curation.model.errors import ReadError


def read(source: Source, report: Report) -> Incoming:
    report.unit = "mapping"
    try:
        document = json.loads("".join(shallow_text(source)), parse_float=str, parse_int=str, parse_constant=_constant)
    except (json.JSONDecodeError, RecursionError) as error:
        raise ReadError(f"{source.name} is cut off, or is not valid JSON: {error}.") from None
    if isinstance(document, list):
        document = {"mappings": document}
    if not isinstance(document, dict) or not isinstance(rows := document.pop("mappings", None), list):
        raise ReadError(f"{source.name} is JSON, but no SSSOM: it has no list of “mappings”.")
    context = document.pop("@context", None)
    document.pop("@type", None)
    table = header.table_with(plain_parts(document), report)
    table.prefixes = _prefixes(context) | table.prefixes
    numbers = []
    for number, row in enumerate(rows, 1):
        if isinstance(row, dict):
            numbers.append(number)
            table.records.append({name: text for name, value in row.items() if name and (text := _text(value))})
        else:
            report.faults.append(Fault(number, "", "it is no JSON object"))
    return Incoming(table, numbers)


def write(alignment: Alignment, file: BinaryIO) -> Table:
    table = sssom_table(alignment)
    columns = table.columns
    rows = [{name: _value(name, record[name]) for name in columns if name in record} for record in table.records]
    # The context repeats the prefixes for readers that look only there.
    document = {**header.ordered(table), "@context": dict(sorted(table.prefixes.items())), "mappings": rows}
    file.write((json.dumps(document, indent=2, ensure_ascii=False) + "\n").encode(errors="replace"))
    return table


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


register(
    AlignmentReader("SSSOM JSON", lambda source: Fit.SYNTAX if syntax_of(source) == JSON_LD else Fit.NONE, read),
    AlignmentWriter("sssom-json", ".json", write),
)
