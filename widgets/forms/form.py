"""What every job's form has: its boxes, its samples, and the one call that begins the work."""

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from itertools import count, takewhile
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

from curation.formats.io.streams import open_source, reading
from curation.formats.tables.user_table import worksheets_of
from curation.matching import AnnotatedTable
from curation.model import Alignment
from curation.model.errors import CurationError, UsageError, collecting_warnings
from curation.present.markup import Html
from curation.workspace import Workspace
from widgets.components.uploads import FilesPanel
from widgets.framework.elements import button, join, tag

BRANCH = "a label or an identifier"


class Work(NamedTuple):
    """What a workspace would be called, and the long step that gives its proposals."""

    name: str
    make: Callable[[], Alignment | AnnotatedTable]
    background: tuple[str, ...] = ()


class Form:
    title: ClassVar[str]
    about: ClassVar[str]
    samples: ClassVar[dict[str, Work]] = {}
    """By the words of their buttons."""

    def __init__(self, panel: FilesPanel, ws: Workspace | None = None) -> None:
        self.panel, self.ws, self.fields = panel, ws, panel.fields
        self.file, self.text, self.choice = panel.file_field, panel.text_field, panel.choice_field

    def boxes(self) -> tuple[list[Any], list[Any]]:
        """Those that are needed, and those under More."""
        raise NotImplementedError

    def work(self) -> Work | None:
        """Reads the ontologies, and checks all that is quick to check."""
        raise NotImplementedError

    def places(self, *names: str) -> list[str]:
        return list(filter(None, map(self.panel.place_of, names)))

    def added(self, kind: str) -> list[str]:
        """The names of the boxes of that kind which have been added."""
        return list(takewhile(self.fields.__contains__, (f"{kind}{number}" for number in count())))

    def adding(self, kind: str, text: str) -> Html:
        name = f"{kind}{len(self.added(kind))}"
        return tag(".indented", button(text, self.panel.set_field, name, "", look="link"))

    def several(self, kind: str, label: str, more: str, hint: str = "", *, first: int = 1, live: bool = False) -> Html:
        """A file box, and those that were added to it. They are numbered from `first`, which may have its own box."""
        own = first == 1 and self.file(kind, label, hint, live=live)
        added = (self.file(name, f"{label} {n}", live=live) for n, name in enumerate(self.added(kind), max(first, 2)))
        return join(own, added, self.adding(kind, more))

    def glossary(self) -> Html:
        return self.file("glossary", "Glossary", "two columns of words that stand for each other")

    def threshold(self, name: str) -> dict[str, Any]:
        typed = self.fields[name].strip().replace(",", ".")
        try:
            return {"threshold": float(typed)} if typed else {}
        except ValueError:
            raise UsageError(f"The least confidence is a number from 0 to 1, not “{typed}”.") from None

    def table(self, name: str, label: str) -> Html:
        return self.file(name, label, ".csv, .tsv or .xlsx", live=True)

    def column(self, table: str, name: str, label: str) -> Html:
        """The columns to choose from, and in a workbook the worksheets that have the chosen one, to tick."""
        place, worksheets = self.panel.place_of(table), self._worksheets(table)
        columns = {one: one for names in worksheets.values() for one in names}
        first = {} if len(columns) == 1 else {"": "choose one" if columns else "give the table first"}
        choice, ticks = self.choice(name, label, first | columns), []
        for title in (title for title, names in worksheets.items() if title and self.fields[name] in names):
            is_in = not self.fields[field := f"without {place} {title}"]
            ticks.append(button(title, self.panel.set_field, field, "yes" * is_in, look="chip.ticked", pressed=is_in))
        return join(choice, bool(ticks) and tag(".field", tag("span", "In the worksheets"), tag(".chips", ticks)))

    def table_and_column(self, table: str, name: str) -> tuple[str, str]:
        place = self.panel.place_of(table)
        if place and not self.fields[name]:
            with reading(otherwise=self.fields[f"encoding {place}"] or None):
                worksheets_of(source := open_source(place))  # says why, if the table cannot be read
            self.fields[f"encoding {place}"] = source.used_encoding or ""
        if not (place and self.fields[name]):
            raise UsageError("Give the table, and choose its column.")
        return place, self.fields[name]

    def reading_of(self, table: str, *columns: str) -> dict[str, Any]:
        """The encoding that was chosen for the table, and its worksheets if some were unticked."""
        place = self.panel.place_of(table)
        having = [title for title, names in self._worksheets(table).items() if set(names) & set(columns)]
        if not (ticked := [title for title in having if not self.fields[f"without {place} {title}"]]) and having:
            raise UsageError("Tick at least one worksheet.")
        return {"encoding": self.fields[f"encoding {place}"] or None, "sheet": ticked if ticked != having else None}

    def _worksheets(self, table: str) -> dict[str, list[str]]:
        places = self.places(table)
        return peek(worksheets_of, *places, encoding=self.fields[f"encoding {''.join(places)}"] or None) or {}


def peek(read: Callable[..., Any], *places: str, encoding: str | None = None) -> Any:
    """What `read` finds in some files. A path that is still being typed gives None."""
    with suppress(CurationError, OSError), collecting_warnings():
        return _read(read, places, encoding, *(Path(place).stat().st_mtime_ns for place in places)) if places else None
    return None


@lru_cache(maxsize=4)
def _read(read: Callable[..., Any], places: tuple[str, ...], encoding: str | None, *_changed: int) -> Any:
    with reading(encoding):
        return read(*places)
