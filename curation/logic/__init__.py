"""Sound reasoning over any number of ontologies and their mappings, in which every consequence can be traced.

`theory` turns axioms into rules, and `tables` packs them for the `kernel`, which applies them. A `saturation` holds
what follows, and `proofs` reads off why; `reasoner` is the way in. The `tableau` builds models for what is beyond Horn
rules. It may use `model`.
"""

from curation.logic.concepts import BOTTOM, TOP
from curation.logic.derivation import Derivation, ProofStep
from curation.logic.hierarchy import Hierarchy
from curation.logic.reasoner import Reasoner
from curation.logic.theory import SOURCE, TARGET, Unused

__all__ = ["BOTTOM", "SOURCE", "TARGET", "TOP", "Derivation", "Hierarchy", "ProofStep", "Reasoner", "Unused"]
