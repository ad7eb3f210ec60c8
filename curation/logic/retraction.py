"""Switching rules off: find the atoms whose subsumers may have rested on them, and work out only those again."""

from collections.abc import Iterable

from pyroaring import BitMap

from curation.logic import calculus
from curation.logic.concepts import OR, SOME
from curation.logic.saturation import NONE, Saturation
from curation.model.progress import Stage

_FEW = 2000


def retract(saturation: Saturation, rules: Iterable[tuple[int, int]], floor: Saturation | None) -> None:
    """`floor` has only rules that stay on, so nothing that it derives is in doubt."""
    doubted = _doubted(saturation, rules, floor)
    if doubted is None:
        saturation.forget(saturation.done.copy())
        return
    before = {atom: saturation.known[atom] for atom in doubted}
    saturation.forget(doubted)
    saturation.complete(doubted)
    for atom, subsumers in before.items():
        if saturation.known[atom] == subsumers:
            saturation.known[atom] = subsumers  # Shared again, which saves memory and shows that it is unchanged.


def _doubted(saturation: Saturation, rules: Iterable[tuple[int, int]], floor: Saturation | None) -> BitMap | None:
    """None if they are so many that starting afresh is quicker."""
    theory, known, done = saturation.theory, saturation.known, saturation.done
    concepts = theory.concepts
    beyond_el = saturation.roles.unusual() | concepts.with_shape[OR] if saturation.roles.deep else NONE
    most = _FEW + len(done) // 5
    doubts: dict[int, BitMap] = {}
    waiting: dict[int, BitMap] = {}

    def doubt(atom: int, subsumers: BitMap) -> None:
        waiting[atom] = waiting[atom] | subsumers if atom in waiting else subsumers

    for sub, sup in rules:
        if sup in saturation.impossible and len(saturation.impossible) > most // 2:
            return None  # All that a large clash has reached would be in doubt.
        if sub in done and sup in known[sub]:
            doubt(sub, known[sup])
    with Stage("Reasoning") as stage:
        while waiting:
            for atom in sorted(waiting, key=lambda atom: len(known[atom])):
                stage.advance()
                if len(doubts) > most:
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
                for heir in theory.heirs.get(atom, NONE) & done:
                    if atom in known[heir]:
                        doubt(heir, lost)
                for watcher in theory.watchers.get(atom, NONE) & done:
                    if carried := _carried(saturation, watcher, atom, lost):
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
