"""One-to-many: a term that is mapped to several, and what to do about it."""

from collections.abc import Sequence

from curation.present.markup import Html, counted
from curation.repairs import Plan
from curation.violations import Violation, ViolationKind
from curation.workspace.jobs import Job
from widgets.components.choosing import ChoosingPanel
from widgets.components.wording import in_full
from widgets.components.workspace_panel import remembered
from widgets.framework.elements import button, cells, empty, join, note, prose
from widgets.framework.panel import action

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


class OneToManyPanel(ChoosingPanel):
    """Each term that is mapped to several, and policies that settle them all. `selected` is the `Violation` on show."""

    title, noun = "One-to-many", "Group"

    @classmethod
    def is_of_use(cls, job: Job) -> bool:
        return ViolationKind.ONE_TO_MANY in job.kinds

    def accepts(self, wanted: object) -> bool:
        return isinstance(wanted, Violation) and wanted.kind == ViolationKind.ONE_TO_MANY

    @remembered
    def cases(self) -> dict[str, Violation]:
        return {one.key: one for one in self.ws.violations.of_kind(ViolationKind.ONE_TO_MANY)}

    def surroundings(self) -> tuple[object, object, object]:
        advice = "No term is mapped to several, apart from those that you marked as intended."
        nothing = empty("No one-to-many groups", advice, button("Go on reviewing", self.go, "Review", {}))
        return None, button("Settle all at once…", self.ask_for_policy, disabled=not self.cases()), nothing

    @action
    def ask_for_policy(self) -> None:
        self.fields["policy"], self.dialog = "", self._policy

    @action
    def apply_policy(self, policy: str, version: str) -> None:
        self.require_unchanged(version)
        self.carry_out(self.ws.preview(self._plans_of(policy)))

    @remembered
    def _plans_of(self, policy: str) -> Sequence[Plan]:
        return self.ws.policy_plans(policy) if policy else ()

    @remembered
    def _outlook(self, policy: str) -> Html:
        if not (plans := self._plans_of(policy)):
            return note(
                f"This policy would change nothing. {_LEFT_OPEN}" if policy else "You will see what it would do."
            )
        come, go = map(len, (preview := self.ws.preview(plans)).of_kind(ViolationKind.ONE_TO_MANY))
        left = len(self.cases()) + come - go
        return join(in_full(preview), left > 0 and note(f"{counted(left, 'group')} would stay open. {_LEFT_OPEN}"))

    def _policy(self) -> Html:
        policy, plans = self.fields["policy"], self._plans_of(self.fields["policy"])
        listed = self.paged_table("policy", (), plans, lambda one: cells(prose(one.summary)), size=5)
        text, call = f"Apply to {counted(len(plans), 'group')}", (self.apply_policy, policy, self.ws.version)
        content = self.choice_field("policy", "Policy", _POLICIES), self._outlook(policy), listed
        return self.question(
            "Settle all the groups at once", content, button(text, *call, look="primary", disabled=not plans)
        )
