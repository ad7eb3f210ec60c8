"""Algorithms 3 and 5: which new subsumptions within the new ontology are allowed."""

from pyroaring import BitMap

from curation.integration.extension import Extension
from curation.logic import TARGET, Hierarchy, Reasoner
from curation.model.progress import track
from curation.repairs.conflict import Conflict
from curation.violations import ViolationKind
from curation.violations.conservativity import Difference


def far_fetched(extension: Extension) -> list[Conflict]:
    """The new subsumptions between classes that have no common descendant and are not alike enough.

    The exact variant judges every one. The approximate one judges the root causes among mapped classes, and lets
    through what follows from one that it has allowed.
    """
    reasoner, theory = extension.reasoner, extension.reasoner.theory
    mapped = BitMap(atom for sub, _ in extension.alignment.directions if (atom := theory.atom(sub)))
    apart = Reasoner.between(extension.kb, extension.new)
    difference = Difference(apart, TARGET, subjects=None if extension.settings.exact else mapped).of(reasoner)
    conflicts = _judged(extension, difference.roots())
    if extension.settings.exact and not conflicts:
        return _judged(extension, [(terms, 1) for terms in difference.pairs()])
    return conflicts


def _judged(extension: Extension, subsumptions: list[tuple[tuple[str, ...], int]]) -> list[Conflict]:
    conflicts = []
    for terms, count in track(subsumptions, f"Judging what is new in {extension.new.name}"):
        if terms in extension.allowed:
            continue
        unjustified = Conflict(ViolationKind.NEW_SUBSUMPTION, terms, side="target", count=count)
        conflict = None if _related(extension, *terms) else unjustified.justified(extension.reasoner)
        if conflict and not all(map(extension.is_protected, conflict.directions)):
            conflicts.append(conflict)
        else:
            extension.allowed.add(terms)
    return conflicts


def _related(extension: Extension, sub: str, sup: str) -> bool:
    one, other = extension.new[sub], extension.new[sup]
    if extension.settings.similarity(one, other) > extension.settings.similarity_threshold:
        return True
    hierarchy = extension.new.derived(Hierarchy)
    return hierarchy.descendants(one.number).intersect(hierarchy.descendants(other.number))
