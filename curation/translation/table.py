"""`translate`: a table's column of codes, and the table with the codes of another vocabulary beside it."""

import os
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from curation.formats.alignments import read_alignment
from curation.formats.io.streams import reading
from curation.formats.tables.extended_table import Added, Cells, ExtendedTable, joined_cells
from curation.formats.tables.placeholders import is_placeholder
from curation.formats.tables.user_table import Names, open_table
from curation.matching.known import with_rejections
from curation.model import Alignment, Ontology, Term
from curation.model.errors import UnknownTermError, UsageError, warn
from curation.model.garbage import collector_paused
from curation.model.ontology import identifier_of
from curation.model.progress import Progress, reporting, track
from curation.model.values import parts_of
from curation.model.wording import counted, listed, quoted
from curation.present import markup
from curation.translation.codes import Codes
from curation.translation.routes import Route, Routes

if TYPE_CHECKING:
    import pandas as pd

MappingSet = Alignment | str | os.PathLike[str]
_ADDED = ("id", "label", "relation", "path")
_OUTCOMES = {"exact": "#2e7d32", "broader": "#1565c0", "ambiguous": "#b26a00", "lost": "#c62828"}
"""From the best to the worst, with the colour of each one's bar."""
_LOST_SHOWN = 10


@dataclass(frozen=True, eq=False, repr=False)
class TranslatedTable(ExtendedTable):
    """A table whose column of codes gains NAME_id, NAME_label, NAME_relation and NAME_path."""

    vocabulary: str
    """The prefix of the new codes."""
    _codes: Codes
    _records: Counter[str]
    _routes: dict[str, dict[str, list[Route]]]
    """For each cell, by its codes."""

    @cached_property
    def counts(self) -> dict[str, int]:
        """How many records are "exact", "broader", "ambiguous" and "lost". One with several codes is as its worst."""
        found = dict.fromkeys(_OUTCOMES, 0)
        for cell, own in self._routes.items():
            found[max(map(_outcome, own.values()), key=list(_OUTCOMES).index)] += self._records[cell]
        return found

    @cached_property
    def lost(self) -> Counter[str]:
        """The codes that have no route, with how many records hold each."""
        found = Counter[str]()
        for cell, own in self._routes.items():
            found.update({code: self._records[cell] for code, routes in own.items() if not routes})
        return found

    @property
    def summary(self) -> str:
        """The counts, in a sentence."""
        total, counts = sum(self.counts.values()), listed([f"{count:,} {name}" for name, count in self.counts.items()])
        blank = f"; {len(self) - total:,} without a code" * (total < len(self))
        return f"{counted(total, 'record')} in {self._table.where}, to {self.vocabulary}: {counts}{blank}"

    def _repr_html_(self) -> str:
        total = sum(self.counts.values()) or 1

        def bar(name: str, count: int) -> markup.Html:
            style = f"display:inline-block;height:.9em;width:{20 * count / total:.2f}em;background:{_OUTCOMES[name]}"
            return markup.tag("span", style=style, aria_hidden="true")

        shares = [(name, f"{n:,}", f"{n / total:.1%}", bar(name, n)) for name, n in self.counts.items()]
        lost = [
            (code[:100], "; ".join(map(self._codes.label, terms)) if terms else "in no set or ontology", f"{count:,}")
            for code, count in self.lost.most_common(_LOST_SHOWN)
            for terms in [self._codes.terms(code)]
        ]
        return markup.card(
            self.summary,
            markup.table(("outcome", "records", "share", ""), shares),
            *[markup.table(("lost most often", "label", "records"), lost)] * bool(lost),
        )

    @cached_property
    def _added(self) -> list[Added]:
        return [Added(self._table.columns[0], _ADDED, {cell: self._cells(own) for cell, own in self._routes.items()})]

    def _cells(self, codes: dict[str, list[Route]]) -> Cells:
        shown, terms = self._codes.shown, list[Cells]()
        for code, routes in codes.items():
            relation = {"broader": "broad"}.get(outcome := _outcome(routes), outcome)
            for route in routes:
                steps = (f" {step} {shown(iri)}" for step, iri in zip(route.steps, route.terms[1:], strict=True))
                path = shown(route.terms[0]) + "".join(steps)
                terms.append((shown(route.terms[-1]), self._codes.label(route.terms[-1]), relation, path))
            if not routes:
                terms.append((None, None, "lost", code))
        ids, labels, relations, paths = joined_cells(terms if any(codes.values()) else [])
        return ids, labels, terms[0][2] if ids and len(codes) == 1 else relations, paths


