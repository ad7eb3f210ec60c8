"""The audit of a mapping set: what is wrong with it, line by line, and how to fix it.

`rows` holds the rows against each other, `terms` against the ontologies, `validity` against the SSSOM specification,
and `conflicts` asks the reasoner. It may use the rest of `violations`, `formats`, `present`, `text` and `model`.
"""

from curation.violations.audit.auditing import Audit, audit
from curation.violations.audit.finding import Fix, RowFinding

__all__ = ["Audit", "Fix", "RowFinding", "audit"]
