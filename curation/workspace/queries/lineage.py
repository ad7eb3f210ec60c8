"""The two terms of a mapping, each under its path from the root, with the ancestors that are mapped side by side."""

from collections.abc import Callable
from itertools import starmap, zip_longest
from typing import NamedTuple

from curation.model import Mapping, Term
from curation.model.chains import path_to, reached
from curation.workspace.queries.tree import Outline

Between = Callable[[tuple[Term, ...], tuple[Term, ...]], list[Mapping]]


class Rung(NamedTuple):
    """One line of the two paths. Where one path is the longer, the other has None."""

    subject: Term | None
    object: Term | None
    mapping: Mapping | None = None


def lineage(subject: Term | None, object_: Term | None, between: Between) -> list[Rung]:
    """From the roots down to the terms. Of several paths, those through the nearest mapped ancestors are taken."""
    rungs, passed = [Rung(subject, object_)], {subject, object_}
    while True:
        ends = rungs[-1][:2]
        routes = [reached(end.iri, end.ontology.derived(Outline).above) if end else {} for end in ends]
        above = [
            tuple(term for term in map(end.ontology.__getitem__, route) if term not in passed) if end else ()
            for end, route in zip(ends, routes, strict=True)
        ]
        ways = {one: list(map(path_to, one.pair, routes)) for one in between(*above)}
        nearest = min(ways, key=lambda one: sum(map(len, ways[one])), default=None)
        if nearest is None:
            paths = [end.ontology.derived(Outline).path_from_root(end.iri)[::-1] if end else [] for end in ends]
        else:
            paths = ways[nearest]
        terms = [[end.ontology[iri] for iri in path[1:]] if end else [] for end, path in zip(ends, paths, strict=True)]
        if nearest is None:
            return [*rungs, *starmap(Rung, zip_longest(*terms))][::-1]
        rungs += starmap(Rung, zip_longest(terms[0][:-1], terms[1][:-1]))
        rungs.append(Rung(terms[0][-1], terms[1][-1], nearest))
        passed.update(*terms)
