"""`annotate`: a table's columns of free text, mapped to terms, and the table with those terms beside it."""

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import compress
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from curation.formats.io.streams import reading
from curation.formats.tables.extended_table import Added, Cells, ExtendedTable, joined_cells
from curation.formats.tables.user_table import Names, open_table, place_of
from curation.matching.arrays import Flags, Scores
from curation.matching.names.glossary import Entries, Glossary
from curation.matching.scope import Branches
from curation.matching.values.cells import ADDED, NO_MATCH, separators_in, values_in
from curation.matching.values.known import KnownSets, KnownValues, is_answer
from curation.matching.values.proposing import propose
from curation.matching.values.targets import joined, mark_of, marked, roots_of
from curation.model import Alignment, Mapping, Ontology
from curation.model.errors import UsageError, warn
from curation.model.progress import Progress, reporting
from curation.model.values import Column, SheetSettings, Values, value_iri
from curation.model.vocabulary import NO_TERM_FOUND, short_id
from curation.model.wording import counted, quoted
from curation.present import markup

if TYPE_CHECKING:
    import pandas as pd

Targets = Ontology | Sequence[Ontology]
Among = tuple[Ontology, Flags, Scores]
_ROWS_SHOWN = 10


@dataclass(frozen=True, eq=False, repr=False)
class AnnotatedTable(ExtendedTable):
    """A table, and terms for the values of some columns. Each gains NAME_id, _label, _relation and _confidence."""

    alignment: Alignment
    """From the distinct values to the terms, with runners-up. Give it, or this whole result, to a workspace."""
    _values: Values

    def with_alignment(self, alignment: Alignment) -> Self:
        """The same table with other terms, such as those of `ws.alignment` after a review."""
        if not isinstance(alignment, Alignment):
            raise UsageError(f"Expected an alignment, such as ws.alignment, not a {type(alignment).__name__}.")
        return replace(self, alignment=alignment)

    def write(self, path: str | os.PathLike[str]) -> Path:
        """Save that table as .csv, .tsv or .xlsx. In its own format, all else in the file stays as it was."""
        written = super().write(path)
        for caution in self.alignment.cautions:
            warn(f"{written.name}: {caution}")
        return written

    @property
    def summary(self) -> str:
        """How many values have a term, and how many rows have one for each of their values."""
        values = self._values
        mapped = {iri for iri, own in self._chosen.items() if values.rows.get(iri) and own[0].object != NO_TERM_FOUND}
        is_mapped = cache(lambda column, cell: [iri in mapped for iri in values.in_cell(column, cell)])
        columns = [
            [is_mapped(one.name, cell) for cell in self._table.values(one.name)] for one in values.settings.columns
        ]
        rows = sum(any(row) and all(map(all, row)) for row in zip(*columns, strict=True))
        return (
            f"{len(mapped):,} of {counted(sum(map(bool, values.rows.values())), 'value')} in {self._table.where} "
            f"have a term, which covers {rows:,} of {counted(len(self), 'row')}"
        )

    def _repr_html_(self) -> str:
        values, rows = self._values, +Counter(self._values.rows)
        shown = [
            (values.column_of(iri).name, values.label(iri), f"{count:,}", *(one or "" for one in self._cells([iri])))
            for iri, count in rows.most_common(_ROWS_SHOWN)
        ]
        more = [f"and {len(rows) - _ROWS_SHOWN:,} rarer values: see .to_frame()"] * (len(rows) > _ROWS_SHOWN)
        return markup.card(self.summary, markup.table(("column", "value", "rows", *ADDED), shown), notes=more)

    @cached_property
    def _chosen(self) -> dict[str, list[Mapping]]:
        """For each value, all that a person accepted, or else the most confident mappings."""
        stated: dict[str, list[Mapping]] = {}
        for one in (*self.alignment, *self.alignment.unmatched):
            if not one.negated:
                own = replace(one, confidence=1.0) if one._stance == "accept" else one
                stated.setdefault(one.subject, []).append(own)
        return {iri: _best(own) for iri, own in stated.items()}

    @cached_property
    def _added(self) -> list[Added]:
        def cells(column: str) -> dict[str, Cells]:
            return {cell: self._cells(self._values.in_cell(column, cell)) for cell in set(self._table.values(column))}

        spelled = zip(self._table.columns, self._values.settings.columns, strict=True)
        return [Added(name, ADDED, cells(column.name)) for name, column in spelled]

    def _cells(self, values: list[str]) -> Cells:
        return joined_cells([self._entry(one) for iri in values for one in self._chosen.get(iri, (None,))])

    def _entry(self, one: Mapping | None) -> Cells:
        if one is None or one.object == NO_TERM_FOUND:
            return None, None, one and NO_MATCH, None
        return short_id(one.object), self.alignment.target.label(one.object), one.relation.value, one.confidence


