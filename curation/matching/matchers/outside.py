"""A user's function, or another tool's alignment, as a matcher."""

from collections.abc import Iterable
from dataclasses import replace
from math import inf
from numbers import Real

from curation.matching.proposals import Proposals, listed
from curation.matching.settings import MatchFunction
from curation.model import Alignment, Evidence, Mapping, Ontology, Relation
from curation.model.errors import UsageError, warn
from curation.present.markup import counted


def outside_matcher(name: str, using: MatchFunction | Alignment, source: Ontology, target: Ontology) -> Proposals:
    """Its equivalences and subsumptions, whichever way round they are given."""
    found: dict[tuple[int, int], Evidence] = {}
    subsumptions, unknown = [], 0
    given = using if isinstance(using, Alignment) else using(source, target)
    if not isinstance(given, Iterable):
        raise UsageError(f"the matcher {name!r} gave {given!r}; it must return or yield its mappings")
    for mapping in _from_0_to_1([_as_mapping(name, item) for item in given]):
        if mapping.relation not in (Relation.EXACT, Relation.BROAD, Relation.NARROW) or mapping.negated:
            continue
        subject, partner = source.get(mapping.subject), target.get(mapping.object)
        relation: Relation = mapping.relation
        if subject is None or partner is None:
            subject, partner, relation = source.get(mapping.object), target.get(mapping.subject), relation.inverse
        if subject is None or partner is None or subject.obsolete or partner.obsolete:
            unknown += 1
            continue
        pair = subject.number, partner.number
        reasons = "; ".join(map(str, mapping.evidence))
        evidence = Evidence(name, f"proposed by {name}{': ' * bool(reasons)}{reasons}", mapping.weight)
        if relation is not Relation.EXACT:
            subsumptions.append(Mapping(subject.iri, partner.iri, relation, mapping.weight, (evidence,)))
        elif pair not in found or mapping.weight > (found[pair].score or 0):
            found[pair] = evidence
    if unknown:
        message = f"Left out {counted(unknown, 'mapping')} of the matcher {name!r}, for unknown or obsolete terms."
        warn(message)
    return listed(found, subsumptions)


def _from_0_to_1(mappings: list[Mapping]) -> list[Mapping]:
    """Scores that are mostly above 1 are on another scale, whose top is the highest. A few above 1 are just sure."""
    high = [one.weight for one in mappings if one.weight > 1]
    top = max(high) if 2 * len(high) > len(mappings) else 1
    return [replace(one, confidence=min(one.weight / top, 1)) for one in mappings] if high else mappings


def _as_mapping(name: str, item: object) -> Mapping:
    match item:
        case Mapping() if 0 <= item.weight < inf:
            return item
        case (str(subject), str(partner), Real() as score) if 0 <= float(score) < inf:
            return Mapping(subject, partner, confidence=float(score))
    raise UsageError(f"the matcher {name!r} gave {item!r}; give Mappings, or (source, target, score of 0 or more)")
