"""Match two ontologies, find what the mappings break, repair it, and grow a knowledge base safely."""

from importlib import import_module as _import_module
from typing import Any as _Any

# Names load on first use, so that a call pays only for the libraries that it needs.
_HOMES = {
    "model": "Alignment Axiom Evidence Mapping Ontology Relation Term",
    "model.errors": "CurationError CurationWarning LimitError MissingExtraError ReadError RepairError "
    "UnknownTermError UsageError WorkspaceError WriteError",
    "formats.loading": "load",
    "formats.alignments": "read_alignment",
    "formats.exporting": "export",
    "samples": "sample sample_path",
    "violations": "detect",
    "violations.complete": "complete_check",
    "repairs": "prune repair repair_plans revise",
    "matching": "evaluate match",
    "integration": "integrate",
    "reconciliation": "reconcile",
    "workspace": "Workspace",
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}

__all__ = sorted(_HOME_OF)


def __getattr__(name: str) -> _Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module 'curation' has no attribute {name!r}")
    return getattr(_import_module(f"curation.{_HOME_OF[name]}"), name)


def __dir__() -> list[str]:
    return __all__
