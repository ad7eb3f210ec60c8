"""One-to-many: a term that is mapped to several, and what to do about it."""

from functools import partial

from curation.present.markup import Html, counted
from curation.violations import Violation, ViolationKind
from curation.workspace import Workspace
from widgets.components.choosing import ChoosingView
from widgets.components.wording import KINDS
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


class OneToManyView(ChoosingView):
    title = "One-to-many"
    noun = "Group"
    plans_shown = 9

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, policy="")

    def cases(self) -> dict[str, Violation]:
        return self.remembered(
            "groups", lambda: {one.key: one for one in self.ws.violations.of_kind(ViolationKind.ONE_TO_MANY)}
        )

    def overview(self) -> Html:
        key = self.current
        if key is None:
            advice = "No term is mapped to several, apart from those that you marked as intended."
            return empty("No one-to-many groups", advice, button("Go on reviewing", self.go, "Review", {}))
        listed = self.case_table((), list(self.cases().values()), partial(self._line, key))
        return join(
            row(badge(f"{counted(len(self.cases()), 'group')} open"), spacer(), self.stepper()),
            self.case_view(
                key, KINDS[ViolationKind.ONE_TO_MANY].meaning, button("It is intended", self.allow, key, key="t")
            ),
            section(
                "Settle all the groups at once", row(self.choice_field("policy", "Policy", _POLICIES)), self._policy()
            ),
            section("All groups", listed),
        )

    @action
    def apply_policy(self, policy: str) -> None:
        self.ws.apply(self.ws.policy_plans(policy))
        self.fields["policy"] = ""

    def _line(self, key: str, group: Violation) -> Html:
        return cells(prose(group.summary), current=group.key == key, call=(self.show, group.key))

    def _policy(self) -> Html:
        policy = self.fields["policy"]
        if not policy:
            return note("You will see what it would do before anything changes.")
        plans = self.remembered(("policy", policy), lambda: self.ws.policy_plans(policy))
        if not plans:
            return note("This policy would change nothing: the mappings that are left are accepted ones.")
        edits = ", ".join(
            f"{counted(len({one.pair for plan in plans for one in getattr(plan, how)}), 'mapping')} {how}"
            for how in ("removed", "weakened", "added")
        )
        effect = self.remembered(("effect", policy), lambda: self.ws.preview(plans).summary)
        return join(
            self.paged_table("policy", ("what would be done",), plans, lambda plan: cells(prose(plan.summary)), size=5),
            row(
                button(f"Apply to {counted(len(plans), 'group')}", self.apply_policy, policy, look="primary"),
                note(f"{edits}. {effect}"),
            ),
        )
