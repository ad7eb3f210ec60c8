"""Making a workspace's file, opening it, and pointing it at other ontologies."""

import json
import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import cycle

from curation.formats.io.addresses import is_url
from curation.model import Alignment, Ontology
from curation.model.builder import from_axioms
from curation.model.errors import IN_A_CELL, UsageError, WorkspaceError, warn
from curation.model.garbage import collector_paused
from curation.model.ontologies import SIDES, Ontologies
from curation.model.stubs import Stub, with_stubs
from curation.model.wording import listed
from curation.violations.collection import check_alignment
from curation.workspace.decisions import log
from curation.workspace.decisions.drafts import Draft
from curation.workspace.decisions.edition import Edition, is_link
from curation.workspace.decisions.state import State
from curation.workspace.jobs import JOBS, job_for
from curation.workspace.releases import set_files
from curation.workspace.releases.carrying import next_edition
from curation.workspace.releases.comparison import Change, Changes
from curation.workspace.releases.offers import Offer
from curation.workspace.storage.edition_tables import write_edition
from curation.workspace.storage.journal import Entry, Journal, roles
from curation.workspace.storage.migration import migrate
from curation.workspace.storage.ontologies import Locator, OntologyUnavailableError, Pointer
from curation.workspace.storage.places import absolute, relative
from curation.workspace.storage.store import FORMAT, Store
from curation.workspace.storage.user import remembered_curator


@collector_paused()
def create(store: Store, alignment: Alignment, curator: str, job: str | None = None) -> Journal:
    given, alignment = alignment, with_stubs(alignment) if isinstance(alignment, Alignment) else alignment
    check_alignment(alignment)
    store.require_new()
    ontologies = [
        from_axioms(side) if isinstance(one, Stub) else one for side, one in zip(cycle(SIDES), given.ontologies)
    ]
    pointers = [Pointer.to(ontology, store.path.parent) for ontology in ontologies]
    if job is not None and not (job in JOBS and JOBS[job].takes(alignment)):
        raise UsageError(f"{job!r} is no job for this input; the jobs are {', '.join(JOBS)}.")
    kind = JOBS[job] if job else job_for(alignment)
    proposals, held = kind.proposed(alignment)
    edition = Edition(replace(proposals, cautions=()), tuple(pointer.digest for pointer in pointers), kind, held)
    settings = {"edition": edition.id, "curator": curator, "created": log.now()}
    with store.creating() as connection:
        connection.executemany("INSERT INTO settings VALUES (?, ?)", settings.items())
        for pointer in pointers:
            pointer.write(connection)
        write_edition(connection, edition, store.path.parent)
    journal = Journal(store)
    journal.note(copy=store.copy)
    journal.editions[edition.id] = edition
    journal.ontologies.update(zip(edition.digests, ontologies, strict=True))
    return journal


def open_file(store: Store, curator: str | None, offer: Offer) -> tuple[Journal, str]:
    if store.check() != FORMAT:
        with store.decoding():
            store.upgrade(lambda connection: migrate(connection, store.path, offer.locators))
    journal = Journal(store)
    if curator is None:
        settings = journal.settings()
        with store.decoding():
            curator = (settings.get("copy") != store.copy and remembered_curator()) or settings["curator"]
    if offer:
        entry = moving(journal, curator, _without_past_releases(journal, offer.in_order(journal)))
        if entry is not None:
            journal.write(entry)
            message = (
                f"{store.path.name} was moved to the changed ontology: {entry.steps[0].summary.partition(': ')[2]}."
            )
            warn(message)
    return journal, curator


def background(journal: Journal) -> tuple[str, ...]:
    with journal.store.decoding():
        places = json.loads(journal.settings().get("background", "[]"))
        return tuple(absolute(one, journal.store.path.parent) for one in places)


def keep_background(journal: Journal, places: Iterable[str | os.PathLike[str]]) -> None:
    each = [places] if isinstance(places, str | os.PathLike) else places
    journal.note(background=json.dumps([relative(os.fspath(place), journal.store.path.parent) for place in each]))


def require_same_work(journal: Journal, alignment: Alignment) -> None:
    """Refuse an alignment of other ontologies, and say if it has proposals that the workspace was not made with."""
    path, state = journal.store.path, journal.current()
    releases = (journal.pointers(release[0]) for release in reversed(journal.releases()))
    theirs = alignment.ontologies
    same = (own for own in releases if len(own) == len(theirs) and all(map(Pointer.is_of, own, theirs)))
    if not (given := tuple(pointer.digest for pointer in next(same, ()))):
        names = listed([one.name for one in state.edition.proposals.ontologies])
        raise WorkspaceError(
            f"{path.name} holds work on other files, of {names}. Choose another name; or, for a new release or sheet, "
            f"open it with {'source= or target=' if len(state.edition.digests) == 2 else 'ontology='}."
        )
    if given == state.edition.digests:
        offered = {mapping.pair for mapping in (*alignment, *alignment.removed) if is_link(mapping)}
        new = len({one.pair for one in alignment if is_link(one)} - state.edition.rows.keys() - state.rulings.keys())
        gone = len(state.edition.rows.keys() - offered)
        if new or gone:
            warn(
                f"{path.name} goes on with the mappings that it has: it lacks {new:,} of those given, and has "
                f"{gone:,} that they lack. To start afresh, choose another name.{IN_A_CELL}"
                "ws.move(candidates=...) adds the new ones."
            )


