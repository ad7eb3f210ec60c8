"""A knowledge base with a new ontology and mappings beside it, while things are given up until it is safe.

Every stage works alike: it finds a batch of conflicts, and `mend` gives up one item of each. The conflict is kept as
the reason for that item, and spares `admit` most questions to the reasoner.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cached_property, partial
from hashlib import sha256

from curation.integration.choices import Choice, Choose, answered
from curation.integration.conflicts import is_disjointness, may_be_allowed
from curation.integration.links import Links
from curation.integration.settings import IntegrationSettings
from curation.logic import Reasoner
from curation.model import Alignment, Axiom, Direction
from curation.model.columns import Ints
from curation.model.errors import LimitError
from curation.model.progress import track
from curation.repairs import hitting
from curation.repairs.conflict import Conflict, Find, Item, holding, resolve
from curation.repairs.engine import Search, Unmendable
from curation.repairs.plan import AXIOM_COST, Plan, price
from curation.repairs.put_back import put_back
from curation.violations import KINDS, Violation, ViolationKind

_PROPERTY_AXIOM_COST = 3 * AXIOM_COST
"""Many classes rely on one axiom about a property."""


class Extension:
    def __init__(
        self, alignment: Alignment, locked: frozenset[Direction], settings: IntegrationSettings, choose: Choose | None
    ) -> None:
        self.kb, self.new = alignment.source, alignment.target
        self.locked, self.settings, self._choose = locked, settings, choose
        self.reasoner = Reasoner.of(alignment)
        self.lost: dict[Item, Conflict] = {}
        """What has been given up, each with its witness."""
        self.attached: dict[Axiom, Axiom] = {}
        """Each axiom that was tried in place of a dropped one, with that one. Those that failed are in `lost`."""
        self.allowed: set[tuple[str, ...]] = set()
        """The new subsumptions of the new ontology that have been let through."""
        self.choices: list[Choice] = []
        self.alignment = self._proposed = alignment
        """The mappings as they now are, with the whole of the new ontology."""
        self._answered: set[Item] = set()
        self._spared: set[Item] = set()
        self._mended_exactly = 0

    @property
    def dropped_axioms(self) -> list[Axiom]:
        return [item for item in self.lost if isinstance(item, Axiom) and item not in self.attached]

    @property
    def added_axioms(self) -> list[Axiom]:
        return [axiom for axiom in self.attached if axiom not in self.lost]

    @cached_property
    def links(self) -> Links:
        return Links(self.new)

    def picked(self, kind: type[Item]) -> list[Item]:
        """The directions, or the axioms, that the strategy gave up for a conflict. A caller's picks never come back."""
        lost = self.dropped_axioms if kind is Axiom else (it for it in self.lost if it in self._proposed.directions)
        return [item for item in lost if item not in self._answered]

    def overruled(self) -> list[Choice]:
        """The answered choices that did not stand: what one kept had to go, or what it gave up could come back."""
        answered = [choice for choice in self.choices if choice.answer]
        gone = self.lost.keys() - {item for choice in answered for item in _items(choice.picked)}
        return [
            choice
            for choice in answered
            if not gone.isdisjoint(_kept_by(choice)) or not self.lost.keys() >= set(_items(choice.picked))
        ]

    def is_a(self) -> Ints:
        """Rows of (child, parent) that the new ontology now states."""
        dropped = (number for number in map(self.new.axiom_number, self.dropped_axioms) if number is not None)
        return self.links.edited(dropped, self.added_axioms)

    def ask(self, key: str, violation: Violation, suggested: Plan, others: Callable[[], Iterable[Plan]]) -> Plan:
        """This is `prune()`: put a choice to the caller, and log it."""
        choice = answered(Choice(key, violation, suggested, others), self._choose)
        self.choices.append(choice)
        if choice.answer and choice.answer != suggested:
            self._answered.update(_items(choice.picked))
            self._spared.update(_kept_by(choice))
        return choice.picked

    def rewrite(self, plans: Iterable[tuple[Plan, Conflict]]) -> None:
        """Change the mappings for good, before anything else has been given up."""
        listed = list(plans)
        gone = {direction: conflict for plan, conflict in listed for direction in sorted(plan.directions)}
        added = tuple(dict.fromkeys(mapping for plan, _ in listed for mapping in plan.added))
        if gone or added:
            self._proposed = self.alignment = Plan(self._proposed, frozenset(gone), added=added).apply()
            new = [direction for mapping in added for direction in mapping.directions]
            self.reasoner = self.reasoner.changed(add=new, remove=gone)
            self.lost = {item: why for item, why in (self.lost | gone).items() if item not in self._proposed.directions}

    def settle(self, find: Find) -> None:
        resolve(find, self.mend)

    def admit(self, items: Iterable[Item], find: Find) -> None:
        """Bring in as many of `items` as cause no conflict, the dearest first; those left out stay in `lost`."""
        pool = dict.fromkeys(sorted(items, key=lambda item: (-self._cost(item), str(item))))
        others: Sequence[Conflict] = ()

        def against_pool(out: dict[Item, Conflict]) -> list[Conflict]:
            nonlocal others
            before = self.reasoner
            self._edit(out, [item for item in pool if item not in out])
            others = find() if others or self.reasoner is not before else ()
            return [conflict for conflict in others if self._counts_against(conflict, pool)]

        while pool:
            absent = self.lost.keys() - pool.keys()
            reasons = (self.lost[item] for item in pool if item in self.lost)
            known = [conflict for conflict in reasons if absent.isdisjoint(conflict.items)]
            put_back(([item] for item in pool), known, against_pool)
            if not others:
                return
            self.mend(others)
            self.settle(find)
            pool, others = {item: None for item in pool if item in self.lost and item not in self._answered}, ()

    def _counts_against(self, conflict: Conflict, pool: Collection[Item]) -> bool:
        """A loop changes no meaning, so it is no reason to keep out an axiom while a mapping could give way."""
        tried = [item for item in conflict.items if item in pool]
        if conflict.kind == ViolationKind.CYCLE and conflict.directions - self.locked:
            return any(isinstance(item, Direction) or item in self.attached for item in tried)
        return bool(tried)

    def mend(self, conflicts: Sequence[Conflict]) -> None:
        """Give up something of each conflict: the cheapest set overall, unless a choice is answered otherwise."""
        if self.settings.exact and self._mend_exactly(conflicts):
            return
        options = [self._options(conflict, conflict.items) for conflict in conflicts]
        cheapest = self._mending_clashes(conflicts)
        hints = [None if conflict.suggested in self._spared else conflict.suggested for conflict in conflicts]
        unsettled = (items for items, hint in zip(options, hints, strict=True) if not hint)
        cheapest |= hitting.cheapest((frozenset(it) for it in unsettled if cheapest.isdisjoint(it)), self._cost).items
        gone: dict[Item, Conflict] = {}
        for conflict, items, hint in zip(track(conflicts, "Picking plans"), options, hints, strict=True):
            if any(item in gone for item in conflict.items):
                continue
            item = hint or next(item for item in items if item in cheapest)
            if conflict.kind not in KINDS:
                gone[item] = conflict
                continue
            violation = self._violation(conflict)
            others = partial(self._single_edits, violation, conflict)
            gone |= self._decide(conflict, violation, self._plan(violation, [item]), others)
        self._edit(gone)

    def _mending_clashes(self, conflicts: Sequence[Conflict]) -> frozenset[Item]:
        """A clash has a route through each mapped ancestor, so one route does not show which cut would end it."""
        clashes = [conflict for conflict in conflicts if conflict.kind == ViolationKind.UNSATISFIABLE]
        if not clashes:
            return frozenset()
        return self._search(clashes).settle()

    def _mend_exactly(self, conflicts: Sequence[Conflict]) -> bool:
        """Deal with each violation in turn, by one of all its minimal plans. False if the reasoner sees none."""
        settings, before = self.settings, len(self.choices)
        if self._mended_exactly + len(conflicts) > settings.exact_violations:
            raise _past_budget(f"more than {settings.exact_violations:,} violations to mend", "exact_violations")
        for conflict in track(conflicts, "Listing plans"):
            if conflict.kind not in (
                ViolationKind.UNSATISFIABLE,
                ViolationKind.NEW_SUBSUMPTION,
            ) or not self.reasoner.entails(*conflict.terms):
                continue
            violation = self._violation(conflict)
            try:
                search = self._search([conflict])
                found, complete = search.alternatives(settings.exact_plans)
            except Unmendable:
                self.allowed.add(conflict.terms)
                continue
            if not complete:
                raise _past_budget(f"more plans than it can list for this: {violation.summary}", "exact_plans")
            # Of equally cheap plans, the one that cuts lowest changes the fewest classes.
            found.sort(
                key=lambda items: (sum(sorted(map(self._cost, items))), [i not in items for i in conflict.items])
            )
            plans = [self._plan(violation, items) for items in found] + [_allowing(violation)] * may_be_allowed(
                conflict
            )
            self._edit(self._decide(conflict, violation, plans[0], plans.copy))
            self._mended_exactly += 1
        return len(self.choices) > before

    def _search(self, alike: Sequence[Conflict]) -> Search[Item]:
        return Search(self.reasoner.local(), partial(holding, alike), partial(self._options, alike[0]), self._cost)

    def _decide(
        self, conflict: Conflict, violation: Violation, suggested: Plan, others: Callable[[], Iterable[Plan]]
    ) -> dict[Item, Conflict]:
        route = sha256(ascii(sorted(map(str, conflict.items))).encode()).hexdigest()[:12]
        plan = self.ask(f"{violation.key} {route}", violation, suggested, others)
        if not (items := _items(plan)):
            self.allowed.add(conflict.terms)
        return dict.fromkeys(items, conflict)

    def _options(self, conflict: Conflict, items: Sequence[Item]) -> list[Item]:
        """What may go, of `items`. What a caller chose to keep, or accepted, goes only when nothing else would do."""
        if not self._spared.isdisjoint(items):
            rest = [item for item in items if item not in self._spared and item not in self.locked]
            if found := self._options(conflict, rest):
                return found
        free: list[Item] = [item for item in items if isinstance(item, Direction) and item not in self.locked]
        axioms: list[Item] = [item for item in items if isinstance(item, Axiom)]
        if may_be_allowed(conflict):
            return free
        if conflict.kind == ViolationKind.CYCLE:
            return free or axioms or list(items)
        if conflict.kind == ViolationKind.UNSATISFIABLE:
            return free + list(filter(is_disjointness, axioms)) or axioms or list(items)
        return axioms or free or list(items)

    def _cost(self, item: Item) -> float:
        if isinstance(item, Direction):
            return price(self._proposed.directions[item])
        if is_disjointness(item):
            return self.settings.disjointness_cost * max(1, len(item.tree) - 2)
        return _PROPERTY_AXIOM_COST if "Propert" in item.kind else AXIOM_COST * max(1, len(item.iris) / 2)

    def _violation(self, conflict: Conflict) -> Violation:
        return Violation(conflict.kind, self.alignment, self.reasoner, conflict.terms, conflict.side, conflict.count)

    def _edit(self, gone: dict[Item, Conflict], back: Collection[Item] = ()) -> None:
        self.reasoner = self.reasoner.changed(add=back, remove=gone)
        self.lost |= gone
        for item in back:
            self.lost.pop(item, None)
        if any(isinstance(item, Direction) for item in (*gone, *back)):
            self.alignment = self._proposed.without({item for item in self.lost if isinstance(item, Direction)})

    def _plan(self, violation: Violation, items: Collection[Item]) -> Plan:
        stated = violation.alignment.directions
        directions = frozenset(item for item in items if isinstance(item, Direction))
        axioms = tuple(item for item in items if isinstance(item, Axiom))
        cost = sum(sorted([*(price(stated[direction]) for direction in directions), *map(self._cost, axioms)]))
        return Plan(violation.alignment, directions, axioms, reasoner=violation.reasoner, _cost=round(cost, 9))

    def _single_edits(self, violation: Violation, conflict: Conflict) -> Iterator[Plan]:
        """Each way to cut this one route to the violation. If there is another route, it is the next choice."""
        for item in conflict.items:
            if item not in self.locked and not (may_be_allowed(conflict) and isinstance(item, Axiom)):
                yield self._plan(violation, [item])
        for item in conflict.items:
            whole = violation.alignment.directions[item].directions if isinstance(item, Direction) else ()
            if whole and self.locked.isdisjoint(whole):
                yield self._plan(violation, whole)
        if may_be_allowed(conflict):
            yield _allowing(violation)


def _items(plan: Plan) -> list[Item]:
    return [*sorted(plan.directions), *plan.dropped_axioms]


def _kept_by(choice: Choice) -> set[Item]:
    """What an answer says is to stay: of a group all that it leaves, and else what the suggestion would have taken."""
    is_group = choice.violation.kind == ViolationKind.ONE_TO_MANY
    return set(choice.violation.directions if is_group else _items(choice.suggested)) - set(_items(choice.picked))


def _allowing(violation: Violation) -> Plan:
    return Plan(violation.alignment, title="Allow it", reasoner=violation.reasoner)


def _past_budget(what: str, setting: str) -> LimitError:
    return LimitError(
        f"The exact variant is for small problems, and found {what}. "
        f"Use the default, approximate one, which is as safe, or raise IntegrationSettings({setting}=...)."
    )
