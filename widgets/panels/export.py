"""Export: the alignment, the merged ontology, and a report for someone without Jupyter."""

from pathlib import Path
from typing import ClassVar

from curation.matching import AnnotatedTable
from curation.model.errors import collecting_warnings
from curation.present.markup import Html, counted
from curation.violations.audit.terms import has_obsolete_term
from curation.workspace.decisions.curators import is_orcid
from curation.workspace.decisions.log import RELEASE, REVISION
from curation.workspace.exchange import downloads
from curation.workspace.releases.comparison import Changes
from widgets.components.uploads import FilesPanel
from widgets.components.workspace_panel import WorkspacePanel, remembered, unhurried
from widgets.forms.translation import TranslationForm
from widgets.framework import elements as ui
from widgets.framework.elements import bullets, button, for_a_panel, join, note, prose, row, tag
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
_ONTOLOGY_FORMATS = {".owl": "OWL, in RDF/XML", ".ttl": "OWL, in Turtle", ".obo": "OBO"}
_COLUMNS = {"": "as the set has them", "who": "add who decided", "all": "add who, when and why"}
_CROSSWALK = "A table of all the exported mappings: a row for each group of equal terms, and columns for each ontology."


class ExportPanel(WorkspacePanel, FilesPanel):
    """The downloads, each of which is also saved beside the workspace. `selected` names one of `ws.job.downloads`."""

    title = "Export"
    takes: ClassVar = (str,)
    blank: ClassVar = {"sets": ".zip", "report": ".html"}
    """Each download has a field, for its ending."""

    def accepts(self, wanted: object) -> bool:
        return wanted in self.ws.job.downloads

    def current(self) -> str:
        return self.chosen or self.ws.job.downloads[0]

    def shown(self) -> None:
        self.ws.refresh()

    def body(self) -> Html:
        where = tag("bdi.label", downloads.folder_of(self.ws).name)
        translate = row(ui.spacer(), button("Translate a table…", self.ask_for_table))
        about = "Carry the codes of your own records through these mappings, to another of the vocabularies."
        main = ui.scrolling(
            self._cautions(),
            map(self._card, self.ws.job.downloads),
            tag(".card", tag("h4", "Your records, translated"), about, translate),
            note("Each download is also saved in ", where, ", beside the workspace."),
        )
        step = next((one for one in reversed(self.ws.history) if one.action == RELEASE), None)
        came_in = step is not None and step.means == REVISION and self.ws.changes
        side = join(bool(came_in) and self.changes_table("What came in from others", self.ws.changes))
        if self._is_written_back:
            side += self._changes()
        return ui.regions(None, tag(".sheet", main), side and ui.scrolling(side))

    @action
    def download(self, what: str, replace: bool = False) -> None:
        self.chosen = what
        if self.ws.refresh():
            self.say("The set has just changed on disk. Look at what came in, and press the button again.")
            return
        path, version = downloads.path_for(self.ws, what, self.fields[what]), self.fields["version"].strip() or None
        if downloads.was_edited(path) and not replace:
            said = f"{path.name} is already in {path.parent.name}, and may have been edited."
            self.ask("Replace the file?", said, button("Replace it", self.download, what, True, look="primary"))
            return
        with collecting_warnings() as notes, downloads.saving(path):
            how = {"reviewed_only": self._is_reviewed_only, "version": version, "columns": self._columns}
            files = [save_report(self.ws, path)] if what == "report" else downloads.write(self.ws, what, path, **how)
        on_the_page = tuple(self.ws.alignment.cautions)
        news = dict.fromkeys(said for said in map(for_a_panel, notes) if not said.endswith(on_the_page))
        self.download_written(path.name)
        also = [button(f"Also download {one.name}", self.download_written, one.name) for one in files if one != path]
        self.say(f"Saved {path.name}.", bool(news) and bullets(news), also)

    @action
    def download_written(self, name: str) -> None:
        self.tell_browser({"download": name}, (downloads.folder_of(self.ws) / Path(name).name).read_bytes())

    @action
    def ask_for_table(self) -> None:
        form, go = TranslationForm(self, self.ws), button("Translate", self.translate, look="primary")
        self.dialog = lambda: self.question(form.title, [tag(".form", form.boxes()), self.file_list()], go)

    @action
    def translate(self) -> None:
        TranslationForm(self, self.ws).work()

    @property
    def _is_written_back(self) -> bool:
        """Whether a set goes back as it was, but for what has changed."""
        offered = self.ws.job.downloads
        has_file = offered[0] == "alignment" and any(file.content for file in self.ws.proposals.files)
        return has_file and ("sets" in offered or self.fields["alignment"] == ".sssom.tsv")

    @property
    def _is_reviewed_only(self) -> bool:
        return self.fields["scope"] == "reviewed"

    @property
    def _columns(self) -> tuple[str, ...]:
        """Those that the set is to gain."""
        if not self._is_written_back:
            return ()
        kind = "id" if is_orcid(self.ws.curator) else "label"
        who = (f"author_{kind}", f"reviewer_{kind}")
        return {"who": who, "all": (*who, "mapping_date", "review_date", "comment")}.get(self.fields["columns"], ())

    @remembered
    def _cautions(self) -> Html:
        alignment, cautions = self.ws.alignment, list(self.ws.alignment.cautions)
        stale = [one for one in alignment if not one.negated and has_obsolete_term(one, alignment)]
        if stale and not any(one.startswith("A term is obsolete") for one in cautions):  # A release says so itself.
            example = stale[0].sentence(alignment.label)
            cautions.append(f"A term is obsolete in {counted(len(stale), 'mapping')}, such as {example}.")
        ways = row(
            bool(self.ws.contested) and button("See the conflicts", self.go, "Conflicts", {}),
            bool(self.ws.disagreements) and button("Settle the disagreements", self.go, "History", {}),
            bool(stale) and button("See the obsolete terms", self.go, "Review", {"status": "obsolete_term"}),
        )
        return join((tag(".notice.warning", prose(caution)) for caution in cautions), ways)

    def _card(self, what: str) -> Html:
        (kb, new, *_), boxes = self.names.values(), join()
        drawn = "the conflicts drawn, " * self.ws.job.is_reasoned
        title, about = "A report", join(f"One web page with {drawn}the decisions and the mappings.")
        if what == "alignment":
            title, (about, boxes) = "The alignment", self._alignment()
        elif what == "sheet":
            if (sheet := self._sheet()) is None:
                return note("This work began from a table in a notebook, so the sheet is written there.")
            own = Path(sheet.name).suffix.lower()
            self.fields[what] = self.fields[what] or (own if own in _SHEET_FORMATS else ".csv")
            title, about = "The sheet", join(f"{sheet.name} as it was, with the terms beside it. {sheet.summary}.")
            boxes = self.choice_field(what, "Sheet format", _SHEET_FORMATS)
        elif what == "sets":
            title, about = "The sets, one by one", join("Each that you gave, with only your changes, in one zip file.")
            about += " What is set aside is left out of them too." * bool(self.ws.overview().counts["set aside"])
        elif what == "crosswalk":
            title, about = "The crosswalk", join(_CROSSWALK)
            boxes = self.choice_field(what, "Crosswalk format", _SHEET_FORMATS)
        elif what == "merge":
            title, boxes = "The merged ontology", self.choice_field(what, "Ontology format", _ONTOLOGY_FORMATS)
            about = join(f"All of {kb}, with what can safely be added from {new}, by your choices under Integrate.")
        download = button(f"Download the {what}", self.download, what, look="primary" * (what == self.current()))
        return tag(".card", tag("h4", title), tag("div", about), row(boxes, ui.spacer(), download))

    def _alignment(self) -> tuple[Html, Html]:
        exported, counts = self.ws.overview().exported, self.ws.overview().counts
        held = [f"{counted(counts[one], 'is', 'are')} {one}" for one in ("set aside", "weakened") if counts[one]]
        facts = (
            counted(exported, "mapping"),
            f": {counts['accepted']:,} accepted, and the rest as proposed." if counts["accepted"] < exported else ".",
            (unsure := self._unsure()) > 0 and f" {counted(unsure, 'is', 'are')} marked as unsure or disputed.",
            bool(self._columns) and " A new column changes every line.",
            bool(held) and f" To avoid conflicts, {' and '.join(held)} until you decide.",
        )
        scopes = {"all": f"all ({exported:,})", "reviewed": f"only the accepted ({counts['accepted']:,})"}
        version = self.text_field("version", "Version", self.ws.proposals.metadata.get("mapping_set_version"))
        boxes = self.choice_field("alignment", "Alignment format", _ALIGNMENT_FORMATS)
        boxes += self.choice_field("scope", "Mappings", scopes)
        if self.ws.job.is_audited:
            boxes += join(self._is_written_back and self.choice_field("columns", "Columns", _COLUMNS), version)
        return join(facts, self._left_out(self.fields["alignment"], self._is_reviewed_only, self._columns)), boxes

    @remembered
    def _unsure(self) -> int:
        """A runner-up that is marked so is not exported."""
        return sum(one._stance == "unsure" for one in self.ws.alignment)

    @remembered
    def _sheet(self) -> AnnotatedTable | None:
        return self.ws.sheet

    @unhurried
    def _left_out(self, ending: str, reviewed_only: bool, columns: tuple[str, ...]) -> Html | None:
        notes = list(map(for_a_panel, self.ws.left_out(ending, reviewed_only=reviewed_only, columns=columns)))
        return tag(".notice", "In this format:", bullets(notes)) if notes else None

    def _changes(self) -> Html:
        theirs = "the sets" if "sets" in self.ws.job.downloads else self.ws.proposals.files[0].name
        notes = self._release_notes(self._is_reviewed_only, self._columns)
        if isinstance(notes, Html):
            return notes
        title, unchanged = f"Your changes to {theirs}", note(f"No row of {theirs} has changed.")
        return self.changes_table(title, notes) if notes else unchanged

    @unhurried
    def _release_notes(self, reviewed_only: bool, columns: tuple[str, ...]) -> Changes | Html:
        return self.ws.release_notes(reviewed_only=reviewed_only, columns=columns)
