"""Decided choices: imposed before the work begins, and held against the finished merge.

To give something up is always safe, so only what a choice keeps can fail. Such a choice is opened again.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from curation.integration.choices import Choice, Constraint, concerned, items_of
from curation.integration.conflicts import reason
from curation.integration.extension import Extension
from curation.integration.groups import group_plans, suggestion
from curation.integration.mending import single_edits
from curation.model import Axiom
from curation.model.wording import quoted
from curation.repairs.conflict import Item
from curation.repairs.plan import Plan
from curation.repairs.ranking import Advice
from curation.violations import Violation, ViolationKind


def impose(extension: Extension, constraints: Iterable[Constraint]) -> None:
    allowances: list[Constraint] = []
    for one in constraints:
        (allowances.append if one.allows else extension.impose)(one)
    imposed, given = extension.constraints.values(), extension.reasoner
    gone = {item: one.conflict for one in imposed for item in sorted(one.out, key=str) if extension.knows(item)}
    extension.edit(gone, added=(mapping for one in imposed for mapping in one.added))
    for one in allowances:
        if not (conflict := one.conflict).items or not all(map(extension.has, conflict.items)):
            conflict = conflict.justified(extension.reasoner) or conflict.justified(given) or conflict
        extension.impose(replace(one, conflict=conflict))


def final_choices(extension: Extension) -> tuple[list[Choice], list[str]]:
    """The choices, each with a `picked` that is true of the merge; and a note for each answer that did not stand."""
    advice = Advice(extension.proposed, extension.locked, threshold=extension.settings.label_threshold)
    earlier = (one for key, one in extension.constraints.items() if key not in extension.choices)
    choices, notes = [], []
    for choice in (*(_as_choice(extension, one, advice) for one in earlier), *extension.choices.values()):
        asked = extension.constraints.get(choice.key) or Constraint.of(choice, choice.picked)
        missing = [item for item in sorted(asked.kept, key=str) if not extension.has(item)]
        if asked.allows:
            holds = extension.reasoner.entails(*asked.conflict.terms)
        else:
            holds = not missing and not any(map(extension.has, asked.out))
        if holds:
            choices.append(choice)
            continue
        why = _why_not(extension, choice.answer, missing) if choice.answer else ""
        notes += [f"A choice did not stand. {choice.violation.summary} {why}"] * bool(why)
        # An automatic step was needless if all that it gave up came back, or what it allowed no longer follows.
        if (missing and (why or not asked.allows)) or not all(map(extension.has, items_of(choice.picked))):
            choices.append(replace(_restated(extension, asked, advice), reopened=why))
    return choices, notes


def _restated(extension: Extension, asked: Constraint, advice: Advice) -> Choice:
    """An open choice that suggests what has become of the things that `asked` concerns."""
    added = {way for mapping in asked.added for way in mapping.directions}
    items = asked.out.union(asked.kept, concerned(asked.conflict, asked.kept))
    out = frozenset(item for item in items - added if not extension.has(item))
    left = (mapping.without([way for way in added if not extension.has(way)]) for mapping in asked.added)
    choice = _as_choice(extension, replace(asked, out=out, added=tuple(filter(None, left))), advice)
    return replace(choice, suggested=choice.picked, answer=None)


def _as_choice(extension: Extension, constraint: Constraint, advice: Advice) -> Choice:
    """The question as it would be with all else as in the merge."""
    conflict, key = constraint.conflict, constraint.key
    out = [item for item in constraint.out if extension.knows(item)]
    reasoner = extension.reasoner.changed(add=sorted({*out, *filter(extension.knows, conflict.items)}, key=str))
    violation = Violation(conflict.kind, extension.proposed, reasoner, conflict.terms, conflict.side, conflict.count)
    plan = replace(extension.plan(violation, out or constraint.out), added=constraint.added)
    if conflict.kind == ViolationKind.ONE_TO_MANY:
        others = partial(group_plans, extension, violation, advice)
        choice = Choice(key, violation, suggestion(extension, violation, advice), conflict, others)
        return replace(choice, answer=_named(plan, choice))

    def edits() -> Iterable[Plan]:
        routed = conflict if conflict.items else conflict.justified(reasoner) or conflict
        return single_edits(extension, violation, routed, key)

    spared = list(filter(extension.has, constraint.spared))
    return Choice(key, violation, extension.plan(violation, spared) if spared else plan, conflict, edits, plan)


def _named(plan: Plan, choice: Choice) -> Plan:
    """A group's plan goes by its title, if it is one of the usual ones."""
    if choice.violation.kind != ViolationKind.ONE_TO_MANY:
        return plan
    stated = plan.alignment.directions.keys()
    same = (one for one in choice._others() if stated & one.directions == stated & plan.directions)
    return next((one for one in same if one.added == plan.added), replace(plan, title=""))


def _why_not(extension: Extension, plan: Plan, missing: list[Item]) -> str:
    chosen = f"This was chosen: {plan.summary}"
    if not missing:
        return f"{chosen} But the mappings no longer say so."
    item, label = missing[0], extension.proposed.label
    said = item.sentence(label) if isinstance(item, Axiom) else " is a kind of ".join(map(quoted, map(label, item)))
    why = reason(extension.lost[item], label) if item in extension.lost else "It is no longer stated."
    return f"{chosen} But the merge cannot keep that {said}. {why}"
