"""Lay the curator's decisions on a set that has changed on disk.

The file is the truth, so its rows become the next edition's proposals. As in a three-way merge, each decision is then
held against its rows in the file, and in the state from which the file descends.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple
from uuid import uuid4

from msgspec import structs

from curation.formats.io.streams import open_source
from curation.formats.mappings.finishing import released
from curation.model import Alignment, Mapping, Relation
from curation.model.builder import from_axioms
from curation.model.errors import UsageError, WorkspaceError
from curation.model.mapping_file import MappingFile, Origin
from curation.model.ontologies import SIDES
from curation.model.stubs import with_stubs
from curation.model.vocabulary import NO_TERM_FOUND
from curation.model.wording import quoted
from curation.workspace.decisions import log
from curation.workspace.decisions.drafts import Draft
from curation.workspace.decisions.edition import Edition, is_link
from curation.workspace.decisions.log import Decision
from curation.workspace.decisions.revision import ABSORBED, SUPERSEDED, Revision
from curation.workspace.decisions.state import State
from curation.workspace.queue import order as queue
from curation.workspace.releases import set_files, versions
from curation.workspace.releases.comparison import Change, Changes, compare
from curation.workspace.storage.journal import Entry, Journal


class _Handed(NamedTuple):
    """The steps whose decisions have been handed back. What the file lacks of a likely one is a dispute."""

    likely: set[str]
    surely: set[str]
    is_recorded: bool
    """Only the exports of a set in plain SSSOM/TSV are."""


def taking_in(journal: Journal, state: State, curator: str, given: str | None = None, *, online: bool) -> Entry | None:
    """The step that takes in every set that has changed; None if none has. `given` replaces the set most like it."""
    files = set_files.followed(edition := state.edition)
    replaced = _most_like(given, files, edition) if given else None
    changes, names = list[Change](), []
    for file in files:
        if (
            now := set_files.if_changed(journal, edition, file, given if file is replaced else None, online=online)
        ) is not None:
            base, handed = set_files.ancestor(journal, edition, file, now.files[0])
            changes += compare(base, now)
            edition = _rebased(edition, state, file, base, now, list(state.ledger.steps)[:handed])
            names.append(file.name)
    for one, name, denial in list(_rejected_meanwhile(edition, state, journal.store.path)):
        why = "".join(f": {quoted(text)}" for slot, text in denial.columns if slot == "comment")
        said = f"{set_files.people_of(denial)} has rejected it{why}."
        disputes = edition.revision.disputes | {one.id: (name, said)}
        edition = replace(edition, revision=structs.replace(edition.revision, disputes=disputes))
        changes.append(
            Change("rejected", *denial.pair, f"{replace(denial, negated=False).sentence(state.label)}. {said}")
        )
        names += [name] * (name not in names)
    if not names:
        return None
    notes = {
        pair: note for pair, note in state.derived(queue.rechecks).items() if note == state.edition.notes.get(pair)
    }
    edition = replace(edition, notes=notes, changes=[list(one) for one in changes], id=uuid4().hex)
    summary = f"Took in {' and '.join(names)} as it now is: {Changes(changes).summary}"
    earlier = tuple(step.id for step in [state.ledger.release] if step)
    draft = Draft(summary, action=log.RELEASE, targets=earlier, means=log.REVISION)
    return Entry(state, (replace(draft.step(state, curator, "", journal.store.copy), edition=edition.id),), edition)


def _rejected_meanwhile(edition: Edition, state: State, workspace: Path) -> Iterator[tuple[Decision, str, Mapping]]:
    """What was accepted here, and someone else has rejected in the file beside the set."""
    known = edition.revision.fates.keys() | edition.revision.disputes.keys()
    if not set_files.followed(edition) or not state.ledger.decisions:
        return
    for rejected in set_files.rejections(edition, workspace):
        for row in rejected:
            live = state.ledger.live(log.Topic(log.VERDICT, row.pair))
            if any(
                set_files.is_by(row, one.curator) or state.ledger.steps[one.step].means == log.SETTLEMENT
                for one in live
            ):
                continue
            against = (one for one in live if row.negated and one.answer == row.relation and one.id not in known)
            yield from ((one, rejected.files[0].name, row) for one in against)


def _most_like(given: str, files: Sequence[MappingFile], edition: Edition) -> MappingFile:
    if not files:
        raise UsageError("This work is not on a curated mapping set, so there is none to replace.")
    other = set_files.read_as(files[0], open_source(given), edition)
    shared = {file: set_files.shared_rows(file, edition, other) for file in files}
    if not any(shared.values()):
        raise WorkspaceError("That file has none of this set's mappings, so it is another set. Nothing was changed.")
    return max(files, key=shared.__getitem__)


def _rebased(
    old: Edition, state: State, file: MappingFile, base: Alignment, now: Alignment, steps: list[str]
) -> Edition:
    """`steps` are those whose decisions are in `base`."""
    (new_file,), proposals, own = now.files, old.proposals, set_files.rows_of(file, old)
    rows = _with_undone(state, own, base, now, set(steps))
    metadata = proposals.metadata
    if not file.accompanied:
        moved = {
            slot: metadata.get(slot) for slot in versions.SLOTS if base.metadata.get(slot) == now.metadata.get(slot)
        }
        metadata = {slot: value for slot, value in (now.metadata | moved).items() if value is not None}
    stated = {row.pair for row in rows}
    proposals = replace(
        proposals.with_ontologies(
            *(from_axioms(SIDES[n]) if one.is_stub else one for n, one in enumerate(old.ontologies))
        ),
        mappings=(*(row for row in proposals if not row.origin or row.origin.file != file), *rows),
        runners_up=tuple(row for row in proposals.runners_up if row.pair not in stated),
        metadata=metadata,
        prefixes=proposals.prefixes | now.prefixes,
        files=tuple(new_file if one == file else one for one in proposals.files),
    )
    handed = _Handed(set(steps), _surely_handed(state, file, own, base, now, steps), is_recorded=bool(file.content))
    revision = _revised(
        old, state, {old.revision.row_id(row.origin): row for row in own if row.origin}, base, now, handed
    )
    return replace(
        old, proposals=with_stubs(proposals), revision=versions.less_overruled(revision, base.files[0], new_file)
    )


def _surely_handed(
    state: State, file: MappingFile, own: list[Mapping], base: Alignment, now: Alignment, steps: list[str]
) -> set[str]:
    """The steps up to the last that has left its signature in the file.

    Likeness to an export is no proof: a colleague may have made the same fixes, or given the same version.
    """
    version = now.files[0].version
    if steps and version != released(version) and version == base.files[0].version != file.version:
        return set(steps)
    before = now.with_mappings(own)
    for place in reversed(range(len(steps))):
        for one in state.ledger.steps[steps[place]].decisions:
            if one.topic.kind == log.VERDICT and log.DERIVED not in one.details:
                pair = one.topic.about[0], one.topic.about[1]
                earlier = {(row.relation, set_files.people_of(row)) for row in _on(pair, before)}
                signed = (row for row in _on(pair, now) if (row.relation, set_files.people_of(row)) not in earlier)
                if any(set_files.people_of(row) and set_files.is_by(row, one.curator) for row in signed):
                    return set(steps[: place + 1])
    return set()


def _with_undone(state: State, own: list[Mapping], base: Alignment, now: Alignment, handed: set[str]) -> list[Mapping]:
    """The file's rows. But where it only has a verdict that was taken back since, the rows from before that."""
    undone = {
        (topic.about[0], topic.about[1])
        for topic, logged in state.ledger.decisions.items()
        if topic.kind == log.VERDICT and any(one.step in handed for one in logged) and not state.ledger.live(topic)
    }
    undone = {pair for pair in undone if _on(pair, base) == _on(pair, now)}
    # Line 0 is none of the file's, so such a row is written as a change until the file has it.
    waiting = (row for row in own if row.pair in undone or (row.origin and not row.origin.line and not handed))
    restored = [replace(row, origin=Origin(now.files[0], 0)) for row in waiting]
    undone.update(row.pair for row in restored)
    return [*(row for row in now if row.pair not in undone), *restored]


