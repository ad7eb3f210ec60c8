"""Revision, after Li, Zhang and Qi: propose again what removed mappings said and others agreed with."""

from curation.logic import Reasoner
from curation.model import Alignment, Direction, Evidence, Mapping, Relation
from curation.model.progress import Progress, reporting, track
from curation.repairs.closures import common_closures
from curation.repairs.result import Repair
from curation.violations.collection import check_alignment
from curation.violations.incoherence import with_equivalents
from curation.violations.wording import mapping_in_words


def revise(repaired: Repair | Alignment, *, progress: Progress | None = None) -> Alignment:
    """Subsumptions to propose in place of what a repair dropped, the best supported first.

    Each is a common closure of a dropped direction, and its confidence is the closure's weight. The alignment stays
    coherent with all of them added. `repaired` is the result of a repair, or an alignment that has one on record.

    >>> proposed = curation.revise(curation.repair(curation.sample()))
    >>> all(len(mapping.directions) == 1 for mapping in proposed)
    True
    """
    alignment = repaired.alignment if isinstance(repaired, Repair) else repaired
    check_alignment(alignment)
    dropped = {
        direction: mapping
        for mapping in (*alignment.removed, *alignment.weakened)
        for direction in mapping.directions
        if direction not in alignment.directions
    }
    with reporting(progress):
        reasoner = Reasoner.of(alignment)
        tolerated = reasoner.newly_unsatisfiable()
        proposals = []
        for closure, (weight, origin) in track(_candidates(alignment, reasoner, dropped).items(), "Revising"):
            widened = reasoner if reasoner.entails(*closure) else reasoner.changed(add=[closure])
            if widened is reasoner or widened.newly_unsatisfiable() <= tolerated:
                reasoner = widened
                proposals.append(_proposal(alignment, closure, weight, origin))
    return Alignment(ontologies=alignment.ontologies, mappings=proposals)


def _candidates(
    alignment: Alignment, reasoner: Reasoner, dropped: dict[Direction, Mapping]
) -> dict[Direction, tuple[float, Mapping]]:
    """The common closures that cross between the ontologies, each with its weight and the mapping that it came from."""
    stated = alignment.directions | dropped
    before = reasoner.changed(add=sorted(dropped))
    starts = with_equivalents(before, before.root_causes())
    proofs = ((start, before.derive(start)) for start in track(starts, "Finding conflicts"))
    conflicts = [(start, proof.directions) for start, proof in proofs if proof is not None]
    closures = common_closures(reasoner.baseline, conflicts, lambda direction: stated[direction].weight)
    found = [
        (closure, weight, mapping)
        for direction, mapping in dropped.items()
        for closure, weight in closures.get(direction, {}).items()
        if closure not in stated
        and alignment.ontologies.is_backwards(*closure) != alignment.ontologies.is_backwards(*closure[::-1])
    ]
    found.sort(key=lambda row: (-row[1], row[0].sub, -len(reasoner.baseline.ancestors(row[0].sup)), row[0].sup))
    candidates: dict[Direction, tuple[float, Mapping]] = {}
    for closure, weight, mapping in found:
        candidates.setdefault(closure, (weight, mapping))
    return candidates


def _proposal(alignment: Alignment, closure: Direction, weight: float, origin: Mapping) -> Mapping:
    text = f"two clashing mappings agreed on this; one said that {mapping_in_words(alignment, origin)}"
    evidence = (Evidence("revision", text, weight, "LogicalReasoning"),)
    if not alignment.ontologies.is_backwards(*closure):
        return Mapping(closure.sub, closure.sup, Relation.BROAD, weight, evidence)
    return Mapping(closure.sup, closure.sub, Relation.NARROW, weight, evidence)
