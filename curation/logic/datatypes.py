"""Data ranges, as far as it takes to tell that two of them share no value.

Only OWL 2's own datatypes are known. Any other, `xsd:date` included, clashes with nothing.
"""

from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from typing import NamedTuple

from curation.model.axioms import Node, Tree
from curation.model.vocabulary import OWL, RDF, XSD

_ENDLESS = Decimal("Infinity")
_INTEGER_BOUNDS: dict[str, tuple[Decimal | int, Decimal | int]] = {
    "integer": (-_ENDLESS, _ENDLESS),
    "nonNegativeInteger": (0, _ENDLESS),
    "positiveInteger": (1, _ENDLESS),
    "nonPositiveInteger": (-_ENDLESS, 0),
    "negativeInteger": (-_ENDLESS, -1),
}
for _name, _bits in {"Long": 64, "Int": 32, "Short": 16, "Byte": 8}.items():
    _INTEGER_BOUNDS[_name.lower()] = (-(2 ** (_bits - 1)), 2 ** (_bits - 1) - 1)
    _INTEGER_BOUNDS["unsigned" + _name] = (0, 2**_bits - 1)

_FAMILIES = {
    **{XSD + name: "number" for name in (*_INTEGER_BOUNDS, "decimal")},
    **{OWL + name: "number" for name in ("real", "rational")},
    **{XSD + name: "text" for name in ("string", "normalizedString", "token", "language", "Name", "NCName", "NMTOKEN")},
    **{RDF + name: "text" for name in ("PlainLiteral", "langString")},
    **{XSD + name: "time" for name in ("dateTime", "dateTimeStamp")},
    **{XSD + name: name for name in ("boolean", "float", "double", "anyURI", "hexBinary", "base64Binary")},
}

Value = tuple[str, Decimal | str]


class DataRange(NamedTuple):
    """A set that holds at least the values of the range that it stands for."""

    family: str | None
    low: Decimal | int = -_ENDLESS
    high: Decimal | int = _ENDLESS
    values: frozenset[Value] | None = None

    def admits(self, value: Value) -> bool:
        family, content = value
        within = not isinstance(content, Decimal) or self.low <= content <= self.high
        return self.family in (None, family) and within and (self.values is None or value in self.values)


def data_range(node: Node) -> DataRange:
    if not isinstance(node, tuple):
        bounds = _INTEGER_BOUNDS.get(str(node).removeprefix(XSD), (-_ENDLESS, _ENDLESS))
        return DataRange(_FAMILIES.get(str(node)), *bounds)
    if node[0] == "DataOneOf":
        values = [_value(literal) for literal in node[1:]]
        return DataRange(None, values=None if None in values else frozenset(value for value in values if value))
    if node[0] == "DatatypeRestriction":
        return _restricted(data_range(node[1]), str(node[1]).removeprefix(XSD) in _INTEGER_BOUNDS, node[2:])
    return DataRange(None)


def share_no_value(ranges: Iterable[DataRange]) -> bool:
    listed = list(ranges)
    for one in listed:
        if one.values is not None:
            return not any(all(other.admits(value) for other in listed) for value in one.values)
    families = {one.family for one in listed} - {None}
    return len(families) > 1 or max(one.low for one in listed) > min(one.high for one in listed)


def _restricted(base: DataRange, whole_numbers: bool, facets: Tree) -> DataRange:
    low, high = base.low, base.high
    for _, facet, literal in facets:
        value = _value(literal)
        if base.family != "number" or value is None or not isinstance(value[1], Decimal):
            continue
        bound, name = value[1], facet.removeprefix(XSD)
        margin = int(whole_numbers and name.endswith("Exclusive") and bound == bound.to_integral_value())
        if name in ("minInclusive", "minExclusive"):
            low = max(low, bound + margin)
        elif name in ("maxInclusive", "maxExclusive"):
            high = min(high, bound - margin)
    return DataRange(base.family, low, high)


def _value(literal: Tree) -> Value | None:
    """The value, where its spelling settles which one it is."""
    _, text, datatype, language = literal
    if language or datatype in ("", XSD + "string", RDF + "PlainLiteral"):
        return "text", f"{text}@{language.lower()}"
    family = _FAMILIES.get(datatype)
    if family == "boolean":
        return family, str(text.strip().lower() in ("true", "1"))
    try:
        return (family, Decimal(text)) if family == "number" and Decimal(text).is_finite() else None
    except InvalidOperation:
        return None
