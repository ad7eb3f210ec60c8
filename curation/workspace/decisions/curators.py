"""Who decided: an ORCID, or a plain name for someone who has none."""

import re

from curation.model.errors import UsageError

UNNAMED = "unnamed curator"
"""Stands for the name of someone who gave none."""
_ORCIDS = "https://orcid.org/"
_ORCID = re.compile(r"(?:orcid:\s*|(?:https?://)?(?:www\.)?orcid\.org/)?((?:\d{4}-){3}\d{3}[\dX])/?", re.IGNORECASE)
_MEANT_AS_ORCID = re.compile(r"orcid[:.]|^[\d-]{8,}X?$", re.IGNORECASE)


def curator_name(given: str) -> str:
    """The one spelling under which a curator is logged.

    >>> curator_name("https://orcid.org/0000-0002-1825-0097")
    'orcid:0000-0002-1825-0097'
    """
    if not isinstance(given, str):
        raise UsageError(f"A curator is an ORCID or a name, as text; got {given!r}.")
    name = " ".join(given.split())
    if orcid := _ORCID.fullmatch(name):
        return f"orcid:{orcid[1].upper()}"
    if _MEANT_AS_ORCID.search(name):
        raise UsageError(f"{given!r} is not an ORCID, which looks like orcid:0000-0002-1825-0097.")
    return name


def with_orcid(prefixes: dict[str, str]) -> dict[str, str]:
    """A set that has its own name for ORCIDs gets no second one, which other tools would refuse."""
    return prefixes if _ORCIDS in prefixes.values() else {"orcid": _ORCIDS} | prefixes


def is_orcid(curator: str) -> bool:
    return curator.startswith("orcid:")
