"""A way through a list whose order changes with every decision."""

from collections.abc import Callable, Hashable, Sequence
from typing import Generic, TypeVar

T = TypeVar("T", bound=Hashable)


class Round(Generic[T]):
    """Comes to each item once, and then stops."""

    def __init__(self, items: Callable[[], Sequence[T]], reveal: Callable[[int], None]) -> None:
        self._items, self._reveal = items, reveal
        self.passed: set[T] = set()
        self._at: T | None = None
        self._moved = False

    def current(self) -> T | None:
        """The item on show, whose page is turned to when it changes; None at the end."""
        items = self._items()
        if self._at not in items:
            self._at = next((item for item in items if item not in self.passed), None)
        if self._moved and self._at is not None:
            self._reveal(items.index(self._at))
        self._moved = False
        return self._at

    def leave(self, item: T, change: Callable[[], object] = lambda: None) -> None:
        """Make the change, and go on to what followed `item` before it."""
        items = self._items()
        change()
        self.passed.add(item)
        if item in items:
            self.go_to(next((one for one in items[items.index(item) + 1 :] if one not in self.passed), None))

    def go_to(self, item: T | None) -> None:
        self._at, self._moved = item, True

    def restart(self) -> None:
        self.passed.clear()
        self.go_to(None)
