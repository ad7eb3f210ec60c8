"""The file that mappings were read from, and where in it each one stood."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Fault(NamedTuple):
    row: int | None
    """The line of the file, the row of the worksheet, or the place of the mapping; None for the file as a whole."""
    column: str
    problem: str
    value: str = ""


@dataclass(frozen=True, repr=False)
class MappingFile:
    """All that is needed to write a file back as it was, and to tell whose statements its rows are."""

    name: str
    content: bytes = b""
    """Unpacked, as UTF-8; empty unless it is an SSSOM table that can be written back in place."""
    companion: bytes = b""
    """Its header, if that is in a YAML file of its own."""
    curated: bool = False
    """Its rows are people's statements, and not a matcher's output."""
    published: bool = field(default=False, compare=False)
    """It is curated or names who provides it, so it gets no column that it can do without."""
    location: str | None = field(default=None, compare=False)
    unit: str = field(default="line", compare=False)
    """What an origin counts: a "line", a worksheet's "row", or in other formats a "mapping"."""
    prefixes: dict[str, str] = field(default_factory=dict, compare=False)
    """As it was read, so with any that were supplied."""
    inverted: frozenset[int] = field(default=frozenset(), compare=False)
    """The lines whose subject and object changed places on reading."""
    version: str = field(default="", compare=False)
    content_hash: str = field(default="", compare=False)
    """For SSSOM, a hash of the mappings as they were read."""
    faults: tuple[Fault, ...] = field(default=(), compare=False)
    accompanied: bool = field(default=False, compare=False)
    """It was read together with other files, so messages give its name as well as the line."""
    encoding: str | None = field(default=None, compare=False)
    """The one that had to be named, since the file is not UTF-8."""

    def __repr__(self) -> str:
        whose = "curated" if self.curated else "a matcher's output"
        return f"<MappingFile {self.name}: {whose}>"


class Origin(NamedTuple):
    """Where a mapping stood. It stays with the mapping through any change."""

    file: MappingFile
    line: int

    def __str__(self) -> str:
        return f"{self.file.unit} {self.line}" + f" of {self.file.name}" * self.file.accompanied
