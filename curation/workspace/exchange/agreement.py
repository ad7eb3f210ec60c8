"""Where curators differ, and how well they agree."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import combinations
from statistics import fmean

from curation.model import Mapping
from curation.model.errors import UsageError
from curation.model.ontologies import SIDES
from curation.model.wording import quoted
from curation.present import markup
from curation.present.listing import Listing
from curation.workspace.decisions import drafts, log, rivals
from curation.workspace.decisions.drafts import Draft
from curation.workspace.decisions.log import Decision, Topic
from curation.workspace.decisions.state import State


@dataclass(frozen=True)
class Disagreement:
    """A question that curators have answered differently. End it with `ws.settle`."""

    topic: Topic
    question: str
    decisions: tuple[Decision, ...]
    mapping: Mapping | None = None
    """None for a question about anything else."""

    @property
    def answers(self) -> tuple[str, ...]:
        """Those that `ws.settle` can pick from; a mapping also takes any other verdict."""
        if self.topic.kind == log.NO_MATCH and not self.is_with_the_set:
            return log.YES, log.NO
        last = log.REJECT, log.THEIRS
        return tuple(sorted({one.answer for one in self.decisions}, key=lambda answer: (answer in last, answer)))

    @property
    def is_with_the_set(self) -> bool:
        """Whether someone has changed the row in the set's file too. The answer "theirs" leaves it so."""
        return self.decisions[-1].answer == log.THEIRS

    def __repr__(self) -> str:
        return f"<Disagreement: {self.question}>"


class Disagreements(Listing[Disagreement]):
    """The open disagreements, and how well the curators agree overall."""

    _noun = "disagreement"
    _columns = ("question", "answers")

    def __init__(self, state: State) -> None:
        super().__init__(_disagreement(state, *dispute) for dispute in state.disputes.items())
        tables = _answers_side_by_side(state)
        self.compared = sum(map(len, tables))
        """How often two curators gave a verdict on the same mapping."""
        same = sum(one == other for table in tables for one, other in table)
        self.agreement = same / self.compared if self.compared else None
        """The share of those in which they gave the same one."""
        kappas = [kappa for kappa in map(_kappa, tables) if kappa is not None]
        self.kappa = fmean(kappas) if kappas else None
        """Cohen's kappa, averaged over the pairs of curators for which it is defined."""

    @property
    def summary(self) -> str:
        if self.agreement is None:
            return super().summary
        kappa = "" if self.kappa is None else f", kappa {self.kappa:.2f}"
        shared = markup.counted(self.compared, "shared verdict")
        return f"{super().summary}; {self.agreement:.0%} agreement on {shared}{kappa}"

    def _cells(self, item: Disagreement) -> tuple[object, ...]:
        said = (
            f"{one.curator or 'unnamed'}: {one.answer}{f' ({one.comment})' if one.comment else ''}"
            for one in item.decisions
        )
        return item.question, "; ".join(said)


def settling(state: State, disagreement: Disagreement, answer: str, curator: str) -> Draft:
    if not isinstance(disagreement, Disagreement):
        raise UsageError(f"Expected one of ws.disagreements; got {disagreement!r}.")
    topic = disagreement.topic
    if answer == log.THEIRS and disagreement.is_with_the_set:
        decisions: tuple[Decision, ...] = (Decision(topic, log.CLEAR, disagreement.decisions[0].details),)
    elif disagreement.mapping is not None:
        decisions = drafts.verdicts(state, disagreement.mapping, answer, curator).decisions
        decisions += _against(state, decisions) if answer in ("accept", *drafts.RELATIONS) else ()
    elif answer not in disagreement.answers:
        raise UsageError(f"{answer!r} does not settle this; use one of {', '.join(disagreement.answers)}.")
    elif topic.kind == log.NO_MATCH:
        side, iri = topic.about
        decisions = drafts.no_match(state, SIDES.index(side), iri, present=answer == log.YES).decisions
    else:
        details = next(decision.details for decision in disagreement.decisions if decision.answer == answer)
        decisions = (Decision(topic, answer, details),)
    return Draft(
        f"Settled with {quoted(answer)}: {disagreement.question}", decisions, overrules=True, means=log.SETTLEMENT
    )


def _against(state: State, settled: tuple[Decision, ...]) -> tuple[Decision, ...]:
    """To uphold a mapping is to overrule a colleague's "no match", and the other term that they chose for a value."""
    pair, decided = settled[0].topic.about, {one.topic for one in settled}
    values = rivals.answers_by_value(state.edition, state.ledger, pair[:1])
    others = state.mappings(rival for answers in values for rival in rivals.chosen_apart(answers))
    marks = (topic for topic, _ in state.marked(log.NO_MATCH) if topic.about[1] in pair)
    found = *(drafts.on_mapping(state, one, log.REJECT) for one in others), *(Decision(one, log.CLEAR) for one in marks)
    return tuple(one for one in found if one.topic not in decided)


def _disagreement(state: State, topic: Topic, decisions: tuple[Decision, ...]) -> Disagreement:
    if topic.kind == log.EDIT:
        return Disagreement(topic, f"Should this fix still be made? {decisions[0].answer}.", decisions)
    if topic.kind == log.VERDICT:
        mapping = state.rulings[topic.about[0], topic.about[1]].mapping
        return Disagreement(topic, f"Is it true that {mapping.sentence(state.label)}?", decisions, mapping)
    if topic.kind == log.NO_MATCH:
        return Disagreement(topic, f"Is it true that {quoted(state.label(topic.about[1]))} has no match?", decisions)
    return Disagreement(topic, decisions[0].details["question"], decisions)


def _answers_side_by_side(state: State) -> list[list[tuple[str, str]]]:
    """For each two curators, their verdicts on the same mappings. A settlement does not count as agreeing."""
    tables: dict[tuple[str, str], list[tuple[str, str]]] = defaultdict(list)
    for topic, logged in state.ledger.decisions.items():
        if topic.kind != log.VERDICT or len(logged) < 2:
            continue
        own = [one for one in state.ledger.active(topic) if state.ledger.steps[one.step].means != log.SETTLEMENT]
        last = {one.curator: one.answer for one in sorted(own, key=lambda decision: decision.time)}
        for one, other in combinations(sorted(name for name in last if last[name] not in (log.UNSURE, log.CLEAR)), 2):
            tables[one, other].append((last[one], last[other]))
    return list(tables.values())


def _kappa(table: list[tuple[str, str]]) -> float | None:
    mine, theirs = (Counter(answers) for answers in zip(*table, strict=True))
    by_chance = sum(count * theirs[answer] for answer, count in mine.items()) / len(table) ** 2
    observed = sum(one == other for one, other in table) / len(table)
    return (observed - by_chance) / (1 - by_chance) if by_chance < 1 else None
