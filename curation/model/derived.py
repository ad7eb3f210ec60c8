"""Ontologies made from other ontologies. The tables are joined as wholes, as the parts can be very large."""

from collections.abc import Iterable, Sequence
from itertools import chain, compress

import numpy as np

from curation.model.axioms import Axiom, Tree, canonical, map_entities
from curation.model.builder import OntologyBuilder
from curation.model.columns import Axioms, Field, Ints, Kind, Texts, unique_rows
from curation.model.ontology import Ontology, Part, Recipe
from curation.model.origin import Reading
from curation.model.progress import track


def combine(recipe: Recipe, name: str | None = None) -> Ontology:
    """The ontology that `recipe` describes. Writing it streams the complete source of each part."""
    parts = (*recipe.parts, Part(_additions(recipe)))
    names = [[part.renamed.get(iri, iri) for iri in part.ontology.iris] for part in parts]
    iris = sorted(dict.fromkeys(chain.from_iterable(names)))
    numbers = dict(zip(iris, range(len(iris)), strict=True))
    places = [np.fromiter(map(numbers.__getitem__, own), np.int32, len(own)) for own in names]
    kinds = np.zeros(len(iris), np.uint8)
    prefixes: dict[str, str] = {}
    for part, place in zip(parts, places, strict=True):
        own = part.ontology.kinds.copy()
        # A later part cannot retire a term that an earlier one has.
        own[kinds[place] != 0] &= ~np.uint8(Kind.OBSOLETE)
        np.bitwise_or.at(kinds, place, own)
        prefixes = part.ontology.prefixes | prefixes
    subclasses, existentials, others = zip(*map(_kept_axioms, parts, names, places), strict=True)
    trees = sorted(dict.fromkeys(chain.from_iterable(others)), key=repr)
    axioms = Axioms(
        unique_rows(np.concatenate(subclasses)),
        unique_rows(np.concatenate(existentials)),
        [map_entities(tree, numbers.__getitem__) for tree in track(trees, "Merging axioms")],
    )
    first, texts = parts[0].ontology, _joined_texts(parts, places)
    declared = sorted({iri for part in parts for iri in part.ontology.reading.annotation_properties})
    reading = Reading(annotation_properties=tuple(declared), is_thesaurus=first.reading.is_thesaurus)
    details = first.iri, None, prefixes, first.language, reading
    return Ontology(name or first.name, iris, kinds, texts, axioms, recipe, *details)


def without(ontology: Ontology, axioms: Iterable[Axiom]) -> Ontology:
    dropped = frozenset(axioms)
    return combine(Recipe((Part(ontology, dropped),))) if dropped else ontology


def _additions(recipe: Recipe) -> Ontology:
    builder = OntologyBuilder()
    for added in track(recipe.axioms, "Adding axioms"):
        builder.add_axiom(added.axiom.tree)
    for synonym in recipe.synonyms:
        builder.declare(synonym.iri, 0)
        builder.add_text(synonym.iri, Field.EXACT_SYNONYM, synonym.text, synonym.language)
    return builder.build("additions")


def _kept_axioms(part: Part, names: Sequence[str], place: Ints) -> tuple[Ints, Ints, list[Tree]]:
    axioms = part.ontology.axioms
    kept = np.ones(len(axioms), bool)
    kept[[number for number in map(part.ontology.axiom_number, part.without) if number is not None]] = False
    ends = len(axioms.subclasses), len(axioms.subclasses) + len(axioms.existentials)
    subclasses, existentials, others = np.split(kept, ends)
    listed = track(compress(axioms.others, others.tolist()), f"Merging {part.ontology.name}", int(others.sum()))
    trees = (map_entities(tree, names.__getitem__) for tree in listed)
    return (
        place[axioms.subclasses[subclasses]],
        place[axioms.existentials[existentials]],
        list(map(canonical, trees) if part.renamed else trees),
    )


def _joined_texts(parts: Sequence[Part], places: Sequence[Ints]) -> Texts:
    """A term keeps an earlier part's labels, and shows its definition, since those rows come first."""
    fields, labelled = [], np.zeros(0, np.int32)
    for part, place in zip(parts, places, strict=True):
        texts, numbers = part.ontology.texts, part.ontology.numbers
        fused = np.isin(texts.entity, [numbers[iri] for iri in part.renamed if iri in numbers])
        is_label, owners = texts.field == Field.LABEL, place[texts.entity]
        fields.append(
            np.where(is_label & (fused | np.isin(owners, labelled)), np.uint8(Field.EXACT_SYNONYM), texts.field)
        )
        labelled = np.concatenate([labelled, owners[is_label]])
    entity = np.concatenate([place[part.ontology.texts.entity] for part, place in zip(parts, places, strict=True)])
    field = np.concatenate(fields)
    text = list(chain.from_iterable(part.ontology.texts.text for part in parts))
    language = list(chain.from_iterable(part.ontology.texts.language for part in parts))
    joined = np.flatnonzero(np.bincount(np.concatenate(places))[entity] > 1)
    kept, seen = np.ones(len(entity), bool), set()
    for row, its_entity, its_field in zip(
        joined.tolist(), entity[joined].tolist(), field[joined].tolist(), strict=True
    ):
        kept[row] = (said := (its_entity, its_field, text[row], language[row])) not in seen
        seen.add(said)
        if its_field == Field.LABEL:
            seen.add((its_entity, Field.EXACT_SYNONYM, text[row], language[row]))
    order = np.lexsort((field, entity))
    order = order[kept[order]]
    rows = order.tolist()
    return Texts(entity[order], field[order], [text[row] for row in rows], [language[row] for row in rows])
