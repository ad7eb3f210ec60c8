"""A workspace at one moment: an immutable value, whose costly parts are worked out when first asked for."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Generic, TypeVar

from curation.logic import Reasoner
from curation.model import Alignment, Axiom, Direction, Mapping, Relation
from curation.model.chains import Allowed, Apart
from curation.model.memo import Memo
from curation.model.progress import track
from curation.model.wording import quoted
from curation.violations import ViolationKind
from curation.violations.collection import Latest, Violations
from curation.violations.limits import caveat
from curation.violations.multiplicity import is_obsolete
from curation.workspace.decisions import coherence, rivals
from curation.workspace.decisions.coherence import Claim, Conflicts, Refusals
from curation.workspace.decisions.curators import is_orcid, with_orcid
from curation.workspace.decisions.edition import (
    Edition,
    Pair,
    directions_of,
    is_link,
)
from curation.workspace.decisions.foreign import foreign, one_of_each
from curation.workspace.decisions.log import (
    ALLOWED,
    AXIOM,
    CHOICE,
    EDIT,
    NO,
    NO_MATCH,
    REMARK,
    THEIRS,
    VERDICT,
    YES,
    Decision,
    Ledger,
    Step,
    Topic,
)
from curation.workspace.decisions.records import axiom_from, mapping_from
from curation.workspace.decisions.rows import applied, edited
from curation.workspace.decisions.rulings import Ruling, Status, as_read, definite, rule, withheld
from curation.workspace.decisions.snapshots import Directions
from curation.workspace.decisions.tally import Tally

T = TypeVar("T")

_SAYING_THE_SAME = (ViolationKind.COLLISION, ViolationKind.ONE_TO_MANY, ViolationKind.NEW_EQUIVALENCE)
_VERBS = {"clear": "take back the verdict"}


@dataclass(frozen=True)
class _Basis(Generic[T]):
    """What an earlier state had worked out, and the pairs on which this one differs from it."""

    value: T | None = None
    changed: frozenset[Pair] = frozenset()

    def following(self, known: T | None, pairs: Iterable[Pair]) -> "_Basis[T]":
        return _Basis(self.value, self.changed.union(pairs)) if known is None else _Basis(known, frozenset(pairs))


@dataclass(frozen=True, eq=False)
class State(Memo):
    edition: Edition
    ledger: Ledger
    rulings: dict[Pair, Ruling]
    marks: dict[Topic, tuple[Decision, ...]]
    """The live decisions on anything but a mapping."""
    stated: Directions
    """The directions of the proposals with the decisions applied."""
    _refusals_basis: _Basis[Refusals] = field(default_factory=_Basis)
    _tally_basis: _Basis[Tally] = field(default_factory=_Basis)
    _claims: dict[Direction, list[Claim]] = field(default_factory=dict)
    _touched: frozenset[Pair] = frozenset()
    """At least the pairs whose rulings are not as they were read."""

    @classmethod
    def of(cls, edition: Edition, ledger: Ledger) -> "State":
        read = edition.derived(as_read)
        start = cls(edition, Ledger(), read, {}, Directions(edition), _tally_basis=_Basis(None, frozenset(read)))
        return start.under(ledger, ledger.decisions)

    def after(self, steps: Sequence[Step]) -> "State":
        return self.under(*self.ledger.after(steps))

    def under(self, ledger: Ledger, topics: Iterable[Topic]) -> "State":
        """The state under a ledger that differs from this one's on those topics."""
        rulings, marks = self.rulings.copy(), self.marks.copy()
        touched: set[Pair] = set()
        for topic in track(sorted(topics), "Applying decisions"):
            if topic.kind == VERDICT:
                touched.add((topic.about[0], topic.about[1]))
                continue
            marks[topic] = self.edition.revision.live(ledger, topic)
            if topic.kind == NO_MATCH:
                touched.update(one.pair for one in self.edition.proposals.involving(topic.about[1]) if is_link(one))
        implied: dict[Pair, tuple[Decision, ...]] = {}
        for answers in rivals.answers_by_value(self.edition, ledger, {value for value, _ in touched}):
            implied |= rivals.objections(self.edition, answers)
        pairs, unmatched, others = sorted(touched.union(implied)), _unmatched(marks), self.edition.derived(foreign)
        for pair in track(pairs, "Applying decisions"):
            live = self.edition.revision.live(ledger, Topic(VERDICT, pair)) + implied.get(pair, ())
            ruling = rule(self.edition, pair, live) if live else self.edition.derived(as_read).get(pair)
            if not unmatched.isdisjoint(pair) and pair not in others:
                ruling = withheld(self.edition, pair, ruling)
            if ruling:
                rulings[pair] = ruling
            else:
                rulings.pop(pair, None)
        draft = State(self.edition, ledger, rulings, {}, self.stated)
        flipped: set[Direction] = set()
        for pair in track(pairs, "Applying decisions"):
            if (rows := draft.rows(pair)) is not (before := self.rows(pair)) and (
                differing := directions_of(rows) ^ directions_of(before)
            ):
                held = directions_of((*rows, *draft.rows(pair[::-1])))
                flipped.update(one for one in differing if (one in held) != (one in self.stated))
        claims = self._claims.copy()
        for direction in _both_ways(pairs if claims else ()):
            claims.pop(direction, None)
        return State(
            self.edition,
            ledger,
            rulings,
            {topic: live for topic, live in marks.items() if live},
            self.stated.flipping(flipped),
            self._refusals_basis.following(vars(self).get("refusals"), pairs),
            self._tally_basis.following(vars(self).get("tally"), pairs),
            claims,
            self._touched.union(pairs),
        )

    def rows(self, pair: Pair) -> tuple[Mapping, ...]:
        ruling = self.rulings.get(pair)
        return ruling.rows if ruling else self.edition.rows.get(pair, ())

    def mapping(self, pair: Pair) -> Mapping | None:
        """The pair as a curator is shown it."""
        ruling = self.rulings.get(pair)
        return ruling.mapping if ruling else self.edition.candidates.get(pair)

    def mappings(self, pairs: Iterable[Pair]) -> tuple[Mapping, ...]:
        return tuple(filter(None, map(self.mapping, sorted(set(pairs)))))

    def status(self, pair: Pair) -> Status:
        if pair in self.rulings:
            return self.rulings[pair].status
        if pair in self.aside:
            return Status.WEAKENED if self.exported(pair) else Status.SET_ASIDE
        return Status.PROPOSED if pair in self.edition.rows else Status.RUNNER_UP

    def is_accepted(self, pair: Pair) -> bool:
        return pair in self.rulings and self.rulings[pair].status is Status.ACCEPTED

    def is_firm(self, pair: Pair) -> bool:
        """Whether nothing but a decision may drop or weaken it."""
        return self.is_accepted(pair) or pair in self.edition.curated

    def is_decided(self, pair: Pair) -> bool:
        """Whether the log has a verdict on it, and not only the file that it was read from."""
        return pair in self.rulings and bool(self.rulings[pair].decisions)

    def exported(self, pair: Pair) -> tuple[Mapping, ...]:
        if pair not in self.aside:
            return self.rows(pair)
        return tuple(filter(None, (row.without(self.aside[pair]) for row in self.rows(pair))))

    def label(self, iri: str) -> str:
        return self.edition.proposals.label(iri)

    def in_words(self, decision: Decision) -> str:
        """The answer with its question."""
        (kind, about), answer = decision.topic, decision.answer
        if answer == THEIRS:
            return "leave the row as the set now has it"
        if kind == VERDICT:
            mapping = mapping_from((about[0], about[1]), decision.details["mapping"])
            if answer in tuple(Relation):
                return f"accept that {mapping.with_relation(Relation(answer)).sentence(self.label)}"
            return f"{_VERBS.get(answer, answer)} that {mapping.sentence(self.label)}"
        if kind == NO_MATCH:
            return f"{quoted(self.label(about[1]))} {'has no match' if answer == YES else 'may have a match'}"
        if kind == AXIOM:
            return f"drop that {axiom_from(about[0]).sentence(self.label)}"
        if kind == REMARK:
            return f"remark on {' and '.join(quoted(self.label(iri)) for iri in about) or 'the whole table'}"
        return f"allow: {decision.details['summary']}" if kind == ALLOWED else answer

    def claims(self, direction: Direction) -> list[Claim]:
        if direction not in self._claims:
            pairs = (direction.sub, direction.sup), (direction.sup, direction.sub)
            self._claims[direction] = [claim for pair in pairs for claim in self._claims_of(pair)]
        return self._claims[direction]

    def behind(self, directions: Iterable[Direction]) -> set[Pair]:
        """The pairs that state these directions."""
        return {claim.pair for one in directions for claim in self.claims(one) if one in claim.directions}

    @cached_property
    def refusals(self) -> Refusals:
        conflicts, basis = self.edition.derived(Conflicts), self._refusals_basis
        if basis.value is None:
            return conflicts.first(self.claims, self.stated, self.allowed, self.apart)
        return conflicts.updated(
            basis.value, self.claims, self.stated, [*_both_ways(basis.changed)], self.allowed, self.apart
        )

    @cached_property
    def tally(self) -> Tally:
        basis = self._tally_basis
        return (basis.value or Tally.empty(self.edition)).updated(self.rulings, basis.changed)

    @cached_property
    def aside(self) -> dict[Pair, frozenset[Direction]]:
        """The undecided pairs that coherence needs set aside, with the directions that each loses."""
        refused = self.refusals.refused
        found = {}
        for claim in refused:
            if claim.tier != coherence.ACCEPTED:
                own = self._claims_of(claim.pair)
                found[claim.pair] = own[-1].directions.difference(*(c.directions for c in own if c not in refused))
        return found

    @cached_property
    def contested(self) -> tuple[Mapping, ...]:
        """Accepted mappings that conflict among themselves."""
        conflicts = [why.directions for claim, why in self.refusals.refused.items() if claim.tier == coherence.ACCEPTED]
        return self.mappings(filter(self.is_firm, self.behind(frozenset().union(*conflicts))))

    @cached_property
    def apart(self) -> Apart:
        proposals = self.edition.proposals
        return Apart(proposals.ontologies, self.tally.denied if proposals.can_collide else (), proposals.apart.among)

    @cached_property
    def disputes(self) -> dict[Topic, tuple[Decision, ...]]:
        """The questions on which curators differ, each with their answers."""
        found = {Topic(VERDICT, pair): definite(self.rulings[pair].decisions) for pair in sorted(self.tally.disputed)}
        for topic, live in self.marked(NO_MATCH):
            against = self.matches.get(topic.about[1], [])
            if any(one.answer == YES for one in live) and (against or any(one.answer == NO for one in live)):
                found[topic] = [*live, *against]
        found |= {topic: list(live) for topic, live in self.marks.items() if live[-1].answer == THEIRS}
        for topic, live in self.marked(CHOICE):
            if any(one.details["edits"] != live[0].details["edits"] for one in live):
                found[topic] = list(live)
        return {topic: tuple(decisions) for topic, decisions in found.items()}

    @cached_property
    def matches(self) -> dict[str, list[Decision]]:
        """For each term, the decisions that accept a mapping of it."""
        found: dict[str, list[Decision]] = {}
        for pair, ruling in self.rulings.items():
            for iri in pair if ruling.status is Status.ACCEPTED and ruling.decisions else ():
                found.setdefault(iri, []).extend(definite(ruling.decisions))
        return found

    @cached_property
    def proposals(self) -> Alignment:
        """The proposals with the decisions applied, before anything is set aside."""
        base = self.edition.proposals
        if not self.rulings and not (base.files and self.ledger.decisions):
            return base
        rulings = {pair: self.rulings[pair] for pair in self._touched if pair in self.rulings}
        orcids = any(is_orcid(one.curator) for ruling in rulings.values() for one in ruling.decisions)
        rows = applied(self.edition, rulings, self._taken_back)
        mappings = edited(rows, self.marked(EDIT), self.edition.revision)
        settled = {one.pair for one in base.runners_up if one.pair in self.rulings and self.rulings[one.pair].settled}
        runners_up = tuple(one for one in base.runners_up if one.pair not in settled) if settled else base.runners_up
        prefixes, denied = with_orcid(base.prefixes) if orcids else base.prefixes, frozenset(self.tally.denied)
        return base.edited(mappings=mappings, runners_up=runners_up, prefixes=prefixes, denied=denied)

    @cached_property
    def alignment(self) -> Alignment:
        """The proposals, less what is set aside."""
        kept, removed, weakened = [], [], []
        aside = self.aside
        for mapping in self.proposals:
            rest = mapping.without(aside[mapping.pair]) if mapping.pair in aside else mapping
            if rest is None:
                removed.append(mapping)
                continue
            kept.append(rest)
            if rest is not mapping:
                weakened.append(mapping)
        return replace(
            self.proposals,
            mappings=tuple(kept),
            removed=tuple(removed),
            weakened=tuple(weakened),
        )

    @cached_property
    def reasoner(self) -> Reasoner:
        """Of everything stated, set aside or not."""
        return self.stated.reasoner().changed(remove=self.dropped_axioms)

    @cached_property
    def violations(self) -> Violations:
        return Violations(self.proposals, self.reasoner, latest=self.edition.derived(_latest), hidden=self.allows)

    @cached_property
    def may_miss_conflicts(self) -> bool:
        return bool(caveat(self.edition.ontologies, self.reasoner if self.edition.can_clash else None))

    @cached_property
    def allowed(self) -> Allowed:
        """In a network, the terms of one ontology that curators hold to be the same, however they said so."""
        said = (topic.about for topic, _ in (self.marked(ALLOWED) if self.edition.proposals.can_collide else ()))
        return Allowed(terms for kind, *terms in said if kind in _SAYING_THE_SAME)

    def allows(self, kind: str, terms: tuple[str, ...]) -> bool:
        """Whether curators hold a violation to be intended."""
        if kind in _SAYING_THE_SAME and self.edition.proposals.can_collide:
            found = self.apart.within(terms)
            if found and all(map(self.allowed.covers, found)):
                return True
        if kind == ViolationKind.ONE_TO_MANY:  # a group that has lost members is still intended
            return self.intends(terms[0], set(terms[1:])) or one_of_each(self.edition, terms[1:])
        return (ALLOWED, (kind, *terms)) in self.marks

    def intends(self, one: str, many: set[str]) -> bool:
        return any(many <= group for group in self._intended.get(one, ())) or self.allowed.covers(many)

    def marked(self, kind: str) -> list[tuple[Topic, tuple[Decision, ...]]]:
        return sorted((item for item in self.marks.items() if item[0].kind == kind), key=lambda item: item[0])

    @cached_property
    def dropped_axioms(self) -> tuple[Axiom, ...]:
        """Those that an applied plan dropped from the target, and that it still states."""
        axioms = (axiom_from(topic.about[0]) for topic, _ in self.marked(AXIOM))
        return tuple(axiom for axiom in axioms if self.edition.ontologies[-1].axiom_number(axiom) is not None)

    @cached_property
    def unmatched(self) -> set[str]:
        """The terms that a curator found no match for."""
        return _unmatched(self.marks) | {iri for _, iri in self.edition.unmatched - self._taken_back}

    @cached_property
    def _taken_back(self) -> set[tuple[str, str]]:
        """The terms of a curated set's "no match" rows that a curator has since cleared, denied or mapped."""
        topics = {end: Topic(NO_MATCH, end) for end in self.edition.unmatched}
        return {
            end
            for end, one in topics.items()
            if end[1] in self.matches
            or (self.ledger.active(one) and all(said.answer != YES for said in self.marks.get(one, ())))
        }

    @cached_property
    def _intended(self) -> dict[str, list[set[str]]]:
        found: dict[str, list[set[str]]] = {}
        for (_, (kind, one, *many)), _ in self.marked(ALLOWED):
            if kind == ViolationKind.ONE_TO_MANY:
                found.setdefault(one, []).append(set(many))
        return found

    def _claims_of(self, pair: Pair) -> list[Claim]:
        rows = self.rows(pair)
        whole = directions_of(rows)
        if not whole:
            return []
        doubt = -max(row.weight for row in rows)
        if self.is_firm(pair):
            return [Claim(coherence.ACCEPTED, doubt, pair, whole)]
        firm = whole - self.edition.held
        later = coherence.OBSOLETE * is_obsolete(self.edition.proposals, rows[0])
        claims = [Claim(coherence.PROPOSED + later, doubt, pair, firm)] if firm else []
        return claims if firm == whole else [*claims, Claim(coherence.HELD + later, doubt, pair, whole)]


def _latest(_: Edition) -> Latest:
    return Latest()


def _unmatched(marks: dict[Topic, tuple[Decision, ...]]) -> set[str]:
    """The terms of which all who answered say that they have no match."""
    said = ((topic.about[1], live) for topic, live in marks.items() if topic.kind == NO_MATCH and live)
    return {iri for iri, live in said if all(one.answer == YES for one in live)}


def _both_ways(pairs: Iterable[Pair]) -> Iterator[Direction]:
    return (Direction(*ends) for pair in pairs for ends in (pair, pair[::-1]))
