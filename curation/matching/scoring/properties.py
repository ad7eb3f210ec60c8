"""Whether two properties link the same kinds of things."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from curation.logic.hierarchy import Hierarchy
from curation.matching.arrays import Numbers, pack, unpack
from curation.matching.proposals import Proposals
from curation.model import Evidence, Kind, Ontology
from curation.model.axioms import entities
from curation.model.progress import track
from curation.model.vocabulary import THING, local_name

_ENDS = {"ObjectPropertyDomain": 0, "DataPropertyDomain": 0, "ObjectPropertyRange": 1, "DataPropertyRange": 1}
_FITS = {
    "agree": 1.0,
    "may agree": 0.7,
    "are not both stated": 0.7,
    "are not mapped": 0.6,
    "overlap": 0.2,
    "differ": 0.0,
}
_FAMILIES = {
    "int": "number",
    "decimal": "number",
    "float": "number",
    "double": "number",
    "date": "time",
    "year": "time",
}


def _inverses(ontology: Ontology) -> dict[int, int]:
    live, found = set(ontology.properties.tolist()), {}
    for operator, *operands in ontology.axioms.others:
        if operator == "InverseObjectProperties" and live.issuperset(operands):
            found.update({operands[0]: operands[1], operands[1]: operands[0]})
    return found


def inverse_pairs(source: Ontology, target: Ontology, pairs: Numbers) -> Numbers:
    """For each pair, that of its two inverse properties, or -1. If the one pair is the same, so is the other."""
    halves = []
    for ontology, end in zip((source, target), unpack(pairs), strict=True):
        inverses, table = ontology.derived(_inverses), np.full(len(ontology.iris), -1)
        table[list(inverses)] = list(inverses.values())
        halves.append(table[end])
    return np.where(np.minimum(*halves) >= 0, pack(*halves), -1)


def ends(ontology: Ontology) -> dict[tuple[int, int], list[int]]:
    """The classes or datatypes named in each (property, 0 for the domain or 1 for the range)."""
    found: dict[tuple[int, int], list[int]] = defaultdict(list)
    for operator, *operands in ontology.axioms.others:
        if operator in _ENDS and isinstance(operands[0], int):
            named = [entity for entity in entities(operands[1]) if ontology.iris[entity] != THING]
            found[operands[0], _ENDS[operator]] += named
    for one, other in ontology.derived(_inverses).items():
        for end in (0, 1):
            found[one, end] = found[one, end] or found[other, 1 - end]
    for entity in ontology.properties.tolist():
        for end in (0, 1):
            stated = (found.get((parent, end)) for parent in (entity, *ontology.parents[entity]))
            found[entity, end] = next(filter(None, stated), [])
    return dict(found)


def domains_and_ranges(source: Ontology, target: Ontology, candidates: Numbers, anchors: Numbers) -> Proposals:
    """For the candidates that are properties, how well their domains and their ranges are mapped."""
    pairs = candidates[source.kinds[unpack(candidates)[0]] & Kind.CLASS == 0]
    fit = _Fit(source, target, anchors if len(pairs) else anchors[:0])
    mine, theirs = source.derived(ends), target.derived(ends)
    rows = [
        [fit.of(mine.get((subject, end), []), theirs.get((partner, end), [])) for end in (0, 1)]
        for subject, partner in track(np.column_stack(unpack(pairs)).tolist(), "Comparing domains and ranges")
    ]
    fits = np.array([_FITS[domains] * _FITS[ranges] for domains, ranges in rows])
    inverted = np.isin(inverse_pairs(source, target, pairs), anchors)
    scores = np.maximum(fits, inverted)

    def explain(place: int) -> Evidence:
        domains, ranges = rows[place]
        text = f"domains and ranges {domains}" if domains == ranges else f"domains {domains}, ranges {ranges}"
        text = "their inverses are mapped" if inverted[place] else text
        return Evidence("properties", text, round(float(scores[place]), 3), "StructuralMatching")

    return Proposals(pairs, scores, explain, {"fit": np.sqrt(fits) - _FITS["are not both stated"]})


class _Fit:
    def __init__(self, source: Ontology, target: Ontology, anchors: Numbers) -> None:
        self._source, self._target = source, target
        self._partners: dict[int, list[int]] = defaultdict(list)
        for subject, partner in np.column_stack(unpack(anchors)).tolist():
            self._partners[subject].append(partner)
        self._taken = set(unpack(anchors)[1].tolist())

    def of(self, mine: list[int], theirs: list[int]) -> str:
        """How two domains, or two ranges, stand to each other: one of `_FITS`."""
        source, target = self._source, self._target
        if not mine or not theirs:
            return "are not both stated"
        if not source.kinds[mine[0]] & Kind.CLASS:
            return "agree" if _family(source.iris[mine[0]]) == _family(target.iris[theirs[0]]) else "may agree"
        mapped = self._mapped(mine)
        if mapped & set(theirs):
            return "agree" if len(set(mine)) == len(set(theirs)) else "overlap"
        free = [not mapped, self._taken.isdisjoint(theirs)]
        if not self._mapped(_lineage(source, mine)).isdisjoint(theirs) or not mapped.isdisjoint(
            _lineage(target, theirs)
        ):
            return "may agree" if any(free) else "overlap"
        return "are not mapped" if all(free) else "differ"

    def _mapped(self, classes: Iterable[int]) -> set[int]:
        return {partner for entity in classes for partner in self._partners.get(entity, ())}


def _lineage(ontology: Ontology, classes: list[int]) -> Iterator[int]:
    """All above and below the classes."""
    hierarchy = ontology.derived(Hierarchy)
    return chain.from_iterable(hierarchy.ancestors(entity) | hierarchy.descendants(entity) for entity in classes)


def _family(datatype: str) -> str:
    name = local_name(datatype).lower()
    return next((family for part, family in _FAMILIES.items() if part in name), "text")
