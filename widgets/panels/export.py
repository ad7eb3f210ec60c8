"""Export: the alignment, the merged ontology, and a report for someone without Jupyter."""

from collections.abc import Iterable
from pathlib import Path

import curation
from curation.present.markup import Html, counted
from curation.violations import ViolationKind
from curation.workspace import Workspace
from curation.workspace.decisions.replay import ReplayedIntegration
from widgets.components.workspace_view import WorkspaceView
from widgets.framework.elements import bullets, button, join, note, prose, row, spacer, tag
from widgets.framework.view import action
from widgets.report import save_report

_ALIGNMENT_FORMATS = {
    ".sssom.tsv": "SSSOM table",
    ".rdf": "Alignment format (OAEI)",
    ".xlsx": "Excel workbook, to review",
    ".csv": "CSV",
    ".sssom.json": "SSSOM as JSON",
    ".owl": "OWL bridge, for Protégé",
    ".ttl": "SKOS, in Turtle",
}
_ONTOLOGY_FORMATS = {".owl": "OWL, in RDF/XML", ".ttl": "OWL, in Turtle", ".obo": "OBO"}


class ExportView(WorkspaceView):
    """Each file is written to a folder beside the workspace, and handed to the browser too."""

    title = "Export"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, alignment=".sssom.tsv", merge=".owl", scope="all")
        self._written: dict[Path, int] = {}

    @property
    def folder(self) -> Path:
        return self.ws.path.with_name(f"{self.ws.path.stem}-exports")

    def body(self) -> Html:
        overview, (kb, new) = self.ws.overview(), self.names.values()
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
        return join(
            (tag(".notice.warning", prose(caution)) for caution in self.ws.alignment.cautions),
            row(
                bool(self.ws.contested)
                and button("See the conflicts", self.go, "Conflicts", {"kind": ViolationKind.UNSATISFIABLE}),
                bool(self.ws.disagreements) and button("Settle the disagreements", self.go, "History", {}),
            ),
            self._card(
                "alignment",
                "The alignment",
                " ".join(filter(None, facts)),
                self.choice_field("alignment", "Alignment format", _ALIGNMENT_FORMATS),
                self.choice_field("scope", "Mappings", scopes),
            ),
            self._card(
                "merge",
                "The merged ontology",
                f"All of {kb}, with what can safely be added from {new}. It follows your choices under Integrate.",
                self.choice_field("merge", "Ontology format", _ONTOLOGY_FORMATS),
            ),
            self._card("report", "A report", "One web page with the conflicts drawn, the decisions and the mappings."),
            note("Each download is also saved in ", tag("bdi.label", self.folder.name), ", beside the workspace."),
        )

    @action
    def download(self, what: str, replace: bool = False) -> None:
        ending = {"alignment": self.fields["alignment"], "merge": f"-merged{self.fields['merge']}"}
        path = self.folder / (self.ws.path.stem + ending.get(what, "-report.html"))
        # A workbook there may have been filled in since.
        if path.exists() and not replace and self._written.get(path) != path.stat().st_mtime_ns:
            confirm = button("Replace it", self.download, what, True, look="primary")
            self.say(f"{path.name} is already in {self.folder.name}.", confirm, self.cancel_button())
            return
        self.folder.mkdir(exist_ok=True)
        others = [other for other in self._write(what, path) if other != path]
        self._written[path] = path.stat().st_mtime_ns
        self.host.download(path)
        self.say(
            f"Saved {path.name}.",
            what == "merge" and bullets(self._merged().overruled),
            [button(f"Also download {other.name}", self.download_written, other.name) for other in others],
        )

    @action
    def download_written(self, name: str) -> None:
        self.host.download(self.folder / Path(name).name)

    def _write(self, what: str, path: Path) -> Iterable[Path]:
        if what == "alignment":
            return self.ws.export(path, reviewed_only=self.fields["scope"] == "reviewed")
        if what == "report":
            return [save_report(self.ws, path)]
        merged = self._merged()
        return [curation.export(merged.ontology, path), merged.report.write(path.with_suffix(".html"))]

    def _merged(self) -> ReplayedIntegration:
        return self.remembered("merged", self.ws.integrate)

    def _card(self, what: str, title: str, description: str, *fields: Html) -> Html:
        download = button(f"Download the {what}", self.download, what, look="primary" if what == "alignment" else "")
        return tag(".card", tag("h4", title), tag("p", description), row(fields, spacer(), download))
