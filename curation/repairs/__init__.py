"""Plans that mend violations, and the strategies that choose among them.

`engine` finds conflicts, `hitting` hits them and `put_back` restores what need not have gone, here and for
`integration` and the workspace. `strategies/` has one file for each way to choose, and `ranking` orders the plans.
It may use `violations`, `logic`, `formats`, `present`, `text` and `model`.
"""

from importlib import import_module

from curation.repairs.locks import LockedConflictError
from curation.repairs.plan import Plan, Plans
from curation.repairs.planning import repair_plans
from curation.repairs.pruning import prune, repair
from curation.repairs.result import Repair
from curation.repairs.revision import revise
from curation.repairs.strategy import DEFAULT_STRATEGY, strategy_names

import_module("curation.repairs.strategies")
STRATEGIES = strategy_names()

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
