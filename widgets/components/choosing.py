"""The frame of Conflicts, One-to-many and Integrate: a list of cases, one of them drawn, its plans, and Apply."""

from collections.abc import Sequence
from functools import partial
from typing import Any, ClassVar

from curation.model import Mapping
from curation.model.errors import RepairError, UsageError
from curation.present.markup import Html, counted, isolate
from curation.repairs.plan import Plan
from curation.violations import Violation, ViolationKind
from curation.violations.wording import placed
from curation.workspace import Workspace
from curation.workspace.decisions.log import Step
from curation.workspace.decisions.preview import Preview
from curation.workspace.queries.contrast import Edit, contrast
from curation.workspace.queries.search import mentions
from widgets.components.judging import JudgingPanel
from widgets.components.terms import named
from widgets.components.wording import KINDS, confidence, confidence_text, effect_labels, in_full, status_badge
from widgets.components.workspace_panel import remembered, unhurried
from widgets.framework import elements as ui
from widgets.framework.elements import badge, button, join, note, prose, row, scrolling, section, tag
from widgets.framework.panel import action
from widgets.graph.drawings import violation_figure

_EDITS_SHOWN, _LISTED, _NAMES_LISTED, _AFFECTED_LISTED = 2, 12, 4, 100
_SPARED = "Plans spare an accepted mapping where they can. To give one up, click it."


