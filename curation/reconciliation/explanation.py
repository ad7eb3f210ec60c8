"""Why two relations are linked, or are not, component by component."""

from collections import defaultdict
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from curation.model import wording
from curation.model.wording import quoted
from curation.present import markup
from curation.reconciliation import rules
from curation.reconciliation.preorders import Members, Preorder, union
from curation.reconciliation.relations import Relations
from curation.reconciliation.rules import Facet, Thresholds, Verdict

if TYPE_CHECKING:
    import pandas as pd

UNSPECIFIED = "(not specified)"
ALL_MEMBERS = "all together"

_SUMMARIES = {
    Verdict.SAME: "{0} is the same as {1}: every component has the same members (Rule 1).",
    Verdict.EQUIVALENT: "{0} is equivalent to {1}: their members differ, but amount to the same (Rule 2).",
    Verdict.MORE_SPECIFIC: "{0} is more specific than {1}, in {2}, and nowhere more general (Rule 3).",
    Verdict.MORE_GENERAL: "{0} is more general than {1}, in {3}, and nowhere more specific (Rule 3).",
    Verdict.COMPARABLE: "{0} is comparable to {1}: more specific in {2}, but more general in {3} (Rule 4).",
    Verdict.RELATED: "{0} is related to {1}: {4} (Rule 5).",
    Verdict.NONE: "{0} is not linked to {1}: {4}.",
}
_OUTCOMES = {
    (True, True): "equivalent",
    (True, False): "more specific",
    (False, True): "more general",
    (False, False): "different",
}


class Comparison(NamedTuple):
    """One component of two relations, or all of a dimension together."""

    dimension: str
    component: str
    first: tuple[str, ...]
    """The names of the first relation's members; none if it does not specify the component."""
    second: tuple[str, ...]
    outcome: str
    """What the first is to the second: same, equivalent, more specific, more general or different."""
    reason: str
    similarity: float | None = None
    """For a dimension as a whole, where both relations specify it."""


@dataclass(frozen=True, repr=False)
class Explanation:
    first: str
    """The label of the first relation."""
    second: str
    link: str | None
    """The kind of link from the first to the second, if there is one."""
    rule: int | None
    summary: str
    comparisons: tuple[Comparison, ...]

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self.comparisons, columns=Comparison._fields)

    def __len__(self) -> int:
        return len(self.comparisons)

    def __repr__(self) -> str:
        return f"<Explanation: {self.summary}>"

    def _repr_html_(self) -> str:
        rows = [
            (row.dimension, row.component, listed(row.first), listed(row.second), row.outcome, row.reason)
            for row in self.comparisons
        ]
        header = ("dimension", "component", self.first, self.second, "the first is", "because")
        return markup.card(self.summary, markup.table(header, rows))


def listed(names: tuple[str, ...]) -> str:
    return "; ".join(names) or UNSPECIFIED


def explain(relations: Relations, first: int, second: int) -> Explanation:
    thresholds = relations.problem.thresholds
    sides = list(zip(relations.facets(first), relations.facets(second), relations.problem.preorders, strict=True))
    findings = [[rules.compare(*side, thresholds.similarity)] for side in sides]
    verdict = Verdict(int(rules.decide(np.array(findings, np.uint8), thresholds)[0]))
    rows, wholes = [], []
    for place, (ours, theirs, _) in enumerate(sides):
        components = _components(relations, place, ours, theirs)
        rows += components
        if verdict in (Verdict.RELATED, Verdict.NONE) and ours.aggregate and theirs.aggregate:
            whole = _whole(relations, place, ours, theirs)
            wholes.append(whole)
            if len(components) == 1 and (whole.first, whole.second) == (rows[-1].first, rows[-1].second):
                whole = whole._replace(component=rows.pop().component)
            rows.append(whole)
    lower, higher = (
        _in_words([row.dimension for row in rows if row.outcome == outcome])
        for outcome in ("more specific", "more general")
    )
    labels = relations.labels[first], relations.labels[second]
    summary = _SUMMARIES[verdict].format(*map(quoted, labels), lower, higher, _rule_5(wholes, thresholds))
    return Explanation(*labels, verdict.words if verdict else None, verdict.rule or None, summary, tuple(rows))


