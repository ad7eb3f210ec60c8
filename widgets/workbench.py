"""The workbench: every panel in a tab, over one workspace."""

from collections.abc import Sequence
from contextlib import AbstractContextManager

from curation.logic.compiling import warm_up
from curation.model import Ontology
from curation.model.errors import UsageError
from curation.present.markup import Html
from curation.workspace import Workspace
from widgets.components.workspace_panel import WorkspacePanel, checked
from widgets.framework.elements import button, hotkey, tag
from widgets.framework.panel import Panel, action
from widgets.panels.browse import BrowsePanel
from widgets.panels.conflicts import ConflictsPanel
from widgets.panels.export import ExportPanel
from widgets.panels.groups import OneToManyPanel
from widgets.panels.history import HistoryPanel
from widgets.panels.integration import IntegrationPanel
from widgets.panels.overview import OverviewPanel
from widgets.panels.patterns import PatternsPanel
from widgets.panels.review import ReviewPanel
from widgets.panels.start import StartPanel

PANELS: list[type[WorkspacePanel]] = [
    *(OverviewPanel, ReviewPanel, BrowsePanel, ConflictsPanel, OneToManyPanel),
    *(PatternsPanel, IntegrationPanel, HistoryPanel, ExportPanel),
]


class Workbench(Panel):
    """The panels that the work has use for, in tabs. Its `selected` is that of the panel on show.

    Without a workspace it begins at Start, or with `resume` at the work that was last opened in the folder.
    `background` gives the Patterns panel sources in which to look for links, beyond those that `match` recorded.
    """

    def __init__(
        self, workspace: Workspace | None = None, *, background: Sequence[Ontology] = (), resume: bool = False
    ) -> None:
        self.panels: dict[str, Panel] = {}
        """By title."""
        self.workspace = workspace and checked(workspace)
        """The one on show, which changes when another is opened under Start."""
        self._background = background
        super().__init__()
        self._front: Panel = (start := StartPanel())
        self._hold(start)
        if workspace is not None:
            self.show(workspace, background)
        elif resume:
            start.resume()

    def go(self, title: str, fields: dict[str, str] | None = None) -> None:
        """Bring the panel of that title to the front. "Unmapped" is Browse, with only those terms."""
        if title == "Unmapped":
            title, fields = "Browse", {"only": "unmapped", **(fields or {})}
        if title not in self.panels:
            raise UsageError(f"There is no panel {title!r}; there are {', '.join(self.panels)}.")
        self._front = panel = self.panels[title]
        if fields is not None and isinstance(panel, WorkspacePanel):
            with panel.exclusive():
                panel.arrive(fields)
        panel.refresh()

    def show(self, workspace: Workspace, background: Sequence[Ontology] = ()) -> None:
        """Go on with other work."""
        for title in list(self.panels)[1:]:
            self.panels.pop(title).close()
        self.workspace, self._background = workspace, background
        self._add_panels()
        self.go("Overview")

    def close(self) -> None:
        """Take the workbench off the page. No work is lost."""
        for panel in self.panels.values():
            panel.close()
        super().close()

    def __repr__(self) -> str:
        return f"<Workbench: {self.workspace.path.name if self.workspace else 'no workspace yet'}>"

    @property
    def front(self) -> Panel:
        return self._front

    def panel_named(self, title: str) -> Panel:
        return self.panels.get(title, self.front)

    def tabs(self) -> Html:
        warm_up()
        self._add_panels()
        titles, place = list(self.panels), list(self.panels).index(self.front.title)
        tabs = (
            button(title, self.show_tab, title, look="tab", role="tab", aria_selected=str(n == place).lower())
            for n, title in enumerate(titles)
        )
        steps = {"[": titles[place - 1], "]": titles[(place + 1) % len(titles)]}
        return tag("nav.tabs", tabs, (hotkey(key, self.show_tab, to) for key, to in steps.items()), role="tablist")

    @action
    def show_tab(self, title: str) -> None:
        self.go(title)

    def exclusive(self) -> AbstractContextManager[object]:
        return self.front.exclusive()

    def current(self) -> object:
        return self.front.current()

    def accepts(self, wanted: object) -> bool:
        return any(panel.accepts(wanted) for panel in self.panels.values())

    def turn_to(self, wanted: object) -> None:
        able = [panel for panel in (self.front, *self.panels.values()) if panel.accepts(wanted)]
        panel = max(able, key=lambda one: one is self.front or isinstance(wanted, one.takes[0]))
        self.go(panel.title)
        panel.selected = wanted

    def announce(self) -> None:
        self.front.announce()
        super().announce()

    def _add_panels(self) -> None:
        """A set gains some when its ontology comes later."""
        if not (ws := self.workspace):
            return
        for kind in PANELS:
            if kind.title not in self.panels and kind.is_of_use(ws.job):
                self._hold(PatternsPanel(ws, background=self._background) if kind is PatternsPanel else kind(ws))
        titles = StartPanel.title, *(kind.title for kind in PANELS)
        self.panels = {title: self.panels[title] for title in titles if title in self.panels}

    def _hold(self, panel: Panel) -> None:
        self.panels[panel.title], panel.bench = panel, self
