"""Where a workspace's files are. It is passed among colleagues, so it holds no absolute path and no credential."""

import os
from pathlib import Path, PurePosixPath

from curation.formats.io.addresses import is_url, without_credentials


def relative(location: str, folder: Path) -> str:
    """As it is stored: an address, or a path from the workspace's folder with forward slashes."""
    if is_url(location):
        return without_credentials(location)
    try:
        return Path(os.path.relpath(location, folder)).as_posix()
    except ValueError:  # on another drive
        return Path(location).name


def absolute(location: str, folder: Path) -> str:
    return location if is_url(location) else os.path.normpath(folder / location)


def likely_places(location: str, folder: Path, last_seen: str = "") -> list[str]:
    """Those that exist. A workspace is sent with its files in one folder, or copied without them to another."""
    noted = Path(absolute(location, folder))
    tail = Path(*(part for part in PurePosixPath(location).parts if part != ".."))
    places = [noted, folder / noted.name, Path(last_seen), *(above / tail for above in (folder, *folder.parents))]
    return [place for place in dict.fromkeys(map(str, places)) if os.path.exists(place)] or [str(noted)]  # noqa: PTH110