def _revised(
    old: Edition, state: State, own: dict[str, Mapping], base: Alignment, now: Alignment, handed: _Handed
) -> Revision:
    name, revision = now.files[0].name, old.revision
    fates, disputes = dict(revision.fates), dict(revision.disputes)
    edited = {topic.about[1] for topic in state.ledger.decisions if topic.kind == log.EDIT and topic.about[0] == name}
    twins = dict(_same_rows({key: row for key, row in own.items() if key in edited}, list(own.values()), now))
    lines = {row.origin.line: key for key, row in twins.items() if row.origin}
    for topic in state.ledger.decisions:
        for one in (one for one in state.ledger.live(topic) if fates.get(one.id) != SUPERSEDED):
            if topic.kind == log.EDIT:
                if topic.about[0] != name or (row := own.get(topic.about[1])) is None:
                    continue
                was, present = [row], list(filter(None, [twins.get(topic.about[1])]))
            elif topic.kind == log.VERDICT:
                was, present = (_on((topic.about[0], topic.about[1]), rows) for rows in (base, now))
            elif topic.kind == log.NO_MATCH:
                was, present = (list(rows.involving(topic.about[1])) for rows in (base, now))
            else:
                continue
            agrees = _agrees(one, present)
            is_likely = one.step in handed.likely if handed.is_recorded else was != present
            is_handed = one.id in fates or one.step in handed.surely or (is_likely and agrees)
            if is_handed and (was or present or not now.files[0].accompanied):
                fates[one.id] = ABSORBED if agrees and topic.kind != log.EDIT else SUPERSEDED
            if is_handed or agrees:
                disputes.pop(one.id, None)
            elif _differ(one, was, present):
                said = " and ".join(row.sentence(now.label) + _cells_changed(row, was) for row in present)
                disputes[one.id] = name, f"It now says that {said}." if said else "It now has no such row."
    names = revision.names | {name: f"@{uuid4().hex[:6]}"}
    return Revision(names, fates, disputes, revision.rows | {name: lines}, revision.versions)


