"""Class expressions, data ranges and lists, put together again from their triples."""

from collections import defaultdict
from typing import Any

from curation.formats.owl.collector import Collector
from curation.formats.owl.statements import is_built_in_datatype, joined
from curation.formats.owl.tokens import Unreadable, number
from curation.model.axioms import Tree
from curation.model.columns import Kind
from curation.model.vocabulary import OWL, RDF, RDFS, THING, XSD

# A node is an IRI, a literal's tree, or the number of a blank node.
BOOLEANS = {"intersectionOf": "IntersectionOf", "unionOf": "UnionOf", "oneOf": "OneOf", "complementOf": "ComplementOf"}
_CARDINALITIES = {
    "minCardinality": "Min",
    "maxCardinality": "Max",
    "cardinality": "Exact",
    "minQualifiedCardinality": "Min",
    "maxQualifiedCardinality": "Max",
    "qualifiedCardinality": "Exact",
}
_QUANTIFIERS = {"someValuesFrom": "SomeValuesFrom", "allValuesFrom": "AllValuesFrom"}
_RESTRICTIONS = (*_QUANTIFIERS, "hasValue", "hasSelf", *_CARDINALITIES)
_OTHER_PARTS = (
    "onProperty onClass onDataRange onDatatype withRestrictions datatypeComplementOf members distinctMembers "
    "sourceIndividual assertionProperty targetIndividual targetValue"
)
_FACETS = (
    "minInclusive minExclusive maxInclusive maxExclusive length minLength maxLength pattern totalDigits fractionDigits"
)
PARTS = {
    **{OWL + name: name for name in (*BOOLEANS, *_RESTRICTIONS, *_OTHER_PARTS.split())},
    **{RDF + name: name for name in ("first", "rest")},
    **{iri: iri for iri in (*(XSD + name for name in _FACETS.split()), RDF + "langRange")},
}
"""The predicates that only build up a larger structure, each with its name in `Expressions.parts`."""
_DATA_PROPERTY, _OBJECT_PROPERTY, _DATATYPE = int(Kind.DATA_PROPERTY), int(Kind.OBJECT_PROPERTY), int(Kind.DATATYPE)
_MOST_USES_OF_A_NODE = 100
Nodes = tuple[int, ...]
"""The blank nodes within which one lies, outermost first."""


class Incomplete(Exception):
    """The triples do not make up what their place calls for."""


class Anonymous(Exception):
    """An individual has no IRI."""


class TooDeep(Exception):
    pass


