"""The form for translating a column of codes: under Start through any sets, and under Export through the work."""

import re
from functools import lru_cache
from pathlib import Path
from typing import Any

import curation
from curation.model.errors import UsageError
from curation.present.markup import Html
from curation.translation import vocabularies
from curation.workspace.queries.search import branch_named
from widgets.forms.form import Form, peek
from widgets.framework.elements import button, tag


class TranslationForm(Form):
    title = "Translate a column of codes"
    about = "Carry your records' codes through mapping sets, to another vocabulary."

    def boxes(self) -> tuple[list[Any], list[Any]]:
        sets = self.places("via", *self.added("via"))
        prefixes = _prefixes_of(self.ws.alignment) if self.ws else peek(vocabularies, *sets) or []
        given = not self.ws and [
            self.several("via", "Mapping set", "Add another set", "SSSOM, or another format", live=True),
            self.several("hierarchy", "Ontology", "Add another ontology", "with it, a lost code takes its ancestor's"),
        ]
        to = self.choice("to", "To the vocabulary", {"": "choose one"} | {one: one for one in prefixes})
        roll_up = self.text("roll_up", "Roll up to these terms", "labels or identifiers, with ; between them")
        return [self.table("table", "Table"), self.column("table", "codes", "Column of codes"), given, to], [roll_up]

    def work(self) -> None:
        """It makes no workspace: the result is shown, and can be downloaded."""
        self.panel.fetch("table", "via", *self.added("via"))
        place, column = self.table_and_column("table", "codes")
        sets = [self.ws.alignment] if self.ws else self.places("via", *self.added("via"))
        if not (self.fields["to"] or self.fields["roll_up"].strip()):
            vocabularies(*sets)  # says why, if a set cannot be read
            raise UsageError("Give a mapping set and choose the vocabulary to translate to, or terms to roll up to.")
        given = map(curation.load, self.places("hierarchy", *self.added("hierarchy")))
        ontologies = list(self.ws.ontologies if self.ws else given)
        roll_up = list(filter(None, (branch_named(ontologies, one) for one in self.fields["roll_up"].split(";"))))
        how: dict[str, Any] = {"to": self.fields["to"] or None, "ontologies": ontologies, "roll_up": roll_up}
        result = curation.translate(place, *sets, column=column, **self.reading_of("table", column), **how)
        own = Path(result.name.removesuffix(".gz"))
        ending = own.suffix if own.suffix.lower() in (".csv", ".tsv", ".xlsx") else ".csv"
        self.panel.made = re.sub(r"[^\w-]+", "_", f"{own.stem}-{result.vocabulary}") + ending, result.write
        download = button("Download the table", self.panel.download_made, look="primary", data_first=True)
        self.panel.ask("Translated", tag(".result", Html(result._repr_html_())), download)


_prefixes_of = lru_cache(maxsize=1)(vocabularies)
