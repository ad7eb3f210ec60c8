"""Mappings that a repair must leave alone."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial

from curation.logic import Reasoner
from curation.model import Alignment, Direction, Mapping
from curation.model.errors import RepairError, UsageError
from curation.repairs.conflict import Item
from curation.repairs.engine import Search, Unmendable, Unwanted
from curation.repairs.strategy import Strategy
from curation.violations.multiplicity import is_obsolete
from curation.violations.wording import OUTSIDE_OWL_DL, mapping_in_words, placed


class LockedConflictError(RepairError):
    """Locked mappings cause a violation by themselves; unlocking one of `mappings` is the way forward."""

    def __init__(self, message: str, mappings: Iterable[Mapping] = ()) -> None:
        super().__init__(message)
        self.mappings = tuple(mappings)


def locked_mappings(locked: Iterable[Mapping]) -> list[Mapping]:
    mappings = list(locked) if isinstance(locked, Iterable) and not isinstance(locked, str) else [locked]
    for mapping in mappings:
        if not isinstance(mapping, Mapping):
            raise UsageError(
                f"locked= takes mappings, such as alignment[0] or alignment.involving(iri), not {mapping!r}"
            )
    return mappings


def locked_directions(locked: Iterable[Mapping]) -> frozenset[Direction]:
    return frozenset(direction for mapping in locked_mappings(locked) for direction in mapping.directions)


def search_among_unlocked(
    strategy: Strategy, reasoner: Reasoner, unwanted: Unwanted, locked: frozenset[Direction]
) -> Search[Direction]:
    """A search in which each unlocked direction may go."""
    return Search(reasoner, unwanted, partial(removable, strategy.alignment, locked), strategy.weight)


def removable(alignment: Alignment, locked: frozenset[Direction], items: Iterable[Item]) -> list[Direction]:
    """The unlocked directions of a conflict. If some are of obsolete terms, no live mapping gives way to those."""
    free = [item for item in items if isinstance(item, Direction) and item not in locked]
    return [way for way in free if is_obsolete(alignment, alignment.directions[way])] or free


@contextmanager
def naming_locks(alignment: Alignment) -> Iterator[None]:
    """Turn a dead end of the search into an error that says which locked mappings are to blame."""
    try:
        yield
    except Unmendable as end:
        conflict, directions, harm = end.conflict, end.conflict.directions, OUTSIDE_OWL_DL
        if conflict.entailments:
            alone = end.reasoner.baseline.changed(add=sorted(directions))
            proofs = [proof for link in conflict.entailments if (proof := alone.conflict(*link)) is not None]
            directions = frozenset(direction for proof in proofs for direction in proof.directions)
            sub, *above = (placed(alignment, iri) for iri in conflict.terms[:2])
            harm = f"make {sub} a kind of {above[0]}" if above else f"make {sub} impossible"
        mappings = list(dict.fromkeys(alignment.directions[direction] for direction in sorted(directions)))
        listed = "; ".join(mapping_in_words(alignment, mapping) for mapping in mappings)
        advice = "Unlock it" if len(mappings) == 1 else "Unlock one of them"
        message = f"Locked mappings alone {harm}: {listed}. {advice}."
        raise LockedConflictError(message, mappings) from None
