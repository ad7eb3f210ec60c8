"""Start: pick or upload two ontologies, or reopen a workspace."""

from collections.abc import Callable
from os import PathLike
from pathlib import Path

import curation
from curation.model import Ontology
from curation.model.errors import UsageError
from curation.present.markup import Html
from curation.workspace import Workspace
from curation.workspace.decisions.curators import curator_name
from widgets.components.uploads import FileView
from widgets.framework.elements import button, folded, join, note, row, section, tag
from widgets.framework.view import action

_FILES = {
    "source": ("Source ontology", "the one you keep"),
    "target": ("Target ontology", "the one you map it to"),
    "alignment": ("Existing alignment (optional)", "leave empty to have mappings proposed"),
    "background": ("Background source (optional)", "a third ontology, such as Uberon"),
}


class StartView(FileView):
    """Makes or reopens a workspace in `folder`, keeps it as `workspace`, and hands it to `on_open`."""

    title = "Start"

    def __init__(
        self, folder: str | PathLike[str] = ".", on_open: Callable[[Workspace, list[Ontology]], object] | None = None
    ) -> None:
        super().__init__(**dict.fromkeys([*_FILES, "curator", "name", "existing"], ""))
        self.folder = Path(folder).resolve()
        self.workspace: Workspace | None = None
        self._on_open = on_open

    def body(self) -> Html:
        saved = [name for name in self.files() if name.endswith(".curation")]
        return join(
            tag("h2", "Link two ontologies"),
            note("You review proposed mappings and mend what they break. Each decision is saved as you make it."),
            self.text_field("curator", "Your ORCID or name (optional)", placeholder="recorded with your decisions"),
            bool(saved) and section("Go on where you left off", row(button(name, self.reopen, name) for name in saved)),
            section(
                "Begin new work",
                note("Click a box to pick a file from this folder, type a path or a web address, or upload a file."),
                tag(".columns", (self.file_field(name, *words) for name, words in _FILES.items())),
                self.text_field("name", "Save the work as (optional)", placeholder="source-target.curation"),
                row(button("Start", self.start, look="primary"), button("Try the sample", self.try_sample)),
            ),
            folded(
                "Reopen a workspace from another folder",
                row(
                    self.text_field("existing", "Workspace file", submit=(self.reopen,)),
                    button("Reopen", self.reopen),
                ),
                note("If its ontologies have moved, give their new places above."),
            ),
        )

    @action
    def start(self) -> None:
        source, target, theirs, background = map(self.place_of, _FILES)
        if not source or not target:
            raise UsageError("Give both a source and a target ontology, or try the sample.")
        if theirs and background:
            raise UsageError("A background source only helps to propose mappings. Give it or an alignment, not both.")
        curator_name(self.fields["curator"])  # A slip here should not cost a whole matching run.
        ontologies = curation.load(source), curation.load(target)
        name = self.fields["name"].strip() or "-".join(ontology.name for ontology in ontologies)
        path = self.folder / f"{name.removesuffix('.curation')}.curation"
        if path.exists():
            raise UsageError(f"{path.name} already holds earlier work. Reopen it, or save this under another name.")
        if theirs:
            alignment = curation.read_alignment(theirs, *ontologies)
        else:
            alignment = curation.match(*ontologies, background=[background] if background else [])
        self._opened(Workspace.create(path, alignment, curator=self.fields["curator"]))

    @action
    def try_sample(self) -> None:
        path = self.folder / "sample.curation"
        workspace = Workspace.open_or_create(path, curation.sample, curator=self.fields["curator"])
        self._opened(workspace, curation.load(curation.sample_path("vertebrate.obo")))

    @action
    def reopen(self, name: str = "") -> None:
        place = self.folder / name if name else self.place_of("existing")
        if not place:
            raise UsageError("Give the path of a .curation file.")
        source, target = (None, None) if name else (self.place_of("source"), self.place_of("target"))
        self._opened(Workspace.open(place, curator=self.fields["curator"] or None, source=source, target=target))

    def _opened(self, workspace: Workspace, *background: Ontology) -> None:
        self.workspace = workspace
        self.say(f"{workspace.path.name} is open.")
        if self._on_open:
            self._on_open(workspace, list(background))