def _on(pair: tuple[str, str], alignment: Alignment) -> list[Mapping]:
    return [row for row in alignment.involving(pair[0]) if row.pair == pair]


def _same_rows(wanted: dict[str, Mapping], earlier: list[Mapping], now: Alignment) -> Iterator[tuple[str, Mapping]]:
    """For each row, what it has become: the one of its pair's rows that is equal to it, or else stands in its place."""
    before = now.with_mappings(earlier)
    for key, row in wanted.items():
        old, new = _on(row.pair, before), _on(row.pair, now)
        if row in new:
            old, new = ([one for one in rows if one == row] for rows in (old, new))
        place = next(place for place, one in enumerate(old) if one is row)
        yield from ((key, one) for one in new[place : place + 1])


def _agrees(decision: Decision, rows: list[Mapping]) -> bool:
    """Whether the rows say what was decided, or at least nothing against it."""
    links = [row for row in rows if is_link(row) and row.relation is not Relation.OTHER]
    if decision.topic.kind == log.EDIT:
        cells = decision.details["cells"]
        return all(cells is not None and cells.items() <= dict(row.columns).items() for row in rows)
    if decision.topic.kind == log.NO_MATCH:
        has_no_match = not links and any(NO_TERM_FOUND in row.pair for row in rows)
        return has_no_match == (decision.answer == log.YES)
    if decision.answer == log.REJECT:
        return not any(map(is_link, rows))
    return decision.answer == log.UNSURE or any(row.relation == decision.answer for row in rows if is_link(row))


def _differ(decision: Decision, was: list[Mapping], present: list[Mapping]) -> bool:
    """Whether someone else has changed what the decision changes."""
    if decision.topic.kind == log.NO_MATCH:
        return any(is_link(row) and row.pair not in {one.pair for one in was} for row in present)
    if decision.topic.kind == log.EDIT and (cells := decision.details["cells"]):
        return any(dict(was[0].columns).get(slot) != dict(present[0].columns).get(slot) for slot in cells)
    return was != present


def _cells_changed(row: Mapping, earlier: list[Mapping]) -> str:
    changed = sorted(set(row.columns).difference(*(one.columns for one in earlier))) if earlier else ()
    return "".join(f", with the {slot} “{text}”" for slot, text in changed)
