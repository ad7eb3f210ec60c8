"""A panel on a workspace: it follows every change, and has the status line, undo, comments, help and questions."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any, ClassVar, TypeVar

from curation.model.errors import UsageError
from curation.present.markup import Html, counted
from curation.violations import ViolationKind
from curation.workspace import Workspace
from curation.workspace.decisions.log import Step
from curation.workspace.decisions.preview import Preview
from curation.workspace.jobs import Job
from curation.workspace.storage.user import remember_curator
from widgets.components.wording import STATUSES, WORDS, in_full, kinds_in
from widgets.framework.connection import Connection
from widgets.framework.elements import badge, bullets, button, meter, prose, section, spacer, tag
from widgets.framework.panel import Panel, action
from widgets.graph.drawings import side_names, tone_at

T = TypeVar("T")

PENDING = tag("span.pending", "…")

_COMMON_KEYS = {
    "Z, Y": "undo, redo",
    "[, ]": "the tab before, the tab after",
    "Tab, Enter": "go to the next button, press it",
    "Esc": "leave a text box, or a question",
}


def checked(workspace: object) -> Workspace:
    if not isinstance(workspace, Workspace):
        raise UsageError(
            f"A panel shows a Workspace, not {type(workspace).__name__}. "
            'Make one with curation.Workspace.create("name.curation", alignment).'
        )
    return workspace


class WorkspacePanel(Panel):
    shortcuts: ClassVar[dict[str, str]] = {}
    """What each of the panel's own keys does."""
    blank: ClassVar[dict[str, str]] = {}
    """Its fields, as they are at first."""
    _unsubscribe: Callable[[], object] | None = None

    def __init__(self, workspace: Workspace) -> None:
        self.ws = checked(workspace)
        super().__init__(**self.blank)
        self._offered: tuple[Preview, str, Callable[[], object]] | None = None
        self._memory: tuple[object, dict[Hashable, Any]] = (None, {})
        self._unsubscribe = workspace.subscribe(self.refresh)
        workspace.assume_nobody()

    @classmethod
    def is_of_use(cls, job: Job) -> bool:
        """Whether the workbench gives this panel a tab."""
        return True

    @property
    def names(self) -> dict[str, str]:
        return side_names(self.ws.proposals)

    @property
    def gravest_kind(self) -> str:
        """The kind of conflict to begin with."""
        violations = self.ws.violations
        kinds = [kind for kind in kinds_in(violations) if kind != ViolationKind.ONE_TO_MANY]
        return next(filter(violations.of_kind, kinds), kinds[0])

    def close(self) -> None:
        """Take the panel off the page. No work is lost."""
        if self._unsubscribe:
            self._unsubscribe()
        super().close()

    def exclusive(self) -> AbstractContextManager[object]:
        return self.ws.lock

    def arrive(self, fields: dict[str, str]) -> None:
        """Show what another panel has pointed to."""
        for name, value in fields.items():
            self.set_field(name, value)

    def return_to(self, step: Step) -> None:
        """Show what a step that was just undone was about."""

    def remembered(self, key: Hashable, make: Callable[[], T]) -> T:
        """`make()`, once for each state of the workspace."""
        memory = self._present_memory()
        if key not in memory:
            memory[key] = make()
        found: T = memory[key]
        return found

    def unhurried(self, key: Hashable, make: Callable[[], T]) -> T | Html:
        """A slow part of the page, which does not hold up the rest. Until it is there, `PENDING` stands for it."""
        if key not in self._present_memory() and Connection.active.postpones():
            return PENDING
        return self.remembered(key, make)

    def page(self, tabs: Html) -> Html:
        with self.ws.steady():
            body, name = self.body(), self.ws.curator
            who = button(
                tag("bdi", name or "Unnamed"), self.change_curator, look="quiet.who", title="Change who is working"
            )
            tools = who, button("Help", self.show_help, key="?", look="quiet")
            return self.frame(tabs, body, name=self.ws.path.name, tools=tools, above=self._who(), below=self._status())

    def comment_field(self, about: str) -> Html:
        """What is typed there stays with the thing that it is `about`, and the browser keeps it until it is saved."""
        hint, kept = "Comment, saved with your decision", f"{self.ws.path} {about}"
        return self.text_field(f"comment {about}", "Comment", placeholder=hint, bare=True, data_key="m", data_keep=kept)

    @contextmanager
    def spending(self, about: str) -> Iterator[str]:
        """The comment on that thing, which is cleared if the decision goes through."""
        yield self.fields.get(f"comment {about}", "").strip()
        if self.fields.pop(f"comment {about}", None):
            self.tell_browser({"spent": f"{self.ws.path} {about}"})

    def offer(
        self,
        question: str,
        preview: Preview,
        answer: str,
        *buttons: object,
        then: Callable[[], object] = lambda: None,
        about: str = "",
    ) -> None:
        """Show all that a change would do, and make it only when `answer` is pressed."""
        if preview.step is None:
            self.say("There is nothing in that which is not here already.", bullets(preview.notes))
            return
        about, effects = about or question, tag(f"div.{'notice.warning' * preview.harmful}", in_full(preview))
        confirm = button(answer, self.confirm, preview.step.id, look="primary", data_first=not preview.harmful)
        self._offered = preview, about, then
        self.dialog = lambda: self.question(question, effects, self.comment_field(about), confirm, buttons)

    def carry_out(self, preview: Preview, about: str = "", then: Callable[[], object] = lambda: None) -> None:
        """Make a change that the page has shown. If it is harmful, ask first."""
        if preview.harmful:
            self.offer(
                "This breaks more than it mends. Do it all the same?", preview, "Do it anyway", then=then, about=about
            )
            return
        with self.spending(about) as comment:
            preview.apply(comment=comment)
        then()

    def require_unchanged(self, version: str) -> None:
        if version != self.ws.version:
            raise UsageError("The work has changed since that was shown, so nothing was done. Look again.")

    @action
    def confirm(self, step: str) -> None:
        offered, self._offered, self.dialog = self._offered, None, None
        if not (offered and offered[0].step and offered[0].step.id == step):
            raise UsageError("That question is no longer open, so nothing was changed.")
        preview, about, then = offered
        with self.spending(about) as comment:
            preview.apply(comment=comment)
        then()

    @action
    def go(self, title: str, fields: dict[str, str]) -> None:
        if self.bench is None:
            self.say(f"That list is in the {title} panel of the workbench, which shows all the panels together.")
        elif title in self.bench.panels:
            self.bench.go(title, fields)
        else:
            self.bench.go("Review", {})

    @action
    def undo(self) -> None:
        if step := self.ws.undo():
            self.return_to(step)

    @action
    def redo(self) -> None:
        self.ws.redo()

    @action
    def show_help(self) -> None:
        keys = ((tag("dt", key), tag("dd", does)) for key, does in (self.shortcuts | _COMMON_KEYS).items())
        words = ((tag("dt", word), tag("dd", meaning)) for word, meaning in (WORDS | STATUSES).items())
        content = tag(".columns", section("Keys", tag("dl.facts.keys", keys)), section("Words", tag("dl.facts", words)))
        self.dialog = lambda: self.question(f"Help on {self.title}", content, leave="Close")

    @action
    def change_curator(self) -> None:
        self.fields["curator"] = self.ws.curator
        self.dialog = lambda: self.question("Who is working?", self._name_field("Your name or ORCID"), self._sign())

    @action
    def sign_in(self) -> None:
        if not (name := self.fields.get("curator", "").strip()):
            raise UsageError("Type your name or ORCID. It is recorded with each of your decisions.")
        remember_curator(name)
        self.ws.curator = name

    @action
    def add_column(self, column: str) -> None:
        self.ws.columns = [*self.ws.columns, column]

    def _present_memory(self) -> dict[Hashable, Any]:
        if self._memory[0] != (now := (self.ws.version, self.ws.curator)):
            self._memory = now, {}
        return self._memory[1]

    def _name_field(self, label: str, **more: Any) -> Html:
        return self.text_field("curator", label, submit=(self.sign_in,), **more)

    def _sign(self) -> Html:
        return button("That is me", self.sign_in, look="primary")

    def _who(self) -> Html | None:
        """Asked until this machine's user has said, and the set can credit them."""
        column = self.ws.curator and self.ws.missing_credit
        if self.dialog or (self.ws.curator and not column):
            return None
        asked = "Who is working? Your name or ORCID"
        if column:
            asked = "This set credits people by their ORCID. So that it can name you, give yours"
        offer = bool(column) and button(
            f"Add the column {column} instead", self.add_column, column, title="Every line changes"
        )
        return tag(".notice.asking", self._name_field(asked), self._sign(), offer)

    def _status(self) -> Html:
        ws, overview, history = self.ws, self.ws.overview(), self.ws.history
        said = f"Saved: {history[-1].summary}" if history else "Every decision is saved at once, and can be undone."
        classes, properties = len(ws.violations.unsatisfiable), len(ws.violations.unsatisfiable_properties)
        impossible = counted(classes, "impossible class", "impossible classes")
        impossible += f", {counted(properties, 'property', 'properties')}" * bool(properties)
        collisions = (
            len(ws.violations.of_kind(ViolationKind.COLLISION)) if ViolationKind.COLLISION in ws.job.kinds else 0
        )
        done, total = overview.values or (overview.reviewed, overview.total)
        return tag(
            "footer.status",
            button("Undo", self.undo, key="z", look="quiet", disabled=not ws.can_undo),
            button("Redo", self.redo, key="y", look="quiet", disabled=not ws.can_redo),
            tag("span.last", prose(said), title=said, aria_live="polite"),
            tag("span.unfocused", "Click here to use the keys"),
            spacer(),
            (badge(name, f"tone.{tone_at(place)}") for place, name in enumerate(self.names.values())),
            meter(done / max(total, 1)),
            tag("span", overview.progress),
            ws.job.is_reasoned
            and badge(
                impossible,
                "bad" if classes or properties else "good",
                title=WORDS["impossible"],
                data_impossible=classes,
            ),
            ViolationKind.COLLISION in ws.job.kinds
            and badge(counted(collisions, "collision"), "bad" if collisions else "good", title=WORDS["collision"]),
        )
