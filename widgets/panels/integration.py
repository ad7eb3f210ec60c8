"""`prune()` by hand: each choice that growing the knowledge base faces, with the strategy's pick preselected."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from curation.integration.choices import Choice
from curation.integration.report_page import MEASURES
from curation.present.markup import Html, counted
from curation.repairs import Plan
from curation.violations import Violation, ViolationKind
from curation.workspace.decisions.preview import Preview
from curation.workspace.decisions.replay import ReplayedIntegration
from curation.workspace.jobs import Job
from widgets.components.choosing import ChoosingPanel
from widgets.components.workspace_panel import remembered, unhurried
from widgets.framework.elements import badge, bullets, button, cells, empty, join, note, prose, row, table, tag
from widgets.framework.panel import action

_WHY_OVERRULED = "A merge never changes the hierarchy of the ontology that it grows. The exported alignment keeps them."
_READY = "The merge is ready to export."


def _meaning(choice: Choice, kb: str, new: str) -> str:
    """Why something has to give way, or may."""
    kind, is_in_new = choice.violation.kind, choice.violation.side == "target"
    if kind == ViolationKind.NEW_SUBSUMPTION and is_in_new:
        return f"Only {new} would change, and it holds these terms far apart. Weaken a mapping, or allow it."
    if kind == ViolationKind.ONE_TO_MANY and not is_in_new:
        return f"Only {new} would change: these terms of it would become one. Change the mappings, or allow it."
    if kind in (ViolationKind.UNSATISFIABLE, ViolationKind.CYCLE):
        return f"A merge has no impossible term and no new loop, so a mapping or a statement of {new} has to give way."
    return f"The terms of {kb} must stay as they are, so a mapping or a statement of {new} has to give way."


class IntegrationPanel(ChoosingPanel):
    """Each choice that `workspace.integrate()` faces, with the strategy's pick selected. `selected` is a `Choice`."""

    title, noun = "Integrate", "Choice"
    takes = (Choice,)
    _begun = False

    @classmethod
    def is_of_use(cls, job: Job) -> bool:
        return job.can_merge

    def current(self) -> Choice | None:
        return self._choices()[self._key] if self._begun and super().current() and self._key else None

    def turn_to(self, wanted: Any) -> None:
        self._begun = True
        self.arrive({"case": wanted.key})

    def body(self) -> Html:
        if self._begun:
            return super().body()
        kb, new = self.names.values()
        advice = (
            f"This works out how to add {new} so that no term of {kb} becomes impossible or gains a parent. "
            "You can overrule each choice that it makes. Your files are not changed."
        )
        return empty(f"Grow {kb} with {new}", advice, button("Work out the merge", self.begin, key="g", look="primary"))

    @remembered
    def cases(self) -> dict[str, Violation]:
        return {key: one.violation for key, one in self._choices().items()}

    def surroundings(self) -> tuple[object, object, object]:
        still_open = len(self._merged().open_choices)
        tally = badge(f"{counted(still_open, 'choice')} open", "" if still_open else "good")
        above = row(tally, button("The merge in figures", self.show_merge, look="link")), self._overruled()
        rest = button("Decide the rest automatically", self.decide_rest, disabled=not still_open)
        is_sure = not self.cases() and self._merged().report.complete
        nothing = empty("Nothing has to give way" if is_sure else "No conflict was found", _READY)
        return above, [rest, button("Export the merge", self.go, "Export", {})], nothing

    def meaning(self, key: str) -> object:
        choice, (kb, new) = self._choices()[key], self.names.values()
        return note(_meaning(choice, kb, new)), bool(choice.reopened) and tag(".notice.warning", prose(choice.reopened))

    def standing(self, key: str) -> object:
        choice = self._choices()[key]
        return badge("decided", "good") if choice.answer else bool(choice.reopened) and badge("opened again", "bad")

    def plans(self, key: str) -> tuple[Sequence[Plan], Plan]:
        return self._choices()[key].plans, self._choices()[key].picked

    def suggests(self, key: str) -> bool:
        return True

    def allowing(self, key: str) -> str:
        """Where that is possible, it is one of the plans."""
        return ""

    def preview(self, key: str, plan: Plan) -> Preview:
        return self.ws.preview(partial(self.ws.choose, self._choices()[key], plan))

    @unhurried
    def effects(self, key: str, plan: Plan) -> Html:
        choice = self._choices()[key]
        return join(
            plan == choice.suggested and badge("suggested", "accent"),
            plan == choice.answer and badge("chosen", "good"),
            bool(plan.mends) and tag("span.effect.good", f"mends {counted(len(plan.mends), 'term')}"),
        )

    def foreseen(self, key: str, plan: Plan) -> Html:
        return tag("p", "It changes only the merge. Your files and the exported alignment stay as they are.")

    def go_on(self) -> None:
        """A choice stays in its list, so the next open one has to be gone to."""
        following = self.keys_listed[self._place :] + self.keys_listed
        self.show(next((key for key in following if self._choices()[key].answer is None), self._key))

    @action
    def begin(self) -> None:
        """Work out the merge, and go to the first open choice."""
        self.show(next((choice.key for choice in self._merged().open_choices), None))
        self._begun = True

    @action
    def decide_rest(self) -> None:
        self.ws.choose(self._merged().open_choices)

    @action
    def show_merge(self) -> None:
        merged = self._merged()
        before, after = merged.report.measures
        rows = (cells(text, f"{before[name]:,}", f"{after[name]:,}") for name, text in MEASURES.items())
        content = join(
            bool(merged.overruled) and tag(".notice.warning", note(_WHY_OVERRULED), bullets(merged.overruled)),
            note(f"{merged.summary}."),
            table(("", "if simply joined", "in this merge"), rows),
            bullets(merged.report.notes),
        )
        self.ask("The merge, as it now stands", content)

    @remembered
    def _merged(self) -> ReplayedIntegration:
        return self.ws.integrate()

    @remembered
    def _choices(self) -> dict[str, Choice]:
        return {choice.key: choice for choice in self._merged().choices}

    @unhurried
    def _overruled(self) -> Html | None:
        text = f"{counted(len(self._merged().overruled), 'decision')} could not be kept in the merge"
        return tag(".notice.warning", button(text, self.show_merge, look="link")) if self._merged().overruled else None
