"""Conflicts: root causes, largest first, each drawn with the ways to mend it."""

from curation.model import Mapping
from curation.present.markup import Html, counted
from curation.violations import Violation, ViolationKind
from curation.workspace.jobs import Job
from widgets.components.choosing import ChoosingPanel
from widgets.components.wording import KINDS, confidence, effect_labels, figures_of
from widgets.components.workspace_panel import remembered, unhurried
from widgets.framework.elements import button, cells, empty, folded, join, note, prose, some, tag
from widgets.framework.panel import action

_CONTESTED_LISTED = 100
_SETTING_ASIDE = ViolationKind.UNSATISFIABLE, ViolationKind.COLLISION
_UNTIL_DECIDED = "Until you decide, the export leaves out or weakens the least trusted mappings of each conflict."


class ConflictsPanel(ChoosingPanel):
    """Impossible classes, collisions, merged terms, new parents and loops. `selected` is the `Violation` on show."""

    title, noun = "Conflicts", "Cause"

    @classmethod
    def is_of_use(cls, job: Job) -> bool:
        return any(kind != ViolationKind.ONE_TO_MANY for kind in job.kinds)

    @property
    def kinds(self) -> list[ViolationKind]:
        return [one for one in self.ws.job.kinds if one != ViolationKind.ONE_TO_MANY] or [ViolationKind.UNSATISFIABLE]

    @property
    def kind(self) -> str:
        """At first the gravest that has a case. It is not looked for earlier, as the milder kinds are slow to find."""
        if not self.fields["kind"]:
            self.fields["kind"] = next(filter(self.ws.violations.of_kind, self.kinds), self.kinds[0])
        return self.fields["kind"]

    def accepts(self, wanted: object) -> bool:
        return isinstance(wanted, Violation) and wanted.kind != ViolationKind.ONE_TO_MANY

    def cases(self) -> dict[str, Violation]:
        return self._cases(self.kind)

    def surroundings(self) -> tuple[object, object, object]:
        violations = self.ws.violations
        can_mend = self.kind in _SETTING_ASIDE and bool(self.cases()) and not self.ws.contested
        baseline = counted(len(violations.baseline), "class is", "classes are")
        below = [
            bool(violations.baseline) and note(f"{baseline} impossible with no mapping at all, and not counted here."),
            bool(violations.caveat) and note(violations.caveat),
            can_mend and button("Mend the rest automatically…", self.offer_repair, title=_UNTIL_DECIDED),
            self.kind == ViolationKind.UNSATISFIABLE and button("Propose replacements…", self.show_revisions),
        ]
        title = f"No {KINDS[self.kind].title.lower()}" + " were found" * bool(violations.caveat)
        advice = "Look at the other kinds, go on reviewing, or export the alignment."
        kinds = self.chips("kind", {one: [KINDS[one].title, " ", self._count(one)] for one in self.kinds})
        return kinds, below, empty(title, advice, button("Go on reviewing", self.go, "Review", {}))

    def meaning(self, key: str) -> object:
        contested = self.ws.contested if self.kind in _SETTING_ASIDE else ()
        links = some(contested, self.mapping_link, _CONTESTED_LISTED)
        title = f"{counted(len(contested), 'accepted mapping')} conflict with each other"
        return super().meaning(key), links and tag(".notice.warning", folded(title, links))

    @action
    def offer_repair(self) -> None:
        self.offer("Mend all the conflicts, as one step?", self.ws.preview(self.ws.repair_plan()), "Mend them all")

    @action
    def show_revisions(self) -> None:
        def line(one: Mapping) -> Html:
            why = (note(prose(f"Proposed because {reason}.")) for reason in one.evidence)
            accept = button("Accept proposal", self.accept_revision, *one.pair, one.relation)
            return cells([prose(one.sentence(self.ws.proposals.label)), why], confidence(one), self._of(one), accept)

        def content() -> Html:
            if not (proposals := self.ws.revisions().mappings):
                return note("There is nothing to propose: no dropped mapping left anything safe behind.")
            why = "A mapping that had to go may have implied something that other mappings support. That can be kept."
            return join(note(why), self.paged_table("revisions", (), proposals, line, size=5))

        self.dialog = lambda: self.question("Safe replacements for dropped mappings", content())

    @action
    def accept_revision(self, subject: str, object_: str, relation: str) -> None:
        found = [one for one in self.ws.revisions() if (*one.pair, one.relation) == (subject, object_, relation)]
        self.carry_out(self.ws.preview(found, "accept"), then=self.show_revisions)

    @remembered
    def _cases(self, kind: str) -> dict[str, Violation]:
        return {one.key: one for one in self.ws.violations.of_kind(kind)}

    @unhurried
    def _count(self, kind: str) -> Html:
        number, detail = figures_of(self.ws.violations, kind)
        return tag("b", number, title=detail)

    @unhurried
    def _of(self, proposal: Mapping) -> Html:
        preview = self.ws.preview(proposal, "accept")
        return effect_labels((*preview.effects(), *preview.effects(mild=True)))
