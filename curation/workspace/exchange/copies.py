"""Decisions from another copy of the workspace."""

from collections import defaultdict
from dataclasses import replace
from hashlib import sha256

from curation.model.errors import WorkspaceError
from curation.model.wording import counted, listed
from curation.workspace.decisions import log
from curation.workspace.decisions.curators import UNNAMED
from curation.workspace.decisions.drafts import Draft
from curation.workspace.decisions.log import Decision, Ledger, Step
from curation.workspace.decisions.state import State
from curation.workspace.storage.migration import upgrade_log
from curation.workspace.storage.store import Store


def merging(state: State, copy: Store) -> Draft | None:
    """The step that brings in what is new to this log; None if nothing is."""
    with copy.peeking() as connection, copy.decoding():
        upgrade_log(connection)
        theirs, _ = Ledger().after(log.read_steps(connection))
        # A copy's own merges and releases stay there; what its merges brought comes along.
        about_decisions = [
            step
            for step in theirs.steps.values()
            if (theirs.steps[step.targets[0]] if step.action in (log.UNDO, log.REDO) else step).action == log.DECIDE
        ]
    ours = state.ledger
    left_there, left_here = log.unmerged(theirs.steps), log.unmerged(ours.steps)
    steps = [
        one for one in about_decisions if one.id not in left_there and (one.id not in ours.steps or one.id in left_here)
    ]
    pairs = {
        (one.topic.about[0], one.topic.about[1])
        for step in steps
        for one in step.decisions
        if one.topic.kind == log.VERDICT
    }
    ontologies = state.edition.ontologies
    known = sum(
        pair in state.edition.candidates or all(iri in home.numbers for home, iri in ontologies.ends(pair))
        for pair in pairs
    )
    if pairs and not known:
        raise WorkspaceError(
            f"{copy.path.name} is not a workspace from {' to '.join(ontologies.names)}: none of its "
            "decisions is about their terms. Nothing was changed."
        )

    def draft(brought: list[Step]) -> Draft:
        summary = f"Merged {counted(len(brought), 'step')} from {copy.path.name}"
        people = sorted({one.curator or UNNAMED for step in brought for one in step.decisions})
        summary += f", by {listed(people)}" * bool(people)
        new = tuple(step for step in brought if step.id not in ours.steps)
        return Draft(summary, action=log.MERGE, targets=tuple(step.id for step in brought), brought=new)

    plain = draft(steps)
    joined, _ = ours.after([*plain.brought, plain.step(state, "", "", "")])
    steps += [step for step in _upheld(joined, ours, theirs) if step.id not in joined.steps or step.id in left_here]
    return draft(list({step.id: step for step in steps}.values())) if steps else None


def _upheld(joined: Ledger, *copies: Ledger) -> list[Step]:
    """Steps that say again what is in force in one copy, and was replaced or undone from within another.

    One name may stand for two people there. The steps' ids come from their content, so both copies make the same ones.
    """
    undoing = {step.targets[0]: step for step in joined.steps.values() if step.action == log.UNDO}
    lost: dict[str, dict[str, Decision]] = defaultdict(dict)
    for ledger in copies:
        for topic, logged in joined.decisions.items():
            if len(logged) == 1 and logged[0].step not in joined.inactive:
                continue
            live = joined.live(topic)
            said = {(one.curator, one.answer, comment) for one in live for comment in (one.comment, "")}
            for one in ledger.live(topic):
                if (one.curator, one.answer, one.comment) in said or one.step not in joined.steps:
                    continue
                causes = [joined.steps[other.step] for other in joined.active(topic) if one.id in other.replaces]
                causes += [undoing[one.step]] if one.step in joined.inactive and one.step in undoing else []
                if causes and not any(_may_overrule(cause, one) for cause in causes):
                    lost[one.step][one.id] = one
    return [_again(joined.steps[name], list(decisions.values())) for name, decisions in sorted(lost.items())]


def _may_overrule(step: Step, decision: Decision) -> bool:
    return step.means == log.SETTLEMENT or log.copy_of(step.id) == log.copy_of(decision.step) != ""


def _again(step: Step, decisions: list[Decision]) -> Step:
    decisions.sort(key=lambda one: one.place)
    name = f"{log.copy_of(step.id)}-{sha256(ascii([one.id for one in decisions]).encode()).hexdigest()[:32]}"
    repeated = tuple(replace(one, replaces=(), step=name, place=place) for place, one in enumerate(decisions))
    summary = f"Upheld, as another copy had taken it back: {step.summary}"
    return replace(step, id=name, summary=summary, decisions=repeated)
