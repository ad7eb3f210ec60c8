"""Mapping a sheet's columns: each value gets its term, and the sheet is written back with the terms beside it."""

from dataclasses import replace
from functools import cached_property

from curation.matching.values.annotation import proposals
from curation.matching.values.known import KnownValues
from curation.model import Alignment, Direction, Mapping
from curation.model.values import Values, as_link
from curation.model.vocabulary import NO_TERM_FOUND
from curation.workspace.jobs.job import Job


class Sheet(Job, name="sheet"):
    title = "Map a sheet's column"
    about = "Give each value of a column of free text a term."
    rival_ends = (0,)
    replaces_rivals = True
    rejections = "inside"
    moving = "Move to the next sheet, or a new release"
    kinds = ()
    downloads = ("sheet", "alignment", "report")

    @classmethod
    def takes(cls, alignment: Alignment) -> bool:
        return isinstance(alignment.ontologies[0], Values)

    @classmethod
    def proposed(cls, given: Alignment) -> tuple[Alignment, frozenset[Direction]]:
        """Earlier answers that were only carried along apply as soon as a sheet has their values."""

        def applied(row: Mapping) -> Mapping:
            link = job.as_link(row)
            fits = link.subject in given.source.numbers and (
                row.object == NO_TERM_FOUND or given.target.is_live(row.object)
            )
            return link if fits else row

        job = cls(given)
        return replace(given, mappings=tuple(dict.fromkeys(map(applied, given)))), frozenset()

    def candidates(self, now: Alignment) -> Alignment:
        """A new value with cells that we wrote may be a corrected one, or be in a copied row. It is matched anew."""
        values, earlier = _values(now), _values(self.proposals).rows
        written = {row.object for row in now}
        typed, inherited = list[Mapping](), list[Mapping]()
        for one in values.answers:
            if one.subject in earlier:  # Any confidence beside it is that of the term that was typed over.
                typed.append(replace(one, confidence=None))
            elif one.object in written and (one.confidence is not None or one.object == NO_TERM_FOUND):
                inherited.append(one)
            else:
                typed.append(one)
        found = proposals(replace(values, answers=tuple(typed)), now.target, KnownValues(now))
        proposed = {one.pair for one in found}
        doubtful = (
            replace(one, confidence=None)
            for one in inherited
            if one.object != NO_TERM_FOUND and one.pair not in proposed
        )
        return replace(found, runners_up=(*found.runners_up, *doubtful))

    def as_link(self, row: Mapping) -> Mapping:
        return row if row.subject else as_link(row, _values(self.proposals).named_by(row))

    @property
    def successors(self) -> dict[str, str]:
        ontologies = self.proposals.target.name.replace("+", " or ")
        return {"source": "Next month's sheet", "target": f"New release of {ontologies}"}

    @cached_property
    def rows(self) -> dict[str, int]:
        return {iri: rows for iri, rows in _values(self.proposals).rows.items() if rows}


def _values(alignment: Alignment) -> Values:
    assert isinstance(alignment.source, Values)
    return alignment.source
