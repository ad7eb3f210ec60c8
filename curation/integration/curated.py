"""Takes from a given alignment the mappings between the knowledge base and one new ontology."""

from collections.abc import Iterable
from dataclasses import replace

from curation.integration.links import as_axiom
from curation.model import Alignment, Direction, Mapping, Ontology, Relation, markup

_VERDICTS_THAT_ACCEPT = frozenset({"accept", *Relation})


def links_to(alignment: Alignment, kb: Ontology, new: Ontology) -> bool:
    """Whether this is the alignment for `new`: it names it, or links a term of it that `kb` lacks to one of `kb`."""
    if new is alignment.target or new is alignment.source:
        return True
    pairs = (pair for mapping in alignment for pair in (mapping.pair, mapping.pair[::-1]))
    return any(ours in kb and theirs in new and theirs not in kb for ours, theirs in pairs)


def fitted(alignment: Alignment, kb: Ontology, new: Ontology) -> tuple[Alignment, list[str]]:
    """The alignment from `kb` to `new` with a curator's verdicts applied, and notes on what could not be used."""
    mappings, rejected, strays, unlike = [], 0, 0, 0
    for mapping in alignment:
        verdict = dict(mapping.columns).get("verdict") if mapping.columns else None
        if verdict in _VERDICTS_THAT_ACCEPT and verdict != "accept":
            mapping = mapping.with_relation(Relation(verdict))
        fits = mapping.subject in kb and mapping.object in new
        if not fits and mapping.object in kb and mapping.subject in new:
            relation, fits = mapping.relation.inverse, True
            mapping = replace(mapping.with_relation(relation), subject=mapping.object, object=mapping.subject)
        directions = mapping.directions
        if verdict == "reject":
            rejected += 1
        elif directions and not fits:
            strays += 1
        elif directions and not as_axiom(directions[0], kb, new):
            unlike += 1
        else:
            mappings.append(mapping)
    reasons = {
        "rejected by a curator": rejected,
        f"not between a term of {kb.name} and one of {new.name}": strays,
        "not between two classes, or two properties of one kind": unlike,
    }
    notes = [f"Left out: {markup.counted(count, 'mapping')} {reason}." for reason, count in reasons.items() if count]
    return replace(alignment, source=kb, target=new, mappings=tuple(mappings)), notes


def accepted(mappings: Iterable[Mapping]) -> frozenset[Direction]:
    """The directions of the mappings that say that a curator made or confirmed them."""
    found: set[Direction] = set()
    for mapping in mappings:
        columns = dict(mapping.columns)
        if verdict := columns.get("verdict"):
            is_accepted = verdict in _VERDICTS_THAT_ACCEPT
        else:
            reviewed = columns.get("reviewer_id") or columns.get("reviewer_label")
            is_accepted = bool(reviewed) or columns.get("mapping_justification", "").endswith("ManualMappingCuration")
        if is_accepted:
            found.update(mapping.directions)
    return frozenset(found)
