"""The ontologies that an alignment links: a pair, or a network of three or more."""

from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from typing import Self

from curation.model.errors import UsageError
from curation.model.ontology import Ontology, Term, identifier_of
from curation.model.vocabulary import namespace_of

SIDES = ("source", "target")


class Ontologies(tuple[Ontology, ...]):
    """In the order given. A mapping leads from an earlier one to a later one.

    Where a method takes an `end`, that is 0 for a mapping's subject and 1 for its object. In a pair it settles the
    ontology, also of a term that both hold, or neither.
    """

    def __new__(cls, given: Iterable[Ontology]) -> Self:
        made = super().__new__(cls, given)
        for place, one in enumerate(made):
            if not isinstance(one, Ontology):
                raise UsageError(f"Expected an Ontology, not a {type(one).__name__}: read it with load() first")
            if made[2:] and any(list(one.iris) == list(other.iris) for other in made[:place]):
                raise UsageError(f"{one.name} is given twice: a network holds each ontology once")
        return made

    @property
    def is_pair(self) -> bool:
        return len(self) == 2

    @cached_property
    def names(self) -> tuple[str, ...]:
        """No two are the same."""
        given = [one.name for one in self]
        return tuple(name if given.count(name) == 1 else f"{name} {n}" for n, name in enumerate(given, 1))

    @property
    def roles(self) -> tuple[str, ...]:
        """What a caller calls each: "source" and "target" in a pair, and else its name."""
        return SIDES if self.is_pair else self.names

    def place_of_role(self, role: str) -> int:
        """In a network, "source" is the first and "target" the last."""
        places = dict(zip(SIDES, (0, len(self) - 1), strict=True)) | {name: n for n, name in enumerate(self.roles)}
        if not isinstance(role, str) or role not in places:
            raise UsageError(f"That side is not here: {role!r}; use one of {', '.join(self.roles)}.")
        return places[role]

    def place(self, iri: str, end: int | None = None) -> int | None:
        """That of the term's own ontology: of several that hold it, the one with most terms of its namespace.

        A term that none holds belongs to an ontology that is mostly of its namespace, if there is one.
        """
        if end is not None and self.is_pair:
            return end
        if iri not in self._places:
            holders = [place for place, one in enumerate(self) if iri in one.numbers]
            if len(holders) != 1:
                space, sizes = namespace_of(iri), [one.derived(namespaces) for one in self]
                holders = holders or [n for n, size in enumerate(sizes) if 2 * size[space] > size.total()]
                holders.sort(key=lambda place: -sizes[place][space])
            self._places[iri] = holders[0] if holders else None
        return self._places[iri]

    def home(self, iri: str, end: int | None = None) -> Ontology:
        """The ontology to ask about a term. It may lack it."""
        place = self.place(iri, end)
        return self[-bool(end) if place is None else place]

    def ends(self, pair: tuple[str, str]) -> tuple[tuple[Ontology, str], tuple[Ontology, str]]:
        """A mapping's subject and its object, each after its ontology."""
        if self.is_pair:
            return (self[0], pair[0]), (self[1], pair[1])
        return (self.home(pair[0], 0), pair[0]), (self.home(pair[1], 1), pair[1])

    def at(self, end: int) -> tuple[Ontology, ...]:
        """Those in which to look for a term that is given for that end of a mapping."""
        return (self[end],) if self.is_pair else self

    def holds(self, iri: str) -> bool:
        return any(iri in one.numbers for one in self)

    def get(self, identifier: Term | str) -> Term | None:
        """The term with this IRI, CURIE or local name, from the first ontology that has one."""
        return next((term for one in self if (term := one.get(identifier)) is not None), None)

    def label(self, iri: Term | str) -> str:
        iri = identifier_of(iri)
        return next((one for one in self if iri in one.numbers), self[0]).label(iri)

    def vocabulary(self, iri: str, end: int | None = None) -> str:
        """The name of the term's ontology; its namespace, if that is none of these, or a stub."""
        place = self.place(iri, end)
        return namespace_of(iri) if place is None or self[place].is_stub else self.names[place]

    def is_backwards(self, subject: str, object_: str) -> bool:
        """Whether a mapping between these terms belongs the other way round."""
        if self.is_pair:
            source, target = (one.numbers for one in self)
            return (subject in target) + (object_ in source) > (subject in source) + (object_ in target)
        first, second = self.place(subject), self.place(object_)
        if first is None or second is None:
            return second == 0 or first == len(self) - 1
        return first > second

    @cached_property
    def _places(self) -> dict[str, int | None]:
        return {}


def namespaces(ontology: Ontology) -> Counter[str]:
    return Counter(map(namespace_of, ontology.iris))
