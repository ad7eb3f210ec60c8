"""Ways to settle a one-to-many group, and policies that pick one."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from operator import and_

from curation.logic import Hierarchy, Reasoner
from curation.model import Alignment, Direction, Evidence, Mapping, Relation
from curation.model.columns import Field
from curation.model.errors import UsageError
from curation.model.wording import quoted
from curation.repairs.plan import Plan, Plans
from curation.repairs.ranking import THRESHOLD, Advice, both_ways, label_scores, most_alike
from curation.text.labels import normalise
from curation.violations import Violation, ViolationKind, Violations

POLICIES = ("best", "weaken", "weaken_reversed", "parent", "drop", "allow")

Policy = str | Callable[[Plans], Plan | None]
"""One of `POLICIES`, or a function that picks one of a group's plans; its None allows the group."""

_KEEP_ONE_PLANS = 10


def groups_of(alignment: Alignment, reasoner: Reasoner) -> list[Violation]:
    return sorted(Violations(alignment, reasoner).of_kind(ViolationKind.ONE_TO_MANY), key=lambda group: group.terms)


def check_policy(policy: Policy) -> None:
    if not callable(policy) and policy not in POLICIES:
        raise UsageError(f"{policy!r} is no policy for one-to-many groups; use a function or {', '.join(POLICIES)}")


def plans_for(violation: Violation, advice: Advice, *, locked: Collection[Direction] = ()) -> list[Plan]:
    """What is advised; then the rest of: weaken all, keep one, map to the common parent, and drop all.

    No plan touches a `locked` direction, so with two locked equivalences each plan leaves a smaller group.
    """
    group, stated = _Group(violation, locked), violation.alignment.directions
    mapped = [iri for iri in group.scores if all(way in stated for way in both_ways(group.one, iri))]
    keep_one = [group.keeping([iri]) for iri in group.held or mapped[:_KEEP_ONE_PLANS]]
    named = [group.weakening(), *keep_one, group.to_parent(), group.weakening(reverse=True), group.keeping([])]
    advised = group.plan("", filter(advice.gives_up, violation.directions))
    plans = [next((plan for plan in named if plan == advised), advised), *named]
    return list(dict.fromkeys(plan for plan in plans if plan and plan.directions))


def first_plan(plans: Plans) -> Plan | None:
    """The policy that takes what is advised."""
    return next(iter(plans), None)


def plan_by(
    policy: Policy,
    violation: Violation,
    *,
    locked: Collection[Direction] = (),
    threshold: float = THRESHOLD,
    advice: Advice | None = None,
) -> Plan:
    """What `policy` does with the group. Allowing it is a plan with no edits."""
    check_policy(policy)
    group = _Group(violation, locked)
    if callable(policy):
        advice = advice or Advice(violation.alignment, locked, threshold=threshold)
        picked = policy(Plans(violation, plans_for(violation, advice, locked=locked)))
        if picked is not None and not isinstance(picked, Plan):
            raise UsageError(f"a policy must return one of the plans, or None, not {picked!r}")
        return picked or group.allowing()
    if policy in ("best", "drop"):
        return group.keeping(group.best(threshold) if policy == "best" else [])
    if policy == "allow":
        return group.allowing()
    return (policy == "parent" and group.to_parent()) or group.weakening(reverse=policy == "weaken_reversed")


def has_clear_best(violation: Violation, *, locked: Collection[Direction] = ()) -> bool:
    """Whether one of the group's mappings is locked, or its labels are clearly the most alike."""
    group = _Group(violation, locked)
    return bool(group.held or most_alike(violation.alignment, group.one, group.many))


def to_common_parent(alignment: Alignment, one: str, pair: tuple[str, str], relation: Relation) -> Mapping:
    """The mapping that stands in for those of the term `one`."""
    confidence = min((row.confidence for row in alignment.involving(one) if row.confidence is not None), default=None)
    reason = Evidence("disambiguation", "common parent of a one-to-many group", justification="LogicalReasoning")
    return Mapping(*pair, relation, confidence, (reason,))


