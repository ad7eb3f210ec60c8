"""The log: steps, the decisions that they hold, and which of those are in force.

A decision names the earlier ones that it replaces. So the order of the log never picks a winner: two answers to one
question that did not replace each other are both live, and are a disagreement if they differ.
"""

import json
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any, NamedTuple

from curation.model.progress import track
from curation.workspace.decisions.records import as_json

VERDICT, NO_MATCH, ALLOWED, AXIOM, CHOICE = "verdict", "no_match", "allowed", "axiom", "choice"
DECIDE, UNDO, REDO, MERGE, RELEASE = "decide", "undo", "redo", "merge", "release"
REJECT, UNSURE, CLEAR, YES, NO = "reject", "unsure", "clear", "yes", "no"
REMARK = "remark"
"""The kind and the answer of a comment that came without a verdict."""
RETIRED = "retired"
"""In the details of a rejection that takes out a mapping of an obsolete term, and does not say that it was wrong."""
DERIVED = "derived"
"""In the details of a mapping that a fix made with no judgement, so that it is nobody's own statement."""
THEIRS = "theirs"
"""The answer of a set that has changed under a decision. To settle with it leaves the row as the set now has it."""
EDIT = "edit"
"""The kind of a correction to one line of a file that leaves the mapping as it is, such as a new label."""
PLAN, FIX, IMPORT, SETTLEMENT, SPOT_CHECK = "plan", "fix", "import", "settlement", "spot check"
REVISION = "revision"
"""`Step.means` of a release that takes in a changed set. It is in force only while the release in `targets` is."""


class Topic(NamedTuple):
    """A question that a decision answers."""

    kind: str
    """One of "verdict", "no_match", "allowed", "axiom", "choice", "edit" and "remark"."""
    about: tuple[str, ...]
    """For a verdict, the subject and the object."""


@dataclass(frozen=True, slots=True)
class Decision:
    """One curator's answer to one question."""

    topic: Topic
    answer: str
    """For a mapping: the relation that holds, "reject" or "unsure". "clear" takes back any kind of answer."""
    details: dict[str, Any] = field(default_factory=dict, hash=False)
    """What the answer was given on, as docs/formats.md describes."""
    curator: str = ""
    comment: str = ""
    time: str = ""
    replaces: tuple[str, ...] = ()
    """The ids of the earlier decisions whose place it takes."""
    step: str = ""
    """The id of its step."""
    place: int = 0
    """Its number within that step."""
    edition: str = ""

    @property
    def id(self) -> str:
        """The same in every copy of the workspace."""
        return f"{self.step}/{self.place}"

    def __repr__(self) -> str:
        return f"<Decision by {self.curator or 'an unnamed curator'}: {self.answer}>"


@dataclass(frozen=True, slots=True)
class Step:
    """One entry of the log, which is undone as a whole."""

    id: str
    time: str
    """ISO 8601, in UTC."""
    curator: str
    action: str
    """"decide", "undo", "redo", "merge" or "release"."""
    summary: str
    comment: str
    edition: str
    """The proposals and ontologies that it was made on; for a release, the new ones."""
    targets: tuple[str, ...] = ()
    """The steps that it undoes, redoes or merges in."""
    decisions: tuple[Decision, ...] = ()
    means: str = ""
    """"plan", "fix", "import", "settlement" or "spot check"; empty where the curator gave the answers directly."""

    @property
    def pair(self) -> tuple[str, str] | None:
        """That of the mapping which it gave a verdict on, if there was just one."""
        pairs = [decision.topic.about for decision in self.decisions if decision.topic.kind == VERDICT]
        return (pairs[0][0], pairs[0][1]) if len(pairs) == 1 else None

    def __repr__(self) -> str:
        return f"<Step: {self.summary}>"


