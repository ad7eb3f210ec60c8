"""Which of a workspace's ontologies a file is a release of."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from curation.model import Ontology
from curation.model.errors import UsageError, WorkspaceError
from curation.model.wording import listed
from curation.workspace.releases.next_sheet import next_values
from curation.workspace.storage.journal import Journal
from curation.workspace.storage.ontologies import Locator, OntologyUnavailableError, Pointer

_LEAST_IN_COMMON = 0.25
_NOT_AT_HAND = 0.5
"""An ontology that cannot be compared takes any file that is not plainly another's."""


@dataclass(frozen=True)
class Offer:
    """The files that were given in the place of a workspace's ontologies."""

    source: Any = None
    """For a sheet it may be any table."""
    target: Locator | None = None
    ontology: Locator | Sequence[Locator] | None = None
    """One or several whose places are to be found."""

    def __bool__(self) -> bool:
        return bool(self.locators)

    @property
    def locators(self) -> list[Locator]:
        return [one for one in (self.source, self.target, *self._unplaced) if one is not None]

    def in_order(self, journal: Journal) -> list[Locator | None]:
        """For each of the workspace's ontologies, what was given for it."""
        pointers = journal.pointers(journal.present()[0])
        sided = [self.source, self.target]
        if pointers[0].sheet and self.source is not None:
            sided[0] = next_values(journal.current(), self.source)
        found: list[Locator | None] = sided if len(pointers) == 2 else [None] * len(pointers)
        for locator in (*self._unplaced, *(one for one in sided if one is not None and pointers[2:])):
            place, ontology = _home(journal, pointers, locator)
            if found[place] is not None:
                raise UsageError(f"Two releases of {pointers[place].name} were given. Nothing was changed.")
            found[place] = ontology
        return found

    @property
    def _unplaced(self) -> list[Locator]:
        if self.ontology is None or isinstance(self.ontology, str) or not isinstance(self.ontology, Sequence):
            return [] if self.ontology is None else [self.ontology]
        return list(self.ontology)


def _home(journal: Journal, pointers: Sequence[Pointer], locator: Locator) -> tuple[int, Ontology]:
    if pointers[0].sheet:
        return 1, pointers[1].given(locator)
    offered = [pointer.given(locator) for pointer in pointers]
    fits = [_fit(journal, pointer, one) for pointer, one in zip(pointers, offered, strict=True)]
    if max(fits) < _LEAST_IN_COMMON or fits.count(max(fits)) > 1:
        raise WorkspaceError(
            f"{offered[0].name} is not plainly a release of one of {listed([one.name for one in pointers])}, since it "
            "has too few of any one's terms. Nothing was changed."
        )
    place = fits.index(max(fits))
    return place, offered[place]


def _fit(journal: Journal, pointer: Pointer, offered: Ontology) -> float:
    if pointer.is_of(offered):
        return 2
    try:
        old = journal.ontology(pointer, "ontology")
    except OntologyUnavailableError:
        return _NOT_AT_HAND + (offered.name == pointer.name) / 2
    return len(old.numbers.keys() & offered.numbers.keys()) / max(len(old.iris), len(offered.iris), 1)
