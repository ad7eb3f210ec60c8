"""Export: the alignment, the merged ontology, and a report for someone without Jupyter."""

import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from shutil import make_archive
from tempfile import TemporaryDirectory
from typing import Any, ClassVar

import curation
from curation.formats.exporting import companion_path
from curation.formats.io.atomic import together
from curation.formats.mappings.in_place import file_of
from curation.matching import AnnotatedTable
from curation.model import Mapping
from curation.model.errors import collecting_warnings
from curation.present.markup import Html, counted
from curation.violations.audit.terms import has_obsolete_term
from curation.workspace.decisions.log import RELEASE, REVISION
from curation.workspace.decisions.replay import ReplayedIntegration
from curation.workspace.releases.comparison import Changes
from widgets.components.uploads import own_name
from widgets.components.workspace_panel import WorkspacePanel
from widgets.framework.elements import (
    bullets,
    button,
    capitalised,
    cells,
    for_a_panel,
    join,
    note,
    prose,
    regions,
    row,
    scrolling,
    section,
    spacer,
    tag,
)
from widgets.framework.panel import action
from widgets.report import save_report

_ALIGNMENT_FORMATS = {
    ".sssom.tsv": "SSSOM table",
    ".rdf": "Alignment format (OAEI)",
    ".xlsx": "Excel workbook, to review",
    ".csv": "CSV",
    ".sssom.json": "SSSOM as JSON",
    ".owl": "OWL bridge, for Protégé",
    ".ttl": "SKOS, in Turtle",
    ".r4.json": "FHIR ConceptMap, R4",
    ".r5.json": "FHIR ConceptMap, R5",
    ".robot.tsv": "ROBOT template",
    ".xrefs.obo": "OBO xref lines",
}
_SHEET_FORMATS = {".xlsx": "Excel workbook", ".csv": "CSV", ".tsv": "TSV"}
_WRITTEN = ".ontocurate-written"
"""When each file of the folder was written here, to tell which have been edited since."""
_ONTOLOGY_FORMATS = {".owl": "OWL, in RDF/XML", ".ttl": "OWL, in Turtle", ".obo": "OBO"}


