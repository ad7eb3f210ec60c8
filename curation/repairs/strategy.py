"""What a strategy is: a way to choose what goes, for a whole alignment and among the plans for one violation."""

from collections.abc import Callable, Collection, Sequence

from curation.model import Alignment, Direction
from curation.model.errors import UsageError
from curation.repairs.engine import Search
from curation.repairs.hitting import Hit
from curation.repairs.plan import price

Directions = frozenset[Direction]
Merit = Callable[[Directions], tuple[float, ...]]
"""A sort key for plans, the best first. Ties are broken alike for all strategies."""

DEFAULT_STRATEGY = "intact"
_FEW_CONFLICTS = 50
"""With more, a whole repair takes too long to wait for while one violation's plans are ranked."""
_registered: dict[str, type["Strategy"]] = {}


class Strategy:
    """`class Mine(Strategy, name="mine")` registers one. Unless told otherwise, it seeks the least total `weight`."""

    takes_advice = True
    """Whether plans are first ranked by how they agree with the suggestions for one-to-many groups."""

    def __init_subclass__(cls, name: str) -> None:
        _registered[name] = cls

    def __init__(self, alignment: Alignment) -> None:
        self.alignment = alignment

    def configure(self, options: str) -> None:
        """Take what follows a colon in the strategy's name."""
        raise UsageError(f"this strategy takes no options such as {options!r}")

    def weight(self, direction: Direction) -> float:
        """What dropping one direction costs."""
        return price(self.alignment.directions[direction])

    def cost(self, plan: Directions) -> float:
        """What a plan costs. This is what `pick` makes least, and what the plan shows."""
        return round(sum(sorted(map(self.weight, plan))), 9)

    def pick(self, conflicts: Collection[Directions], search: Search[Direction]) -> Hit[Direction]:
        """The cheapest set that hits these conflicts."""
        return search.cheapest(conflicts)

    def mend(self, search: Search[Direction]) -> Directions:
        """What to drop so that no conflict is left, and nothing more."""
        return search.settle(lambda conflicts: self.pick(conflicts, search).items)

    def merit(self, plans: Sequence[Directions], search: Search[Direction]) -> Merit:
        """First what the whole repair would do; then by cost for each conflict that one of its mappings ends."""
        conflicts = search.look(frozenset())
        whole = self.mend(search) if len(conflicts) <= _FEW_CONFLICTS else frozenset()

        def value(plan: Directions) -> tuple[float, int]:
            # Any several mappings are in more conflicts than one is, which is no merit.
            mappings = len(set(map(frozenset, plan)))
            return round(self.cost(plan) * mappings / ended(plan, conflicts), 9), len(plan)

        as_good = {value(plan) for plan in plans if plan <= whole}
        return lambda plan: (value(plan) not in as_good, *value(plan))


def ended(plan: Directions, conflicts: Collection[Directions]) -> int:
    return max(sum(not plan.isdisjoint(conflict) for conflict in conflicts), 1)


def strategy_names() -> tuple[str, ...]:
    return tuple(sorted(_registered, key=lambda name: (name != DEFAULT_STRATEGY, name)))


def strategy_named(name: str, alignment: Alignment) -> Strategy:
    family, colon, options = str(name).partition(":")
    if family not in _registered:
        raise UsageError(f"{name!r} is no strategy; use one of {', '.join(strategy_names())}")
    strategy = _registered[family](alignment)
    if colon:
        strategy.configure(options)
    return strategy
