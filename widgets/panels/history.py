"""History: the log with undo, where curators disagree, and what a new release changed."""

from datetime import datetime
from pathlib import Path

from curation.model.errors import UsageError
from curation.present.markup import Html, isolate
from curation.workspace import Workspace
from curation.workspace.decisions.log import REDO, UNDO, Step
from curation.workspace.exchange.agreement import Disagreement
from curation.workspace.queries.history import Finding
from widgets.components.uploads import FileView
from widgets.components.wording import PHRASES
from widgets.components.workspace_view import WorkspaceView
from widgets.framework.elements import badge, button, cells, empty, folded, join, note, prose, row, section, tag
from widgets.framework.view import action


class HistoryView(WorkspaceView, FileView):
    title = "History"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, colleague="", source="", target="")
        self.folder = Path.cwd()

    def body(self) -> Html:
        history, disagreements, findings = self.ws.history, self.ws.disagreements, self.ws.findings
        if history:
            log = section(
                "Every step, newest first",
                self.paged_table("log", ("when", "who", "what", ""), history[::-1], self._step),
            )
        else:
            advice = "Each decision will be listed here, and can be undone on its own."
            log = empty("Nothing has been decided yet", advice, button("Start reviewing", self.go, "Review", {}))
        return join(
            bool(disagreements or disagreements.compared)
            and section(
                "Disagreements",
                note(f"{disagreements.summary}."),
                bool(disagreements)
                and self.paged_table(
                    "disputes", ("question", "answers", "settle as"), disagreements, self._dispute, size=5
                ),
            ),
            self._release(),
            log,
            bool(findings)
            and section(
                "Links that you found missing, to tell the ontologies' editors",
                self.paged_table("findings", ("ontology", "link"), findings, self._finding, size=5),
            ),
            folded(
                "Bring in a colleague's verdicts",
                self.file_field("colleague", "Their workspace, or a workbook with verdicts"),
                row(button("Bring them in", self.bring_in)),
            ),
            folded(
                "Move to a new release",
                tag(".columns", (self.file_field(side, f"New release of {name}") for side, name in self.names.items())),
                row(
                    button("Move", self.move), note("Your decisions are kept; those on changed terms are asked again.")
                ),
            ),
        )

    @action
    def undo_step(self, name: str) -> None:
        self.ws.undo(next(step for step in self.ws.history if step.id == name))

    @action
    def settle(self, kind: str, about: list[str], answer: str) -> None:
        found = next((one for one in self.ws.disagreements if one.topic == (kind, tuple(about))), None)
        if found is None:
            raise UsageError("That has been settled in the meantime, so nothing was changed.")
        self.ws.settle(found, answer)

    @action
    def bring_in(self) -> None:
        path = self.place_of("colleague")
        if path is None:
            raise UsageError("Give or upload your colleague's file first.")
        step = self.ws.merge(path) if path.endswith(".curation") else self.ws.import_verdicts(path)
        if step is None:
            self.say("That file has nothing that is not here already.")
        self.fields["colleague"] = ""

    @action
    def move(self) -> None:
        source, target = self.place_of("source"), self.place_of("target")
        if not source and not target:
            raise UsageError("Give or upload the new release of at least one ontology.")
        self.ws.move(source=source, target=target)
        self.fields.update(source="", target="")

    def _step(self, step: Step) -> Html:
        undo = button("Undo this", self.undo_step, step.id, look="quiet")
        return cells(
            tag("span.when", datetime.fromisoformat(step.time).astimezone().strftime("%d %b %H:%M"), title=step.time),
            tag("span.note", step.curator),
            join(prose(step.summary), bool(step.comment) and note(isolate(step.comment))),
            badge("undone") if self.ws.history.undone(step) else step.action not in (UNDO, REDO) and undo,
        )

    def _dispute(self, dispute: Disagreement) -> Html:
        said = (
            tag("p", isolate(one.curator or "unnamed"), f": {_worded(one.answer)} ", tag("bdi.note", one.comment))
            for one in dispute.decisions
        )
        answers = (button(_worded(answer), self.settle, *dispute.topic, answer) for answer in dispute.answers)
        return cells(prose(dispute.question), said, row(answers))

    def _finding(self, finding: Finding) -> Html:
        return cells(finding.ontology, prose(finding.sentence))

    def _release(self) -> Html | None:
        changes = self.ws.changes
        if changes is None:
            return None
        listed = self.paged_table(
            "changes",
            ("kind", "what"),
            changes,
            lambda one: cells(one.kind, prose(one.text)),
            size=5,
        )
        return section("What the last release changed", note(changes.summary), bool(changes) and listed)


def _worded(answer: str) -> str:
    return PHRASES.get(answer, answer)
