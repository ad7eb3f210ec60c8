"""Running all the checks, and what comes of it."""

import os
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from curation.formats.alignments import read_set
from curation.formats.exporting import rejections_path
from curation.formats.io.addresses import is_url
from curation.formats.io.streams import reading
from curation.formats.loading import load
from curation.formats.mappings import membership
from curation.formats.mappings.several import joined
from curation.logic import Reasoner
from curation.model import Alignment, Mapping, Ontology
from curation.model.builder import from_axioms
from curation.model.errors import UsageError
from curation.model.garbage import collector_paused
from curation.model.progress import Progress, reporting
from curation.model.stubs import is_at_hand
from curation.present import markup
from curation.present.listing import Listing
from curation.violations.audit import conflicts, rows, terms, validity
from curation.violations.audit.finding import ERROR, KINDS, Fix, RowFinding
from curation.violations.audit.replacements import vetted
from curation.violations.audit.terms import Terms
from curation.violations.collection import Violations
from curation.violations.kinds import ViolationKind
from curation.violations.violation import Violation


class Audit(Listing[RowFinding]):
    """The findings on a mapping set, in the order of its lines."""

    _noun = "finding"
    _columns = ("line", "severity", "kind", "message", "fix")

    def __init__(self, alignment: Alignment, findings: Iterable[RowFinding], notes: Iterable[str] = ()) -> None:
        self.alignment = alignment
        self.notes = tuple(notes)
        """What could not be checked."""
        super().__init__(sorted(findings, key=lambda one: (one.file, one.line or 0, KINDS.index(one.kind), *_row(one))))

    @property
    def errors(self) -> tuple[RowFinding, ...]:
        """The findings that are more than warnings."""
        return tuple(one for one in self if one.severity == ERROR)

    @property
    def fixable(self) -> tuple[RowFinding, ...]:
        """The findings whose fix needs no judgement."""
        return tuple(one for one in self if one.fix and one.fix.automatic)

    @property
    def counts(self) -> dict[str, int]:
        """The number of findings of each kind that has any."""
        found = Counter(one.kind for one in self)
        return {kind: found[kind] for kind in KINDS if found[kind]}

    @property
    def summary(self) -> str:
        """The audit in one line."""
        errors, size = len(self.errors), markup.counted(len(self.alignment), "row")
        return f"{markup.counted(errors, 'error')} and {markup.counted(len(self) - errors, 'warning')} in {size}"

    def of_kind(self, kind: str) -> tuple[RowFinding, ...]:
        """The findings of one kind, as `counts` names them."""
        if kind not in KINDS:
            raise UsageError(f"{kind!r} is no kind of finding; use one of {', '.join(KINDS)}")
        return tuple(one for one in self if one.kind == kind)

    def fixed(self) -> Alignment:
        """The set with the fixes of `fixable` made. Export it to get the same file with only those lines changed."""
        fixes: dict[int, list[Fix]] = {}
        for one in self.fixable:
            fixes.setdefault(id(one.mapping), []).extend(filter(None, [one.fix]))
        return self.alignment.with_mappings(
            filter(None, (_fixed(one, fixes.get(id(one), [])) for one in self.alignment))
        )

    def _cells(self, item: RowFinding) -> tuple[object, ...]:
        return item.line or "", item.severity, item.kind, item.message, item.fix.summary if item.fix else ""

    def _shown(self) -> list[RowFinding]:
        return sorted(self, key=lambda one: one.severity != ERROR)


