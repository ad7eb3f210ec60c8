"""Giving up something of each conflict, and putting back what need not have gone. Every stage works by these."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import partial
from hashlib import sha256

from curation.integration.choices import Choice, items_of
from curation.integration.conflicts import is_disjointness, may_be_allowed
from curation.integration.extension import Extension
from curation.model import Axiom, Direction
from curation.model.errors import LimitError
from curation.model.progress import track
from curation.repairs import hitting
from curation.repairs.conflict import Conflict, Find, Item, holding, resolve
from curation.repairs.engine import Search, Unmendable
from curation.repairs.plan import Plan
from curation.repairs.put_back import put_back
from curation.violations import KINDS, Violation, ViolationKind

_FAVOUR = 2
"""What a group's plan or a choice keeps counts so many times: more than any one rival, and less than several."""


def settle(extension: Extension, find: Find) -> None:
    resolve(find, partial(mend, extension))


def admit(extension: Extension, items: Iterable[Item], find: Find) -> None:
    """Bring in as many of `items` as cause no conflict, the dearest first. Nothing that a choice gave up comes back."""
    ranked = sorted(items, key=lambda item: (not extension.is_protected(item), -extension.cost(item), str(item)))
    pool, lost = {item: None for item in ranked if item not in extension.barred}, extension.lost
    found: Sequence[Conflict] = ()

    def against_pool(out: dict[Item, Conflict]) -> list[Conflict]:
        nonlocal found
        back = [item for item in pool if item not in out and not extension.reasoner.holds(item)]
        extension.edit(out, back)
        found = find() if found or back else ()
        return [conflict for conflict in found if _counts_against(extension, conflict, pool)]

    while pool:
        absent = lost.keys() - pool.keys()
        known = [lost[item] for item in pool if item in lost and absent.isdisjoint(lost[item].items)]
        put_back(([item] for item in pool), known, against_pool)
        if not found:
            return
        mend(extension, found)
        settle(extension, find)
        pool, found = {item: None for item in pool if item in lost and item not in extension.barred}, ()


def _counts_against(extension: Extension, conflict: Conflict, pool: Collection[Item]) -> bool:
    """A loop, or a far-fetched subsumption, is no reason to keep out an axiom while a mapping could give way."""
    tried = [item for item in conflict.items if item in pool]
    is_mild = conflict.kind == ViolationKind.CYCLE or may_be_allowed(conflict)
    if is_mild and not all(map(extension.is_protected, conflict.directions)):
        return any(isinstance(item, Direction) or item in extension.attached for item in tried)
    return bool(tried)


def mend(extension: Extension, conflicts: Sequence[Conflict]) -> None:
    """Give up something of each conflict: the cheapest set overall, unless a choice is answered otherwise."""
    if extension.settings.exact and _mend_exactly(extension, conflicts):
        return
    cheapest = _cheapest(extension, conflicts)
    gone: dict[Item, Conflict] = {}
    for conflict in track(conflicts, "Picking plans"):
        # One whose mapping has just been weakened the other way waits a round, or its plans would not tell the truth.
        if any(item in gone for item in conflict.items) or any(way[::-1] in gone for way in conflict.directions):
            continue
        # An answer in this round may have changed what is free to go.
        if not (options := _options(extension, conflict, conflict.items)):
            continue
        favoured = [item for item in options if item == conflict.suggested] + [it for it in options if it in cheapest]
        edit = favoured[:1] or [min(options, key=extension.cost)]
        if not favoured and may_be_allowed(conflict):
            edit = []  # The cheapest cut is one that a choice keeps, so this is what that choice means.
        if conflict.kind in KINDS:
            violation = extension.violation(conflict)
            others = partial(single_edits, extension, violation, conflict, key := _key(extension, conflict))
            plan = extension.ask(Choice(key, violation, extension.plan(violation, edit), conflict, others))
            edit = sorted(items_of(plan), key=str)
        gone |= dict.fromkeys(edit, conflict)
        if not edit:
            extension.allowed.add(conflict.terms)
    extension.edit(gone)


def _cheapest(extension: Extension, conflicts: Sequence[Conflict]) -> frozenset[Item]:
    def cost(item: Item) -> float:
        return extension.cost(item) * (_FAVOUR if item in extension.advised or extension.is_kept(item) else 1)

    def cuts(conflict: Conflict) -> frozenset[Item]:
        kept = filter(extension.is_kept, conflict.directions if may_be_allowed(conflict) else ())
        return frozenset((*_options(extension, conflict, conflict.items), *kept))

    # A clash has a route through each mapped ancestor, so one route does not show which cut would end it.
    clashes = [conflict for conflict in conflicts if conflict.kind == ViolationKind.UNSATISFIABLE]
    found = _search(extension, clashes).settle() if clashes else frozenset()
    rest = (items for one in conflicts if one.suggested not in (items := cuts(one)) and found.isdisjoint(items))
    return found | hitting.cheapest(rest, cost).items


