"""A panel on a workspace: it follows every change, and has the status line, undo, comments, help and questions."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any, ClassVar, TypeVar, cast

from curation.model.errors import UsageError
from curation.present.markup import Html, counted
from curation.violations import ViolationKind
from curation.workspace import Workspace
from curation.workspace.decisions.log import Step
from curation.workspace.decisions.preview import Preview
from curation.workspace.jobs import Job
from curation.workspace.releases.comparison import Changes
from curation.workspace.storage.user import remember_curator
from widgets.components.wording import KEYS, STATUSES, WORDS, in_full
from widgets.framework.connection import Connection
from widgets.framework.elements import badge, bullets, button, cells, join, meter, note, prose, section, spacer, tag
from widgets.framework.panel import Panel, action
from widgets.graph.drawings import side_names, tone_at

Method = TypeVar("Method", bound=Callable[..., object])
Then = Callable[[], object] | None

PENDING = tag("span.pending", "…")


def remembered(method: Method, *, can_wait: bool = False) -> Method:
    """The method is run once for each state of the workspace and each set of arguments."""

    def recall(self: "WorkspacePanel", *arguments: Hashable) -> object:
        if self._memory[0] != (now := (self.ws.version, self.ws.curator)):
            self._memory = now, {}
        memory, key = self._memory[1], (method, *arguments)
        if key not in memory:
            if can_wait and Connection.active.postpones():
                return PENDING
            memory[key] = method(self, *arguments)
        return memory[key]

    return cast(Method, recall)


def unhurried(method: Method) -> Method:
    """A slow part of the page, which does not hold up the rest. Until it is there, `PENDING` stands for it."""
    return remembered(method, can_wait=True)


def checked(workspace: object) -> Workspace:
    if isinstance(workspace, Workspace):
        return workspace
    advice = 'Make one with curation.Workspace.create("name.curation", alignment).'
    raise UsageError(f"A panel shows a Workspace, not {type(workspace).__name__}. {advice}")


class WorkspacePanel(Panel):
    blank: ClassVar[dict[str, str]] = {}
    """Its fields, as they are at first."""
    _unsubscribe: Then = None

    def __init__(self, workspace: Workspace) -> None:
        self.ws = checked(workspace)
        super().__init__(**self.blank)
        self._offered: tuple[Preview, str, Then] | None = None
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

    def close(self) -> None:
        """Take the panel off the page. No work is lost."""
        if self._unsubscribe:
            self._unsubscribe()
        super().close()

    def exclusive(self) -> AbstractContextManager[object]:
        return self.ws.lock

    def arrive(self, fields: dict[str, str]) -> None:
        """Show what another panel has pointed to."""

    def return_to(self, step: Step) -> None:
        """Show what a step that was just undone was about."""

    def page(self, tabs: Html) -> Html:
        who = button(tag("bdi", self.ws.curator or "Unnamed"), self.change_curator, look="quiet.who")
        tools = who, button("Help", self.show_help, key="?", look="quiet")
        with self.ws.steady():
            return self.frame(tabs, self.body(), self.ws.path.name, tools, self._who(), self._status())

    def link(self, text: str, title: str, **fields: str) -> Html | None:
        """To another panel, where there is one."""
        return button(text, self.go, title, fields, look="link") if self.bench else None

    def changes_table(self, title: str, changes: Changes | None) -> Html:
        rows = self.paged_table(title, (), changes or (), lambda one: cells([note(one.kind), prose(one.text)]), size=8)
        return join(changes is not None and section(title, note(changes.summary), rows))

    def comment_field(self, about: str) -> Html:
        """What is typed there stays with the thing that it is `about`, and the browser keeps it until it is saved."""
        hint, kept = "Comment, saved with your decision", f"{self.ws.path} {about}"
        return self.text_field(f"comment {about}", "Comment", hint, bare=True, data_key="m", data_keep=kept)

    @contextmanager
    def spending(self, about: str) -> Iterator[str]:
        """The comment on that thing, which is cleared if the decision goes through."""
        yield self.fields[f"comment {about}"].strip()
        if self.fields.pop(f"comment {about}"):
            self.tell_browser({"spent": f"{self.ws.path} {about}"})

    def offer(
        self, question: str, preview: Preview, answer: str, *more: object, then: Then = None, about: str = ""
    ) -> None:
        """Show all that a change would do, and make it only when `answer` is pressed."""
        if preview.step is None:
            self.say("There is nothing in that which is not here already.", bullets(preview.notes))
            return
        about, effects = about or question, tag(f"div.{'notice.warning' * preview.harmful}", in_full(preview))
        confirm = button(answer, self.confirm, preview.step.id, look="primary", data_first=not preview.harmful)
        self._offered = preview, about, then
        self.dialog = lambda: self.question(question, effects, self.comment_field(about), confirm, more)

    def carry_out(self, preview: Preview, about: str = "", then: Then = None, *, confirmed: bool = False) -> None:
        """Make a change that the page has shown. If it is harmful, ask first."""
        if preview.harmful and not confirmed:
            question = "This breaks more than it mends. Do it all the same?"
            self.offer(question, preview, "Do it anyway", then=then, about=about)
            return
        with self.spending(about) as comment:
            preview.apply(comment=comment)
        if then:
            then()

    def require_unchanged(self, version: str) -> None:
        if version != self.ws.version:
            raise UsageError("The work has changed since that was shown, so nothing was done. Look again.")

    @action
    def confirm(self, step: str) -> None:
        offered, self._offered, self.dialog = self._offered, None, None
        if not (offered and offered[0].step and offered[0].step.id == step):
            raise UsageError("That question is no longer open, so nothing was changed.")
        self.carry_out(*offered, confirmed=True)

    @action
    def go(self, title: str, fields: dict[str, str]) -> None:
        if self.bench is None:
            self.say(f"That list is in the {title} panel of the workbench, which shows all the panels together.")
        else:
            self.bench.go(*((title, fields) if title in self.bench.panels else ("Review", {})))

    @action
    def undo(self) -> None:
        if step := self.ws.undo():
            self.return_to(step)

    @action
    def redo(self) -> None:
        self.ws.redo()

    @action
    def show_help(self) -> None:
        parts = (
            section(title, tag("dl.facts.keys", ((tag("dt", one), tag("dd", said)) for one, said in table.items())))
            for title, table in {"Keys": KEYS, "Words": WORDS | STATUSES}.items()
        )
        self.ask("Help", tag(".columns", parts))

    @action
    def change_curator(self) -> None:
        self.fields["curator"] = self.ws.curator
        self.dialog = lambda: self.question("Who is working?", *self._signing("Your name or ORCID"))

    @action
    def sign_in(self) -> None:
        if not (name := self.fields["curator"].strip()):
            raise UsageError("Type your name or ORCID. It is recorded with each of your decisions.")
        remember_curator(name)
        self.ws.curator = name

    @action
    def add_column(self, column: str) -> None:
        self.ws.columns = [*self.ws.columns, column]

    def _signing(self, label: str) -> tuple[Html, Html]:
        field = self.text_field("curator", label, submit=(self.sign_in,))
        return field, button("That is me", self.sign_in, look="primary")

    def _who(self) -> Html | None:
        """Asked until this machine's user has said, and the set can credit them."""
        if not self.ws.curator:
            return tag(".notice.asking", self._signing("Who is working? Your name or ORCID"))
        if not (column := self.ws.missing_credit):
            return None
        asked = "This set credits people by their ORCID. So that it can name you, give yours"
        offer = button(f"Add the column {column} instead", self.add_column, column, title="Every line changes")
        return tag(".notice.asking", self._signing(asked), offer)

    def _status(self) -> Html:
        ws, overview, history, counts = self.ws, self.ws.overview(), self.ws.history, []
        said = f"Saved: {history[-1].summary}" if history else "Every decision is saved at once, and can be undone."
        if ws.job.is_reasoned:
            classes, properties = len(ws.violations.unsatisfiable), len(ws.violations.unsatisfiable_properties)
            text = counted(classes, "impossible class", "impossible classes")
            text += f", {counted(properties, 'property', 'properties')}" * bool(properties)
            counts.append(badge(text, "bad" if classes or properties else "good", data_unsatisfiable=classes))
        if ViolationKind.COLLISION in ws.job.kinds:
            collisions = len(ws.violations.of_kind(ViolationKind.COLLISION))
            counts.append(badge(counted(collisions, "collision"), "bad" if collisions else "good"))
        return tag(
            "footer.status",
            button("Undo", self.undo, key="z", look="quiet", disabled=not ws.can_undo),
            button("Redo", self.redo, key="y", look="quiet", disabled=not ws.can_redo),
            tag("span.last", prose(said), title=said, aria_live="polite"),
            tag("span.unfocused", "Click here to use the keys"),
            spacer(),
            (badge(name, f"tone.{tone_at(place)}") for place, name in enumerate(self.names.values())),
            (meter(overview.share), tag("span", overview.progress), counts),
        )
