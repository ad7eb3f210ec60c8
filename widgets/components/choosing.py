"""The frame of Conflicts, One-to-many and Integrate: a list of cases, one of them drawn, its plans, and Apply."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import Any, ClassVar, NamedTuple

from curation.model import Mapping
from curation.model.errors import RepairError, UsageError
from curation.model.vocabulary import short_id
from curation.model.wording import quoted
from curation.present.markup import Html, counted, isolate
from curation.repairs.plan import Plan
from curation.violations import Violation, ViolationKind
from curation.violations.wording import mapping_in_words, ontology_name, placed
from curation.workspace import Workspace
from curation.workspace.decisions.log import CHOICE, Step
from curation.workspace.decisions.preview import Preview
from widgets.components.judging import JudgingPanel, pair_of
from widgets.components.terms import named
from widgets.components.wording import KINDS, confidence, confidence_text, effect_labels, in_full
from widgets.framework import elements as ui
from widgets.framework.elements import badge, button, join, note, prose, row, section, tag
from widgets.framework.panel import action
from widgets.graph.drawings import violation_graph
from widgets.graph.figure import figure

_EDITS_SHOWN = 1
_MAPPINGS_LISTED, _NAMES_LISTED, _AFFECTED_LISTED = 12, 4, 100
_LINKS: dict[str, str] = {
    ViolationKind.NEW_SUBSUMPTION: "becomes a kind of",
    ViolationKind.ONE_TO_MANY: "mapped to",
    ViolationKind.CYCLE: "in a loop with",
}


class ChoosingPanel(JudgingPanel):
    """A subclass says what its `cases` are. `selected` is the `Violation` on show."""

    takes: ClassVar[tuple[type, ...]] = (Violation,)
    noun: ClassVar[str]
    shortcuts: ClassVar = {
        "1 to 9": "select that plan",
        "A": "apply it",
        "T": "it is true, or intended",
        "W": "enlarge the picture",
        "M": "comment",
        "↑, ↓ or K, J": "move in the list",
        "/": "search the list",
    }

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.fields["search"] = ""
        self._key: str | None = None
        self._place, self._plan, self._unfolded = 0, "", False
        self._settled: dict[str, tuple[str, str]] = {}
        """For each step made here, the kind of violation and the case."""

    def cases(self) -> dict[str, Violation]:
        """By key."""
        raise NotImplementedError

    def nothing_left(self) -> Html:
        raise NotImplementedError

    def tools(self) -> tuple[object, object]:
        """What stands above the list, and what below it."""
        raise NotImplementedError

    def meaning(self, key: str) -> object:
        """Why the case matters."""
        return note(KINDS[self.cases()[key].kind].meaning)

    def standing(self, key: str) -> object:
        """What the list says of a case, at its right."""
        return None

    def remarks(self) -> object:
        """What is said under any case."""
        return None

    def plans(self, key: str) -> Sequence[Plan]:
        return self.remembered(("plans", key), lambda: list(self.ws.plans(self.cases()[key])))

    def first_plan(self, key: str) -> Plan:
        return self.plans(key)[0]

    def preview(self, key: str, plan: Plan) -> Preview:
        return self.remembered(("preview", key, plan.key), lambda: self.ws.preview(plan))

    def effects(self, key: str, plan: Plan) -> Html:
        """In a few words, for the plan's card."""
        preview = self.preview(key, plan)
        is_suggested = plan is self.plans(key)[0] and not preview.harmful
        return join(is_suggested and badge("suggested", "accent"), effect_labels(preview.effects()))

    def foreseen(self, key: str, plan: Plan) -> Html:
        return in_full(self.preview(key, plan))

    def allowing(self, key: str) -> str:
        """The words of the button that lets the case stand, if it may."""
        return ""

    def go_on(self, key: str) -> None:
        """After a case is settled. If it leaves the list, the next takes its place."""

    @property
    def key(self) -> str | None:
        """That of the case on show."""
        keys = self._keys()
        if self._key not in keys:
            self.show(keys[min(self._place, len(keys) - 1)] if keys else None)
        self._place = keys.index(self._key) if self._key else 0
        return self._key

    def current(self) -> object:
        return self.key and self.cases()[self.key]

    def turn_to(self, wanted: Any) -> None:
        self.arrive(
            {"kind": wanted.kind, "case": wanted.key} if isinstance(wanted, Violation) else {"case": wanted.key}
        )

    def changed(self, name: str) -> None:
        if name in ("kind", "search"):
            self._place = 0
            self.show(None)

    def arrive(self, fields: dict[str, str]) -> None:
        super().arrive({"search": ""} | {name: value for name, value in fields.items() if name in self.fields})
        self._place = 0
        self.show(fields.get("case"))

    def return_to(self, step: Step) -> None:
        """Show the case that an undone step had settled, or else its mapping."""
        chosen = (decision.topic.about[0] for decision in step.decisions if decision.topic.kind == CHOICE)
        kind, key = self._settled.get(step.id) or ("", next(chosen, ""))
        if key:
            self.arrive({"case": key} | ({"kind": kind} if kind else {}))
        if key not in self.cases() and (pair := pair_of(step)):
            self.open_mapping(*pair)

    def body(self) -> Html:
        key, keys, (above, below) = self.key, self._keys(), self.tools()
        count = f"{self.noun} {self._place + 1:,} of {len(keys):,}" if key else "None fits" * bool(self.cases())
        listing = join(
            tag(".tools", above, self.search_field("search", "Search"), bool(count) and tag("h3", count)),
            self.listing("cases", keys, self._line, lambda one: (self.show, one), key),
            tag(".tools.foot", below),
        )
        if self.opened:
            return self.mapping_view(listing, tag(".verdict.skip", button("Back", self.close_mapping, key="s")))
        if key is None:
            nothing = ui.empty("Nothing matches", "Change the search.") if self.cases() else self.nothing_left()
            return ui.regions(listing, ui.scrolling(nothing, self.remarks()))
        violation, obstacle = self.cases()[key], "No plan is left: every mapping here is accepted."
        try:
            plans = self.plans(key)
        except RepairError as error:
            plans, obstacle = (), f"{error} Open one of its mappings to change its verdict."
        chosen = next((plan for plan in plans if plan.key == self._plan), self.first_plan(key) if plans else None)
        heading = tag("header.heading", ui.headline(violation.summary), self.meaning(key))
        story = ui.scrolling(self._figure(key, chosen), self._story(violation), self.remarks(), about=key)
        cards = self._cards(key, plans, chosen) if chosen else tag(".notice.warning", prose(obstacle))
        return ui.regions(listing, [heading, story], ui.scrolling(cards, about=key), self._bar(key, plans, chosen))

    @action
    def show(self, key: str | None) -> None:
        self._key, self._plan, self._unfolded = key, "", False
        self.close_mapping()

    @action
    def select(self, plan: str) -> None:
        self._plan = plan

    @action
    def toggle_folds(self) -> None:
        self._unfolded = not self._unfolded

    @action
    def enlarge(self, key: str, plan_key: str) -> None:
        violation, plan = self._still_open(key), plan_key and self._plan_of(key, plan_key)
        picture = figure(
            violation_graph(violation, plan or None, opener=self.open_mapping, fold=False), violation.summary
        )
        self.dialog = lambda: self.question(violation.summary, picture, leave="Close")

    @action
    def apply(self, key: str, plan_key: str) -> None:
        self._still_open(key)
        self._settle(key, self.preview(key, self._plan_of(key, plan_key)))

    @action
    def allow(self, key: str) -> None:
        self._settle(key, self.ws.preview(partial(self.ws.allow, self._still_open(key))))

    def _keys(self) -> list[str]:
        def fits(violation: Violation) -> bool:
            iris = (*violation.terms, *violation.affected[:_AFFECTED_LISTED])
            text = " ".join(f"{violation.alignment.label(iri)} {short_id(iri)}" for iri in iris).casefold()
            return all(word in text for word in words)

        words, cases = self.fields["search"].casefold().split(), self.cases()
        about = "keys", self.fields.get("kind"), *words
        return self.remembered(about, lambda: [key for key, one in cases.items() if not words or fits(one)])

    def _still_open(self, key: str) -> Violation:
        if key not in self.cases():
            raise UsageError("That has been settled in the meantime, so nothing was changed.")
        return self.cases()[key]

    def _plan_of(self, key: str, plan_key: str) -> Plan:
        if plan := next((plan for plan in self.plans(key) if plan.key == plan_key), None):
            return plan
        raise UsageError("The plans have changed since they were shown. Please choose again.")

    def _settle(self, key: str, preview: Preview) -> None:
        if preview.step:
            self._settled[preview.step.id] = self.cases()[key].kind, key
        self.carry_out(preview, key, then=partial(self.go_on, key))

    def _line(self, key: str) -> Html:
        violation = self.cases()[key]
        first, *others = violation.terms
        labels = ", ".join(map(violation.alignment.label, others[:_NAMES_LISTED]))
        said = f"{_LINKS.get(violation.kind, 'becomes one with')} {labels}"
        if violation.kind == ViolationKind.UNSATISFIABLE:
            said = "is impossible" + f", and with it {len(violation.affected) - 1:,} more" * bool(
                violation.affected[1:]
            )
        end = int(violation.side == "target" or first not in violation.alignment.ontologies.home(first, 0))
        return join(
            named(violation.alignment, first, end),
            tag("span.figure", self.standing(key)),
            tag("span.note.across", isolate(said), title=violation.summary),
        )

    def _figure(self, key: str, plan: Plan | None) -> Html:
        violation = self.cases()[key]

        def drawn() -> Html:
            whole, folded = (
                violation_graph(violation, plan, opener=self.open_mapping, fold=fold) for fold in (False, True)
            )
            text = "Fold long chains" if self._unfolded else "Show every step"
            extras = join(
                len(folded) < len(whole) and button(text, self.toggle_folds, look="link"),
                button("Enlarge", self.enlarge, key, plan.key if plan else "", key="w", look="link"),
            )
            return figure(whole if self._unfolded else folded, violation.summary, extras=extras)

        return self.remembered(("figure", key, plan, self._unfolded), drawn)

    def _story(self, violation: Violation) -> Html:
        mappings, affected = violation.mappings, violation.affected
        links = (tag("li", self.mapping_link(one), " ", confidence(one)) for one in mappings[:_MAPPINGS_LISTED])
        names = (tag("bdi.name", violation.alignment.label(iri)) for iri in affected[:_AFFECTED_LISTED])
        more = len(affected) > _AFFECTED_LISTED and " …"
        return join(
            section("Why", ui.bullets(violation.sentences(), numbered=True)),
            section(
                "The mappings behind it",
                tag("ul", links),
                len(mappings) > _MAPPINGS_LISTED and note(f"and {len(mappings) - _MAPPINGS_LISTED:,} more"),
                note("Click one, here or in the picture, to see its terms and give it a verdict."),
            ),
            bool(affected[1:]) and ui.folded(f"The {len(affected):,} terms that this makes impossible", names, more),
        )

    def _cards(self, key: str, plans: Sequence[Plan], chosen: Plan) -> Html:
        """A card leads with the rarest thing that its plan does, or spares. What all of them do is said once."""
        edits = {plan: _edits(plan) for plan in plans}
        plans_with = Counter(edit for own in edits.values() for edit in own)
        shared = [edit for edit in edits[chosen] if plans_with[edit] == len(plans) > 1]

        def card(number: int, plan: Plan) -> Html:
            own = sorted((edit for edit in edits[plan] if edit not in shared), key=plans_with.__getitem__)
            spared = next((edit for edit, _ in plans_with.most_common() if edit not in edits[plan]), None)
            if plan.title or not own:
                lead: object = prose(plan.title or ("Nothing more" if shared else "Change nothing"))
            elif (
                spared
                and spared.kept
                and spared.kept not in {one.kept for one in own}
                and len(plans) - plans_with[spared] < plans_with[own[0]]
            ):
                lead = spared._replace(verb="Keep", what=spared.kept).html()
            else:
                lead = own.pop(0).html()
            listed = own[: _MAPPINGS_LISTED if plan is chosen else _EDITS_SHOWN * (not plan.title)]
            is_cut = len(listed) < len(own) and (listed or not plan.title)
            content = join(
                ui.key_cap(number),
                tag("span.lead", lead),
                (tag("span.edit", edit.html()) for edit in listed),
                bool(is_cut) and tag("span.edit.note", f"and {len(own) - len(listed):,} more"),
                tag("span.plan-facts", self.unhurried(("facts", key, plan), partial(self.effects, key, plan))),
            )
            return button(content, self.select, plan.key, look="plan", pressed=plan is chosen, data_key=number)

        return join(
            tag("h3", "Choose a plan"),
            bool(shared)
            and ui.folded(
                f"Every plan makes the same {counted(len(shared), 'edit')}", (tag("p", one.html()) for one in shared)
            ),
            tag(".plans", map(card, range(1, len(plans) + 1), plans)),
            section(
                f"What plan {plans.index(chosen) + 1} does",
                tag(".foreseen", self.unhurried(("foreseen", key, chosen), partial(self.foreseen, key, chosen))),
                self.unhurried(("lost", key, chosen), partial(_lost, chosen)),
            ),
        )

    def _bar(self, key: str, plans: Sequence[Plan], chosen: Plan | None) -> Html:
        keys, allowing = self._keys(), self.allowing(key)
        text = f"Apply plan {plans.index(chosen) + 1}" if chosen else "Apply"
        return row(
            button(text, self.apply, key, chosen and chosen.key, key="a", look="primary", disabled=not chosen),
            bool(allowing) and button(allowing, self.allow, key, key="t"),
            button("Skip", self.show, keys[(self._place + 1) % len(keys)], key="s", disabled=len(keys) == 1),
            self.comment_field(key),
        )


