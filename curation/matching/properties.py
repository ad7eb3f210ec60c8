"""Whether two properties link the same kinds of things."""

from collections import defaultdict

import numpy as np

from curation.logic.hierarchy import Hierarchy
from curation.matching.arrays import Numbers, unpack
from curation.matching.lexicon import Lexicon
from curation.matching.proposals import Proposals
from curation.model import Evidence, Kind, Ontology
from curation.model.axioms import entities
from curation.model.vocabulary import THING, local_name

_PREPOSITIONS = frozenset({"of", "by", "in", "to", "for", "at", "on", "from", "with"})
_ENDS = {"ObjectPropertyDomain": 0, "DataPropertyDomain": 0, "ObjectPropertyRange": 1, "DataPropertyRange": 1}
_SAME, _NESTED, _UNKNOWN, _APART = 1.0, 0.75, 0.5, 0.0
_PHRASES = {_SAME: "agree", _NESTED: "overlap", _UNKNOWN: "are not both stated", _APART: "differ"}
_FAMILIES = {
    "int": "number",
    "decimal": "number",
    "float": "number",
    "double": "number",
    "date": "time",
    "year": "time",
}


def ends(ontology: Ontology) -> dict[tuple[int, int], list[int]]:
    """The classes or datatypes named in each (property, 0 for the domain or 1 for the range)."""
    found: dict[tuple[int, int], list[int]] = defaultdict(list)
    inverses = []
    for operator, *operands in ontology.axioms.others:
        if operator in _ENDS and isinstance(operands[0], int):
            named = [entity for entity in entities(operands[1]) if ontology.iris[entity] != THING]
            found[operands[0], _ENDS[operator]] += named
        elif operator == "InverseObjectProperties" and all(isinstance(operand, int) for operand in operands):
            inverses += [operands, operands[::-1]]
    for one, other in inverses:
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
    partners: dict[int, list[int]] = defaultdict(list)
    if len(pairs):
        for subject, partner in np.column_stack(unpack(anchors)).tolist():
            partners[subject].append(partner)
    above, target_above = source.derived(Hierarchy).ancestors, target.derived(Hierarchy).ancestors

    def agreement(mine: list[int], theirs: list[int]) -> float:
        if not mine or not theirs:
            return _UNKNOWN
        if not source.kinds[mine[0]] & Kind.CLASS:
            return _SAME if _family(source.iris[mine[0]]) == _family(target.iris[theirs[0]]) else _UNKNOWN
        mapped = {partner for entity in mine for partner in partners.get(entity, ())}
        if mapped & set(theirs):
            return _SAME if len(mine) == len(theirs) else _NESTED
        higher = {partner for entity in mine for up in above(entity) for partner in partners.get(up, ())}
        nested = higher & set(theirs) or any(partner in target_above(own) for own in theirs for partner in mapped)
        return _NESTED if nested else _APART

    mine, theirs = source.derived(ends), target.derived(ends)
    rows = [
        [agreement(mine.get((subject, end), []), theirs.get((partner, end), [])) for end in (0, 1)]
        for subject, partner in np.column_stack(unpack(pairs)).tolist()
    ]
    scores = np.array(rows).reshape(-1, 2).mean(axis=1)

    def explain(place: int) -> Evidence:
        domains, ranges = (_PHRASES[value] for value in rows[place])
        text = f"domains and ranges {domains}" if domains == ranges else f"domains {domains}, ranges {ranges}"
        return Evidence("properties", text, float(scores[place]), "StructuralMatching")

    lexicons = source.derived(Lexicon), target.derived(Lexicon)
    turned = [[bool(lexicon.counts[entity]) and lexicon.words[lexicon.starts[entity]][-1] in _PREPOSITIONS for entity in end.tolist()] for lexicon, end in zip(lexicons, unpack(pairs))]
    table = np.array(rows).reshape(-1, 2)
    details = {"property": np.ones(len(pairs)), "apart": (table == _APART).any(axis=1) * 1.0, "domain": table[:, 0], "range": table[:, 1], "both": (table == _SAME).all(axis=1) * 1.0, "turned": np.not_equal(*turned) * 1.0}
    return Proposals(pairs, scores, explain, details)


def _family(datatype: str) -> str:
    name = local_name(datatype).lower()
    return next((family for part, family in _FAMILIES.items() if part in name), "text")
