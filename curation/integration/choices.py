"""One decision of `prune()` within an integration, and what it asks of the merge."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

from curation.model import Direction, Mapping
from curation.present import markup
from curation.repairs.conflict import Conflict, Item
from curation.repairs.plan import Plan, Plans
from curation.repairs.ranking import both_ways
from curation.violations import Violation, ViolationKind


@dataclass(frozen=True, eq=False, repr=False)
class Choice:
    """A violation, the ways to deal with it, and the way that was taken."""

    key: str
    """The same in every run that meets this violation by this route."""
    violation: Violation
    """What would go wrong, with its explanation."""
    suggested: Plan
    """The strategy's pick, which is the first of `plans`."""
    _conflict: Conflict
    _others: Callable[[], Iterable[Plan]]
    """Makes the other plans, which most choices are never asked for."""
    answer: Plan | None = None
    """What a curator or a callback picked, if either did and it is in the merge."""
    reopened: str = ""
    """If there was an answer that could not stand, the reason."""

    @property
    def picked(self) -> Plan:
        """The plan that was applied."""
        return self.answer or self.suggested

    @cached_property
    def plans(self) -> Plans:
        """The ways to deal with the violation, of which a `choose` function returns one."""
        return Plans(self.violation, dict.fromkeys((self.suggested, *self._others(), self.picked)))

    @property
    def question(self) -> str:
        """The choice in plain words."""
        is_group = self.violation.kind == ViolationKind.ONE_TO_MANY
        return f"{self.violation.summary} {'How should they be mapped?' if is_group else 'What should give way?'}"

    def __repr__(self) -> str:
        return f"<Choice: {self.violation.summary} {self.picked.summary}>"

    def _repr_html_(self) -> str:
        rows = [(n, plan.summary, "picked" if plan == self.picked else "") for n, plan in enumerate(self.plans)]
        return markup.card(self.question, markup.table(("", "plan", ""), rows), notes=filter(None, [self.reopened]))


Choose = Callable[[Choice], Plan | None]


@dataclass(frozen=True, eq=False)
class Constraint:
    """What a chosen plan asks of the merge, whether or not its question comes up."""

    key: str
    conflict: Conflict
    out: frozenset[Item]
    """What must stay out. Of a mapping that is removed, that is both directions, though only one were stated."""
    added: tuple[Mapping, ...] = ()
    spared: frozenset[Item] = frozenset()
    """What the suggestion would have taken instead. Later suggestions take it last."""

    @staticmethod
    def of(choice: Choice, plan: Plan) -> "Constraint":
        ways = concerned(choice._conflict, plan.directions)
        out = items_of(plan).union(way for way in ways if way not in plan.alignment.directions)
        spared = items_of(choice.suggested) - out if choice.violation.kind != ViolationKind.ONE_TO_MANY else frozenset()
        return Constraint(choice.key, choice._conflict, out, plan.added, spared)

    @property
    def allows(self) -> bool:
        """Whether it lets a new subsumption through."""
        return self.conflict.kind == ViolationKind.NEW_SUBSUMPTION and not self.out

    @cached_property
    def kept(self) -> frozenset[Item]:
        """What must stay in: the rest of the mappings concerned and what is added, or what an allowance rests on."""
        if self.allows:
            return frozenset(self.conflict.items)
        left = frozenset[Item](concerned(self.conflict, self.out)) - self.out
        return left.union(*(mapping.directions for mapping in self.added))


def items_of(plan: Plan) -> frozenset[Item]:
    return frozenset((*plan.directions, *plan.dropped_axioms))


def concerned(conflict: Conflict, out: Iterable[Item]) -> list[Direction]:
    """Both directions of each mapping of a group, or else of each that loses one."""
    if conflict.kind == ViolationKind.ONE_TO_MANY:
        return [way for iri in conflict.terms[1:] for way in both_ways(conflict.terms[0], iri)]
    return [way for item in out if isinstance(item, Direction) for way in both_ways(*item)]
