"""The jobs that Start offers: what each asks for, and the one call that begins it."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import curation
from curation.formats.exporting import companion_path
from curation.formats.io.streams import open_source, reading
from curation.formats.tables.user_table import columns_of
from curation.matching import DEFAULT_MATCHERS, AnnotatedTable
from curation.model import Alignment, Ontology
from curation.model.errors import CurationError, UsageError
from curation.present.markup import Html
from curation.repairs import STRATEGIES
from curation.workspace.jobs import JOBS
from curation.workspace.queries.search import branch_named
from widgets.components.uploads import FileFields
from widgets.framework.elements import button, folded, join, note, row, tag
from widgets.framework.view import View, action

_RELATIONS = {
    "exact": "only the same",
    "exact,broad": "also broader terms",
    "exact,broad,narrow": "also broader and narrower",
}
_WHOSE = {"": "tell from the file", "people": "people's: never set one aside", "matcher": "a matcher's: repair them"}
_PREFIX = "MONDO=http://purl.obolibrary.org/obo/MONDO_"
_TEXTS = (
    *("source", "target", "alignment", "background", "known", "sheet", "column", "ontology", "second", "whose"),
    *("source_under", "target_under", "under", "matchers", "threshold", "least", "earlier", "prefixes"),
)


class Work(NamedTuple):
    """What a workspace would be called, and the long step that gives its proposals."""

    name: str
    make: Callable[[], Alignment | AnnotatedTable]


class Jobs:
    def __init__(self, view: View, files: FileFields) -> None:
        self._view, self._files, self._further = view, files, list[str]()
        self._further_sets: list[str] = []
        self._encodings: dict[str, str | None] = {}
        """Those that were chosen for sheets, whose columns are listed only then."""
        view.fields |= dict.fromkeys(_TEXTS, "") | {"job": "match", "relations": "exact", "strategy": STRATEGIES[0]}

    def form(self) -> Html:
        chosen = self._view.fields["job"]
        forms = {"match": self._match_form, "set": self._set_form, "sheet": self._sheet_form}
        cards = (
            button(
                join(tag("b", title), note(about)),
                self._view.set_field,
                "job",
                job,
                look="tile",
                pressed=job == chosen,
                aria_label=title,
            )
            for job, title, about in ((name, JOBS[name].title, JOBS[name].about) for name in forms)
        )
        needed, more = forms[chosen]()
        return join(
            tag(".tiles", cards),
            note("Click a box to pick a file from this folder, type a path or a web address, or upload a file."),
            tag(".columns", needed),
            folded("More", tag(".columns", more)),
        )

    def work(self) -> Work:
        """Reads the ontologies, and checks all that is quick to check."""
        return {"match": self._match, "set": self._set, "sheet": self._sheet}[self._view.fields["job"]]()

    @property
    def background(self) -> list[str]:
        return self._places("background") if self._view.fields["job"] != "sheet" else []

    @action
    def add_ontology(self) -> None:
        self._further.append(name := f"further{len(self._further)}")
        self._view.fields[name] = ""

    @action
    def add_set(self) -> None:
        self._further_sets.append(name := f"set{len(self._further_sets)}")
        self._view.fields[name] = ""

    def _further_ontologies(self) -> list[Html]:
        fields = [self._files.field(name, f"Ontology {number}") for number, name in enumerate(self._further, 3)]
        return [*fields, row(button("Add another ontology", self.add_ontology, look="link"))]

    def _match_form(self) -> tuple[list[Any], list[Any]]:
        view, file = self._view, self._files.field
        needed = [
            file("source", "Source ontology", "the one you keep"),
            file("target", "Target ontology", "the one you map it to"),
            self._further_ontologies(),
        ]
        return needed, [
            file("background", "Background source", "a source of synonyms, such as Uberon"),
            file("known", "Mappings that you have", "only what is new is proposed"),
            view.text_field("source_under", "Only this branch of the source", placeholder="a label or an identifier"),
            view.text_field("target_under", "Only this branch of the target", placeholder="a label or an identifier"),
            view.choice_field("relations", "Relations", _RELATIONS),
            view.choice_field("strategy", "Repair strategy", {name: name for name in STRATEGIES}),
            view.text_field("matchers", "Matchers", placeholder=", ".join(DEFAULT_MATCHERS)),
            view.text_field("threshold", "Least confidence", placeholder=curation.MatchSettings().threshold),
        ]

    def _match(self) -> Work:
        fields, places = self._view.fields, self._places("source", "target", *self._further)
        if len(self._places("source", "target")) < 2:
            raise UsageError("Give both a source and a target ontology, or try the sample.")
        chosen: dict[str, Any] = {"matchers": fields["matchers"].replace(",", " ").split() or DEFAULT_MATCHERS}
        settings = curation.MatchSettings(**chosen, **self._threshold("threshold"))
        ontologies = list(map(curation.load, places))
        how: dict[str, Any] = {
            "source_under": branch_named(ontologies[:-1], fields["source_under"]),
            "target_under": branch_named(ontologies[1:], fields["target_under"]),
            "strategy": fields["strategy"],
            "background": self.background,
            "known": self._files.place_of("known"),
            "relations": fields["relations"].split(","),
        }
        return Work(
            "-".join(one.name for one in ontologies), lambda: curation.match(*ontologies, settings=settings, **how)
        )

    def _set_form(self) -> tuple[list[Any], list[Any]]:
        file = self._files.field
        needed = [
            file("alignment", "Mapping set", "SSSOM, or another format"),
            [file(name, f"Mapping set {number}") for number, name in enumerate(self._further_sets, 2)],
            row(button("Add another set", self.add_set, look="link")),
            note("Give the ontologies that you have. Without one, its terms cannot be checked."),
            file("source", "Ontology of its subjects"),
            file("target", "Ontology of its objects"),
            self._further_ontologies(),
        ]
        return needed, [
            self._view.choice_field("whose", "The rows are", _WHOSE),
            file("background", "Background source", "for the patterns"),
            self._view.text_field("prefixes", "Prefixes that it does not declare", placeholder=_PREFIX),
        ]

    def _set(self) -> Work:
        if not (place := self._files.place_of("alignment")):
            raise UsageError("Give the file with the mappings.")
        source, target = (self._loaded(side) for side in ("source", "target"))
        if (more := list(map(curation.load, self._places(*self._further)))) and None in (source, target):
            raise UsageError("Fill in the first two ontologies before a third.")
        sets = self._places("alignment", *self._further_sets)
        curated = {"people": True, "matcher": False}.get(self._view.fields["whose"])
        prefixes = self._prefixes()
        return Work(
            companion_path(place, "").name,
            lambda: curation.read_alignment(sets, source, target, *more, curated=curated, prefixes=prefixes),
        )

    def _prefixes(self) -> dict[str, str]:
        typed = [one.strip(",;").partition("=") for one in self._view.fields["prefixes"].split()]
        if not all(map(all, typed)):
            raise UsageError(f"Write each prefix like {_PREFIX}, with a space before the next.")
        return {name: iri for name, _, iri in typed}

    def _sheet_form(self) -> tuple[list[Any], list[Any]]:
        view, file, columns = self._view, self._files.field, self._columns()
        if view.fields["column"] not in columns:
            view.fields["column"] = columns[0] if len(columns) == 1 else ""
        options = {"": "choose one" if columns else "give the sheet first"} | {name: name for name in columns}
        needed = [
            file("sheet", "Sheet", ".csv, .tsv or .xlsx", live=True),
            view.choice_field("column", "Column", options),
            file("ontology", "Ontology", "where the terms are"),
        ]
        return needed, [
            file("second", "A second ontology", "used where it fits better"),
            file("earlier", "Earlier answers", "the alignment from last time"),
            view.text_field("under", "Only this branch", placeholder="a label or an identifier"),
            view.text_field("least", "Least confidence", placeholder="0"),
        ]

    def _sheet(self) -> Work:
        fields, place = self._view.fields, self._files.place_of("sheet")
        with reading(otherwise=self._encodings.get(place or "")):
            if place and not fields["column"]:
                columns_of(sheet := open_source(place))  # says why, if the sheet cannot be read
                self._encodings[place] = sheet.used_encoding
        if not (place and fields["column"] and self._places("ontology")):
            raise UsageError("Give the sheet, choose its column, and give an ontology.")
        how: dict[str, Any] = self._threshold("least")
        ontologies = list(map(curation.load, self._places("ontology", "second")))
        under = branch_named(ontologies, fields["under"])
        how |= {"column": fields["column"], "under": under, "known": self._places("earlier")}
        name = re.sub(r"[^\w-]+", "_", f"{Path(place).stem}-{fields['column']}")
        return Work(name, lambda: curation.annotate(place, ontologies, encoding=self._encodings.get(place), **how))

    def _columns(self) -> list[str]:
        """A path that is still being typed has none."""
        with suppress(CurationError, OSError):
            if (place := self._files.place_of("sheet")) and Path(place).is_file():
                return _columns_at(place, self._encodings.get(place), Path(place).stat().st_mtime_ns)
        return []

    def _places(self, *names: str) -> list[str]:
        return list(filter(None, map(self._files.place_of, names)))

    def _loaded(self, name: str) -> Ontology | None:
        return next(map(curation.load, self._places(name)), None)

    def _threshold(self, name: str) -> dict[str, Any]:
        typed = self._view.fields[name].strip().replace(",", ".")
        try:
            return {"threshold": float(typed)} if typed else {}
        except ValueError:
            raise UsageError(f"The least confidence is a number from 0 to 1, not “{typed}”.") from None


@lru_cache(maxsize=1)
def _columns_at(place: str, encoding: str | None, _changed: int) -> list[str]:
    with reading(encoding):
        return columns_of(place)
