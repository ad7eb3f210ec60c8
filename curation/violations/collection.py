"""All the violations of an alignment, found kind by kind as they are asked for."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice

from curation.logic import Reasoner, Unused
from curation.model import Alignment, Term
from curation.model.errors import UnknownTermError, UsageError
from curation.model.ontology import identifier_of
from curation.model.progress import Progress, reporting
from curation.present import markup
from curation.present.listing import Listing
from curation.violations import collisions, cycles, incoherence, limits, multiplicity
from curation.violations.consequence import Found, Terms
from curation.violations.conservativity import Difference
from curation.violations.kinds import ViolationKind, check_kind, kinds_of
from curation.violations.violation import Violation
from curation.violations.wording import OUTSIDE_OWL_DL, placed, side_of

_Around = Callable[[Alignment, Collection[str]], tuple[Collection[str], Found]]
"""Finds the violations that mappings of some terms can bear on. It also gives the terms of which it found all."""
_AROUND: dict[str, _Around] = {
    ViolationKind.COLLISION: collisions.around,
    ViolationKind.CYCLE: cycles.around,
    ViolationKind.ONE_TO_MANY: multiplicity.around,
}
_ROWS_SHOWN = 10
_DIFFERENCES_KEPT = 4


@dataclass
class Latest:
    """What was last found for some alignment of the same ontologies. The next is worked out from what has changed."""

    found: dict[str, tuple[Alignment, Found]] = field(default_factory=dict)
    differences: dict[Reasoner, list[Difference]] = field(default_factory=dict)


class Violations(Listing[Violation]):
    """Root causes: the gravest kind first, and within a kind those with the most consequences first."""

    _noun = "violation"
    _columns = ("kind", "side", "count", "summary", "terms")

    def __init__(
        self,
        alignment: Alignment,
        reasoner: Reasoner,
        progress: Progress | None = None,
        *,
        latest: Latest | None = None,
        hidden: Callable[[str, Terms], bool] | None = None,
    ) -> None:
        """Those for whose kind and terms `hidden` is true are left out, but not from the totals of consequences."""
        self.alignment, self.reasoner, self._progress = alignment, reasoner, progress
        self._latest, self._hidden = latest or Latest(), hidden
        self._found: dict[str, Found] = {}
        self._kinds: dict[str, tuple[Violation, ...]] = {}

    def of_kind(self, kind: str) -> tuple[Violation, ...]:
        """The violations of one kind, as `counts` names them; the other kinds are not computed."""
        if kind not in self._kinds:
            self._kinds[kind] = self._made(kind, self._unhidden(kind))
        return self._kinds[kind]

    def beyond(self, other: "Violations", kind: str) -> tuple[Violation, ...]:
        """Those of one kind that `other` does not have."""
        return self._made(kind, self._unhidden(kind).keys() - other._unhidden(kind).keys())

    def number(self, kind: str) -> int:
        return len(self._unhidden(kind))

    def explain(self, term: Term | str) -> Violation:
        """Why one class or property is unsatisfiable, whether or not it is a root cause."""
        found = self.alignment.ontologies.get(term)
        if found is None:
            raise UnknownTermError(f"neither ontology has a term {identifier_of(term)}")
        if found.iri not in self.reasoner.newly_unsatisfiable():
            raise UsageError(f"the mappings do not make {placed(self.alignment, found.iri)} unsatisfiable")
        side = side_of(self.alignment, found.iri)
        return Violation(
            ViolationKind.UNSATISFIABLE, self.alignment, self.reasoner, (found.iri,), side, affected=(found.iri,)
        )

    @cached_property
    def baseline(self) -> frozenset[str]:
        """The classes that are unsatisfiable with no mapping at all."""
        with reporting(self._progress):
            return (self.reasoner.baseline.unsatisfiable() | self.reasoner.theory.masked) - self.unsatisfiable

    @cached_property
    def unsatisfiable(self) -> frozenset[str]:
        """The classes that the mappings make unsatisfiable."""
        return self._added(Reasoner.unsatisfiable)

    @cached_property
    def unsatisfiable_properties(self) -> frozenset[str]:
        """The properties that the mappings leave no way to use."""
        return self._added(Reasoner.unsatisfiable_properties)

    @cached_property
    def unsatisfiable_individuals(self) -> frozenset[str]:
        """Those whose classes the mappings make clash. With even one, other reasoners call the merge inconsistent."""
        return self._added(Reasoner.unsatisfiable_individuals)

    @cached_property
    def new_subsumptions(self) -> dict[str, int]:
        """How many subsumptions the mappings add within the "source" and the "target"; in a network, by name."""
        with reporting(self._progress):
            return dict(zip(self.alignment.ontologies.roles, map(len, self._differences), strict=True))

    @property
    def counts(self) -> dict[str, int]:
        """The number of root causes of each kind."""
        return {kind: self.number(kind) for kind in kinds_of(self.alignment)}

    @property
    def unused(self) -> tuple[Unused, ...]:
        """The axioms that the reasoner could not use in full: it may miss what follows from them."""
        return self.reasoner.unused

    @property
    def caveat(self) -> str:
        """Why there may be more violations than were found, as a sentence; "" if there can be none."""
        with reporting(self._progress):
            return limits.caveat(self.alignment.ontologies, self.reasoner)

    def _cells(self, item: Violation) -> tuple[object, ...]:
        return item.kind, item.side, item.count, item.summary, item.terms

    def _first(self, count: int | None) -> tuple[Violation, ...]:
        return tuple(islice(self, count))

    def __iter__(self) -> Iterator[Violation]:
        return chain.from_iterable(map(self.of_kind, kinds_of(self.alignment)))

    def __contains__(self, one: object) -> bool:
        return isinstance(one, Violation) and one.terms in self._unhidden(one.kind)

    def __len__(self) -> int:
        return sum(self.counts.values())

    def __bool__(self) -> bool:
        return any(map(self.number, kinds_of(self.alignment)))

    def _repr_html_(self) -> str:
        rows: list[tuple[object, ...]] = [(n, found.summary) for n, found in enumerate(islice(self, _ROWS_SHOWN))]
        if len(self) > _ROWS_SHOWN:
            rows.append(("", f"and {len(self) - _ROWS_SHOWN:,} more: see .to_frame()"))
        notes = []
        if self.baseline:
            classes = markup.counted(len(self.baseline), "class is", "classes are")
            notes.append(f"{classes} unsatisfiable without any mapping: see .baseline")
        if self.reasoner.outside_owl_dl():
            notes.append(f"The mappings {OUTSIDE_OWL_DL}: repair mends that too")
        if self.caveat:
            notes.append(self.caveat + " See .unused" * bool(self.unused))
        return markup.card(f"Violations: {self.summary}", markup.table((), rows), notes=notes)

    def _added(self, terms: Callable[[Reasoner], frozenset[str]]) -> frozenset[str]:
        with reporting(self._progress):
            return terms(self.reasoner) & self.reasoner.newly_unsatisfiable()

    def _made(self, kind: str, keys: Collection[Terms]) -> tuple[Violation, ...]:
        found = self._unhidden(kind)
        if kind == ViolationKind.UNSATISFIABLE:
            return tuple(one for one in self._causes if one.terms in keys)
        ordered = sorted(keys, key=lambda terms: (-found[terms][1], found[terms][0] or "", terms))
        return tuple(Violation(kind, self.alignment, self.reasoner, terms, *found[terms]) for terms in ordered)

    def _unhidden(self, kind: str) -> Found:
        if kind not in self._found:
            check_kind(kind)
            with reporting(self._progress):
                found, hidden = self._all(kind), self._hidden
            self._found[kind] = {key: it for key, it in found.items() if not hidden(kind, key)} if hidden else found
        return self._found[kind]

    def _all(self, kind: str) -> Found:
        if kind == ViolationKind.UNSATISFIABLE:
            return {one.terms: (one.side, one.count) for one in self._causes}
        if kind in _AROUND:
            return self._around(kind) if kind in kinds_of(self.alignment) else {}
        found = Found()
        for one in reversed(self._differences):  # A class of both ontologies counts for the first.
            found |= one.equivalences if kind == ViolationKind.NEW_EQUIVALENCE else one.subsumptions
        return found

    def _around(self, kind: str) -> Found:
        earlier, found = self._latest.found.get(kind, (None, {}))
        seen, new = _AROUND[kind](self.alignment, self.alignment.terms_changed(earlier))
        found = {terms: details for terms, details in found.items() if terms[0] not in seen} | new
        self._latest.found[kind] = self.alignment, found
        return found

    @cached_property
    def _causes(self) -> list[Violation]:
        return sorted(incoherence.find(self.alignment, self.reasoner), key=lambda one: -one.count)

    @cached_property
    def _differences(self) -> list[Difference]:
        baseline, known = self.reasoner.baseline, self._latest.differences
        if (found := known.pop(self.reasoner, None)) is None:
            earlier = next(reversed(known.values()), [])
            if not earlier or not earlier[0].before.has_premises_of(baseline):
                earlier = [Difference(baseline, side, merging=True) for side in range(len(self.alignment.ontologies))]
            found = [one.of(self.reasoner) for one in earlier]
        self._latest.differences = dict([*known.items(), (self.reasoner, found)][-_DIFFERENCES_KEPT:])
        return found

    @property
    def summary(self) -> str:
        counts = self.counts
        parts = [markup.counted(len(self.unsatisfiable), "unsatisfiable class", "unsatisfiable classes")]
        if properties := len(self.unsatisfiable_properties):
            parts[0] += f" and {markup.counted(properties, 'property', 'properties')}"
        if individuals := len(self.unsatisfiable_individuals):
            parts[0] += f" and {markup.counted(individuals, 'individual')}"
        parts[0] += " found" * bool(self.caveat)
        if causes := counts.pop(ViolationKind.UNSATISFIABLE):
            parts[0] += f" from {markup.counted(causes, 'cause')}"
        nouns: dict[str, str] = {ViolationKind.ONE_TO_MANY: "one-to-many group"}
        parts += [markup.counted(n, nouns.get(kind, kind.replace("_", " "))) for kind, n in counts.items() if n]
        return ", ".join(parts)


def check_alignment(alignment: Alignment) -> None:
    """Refuse what cannot be reasoned about, which would otherwise pass for coherent."""
    if not isinstance(alignment, Alignment):
        raise UsageError(f"expected an Alignment, from match or read_alignment, not {type(alignment).__name__}")
    if alignment.mappings and not any(len(one.iris) for one in alignment.ontologies):
        raise UsageError(
            "this alignment does not know its ontologies: read it with read_alignment(path, source, target)"
        )


def detect(alignment: Alignment, *, progress: Progress | None = None) -> Violations:
    """What the mappings break. Each kind of violation is looked for when it is first asked for.

    >>> violations = curation.detect(curation.sample())
    >>> violations.of_kind("unsatisfiable")[0].summary
    'The mappings make ... impossible...'
    """
    check_alignment(alignment)
    with reporting(progress):
        return Violations(alignment, Reasoner.of(alignment), progress)
