"""Where files that are safe to delete are kept."""

import os
from pathlib import Path


def cache_folder(purpose: str) -> Path:
    """A folder in the user's cache, which may not exist yet. `XDG_CACHE_HOME` is honoured on every system."""
    if chosen := os.environ.get("XDG_CACHE_HOME"):
        return Path(chosen) / "ontocurate" / purpose
    import platformdirs

    return platformdirs.user_cache_path("ontocurate", appauthor=False) / purpose
