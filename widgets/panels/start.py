"""Start: begin one of the jobs, or go on with earlier work."""

import json
import os
from contextlib import suppress
from datetime import datetime
from os import PathLike
from pathlib import Path

from curation.formats.io.addresses import without_credentials
from curation.model.errors import CurationError, UsageError
from curation.present.markup import Html
from curation.workspace import Workspace
from curation.workspace.decisions.curators import curator_name
from curation.workspace.storage.ontologies import OntologyUnavailableError
from curation.workspace.storage.user import remember_curator, remembered_curator
from widgets.components.uploads import FilesPanel
from widgets.forms import FORMS, Form
from widgets.framework import elements as ui
from widgets.framework.elements import button, for_a_panel, join, note, row, scrolling, tag
from widgets.framework.panel import action

_FOUND = "found_source", "found_target", "found_ontology"
_LAST = ".ontocurate-last"
"""Names the work that was last opened in a folder."""


class StartPanel(FilesPanel):
    """Makes a workspace in `folder` from files that are picked or uploaded, or reopens one. That is then `selected`."""

    title = "Start"
    takes = (Workspace,)

    def __init__(self, *, folder: str | PathLike[str] = ".") -> None:
        super().__init__(job=next(iter(FORMS)))
        self.fields["curator"] = self._known = remembered_curator()
        self.folder = Path(folder).resolve()
        self.workspace: Workspace | None = None
        """The one that was last made or reopened here."""
        self._stranded: tuple[str, str, bool] | None = None
        """A workspace whose ontology has moved or changed, what is wrong, and whether it holds a network."""
        self._found: list[str] = []
        """A network's ontologies are asked for one after another."""
        self._is_launched = False

    @property
    def form(self) -> Form:
        return FORMS[self.fields["job"]](self)

    def current(self) -> Workspace | None:
        return self.workspace

    def turn_to(self, wanted: Workspace) -> None:
        self._opened(wanted)

    def resume(self) -> None:
        """Go on with the folder's last work, unless `ontocurate lab` has since been given other ontologies."""
        given, last = _launched_with(), {}
        with suppress(OSError, ValueError, TypeError):
            last = dict(json.loads((self.folder / _LAST).read_bytes()))
        if any(given) and last.get("launched_with") != _as_stored(given):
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

    def page(self, tabs: Html) -> Html:
        workspace = self.bench.workspace if self.bench else self.workspace
        return self.frame(tabs, self.body(), workspace.path.name if workspace else "")

    def body(self) -> Html:
        form, (needed, more) = self.form, self.form.boxes()

        def tile(job: str, one: type[Form]) -> Html:
            content, pressed = (tag("b", one.title), note(one.about)), job == self.fields["job"]
            return button(content, self.set_field, "job", job, look="tile", pressed=pressed, aria_label=one.title)

        name = bool(form.samples) and self.text_field("name", "Save the work as", "named after your files")
        main = scrolling(
            self._stranded and self._asking_for_files(*self._stranded),
            tag("h2", "What would you like to do?"),
            tag(".tiles", map(tile, FORMS, FORMS.values())),
            note("Click a box to pick a file from this folder, type a path or a web address, or upload a file."),
            tag(".form", needed),
            ui.folded("More", tag(".form", more, name)),
            self.file_list(),
        )
        bar = row(
            button("Start", self.start, look="primary"),
            (button(text, self.try_sample, text) for text in form.samples),
            note("Each decision is saved as you make it, and can be undone. Your own files are not changed."),
        )
        return ui.regions(self._earlier_work(), tag(".sheet", main), bar=bar)

    @action
    def start(self, reopening: bool = False) -> None:
        curator = self._curator()  # A slip here should not cost a whole matching run.
        if (work := self.form.work()) is None:
            return
        path = self.folder / f"{(self.fields['name'].strip() or work.name).removesuffix('.curation')}.curation"
        if path.exists() and reopening:
            return self.reopen(path.name)
        if path.exists():
            raise UsageError(f"{path.name} already holds earlier work. Reopen it, or give another name under More.")
        if not path.parent.is_dir():
            raise UsageError(f"There is no folder {path.parent} to save the work in.")
        workspace = Workspace.create(path, work.make(), curator=curator)
        workspace.background = work.background
        self._opened(workspace)

    @action
    def try_sample(self, text: str) -> None:
        work = self.form.samples[text]
        workspace = Workspace.open_or_create(self.folder / f"{work.name}.curation", work.make, curator=self._curator())
        workspace.background = work.background
        self._opened(workspace)

    @action
    def reopen(self, name: str = "", found: bool = False) -> None:
        place = str(self.folder / name) if name else self.place_of("existing")
        if not place:
            raise UsageError("Give the path of a .curation file.")
        source, target, one = (self.place_of(field) if found else None for field in _FOUND)
        several = list(dict.fromkeys(filter(None, [*self._found, one]))) if found else []
        try:
            self._opened(Workspace.open(place, curator=self._curator(), source=source, target=target, ontology=several))
        except OntologyUnavailableError as error:
            self._stranded, self._found = (place, for_a_panel(error), error.side == "ontology"), several
            if not found:
                self.clear(*_FOUND)
            self.fields[f"found_{error.side}"] = error.changed

    def _earlier_work(self) -> Html:
        def line(name: str) -> Html:
            when = tag("span.note", datetime.fromtimestamp(saved[name]).strftime("%d %b %Y, %H:%M"))
            return button(join(tag("bdi", name), when), self.reopen, name, look="saved-work", aria_label=name)

        saved = {one: (self.folder / one).stat().st_mtime for one in self.listed_files() if one.endswith(".curation")}
        who = self.text_field("curator", "Who is working? Your name or ORCID", "recorded with your decisions")
        earlier = [line(name) for name in sorted(saved, key=lambda name: -saved[name])]
        listed = ui.section("Go on where you left off", earlier or note("Work that you begin here will be listed."))
        other = self.text_field("existing", "Workspace in another folder", "its path", submit=(self.reopen,))
        return ui.sidebar(who, scrolling(listed), row(other, button("Reopen", self.reopen)))

    def _asking_for_files(self, place: str, fault: str, is_network: bool) -> Html:
        labels = {side: f"Its {side} ontology is now" for side in ("source", "target")}
        labels = {"ontology": "That ontology is now"} if is_network else labels
        return tag(
            ".card",
            tag("h3", f"{Path(place).name} needs its ontology"),
            tag("p", ui.prose(fault)),
            tag(".form", (self.file_field(f"found_{side}", label) for side, label in labels.items())),
            note("A file that differs from the one that you worked on is a new release. Every decision is kept."),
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
        launched = _as_stored(_launched_with())
        last = {"workspace": os.path.relpath(workspace.path, self.folder), "launched_with": launched}
        with suppress(OSError):
            (self.folder / _LAST).write_text(json.dumps(last), encoding="utf-8")
        self.say(f"{workspace.path.name} is open.")
        if self.bench:
            self.bench.show(workspace)


def _launched_with() -> list[str]:
    return [os.environ.get(f"ONTOCURATE_{side}", "") for side in ("SOURCE", "TARGET")]


def _as_stored(addresses: list[str]) -> list[str]:
    """The folder may be shared, so no password or key is written to it."""
    return list(map(without_credentials, addresses))
