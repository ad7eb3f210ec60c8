"""Conflicts and plans: root causes, largest first, each drawn with the ways to mend it."""

from functools import partial

from curation.present.markup import Html, counted, escape
from curation.violations import Violation, ViolationKind
from curation.workspace import Workspace
from widgets.components.choosing import ChoosingView
from widgets.components.wording import KINDS, confidence_text, count_of
from widgets.framework.elements import button, cells, empty, folded, join, note, prose, row, section, spacer, tag
from widgets.framework.view import action

_AFFECTED_LISTED = 100


class ConflictsView(ChoosingView):
    title = "Conflicts"
    noun = "Cause"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, kind=ViolationKind.UNSATISFIABLE, revisions="")

    def cases(self) -> dict[str, Violation]:
        kind = self.fields["kind"]
        return self.remembered(kind, lambda: {one.key: one for one in self.ws.violations.of_kind(kind)})

    def changed(self, name: str) -> None:
        if name == "kind":
            self.start_over()

    def overview(self) -> Html:
        kind, key = self.fields["kind"], self.current
        kinds = join(
            button(
                join(KINDS[name].title, " ", self.unhurried(("count", name), partial(self._count, name))),
                self.set_field,
                "kind",
                name,
                pressed=name == kind,
            )
            for name in KINDS
            if name != ViolationKind.ONE_TO_MANY
        )
        if key is None:
            advice = "Look at the other kinds above, go on reviewing, or export the alignment."
            done = empty(f"No {KINDS[kind].title.lower()}", advice, button("Go on reviewing", self.go, "Review", {}))
            return join(row(kinds), done, self._revisions(), self._limits())
        can_be_true = kind in (ViolationKind.NEW_SUBSUMPTION, ViolationKind.NEW_EQUIVALENCE)
        listed = self.case_table(("cause", "consequences"), list(self.cases().values()), partial(self._line, key))
        return join(
            row(kinds, spacer(), self.stepper()),
            self.case_view(
                key, KINDS[kind].meaning, can_be_true and button("It is true: allow it", self.allow, key, key="t")
            ),
            self._affected(self.cases()[key]),
            section("All causes, largest first", listed, kind == ViolationKind.UNSATISFIABLE and self._automatic()),
            self._revisions(),
            self._limits(),
        )

    @action
    def accept_revision(self, subject: str, object_: str, relation: str) -> None:
        wanted = (subject, object_), relation
        self.ws.decide([one for one in self.ws.revisions() if (one.pair, one.relation) == wanted], "accept")

    @action
    def offer_repair(self) -> None:
        plan = self.ws.repair_plan()
        edits = f"This removes {counted(len(plan.removed), 'mapping')} and weakens {len(plan.weakened):,}, as one step."
        confirm = button("Mend them all", self.repair_all, look="primary")
        self.say(edits, f" It mends {counted(len(plan.mends), 'term')}.", confirm, self.cancel_button())

    @action
    def repair_all(self) -> None:
        self.ws.apply(self.ws.repair_plan())

    def _automatic(self) -> Html:
        if self.ws.contested:
            return tag(".notice.warning", map(prose, self.ws.alignment.cautions))
        return join(
            note("Until you decide, the export leaves out or weakens the least trusted mappings of each conflict."),
            row(button("Mend the rest automatically…", self.offer_repair, data_reveal=True)),
        )

    def _count(self, kind: str) -> Html:
        return escape(f"({count_of(self.ws.violations, kind):,})")

    def _line(self, key: str, violation: Violation) -> Html:
        call = self.show, violation.key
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
            ("proposal", "support", ""),
            proposals.mappings,
            lambda one: cells(
                join(prose(one.sentence(label)), (note(prose(f"Proposed because {why}.")) for why in one.evidence)),
                confidence_text(one),
                button("Accept proposal", self.accept_revision, *one.pair, one.relation),
            ),
            size=5,
        )
        nothing = note("There is nothing to propose: no dropped mapping left anything safe behind.")
        return section(title, listed if proposals else nothing)

    def _limits(self) -> Html:
        violations = self.ws.violations
        baseline, unused = counted(len(violations.baseline), "class is", "classes are"), len(violations.unused)
        return join(
            bool(violations.baseline) and note(f"{baseline} impossible with no mapping at all, and not counted here."),
            unused > 0 and note(f"{counted(unused, 'axiom')} could not be used in full, so conflicts may be missed."),
        )