def is_next_sheet(journal: Journal, alignment: Alignment) -> bool:
    """Whether it has the same columns and ontology as the work, and is a sheet that the work never had."""
    own, sheets = journal.pointers(journal.present()[0]), (journal.pointers(one[0])[0] for one in journal.releases())
    if not own[0].sheet or own[0].name != alignment.source.name or not own[1].is_of(alignment.target):
        return False
    return not any(sheet.is_of(alignment.source) for sheet in sheets)


def addresses(journal: Journal) -> list[Locator | None]:
    """For each ontology, the web address that it came from, if any."""
    return [one.location if is_url(one.location or "") else None for one in journal.pointers(journal.present()[0])]


def moving(
    journal: Journal,
    curator: str,
    locators: Sequence[Locator | None],
    candidates: Alignment | None = None,
    comment: str = "",
) -> Entry | None:
    """The next edition. If there is nothing new, None; it is then only noted where the ontologies now are."""
    if candidates is not None and not isinstance(candidates, Alignment):
        raise UsageError(f"candidates is an alignment of the new releases, not {candidates!r}.")
    name, ledger = journal.present()
    old = journal.pointers(name)
    new, ontologies = list(old), list[Ontology]()
    for side, locator in enumerate(locators):
        if locator is None:
            ontologies.append(journal.ontology(old[side], roles(old)[side]))
            continue
        ontology = old[side].named_alike(old[side].given(locator))
        new[side] = Pointer.to(ontology, journal.store.path.parent)
        ontologies.append(journal.ontologies.setdefault(new[side].digest, ontology))
    moved = tuple(pointer for pointer, earlier in zip(new, old, strict=True) if pointer != earlier)
    digests = tuple(pointer.digest for pointer in new)
    if digests == tuple(pointer.digest for pointer in old) and (
        candidates is None or any(one is not None for one in locators)
    ):
        if moved:
            journal.note(moved)
        return None

    earlier, lost = list(ontologies), []
    for side, pointer in enumerate(old):
        try:
            earlier[side] = journal.ontology(pointer, roles(old)[side])
        except OntologyUnavailableError:
            lost.append(side)
    before = State.of(journal.read_edition(name, *earlier), ledger) if lost else journal.current()
    denied = [row for one in set_files.rejections(before.edition, journal.store.path) for row in one if row.negated]
    edition = next_edition(before, Ontologies(ontologies), digests, candidates, lost, denied)
    changes = Changes(Change(*row) for row in edition.changes or ())
    names = " and ".join(_with_file(one) for one, was in zip(new, old, strict=True) if one.digest != was.digest)
    if not names and not changes:
        return None
    what = f"Moved to a new release of {names}" if names else "Took in new candidates"
    if new[0].sheet and digests[1] == old[1].digest and names:
        what = f"Moved to {new[0].file_name or 'a new table'}"
    step = Draft(f"{what}: {changes.summary}", action=log.RELEASE).step(before, curator, comment, journal.store.copy)
    return Entry(before, (replace(step, edition=edition.id),), edition, moved)


def _with_file(release: Pointer) -> str:
    is_told = release.sheet or not release.location or release.file_name.startswith(f"{release.name}.")
    return release.name if is_told else f"{release.name} ({release.file_name})"


def _without_past_releases(journal: Journal, locators: Sequence[Locator | None]) -> list[Locator | None]:
    """A cell that is run again still names the release from which a curator has since moved on."""
    pointers, found = journal.pointers(journal.present()[0]), list(locators)
    for side, (pointer, locator) in enumerate(zip(pointers, locators, strict=True)):
        if locator is None:
            continue
        found[side] = ontology = pointer.given(locator)
        past = (journal.pointers(release[0])[side] for release in journal.releases())
        if not pointer.is_of(ontology) and any(one.is_of(ontology) for one in past):
            with suppress(OntologyUnavailableError):
                journal.ontology(pointer, roles(pointers)[side])
                found[side] = None
                warn(
                    f"{journal.store.path.name} stays on its present release of {pointer.name}: the file given is "
                    "one that a curator moved away from. To go back to it, undo that move."
                )
    return found
