"""Where files that are safe to delete are kept."""

import os
from pathlib import Path


def cache_folder(purpose: str) -> Path:
    """A folder in the user's cache, which may not exist yet. `XDG_CACHE_HOME` is honoured on every system."""
    if chosen := os.environ.get("XDG_CACHE_HOME"):
        return Path(chosen) / "ontocurate" / purpose
    import platformdirs

    return platformdirs.user_cache_path("ontocurate", appauthor=False) / purpose


def forget_least_used(folder: Path, suffix: str, most_files: int, most_bytes: int) -> None:
    """The newest file always stays."""
    entries = sorted(((path.stat(), path) for path in folder.glob("*" + suffix)), key=lambda entry: -entry[0].st_mtime)
    size = 0
    for place, (status, path) in enumerate(entries):
        size += status.st_size
        if place and (place >= most_files or size > most_bytes):
            path.unlink(missing_ok=True)
