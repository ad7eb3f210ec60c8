"""Fields that name a file: typed, picked from the folder, or uploaded from the browser."""

import filecmp
from itertools import chain, count, islice
from pathlib import Path

from curation.present.markup import Html
from widgets.framework.elements import encoded, row, tag
from widgets.framework.view import View, action

_NOT_DATA = frozenset({".ipynb", ".py", ".md", ".html", ".png", ".curation-wal", ".curation-shm", ".curation-journal"})
_FILES_LISTED = 200


def _visible(folder: Path) -> list[Path]:
    """What may be offered from a folder; nothing, if it cannot be read."""
    try:
        return sorted(path for path in folder.iterdir() if not path.name.startswith((".", "__")) and path.exists())
    except OSError:
        return []


class FileFields:
    def __init__(self, view: View, folder: Path) -> None:
        self._view = view
        self.folder = folder
        """Where relative paths start, and uploads are kept."""

    def listed(self) -> list[str]:
        """Those of the folder, then those of the folders just inside it."""
        inside = chain.from_iterable(map(_visible, filter(Path.is_dir, _visible(self.folder))))
        paths = chain(_visible(self.folder), islice(inside, _FILES_LISTED))
        return [str(path.relative_to(self.folder)) for path in paths if path.suffix not in _NOT_DATA and path.is_file()]

    def field(self, name: str, label: str, hint: str = "", *, live: bool = False) -> Html:
        listing = f"oc-{name}-{id(self)}"
        upload = tag("input", type="file", aria_label=f"Upload: {label}", data_upload=encoded((self.store_piece, name)))
        return row(
            self._view.text_field(name, label, live=live, placeholder=hint, list=listing),
            tag("label.button.upload", "Upload", upload),
            tag("datalist", (tag("option", value=file) for file in self.listed()[:_FILES_LISTED]), id=listing),
        )

    def place_of(self, field: str) -> str | None:
        """The path or web address in a field."""
        given = self._view.fields[field].strip().strip('"')  # "Copy as path" on Windows adds the quotes.
        return given if "://" in given else str(self.folder / Path(given).expanduser()) if given else None

    @action
    def store_piece(self, field: str, name: str, start: int, size: int, piece: bytes) -> None:
        """Keep one piece of an upload. The whole file never replaces a different one of its name."""
        name = Path(name).name
        partial = self.folder / f".{name}.uploading"
        with partial.open("r+b" if start else "wb") as file:
            file.seek(start)
            file.write(piece)
        if start + len(piece) < size:
            self._view.say(f"Uploading {name}: {(start + len(piece)) / size:.0%}")
            return
        places = (self.folder / ("uploads" if number == 1 else f"uploads-{number}") / name for number in count(1))
        path = next(path for path in places if not path.exists() or filecmp.cmp(path, partial, shallow=False))
        path.parent.mkdir(exist_ok=True)
        self._view.fields[field] = str(partial.replace(path).relative_to(self.folder))
