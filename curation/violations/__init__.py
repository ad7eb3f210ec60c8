"""What the mappings break, and why."""

from curation.violations.collection import Violations, detect
from curation.violations.violation import KINDS, Entailment, Violation

__all__ = ["KINDS", "Entailment", "Violation", "Violations", "detect"]
