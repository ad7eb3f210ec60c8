"""The findings on a workspace's rows, and those of them that go to the front of a curated set's queue.

The queue has the findings on the set as it was read, less what decisions have since put right.
"""

from typing import NamedTuple

from curation.model import Alignment
from curation.model.stubs import is_at_hand
from curation.model.vocabulary import NO_TERM_FOUND
from curation.violations.audit import RowFinding, validity
from curation.violations.audit.auditing import local_findings, row_findings
from curation.violations.audit.finding import ERROR, KINDS
from curation.violations.audit.terms import Terms
from curation.workspace.decisions import log
from curation.workspace.decisions.edition import Edition, Pair, is_link
from curation.workspace.decisions.foreign import foreign, terms_of
from curation.workspace.decisions.state import State


class Lead(NamedTuple):
    gravity: float
    """From 0 to 1."""
    reason: str


def leads(state: State) -> dict[Pair, Lead]:
    """The pairs with a finding that nobody has answered, each with its gravest."""
    if not state.edition.job.is_audited:
        return {}
    found: dict[Pair, Lead] = {}
    for mapping in state.contested:
        if mapping.pair in state.edition.curated and not state.is_decided(mapping.pair):
            found[mapping.pair] = Lead(_gravity("conflict", ERROR), "It is in a conflict with other rows of the set.")
    for one in state.edition.derived(_as_read):
        if one.mapping is not None and _is_open(state, one):
            place = f"Line {one.line}" + f" of {one.file}" * (len(state.edition.proposals.files) > 1)
            lead = Lead(_gravity(one.kind, one.severity), f"{place}: {one.message}")
            found[one.mapping.pair] = max(lead, found.get(one.mapping.pair, lead))
    return found


def row_findings_of(state: State) -> tuple[Terms, list[RowFinding]]:
    """All but the conflicts and the collisions, with what knows the terms."""
    proposals, terms = state.proposals, state.edition.derived(terms_of)
    if terms.covers(proposals.terms_changed(state.edition.proposals)):
        return terms, state.edition.derived(_RowAudit).of(proposals)
    terms = Terms(proposals, list(filter(is_at_hand, proposals.ontologies)))
    return terms, row_findings(proposals, terms)


class _RowAudit:
    """Keeps the latest findings, and looks again only at the rows of the terms whose rows have changed."""

    def __init__(self, edition: Edition) -> None:
        proposals, self._terms = edition.proposals, edition.derived(terms_of)
        self._latest = proposals, local_findings(proposals, self._terms)
        self._has_record_ids = any(name == "record_id" for row in proposals for name, _ in row.columns)
        self.as_read = self.of(proposals)

    def of(self, alignment: Alignment) -> list[RowFinding]:
        earlier, found = self._latest
        if changed := set(alignment.terms_changed(earlier)) - {NO_TERM_FOUND}:
            near = {iri for term in changed for row in alignment.involving(term) for iri in row.pair} - {NO_TERM_FOUND}
            around = alignment.with_mappings(row for row in alignment if row.subject in near or row.object in near)
            found = [one for one in found if one.mapping and changed.isdisjoint(one.mapping.pair)]
            found += (
                one for one in local_findings(around, self._terms) if one.mapping and changed & {*one.mapping.pair}
            )
            self._latest = alignment, found
        return [
            *validity.of_files(alignment),
            *(validity.of_record_ids(alignment) if self._has_record_ids else ()),
            *found,
        ]


def is_intended(state: State, finding: RowFinding) -> bool:
    if finding.kind != "one_to_many" or finding.mapping is None:
        return False
    members = {iri for one in (finding.mapping, *finding.others) for iri in one.pair} - {finding._detail}
    return state.intends(finding._detail, members)


def _is_open(state: State, finding: RowFinding) -> bool:
    assert finding.mapping is not None
    if state.is_decided(finding.mapping.pair) or is_intended(state, finding):
        return False
    row = state.edition.revision.row_id(finding.mapping.origin) if finding.mapping.origin else ""
    for column in ("", " ".join(dict(finding.fix.cells)) if finding.fix else ""):
        if log.Topic(log.EDIT, (finding.file, row, column)) in state.marks:
            return False
    if finding.kind == "one_to_many":
        return any(len(row.directions) == 2 for other in finding.others for row in state.rows(other.pair))
    return True


def _as_read(edition: Edition) -> list[RowFinding]:
    asked = edition.curated.difference(edition.derived(foreign))
    found = edition.derived(_RowAudit).as_read
    return [one for one in found if one.mapping and is_link(one.mapping) and one.mapping.pair in asked]


def _gravity(kind: str, severity: str) -> float:
    return (severity == ERROR) / 2 + (1 - KINDS.index(kind) / len(KINDS)) / 2
