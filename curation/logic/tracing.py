"""Narrows a large theory to the few hundred rules that one fact rests on.

Property chains give each atom thousands of links, too many to search through for a proof. So the part of the saturation
that the fact can reach is worked out once more, noting in what order. Every fact then follows from earlier ones, and
walking back needs no search.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import count
from typing import NamedTuple

from pyroaring import BitMap

from curation.logic import restrictions
from curation.logic.concepts import BOTTOM, SOME, TOP
from curation.logic.saturation import NONE, Saturation
from curation.logic.theory import LOGIC
from curation.logic.tiers import Tiers
from curation.model.progress import track

Fact = tuple[int, int]
"""An atom and one of its subsumers."""

_CONFLICTS_KEPT = 4


class _Takeover(NamedTuple):
    time: int
    giver: int
    subsumers: BitMap


class _Cause(NamedTuple):
    premises: list[Fact]
    tag: int = LOGIC


class Narrower:
    def __init__(self, tiers: Tiers) -> None:
        self._tiers = tiers
        self._conflicts: list[_Trace] = []
        """Each has the mappings of one clash alone. Clashes that share them are found there at once."""

    def tiers_for(self, goal: Fact) -> Tiers:
        """The fewest rules found that still give `goal`."""
        full = self._tiers.full
        trace = next((one for one in self._conflicts if one.shows(goal)), None)
        if trace is None:
            trace = self._whole
            if not trace.shows(goal):  # Past `Theory.most_atoms`, working it out again may give less.
                return self._tiers
            if goal[1] == BOTTOM:
                fewest = self._with_fewest_mappings(goal, trace)
                self._conflicts = [fewest, *self._conflicts][:_CONFLICTS_KEPT]
                trace = fewest if fewest.shows(goal) else trace
        narrow = Saturation(full.theory, trace.class_rules(goal), full.roles)
        return Tiers(narrow, None, None) if goal[1] in narrow.subsumers(goal[0]) else self._tiers

    @cached_property
    def _whole(self) -> "_Trace":
        return _Trace(self._tiers.full, self._tiers.active)

    def _with_fewest_mappings(self, goal: Fact, trace: "_Trace") -> "_Trace":
        """A trace takes needless turns through mappings, and repair would try to drop each of them."""
        full = self._tiers.full
        axioms = full.active - full.theory.direction_tags
        used = trace.class_rules(goal) - axioms
        for direction in track(list(used), "Narrowing down a conflict"):
            if direction in used and (trial := _Trace(full, axioms | (used - BitMap([direction])))).shows(goal):
                used = trial.class_rules(goal) - axioms
        return _Trace(full, axioms | used)


class _Trace:
    def __init__(self, like: Saturation, active: BitMap) -> None:
        self._theory, self._roles = like.theory, like.roles
        self._replay = Saturation(self._theory, active, self._roles)
        takeovers: defaultdict[int, list[_Takeover]] = defaultdict(list)
        clock = count()
        self._replay.witness = lambda atom, giver, new: takeovers[atom].append(_Takeover(next(clock), giver, new))
        self._takeovers = takeovers

    def shows(self, fact: Fact) -> bool:
        return fact[1] in self._replay.subsumers(fact[0])

    def class_rules(self, goal: Fact) -> BitMap:
        """The tags of class rules that give `goal`, together with all the property axioms."""
        self._replay.complete(BitMap([goal[0]]))
        tags, facts, seen = BitMap([LOGIC]), [goal], {goal}
        for atom, subsumer in track(iter(facts), "Tracing a consequence"):
            if subsumer not in (atom, TOP):
                cause = self._cause(atom, subsumer)
                tags.add(cause.tag)
                facts += (fact for fact in cause.premises if fact not in seen)
                seen.update(cause.premises)
        return tags

    def _cause(self, atom: int, subsumer: int) -> _Cause:
        time, giver, _ = next(one for one in self._takeovers[atom] if subsumer in one.subsumers)
        if giver != subsumer:
            return _Cause([(atom, giver), (giver, subsumer)])
        return next(self._rules_giving(atom, subsumer, time))

    def _before(self, atom: int, time: int) -> BitMap:
        earlier = (one.subsumers for one in self._takeovers[atom] if one.time < time)
        return BitMap.union(NONE, BitMap([atom, TOP]), *earlier)

    def _rules_giving(self, atom: int, head: int, time: int) -> Iterator[_Cause]:
        theory, roles = self._theory, self._roles
        stated = [tag for end, tag in theory.consequences(atom) if end == head and tag in self._replay.active]
        for tag in sorted(stated, key=theory.is_direction):
            yield _Cause([], tag)
        if (shape := theory.concepts.shapes[atom])[0] == SOME:
            successor = roles.successor(atom)
            seen = self._before(successor, time)
            for premises, conclusion, _ in roles.transfers(shape[1]):
                yield from (_Cause([(successor, one)]) for one in premises & seen if conclusion(one) == head)
        have, patterns = self._before(atom, time), theory.patterns
        for one in have & patterns.conjuncts:
            for other in patterns.partners[one] & have:
                if patterns.pairs[one, other] == head:
                    yield _Cause([(atom, one), (atom, other)])
        for inference in restrictions.inferences(theory, roles, have, have):
            if inference.conclusion == head:
                yield _Cause([(atom, premise) for premise in inference.premises])
        for union, cases in restrictions.splits(theory, atom, have):
            ends = [self._before(case, time) & BitMap([BOTTOM, head]) for case in cases]
            if all(ends):
                yield _Cause([(atom, union), *((case, end.min()) for case, end in zip(cases, ends, strict=True))])
