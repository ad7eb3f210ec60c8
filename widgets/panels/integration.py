"""`prune()` by hand: each choice that growing the knowledge base faces, with the strategy's pick preselected."""

from collections.abc import Sequence
from functools import partial

from curation.integration.choices import Choice
from curation.present.markup import Html, counted
from curation.repairs.plan import Plan
from curation.violations import Violation
from curation.workspace import Workspace
from widgets.components.choosing import ChoosingView
from widgets.framework.elements import (
    badge,
    bullets,
    button,
    cells,
    empty,
    join,
    note,
    prose,
    row,
    section,
    spacer,
    table,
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


class IntegrationView(ChoosingView):
    """A choice goes into the log, and `ws.integrate()` replays it; nothing waits for a click."""

    title = "Integrate"
    noun = "Choice"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._begun = False

    def cases(self) -> dict[str, Violation]:
        return {key: choice.violation for key, choice in self._choices().items()}

    def plans_of(self, key: str) -> Sequence[Plan]:
        return self._choices()[key].plans

    def preselected(self, key: str, plans: Sequence[Plan]) -> Plan:
        return plans[plans.index(self._choices()[key].picked)]

    def take(self, key: str, plan: Plan, comment: str) -> None:
        self.ws.choose(self._choices()[key], plan, comment=comment)
        self.begin()

    def overview(self) -> Html:
        kb, new = self.names.values()
        if not self._begun:
            advice = (
                f"This works out how to add {new} so that no term of {kb} becomes impossible or gains a parent. "
                "You can overrule each choice that it makes. Your files are not changed."
            )
            return empty(f"Grow {kb} with {new}", advice, button("Work out the merge", self.begin, look="primary"))
        merged, key = self.remembered("merged", self.ws.integrate), self.current
        still_open = {choice.key for choice in merged.open_choices}
        rest = button("Decide the rest automatically", self.decide_rest, disabled=not still_open)
        tally = badge(f"{counted(len(still_open), 'choice')} open", "" if still_open else "good")
        meaning = f"The terms of {kb} must stay as they are, so a mapping or a statement of {new} has to give way."
        header = "choice", "what gives way", ""
        return join(
            row(tally, rest, button("Export the merge", self.go, "Export", {}), spacer(), key and self.stepper()),
            self.case_view(key, meaning) if key else empty("Nothing has to give way", "The merge is ready to export."),
            key
            and section(
                "All choices",
                self.case_table(header, merged.choices, partial(self._line, key, still_open)),
            ),
            section("The merge, as it now stands", note(f"{merged.summary}."), self.unhurried("report", self._report)),
        )

    @action
    def begin(self) -> None:
        """Work out the merge, and go to the first open choice."""
        waiting = self.remembered("merged", self.ws.integrate).open_choices
        self._begun = True
        if waiting:
            self.show(waiting[0].key)

    @action
    def decide_rest(self) -> None:
        self.ws.choose(self.remembered("merged", self.ws.integrate).open_choices)

    def _choices(self) -> dict[str, Choice]:
        merged = self.remembered("merged", self.ws.integrate)
        return self.remembered("choices", lambda: {choice.key: choice for choice in merged.choices})

    def _line(self, key: str, still_open: set[str], choice: Choice) -> Html:
        return cells(
            prose(choice.violation.summary),
            prose(choice.picked.title or choice.picked.summary),
            badge("open") if choice.key in still_open else badge("decided", "good"),
            current=choice.key == key,
            call=(self.show, choice.key),
        )

    def _report(self) -> Html:
        report = self.remembered("merged", self.ws.integrate).report
        before, after = report.measures
        rows = (cells(text, f"{before[name]:,}", f"{after[name]:,}") for name, text in _MEASURES.items())
        return join(table(("", "if simply joined", "in this merge"), rows), bullets(report.notes))
