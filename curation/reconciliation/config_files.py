"""A `ReconciliationConfig` from JSON: with its own fields, or as the paper's tool, tcn3r, writes it."""

import os
from collections.abc import Collection, Mapping
from dataclasses import MISSING, fields
from difflib import get_close_matches
from typing import Any

from curation.formats.io.nesting import read_json
from curation.formats.io.streams import open_source
from curation.model.errors import UsageError
from curation.reconciliation.config import PREDICATES, Dimension, ReconciliationConfig

_THEIR_ORDERS = {"SetInclusion": "inclusion", "Individuals": "links", "Annotations": "classes"}
_THEIR_FIELDS = {
    "ind-types": "member_types",
    "rel2ind-predicates": "components",
    "ind2dep-predicates": "dependencies",
}
_THEIR_FIELDS_BY_ORDER = {
    "inclusion": {},
    "links": {"ind-leq-predicates": "upward", "ind-geq-predicates": "downward"},
    "classes": {
        "ann-base-uris": "class_namespaces",
        "ind2ann-predicates": "class_predicates",
        "ann-leq-predicates": "upward",
        "ann-geq-predicates": "downward",
    },
}
_THEIR_OUTPUTS = dict(
    zip(
        (f"output-pred-{name}" for name in ("equal", "equiv", "leq", "geq", "comparable", "dependency-related")),
        PREDICATES,
        strict=True,
    )
)
# These say how that tool talks to its server. The standard protocol needs none of them but the graph.
_THEIR_SERVER = (
    "server-address",
    "timeout",
    "url-default-graph-attribute",
    "url-default-graph-value",
    "url-json-conf-attribute",
    "url-json-conf-value",
    "url-query-attribute",
)


def read_config(given: ReconciliationConfig | Mapping[str, Any] | str | os.PathLike[str]) -> ReconciliationConfig:
    """A configuration from a path, a URL or JSON that is already parsed."""
    if isinstance(given, ReconciliationConfig):
        return given
    if isinstance(given, Mapping):
        return _from_data(given)
    source = open_source(given)
    try:
        return _from_data(read_json(source, object_pairs_hook=_each_once))
    except UsageError as error:
        raise UsageError(f"{source.name}: {error}") from None


def _from_data(data: object) -> ReconciliationConfig:
    settings = _object(data, "A configuration")
    listed = settings.get("dimensions")
    if isinstance(listed, Mapping):
        listed = [{"name": name, **_object(own, f"Dimension {name!r}")} for name, own in listed.items()]
    if not isinstance(listed, list | tuple):
        raise UsageError('A configuration needs "dimensions": the settings of each, by its name.')
    dimensions = [_object(own, "Each dimension") for own in listed]
    if "relation-types" in settings or any("rel2ind-predicates" in own for own in dimensions):
        settings, dimensions = _translated(settings), [_translated_dimension(own) for own in dimensions]
    made = tuple(Dimension(**_fitting(own, Dimension, f"Dimension {own.get('name')!r}")) for own in dimensions)
    return ReconciliationConfig(**_fitting(settings | {"dimensions": made}, ReconciliationConfig, "The configuration"))


def _translated(theirs: dict[str, Any]) -> dict[str, Any]:
    if not theirs.get("relation-types"):
        raise UsageError('The configuration needs "relation-types": the classes whose instances are the relations.')
    ours = {key: value for key, value in theirs.items() if key not in (*_THEIR_SERVER, *_THEIR_OUTPUTS)}
    ours["relation_types"] = ours.pop("relation-types")
    ours["predicates"] = {kind: theirs[key] for key, kind in _THEIR_OUTPUTS.items() if key in theirs}
    if theirs.get("server-address") and theirs.get("url-default-graph-value"):
        ours["default_graphs"] = {str(theirs["server-address"]): theirs["url-default-graph-value"]}
    return ours


def _translated_dimension(theirs: dict[str, Any]) -> dict[str, Any]:
    where = f"Dimension {theirs.get('name')!r}"
    by_order = [key for keys in _THEIR_FIELDS_BY_ORDER.values() for key in keys]
    _check_keys(theirs, ["name", "preorder", *_THEIR_FIELDS, *by_order], where)
    order = _THEIR_ORDERS.get(str(theirs.get("preorder")))
    if order is None:
        raise UsageError(f"{where}: the preorder is {theirs.get('preorder')!r}; use {', '.join(_THEIR_ORDERS)}.")
    names = {"name": "name"} | _THEIR_FIELDS | _THEIR_FIELDS_BY_ORDER[order]
    return {"order": order} | {ours: theirs[key] for key, ours in names.items() if key in theirs}


def _fitting(settings: dict[str, Any], kind: type[ReconciliationConfig | Dimension], where: str) -> dict[str, Any]:
    _check_keys(settings, [field.name for field in fields(kind)], where)
    for field in fields(kind):
        if field.name not in settings and field.default is MISSING and field.default_factory is MISSING:
            raise UsageError(f"{where} lacks {field.name!r}.")
    return settings


def _check_keys(settings: dict[str, Any], known: Collection[str], where: str) -> None:
    for key in settings:
        if key not in known:
            close = get_close_matches(str(key), known, n=1)
            hint = f"Is it {close[0]!r}?" if close else f"The settings are {', '.join(known)}."
            raise UsageError(f"{where} has an unknown setting, {key!r}. {hint}")


def _object(data: object, what: str) -> dict[str, Any]:
    if not isinstance(data, Mapping):
        raise UsageError(f"{what} must be a JSON object, in braces.")
    return dict(data)


def _each_once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise UsageError(f"{key!r} stands twice in one object.")
        found[key] = value
    return found
