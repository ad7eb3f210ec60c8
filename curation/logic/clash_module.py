"""The rules read backwards: which atoms could be unsatisfiable at all, and which surely are once some others are."""

from collections import defaultdict

from pyroaring import BitMap

from curation.logic.concepts import AND, BOTTOM, SOME, TOP
from curation.logic.theory import LOGIC, Theory
from curation.model.garbage import collector_paused

_MAYBE = 2**32 - 1
"""In place of a tag, for a step that needs more than its one premise."""


class ClashModule:
    def __init__(self, theory: Theory) -> None:
        self._theory = theory
        self._atoms = BitMap()
        self._below: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        self._patterns_seen = -1
        self._rules_seen = 0

    def atoms(self) -> BitMap:
        """Those from which some path of rules leads to a clash, under any mappings that the theory has met."""
        theory = self._theory
        if self._patterns_seen != len(theory.patterns.known):
            with collector_paused():
                self._start()
        else:
            for sub, sup, tag in theory.added_rules[self._rules_seen :]:
                self._below[sup].append((sub, tag))
                if sup in self._atoms:
                    self._reach([sub])
        self._patterns_seen, self._rules_seen = len(theory.patterns.known), len(theory.added_rules)
        return self._atoms

    def spread(self, impossible: set[int], more: BitMap, active: BitMap) -> None:
        """Add `more` to `impossible`, with all that is stated to be one of them, or to have a link to one."""
        self.atoms()
        stack = [atom for atom in more if atom not in impossible]
        impossible.update(stack)
        while stack:
            for sub, tag in self._below.get(stack.pop(), ()):
                if sub not in impossible and tag in active:
                    impossible.add(sub)
                    stack.append(sub)

    def _start(self) -> None:
        theory, concepts = self._theory, self._theory.concepts
        self._atoms, self._below = BitMap(), defaultdict(list)
        for sub, rules in theory.told.items():
            for sup, tag in rules:
                self._below[sup].append((sub, tag))
        for atom, shape in enumerate(concepts.shapes):
            if not isinstance(shape, str):
                for member in shape[2:] if shape[0] == SOME else shape[1:]:
                    if isinstance(member, int):
                        self._below[member].append((atom, LOGIC if shape[0] in (SOME, AND) else _MAYBE))
        for (one, _), both in theory.patterns.pairs.items():
            self._below[both].append((one, _MAYBE))
        self._reach([BOTTOM, *concepts.unusual])
        if any(rules.disjoint_roles for rules in theory.role_rules.values()):
            self._reach(list(concepts.with_shape[SOME]))

    def _reach(self, stack: list[int]) -> None:
        concepts, patterns = self._theory.concepts, self._theory.patterns
        links_reached = False
        while stack:
            atom = stack.pop()
            if atom in self._atoms:
                continue
            self._atoms.add(atom)
            stack += [sub for sub, _ in self._below.get(atom, ())]
            if atom == TOP:
                stack += range(len(concepts.shapes))
            elif concepts.shapes[atom][0] == SOME and atom in patterns.known and not links_reached:
                # Through property mappings and chains, any link might be recognised as this one.
                links_reached = True
                stack += concepts.with_shape[SOME]
