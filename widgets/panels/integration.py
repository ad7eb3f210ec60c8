"""`prune()` by hand: each choice that growing the knowledge base faces, with the strategy's pick preselected."""

from functools import partial

from curation.integration.choices import Choice
from curation.present.markup import Html, counted
from curation.violations import Violation, ViolationKind
from curation.workspace import Workspace
from curation.workspace.decisions.log import Step
from widgets.components.choosing import SHORTCUTS, Chooser
from widgets.components.workspace_view import WorkspaceView
from widgets.framework.elements import (
    badge,
    bullets,
    button,
    cells,
    empty,
    folded,
    join,
    note,
    prose,
    row,
    section,
    spacer,
    table,
    tag,
)
from widgets.framework.view import action

_MEASURES = {
    "mappings": "mappings",
    "axioms": "statements (axioms)",
    "unsatisfiable": "impossible classes",
    "difference": "new “kind of” links within the knowledge base",
    "loops": "loops",
    "ambiguity": "names that belong to several classes",
}
_WHY_OVERRULED = "A merge never changes the hierarchy of the ontology that it grows. The exported alignment keeps them."
_READY = "The merge is ready to export."


def _meaning(choice: Choice, kb: str, new: str) -> str:
    """Why something has to give way, or may."""
    kind, is_in_new = choice.violation.kind, choice.violation.side == "target"
    if kind == ViolationKind.NEW_SUBSUMPTION and is_in_new:
        why = f"Only {new} would change, and it holds these terms far apart. Weaken a mapping, or allow it."
    elif kind == ViolationKind.ONE_TO_MANY and not is_in_new:
        why = f"Only {new} would change: these terms of it would become one. Change the mappings, or allow it."
    elif kind in (ViolationKind.UNSATISFIABLE, ViolationKind.CYCLE):
        why = f"A merge has no impossible term and no new loop, so a mapping or a statement of {new} has to give way."
    else:
        why = f"The terms of {kb} must stay as they are, so a mapping or a statement of {new} has to give way."
    return f"{choice.reopened} {why}".strip()


class IntegrationView(WorkspaceView):
    """A choice goes into the log, and `ws.integrate()` replays it; nothing waits for a click."""

    title = "Integrate"
    shortcuts = SHORTCUTS

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._chooser = self.part(Chooser(self, "Choice", self.cases, choices=self._choices))
        self._begun = False

    def is_of_use(self) -> bool:
        return self.ws.job.can_merge

    def cases(self) -> dict[str, Violation]:
        return {key: choice.violation for key, choice in self._choices().items()}

    def arrive(self, fields: dict[str, str]) -> None:
        super().arrive({name: value for name, value in fields.items() if name != "case"})
        self._chooser.start_over(fields.get("case"))

    def return_to(self, step: Step) -> None:
        if self._begun:
            self._chooser.return_to(step)

    def body(self) -> Html:
        if opened := self._chooser.verdicts.opened_view():
            return opened
        kb, new = self.names.values()
        if not self._begun:
            advice = (
                f"This works out how to add {new} so that no term of {kb} becomes impossible or gains a parent. "
                "You can overrule each choice that it makes. Your files are not changed."
            )
            return empty(f"Grow {kb} with {new}", advice, button("Work out the merge", self.begin, look="primary"))
        merged, key = self.remembered("merged", self.ws.integrate), self._chooser.current
        still_open = {choice.key for choice in merged.open_choices}
        rest = button("Decide the rest automatically", self.decide_rest, disabled=not still_open)
        tally = badge(f"{counted(len(still_open), 'choice')} open", "" if still_open else "good")
        header = "choice", "what gives way", ""
        return join(
            row(
                tally,
                rest,
                button("Export the merge", self.go, "Export", {}),
                spacer(),
                key and self._chooser.stepper(),
            ),
            self.unhurried("overruled", self._overruled),
            self._chooser.case_view(key, _meaning(self._choices()[key], kb, new))
            if key
            else empty("Nothing has to give way" if merged.report.complete else "No conflict was found", _READY),
            key
            and section(
                "All choices",
                self._chooser.case_table(header, merged.choices, partial(self._line, key, still_open)),
            ),
            section("The merge, as it now stands", note(f"{merged.summary}."), self.unhurried("report", self._report)),
        )

    @action
    def begin(self) -> None:
        """Work out the merge, and go to the first open choice."""
        waiting = self.remembered("merged", self.ws.integrate).open_choices
        self._begun = True
        if waiting:
            self._chooser.show(waiting[0].key)

    @action
    def decide_rest(self) -> None:
        self.ws.choose(self.remembered("merged", self.ws.integrate).open_choices)

    def _choices(self) -> dict[str, Choice]:
        merged = self.remembered("merged", self.ws.integrate)
        return self.remembered("choices", lambda: {choice.key: choice for choice in merged.choices})

    def _line(self, key: str, still_open: set[str], choice: Choice) -> Html:
        is_open = choice.key in still_open
        return cells(
            prose(choice.violation.summary),
            prose(choice.picked.title or choice.picked.summary),
            badge("opened again" if choice.reopened else "open") if is_open else badge("decided", "good"),
            current=choice.key == key,
            call=(self._chooser.show, choice.key),
        )

    def _overruled(self) -> Html:
        found = self.remembered("merged", self.ws.integrate).overruled
        title = f"{counted(len(found), 'decision')} could not be kept in the merge"
        return tag(".notice.warning", folded(title, note(_WHY_OVERRULED), bullets(found))) if found else join()

    def _report(self) -> Html:
        report = self.remembered("merged", self.ws.integrate).report
        before, after = report.measures
        rows = (cells(text, f"{before[name]:,}", f"{after[name]:,}") for name, text in _MEASURES.items())
        return join(table(("", "if simply joined", "in this merge"), rows), bullets(report.notes))
