"""The model's values as the JSON that a workspace file holds. Every name here is part of its format."""

import json
from numbers import Real
from typing import Any

import msgspec
from msgspec.structs import astuple

from curation.model import Axiom, Evidence, Mapping
from curation.model.axioms import as_tree
from curation.repairs import Plan

Record = dict[str, Any]


class Support(msgspec.Struct, frozen=True, omit_defaults=True):
    """The fields of a mapping that follow its confidence. Most proposals share them with many others."""

    evidence: tuple[Evidence, ...] = ()
    predicate: str | None = None
    negated: bool = False
    columns: tuple[tuple[str, str], ...] = ()


def as_json(value: object) -> str:
    return msgspec.json.encode(
        value, enc_hook=lambda other: float(other) if isinstance(other, Real) else str(other)
    ).decode()


def support_of(mapping: Mapping) -> Support:
    return Support(mapping.evidence, mapping.predicate, mapping.negated, mapping.columns)


def mapping_record(mapping: Mapping) -> Record:
    """All but the two terms."""
    confidence = {} if mapping.confidence is None else {"confidence": float(mapping.confidence)}
    return {"relation": mapping.relation.value, **confidence, **msgspec.json.decode(as_json(support_of(mapping)))}


def mapping_from(pair: tuple[str, str], record: Record) -> Mapping:
    return Mapping(*pair, record["relation"], record.get("confidence"), *astuple(msgspec.convert(record, Support)))


def axiom_text(axiom: Axiom) -> str:
    return as_json(axiom.tree)


def axiom_from(text: str) -> Axiom:
    return Axiom(as_tree(json.loads(text)))


def edits_record(plan: Plan) -> Record:
    """What a plan does, by which a later run knows it again."""
    return {
        "directions": sorted(map(list, plan.directions)),
        "axioms": sorted(map(axiom_text, plan.dropped_axioms)),
        "added": sorted([*mapping.pair, mapping.relation.value] for mapping in plan.added),
    }
