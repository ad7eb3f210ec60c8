"""What the live decisions on one pair amount to."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum

from curation.formats.mappings.slots import TOOL
from curation.model.mapping import Mapping, Relation
from curation.workspace.decisions.curators import UNNAMED, is_orcid
from curation.workspace.decisions.edition import Edition, Pair, is_link
from curation.workspace.decisions.log import DERIVED, NO, REJECT, RETIRED, THEIRS, UNSURE, YES, Decision
from curation.workspace.decisions.records import mapping_from

_VOUCHING = ("author_id", "author_label", "reviewer_id", "reviewer_label", "review_date", "reviewer_agreement")


class Status(StrEnum):
    """Where a pair stands. It equals its text."""

    PROPOSED = "proposed"
    SET_ASIDE = "set aside"
    WEAKENED = "weakened"
    """One direction is set aside."""
    RUNNER_UP = "runner-up"
    ACCEPTED = "accepted"
    REJECTED = "rejected"
    UNSURE = "unsure"
    DISPUTED = "disputed"


@dataclass(frozen=True, eq=False, slots=True)
class Ruling:
    status: Status
    """Accepted, rejected, unsure or disputed; the last two count as undecided. Or runner-up: see `withheld`."""
    decisions: tuple[Decision, ...]
    """Empty if it is what a curated set said when it was read."""
    mapping: Mapping
    rows: tuple[Mapping, ...]
    """What the pair now states."""

    @property
    def settled(self) -> bool:
        return self.status in (Status.ACCEPTED, Status.REJECTED)

    @property
    def is_denial(self) -> bool:
        """Whether curators rejected the mapping as wrong, and not only since a term is obsolete."""
        return self.status is Status.REJECTED and any(RETIRED not in one.details for one in self.decisions)

    @property
    def parts_its_terms(self) -> bool:
        """Whether it says that the two terms are not the same."""
        if self.status is Status.ACCEPTED:
            return bool(self.decisions) and self.mapping.relation not in (Relation.EXACT, Relation.OTHER)
        is_denied = self.is_denial or (self.status is Status.REJECTED and not self.decisions)
        return is_denied and self.mapping.relation is Relation.EXACT

    def accepted_as(self, relation: Relation) -> bool:
        return self.status is Status.ACCEPTED and self.mapping.relation is relation


def definite(decisions: Iterable[Decision]) -> list[Decision]:
    """All but the answers "unsure", which contradict nobody."""
    return [decision for decision in decisions if decision.answer != UNSURE]


def as_read(edition: Edition) -> dict[Pair, Ruling]:
    """What the people behind a curated set have said. Any decision in the log goes before it."""
    denied: dict[Pair, list[Mapping]] = {}
    for row in edition.proposals:
        if row.negated and row._curated and row._stance == REJECT and is_link(link := replace(row, negated=False)):
            denied.setdefault(row.pair, []).append(link)
    found = {
        pair: Ruling(Status.REJECTED, (), rows[0], ()) for pair, rows in denied.items() if pair not in edition.rows
    }
    for pair in sorted(edition.curated):
        rows = edition.rows[pair]
        # A workbook's verdicts are taken in by an import, which knows who gave them.
        stances = {row._stance for row in rows if "verdict" not in dict(row.columns)}
        relations = {row.relation for row in rows}
        if len(relations - {Relation.OTHER}) > 1 or any(row.relation in relations for row in denied.get(pair, ())):
            continue  # the set contradicts itself
        if "accept" in stances or UNSURE in stances:
            status = Status.ACCEPTED if "accept" in stances else Status.UNSURE
            found[pair] = Ruling(status, (), edition.candidates[pair], rows)
    return found


def rule(edition: Edition, pair: Pair, decisions: tuple[Decision, ...]) -> Ruling:
    """Where the set has absorbed the decisions, or disputes them, its rows stay as it has them."""
    ruling = _rule(edition, pair, tuple(one for one in decisions if one.answer != THEIRS))
    if decisions[-1].answer == THEIRS:
        return Ruling(
            Status.DISPUTED, decisions, edition.candidates.get(pair, ruling.mapping), edition.rows.get(pair, ())
        )
    is_absorbed = all(one.id in edition.revision.fates for one in decisions)
    return replace(ruling, rows=edition.rows.get(pair, ())) if is_absorbed else ruling


def _rule(edition: Edition, pair: Pair, decisions: tuple[Decision, ...]) -> Ruling:
    # Not the log's order, which differs between copies.
    ordered = sorted(decisions, key=lambda decision: (decision.time, decision.curator, decision.id))
    sure = definite(ordered)
    details = (sure or decisions)[0].details
    proposed, known = edition.rows.get(pair, ()), edition.candidates.get(pair)
    judged = mapping_from(pair, details["mapping"])
    if len({decision.answer for decision in sure}) != 1:
        shown = known or judged
        # A relation that every curator has turned down is nobody's statement.
        upheld = not sure or any(decision.answer == shown.relation for decision in sure)
        kept = (doubted(row, ordered) for row in proposed if upheld or row.relation is Relation.OTHER)
        return Ruling(Status.DISPUTED if sure else Status.UNSURE, decisions, shown, tuple(kept))
    if sure[0].answer == REJECT:
        return Ruling(Status.REJECTED, decisions, (known or judged).with_relation(judged.relation), ())
    relation = Relation(sure[0].answer)
    confirmed = [row for row in proposed or filter(None, [known]) if row.relation is relation]
    if all(DERIVED in one.details for one in sure):
        rows = [judged]
    elif confirmed:
        rows = [signed(_confirmed(row, sure), sure, "reviewer") for row in confirmed]
    else:
        base = judged if known is None or relation is Relation.OTHER else known
        if not proposed and pair in edition.derived(as_read):  # The comment is someone's reason for a rejection.
            base = base._with_cells({"comment": ""})
        # A matcher's confidence was in another statement. One that the curator gave with a new mapping is their own.
        is_own = known is None and not base.evidence
        rows = [asserted(replace(base.with_relation(relation), confidence=base.confidence if is_own else None), sure)]
    if doubts := [_attributed(one) for one in ordered if one.answer == UNSURE and one.comment]:
        rows = [_extended(row, comment=doubts) for row in rows]
    # A cross-reference or a part-of link says something else, which the verdict leaves alone.
    rows += [row for row in proposed if row.relation is Relation.OTHER and row not in confirmed]
    return Ruling(Status.ACCEPTED, decisions, rows[0], tuple(rows))


def withheld(edition: Edition, pair: Pair, ruling: Ruling | None) -> Ruling | None:
    """For a pair with a term that has no match: it is not exported unless some curator accepts it."""
    if ruling and ruling.decisions:
        return ruling if ruling.status is not Status.UNSURE else replace(ruling, rows=())
    return Ruling(Status.RUNNER_UP, (), edition.candidates[pair], ()) if pair in edition.rows else ruling


def asserted(mapping: Mapping, decisions: list[Decision]) -> Mapping:
    """The mapping as the curators' own statement. Whoever vouched for the proposal did not say this."""
    columns = {name: text for name, text in mapping.columns if name not in (*_VOUCHING, *TOOL)}
    columns["mapping_justification"] = "semapv:ManualMappingCuration"
    return signed(replace(mapping, columns=tuple(columns.items())), decisions, "author")


