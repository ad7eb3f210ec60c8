"""The panels that can stand alone in a cell. Those of a workspace redraw whenever it changes."""

from collections.abc import Sequence
from os import PathLike

from curation.model import Ontology
from curation.reconciliation import Links
from curation.repairs.plan import Plan
from curation.violations import Violation
from curation.workspace import Workspace
from widgets.framework.panel import Panel
from widgets.panels.conflicts import ConflictsView
from widgets.panels.export import ExportView
from widgets.panels.groups import OneToManyView
from widgets.panels.history import HistoryView
from widgets.panels.integration import IntegrationView
from widgets.panels.overview import OverviewView
from widgets.panels.patterns import PatternsView
from widgets.panels.reconciliation import ReconciliationView
from widgets.panels.review import ReviewView
from widgets.panels.start import StartView
from widgets.panels.unmapped import UnmappedView
from widgets.report import DrawingView


class StartPanel(Panel):
    """Makes a workspace in `folder` from files that are picked or uploaded, or reopens one."""

    def __init__(self, *, folder: str | PathLike[str] = ".") -> None:
        self._start = StartView(folder)
        super().__init__(self._start)

    @property
    def workspace(self) -> Workspace | None:
        """The one that was last made or reopened here."""
        return self._start.workspace


class OverviewPanel(Panel):
    """Progress, what the mappings break, confidence, coverage by branch, and the next thing to do."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(OverviewView(workspace))


class ReviewPanel(Panel):
    """One mapping at a time, with one key a verdict, above a table of them all."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(ReviewView(workspace))


class ConflictsPanel(Panel):
    """Impossible classes, merged terms, new parents and loops, each drawn with the plans that would mend it."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(ConflictsView(workspace))


class OneToManyPanel(Panel):
    """Each term that is mapped to several, with the ways to settle it, and policies that settle them all."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(OneToManyView(workspace))


class UnmappedPanel(Panel):
    """The terms without a mapping, those likely to have one first, with a search to map them by hand."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(UnmappedView(workspace))


class PatternsPanel(Panel):
    """The U, X and V patterns of a pair of parents: those that `match` kept, and those that `background` gives."""

    def __init__(self, workspace: Workspace, *, background: Sequence[Ontology] = ()) -> None:
        super().__init__(PatternsView(workspace, background))


class IntegrationPanel(Panel):
    """Each choice that `prune()` faces in `workspace.integrate()`, with the strategy's pick selected."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(IntegrationView(workspace))


class HistoryPanel(Panel):
    """The log with undo, disagreements between curators, and the move to a new release."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(HistoryView(workspace))


class ExportPanel(Panel):
    """Downloads of the alignment, the merged ontology and a report."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(ExportView(workspace))


class ReconciliationPanel(Panel):
    """The links that `curation.reconcile` found, with any two relations side by side."""

    def __init__(self, links: Links) -> None:
        super().__init__(ReconciliationView(links))


class Drawing(Panel):
    """A violation drawn and told, with what `plan` would change marked. It needs no workspace."""

    def __init__(self, violation: Violation, plan: Plan | None = None) -> None:
        super().__init__(DrawingView(violation, plan))
