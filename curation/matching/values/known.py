"""What earlier exports say of values, so that only new ones are matched."""

from collections.abc import Collection, Sequence
from os import PathLike
from typing import Any

from curation.formats.alignments import read_alignment
from curation.formats.tables.records import column_key
from curation.matching.known import with_rejections
from curation.model import Alignment, Mapping, Ontology
from curation.model.errors import UsageError, warn
from curation.model.values import Values, as_link, as_literal, column_named, text_of
from curation.model.vocabulary import NO_TERM_FOUND
from curation.model.wording import counted
from curation.text.labels import plain

KnownSets = Alignment | str | PathLike[str] | Sequence[Alignment | str | PathLike[str]] | None


class KnownValues:
    def __init__(self, given: KnownSets) -> None:
        listed = [] if given is None else list(given) if isinstance(given, list | tuple) else [given]
        self._sets: list[Alignment] = []
        for one in listed:
            if not isinstance(one, Alignment | str | PathLike):
                raise UsageError(f"known must be an Alignment or the path of one, not a {type(one).__name__}")
            self._sets += [one] if isinstance(one, Alignment) else map(read_alignment, with_rejections(one))

        denied = (
            as_literal(Mapping(*pair, negated=True), one.ontologies)
            for one in self._sets
            for pair in sorted(one.denied - {row.pair for row in one})
        )
        stated = (as_literal(row, one.ontologies) for one in self._sets for row in (*one, *one.unmatched))
        self._rows = list(dict.fromkeys((*stated, *denied)))

    @property
    def answered(self) -> set[str]:
        """The texts for which someone has chosen a term, or none."""
        return {text_of(row) for row in self._rows if is_answer(row)}

    @property
    def header(self) -> dict[str, Any]:
        prefixes = {prefix: iri for one in reversed(self._sets) for prefix, iri in one.prefixes.items()}
        return {"prefixes": prefixes, "files": tuple(file for one in self._sets for file in one.files)}

    def rows_for(self, values: Values, targets: dict[str, Ontology]) -> list[Mapping]:
        """All the known rows, so that an export holds them too; those of these values as links from their terms.

        A value that is known only in other capitals or with underscores takes those rows. `targets` are by column.
        """
        links, linked, stale = list[Mapping](), set[int](), set[str]()
        by_column = {name: self._by_text(name, targets.keys()) for name in targets}
        alike = {name: {plain(text): text for text in sorted(own, reverse=True)} for name, own in by_column.items()}
        for iri in values:
            column, text, own = values.column_of(iri).name, values.label(iri), list[Mapping]()
            for row in by_column[column].get(
                text if text in by_column[column] else alike[column].get(plain(text), "\0"), ()
            ):
                if row.object == NO_TERM_FOUND or targets[column].is_live(row.object):
                    own.append(as_link(row, iri))
                    linked.update([id(row)] * (text_of(row) == text))
                elif not (row.negated or any(one.is_live(row.object) for one in targets.values())):
                    stale.add(iri)
            # Of files that contradict each other, the one that has found a term is taken to be the later.
            accepted = {(row.object, row.relation) for row in own if is_answer(row) and row.object != NO_TERM_FOUND}
            links += [
                row
                for row in own
                if not (
                    accepted
                    and (row.object == NO_TERM_FOUND or (row.negated and (row.object, row.relation) in accepted))
                )
            ]
        if stale:
            what = counted(len(stale), "known value has", "known values have")
            names = " or ".join(dict.fromkeys(one.name for one in targets.values()))
            warn(f"{what} a term that is obsolete or not in {names}, and so got a new proposal.")
        return [*(row for row in self._rows if id(row) not in linked), *links]

    def _by_text(self, column: str, mapped: Collection[str]) -> dict[str, list[Mapping]]:
        """Rows that name another column count only where this one may have had that name."""
        key, found = column_key(column), dict[str, list[Mapping]]()
        named = [column_key(column_named(row)) for row in self._rows]
        others = set(named) if key in named else set(map(column_key, mapped))
        for row, name in zip(self._rows, named, strict=True):
            if name in ("", key) or (name not in others and row.object != NO_TERM_FOUND):
                found.setdefault(text_of(row), []).append(row)
        return found


def is_answer(row: Mapping) -> bool:
    """Whether it is more than a proposal."""
    return not row.negated and bool(row._stance or row.confidence is None)
