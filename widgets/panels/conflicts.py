"""Conflicts: root causes, largest first, each drawn with the ways to mend it."""

from functools import partial
from typing import ClassVar

from curation.model import Mapping
from curation.present.markup import Html, counted
from curation.violations import Violation, ViolationKind
from curation.workspace.jobs import Job
from widgets.components.choosing import ChoosingPanel
from widgets.components.wording import KINDS, confidence, effect_labels, figures_of, kinds_in
from widgets.framework.elements import button, cells, empty, folded, join, note, prose, tag
from widgets.framework.panel import action

_CONTESTED_LISTED = 100
_SETTING_ASIDE = ViolationKind.UNSATISFIABLE, ViolationKind.COLLISION
_CAN_BE_TRUE = ViolationKind.NEW_SUBSUMPTION, ViolationKind.NEW_EQUIVALENCE, ViolationKind.COLLISION
_UNTIL_DECIDED = "Until you decide, the export leaves out or weakens the least trusted mappings of each conflict."


class ConflictsPanel(ChoosingPanel):
    """Impossible classes, collisions, merged terms, new parents and loops. `selected` is the `Violation` on show."""

    title, noun = "Conflicts", "Cause"
    blank: ClassVar = {"kind": ""}

    @classmethod
    def is_of_use(cls, job: Job) -> bool:
        return any(kind != ViolationKind.ONE_TO_MANY for kind in job.kinds)

    @property
    def kind(self) -> str:
        # Not before the tab is first shown, as the milder kinds are slow to find.
        self.fields["kind"] = self.fields["kind"] or self.gravest_kind
        return self.fields["kind"]

    def accepts(self, wanted: object) -> bool:
        return isinstance(wanted, Violation) and wanted.kind != ViolationKind.ONE_TO_MANY

    def cases(self) -> dict[str, Violation]:
        return self.remembered(self.kind, lambda: {one.key: one for one in self.ws.violations.of_kind(self.kind)})

    def nothing_left(self) -> Html:
        advice = "Look at the other kinds, go on reviewing, or export the alignment."
        title = f"No {KINDS[self.kind].title.lower()}" + " were found" * bool(self.ws.violations.caveat)
        return empty(title, advice, button("Go on reviewing", self.go, "Review", {}))

    def tools(self) -> tuple[object, object]:
        def chip(kind: str) -> Html:
            count = self.unhurried(("count", kind), partial(self._count, kind))
            return button(
                join(KINDS[kind].title, " ", count),
                self.set_field,
                "kind",
                kind,
                look="chip",
                pressed=kind == self.kind,
            )

        kinds = [kind for kind in kinds_in(self.ws.violations) if kind != ViolationKind.ONE_TO_MANY]
        can_mend = self.kind in _SETTING_ASIDE and bool(self.cases()) and not self.ws.contested
        return tag(".chips", map(chip, kinds)), [
            can_mend and button("Mend the rest automatically…", self.offer_repair, title=_UNTIL_DECIDED),
            self.kind == ViolationKind.UNSATISFIABLE and button("Propose replacements…", self.show_revisions),
        ]

    def meaning(self, key: str) -> object:
        contested = self.ws.contested if self.kind in _SETTING_ASIDE else ()
        links = (tag("li", self.mapping_link(one)) for one in contested[:_CONTESTED_LISTED])
        title = f"{counted(len(contested), 'accepted mapping')} conflict with each other"
        return super().meaning(key), bool(contested) and tag(".notice.warning", folded(title, tag("ul.scroll", links)))

    def standing(self, key: str) -> object:
        count = self.cases()[key].count
        return self.kind == ViolationKind.NEW_SUBSUMPTION and count > 1 and counted(count, "link")

    def allowing(self, key: str) -> str:
        return "It is true: allow it" * (self.kind in _CAN_BE_TRUE)

    def remarks(self) -> object:
        violations = self.ws.violations
        baseline = counted(len(violations.baseline), "class is", "classes are")
        return [
            self.kind in _SETTING_ASIDE and bool(self.cases()) and note(_UNTIL_DECIDED),
            bool(violations.baseline) and note(f"{baseline} impossible with no mapping at all, and not counted here."),
            bool(violations.caveat) and note(violations.caveat),
        ]

    @action
    def offer_repair(self) -> None:
        self.offer("Mend all the conflicts, as one step?", self.ws.preview(self.ws.repair_plan()), "Mend them all")

    @action
    def show_revisions(self) -> None:
        def line(one: Mapping) -> Html:
            why = (note(prose(f"Proposed because {reason}.")) for reason in one.evidence)
            effects = self.unhurried(("revision", one), partial(self._effects_of, one))
            accept = button("Accept proposal", self.accept_revision, *one.pair, one.relation)
            return cells(join(prose(one.sentence(self.ws.proposals.label)), why), confidence(one), effects, accept)

        def content() -> Html:
            if not (proposals := self.remembered("revisions", self.ws.revisions)):
                return note("There is nothing to propose: no dropped mapping left anything safe behind.")
            why = "A mapping that had to go may have implied something that other mappings support. That can be kept."
            return join(note(why), self.paged_table("revisions", (), proposals.mappings, line, size=5))

        self.dialog = lambda: self.question("Safe replacements for dropped mappings", content(), leave="Close")

    @action
    def accept_revision(self, subject: str, object_: str, relation: str) -> None:
        found = [one for one in self.ws.revisions() if (*one.pair, one.relation) == (subject, object_, relation)]
        self.carry_out(self.ws.preview(found, "accept"), then=self.show_revisions)

    def _count(self, kind: str) -> Html:
        number, detail = figures_of(self.ws.violations, kind)
        return tag("b", number, title=detail)

    def _effects_of(self, proposal: Mapping) -> Html:
        preview = self.ws.preview(proposal, "accept")
        return effect_labels((*preview.effects(), *preview.effects(mild=True)))