@dataclass(frozen=True, eq=False)
class Ledger:
    steps: dict[str, Step] = field(default_factory=dict)
    """By id, oldest first."""
    inactive: frozenset[str] = frozenset()
    """The steps that are undone, or whose merge is."""
    decisions: dict[Topic, tuple[Decision, ...]] = field(default_factory=dict)
    edition: str | None = None
    """That of the last release in force."""

    def after(self, added: Sequence[Step]) -> tuple["Ledger", set[Topic]]:
        """The longer ledger, and the topics whose answers may have changed."""
        steps, decisions = self.steps | {step.id: step for step in added}, dict(self.decisions)
        for step in added:
            for decision in step.decisions:
                decisions[decision.topic] = (*decisions.get(decision.topic, ()), decision)
        inactive, edition = self.inactive, self.edition
        if any(step.action != DECIDE for step in added):
            inactive = _inactive(steps)
            releases = _releases(steps, inactive)
            edition = releases[-1].edition if releases else None
        touched = [*added, *(steps[name] for name in inactive ^ self.inactive)]
        topics = {decision.topic for step in touched for decision in step.decisions}
        return Ledger(steps, inactive, decisions, edition), topics

    @property
    def release(self) -> Step | None:
        """The last one in force."""
        return next(reversed(_releases(self.steps, self.inactive)), None)

    def active(self, topic: Topic) -> list[Decision]:
        return [decision for decision in self.decisions.get(topic, ()) if decision.step not in self.inactive]

    def live(self, topic: Topic) -> tuple[Decision, ...]:
        """The answers that nothing has undone, replaced or cleared."""
        active = self.active(topic)
        replaced = {name for decision in active for name in decision.replaces}
        return tuple(one for one in active if one.answer != CLEAR and not (replaced and one.id in replaced))

    def undoable(self, curator: str) -> Step | None:
        mine = self._latest_by(curator)
        return next((step for step in mine if step.action not in (UNDO, REDO) and step.id not in self.inactive), None)

    def redoable(self, curator: str) -> Step | None:
        """The curator's last undone step, unless they have done something new since."""
        for step in self._latest_by(curator):
            if step.action not in (UNDO, REDO):
                break
            if step.action == UNDO and step.targets[0] in self.inactive:
                return self.steps[step.targets[0]]
        return None

    def _latest_by(self, curator: str) -> Iterator[Step]:
        return (step for step in reversed(self.steps.values()) if step.curator == curator and step.means != REVISION)


def unmerged(steps: dict[str, Step]) -> set[str]:
    """The steps that came only with merges that are undone."""
    merges, undone = [step for step in steps.values() if step.action == MERGE], _undone(steps.values())
    brought = {name for merge in merges for name in merge.targets}
    return brought - {name for merge in merges if merge.id not in undone for name in merge.targets}


def _releases(steps: dict[str, Step], inactive: frozenset[str]) -> list[Step]:
    found: dict[str, Step] = {}
    for step in steps.values():
        if step.action == RELEASE and step.id not in inactive and all(name in found for name in step.targets):
            found[step.id] = step
    return list(found.values())


def _inactive(steps: dict[str, Step]) -> frozenset[str]:
    absent = unmerged(steps)
    return frozenset(absent | _undone(step for step in steps.values() if step.id not in absent))


def _undone(steps: Iterable[Step]) -> set[str]:
    last = {step.targets[0]: step.action for step in steps if step.action in (UNDO, REDO)}
    return {name for name, action in last.items() if action == UNDO}


def copy_of(step: str) -> str:
    """The copy of the file in which the step of this id was made; "" if it does not say."""
    return step.rpartition("-")[0]


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


def append_steps(connection: sqlite3.Connection, steps: Iterable[Step]) -> None:
    for step in steps:
        row = (step.id, step.time, step.curator, step.action, step.summary, step.comment, step.edition)
        number = connection.execute(
            "INSERT INTO steps VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?)", (*row, as_json(step.targets), step.means)
        ).lastrowid
        rows = ((number, *_decision_row(decision)) for decision in track(step.decisions, "Saving decisions"))
        connection.executemany("INSERT INTO decisions VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", rows)


def read_steps(connection: sqlite3.Connection, after: int = 0) -> list[Step]:
    """The steps that follow the first `after`."""
    rows = connection.execute("SELECT * FROM steps WHERE number > ? ORDER BY number", (after,)).fetchall()
    if not rows:
        return []
    if [row[0] for row in rows] != list(range(after + 1, after + len(rows) + 1)):
        raise ValueError("a step of the log is missing")
    held: list[list[Decision]] = [[] for _ in rows]
    found = connection.execute("SELECT * FROM decisions WHERE step > ? ORDER BY step, place", (after,))
    for number, place, kind, about, answer, curator, time, comment, replaces, details in track(
        found, "Reading decisions"
    ):
        topic, replaced = Topic(kind, tuple(json.loads(about))), tuple(json.loads(replaces))
        step = rows[number - after - 1]
        held[number - after - 1].append(
            Decision(topic, answer, json.loads(details), curator, comment, time, replaced, step[1], place, step[7])
        )
    return [
        Step(name, time, curator, action, summary, comment, edition, tuple(json.loads(targets)), tuple(own), means)
        for (_, name, time, curator, action, summary, comment, edition, targets, means), own in zip(
            rows, held, strict=True
        )
    ]


def _decision_row(one: Decision) -> tuple[object, ...]:
    who_and_why = one.curator, one.time, one.comment
    about, replaces, details = map(as_json, (one.topic.about, one.replaces, one.details))
    return one.place, one.topic.kind, about, one.answer, *who_and_why, replaces, details
