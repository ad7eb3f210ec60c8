"""The form for mapping a sheet's column."""

import re
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

import curation
from curation.formats.io.streams import open_source, reading
from curation.formats.tables.user_table import columns_of
from curation.matching import AnnotatedTable
from curation.model.errors import CurationError, UsageError
from curation.samples import sample_path
from curation.workspace.jobs import Sheet
from curation.workspace.queries.search import branch_named
from widgets.forms.form import BRANCH, Form, Work


class SheetForm(Form):
    title, about = Sheet.title, Sheet.about

    def boxes(self) -> tuple[list[Any], list[Any]]:
        columns = self._columns()
        first = {} if len(columns) == 1 else {"": "choose one" if columns else "give the sheet first"}
        needed = [
            self.file("sheet", "Sheet", ".csv, .tsv or .xlsx", live=True),
            self.choice("column", "Column", first | {name: name for name in columns}),
            self.file("ontology", "Ontology", "where the terms are"),
        ]
        return needed, [
            self.file("second", "A second ontology", "used where it fits better"),
            self.file("earlier", "Earlier answers", "the alignment from last time"),
            self.glossary(),
            self.text("under", "Only this branch", placeholder=BRANCH),
            self.text("least", "Least confidence", placeholder="0"),
        ]

    def work(self) -> Work:
        place, column = self.panel.place_of("sheet"), self.fields.get("column")
        with reading(otherwise=self._encoding(place)):
            if place and not column:
                columns_of(sheet := open_source(place))  # says why, if the sheet cannot be read
                self.fields[f"encoding {place}"] = sheet.used_encoding or ""
        if not (place and column and self.places("ontology")):
            raise UsageError("Give the sheet, choose its column, and give an ontology.")
        how: dict[str, Any] = self.threshold("least")
        ontologies = list(map(curation.load, self.places("ontology", "second")))
        how |= {
            "column": column,
            "under": branch_named(ontologies, self.typed("under")),
            "known": self.places("earlier"),
        }
        how |= {"encoding": self._encoding(place), "glossary": self.panel.place_of("glossary")}
        return Work(
            re.sub(r"[^\w-]+", "_", f"{Path(place).stem}-{column}"), lambda: curation.annotate(place, ontologies, **how)
        )

    def samples(self) -> dict[str, Work]:
        def annotated() -> AnnotatedTable:
            return curation.annotate(sample_path("tissues.csv"), curation.sample().source, column="tissue")

        return {"Try the sample": Work("sample-sheet", annotated)}

    def _encoding(self, place: str | None) -> str | None:
        """The one that was chosen for a sheet, whose columns are listed only then."""
        return self.typed(f"encoding {place}") or None

    def _columns(self) -> list[str]:
        """A path that is still being typed has none."""
        with suppress(CurationError, OSError):
            if (place := self.panel.place_of("sheet")) and Path(place).is_file():
                return _columns_at(place, self._encoding(place), Path(place).stat().st_mtime_ns)
        return []


@lru_cache(maxsize=1)
def _columns_at(place: str, encoding: str | None, _changed: int) -> list[str]:
    with reading(encoding):
        return columns_of(place)
