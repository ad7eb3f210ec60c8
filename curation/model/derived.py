"""Ontologies made from other ontologies."""

from collections.abc import Iterable

from curation.model.axioms import Axiom, map_entities
from curation.model.builder import OntologyBuilder
from curation.model.columns import Field, Kind
from curation.model.ontology import Ontology
from curation.model.origin import Part, Recipe
from curation.model.progress import track


def combine(recipe: Recipe, name: str | None = None) -> Ontology:
    """The ontology that `recipe` describes. Writing it streams the complete source of each part."""
    builder = OntologyBuilder()
    prefixes: dict[str, str] = {}
    for part in recipe.parts:
        _add_part(builder, part)
        prefixes = part.ontology.prefixes | prefixes
    for added in recipe.axioms:
        builder.add_axiom(added.axiom.tree)
    for synonym in recipe.synonyms:
        builder.add_text(synonym.iri, Field.EXACT_SYNONYM, synonym.text, synonym.language)
    first = recipe.parts[0].ontology
    return builder.build(name or first.name, origin=recipe, iri=first.iri, prefixes=prefixes, language=first.language)


def without(ontology: Ontology, axioms: Iterable[Axiom]) -> Ontology:
    dropped = frozenset(axioms)
    return combine(Recipe((Part(ontology, dropped),))) if dropped else ontology


def _add_part(builder: OntologyBuilder, part: Part) -> None:
    ontology, texts = part.ontology, part.ontology.texts
    iris = [part.renamed.get(iri, iri) for iri in ontology.iris]
    for iri, own_iri, kind in zip(iris, ontology.iris, ontology.kinds.tolist(), strict=True):
        builder.declare(iri, kind if iri == own_iri else kind & ~Kind.OBSOLETE)
    rows = zip(texts.entity.tolist(), texts.field.tolist(), texts.text, texts.language, strict=True)
    for entity, field, text, language in rows:
        demoted = field == Field.LABEL and iris[entity] != ontology.iris[entity]
        builder.add_text(iris[entity], Field.EXACT_SYNONYM if demoted else field, text, language)
    dropped = {ontology.axiom_number(axiom) for axiom in part.without}
    for number, tree in enumerate(track(ontology.axioms, f"Merging {ontology.name}")):
        if number not in dropped:
            builder.add_axiom(map_entities(tree, iris.__getitem__))
