"""Mappings filtered, sorted and paged."""

from bisect import bisect_left
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from curation.model import Mapping, Relation, Term
from curation.model.errors import UnknownTermError, UsageError
from curation.model.ontology import identifier_of
from curation.model.progress import track
from curation.model.vocabulary import local_name, short_id
from curation.present import markup
from curation.present.listing import Listing
from curation.violations.audit.finding import KINDS as FINDINGS
from curation.workspace.decisions.catalogue import Catalogue, Flags, Floats, Places
from curation.workspace.decisions.edition import Edition, Pair
from curation.workspace.decisions.foreign import foreign
from curation.workspace.decisions.rulings import Status
from curation.workspace.decisions.state import State
from curation.workspace.decisions.tally import STATUSES
from curation.workspace.queries.auditing import audit_of
from curation.workspace.queries.review import Row
from curation.workspace.queue import order as queue
from curation.workspace.queue.branches import branch_flags
from curation.workspace.queue.features import kinds_and_parts
from curation.workspace.queue.standing import Standing

T = TypeVar("T")

ORDERS = ("queue", "confidence", "subject", "object")
GROUPS = (
    "mappings",
    "queued",
    "undecided",
    "reviewed",
    "exported",
    "in conflict",
    "with patterns",
    "parents",
    *FINDINGS,
)
"""What `status=` takes besides a row's own status. A kind of finding gives the rows in which the audit finds it."""


