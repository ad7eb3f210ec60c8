"""What a violation is, and the mappings that cause it. `Violation` adds its words and its picture."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from curation.logic import Derivation, Reasoner
from curation.model import Alignment, Direction, Mapping
from curation.model.chains import directions_along, path_to, reached
from curation.model.vocabulary import NOTHING
from curation.violations.kinds import ViolationKind, check_kind

MOST_LINKS = 25
"""Of more terms that are all the same, only so many are explained."""

Terms = tuple[str, ...]
Found = dict[Terms, tuple[str | None, int]]
"""The violations of one kind, by their terms, each with its side and its count."""


class Entailment(NamedTuple):
    """Every `sub` is a `sup`; by default, nothing can be a `sub`."""

    sub: str
    sup: str = NOTHING


@dataclass(frozen=True, eq=False, repr=False)
class Consequence:
    kind: str
    """One of "unsatisfiable", "collision", "new_equivalence", "new_subsumption", "cycle" and "one_to_many"."""
    alignment: Alignment
    reasoner: Reasoner
    """The snapshot in which it holds."""
    terms: tuple[str, ...]
    """The unsatisfiable term; those that collide; sub and sup; those round the cycle; or the one, then the many."""
    side: str | None = None
    """The ontology that suffers, "source" or "target"; in a one-to-many group, that of the one."""
    count: int = 1
    """How many unsatisfiable classes, new links or mapped terms it stands for."""
    affected: tuple[str, ...] = ()
    """All the classes, or properties, that are unsatisfiable for this cause."""
    equivalents: tuple[str, ...] = ()
    """The classes mapped as equal to an unsatisfiable one. A plan must mend them too, or the problem would stay."""
    suspect: Direction | None = None
    """Where several clashes are grouped, the mapping direction that they all use."""

    def __post_init__(self) -> None:
        check_kind(self.kind)

    @property
    def key(self) -> str:
        """The same in every run."""
        return " ".join((self.kind, *self.terms))

    @cached_property
    def links(self) -> tuple[Entailment, ...]:
        """The entailments that make up the violation."""
        if self.kind == ViolationKind.UNSATISFIABLE:
            return (Entailment(self.terms[0]),)
        if self.kind == ViolationKind.NEW_SUBSUMPTION:
            return (Entailment(*self.terms),)
        if self.kind in (ViolationKind.ONE_TO_MANY, ViolationKind.COLLISION):
            return ()
        return tuple(map(Entailment, self.terms, (*self.terms[1:], self.terms[0])))

    @cached_property
    def directions(self) -> tuple[Direction, ...]:
        """The mapping directions that the explanation uses, in its order."""
        if self.kind == ViolationKind.ONE_TO_MANY:
            return tuple(direction for mapping in self.mappings for direction in mapping.directions)
        if self.kind == ViolationKind.COLLISION:
            return tuple(dict.fromkeys(way for path in self.chains for way in directions_along(path)))
        steps = (step for derivation in self.derivations for step in derivation.steps)
        return tuple(dict.fromkeys(step.direction for step in steps if step.direction))

    @cached_property
    def mappings(self) -> tuple[Mapping, ...]:
        """The mappings that together cause it."""
        if self.kind == ViolationKind.ONE_TO_MANY:
            many = set(self.terms[1:])
            return tuple(m for m in self.alignment.involving(self.terms[0]) if m.directions and many & set(m.pair))
        stated = self.alignment.directions
        return tuple(dict.fromkeys(stated[direction] for direction in self.directions if direction in stated))

    @cached_property
    def chains(self) -> list[list[str]]:
        """Of a collision: the exact matches from the first of each ontology's terms to the others, if those are few."""
        paths: list[list[str]] = []
        for first, *others in self.alignment.apart.within(self.terms) if self.kind == ViolationKind.COLLISION else ():
            came_from = reached(first, self.alignment.partners)
            paths += [path_to(iri, came_from) for iri in came_from if iri in others]
        return paths[:MOST_LINKS]

    @cached_property
    def derivations(self) -> tuple[Derivation, ...]:
        """How each of `links` follows, from a minimal set of mapping directions. A long round is cut short."""
        links = self.links
        if len(links) > MOST_LINKS:
            links = (*links[: MOST_LINKS - 1], Entailment(links[MOST_LINKS - 1].sub, self.terms[0]))
        return tuple(filter(None, (self.reasoner.conflict(*link) for link in links)))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Consequence) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)
