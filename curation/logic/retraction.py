"""Switching rules off: find the atoms whose subsumers may have rested on them, and work out only those again.

Doubt spreads much further than change does, since most facts have several reasons. So past a few atoms it is given up,
and `redone` follows the real changes instead.
"""

from collections.abc import Iterable

from pyroaring import BitMap

from curation.logic import calculus
from curation.logic.concepts import OR, SOME
from curation.logic.saturation import NONE, Saturation
from curation.model.progress import Stage

_FEW = 1500


def retract(saturation: Saturation, rules: Iterable[tuple[int, int]], floor: Saturation | None) -> bool:
    """`floor` has only rules that stay on, so nothing that it derives is in doubt. False if too much is."""
    doubted = _doubted(saturation, rules, floor)
    if doubted is None:
        return False
    before = {atom: saturation.known[atom] for atom in doubted}
    saturation.forget(doubted)
    saturation.complete(doubted)
    for atom, subsumers in before.items():
        if saturation.known[atom] == subsumers:
            saturation.known[atom] = subsumers  # Shared again, which saves memory and shows that it is unchanged.
    return True


def redone(old: Saturation, active: BitMap, switched: list[tuple[int, int]]) -> Saturation:
    """`old` under `active`, which differs from its own rules in those that are `switched`.

    Their atoms are worked out from nothing; then those that drew on one that came out differently, and so on.
    """
    theory, new = old.theory, Saturation(old.theory, active, old.roles)
    if len(old.impossible) > _FEW and any(sup in old.impossible for _, sup in switched):
        return new  # All that a large clash has reached would change, and most of it may never be asked for.
    wave, compared = BitMap(sub for sub, _ in switched) & old.done, BitMap()
    while wave:
        if len(wave | new.done) > _FEW + len(old.done) * 2 // 3:
            return new
        new.complete(wave)
        wave = (new.done & old.done) - compared | wave
        compared |= wave
        wave = theory.readers(atom for atom in wave if new.known[atom] != old.known[atom]) & old.done - compared
    known, new.known = new.known, old.known + [NONE] * (len(new.known) - len(old.known))
    for atom in new.done:
        if known[atom] != new.known[atom]:
            new.known[atom] = known[atom]
    new.impossible |= old.impossible - new.done
    new.done |= old.done
    return new


def _doubted(saturation: Saturation, rules: Iterable[tuple[int, int]], floor: Saturation | None) -> BitMap | None:
    theory, known, done = saturation.theory, saturation.known, saturation.done
    concepts = theory.concepts
    beyond_el = saturation.roles.unusual() | concepts.with_shape[OR] if saturation.roles.deep else NONE
    doubts: dict[int, BitMap] = {}
    waiting: dict[int, BitMap] = {}

    def doubt(atom: int, subsumers: BitMap) -> None:
        waiting[atom] = waiting[atom] | subsumers if atom in waiting else subsumers

    for sub, sup in rules:
        if sub in done and sup in known[sub]:
            doubt(sub, known[sup])
    with Stage("Reasoning") as stage:
        while waiting:
            for atom in sorted(waiting, key=lambda atom: len(known[atom])):
                stage.advance()
                if len(doubts) + len(waiting) > _FEW:
                    return None
                have = known[atom]
                lost = waiting.pop(atom) & have
                unsettled = have - doubts.get(atom, NONE)
                unsettled.discard(atom)
                if floor is not None:
                    unsettled -= floor.subsumers(atom)
                lost &= unsettled
                if not lost:
                    continue
                lost = unsettled if have.intersect(beyond_el) else _with_conjunctions(saturation, have, lost, unsettled)
                doubts[atom] = doubts.get(atom, NONE) | lost
                for heir in theory.heirs.get(atom, ()):
                    if heir in done and atom in known[heir]:
                        doubt(heir, lost)
                for watcher in theory.watchers.get(atom, ()):
                    if watcher in done and (carried := _carried(saturation, watcher, atom, lost)):
                        doubt(watcher, carried)
    return BitMap(doubts)


def _with_conjunctions(saturation: Saturation, have: BitMap, lost: BitMap, unsettled: BitMap) -> BitMap:
    fresh = lost
    while fresh:
        following = BitMap()
        for head, _, _ in calculus.both(saturation.theory, have, fresh):
            if head not in lost and head not in following:
                following |= saturation.known[head]
        fresh = (following & unsettled) - lost
        lost = lost | fresh
    return lost


def _carried(saturation: Saturation, watcher: int, watched: int, lost: BitMap) -> BitMap:
    """The subsumers of `watcher` that may have followed from those that `watched` is losing."""
    shape, have = saturation.theory.concepts.shapes[watcher], saturation.known[watcher]
    if shape[0] != SOME or saturation.roles.successor(watcher) != watched:
        return have
    carried = BitMap()
    for transfer, premises in calculus.link(saturation.theory, saturation.roles, watcher, lost):
        for head in map(transfer.conclusion, premises):
            if head in have and head not in carried and head != watcher:
                carried |= saturation.known[head]
    return carried
