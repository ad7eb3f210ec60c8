"""Three or more ontologies, matched two at a time."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from functools import partial
from itertools import combinations
from typing import Any

from curation.formats.namesakes import all_told_apart
from curation.matching.chunks import run_chunks
from curation.matching.known import linking_rows
from curation.matching.network import supported
from curation.matching.scope import Branches
from curation.model import Alignment, Mapping, Ontology, Term
from curation.model.errors import UnknownTermError, collecting_warnings
from curation.model.ontologies import Ontologies
from curation.model.ontology import identifier_of
from curation.model.vocabulary import NO_TERM_FOUND
from curation.model.wording import listed

_Found = tuple[tuple[Mapping, ...], tuple[Mapping, ...], tuple[str, ...]]


class Pairing:
    """Each term of `branches` confines the ontologies that hold it."""

    def __init__(self, ontologies: Sequence[Ontology], branches: Iterable[Branches], known: Alignment | None) -> None:
        self.ontologies = Ontologies(all_told_apart(ontologies))
        self.known = linking_rows(known or (), self.ontologies)
        self.runners_up: list[Mapping] = []
        """As each pair's own match has them, with nothing added by a path."""
        self._known_rows = tuple(known or ())
        listed_roots = ([one] if isinstance(one, str | Term) else one or () for one in branches)
        self._roots = [identifier_of(root) for roots in listed_roots for root in roots]
        for root in self._roots:
            if not any(one.get(root) for one in self.ontologies):
                raise UnknownTermError(f"There is no term {root} in {listed(self.ontologies.names, 'or')}.")

    def matched(self, match: Callable[..., Alignment], executor: Executor | None) -> Alignment:
        pairs = list(combinations(self.ontologies, 2))
        # The largest go first, so that no worker is left alone with one at the end.
        order = sorted(pairs, key=lambda pair: -len(pair[0]) - len(pair[1]))
        work = partial(_matched, match)
        found = run_chunks(work, map(self._arguments, order), len(pairs), "Matching the pairs", executor)
        results = dict(zip(order, found, strict=True))
        alignments = [Alignment(*pair, *results[pair][:2], warnings=results[pair][2]) for pair in pairs]
        self.runners_up = [row for one in alignments for row in one.runners_up]
        return supported(self.ontologies, alignments, self.known)

    def _arguments(self, pair: tuple[Ontology, Ontology]) -> dict[str, Any]:
        source, target = pair
        rows = (
            row
            for row in self._known_rows
            if all(iri in source.numbers or iri in target.numbers or iri == NO_TERM_FOUND for iri in row.pair)
        )
        under = [[root for root in self._roots if one.get(root)] for one in pair]
        known = Alignment(source, target, tuple(rows))
        return {"source": source, "target": target, "source_under": under[0], "target_under": under[1], "known": known}


def _matched(match: Callable[..., Alignment], arguments: dict[str, Any]) -> _Found:
    """Neither the ontologies nor a worker's warnings would find their way back by themselves."""
    with collecting_warnings() as raised:
        found = match(**arguments)
    return found.mappings, found.runners_up, (*map(str, raised), *found.warnings)
