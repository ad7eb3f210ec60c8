"""Sound reasoning over two ontologies and their mappings, in which every consequence can be traced."""

from curation.logic.concepts import BOTTOM, TOP
from curation.logic.derivation import Derivation, Step
from curation.logic.hierarchy import Hierarchy
from curation.logic.reasoner import Reasoner
from curation.logic.theory import SOURCE, TARGET, Unused

__all__ = ["BOTTOM", "SOURCE", "TARGET", "TOP", "Derivation", "Hierarchy", "Reasoner", "Step", "Unused"]
