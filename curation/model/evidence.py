"""Why a mapping was proposed. A workspace stores these as arrays, so the order of their fields is its format."""

from msgspec import Struct


class Link(Struct, frozen=True, array_like=True):
    """One edge of a pattern, within an ontology or across the two."""

    subject: str
    object: str
    relation: str
    """"synonym", "is_a" or "part_of"; for the last two the subject is the child."""
    score: float
    sources: tuple[str, ...] = ()
    """What states it: an ontology's name, "DM", or background sources."""


class Pattern(Struct, frozen=True, array_like=True):
    """One instance of a child-matching pattern, which suggests that two parents are the same."""

    shape: str
    """"U", "X" or "V"."""
    links: tuple[Link, ...]
    score: float


class Evidence(Struct, frozen=True, array_like=True):
    """One reason for a mapping."""

    matcher: str
    text: str
    """For a curator: "same label after plural"."""
    score: float | None = None
    justification: str = "UnspecifiedMatching"
    """A term of the SEMAPV vocabulary, without its prefix."""
    patterns: tuple[Pattern, ...] = ()

    def __str__(self) -> str:
        return self.text
