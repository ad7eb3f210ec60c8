"""Fields that name a file: typed, picked from the folder, or uploaded from the browser."""

import filecmp
from collections.abc import Callable
from itertools import chain, count, islice
from pathlib import Path
from tempfile import TemporaryDirectory

from curation.formats.io.addresses import is_url
from curation.formats.io.snomed_release import snapshot_in
from curation.formats.io.streams import open_source
from curation.present.markup import Html
from widgets.framework.elements import encoded, tag
from widgets.framework.panel import Panel, action

_NOT_DATA = frozenset({".ipynb", ".py", ".md", ".html", ".png", ".curation-wal", ".curation-shm", ".curation-journal"})
_FILES_LISTED = 200


class FilesPanel(Panel):
    folder = Path()
    """Where relative paths start, and uploads are kept."""
    made: tuple[str, Callable[[Path], Path]]
    """The name of a result that is on show, and what writes it."""

    def listed_files(self) -> list[str]:
        """Those of the folder, then those of the folders just inside it. A release of SNOMED CT counts as one file."""
        inside = chain.from_iterable(map(_visible, filter(Path.is_dir, own := _visible(self.folder))))
        paths = (path for path in chain(own, islice(inside, _FILES_LISTED)) if path.suffix not in _NOT_DATA)
        return [str(path.relative_to(self.folder)) for path in paths if path.is_file() or snapshot_in(path)]

    def file_list(self) -> Html:
        """What every file field offers."""
        options = (tag("option", value=file) for file in self.listed_files()[:_FILES_LISTED])
        return tag("datalist", options, id=f"oc-files-{id(self)}")

    def file_field(self, name: str, label: str, hint: str = "", *, live: bool = False) -> Html:
        upload = tag("input", type="file", aria_label=f"Upload: {label}", data_upload=encoded((self.store_piece, name)))
        field = self.text_field(name, label, hint, data_live=live, list=f"oc-files-{id(self)}")
        return tag(".file", field, tag("label.button.upload", "Upload", upload))

    def place_of(self, field: str) -> str | None:
        """The path or web address in a field."""
        given = self.fields[field].strip().strip('"')  # "Copy as path" on Windows adds the quotes.
        return given if "://" in given else str(self.folder / Path(given).expanduser()) if given else None

    def fetch(self, *fields: str) -> None:
        """Where a field holds a web address, keep the file as an upload, so that a form can look into it."""
        for field in fields:
            if is_url(address := self.place_of(field) or ""):
                with (source := open_source(address)).open_stored() as stored:
                    content = stored.read()
                self.store_piece(field, source.name, 0, len(content), content)

    @action
    def download_made(self) -> None:
        name, write = self.made
        with TemporaryDirectory() as folder:
            self.tell_browser({"download": name}, write(Path(folder, name)).read_bytes())
        self.say(f"Downloaded {name}.")

    @action
    def store_piece(self, field: str, name: str, start: int, size: int, piece: bytes) -> None:
        """Keep one piece of an upload. The whole file never replaces a different one of its name."""
        name, uploads = Path(name).name, self.folder / "uploads"
        partial = self.folder / f".{name}.uploading"
        with partial.open("r+b" if start else "wb") as file:
            file.seek(start)
            file.write(piece)
        if start + len(piece) < size:
            self.say(f"Uploading {name}: {(start + len(piece)) / size:.0%}")
            return
        stem, dot, endings = name.partition(".")
        places = (uploads / f"{stem}{f' ({number})' * (number > 1)}{dot}{endings}" for number in count(1))
        path = next(path for path in places if not path.exists() or filecmp.cmp(path, partial, shallow=False))
        uploads.mkdir(exist_ok=True)
        self.set_field(field, str(partial.replace(path).relative_to(self.folder)))


def _visible(folder: Path) -> list[Path]:
    """What may be offered from a folder; nothing, if it cannot be read."""
    try:
        return sorted(path for path in folder.iterdir() if not path.name.startswith((".", "__")) and path.exists())
    except OSError:
        return []
