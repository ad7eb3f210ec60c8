"""The rows behind each root cause of impossible classes."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from curation.formats.mappings import membership
from curation.logic import Reasoner
from curation.logic.negation import can_clash
from curation.model import Alignment, Mapping, Ontology
from curation.model.builder import from_axioms
from curation.violations.audit.finding import ERROR, RowFinding, on_row, where
from curation.violations.audit.terms import Terms
from curation.violations.collection import Violations
from curation.violations.kinds import ViolationKind
from curation.violations.violation import Violation


def by_pair(alignment: Alignment, ontologies: Sequence[Ontology], terms: Terms) -> Iterator[Violations]:
    """Of each two ontologies with the rows between them, and of each with a vocabulary that is not at hand."""
    absent = from_axioms("another vocabulary")

    def home(iri: str) -> Ontology:
        found = terms.home(iri)
        return absent if found is None else found

    homes = [(one, home(one.subject), home(one.object)) for one in alignment if one.directions]
    for source, target in combinations([*ontologies, absent], 2):
        rows = [
            one if (first, second) == (source, target) else membership.flipped(one)
            for one, first, second in homes
            if {first, second} == {source, target}
        ]
        part = replace(alignment.with_ontologies(source, target), mappings=tuple(rows))
        if rows and can_clash(part):
            yield Violations(part, Reasoner.of(part))


def findings(violations: Violations, alignment: Alignment, excused: Container[str] = ()) -> Iterator[RowFinding]:
    """A cause is passed over if all the classes that it makes impossible are `excused`."""
    for cause in violations.of_kind(ViolationKind.UNSATISFIABLE):
        fresh = [iri for iri in cause.affected or cause.terms if iri not in excused]
        if not fresh:
            continue
        shown = violations.explain(fresh[0]) if cause.terms[0] in excused else cause
        rows = rows_behind(shown, alignment)
        for row in rows:
            others = tuple(other for other in rows if other is not row)
            named = f" The other rows: {', '.join(map(where, others))}." * bool(others)
            message = f"{shown.summary} This row says that {row.sentence(violations.alignment.label)}.{named}"
            yield on_row(row, "conflict", ERROR, message, others=others, violation=shown)


def collision_findings(
    violations: Violations, alignment: Alignment, excused: Container[Violation] = ()
) -> Iterator[RowFinding]:
    """A term with two partners in one ontology is found as one-to-many, so these are the longer chains."""
    for cause in violations.of_kind(ViolationKind.COLLISION):
        rows = rows_behind(cause, alignment)
        if cause in excused or set.intersection(*(set(row.pair) for row in rows)):
            continue
        for row in rows:
            others = tuple(other for other in rows if other is not row)
            message = f"{cause.summary} The other rows: {', '.join(map(where, others))}."
            yield on_row(row, "collision", ERROR, message, others=others, violation=cause)


def rows_behind(cause: Violation, alignment: Alignment) -> list[Mapping]:
    """In the order of the file."""
    used = set(cause.directions)
    near = {id(one): one for direction in cause.directions for one in alignment.involving(direction.sub)}
    rows = [one for one in near.values() if not used.isdisjoint(one.directions)]
    return sorted(rows, key=lambda one: (one.origin.line if one.origin else 0, one.pair))
