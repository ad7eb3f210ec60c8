"""Unsatisfiable classes and properties, as a few problems.

The reasoner traces each to the root in which a clash arises. One wrong mapping high up can clash with hundreds of right
ones below it, each time at another root, so roots whose conflicts share a mapping direction are grouped once more.
"""

from collections import Counter
from collections.abc import Iterator

from curation.logic import Reasoner
from curation.model import Alignment, Direction
from curation.model.progress import track
from curation.violations.violation import Violation
from curation.violations.wording import side_of


def roots(reasoner: Reasoner) -> list[str]:
    """The terms in which the clashes arise, those with the most consequences first, each with its equivalents."""
    return list(dict.fromkeys(iri for root in reasoner.root_causes() for iri in _equivalents(reasoner, root)))


def find(alignment: Alignment, reasoner: Reasoner) -> Iterator[Violation]:
    members = reasoner.root_causes()
    classes = reasoner.unsatisfiable()
    for shared, group in _sharing_a_direction(reasoner, members):
        root = group[0]
        affected = tuple(iri for other in group for iri in members[other])
        yield Violation(
            "unsatisfiable",
            alignment,
            reasoner,
            (root,),
            side_of(alignment, root),
            count=len(classes.intersection(affected)) or len(affected),
            affected=affected,
            equivalents=tuple(_equivalents(reasoner, root)[1:]),
            suspect=shared if len(group) > 1 else None,
        )


def _equivalents(reasoner: Reasoner, iri: str) -> list[str]:
    """`iri`, then the classes that only the mappings make both above and below it."""
    atom = reasoner.theory.atom(iri)
    above = () if atom is None else reasoner.subsumers(atom) & reasoner.theory.named
    same = (reasoner.theory.iri(other) for other in above if other != atom and atom in reasoner.subsumers(other))
    return [iri, *sorted(other for other in same if not reasoner.baseline.entails(other))]


def _sharing_a_direction(
    reasoner: Reasoner, members: dict[str, tuple[str, ...]]
) -> Iterator[tuple[Direction, list[str]]]:
    """The roots in groups, each time those of the direction that takes part in the most conflicts."""
    conflicts = {
        root: proof.directions for root in track(members, "Finding causes") if (proof := reasoner.derive(root))
    }
    counts = Counter(direction for conflict in conflicts.values() for direction in conflict)
    while conflicts:
        shared = min(counts, key=lambda direction: (-counts[direction], direction))
        group = [root for root, conflict in conflicts.items() if shared in conflict]
        for root in group:
            counts.subtract(conflicts.pop(root))
        counts = +counts
        yield shared, group
