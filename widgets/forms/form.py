"""What every job's form has: its boxes, its samples, and the one call that begins the work."""

from collections.abc import Callable
from itertools import count, takewhile
from typing import Any, ClassVar, NamedTuple

from curation.matching import AnnotatedTable
from curation.model import Alignment
from curation.model.errors import UsageError
from curation.present.markup import Html
from widgets.components.uploads import FilesPanel
from widgets.framework.elements import button, tag

BRANCH = "a label or an identifier"


class Work(NamedTuple):
    """What a workspace would be called, and the long step that gives its proposals."""

    name: str
    make: Callable[[], Alignment | AnnotatedTable]
    background: tuple[str, ...] = ()


class Form:
    title: ClassVar[str]
    about: ClassVar[str]

    def __init__(self, panel: FilesPanel) -> None:
        self.panel, self.fields, self.file, self.text = panel, panel.fields, panel.file_field, panel.text_field

    def boxes(self) -> tuple[list[Any], list[Any]]:
        """Those that are needed, and those under More."""
        raise NotImplementedError

    def work(self) -> Work:
        """Reads the ontologies, and checks all that is quick to check."""
        raise NotImplementedError

    def samples(self) -> dict[str, Work]:
        """By the words of their buttons."""
        return {}

    def typed(self, name: str) -> str:
        return self.fields.get(name, "").strip()

    def choice(self, name: str, label: str, options: dict[str, str]) -> Html:
        """It stands at its first option until another is chosen."""
        if self.fields.get(name) not in options:
            self.fields[name] = next(iter(options))
        return self.panel.choice_field(name, label, options)

    def places(self, *names: str) -> list[str]:
        return list(filter(None, map(self.panel.place_of, names)))

    def added(self, kind: str) -> list[str]:
        """The names of the boxes of that kind which have been added."""
        return list(takewhile(self.fields.__contains__, (f"{kind}{number}" for number in count())))

    def adding(self, kind: str, text: str) -> Html:
        return tag(".indented", button(text, self.panel.add_field, f"{kind}{len(self.added(kind))}", look="link"))

    def further_ontologies(self) -> list[Html]:
        boxes = [self.file(name, f"Ontology {number}") for number, name in enumerate(self.added("further"), 3)]
        return [*boxes, self.adding("further", "Add another ontology")]

    def glossary(self) -> Html:
        return self.file("glossary", "Glossary", "two columns of words that stand for each other")

    def threshold(self, name: str) -> dict[str, Any]:
        typed = self.typed(name).replace(",", ".")
        try:
            return {"threshold": float(typed)} if typed else {}
        except ValueError:
            raise UsageError(f"The least confidence is a number from 0 to 1, not “{typed}”.") from None