def translate(
    table: "pd.DataFrame | str | os.PathLike[str]",
    *sets: MappingSet,
    column: str | None = None,
    to: str | None = None,
    ontologies: Ontology | Sequence[Ontology] = (),
    roll_up: Term | str | Iterable[Term | str] = (),
    sheet: Names = None,
    progress: Progress | None = None,
    encoding: str | None = None,
) -> TranslatedTable:
    """Carry a column of codes through mapping sets, to the vocabulary whose prefix is `to`.

    Exact rows are followed either way, and broad ones upwards. With its ontology among `ontologies`, a code that has
    no route takes that of its nearest ancestor. `roll_up` gives each record the nearest of those terms above it.

    >>> import pandas as pd
    >>> result = curation.translate(pd.DataFrame({"code": ["MOUSE:0040"]}), curation.sample(), to="FISH")
    >>> result.to_frame().iloc[0].tolist()
    ['MOUSE:0040', 'FISH:0034', 'liver', 'exact', 'MOUSE:0040 = FISH:0034']
    """
    given = [] if ontologies is None else list(ontologies) if isinstance(ontologies, list | tuple) else [ontologies]
    held = [one for one in given if isinstance(one, Ontology)]
    if len(held) < len(given) or not isinstance(column, str | None):
        raise UsageError("column is one column's name, and ontologies a list of what load() gives.")
    with reporting(progress), reading(encoding), collector_paused():
        read = _read(sets)
        codes = Codes(read, [one for one in held if not one.is_stub])
        named = _named(roll_up, codes)
        if not read and not named:
            raise UsageError("Give at least one mapping set to go through, or terms to roll up to.")
        vocabulary = codes.vocabulary(min(named)) if named and to is None else codes.named(to)
        own = open_table(table, column, sheet)
        own.has_added(own.columns[0], _ADDED, replacing=False)
        records, routes = Counter(own.values(own.columns[0])), Routes(read, codes, vocabulary)
        cells = {cell: parts_of(cell, codes.terms) for cell in records}
        terms = _terms({code for some in cells.values() for code in some if not is_placeholder(code)}, codes)
        found = {code: _best(iris, routes, named, codes) for code, iris in track(terms.items(), "Translating")}
        by_cell = {cell: {code: found[code] for code in some if code in found} for cell, some in cells.items()}
        return TranslatedTable(own, vocabulary, codes, records, {cell: some for cell, some in by_cell.items() if some})


def vocabularies(*sets: MappingSet) -> list[str]:
    """The prefixes that `to` can be, the commonest first."""
    return Codes(_read(sets), ()).vocabularies


def _read(sets: Iterable[Any]) -> list[Alignment]:
    found = []
    for one in sets:
        if isinstance(one, list | tuple):
            found += _read(one)
        elif isinstance(one, str | os.PathLike):
            found += map(read_alignment, with_rejections(one))
        elif isinstance(one, Alignment):
            found.append(one)
        else:
            raise UsageError(f"A set is an Alignment, such as ws.alignment, or a path; not a {type(one).__name__}.")
    return found


def _named(given: Any, codes: Codes) -> set[str]:
    found = set()
    for one in [given] if isinstance(given, Term | str) else given or ():
        terms = [iri for iri in codes.terms(str(identifier_of(one))) if codes.term(iri)]
        if len(terms) != 1:
            fault = "stands for several terms: give its prefix" if terms else "is no identifier in the ontologies given"
            raise UnknownTermError(f"{identifier_of(one)}, to roll up to, {fault}.")
        found.update(terms)
    if len(prefixes := sorted(set(map(codes.vocabulary, found)))) > 1:
        raise UsageError(f"The terms to roll up to must be of one vocabulary, and are of {listed(prefixes)}.")
    return found


def _terms(given: set[str], codes: Codes) -> dict[str, list[str]]:
    """Codes without a prefix are all of the one vocabulary that has most of them."""
    found = {code: codes.terms(code) for code in sorted(given)}
    if found and not any(found.values()):
        warn(f"None of the codes, such as {quoted(min(found)[:60])}, is in a set or an ontology that was given.")
    bare = {code: iris for code, iris in found.items() if any(codes.lacks_prefix(code, iri) for iri in iris)}
    used = Counter(name for iris in bare.values() for name in set(map(codes.vocabulary, iris)))
    if (likeliest := [name for name, count in used.items() if count == max(used.values())])[1:]:
        raise UsageError(
            f"Codes such as {quoted(min(bare))} have no prefix, and fit {listed(sorted(likeliest))} equally well. "
            "Put the prefix before them."
        )
    return found | {code: [iri for iri in iris if codes.vocabulary(iri) in likeliest] for code, iris in bare.items()}


def _best(terms: list[str], routes: Routes, named: set[str], codes: Codes) -> list[Route]:
    found = [Route((iri,)) for iri in terms]
    is_early = bool(named) and codes.vocabulary(min(named)) != routes.vocabulary
    if is_early:
        found = [up for route in found for up in routes.rolled_up(route, named)]
    found = [route.followed_by(rest) for route in found for rest in routes.best(route.terms[-1])]
    if named and not is_early:
        found = [up for route in found for up in routes.rolled_up(route, named)]
    allowed = sorted((one for one in found if routes.may_conclude(one)), key=lambda route: route.cost, reverse=True)
    return sorted({route.terms[-1]: route for route in allowed}.values(), key=lambda route: route.terms[-1])


def _outcome(routes: list[Route]) -> str:
    return "lost" if not routes else "ambiguous" if routes[1:] else "broader" if routes[0].is_broad else "exact"
