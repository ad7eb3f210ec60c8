"""Collisions: chains of exact matches that join two terms of one ontology."""

from collections.abc import Collection

from curation.model import Alignment
from curation.model.chains import groups
from curation.violations.consequence import Found
from curation.violations.wording import side_of


def around(alignment: Alignment, starts: Collection[str]) -> tuple[Collection[str], Found]:
    """One for each group of equal terms, however many of them collide."""
    seen, found = set[str](), Found()
    for group in groups(starts, alignment.partners):
        seen.update(group)
        if terms := tuple(dict.fromkeys(iri for same in alignment.apart.within(group) for iri in same)):
            found[terms] = side_of(alignment, terms[0]), len(terms)
    return seen, found
