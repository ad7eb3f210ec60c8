"""What the audit of a curated set puts at the front of the queue.

The set is audited once, as it was read. What decisions have since put right is then taken off, which costs far less
than a new audit after each answer.
"""

from typing import NamedTuple

from curation.violations.audit import RowFinding
from curation.violations.audit.auditing import row_findings
from curation.violations.audit.finding import ERROR, KINDS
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
    found = row_findings(edition.proposals, edition.derived(terms_of))
    return [one for one in found if one.mapping and is_link(one.mapping) and one.mapping.pair in asked]


def _gravity(kind: str, severity: str) -> float:
    return (severity == ERROR) / 2 + (1 - KINDS.index(kind) / len(KINDS)) / 2
