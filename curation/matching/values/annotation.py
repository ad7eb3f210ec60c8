"""`annotate`: a table's column of free text, mapped to terms, and the table with those terms beside it."""

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from curation.formats.io.streams import reading
from curation.formats.tables.placeholders import is_placeholder
from curation.formats.tables.user_table import UserTable, open_table
from curation.matching.names.glossary import Entries
from curation.matching.scope import Branches
from curation.matching.values.known import KnownSets, KnownValues
from curation.matching.values.proposing import propose
from curation.matching.values.targets import joined
from curation.model import Alignment, Mapping, Ontology
from curation.model.errors import UsageError, warn
from curation.model.progress import Progress, reporting
from curation.model.values import Values, value_iri
from curation.model.vocabulary import NO_TERM_FOUND, short_id
from curation.present import markup

if TYPE_CHECKING:
    import pandas as pd

_ADDED = ("id", "label", "relation", "confidence")
_ROWS_SHOWN = 10


@dataclass(frozen=True, eq=False, repr=False)
class AnnotatedTable:
    """A table, and a term for each value of one of its columns."""

    alignment: Alignment
    """From the distinct values to the terms, with runners-up. Give it, or this whole result, to a workspace."""
    _table: UserTable

    @property
    def name(self) -> str:
        """Of the table's file; "" for a DataFrame."""
        return self._table.source.name if self._table.source else ""

    def with_alignment(self, alignment: Alignment) -> Self:
        """The same table with other terms, such as those of `ws.alignment` after a review."""
        if not isinstance(alignment, Alignment):
            raise UsageError(f"Expected an alignment, such as ws.alignment, not a {type(alignment).__name__}.")
        return replace(self, alignment=alignment)

    def to_frame(self) -> "pd.DataFrame":
        """The table as it was, and after it the columns NAME_id, NAME_label, NAME_relation and NAME_confidence."""
        return self._table.frame_with(self._columns())

    def write(self, path: str | os.PathLike[str]) -> Path:
        """Save that table as .csv, .tsv or .xlsx. In its own format, all else in the file stays as it was."""
        return self._table.write_with(self._columns(), Path(path))

    @property
    def summary(self) -> str:
        """How many values and rows have a term."""
        rows, chosen = counts_of(self._table), self._chosen()
        mapped = [
            value
            for value in rows
            if NO_TERM_FOUND not in getattr(chosen.get(value_iri(value)), "pair", [NO_TERM_FOUND])
        ]
        return (
            f"{len(mapped):,} of {markup.counted(len(rows), 'value')} in “{self._table.column}” have a term, "
            f"which covers {sum(rows[value] for value in mapped):,} of {markup.counted(len(self), 'row')}"
        )

    def __len__(self) -> int:
        return len(self._table.values)

    def __repr__(self) -> str:
        return f"<AnnotatedTable: {self.summary}>"

    def _repr_html_(self) -> str:
        rows, cells = counts_of(self._table), self._cells()
        shown = [(value, f"{count:,}", *cells.get(value, ())) for value, count in rows.most_common(_ROWS_SHOWN)]
        more = [f"and {len(rows) - _ROWS_SHOWN:,} rarer values: see .to_frame()"] * (len(rows) > _ROWS_SHOWN)
        return markup.card(self.summary, markup.table(("value", "rows", *_ADDED), shown), notes=more)

    def _chosen(self) -> dict[str, Mapping]:
        """For each value, what a person accepted, or else the most confident mapping."""
        stated = (one for one in (*self.alignment.unmatched, *self.alignment) if not one.negated)
        return {one.subject: one for one in sorted(stated, key=lambda one: (one._stance == "accept", one.weight))}

    def _cells(self) -> dict[str, tuple[Any, ...]]:
        chosen, target, found = self._chosen(), self.alignment.target, {}
        for value in counts_of(self._table):
            if (one := chosen.get(value_iri(value))) is None:
                continue
            confidence = 1.0 if one._stance == "accept" else one.confidence
            term = short_id(one.object), target.label(one.object), one.relation.value, confidence
            found[value] = (None, None, "no match", None) if one.object == NO_TERM_FOUND else term
        return found

    def _columns(self) -> dict[str, list[Any]]:
        cells, nothing = self._cells(), (None,) * len(_ADDED)
        rows = [cells.get(value, nothing) for value in self._table.values]
        return {f"{self._table.column}_{name}": [row[place] for row in rows] for place, name in enumerate(_ADDED)}


def annotate(
    table: "pd.DataFrame | str | os.PathLike[str]",
    ontology: Ontology | Sequence[Ontology],
    *,
    column: str | None = None,
    under: Branches = None,
    known: KnownSets = None,
    threshold: float = 0.0,
    embeddings: bool = False,
    progress: Progress | None = None,
    encoding: str | None = None,
    glossary: Entries = None,
) -> AnnotatedTable:
    """Find a term for each value of a column, in one ontology or in several in order of preference.

    `under` confines the terms to some branches. `known` holds earlier exports, whose answers are kept. A value whose
    best term has a confidence below `threshold` is left blank. `embeddings` needs the extra of that name.

    >>> import pandas as pd
    >>> table = pd.DataFrame({"tissue": ["LIVER", "ventricle, heart", "N/A"]})
    >>> curation.annotate(table, curation.sample().source, column="tissue").to_frame().tissue_label.tolist()[:2]
    ['liver', 'heart ventricle']
    """
    if not isinstance(threshold, int | float) or not 0 <= threshold <= 1:
        raise UsageError(f"threshold is a number from 0 to 1, not {threshold!r}")
    with reporting(progress), reading(encoding):
        sheet = open_table(table, column, adding=_ADDED)
        among = joined(ontology, under)
        target = among[0]
        rows, earlier = counts_of(sheet), KnownValues(known)
        if not rows:
            warn(f"The column “{sheet.column}” holds no values.", stacklevel=2)
        mappings, runners_up = earlier.rows_for(rows, target), list[Mapping]()
        settled = {mapping.subject for mapping in mappings if not mapping.negated}
        # A proposal that nobody has answered stays, and needs its runners-up when it is reviewed.
        closed = {one.subject for one in mappings if not one.negated and (one._stance or one.confidence is None)}
        texts = [value for value in sorted(rows) if value_iri(value) not in closed]
        stated = {mapping.pair for mapping in mappings}
        for best, is_sure in propose(texts, among, threshold, embeddings, glossary):
            found = [mapping for mapping in best if mapping.pair not in stated]
            is_sure = is_sure and best[0].pair not in stated and best[0].subject not in settled
            mappings += found[:is_sure]
            runners_up += found[is_sure:]
        source = Values.of(sheet.column, rows)
        return AnnotatedTable(Alignment(source, target, tuple(mappings), tuple(runners_up), **earlier.header), sheet)


def counts_of(table: UserTable) -> Counter[str]:
    """How many rows hold each value. Blank cells and placeholders are no values."""
    return Counter(
        {value: count for value, count in Counter(table.values).items() if value and not is_placeholder(value)}
    )
