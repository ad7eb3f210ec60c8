"""Line 17 of Algorithm 1: the recipe of the merged ontology."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from curation.integration.links import as_axiom
from curation.model import Alignment, Axiom, Mapping, Ontology, Relation
from curation.model.axioms import map_entities
from curation.model.columns import Field
from curation.model.ontology import Part, Recipe
from curation.model.origin import AddedAxiom, AddedSynonym
from curation.model.progress import track
from curation.model.vocabulary import short_id

_EQUIVALENCES = {
    "SubClassOf": "EquivalentClasses",
    "SubObjectPropertyOf": "EquivalentObjectProperties",
    "SubDataPropertyOf": "EquivalentDataProperties",
}
_CREDITS = {"author_label": "by", "author_id": "by", "reviewer_label": "reviewed by", "reviewer_id": "reviewed by"}


def merged(alignment: Alignment, dropped: Collection[Axiom], attached: dict[Axiom, Axiom], *, fuse: bool) -> Recipe:
    """`attached` has each added axiom with the dropped one that it stands in for.

    A thesaurus is always fused: SKOS has no way to say that what is under one concept is also under its equal.
    """
    kb, new, stated = alignment.source, alignment.target, alignment.directions
    equal = [pair for pair in stated if pair[::-1] in stated and pair.sub not in kb.numbers]
    renamed = dict(sorted(equal, reverse=True)) if fuse or kb.reading.is_thesaurus else {}
    added = []
    for direction, mapping in track(stated.items(), "Writing the mappings as axioms"):
        both_ways = direction[::-1] in stated
        # Between two terms of the knowledge base, a safe mapping says nothing new.
        if all(iri in kb.numbers or iri in renamed for iri in direction) or (
            both_ways and direction.sub not in kb.numbers
        ):
            continue
        if tree := as_axiom(direction, kb, new):
            axiom = Axiom((_EQUIVALENCES[tree[0]], *direction) if both_ways else tree)
            added.append(AddedAxiom(axiom, _origin_of(mapping, new)))
    for replacement in replacements(new, attached):
        tree = map_entities(replacement.axiom.tree, lambda iri: renamed.get(iri, iri))
        added.append(replace(replacement, axiom=Axiom(tree)))
    return Recipe((Part(kb), Part(new, frozenset(dropped), renamed)), tuple(added))


def replacements(new: Ontology, attached: dict[Axiom, Axiom]) -> tuple[AddedAxiom, ...]:
    return tuple(
        AddedAxiom(
            axiom, f"Follows from {new.name}, and stands in for its dropped axiom: {origin.sentence(new.label)}."
        )
        for axiom, origin in attached.items()
    )


def with_labels(alignment: Alignment) -> Recipe:
    """The knowledge base, each term with the names of its equals as further synonyms."""
    exact = (mapping for mapping in alignment if mapping.relation is Relation.EXACT and not mapping.negated)
    synonyms: dict[tuple[str, str, str], AddedSynonym] = {}
    for mapping in exact:
        had = {text.casefold() for text, _ in _names(alignment.source, mapping.subject)}
        note = f"A name of {short_id(mapping.object)} in {alignment.target.name}."
        for text, language in _names(alignment.target, mapping.object):
            if text.casefold() not in had:
                synonym = AddedSynonym(mapping.subject, text, language, note)
                synonyms.setdefault((mapping.subject, text.casefold(), language), synonym)
    return Recipe((Part(alignment.source),), synonyms=tuple(synonyms.values()))


def _names(ontology: Ontology, iri: str) -> Iterator[tuple[str, str]]:
    names = ontology[iri].names if iri in ontology.numbers else ()
    return ((text, language) for text, language, field in names if field <= Field.EXACT_SYNONYM)


def _origin_of(mapping: Mapping, new: Ontology) -> str:
    # A curator who was unsure is named as a reviewer too, but does not vouch for the axiom.
    columns = dict(mapping.columns) if mapping._stance == "accept" else {}
    facts = [f"{said} {columns[name].replace('|', ', ')}" for name, said in _CREDITS.items() if columns.get(name)]
    facts += [f"confidence {mapping.confidence:g}"] if mapping.confidence is not None else []
    facts += map(str, mapping.evidence)
    return f"Mapping to {new.name}{': ' if facts else ''}{'; '.join(facts)}."
