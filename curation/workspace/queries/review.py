"""One mapping with all that a curator needs to judge it."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import product

from curation.model import Mapping, Term
from curation.model.evidence import Pattern
from curation.present import markup
from curation.workspace.decisions.drafts import pairs_of
from curation.workspace.decisions.log import REMARK, Decision, Topic
from curation.workspace.decisions.rulings import Status
from curation.workspace.decisions.state import State
from curation.workspace.queries.lineage import Rung, lineage
from curation.workspace.queue import order as queue
from curation.workspace.queue.scoring import probabilities
from curation.workspace.queue.standing import Standing

_LIKELY = 0.5
_NEIGHBOURS = {"parent": "parents", "child": "children", "whole": "part_of", "part": "parts"}


@dataclass(frozen=True, repr=False)
class Row:
    """A mapping as it stood when the row was made."""

    mapping: Mapping
    _state: State = field(compare=False)
    _curator: str = field(compare=False)

    @property
    def subject_label(self) -> str:
        """The source term's name."""
        return self._label(0)

    @property
    def object_label(self) -> str:
        """The target term's name."""
        return self._label(1)

    @property
    def sentence(self) -> str:
        """The mapping in words."""
        labels = dict(zip(self.mapping.pair, (self.subject_label, self.object_label), strict=True))
        return self.mapping.sentence(labels.__getitem__)

    @property
    def status(self) -> Status:
        """One of "proposed", "set aside", "weakened", "runner-up", "accepted", "rejected", "unsure" and "disputed"."""
        return self._state.status(self.mapping.pair)

    @property
    def probability(self) -> float | None:
        """The learned chance that an undecided candidate is right."""
        standing = self._state.derived(Standing)
        place = standing.catalogue.places.get(self.mapping.pair)
        if place is None or not standing.undecided[place]:
            return None
        return round(float(self._state.derived(probabilities)[place]), 3)

    @property
    def reason(self) -> str:
        """Why the queue asks about it."""
        return queue.reason(self._state, self._curator, self.mapping.pair)

    @property
    def decisions(self) -> tuple[Decision, ...]:
        """Each curator's present verdict."""
        ruling = self._state.rulings.get(self.mapping.pair)
        return ruling.decisions if ruling else ()

    @property
    def remarks(self) -> tuple[Decision, ...]:
        """The comments on it that came without a verdict."""
        return self._state.marks.get(Topic(REMARK, self.mapping.pair), ())

    @cached_property
    def rivals(self) -> tuple["Row", ...]:
        """The other candidates for either term, runners-up included; the most confident first."""
        pair, ontologies = self.mapping.pair, self._state.edition.ontologies
        homes = list(map(ontologies.place, pair, (0, 1)))
        others = {
            other
            for end in self._state.edition.job.rival_ends
            for other in pairs_of(self._state, pair[end])
            if other != pair and other[end] == pair[end] and list(map(ontologies.place, other, (0, 1))) == homes
        }
        ranked = sorted(self._state.mappings(others), key=lambda mapping: -mapping.weight)
        return tuple(Row(mapping, self._state, self._curator) for mapping in ranked)

    @property
    def is_known(self) -> bool:
        """Whether it was proposed, or has had a verdict."""
        return self._state.mapping(self.mapping.pair) is not None

    @property
    def has_linked_children(self) -> bool:
        """Whether kinds or parts of the two terms are mapped, so that they may show a pattern."""
        return bool(self.patterns) or any(how in ("child", "part") for how, _ in self.neighbours)

    @property
    def is_likely(self) -> bool:
        """Whether all speaks for it: it is exported, not doubtful, and no rival is better or accepted."""
        standing = (Status.PROPOSED, Status.ACCEPTED, Status.UNSURE)
        better = (one for one in self.rivals if one.mapping.weight > self.mapping.weight)
        is_beaten = any(one.status is not Status.REJECTED for one in better)
        taken = (one for one in self.rivals if one.status is Status.ACCEPTED and one.mapping.relation == "exact")
        is_beaten |= self.status is not Status.ACCEPTED and self.mapping.relation == "exact" and any(taken)
        return self.status in standing and self.mapping.weight >= _LIKELY and not is_beaten

    @cached_property
    def lineage(self) -> list[Rung]:
        """Both terms' paths from their roots, with the mapped ancestors side by side."""
        subject, object_ = (home.get(iri) for home, iri in self._state.edition.ontologies.ends(self.mapping.pair))
        return lineage(subject, object_, self._between)

    @cached_property
    def neighbours(self) -> tuple[tuple[str, Mapping], ...]:
        """The exported mappings between the two terms' "parent"s, "child"ren, "whole"s and "part"s."""
        ends = self._state.edition.ontologies.ends(self.mapping.pair)
        terms = [home[iri] for home, iri in ends if iri in home.numbers]
        if len(terms) < 2:
            return ()
        return tuple(
            (how, mapping)
            for how, name in _NEIGHBOURS.items()
            for mapping in self._between(*(getattr(term, name) for term in terms))
        )

    @cached_property
    def conflicts_with(self) -> tuple[Mapping, ...]:
        """The mappings that it is set aside for, or that are set aside for it."""
        state, pair = self._state, self.mapping.pair
        found = set()
        for claim, conflict in state.refusals.refused.items():
            if claim.pair == pair:
                found |= state.behind(conflict.directions)
            elif not conflict.directions.isdisjoint(self.mapping.directions):
                found.add(claim.pair)
        return state.mappings(found - {pair})

    @property
    def patterns(self) -> tuple[Pattern, ...]:
        """The U, X and V patterns among its evidence."""
        return tuple(pattern for evidence in self.mapping.evidence for pattern in evidence.patterns)

    def __repr__(self) -> str:
        return f"<Row: {self.sentence}, {self.status}>"

    def _repr_html_(self) -> str:
        facts = [
            ("status", self.status),
            ("why", self.reason),
            *(("evidence", evidence) for evidence in self.mapping.evidence),
            *((one.curator or "verdict", f"{one.answer} {one.comment}") for one in (*self.decisions, *self.remarks)),
            *(("conflicts with", other.sentence(self._state.label)) for other in self.conflicts_with),
            *((f"rival, {rival.status}", rival.sentence) for rival in self.rivals),
        ]
        return markup.card(self.sentence, markup.table((), facts))

    def _label(self, side: int) -> str:
        """A term that the ontology lacks goes by what the set calls it."""
        ontology, iri = self._state.edition.ontologies.ends(self.mapping.pair)[side]
        written = iri not in ontology.numbers and dict(self.mapping.columns).get(
            ("subject_label", "object_label")[side]
        )
        return written or ontology.label(iri)

    def _between(self, subjects: tuple[Term, ...], objects: tuple[Term, ...]) -> list[Mapping]:
        state, mine, theirs = self._state, {term.iri for term in subjects}, {term.iri for term in objects}
        if len(mine) * len(theirs) < len(state.edition.rows):
            pairs = list(product(mine, theirs))
        else:
            pairs = [pair for pair in {*state.edition.rows, *state.rulings} if pair[0] in mine and pair[1] in theirs]
        return [rows[0] for pair in sorted(pairs) if (rows := state.exported(pair))]
