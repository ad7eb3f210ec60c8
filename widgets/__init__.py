"""Panels for JupyterLab. Each shows one `Workspace`, and `Workbench` joins them."""

from widgets.panels.browse import BrowsePanel, UnmappedPanel
from widgets.panels.conflicts import ConflictsPanel
from widgets.panels.export import ExportPanel
from widgets.panels.groups import OneToManyPanel
from widgets.panels.history import HistoryPanel
from widgets.panels.integration import IntegrationPanel
from widgets.panels.overview import OverviewPanel
from widgets.panels.patterns import PatternsPanel
from widgets.panels.reconciliation import ReconciliationPanel
from widgets.panels.review import ReviewPanel
from widgets.panels.start import StartPanel
from widgets.report import Drawing, save_report
from widgets.workbench import Workbench

__all__ = [
    "BrowsePanel",
    "ConflictsPanel",
    "Drawing",
    "ExportPanel",
    "HistoryPanel",
    "IntegrationPanel",
    "OneToManyPanel",
    "OverviewPanel",
    "PatternsPanel",
    "ReconciliationPanel",
    "ReviewPanel",
    "StartPanel",
    "UnmappedPanel",
    "Workbench",
    "save_report",
]
