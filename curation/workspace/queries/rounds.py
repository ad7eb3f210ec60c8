"""A way through a list whose order changes with every decision."""

from collections.abc import Callable, Hashable, Iterable
from typing import Generic, TypeVar

T = TypeVar("T", bound=Hashable)


class Round(Generic[T]):
    """Keeps the order in which the items first came, and comes to each once. Items with one `key` count as one."""

    def __init__(self, key: Callable[[T], Hashable] = lambda item: item) -> None:
        self.key, self.passed = key, set[Hashable]()
        self._ranks: dict[Hashable, int] = {}

    def ordered(self, items: Iterable[T]) -> list[T]:
        return sorted(items, key=lambda item: self._ranks.setdefault(self.key(item), len(self._ranks)))

    def after(self, last: T | None, items: Iterable[T]) -> T | None:
        """Of these `ordered` items, the next that has not been passed; at the end, the first such."""
        rank = -1 if last is None else self._ranks.get(self.key(last), -1)
        waiting = [item for item in items if self.key(item) not in self.passed]
        return next((item for item in waiting if self._ranks[self.key(item)] > rank), next(iter(waiting), None))
