"""The mappings between two or more ontologies."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self, overload

from curation.model.mapping import Direction, Mapping
from curation.model.mapping_file import MappingFile
from curation.model.network import Network, network_of
from curation.model.ontology import Ontology
from curation.model.term import Term, identifier_of
from curation.model.viewing import Viewable
from curation.model.wording import counted, listed

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Alignment(Viewable):
    """A sequence of mappings that knows its ontologies. One that was read without them has empty ones.

    Over three or more, `source` is all of them but the last, seen as one, and `target` is all but the first.
    """

    source: Ontology
    target: Ontology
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

    def __post_init__(self) -> None:
        object.__setattr__(self, "mappings", tuple(self.mappings))

    @property
    def ontologies(self) -> tuple[Ontology, ...]:
        """All of them, in the order given. A mapping leads from an earlier one to a later one."""
        network = network_of(self.source)
        return network.ontologies if network else (self.source, self.target)

    @cached_property
    def directions(self) -> dict[Direction, Mapping]:
        """Each direction that the reasoner is told, with the most confident mapping that states it."""
        found: dict[Direction, Mapping] = {}
        for mapping in self.mappings:
            for direction in mapping.directions:
                if direction not in found or mapping.weight > found[direction].weight:
                    found[direction] = mapping
        return found

    def involving(self, iri: Term | str) -> tuple[Mapping, ...]:
        """The mappings with this term at either end."""
        return tuple(self._by_term.get(identifier_of(iri), ()))

    def label(self, iri: Term | str) -> str:
        """The name to show for a term of either ontology."""
        return (self.source if iri in self.source else self.target).label(iri)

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
                self.source.label(mapping.subject),
                "not " * mapping.negated + mapping.relation.value,
                mapping.object,
                self.target.label(mapping.object),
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

        Where a group holds several terms of one ontology, its cells have them all, with " | " between them.

        >>> curation.sample().crosswalk().iloc[0].tolist()
        ['MOUSE:0002', 'anatomical structure', 'FISH:0002', 'anatomical structure']
        """
        from curation.model.crosswalk import crosswalk

        return crosswalk(network_of(self.source) or Network(self.ontologies), self.mappings, self.prefixes)

    @overload
    def __getitem__(self, place: int) -> Mapping: ...
    @overload
    def __getitem__(self, place: slice) -> Self: ...
    def __getitem__(self, place: int | slice) -> Mapping | Self:
        if isinstance(place, slice):  # an excerpt is no new state of its file
            return replace(self, mappings=self.mappings[place], files=())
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
        if network := network_of(self.source):
            return f"<Alignment of {listed(list(network.names))}: {counted(len(self), 'mapping')}>"
        return f"<Alignment {self.source.name} to {self.target.name}: {counted(len(self), 'mapping')}>"

    @cached_property
    def _by_term(self) -> dict[str, list[Mapping]]:
        found: dict[str, list[Mapping]] = {}
        for mapping in self.mappings:
            for iri in dict.fromkeys(mapping.pair):
                found.setdefault(iri, []).append(mapping)
        return found
