"""What the relations are, how their components compare, and the thresholds of Rule 5."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Literal

from curation.model.errors import UsageError
from curation.model.vocabulary import OWL, PART_OF, RDF, RDFS, SKOS

Order = Literal["inclusion", "links", "classes"]

TYPE = RDF + "type"
SUBCLASS_OF = RDFS + "subClassOf"
PREDICATES = {
    "same": OWL + "sameAs",
    "equivalent": SKOS + "closeMatch",
    "more specific": SKOS + "broadMatch",
    "more general": SKOS + "narrowMatch",
    "comparable": SKOS + "relatedMatch",
    "related": SKOS + "related",
}
"""Each kind of link, strongest first, with the predicate that is written for it."""

_UPWARD = {"inclusion": (), "links": (PART_OF,), "classes": (SUBCLASS_OF,)}


@dataclass(frozen=True)
class Dimension:
    """One sort of participant, such as the drugs: its components, which Rule 5 takes together as one."""

    name: str
    components: tuple[str, ...]
    """Columns of a table, or predicates from a relation to its members. Each sub-property is a component too."""
    order: Order = "inclusion"
    """What makes a set of members more specific: being a subset, `upward` links, or its members' classes."""
    member_types: tuple[str, ...] = ()
    """Only instances of these classes are members. With none, whatever the predicates lead to is one."""
    upward: tuple[str, ...] | None = None
    """Predicates from the specific to the general. By default part-of for "links", and subclass for "classes"."""
    downward: tuple[str, ...] = ()
    """Predicates from the general to the specific, such as has-part."""
    class_predicates: tuple[str, ...] = (TYPE,)
    """For "classes": the predicates from a member to its classes."""
    class_namespaces: tuple[str, ...] = ()
    """For "classes": how the IRIs of the classes that count begin. With none, all below `member_types` count."""
    dependencies: tuple[str, ...] = ()
    """Predicates from a member to what it depends on, which Rule 5 counts in the dimension where it belongs."""
    part_of: Mapping[str, str] = field(default_factory=dict)
    """For "links" in a table: `{"Variant": "Gene"}` makes each variant a part of the genes in its row."""

    def __post_init__(self) -> None:
        _check_types(self, f"Dimension {self.name!r}: ")
        if not isinstance(self.order, str) or self.order not in _UPWARD:
            raise UsageError(f"Dimension {self.name!r}: the order is {self.order!r}; use {', '.join(_UPWARD)}.")
        if not self.components:
            raise UsageError(f"Dimension {self.name!r} has no components: name its predicates or columns.")
        if self.part_of and self.order != "links":
            raise UsageError(f'Dimension {self.name!r}: part_of needs the order "links".')
        if self.order == "inclusion" and (self.upward or self.downward):
            raise UsageError(f'Dimension {self.name!r}: upward and downward need the order "links" or "classes".')

    @property
    def upward_predicates(self) -> tuple[str, ...]:
        if self.upward is None:
            return () if self.downward else _UPWARD[self.order]
        return self.upward


@dataclass(frozen=True)
class ReconciliationConfig:
    """How to find and compare relations. With `relation_types` it describes a graph, and without them a table."""

    dimensions: tuple[Dimension, ...]
    relation_types: tuple[str, ...] = ()
    """The classes whose instances are the relations."""
    source: str | None = None
    """The predicate or column that says where a relation comes from. By default, the namespace of its IRI does."""
    min_specified: int = 3
    """Rule 5 needs this many dimensions that both relations specify."""
    min_similarity: float = 0.8
    """Rule 5 holds if each of those dimensions is at least this similar..."""
    min_comparable: int = 2
    """...or if this many of them are comparable. -1 turns this test off."""
    id_column: str | None = None
    """The column that names each row. By default, its row number does."""
    base: str = "urn:ontocurate:relation:"
    """What makes an IRI of a row's name."""
    separator: str = ";"
    """What stands between the members in a cell; "" for nothing."""
    separators: Mapping[str, str] = field(default_factory=dict)
    """The columns that have another separator."""
    predicates: Mapping[str, str] = field(default_factory=dict)
    """Other predicates to write, by kind of link."""
    default_graphs: Mapping[str, str] = field(default_factory=dict)
    """By the address of a SPARQL endpoint, the named graph to read if that endpoint is given as the graph."""

    def __post_init__(self) -> None:
        _check_types(self, "")
        if not isinstance(self.dimensions, list | tuple) or not all(isinstance(d, Dimension) for d in self.dimensions):
            raise UsageError("dimensions must be a list of Dimension objects.")
        object.__setattr__(self, "dimensions", tuple(self.dimensions))
        if not self.dimensions or len({dimension.name for dimension in self.dimensions}) < len(self.dimensions):
            raise UsageError("A configuration needs at least one dimension, and each needs a name of its own.")
        for name, least in (("min_specified", 0), ("min_comparable", -1)):
            value = getattr(self, name)
            if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
                raise UsageError(f"{name} is {value!r}; it must be a whole number, {least} or more.")
            object.__setattr__(self, name, int(value))
        share: object = self.min_similarity
        if isinstance(share, bool) or not isinstance(share, Real) or not 0 <= float(share) <= 1:
            raise UsageError(f"min_similarity is {share!r}; it must be a number from 0 to 1.")
        object.__setattr__(self, "min_similarity", float(share))
        if unknown := [kind for kind in self.predicates if kind not in PREDICATES]:
            raise UsageError(f"{unknown[0]!r} is no kind of link; the kinds are {', '.join(PREDICATES)}.")
        for iri in (self.base, *self.predicates.values()):
            if ":" not in iri:
                raise UsageError(f"{iri!r} is not an IRI; write it in full, as in https://example.org/relations/.")
        for dimension in self.dimensions:
            self._check_fit(dimension)

    def _check_fit(self, dimension: Dimension) -> None:
        """A setting for the other sort of input would be ignored, which the user would not expect."""
        if self.relation_types and dimension.part_of:
            raise UsageError(f"Dimension {dimension.name!r}: part_of is for tables; in a graph, use upward.")
        for name in ("member_types", "upward", "downward", "class_namespaces", "dependencies"):
            if not self.relation_types and getattr(dimension, name):
                raise UsageError(
                    f"Dimension {dimension.name!r}: {name} is for graphs, but the configuration has no relation_types."
                )


def _check_types(settings: Dimension | ReconciliationConfig, where: str) -> None:
    """Settings often come from JSON: check each text, list and table of texts, and take one text for a list of one."""
    for setting in fields(settings):
        name, kind, value = setting.name, setting.type, getattr(settings, setting.name)
        if value is None and setting.default is None:
            continue
        if kind in (tuple[str, ...], tuple[str, ...] | None):
            value = (value,) if isinstance(value, str) else value
            if not isinstance(value, list | tuple) or not all(isinstance(item, str) and item for item in value):
                raise UsageError(f"{where}{name} is {value!r}; it must be a list of names.")
            object.__setattr__(settings, name, tuple(dict.fromkeys(value)))
        elif kind == Mapping[str, str]:
            if not isinstance(value, Mapping) or not all(isinstance(text, str) for text in (*value, *value.values())):
                raise UsageError(f"{where}{name} is {value!r}; it must give a text for each name.")
            object.__setattr__(settings, name, dict(value))
        elif kind in (str, str | None) and not isinstance(value, str):
            raise UsageError(f"{where}{name} is {value!r}; it must be a text.")
