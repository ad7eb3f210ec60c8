"""Ways to settle a one-to-many group, and policies that pick one."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from operator import and_

from curation.logic import Hierarchy, Reasoner
from curation.model import Alignment, Direction, Evidence, Mapping
from curation.model.errors import UsageError
from curation.model.wording import quoted
from curation.repairs.plan import Plan, Plans
from curation.text.isub import isub
from curation.violations import Violation, ViolationKind, multiplicity

POLICIES = ("best", "weaken", "weaken_reversed", "parent", "drop", "allow")
THRESHOLD = 0.7
"""The least ISub, on its scale from -1 to 1, at which "best" keeps a mapping."""

Policy = str | Callable[[Plans], Plan | None]
"""One of `POLICIES`, or a function that picks one of a group's plans; its None allows the group."""

_KEEP_ONE_PLANS = 10
_CLEAR_LEAD = 0.1
"""By less, "left atrium" is nearer to "atrium" than "right atrium" is: that is no reason to suggest it."""


def check_policy(policy: Policy) -> None:
    if not callable(policy) and policy not in POLICIES:
        raise UsageError(f"{policy!r} is no policy for one-to-many groups; use a function or {', '.join(POLICIES)}")


def plans_for(violation: Violation, *, locked: Collection[Direction] = (), threshold: float = THRESHOLD) -> list[Plan]:
    """Keep one, weaken all, map to the common parent, or drop all; with a clear best, keeping it comes first.

    No plan touches a `locked` direction, so with two locked equivalences each plan leaves a smaller group.
    """
    group = _Group(violation, locked)
    keep_one = [group.keeping([iri]) for iri in group.held or group.ranked[:_KEEP_ONE_PLANS]]
    leading = keep_one[:1] if group.best(threshold) and group.has_clear_lead else []
    plans = [
        *leading,
        group.weakening(),
        *keep_one,
        group.to_parent(),
        group.weakening(reverse=True),
        group.keeping([]),
    ]
    return list(dict.fromkeys(plan for plan in plans if plan and plan.directions))


def plan_by(
    policy: Policy, violation: Violation, *, locked: Collection[Direction] = (), threshold: float = THRESHOLD
) -> Plan:
    """What `policy` does with the group. Allowing it is a plan with no edits."""
    check_policy(policy)
    group = _Group(violation, locked)
    if callable(policy):
        picked = policy(Plans(violation, plans_for(violation, locked=locked, threshold=threshold)))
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
    return bool(group.best(THRESHOLD)) and group.has_clear_lead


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
        groups = (group for group in multiplicity.find(alignment, Reasoner.of(alignment)) if group.side == side)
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
        label = self.violation.alignment.label
        return {iri: isub(label(self.one), label(iri)) for iri in self.many}

    @cached_property
    def ranked(self) -> list[str]:
        return sorted(self.many, key=lambda iri: -self.scores[iri])

    @cached_property
    def held(self) -> list[str]:
        return [iri for iri in self.many if all(direction in self.locked for direction in self._both(iri))]

    @property
    def has_clear_lead(self) -> bool:
        first, second = (self.scores[iri] for iri in self.ranked[:2])
        return bool(self.held) or first == 1 or first - second >= _CLEAR_LEAD

    def best(self, threshold: float) -> list[str]:
        """The terms that a curator accepted, else the one whose label is alone the most alike, else none."""
        if self.held:
            return self.held
        first, second = (self.scores[iri] for iri in self.ranked[:2])
        return self.ranked[:1] if first > second and first >= threshold else []

    def keeping(self, kept: Collection[str]) -> Plan:
        names = " and ".join(quoted(self.violation.alignment.label(iri)) for iri in self.held or kept)
        dropped = [direction for iri in self.many if iri not in kept for direction in self._both(iri)]
        return self._plan(f"Keep only {names}" if names else "Drop all", dropped)

    def weakening(self, *, reverse: bool = False) -> Plan:
        name = quoted(self.violation.alignment.label(self.one))
        title = f"Make each {'broader' if reverse else 'narrower'} than {name}"
        return self._plan(title, [self._both(iri)[reverse] for iri in self.many])

    def allowing(self) -> Plan:
        return self._plan("Allow the group", [])

    def to_parent(self) -> Plan | None:
        alignment, many_in_source = self.violation.alignment, self.violation.side == "target"
        ontology = alignment.ontologies.home(self.many[0], int(not many_in_source))
        if self.held or not all(iri in ontology for iri in self.many):
            return None
        hierarchy = ontology.derived(Hierarchy)
        common = reduce(and_, (hierarchy.ancestors(ontology.numbers[iri]) for iri in self.many))
        if not common:
            return None
        parent = ontology.iris[max(common, key=lambda number: len(hierarchy.ancestors(number)))]
        if parent in self.many:
            return self.keeping([parent])
        confidence = min((m.confidence for m in self.violation.mappings if m.confidence is not None), default=None)
        reason = Evidence("disambiguation", "common parent of a one-to-many group", justification="LogicalReasoning")
        pair = (parent, self.one) if many_in_source else (self.one, parent)
        added = Mapping(*pair, confidence=confidence, evidence=(reason,))
        return replace(
            self.keeping([]), added=(added,), title=f"Map to the common parent, {quoted(ontology.label(parent))}"
        )

    def _both(self, iri: str) -> tuple[Direction, Direction]:
        return Direction(self.one, iri), Direction(iri, self.one)

    def _plan(self, title: str, directions: Iterable[Direction]) -> Plan:
        free = frozenset(direction for direction in directions if direction not in self.locked)
        return Plan(self.violation.alignment, free, title=title, reasoner=self.violation.reasoner)
