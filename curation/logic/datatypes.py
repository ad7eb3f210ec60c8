"""Data ranges, as far as it takes to tell that some share no value, or that one lies within another.

Only OWL 2's own datatypes are known. Any other, `xsd:date` included, clashes with nothing.
"""

import re
from collections.abc import Iterable
from datetime import datetime
from fractions import Fraction
from functools import lru_cache
from math import ceil, floor, inf
from typing import NamedTuple

import numpy as np

from curation.model.axioms import Node, Tree
from curation.model.vocabulary import OWL, RDF, XSD

Number = Fraction | float

_INTEGER_BOUNDS: dict[str, tuple[Number, Number]] = {
    "integer": (-inf, inf),
    "nonNegativeInteger": (0, inf),
    "positiveInteger": (1, inf),
    "nonPositiveInteger": (-inf, 0),
    "negativeInteger": (-inf, -1),
}
for _name, _bits in {"Long": 64, "Int": 32, "Short": 16, "Byte": 8}.items():
    _INTEGER_BOUNDS[_name.lower()] = (-(2 ** (_bits - 1)), 2 ** (_bits - 1) - 1)
    _INTEGER_BOUNDS["unsigned" + _name] = (0, 2**_bits - 1)

_LETTER = "A-Z_a-z\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d\u2070-\u218f\u2c00-\u2fef"
_LETTER += "\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff"
_INNER = _LETTER + r"\-.0-9" + "\xb7\u0300-\u036f\u203f\u2040"
_TEXTS = {
    "string": r"(?s).*",
    "normalizedString": r"[^\t\n\r]*",
    "token": r"([^ \t\n\r]+( [^ \t\n\r]+)*)?",
    "NMTOKEN": f"[:{_INNER}]+",
    "Name": f"[:{_LETTER}][:{_INNER}]*",
    "NCName": f"[{_LETTER}][{_INNER}]*",
    "language": r"[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*",
}
FAMILIES = {
    "number": [OWL + "real", OWL + "rational", XSD + "decimal", XSD + "integer"],
    "text": [RDF + "PlainLiteral", *(XSD + name for name in _TEXTS)],
    "time": [XSD + "dateTime", XSD + "dateTimeStamp"],
    "xml": [RDF + "XMLLiteral"],
    **{name: [XSD + name] for name in ("boolean", "float", "double", "anyURI", "hexBinary", "base64Binary")},
}
"""The families, which share no value. Within one, each datatype holds the next."""
_WHOLE = 3


class Value(NamedTuple):
    family: str
    depth: int
    """The place in its family of the narrowest datatype that holds it."""
    content: Fraction | str


class DataRange(NamedTuple):
    """A set that holds at least the values of the range that it stands for, and no others if it `is_exact`."""

    family: str | None
    depth: int = 0
    low: Number = -inf
    high: Number = inf
    values: frozenset[Value] | None = None
    is_exact: bool = True

    def admits(self, value: Value) -> bool:
        within = isinstance(value.content, str) or self.low <= value.content <= self.high
        fits = self.family is None or (self.family == value.family and self.depth <= value.depth)
        return fits and within and (self.values is None or value in self.values)

    def holds(self, other: "DataRange") -> bool:
        if not self.is_exact or other.values is not None:
            return self.is_exact and all(map(self.admits, other.values or ()))
        is_wider = self.depth <= other.depth and self.low <= other.low and other.high <= self.high
        return self.values is None and self.family == other.family and is_wider


_UNKNOWN = DataRange(None, is_exact=False)
_DATATYPES = {iri: DataRange(family, depth) for family, iris in FAMILIES.items() for depth, iri in enumerate(iris)}
_DATATYPES |= {XSD + name: DataRange("number", _WHOLE, *bounds) for name, bounds in _INTEGER_BOUNDS.items()}
_DATATYPES[RDF + "langString"] = DataRange("text", is_exact=False)