def disambiguate(
    alignment: Alignment,
    *,
    many_to_one: Policy = "best",
    one_to_many: Policy = "best",
    threshold: float = THRESHOLD,
    locked: Iterable[Mapping] = (),
) -> Alignment:
    """Settle every group: first those of many source terms and one target term, then the other way round.

    >>> settled = curation.disambiguate(curation.sample())
    >>> len(curation.detect(settled).of_kind("one_to_many"))
    0
    """
    check_policy(many_to_one)
    check_policy(one_to_many)
    held = {direction for mapping in locked for direction in mapping.directions}
    for side, policy in (("target", many_to_one), ("source", one_to_many)):
        groups = (group for group in groups_of(alignment, Reasoner.of(alignment)) if group.side == side)
        plans = [plan_by(policy, group, locked=held, threshold=threshold) for group in groups]
        directions = frozenset(direction for plan in plans for direction in plan.directions)
        added = tuple(dict.fromkeys(mapping for plan in plans for mapping in plan.added))
        alignment = Plan(alignment, directions, added=added).apply()
    return alignment


@dataclass(frozen=True)
class _Group:
    violation: Violation
    locked: Collection[Direction]

    def __post_init__(self) -> None:
        if self.violation.kind != ViolationKind.ONE_TO_MANY:
            raise UsageError(
                f"only a one-to-many group can be disambiguated, not a violation of kind {self.violation.kind}"
            )

    @property
    def one(self) -> str:
        return self.violation.terms[0]

    @property
    def many(self) -> tuple[str, ...]:
        return self.violation.terms[1:]

    @cached_property
    def scores(self) -> dict[str, float]:
        return label_scores(self.violation.alignment, self.one, self.many)

    @cached_property
    def held(self) -> list[str]:
        return [iri for iri in self.many if all(direction in self.locked for direction in both_ways(self.one, iri))]

    def best(self, threshold: float) -> list[str]:
        """The terms that a curator accepted, else the one whose label is alone the most alike, else none."""
        if self.held:
            return self.held
        (best, first), (_, second), *_ = self.scores.items()
        return [best] if first > second and first >= threshold else []

    def keeping(self, kept: Collection[str]) -> Plan:
        names = " and ".join(quoted(self.violation.alignment.label(iri)) for iri in self.held or kept)
        dropped = [direction for iri in self.many if iri not in kept for direction in both_ways(self.one, iri)]
        return self.plan(f"Keep only {names}" if names else "Drop all", dropped)

    def weakening(self, *, reverse: bool = False) -> Plan:
        name = quoted(self.violation.alignment.label(self.one))
        title = f"Make each {'broader' if reverse else 'narrower'} than {name}"
        return self.plan(title, [both_ways(self.one, iri)[reverse] for iri in self.many])

    def allowing(self) -> Plan:
        return self.plan("Allow the group", [])

    def to_parent(self) -> Plan | None:
        alignment, many_in_source = self.violation.alignment, self.violation.side == "target"
        ontology = alignment.ontologies.home(self.many[0], int(not many_in_source))
        if self.held or not all(iri in ontology.numbers for iri in self.many):
            return None
        hierarchy = ontology.derived(Hierarchy)
        common = reduce(and_, (hierarchy.ancestors(ontology.numbers[iri]) for iri in self.many))
        number = max(common, key=lambda number: len(hierarchy.ancestors(number)), default=None)
        if number is None or not hierarchy.depth(number):
            return None
        if (parent := ontology.iris[number]) in self.many:
            return self.keeping([parent])
        is_equal = not self._names(self.one).isdisjoint(self._names(parent))
        relation = Relation.EXACT if is_equal else Relation.BROAD
        pair, relation = ((parent, self.one), relation.inverse) if many_in_source else ((self.one, parent), relation)
        title = f"Map to the common parent, {quoted(ontology.label(parent))}{'' if is_equal else ', as narrower'}"
        return replace(self.keeping([]), added=(to_common_parent(alignment, self.one, pair, relation),), title=title)

    def _names(self, iri: str) -> set[str]:
        """The label and the exact synonyms."""
        ontologies = self.violation.alignment.ontologies
        names = (name for term in filter(None, [ontologies.get(iri)]) for name in term.names)
        exact = (text for text, _, field in names if field <= Field.EXACT_SYNONYM)
        return set(map(normalise, (ontologies.label(iri), *exact)))

    def plan(self, title: str, directions: Iterable[Direction]) -> Plan:
        free = frozenset(direction for direction in directions if direction not in self.locked)
        return Plan(self.violation.alignment, free, title=title, reasoner=self.violation.reasoner)