class Page(Listing[T]):
    """One page of a longer list. A page past the end is the last one."""

    def __init__(self, total: int, page: int, size: int, item: Callable[[int], T]) -> None:
        if not isinstance(page, int) or not isinstance(size, int) or page < 0 or size < 1:
            raise UsageError(f"page counts from 0 and size from 1; got {page!r} and {size!r}.")
        self.total, self.pages = total, max(1, -(-total // size))
        self.page = min(page, self.pages - 1)
        """Counted from 0. `total` counts the items of all the `pages`."""
        super().__init__(map(item, range(self.page * size, min(total, (self.page + 1) * size))))

    @property
    def summary(self) -> str:
        return f"{markup.counted(self.total, self._noun)}, page {self.page + 1:,} of {self.pages:,}"


class Rows(Page[Row]):
    """One page of `ws.table`."""

    _noun = "mapping"
    _columns = ("subject", "relation", "object", "status", "confidence", "probability", "subject_id", "object_id")

    def __init__(self, state: State, curator: str, pairs: Sequence[Pair], places: Places, page: int, size: int) -> None:
        def mapping(rank: int) -> Mapping:
            pair = pairs[places[rank]]
            return state.mapping(pair) or Mapping(*pair)

        self._mapping, self._state, self._pairs, self._places = mapping, state, pairs, places
        super().__init__(len(places), page, size, lambda rank: Row(mapping(rank), state, curator))

    def everything(self) -> tuple[Mapping, ...]:
        """The mappings of all the pages, for a bulk decision."""
        return tuple(map(self._mapping, range(self.total)))

    def pairs(self) -> list[Pair]:
        """The pairs of all the pages, in order."""
        return [self._pairs[place] for place in self._places.tolist()]

    def cases(self) -> list[Pair]:
        """`pairs()`; but where a value gets one term, one pair for each value: that of its term, if it has one."""
        if not self._state.edition.job.replaces_rivals:
            return self.pairs()
        found: dict[str, Pair] = {}
        for pair in self.pairs():
            if pair[0] not in found or self._state.rows(pair):
                found[pair[0]] = pair
        return list(found.values())

    def unreviewed(self) -> tuple[Mapping, ...]:
        """`everything()`, less the runners-up and whatever has a verdict: what a bulk decision should touch."""
        state = self._state
        open_pairs = state.edition.rows.keys() - state.rulings.keys() - state.edition.derived(foreign)
        return tuple(one for one in self.everything() if one.pair in open_pairs)

    def _cells(self, item: Row) -> tuple[object, ...]:
        mapping = item.mapping
        labelled = item.subject_label, mapping.relation.value, item.object_label, item.status.value
        return *labelled, mapping.confidence, item.probability, *map(short_id, mapping.pair)


@dataclass(frozen=True)
class Filter:
    text: str
    status: str | Collection[str] | None
    relation: str | None
    confidence: tuple[float, float] | None
    branch: Term | str | None
    between: Collection[str] = ()


def table(state: State, curator: str, wanted: Filter, order: str, page: int, size: int) -> Rows:
    if order not in ORDERS:
        raise UsageError(f"{order!r} is no order; use one of {', '.join(ORDERS)}.")
    columns = _Columns(state, curator)
    kept = columns.matching(wanted)
    places = np.flatnonzero(kept)
    places = places[np.argsort(columns.keys(order)[places], kind="stable")]
    if wanted.text.strip() and order == "queue":
        places = places[np.argsort(columns.distances(wanted.text, places), kind="stable")]
    return Rows(state, curator, columns.pairs, places, page, size)


class _Columns:
    """The catalogue's columns, each followed by its values for the few pairs that curators added."""

    def __init__(self, state: State, curator: str) -> None:
        self.state, self.curator, self.standing = state, curator, state.derived(Standing)
        self.catalogue = self.standing.catalogue
        self.added = state.mappings(self.standing.added)
        self.pairs = self.catalogue.pairs + self.standing.added

    def matching(self, wanted: Filter) -> Flags:
        kept = np.ones(len(self.pairs), bool)
        if wanted.status:
            names = [wanted.status] if isinstance(wanted.status, str) else wanted.status
            kept &= np.any([self._with_status(name) for name in names], axis=0)
        if wanted.relation:
            kept &= self._with_relation(wanted.relation)
        if wanted.confidence is not None:
            kept &= self._with_confidence(wanted.confidence)
        if wanted.branch:
            kept &= self._under(identifier_of(wanted.branch))
        if wanted.between:
            kept &= self._between(wanted.between)
        if parts := wanted.text.split():
            lines, places = self._lines(), np.flatnonzero(kept).tolist()
            for part, folded in zip(parts, map(_folded, parts), strict=True):
                places = [place for place in places if folded in lines[place] or part in self.pairs[place]]
            kept[:] = False
            kept[places] = True
        return kept

    def distances(self, text: str, places: Places) -> list[int]:
        """0 where `text` is a whole label or identifier, 1 where those hold its words, and 2 where a synonym does."""
        lines, parts = self._lines(), _folded(text).split()
        whole, shown = f"\n{' '.join(parts)}\n", (lines[place].partition("\t")[0] for place in places.tolist())
        return [0 if whole in names else 1 if all(part in names for part in parts) else 2 for names in shown]

    def _lines(self) -> list[str]:
        edition = self.state.edition
        return [
            *edition.derived(_lines),
            *(_line(edition, one.pair, map(self.state.label, one.pair)) for one in self.added),
        ]

    def keys(self, order: str) -> Floats:
        if order == "queue":
            return -self._worth()
        if order == "confidence":
            return self._confidence()
        side = ("subject", "object").index(order)
        labels, ranks = self.state.edition.derived(_alphabetical)[side]
        added = [bisect_left(labels, self.state.label(mapping.pair[side]).casefold()) - 0.5 for mapping in self.added]
        return np.append(ranks, added)

    def _worth(self) -> Floats:
        urgent = queue.urgent(self.state, self.curator)
        added = [2 * queue.URGENT if pair in urgent else queue.NOT_ASKED for pair in self.standing.added]
        return np.append(queue.worth(self.state, self.curator), added)

    def _confidence(self) -> Floats:
        return np.append(self.catalogue.confidence, np.array([mapping.confidence for mapping in self.added], float))

    def _flags(self, catalogued: Flags, added: Iterable[object]) -> Flags:
        return np.append(catalogued, np.array([bool(flag) for flag in added], bool))

    def _with_status(self, name: str) -> Flags:
        standing, state = self.standing, self.state
        if name in STATUSES:
            return self._flags(standing.among(Status(name)), (state.status(pair) == name for pair in standing.added))
        if name == "mappings":
            return ~self._with_status(Status.RUNNER_UP)
        if name == "queued":
            return self._worth() > queue.NOT_ASKED
        if name == "undecided":
            return self._flags(standing.undecided & self.catalogue.proposed, (False for _ in self.added))
        if name == "reviewed":
            return self._flags(~standing.undecided, (state.rulings[pair].settled for pair in standing.added))
        if name == "exported":
            return self._flags(standing.exported | standing.among(Status.WEAKENED), map(state.rows, standing.added))
        if name == "in conflict":
            involved = state.behind(one for why in state.refusals.refused.values() for one in why.directions)
            return self._flags(standing.conflicts > 0, (pair in involved for pair in standing.added))
        if name == "with patterns":
            return self._flags(state.edition.derived(_patterned), map(_has_patterns, self.added))
        if name == "parents":
            return self._with_status("with patterns") | self._with_exported_children()
        if name in FINDINGS:
            found = {one.mapping.pair for one in state.derived(audit_of(name)) if one.mapping}
            return np.array([pair in found for pair in self.pairs], bool)
        raise UsageError(f"{name!r} is no status; use one of {', '.join((*STATUSES, *GROUPS))}.")

    def _with_exported_children(self) -> Flags:
        from scipy.sparse import csr_array

        ends, down = self._ends(), self.state.edition.derived(kinds_and_parts)
        exported = ends[:, self._with_status("exported")]
        links = csr_array((np.ones(exported.shape[1], np.float32), tuple(exported)), down.shape)
        return np.asarray((down @ links @ down.T).tocsr()[tuple(ends)] > 0) if ends.size else np.zeros(0, bool)

    def _with_relation(self, name: str) -> Flags:
        if name not in tuple(Relation):
            raise UsageError(f"{name!r} is no relation; use one of {', '.join(Relation)}.")
        found = self._flags(self.catalogue.relations == name, (mapping.relation == name for mapping in self.added))
        for pair, ruling in self.state.rulings.items():
            if pair in self.catalogue.places:
                found[self.catalogue.places[pair]] = ruling.mapping.relation == name
        return found

    def _with_confidence(self, bounds: tuple[float, float]) -> Flags:
        try:
            low, high = map(float, bounds)
        except (TypeError, ValueError):
            raise UsageError(f"confidence takes two numbers, such as (0.5, 0.8); got {bounds!r}.") from None
        return within(self._confidence(), low, high)

    def _under(self, identifier: str) -> Flags:
        inside = np.zeros(self.catalogue.size, bool)
        for place, ontology in enumerate(self.catalogue.ontologies):
            if (term := ontology.get(identifier)) is not None:
                inside[self.catalogue.span(place)] = branch_flags(term)
        if not inside.any():
            raise UnknownTermError(f"No ontology has a term {identifier}.")
        return np.asarray(inside[self._ends()].any(axis=0))

    def _between(self, names: Collection[str]) -> Flags:
        known = self.catalogue.ontologies.names
        if len(set(names)) != 2 or not set(names) <= set(known):
            raise UsageError(f"between takes the names of two ontologies, of {', '.join(known)}; got {names!r}.")
        homes = np.sort(self.catalogue.homes(self._ends()), axis=0)
        return np.asarray(np.equal(homes.T, sorted(map(known.index, set(names)))).all(axis=1))

    def _ends(self) -> Places:
        return np.append(self.catalogue.ends, self.catalogue.numbers(self.standing.added), axis=1)


def within(confidence: Floats, low: float, high: float) -> Flags:
    """From `low` up to but not including `high`; but 1 belongs to the band that ends there."""
    return (confidence >= low) & (confidence <= high if high == 1 else confidence < high)


def _line(edition: Edition, pair: Pair, labels: Iterable[str]) -> str:
    """What a search reads: the labels and identifiers, each between line ends, then after a tab the synonyms."""
    terms = (ontology.get(iri) for ontology, iri in edition.ontologies.ends(pair) if iri in ontology.numbers)
    names = [name for iri in pair for name in dict.fromkeys((short_id(iri), local_name(iri)))]
    synonyms = (synonym for term in terms if term for synonym in term.synonyms)
    return _folded("\n".join(("", *labels, *names, "\t", *synonyms)))


def _folded(text: str) -> str:
    """An identifier is then spelled one way, and a label with underscores holds its words."""
    return text.casefold().replace("_", " ").replace(":", " ")


def _lines(edition: Edition) -> list[str]:
    catalogue = edition.derived(Catalogue)
    rows = zip(track(catalogue.pairs, "Indexing the names"), zip(*catalogue.labels, strict=True), strict=True)
    return [_line(edition, pair, labels) for pair, labels in rows]


def _alphabetical(edition: Edition) -> list[tuple[list[str], Floats]]:
    """On each side, the labels in order, and each candidate's rank among them."""
    found = []
    for labels in edition.derived(Catalogue).labels:
        folded = [label.casefold() for label in labels]
        order = sorted(range(len(folded)), key=folded.__getitem__)
        found.append(([folded[place] for place in order], np.argsort(order).astype(float)))
    return found


def _has_patterns(mapping: Mapping) -> bool:
    return any(evidence.patterns for evidence in mapping.evidence)


def _patterned(edition: Edition) -> Flags:
    return np.array(list(map(_has_patterns, edition.candidates.values())), bool)
