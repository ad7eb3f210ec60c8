"""The class expressions, data ranges and literals of Manchester syntax, read by recursive descent."""

import re
from collections.abc import Callable
from typing import Any

from curation.formats.io.streams import Source
from curation.formats.owl.collector import literal
from curation.formats.owl.statements import is_built_in_datatype
from curation.formats.owl.tokens import STRING, Names, Unreadable, number, tokens
from curation.model.axioms import Tree
from curation.model.vocabulary import RDF, XSD

_WORD = r"""[^\s()\[\]{},<>"]++"""
_IRI = r"<(?![=\d-])[^<>\n]*+(?<![\s,])>"
_TOKEN = re.compile(
    rf"(?P<skip>\#[^\n]*+)|(?P<keyword>[A-Z][A-Za-z]++:(?![\w%]))|(?P<name>{_IRI}|{_WORD})"
    rf"|(?P<literal>{STRING}(?:@[\w-]++|\^\^(?:{_IRI}|{_WORD}))?)|(?P<sign>[<>]=|\S)",
    re.DOTALL,
)
_NUMERAL = re.compile(
    r"[+-]?(?:(?P<integer>[0-9]+)|(?P<decimal>[0-9]*\.[0-9]+)|(?P<float>[0-9]*\.?[0-9]+([eE][+-]?[0-9]+)?[fF]))"
)
_QUANTIFIERS = {"some": "SomeValuesFrom", "only": "AllValuesFrom"}
_BOUNDS = {"min": "MinCardinality", "max": "MaxCardinality", "exactly": "ExactCardinality"}
_RESTRICTIONS = {*_QUANTIFIERS, *_BOUNDS, "value", "Self"}
_FACETS = {
    **{
        sign: XSD + name
        for sign, name in {">=": "minInclusive", ">": "minExclusive", "<=": "maxInclusive", "<": "maxExclusive"}.items()
    },
    **{name: XSD + name for name in ("length", "minLength", "maxLength", "pattern", "totalDigits", "fractionDigits")},
    "langRange": RDF + "langRange",
}


class ExpressionParser:
    """Looks at one token, as `line`, `kind` and `text`. The kind is "" at the end of the file."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.names = Names(source)
        self.declared: dict[str, set[str]] = {"DataProperty:": set(), "Datatype:": set()}
        self._tokens = tokens(source, _TOKEN, unmarked_end=True)
        self._next = next(self._tokens, (1, "", ""))
        self.line, self.kind, self.text = 1, "", ""
        self.take()

    def take(self) -> str:
        taken = self.text
        self.line, self.kind, self.text = self._next
        self._next = next(self._tokens, (self.line, "", ""))
        return taken

    def accept(self, *texts: str) -> bool:
        return self.text in texts and bool(self.take())

    def expect(self, text: str) -> None:
        if not self.accept(text):
            raise self.unexpected(f"“{text}”")

    def unexpected(self, wanted: str) -> Unreadable:
        found = f"“{self.text[:40]}”" if self.kind else "the end of the file, which may be cut off"
        return Unreadable(f"{wanted} was expected on line {self.line}, not {found}")

    def listed(self, read: Callable[[], Any], *separators: str) -> list[Any]:
        items = [read()]
        while self.accept(*separators or ","):
            items.append(read())
        return items

    def name(self) -> str:
        if self.kind != "name":
            raise self.unexpected("a name")
        return self.names.iri(self.take())

    def value(self) -> Any:
        """A literal, or else a name."""
        if self.kind == "literal":
            return self.names.literal(self.take())
        if numeral := _NUMERAL.fullmatch(self.text):
            return literal(self.take().rstrip("fF"), f"{XSD}{numeral.lastgroup}")
        if self.text in ("true", "false"):
            return literal(self.take(), XSD + "boolean")
        return self.name()

    def property(self) -> Any:
        if not self.accept("inverse"):
            return self.name()
        bracketed = self.accept("(")
        inverted = self.name()
        if bracketed:
            self.expect(")")
        return ("ObjectInverseOf", inverted)

    def sort_of(self, *properties: Any) -> str:
        return "Data" if not self.declared["DataProperty:"].isdisjoint(properties) else "Object"

    def expression(self, sort: str = "Object", depth: int = 0) -> Any:
        alternatives: list[Any] = []
        while not alternatives or self.accept("or"):
            parts = [self._primary(sort, depth)]
            while self.accept("and", "that"):
                parts.append(self._primary(sort, depth))
            alternatives.append(parts[0] if len(parts) == 1 else (sort + "IntersectionOf", *parts))
        return alternatives[0] if len(alternatives) == 1 else (sort + "UnionOf", *alternatives)

    def check_depth(self, depth: int) -> None:
        if depth > self.source.limits.nesting:
            raise self.source.limits.refusal(self.source.name, "nesting")

    def _primary(self, sort: str, depth: int) -> Any:
        self.check_depth(depth)
        if self.accept("not"):
            return (sort + "ComplementOf", self._primary(sort, depth + 1))
        if self.accept("("):
            inner = self.expression(sort, depth + 1)
            self.expect(")")
            return inner
        if self.accept("{"):
            members = self.listed(self.value)
            self.expect("}")
            return (sort + "OneOf", *members)
        if self.text == "inverse" or self._next[2] in _RESTRICTIONS:
            return self._restriction(self.property(), depth + 1)
        if sort == "Data" and self.text in ("integer", "decimal", "float", "string"):
            named = XSD + self.take()
        else:
            named = self.name()
        if not self.accept("["):
            return named
        facets = self.listed(self._facet)
        self.expect("]")
        return ("DatatypeRestriction", named, *facets)

    def _restriction(self, role: Any, depth: int) -> Tree:
        if self.text not in _RESTRICTIONS:
            raise self.unexpected("a word such as “some”")
        word = self.take()
        if word == "Self" or (word == "some" and self.accept("Self")):
            return ("ObjectHasSelf", role)
        if word == "value":
            value = self.value()
            return ("DataHasValue" if isinstance(value, tuple) else "ObjectHasValue", role, value)
        bound = number(self.take()) if word in _BOUNDS else None
        filled = self.text in ("(", "{") or (self.kind == "name" and self.text not in ("and", "or", "that"))
        sort = "Data" if filled and self._at_data_range() else self.sort_of(role)
        if bound is None:
            return (sort + _QUANTIFIERS[word], role, self._primary(sort, depth))
        return (sort + _BOUNDS[word], bound, role, *([self._primary(sort, depth)] if filled else []))

    def _at_data_range(self) -> bool:
        _, kind, text = self._next if self.text in ("(", "{", "not") else (0, self.kind, self.text)
        if kind == "literal" or _NUMERAL.fullmatch(text):
            return True
        if kind != "name" or not (":" in text or text.startswith("<")):
            return False
        iri = self.names.iri(text)
        return is_built_in_datatype(iri) or iri in self.declared["Datatype:"]

    def _facet(self) -> Tree:
        facet = _FACETS[self.take()] if self.text in _FACETS else self.name()
        return ("Facet", facet, self.value())
