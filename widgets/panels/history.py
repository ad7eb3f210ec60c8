"""History: the log with undo, where curators disagree, and what a new release changed."""

from datetime import datetime
from pathlib import Path

from curation.model.errors import UsageError
from curation.model.wording import listed
from curation.present.markup import Html, counted, isolate
from curation.workspace import Workspace
from curation.workspace.decisions.curators import UNNAMED
from curation.workspace.decisions.log import MERGE, REDO, REVISION, THEIRS, UNDO, Step
from curation.workspace.decisions.preview import Preview
from curation.workspace.exchange.agreement import Disagreement
from curation.workspace.queries.history import Finding
from widgets.components.uploads import FilesPanel
from widgets.components.wording import PHRASES
from widgets.components.workspace_panel import WorkspacePanel
from widgets.framework.elements import (
    badge,
    button,
    cells,
    empty,
    folded,
    join,
    note,
    prose,
    regions,
    row,
    scrolling,
    section,
    table,
    tag,
)
from widgets.framework.panel import action

_ANSWERS_LISTED, _STEPS_A_PAGE = 100, 15
_RELEASES = "source", "target", "ontology"


class HistoryPanel(WorkspacePanel, FilesPanel):
    """The log with undo, disagreements between curators, and new releases. `selected` is the `Step` that is marked."""

    title = "History"
    takes = (Step,)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.folder, self._marked = Path.cwd(), ""

    def current(self) -> Step | None:
        return next((step for step in self.ws.history if step.id == self._marked), None) if self._marked else None

    def turn_to(self, wanted: Step) -> None:
        self.mark(wanted.id)

    def body(self) -> Html:
        history, disagreements, findings = self.ws.history, self.ws.disagreements, self.ws.findings
        if history:
            steps = self.paged_table("log", ("when", "who", "what", ""), history[::-1], self._step, size=_STEPS_A_PAGE)
            log = section("Every step, newest first", steps)
        else:
            advice = "Each decision will be listed here, and can be undone on its own."
            log = empty("Nothing has been decided yet", advice, button("Start reviewing", self.go, "Review", {}))
        disputes = self.paged_table(
            "disputes", ("question", "answers", "settle as"), disagreements, self._dispute, size=5
        )
        main = scrolling(
            bool(disagreements or disagreements.compared)
            and section("Disagreements", note(f"{disagreements.summary}."), bool(disagreements) and disputes),
            self._release(),
            log,
            bool(findings)
            and section(
                "Links that you found missing, to tell the ontologies' editors",
                self.paged_table("findings", ("ontology", "link"), findings, self._finding, size=5),
            ),
        )
        side = scrolling(
            section(
                "Bring in a colleague's verdicts",
                self.file_field("colleague", "Their workspace, or a workbook"),
                self.text_field(
                    "sender", "Who filled it in? Their name or ORCID", placeholder="if the file does not say"
                ),
                row(button("Bring them in…", self.bring_in)),
            ),
            self.ws.job.is_audited
            and section(
                "Give a newer file of the set",
                self.file_field("mapping_set", "The set as it now is"),
                row(button("Take it in…", self.take_in_set), note("Your changes are laid on it.")),
            ),
            section(
                "Move to a new release",
                self._release_fields(),
                row(
                    button("Move…", self.move),
                    bool(self.ws.addresses) and button("Look for new releases…", self.look_online),
                ),
                note("Your decisions are kept; those on changed terms are asked again."),
            ),
            self.file_list(),
        )
        return regions(None, main, side)

    @action
    def mark(self, name: str) -> None:
        self._marked, names = name, [step.id for step in self.ws.history][::-1]
        self.turn("log", names.index(name) // _STEPS_A_PAGE if name in names else 0)

    @action
    def undo_step(self, name: str) -> None:
        step = next(step for step in self.ws.history if step.id == name)
        preview = self.ws.preview(lambda: self.ws.undo(step))
        if step.curator == self.ws.curator and len(step.decisions) == 1 and len(preview.effects()) <= 1:
            self.carry_out(preview)
        else:
            self.offer(f"Undo this step of {step.curator or UNNAMED}? {step.summary}", preview, "Undo it")

    @action
    def settle(self, kind: str, about: list[str], answer: str) -> None:
        found = next((one for one in self.ws.disagreements if one.topic == (kind, tuple(about))), None)
        if found is None:
            raise UsageError("That has been settled in the meantime, so nothing was changed.")
        preview = self.ws.preview(lambda: self.ws.settle(found, answer))
        self.offer(f"{found.question} Settle it as “{_worded(answer)}”?", preview, "Settle it")

    @action
    def bring_in(self) -> None:
        path = self.place_of("colleague")
        if path is None:
            raise UsageError("Give or upload your colleague's file first.")
        if path.endswith(".curation"):
            preview = self.ws.preview(lambda: self.ws.merge(path))
        else:
            preview = self.ws.preview(lambda: self.ws.import_verdicts(path, curator=self.fields.get("sender")))
        if preview.step and any(one.curator.startswith(f"{UNNAMED} ") for one in preview.step.decisions):
            raise UsageError("That file does not say who filled it in. Type their name or ORCID in the box.")
        people = {one.curator or UNNAMED for one in preview.step.decisions} if preview.step else set()
        whose = f", by {', '.join(sorted(people))}" if people else ""
        what = preview.step.summary.partition(" ")[2].removeprefix("in ") if preview.step else ""
        self.offer(
            f"Bring in {what}{whose}?",
            preview,
            "Bring them in",
            then=lambda: self.fields.update(colleague="", sender=""),
        )

    @action
    def move(self) -> None:
        source, target, ontology = map(self.place_of, _RELEASES)
        if not (source or target or ontology):
            raise UsageError("Give or upload the new release of at least one ontology.")
        self._offer_move(self.ws.preview(lambda: self.ws.move(source=source, target=target, ontology=ontology)))

    @action
    def take_in_set(self) -> None:
        preview = self.ws.preview(lambda: self.ws.refresh(self.place_of("mapping_set")))
        what = preview.step.summary.removeprefix("Took") if preview.step else ""
        self.offer(f"Take{what}?", preview, "Take it in", then=lambda: self.fields.update(mapping_set=""))

    @action
    def look_online(self) -> None:
        self._offer_move(self.ws.preview(self.ws.move_to_latest))

    def _offer_move(self, preview: Preview) -> None:
        what = preview.step.summary.removeprefix("Moved") if preview.step else ""
        self.offer(f"Move{what}?", preview, "Move", then=lambda: self.fields.update(dict.fromkeys(_RELEASES, "")))

    def _release_fields(self) -> list[Html]:
        if not self.ws.ontologies.is_pair:
            whose = listed(list(self.names.values()), "or")
            return [self.file_field("ontology", f"New release of {whose}", "its terms show which one it is")]
        return [self.file_field(side, f"New release of {self.names[side]}") for side in self.ws.job.released]

    def _step(self, step: Step) -> Html:
        undo = button("Undo this", self.undo_step, step.id, look="quiet")
        return cells(
            tag("span.when", datetime.fromisoformat(step.time).astimezone().strftime("%d %b %H:%M"), title=step.time),
            tag("span.note", step.curator),
            join(prose(step.summary), bool(step.comment) and note(isolate(step.comment)), self._answers(step)),
            badge("undone")
            if self.ws.history.undone(step)
            else step.action not in (UNDO, REDO) and step.means != REVISION and undo,
            current=step.id == self._marked,
            call=(self.mark, step.id),
        )

    def _answers(self, step: Step) -> Html | None:
        """What a plan, a bulk verdict, an import or a merge holds."""
        history = self.ws.history
        steps = [one for one in history if one.id in step.targets] if step.action == MERGE else [step]
        decisions = [decision for one in steps for decision in one.decisions]
        if not decisions or (
            len(decisions) == 1 and step.summary.startswith(("Accepted", "Rejected", "Marked", "Found", "Took back"))
        ):
            return None
        rows = (
            cells(tag("span.note", one.curator), prose(history.in_words(one)), isolate(one.comment))
            for one in decisions[:_ANSWERS_LISTED]
        )
        more = len(decisions) > _ANSWERS_LISTED and note(f"The report lists all {len(decisions):,}.")
        return folded(counted(len(decisions), "answer"), table((), rows), more)

    def _dispute(self, dispute: Disagreement) -> Html:
        said = (
            tag("p", isolate(one.curator or UNNAMED), f": {_worded(one.answer)} ", tag("bdi.note", one.comment))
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
        rows = self.paged_table(
            "changes",
            ("kind", "what"),
            changes,
            lambda one: cells(one.kind, prose(one.text)),
            size=5,
        )
        return section("What came in last", note(changes.summary), bool(changes) and rows)


def _worded(answer: str) -> str:
    return (PHRASES | {THEIRS: "as the set now has it"}).get(answer, answer)
