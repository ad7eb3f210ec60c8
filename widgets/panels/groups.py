"""One-to-many: a term that is mapped to several, and what to do about it."""

from collections.abc import Sequence
from typing import ClassVar

from curation.present.markup import Html, counted
from curation.repairs import Plan
from curation.violations import Violation, ViolationKind
from curation.workspace.decisions.preview import Preview
from curation.workspace.jobs import Job
from widgets.components.choosing import ChoosingPanel
from widgets.components.wording import in_full
from widgets.framework.elements import button, cells, empty, note, prose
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
    blank: ClassVar = {"policy": ""}

    @classmethod
    def is_of_use(cls, job: Job) -> bool:
        return ViolationKind.ONE_TO_MANY in job.kinds

    def accepts(self, wanted: object) -> bool:
        return isinstance(wanted, Violation) and wanted.kind == ViolationKind.ONE_TO_MANY

    def cases(self) -> dict[str, Violation]:
        return self.remembered(
            "groups", lambda: {one.key: one for one in self.ws.violations.of_kind(ViolationKind.ONE_TO_MANY)}
        )

    def nothing_left(self) -> Html:
        advice = "No term is mapped to several, apart from those that you marked as intended."
        return empty("No one-to-many groups", advice, button("Go on reviewing", self.go, "Review", {}))

    def tools(self) -> tuple[object, object]:
        return None, button("Settle all at once…", self.ask_for_policy, disabled=not self.cases())

    def standing(self, key: str) -> object:
        return counted(len(self.cases()[key].terms) - 1, "term")

    def allowing(self, key: str) -> str:
        return "It is intended"

    @action
    def ask_for_policy(self) -> None:
        self.fields["policy"], self.dialog = "", self._policy

    @action
    def apply_policy(self, policy: str, version: str) -> None:
        self.require_unchanged(version)
        self.carry_out(self._preview_of(policy))

    def _plans_of(self, policy: str) -> Sequence[Plan]:
        return self.remembered(("policy", policy), lambda: self.ws.policy_plans(policy))

    def _preview_of(self, policy: str) -> Preview:
        return self.remembered(("effect", policy), lambda: self.ws.preview(self._plans_of(policy)))

    def _policy(self) -> Html:
        policy, apply = self.fields["policy"], None
        content: list[object] = [self.choice_field("policy", "Policy", _POLICIES)]
        if not policy:
            content.append(note("You will see what it would do before anything changes."))
        elif not (plans := self._plans_of(policy)):
            content.append(note(f"This policy would change nothing. {_LEFT_OPEN}"))
        else:
            come, go = map(len, self._preview_of(policy).of_kind(ViolationKind.ONE_TO_MANY))
            left = len(self.cases()) + come - go
            content += [
                self.remembered(("in full", policy), lambda: in_full(self._preview_of(policy))),
                left > 0 and note(f"{counted(left, 'group')} would stay open. {_LEFT_OPEN}"),
                self.paged_table(
                    "policy", ("what would be done",), plans, lambda one: cells(prose(one.summary)), size=5
                ),
            ]
            text = f"Apply to {counted(len(plans), 'group')}"
            apply = button(text, self.apply_policy, policy, self.ws.version, look="primary")
        return self.question("Settle all the groups at once", content, apply)
