"""What the panels for conflicts, one-to-many groups and integration share: a violation drawn, and its plans."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import ClassVar, TypeVar

from curation.model.errors import RepairError, UsageError
from curation.present.markup import Html, counted
from curation.repairs.plan import Plan
from curation.violations import Violation, ViolationKind
from curation.workspace import Workspace
from widgets.components.verdicts import VerdictView
from widgets.components.wording import WORDS
from widgets.framework.elements import badge, bullets, button, capitalised, join, note, prose, row, section, tag
from widgets.framework.view import action
from widgets.graph.drawings import MEMBERS_DRAWN, violation_graph
from widgets.graph.figure import figure

T = TypeVar("T")

_CASES_A_PAGE = 6
_EDITS_SHOWN = 3
_MAPPINGS_LISTED = 12
_COST = "Cost is the confidence given up. Lost links are “kind of” links between the ontologies that no longer follow."


class ChoosingView(VerdictView):
    """Subclasses list their cases by key, and say what a case's violation and plans are, and how a plan is taken."""

    shortcuts: ClassVar = {"1 to 9": "select that plan", "A": "apply it", "J": "next", "K": "previous", "M": "comment"}
    noun: ClassVar[str]
    plans_shown: ClassVar[int] = 3

    def __init__(self, workspace: Workspace, **fields: str) -> None:
        super().__init__(workspace, **fields)
        self._key: str | None = None
        self._place = 0
        self._selected: tuple[str, str] | None = None
        self._all_plans = self._unfolded = False

    def cases(self) -> dict[str, Violation]:
        raise NotImplementedError

    def plans_of(self, key: str) -> Sequence[Plan]:
        return self.ws.plans(self.cases()[key])

    def take(self, key: str, plan: Plan, comment: str) -> None:
        self.ws.apply(plan, comment=comment)

    def preselected(self, key: str, plans: Sequence[Plan]) -> Plan:
        return plans[0]

    def overview(self) -> Html:
        """The panel's page, while no single mapping is open."""
        raise NotImplementedError

    def body(self) -> Html:
        if self.opened:
            return self.mapping_view(self.ws.review(self.opened), button("Back", self.close_mapping, key="s"))
        return self.overview()

    @property
    def current(self) -> str | None:
        """The key of the case on show. When that one is settled, the next takes its place."""
        keys = list(self.cases())
        if self._key not in keys:
            self._key = keys[min(self._place, len(keys) - 1)] if keys else None
            self._all_plans = self._unfolded = False
        self._place = keys.index(self._key) if self._key else 0
        return self._key

    def start_over(self) -> None:
        self._key, self._place, self.opened = None, 0, None

    def arrive(self, fields: dict[str, str]) -> None:
        self.start_over()
        super().arrive({name: value for name, value in fields.items() if name != "case"})
        self._key = fields.get("case")

    @action
    def show(self, key: str) -> None:
        self._key, self._all_plans, self._unfolded = key, False, False
        if key in self.cases():
            self.turn("cases", list(self.cases()).index(key) // _CASES_A_PAGE)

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
        self.take(key, plan, self.fields["comment"].strip())
        self.fields["comment"] = ""

    @action
    def allow(self, key: str) -> None:
        self.ws.allow(self._still_open(key), comment=self.fields["comment"].strip())
        self.fields["comment"] = ""

    def case_view(self, key: str, meaning: str, *buttons: object) -> Html:
        """The case in a sentence, drawn, with its plans and its story. `meaning` says why it matters."""
        violation, obstacle = self.cases()[key], ""
        try:
            plans = self._plans(key)
        except RepairError as error:
            plans, obstacle = (), f"{error} Open one of the mappings below to change its verdict."
        chosen = next((plan for plan in plans if (key, plan.key) == self._selected), None)
        chosen = chosen or (self.preselected(key, plans) if plans else None)
        shown = [plan for n, plan in enumerate(plans) if self._all_plans or n < self.plans_shown or plan is chosen]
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
            row(apply, buttons, self.comment_field()),
            bool(plans) and note(_COST),
            section("Why", bullets(violation.sentences(), numbered=True)),
            self._mappings(violation),
        )

    def case_table(self, header: Iterable[object], items: Sequence[T], draw: Callable[[T], Html]) -> Html:
        """One row for each case, on the page of the one on show."""
        return self.paged_table("cases", header, items, draw, size=_CASES_A_PAGE)

    def _plans(self, key: str) -> Sequence[Plan]:
        return self.remembered(("plans", key), lambda: list(self.plans_of(key)))

    def _still_open(self, key: str) -> Violation:
        if key not in self.cases():
            raise UsageError("That has been settled in the meantime, so nothing was changed.")
        return self.cases()[key]

    def stepper(self) -> Html:
        keys, place = list(self.cases()), self._place
        return tag(
            "span.stepper",
            tag("span.note", f"{self.noun} {place + 1:,} of {len(keys):,}"),
            button("Previous", self.show, keys[place - 1], key="k", look="quiet", disabled=len(keys) == 1),
            button("Next", self.show, keys[(place + 1) % len(keys)], key="j", look="quiet", disabled=len(keys) == 1),
        )

    def _figure(self, violation: Violation, plan: Plan | None) -> Html:
        whole, folded = (
            violation_graph(violation, plan, opener=self.open_mapping, fold=fold) for fold in (False, True)
        )
        left_out = len(violation.terms) - 1 - MEMBERS_DRAWN if violation.kind == ViolationKind.ONE_TO_MANY else 0
        text = "Fold long chains" if self._unfolded else "Show every step"
        extras = join(
            len(folded) < len(whole) and button(text, self.toggle_folds, look="link"),
            left_out > 0 and tag("span", f"{left_out:,} less alike not drawn"),
        )
        return figure(whole if self._unfolded else folded, self.names, violation.summary, extras=extras)

    def _card(self, key: str, plan: Plan, number: int, selected: bool) -> Html:
        edits = plan.sentences()
        listed = [tag("span.edit", prose(edit)) for edit in edits[: None if selected else _EDITS_SHOWN]]
        content = join(
            tag(
                "span.plan-title",
                tag("kbd", number),
                " ",
                prose(plan.title or _headline(plan)),
                " ",
                number == 1 and badge("suggested"),
            ),
            not plan.title and listed,
            (not plan.title and len(listed) < len(edits)) and tag("span.note", f"and {len(edits) - len(listed)} more"),
            tag("span.plan-facts", self.unhurried(("facts", key, plan.key), partial(_facts, plan))),
        )
        return button(content, self.select, key, plan.key, look="plan", pressed=selected, data_key=number)

    def _mappings(self, violation: Violation) -> Html:
        mappings = violation.mappings
        links = (tag("li", self.mapping_link(mapping)) for mapping in mappings[:_MAPPINGS_LISTED])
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


def _facts(plan: Plan) -> Html:
    return join(
        bool(plan.mends) and badge(f"mends {counted(len(plan.mends), 'term')}", "good"),
        badge(f"cost {plan.cost:.2f}", title=WORDS["cost"]),
        badge(f"{counted(len(plan.lost), 'link')} lost", title=WORDS["links lost"]),
    )