def annotate(
    table: "pd.DataFrame | str | os.PathLike[str]",
    ontology: Targets | dict[str, Targets],
    *,
    column: Names = None,
    under: Branches | dict[str, Branches] = None,
    known: KnownSets = None,
    threshold: float | None = None,
    embeddings: bool = False,
    progress: Progress | None = None,
    encoding: str | None = None,
    glossary: Entries = None,
    sheet: Names = None,
    separator: Names = ";|",
) -> AnnotatedTable:
    """Find terms for the values of one column or several, in one ontology or in several in order of preference.

    `under` confines the terms to some branches; it and `ontology` may be dicts by column. `sheet` names worksheets.
    `known` holds earlier exports, whose answers are kept. A value whose best term has a confidence below `threshold`
    is left blank. `embeddings` needs the extra of that name.

    >>> import pandas as pd
    >>> table = pd.DataFrame({"tissue": ["LIVER", "ventricle, heart; eye", "N/A"]})
    >>> curation.annotate(table, curation.sample().source, column="tissue").to_frame().tissue_label.tolist()[:2]
    ['liver', 'heart ventricle|eye']
    """
    if threshold is not None and not (isinstance(threshold, int | float) and 0 <= threshold <= 1):
        raise UsageError(f"threshold is a number from 0 to 1, not {threshold!r}")
    with reporting(progress), reading(encoding):
        own = open_table(table, list(ontology) if column is None and isinstance(ontology, dict) else column, sheet)
        given = _by_column(ontology, own.columns, "ontology")
        lists = {name: list(one) if isinstance(one, list | tuple) else [one] for name, one in given.items()}
        branches = _by_column(under, own.columns, "under")
        roots = {name: roots_of(branches[name], _checked(lists[name], name)) for name in lists}
        among = {name: joined(lists[name], roots[name]) for name in lists}
        every = list({id(one): one for some in lists.values() for one in some}.values())
        whole = [among[name] for name in lists if lists[name] == every] or [joined(every, None)]
        target = whole[0][0]
        marks = {id(one): mark_of(place) for place, one in enumerate(every)}
        columns = (
            Column(name, roots[name], tuple(marks[id(one)] for one in lists[name] if every[1:])) for name in lists
        )
        settings = SheetSettings(
            tuple(columns),
            own.worksheets if sheet else (),
            separators_in(separator),
            None if threshold is None else float(threshold),
            bool(embeddings),
            Glossary.of(glossary).entries,
        )
        earlier = KnownValues(known)
        values = values_in(own, settings, target, earlier.answered)
        return AnnotatedTable(own, proposals(values, target, earlier, among), values)


def proposals(
    values: Values, target: Ontology, earlier: KnownValues, among: dict[str, Among] | None = None
) -> Alignment:
    """`among` has each column's terms, if they are at hand."""
    settings, runners_up = values.settings, list[Mapping]()
    among = among or {
        one.name: joined([marked(target, mark) for mark in one.ontologies] or target, one.under)
        for one in settings.columns
    }
    mappings = earlier.rows_for(values, {name: own[0] for name, own in among.items()})
    stated, settled = {one.pair for one in mappings}, {one.subject for one in mappings if not one.negated}
    for answer in (one for one in values.answers if one.pair not in stated):
        (runners_up if answer.subject in settled else mappings).append(answer)
    stated |= {one.pair for one in values.answers}
    settled |= {one.subject for one in values.answers}
    # A proposal that nobody has answered stays, and needs its runners-up when it is reviewed.
    closed = {one.subject for one in mappings if is_answer(one)}
    for column in settings.columns:
        iris = (
            iri for iri, rows in values.rows.items() if rows and iri not in closed and values.column_of(iri) == column
        )
        texts = {value_iri(text := values.label(iri)): (text, iri) for iri in iris}
        wanted = sorted(text for text, _ in texts.values())
        for best, is_sure in propose(
            wanted, among[column.name], settings.threshold, settings.embeddings, settings.glossary
        ):
            iri = texts[best[0].subject][1]
            found = [replace(one, subject=iri) for one in best if (iri, one.object) not in stated]
            is_sure = is_sure and (iri, best[0].object) not in stated and iri not in settled
            mappings += found[:is_sure]
            runners_up += found[is_sure:]
    return Alignment(values, target, tuple(mappings), tuple(runners_up), **earlier.header)


def _best(stated: list[Mapping]) -> list[Mapping]:
    ranks = [(one._stance == "accept", one.object != NO_TERM_FOUND, one.weight) for one in stated]
    return list(compress(stated, (rank == max(ranks) for rank in ranks)))


def _by_column(given: Any, columns: Sequence[str], argument: str) -> dict[str, Any]:
    if not isinstance(given, dict):
        return dict.fromkeys(columns, given)
    found = dict.fromkeys(columns)
    for name, value in given.items():
        if (place := place_of(list(columns), str(name))) is None:
            raise UsageError(f"{argument} is given for {quoted(str(name))}, which is none of the columns to map.")
        found[columns[place]] = value
    return found


def _checked(ontologies: list[Any], column: str) -> list[Ontology]:
    if not ontologies or not all(isinstance(one, Ontology) for one in ontologies):
        raise UsageError(f"Give an Ontology for {quoted(column)}, or a list of them: open each with load()")
    return ontologies
