"""History: the log with undo, where curators disagree, and what a new release changed."""

from collections.abc import Callable
from datetime import datetime

from curation.model.errors import UsageError
from curation.model.mapping import PHRASES
from curation.model.wording import listed
from curation.present.markup import Html, counted, isolate
from curation.workspace.decisions.curators import UNNAMED
from curation.workspace.decisions.log import MERGE, REDO, REVISION, THEIRS, UNDO, Decision, Step
from curation.workspace.exchange.agreement import Disagreement
from widgets.components.uploads import FilesPanel
from widgets.components.workspace_panel import WorkspacePanel
from widgets.framework import elements as ui
from widgets.framework.elements import button, cells, note, prose, row, section, tag
from widgets.framework.panel import action

_ANSWERS_LISTED, _STEPS_A_PAGE = 100, 15
_PLAIN = "Accepted", "Rejected", "Marked", "Found", "Took back"
_RELEASES = "source", "target", "ontology"


class HistoryPanel(WorkspacePanel, FilesPanel):
    """The log with undo, disagreements between curators, and new releases. `selected` is the `Step` that is marked."""

    title = "History"
    takes = (Step,)

    def turn_to(self, wanted: Step) -> None:
        self.mark(wanted.id)

    def body(self) -> Html:
        history, disagreements, findings = self.ws.history, self.ws.disagreements, self.ws.findings
        if history:
            steps = self.paged_table("log", ("when", "who", "what", ""), history[::-1], self._step, size=_STEPS_A_PAGE)
            log = section("Every step, newest first", steps)
        else:
            advice = "Each decision will be listed here, and can be undone on its own."
            log = ui.empty("Nothing has been decided yet", advice, button("Start reviewing", self.go, "Review", {}))
        disputes = self.paged_table("disputes", (), disagreements, self._dispute, size=5)
        missing = self.paged_table("findings", (), findings, lambda one: cells(one.ontology, prose(one.sentence)))
        main = ui.scrolling(
            bool(disagreements or disagreements.compared)
            and section("Disagreements", note(f"{disagreements.summary}."), disputes),
            self.changes_table("What came in last", self.ws.changes),
            log,
            bool(findings) and section("Links that you found missing, to tell the ontologies' editors", missing),
        )
        colleague = section(
            "Bring in a colleague's verdicts",
            self.file_field("colleague", "Their workspace, or a workbook"),
            self.text_field("sender", "Who filled it in? Their name or ORCID", "if the file does not say"),
            row(button("Bring them in…", self.bring_in)),
        )
        newer_set = self.ws.job.is_audited and section(
            "Give a newer file of the set",
            self.file_field("mapping_set", "The set as it now is"),
            row(button("Take it in…", self.take_in_set), note("Your changes are laid on it.")),
        )
        online = bool(self.ws.addresses) and button("Look for new releases…", self.look_online)
        kept = note("Your decisions are kept; you are asked only about what is new or changed.")
        release = section(self.ws.job.moving, self._release_fields(), row(button("Move…", self.move), online), kept)
        return ui.regions(None, main, ui.scrolling(colleague, newer_set, release, self.file_list()))

    @action
    def mark(self, name: str) -> None:
        for place, step in enumerate(reversed(self.ws.history)):
            if step.id == name:
                self.chosen = step
                self.turn("log", place // _STEPS_A_PAGE)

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
        self.offer(f"Bring in {what}{whose}?", preview, "Bring them in", then=lambda: self.clear("colleague", "sender"))

    @action
    def move(self) -> None:
        source, target, ontology = map(self.place_of, _RELEASES)
        if not (source or target or ontology):
            raise UsageError("Give or upload a new file first.")
        self._offer_change("Move", lambda: self.ws.move(source=source, target=target, ontology=ontology))

    @action
    def take_in_set(self) -> None:
        self._offer_change("Take it in", lambda: self.ws.refresh(self.place_of("mapping_set")))

    @action
    def look_online(self) -> None:
        self._offer_change("Move", self.ws.move_to_latest)

    def _offer_change(self, answer: str, change: Callable[[], object]) -> None:
        """The question is the step's own summary, with the answer's verb."""
        preview = self.ws.preview(change)
        what = preview.step.summary.partition(" ")[2] if preview.step else ""
        self.offer(f"{answer.split()[0]} {what}?", preview, answer, then=lambda: self.clear(*_RELEASES, "mapping_set"))

    def _release_fields(self) -> list[Html]:
        if not self.ws.ontologies.is_pair:
            whose = listed(list(self.names.values()), "or")
            return [self.file_field("ontology", f"New release of {whose}", "its terms show which one it is")]
        labels = {side: f"New release of {self.names[side]}" for side in self.ws.job.released} | self.ws.job.successors
        return [self.file_field(side, label) for side, label in labels.items()]

    def _step(self, step: Step) -> Html:
        undo = button("Undo this", self.undo_step, step.id, look="quiet")
        return cells(
            tag("span.when", datetime.fromisoformat(step.time).astimezone().strftime("%d %b %H:%M"), title=step.time),
            tag("span.note.curator", step.curator, title=step.curator),
            ui.join(prose(step.summary), bool(step.comment) and note(isolate(step.comment)), self._answers(step)),
            ui.badge("undone")
            if self.ws.history.undone(step)
            else step.action not in (UNDO, REDO) and step.means != REVISION and undo,
            current=step == self.chosen,
            call=(self.mark, step.id),
        )

    def _answers(self, step: Step) -> Html | None:
        """What a plan, a bulk verdict, an import or a merge holds."""
        history = self.ws.history
        steps = [one for one in history if one.id in step.targets] if step.action == MERGE else [step]
        decisions = [decision for one in steps for decision in one.decisions]
        is_plain = len(decisions) == 1 and step.summary.startswith(_PLAIN)

        def line(one: Decision) -> Html:
            return ui.join(tag("span.note", one.curator), " ", prose(history.in_words(one)), " ", isolate(one.comment))

        answers = not is_plain and ui.some(decisions, line, _ANSWERS_LISTED)
        return ui.folded(counted(len(decisions), "answer"), answers) if answers else None

    def _dispute(self, dispute: Disagreement) -> Html:
        said = (
            (
                tag("p", isolate(one.curator or UNNAMED), f": {_worded(one.answer)}"),
                bool(one.comment) and note(isolate(one.comment)),
            )
            for one in dispute.decisions
        )
        answers = (button(_worded(answer), self.settle, *dispute.topic, answer) for answer in dispute.answers)
        return cells(prose(dispute.question), said, row(answers))


def _worded(answer: str) -> str:
    return (PHRASES | {THEIRS: "as the set now has it"}).get(answer, answer)
