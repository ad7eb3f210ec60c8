"""Sound reasoning over any number of ontologies and their mappings, in which every consequence can be traced.

`theory` turns axioms into rules, and `calculus` says how rules apply. `saturation` applies them to everything, and
`proofs` to one fact; `reasoner` is the way in. The `tableau` builds models for what is beyond Horn rules.
It may use `model`, and the cache folder of `formats`.
"""

from curation.logic.concepts import BOTTOM, TOP
from curation.logic.derivation import Derivation, Step
from curation.logic.hierarchy import Hierarchy
from curation.logic.reasoner import Reasoner
from curation.logic.theory import SOURCE, TARGET, Unused

__all__ = ["BOTTOM", "SOURCE", "TARGET", "TOP", "Derivation", "Hierarchy", "Reasoner", "Step", "Unused"]
