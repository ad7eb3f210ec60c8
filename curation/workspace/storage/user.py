"""Who is working: asked once for each user of a machine, and kept with that user's settings."""

import os
from contextlib import suppress
from pathlib import Path

from curation.model.errors import UsageError
from curation.workspace.decisions.curators import curator_name


def remembered_curator() -> str:
    """ "" if this user has never said."""
    with suppress(OSError, UnicodeError, UsageError):
        return curator_name(_file().read_text(encoding="utf-8"))
    return ""


def remember_curator(name: str) -> None:
    name = curator_name(name)
    with suppress(OSError):  # A read-only home only means being asked again.
        _file().parent.mkdir(parents=True, exist_ok=True)
        _file().write_text(name, encoding="utf-8")


def _file() -> Path:
    if chosen := os.environ.get("XDG_CONFIG_HOME"):
        return Path(chosen) / "ontocurate" / "curator"
    import platformdirs

    return platformdirs.user_config_path("ontocurate", appauthor=False) / "curator"
