"""Precision, recall and F1 against a reference alignment."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from curation.matching.known import turned
from curation.model import Alignment, Mapping, Relation
from curation.model.errors import UsageError
from curation.model.vocabulary import NO_TERM_FOUND, OBO_IN_OWL, THING
from curation.present import markup

if TYPE_CHECKING:
    from os import PathLike

    import pandas as pd

_BAND_EDGES = (0.0, 0.1, 0.3, 0.5, 0.7, 0.9, 1.0)


class Band(NamedTuple):
    """The mappings with a confidence from `low` up to `high`."""

    low: float
    high: float
    mappings: int
    right: int


@dataclass(frozen=True, repr=False)
class Evaluation:
    """Mappings count whichever way round. A pair that the reference marks "?" is neither right nor wrong."""

    alignment: Alignment
    right: tuple[Mapping, ...]
    wrong: tuple[Mapping, ...]
    missed: tuple[Mapping, ...]

    @property
    def precision(self) -> float:
        return len(self.right) / max(len(self.right) + len(self.wrong), 1)

    @property
    def recall(self) -> float:
        return len(self.right) / max(len(self.right) + len(self.missed), 1)

    @property
    def f1(self) -> float:
        return 2 * len(self.right) / max(len(self.right) + len(self), 1)

    @property
    def by_relation(self) -> dict[str, "Evaluation"]:
        """The same for each relation by itself, as read from the alignment's first ontology."""
        outcomes = self.right, self.wrong, self.missed
        present = {one.relation for rows in outcomes for one in rows}
        return {
            kind.value: Evaluation(
                self.alignment, *(tuple(one for one in rows if one.relation is kind) for rows in outcomes)
            )
            for kind in Relation
            if kind in present
        }

    @property
    def bands(self) -> tuple[Band, ...]:
        """How many are right in each band of confidence; empty bands are left out."""

        def count(mappings: Iterable[Mapping], low: float, high: float) -> int:
            return sum(low <= mapping.weight < high or mapping.weight == high == 1 for mapping in mappings)

        counts = [(edges, count(self.right, *edges), count(self.wrong, *edges)) for edges in pairwise(_BAND_EDGES)]
        return tuple(Band(*edges, right + wrong, right) for edges, right, wrong in counts if right + wrong)

    def to_frame(self) -> "pd.DataFrame":
        """Every mapping, with its `outcome`: right, wrong or missed."""
        frame = self.alignment.with_mappings((*self.right, *self.wrong, *self.missed)).to_frame()
        outcomes = ["right"] * len(self.right) + ["wrong"] * len(self.wrong) + ["missed"] * len(self.missed)
        return frame.assign(outcome=outcomes)

    def __len__(self) -> int:
        return len(self.right) + len(self.wrong) + len(self.missed)

    def __repr__(self) -> str:
        return f"<Evaluation: precision {self.precision:.3f}, recall {self.recall:.3f}, F1 {self.f1:.3f}>"

    def _repr_html_(self) -> str:
        rows = [(f"{low:g} to {high:g}", f"{size:,}", f"{right / size:.0%}") for low, high, size, right in self.bands]
        counts = f"{len(self.right):,} right, {len(self.wrong):,} wrong, {len(self.missed):,} missed"
        each = self.by_relation
        parts = [f"{name}: F1 {part.f1:.3f}" for name, part in each.items() if len(each) > 1]
        return markup.card(
            repr(self)[1:-1], markup.table(("confidence", "mappings", "right"), rows), notes=[counts, *parts]
        )


def evaluate(
    alignment: Alignment, reference: "Alignment | str | PathLike[str] | pd.DataFrame", *, encoding: str | None = None
) -> Evaluation:
    """Compare the alignment with `reference`: an alignment, or what `read_alignment` reads.

    Both terms and the relation must be right. A relation that the reference never uses is not scored.

    >>> reference = curation.sample()
    >>> curation.evaluate(reference[:17], reference)
    <Evaluation: precision 1.000, recall 0.500, F1 0.667>
    """
    if not isinstance(alignment, Alignment):
        raise UsageError(f"evaluate needs an Alignment, not a {type(alignment).__name__}: see read_alignment")
    if not isinstance(reference, Alignment):
        from curation.formats.alignments import read_alignment

        reference = read_alignment(reference, encoding=encoding)
    found, wanted = _statements(alignment), _statements(reference)
    scored = {relation for relation, _ in wanted} or {Relation.EXACT}
    unsure = {frozenset(mapping.pair) for mapping in reference if mapping.predicate == "?"}
    subjects, objects = ({mapping.pair[end] for mapping in alignment} for end in (0, 1))
    # A reference may run the other way.
    is_backwards = sum((one.subject in objects) - (one.subject in subjects) for one in wanted.values()) > 0
    wrong = (one for key, one in found.items() if key not in wanted and key[0] in scored)
    return Evaluation(
        alignment,
        right=tuple(one for key, one in found.items() if key in wanted),
        wrong=tuple(one for one in wrong if frozenset(one.pair) not in unsure),
        missed=tuple(
            turned(one) if is_backwards and one.relation is not Relation.OTHER else one
            for key, one in wanted.items()
            if key not in found
        ),
    )


def _statements(alignment: Alignment) -> dict[tuple[object, tuple[str, ...]], Mapping]:
    """Each by its relation and its terms, in one spelling: "A is broader than B" is "B is narrower than A"."""
    found: dict[tuple[object, tuple[str, ...]], Mapping] = {}
    for one in alignment:
        if one.negated or any(end in ("", THING, NO_TERM_FOUND) or end.startswith(OBO_IN_OWL) for end in one.pair):
            continue
        if one.relation in (Relation.BROAD, Relation.NARROW):
            found[Relation.BROAD, one.pair if one.relation is Relation.BROAD else one.pair[::-1]] = one
        elif one.relation is not Relation.OTHER:
            found[one.relation, tuple(sorted(one.pair))] = one
        elif one.predicate != "?":
            found[one.predicate, one.pair] = one
    return found
