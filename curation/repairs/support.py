"""How far a mapping is borne out by its neighbours: LogMap's principle of locality, for settling ties."""

from curation.model import Alignment, Mapping, Ontology
from curation.model.columns import Adjacency

_STEPS = 2


def support(alignment: Alignment, mapping: Mapping) -> float:
    """From 0, where no mapping links the terms near above its two ends, or near below them, towards 1."""
    source, target = alignment.source, alignment.target
    if mapping.subject not in source or mapping.object not in target:
        return 0.0
    agreeing = 0
    for ours, theirs in zip(_ways(source), _ways(target), strict=True):
        near_object = _near(target, mapping.object, theirs)
        for iri in _near(source, mapping.subject, ours):
            agreeing += any(other.object in near_object and other.directions for other in alignment.involving(iri))
    return agreeing / (agreeing + 1)


def _ways(ontology: Ontology) -> list[tuple[Adjacency, Adjacency]]:
    return [(ontology.parents, ontology.wholes), (ontology.children, ontology.parts)]


def _near(ontology: Ontology, iri: str, links: tuple[Adjacency, Adjacency]) -> set[str]:
    reached = {ontology.numbers[iri]}
    for _ in range(_STEPS):
        reached |= {other for number in reached for link in links for other in link[number]}
    return {ontology.iris[number] for number in reached} - {iri}