class ChoosingPanel(JudgingPanel):
    """A subclass says what its `cases` are, and what stands around their list."""

    takes: ClassVar[tuple[type, ...]] = (Violation,)
    noun: ClassVar[str]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._key: str | None = None
        self._place, self._plan = 0, ""
        self._settled: dict[str, dict[str, str]] = {}
        """For each step made here, the way back to its case."""

    def cases(self) -> dict[str, Violation]:
        """By key."""
        raise NotImplementedError

    def surroundings(self) -> tuple[object, object, object]:
        """What stands above the list, below it, and in the middle when it is empty."""
        raise NotImplementedError

    def meaning(self, key: str) -> object:
        """Why the case matters."""
        return note(KINDS[self.cases()[key].kind].meaning)

    def standing(self, key: str) -> object:
        """What the list says of a case, at its right."""
        count = self.cases()[key].count
        return count > 1 and counted(count, KINDS[self.cases()[key].kind].unit)

    @remembered
    def plans(self, key: str) -> tuple[Sequence[Plan], Plan | None]:
        """With the one that is selected at first."""
        plans = self.ws.plans(self.cases()[key])
        return plans, next(iter(plans), None)

    @remembered
    def preview(self, key: str, plan: Plan) -> Preview:
        return self.ws.preview(plan)

    @unhurried
    def effects(self, key: str, plan: Plan) -> Html:
        """In a few words, for the plan's card."""
        preview = self.preview(key, plan)
        is_suggested = plan == self.plans(key)[1] and self.suggests(key) and not preview.harmful
        mild = preview.effects(mild=True) if plan.added or not self.suggests(key) else ()
        return join(is_suggested and badge("suggested", "accent"), effect_labels((*preview.effects(), *mild)))

    def suggests(self, key: str) -> bool:
        """Whether a plan is recommended. A new parent is often true, which only the curator can tell."""
        return self.cases()[key].kind != ViolationKind.NEW_SUBSUMPTION

    @unhurried
    def foreseen(self, key: str, plan: Plan) -> Html:
        return in_full(self.preview(key, plan))

    def allowing(self, key: str) -> str:
        """The words of the button that lets the case stand, if it may."""
        return KINDS[self.cases()[key].kind].allowing

    def go_on(self) -> None:
        """After a case is settled. If it leaves the list, the next takes its place."""

    @property
    def keys_listed(self) -> list[str]:
        return self._found(self.fields["search"], self.fields["kind"])

    def current(self) -> Any:
        keys = self.keys_listed
        if self._key not in keys:
            self._key, self._plan = keys[min(self._place, len(keys) - 1)] if keys else None, ""
        self._place = keys.index(self._key) if self._key else 0
        return self._key and self.cases()[self._key]

    def turn_to(self, wanted: Any) -> None:
        self.arrive({"kind": wanted.kind, "case": wanted.key})

    def changed(self, name: str) -> None:
        if name in ("kind", "search"):
            self.arrive({"kind": self.fields["kind"], "search": self.fields["search"]})

    def arrive(self, fields: dict[str, str]) -> None:
        self.fields.update(kind=fields.get("kind", ""), search=fields.get("search", ""))
        self._place = 0
        self.show(fields.get("case"))

    def return_to(self, step: Step) -> None:
        """Show the case that an undone step had settled, or else its mapping."""
        if step.id in self._settled:
            self.arrive(self._settled[step.id])
        else:
            super().return_to(step)

    def body(self) -> Html:
        self.current()
        key, keys, (above, below, nothing) = self._key, self.keys_listed, self.surroundings()
        count = key and tag("h3", f"{self.noun} {self._place + 1:,} of {len(keys):,}")
        rows = self.listing("cases", keys, self._line, lambda one: (self.show, one), key)
        listing = ui.sidebar([above, self.search_field(), count], rows, below)
        if self.opened:
            return self.mapping_view(listing, button("Back", self.start_over, key="s"))
        if key is None:
            return ui.regions(listing, ui.empty("Nothing matches", "Change the search.") if self.cases() else nothing)
        violation, obstacle = self.cases()[key], "No plan is left: every mapping here is accepted."
        try:
            plans, chosen = self.plans(key)
        except RepairError as error:
            plans, chosen, obstacle = (), None, f"{error} Open one of its mappings to change its verdict."
        chosen = next((plan for plan in plans if plan.key == self._plan), chosen)
        heading = tag("header.heading", ui.headline(violation.summary), self.meaning(key))
        story = scrolling(self._figure(key, chosen), self._story(violation), about=key)
        side = self._cards(key, plans, chosen) if chosen else scrolling(tag(".notice.warning", prose(obstacle)))
        text = f"Apply plan {plans.index(chosen) + 1}" if chosen else "Apply"
        look = "primary" * self.suggests(key)
        bar = row(
            button(text, self.apply, key, chosen and chosen.key, key="a", look=look, disabled=not chosen),
            bool(self.allowing(key)) and button(self.allowing(key), self.allow, key, key="t"),
            button("Skip", self.show, keys[(self._place + 1) % len(keys)], key="s", disabled=len(keys) == 1),
            self.comment_field(key),
        )
        return ui.regions(listing, [heading, story], side, bar)

    @action
    def show(self, key: str | None) -> None:
        self._key, self._plan = key, ""
        self.start_over()

    @action
    def select(self, plan: str) -> None:
        self._plan = plan

    @action
    def enlarge(self, key: str, plan_key: str | None) -> None:
        violation, plan = self._still_open(key), self._plan_of(key, plan_key) if plan_key else None
        self.ask(violation.summary, violation_figure(violation, plan, self.open_mapping, fold=False))

    @action
    def apply(self, key: str, plan_key: str) -> None:
        self._settle(key, self.preview(key, self._plan_of(key, plan_key)))

    @action
    def allow(self, key: str) -> None:
        self._settle(key, self.ws.preview(partial(self.ws.allow, self._still_open(key))))

    @remembered
    def _found(self, search: str, kind: str) -> list[str]:
        return [key for key, one in self.cases().items() if not search or mentions(one, search)]

    def _still_open(self, key: str) -> Violation:
        if key not in self.cases():
            raise UsageError("That has been settled in the meantime, so nothing was changed.")
        return self.cases()[key]

    def _plan_of(self, key: str, plan_key: str) -> Plan:
        self._still_open(key)
        if plan := next((plan for plan in self.plans(key)[0] if plan.key == plan_key), None):
            return plan
        raise UsageError("The plans have changed since they were shown. Please choose again.")

    def _settle(self, key: str, preview: Preview) -> None:
        if preview.step:
            self._settled[preview.step.id] = {"kind": self.fields["kind"], "case": key}
        self.carry_out(preview, key, then=self.go_on)

    def _line(self, key: str) -> Html:
        violation = self.cases()[key]
        alignment, (first, *others) = violation.alignment, violation.terms
        said = f"{KINDS[violation.kind].link} {', '.join(map(alignment.label, others[:_NAMES_LISTED]))}"
        end = int(violation.side == "target" or first not in alignment.ontologies.home(first, 0).numbers)
        under = tag("span.note.across", isolate(said), title=violation.summary)
        return join(named(alignment, first, end), tag("span.figure", self.standing(key)), under)

    @remembered
    def _figure(self, key: str, plan: Plan | None) -> Html:
        enlarge = button("Enlarge", self.enlarge, key, plan and plan.key, key="w", look="link")
        return violation_figure(self.cases()[key], plan, self.open_mapping, extras=enlarge)

    def _story(self, violation: Violation) -> Html:
        def line(mapping: Mapping) -> Html:
            status = self.ws.review(mapping).status
            return join(
                self.mapping_link(mapping), " ", confidence(mapping), " ", status != "proposed" and status_badge(status)
            )

        mappings = ui.some(violation.mappings, line, _LISTED)
        affected = ui.some(violation.affected, lambda iri: isolate(violation.alignment.label(iri)), _AFFECTED_LISTED)
        title = f"The {len(violation.affected):,} terms that this makes impossible"
        return join(
            section("Why", ui.bullets(violation.sentences(), numbered=True)),
            section(
                "The mappings behind it", mappings, note("Click one, here or in the picture, to give it a verdict.")
            ),
            bool(violation.affected[1:]) and ui.folded(title, affected),
        )

    def _cards(self, key: str, plans: Sequence[Plan], chosen: Plan) -> Html:
        def card(number: int, plan: Plan, edits: list[Edit]) -> Html:
            lines = [prose(plan.title)] * bool(plan.title) + list(map(_in_words, edits)) or [join("Change nothing")]
            shown = _LISTED if plan == chosen else 1 if plan.title else _EDITS_SHOWN
            more = len(lines) > shown > 1 and tag("span.note", f"and {len(lines) - shown:,} more")
            text = tag("span.lead", lines[0]), (tag("span", line) for line in lines[1:shown]), more
            content = ui.key_cap(number), text, tag("span.plan-facts", self.effects(key, plan))
            return button(content, self.select, plan.key, look="plan", pressed=plan == chosen, data_key=number)

        cards = (card(number, *item) for number, item in enumerate(contrast(plans).items(), 1))
        foreseen = section(
            f"What plan {plans.index(chosen) + 1} does", self.foreseen(key, chosen), self._lost(key, chosen)
        )
        is_bound = any(self.ws.review(one).status == "accepted" for one in self.cases()[key].mappings)
        choice = scrolling(section("Choose a plan", is_bound and note(_SPARED), cards), about=key)
        return join(tag(".plans", choice), tag(".foreseen", scrolling(foreseen, about=(key, chosen.key))))

    @unhurried
    def _lost(self, key: str, plan: Plan) -> Html | None:
        """What would no longer follow, beyond what the plan's own edits say."""
        if not (lost := [one for one in plan.lost if one not in plan.directions]):
            return None
        example = " under ".join(placed(plan.alignment, iri) for iri in lost[0])
        terms = counted(len({one.sub for one in lost}), "term")
        return note(
            prose(f"A search through the mappings would miss {terms} under some broader one, such as {example}.")
        )


def _in_words(edit: Edit) -> Html:
    figure = edit.mapping and tag("span.note", f" {confidence_text(edit.mapping)}", title="Its confidence")
    return join(tag("b.verb", edit.verb), " ", prose(edit.what), figure)
