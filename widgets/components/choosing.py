"""The part of a panel in which a violation is drawn, and one of its plans is chosen."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TypeVar

from curation.integration import Choice
from curation.model.errors import RepairError, UsageError
from curation.present.markup import Html, counted
from curation.repairs.plan import Plan
from curation.violations import Violation, ViolationKind
from curation.workspace.decisions.log import CHOICE, Step
from curation.workspace.decisions.preview import Preview
from widgets.components.effects import in_full
from widgets.components.verdicts import Verdicts, pair_of
from widgets.components.wording import WORDS
from widgets.components.workspace_view import WorkspaceView
from widgets.framework.elements import badge, bullets, button, capitalised, join, note, prose, row, section, tag
from widgets.framework.view import action
from widgets.graph.drawings import MEMBERS_DRAWN, violation_graph
from widgets.graph.figure import figure

T = TypeVar("T")

_CASES_A_PAGE = 6
_EDITS_SHOWN = 3
_MAPPINGS_LISTED = 12
_COST = "Cost grows with the confidence given up. Lost links are “kind of” links across the ontologies that would go."


SHORTCUTS = {"1 to 9": "select that plan", "A": "apply it", "J": "next", "K": "previous", "M": "comment"}


class Chooser:
    """Steps through `cases`, which are violations by key.

    With `choices` the cases are those of an integration: a plan is then logged as a choice, not carried out.
    """

    def __init__(
        self,
        view: WorkspaceView,
        noun: str,
        cases: Callable[[], dict[str, Violation]],
        *,
        plans_shown: int = 3,
        choices: Callable[[], dict[str, Choice]] | None = None,
    ) -> None:
        self._view, self.ws, self.cases = view, view.ws, cases
        self._noun, self._plans_shown, self._choices = noun, plans_shown, choices
        self.verdicts = view.part(Verdicts(view))
        self._key: str | None = None
        self._place = 0
        self._selected: tuple[str, str] | None = None
        self._all_plans = self._unfolded = False
        self._settled: dict[str, tuple[str, str]] = {}
        """For each step made here, the kind of violation and the case."""

    @property
    def current(self) -> str | None:
        """The key of the case on show. When that one is settled, the next takes its place."""
        keys = list(self.cases())
        if self._key not in keys:
            self._key = keys[min(self._place, len(keys) - 1)] if keys else None
            self._all_plans = self._unfolded = False
        self._place = keys.index(self._key) if self._key else 0
        return self._key

    def start_over(self, key: str | None = None) -> None:
        self._key, self._place, self.verdicts.opened = key, 0, None

    def return_to(self, step: Step) -> None:
        """Show the case that an undone step had settled, or else its mapping."""
        chosen = (decision.topic.about[0] for decision in step.decisions if decision.topic.kind == CHOICE)
        kind, key = self._settled.get(step.id) or ("", next(chosen, ""))
        if kind and "kind" in self._view.fields:
            self._view.set_field("kind", kind)
        if key and key in self.cases():
            self.show(key)
        self.verdicts.opened = None if key in self.cases() else pair_of(step)

    @action
    def show(self, key: str) -> None:
        self._key, self._all_plans, self._unfolded = key, False, False
        if key in self.cases():
            self._view.turn("cases", list(self.cases()).index(key) // _CASES_A_PAGE)

    @action
    def select(self, key: str, plan: str) -> None:
        self._selected = key, plan

    @action
    def show_all_plans(self) -> None:
        self._all_plans = True

    @action
    def toggle_folds(self) -> None:
        self._unfolded = not self._unfolded

    @action
    def apply(self, key: str, plan_key: str) -> None:
        self._still_open(key)
        plan = next((plan for plan in self._plans(key) if plan.key == plan_key), None)
        if plan is None:
            raise UsageError("The plans have changed since they were shown. Please choose again.")
        with self._view.comments.spending(key) as comment:
            self._settle(key, self._preview(key, plan), comment)

    @action
    def allow(self, key: str) -> None:
        violation = self._still_open(key)
        with self._view.comments.spending(key) as comment:
            self._settle(key, self.ws.preview(lambda: self.ws.allow(violation)), comment)

    def case_view(self, key: str, meaning: str, *buttons: object) -> Html:
        """The case in a sentence, drawn, with its plans and its story. `meaning` says why it matters."""
        violation, obstacle = self.cases()[key], ""
        try:
            plans = self._plans(key)
        except RepairError as error:
            plans, obstacle = (), f"{error} Open one of the mappings below to change its verdict."
        chosen = next((plan for plan in plans if (key, plan.key) == self._selected), None)
        if plans and not chosen:
            chosen = plans[plans.index(self._choices()[key].picked) if self._choices else 0]
        shown = [plan for n, plan in enumerate(plans) if self._all_plans or n < self._plans_shown or plan is chosen]
        apply = chosen and button(
            f"Apply plan {plans.index(chosen) + 1}", self.apply, key, chosen.key, key="a", look="primary"
        )
        return join(
            tag("header", tag("h2.sentence", prose(violation.summary)), note(meaning)),
            self._figure(violation, chosen),
            row(
                tag("h3", "Choose a plan"),
                len(shown) < len(plans) and button(f"Show all {len(plans)}", self.show_all_plans, look="link"),
            ),
            tag(".plans", (self._card(key, plan, plans.index(plan) + 1, plan is chosen) for plan in shown))
            if plans
            else tag(".notice.warning", prose(obstacle or "No plan is left: every mapping here is accepted.")),
            chosen and chosen.title and tag(".edits", bullets(chosen.sentences())),
            row(apply, buttons, self._view.comments.field(key)),
            chosen
            and not self._choices
            and tag(".foreseen", self._view.unhurried((key, chosen.key), partial(self._foreseen, key, chosen))),
            bool(plans) and note(_COST),
            section("Why", bullets(violation.sentences(), numbered=True)),
            self._mappings(violation),
        )

    def case_table(self, header: Iterable[object], items: Sequence[T], draw: Callable[[T], Html]) -> Html:
        """One row for each case, on the page of the one on show."""
        return self._view.paged_table("cases", header, items, draw, size=_CASES_A_PAGE)

    def _plans(self, key: str) -> Sequence[Plan]:
        def found() -> Sequence[Plan]:
            return list(self._choices()[key].plans if self._choices else self.ws.plans(self.cases()[key]))

        return self._view.remembered(("plans", key), found)

    def _preview(self, key: str, plan: Plan) -> Preview:
        if self._choices:
            return self.ws.preview(partial(self.ws.choose, self._choices()[key], plan))
        return self._view.remembered(("preview", key, plan.key), lambda: self.ws.preview(plan))

    def _settle(self, key: str, preview: Preview, comment: str) -> None:
        keys = list(self.cases())
        if preview.step:
            self._settled[preview.step.id] = self.cases()[key].kind, key

        def go_on() -> None:
            """A choice stays in its list, so the next open one has to be gone to."""
            if self._choices:
                waiting = [name for name, choice in self._choices().items() if choice.answer is None]
                earlier = set(keys[: keys.index(key)])
                self.show(next((name for name in waiting if name not in earlier), waiting[0] if waiting else key))

        self._view.carry_out(preview, comment, then=go_on)

    def _foreseen(self, key: str, plan: Plan) -> Html:
        return in_full(self._preview(key, plan))

    def _facts(self, key: str, plan: Plan, first: bool) -> Html:
        preview = None if self._choices else self._preview(key, plan)
        mends = bool(not preview and plan.mends) and badge(f"mends {counted(len(plan.mends), 'term')}", "good")
        return join(
            first and not (preview and preview.harmful) and badge("suggested"),
            [badge(one.text, "good" if one.welcome else "bad") for one in preview.effects()] if preview else mends,
            badge(f"cost {plan.cost:.2f}", title=WORDS["cost"]),
            badge(f"{counted(len(plan.lost), 'link')} lost", title=WORDS["links lost"]),
        )

    def _still_open(self, key: str) -> Violation:
        if key not in self.cases():
            raise UsageError("That has been settled in the meantime, so nothing was changed.")
        return self.cases()[key]

    def stepper(self) -> Html:
        keys, place = list(self.cases()), self._place
        return tag(
            "span.stepper",
            tag("span.note", f"{self._noun} {place + 1:,} of {len(keys):,}"),
            button("Previous", self.show, keys[place - 1], key="k", look="quiet", disabled=len(keys) == 1),
            button("Next", self.show, keys[(place + 1) % len(keys)], key="j", look="quiet", disabled=len(keys) == 1),
        )

    def _figure(self, violation: Violation, plan: Plan | None) -> Html:
        whole, folded = (
            violation_graph(violation, plan, opener=self.verdicts.open_mapping, fold=fold) for fold in (False, True)
        )
        left_out = len(violation.terms) - 1 - MEMBERS_DRAWN if violation.kind == ViolationKind.ONE_TO_MANY else 0
        text = "Fold long chains" if self._unfolded else "Show every step"
        extras = join(
            len(folded) < len(whole) and button(text, self.toggle_folds, look="link"),
            left_out > 0 and tag("span", f"{left_out:,} less alike not drawn"),
        )
        return figure(whole if self._unfolded else folded, self._view.names, violation.summary, extras=extras)

    def _card(self, key: str, plan: Plan, number: int, selected: bool) -> Html:
        edits = plan.sentences()
        listed = [tag("span.edit", prose(edit)) for edit in edits[: None if selected else _EDITS_SHOWN]]
        content = join(
            tag("span.plan-title", tag("kbd", number), " ", prose(plan.title or _headline(plan))),
            not plan.title and listed,
            (not plan.title and len(listed) < len(edits)) and tag("span.note", f"and {len(edits) - len(listed)} more"),
            tag(
                "span.plan-facts",
                self._view.unhurried(("facts", key, plan.key), partial(self._facts, key, plan, number == 1)),
            ),
        )
        return button(content, self.select, key, plan.key, look="plan", pressed=selected, data_key=number)

    def _mappings(self, violation: Violation) -> Html:
        mappings = violation.mappings
        links = (tag("li", self.verdicts.mapping_link(mapping)) for mapping in mappings[:_MAPPINGS_LISTED])
        return section(
            "The mappings behind it",
            tag("ul", links),
            len(mappings) > _MAPPINGS_LISTED and note(f"and {len(mappings) - _MAPPINGS_LISTED:,} more"),
            note("Click one, here or in the graph, to see its terms and give it a verdict."),
        )


def _headline(plan: Plan) -> str:
    edits = (
        ("remove", plan.removed, "mapping"),
        ("weaken", plan.weakened, "mapping"),
        ("drop", plan.dropped_axioms, "statement"),
        ("add", plan.added, "mapping"),
    )
    parts = [f"{verb} {counted(len(edited), noun)}" for verb, edited, noun in edits if edited]
    return capitalised(", ".join(parts) or "change nothing")
