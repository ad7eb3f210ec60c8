"""Panels for JupyterLab. Each shows one `Workspace`, and `Workbench` joins them."""

from importlib import import_module as _import_module
from typing import Any as _Any

# Names load on first use, so that a cell pays only for the panels that it shows.
_HOMES = {
    "workbench": "Workbench",
    "start": "StartPanel",
    "overview": "OverviewPanel",
    "review": "ReviewPanel",
    "conflicts": "ConflictsPanel",
    "groups": "OneToManyPanel",
    "unmapped": "UnmappedPanel",
    "patterns": "PatternsPanel",
    "integration": "IntegrationPanel",
    "history": "HistoryPanel",
    "export": "ExportPanel",
    "reconciliation": "ReconciliationPanel",
    "report": "Drawing save_report",
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}

__all__ = sorted(_HOME_OF)


def __getattr__(name: str) -> _Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module 'widgets' has no attribute {name!r}")
    return getattr(_import_module(f"widgets.{_HOME_OF[name]}"), name)


def __dir__() -> list[str]:
    return __all__
