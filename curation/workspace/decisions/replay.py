"""Integration with a curator's logged choices."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from functools import cached_property

from curation.integration import Choice, Integration, IntegrationSettings, integrate
from curation.logic import Reasoner
from curation.model import Axiom
from curation.model.derived import without
from curation.model.errors import UsageError
from curation.present import markup
from curation.repairs import Plan
from curation.violations import ViolationKind
from curation.workspace.decisions import drafts, log
from curation.workspace.decisions.drafts import Draft
from curation.workspace.decisions.log import Decision, Topic
from curation.workspace.decisions.records import edits_record
from curation.workspace.decisions.state import State


@dataclass(frozen=True, eq=False, repr=False)
class ReplayedIntegration(Integration):
    """An integration made with the choices that curators have logged."""

    _dropped_before: tuple[Axiom, ...] = ()
    _allowed: Sequence[tuple[Topic, tuple[Decision, ...]]] = ()
    _chosen: Sequence[tuple[Topic, tuple[Decision, ...]]] = ()

    @cached_property
    def open_choices(self) -> tuple[Choice, ...]:
        """Those that no curator has answered, for which the strategy's pick was taken."""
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
        asked = {choice.key for choice in self.choices}
        if unused := [decisions[0] for topic, decisions in self._chosen if topic.about[0] not in asked]:
            found.append(
                f"{markup.counted(len(unused), 'answer is', 'answers are')} not used, as the choice no longer comes "
                f"up, such as: {unused[0].details['question']} {unused[0].answer}"
            )
        return tuple(found)

    @property
    def summary(self) -> str:
        return f"{super().summary}, {markup.counted(len(self.open_choices), 'choice')} open"


def replay(state: State, settings: IntegrationSettings) -> ReplayedIntegration:
    def choose(choice: Choice) -> Plan | None:
        answers = [decision.details["edits"] for decision in state.marks.get(Topic(log.CHOICE, (choice.key,)), ())]
        if answers and all(edits == answers[0] for edits in answers):
            # A plan that is no longer on offer leaves the choice open, as a disagreement does.
            if edits_record(choice.suggested) == answers[0]:
                return choice.suggested
            return next((plan for plan in choice.plans if edits_record(plan) == answers[0]), None)
        if not answers and state.allows(choice.violation):
            return next((plan for plan in choice.plans if not (plan.directions or plan.dropped_axioms)), None)
        return None

    if not state.edition.ontologies.is_pair:
        raise UsageError("A network has no one knowledge base to grow: integrate two of its ontologies at a time.")
    alignment = state.alignment.with_ontologies(
        state.alignment.source, without(state.alignment.target, state.dropped_axioms)
    )
    locked, chosen = drafts.accepted(state), state.marked(log.CHOICE)
    result = integrate(
        alignment.source, alignment.target, alignment=alignment, locked=locked, choose=choose, settings=settings
    )
    parts = {field.name: getattr(result, field.name) for field in fields(result)}
    return ReplayedIntegration(
        **parts, _dropped_before=state.dropped_axioms, _allowed=state.marked(log.ALLOWED), _chosen=chosen
    )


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
    violation = [choice.violation.kind, *choice.violation.terms]
    details = {"question": choice.question, "violation": violation, "edits": edits_record(plan)}
    return Decision(Topic(log.CHOICE, (choice.key,)), plan.summary, details)
