"""The matches of all the pairs of three or more ontologies, as evidence for each other.

A path A-B-C is as likely to hold as both its mappings are. It is a second, independent reason to believe in A-C, so the
two chances combine as 1 - (1 - own) * (1 - path).
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations, pairwise

from curation.matching.known import turned
from curation.model import Alignment, Evidence, Mapping, Relation
from curation.model.chains import exact_partners, groups, path_to, reached
from curation.model.ontologies import Ontologies
from curation.model.wording import quoted

_MOST_SURE = 0.999
_LEAST_AGREEMENT = 0.3
"""So one mapping alone joins a term to a pair only at twice this confidence, and to three terms at three times."""
_Chances = dict[str, dict[str, float]]


def supported(ontologies: Ontologies, pairs: Sequence[Alignment], known: Iterable[Mapping]) -> Alignment:
    """All the pairs' candidates, each equivalence with what the best path through a third ontology adds to it."""
    proposed = [mapping for pair in pairs for mapping in pair]
    chances = _chances([*proposed, *known])
    whole = Alignment(ontologies=ontologies)

    def with_path(mapping: Mapping) -> Mapping:
        if mapping.relation is not Relation.EXACT:
            return mapping
        ours, theirs = (chances.get(iri, {}) for iri in mapping.pair)
        ways = [(ours[iri] * theirs[iri], iri) for iri in ours if iri in theirs]
        if not ways:
            return mapping
        chance, through = max(ways)
        confidence = max(mapping.weight, min(round(1 - (1 - mapping.weight) * (1 - chance), 3), _MOST_SURE))
        evidence = (*mapping.evidence, _evidence(ontologies, whole, [through], chance))
        return replace(mapping, confidence=confidence, evidence=evidence)

    warnings = (f"{pair.source.name} and {pair.target.name}: {text}" for pair in pairs for text in pair.warnings)
    return replace(
        whole,
        mappings=_each_once(ontologies, map(with_path, proposed)),
        runners_up=_each_once(ontologies, (with_path(mapping) for pair in pairs for mapping in pair.runners_up)),
        warnings=tuple(warnings),
    )


def agreed(
    alignment: Alignment, candidates: Iterable[Mapping], known: Sequence[Mapping], threshold: float
) -> Alignment:
    """The surest first, a mapping joins two groups only if the pairs of terms across them agree well enough on average.

    A pair that is not even among the `candidates` counts as 0. What fails becomes a runner-up.
    """
    chances, least = _chances([*candidates, *alignment, *known]), min(_LEAST_AGREEMENT, threshold)
    group_of: dict[str, list[str]] = {}
    doubted, given = set(), set(known)
    for row in (*known, *sorted(alignment, key=lambda row: (-row.weight, row.pair))):
        ours, theirs = (group_of.setdefault(iri, [iri]) for iri in row.pair)
        if len(row.directions) < 2 or ours is theirs:
            continue
        across = [chances[one].get(other, 0.0) for one in ours for other in theirs]
        if row not in given and len(across) > 1 and sum(across) < least * len(across):
            doubted.add(row)
            continue
        ours += theirs
        group_of.update(dict.fromkeys(theirs, ours))
    reason = Evidence("network", "the other terms that it would make equal do not match each other")
    demoted = (replace(row, evidence=(*row.evidence, reason)) for row in alignment if row in doubted)
    kept = tuple(row for row in alignment if row not in doubted)
    return replace(alignment, mappings=kept, runners_up=(*alignment.runners_up, *demoted))


def completed(ontologies: Ontologies, alignment: Alignment, known: Sequence[Mapping], threshold: float) -> Alignment:
    """With the missing sides of each group that has no collision. They follow from the rest, so they break nothing."""
    rows = [*alignment, *known]
    partners, chances = exact_partners({way for row in rows for way in row.directions}), _chances(rows)
    said = {frozenset(row.pair) for row in (*rows, *alignment.removed)}
    waiting = {frozenset(row.pair): row for row in alignment.runners_up}
    added = [
        waiting.get(frozenset(row.pair), row) if waiting.get(frozenset(row.pair), row).weight >= row.weight else row
        for row in _missing_sides(ontologies, alignment, partners, chances)
        if frozenset(row.pair) not in said
    ]
    new = {frozenset(row.pair) for row in added}
    runners_up = [row for row in alignment.runners_up if frozenset(row.pair) not in new]
    return replace(
        alignment,
        mappings=(*alignment, *(row for row in added if row.weight >= threshold)),
        runners_up=(*runners_up, *(row for row in added if row.weight < threshold)),
    )


def _missing_sides(
    ontologies: Ontologies, alignment: Alignment, partners: dict[str, list[str]], chances: _Chances
) -> Iterator[Mapping]:
    for group in groups(partners, partners.__getitem__):
        if len(group) == 2 or alignment.apart.within(group):
            continue
        held = [iri for iri in group if ontologies.holds(iri)]
        for one, other in combinations(sorted(held, key=lambda iri: ontologies.place(iri) or 0), 2):
            if other not in partners[one]:
                path, chance = path_to(other, reached(one, partners.__getitem__)), 1.0
                for before, after in pairwise(path):
                    chance *= chances.get(before, {}).get(after, 1.0)
                evidence = _evidence(ontologies, alignment, path[1:-1], chance)
                yield Mapping(one, other, confidence=round(chance, 3), evidence=(evidence,))


def _chances(rows: Iterable[Mapping]) -> _Chances:
    found: _Chances = {}
    for row in rows:
        for one, other in row.directions if len(row.directions) == 2 else ():
            own = found.setdefault(one, {})
            own[other] = max(min(row.weight, 1.0), own.get(other, 0.0))
    return found


def _evidence(ontologies: Ontologies, alignment: Alignment, through: Sequence[str], chance: float) -> Evidence:
    steps = " and ".join(f"{quoted(alignment.label(iri))} ({ontologies.vocabulary(iri)})" for iri in through)
    return Evidence("network", f"linked by exact matches through {steps}", round(chance, 3), "MappingChaining")


def _each_once(ontologies: Ontologies, mappings: Iterable[Mapping]) -> tuple[Mapping, ...]:
    """A term that several ontologies hold is matched in several pairs, and not always the same way round."""
    found: dict[tuple[str, str], Mapping] = {}
    for given in mappings:
        mapping = turned(given) if ontologies.is_backwards(*given.pair) else given
        if mapping.pair not in found or mapping.weight > found[mapping.pair].weight:
            found[mapping.pair] = mapping
    return tuple(found.values())