def audit(
    alignment: Alignment | str | os.PathLike[str] | Sequence[str | os.PathLike[str]],
    *ontologies: Ontology | str | os.PathLike[str],
    since: Alignment | str | os.PathLike[str] | None = None,
    prefixes: dict[str, str] | None = None,
    progress: Progress | None = None,
    encoding: str | None = None,
) -> Audit:
    """What is wrong with a mapping set, line by line. As a path, it may have faults that `read_alignment` refuses.

    It is held against its own ontologies and any further ones, in any order; `.notes` says what could not be checked.
    With `since`, an earlier state of the set, only the findings that it did not have count. A list of sets is taken
    as one. Where the rows span three vocabularies, their chains are checked too.

    >>> found = curation.audit(curation.sample())
    >>> sorted(found.counts)
    ['conflict', 'one_to_many']
    """
    with reporting(progress), reading(encoding), collector_paused():
        given = [one if isinstance(one, Ontology) else load(one) for one in ontologies]
        now = _read(alignment, given, prefixes)
        at_hand = list(filter(is_at_hand, dict.fromkeys([*now.ontologies, *given])))
        known = Terms(now, at_hand)
        found, excused, old_collisions = row_findings(now, known), set[str](), set[Violation]()
        if since is not None:
            before = _read(since, at_hand, prefixes)
            known_before = Terms(before, at_hand)
            old_collisions = {
                one for whole in _as_network(before, at_hand) for one in whole.of_kind(ViolationKind.COLLISION)
            }
            found = _new(found, row_findings(before, known_before))
            excused.update(*(part.reasoner.newly_unsatisfiable() for part in _parts(before, at_hand, known_before)))
        parts = _parts(now, at_hand, known)
        found += (one for part in parts for one in conflicts.findings(part, now, excused))
        found += (one for part in parts for one in conflicts.collision_findings(part, now, old_collisions))
        denied = _denied(now) if any(one.fix and one.fix.replacement for one in found) else ()
        return Audit(now, vetted(found, now, known, parts, denied), [*known.notes(), *reasoner_notes(parts)])


def _denied(alignment: Alignment) -> set[tuple[str, str]]:
    """With the rejections that a workspace has written beside a set."""
    places = (rejections_path(file.location) for file in alignment.files if file.location and not is_url(file.location))
    rows = (row for place in places if place.is_file() for row in read_set(place, despite_faults=True) if row.negated)
    return {*alignment.denied, *(ends for row in rows for ends in (row.pair, row.pair[::-1]))}


def _parts(alignment: Alignment, ontologies: Sequence[Ontology], known: Terms) -> list[Violations]:
    return _as_network(alignment, ontologies) or list(conflicts.by_pair(alignment, ontologies, known))


def _as_network(alignment: Alignment, ontologies: Sequence[Ontology]) -> list[Violations]:
    """The whole, if its rows can collide. Vocabularies that are not at hand count too."""
    absent = [from_axioms("another vocabulary") for _ in range(2 - len(ontologies))]
    whole = alignment.with_ontologies(*ontologies, *absent)
    if not whole.can_collide:
        return []
    whole = whole if whole.ontologies.is_pair else membership.oriented(whole)
    return [Violations(whole, Reasoner.of(whole))]


def row_findings(alignment: Alignment, known: Terms) -> list[RowFinding]:
    """All but the conflicts and the collisions."""
    return [*validity.of_files(alignment), *validity.of_record_ids(alignment), *local_findings(alignment, known)]


def local_findings(alignment: Alignment, known: Terms) -> list[RowFinding]:
    """Those that rest only on a row, and on the rows that share a term with it."""
    return [*validity.of_rows(alignment), *rows.findings(alignment, known), *terms.findings(alignment, known)]


def reasoner_notes(parts: Sequence[Violations]) -> list[str]:
    return sorted({part.caveat for part in parts} - {""})


def _read(given: Any, ontologies: Sequence[Ontology], prefixes: dict[str, str] | None) -> Alignment:
    if isinstance(given, Alignment):
        return given
    sets = given if isinstance(given, list | tuple) else [given]
    if not sets:
        raise UsageError("Give at least one set to audit")
    return joined([read_set(one, prefixes=prefixes, despite_faults=True, lenders=ontologies) for one in sets])


def _new(found: list[RowFinding], earlier: list[RowFinding]) -> list[RowFinding]:
    """Rows are known by what they say, since lines move."""

    def key(one: RowFinding) -> tuple[object, ...]:
        row = one.mapping
        if row is None:
            return one.kind, one._detail
        relation = row.relation if row.subject < row.object else row.relation.inverse
        return one.kind, one._detail, frozenset(row.pair), relation, row.negated

    left, new = Counter(map(key, earlier)), []
    for one in found:
        left[key(one)] -= 1
        if left[key(one)] < 0:
            new.append(one)
    return new


def _fixed(mapping: Mapping, fixes: list[Fix]) -> Mapping | None:
    if any(not fix.cells and fix.replacement is None for fix in fixes):
        return None
    moved = next((fix.replacement for fix in fixes if fix.replacement), mapping)
    return moved._with_cells(dict(cell for fix in fixes for cell in fix.cells))


def _row(one: RowFinding) -> tuple[str, ...]:
    """Rows that were not read from a file have no line to go by."""
    return one.mapping.pair if one.mapping and one.line is None else ()
