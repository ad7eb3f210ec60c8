"""The groups of equal terms as a table."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from curation.model.chains import Apart, exact_partners, groups
from curation.model.mapping import Mapping
from curation.model.vocabulary import namespace_of, short_id

if TYPE_CHECKING:
    import pandas as pd


def crosswalk(apart: Apart, mappings: Sequence[Mapping], prefixes: dict[str, str]) -> "pd.DataFrame":
    """A vocabulary that is none of the ontologies gets columns after theirs, with the labels that its rows give."""
    import pandas as pd

    ontologies = apart.ontologies
    known = {prefix: start for one in ontologies for prefix, start in one.prefixes.items()} | prefixes
    longest_first = sorted(((start, prefix) for prefix, start in known.items() if prefix), key=lambda one: -len(one[0]))
    stated = {
        iri: text
        for row in mappings
        for slot, iri in zip(("subject_label", "object_label"), row.pair, strict=True)
        if (text := dict(row.columns).get(slot))
    }

    def curie(iri: str) -> str:
        if ":" in (short := short_id(iri)):
            return short
        return next((f"{prefix}:{iri[len(start) :]}" for start, prefix in longest_first if iri.startswith(start)), iri)

    def column(iri: str) -> str:
        if (place := ontologies.place(iri)) is not None:
            return ontologies.names[place]
        return namespace_of(iri) if curie(iri) == iri else curie(iri).partition(":")[0]

    def label(iri: str) -> str:
        place = ontologies.place(iri)
        home = None if place is None else ontologies[place]
        return home.label(iri) if home is not None and iri in home.numbers else stated.get(iri, "")

    found: list[dict[str, list[str]]] = []
    for group in _groups(apart, mappings):
        found.append({})
        for iri in group:
            found[-1].setdefault(column(iri), []).append(iri)
    names = [*ontologies.names, *sorted({name for group in found for name in group}.difference(ontologies.names))]
    found.sort(key=lambda group: [(name not in group, group.get(name)) for name in names])
    rows = [
        [" | ".join(map(tell, group.get(name, ()))) for name in names for tell in (curie, label)] for group in found
    ]
    return pd.DataFrame(rows, columns=[f"{name}_{part}" for name in names for part in ("id", "label")])


def _groups(apart: Apart, mappings: Sequence[Mapping]) -> Iterator[list[str]]:
    """A group that holds a denied pair is joined anew, from what was accepted and then from the most confident."""
    partners = exact_partners({direction for row in mappings for direction in row.directions})
    joined = dict[str, list[str]]()
    for group in groups(partners, partners.__getitem__):
        if apart.denied_within(group):
            joined |= {iri: [iri] for iri in group}
        else:
            yield group
    links = (row for row in mappings if row.subject in joined and row.object in partners[row.subject])
    for row in sorted(links, key=lambda row: (row._stance != "accept", -row.weight, row.pair)):
        one, other = joined[row.subject], joined[row.object]
        if one is not other and not apart.denied_within(both := sorted(one + other)):
            joined |= dict.fromkeys(both, both)
    yield from (group for iri, group in joined.items() if iri == group[0] and group[1:])
