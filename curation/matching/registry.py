"""The built-in matchers by name. Each file of `matchers/` enters its own, with `register`."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import TypeVar

from curation.matching.proposals import Proposals, listed

Run = TypeVar("Run", bound=Callable[..., Proposals])


class Step(Enum):
    """When a matcher runs, and so what its function is given."""

    PROPOSE = auto()
    """`(task)`: it finds candidates of its own."""
    COMPARE = auto()
    """`(task, pairs)`: it scores the names of all candidates, which then include those with similar names."""
    CONTEXT = auto()
    """`(task, pairs, anchors)`: it scores all candidates in each round, by the pairs that are likely so far."""


@dataclass(frozen=True)
class Method:
    run: Callable[..., Proposals]
    step: Step = Step.PROPOSE
    chance: tuple[float, float] | None = (1, 1)
    """`(most, power)`: a score s stands for the chance `most * s ** power`. None if `scoring` weighs its measures.

    A matcher that knows better gives each pair's chance as the detail "chance", and what it adds to the log-odds
    that the names give as "support".
    """
    least_shown: float = 0
    """Up to this score, its evidence is not worth a curator's reading."""
    abstains: bool = False
    """That it does not propose a pair says nothing about the pair, so it is then no part of a mean."""
    always_reviewed: bool = False
    """A pair that it scores highly stays as a runner-up, however low its confidence."""


METHODS: dict[str, Method] = {}
_OUTSIDE = Method(lambda _: listed({}))


def method_of(name: str) -> Method:
    """An outside matcher is treated as one that was registered with no options."""
    return METHODS.get(name, _OUTSIDE)


def register(
    name: str,
    step: Step = Step.PROPOSE,
    *,
    chance: tuple[float, float] | None = (1, 1),
    least_shown: float = 0,
    abstains: bool = False,
    always_reviewed: bool = False,
) -> Callable[[Run], Run]:
    """Make a function the matcher `name`. `Method` says what the options mean."""

    def enter(run: Run) -> Run:
        METHODS[name] = Method(run, step, chance, least_shown, abstains, always_reviewed)
        return run

    return enter