def _components(relations: Relations, place: int, ours: Facet, theirs: Facet) -> list[Comparison]:
    """Components with the same members, as a predicate and those above it often have, share a row."""
    names = defaultdict(list)
    for number, pair in sorted(rules.side_by_side(ours, theirs).items()):
        names[pair].append(relations.components[place][number])
    return [_compared(relations, place, ", ".join(own), *pair) for pair, own in names.items()]


def _whole(relations: Relations, place: int, ours: Facet, theirs: Facet) -> Comparison:
    row = _compared(relations, place, ALL_MEMBERS, ours.aggregate, theirs.aggregate)
    similarity = relations.problem.preorders[place].standing(ours.aggregate, theirs.aggregate).similarity
    reasons = [row.reason] if row.reason else []
    for facet in (ours, theirs):
        stated = {member for _, members in facet.components for member in members}
        if needed := relations.named(set(facet.aggregate) - stated):
            reasons.append(f"{_in_words(list(map(quoted, needed)))} came in as a dependency")
    if similarity < 1:
        reasons.append(f"similarity {similarity:.3g}")
    return row._replace(reason="; ".join(dict.fromkeys(reasons)), similarity=similarity)


def _compared(relations: Relations, place: int, component: str, ours: Members, theirs: Members) -> Comparison:
    preorder = relations.problem.preorders[place]
    below, above, _ = preorder.standing(ours, theirs)
    if not ours or not theirs:
        reasons = ["what is not specified stands for anything"]
    else:
        reasons = _bridges(relations, preorder, ours, theirs) + _bridges(relations, preorder, theirs, ours)
        for side, members, others in (("first", ours, theirs), ("second", theirs, ours)):
            # A member that one of the others falls under has been spoken of.
            matched = tuple(sorted(set(others).difference(members, preorder.unmatched(others, members))))
            over = union(preorder.above[own] for own in preorder.places_of(matched))
            only = [
                one for one in preorder.unmatched(members, others) if not over.intersect(preorder.places_of((one,)))
            ]
            if only:
                reasons.append(f"only the {side} has {_in_words(list(map(quoted, relations.named(only))))}")
    outcome = "same" if ours == theirs else _OUTCOMES[below, above]
    names = relations.named(ours), relations.named(theirs)
    return Comparison(relations.dimensions[place].name, component, *names, outcome, "; ".join(dict.fromkeys(reasons)))


def _bridges(relations: Relations, preorder: Preorder, members: Members, others: Members) -> list[str]:
    """For each member that is matched without being there itself, what it falls under."""

    def called(member: int, place: int) -> str:
        name, kind = relations.names[member], relations.names[place]
        return quoted(name) if name == kind else f"{quoted(name)} (a {quoted(kind)})"

    found = []
    for member in set(members).difference(others, preorder.unmatched(members, others)):
        for place in preorder.places[member]:
            higher = (
                (other, own) for other in others for own in preorder.places[other] if own in preorder.above[place]
            )
            other, own = min(higher, key=lambda pair: called(*pair))
            if own == place:
                both = " and ".join(map(quoted, relations.named((member, other))))
                found.append(f"{both} are both a {quoted(relations.names[place])}")
            else:
                found.append(f"{called(member, place)} falls under {called(other, own)}")
    return sorted(found)


def _rule_5(shared: list[Comparison], thresholds: Thresholds) -> str:
    """Why Rule 5 holds or fails, given the dimensions that both relations specify."""
    if len(shared) < thresholds.specified:
        both = markup.counted(len(shared), "dimension")
        return f"both specify {both}, and to be related they need {thresholds.specified}"
    nested = [row.dimension for row in shared if row.similarity == 1]
    weak = [row.dimension for row in shared if (row.similarity or 0) < thresholds.similarity]
    if not weak:
        return f"each dimension that both specify has a similarity of at least {thresholds.similarity:g}"
    if 0 <= thresholds.comparable <= len(nested):
        return f"they are comparable in {_in_words(nested) or 'no dimension'}, though they differ in {_in_words(weak)}"
    too_few = (
        f", and are comparable in {markup.counted(len(nested), 'dimension')} where {thresholds.comparable} would do"
    )
    return f"they differ too much in {_in_words(weak)}{too_few if thresholds.comparable >= 0 else ''}"


def _in_words(names: list[str]) -> str:
    return wording.listed(list(dict.fromkeys(names)))
