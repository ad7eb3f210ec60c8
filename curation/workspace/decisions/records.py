"""The model's values as the plain data that a workspace file holds.

Every name here is part of the file's format (docs/formats.md). They are spelled out, not taken from the
classes, so that a change to a class cannot change what is stored.
"""

import base64
import json
import zlib
from collections.abc import Iterable
from typing import Any

from curation.formats.mappings.slots import Spelled
from curation.model import Axiom, Evidence, Mapping, Relation
from curation.model.axioms import as_tree
from curation.model.evidence import Link, Pattern
from curation.model.mapping_file import Fault, MappingFile
from curation.repairs import Plan

Record = dict[str, Any]
Support = tuple[tuple[Evidence, ...], str | None, bool, tuple[tuple[str, str], ...]]
"""The fields of a mapping that follow its confidence: evidence, predicate, negated and columns."""


def as_json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"), default=str)


def support_of(mapping: Mapping) -> Support:
    return mapping.evidence, mapping.predicate, mapping.negated, mapping.columns


def support_record(support: Support) -> Record:
    evidence, predicate, negated, columns = support
    record = {
        "evidence": list(map(_evidence_record, evidence)),
        "predicate": predicate,
        "negated": negated,
        "columns": list(map(list, columns)),
    }
    return {name: value for name, value in record.items() if value}


def support_from(record: Record) -> Support:
    evidence, columns = map(_evidence_from, record.get("evidence", ())), map(tuple, record.get("columns", ()))
    return tuple(evidence), record.get("predicate"), record.get("negated", False), tuple(columns)


def spelling_of(confidence: float | None) -> str | None:
    """How a file wrote the number, which an export writes the same way."""
    return confidence.text if isinstance(confidence, Spelled) else None


def spelled(confidence: float, spelling: str) -> float:
    number = Spelled(confidence)
    number.text = spelling
    return number


def mapping_record(mapping: Mapping) -> Record:
    """All but the two terms."""
    confidence = {} if mapping.confidence is None else {"confidence": float(mapping.confidence)}
    return {"relation": mapping.relation.value} | confidence | support_record(support_of(mapping))


def mapping_from(pair: tuple[str, str], record: Record) -> Mapping:
    evidence, predicate, negated, columns = support_from(record)
    return Mapping(*pair, Relation(record["relation"]), record.get("confidence"), evidence, predicate, negated, columns)


def file_record(file: MappingFile) -> Record:
    return {
        "name": file.name,
        "content": _packed(file.content),
        "companion": _packed(file.companion),
        "curated": file.curated,
        "published": file.published,
        "location": file.location,
        "unit": file.unit,
        "prefixes": file.prefixes,
        "turned": sorted(file.turned),
        "version": file.version,
        "gist": file.gist,
        "faults": list(map(list, file.faults)),
    } | ({"accompanied": True} if file.accompanied else {})


def file_from(record: Record) -> MappingFile:
    return MappingFile(
        record["name"],
        _unpacked(record["content"]),
        _unpacked(record["companion"]),
        curated=record["curated"],
        published=record["published"],
        location=record["location"],
        unit=record["unit"],
        prefixes=record["prefixes"],
        turned=frozenset(record["turned"]),
        version=record["version"],
        gist=record["gist"],
        faults=tuple(Fault(*fault) for fault in record["faults"]),
        accompanied=record.get("accompanied", False),
    )


def _packed(content: bytes) -> str:
    return base64.b64encode(zlib.compress(content)).decode()


def _unpacked(text: str) -> bytes:
    try:
        return zlib.decompress(base64.b64decode(text))
    except zlib.error as error:
        raise ValueError("the copy of a mapping set is damaged") from error


def axiom_text(axiom: Axiom) -> str:
    return as_json(axiom.tree)


def axiom_from(text: str) -> Axiom:
    return Axiom(as_tree(json.loads(text)))


def edits_record(plan: Plan) -> Record:
    """What a plan does, by which a later run knows it again."""
    return {
        "directions": _sorted_lists(plan.directions),
        "axioms": sorted(map(axiom_text, plan.dropped_axioms)),
        "added": _sorted_lists((*mapping.pair, mapping.relation.value) for mapping in plan.added),
    }


def _sorted_lists(rows: Iterable[tuple[str, ...]]) -> list[list[str]]:
    return sorted(map(list, rows))


def _evidence_record(one: Evidence) -> list[object]:
    patterns = [[each.shape, list(map(_link_record, each.links)), float(each.score)] for each in one.patterns]
    return [one.matcher, one.text, None if one.score is None else float(one.score), one.justification, patterns]


def _link_record(link: Link) -> list[object]:
    return [link.subject, link.object, link.relation, float(link.score), list(link.sources)]


def _evidence_from(record: list[Any]) -> Evidence:
    matcher, text, score, justification, patterns = record
    return Evidence(matcher, text, score, justification, tuple(map(_pattern_from, patterns)) if patterns else ())


def _pattern_from(record: list[Any]) -> Pattern:
    shape, links, score = record
    return Pattern(shape, tuple(Link(link[0], link[1], link[2], link[3], tuple(link[4])) for link in links), score)
