"""A set of edits, and the ranked alternatives for one violation."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from hashlib import sha256
from itertools import compress

from pyroaring import BitMap

from curation.logic import Reasoner
from curation.model import Alignment, Axiom, Direction, Kind, Mapping
from curation.model.derived import without
from curation.model.ontologies import Ontologies
from curation.model.progress import track
from curation.present import markup
from curation.present.listing import Listing
from curation.text.labels import normalise
from curation.violations import Violation
from curation.violations.wording import mapping_in_words, ontology_name

AXIOM_COST = 1.0
"""An axiom is trusted like a mapping of full confidence."""

_LEAST_PRICE, _GREATEST_PRICE = 1e-6, 100.0


def price(mapping: Mapping) -> float:
    """What dropping one direction costs: the confidence, but never nothing, and finite whatever a file says."""
    return min(max(mapping.weight, _LEAST_PRICE), _GREATEST_PRICE)


def has_equal_labels(alignment: Alignment, mapping: Mapping) -> bool:
    return normalise(alignment.label(mapping.subject)) == normalise(alignment.label(mapping.object))


def _is_individual(alignment: Alignment, iri: str) -> bool:
    home = alignment.ontologies.home(iri)
    return iri in home.numbers and home.kinds[home.numbers[iri]] & (Kind.INDIVIDUAL | Kind.CLASS) == Kind.INDIVIDUAL


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """Edits to `alignment`. Two plans are equal when their edits are."""

    alignment: Alignment
    directions: frozenset[Direction] = frozenset()
    """Dropping one direction of an equivalence weakens it, and dropping both removes it."""
    dropped_axioms: tuple[Axiom, ...] = ()
    """Axioms of the target."""
    added: tuple[Mapping, ...] = ()
    title: str = ""
    """A name for the plan as a whole, to put before its edits."""
    reasoner: Reasoner | None = None
    """The snapshot before the edits; by default, that of the alignment."""
    violation: Violation | None = None
    """What the plan was made for."""
    _cost: float | None = None

    def __post_init__(self) -> None:
        # Two individuals are the same or they are not: there is nothing to weaken that to.
        rest = (Direction(sup, sub) for sub, sup in self.directions if _is_individual(self.alignment, sub))
        object.__setattr__(self, "directions", frozenset(self.directions).union(rest))
        object.__setattr__(self, "dropped_axioms", tuple(sorted(self.dropped_axioms)))

    @cached_property
    def key(self) -> str:
        """The same in every run."""
        added = sorted((*mapping.pair, mapping.relation.value) for mapping in self.added)
        edits = sorted(map(tuple, self.directions)), [str(axiom) for axiom in self.dropped_axioms], added
        return sha256(ascii(edits).encode()).hexdigest()[:16]

    @property
    def removed(self) -> tuple[Mapping, ...]:
        """The mappings of which nothing would be left."""
        return tuple(mapping for mapping, rest in self._changes if rest is None)

    @property
    def weakened(self) -> tuple[Mapping, ...]:
        """The equivalences, as they are now, of which one direction would be left."""
        return tuple(mapping for mapping, rest in self._changes if rest is not None)

    @property
    def cost(self) -> float:
        """What the strategy that made it sought to keep low; else each dropped confidence, and 1 for an axiom."""
        if self._cost is not None:
            return self._cost
        stated = self.alignment.directions
        weights = [price(stated[direction]) for direction in sorted(self.directions) if direction in stated]
        return round(sum(weights) + AXIOM_COST * len(self.dropped_axioms), 9)

    @cached_property
    def after(self) -> Reasoner:
        """The snapshot with the edits made."""
        added = [direction for mapping in self.added for direction in mapping.directions]
        gone: list[Direction | Axiom] = [*sorted(self.directions.difference(added)), *self.dropped_axioms]
        return self._before.changed(add=added, remove=gone)

    @cached_property
    def mends(self) -> tuple[str, ...]:
        """The unsatisfiable classes and properties that become satisfiable."""
        return tuple(sorted(self._before.newly_unsatisfiable() - self.after.newly_unsatisfiable()))

    @cached_property
    def lost(self) -> tuple[Direction, ...]:
        """The subsumptions across the ontologies, stated or entailed, that hold now and would not afterwards."""
        before, after, theory = self._before, self.after, self._before.theory
        lost: set[Direction] = set()
        for own in theory.classes:
            other = BitMap().union(*(classes for classes in theory.classes if classes is not own))
            differing = compress(own, before.checksums(own, other) != after.checksums(own, other))
            for atom in track(differing, "Finding lost mappings"):
                gone = (before.subsumers(atom) - after.subsumers(atom)) & other
                lost.update(Direction(theory.iri(atom), theory.iri(above)) for above in gone)
        return tuple(sorted(lost))

    def sentences(self) -> list[str]:
        """One for each edit."""
        words = partial(mapping_in_words, self.alignment)
        edits = [
            f"Remove the mapping that {words(mapping)}."
            if rest is None
            else f"Weaken a mapping to say only that {words(rest)}."
            for mapping, rest in self._changes
        ]
        target = ontology_name(self.alignment, "target")
        edits += [f"Drop from {target} that {axiom.sentence(self.alignment.label)}." for axiom in self.dropped_axioms]
        return edits + [f"Add the mapping that {words(mapping)}." for mapping in self.added]

    @property
    def summary(self) -> str:
        """The title and all the edits, in words."""
        edits = " ".join(self.sentences()) or "Change nothing."
        return f"{self.title}: {edits}" if self.title else edits

    def apply(self, alignment: Alignment | None = None) -> Alignment:
        """`alignment`, by default the plan's own, with the edits made."""
        edited = (self.alignment if alignment is None else alignment).without(self.directions)
        present = {(mapping.pair, mapping.relation) for mapping in edited if not mapping.negated}
        added = [mapping for mapping in self.added if (mapping.pair, mapping.relation) not in present]
        if stated := [axiom for axiom in self.dropped_axioms if edited.target.axiom_number(axiom) is not None]:
            edited = replace(edited, ontologies=Ontologies((edited.source, without(edited.target, stated))))
        return replace(edited, mappings=(*edited.mappings, *added))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Plan) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    def __repr__(self) -> str:
        return f"<Plan: {self.summary}>"

    def _repr_html_(self) -> str:
        facts = [("cost", f"{self.cost:g}"), ("terms mended", len(self.mends)), ("links lost", len(self.lost))]
        return markup.card(self.title or "Plan", markup.table((), facts), notes=self.sentences())

    @property
    def _before(self) -> Reasoner:
        return self.reasoner or Reasoner.of(self.alignment)

    @cached_property
    def _changes(self) -> list[tuple[Mapping, Mapping | None]]:
        near = (mapping for direction in sorted(self.directions) for mapping in self.alignment.involving(direction.sub))
        changes = ((mapping, mapping.without(self.directions)) for mapping in dict.fromkeys(near))
        return [(mapping, rest) for mapping, rest in changes if rest is not mapping]


class Plans(Listing[Plan]):
    """Alternative ways to mend one violation, best first."""

    _noun = "plan"
    _columns = ("plan", "removed", "weakened", "cost", "mends", "lost")

    def __init__(self, violation: Violation | None, plans: Iterable[Plan], *, complete: bool = True) -> None:
        self.violation = violation
        super().__init__(plan if plan.violation else replace(plan, violation=violation) for plan in plans)
        self.complete = complete
        """False if there may be more plans than these."""

    @property
    def summary(self) -> str:
        return self.violation.summary if self.violation else "Plans"

    def _cells(self, item: Plan) -> tuple[object, ...]:
        return item.summary, len(item.removed), len(item.weakened), item.cost, len(item.mends), len(item.lost)

    def __repr__(self) -> str:
        return f"<Plans: {len(self)}{'' if self.complete else ' or more'}. {self.summary}>"

    def _repr_html_(self) -> str:
        rows = [(n, plan.summary, f"{plan.cost:g}", len(plan.mends), len(plan.lost)) for n, plan in enumerate(self)]
        listed = markup.table(("", "plan", "cost", "terms mended", "links lost"), rows)
        return markup.card(self.summary, listed, notes=[] if self.complete else ["There may be more plans."])
