"""A knowledge base with a new ontology and mappings beside it, while things are given up until it is safe."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import cached_property
from math import log

from curation.integration.choices import Choice, Choose, Constraint
from curation.integration.conflicts import is_disjointness
from curation.integration.links import Links
from curation.integration.settings import IntegrationSettings
from curation.logic import Reasoner
from curation.model import Alignment, Axiom, Direction, Mapping
from curation.model.columns import Ints
from curation.model.errors import UsageError
from curation.repairs.conflict import Conflict, Item
from curation.repairs.plan import AXIOM_COST, Plan, price
from curation.repairs.ranking import harm
from curation.violations import Violation

_PROPERTY_AXIOM_COST = 3 * AXIOM_COST
"""Many classes rely on one axiom about a property."""
_TIE_BREAK = 1e-6


class Extension:
    def __init__(
        self, alignment: Alignment, locked: frozenset[Direction], settings: IntegrationSettings, choose: Choose | None
    ) -> None:
        self.kb, self.new = alignment.source, alignment.target
        self.locked, self.settings, self._choose = locked, settings, choose
        self.reasoner = Reasoner.of(alignment)
        self.proposed = alignment
        """The mappings that were given or added, with nothing given up."""
        self.alignment = alignment
        """The mappings as they now are, with the whole of the new ontology."""
        self.lost: dict[Item, Conflict] = {}
        """What has been given up, each with the reason."""
        self.attached: dict[Axiom, Axiom] = {}
        """Each axiom that was tried in place of a dropped one, with that one. Those that failed are in `lost`."""
        self.allowed: set[tuple[str, ...]] = set()
        """The new subsumptions of the new ontology that have been let through."""
        self.advised: set[Direction] = set()
        """What is left of the one-to-many groups."""
        self.choices: dict[str, Choice] = {}
        """Those that came up in this run, as they were put."""
        self.constraints: dict[str, Constraint] = {}
        self.barred: set[Item] = set()
        self.spared: set[Item] = set()
        self._keepers: dict[Item, set[str]] = {}

    @property
    def dropped_axioms(self) -> list[Axiom]:
        return [item for item in self.lost if isinstance(item, Axiom) and item not in self.attached]

    @property
    def added_axioms(self) -> list[Axiom]:
        return [axiom for axiom in self.attached if axiom not in self.lost]

    @cached_property
    def links(self) -> Links:
        return Links(self.new)

    def is_a(self) -> Ints:
        """Rows of (child, parent) that the new ontology now states."""
        dropped = (number for number in map(self.new.axiom_number, self.dropped_axioms) if number is not None)
        return self.links.edited(dropped, self.added_axioms)

    def knows(self, item: Item) -> bool:
        """Whether it was ever in."""
        if isinstance(item, Direction):
            return item in self.proposed.directions
        return item in self.attached or self.new.axiom_number(item) is not None

    def has(self, item: Item) -> bool:
        return item not in self.lost and self.knows(item)

    def is_kept(self, item: Item, but_for: str = "") -> bool:
        """Whether a decided choice keeps it, other than the one with that key."""
        return any(key != but_for for key in self._keepers.get(item, ()))

    def is_protected(self, item: Item, but_for: str = "") -> bool:
        return item in self.locked or self.is_kept(item, but_for)

    def impose(self, constraint: Constraint) -> None:
        """Have all later steps respect it. Its own edits are still to be made."""
        self.constraints[constraint.key] = constraint
        self.barred |= constraint.out
        self.spared |= constraint.spared
        for item in constraint.kept:
            self._keepers.setdefault(item, set()).add(constraint.key)
        if constraint.allows:
            self.allowed.add(constraint.conflict.terms)

    def ask(self, choice: Choice) -> Plan:
        """This is `prune()`: put a choice to the caller, and log it."""
        if (answer := self._choose(choice) if self._choose else None) is not None:
            if not isinstance(answer, Plan) or answer not in choice.plans:
                raise UsageError(f"choose must return one of choice.plans, or None for the first, not {answer!r}")
            choice = replace(choice, answer=choice.plans[choice.plans.index(answer)])
            self.impose(Constraint.of(choice, choice.picked))
        self.choices[choice.key] = choice
        return choice.picked

    def edit(self, gone: dict[Item, Conflict], back: Collection[Item] = (), added: Iterable[Mapping] = ()) -> None:
        stated = self.proposed.directions
        added = [mapping for mapping in dict.fromkeys(added) if self.barred.isdisjoint(mapping.directions)]
        if new := [mapping for mapping in added if not all(way in stated for way in mapping.directions)]:
            self.proposed = self.proposed.with_mappings((*self.proposed, *new))
        back = [*back, *(way for mapping in added for way in mapping.directions)]
        self.reasoner = self.reasoner.changed(add=back, remove=gone)
        self.lost |= gone
        for item in back:
            self.lost.pop(item, None)
        if any(isinstance(item, Direction) for item in (*gone, *back)):
            self.alignment = self.proposed.without({item for item in self.lost if isinstance(item, Direction)})

    def cost(self, item: Item) -> float:
        if isinstance(item, Direction):
            return price(self.proposed.directions[item]) * (1 + _TIE_BREAK * log(harm(self.proposed, [item])))
        if is_disjointness(item):
            return self.settings.disjointness_cost * max(1, len(item.tree) - 2)
        return _PROPERTY_AXIOM_COST if "Propert" in item.kind else AXIOM_COST * max(1, len(item.iris) / 2)

    def violation(self, conflict: Conflict) -> Violation:
        return Violation(conflict.kind, self.alignment, self.reasoner, conflict.terms, conflict.side, conflict.count)

    def plan(self, violation: Violation, items: Collection[Item]) -> Plan:
        """With no items, it allows the violation."""
        stated = violation.alignment.directions
        directions = frozenset(item for item in items if isinstance(item, Direction))
        axioms = tuple(item for item in items if isinstance(item, Axiom))
        costs = [*(price(stated[way]) for way in directions if way in stated), *map(self.cost, axioms)]
        title, cost = "" if items else "Allow it", round(sum(sorted(costs)), 9)
        return Plan(violation.alignment, directions, axioms, title=title, reasoner=violation.reasoner, _cost=cost)
