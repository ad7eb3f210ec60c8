"""The part of a theory that could be unsatisfiable at all, so that checking coherence can skip the rest."""

from collections import defaultdict

from pyroaring import BitMap

from curation.logic.concepts import BOTTOM, SOME, TOP
from curation.logic.theory import Theory
from curation.model.garbage import collector_paused


class ClashModule:
    """The atoms from which some path of rules leads to a clash, under any mappings that the theory has met."""

    def __init__(self, theory: Theory) -> None:
        self._theory = theory
        self._atoms = BitMap()
        self._below: defaultdict[int, list[int]] = defaultdict(list)
        self._patterns_seen = -1
        self._rules_seen = 0

    def atoms(self) -> BitMap:
        theory = self._theory
        if self._patterns_seen != len(theory.patterns.known):
            with collector_paused():
                self._start()
        for sub, sup in theory.added_rules[self._rules_seen :]:
            if sup in self._atoms:
                self._reach([sub])
            else:
                self._below[sup].append(sub)
        self._patterns_seen, self._rules_seen = len(theory.patterns.known), len(theory.added_rules)
        return self._atoms

    def _start(self) -> None:
        theory, concepts = self._theory, self._theory.concepts
        self._atoms, self._below = BitMap(), defaultdict(list)
        for sub, rules in theory.told.items():
            for sup, _ in rules:
                self._below[sup].append(sub)
        for atom, shape in enumerate(concepts.shapes):
            if shape[0] == SOME:
                self._below[shape[2]].append(atom)
            elif not isinstance(shape, str):
                for member in shape[1:]:
                    if isinstance(member, int):
                        self._below[member].append(atom)
        for (one, _), both in theory.patterns.pairs.items():
            self._below[both].append(one)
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
            stack += self._below.pop(atom, ())
            if atom == TOP:
                stack += range(len(concepts.shapes))
            elif concepts.shapes[atom][0] == SOME and atom in patterns.known and not links_reached:
                # Through property mappings and chains, any link might be recognised as this one.
                links_reached = True
                stack += concepts.with_shape[SOME]