class _Edit(NamedTuple):
    verb: str
    what: str
    confidence: str = ""
    kept: str = ""
    """The mapping as it is, where the edit takes from one."""

    def html(self) -> Html:
        figure = bool(self.confidence) and tag("span.note", f" {self.confidence}", title="Its confidence")
        return join(tag("b.verb", self.verb), " ", prose(self.what), figure)


def _edits(plan: Plan) -> list[_Edit]:
    """Each edit in a few words, with the confidence of what it gives up."""

    def said(mapping: Mapping | None) -> str:
        return mapping_in_words(plan.alignment, mapping).replace(" is the same as ", " = ") if mapping else ""

    dropped = f"Drop from {ontology_name(plan.alignment, 'target')}"
    return [
        *(_Edit("Remove", said(one), confidence_text(one), said(one)) for one in plan.removed),
        *(
            _Edit("Weaken to", said(one.without(plan.directions)), confidence_text(one), said(one))
            for one in plan.weakened
        ),
        *(_Edit(dropped, axiom.sentence(plan.alignment.label)) for axiom in plan.dropped_axioms),
        *(_Edit("Add", said(one)) for one in plan.added),
    ]


def _lost(plan: Plan) -> Html:
    """What would no longer follow, beyond what the plan's own edits say."""
    if not (lost := [one for one in plan.lost if one not in plan.directions]):
        return join()
    example = f"{placed(plan.alignment, lost[0].sub)} under {quoted(plan.alignment.label(lost[0].sup))}"
    terms = counted(len({one.sub for one in lost}), "term")
    return note(
        prose(f"A search through the mappings would no longer find {terms} under some broader term, such as {example}.")
    )
