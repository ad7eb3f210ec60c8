"""Match ontologies, find what the mappings break, repair it, and grow a knowledge base safely."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

__version__ = "0.1.0"

# Names load on first use, so that a call pays only for the libraries that it needs.
_HOMES = {
    "model": "Alignment Axiom Evidence Mapping Ontology Relation Term",
    "model.errors": "CurationError CurationWarning EncodingError LimitError MissingExtraError ReadError "
    "RepairError UnknownTermError UsageError WorkspaceError WriteError",
    "formats.alignments": "read_alignment",
    "formats.crosswalks": "export_crosswalk",
    "formats.exporting": "export",
    "formats.io.limits": "Limits",
    "formats.loading": "load",
    "samples": "sample sample_path",
    "violations": "detect",
    "violations.audit": "audit",
    "violations.complete": "complete_check",
    "repairs": "LockedConflictError prune repair repair_plans revise",
    "repairs.disambiguation": "disambiguate",
    "matching": "Background MatchSettings Matcher annotate child_patterns evaluate link_graph match overlap",
    "translation": "translate",
    "integration": "IntegrationSettings integrate",
    "reconciliation": "Dimension Endpoint ReconciliationConfig reconcile",
    "workspace": "Workspace compare search",
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}

__all__ = sorted(_HOME_OF)

if _TYPE_CHECKING:
    from curation.formats.alignments import read_alignment as read_alignment
    from curation.formats.crosswalks import export_crosswalk as export_crosswalk
    from curation.formats.exporting import export as export
    from curation.formats.io.limits import Limits as Limits
    from curation.formats.loading import load as load
    from curation.integration import IntegrationSettings as IntegrationSettings
    from curation.integration import integrate as integrate
    from curation.matching import Background as Background
    from curation.matching import Matcher as Matcher
    from curation.matching import MatchSettings as MatchSettings
    from curation.matching import annotate as annotate
    from curation.matching import child_patterns as child_patterns
    from curation.matching import evaluate as evaluate
    from curation.matching import link_graph as link_graph
    from curation.matching import match as match
    from curation.matching import overlap as overlap
    from curation.model import Alignment as Alignment
    from curation.model import Axiom as Axiom
    from curation.model import Evidence as Evidence
    from curation.model import Mapping as Mapping
    from curation.model import Ontology as Ontology
    from curation.model import Relation as Relation
    from curation.model import Term as Term
    from curation.model.errors import CurationError as CurationError
    from curation.model.errors import CurationWarning as CurationWarning
    from curation.model.errors import EncodingError as EncodingError
    from curation.model.errors import LimitError as LimitError
    from curation.model.errors import MissingExtraError as MissingExtraError
    from curation.model.errors import ReadError as ReadError
    from curation.model.errors import RepairError as RepairError
    from curation.model.errors import UnknownTermError as UnknownTermError
    from curation.model.errors import UsageError as UsageError
    from curation.model.errors import WorkspaceError as WorkspaceError
    from curation.model.errors import WriteError as WriteError
    from curation.reconciliation import Dimension as Dimension
    from curation.reconciliation import Endpoint as Endpoint
    from curation.reconciliation import ReconciliationConfig as ReconciliationConfig
    from curation.reconciliation import reconcile as reconcile
    from curation.repairs import LockedConflictError as LockedConflictError
    from curation.repairs import prune as prune
    from curation.repairs import repair as repair
    from curation.repairs import repair_plans as repair_plans
    from curation.repairs import revise as revise
    from curation.repairs.disambiguation import disambiguate as disambiguate
    from curation.samples import sample as sample
    from curation.samples import sample_path as sample_path
    from curation.translation import translate as translate
    from curation.violations import detect as detect
    from curation.violations.audit import audit as audit
    from curation.violations.complete import complete_check as complete_check
    from curation.workspace import Workspace as Workspace
    from curation.workspace import compare as compare
    from curation.workspace import search as search
else:

    def __getattr__(name: str) -> object:
        if name not in _HOME_OF:
            raise AttributeError(f"module 'curation' has no attribute {name!r}")
        _import_module("curation.present")  # registers how the values show themselves
        return getattr(_import_module(f"curation.{_HOME_OF[name]}"), name)


def __dir__() -> list[str]:
    return __all__
