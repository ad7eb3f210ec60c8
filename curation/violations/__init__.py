"""What the mappings break, and why.

Each kind has a file that finds it, and `collection` gathers them. `explanation`, `story` and `graph` tell a derivation
in words and as a picture. It may use `logic`, `formats`, `present` and `model`.
"""

from curation.violations.collection import Violations, detect
from curation.violations.consequence import Entailment
from curation.violations.kinds import KINDS, ViolationKind
from curation.violations.violation import Violation

__all__ = ["KINDS", "Entailment", "Violation", "ViolationKind", "Violations", "detect"]
