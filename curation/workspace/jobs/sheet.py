"""Mapping a sheet's column: each value gets one term, and the sheet is written back with the terms beside it."""

from curation.model import Alignment, Mapping
from curation.model.values import Values, as_link
from curation.workspace.jobs.job import Job


class Sheet(Job, name="sheet"):
    title = "Map a sheet's column"
    about = "Give each value of a column of free text a term."
    rival_ends = (0,)
    replaces_rivals = True
    kinds = ()
    downloads = ("sheet", "alignment", "report")
    released = ("target",)

    @classmethod
    def takes(cls, alignment: Alignment) -> bool:
        return isinstance(alignment.ontologies[0], Values)

    def candidates(self, now: Alignment) -> Alignment:
        import pandas as pd

        from curation.matching import annotate

        values, target = now.ontologies
        return annotate(pd.DataFrame({values.name: list(map(values.label, values))}), target).alignment

    def as_link(self, row: Mapping) -> Mapping:
        return as_link(row)

    @property
    def rows(self) -> dict[str, int]:
        values = self.proposals.source
        assert isinstance(values, Values)
        return values.rows
