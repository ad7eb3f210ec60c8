"""One-to-many: a term that is mapped to several, and what to do about it."""

from collections.abc import Callable, Sequence
from functools import partial

from curation.model.errors import UsageError
from curation.present.markup import Html, counted
from curation.repairs import Plan
from curation.violations import Violation, ViolationKind
from curation.workspace import Workspace
from curation.workspace.decisions.log import Step
from curation.workspace.decisions.preview import Preview
from widgets.components.choosing import SHORTCUTS, Chooser
from widgets.components.effects import in_full
from widgets.components.wording import KINDS
from widgets.components.workspace_view import WorkspaceView
from widgets.framework.elements import badge, button, cells, empty, join, note, prose, row, section, spacer
from widgets.framework.view import action

_POLICIES = {
    "": "choose a policy",
    "best": "keep the clearly most alike label",
    "weaken": "make each narrower",
    "weaken_reversed": "make each broader",
    "parent": "map to the common parent",
    "drop": "drop all",
}
_LEFT_OPEN = (
    "A policy leaves a group to you if its mappings are accepted, if no label is clearly the most alike, "
    "or if it would break something or undo what it does with another group."
)


class OneToManyView(WorkspaceView):
    title = "One-to-many"
    shortcuts = SHORTCUTS

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, policy="")
        self._chooser = self.part(Chooser(self, "Group", self.cases, plans_shown=9))

    def is_of_use(self) -> bool:
        return ViolationKind.ONE_TO_MANY in self.ws.job.kinds

    def cases(self) -> dict[str, Violation]:
        return self.remembered(
            "groups", lambda: {one.key: one for one in self.ws.violations.of_kind(ViolationKind.ONE_TO_MANY)}
        )

    def arrive(self, fields: dict[str, str]) -> None:
        super().arrive({name: value for name, value in fields.items() if name != "case"})
        self._chooser.start_over(fields.get("case"))

    def return_to(self, step: Step) -> None:
        self._chooser.return_to(step)

    def body(self) -> Html:
        if opened := self._chooser.verdicts.opened_view():
            return opened
        key = self._chooser.current
        if key is None:
            advice = "No term is mapped to several, apart from those that you marked as intended."
            return empty("No one-to-many groups", advice, button("Go on reviewing", self.go, "Review", {}))
        listed = self._chooser.case_table((), list(self.cases().values()), partial(self._line, key))
        return join(
            row(badge(f"{counted(len(self.cases()), 'group')} open"), spacer(), self._chooser.stepper()),
            self._chooser.case_view(
                key,
                KINDS[ViolationKind.ONE_TO_MANY].meaning,
                button("It is intended", self._chooser.allow, key, key="t"),
            ),
            section(
                "Settle all the groups at once", row(self.choice_field("policy", "Policy", _POLICIES)), self._policy()
            ),
            section("All groups", listed),
        )

    @action
    def apply_policy(self, policy: str, version: str) -> None:
        if version != self.ws.version:
            raise UsageError("The work has changed since that was shown, so nothing was done. Look again.")
        self.carry_out(self._foreseen(policy)[1](), then=lambda: self.fields.update(policy=""))

    def _foreseen(self, policy: str) -> tuple[Sequence[Plan], Callable[[], Preview]]:
        plans = self.remembered(("policy", policy), lambda: self.ws.policy_plans(policy))
        return plans, lambda: self.remembered(("effect", policy), lambda: self.ws.preview(plans))

    def _line(self, key: str, group: Violation) -> Html:
        return cells(prose(group.summary), current=group.key == key, call=(self._chooser.show, group.key))

    def _policy(self) -> Html:
        policy = self.fields["policy"]
        if not policy:
            return note("You will see what it would do before anything changes.")
        plans, preview = self._foreseen(policy)
        if not plans:
            return note(f"This policy would change nothing. {_LEFT_OPEN}")
        apply = button(
            f"Apply to {counted(len(plans), 'group')}", self.apply_policy, policy, self.ws.version, look="primary"
        )
        come, go = map(len, preview().of_kind(ViolationKind.ONE_TO_MANY))
        left = len(self.cases()) + come - go
        return join(
            self.paged_table("policy", ("what would be done",), plans, lambda plan: cells(prose(plan.summary)), size=5),
            self.remembered(("in full", policy), lambda: in_full(preview())),
            left > 0 and note(f"{counted(left, 'group')} would stay open. {_LEFT_OPEN}"),
            row(apply),
        )