def single_edits(extension: Extension, violation: Violation, conflict: Conflict, key: str) -> Iterator[Plan]:
    """Each way to cut this one route that goes against no other decision. Another route would be the next choice."""
    stated = violation.alignment.directions
    items = [item for item in conflict.items if isinstance(item, Direction) or not may_be_allowed(conflict)]
    wholes = [stated[item].directions for item in items if isinstance(item, Direction) and item in stated]
    for edit in (*([item] for item in items if extension.knows(item)), *wholes):
        if not any(extension.is_protected(item, but_for=key) for item in edit):
            yield extension.plan(violation, edit)
    if may_be_allowed(conflict):
        yield extension.plan(violation, ())


def _mend_exactly(extension: Extension, conflicts: Sequence[Conflict]) -> bool:
    """Deal with each violation in turn, by one of all its minimal plans. False if the reasoner sees none."""
    settings, mended = extension.settings, False
    earlier = sum(choice.violation.kind != ViolationKind.ONE_TO_MANY for choice in extension.choices.values())
    if earlier + len(conflicts) > settings.exact_violations:
        raise _past_budget(f"more than {settings.exact_violations:,} violations to mend", "exact_violations")
    for earlier_conflict in track(conflicts, "Listing plans"):
        is_entailed = earlier_conflict.kind in (ViolationKind.UNSATISFIABLE, ViolationKind.NEW_SUBSUMPTION)
        if not (conflict := is_entailed and earlier_conflict.justified(extension.reasoner)):
            continue
        violation, route = extension.violation(conflict), conflict.items
        try:
            found, complete = _search(extension, [conflict]).alternatives(settings.exact_plans)
        except Unmendable:
            extension.allowed.add(conflict.terms)
            continue
        if not complete:
            raise _past_budget(f"more plans than it can list for this: {violation.summary}", "exact_plans")
        plans = [extension.plan(violation, items) for items in found]
        # Of equally cheap plans, the one that cuts lowest changes the fewest classes.
        plans.sort(key=lambda plan: (plan.cost, [item not in items_of(plan) for item in route]))
        plans += [extension.plan(violation, ())] * may_be_allowed(conflict)
        plan = extension.ask(Choice(_key(extension, conflict), violation, plans[0], conflict, plans.copy))
        extension.edit(dict.fromkeys(sorted(items_of(plan), key=str), conflict))
        mended = True
    return mended


def _search(extension: Extension, alike: Sequence[Conflict]) -> Search[Item]:
    removable = partial(_options, extension, alike[0])
    return Search(extension.reasoner, partial(holding, alike), removable, extension.cost)


def _options(extension: Extension, conflict: Conflict, items: Sequence[Item]) -> list[Item]:
    """What may go, of `items`. What a choice keeps goes only if the knowledge base needs that; what is locked, last."""
    free = [item for item in items if not extension.is_protected(item)]
    if may_be_allowed(conflict):
        free = [item for item in free if isinstance(item, Direction)]
    elif not free:
        free = [item for item in items if item not in extension.locked] or list(items)
    free = [item for item in free if item not in extension.spared] or free
    directions: list[Item] = [item for item in free if isinstance(item, Direction)]
    axioms: list[Item] = [item for item in free if isinstance(item, Axiom)]
    if conflict.kind == ViolationKind.UNSATISFIABLE:
        return directions + list(filter(is_disjointness, axioms)) or axioms
    return directions or axioms if conflict.kind == ViolationKind.CYCLE else axioms or directions


def _key(extension: Extension, conflict: Conflict) -> str:
    """A question that comes up again, though it has been answered, is a new one."""
    route = sha256(ascii(sorted(map(str, conflict.items))).encode()).hexdigest()[:12]
    key = " ".join((conflict.kind, *conflict.terms, route))
    while key in extension.constraints:
        key += "+"
    return key


def _past_budget(what: str, setting: str) -> LimitError:
    return LimitError(
        f"The exact variant is for small problems, and found {what}. "
        f"Use the default, approximate one, which is as safe, or raise IntegrationSettings({setting}=...)."
    )
