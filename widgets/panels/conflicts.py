"""Conflicts and plans: root causes, largest first, each drawn with the ways to mend it."""

from functools import partial

from curation.model import Mapping
from curation.present.markup import Html, counted, escape
from curation.violations import Violation, ViolationKind
from curation.workspace import Workspace
from curation.workspace.decisions.log import Step
from widgets.components.choosing import SHORTCUTS, Chooser
from widgets.components.effects import effect_labels
from widgets.components.wording import KINDS, confidence_text, figures_of, kinds_in
from widgets.components.workspace_view import WorkspaceView
from widgets.framework.elements import button, cells, empty, folded, join, note, prose, row, section, spacer, tag
from widgets.framework.view import action

_AFFECTED_LISTED = 100
_SETTING_ASIDE = ViolationKind.UNSATISFIABLE, ViolationKind.COLLISION


class ConflictsView(WorkspaceView):
    title = "Conflicts"
    shortcuts = SHORTCUTS

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, kind="", revisions="")
        self._chooser = self.part(Chooser(self, "Cause", self.cases))

    def is_of_use(self) -> bool:
        return any(kind != ViolationKind.ONE_TO_MANY for kind in self.ws.job.kinds)

    def cases(self) -> dict[str, Violation]:
        # Not before the tab is first shown, as the milder kinds are slow to find.
        kind = self.fields["kind"] = self.fields["kind"] or self.gravest_kind
        return self.remembered(kind, lambda: {one.key: one for one in self.ws.violations.of_kind(kind)})

    def changed(self, name: str) -> None:
        if name == "kind":
            self._chooser.start_over()

    def arrive(self, fields: dict[str, str]) -> None:
        super().arrive({name: value for name, value in fields.items() if name != "case"})
        self._chooser.start_over(fields.get("case"))

    def return_to(self, step: Step) -> None:
        self._chooser.return_to(step)

    def body(self) -> Html:
        if opened := self._chooser.verdicts.opened_view():
            return opened
        key = self._chooser.current
        kind = self.fields["kind"]
        kinds = join(
            button(
                join(KINDS[name].title, " ", self.unhurried(("count", name), partial(self._count, name))),
                self.set_field,
                "kind",
                name,
                pressed=name == kind,
            )
            for name in kinds_in(self.ws.violations)
            if name != ViolationKind.ONE_TO_MANY
        )
        if key is None:
            advice = "Look at the other kinds above, go on reviewing, or export the alignment."
            done = empty(f"No {KINDS[kind].title.lower()}", advice, button("Go on reviewing", self.go, "Review", {}))
            return join(row(kinds), done, self._revisions(), self._limits())
        can_be_true = kind in (ViolationKind.NEW_SUBSUMPTION, ViolationKind.NEW_EQUIVALENCE, ViolationKind.COLLISION)
        listed = self._chooser.case_table(
            ("cause", "consequences"), list(self.cases().values()), partial(self._line, key)
        )
        return join(
            row(kinds, spacer(), self._chooser.stepper()),
            self._chooser.case_view(
                key,
                KINDS[kind].meaning,
                can_be_true and button("It is true: allow it", self._chooser.allow, key, key="t"),
            ),
            self._affected(self.cases()[key]),
            section("All causes, largest first", listed, kind in _SETTING_ASIDE and self._automatic()),
            self._revisions(),
            self._limits(),
        )

    @action
    def accept_revision(self, subject: str, object_: str, relation: str) -> None:
        wanted = (subject, object_), relation
        found = [one for one in self.ws.revisions() if (one.pair, one.relation) == wanted]
        self.carry_out(self.ws.preview(found, "accept"))

    @action
    def offer_repair(self) -> None:
        self.offer("Mend all the conflicts, as one step?", self.ws.preview(self.ws.repair_plan()), "Mend them all")

    def _automatic(self) -> Html:
        if self.ws.contested:
            links = (
                tag("li", self._chooser.verdicts.mapping_link(one)) for one in self.ws.contested[:_AFFECTED_LISTED]
            )
            return tag(
                ".notice.warning", tag(".stack", "These accepted mappings conflict with each other:", tag("ul", links))
            )
        return join(
            note("Until you decide, the export leaves out or weakens the least trusted mappings of each conflict."),
            row(button("Mend the rest automatically…", self.offer_repair, data_reveal=True)),
        )

    def _count(self, kind: str) -> Html:
        return escape(f"({', '.join(filter(None, figures_of(self.ws.violations, kind)))})")

    def _line(self, key: str, violation: Violation) -> Html:
        call = self._chooser.show, violation.key
        return cells(prose(violation.summary), f"{violation.count:,}", current=violation.key == key, call=call)

    def _affected(self, violation: Violation) -> Html | None:
        affected = violation.affected
        names = (tag("bdi.name", violation.alignment.label(iri)) for iri in affected[:_AFFECTED_LISTED])
        more = len(affected) > _AFFECTED_LISTED and " …"
        return folded(f"The {len(affected):,} terms that this makes impossible", names, more) if affected[1:] else None

    def _revisions(self) -> Html:
        if self.fields["kind"] != ViolationKind.UNSATISFIABLE:
            return join()
        title = "Safe replacements for dropped mappings"
        if not self.fields["revisions"]:
            why = note(
                "A mapping that had to go may have implied something that other mappings support. That can be kept."
            )
            return section(title, why, row(button("Propose replacements", self.set_field, "revisions", "shown")))
        label, proposals = self.ws.proposals.label, self.remembered("revisions", self.ws.revisions)
        listed = self.paged_table(
            "revisions",
            ("proposal", "support", "", ""),
            proposals.mappings,
            lambda one: cells(
                join(prose(one.sentence(label)), (note(prose(f"Proposed because {why}.")) for why in one.evidence)),
                confidence_text(one),
                self.unhurried(("revision", one), partial(self._effects_of, one)),
                button("Accept proposal", self.accept_revision, *one.pair, one.relation),
            ),
            size=5,
        )
        nothing = note("There is nothing to propose: no dropped mapping left anything safe behind.")
        return section(title, listed if proposals else nothing)

    def _effects_of(self, proposal: Mapping) -> Html:
        preview = self.ws.preview(proposal, "accept")
        return join(effect_labels(preview), effect_labels(preview, mild=True))

    def _limits(self) -> Html:
        violations = self.ws.violations
        baseline = counted(len(violations.baseline), "class is", "classes are")
        return join(
            bool(violations.baseline) and note(f"{baseline} impossible with no mapping at all, and not counted here."),
            violations.caveat and note(violations.caveat),
        )
