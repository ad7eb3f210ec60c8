"""What is kept with each user's own settings, and not in a workspace: who they are, and where their files lie."""

import os
from contextlib import suppress
from pathlib import Path

from curation.model.errors import UsageError
from curation.workspace.decisions.curators import curator_name


def remembered_curator() -> str:
    """ "" if this user has never said."""
    with suppress(UsageError):
        return curator_name(_recall("curator"))
    return ""


def remember_curator(name: str) -> None:
    _remember("curator", curator_name(name))


def remembered_place(digest: str) -> str:
    """Where this user last had the ontology with that digest; "" if nowhere."""
    return _recall(f"places/{digest}") if digest.isalnum() else ""


def remember_place(digest: str, place: str) -> None:
    if digest.isalnum():
        _remember(f"places/{digest}", place)


def _recall(name: str) -> str:
    with suppress(OSError, UnicodeError):
        return (_folder() / name).read_text(encoding="utf-8")
    return ""


def _remember(name: str, text: str) -> None:
    with suppress(OSError, UnicodeError):  # A read-only home only means being asked again.
        (_folder() / name).parent.mkdir(parents=True, exist_ok=True)
        (_folder() / name).write_text(text, encoding="utf-8")


def _folder() -> Path:
    if chosen := os.environ.get("XDG_CONFIG_HOME"):
        return Path(chosen) / "ontocurate"
    import platformdirs

    return platformdirs.user_config_path("ontocurate", appauthor=False)
