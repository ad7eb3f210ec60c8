"""One decision of `prune()` within an integration."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from curation.model.errors import UsageError
from curation.present import markup
from curation.repairs.plan import Plan, Plans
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
    _others: Callable[[], Iterable[Plan]]
    """Makes the other plans, which most choices are never asked for."""
    answer: Plan | None = None
    """What a curator or a callback picked, if either did."""

    @property
    def picked(self) -> Plan:
        """The plan that was applied."""
        return self.answer or self.suggested

    @cached_property
    def plans(self) -> Plans:
        """The ways to deal with the violation, of which a `choose` function returns one."""
        return Plans(self.violation, dict.fromkeys((self.suggested, *self._others())))

    @property
    def question(self) -> str:
        """The choice in plain words."""
        asked = (
            "How should they be mapped?"
            if self.violation.kind == ViolationKind.ONE_TO_MANY
            else "What should give way?"
        )
        return f"{self.violation.summary} {asked}"

    def __repr__(self) -> str:
        return f"<Choice: {self.violation.summary} {self.picked.summary}>"

    def _repr_html_(self) -> str:
        rows = [(n, plan.summary, "picked" if plan == self.picked else "") for n, plan in enumerate(self.plans)]
        return markup.card(self.question, markup.table(("", "plan", ""), rows))


Choose = Callable[[Choice], Plan | None]


def answered(choice: Choice, choose: Choose | None) -> Choice:
    answer = choose(choice) if choose else None
    if answer is None:
        return choice
    if not isinstance(answer, Plan) or answer not in choice.plans:
        raise UsageError(f"choose must return one of choice.plans, or None for the first, not {answer!r}")
    return replace(choice, answer=answer)
