"""The proposals' rows with the decisions applied, each in the place that it had."""

from collections.abc import Container, Iterable, Iterator, Sequence

from curation.model import Mapping
from curation.model.vocabulary import NO_TERM_FOUND
from curation.workspace.decisions.edition import Pair, is_link, unmatched_term
from curation.workspace.decisions.log import THEIRS, Decision, Topic
from curation.workspace.decisions.revision import Revision
from curation.workspace.decisions.rulings import Ruling, Status


def applied(
    proposals: Iterable[Mapping], rulings: dict[Pair, Ruling], taken_back: Container[object]
) -> Iterator[Mapping]:
    """`taken_back` are the terms, each after its side, whose "no match" row no longer holds."""
    waiting = {pair: ruling for pair, ruling in rulings.items() if ruling.decisions}
    accepted = [pair for pair, ruling in waiting.items() if ruling.status is Status.ACCEPTED]
    matched = {iri for pair in accepted for iri in pair}
    for mapping in proposals:
        pair = mapping.subject, mapping.object
        ruling = rulings.get(pair)
        if ruling is None or not ruling.decisions:
            if NO_TERM_FOUND not in pair:
                if not (ruling and ruling.status is Status.RUNNER_UP and is_link(mapping)):
                    yield mapping
            elif mapping._curated:
                if unmatched_term(mapping) not in taken_back:
                    yield mapping
            elif matched.isdisjoint(pair):
                yield mapping
        elif not is_link(mapping):
            if not ruling.settled or all(row.relation is not mapping.relation for row in ruling.rows):
                yield mapping
        elif waiting.pop(pair, None):
            yield from ruling.rows
    for pair in sorted(waiting):
        yield from waiting[pair].rows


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
