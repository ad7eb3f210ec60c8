"""What earlier exports say of values, so that only new ones are matched."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

from curation.formats.alignments import read_alignment
from curation.matching.known import with_rejections
from curation.model import Alignment, Mapping, Ontology
from curation.model.errors import UsageError, warn
from curation.model.values import as_link, as_literal, text_of, value_iri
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

    @property
    def header(self) -> dict[str, Any]:
        prefixes = {prefix: iri for one in reversed(self._sets) for prefix, iri in one.prefixes.items()}
        return {"prefixes": prefixes, "files": tuple(file for one in self._sets for file in one.files)}

    def rows_for(self, values: Collection[str], target: Ontology) -> list[Mapping]:
        """All the known rows, so that an export holds them too; those of these values as links from their terms.

        A value that is known only in other capitals or with underscores takes those rows.
        """
        by_text: dict[str, list[Mapping]] = {}
        for row in dict.fromkeys(as_literal(row, one.ontologies) for one in self._sets for row in one):
            by_text.setdefault(text_of(row), []).append(row)
        alike = {plain(text): text for text in sorted(by_text, reverse=True)}
        found, stale = [row for text, rows in by_text.items() if text not in values for row in rows], 0
        for value in sorted(values):
            for row in by_text.get(value) or by_text.get(alike.get(plain(value), "\0"), []):
                if row.object == NO_TERM_FOUND or (row.object in target and not target[row.object].obsolete):
                    found.append(replace(as_link(row), subject=value_iri(value)))
                else:
                    stale += not row.negated
                    found += [row] * (value in by_text)
        if stale:
            what = counted(stale, "known value has", "known values have")
            warn(f"{what} a term that is obsolete or not in {target.name}, and so got a new proposal.", stacklevel=3)
        return found
