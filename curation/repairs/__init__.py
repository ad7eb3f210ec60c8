"""Plans that mend violations, and the strategies that choose among them."""

from curation.repairs.locks import LockedConflictError
from curation.repairs.plan import Plan, Plans
from curation.repairs.planning import repair_plans
from curation.repairs.pruning import prune, repair
from curation.repairs.result import Repair
from curation.repairs.revision import revise
from curation.repairs.strategies import DEFAULT_STRATEGY, STRATEGIES

__all__ = [
    "DEFAULT_STRATEGY",
    "STRATEGIES",
    "LockedConflictError",
    "Plan",
    "Plans",
    "Repair",
    "prune",
    "repair",
    "repair_plans",
    "revise",
]
