"""Integration under a curator's logged choices, each of which is a constraint on the merge."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from curation.integration import Choice, Integration, IntegrationSettings
from curation.integration.choices import Constraint
from curation.integration.integrating import add
from curation.logic import Reasoner
from curation.model import Alignment, Axiom, Direction, Relation
from curation.model.derived import without
from curation.model.errors import UsageError
from curation.present import markup
from curation.repairs import Plan
from curation.repairs.conflict import Conflict, Item
from curation.repairs.disambiguation import first_plan, to_common_parent
from curation.violations import ViolationKind
from curation.workspace.decisions import drafts, log
from curation.workspace.decisions.drafts import Draft
from curation.workspace.decisions.edition import directions_of
from curation.workspace.decisions.log import Decision, Topic
from curation.workspace.decisions.records import Record, axiom_from, axiom_text, edits_record
from curation.workspace.decisions.rulings import Status
from curation.workspace.decisions.state import State

_ORDER = ViolationKind.ONE_TO_MANY, ViolationKind.UNSATISFIABLE, ViolationKind.NEW_SUBSUMPTION, ViolationKind.CYCLE


@dataclass(frozen=True, eq=False, repr=False)
class ReplayedIntegration(Integration):
    """An integration made with the choices that curators have logged."""

    _dropped_before: tuple[Axiom, ...] = ()
    _allowed: Sequence[tuple[Topic, tuple[Decision, ...]]] = ()

    @cached_property
    def choices(self) -> tuple[Choice, ...]:
        """Those that were opened again come first. The others keep their places, decided or not."""

        def place(choice: Choice) -> tuple[bool, int, bool, str]:
            violation = choice.violation
            return not choice.reopened, _ORDER.index(violation.kind), violation.side != "target", choice.key

        return tuple(sorted(super().choices, key=place))

    @cached_property
    def open_choices(self) -> tuple[Choice, ...]:
        """Those with no answer that stands, for which the suggestion was taken."""
        return tuple(choice for choice in self.choices if choice.answer is None)

    @cached_property
    def dropped_axioms(self) -> tuple[Axiom, ...]:
        return (*self._dropped_before, *super().dropped_axioms)

    @cached_property
    def overruled(self) -> tuple[str, ...]:
        """In words, what curators allowed, accepted or chose that the merge could not keep."""
        stated, reasoner, found = self.alignment.directions, Reasoner.of(self.alignment), []
        for (_, (kind, first, *rest)), decisions in self._allowed:
            links = [(first, one) for one in rest]
            links += [] if kind == ViolationKind.NEW_SUBSUMPTION else [(one, first) for one in rest]
            if kind == ViolationKind.ONE_TO_MANY:
                holds = all(link in stated for link in links)
            else:
                holds = all(reasoner.entails(*link) for link in links)
            if not holds:
                found.append(f"This was allowed, but is not in the merge: {decisions[0].details['summary']}")
        for row in self.report.changed_mappings:
            if row["accepted"]:
                now = f"says only that {row['now']}" if row["now"] else "leaves it out"
                found.append(f"It was accepted that {row['mapping']}, but the merge {now}.")
        return (*found, *self._additions[0].not_standing)

    @property
    def summary(self) -> str:
        return f"{super().summary}, {markup.counted(len(self.open_choices), 'choice')} open"


def replay(state: State, settings: IntegrationSettings) -> ReplayedIntegration:
    def choose(choice: Choice) -> Plan | None:
        """What was allowed under another tab is allowed here, unless curators disagree about this very choice."""
        if Topic(log.CHOICE, (choice.key,)) in state.marks or not state.allows(
            choice.violation.kind, choice.violation.terms
        ):
            return None
        return next((plan for plan in choice.plans if not (plan.directions or plan.dropped_axioms)), None)

    if not state.edition.ontologies.is_pair:
        raise UsageError("A network has no one knowledge base to grow: integrate two of its ontologies at a time.")
    if not isinstance(settings, IntegrationSettings):
        raise UsageError(f"settings must be IntegrationSettings, not {type(settings).__name__}")
    kb, new = state.alignment.source, without(state.alignment.target, state.dropped_axioms)
    alignment, locked = state.alignment.with_ontologies(kb, new), directions_of(drafts.accepted(state))
    agreed = [
        _constraint(state, alignment, topic.about[0], first.details)
        for topic, (first, *others) in state.marked(log.CHOICE)
        if all(other.details["edits"] == first.details["edits"] for other in others)
    ]
    many_to_one, one_to_many = settings.many_to_one or first_plan, settings.one_to_many or first_plan
    settings = replace(settings, many_to_one=many_to_one, one_to_many=one_to_many)
    addition = add(kb, new, alignment, locked, choose, settings, constraints=agreed)
    return ReplayedIntegration((addition,), state.dropped_axioms, state.marked(log.ALLOWED))


def choosing(given: Choice | Iterable[Choice], plan: Plan | None) -> Draft:
    choices = list(given) if isinstance(given, Iterable) else [given]
    if not choices or not all(isinstance(choice, Choice) for choice in choices):
        raise UsageError("Expected one or more of ws.integrate().open_choices.")
    if plan is not None and (len(choices) > 1 or plan not in choices[0].plans):
        raise UsageError("The plan must be one of the plans of a single choice.")
    decisions = tuple({choice.key: _answer(choice, plan or choice.picked) for choice in choices}.values())
    if len(decisions) == 1:
        return Draft(f"Chose for the integration: {decisions[0].answer}", decisions)
    return Draft(f"Took the suggested plans for {markup.counted(len(decisions), 'choice')}", decisions)


def _answer(choice: Choice, plan: Plan) -> Decision:
    constraint = Constraint.of(choice, plan := choice.plans[choice.plans.index(plan)])
    directions = frozenset(item for item in constraint.out if isinstance(item, Direction))
    details = {
        "question": choice.question,
        "violation": [choice.violation.kind, *choice.violation.terms],
        "edits": edits_record(replace(plan, directions=directions)),
        "route": list(map(_item_record, constraint.conflict.items)),
        "spared": list(map(_item_record, sorted(constraint.spared, key=str))),
    }
    return Decision(Topic(log.CHOICE, (choice.key,)), plan.summary, details)


def _constraint(state: State, alignment: Alignment, key: str, details: Record) -> Constraint:
    (kind, one, *others), edits, (kb, new) = details["violation"], details["edits"], alignment.ontologies
    # The side is that of a group's one term, and else that of all the terms.
    in_kb = one in kb.numbers and all(
        iri in (new if kind == ViolationKind.ONE_TO_MANY else kb).numbers for iri in others
    )
    side = None if kind == ViolationKind.CYCLE else "source" if in_kb else "target"
    conflict = Conflict(kind, (one, *others), tuple(map(_item_from, details.get("route", ()))), side)
    out = frozenset(map(_item_from, (*edits["directions"], *edits["axioms"])))
    added = tuple(to_common_parent(alignment, one, (s, o), Relation(relation)) for s, o, relation in edits["added"])
    refused = [row for row in added if state.status(row.pair) is Status.REJECTED or not state.edition.is_live(row.pair)]
    spared = frozenset(map(_item_from, details.get("spared", ())))
    return Constraint(key, conflict, out.union(directions_of(refused)), added, spared)


def _item_record(item: Item) -> list[str] | str:
    return list(item) if isinstance(item, Direction) else axiom_text(item)


def _item_from(record: list[str] | str) -> Item:
    return axiom_from(record) if isinstance(record, str) else Direction(*record)
