"""What all the lists of results have in common."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, ClassVar, TypeVar, overload

from curation.present import markup

if TYPE_CHECKING:
    import pandas as pd

T = TypeVar("T")
_ROWS_SHOWN = 25


class Listing(Sequence[T]):
    """A sequence that shows itself as a table. A subclass names its columns, and says what fills them."""

    _noun: ClassVar[str] = "item"
    _plural: ClassVar[str | None] = None
    _columns: ClassVar[tuple[str, ...]]

    notes: Sequence[str] = ()

    def __init__(self, items: Iterable[T]) -> None:
        self._items = tuple(items)

    def _cells(self, item: T) -> tuple[object, ...]:
        raise NotImplementedError

    @property
    def summary(self) -> str:
        """The list in one line."""
        return markup.counted(len(self), self._noun, self._plural)

    def _shown(self) -> Sequence[T]:
        """The items in the order of the HTML view, which is cut short."""
        return self._items

    def to_frame(self) -> "pd.DataFrame":
        """One row an item."""
        import pandas as pd

        return pd.DataFrame(map(self._cells, self), columns=list(self._columns))

    @overload
    def __getitem__(self, place: int) -> T: ...
    @overload
    def __getitem__(self, place: slice) -> tuple[T, ...]: ...
    def __getitem__(self, place: int | slice) -> T | tuple[T, ...]:
        items = self._first(place + 1 if not isinstance(place, slice) and place >= 0 else None)
        if not isinstance(place, slice) and place >= len(items):
            raise IndexError(f"there is no {self._noun} {place}: the list has {len(self):,}")
        return items[place]

    def _first(self, count: int | None) -> tuple[T, ...]:
        """At least so many of the items, or all. A list that finds them as they are asked for can stop early."""
        return self._items

    def __iter__(self) -> Iterator[T]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and tuple(self) == tuple(other)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.summary}>"

    def _repr_html_(self) -> str:
        rows = [["" if cell is None else cell for cell in self._cells(item)] for item in self._shown()[:_ROWS_SHOWN]]
        more = [f"and {len(self) - _ROWS_SHOWN:,} more: see .to_frame()"] if len(self) > _ROWS_SHOWN else []
        return markup.card(self.summary, markup.table(self._columns if rows else (), rows), notes=[*more, *self.notes])
