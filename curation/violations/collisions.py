"""Collisions: chains of exact matches that join two terms of one ontology."""

from collections.abc import Iterator

from curation.logic import Reasoner
from curation.model import Alignment
from curation.model.chains import exact_partners, groups
from curation.violations.kinds import ViolationKind
from curation.violations.violation import Violation
from curation.violations.wording import side_of


def find(alignment: Alignment, reasoner: Reasoner) -> Iterator[Violation]:
    """One for each group of equal terms, however many of them collide."""
    if not alignment.can_collide:
        return
    partners = exact_partners(alignment.directions)
    for group in groups(partners, partners.__getitem__):
        if terms := tuple(dict.fromkeys(iri for same in alignment.apart.within(group) for iri in same)):
            side = side_of(alignment, terms[0])
            yield Violation(ViolationKind.COLLISION, alignment, reasoner, terms, side, count=len(terms))
