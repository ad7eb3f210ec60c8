"""Where a value should have one term, to choose one is to speak against the term that a colleague chose."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace

from curation.model import Relation
from curation.model.wording import quoted
from curation.workspace.decisions.edition import Edition, Pair
from curation.workspace.decisions.log import REJECT, VERDICT, Decision, Ledger

_RELATIONS = frozenset(Relation)


def answers_by_value(
    edition: Edition, ledger: Ledger, values: Collection[str]
) -> list[dict[Pair, tuple[Decision, ...]]]:
    """For each of these values, the live verdicts on its terms."""
    found: dict[str, dict[Pair, tuple[Decision, ...]]] = defaultdict(dict)
    for topic in ledger.decisions if edition.job.replaces_rivals else ():
        if topic.kind == VERDICT and topic.about[0] in values:
            found[topic.about[0]][topic.about[0], topic.about[1]] = edition.revision.live(ledger, topic)
    return list(found.values())


def chosen_apart(answers: dict[Pair, tuple[Decision, ...]]) -> dict[Pair, list[Decision]]:
    """The decisions that accept each of one value's terms, unless some curator has accepted them all."""
    accepting = ((pair, [one for one in live if one.answer in _RELATIONS]) for pair, live in answers.items())
    chosen = {pair: decisions for pair, decisions in accepting if decisions}
    people = [{one.curator for one in decisions} for decisions in chosen.values()]
    return {} if not people or set.intersection(*people) else chosen


def objections(edition: Edition, answers: dict[Pair, tuple[Decision, ...]]) -> dict[Pair, tuple[Decision, ...]]:
    """For each term that was chosen apart, a rejection by whoever chose another. These are never logged."""
    chosen, found = chosen_apart(answers), dict.fromkeys(answers, tuple[Decision, ...]())
    for pair, (own, *_) in chosen.items():
        heard = {one.curator for one in answers[pair] if one.answer in (*_RELATIONS, REJECT)}
        others = {one.curator: one for rival in sorted(chosen) for one in chosen[rival] if one.curator not in heard}
        found[pair] = tuple(
            replace(one, topic=own.topic, answer=REJECT, details=own.details, comment=_reason(edition, one))
            for one in others.values()
        )
    return found


def _reason(edition: Edition, choice: Decision) -> str:
    term = quoted(edition.proposals.label(choice.topic.about[1]))
    return f"chose {term}" + f": {choice.comment}" * bool(choice.comment)