class ExportPanel(WorkspacePanel):
    """The downloads, each of which is also saved beside the workspace. `selected` names one of `ws.job.downloads`."""

    title = "Export"
    takes = (str,)
    blank: ClassVar = {
        "alignment": ".sssom.tsv",
        "merge": ".owl",
        "scope": "all",
        "sheet": "",
        "crosswalk": ".xlsx",
        "version": "",
    }
    _download = ""

    def accepts(self, wanted: object) -> bool:
        return wanted in self.ws.job.downloads

    def current(self) -> str:
        return self._download or self.ws.job.downloads[0]

    def turn_to(self, wanted: str) -> None:
        self._download = wanted

    def shown(self) -> None:
        self.ws.refresh()

    @property
    def folder(self) -> Path:
        return self.ws.path.with_name(f"{self.ws.path.stem}-exports")

    @property
    def _has_several_sets(self) -> bool:
        return "sets" in self.ws.job.downloads

    @property
    def _options(self) -> dict[str, Any]:
        return {"reviewed_only": self.fields["scope"] == "reviewed", "version": self.fields["version"].strip() or None}

    def body(self) -> Html:
        overview, (kb, new, *_) = self.ws.overview(), self.names.values()
        counts = overview.counts
        held_back = [
            f"{counted(counts[status], 'is', 'are')} {status}" for status in ("set aside", "weakened") if counts[status]
        ]
        facts = [
            f"{counted(overview.exported, 'mapping')}: {counts['accepted']:,} accepted, and the rest as proposed."
            if counts["accepted"] < overview.exported
            else f"{counted(overview.exported, 'mapping')}.",
            f"{counted(counts['unsure'], 'is', 'are')} marked as unsure." if counts["unsure"] else "",
            f"To avoid conflicts, {' and '.join(held_back)} until you decide." if held_back else "",
        ]
        scopes = {"all": f"all ({overview.exported:,})", "reviewed": f"only the accepted ({counts['accepted']:,})"}
        cautions, stale = list(self.ws.alignment.cautions), self.remembered("obsolete", self._obsolete)
        if stale and not any(one.startswith("A term is obsolete") for one in cautions):  # A release says so itself.
            example = stale[0].sentence(self.ws.proposals.label)
            cautions.append(f"A term is obsolete in {counted(len(stale), 'mapping')}, such as {example}.")
        main = scrolling(
            (tag(".notice.warning", prose(caution)) for caution in cautions),
            row(
                bool(self.ws.contested)
                and button("See the conflicts", self.go, "Conflicts", {"kind": self.gravest_kind}),
                bool(self.ws.disagreements) and button("Settle the disagreements", self.go, "History", {}),
                bool(stale) and button("See the obsolete terms", self.go, "Review", {"status": "obsolete_term"}),
            ),
            "sheet" in self.ws.job.downloads and self._sheet_card(),
            self._card(
                "alignment",
                "The alignment",
                join(" ".join(filter(None, facts)), self._left_out()),
                self.choice_field("alignment", "Alignment format", _ALIGNMENT_FORMATS),
                self.choice_field("scope", "Mappings", scopes),
                self.ws.job.is_audited
                and self.text_field(
                    "version", "Version", placeholder=self.ws.proposals.metadata.get("mapping_set_version")
                ),
            ),
            self._has_several_sets
            and self._card(
                "sets",
                "The sets, one by one",
                f"The {len(self.ws.proposals.files)} sets that you gave, each with only your changes, in one zip file."
                + " What is set aside is left out of them too." * bool(counts["set aside"]),
            ),
            "crosswalk" in self.ws.job.downloads
            and self._card(
                "crosswalk",
                "The crosswalk",
                "A table with one row for each group of terms that are the same, and columns for each ontology. "
                "It is made of all the exported mappings.",
                self.choice_field("crosswalk", "Crosswalk format", _SHEET_FORMATS),
            ),
            "merge" in self.ws.job.downloads
            and self._card(
                "merge",
                "The merged ontology",
                f"All of {kb}, with what can safely be added from {new}. It follows your choices under Integrate.",
                self.choice_field("merge", "Ontology format", _ONTOLOGY_FORMATS),
            ),
            "report" in self.ws.job.downloads
            and self._card(
                "report", "A report", "One web page with the conflicts drawn, the decisions and the mappings."
            ),
            note("Each download is also saved in ", tag("bdi.label", self.folder.name), ", beside the workspace."),
        )
        side = join(self._came_in(), self._changes())
        return regions(None, tag(".sheet", main), side and scrolling(side))

    @action
    def download(self, what: str, replace: bool = False) -> None:
        self._download = what
        if self.ws.refresh():
            self.say("The set has just changed on disk. Look at what came in, and press the button again.")
            return
        fields, files, stem = self.fields, self.ws.proposals.files, self.ws.path.stem
        if what == "alignment" and self.ws.job.is_audited and len(files) == 1:
            stem = companion_path(own_name(files[0].name), "").name
        endings = {
            "alignment": fields["alignment"],
            "merge": f"-merged{fields['merge']}",
            "sheet": f"-sheet{fields['sheet']}",
            "crosswalk": f"-crosswalk{fields['crosswalk']}",
            "sets": "-sets.zip",
        }
        path = self.folder / (stem + endings.get(what, "-report.html"))
        if (
            what == "alignment"
            and fields["alignment"] == ".sssom.tsv"
            and self.ws.job.is_audited
            and file_of(self.ws.proposals)
        ):
            path = self.folder / own_name(files[0].name)
        # A workbook there may have been filled in since.
        written = self._written()
        if path.exists() and not replace and written.get(path.name) != path.stat().st_mtime_ns:
            confirm = button("Replace it", self.download, what, True, look="primary")
            said = f"{path.name} is already in {self.folder.name}, and may have been edited."
            self.dialog = lambda: self.question("Replace the file?", said, confirm)
            return
        self.folder.mkdir(exist_ok=True)
        with collecting_warnings() as notes:
            others = [other for other in self._write(what, path) if other != path]
        (self.folder / _WRITTEN).write_text(
            json.dumps(written | {path.name: path.stat().st_mtime_ns}), encoding="utf-8"
        )
        on_the_page = tuple(self.ws.alignment.cautions)
        news = dict.fromkeys(said for said in map(for_a_panel, notes) if not said.endswith(on_the_page))
        self.download_written(path.name)
        self.say(
            f"Saved {path.name}.",
            what == "merge" and bullets(self._merged().overruled),
            bool(news) and bullets(news),
            [button(f"Also download {other.name}", self.download_written, other.name) for other in others],
        )

    @action
    def download_written(self, name: str) -> None:
        self.tell_browser({"download": name}, (self.folder / Path(name).name).read_bytes())

    def _written(self) -> dict[str, int]:
        with suppress(OSError, ValueError, TypeError):
            return dict(json.loads((self.folder / _WRITTEN).read_bytes()))
        return {}

    def _write(self, what: str, path: Path) -> Iterable[Path]:
        if what == "alignment":
            return self.ws.export(path, **self._options)
        if what == "sheet" and (sheet := self._sheet()):
            return [sheet.write(path)]
        if what == "crosswalk":
            return [self.ws.export_crosswalk(path)]
        if what == "sets":
            with TemporaryDirectory() as folder:
                self.ws.export(folder, **self._options)
                return [Path(make_archive(str(path.with_suffix("")), "zip", folder))]
        if what == "report":
            return [save_report(self.ws, path)]
        merged = self._merged()
        with together():
            return [curation.export(merged.ontology, path), merged.report.write(path.with_suffix(".html"))]

    def _sheet(self) -> AnnotatedTable | None:
        return self.remembered("sheet", lambda: self.ws.sheet)

    def _sheet_card(self) -> Html:
        if (sheet := self._sheet()) is None:
            return note("This work began from a table in a notebook, so the sheet is written there.")
        own = Path(sheet.name).suffix.lower()
        self.fields["sheet"] = self.fields["sheet"] or (own if own in _SHEET_FORMATS else ".csv")
        about = f"{sheet.name} as it was, with the terms in four more columns. {sheet.summary}."
        return self._card("sheet", "The sheet", about, self.choice_field("sheet", "Sheet format", _SHEET_FORMATS))

    def _left_out(self) -> Html:
        ending, reviewed_only = self.fields["alignment"], self.fields["scope"] == "reviewed"

        def notice() -> Html:
            notes = [capitalised(for_a_panel(one)) for one in self.ws.left_out(ending, reviewed_only=reviewed_only)]
            return tag(".notice", "In this format:", bullets(notes)) if notes else join()

        return self.unhurried(("left out", ending, reviewed_only), notice)

    def _obsolete(self) -> list[Mapping]:
        alignment = self.ws.alignment
        return [one for one in alignment if not one.negated and has_obsolete_term(one, alignment)]

    def _changes(self) -> Html | None:
        """For a set that is written back as it was: what would differ."""
        files, several = [file for file in self.ws.proposals.files if file.content], self._has_several_sets
        if (
            self.ws.job.downloads[0] != "alignment"
            or not files
            or not (several or self.fields["alignment"] == ".sssom.tsv")
        ):
            return None

        def listing() -> Html:
            notes = self.ws.release_notes(reviewed_only=self.fields["scope"] == "reviewed")
            theirs = "the sets" if several else files[0].name
            return (
                self._listed("changes", f"Your changes to {theirs}", notes)
                if notes
                else note(f"No row of {theirs} has changed.")
            )

        return self.unhurried(("changes", self.fields["scope"]), listing)

    def _came_in(self) -> Html | None:
        step = next((one for one in reversed(self.ws.history) if one.action == RELEASE), None)
        changes = step is not None and step.means == REVISION and self.ws.changes
        return self._listed("came in", "What came in from others", changes) if changes else None

    def _listed(self, name: str, title: str, changes: Changes) -> Html:
        lines = self.paged_table(name, (), changes, lambda one: cells(join(note(one.kind), prose(one.text))), size=8)
        return section(title, note(changes.summary), lines)

    def _merged(self) -> ReplayedIntegration:
        return self.remembered("merged", self.ws.integrate)

    def _card(self, what: str, title: str, description: Html | str, *fields: object) -> Html:
        download = button(
            f"Download the {what}",
            self.download,
            what,
            look="primary" if what == self.current() else "",
        )
        return tag(".card", tag("h4", title), tag("div", description), row(fields, spacer(), download))
