"""The workbench: every panel in a tab, over one workspace."""

from collections.abc import Sequence

import ipywidgets

from curation.model import Ontology
from curation.model.errors import UsageError
from curation.workspace import Workspace
from widgets.components.workspace_view import WorkspaceView
from widgets.framework.panel import Panel
from widgets.panels.conflicts import ConflictsView
from widgets.panels.export import ExportView
from widgets.panels.groups import OneToManyView
from widgets.panels.history import HistoryView
from widgets.panels.integration import IntegrationView
from widgets.panels.overview import OverviewView
from widgets.panels.patterns import PatternsView
from widgets.panels.review import ReviewView
from widgets.panels.start import StartView
from widgets.panels.unmapped import UnmappedView


class Workbench(ipywidgets.Tab):  # type: ignore[misc]
    """The panels that the work has use for, in tabs.

    Without a workspace it begins at Start, or with `resume` at the work that was last opened in the folder.
    `background` gives the Patterns panel sources in which to look for links, beyond those that `match` recorded.
    """

    titles: Sequence[str]
    children: Sequence[Panel]

    def __init__(
        self, workspace: Workspace | None = None, *, background: Sequence[Ontology] = (), resume: bool = False
    ) -> None:
        self._views: dict[str, WorkspaceView] = {}
        start = StartView(on_open=self._show)
        super().__init__([Panel(start, self.go)], titles=[StartView.title])
        self.add_class("oc-workbench")
        if workspace is not None:
            self._show(workspace, background)
        elif resume:
            start.resume()

    @property
    def workspace(self) -> Workspace | None:
        """The one on show, which changes when another is opened under Start."""
        return next((view.ws for view in self._views.values()), None)

    def go(self, title: str) -> None:
        """Bring the panel of that title to the front."""
        if title not in self.titles:
            raise UsageError(f"There is no panel {title!r}; there are {', '.join(self.titles)}.")
        self.selected_index = self.titles.index(title)

    def close(self) -> None:
        """Take the workbench off the page. No work is lost."""
        for panel in self.children:
            panel.close()
        super().close()

    def __repr__(self) -> str:
        return f"<Workbench: {self.workspace.path.name if self.workspace else 'no workspace yet'}>"

    def _lead_to(self, title: str, fields: dict[str, str]) -> None:
        title, fields = (title, fields) if title in self._views else ("Review", {})
        self._views[title].arrive(fields)
        self.go(title)

    def _show(self, workspace: Workspace, background: Sequence[Ontology] = ()) -> None:
        views = [
            *(kind(workspace) for kind in (OverviewView, ReviewView, ConflictsView, OneToManyView, UnmappedView)),
            PatternsView(workspace, background),
            *(kind(workspace) for kind in (IntegrationView, HistoryView, ExportView)),
        ]
        for view in [view for view in views if not view.is_of_use()]:
            view.close()
            views.remove(view)
        for view in views:
            view.navigate = self._lead_to
        self._views = {view.title: view for view in views}
        start, *earlier = self.children
        # JupyterLab would hand new titles to the tabs that are on their way out, and leave the new ones blank.
        self.children = [start]
        with self.hold_sync():
            self.children = [start, *(Panel(view, self.go) for view in views)]
            self.titles = [StartView.title, *self._views]
        self.go("Overview")
        for panel in earlier:
            panel.close()