def signed(mapping: Mapping, decisions: list[Decision], role: str) -> Mapping:
    """The mapping with who decided, when and why, in SSSOM's columns."""
    curators = sorted(decision.curator or UNNAMED for decision in decisions)
    columns = dict(mapping.columns)
    columns["mapping_date" if role == "author" else "review_date"] = max(one.time for one in decisions)[:10]
    people = {
        f"{role}_id": filter(is_orcid, curators),
        f"{role}_label": (curator for curator in curators if not is_orcid(curator)),
    }
    dated = replace(mapping, columns=tuple(columns.items()))
    return _extended(dated, comment=(decision.comment for decision in decisions), **people)


def doubted(mapping: Mapping, decisions: list[Decision]) -> Mapping:
    """The proposal as SSSOM marks one that was looked at and not confirmed, with what each curator said."""
    said = [replace(one, comment=_attributed(one) if definite(decisions) else one.comment) for one in decisions]
    columns = dict(mapping.columns) | {"reviewer_agreement": "0"}
    return signed(replace(mapping, columns=tuple(columns.items())), said, "reviewer")


def _confirmed(mapping: Mapping, decisions: list[Decision]) -> Mapping:
    """An earlier doubt must not pass for that of the curator who now confirms the row."""
    doubts = {f"{one.curator or UNNAMED} is unsure" for one in decisions}
    if not doubts.isdisjoint(said := dict(mapping.columns).get("comment", "").split("; ")):
        mapping = mapping._with_cells({"comment": "; ".join(one for one in said if one not in doubts)})
    if mapping._stance != UNSURE:
        return mapping
    return replace(mapping, columns=tuple(column for column in mapping.columns if not column[0].startswith("review")))


def _attributed(decision: Decision) -> str:
    said = {YES: "no match", NO: "there is a match"}.get(decision.answer, decision.answer)
    return f"{decision.curator or UNNAMED} says {said}{f' ({decision.comment})' * bool(decision.comment)}"


def _extended(mapping: Mapping, **more: Iterable[str]) -> Mapping:
    columns = dict(mapping.columns)
    for name, texts in more.items():
        separator = "; " if name == "comment" else "|"
        if joined := separator.join(filter(None, dict.fromkeys([*columns.get(name, "").split(separator), *texts]))):
            columns[name] = joined
    return replace(mapping, columns=tuple(sorted(columns.items())))
