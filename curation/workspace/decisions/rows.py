"""The proposals' rows with the decisions applied, each in the place that it had."""

from collections.abc import Container, Iterable, Sequence

from curation.model import Mapping
from curation.model.vocabulary import NO_TERM_FOUND
from curation.workspace.decisions.edition import Edition, Pair, is_link, unmatched_term
from curation.workspace.decisions.log import THEIRS, Decision, Topic
from curation.workspace.decisions.revision import Revision
from curation.workspace.decisions.rulings import Ruling, Status


def applied(edition: Edition, rulings: dict[Pair, Ruling], taken_back: Container[object]) -> list[Mapping]:
    """`taken_back` are the terms, each after its side, whose "no match" row no longer holds."""
    waiting = {pair: ruling for pair, ruling in rulings.items() if ruling.decisions}
    accepted = [pair for pair, ruling in waiting.items() if ruling.status is Status.ACCEPTED]
    matched = {iri for pair in accepted for iri in pair}

    def in_place_of(mapping: Mapping) -> Sequence[Mapping]:
        if (ruling := rulings.get(mapping.pair)) and ruling.decisions:
            if is_link(mapping):
                return ruling.rows if waiting.pop(mapping.pair, None) else ()
            stays = not ruling.settled or all(row.relation is not mapping.relation for row in ruling.rows)
        elif NO_TERM_FOUND not in mapping.pair:
            stays = not (ruling and ruling.status is Status.RUNNER_UP and is_link(mapping))
        else:
            stays = unmatched_term(mapping) not in taken_back if mapping._curated else matched.isdisjoint(mapping.pair)
        return [mapping] * stays

    rows, places, start, found = edition.proposals.mappings, edition.derived(_places), 0, list[Mapping]()
    for place in sorted(place for key in (None, *rulings) for place in places.get(key, ())):
        found += (*rows[start:place], *in_place_of(rows[place]))
        start = place + 1
    return [*found, *rows[start:], *(row for pair in sorted(waiting) for row in waiting[pair].rows)]


def _places(edition: Edition) -> dict[Pair | None, list[int]]:
    """Where the rows of each pair are. Those that say "no match" are under None."""
    found: dict[Pair | None, list[int]] = {}
    for place, row in enumerate(edition.proposals):
        found.setdefault(None if NO_TERM_FOUND in row.pair else row.pair, []).append(place)
    return found


def edited(
    mappings: Iterable[Mapping], fixes: Iterable[tuple[Topic, Sequence[Decision]]], revision: Revision
) -> tuple[Mapping, ...]:
    """With the cells that the fixes change, and less the rows that they take out."""
    edits: dict[tuple[str, ...], list[dict[str, str] | None]] = {}
    for (_, (name, line, _)), decisions in fixes:
        if decisions[-1].answer != THEIRS:
            edits.setdefault((name, line), []).append(min(decisions, key=lambda one: one.answer).details["cells"])
    if not edits:
        return tuple(mappings)
    found = []
    for one in mappings:
        own = edits.get((one.origin.file.name, revision.row_id(one.origin)), []) if one.origin else []
        if None not in own:
            found.append(one._with_cells({slot: text for cells in own for slot, text in (cells or {}).items()}))
    return tuple(found)
