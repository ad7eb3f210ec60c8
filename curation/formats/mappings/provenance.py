"""Whose statements a file's rows are, and whether they have changed since they were read."""

import hashlib
from collections.abc import Iterable, Sequence
from typing import Any

from curation.model.mapping import Mapping

_PUBLISHERS = frozenset({"creator_id", "creator_label", "mapping_provider"})
_SIGNS_OF_A_TOOL = frozenset({"mapping_tool", "mapping_tool_id", "mapping_justification", "similarity_score"})


def names_a_publisher(metadata: dict[str, Any]) -> bool:
    return not _PUBLISHERS.isdisjoint(metadata)


def is_curated(mappings: Sequence[Mapping], metadata: dict[str, Any], *, sssom: bool) -> bool:
    """The rule of docs/mapping-sets.md. An unspecified justification is not among a mapping's columns."""
    if any(mapping._stance for mapping in mappings):
        return True
    if not sssom or "mapping_tool" in metadata or "mapping_tool_id" in metadata:
        return False
    return names_a_publisher(metadata) or not all(map(_is_computed, mappings))


def content_hash(mappings: Iterable[Mapping]) -> str:
    """The same for the same rows, in any order."""
    rows = (
        ascii((*one.pair, one.relation.value, one.predicate, one.negated, one.weight, sorted(one.columns)))
        for one in mappings
    )
    return hashlib.sha256("\n".join(sorted(rows)).encode()).hexdigest()[:16]


def _is_computed(mapping: Mapping) -> bool:
    scored = mapping.confidence is not None or bool(mapping.evidence)
    return scored or any(name in _SIGNS_OF_A_TOOL for name, _ in mapping.columns)
