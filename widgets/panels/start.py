"""Start: begin one of the jobs, or go on with earlier work."""

import json
import os
from collections.abc import Callable
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Any

import curation
from curation.model.errors import CurationError, UsageError
from curation.present.markup import Html
from curation.samples import sample_network, sample_path, sample_set
from curation.workspace import Workspace
from curation.workspace.decisions.curators import curator_name
from curation.workspace.storage.ontologies import OntologyUnavailableError
from curation.workspace.storage.user import remember_curator, remembered_curator
from widgets.components.jobs import Jobs
from widgets.components.uploads import FileFields
from widgets.framework.elements import button, folded, for_a_panel, join, note, prose, row, section, tag
from widgets.framework.view import View, action

_FOUND = "found_source", "found_target", "found_ontology"
_LAST = ".ontocurate-last"
"""Names the work that was last opened in a folder."""
_SAMPLES: dict[str, tuple[str, Callable[[], Any]]] = {
    "match": ("sample", curation.sample),
    "network": ("sample-network", sample_network),
    "set": ("sample-set", sample_set),
    "sheet": (
        "sample-sheet",
        lambda: curation.annotate(sample_path("tissues.csv"), curation.sample().source, column="tissue"),
    ),
}


class StartView(View):
    """Makes or reopens a workspace in `folder`, keeps it as `workspace`, and hands it to `on_open`."""

    title = "Start"

    def __init__(self, folder: str | PathLike[str] = ".", on_open: Callable[[Workspace], object] | None = None) -> None:
        super().__init__(**dict.fromkeys(["name", "existing", *_FOUND], ""))
        self.fields["curator"] = self._known = remembered_curator()
        self.folder = Path(folder).resolve()
        self.workspace: Workspace | None = None
        self._on_open, self._files = on_open, self.part(FileFields(self, self.folder))
        self._jobs = self.part(Jobs(self, self._files))
        self._stranded: tuple[str, str, bool] | None = None
        """A workspace whose ontology has moved or changed, what is wrong, and whether it holds a network."""
        self._found: list[str] = []
        """A network's ontologies are asked for one after another."""
        self._is_launched = False

    def resume(self) -> None:
        """Go on with the folder's last work, unless `ontocurate lab` has since been given other ontologies."""
        given, last = _launched_with(), {}
        with suppress(OSError, ValueError, TypeError):
            last = dict(json.loads((self.folder / _LAST).read_bytes()))
        if any(given) and last.get("launched_with") != given:
            self.fields.update(source=given[0], target=given[1])
            self._is_launched = True
        elif (name := last.get("workspace")) and (self.folder / name).is_file():
            try:
                self.reopen(name)
            except CurationError as error:
                self.say(for_a_panel(error), tone="error")

    def shown(self) -> None:
        if self.fields["curator"] == self._known:
            self.fields["curator"] = self._known = remembered_curator()
        if self._is_launched:  # Matching waits for the panel, which shows its progress and can cancel it.
            self._is_launched = False
            self.start(reopening=True)

    def body(self) -> Html:
        saved = [name for name in self._files.listed() if name.endswith(".curation")]
        return join(
            tag("h2", "What would you like to do?"),
            note("Each decision is saved as you make it, and can be undone. Your own files are not changed."),
            self.text_field(
                "curator", "Who is working? Your name or ORCID", placeholder="recorded with your decisions"
            ),
            self._stranded and self._asking_for_files(*self._stranded),
            bool(saved) and section("Go on where you left off", row(button(name, self.reopen, name) for name in saved)),
            section(
                "Begin new work",
                self._jobs.form(),
                self.text_field("name", "Save the work as (optional)", placeholder="named after your files"),
                row(
                    button("Start", self.start, look="primary"),
                    button("Try the sample", self.try_sample),
                    self.fields["job"] == "match"
                    and button("Try a sample of three ontologies", self.try_sample, "network", look="link"),
                ),
            ),
            folded(
                "Reopen a workspace from another folder",
                row(
                    self.text_field("existing", "Workspace file", submit=(self.reopen,)), button("Reopen", self.reopen)
                ),
            ),
        )

    @action
    def start(self, reopening: bool = False) -> None:
        curator = self._curator()  # A slip here should not cost a whole matching run.
        work = self._jobs.work()
        name = self.fields["name"].strip() or work.name
        path = self.folder / f"{name.removesuffix('.curation')}.curation"
        if path.exists() and reopening:
            self.reopen(path.name)
            return
        if path.exists():
            raise UsageError(f"{path.name} already holds earlier work. Reopen it, or save this under another name.")
        if not path.parent.is_dir():
            raise UsageError(f"There is no folder {path.parent} to save the work in.")
        workspace = Workspace.create(path, work.make(), curator=curator)
        workspace.background = self._jobs.background
        self._opened(workspace)

    @action
    def try_sample(self, job: str = "") -> None:
        name, make = _SAMPLES[job or self.fields["job"]]
        workspace = Workspace.open_or_create(self.folder / f"{name}.curation", make, curator=self._curator())
        if make is curation.sample:
            workspace.background = [sample_path("vertebrate.obo")]
        self._opened(workspace)

    @action
    def reopen(self, name: str = "", found: bool = False) -> None:
        place = str(self.folder / name) if name else self._files.place_of("existing")
        if not place:
            raise UsageError("Give the path of a .curation file.")
        source, target, one = (self._files.place_of(field) if found else None for field in _FOUND)
        several = list(dict.fromkeys(filter(None, [*self._found, one]))) if found else []
        try:
            self._opened(Workspace.open(place, curator=self._curator(), source=source, target=target, ontology=several))
        except OntologyUnavailableError as error:
            self._stranded, self._found = (place, for_a_panel(error), error.side == "ontology"), several
            if not found:
                self.fields.update(dict.fromkeys(_FOUND, ""))
            self.fields[f"found_{error.side}"] = error.changed

    def _asking_for_files(self, place: str, fault: str, is_network: bool) -> Html:
        labels = {side: f"Its {side} ontology is now" for side in ("source", "target")}
        labels = {"ontology": "That ontology is now"} if is_network else labels
        return tag(
            ".card",
            tag("h3", f"{Path(place).name} needs its ontology"),
            tag("p", prose(fault)),
            tag(".columns", (self._files.field(f"found_{side}", label) for side, label in labels.items())),
            note(
                "A file that differs from the one that you worked on is taken as a new release. Every decision is kept."
            ),
            row(button("Open with these files", self.reopen, place, True, look="primary")),
        )

    def _curator(self) -> str:
        """The name in the box; but if that was not touched, a name given since in another panel counts."""
        if self.fields["curator"] != self._known and (name := curator_name(self.fields["curator"])):
            remember_curator(name)
            self._known = self.fields["curator"]
            return name
        return remembered_curator() or curator_name(self.fields["curator"])

    def _opened(self, workspace: Workspace) -> None:
        workspace.assume_nobody()
        self.workspace, self._stranded = workspace, None
        last = {"workspace": os.path.relpath(workspace.path, self.folder), "launched_with": _launched_with()}
        with suppress(OSError):
            (self.folder / _LAST).write_text(json.dumps(last), encoding="utf-8")
        self.say(f"{workspace.path.name} is open.")
        if self._on_open:
            self._on_open(workspace)


def _launched_with() -> list[str]:
    return [os.environ.get(f"ONTOCURATE_{side}", "") for side in ("SOURCE", "TARGET")]
