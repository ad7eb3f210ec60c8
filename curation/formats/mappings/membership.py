"""An alignment compared with its ontologies: whether source and target are swapped, and which terms are absent."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import Any

from curation.formats.mappings import slots
from curation.model.alignment import Alignment
from curation.model.errors import warn
from curation.model.mapping import Mapping, Relation
from curation.model.ontologies import namespaces
from curation.model.ontology import Ontology
from curation.model.vocabulary import NO_TERM_FOUND, OBO_IN_OWL, OWL, RDFS, SEMAPV, SSSOM, namespace_of
from curation.model.wording import counted

_NAMESPACES_SHOWN = 8
_SYMMETRIC = (
    *("?", slots.DISJOINT, OWL + "sameAs", OWL + "differentFrom", OBO_IN_OWL + "hasDbXref", RDFS + "seeAlso"),
    *(SEMAPV + "crossSpeciesExactMatch", SEMAPV + "crossSpeciesCloseMatch", None),
)
_OPPOSITE = {
    SEMAPV + "crossSpeciesBroadMatch": SEMAPV + "crossSpeciesNarrowMatch",
    "HasInstance": "InstanceOf",
}
_INVERSES = _OPPOSITE | {other: one for one, other in _OPPOSITE.items()} | {same: same for same in _SYMMETRIC}


def oriented(alignment: Alignment) -> Alignment:
    """The alignment with its subjects in the source, as far as the ontologies show which way round a row is."""
    if not (ontologies := alignment.ontologies).is_pair:
        # The order of a network's ontologies is arbitrary, so a row that goes against it is no news.
        return with_inverted(alignment, [ontologies.is_backwards(*one.pair) and can_flip(one) for one in alignment])
    source, target = alignment.source, alignment.target

    def holds(ontology: Ontology, iri: str) -> bool:
        return iri in ontology.numbers or iri == NO_TERM_FOUND

    fits = [
        (holds(source, subject) + holds(target, object_), holds(target, subject) + holds(source, object_))
        for subject, object_ in (mapping.pair for mapping in alignment)
    ]
    swapped = sum(backward - forward for forward, backward in fits) > 0
    # A row differs in direction from the rest of the file only if both its terms say so.
    wrong = [not (backward < forward == 2) if swapped else forward < backward == 2 for forward, backward in fits]
    inverted = [backwards and can_flip(mapping) for mapping, backwards in zip(alignment, wrong, strict=True)]
    notes = []
    if stuck := sum(wrong) - sum(inverted):
        notes.append(f"{counted(stuck, 'mapping')} from target to source stayed so: the predicate has no inverse.")
    if not any(inverted):
        return replace(alignment, warnings=(*alignment.warnings, *notes))
    notes.insert(
        0, f"Source and target were swapped: flipped {sum(inverted):,} of {counted(len(inverted), 'mapping')}."
    )
    return replace(with_inverted(alignment, inverted), warnings=(*alignment.warnings, *notes))


def with_inverted(alignment: Alignment, inverted: Sequence[bool]) -> Alignment:
    """The alignment with those mappings flipped, and a header that fits."""
    if not any(inverted):
        return alignment
    metadata, mappings = alignment.metadata, list(alignment)
    if not all(inverted):
        sided = {slot: value for slot, value in metadata.items() if opposite(slot) != slot and _fits_a_cell(value)}
        metadata = {slot: value for slot, value in metadata.items() if slot not in sided}
        mappings = [with_defaults(mapping, sided) for mapping in mappings]
    return replace(
        alignment,
        mappings=tuple(flipped(mapping) if turn else mapping for mapping, turn in zip(mappings, inverted, strict=True)),
        metadata={opposite(slot): value for slot, value in metadata.items()},
    )


def can_flip(mapping: Mapping) -> bool:
    return mapping.relation is not Relation.OTHER or mapping.predicate in _INVERSES


def absent_terms(alignment: Alignment) -> list[str]:
    """For each ontology that was given, a sentence on the mapped terms that it does not hold."""
    notes, ontologies = [], alignment.ontologies
    ends = {(iri, end) for one in alignment for end, iri in enumerate(one.pair) if iri and not iri.startswith(SSSOM)}
    for ontology in ontologies:
        terms = {iri for iri, end in ends if ontologies.home(iri, end) is ontology}
        absent = Counter(namespace_of(iri) for iri in sorted(terms.difference(ontology.numbers)))
        if absent and ontology.iris:
            listed = ", ".join(f"{count:,} in {space}" for space, count in absent.most_common(_NAMESPACES_SHOWN))
            more = f", and {len(absent) - _NAMESPACES_SHOWN:,} more namespaces" * (len(absent) > _NAMESPACES_SHOWN)
            is_its_own = absent.keys() <= ontology.derived(namespaces).keys()
            where = "" if is_its_own else f" ({listed}{more})"
            lacked = f"{absent.total():,} of {counted(len(terms), 'mapped term')}"
            notes.append(f"{ontology.name} lacks {lacked}{where}. Their mappings are kept.")
    return notes


def under_their_iris(alignment: Alignment, ontologies: Sequence[Ontology]) -> Alignment:
    """For a set that is only consulted: where it gives a prefix another address than the ontologies do, theirs.

    Vocabularies such as MeSH have several addresses in use, and the same identifiers under each.
    """
    used, found = {iri for mapping in alignment for iri in mapping.pair}, dict[str, str]()
    for prefix, start in alignment.prefixes.items():
        iris = [iri for iri in used if iri.startswith(start)]
        if any(iri in ontology.numbers for ontology in ontologies for iri in iris):
            continue
        terms = {
            iri: term.iri
            for iri, name, ontology in product(iris, (prefix.lower(), prefix.upper(), prefix), ontologies)
            if (term := ontology.get(f"{name}:{iri.removeprefix(start)}"))
        }
        if terms:
            theirs = namespace_of(min(terms.values()))
            warn(f"The known rows have {prefix} as {start}: took {counted(len(terms), 'term')} for those in {theirs}.")
        found |= terms
    return (
        alignment.with_mappings(
            replace(one, subject=found.get(one.subject, one.subject), object=found.get(one.object, one.object))
            for one in alignment
        )
        if found
        else alignment
    )


def opposite(slot: str) -> str:
    """The same slot of the other side: `object_label` for `subject_label`."""
    side, _, rest = slot.partition("_")
    return {"subject": f"object_{rest}", "object": f"subject_{rest}"}.get(side, slot) if rest else slot


def _fits_a_cell(value: object) -> bool:
    return all(isinstance(part, str) for part in (value if isinstance(value, list) else [value]))


def with_defaults(mapping: Mapping, header: dict[str, Any]) -> Mapping:
    cells = {
        slot: slots.join_values(value) if isinstance(value, list) else str(value) for slot, value in header.items()
    }
    return replace(mapping, columns=tuple(sorted((cells | dict(mapping.columns)).items())))


def flipped(mapping: Mapping) -> Mapping:
    columns = {opposite(slot): text for slot, text in mapping.columns}
    if "mapping_cardinality" in columns:
        columns["mapping_cardinality"] = columns["mapping_cardinality"][::-1]
    if columns.get(slots.VERDICT) in (Relation.BROAD, Relation.NARROW):
        columns[slots.VERDICT] = Relation(columns[slots.VERDICT]).inverse.value
    relation, predicate = mapping.relation.inverse, mapping.predicate
    if relation is Relation.OTHER:
        predicate = _INVERSES[predicate]
    elif relation is not mapping.relation:
        predicate = None
    if (relation, predicate) != (mapping.relation, mapping.predicate):
        columns.pop("predicate_label", None)
    subject, object_ = mapping.object, mapping.subject
    ordered = tuple(sorted(columns.items()))
    return replace(mapping, subject=subject, object=object_, relation=relation, predicate=predicate, columns=ordered)
