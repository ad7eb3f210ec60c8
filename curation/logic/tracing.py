"""Narrows a theory to the few hundred rules that one fact rests on.

Property chains give each atom thousands of links, too many to search through for a proof. So the module of the fact's
atom is saturated once more, with a record. Walking back through that needs no search.
"""

from pyroaring import BitMap, FrozenBitMap

from curation.logic.calculus import Fact
from curation.logic.saturation import Record, Saturation
from curation.logic.theory import LOGIC
from curation.logic.tiers import Tiers
from curation.model.progress import track

_TRACES_KEPT = 6


class Narrower:
    def __init__(self, tiers: Tiers) -> None:
        self._tiers = tiers
        self._traces: dict[FrozenBitMap, Saturation] = {}
        """By their mappings: many clashes share a few."""

    def tiers_for(self, goal: Fact) -> Tiers:
        """The fewest rules found that still give `goal`."""
        tiers, directions = self._tiers, self._tiers.theory.direction_tags
        # A trace takes needless turns through mappings, so the first is not followed into what holds without them.
        used = self._rules(goal, tiers.active & directions, tiers.floor if tiers.floor.active <= tiers.active else None)
        rules = None if used is None else self._rules(goal, used & directions, None)
        narrow = tiers.single(Saturation(tiers.theory, rules, tiers.full.roles)) if rules else tiers
        return narrow if goal[1] in narrow.subsumers(goal[0]) else tiers

    def _rules(self, goal: Fact, mappings: BitMap, given: Tiers | None) -> BitMap | None:
        """The tags of class rules that give `goal`, with the property axioms and with whatever holds in `given`."""
        theory, key = self._tiers.theory, FrozenBitMap(mappings)
        active = (self._tiers.active - theory.direction_tags) | mappings
        trace = self._traces.pop(key, None) or Saturation(theory, active, self._tiers.full.roles, Record())
        self._traces = dict([*self._traces.items(), (key, trace)][-_TRACES_KEPT:])
        if goal[1] not in trace.subsumers(goal[0]) or trace.record is None:  # Past `Theory.most_atoms`, it may be so.
            return None
        tags, facts, seen = BitMap([LOGIC]), [goal], {goal}
        for atom, subsumer in track(iter(facts), "Tracing a consequence"):
            if given is None or subsumer not in given.subsumers(atom):
                premises, tag = trace.record.why(atom, subsumer)
                tags.add(tag)
                facts += (fact for fact in premises if fact not in seen)
                seen.update(premises)
        return tags
