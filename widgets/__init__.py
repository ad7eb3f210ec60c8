"""Panels for JupyterLab. Each shows one `Workspace`, and `Workbench` joins them."""

from widgets.panels.shells import (
    ConflictsPanel,
    Drawing,
    ExportPanel,
    HistoryPanel,
    IntegrationPanel,
    OneToManyPanel,
    OverviewPanel,
    PatternsPanel,
    ReconciliationPanel,
    ReviewPanel,
    StartPanel,
    UnmappedPanel,
)
from widgets.report import save_report
from widgets.workbench import Workbench

__all__ = [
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