class Expressions:
    def __init__(self, collector: Collector, nesting: int) -> None:
        self.parts: defaultdict[str, dict[Any, Any]] = defaultdict(dict)
        """For each predicate of `PARTS`, and for `inverseOf`, the object by the subject."""
        self._collector, self._nesting = collector, nesting
        self._restrictions: list[tuple[str, dict[Any, Any]]] = []
        self._steps_left = 0

    def close(self) -> None:
        """Call once all triples are in."""
        self._restrictions = [(name, self.parts[name]) for name in _RESTRICTIONS if self.parts[name]]
        # Blank nodes that share their parts can stand for a tree of exponential size.
        self._steps_left = 100_000 + _MOST_USES_OF_A_NODE * sum(map(len, self.parts.values()))

    def items(self, node: Any) -> list[Any]:
        first, rest = self.parts["first"], self.parts["rest"]
        found: list[Any] = []
        while node != RDF + "nil":
            if node not in first or node not in rest or len(found) > len(first):
                raise Incomplete
            found.append(first[node])
            node = rest[node]
        self._step(len(found))
        return found

    def individual(self, node: Any) -> Any:
        if isinstance(node, int):
            raise Anonymous
        return node

    def property(self, node: Any) -> Any:
        if not isinstance(node, int):
            return node
        inverted = self.parts["inverseOf"].get(node)
        if not isinstance(inverted, str):
            raise Incomplete
        return ("ObjectInverseOf", inverted)

    def is_data_property(self, node: Any) -> bool:
        return isinstance(node, str) and (
            self._collector.builder.kind_of(node) & (_DATA_PROPERTY | _OBJECT_PROPERTY) == _DATA_PROPERTY
            or node in (OWL + "topDataProperty", OWL + "bottomDataProperty")
        )

    def is_data(self, node: Any, within: Nodes = ()) -> bool:
        """Whether the node is a literal or a data range."""
        if isinstance(node, str):
            return is_built_in_datatype(node) or bool(self._collector.builder.kind_of(node) & _DATATYPE)
        if not isinstance(node, int):
            return isinstance(node, tuple)
        within = self._entered(node, within)
        parts = self.parts
        if node in parts["onDatatype"] or node in parts["datatypeComplementOf"]:
            return True
        listed = next((parts[name][node] for name in BOOLEANS if node in parts[name]), None)
        return listed is not None and self.is_data(parts["first"].get(listed), within)

    def expression(self, node: Any, sort: str = "Object", within: Nodes = ()) -> Any:
        """A class expression, or for the sort "Data" a data range."""
        if not isinstance(node, int):
            return node
        within = self._entered(node, within)
        parts = self.parts
        if node in parts["onProperty"]:
            return self.restriction(node, within)
        for name in ("intersectionOf", "unionOf"):
            if node in parts[name]:
                operands = [self.expression(item, sort, within) for item in self.items(parts[name][node])]
                return joined(sort + BOOLEANS[name], operands)
        for name in ("complementOf", "datatypeComplementOf"):
            if node in parts[name]:
                return (sort + "ComplementOf", self.expression(parts[name][node], sort, within))
        if node in parts["oneOf"]:
            return (sort + "OneOf", *dict.fromkeys(map(self.individual, self.items(parts["oneOf"][node]))))
        if node in parts["onDatatype"]:
            facets = [
                ("Facet", facet, values[item])
                for item in self.items(parts["withRestrictions"].get(node))
                for facet, values in parts.items()
                if ":" in facet and isinstance(values.get(item), tuple)
            ]
            return ("DatatypeRestriction", self.individual(parts["onDatatype"][node]), *sorted(facets))
        raise Incomplete

    def restriction(self, node: Any, within: Nodes = ()) -> Any:
        role = self.property(self.parts["onProperty"][node])
        found = [
            self._restricted(node, role, name, table[node], within)
            for name, table in self._restrictions
            if node in table
        ]
        return joined("ObjectIntersectionOf", found)

    def _restricted(self, node: Any, role: Any, name: str, value: Any, within: Nodes) -> Tree:
        if name == "hasSelf":
            return ("ObjectHasSelf", role)
        if name == "hasValue":
            return ("DataHasValue" if isinstance(value, tuple) else "ObjectHasValue", role, self.individual(value))
        filler = value if name in _QUANTIFIERS else self.parts["onClass"].get(node, self.parts["onDataRange"].get(node))
        sort = "Data" if self.is_data(filler) or (self.is_data_property(role) and filler != THING) else "Object"
        if name in _QUANTIFIERS:
            return (sort + _QUANTIFIERS[name], role, self.expression(filler, sort, within))
        if not isinstance(value, tuple):
            raise Incomplete
        anything = THING if sort == "Object" else RDFS + "Literal"
        qualified = anything if filler is None else self.expression(filler, sort, within)
        try:
            return (f"{sort}{_CARDINALITIES[name]}Cardinality", number(value[1]), role, qualified)
        except Unreadable:
            raise Incomplete from None

    def _entered(self, node: int, within: Nodes) -> Nodes:
        if node in within:
            raise Incomplete
        if len(within) > self._nesting:
            raise TooDeep
        self._step(1)
        return (*within, node)

    def _step(self, steps: int) -> None:
        self._steps_left -= steps
        if self._steps_left < 0:
            raise TooDeep