@lru_cache(maxsize=4096)
def data_range(node: Node) -> DataRange:
    if not isinstance(node, tuple):
        return _DATATYPES.get(str(node), _UNKNOWN)
    if node[0] == "DataOneOf":
        values = [_value(literal) for literal in node[1:]]
        return _UNKNOWN if None in values else DataRange(None, values=frozenset(filter(None, values)))
    return _restricted(data_range(node[1]), node[2:]) if node[0] == "DatatypeRestriction" else _UNKNOWN


def value_of(node: Node) -> Value | None:
    """The one value of a range that lists just one."""
    values = data_range(node).values or ()
    return next(iter(values)) if len(values) == 1 else None


def is_understood(node: Node, *, as_condition: bool = False) -> bool:
    """Whether every clash with it is found; as a condition, also everything that lies within it."""
    found = data_range(node)
    if isinstance(node, tuple) and node[0] == "DataOneOf" and len(node) == 2:
        return found.is_exact or node[1][2] not in _DATATYPES
    is_finite = found.values is not None or found.family == "boolean" or found.high - found.low < inf
    return not as_condition or not is_finite if found.is_exact else not isinstance(node, tuple)


def share_no_value(ranges: Iterable[DataRange]) -> bool:
    listed = list(ranges)
    for one in listed:
        if one.values is not None:
            return not any(all(other.admits(value) for other in listed) for value in one.values)
    low, high = max(one.low for one in listed), min(one.high for one in listed)
    if high - low < inf and max(one.depth for one in listed) == _WHOLE:
        low, high = ceil(low), floor(high)
    return len({one.family for one in listed} - {None}) > 1 or low > high


def _restricted(base: DataRange, facets: Tree) -> DataRange:
    low, high, is_exact = base.low, base.high, base.is_exact
    for _, facet, literal in facets:
        value, name = _value(literal), facet.removeprefix(XSD)
        if base.family != "number" or value is None or isinstance(value.content, str) or "clusive" not in name:
            is_exact = False
            continue
        bound, is_open = value.content, name.endswith("Exclusive")
        is_exact &= base.depth == _WHOLE or not is_open
        if name.startswith("min"):
            low = max(low, bound if base.depth < _WHOLE else floor(bound) + 1 if is_open else ceil(bound))
        else:
            high = min(high, bound if base.depth < _WHOLE else ceil(bound) - 1 if is_open else floor(bound))
    return DataRange(base.family, base.depth, low, high, None, is_exact)


def _value(literal: Tree) -> Value | None:
    """The value, where its spelling settles which one it is."""
    _, text, datatype, language = literal
    if datatype == RDF + "PlainLiteral" and not language and "@" in text:
        text, _, language = text.rpartition("@")
    if language:
        return Value("text", 0, f"{text}@{language.lower()}")
    family = data_range(datatype or XSD + "string").family
    try:
        return _parsed(family, text if family == "text" else text.strip()) if family else None
    except (ValueError, ZeroDivisionError):
        return None


def _parsed(family: str, text: str) -> Value | None:
    match family:
        case "text":
            return Value(family, sum(bool(re.fullmatch(form, text)) for form in _TEXTS.values()), text)
        case "number" if re.fullmatch(r"[-+.\d/]{1,300}", text):
            number = Fraction(text)
            is_decimal = 10 ** number.denominator.bit_length() % number.denominator == 0
            return Value(family, 1 + is_decimal + (number.denominator == 1), number)
        case "time" if not re.search(r"\.\d{7}", text):
            time = datetime.fromisoformat(text)
            return Value(family, time.tzinfo is not None, time.isoformat())
        case "boolean":
            return Value(family, 0, str(text.lower() in ("true", "1")))
        case "float" | "double":
            with np.errstate(over="ignore"):
                return Value(family, 0, str(np.float32(text) if family == "float" else float(text)))
        case "hexBinary" | "base64Binary":
            return Value(family, 0, text.lower() if family == "hexBinary" else "".join(text.split()))
    return Value(family, 0, text) if family in ("anyURI", "xml") else None
