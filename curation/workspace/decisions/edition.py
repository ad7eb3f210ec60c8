"""An edition: the proposals for one release of each ontology. It never changes; a new release makes a new one."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from uuid import uuid4

from curation.logic.negation import can_clash
from curation.model.alignment import Alignment
from curation.model.mapping import Direction, Mapping, Relation
from curation.model.memo import Memo
from curation.model.ontologies import SIDES, Ontologies
from curation.model.progress import track
from curation.model.vocabulary import NO_TERM_FOUND
from curation.workspace.decisions.revision import Revision
from curation.workspace.decisions.terms import fingerprint
from curation.workspace.jobs import Job

Pair = tuple[str, str]

_NO_TERM = frozenset({"", NO_TERM_FOUND})


@dataclass(frozen=True, eq=False)
class Edition(Memo):
    proposals: Alignment
    """Its `mappings` are everything proposed, as it was before any repair; it also has the runners-up."""
    digests: tuple[str, ...]
    job_class: type[Job]
    held: frozenset[Direction] = frozenset()
    """What the first repair dropped. These give way first, so that a workspace starts at that repair's result."""
    notes: dict[Pair, str] = field(default_factory=dict)
    """Why a release put a pair into the queue."""
    changes: list[list[str]] | None = None
    """The rows of that release's summary."""
    id: str = field(default_factory=lambda: uuid4().hex)
    revision: Revision = field(default_factory=Revision)

    @property
    def ontologies(self) -> Ontologies:
        return self.proposals.ontologies

    @cached_property
    def job(self) -> Job:
        return self.job_class(self.proposals)

    @cached_property
    def rows(self) -> dict[Pair, tuple[Mapping, ...]]:
        """The proposals that link each pair, the one that says most first. A file may state a pair many times."""
        found: dict[Pair, tuple[Mapping, ...]] = {}
        for mapping in filter(is_link, track(self.proposals, "Indexing the mappings")):
            pair = mapping.pair
            if pair in found:
                found[pair] = tuple(
                    sorted((*found[pair], mapping), key=lambda row: (-len(row.directions), -row.weight))
                )
            else:
                found[pair] = (mapping,)
        return found

    @cached_property
    def candidates(self) -> dict[Pair, Mapping]:
        """One mapping for each pair that is proposed or a runner-up, the proposed ones first."""
        found = {pair: rows[0] for pair, rows in self.rows.items()}
        for pair, rows in self.rows.items():
            if len(rows) > 1 and len(directions_of(rows)) == 2:  # two subsumptions may add up to an equivalence
                found[pair] = rows[0].with_relation(Relation.EXACT)
        for mapping in filter(is_link, self.proposals.runners_up):
            found.setdefault(mapping.pair, mapping)
        return found

    @cached_property
    def curated(self) -> frozenset[Pair]:
        """The pairs that a curated set links. They are never set aside."""
        return frozenset(one.pair for one in self.proposals if one._curated and is_link(one))

    @cached_property
    def unmatched(self) -> frozenset[tuple[str, str]]:
        """The terms, each after its side, for which a curated set says that there is no match."""
        return frozenset(filter(None, map(unmatched_term, self.proposals)))

    @cached_property
    def can_clash(self) -> bool:
        return can_clash(self.proposals)

    def fingerprints(self, pair: Pair) -> list[list[str]]:
        return [fingerprint(*end) for end in self.ontologies.ends(pair)]

    def is_live(self, pair: Pair) -> bool:
        """Whether both terms are in their ontologies, and neither is obsolete."""
        return all(ontology.is_live(iri) for ontology, iri in self.ontologies.ends(pair))


def directions_of(mappings: Iterable[Mapping]) -> frozenset[Direction]:
    return frozenset(direction for mapping in mappings for direction in mapping.directions)


def is_link(mapping: Mapping) -> bool:
    """Whether there is a verdict to give. Denials, literals and "no match" rows are only carried along."""
    return not (mapping.negated or mapping.subject in _NO_TERM or mapping.object in _NO_TERM)


def unmatched_term(mapping: Mapping) -> tuple[str, str] | None:
    """The side and the term, if this is a curated set's row that says that the term has no match."""
    if (mapping.subject == NO_TERM_FOUND) == (mapping.object == NO_TERM_FOUND) or mapping.negated:
        return None
    side = int(mapping.subject == NO_TERM_FOUND)
    return (SIDES[side], mapping.pair[side]) if mapping._curated and mapping.relation is Relation.EXACT else None
