"""What the mappings break, and why."""

from curation.violations.collection import Violations, detect
from curation.violations.kinds import KINDS, ViolationKind
from curation.violations.violation import Entailment, Violation

__all__ = ["KINDS", "Entailment", "Violation", "ViolationKind", "Violations", "detect"]
