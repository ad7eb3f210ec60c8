"""Keeps an index, or any other costly result, with the immutable value that it was worked out from."""

from collections.abc import Callable
from typing import Self, TypeVar

from curation.model.garbage import collector_paused

T = TypeVar("T")


class Memo:
    def derived(self, make: Callable[[Self], T]) -> T:
        """`make(self)`, computed once."""
        known: dict[object, T] = vars(self).setdefault("_derived", {})
        if make not in known:
            with collector_paused():
                known[make] = make(self)
        return known[make]
