"""Takes from a given alignment the mappings between the knowledge base and one new ontology."""

from collections import Counter
from collections.abc import Container, Iterable
from dataclasses import replace

from curation.integration.links import as_axiom
from curation.model import Alignment, Direction, Mapping, Ontology, Relation
from curation.present import markup

_VERDICTS_THAT_ACCEPT = frozenset({"accept", *Relation})


def links_to(alignment: Alignment, kb: Ontology, new: Ontology) -> bool:
    """Whether this is the alignment for `new`: it names it, or links a term of it that `kb` lacks to one of `kb`."""
    if new is alignment.target or new is alignment.source:
        return True
    pairs = (pair for mapping in alignment for pair in (mapping.pair, mapping.pair[::-1]))
    return any(ours in kb.numbers and theirs in new.numbers and theirs not in kb.numbers for ours, theirs in pairs)


def fitted(
    alignment: Alignment, kb: Ontology, new: Ontology, unsatisfiable: Container[str]
) -> tuple[Alignment, list[str]]:
    """The alignment from `kb` to `new` with a curator's verdicts applied, and notes on what could not be used."""
    mappings, left_out = [], Counter[str]()
    denied = {way for one in alignment if one.negated and one._stance == "reject" for way in _either_way(one)}
    for mapping in alignment:
        verdict = dict(mapping.columns).get("verdict", "")
        if verdict in _VERDICTS_THAT_ACCEPT and verdict != "accept":
            mapping = mapping.with_relation(Relation(verdict))
        fits = mapping.subject in kb.numbers and mapping.object in new.numbers
        if not fits and mapping.object in kb.numbers and mapping.subject in new.numbers:
            relation, fits = mapping.relation.inverse, True
            mapping = replace(mapping.with_relation(relation), subject=mapping.object, object=mapping.subject)
        directions = mapping.directions
        if verdict == "reject":
            left_out["rejected by a curator"] += 1
        elif directions and not fits:
            left_out[f"not between a term of {kb.name} and one of {new.name}"] += 1
        elif directions and (*mapping.pair, mapping.relation) in denied:
            left_out["that another row denies"] += 1
        elif directions and (kb[mapping.subject].obsolete or new[mapping.object].obsolete):
            left_out["of an obsolete term"] += 1
        elif directions and not as_axiom(directions[0], kb, new):
            left_out["not between two classes, or two properties of one kind"] += 1
        elif directions and (mapping.subject in unsatisfiable or mapping.object in unsatisfiable):
            left_out["of a term that is impossible in its own ontology"] += 1
        else:
            mappings.append(mapping)
    notes = [f"Left out: {markup.counted(count, 'mapping')} {reason}." for reason, count in left_out.items()]
    return replace(alignment.with_ontologies(kb, new), mappings=tuple(mappings)), notes


def _either_way(mapping: Mapping) -> tuple[tuple[str, str, Relation], ...]:
    return (*mapping.pair, mapping.relation), (mapping.object, mapping.subject, mapping.relation.inverse)


def accepted(mappings: Iterable[Mapping]) -> frozenset[Direction]:
    """The directions of the mappings that say that a curator made or confirmed them."""
    return frozenset(one for mapping in mappings if mapping._stance == "accept" for one in mapping.directions)
