"""A workspace's downloads (`job.downloads`), in a folder beside it."""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from shutil import make_archive
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from curation.formats.exporting import companion_path, export
from curation.formats.io.atomic import together
from curation.formats.mappings.in_place import file_of
from curation.model.errors import warn

if TYPE_CHECKING:
    from curation.workspace.workspace import Workspace

_UPLOAD_NUMBER = re.compile(r" \(\d+\)(?=\.|$)")
"""What a second upload of one name is given."""
_WITH_TERMS = "-with-terms"
_WRITTEN = ".ontocurate-written"
"""When each file of the folder was written here, to tell which have been edited since."""


def folder_of(ws: "Workspace") -> Path:
    return ws.path.with_name(f"{ws.path.stem}-exports")


def path_for(ws: "Workspace", what: str, ending: str) -> Path:
    """A curated set keeps its own name. A sheet is named after itself, so that next month's does not replace it."""
    name = ws.path.stem + {"alignment": "", "merge": "-merged"}.get(what, f"-{what}") + ending
    if what == "alignment" and ws.job.is_audited and len(ws.proposals.files) == 1:
        own = _UPLOAD_NUMBER.sub("", Path(ws.proposals.files[0].name).name)
        name = own if ending == ".sssom.tsv" and file_of(ws.proposals) else companion_path(own, ending).name
    if what == "sheet" and (sheet := ws.sheet) is not None:
        name = f"{Path(sheet.name.removesuffix('.gz')).stem.removesuffix(_WITH_TERMS)}{_WITH_TERMS}{ending}"
    return folder_of(ws) / name


def was_edited(path: Path) -> bool:
    """A workbook there may have been filled in since."""
    return path.exists() and _times(path).get(path.name) != path.stat().st_mtime_ns


@contextmanager
def saving(path: Path) -> Iterator[None]:
    """Around the writing of a download, so that `was_edited` can tell later."""
    path.parent.mkdir(exist_ok=True)
    yield
    times = _times(path) | {path.name: path.stat().st_mtime_ns}
    path.with_name(_WRITTEN).write_text(json.dumps(times), encoding="utf-8")


def write(ws: "Workspace", what: str, path: Path, **options: Any) -> Iterable[Path]:
    """Any download but the report, which `widgets.save_report` draws. Gives the files that were written."""
    if what == "alignment":
        return ws.export(path, **options)
    if what == "sheet" and (sheet := ws.sheet) is not None:
        return [sheet.write(path)]
    if what == "sets":
        with TemporaryDirectory() as folder:
            ws.export(folder, **options)
            return [Path(make_archive(str(path.with_suffix("")), "zip", folder))]
    if what == "merge":
        merged = ws.integrate()
        for sentence in merged.overruled:
            warn(sentence)
        with together():
            return [export(merged.ontology, path), merged.report.write(path.with_suffix(".html"))]
    return [ws.export_crosswalk(path)]


def _times(path: Path) -> dict[str, int]:
    with suppress(OSError, ValueError, TypeError):
        return dict(json.loads(path.with_name(_WRITTEN).read_bytes()))
    return {}
