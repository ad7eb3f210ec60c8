"""The mappings between two or more ontologies."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Self, overload

import numpy as np
from numpy.typing import NDArray

from curation.model.chains import Apart, groups
from curation.model.crosswalk import crosswalk
from curation.model.errors import IN_A_CELL, UsageError
from curation.model.garbage import collector_paused
from curation.model.mapping import Direction, Mapping, Relation
from curation.model.mapping_file import MappingFile
from curation.model.ontologies import Ontologies
from curation.model.ontology import Ontology, Term, identifier_of
from curation.model.viewing import Viewable
from curation.model.vocabulary import NO_TERM_FOUND
from curation.model.wording import counted, listed

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Alignment(Viewable):
    """A sequence of mappings that knows its ontologies. One that was read without them has empty ones.

    Make one as `Alignment(source, target, mappings)`, or as `Alignment(ontologies=[...], mappings=mappings)`.
    """

    ontologies: Ontologies
    """Two or more, in the order given. A mapping leads from an earlier one to a later one."""
    mappings: tuple[Mapping, ...] = ()
    runners_up: tuple[Mapping, ...] = ()
    """Candidates that `match` did not select."""
    removed: tuple[Mapping, ...] = ()
    """What repair took out."""
    weakened: tuple[Mapping, ...] = ()
    """The equivalences, as they were, of which repair left one direction in `mappings`."""
    metadata: dict[str, Any] = field(default_factory=dict)
    """The SSSOM header, less its `curie_map`."""
    prefixes: dict[str, str] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    """What every export warns of again, such as accepted mappings that conflict."""
    files: tuple[MappingFile, ...] = ()
    """Those that it was read from. Each mapping's `origin` says from which."""
    unmatched: tuple[Mapping, ...] = ()
    """The "no match" rows that the curators of a workspace have added. They are exported after `mappings`."""
    denied: frozenset[tuple[str, str]] = frozenset()
    """The pairs that the curators of a workspace hold not to be the same."""
    _basis: ClassVar["Alignment | None"] = None
    """Set on an alignment that was `edited` from another."""

    def __init__(
        self,
        source: Ontology | None = None,
        target: Ontology | None = None,
        mappings: Iterable[Mapping] = (),
        runners_up: Iterable[Mapping] = (),
        *,
        ontologies: Sequence[Ontology] = (),
        **details: Any,
    ) -> None:
        if source is not None or target is not None:  # `dataclasses.replace` gives one of them beside `ontologies`
            first, *between, last = ontologies or (source, target)
            given: Any = first if source is None else source, *between, last if target is None else target
            ontologies = given
        if len(ontologies) < 2 or not details.keys() <= self.__dataclass_fields__.keys():
            raise UsageError("An alignment is made of two or more ontologies, and the mappings between them")
        own = ontologies if isinstance(ontologies, Ontologies) else Ontologies(ontologies)
        vars(self).update({"metadata": {}, "prefixes": {}} | details)
        vars(self).update(ontologies=own, mappings=tuple(mappings), runners_up=tuple(runners_up))

    @property
    def source(self) -> Ontology:
        """Of a pair, the ontology of the subjects."""
        return self._pair[0]

    @property
    def target(self) -> Ontology:
        """Of a pair, the ontology of the objects."""
        return self._pair[1]

    @property
    def can_collide(self) -> bool:
        """Whether chains of its mappings are followed, as they are wherever they span three vocabularies."""
        return self._chained != frozenset()

    @cached_property
    def apart(self) -> Apart:
        """The terms that no chain of its mappings should join. A denial that a row contradicts does not count."""
        denials = {one.pair for one in self if one.negated and one.relation is Relation.EXACT}
        stated = {pair for pair in denials if Direction(*pair) in self.directions}
        return Apart(self.ontologies, self.denied | (denials - stated), self._chained)

    @cached_property
    def directions(self) -> dict[Direction, Mapping]:
        """Each direction that the reasoner is told, with the most confident mapping that states it."""
        found: dict[Direction, Mapping] = {}
        mappings: Sequence[Mapping] = self.mappings
        if self._basis is not None:
            found, (terms, mappings) = self._basis.directions.copy(), self._changes
            for direction in {way for iri in terms for row in self._basis.involving(iri) for way in row.directions}:
                del found[direction]
        for mapping in mappings:
            for direction in mapping.directions:
                if direction not in found or mapping.weight > found[direction].weight:
                    found[direction] = mapping
        return found

    def involving(self, iri: Term | str) -> tuple[Mapping, ...]:
        """The mappings with this term at either end."""
        return tuple(self._by_term.get(identifier_of(iri), ()))

    def partners(self, iri: str) -> list[str]:
        """The terms that its own mappings make the same as this one."""
        own = {direction for row in self._by_term.get(iri, ()) for direction in row.directions}
        return sorted(sup for sub, sup in own if sub == iri and (sup, sub) in own)

    def terms_changed(self, earlier: "Alignment | None") -> Collection[str]:
        """The terms of the rows, and of the denied pairs, that only one of the two has."""
        if earlier is None:
            return self._by_term.keys()
        if self._basis is not None and self._basis is (earlier if earlier._basis is None else earlier._basis):
            ours, theirs = self._changed_rows, earlier._changed_rows
            rows = [ours[key] if key in ours else theirs[key] for key in ours.keys() ^ theirs.keys()]
        else:
            rows = _in_only_one(self, earlier)
        return {iri for pair in (*(row.pair for row in rows), *self.denied ^ earlier.denied) for iri in pair}

    def edited(self, **fields: Any) -> Self:
        """The same as `dataclasses.replace`, where few rows change: the indexes are patched and not made again."""
        edited = replace(self, **fields)
        vars(edited)["_basis"] = self
        return edited

    def label(self, iri: Term | str) -> str:
        """The name to show for a term of any of the ontologies."""
        return self.ontologies.label(iri)

    def with_ontologies(self, *ontologies: Ontology) -> Self:
        """The same mappings, between other ontologies."""
        return replace(self, ontologies=Ontologies(ontologies))

    def with_mappings(self, mappings: Iterable[Mapping]) -> Self:
        """The same ontologies and metadata, with other mappings."""
        return replace(self, mappings=tuple(mappings))

    def without(self, directions: Collection[Direction]) -> Self:
        """The alignment less those directions, with what that removes or weakens on record."""
        kept, removed, weakened = [], list(self.removed), {mapping.pair: mapping for mapping in self.weakened}
        for mapping in self.mappings:
            rest = mapping.without(directions)
            if rest is None:
                removed.append(weakened.pop(mapping.pair, mapping))
                continue
            kept.append(rest)
            if rest is not mapping:
                weakened[mapping.pair] = mapping
        return replace(self, mappings=tuple(kept), removed=tuple(removed), weakened=tuple(weakened.values()))

    def to_frame(self) -> "pd.DataFrame":
        """One row a mapping, with a file's further columns at the end. `read_alignment` takes it back."""
        import pandas as pd

        columns = ["subject", "subject_label", "relation", "object", "object_label", "confidence", "evidence"]
        rows = [
            (
                mapping.subject,
                self.ontologies.home(mapping.subject, 0).label(mapping.subject),
                "not " * mapping.negated + mapping.relation.value,
                mapping.object,
                self.ontologies.home(mapping.object, 1).label(mapping.object),
                mapping.confidence,
                "; ".join(map(str, mapping.evidence)),
            )
            for mapping in self.mappings
        ]
        further = pd.DataFrame(
            [dict(mapping.columns, **{"predicate": mapping.predicate} if mapping.predicate else {}) for mapping in self]
        )
        frame = pd.DataFrame(rows, columns=columns)
        for name in further.columns:
            # The labels that the file gave come before the ontologies'.
            frame[name] = further[name].fillna(frame[name]) if name in columns else further[name]
        frame.attrs = {"metadata": dict(self.metadata), "prefixes": dict(self.prefixes)}
        return frame

    def crosswalk(self) -> "pd.DataFrame":
        """One row for each group of terms that exact matches make equal; for each ontology, an id and a label column.

        Where a group holds several terms of one ontology, its cells have them all, with " | " between them. No row
        joins two terms whose mapping was rejected.

        >>> curation.sample().crosswalk().iloc[0].tolist()
        ['MOUSE:0002', 'anatomical structure', 'FISH:0002', 'anatomical structure']
        """
        return crosswalk(self.apart, self.mappings, self.prefixes)

    @overload
    def __getitem__(self, place: int) -> Mapping: ...
    @overload
    def __getitem__(self, place: slice) -> Self: ...
    def __getitem__(self, place: int | slice) -> Mapping | Self:
        if isinstance(place, slice):  # an excerpt is no new state of its file
            return replace(self, mappings=self.mappings[place], files=(), unmatched=())
        return self.mappings[place]

    def __iter__(self) -> Iterator[Mapping]:
        return iter(self.mappings)

    def __len__(self) -> int:
        return len(self.mappings)

    def __eq__(self, other: object) -> bool:
        """Two alignments are equal when their mappings are."""
        return isinstance(other, Alignment) and self.mappings == other.mappings

    def __hash__(self) -> int:
        return hash(self.mappings)

    def __repr__(self) -> str:
        names = [one.name for one in self.ontologies]
        between = " to ".join(names) if self.ontologies.is_pair else f"of {listed(self.ontologies.names)}"
        return f"<Alignment {between}: {counted(len(self), 'mapping')}>"

    @cached_property
    def _chained(self) -> frozenset[str] | None:
        """In a pair, the terms of the groups that span three vocabularies or more."""
        if not self.ontologies.is_pair:
            return None
        if len(self._vocabularies) < 3:
            return frozenset()
        basis, found = self._basis, list(groups(self.terms_changed(self._basis), self.partners))
        wide = (group for group in found if len(set(map(self.ontologies.vocabulary, group))) > 2)
        return ((basis and basis._chained) or frozenset()).difference(*found).union(*wide)

    @cached_property
    def _vocabularies(self) -> set[str]:
        """At least those of its terms."""
        terms = {iri for one in self for iri in one.pair} if self._basis is None else set(self._changes[0])
        whole = {name: one for name, one in zip(self.ontologies.names, self.ontologies, strict=True) if not one.is_stub}
        rest = terms.difference(("", NO_TERM_FOUND), *(terms & one.numbers.keys() for one in whole.values()))
        own = {*whole, *map(self.ontologies.vocabulary, rest)}
        return own if self._basis is None else own | self._basis._vocabularies

    @cached_property
    def _changes(self) -> tuple[Collection[str], list[Mapping]]:
        """The terms whose rows are not those of `_basis`, and all their rows."""
        terms = self.terms_changed(self._basis)
        return terms, [one for one in self.mappings if one.subject in terms or one.object in terms]

    @cached_property
    def _changed_rows(self) -> dict[int, Mapping]:
        return {} if self._basis is None else {id(row): row for row in _in_only_one(self, self._basis)}

    @cached_property
    def _identities(self) -> NDArray[np.intp]:
        return np.fromiter(map(id, self.mappings), np.intp, len(self))

    @property
    def _pair(self) -> Ontologies:
        if not self.ontologies.is_pair:
            raise UsageError(
                f"This needs an alignment of two ontologies, and got one of {listed(self.ontologies.names)}."
                f"{IN_A_CELL}a network has .ontologies, and no .source or .target."
            )
        return self.ontologies

    @cached_property
    @collector_paused()
    def _by_term(self) -> dict[str, list[Mapping]]:
        found: dict[str, list[Mapping]] = {}
        for mapping in self.mappings if self._basis is None else self._changes[1]:
            for iri in dict.fromkeys(mapping.pair):
                found.setdefault(iri, []).append(mapping)
        return found if self._basis is None else self._basis._by_term | {i: found.get(i, []) for i in self._changes[0]}


def _in_only_one(one: Alignment, other: Alignment) -> list[Mapping]:
    rows: list[Mapping] = []
    for ours, theirs in ((one, other), (other, one)):
        known = np.append(np.sort(theirs._identities), 0)
        places = np.flatnonzero(known[known[:-1].searchsorted(ours._identities)] != ours._identities)
        rows += map(ours.mappings.__getitem__, places.tolist())
    return rows
