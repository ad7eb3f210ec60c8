"""One unwanted consequence of the mappings."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from curation.model import Alignment, Direction, Mapping
from curation.model.chains import directions_along
from curation.model.vocabulary import NOTHING
from curation.present import markup
from curation.violations import explanation
from curation.violations.kinds import ViolationKind, check_kind

if TYPE_CHECKING:
    import networkx as nx

    from curation.logic import Derivation, Reasoner


class Entailment(NamedTuple):
    """Every `sub` is a `sup`; by default, nothing can be a `sub`."""

    sub: str
    sup: str = NOTHING


@dataclass(frozen=True, eq=False, repr=False)
class Violation:
    """A root cause, which stands for `count` consequences. Two violations are equal when their keys are."""

    kind: str
    """One of "unsatisfiable", "collision", "new_equivalence", "new_subsumption", "cycle" and "one_to_many"."""
    alignment: Alignment
    reasoner: "Reasoner"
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
            return tuple(
                dict.fromkeys(way for path in explanation.collision_paths(self) for way in directions_along(path))
            )
        steps = (step for derivation in self._derivations for step in derivation.steps)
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
    def summary(self) -> str:
        """One plain sentence."""
        return explanation.summary(self)

    def sentences(self) -> list[str]:
        """The explanation, a step a sentence."""
        return explanation.sentences(self, self._derivations)

    def to_markdown(self) -> str:
        """The explanation with the terms' identifiers, to paste into an issue tracker."""
        return explanation.to_markdown(self, self._derivations)

    def graph(self) -> "nx.DiGraph[str]":
        """The explanation as a graph whose edges point up."""
        from curation.violations.graph import graph_of

        return graph_of(self, self._derivations)

    @cached_property
    def _derivations(self) -> "tuple[Derivation, ...]":
        """How each of `links` follows, from a minimal set of mapping directions. A long round is cut short."""
        links = self.links
        if len(links) > explanation.MOST_LINKS:
            links = (
                *links[: explanation.MOST_LINKS - 1],
                Entailment(links[explanation.MOST_LINKS - 1].sub, self.terms[0]),
            )
        found = (self.reasoner.conflict(*link) for link in links)
        return tuple(derivation for derivation in found if derivation is not None)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Violation) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    def __repr__(self) -> str:
        return f"<Violation: {self.summary}>"

    def _repr_html_(self) -> str:
        return markup.card(self.summary, notes=self.sentences())
