"""A view of a workspace: it is redrawn on every change, and has the status line, undo, help and questions."""

from collections.abc import Callable, Hashable
from contextlib import AbstractContextManager
from typing import Any, ClassVar, TypeVar

from curation.model.errors import UsageError
from curation.model.ontologies import SIDES
from curation.present.markup import Html, counted
from curation.violations import ViolationKind
from curation.workspace import Workspace
from curation.workspace.decisions.log import Step
from curation.workspace.decisions.preview import Preview
from widgets.components.comments import CommentBox
from widgets.components.curator import CuratorBox
from widgets.components.effects import in_full
from widgets.components.wording import STATUSES, WORDS, kinds_in
from widgets.framework.elements import badge, bullets, button, join, prose, row, tag
from widgets.framework.view import View, action
from widgets.graph.drawings import side_names

T = TypeVar("T")

PENDING = tag("span.pending", "…")

_COMMON_KEYS = {"Z": "undo", "Y": "redo", "Tab": "next button or row", "Enter": "press it", "Esc": "leave a text box"}


class WorkspaceView(View):
    shortcuts: ClassVar[dict[str, str]] = {}
    """What each of the panel's own keys does."""

    def __init__(self, workspace: Workspace, **fields: str) -> None:
        if not isinstance(workspace, Workspace):
            raise UsageError(
                f"A panel shows a Workspace, not {type(workspace).__name__}. "
                'Make one with curation.Workspace.create("name.curation", alignment).'
            )
        super().__init__(reason="", **fields)
        self.ws = workspace
        self.comments, self._curator = CommentBox(self), self.part(CuratorBox(self, workspace))
        self._offered: tuple[Preview, Callable[[], object]] | None = None
        self.navigate: Callable[[str, dict[str, str]], object] | None = None
        """Set by the workbench: shows the panel of that title, with those fields."""
        self._memory: tuple[object, dict[Hashable, Any]] = (None, {})
        self._help_shown = False
        self._unsubscribe = workspace.subscribe(lambda: self.host.refresh())

    @property
    def names(self) -> dict[str, str]:
        return side_names(self.ws.proposals)

    @property
    def gravest_kind(self) -> str:
        """The kind of conflict to begin with."""
        violations = self.ws.violations
        kinds = (kind for kind in kinds_in(violations) if kind != ViolationKind.ONE_TO_MANY)
        return next(filter(violations.of_kind, kinds), ViolationKind.UNSATISFIABLE)

    def is_of_use(self) -> bool:
        """Whether the workbench gives this view a tab."""
        return True

    def close(self) -> None:
        self._unsubscribe()

    def exclusive(self) -> AbstractContextManager[object]:
        return self.ws.lock

    def arrive(self, fields: dict[str, str]) -> None:
        """Show what another panel has pointed to."""
        for name, value in fields.items():
            self.set_field(name, value)
        self.host.refresh()

    def remembered(self, key: Hashable, make: Callable[[], T]) -> T:
        """`make()`, once for each state of the workspace."""
        memory = self._present_memory()
        if key not in memory:
            memory[key] = make()
        found: T = memory[key]
        return found

    def unhurried(self, key: Hashable, make: Callable[[], Html]) -> Html:
        """A slow part of the page, which does not hold up the rest."""
        if key not in self._present_memory() and self.host.postponed():
            return PENDING
        return self.remembered(key, make)

    def frame(self, body: Html) -> Html:
        return join(
            tag(
                ".headline",
                tag("span.status", self._status()),
                self._curator.label(),
                button("Undo", self.undo, key="z", look="quiet", disabled=not self.ws.can_undo),
                button("Redo", self.redo, key="y", look="quiet", disabled=not self.ws.can_redo),
                button("Help", self.toggle_help, key="?", look="quiet", pressed=self._help_shown),
            ),
            tag(".stack", self._curator.question(), self._help_shown and self._help()),
            tag(".message", self.message or self._last_step(), role="status"),
            body,
        )

    def offer(
        self,
        question: str,
        preview: Preview,
        answer: str,
        *buttons: object,
        then: Callable[[], object] = lambda: None,
        comment: str = "",
    ) -> None:
        """Show all that a change would do, and make it only when `answer` is pressed."""
        if preview.step is None:
            self.say(
                tag(".stack", tag("p", "There is nothing in that which is not here already."), bullets(preview.notes))
            )
            return
        self._offered, self.fields["reason"] = (preview, then), comment
        confirm = button(answer, self.confirm, preview.step.id, look="primary")
        reason = self.text_field("reason", "Reason", placeholder="Comment, saved with this step", bare=True)
        question_and_effects = tag("p", tag("b", prose(question))), in_full(preview)
        answers = row(confirm, buttons, self.cancel_button(), reason)
        self.say(tag(".stack.question", question_and_effects, answers), tone="warning" * preview.harmful)

    def carry_out(self, preview: Preview, comment: str = "", then: Callable[[], object] = lambda: None) -> None:
        """Make a change that the page has shown. If it is harmful, ask first."""
        if preview.harmful:
            self.offer(
                "This breaks more than it mends. Do it all the same?",
                preview,
                "Do it anyway",
                then=then,
                comment=comment,
            )
        else:
            preview.apply(comment=comment)
            then()

    def return_to(self, step: Step) -> None:
        """Show what a step that was just undone was about."""

    @action
    def confirm(self, step: str) -> None:
        preview, then = self._offered or (None, None)
        if not (preview and then and preview.step and preview.step.id == step):
            raise UsageError("That question is no longer open, so nothing was changed.")
        preview.apply(comment=self.fields["reason"].strip())
        self._offered = None
        then()

    @action
    def go(self, title: str, fields: dict[str, str]) -> None:
        if self.navigate is None:
            self.say(f"That list is in the {title} panel of the workbench, which shows all the panels together.")
        else:
            self.navigate(title, fields)

    @action
    def undo(self) -> None:
        if step := self.ws.undo():
            self.return_to(step)

    @action
    def redo(self) -> None:
        self.ws.redo()

    @action
    def toggle_help(self) -> None:
        self._help_shown = not self._help_shown

    def _present_memory(self) -> dict[Hashable, Any]:
        if self._memory[0] != (now := (self.ws.version, self.ws.curator)):
            self._memory = now, {}
        return self._memory[1]

    def _help(self) -> Html:
        keys = (tag("span", tag("kbd", key), " ", does) for key, does in (self.shortcuts | _COMMON_KEYS).items())
        words = ((tag("dt", word), tag("dd", meaning)) for word, meaning in (WORDS | STATUSES).items())
        return tag(".card", tag("h3", "Keys"), tag(".keys", keys), tag("h3", "Words"), tag("dl.facts", words))

    def _status(self) -> Html:
        overview, violations = self.ws.overview(), self.ws.violations
        classes, properties = len(violations.unsatisfiable), len(violations.unsatisfiable_properties)
        impossible = counted(classes, "impossible class", "impossible classes")
        tone = "bad" if classes or properties else "good"
        if properties:
            impossible += f", {counted(properties, 'property', 'properties')}"
        collisions = len(violations.of_kind(ViolationKind.COLLISION))
        return join(
            (badge(name, side * (side in SIDES)) for side, name in self.names.items()),
            tag("span.note", overview.progress),
            self.ws.job.is_reasoned and badge(impossible, tone, title=WORDS["impossible"], data_impossible=classes),
            ViolationKind.COLLISION in self.ws.job.kinds
            and badge(counted(collisions, "collision"), "bad" if collisions else "good", title=WORDS["collision"]),
        )

    def _last_step(self) -> Html:
        history = self.ws.history
        said = history[-1].summary if history else "Every decision is saved at once, and can be undone."
        hint = tag("span.unfocused", "Click here to use the keys")
        return tag(".notice.last", tag("span", bool(history) and "Saved: ", prose(said)), hint)
