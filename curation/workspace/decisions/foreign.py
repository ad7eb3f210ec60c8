"""A curated set's rows about other ontologies than the workspace's own, which pass through untouched."""

from collections.abc import Sequence

from curation.model.stubs import is_at_hand
from curation.model.vocabulary import namespace_of
from curation.violations.audit.terms import Terms
from curation.workspace.decisions.edition import Edition, Pair


def terms_of(edition: Edition) -> Terms:
    return Terms(edition.proposals, list(filter(is_at_hand, edition.proposals.ontologies)))


def foreign(edition: Edition) -> frozenset[Pair]:
    if not edition.curated:
        return frozenset()
    terms = edition.derived(terms_of)
    ends = edition.ontologies.ends
    return frozenset(
        pair
        for pair in edition.curated
        if any(is_at_hand(home) and terms.home(iri) is None for home, iri in ends(pair))
    )


def one_of_each(edition: Edition, partners: Sequence[str]) -> bool:
    """Whether no two of a term's partners are of one vocabulary, so that they are no one-to-many group."""
    if not edition.curated:
        return False
    homes = map(edition.derived(terms_of).home, partners)
    vocabularies = {namespace_of(iri) if home is None else home for iri, home in zip(partners, homes, strict=True)}
    return len(vocabularies) == len(partners)
