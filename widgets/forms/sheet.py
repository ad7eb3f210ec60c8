"""The form for mapping a sheet's columns."""

import re
from pathlib import Path
from typing import Any, ClassVar

import curation
from curation.matching import AnnotatedTable
from curation.model.errors import UsageError
from curation.samples import sample_path
from curation.workspace.jobs import Sheet
from curation.workspace.queries.search import branch_named
from widgets.forms.form import BRANCH, Form, Work


def _sample() -> AnnotatedTable:
    return curation.annotate(sample_path("tissues.csv"), curation.sample().source, column="tissue")


class SheetForm(Form):
    title, about = Sheet.title, Sheet.about
    samples: ClassVar = {"Try the sample": Work("sample-sheet", _sample)}

    def boxes(self) -> tuple[list[Any], list[Any]]:
        needed = [self.table("sheet", "Sheet"), self.column("sheet", "column", "Column")]
        needed.append(self.file("ontology", "Ontology", "where the terms are"))
        for number, name in enumerate(self.added("column"), 2):
            needed.append(self.column("sheet", name, f"Column {number}"))
            needed.append(self.file(f"{name} ontology", f"Ontology of column {number}", "if not that of the first"))
            needed.append(self.text(f"{name} under", f"Branch of column {number}", BRANCH))
        return [needed, self.adding("column", "Add another column")], [
            self.file("second", "A second ontology", "used where it fits better"),
            self.file("earlier", "Earlier answers", "the alignment from last time"),
            self.glossary(),
            self.text("column under", "Only this branch", BRANCH),
            self.text("separator", "Between several values", "; or |, unless you give other signs"),
            self.text("least", "Least confidence", "by default, a doubtful term waits for your review"),
        ]

    def work(self) -> Work:
        self.panel.fetch("sheet")
        place, first = self.table_and_column("sheet", "column")
        if not self.places("ontology"):
            raise UsageError("Give an ontology.")
        how, common = self.threshold("least"), list(map(curation.load, self.places("ontology", "second")))
        ontologies, under = {}, {}
        for name in filter(self.fields.get, ("column", *self.added("column"))):
            own = ontologies[self.fields[name]] = list(map(curation.load, self.places(f"{name} ontology"))) or common
            under[self.fields[name]] = branch_named(own, self.fields[f"{name} under"])
        how |= {
            "column": list(under),
            "under": under,
            "known": self.places("earlier"),
            **self.reading_of("sheet", *under),
        }
        how |= {"glossary": self.panel.place_of("glossary"), "separator": self.fields["separator"] or ";|"}
        name = re.sub(r"[^\w-]+", "_", f"{Path(place).stem}-{first}")
        return Work(name, lambda: curation.annotate(place, dict(ontologies), **how))
