"""Which terms of an ontology are there to be mapped."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from curation.logic.hierarchy import Hierarchy
from curation.matching.arrays import Flags
from curation.matching.names.lexicon import Lexicon
from curation.matching.structure import types
from curation.model import Kind, Ontology, Term
from curation.model.errors import UsageError
from curation.model.vocabulary import OBO, local_name

Branches = Term | str | Iterable[Term | str] | None
"""One term or several, each as a `Term`, an IRI, a CURIE or a local name."""

_SHARED_HOSTS = frozenset({"", "purl.org", "w3id.org", "www.w3.org", "purl.obolibrary.org", "example.org"})


def selectable(ontology: Ontology, under: Branches = None) -> Flags:
    """Those of the `mappable` terms that the ontology allows as targets; all, if it allows none."""
    chosen = mappable(ontology, under)
    allowed: Flags = chosen & (ontology.kinds & Kind.NOT_SELECTABLE == 0)
    return allowed if allowed.any() else chosen


def mappable(ontology: Ontology, under: Branches = None) -> Flags:
    """The ontology's own live terms. With `under`, only those terms, what is below them by is-a, and their members."""
    chosen: Flags = (ontology.derived(Lexicon).sorts > 0) & ~ontology.derived(borrowed)
    roots = [] if under is None else [under] if isinstance(under, str) or not isinstance(under, Iterable) else [*under]
    if not roots:
        return chosen
    inside = np.zeros(len(chosen), bool)
    for root in roots:
        term = ontology[root]
        if term.obsolete:
            raise UsageError(f"{term.id} is obsolete in {ontology.name}, so nothing is under it")
        inside[list(ontology.derived(Hierarchy).descendants(term.number))] = True
    inside[[member for member, classes in ontology.derived(types).items() if inside[classes].any()]] = True
    return chosen & inside


def borrowed(ontology: Ontology) -> Flags:
    """The terms of other vocabularies that are only mentioned: they have no text, no parent and no type here.

    A namespace is the ontology's own if it is under the ontology's IRI, has the most terms, or has a described one.
    """
    live = ontology.derived(Lexicon).sorts > 0
    bare = live.copy()
    bare[ontology.texts.entity] = bare[ontology.is_a[:, 0]] = bare[list(ontology.derived(types))] = False
    if not bare.any():
        return bare
    spaces = {entity: _namespace(ontology.iris[entity]) for entity in np.flatnonzero(live).tolist()}
    home = (ontology.iri or "").rstrip("/#")
    own = {space for entity, space in spaces.items() if not bare[entity] or (home and space.startswith(home))}
    if not home or not any(space.startswith(home) for space in own):
        sizes = Counter(spaces.values())
        own |= {space for space, size in sizes.items() if size == max(sizes.values())}
    # One publisher's modules have a namespace each.
    hosts = {_host(space) for space in own} - _SHARED_HOSTS
    bare[[entity for entity, space in spaces.items() if space in own or _host(space) in hosts]] = False
    return bare


def _namespace(iri: str) -> str:
    return iri.rpartition("_")[0] or OBO if iri.startswith(OBO) else iri.removesuffix(local_name(iri))


def _host(namespace: str) -> str:
    return namespace.partition("://")[2].partition("/")[0]
