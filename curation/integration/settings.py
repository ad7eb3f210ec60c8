"""What can be tuned in an integration."""

from collections.abc import Callable
from dataclasses import dataclass

from curation.logic import Hierarchy
from curation.model import Term
from curation.model.errors import UsageError
from curation.repairs.disambiguation import Policy, check_policy
from curation.repairs.ranking import THRESHOLD

_ANY = float("inf")


def wu_palmer(one: Term, other: Term) -> float:
    """How close two terms of one ontology stand, from 0 to 1: twice their deepest common ancestor's depth over theirs.

    Depth is counted from a top above all roots. Terms that share only a root above them are not at all alike: else in
    an ontology with one root all would be, and the default threshold would let everything through.

    >>> alignment = curation.sample()
    >>> term = alignment.source[alignment[0].subject]
    >>> wu_palmer(term, term)
    1.0
    """
    hierarchy = one.ontology.derived(Hierarchy)
    common = hierarchy.ancestors(one.number) & hierarchy.ancestors(other.number)
    telling = (number for number in common if hierarchy.depth(number) or number in (one.number, other.number))
    shared = max((hierarchy.depth(number) + 1 for number in telling), default=0)
    return min(1.0, 2 * shared / (hierarchy.depth(one.number) + hierarchy.depth(other.number) + 2))


@dataclass(frozen=True)
class IntegrationSettings:
    """The knowledge base is safe whatever these are; they decide what is given up for that."""

    exact: bool = False
    """List all the minimal plans for each violation (Algorithms 2 and 3), which only small problems allow."""
    exact_violations: int = 200
    """The exact variant refuses a problem with more violations to mend than this."""
    exact_plans: int = 100
    """The exact variant refuses a violation with more minimal plans than this."""
    many_to_one: Policy | None = None
    """For several classes of the knowledge base that are mapped to one new class.

    None weakens them all in an alignment that you give. Of those that `integrate` finds, it keeps a clear best alone.
    """
    one_to_many: Policy | None = None
    """For one class of the knowledge base that is mapped to several new classes. None is "best".

    In a workspace, None for either policy takes the plan that `ws.plans` puts first.
    """
    label_threshold: float = THRESHOLD
    """The least ISub, on its scale from -1 to 1, at which the policy "best" keeps a mapping."""
    similarity: Callable[[Term, Term], float] = wu_palmer
    """How alike two classes of the new ontology are."""
    similarity_threshold: float = 0.0
    """A new subsumption in the new ontology is allowed if its classes share a descendant or are more alike."""
    disjointness_cost: float = 2.0
    """What dropping a disjointness axiom of the new ontology costs; a mapping's direction costs its confidence."""
    reattach: bool = True
    """Give a class that loses a parent that parent's nearest safe ancestors."""
    fuse: bool = False
    """Write a new term that equals a term of the knowledge base under that term's IRI, instead of linking the two."""
    model_steps: int = 3_000_000
    """How many facts the search for models may record, for ontologies that go beyond OWL 2 EL; 0 turns it off."""
    cautious: bool = True
    """Drop each axiom of the new ontology that could bear on the knowledge base and could not be checked in full."""

    def __post_init__(self) -> None:
        check_policy("weaken" if self.many_to_one is None else self.many_to_one)
        check_policy("best" if self.one_to_many is None else self.one_to_many)
        for name in ("exact", "reattach", "fuse", "cautious"):
            if not isinstance(value := getattr(self, name), bool):
                raise UsageError(f"{name} must be True or False, not {value!r}")
        if not callable(self.similarity):
            raise UsageError(f"similarity must be a function of two terms, not {self.similarity!r}")
        ranges = {"label_threshold": (-1, 1), "similarity_threshold": (-_ANY, _ANY), "disjointness_cost": (0, _ANY)}
        ranges |= {"exact_violations": (1, _ANY), "exact_plans": (1, _ANY), "model_steps": (0, _ANY)}
        for name, (least, most) in ranges.items():
            value = getattr(self, name)
            if not isinstance(value, int | float) or not least <= value <= most:
                bounds = "" if least == -_ANY else f", {least} or more" if most == _ANY else f" from {least} to {most}"
                raise UsageError(f"{name} must be a number{bounds}, not {value!r}")
