"""Making a workspace's file, opening it, and pointing it at other ontologies."""

import warnings
from collections.abc import Sequence
from dataclasses import replace

from curation.model import Alignment, Ontology
from curation.model.errors import CurationWarning, UsageError
from curation.violations.collection import check_alignment
from curation.workspace.decisions import log
from curation.workspace.decisions.drafts import Draft
from curation.workspace.decisions.edition import Edition, before_repair
from curation.workspace.decisions.state import State
from curation.workspace.releases.carrying import next_edition
from curation.workspace.releases.comparison import Change, Changes
from curation.workspace.storage.edition_tables import write_edition
from curation.workspace.storage.journal import Journal, setting
from curation.workspace.storage.ontologies import SIDES, Locator, OntologyUnavailableError, Pointer
from curation.workspace.storage.store import FORMAT, Store


def create(store: Store, alignment: Alignment, curator: str) -> Journal:
    check_alignment(alignment)
    store.require_new()
    ontologies = alignment.source, alignment.target
    pointers = [Pointer.to(ontology, store.path.parent) for ontology in ontologies]
    proposals, held = before_repair(alignment)
    edition = Edition(replace(proposals, cautions=()), (pointers[0].digest, pointers[1].digest), held)
    settings = {"edition": edition.id, "curator": curator, "created": log.now()}
    with store.creating() as connection:
        connection.executemany("INSERT INTO settings VALUES (?, ?)", settings.items())
        for pointer in pointers:
            pointer.write(connection)
        write_edition(connection, edition)
    journal = Journal(store)
    journal.editions[edition.id] = edition
    journal.ontologies.update(zip(edition.digests, ontologies, strict=True))
    return journal


def open_file(store: Store, curator: str | None, locators: Sequence[Locator | None]) -> tuple[Journal, str]:
    if store.check() < FORMAT:
        store.migrate()
    journal = Journal(store)
    if curator is None:
        with store.transaction() as connection, store.decoding():
            curator = setting(connection, "curator")
    if any(locator is not None for locator in locators) and (changes := move(journal, curator, locators)) is not None:
        message = f"{store.path.name} was moved to the changed ontology: {changes.summary}. See ws.changes."
        warnings.warn(message, CurationWarning, stacklevel=3)
    return journal, curator


def move(
    journal: Journal,
    curator: str,
    locators: Sequence[Locator | None],
    candidates: Alignment | None = None,
    comment: str = "",
) -> Changes | None:
    """Note where the ontologies now are; if either is not what it was, make the next edition."""
    if candidates is not None and not isinstance(candidates, Alignment):
        raise UsageError(f"candidates is an alignment of the new releases, not {candidates!r}.")
    name, ledger = journal.present()
    old = journal.pointers(name)
    new, ontologies = list(old), list[Ontology]()
    for side, locator in enumerate(locators):
        if locator is None:
            ontologies.append(journal.ontology(old[side], SIDES[side]))
            continue
        ontology = old[side].given(locator)
        new[side] = Pointer.to(ontology, journal.store.path.parent)
        ontologies.append(journal.ontologies.setdefault(new[side].digest, ontology))
    moved = [pointer for pointer, earlier in zip(new, old, strict=True) if pointer != earlier]
    digests = new[0].digest, new[1].digest
    if digests == (old[0].digest, old[1].digest):
        if moved:
            with journal.store.transaction(writing=True) as connection:
                for pointer in moved:
                    pointer.write(connection)
        return None

    earlier, lost = list(ontologies), []
    for side, pointer in enumerate(old):
        try:
            earlier[side] = journal.ontology(pointer, SIDES[side])
        except OntologyUnavailableError:
            lost.append(side)
    before = State.of(journal.read_edition(name, *earlier), ledger) if lost else journal.current()
    edition = next_edition(before, (ontologies[0], ontologies[1]), digests, candidates, lost)
    changes = Changes(Change(*row) for row in edition.changes or ())
    names = " and ".join(one.name for one, was in zip(new, old, strict=True) if one.digest != was.digest)
    draft = Draft(f"Moved to a new release of {names}: {changes.summary}", action=log.RELEASE)
    journal.write(before, [replace(draft.step(before, curator, comment), edition=edition.id)], edition, moved)
    return changes
