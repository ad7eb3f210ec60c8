"""Which of a workspace's ontologies a file is a release of."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from curation.matching.values.targets import joined, parts_of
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
        if pointers[0].sheet:
            releases = [one for one in (self.target, *self._unplaced) if one is not None]
            values = None if self.source is None else next_values(journal.current(), self.source)
            return [values, _target_of_sheet(journal, pointers[1], releases) if releases else None]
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


def _target_of_sheet(journal: Journal, pointer: Pointer, locators: Sequence[Locator]) -> Ontology:
    """Several ontologies are kept joined into one. A release then takes the place of its own part alone."""
    offered = list(map(pointer.given, locators))
    is_joined = pointer.location is None and not any(map(parts_of, offered))
    parts = parts_of(journal.ontology(pointer, "target")) if is_joined else []
    names = pointer.name.split("+") if parts else [pointer.name]
    places = [_place(one, [_in_common(part, one) for part in parts] or [1], names) for one in offered]
    if len(set(places)) < len(places):
        raise UsageError("Two releases of one ontology were given. Nothing was changed.")
    if not parts:
        return offered[0]
    releases = dict(zip(places, offered, strict=True))
    whole, _, _ = joined([releases.get(place, part) for place, part in enumerate(parts)], None)
    return replace(whole, name=pointer.name)


def _home(journal: Journal, pointers: Sequence[Pointer], locator: Locator) -> tuple[int, Ontology]:
    offered = [pointer.given(locator) for pointer in pointers]
    fits = [_fit(journal, pointer, one) for pointer, one in zip(pointers, offered, strict=True)]
    place = _place(offered[0], fits, [one.name for one in pointers])
    return place, offered[place]


def _place(offered: Ontology, fits: list[float], names: list[str]) -> int:
    if max(fits) < _LEAST_IN_COMMON or fits.count(max(fits)) > 1:
        raise WorkspaceError(
            f"{offered.name} is not plainly a release of one of {listed(names)}, since it has too few of any one's "
            "terms. Nothing was changed."
        )
    return fits.index(max(fits))


def _fit(journal: Journal, pointer: Pointer, offered: Ontology) -> float:
    if pointer.is_of(offered):
        return 2
    try:
        old = journal.ontology(pointer, "ontology")
    except OntologyUnavailableError:
        return _NOT_AT_HAND + (offered.name == pointer.name) / 2
    return _in_common(old, offered)


def _in_common(old: Ontology, offered: Ontology) -> float:
    return len(old.numbers.keys() & offered.numbers.keys()) / max(len(old.iris), len(offered.iris), 1)
