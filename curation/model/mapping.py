"""One link between a source term and a target term."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from enum import StrEnum
from math import isfinite
from numbers import Real
from typing import NamedTuple, Self

from curation.model.errors import UsageError
from curation.model.evidence import Evidence
from curation.model.mapping_file import Origin
from curation.model.ontology import Term, identifier_of
from curation.model.vocabulary import NO_TERM_FOUND, VALUE, short_id
from curation.model.wording import quoted


class Relation(StrEnum):
    """As in SKOS, the word describes the object: under BROAD the object is the broader term."""

    EXACT = "exact"
    BROAD = "broad"
    NARROW = "narrow"
    CLOSE = "close"
    RELATED = "related"
    OTHER = "other"
    """Whatever `Mapping.predicate` says. Like CLOSE and RELATED, it never reaches the reasoner."""

    @property
    def inverse(self) -> "Relation":
        """The relation when subject and object change places."""
        return {Relation.BROAD: Relation.NARROW, Relation.NARROW: Relation.BROAD}.get(self, self)


# SKOS names a relation after its object, and a sentence after its subject: hence "broad" is "narrower than".
PHRASES: dict[str, str] = {
    Relation.EXACT: "the same as",
    Relation.BROAD: "narrower than",
    Relation.NARROW: "broader than",
    Relation.CLOSE: "nearly the same as",
    Relation.RELATED: "related to",
}

_ACCEPTING = frozenset({"accept", *Relation})
_SIGNATURES = frozenset({"author_id", "author_label", "reviewer_id", "reviewer_label"})
_BY_A_PERSON = ("ManualMappingCuration", "MappingReview")


class Direction(NamedTuple):
    """Half of an equivalence, or all of a subsumption: every `sub` is a `sup`."""

    sub: str
    sup: str


@dataclass(frozen=True, slots=True, repr=False)
class Mapping:
    """`subject` is an IRI of the source, and `object` one of the target; a literal end is ""."""

    subject: str
    object: str
    relation: Relation = Relation.EXACT
    confidence: float | None = None
    evidence: tuple[Evidence, ...] = ()
    predicate: str | None = None
    """The predicate's IRI or symbol as a file gave it; None stands for the SKOS predicate of `relation`."""
    negated: bool = False
    """The mapping says that the relation does not hold."""
    columns: tuple[tuple[str, str], ...] = ()
    """Every other SSSOM column of the row, as (name, text)."""
    origin: Origin | None = field(default=None, compare=False)
    """The `file` and the `line` that it was read from."""

    def __post_init__(self) -> None:
        if not (isinstance(self.subject, str) and isinstance(self.object, str)):
            if not all(isinstance(end, Term | str) for end in self.pair):
                raise UsageError(f"A mapping joins two terms or IRIs, not {self.subject!r} and {self.object!r}")
            for name, end in zip(("subject", "object"), self.pair, strict=True):
                object.__setattr__(self, name, identifier_of(end))
        if self.confidence is not None and not (
            isinstance(self.confidence, float | Real) and isfinite(self.confidence)
        ):
            raise UsageError(f"A confidence is a number or None, not {self.confidence!r}")
        if not isinstance(self.columns, tuple):
            object.__setattr__(self, "columns", tuple(dict(self.columns).items()))
        if not isinstance(self.relation, Relation):
            if self.relation not in tuple(Relation):
                raise UsageError(f"{self.relation!r} is no relation; use one of {', '.join(Relation)}")
            object.__setattr__(self, "relation", Relation(self.relation))

    @property
    def pair(self) -> tuple[str, str]:
        """The subject and the object."""
        return self.subject, self.object

    @property
    def weight(self) -> float:
        """The confidence, or 1 where none was given."""
        return 1.0 if self.confidence is None else self.confidence

    @property
    def directions(self) -> tuple[Direction, ...]:
        """What the mapping says to a reasoner; empty for the kinds that are only kept."""
        if self.negated or self.subject == self.object or "" in self.pair or NO_TERM_FOUND in self.pair:
            return ()
        if self.subject.startswith(VALUE):  # Many values may be one term, and that says nothing of the terms.
            return ()
        up, down = Direction(self.subject, self.object), Direction(self.object, self.subject)
        if self.relation is Relation.EXACT:
            return up, down
        return (up,) if self.relation is Relation.BROAD else (down,) if self.relation is Relation.NARROW else ()

    @property
    def _curated(self) -> bool:
        """Whether it is a row of a curated set, which nothing but a decision may drop or weaken."""
        return self.origin is not None and self.origin.file.curated

    @property
    def _stance(self) -> str | None:
        """What a person said of the row: "accept", "reject" or "unsure"; None if no person did."""
        columns = dict(self.columns)
        if verdict := columns.get("verdict"):
            return "accept" if verdict in _ACCEPTING else verdict
        signed = any(value and name in _SIGNATURES for name, value in self.columns)
        by_hand = columns.get("mapping_justification", "").endswith(_BY_A_PERSON)
        if not (signed or by_hand or self.negated or NO_TERM_FOUND in self.pair):
            return None
        try:
            agreement = float(columns.get("reviewer_agreement") or 1)
        except ValueError:
            return "unsure"
        # A reviewer who disagrees with a denial has not thereby confirmed the mapping. Any disputed row is `negated`
        # when it is read, so only the column tells a denial.
        if agreement == 0 or (agreement < 0 and columns.get("predicate_modifier")):
            return "unsure"
        return "reject" if self.negated or agreement < 0 else "accept"

    def _with_cells(self, cells: dict[str, str]) -> Self:
        """The same mapping with other text in these columns; an empty text clears one."""
        columns = (column for column in (dict(self.columns) | cells).items() if column[1])
        return replace(self, columns=tuple(sorted(columns))) if cells else self

    def with_relation(self, relation: Relation) -> Self:
        """The same mapping with another relation."""
        return self if relation == self.relation else replace(self, relation=relation, predicate=None)

    def without(self, directions: Collection[Direction]) -> Self | None:
        """The mapping less those directions: itself, weakened to a subsumption, or None."""
        own = self.directions
        kept = [direction for direction in own if direction not in directions]
        if len(kept) == len(own):
            return self
        if not kept:
            return None
        return self.with_relation(Relation.BROAD if kept[0].sub == self.subject else Relation.NARROW)

    def sentence(self, label: Callable[[str], str] = short_id) -> str:
        """The relation in words, with both terms named by `label`."""
        if NO_TERM_FOUND in self.pair:
            return f"{quoted(label(self.object if self.subject == NO_TERM_FOUND else self.subject))} has no match"
        phrase = PHRASES.get(self.relation) or f"linked by {short_id(self.predicate or '?')} to"
        return f"{quoted(label(self.subject))} is {'not ' * self.negated}{phrase} {quoted(label(self.object))}"

    def __repr__(self) -> str:
        return f"<Mapping: {self.sentence()}{'' if self.confidence is None else f', {self.confidence:g}'}>"
