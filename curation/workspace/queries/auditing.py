"""The audit of a workspace as it stands, and its fixes as decisions."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache, partial

from curation.model import Mapping
from curation.model.errors import UsageError
from curation.present import markup
from curation.violations.audit import Audit, RowFinding, conflicts
from curation.violations.audit.auditing import reasoner_notes
from curation.violations.audit.finding import KINDS
from curation.violations.audit.replacements import vetted
from curation.workspace.decisions import drafts, log
from curation.workspace.decisions.drafts import Draft
from curation.workspace.decisions.edition import is_link
from curation.workspace.decisions.log import Decision, Topic
from curation.workspace.decisions.records import mapping_record
from curation.workspace.decisions.state import State
from curation.workspace.queue.findings import is_intended, row_findings_of


def audit(state: State, kinds: Sequence[str] = KINDS) -> Audit:
    proposals = state.proposals
    terms, found = row_findings_of(state)
    found = [one for one in found if one.kind in kinds and not _is_answered(state, one)]
    if not (state.edition.can_clash or proposals.can_collide):
        return Audit(proposals, vetted(found, proposals, terms, (), state.rulings), terms.notes())
    if "conflict" in kinds:
        found += conflicts.findings(state.violations, proposals)
    if "collision" in kinds:
        found += conflicts.collision_findings(state.violations, proposals)
    return Audit(
        proposals,
        vetted(found, proposals, terms, [state.violations], state.rulings),
        [*terms.notes(), *reasoner_notes([state.violations])],
    )


@cache
def audit_of(kind: str) -> Callable[[State], Audit]:
    """For `State.derived`. A pass through one kind need not wait for the conflicts to be explained."""
    return partial(audit, kinds=(kind,))


def fixing(state: State, given: RowFinding | Iterable[RowFinding]) -> Draft:
    findings = list(given) if isinstance(given, Iterable) else [given]
    if not findings or not all(isinstance(one, RowFinding) for one in findings):
        raise UsageError("Expected one or more findings of the workspace's audit.")
    present = {(one.file, one.line, one.kind, one.fix): one for one in state.derived(audit)}
    decisions: dict[Topic, Decision] = {}
    for asked in findings:
        if asked.fix is None:
            raise UsageError(f"This has no fix, and needs a verdict: {asked.message}")
        if (asked.file, asked.line, asked.kind, asked.fix) not in present:
            raise UsageError(f"This is no longer so, and nothing was changed: {asked.message}")
        decisions |= {one.topic: one for one in _decisions(state, asked)}
    first = findings[0]
    if len(findings) == 1 and first.fix and first.mapping:
        summary = f"Fixed {_place(first.mapping)}: {first.fix.summary[0].lower()}{first.fix.summary[1:]}"
    else:
        summary = f"Fixed {markup.counted(len(findings), 'finding')}"
    return Draft(summary, tuple(decisions.values()), means=log.FIX)


def _decisions(state: State, finding: RowFinding) -> list[Decision]:
    """A fix that changes what the set says of a pair is a verdict; any other is an edit of its line."""
    row, fix = finding.mapping, finding.fix
    assert row is not None and fix is not None
    if is_link(row) and finding.kind == "obsolete_term":
        heir = fix.replacement and replace(fix.replacement, origin=None)._with_cells({"record_id": ""})
        removal = drafts.on_mapping(state, row, log.REJECT)
        removal = replace(removal, details=removal.details | {log.RETIRED: True})
        if heir is None:
            return [removal]
        addition = drafts.on_mapping(state, heir, "accept")
        derived = {"mapping": mapping_record(heir), log.DERIVED: True} if fix.automatic else {}
        return [removal, replace(addition, details=addition.details | derived)]
    if row.origin is None or fix.replacement:
        raise UsageError(f"This cannot be fixed here; give the term a verdict instead: {finding.message}")
    about = row.origin.file.name, state.edition.revision.row_id(row.origin), " ".join(dict(fix.cells))
    return [Decision(Topic(log.EDIT, about), f"{fix.summary}, on {row.origin}", {"cells": dict(fix.cells) or None})]


def _is_answered(state: State, finding: RowFinding) -> bool:
    """A curator has allowed the group, or has seen the two labels and holds the terms to be the same."""
    if finding.kind == "near_twin" and finding.mapping:
        return state.is_decided(finding.mapping.pair) and state.is_accepted(finding.mapping.pair)
    return is_intended(state, finding)


def _place(mapping: Mapping) -> str:
    return str(mapping.origin or "a row")
