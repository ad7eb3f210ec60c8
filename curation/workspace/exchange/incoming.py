"""Decisions from elsewhere: another copy of the workspace, an SSSOM file, or the workbook."""

import warnings
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import Any

from curation.formats.mappings.slots import split_values
from curation.model import Alignment, Mapping
from curation.model.errors import CurationWarning, ReadError, UnknownTermError, UsageError, WorkspaceError
from curation.model.progress import track
from curation.model.vocabulary import NO_TERM_FOUND
from curation.present import markup
from curation.workspace.decisions import drafts, log
from curation.workspace.decisions.curators import curator_name
from curation.workspace.decisions.drafts import Draft
from curation.workspace.decisions.edition import is_link
from curation.workspace.decisions.log import Decision, Step
from curation.workspace.decisions.state import State
from curation.workspace.storage.store import Store

_FAULTS_NAMED = 10


def from_copy(state: State, copy: Store) -> tuple[list[Step], Draft]:
    """The copy's steps that are new to this log, and the step that merges them in."""
    with copy.peeking() as connection, copy.decoding():
        theirs = {step.id: step for step in log.read_steps(connection)}
        # A copy's own merges and releases stay there; what its merges brought comes along.
        about_decisions = [
            step
            for step in theirs.values()
            if (theirs[step.targets[0]] if step.action in (log.UNDO, log.REDO) else step).action == log.DECIDE
        ]
    left_there, left_here = log.unmerged(theirs), log.unmerged(state.ledger.steps)
    ours = state.ledger.steps
    steps = [one for one in about_decisions if one.id not in left_there and (one.id not in ours or one.id in left_here)]
    pairs = {one.topic.about for step in steps for one in step.decisions if one.topic.kind == log.VERDICT}
    source, target = state.edition.ontologies
    known = sum(pair in state.edition.candidates or (pair[0] in source and pair[1] in target) for pair in pairs)
    if pairs and not known:
        raise WorkspaceError(
            f"{copy.path.name} is not a workspace from {source.name} to {target.name}: none of its "
            "decisions is about their terms. Nothing was changed."
        )
    summary = f"Merged {markup.counted(len(steps), 'step')} from {copy.path.name}"
    draft = Draft(summary, action=log.MERGE, targets=tuple(step.id for step in steps))
    return [step for step in steps if step.id not in ours], draft


def read_table(state: State, source: Any, name: str) -> tuple[Alignment, list[str]]:
    """The rows, and the reader's notes but the one that sends their verdicts here."""
    from curation.formats.alignments import read_alignment

    with warnings.catch_warnings(action="ignore", category=CurationWarning):
        table = read_alignment(source, *state.edition.ontologies)
    return table, [f"{name}: {note}" for note in table.warnings if "import_verdicts" not in note][:_FAULTS_NAMED]


def from_table(state: State, table: Alignment, name: str, curator: str | None) -> tuple[Draft, list[str]]:
    """The table's verdicts that the log lacks, and notes on the rows that could not be used."""
    filled_in = any("verdict" in dict(mapping.columns) for mapping in table)
    _check_words(table, name)
    nobody = curator or name
    decisions: dict[tuple[object, ...], Decision] = {}
    skipped, seen = Counter[str](), 0
    for mapping in track(table, "Reading verdicts"):
        columns = dict(mapping.columns)
        verdict = columns.get("verdict") if filled_in else mapping._stance
        if verdict is None:
            continue
        seen += 1
        decision = _decision(state, mapping, verdict, filled_in)
        if isinstance(decision, str):
            skipped[decision] += 1
            continue
        # In a workbook these columns name whoever had decided before it was sent out.
        people = [nobody] if filled_in else list(_people(columns, table)) or [nobody]
        time, comment = log.now() if filled_in else _date(columns), columns.get("comment", "")
        for person in people:
            if not any(
                (old.curator, old.answer) == (person, decision.answer) for old in state.ledger.active(decision.topic)
            ):
                one = replace(decision, curator=person, time=time, comment=comment)
                decisions.setdefault((one.topic, person, one.answer), one)
    if not seen:
        raise ReadError(
            f"{name} holds no verdicts: no row has a verdict, an author, a reviewer or a denial. To accept all of "
            'its mappings, use ws.decide(curation.read_alignment(path, ws.source, ws.target), "accept").'
        )
    notes = [f"{name}: left out {markup.counted(count, 'verdict')} {why}." for why, count in skipped.items()]
    summary = f"Took in {markup.counted(len(decisions), 'verdict')} from {name}"
    return Draft(summary, tuple(decisions.values())), notes


def _check_words(table: Alignment, name: str) -> None:
    words = ((mapping, dict(mapping.columns).get("verdict")) for mapping in table)
    allowed = [word for word in drafts.VERDICTS if word != log.CLEAR]
    faults = [f"{word!r} for {one.sentence(table.label)}" for one, word in words if word and word not in allowed]
    if faults:
        more = f"; and {len(faults) - _FAULTS_NAMED:,} more" if len(faults) > _FAULTS_NAMED else ""
        raise ReadError(
            f"{name} has words that are no verdict: {'; '.join(faults[:_FAULTS_NAMED])}{more}. "
            f"Use {', '.join(allowed)}. Nothing was taken in."
        )


def _decision(state: State, mapping: Mapping, verdict: str, filled_in: bool) -> Decision | str:
    """The decision, or why there is none."""
    try:
        if NO_TERM_FOUND in mapping.pair and verdict == "accept":
            side = 1 - mapping.pair.index(NO_TERM_FOUND)
            return drafts.on_term(state, side, drafts.term_iri(state, side, mapping.pair[side]), log.YES)
        if filled_in and not is_link(mapping):
            return "on rows that affirm no link between two terms"
        link = drafts.resolve(state, replace(mapping, negated=False, columns=()))
    except (UnknownTermError, UsageError):
        return "on terms that the ontologies do not hold"
    shown = state.edition.candidates.get(link.pair)
    if mapping.negated and shown is not None and shown.relation is not link.relation:
        return "that deny another relation than the one proposed"
    return drafts.on_mapping(state, link, verdict)


def _people(columns: dict[str, str], table: Alignment) -> Iterator[str]:
    for role in ("reviewer", "author"):
        if names := split_values(columns.get(f"{role}_id") or columns.get(f"{role}_label", "")):
            for name in names:
                prefix, _, local = name.partition(":")
                try:
                    yield curator_name(table.prefixes[prefix] + local if prefix in table.prefixes else name)
                except UsageError:  # a mistyped ORCID still tells people apart
                    yield name
            return


def _date(columns: dict[str, str]) -> str:
    try:
        return date.fromisoformat(columns.get("review_date") or columns.get("mapping_date", "")).isoformat()
    except ValueError:
        return log.now()
