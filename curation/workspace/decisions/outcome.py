"""What a workspace says now. Every writer, panel and notebook reads it here."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from curation.model import Alignment, Mapping, Relation
from curation.model.vocabulary import NO_TERM_FOUND
from curation.model.wording import counted
from curation.present.listing import Listing
from curation.workspace.decisions import log
from curation.workspace.decisions.curators import UNNAMED, with_orcid
from curation.workspace.decisions.edition import is_link
from curation.workspace.decisions.log import Decision, Topic
from curation.workspace.decisions.rulings import Status, asserted, definite, doubted
from curation.workspace.decisions.state import State

NO_MATCH = "no match"


class Statement(NamedTuple):
    """One row as it is exported."""

    mapping: Mapping
    verdict: str
    """A mapping's status, or "no match"."""
    decisions: tuple[Decision, ...]
    """Whose it is: none if it is as it was proposed or read."""


class Outcome(Listing[Statement]):
    """The exported mappings, then the terms without a match, then the rejections."""

    _noun = "row"
    _columns = ("statement", "verdict", "curators", "comment", "subject", "object")

    def __init__(self, state: State) -> None:
        self._state = state

    @cached_property
    def alignment(self) -> Alignment:
        """All but the rejections."""
        return replace(self._state.alignment, unmatched=tuple(self._unmatched()), cautions=tuple(self._cautions()))

    @cached_property
    def rejections(self) -> tuple[Mapping, ...]:
        """As `Not` rows. Those that a curated set has already are not repeated."""
        state, found = self._state, []
        standing = {(one.pair, one.relation) for one in state.edition.proposals if one.negated and one._curated}
        for pair, ruling in sorted(item for item in state.rulings.items() if item[1].is_denial):
            if (pair, (mapping := ruling.mapping).relation) not in standing:
                # On a denial, a confidence would be read as confidence in the denial.
                scored = mapping.confidence is not None and 0 <= mapping.confidence <= 1
                columns = ({"similarity_score": f"{mapping.weight:.3g}"} if scored else {}) | dict(mapping.columns)
                denial = replace(mapping, negated=True, confidence=None, columns=tuple(columns.items()))
                found.append(asserted(denial, definite(ruling.decisions)))
        return tuple(found)

    def for_export(self, *, reviewed_only: bool = False, with_rejections: bool = False) -> Alignment:
        """The rows of one file."""

        def is_reviewed(one: Mapping) -> bool:
            return self._state.is_accepted(one.pair) if is_link(one) else one._curated and one._stance is not None

        whole = self.alignment
        mappings = filter(is_reviewed, whole) if reviewed_only else whole
        rows = (*mappings, *whole.unmatched, *(self.rejections if with_rejections else ()))
        return replace(whole, mappings=rows, unmatched=(), prefixes=with_orcid(whole.prefixes))

    @cached_property
    def _items(self) -> tuple[Statement, ...]:  # type: ignore[override]
        return tuple(map(self._statement, self.for_export(with_rejections=True)))

    def _statement(self, row: Mapping) -> Statement:
        state = self._state
        if NO_TERM_FOUND in row.pair:
            about = ("source", row.subject) if row.object == NO_TERM_FOUND else ("target", row.object)
            topic = Topic(log.NO_MATCH, about)
            return Statement(row, Status.DISPUTED if topic in state.disputes else NO_MATCH, state.marks.get(topic, ()))
        ruling = state.rulings.get(row.pair)
        return Statement(
            row, Status.REJECTED if row.negated else state.status(row.pair), ruling.decisions if ruling else ()
        )

    def _cells(self, item: Statement) -> tuple[object, ...]:
        curators = ", ".join(dict.fromkeys(one.curator or UNNAMED for one in item.decisions))
        comments = "; ".join(dict.fromkeys(one.comment for one in item.decisions if one.comment))
        return item.mapping.sentence(self._state.label), str(item.verdict), curators, comments, *item.mapping.pair

    def _unmatched(self) -> Iterator[Mapping]:
        """No term is exported both with a match and without one: the match stands until that is settled."""
        state = self._state
        for topic, live in state.marked(log.NO_MATCH):
            side, iri = topic.about
            if (side, iri) in state.edition.unmatched or iri in state.matches:
                continue
            disputed = [state.rulings[pair] for pair in sorted(state.tally.disputed) if iri in pair]
            if any(one.rows for one in disputed):
                continue
            row = Mapping(iri, NO_TERM_FOUND) if side == "source" else Mapping(NO_TERM_FOUND, iri)
            if iri in state.unmatched:
                against = [said for one in disputed for said in one.decisions if said.answer in tuple(Relation)]
                yield doubted(row, [*live, *against]) if against else asserted(row, list(live))
            elif topic in state.disputes and not state.alignment.involving(iri):
                yield doubted(row, list(live))

    def _cautions(self) -> Iterator[str]:
        state = self._state
        if state.contested:
            yield (
                f"The alignment is not coherent: {counted(len(state.contested), 'accepted mapping')} "
                f"in conflict, such as {state.contested[0].sentence(state.label)}."
            )
        if disputed := state.tally.disputed:
            withheld = sum(not state.rows(pair) for pair in disputed if pair in state.edition.rows)
            yield (
                f"Curators disagree on {counted(len(disputed), 'mapping')}, treated here as undecided."
                + f" Left out until settled, as nobody chose the proposed relation: {withheld:,}." * bool(withheld)
            )
        if terms := sum(topic.kind == log.NO_MATCH for topic in state.disputes):
            yield f"Curators disagree on whether there is a match for {counted(terms, 'term')}."
        releases = (step for step in state.ledger.steps.values() if step.action == log.RELEASE)
        if any(step.means != log.REVISION and step.id not in state.ledger.inactive for step in releases):
            pairs = {mapping.pair for mapping in state.proposals if is_link(mapping)}
            if stale := len(pairs) - sum(map(state.edition.is_live, pairs)):
                yield f"A term is obsolete or gone in {counted(stale, 'mapping')}."
