"""Whether two properties link the same kinds of things, and whether two individuals are of the same kind."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from curation.logic.hierarchy import Hierarchy
from curation.matching.arrays import Numbers, as_tuples, unpack
from curation.matching.names.lexicon import Lexicon
from curation.matching.proposals import Proposals
from curation.matching.registry import Step, register
from curation.matching.structure import ends, inverse_pairs, types
from curation.matching.task import Task
from curation.model import Evidence, Kind, Ontology
from curation.model.progress import track
from curation.model.vocabulary import local_name

_FITS = {
    "agree": 1.0,
    "may agree": 0.85,
    "are not both stated": 0.65,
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


@register("properties", Step.CONTEXT, chance=None, abstains=True)
def domains_and_ranges(task: Task, candidates: Numbers, anchors: Numbers) -> Proposals:
    """How well the domains and the ranges of properties are mapped, and the types of individuals."""
    source, target = task.source, task.target
    sorts = task.lexicons[0].sorts
    pairs = candidates[sorts[unpack(candidates)[0]] & Kind.CLASS == 0]
    is_member = sorts[unpack(pairs)[0]] == Kind.INDIVIDUAL
    fit = _Fit(source, target, anchors if len(pairs) else anchors[:0])
    mine, theirs = source.derived(ends), target.derived(ends)
    rows = [
        [fit.of_types(subject, partner), "agree"]
        if sorts[subject] == Kind.INDIVIDUAL
        else [fit.of(mine.get((subject, end), []), theirs.get((partner, end), [])) for end in (0, 1)]
        for subject, partner in track(np.column_stack(unpack(pairs)).tolist(), "Comparing domains and ranges")
    ]
    fits = np.array([_FITS[domains] * _FITS[ranges] for domains, ranges in rows])
    inverted = np.isin(inverse_pairs(source, target, pairs), anchors)
    scores = np.maximum(fits, inverted)

    def explain(place: int) -> Evidence:
        domains, ranges = rows[place]
        text = f"domains and ranges {domains}" if domains == ranges else f"domains {domains}, ranges {ranges}"
        text = f"types {domains}" if is_member[place] else text
        text = "their inverses are mapped" if inverted[place] else text
        return Evidence("properties", text, round(float(scores[place]), 3), "StructuralMatching")

    is_inverse = np.array(
        [_voice(task.lexicons[0], a) * _voice(task.lexicons[1], b) < 0 for a, b in as_tuples(pairs)], bool
    )
    neutral = _FITS["are not both stated"]
    details = {"fit": (np.sqrt(fits) - neutral) * ~is_member, "types": (fits - neutral) * is_member}
    return Proposals(
        pairs,
        scores,
        explain,
        details,
        against=np.where(is_member, fits == 0, is_inverse & (fits < _FITS["may agree"])),
    )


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

    def of_types(self, subject: int, partner: int) -> str:
        """They differ if a mapping puts one of the two in a class that is neither above nor below the other's."""
        mine, theirs = self._source.derived(types).get(subject, []), self._target.derived(types).get(partner, [])
        if not mine or not theirs:
            return "are not both stated"
        if self._mapped(mine) == set(theirs):
            return "agree"
        above, their_above = _above(self._source, mine), _above(self._target, theirs)
        reached, around = self._mapped(above), set(_lineage(self._source, mine))
        strays = their_above & (self._taken - self._mapped(around))
        if strays or not reached.issubset(_lineage(self._target, theirs)):
            return "differ"
        return "may agree" if reached or their_above & self._taken else "are not mapped"

    def _mapped(self, classes: Iterable[int]) -> set[int]:
        return {partner for entity in classes for partner in self._partners.get(entity, ())}


def _voice(lexicon: Lexicon, entity: int) -> int:
    """1 for a name such as "has part", -1 for "part of", which leads the other way, and 0 for any other."""
    name = lexicon.words[lexicon.starts[entity]] if lexicon.counts[entity] else ("",)
    return (name[0] == "has") - (name[-1] == "of")


def _above(ontology: Ontology, classes: list[int]) -> set[int]:
    return {above for entity in classes for above in ontology.derived(Hierarchy).ancestors(entity)}


def _lineage(ontology: Ontology, classes: list[int]) -> Iterator[int]:
    """All above and below the classes."""
    hierarchy = ontology.derived(Hierarchy)
    return chain.from_iterable(hierarchy.ancestors(entity) | hierarchy.descendants(entity) for entity in classes)


def _family(datatype: str) -> str:
    name = local_name(datatype).lower()
    return next((family for part, family in _FAMILIES.items() if part in name), "text")
