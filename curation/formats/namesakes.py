"""Two files of one name, whose terms have the same IRIs by accident.

A relative IRI, and a plain code in a list of terms, is completed with the file's name and no folder, so that moving a
file changes no term. Where two such files meet, the second is read again under another name.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from curation.formats.io.addresses import without_credentials
from curation.formats.io.streams import Source
from curation.formats.loading import load_source, reopen
from curation.model.ontology import Ontology
from curation.model.origin import Document

_LOCAL = ("file:///", "urn:terms:")
_MOST_NAMESAKES = 50


def told_apart(first: Ontology, second: Ontology) -> Ontology:
    """`second`, or the same with IRIs of its own: those of terms-2.ttl, where it is terms.ttl."""
    if not isinstance(origin := second.origin, Document) or not _clash(first, second):
        return second
    found = (replace(under_name(second, name), name=f"{second.name}-{n}") for n, name in _other_names(origin))
    # IRIs that the file spells out in full are the same under any name, and so are meant to be shared.
    return next((other for other in found if not _clash(first, other)), second)


def all_told_apart(ontologies: Sequence[Ontology]) -> list[Ontology]:
    found: list[Ontology] = []
    for one in ontologies:
        # A new name may be that of an earlier namesake.
        for earlier in found * len(found):
            one = told_apart(earlier, one)
        found.append(one)
    return found


def has_local_iris(ontology: Ontology) -> bool:
    return any(iri.startswith(_LOCAL) for iri in ontology.iris)


def under_name(ontology: Ontology, name: str) -> Ontology:
    """The ontology as it is when its file is called `name`."""
    if not isinstance(origin := ontology.origin, Document) or origin.name == name:
        return ontology
    imported = {part.location: part for part in origin.imports}

    def fetch(url: str) -> Source | None:
        return reopen(part) if (part := imported.get(without_credentials(url))) else None

    return load_source(replace(reopen(origin), name=name), ontology.language, fetch, quiet=True)


def _other_names(origin: Document) -> Iterator[tuple[int, str]]:
    """An IRI such as <t1>, unlike <#t1>, holds nothing of the file's name, so it takes a folder to set it apart."""
    stem, dot, ending = origin.name.partition(".")
    for number in range(2, _MOST_NAMESAKES):
        yield from ((number, f"{stem}-{number}{dot}{ending}"), (number, f"{number}/{origin.name}"))


def _clash(first: Ontology, second: Ontology) -> bool:
    """A merge or an export may rightly hold another file's terms; then most of them still have their names."""
    shared = [iri for iri in second.iris if iri.startswith(_LOCAL) and iri in first.numbers]
    names = [[{name.casefold() for name, _, _ in side[iri].names} for side in (first, second)] for iri in shared]
    differing = [one.isdisjoint(other) for one, other in names if one and other]
    are_namesakes = isinstance(first.origin, Document) and first.name == second.name
    return any(differing) if are_namesakes else sum(differing) * 2 > len(differing)
