"""Three or more ontologies as the two sides of one alignment.

Each mapping leads from an earlier ontology to a later one. So the source is all the ontologies but the last, seen as
one, and the target is all but the first. Whatever only looks terms up needs to know no more than that; whatever
reasons, stores or names an ontology asks the `Network`.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property

from curation.model.derived import combine
from curation.model.errors import UsageError
from curation.model.ontology import Ontology
from curation.model.origin import Part, Recipe
from curation.model.vocabulary import namespace_of

_NETWORKS_KEPT = 2


class Network:
    def __init__(self, ontologies: Sequence[Ontology]) -> None:
        self.ontologies = tuple(ontologies)
        given = [one.name for one in ontologies]
        self.names = tuple(name if given.count(name) == 1 else f"{name} {n}" for n, name in enumerate(given, 1))
        """No two are the same."""
        self._places: dict[str, int | None] = {}

    def place(self, iri: str) -> int | None:
        """That of the term's own ontology: of several that hold it, the one with most terms of its namespace.

        A term that none holds belongs to an ontology that is mostly of its namespace, if there is one.
        """
        if iri not in self._places:
            holders = [place for place, one in enumerate(self.ontologies) if iri in one]
            if len(holders) != 1:
                space, sizes = namespace_of(iri), [one.derived(namespaces) for one in self.ontologies]
                holders = holders or [n for n, size in enumerate(sizes) if 2 * size[space] > size.total()]
                holders.sort(key=lambda place: -sizes[place][space])
            self._places[iri] = holders[0] if holders else None
        return self._places[iri]

    def vocabulary(self, iri: str) -> str:
        """The name of the term's ontology; its namespace, if that is none of these."""
        place = self.place(iri)
        return namespace_of(iri) if place is None else self.names[place]

    def is_backwards(self, subject: str, object_: str) -> bool:
        """Whether a mapping between these terms belongs the other way round."""
        first, second = self.place(subject), self.place(object_)
        if first is None or second is None:
            return second == 0 or first == len(self.ontologies) - 1
        return first > second

    @cached_property
    def sides(self) -> tuple[Ontology, Ontology]:
        return self._side(slice(-1)), self._side(slice(1, None))

    def _side(self, members: slice) -> "Side":
        joined = combine(Recipe(tuple(map(Part, self.ontologies[members]))), " + ".join(self.names[members]))
        parts = {part.name: getattr(joined, part.name) for part in fields(joined)}
        return replace(Side(**parts, network=self), iri=None)


@dataclass(frozen=True, eq=False, repr=False)
class Side(Ontology):
    """The ontologies of a network that hold its subjects, or its objects."""

    network: Network = field(kw_only=True)

    @property
    def warnings(self) -> tuple[str, ...]:
        parts = self.origin.parts if isinstance(self.origin, Recipe) else ()
        return tuple(f"{part.ontology.name}: {warning}" for part in parts for warning in part.ontology.warnings)


def sides_of(ontologies: Sequence[Ontology]) -> tuple[Ontology, Ontology]:
    """The source and the target of an alignment of these. The same ontologies give the same two again."""
    if len(ontologies) == 2:
        return ontologies[0], ontologies[1]
    recent = ontologies[0].derived(_recent_networks)
    network = next((one for one in recent if one.ontologies == tuple(ontologies)), None)
    if network is None:
        for place, one in enumerate(ontologies):
            if any(list(one.iris) == list(other.iris) for other in ontologies[:place]):
                raise UsageError(f"{one.name} is given twice: a network holds each ontology once")
        recent[:] = [network := Network(ontologies), *recent][:_NETWORKS_KEPT]
    return network.sides


def network_of(side: Ontology) -> Network | None:
    """None for either side of an alignment of two ontologies."""
    return side.network if isinstance(side, Side) else None


def namespaces(ontology: Ontology) -> Counter[str]:
    return Counter(map(namespace_of, ontology.iris))


def _recent_networks(_: Ontology) -> list[Network]:
    return []
