"""The workbench: every panel in a tab, over one workspace."""

from collections.abc import Sequence

import ipywidgets

from curation.model import Ontology
from curation.workspace import Workspace
from widgets.conflicts import ConflictsPanel
from widgets.export import ExportPanel
from widgets.groups import OneToManyPanel
from widgets.history import HistoryPanel
from widgets.integration import IntegrationPanel
from widgets.overview import OverviewPanel
from widgets.patterns import PatternsPanel
from widgets.review import ReviewPanel
from widgets.start import StartPanel
from widgets.unmapped import UnmappedPanel
from widgets.workspace_panel import WorkspacePanel


class Workbench(ipywidgets.Tab):  # type: ignore[misc]
    """Without a workspace it begins at Start, and has the one that is opened there as `workspace`.

    `background` gives the Patterns panel sources in which to look for links, beyond those that `match` recorded.
    """

    def __init__(self, workspace: Workspace | None = None, *, background: Sequence[Ontology] = ()) -> None:
        self.workspace: Workspace | None = None
        self.panels: dict[str, WorkspacePanel] = {}
        self._start = [StartPanel(on_open=self._show)] if workspace is None else []
        super().__init__(self._start, titles=[panel.title for panel in self._start])
        self.add_class("oc-workbench")
        if workspace is not None:
            self._show(workspace, background)

    def go(self, title: str, fields: dict[str, str] | None = None) -> None:
        """Bring the panel of that title to the front."""
        if fields is not None:
            self.panels[title].arrive(fields)
        self.selected_index = self.titles.index(title)

    def close(self) -> None:
        for panel in (*self._start, *self.panels.values()):
            panel.close()
        super().close()

    def __repr__(self) -> str:
        return f"<Workbench: {self.workspace.path.name if self.workspace else 'no workspace yet'}>"

    def _show(self, workspace: Workspace, background: Sequence[Ontology] = ()) -> None:
        kinds = OverviewPanel, ReviewPanel, ConflictsPanel, OneToManyPanel, UnmappedPanel
        panels: list[WorkspacePanel] = [kind(workspace) for kind in kinds]
        panels += [PatternsPanel(workspace, background=background), IntegrationPanel(workspace)]
        panels += [HistoryPanel(workspace), ExportPanel(workspace)]
        for panel in panels:
            panel.navigate = self.go
        earlier, self.workspace, self.panels = self.panels, workspace, {panel.title: panel for panel in panels}
        with self.hold_sync():
            self.children = [*self._start, *panels]
            self.titles = [panel.title for panel in self.children]
        self.go("Overview")
        for panel in earlier.values():
            panel.close()
